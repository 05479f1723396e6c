"""An earthquake's traces, ordered by distance."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import ClassVar

from textual.widget import Widget

from smtui.catalog.selection import Selection
from smtui.charts.drawing.chart import Figure
from smtui.charts.earthquake import section_figure
from smtui.model.field import Value
from smtui.query.compose import combine, equals
from smtui.tui.rows.browsing import command_line
from smtui.tui.rows.facts import flagged_stations
from smtui.tui.shell.view import View
from smtui.tui.shell.work import Latest
from smtui.tui.widgets.chart_view import ChartView


class SectionScreen(View):
    PLACES: ClassVar = ("Section",)

    def __init__(self, selection: Selection, evid: Value | None) -> None:
        super().__init__()
        self._title = f"Section of {evid or 'the rows with no earthquake'}"
        self.selection, self.chart = selection, ChartView()
        self._narrowing = equals(selection.field("EVID"), [evid])
        self._motion, self._same_scale = "", False

    def body(self) -> Iterable[Widget]:
        yield self.chart

    def on_mount(self) -> None:
        def show(flags: str | Exception) -> None:
            self.set_heading(self._title, warning=flags if isinstance(flags, str) else "")

        show("")
        Latest(self).ask(lambda: flagged_stations(self.selection.select(self._narrowing)), show)

    def on_resize(self) -> None:
        self.chart.show(partial(self._figure, self.app.size.height - 2))

    def _figure(self, height: int | None) -> Figure:
        rows = self.selection.select(self._narrowing)
        return section_figure(rows, height=height, motion=self._motion, same_scale=self._same_scale)

    def action_motion(self, motion: str) -> None:
        self._motion = motion
        self.on_resize()

    def action_scale(self) -> None:
        self._same_scale = not self._same_scale
        self.on_resize()

    async def action_save(self) -> None:
        from smtui.tui.dialogs.image import image_dialog

        await self.app.push_screen(image_dialog(partial(self._figure, None), "section"))

    def action_copy(self) -> None:
        rows = replace(self.selection, query=combine(self.selection.query, self._narrowing))
        flags = ["--motion", self._motion] * bool(self._motion) + [
            "--same-scale"
        ] * self._same_scale
        self.copy(command_line("plot", rows, "--view", "section", *flags))
