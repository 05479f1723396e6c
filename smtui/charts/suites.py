"""A suite of records against its target."""

from typing import Literal

import numpy as np

from smtui.analysis.suites.suite import Suite
from smtui.analysis.suites.verdict import Verdict
from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Mark, Rule, Series
from smtui.charts.models import curve
from smtui.model.table import Floats


def verdict_colour(verdict: Verdict) -> str:
    return "red" if not verdict.met else "yellow" if verdict.cautions else "green"


def suite_figure(suite: Suite) -> Figure:
    """With no rule or spread to show, the records give way to their range."""
    if not (suite.verdict or suite.spreads or suite.is_adjusted):
        return Figure((spectra_chart(suite, "range"),))
    return Figure((spectra_chart(suite), fit_chart(suite)), share_x=True)


def spectra_chart(
    suite: Suite,
    records: Literal["each", "range", "none"] = "each",
    member: tuple[int, str] | None = None,
) -> Chart:
    """`member` is the place and the name of one to pick out.

    Matched records lie along their mean, so their seeds are drawn in their place.
    """
    periods, target = suite.periods, suite.target.at(suite.periods)
    own, spectra, when = periods, suite.spectra, ""
    if suite.is_adjusted:
        own, spectra, when = suite.search.plan.periods, suite.spectra_before, " before"
    series: list[Series] = []
    if records == "each":
        series.append(_many(own, spectra, f"records{when}"))
    elif records == "range":
        series.append(Line(own, spectra.max(axis=0), "range", "muted", dashed=True))
        series.append(Line(own, spectra.min(axis=0), "", "muted", dashed=True))
    if member:
        series.append(curve(own, spectra[member[0]], member[1] + when, 2))
    if suite.verdict and records != "none":
        series.append(Line(periods, suite.verdict.rule.floor * target, "floor", 1, dashed=True))
    series += [
        curve(periods, target, "target", "accent"),
        curve(periods, suite.mean, "mean after" if when else "mean", 0),
    ]
    return Chart(
        tuple(series), _period_axis(suite), Axis("PSA (cm/s2)", log=True), suite.target.name
    )


def member_chart(suite: Suite, place: int, name: str) -> Chart:
    """One record and the mean, over the target. In little room, that keeps the lines apart."""
    periods, target = suite.periods, suite.target.at(suite.periods)
    series: list[Series] = [Rule(y=1.0)]
    if suite.verdict:
        floor = np.full(2, suite.verdict.rule.floor)
        series = [Line(periods[[0, -1]], floor, "floor", 1, dashed=True)]
    if suite.is_adjusted:
        own, spectrum = suite.search.plan.periods, suite.spectra_before[place]
        series.append(curve(own, spectrum / suite.target.at(own), "before", "muted"))
        series.append(curve(periods, suite.spectra[place] / target, "after", 0))
    else:
        series.append(curve(periods, suite.spectra[place] / target, name, "muted"))
        series.append(curve(periods, suite.mean / target, "mean", 0))
    axis = Axis(include=(0.75, 1.25))
    return Chart(tuple(series), _period_axis(suite), axis, f"Ratio to {suite.target.name}")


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
    series: list[Series] = [curve(periods, ratios, "after" * suite.is_adjusted, 0)]
    if suite.is_adjusted:
        own = suite.search.plan.periods
        series.insert(0, curve(own, suite.mean_before / suite.target.at(own), "before", "muted"))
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
