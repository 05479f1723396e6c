"""One record, full screen: its traces, spectra, measures, soil and attributes."""

import shlex
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from rich.text import Text
from textual.widget import Widget

from smtui.catalog.selection import Selection
from smtui.errors import SmtuiError, UsageError
from smtui.model.report import Report
from smtui.processing.steps import Steps
from smtui.tui.record.adjust_pane import AdjustPane
from smtui.tui.record.panes import Show, SoilPane, TextPane, TimePane
from smtui.tui.record.spectrum_panes import FourierPane, ResponsePane, SpectrumPane
from smtui.tui.record.structure_panes import BlockPane, InelasticPane, NumbersPane, PulsePane
from smtui.tui.rows.aim import Aim
from smtui.tui.rows.browsing import position_of
from smtui.tui.rows.last_view import keyed_rows, rows_now
from smtui.tui.rows.subject import Subject, next_record
from smtui.tui.shell.keys import Key, keys_of
from smtui.tui.shell.view import ACCENT, Line, View
from smtui.tui.shell.work import Task

if TYPE_CHECKING:
    from smtui.tui.catalog.browser import Browser

StructurePane: TypeAlias = InelasticPane | BlockPane | PulsePane | AdjustPane
Pane: TypeAlias = TimePane | FourierPane | ResponsePane | SoilPane | TextPane | StructurePane

TABS = (
    "traces", "avd", "fourier", "response", "husid", "particle", "measures", "soil", "attributes",
    "inelastic", "block", "pulse", "adjust",
)  # fmt: skip
_SHORTEST_WITH_TABS = 20  # lines
_OF_ONE_COMPONENT = ("avd", "attributes", "inelastic", "block", "adjust")
_OF_THE_RECORD = ("particle", "measures", "soil", "pulse")


