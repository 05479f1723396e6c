"""The analyses that do more than show a result: the summary, histograms, the map and matching."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from smtui.analysis.overview.histogram import Histogram
from smtui.analysis.overview.places import Map, View
from smtui.analysis.overview.summary import Summary
from smtui.charts.drawing.chart import Figure
from smtui.charts.map import map_figure
from smtui.charts.overview import histogram_figure
from smtui.errors import SmtuiError
from smtui.model.table import Table
from smtui.studies import ground_motion, models, overview, suites
from smtui.studies.study import Outcome, Study
from smtui.text.display import count_of
from smtui.tui.studies.residuals import PredictionScreen, ResidualsScreen
from smtui.tui.studies.screen import StudyScreen
from smtui.tui.studies.suite import MatchScreen

if TYPE_CHECKING:
    from smtui.tui.studies.menu import AnalysisScreen

_PAN = 0.25  # of the view
_ZOOM = 2.0


class TableScreen(StudyScreen):
    numbers_first = True


class SummaryScreen(TableScreen):
    PLACES: ClassVar = ("Summary", *StudyScreen.PLACES)

    def lay_out(self) -> None:
        """The rows can be chosen above the chart too."""
        super().lay_out()
        if self.table.display:
            self.set_focus(self.table)

    async def action_filter(self) -> None:
        summary: Summary = self.result().subject
        if not self.table.display:
            raise SmtuiError("no row is in view. Press Tab for the numbers, and choose one")
        await self.menu.narrow(summary.query(self.table.row))


class HistogramScreen(StudyScreen):
    PLACES: ClassVar = ("Histograms", *StudyScreen.PLACES)
    _place = _bar = 0

    @property
    def _histograms(self) -> list[Histogram]:
        histograms: list[Histogram] = self.result().subject
        return histograms

    def present(self, outcome: Outcome) -> None:
        self._place = 0
        self.action_turn(0)

    def _choose(self, bar: int) -> None:
        histogram = self._histograms[self._place]
        self._bar = max(0, min(bar, len(histogram.bars) - 1))
        chosen = histogram.bars[self._bar]
        rows = count_of(chosen.count, "row")
        self.show_headline(
            f"{histogram.field.heading} {chosen.label}: {rows}", "arrows choose a bar"
        )
        self.chart.show(partial(histogram_figure, self._histograms, (self._place, self._bar)))

    def row_in_numbers(self) -> int:
        return sum(len(each.bars) for each in self._histograms[: self._place]) + self._bar

    def _follow_table(self) -> None:
        if self.shows_numbers:
            bars = [
                (i, j) for i, each in enumerate(self._histograms) for j in range(len(each.bars))
            ]
            self._place, bar = bars[self.table.row]
            self._choose(bar)

    def on_table_view_moved(self) -> None:
        self._follow_table()

    def action_bar(self, step: int) -> None:
        self._choose(self._bar + step)

    def action_turn(self, step: int) -> None:
        """Go to another histogram's tallest bar."""
        self._place = (self._place + step) % len(self._histograms)
        counts = [bar.count for bar in self._histograms[self._place].bars]
        self._choose(counts.index(max(counts)))

    async def action_filter(self) -> None:
        self._follow_table()
        histogram = self._histograms[self._place]
        await self.menu.narrow(histogram.query(histogram.bars[self._bar]))


class MapScreen(StudyScreen):
    PLACES: ClassVar = ("Map", *StudyScreen.PLACES)
    _view: View | None = None  # None is everything

    @property
    def _map(self) -> Map:
        places: Map = self.result().subject[0]
        return places

    @property
    def _drawn(self) -> View:
        """The view as widened to fit the window, which is what the user sees."""
        from smtui.charts.drawing.terminal import limits_in_view

        ((west, east), (south, north)), *_ = limits_in_view(self.figure()(), *self._canvas)
        return View.around((west + east) / 2, (south + north) / 2, east - west, north - south)

    @property
    def _canvas(self) -> tuple[int, int]:
        return self.chart.size if self.chart.size.area else (self.size.width, self.size.height - 2)

    def present(self, outcome: Outcome) -> None:
        self._look(outcome.subject[1])

    def _look(self, view: View | None) -> None:
        self._view = view
        drawn = self._view and self._drawn
        counts = (
            count_of(each.count_in(drawn) if drawn else len(each.rows), each.kind)
            for each in self._map.layers
        )
        self.show_headline(f"In view: {', '.join(counts)}", "arrows pan, + - zoom, 0 shows all")
        self.chart.show(self.figure())

    def figure(self) -> Callable[[], Figure]:
        return partial(map_figure, self._map, self._view or self._map.whole_view)

    def numbers(self) -> Callable[[], Table]:
        return partial(self._map.table, self._view and self._drawn)

    def settings_in_view(self) -> dict[str, str]:
        return self.texts | {"view": str(self._drawn) if self._view else ""}

    def action_pan(self, right: int, up: int) -> None:
        self._look(self._drawn.panned(right * _PAN, up * _PAN))

    def action_zoom(self, step: int) -> None:
        """The middle of a wide view is often empty, so zooming in moves to the nearest place."""
        view = self._drawn.zoomed(_ZOOM**step)
        self._look(self._map.keeping_a_place(view) if step > 0 else view)

    def action_whole(self) -> None:
        self._look(None)

    async def action_filter(self) -> None:
        await self.menu.narrow(self._map.query(self._drawn))


_SCENARIO = {"mag": "7", "dist": "100"}
_NEAR = {"mag": "6.5", "dist": "20"}
# By the name in the table of keys: the study, its screen, and the settings that it opens with.
_KINDS: dict[str, tuple[Study, type[StudyScreen], dict[str, str]]] = {
    "summary": (overview.SUMMARY, SummaryScreen, {}),
    "histograms": (overview.HISTOGRAMS, HistogramScreen, {}),
    "map": (overview.MAP, MapScreen, {}),
    "scatter": (overview.SCATTER, StudyScreen, {"log": "xy"}),
    "correlations": (overview.CORRELATIONS, TableScreen, {}),
    "linear": (models.LINEAR, StudyScreen, {}),
    "joyner-boore": (models.JOYNER_BOORE, StudyScreen, {}),
    "kamchatka-fit": (models.KAMCHATKA_FIT, StudyScreen, {}),
    "chernov-fit": (models.CHERNOV_FIT, StudyScreen, {}),
    "kamchatka": (models.KAMCHATKA, PredictionScreen, _SCENARIO),
    "chernov": (models.CHERNOV, PredictionScreen, _SCENARIO),
    "mixed": (models.MIXED, StudyScreen, {}),
    "ground-motion": (ground_motion.GROUND_MOTION, PredictionScreen, _NEAR),
    "residuals": (ground_motion.RESIDUALS, ResidualsScreen, {}),
    "match": (suites.MATCH, MatchScreen, {"target": "ec8:ag=0.2,ground=B,type=1"}),
}


def study_screen(name: str, menu: "AnalysisScreen") -> StudyScreen:
    study, kind, opening = _KINDS[name]
    return kind(study, menu, menu.settings.setdefault(name, dict(opening)))
