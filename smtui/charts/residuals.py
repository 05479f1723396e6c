"""A model's residuals against distance, magnitude, Vs30 and period, and on the map."""

from dataclasses import replace

import numpy as np

from smtui.analysis.columns import first_rows, group_means
from smtui.analysis.fits.curves import Against
from smtui.analysis.fits.partition import GroupTerms
from smtui.analysis.models.ground_motion.model import PGA
from smtui.analysis.record_names import record_names
from smtui.analysis.residuals.result import MW, VS30, MeasureResiduals, ModelResiduals
from smtui.charts.drawing.chart import Axis, Band, Chart, Figure, Line, Mark, Points, Rule, Series
from smtui.charts.models import curve, error_bars, footnote_of, on_axis, residual_chart
from smtui.charts.wording import sentences
from smtui.model.field import Field
from smtui.model.table import Floats

CHARTS = ("all", "distance", "magnitude", "vs30", "period", "map")
_MOST_BARS = 150
_MOST_LABELS = 5
_LABEL_ROOM = np.array([0.25, 0.06])  # of a chart's width and height


def residuals_figure(found: ModelResiduals, shown: MeasureResiduals, chart: str) -> Figure:
    """`shown` is the measure in every chart but that of period, which has them all."""
    model = found.inputs.model.title
    title, footnote = f"{shown.measure.words} against {model}", footnote_of(found.notices)
    if chart == "map":
        figure = _map(found, shown)
        return replace(figure, title=title, footnote=sentences([footnote, figure.footnote]))
    if chart == "period":
        charts = (_bias_by_period(found), _spread_by_period(found))
        return Figure(charts, f"Records against {model}", columns=2, footnote=footnote)
    panels = {"distance": _by_distance, "magnitude": _by_magnitude, "vs30": _by_vs30}
    if chart in panels:
        return Figure((panels[chart](found, shown),), title, footnote=footnote)
    every = [_by_distance(found, shown)]
    if np.ptp(found.inputs.mag.values[shown.rows]):
        every.append(_by_magnitude(found, shown))
    if not found.inputs.vs30.stood_in[shown.rows].all():
        every.append(_by_vs30(found, shown))
    if sum(each.measure.period > 0 for each in found.measures) > 1:
        every.append(_bias_by_period(found))
        every += [_spread_by_period(found)] * (len(every) == 3)
    return Figure(tuple(every), title, columns=min(len(every), 2), footnote=footnote)


def _of_records(shown: MeasureResiduals) -> tuple[Floats, str]:
    """Where events have no terms, the bias is left in: it is then the main thing to be seen."""
    if shown.parts.events:
        return shown.within, "Within-event residual"
    return shown.total, "ln(observed / predicted)"


def _records_chart(found: ModelResiduals, shown: MeasureResiduals, x: Against) -> Chart:
    values, words = _of_records(shown)
    odd = np.flatnonzero(shown.outliers)
    names = record_names(found.source, shown.rows[odd], *found.keys)
    stations = {at: name.partition(" in ")[0] for at, name in zip(odd.tolist(), names, strict=True)}
    return _labelled(residual_chart(x, values, words), x, values, stations)


def _labelled(chart: Chart, x: Against, values: Floats, names: dict[int, str]) -> Chart:
    """With the furthest of these points named, as far as their names keep clear of each other."""
    across = on_axis(x)
    places = np.column_stack([np.log10(across) if x.log else across, values])
    known = np.isfinite(places.sum(axis=1))
    kept: list[int] = []
    for at in sorted((at for at in names if known[at]), key=lambda at: -abs(values[at])):
        room = _LABEL_ROOM * np.ptp(places[known], axis=0)
        if not (np.abs(places[kept] - places[at]) <= room).all(axis=1).any():
            kept.append(at)
        if len(kept) == _MOST_LABELS:
            break
    marks = (Mark(float(across[at]), float(values[at]), names[at]) for at in kept)
    return replace(chart, series=(*chart.series, *marks))


def _by_distance(found: ModelResiduals, shown: MeasureResiduals) -> Chart:
    distances, field = found.inputs.dist, found.distance
    if distances.stood_in[shown.rows].any():
        field = Field("DISTANCE", unit="km", description=f"{field.description} or stand-in")
    return _records_chart(found, shown, Against(field, distances.values[shown.rows], True))


def _by_magnitude(found: ModelResiduals, shown: MeasureResiduals) -> Chart:
    is_moment = not found.inputs.mag.stood_in[shown.rows].any()
    field = MW if is_moment else replace(MW, description="Magnitude")
    magnitudes = Against(field, found.inputs.mag.values[shown.rows])
    if shown.parts.events is None:
        return _records_chart(found, shown, magnitudes)
    return _terms_chart(magnitudes, shown, shown.parts.events, "Event term")