class RecordScreen(View):
    """It goes through `rows`, and tells `moved` where it is."""

    PLACES: ClassVar = ("Record",)
    DEFAULT_CSS = "RecordScreen #tabs { height: auto; }"

    def __init__(
        self,
        browser: "Browser",
        rows: Selection,
        position: int,
        moved: Callable[[int], None] | None = None,
        steps: Steps | None = None,
        aim: Aim | None = None,
    ) -> None:
        super().__init__()
        self.browser, self.rows, self.position = browser, rows, position
        self._moved = moved
        self._steps = steps or Steps()
        self._said_before: tuple[str, ...] = ()  # of a write, to say again once it is shown
        self.tab = "adjust" if aim and aim.matched else "traces"
        self._subject: Subject | None = None
        self._turns = 0  # presses of c since the whole record was in view
        self._tab_line = Line(id="tabs")
        time, text = TimePane(self.reload), TextPane()
        adjust = AdjustPane(self.reload)
        if aim:
            adjust.take_up(aim)
        self._panes: dict[str, Pane] = {
            **dict.fromkeys(("traces", "avd", "husid", "particle"), time),
            "fourier": FourierPane(self.reload, lambda: browser.browsing.marked),
            "response": ResponsePane(self.reload, lambda: browser.browsing.marked),
            "soil": SoilPane(self.reload),
            **dict.fromkeys(("measures", "attributes"), text),
            "inelastic": InelasticPane(self.reload),
            "block": BlockPane(self.reload),
            "pulse": PulsePane(self.reload),
            "adjust": adjust,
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
        single = bool(self._turns)

        def run(task: Task) -> tuple[int, Subject]:
            position = where(self.position)
            return position, replace(Subject.at(self.rows, position, single), steps=self._steps)

        def arrive(found: tuple[int, Subject]) -> None:
            if self._subject and found[0] == self.position:
                self.say("There is no further record in the selection")
                return
            position, self._subject = found
            self._turns = int(single)
            self._stand_at(position)
            self.reload()

        self.app.work("Reading", run, arrive)

    def _stand_at(self, position: int) -> None:
        self.position = position
        if self._moved:
            self._moved(position)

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
        if self._said_before:
            self.say(*self._said_before)
            self._said_before = ()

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
        subject = self.subject
        mark = "marked, " * (subject.source_row in self.browser.browsing.marks)
        place = f"{mark}row {self.position + 1} of {len(self.rows)}"
        steps = ", ".join(f"{name} {text}" for name, text in self._steps.texts().items())
        title = f"After {steps.replace(' yes', '')}: " * bool(steps) + subject.title
        self.set_heading(title, place, subject.flags)

    def _show_tabs(self) -> None:
        """On as many lines as they need; in a short window, only the current one."""
        width, height = self.app.size
        lines = [Text()]
        for name in TABS if height >= _SHORTEST_WITH_TABS else [self.tab]:
            key = next(key.badge for key in keys_of("Record") if key.action == f"tab('{name}')")
            tab = Text.assemble(" ", (key, ACCENT), f" {_label(name)} ")
            if lines[-1].cell_len + tab.cell_len > width:
                lines.append(Text())
            lines[-1].append_text(Text(tab.plain, "bold reverse") if name == self.tab else tab)
        self._tab_line.show(Text("\n").join(lines))

    def show_units(self) -> None:
        if isinstance(self.pane, TextPane):
            self.reload()

    def footer_keys(self) -> list[Key]:
        idle = {"component"} if self.tab in _OF_THE_RECORD else set()
        idle |= {"motion('V')"} if self.tab in ("avd", "husid") else set()
        idle |= {"cursor(1)"} if self.tab == "particle" else set()
        idle |= set() if self.browser.browsing.marks else {"overlay"}
        idle |= set() if getattr(self.pane, "is_zoomed", False) else {"pan(0.25)"}
        idle |= {"save"} if isinstance(self.pane, TextPane) else set()
        keys = [key for key in super().footer_keys() if key.action not in idle]
        if isinstance(self.pane, TimePane):
            return keys
        return sorted(keys, key=lambda key: key.hint not in ("type", "settings", "export", "image"))

    def action_tab(self, name: str) -> None:
        self.tab = name
        self.reload()

    def action_next_tab(self, step: int) -> None:
        self.action_tab(TABS[(TABS.index(self.tab) + step) % len(TABS)])

    def action_move(self, step: int) -> None:
        selection = self.rows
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
        if (position := position_of(self._subject.source_row, self.rows)) is not None:
            self._stand_at(position)
        self.reload()

    def action_mark(self) -> None:
        self.browser.mark(self.subject.source_row)
        self.reload()

    def action_keep(self) -> None:
        """Turn the MODIFY panel's steps on or off."""
        from smtui.tui.record.modify import typed_steps

        if not self._steps and not typed_steps(self.browser.typed_steps):
            raise UsageError("no step is set. Press m, and type one")
        self.keep(Steps() if self._steps else typed_steps(self.browser.typed_steps))

    def keep(self, steps: Steps) -> None:
        self._steps = steps
        self._subject = self._subject and replace(self._subject, steps=steps)
        self.reload()

    async def action_edit(self) -> None:
        await self.browser.edit("", self.subject.source_row, self._after_write)

    def action_undo(self, redo: bool) -> None:
        self.browser.action_undo(redo, self._after_write)

    async def _after_write(self) -> None:
        """Take up the same row in the database as it now is, if the catalog still shows it."""
        sight, said = self.browser.browsing.sight, self.said
        keyed = keyed_rows(self.rows.source.whole, [self.subject.source_row])
        found = rows_now(self.browser.browsing.everything, keyed)
        position = sight.position_of(found[0]) if found else None
        if position is None or sight.level.key:
            while self.app.view is not self.browser:
                await self.app.view.close()
            self.browser.say(*said)
            return
        self.rows, self.position, self._subject = sight.leaders(), position, None
        self._moved, self._said_before = self.browser.table.move_to, said
        self.begin()

    async def action_modify(self) -> None:
        from smtui.tui.record.modify import ModifyScreen

        await self.app.push_screen(
            ModifyScreen(self.browser, replace(self.subject, steps=Steps()), self.keep)
        )

    async def action_export(self) -> None:
        from smtui.tui.dialogs.export import export_dialog, save_dialog

        if isinstance(self.pane, AdjustPane):
            await self.app.push_screen(self.pane.export_dialog())
        elif isinstance(self.pane, SpectrumPane | NumbersPane) and self.pane.numbers is not None:
            await self.app.push_screen(save_dialog(self.pane.numbers, "row", self.tab))
        elif self._steps:
            from smtui.tui.record.modify_dialog import apply_dialog

            await self.app.push_screen(apply_dialog(self.browser, self.subject, self._steps))
        else:
            await self.app.push_screen(export_dialog(self.subject.rows, "shown"))

    async def action_save(self) -> None:
        from smtui.tui.dialogs.image import image_dialog

        if isinstance(self.pane, TextPane) or self.pane.make_image is None:
            raise UsageError("this tab has no chart to save")
        await self.app.push_screen(image_dialog(self.pane.make_image, self.tab, self.pane.linear))

    def action_copy(self) -> None:
        steps = "" if self.tab in ("soil", "attributes") else shlex.join(self._steps.arguments())
        self.copy(f"{self.pane.command(self.subject)} {steps}".strip())


def _label(tab: str) -> str:
    return "A/V/D" if tab == "avd" else tab.capitalize()
