"""Text to read and scroll: the help, the notes, a row's values."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from rich.text import Text
from textual.widget import Widget

from smtui.text.display import printable_lines
from smtui.tui.shell.view import View
from smtui.tui.widgets.boxes import TextBox

HEADING = "bold underline"


class Pager(Widget, can_focus=True):
    """Lines, wrapped to fit. It needs the focus to take its keys."""

    PLACES: ClassVar = ("Pages",)
    DEFAULT_CSS = "Pager { height: 1fr; padding: 0 1; }"

    def __init__(self, lines: Sequence[str | Text] = ()) -> None:
        super().__init__()
        self._lines = lines
        self._wrapped: list[Text] = []
        self._top = 0

    def show(self, lines: Sequence[str | Text]) -> None:
        self._lines = lines
        self.on_resize()

    def on_resize(self) -> None:
        texts = (Text(printable_lines(x)) if isinstance(x, str) else x for x in self._lines)
        width = max(1, self.size.width)
        self._wrapped = [line for text in texts for line in text.wrap(self.app.console, width)]
        self.action_scroll(0)

    def render(self) -> Text:
        lines = self._wrapped[self._top : self._top + self.size.height]
        if lines and (more := len(self._wrapped) - self._top - len(lines)):
            lines[-1] = Text(f"↓ {more + 1} more lines", "dim")
        return Text("\n").join(lines)

    def action_scroll(self, step: int) -> None:
        self._top = max(0, min(self._top + step, len(self._wrapped) - self.size.height))
        self.refresh()

    def action_page(self, step: int) -> None:
        self.action_scroll(step * max(1, self.size.height - 2))

    def on_mouse_scroll_down(self) -> None:
        self.action_scroll(3)

    def on_mouse_scroll_up(self) -> None:
        self.action_scroll(-3)


class Page(View):
    """A page whose lines can be searched. A heading stays with what is found under it."""

    PLACES: ClassVar = ("Searched pages",)

    def __init__(self, heading: str, lines: Sequence[str | Text]) -> None:
        super().__init__(heading)
        self._lines = [Text(printable_lines(x)) if isinstance(x, str) else x for x in lines]
        self._pager = Pager(self._lines)
        self._search = _SearchBox(self._pager)

    def body(self) -> Iterable[Widget]:
        return self._pager, self._search

    def on_mount(self) -> None:
        self.set_focus(self._pager)

    def action_search(self) -> None:
        self._search.display = True
        self._search.enter()

    def on_input_changed(self) -> None:
        words, found = self._search.value.casefold().split(), []
        heading = None
        for line in self._lines:
            if line.style == HEADING:
                heading = line
            elif all(word in line.plain.casefold() for word in words):
                line = line.copy()
                line.highlight_words(words, "reverse", case_sensitive=False)
                found += [line] if heading is None else [heading, line]
                heading = None
        self._pager.show((found or ["Nothing matches"]) if words else self._lines)
        self._pager.action_scroll(-len(self._lines))


class _SearchBox(TextBox):
    PLACES: ClassVar = ("Searching",)
    DEFAULT_CSS = "_SearchBox { display: none; margin: 0 1; }"

    def __init__(self, pager: Pager) -> None:
        super().__init__(placeholder="Words to look for")
        self._pager = pager

    def action_read(self) -> None:
        self.screen.set_focus(self._pager)

    def action_stop(self) -> None:
        self.put("")
        self.action_read()
        self.display = False

    def action_scroll(self, step: int) -> None:
        self._pager.action_scroll(step)
