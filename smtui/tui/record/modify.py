"""The MODIFY panel: the steps, and a component before and after them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from textual.containers import Horizontal
from textual.widget import Widget

from smtui.charts.comparison import VIEWS, before_and_after
from smtui.charts.drawing.chart import Figure
from smtui.errors import UsageError
from smtui.model.component import Component, Record
from smtui.processing.modify import modify_each
from smtui.processing.steps import OPTIONS, PRESET, StepOption, Steps, parse_steps
from smtui.text.display import MISSING
from smtui.tui.rows.subject import Subject, command_for
from smtui.tui.shell.view import Line, View
from smtui.tui.widgets.boxes import Boxes, Entry
from smtui.tui.widgets.chart_view import ChartView

if TYPE_CHECKING:
    from smtui.tui.catalog.browser import Browser

_OFF, _ON = "off", "on"
_REST = 0.15  # s after a key, so that half a number is not drawn
_OPTIONS = {option.name: option for option in OPTIONS}


class ModifyScreen(View):
    PLACES: ClassVar = ("MODIFY panel",)
    DEFAULT_CSS = """
    ModifyScreen #main { height: 1fr; }
    ModifyScreen Boxes { width: 26; height: 1fr; padding: 1 0 0 1; overflow-y: auto; }
    ModifyScreen ChartView { width: 1fr; }
    ModifyScreen #about { height: 2; text-wrap: wrap; padding: 0 1; }
    """

    def __init__(
        self, browser: "Browser", subject: Subject, keep: Callable[[Steps], None] | None = None
    ) -> None:
        """`keep` shows the result in the record view that this was opened from."""
        super().__init__()
        self._keep = keep
        self.browser, self.subject = browser, subject
        self.boxes = Boxes(_entry(option, browser.typed_steps) for option in OPTIONS)
        self.box_names = self.boxes.boxes
        self.chart = ChartView(rest=_REST)
        self._view = VIEWS[0]
        self._about = Line(id="about")

    def body(self) -> Iterable[Widget]:
        return Horizontal(self.boxes, self.chart, id="main"), self._about

    def on_mount(self) -> None:
        self.boxes.enter("band")
        self._update()

    def on_input_changed(self) -> None:
        self._update()

    def on_choice_changed(self) -> None:
        self._update()

    def show_keys(self) -> None:
        super().show_keys()
        option = _OPTIONS[self.boxes.current]
        typed = f" {option.metavar}, such as {option.example}" * (not _is_switch(option))
        self._about.show(f"{option.name.capitalize()}{typed}: {option.help}")

    def steps(self) -> Steps:
        return typed_steps(self.boxes.values)

    def _update(self) -> None:
        self.browser.typed_steps = self.boxes.values
        recid = next(self.subject.alone().rows.dicts()).get("RECID", "")
        self.set_heading(f"MODIFY {recid}: {self.subject.title}", f"view: {self._view}")
        self.chart.show(partial(self._figure, self.subject, self._view))

    def _figure(self, subject: Subject, view: str) -> Figure:
        steps = self.steps()
        # With no clock of its own, a component is given one, so that a window keeps its place.
        components = subject.record.components
        if any(each.start is None for each in components):
            components = tuple(replace(each, start=0.0) for each in components)
        place = [each.recid for each in components].index(subject.component.recid)
        after = modify_each(Record(components), steps)[place]
        if not isinstance(after, Component):
            raise after
        figure = before_and_after(components[place], after, view)
        fresh = after.notices[len(components[place].notices) :]
        return replace(figure, caption=". ".join(filter(None, (*fresh, figure.caption))))

    def action_view(self) -> None:
        self._view = VIEWS[(VIEWS.index(self._view) + 1) % len(VIEWS)]
        self._update()

    def action_component(self) -> None:
        self.subject = self.subject.turned()
        self._update()

    def action_clear(self) -> None:
        for entry in self.boxes.entries:
            self.boxes.boxes[entry.name].put(_OFF if entry.choices else "")

    async def action_apply(self) -> None:
        from smtui.tui.record.modify_dialog import apply_dialog

        if not (steps := self.steps()):
            raise UsageError("no step is set. Type one, such as 0.1,25 in Band")
        await self.app.push_screen(apply_dialog(self.browser, self.subject, steps))

    async def action_keep(self) -> None:
        steps = self.steps()
        self.browser.typed_steps = self.boxes.values
        await self.close()
        if self._keep:
            self._keep(steps)
        else:
            await self.browser.open_record(steps)

    async def action_save(self) -> None:
        from smtui.tui.dialogs.image import image_dialog

        make = partial(self._figure, self.subject, self._view)
        await self.app.push_screen(image_dialog(make, "modify"))

    def action_copy(self) -> None:
        flags = self.steps().arguments()
        self.copy(command_for("modify", self.subject.record_rows, *flags, "--out", "modified"))


def typed_steps(boxes: Mapping[str, str]) -> Steps:
    typed = {name: text for name, text in boxes.items() if text != _OFF}
    return parse_steps(typed | ({"preset": PRESET} if "preset" in typed else {}))


def _entry(option: StepOption, typed: dict[str, str]) -> Entry:
    label, value = option.name.capitalize(), typed.get(option.name, "")
    return Entry(option.name, label, value, MISSING, (_OFF, _ON) * _is_switch(option))


def _is_switch(option: StepOption) -> bool:
    return option.metavar in ("", PRESET)
