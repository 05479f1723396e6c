"""Figures of fits, and of the Kamchatka and Chernov models."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from smtui.analysis.fits.curves import Against, Curves
from smtui.analysis.fits.regression import FITTED, Fit, Residuals
from smtui.analysis.models.chernov import ChernovSpectrum
from smtui.analysis.models.kamchatka import KamchatkaSpectrum
from smtui.analysis.terms import Term
from smtui.charts.density import thin
from smtui.charts.drawing.chart import Axis, Band, Chart, Colour, Figure, Line, Points, Rule, Series
from smtui.charts.wording import in_sentence, label_for, label_for_term, sentences, words_for
from smtui.model.table import Floats, Mask, Table

_FREQUENCY = Axis("Frequency (Hz)", log=True)
_AMPLITUDE = Axis("Fourier amplitude (cm/s)", log=True)
_MOST_PANELS = 3
_MOST_CURVES = 6
CROWD = 300  # points, over which they are drawn small and grey under their mean
_BANDS, _FEWEST_IN_BAND = 10, 5


def fit_figure(fit: Fit) -> Figure:
    """The fitted lines through the data, and then the residuals."""
    residuals = fit.residuals
    against = tuple(each for each in residuals.against if each.field != FITTED)
    misses = residual_figure(replace(residuals, against=against or residuals.against))
    charts = (_fitted_chart(fit.curves), *misses.charts) if fit.curves else misses.charts
    title = f"Fit of {in_sentence(words_for(residuals.of.field))}"
    footnote = footnote_of([f"model: {fit.model}", *fit.notices])
    return Figure(charts, title, len(charts) if len(charts) < 4 else 2, footnote=footnote)


def residual_figure(residuals: Residuals) -> Figure:
    """Observed less fitted, against each predictor. A trend shows what the model lacks."""
    label = f"Residual ({residuals.of.function})" if residuals.of.logarithmic else "Residual"
    panels = residuals.against[:_MOST_PANELS]
    charts = tuple(residual_chart(each, residuals.values, label) for each in panels)
    return Figure(charts, columns=len(charts), share_y=True)


def footnote_of(notices: Sequence[str]) -> str:
    """Without their later sentences, which tell the user what to do."""
    return sentences(notice.partition(". ")[0] for notice in notices)


def _fitted_chart(curves: Curves) -> Chart:
    x, term = curves.x, curves.y
    is_log = term.logarithmic and term.power == 1
    base = np.e if term.function == "ln" else 10.0

    def shown(values: Floats) -> Floats:
        return np.asarray(base**values) if is_log else values

    across = on_axis(x)
    kept = thin(across, curves.observed, curves.classes, x.log)
    points: list[Series] = []
    lines: list[Series] = []
    for code, (middle, (span, fitted)) in enumerate(zip(curves.middles, curves.lines, strict=True)):
        own = kept[curves.classes[kept] == code]
        marks = Points(across[own], shown(curves.observed[own]), "", code)
        points.append(replace(marks, marker="dot") if len(kept) > CROWD else marks)
        label = f"{words_for(curves.by)} {middle:g}" if curves.by else "fitted"
        lines.append(Line(span, shown(fitted), label, code if curves.by else "plain"))
    y = Axis(label_for_term(Term(term.field) if is_log else term), is_log)
    return Chart((*points, *lines), axis_of(x), y)


def on_axis(x: Against) -> Floats:
    """A site over the rupture is at 0 km, which a log axis would lose, so it goes to the edge."""
    return np.maximum(x.values, _floor(x)) if x.log else x.values


def axis_of(x: Against) -> Axis:
    label = label_for(x.field)
    if x.log and (x.values < _floor(x)).any():
        label += f", 0 drawn at {_floor(x):g}"
    return Axis(label, x.log)


def _floor(x: Against) -> float:
    return float(10 ** np.floor(np.log10(x.values.min(where=x.values > 0, initial=1))))


def residual_chart(x: Against, values: Floats, label: str) -> Chart:
    known = np.isfinite(x.values)
    across, values = on_axis(x)[known], values[known]
    kept = thin(across, values, log_x=x.log)
    marks = Points(across[kept], values[kept])
    if len(values) > CROWD:
        marks = replace(marks, colour="muted", marker="dot")
    series: tuple[Series, ...] = (Rule(y=0), marks, *_binned_mean(across, values, x.log))
    return Chart(series if len(values) else (), axis_of(x), Axis(label, include=(0,)))


def _binned_mean(x: Floats, y: Floats, log: bool) -> list[Line]:
    """Through bands of x, each widened until it holds enough points for a mean."""
    drawn = np.log10(x) if log else x
    if len(x) < 6 * _FEWEST_IN_BAND or np.ptp(drawn) == 0:
        return []
    bands = np.minimum((drawn - drawn.min()) * (_BANDS / np.ptp(drawn)), _BANDS - 1).astype(int)
    sums = np.array([np.bincount(bands, weights, _BANDS) for weights in (None, drawn, y)]).T
    merged = [np.zeros(3)]
    for band in sums:
        merged[-1] = merged[-1] + band
        if merged[-1][0] >= _FEWEST_IN_BAND:
            merged.append(np.zeros(3))
    merged[-2] += merged[-1]
    counts, middles, totals = np.array(merged[:-1]).T
    middles = 10 ** (middles / counts) if log else middles / counts
    return [Line(middles, totals / counts, "binned mean", "accent")] if len(counts) > 1 else []


def error_bars(x: Floats, y: Floats, errors: Floats, colour: Colour = "muted") -> Line:
    ends = np.column_stack([y - errors, y + errors, np.full(len(y), np.nan)])
    return Line(x.repeat(3), ends.ravel(), colour=colour)


def _spectral_residuals(fit: Fit) -> Chart:
    return replace(residual_figure(fit.residuals).charts[0], title="Residuals")


def kamchatka_fit_figure(fit: Fit) -> Figure:
    """The coefficients by frequency, beside the residuals."""
    table = fit.table
    terms = list(dict.fromkeys(table.texts("TERM").tolist()))[:_MOST_CURVES]
    curves = [(term, _is(table, "TERM", term)) for term in terms]
    lines = _curves(table, "FREQUENCY", curves)
    coefficients = Chart(lines, _FREQUENCY, Axis("Value (log10)"), "Coefficients")
    footnote = footnote_of([f"model: {fit.model}", *fit.notices])
    charts = (coefficients, _spectral_residuals(fit))
    return Figure(charts, "Fit of Fourier amplitude at 100 km", columns=2, footnote=footnote)


def chernov_fit_figure(fit: Fit) -> Figure:
    """The near-zone spectra, the soft-to-hard ratio if there is one, and the residuals."""
    table = fit.table
    soils, magnitudes = np.array(table.texts("SOIL").tolist()), table.numbers("MAG")
    levels = _is(table, "TERM", "level")
    classes = sorted(set(zip(-magnitudes[levels], soils[levels], strict=True)))[:_MOST_CURVES]
    curves = [
        (f"M{-size:.0f} {soil}", levels & (soils == soil) & (magnitudes == -size))
        for size, soil in classes
    ]
    spectra = _curves(table, "FREQUENCY", curves, lambda values: 10**values)
    charts = [Chart(spectra, _FREQUENCY, _AMPLITUDE, "Near-zone FAS")]
    if (ratios := _is(table, "TERM", "ratio")).any():
        sizes = np.unique(magnitudes[ratios])[::-1][:_MOST_CURVES]
        points: list[Series] = [Rule(y=1)]
        for colour, size in enumerate(sizes):
            rows = np.flatnonzero(ratios & (magnitudes == size))
            x, y = table.numbers("DIST", rows), table.numbers("VALUE", rows)
            points.append(Points(x, y, f"M{size:.0f}", colour))
        distance = Axis("Distance (km)", log=True)
        charts.append(Chart(tuple(points), distance, Axis("Ratio", log=True), "Soft over hard"))
    charts.append(_spectral_residuals(fit))
    title = "Fit of Fourier amplitude on soft and hard soil"
    return Figure(tuple(charts), title, len(charts), footnote=footnote_of(fit.notices))


def kamchatka_figure(spectrum: KamchatkaSpectrum, title: str) -> Figure:
    order = np.argsort(spectrum.frequencies)
    x = spectrum.frequencies[order]
    series: list[Series] = []
    if np.isfinite(spectrum.sigma).any():
        series.append(Band(x, spectrum.lower[order], spectrum.upper[order], "one sigma"))
    series.append(curve(x, spectrum.fas[order], "median", 0))
    chart = Chart(tuple(series), _FREQUENCY, _AMPLITUDE)
    return Figure((chart,), title, footnote=sentences(spectrum.notices))


def chernov_figure(spectra: dict[str, ChernovSpectrum], title: str) -> Figure:
    series = []
    for colour, (soil, spectrum) in enumerate(spectra.items()):
        order = np.argsort(spectrum.frequencies)
        series.append(
            curve(spectrum.frequencies[order], spectrum.decay[order], f"{soil} soil", colour)
        )
    level = Axis("Fourier amplitude over the near zone's", log=True)
    return Figure((Chart(tuple(series), _FREQUENCY, level),), title)


def _is(table: Table, name: str, value: str) -> Mask:
    column = table.texts(name)
    found: Mask = column.values == value
    return found[column.codes]


def _curves(
    table: Table,
    x: str,
    curves: Sequence[tuple[str, Mask]],
    convert: Callable[[Floats], Floats] = np.asarray,
) -> tuple[Series, ...]:
    across, values = table.numbers(x), table.numbers("VALUE")
    return tuple(
        curve(across[rows], convert(values[rows]), label, colour)
        for colour, (label, rows) in enumerate(curves)
    )


def curve(x: Floats, y: Floats, label: str, colour: Colour) -> Series:
    return Line(x, y, label, colour) if len(x) > 1 else Points(x, y, label, colour)
