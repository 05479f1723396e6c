"""The screens of a published model: what it predicts, and its residuals."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import ClassVar

from smtui.analysis.residuals.result import ModelResiduals
from smtui.charts.drawing.chart import Figure
from smtui.charts.residuals import CHARTS, residuals_figure
from smtui.studies.study import Outcome
from smtui.tui.studies.screen import StudyScreen

_WIDE = 110  # columns, under which four charts at once cannot be read


class PredictionScreen(StudyScreen):
    def present(self, outcome: Outcome) -> None:
        """The headline already says what a saved image's title does."""
        self.chart.show(cache(lambda: replace(outcome.figure(), title="")))


class ResidualsScreen(StudyScreen):
    """Keys turn from one chart, or one measure, to the next."""

    PLACES: ClassVar = ("Residuals", *StudyScreen.PLACES)
    _measure = _chart = 0

    @property
    def _found(self) -> ModelResiduals:
        found: ModelResiduals = self.result().subject[0]
        return found

    @property
    def _charts(self) -> list[str]:
        is_placed = self._found.has_positions
        return [chart for chart in CHARTS if chart != "map" or is_placed]

    def present(self, outcome: Outcome) -> None:
        _, shown, chart = outcome.subject
        if chart == CHARTS[0] and self.app.size.width < _WIDE:
            chart = CHARTS[1]
        self._measure = self._found.measures.index(shown)
        self._chart = self._charts.index(chart) if chart in self._charts else 0
        self._show()

    def _show(self) -> None:
        shown = self._found.measures[self._measure]
        terms = [
            name for name in ("bias", "tau", "phi") if name in ("bias", *shown.parts.deviations)
        ]
        values = ", ".join(f"{name} {shown.value(name):.2f}" for name in terms)
        self.show_headline(f"{shown.measure.words}: {values}, from {len(shown.rows):,} records")
        self.chart.show(self.figure())

    def figure(self) -> Callable[[], Figure]:
        shown = self._found.measures[self._measure]
        return partial(residuals_figure, self._found, shown, self._charts[self._chart])

    def settings_in_view(self) -> dict[str, str]:
        if self.outcome is None:
            return self.texts
        drawn = self._found.measures[self._measure].measure.name if self._measure else ""
        return self.texts | {"chart": self._charts[self._chart], "chart-y": drawn}

    def action_chart(self, step: int) -> None:
        self._chart = (self._chart + step) % len(self._charts)
        self._show()

    def action_measure(self, step: int) -> None:
        self._measure = (self._measure + step) % len(self._found.measures)
        self._show()
