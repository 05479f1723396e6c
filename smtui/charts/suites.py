"""A suite of records against its target."""

import numpy as np

from smtui.analysis.suites.suite import Suite
from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Mark, Series
from smtui.charts.models import curve
from smtui.model.table import Floats


def suite_figure(suite: Suite) -> Figure:
    """With no rule or spread to show, the records give way to their range."""
    spectra = spectra_chart(suite, each=bool(suite.verdict or suite.spreads))
    if not (suite.verdict or suite.spreads):
        return Figure((spectra,))
    return Figure((spectra, fit_chart(suite)), share_x=True)


def spectra_chart(suite: Suite, each: bool = True, member: tuple[int, str] | None = None) -> Chart:
    """`member` is the place and the name of one to pick out."""
    periods, spectra = suite.periods, suite.spectra
    target = suite.target.at(periods)
    series: list[Series] = []
    if each:
        series.append(_many(periods, spectra, "records"))
    else:
        series.append(Line(periods, spectra.max(axis=0), "range", "muted", dashed=True))
        series.append(Line(periods, spectra.min(axis=0), "", "muted", dashed=True))
    if member:
        series.append(curve(periods, spectra[member[0]], member[1], 2))
    if suite.verdict:
        series.append(Line(periods, suite.verdict.rule.floor * target, "floor", 1, dashed=True))
    series += [
        curve(periods, target, "target", "accent"),
        curve(periods, suite.mean, "mean", 0),
    ]
    return Chart(
        tuple(series), _period_axis(suite), Axis("PSA (cm/s2)", log=True), suite.target.name
    )


def fit_chart(suite: Suite) -> Chart:
    """The spread, where the suite aims at that, and else the mean over the target."""
    periods = suite.periods
    if spreads := suite.spreads:
        both = (
            curve(periods, spreads[0], "target", "accent"),
            curve(periods, spreads[1], "suite", 0),
        )
        return Chart(both, _period_axis(suite), Axis("Deviation of ln PSA", include=(0,)), "Spread")
    ratios, ends = suite.mean / suite.target.at(periods), periods[[0, -1]]
    series: list[Series] = [curve(periods, ratios, "", 0)]
    note = ""
    if verdict := suite.verdict:
        series.insert(0, Line(ends, np.full(2, verdict.rule.floor), "floor", 1, dashed=True))
        series.append(Mark(verdict.period, verdict.least))
        note = f"least at {verdict.period:.3g} s"
    axis = Axis("Ratio", include=(0.95 * float(ratios.min()), 1.0))
    return Chart(tuple(series), _period_axis(suite), axis, "Mean over target", note)


def _period_axis(suite: Suite) -> Axis:
    first, last = map(float, suite.periods[[0, -1]])
    return Axis("Period (s)", log=True, limits=(first, last) if first < last else None)


def _many(periods: Floats, spectra: Floats, label: str) -> Series:
    gaps = np.full((len(spectra), 1), np.nan)
    x = np.tile(np.append(periods, np.nan), len(spectra))
    return Line(x, np.hstack((spectra, gaps)).ravel(), label, "muted")
