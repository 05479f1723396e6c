"""A ground-motion model's median and sigma: alone, over a scatter, and over a record's spectrum."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from smtui.analysis.columns import is_vertical
from smtui.analysis.models.ground_motion.prediction import Prediction
from smtui.analysis.models.ground_motion.registry import model_named
from smtui.analysis.residuals.expected import Expected, Overlay, of_record
from smtui.batch.results import Result
from smtui.batch.spectra import ResponseRequest
from smtui.catalog.selection import Selection
from smtui.charts.drawing.chart import Axis, Band, Chart, Colour, Figure, Line, Points, Series
from smtui.charts.models import CROWD, curve, footnote_of
from smtui.charts.wording import sentences
from smtui.errors import UsageError
from smtui.model.table import Floats

_POWERS = {"PSA": 0, "PSV": 1, "SD": 2}  # of T / 2 pi, which makes each from PSA


def prediction_figure(found: Prediction) -> Figure:
    motion = found.spectrum
    order = np.argsort(motion.periods)
    order = order[motion.periods[order] > 0]
    series = _drawn(motion.periods[order], motion.median[order], motion.sigma[order], "median", 0)
    level = Axis("Pseudo-acceleration at 5% damping (cm/s2)", log=True)
    chart = Chart(series, Axis("Period (s)", log=True), level)
    return Figure((chart,), found.title, footnote=sentences(found.notices))


def over_scatter(figure: Figure, overlay: Overlay, is_grouped: bool) -> Figure:
    """In place of its lines. Each curve takes the colour of its group's points."""
    chart, model = figure.charts[0], overlay.model
    series: list[Series] = [each for each in chart.series if not isinstance(each, Line)]
    if sum(len(each.x) for each in series if isinstance(each, Points)) > CROWD:
        series = [replace(s, marker="dot") if isinstance(s, Points) else s for s in series]
    for each in overlay.curves:
        # Several curves leave the authors to the caption, or the legend would crowd the chart.
        whose = f"{model.title}, " * (len(overlay.curves) == 1)
        label = f"{whose}Mw {each.mag:g}, {each.vs30:g} m/s"
        colour: Colour = each.group if is_grouped else "plain"
        series += _drawn(each.x, each.median, each.sigma, label, colour)
    chart = replace(chart, series=tuple(series), y=_reaching(chart.y, overlay.curves))
    footnote = sentences([figure.footnote, footnote_of(overlay.notices)])
    return replace(figure, charts=(chart,), caption=overlay.about, footnote=footnote)


def over_response(
    figure: Figure,
    request: ResponseRequest,
    results: Sequence[Result],
    columns: Sequence[str],
    rows: Selection,
    name: str,
) -> Figure:
    """The model for the first result's earthquake and site, on each chart that it can serve."""
    if 0.05 not in request.dampings:
        raise UsageError("the models are for 5% damping. Add 0.05 to --damping")
    kinds = _kinds(request, columns)
    if _POWERS.keys().isdisjoint(kinds):
        raise UsageError("the models give PSA, PSV, SD and RotD only. Choose one with --columns")
    drawn = rows.subset([each.position for each in results])
    periods = [each for each in request.periods if each > 0] or [0.01]
    overlay = of_record(drawn, 0, model_named(name), min(periods), max(periods))
    (expected,) = overlay.curves
    charts = list(figure.charts)
    for place, (chart, kind) in enumerate(zip(figure.charts, kinds, strict=False)):
        if kind in _POWERS:
            median = expected.median * (expected.x / (2 * np.pi)) ** _POWERS[kind]
            series = _drawn(expected.x, median, expected.sigma, overlay.model.title, "plain")
            y = _reaching(chart.y, [replace(expected, median=median)])
            charts[place] = replace(chart, series=(*chart.series, *series), y=y)
    records = {tuple(each.attributes.get(key) for key in ("EVID", "STID")) for each in results}
    remarks = [f"it is for {results[0].recid} alone"] * (len(records) > 1)
    if not request.percentiles and is_vertical(drawn).all():
        remarks.append("it is of horizontal motion, and these are vertical")
    caption = sentences(["; ".join((overlay.about, *remarks, *overlay.notices)), figure.caption])
    return replace(figure, charts=tuple(charts), caption=caption)


def _kinds(request: ResponseRequest, columns: Sequence[str]) -> list[str]:
    """What each of the figure's charts shows."""
    if request.percentiles:
        return ["PSA"]
    names = [field.name for field in request.fields]
    asked = [name.upper() for name in columns if name.upper() in names[names.index("PERIOD") + 1 :]]
    return asked or ["ENERGY" if request.energy else "PSA"]


def _drawn(
    x: Floats, median: Floats, sigma: Floats, label: str, colour: Colour
) -> tuple[Series, ...]:
    low, high = median * np.exp(-sigma), median * np.exp(sigma)
    shade: Colour = "muted" if colour == "plain" else colour
    if len(x) == 1:
        spread: Series = Line(x.repeat(2), np.append(low, high), "one sigma", shade)
    else:
        spread = Band(x, low, high, "one sigma", shade)
    return spread, curve(x, median, label, colour)


def _reaching(axis: Axis, curves: Sequence[Expected]) -> Axis:
    if axis.limits is None:
        return axis
    values = np.concatenate([axis.limits, *(each.median for each in curves)])
    return replace(axis, limits=(float(values.min()), float(values.max())))
