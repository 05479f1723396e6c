"""What the record view shows under its tabs, but for the spectra."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from rich.text import Text

from smtui.charts.drawing.chart import Figure
from smtui.charts.records import duration_of, peak_times
from smtui.charts.views import TimeView
from smtui.errors import DataError, describe
from smtui.model.out_units import in_units
from smtui.tui.rows.facts import attribute_lines, history_lines, measure_lines
from smtui.tui.rows.subject import Subject, command_for
from smtui.tui.shell.wording import in_app_words
from smtui.tui.shell.work import Task
from smtui.tui.widgets.chart_view import ChartView
from smtui.tui.widgets.page import Pager
from smtui.tui.widgets.viewport import Viewport

if TYPE_CHECKING:
    from smtui.tui.app import SmtuiApp

# Each pane's `prepare` does the slow part in a thread, and gives back what puts it on screen.
Show: TypeAlias = Callable[[], None]

_MARGIN = 8  # columns, about, that the upright axis takes


class ChartPane(ChartView, can_focus=True):
    """A chart that zooms, pans and has a cursor along its level axis."""

    PLACES: ClassVar[tuple[str, ...]] = ()

    def __init__(self, reload: Callable[[], None]) -> None:
        super().__init__()
        self.reload = reload  # prepares this pane again
        self.viewport: Viewport | None = None
        self.make_image: Callable[[], Figure] | None = None  # with the title that the screen has
        self._draw_in: Callable[[Viewport], Figure] | None = None

    @property
    def is_zoomed(self) -> bool:
        return bool(self.viewport and self.viewport.window)

    def take(self, draw_in: Callable[[Viewport], Figure], viewport: Viewport) -> None:
        self._draw_in = draw_in
        self.look(viewport.after(self.viewport))

    def look(self, viewport: Viewport) -> None:
        self.viewport = viewport
        if self._draw_in:
            self.present(partial(self._draw_in, viewport))

    def present(self, make: Callable[[], Figure]) -> None:
        self.make_image = make
        self.show(lambda: replace(make(), title=""))

    def refuse(self, error: Exception) -> None:
        def fail() -> Figure:
            raise error

        self._draw_in = None
        self.present(fail)

    def change(self, how: Callable[[Viewport], Viewport]) -> None:
        if self.viewport and (changed := how(self.viewport)) != self.viewport:
            self.look(changed)

    def action_zoom(self, factor: float) -> None:
        self.change(lambda view: view.zoomed(factor))

    def action_pan(self, share: float) -> None:
        self.change(lambda view: view.panned(share))

    def action_cursor(self, direction: int) -> None:
        self.change(lambda view: view.stepped(direction, max(1, self.size.width - _MARGIN)))

    def action_nudge(self, direction: int) -> None:
        self.change(lambda view: view.stepped(direction))

    def action_peak(self) -> None:
        self.change(Viewport.at_peak)

    def action_whole(self) -> None:
        self.change(Viewport.reset)


class TimePane(ChartPane):
    """Traces, A/V/D, the Husid curve and particle motion, which share one span of time."""

    PLACES: ClassVar = ("Record charts", "Traces")

    def __init__(self, reload: Callable[[], None]) -> None:
        super().__init__(reload)
        self.view = TimeView()

    def prepare(self, subject: Subject, task: Task) -> Show:
        view = self.view
        stored = subject.record.components if view.view == "particle" else subject.components
        shown = view.derive(stored)
        task.report.notices += [notice for each in stored for notice in each.notices]
        current = [at for at, each in enumerate(shown) if each.recid == subject.component.recid]
        peak = peak_times(shown)[current[0] if current else 0]
        step = min(each.dt for each in shown)

        def draw_in(viewport: Viewport) -> Figure:
            return replace(view, window=viewport.window, cursor=viewport.cursor).figure(
                stored, shown
            )

        viewport = Viewport((0.0, duration_of(stored)), step, peak, of=subject.record_rows)
        return partial(self.take, draw_in, viewport)

    def command(self, subject: Subject) -> str:
        view = replace(self.view, window=self.viewport.window if self.viewport else None)
        return command_for("plot", subject.rows, *view.arguments())

    def action_motion(self, motion: str) -> None:
        self.view = replace(self.view, motion=motion)
        self.reload()

    def action_scale(self) -> None:
        self.view = replace(self.view, same_scale=not self.view.same_scale)
        self.reload()


class SoilPane(ChartPane):
    def prepare(self, subject: Subject, task: Task) -> Show:
        from smtui.charts.soil import soil_figure

        rows = subject.record_rows
        station = str(next(rows.dicts()).get("STID", ""))
        if (profile := rows.source.profile(station)) is None:
            raise DataError(
                f"station {station or '(unnamed)'} has no soil profile here. "
                "Import one as a CSV file of layers, with i in the catalog"
            )
        figure = soil_figure(profile)
        return partial(self.present, lambda: figure)

    def present(self, make: Callable[[], Figure]) -> None:
        self.make_image = make
        self.show(make)

    def command(self, subject: Subject) -> str:
        return command_for("soil", subject.rows, "--plot")


class TextPane(Pager):
    """The measures, or the attributes."""

    app: "SmtuiApp"

    def __init__(self) -> None:
        super().__init__()
        self.view = "measures"

    def turn_to(self, view: str) -> None:
        """From record to record, a tab keeps its place. Another tab starts at its top."""
        if view != self.view:
            self.view = view
            self.show([])

    def prepare(self, subject: Subject, task: Task) -> Show:
        lines: Sequence[str | Text]
        if self.view == "measures":
            lines = measure_lines(subject.record_rows, subject.steps, self.app.units, task.report)
        else:
            lines = attribute_lines(in_units(subject.record_rows, self.app.units), subject.place)
            lines = [*lines, *history_lines(subject.record_rows, subject.place)]
        return partial(self.show, lines)

    def refuse(self, error: Exception) -> None:
        self.show(["", f"No {self.view}: {in_app_words(describe(error))}"])

    def command(self, subject: Subject) -> str:
        if self.view == "measures":
            return command_for("measure", subject.record_rows)
        return command_for("select", subject.rows, "--format", "json")
