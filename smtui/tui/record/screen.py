"""One record, full screen: its traces, spectra, measures, soil and attributes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from rich.text import Text
from textual.widget import Widget

from smtui.errors import SmtuiError, UsageError
from smtui.model.report import Report
from smtui.tui.record.panes import Show, SoilPane, TextPane, TimePane
from smtui.tui.record.spectrum_panes import FourierPane, ResponsePane, SpectrumPane
from smtui.tui.rows.browsing import position_of
from smtui.tui.rows.subject import Subject, next_record
from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import ACCENT, Line, View
from smtui.tui.shell.work import Task

if TYPE_CHECKING:
    from smtui.tui.catalog.browser import Browser

Pane: TypeAlias = TimePane | FourierPane | ResponsePane | SoilPane | TextPane

TABS = (
    "traces", "avd", "fourier", "response", "husid", "particle", "measures", "soil", "attributes",
)  # fmt: skip
_OF_ONE_COMPONENT = ("avd", "attributes")
_OF_THE_RECORD = ("particle", "measures", "soil")


class RecordScreen(View):
    """It follows the catalog's cursor, and moves it."""

    PLACES: ClassVar = ("Record",)

    def __init__(self, browser: "Browser") -> None:
        super().__init__()
        self.browser = browser
        self.tab = "traces"
        self._subject: Subject | None = None
        self._turns = 0  # presses of c since the whole record was in view
        self._tab_line = Line()
        time, text = TimePane(self.reload), TextPane()
        self._panes: dict[str, Pane] = {
            **dict.fromkeys(("traces", "avd", "husid", "particle"), time),
            "fourier": FourierPane(self.reload, lambda: browser.browsing.marked),
            "response": ResponsePane(self.reload, lambda: browser.browsing.marked),
            "soil": SoilPane(self.reload),
            **dict.fromkeys(("measures", "attributes"), text),
        }

    @property
    def pane(self) -> Pane:
        return self._panes[self.tab]

    @property
    def subject(self) -> Subject:
        """What this tab is about."""
        if self._subject is None:
            raise SmtuiError("no record is open. Press Esc, and choose another row")
        return self._subject.alone() if self.tab in _OF_ONE_COMPONENT else self._subject

    def body(self) -> Iterable[Widget]:
        return self._tab_line, *dict.fromkeys(self._panes.values())

    def on_mount(self) -> None:
        self._arrange()

    def on_resize(self) -> None:
        self._show_tabs()

    def begin(self) -> None:
        self._go(lambda position: position)

    def reload(self) -> None:
        self._arrange()
        self.app.work(_label(self.tab), self._prepare, self._take)

    def _go(self, where: Callable[[int], int]) -> None:
        browser, single = self.browser, bool(self._turns)

        def run(task: Task) -> tuple[int, Subject]:
            position = where(browser.table.row)
            return position, Subject.at(browser.selection, position, single)

        def arrive(found: tuple[int, Subject]) -> None:
            if self._subject and found[0] == browser.table.row:
                self.say("There is no further record in the selection")
                return
            position, self._subject = found
            self._turns = int(single)
            browser.table.move_to(position)
            self.reload()

        self.app.work("Reading", run, arrive)

    def _prepare(self, task: Task) -> tuple[Show, Report]:
        """A fault stands in the pane, so that the other tabs and records still work."""
        try:
            return self.pane.prepare(self.subject, task), task.report
        except (SmtuiError, OSError) as error:
            return partial(self.pane.refuse, error), Report()

    def _take(self, prepared: tuple[Show, Report]) -> None:
        show, report = prepared
        show()
        self._show_heading()
        self.app.tell("", report)

    def _arrange(self) -> None:
        pane = self.pane
        if isinstance(pane, TimePane):
            pane.view = replace(pane.view, view=self.tab)
        elif isinstance(pane, TextPane):
            pane.turn_to(self.tab)
        for each in self._panes.values():
            each.display = each is pane
        self.set_focus(pane)
        self._show_tabs()

    def _show_heading(self) -> None:
        browsing, position = self.browser.browsing, self.browser.table.row
        mark = "marked, " * (self.subject.source_row in browsing.marks)
        place = f"{mark}row {position + 1} of {len(browsing.selection)}"
        self.set_heading(self.subject.title, place)

    def _show_tabs(self) -> None:
        width = self.app.size.width
        gap = " " * (width >= 100)
        tabs = [
            Text.assemble((f"{number}{gap}", ACCENT), _label(name))
            if name != self.tab
            else Text(f"{number}{gap}{_label(name)}", "bold reverse")
            for number, name in enumerate(TABS, 1)
        ]
        line = Text(f" {gap}").join(tabs)
        self._tab_line.show(
            Text(" ") + (line if line.cell_len < width else tabs[TABS.index(self.tab)])
        )

    def footer_keys(self) -> list[Key]:
        idle = {"component"} if self.tab in _OF_THE_RECORD else set()
        idle |= {"motion('V')"} if self.tab in ("avd", "husid") else set()
        idle |= {"cursor(1)"} if self.tab == "particle" else set()
        idle |= set() if self.browser.browsing.marks else {"overlay"}
        idle |= set() if getattr(self.pane, "is_zoomed", False) else {"pan(0.25)"}
        idle |= {"save"} if isinstance(self.pane, TextPane) else set()
        return [key for key in super().footer_keys() if key.action not in idle]

    def action_tab(self, name: str) -> None:
        self.tab = name
        self.reload()

    def action_next_tab(self, step: int) -> None:
        self.action_tab(TABS[(TABS.index(self.tab) + step) % len(TABS)])

    def action_move(self, step: int) -> None:
        selection = self.browser.selection
        if self._turns:
            self._go(lambda position: max(0, min(position + step, len(selection) - 1)))
        else:
            self._go(lambda position: next_record(selection, position, step))

    def action_component(self) -> None:
        """The whole record, then each component in turn."""
        subject = self._subject or self.subject
        if self.tab in _OF_ONE_COMPONENT:
            self._subject = subject.turned()
        else:
            following = subject.turned() if self._turns else subject
            self._turns = (self._turns + 1) % (len(subject.record_rows) + 1)
            self._subject = replace(following, single=bool(self._turns))
        if (position := position_of(self._subject.source_row, self.browser.selection)) is not None:
            self.browser.table.move_to(position)
        self.reload()

    def action_mark(self) -> None:
        self.browser.mark(self.subject.source_row)
        self.reload()

    async def action_modify(self) -> None:
        from smtui.tui.record.modify import ModifyScreen

        await self.app.push_screen(ModifyScreen(self.browser, self.subject))

    async def action_export(self) -> None:
        from smtui.tui.dialogs.export import export_dialog, save_dialog

        if isinstance(self.pane, SpectrumPane) and self.pane.numbers is not None:
            await self.app.push_screen(save_dialog(self.pane.numbers, "row", self.tab))
        else:
            await self.app.push_screen(export_dialog(self.subject.rows, "shown"))

    async def action_save(self) -> None:
        from smtui.tui.dialogs.image import image_dialog

        if isinstance(self.pane, TextPane) or self.pane.make_image is None:
            raise UsageError("this tab has no chart to save")
        await self.app.push_screen(image_dialog(self.pane.make_image, self.tab))

    def action_copy(self) -> None:
        self.copy(self.pane.command(self.subject))


def _label(tab: str) -> str:
    return "A/V/D" if tab == "avd" else tab.capitalize()
