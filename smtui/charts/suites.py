"""A suite of records against its target."""

from smtui.analysis.suites.suite import Suite
from smtui.charts.drawing.chart import Axis, Chart, Figure, Line
from smtui.charts.models import curve


def suite_figure(suite: Suite) -> Figure:
    """The suite's mean and range against the target. A curve a record would hide the mean."""
    periods = suite.periods
    series = (
        Line(periods, suite.spectra.max(axis=0), "range", "muted", dashed=True),
        Line(periods, suite.spectra.min(axis=0), "", "muted", dashed=True),
        curve(periods, suite.mean, "mean", 0),
        curve(periods, suite.target.at(periods), "target", "accent"),
    )
    axes = Axis("Period (s)", log=True), Axis("PSA (cm/s2)", log=True)
    return Figure((Chart(series, *axes, suite.target.name),))
