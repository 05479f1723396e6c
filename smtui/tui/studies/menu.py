"""The menu of analyses of the selection."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from rich.text import Text
from textual.widget import Widget

from smtui.catalog.selection import Selection
from smtui.text.display import count_of
from smtui.tui.shell.keys import STUDIES_PLACE, Key, keys_of
from smtui.tui.shell.memory import remembered
from smtui.tui.shell.view import ACCENT, Line, View


class AnalysisScreen(View):
    """The menu is the table of keys' own rows."""

    PLACES: ClassVar = ("Menu of analyses", STUDIES_PLACE)
    DEFAULT_CSS = "AnalysisScreen #menu { height: 1fr; padding: 1 1 0 1; }"

    def __init__(self, selection: Selection, apply_query: Callable[[str], None]) -> None:
        super().__init__()
        self._of_catalog = selection
        self.select(selection)
        self._apply_query = apply_query
        self._items = keys_of(STUDIES_PLACE)
        self._cursor = 0
        self._menu = Line(id="menu")

    @property
    def settings(self) -> dict[str, dict[str, str]]:
        """As typed, by study. Each source has its own, for as long as the app runs."""
        return remembered(self.app, "analyses", self.selection.source.identity)

    def select(self, selection: Selection) -> None:
        """Go on with other rows. The catalog takes them up when this screen closes."""
        self.selection = selection
        self.scope = count_of(len(selection), "row")
        self.scope += f" where {selection.query}" if selection.query else ""
        self.set_heading(f"Analysis of {self.scope}")

    async def close(self) -> None:
        app = self.app
        await super().close()
        if self.selection is not self._of_catalog:
            app.browser.show_selected(self.selection)

    def body(self) -> Iterable[Widget]:
        yield self._menu

    def on_mount(self) -> None:
        self._draw()

    def on_resize(self) -> None:
        self._draw()

    def _draw(self) -> None:
        lines: list[Text] = []
        for place, key in enumerate(self._items):
            lines += [Text(key.job, "dim")] * bool(key.job)
            lines.append(self._line(key, place == self._cursor))
            if place == self._cursor:
                top = max(0, len(lines) - max(self._menu.size.height, 1))
        self._menu.show(Text("\n").join(lines[top:]))

    @staticmethod
    def _line(key: Key, is_current: bool) -> Text:
        name, _, about = key.title.partition(": ")
        style = "bold reverse" if is_current else "bold"
        return Text.assemble(" ", (key.labels[0], ACCENT), " ", (f" {name:<17}", style), " ", about)

    def action_move(self, step: int) -> None:
        self._cursor = (self._cursor + step) % len(self._items)
        self._draw()

    async def action_open(self) -> None:
        await self.app.run_action(self._items[self._cursor].action, self)

    async def action_study(self, name: str) -> None:
        from smtui.tui.studies.kinds import study_screen

        self._cursor = [key.action for key in self._items].index(f"study('{name}')")
        self._draw()
        screen = study_screen(name, self)
        await (self.app.push_screen if self.app.screen is self else self.app.switch_screen)(screen)
        await screen.begin()

    async def narrow(self, query: str) -> None:
        """Go back to the catalog, with only those of the selected rows that match."""
        from smtui.query.compose import combine

        while self.app.screen is not self:
            await self.app.pop_screen()
        await super().close()
        self._apply_query(combine(self.selection.query, query))