def _by_vs30(found: ModelResiduals, shown: MeasureResiduals) -> Chart:
    """A stand-in is no measurement, so it is not drawn."""
    vs30 = found.inputs.vs30
    known = Against(VS30, np.where(vs30.stood_in, np.nan, vs30.values)[shown.rows], True)
    if shown.parts.stations is None:
        chart = _records_chart(found, shown, known)
    else:
        chart = _terms_chart(known, shown, shown.parts.stations, "Station term")
    return replace(chart, empty="No record has a Vs30")


def _terms_chart(x: Against, shown: MeasureResiduals, terms: GroupTerms, words: str) -> Chart:
    """A station or an earthquake is named if most of its records are outliers."""
    groups, fitted = terms.groups, terms.fitted
    x = x._replace(values=(places := x.values[first_rows(groups.codes)]))
    odd = np.flatnonzero(group_means(groups.codes, shown.outliers.astype(float)) > 0.5).tolist()
    names = dict(zip(odd, groups.only(odd).texts(), strict=True))
    chart = _labelled(residual_chart(x, fitted.values, words), x, fitted.values, names)
    if len(places) > _MOST_BARS:
        return chart
    return replace(chart, series=(error_bars(places, fitted.values, fitted.errors), *chart.series))


def _spectral(found: ModelResiduals) -> tuple[list[MeasureResiduals], Floats, Axis]:
    """PGA stands at the left, a step short of the shortest period."""
    each = sorted(
        (m for m in found.measures if m.measure.period >= 0), key=lambda m: m.measure.period
    )
    periods = np.array([m.measure.period for m in each])
    if not len(each) or periods[0] != PGA:
        return each, periods, Axis("Period (s)", log=True)
    periods[0] = periods[1] / 2.5 if len(each) > 1 else 0.01
    rounds = [t for t in (0.01, 0.03, 0.1, 0.3, 1, 3, 10) if 2 * periods[0] < t <= periods[-1]]
    marked = rounds if len(rounds) > 1 else periods[1:].tolist()
    ticks = ((float(periods[0]), "PGA"), *((t, f"{t:g}") for t in marked))
    limits = (periods[0] / 1.3, periods[-1] * 1.3)
    return each, periods, Axis("Period (s)", log=True, limits=limits, ticks=ticks)


def _curve(
    each: list[MeasureResiduals], periods: Floats, values: Floats, label: str, colour: int
) -> list[Series]:
    """No line joins PGA to the spectrum, as there are no periods between them."""
    peak = int(bool(each) and each[0].measure.period == PGA)
    spectrum = [curve(periods[peak:], values[peak:], label, colour)] if len(each) > peak else []
    return [*spectrum, *[Points(periods[:1], values[:1], "" if spectrum else label, colour)] * peak]


def _bias_by_period(found: ModelResiduals) -> Chart:
    each, periods, axis = _spectral(found)
    bias = np.array([m.bias for m in each])
    errors = 1.96 * np.array([m.parts.fixed_errors[0] for m in each])
    sigma = np.array([np.sqrt(np.mean(m.sigma**2)) for m in each])
    series: list[Series] = [Band(periods, -sigma, sigma, "model's sigma")] * (len(each) > 1)
    series += [Rule(y=0), error_bars(periods, bias, errors, 0)]
    series += _curve(each, periods, bias, "bias, 95% range", 0)
    return Chart(tuple(series), axis, Axis("Bias", include=(0,)), empty="PGV has no period")


def _spread_by_period(found: ModelResiduals) -> Chart:
    each, periods, axis = _spectral(found)
    split = any("phi_ss" in m.parts.deviations for m in each)
    words = {"sigma": "total", "tau": "between events"}
    words |= {"phi_s2s": "between stations", "phi_ss": "remainder"} if split else {}
    words |= {} if split else {"phi": "within events"}
    series: list[Series] = []
    for colour, (name, label) in enumerate(words.items()):
        values = np.array([m.value(name) for m in each])
        if np.isfinite(values).any():
            series += _curve(each, periods, values, label, colour)
    sigma = np.array([np.sqrt(np.mean(m.sigma**2)) for m in each])
    series += [Line(periods, sigma, "model's total", "plain", dashed=True)] * (len(each) > 1)
    spread = Axis("Standard deviation", include=(0,))
    return Chart(tuple(series), axis, spread, empty="PGV has no period")


def _map(found: ModelResiduals, shown: MeasureResiduals) -> Figure:
    from smtui.charts.map import shaded_map_figure

    stations = shown.parts.stations
    own, words = (stations.by_row, "Station term") if stations else _of_records(shown)
    values = np.full(len(found.source), np.nan)
    values[shown.rows] = own
    figure = shaded_map_figure(found.source, values, words, diverging=True)
    return replace(figure, caption="") if stations else figure
