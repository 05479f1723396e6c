"""Figures of fits, and of the published models."""

from collections.abc import Callable, Sequence

import numpy as np

from smtui.analysis.fits.regression import Fit, Residuals
from smtui.analysis.models.chernov import ChernovSpectrum
from smtui.analysis.models.kamchatka import KamchatkaSpectrum
from smtui.charts.density import MOST_POINTS, thin, trend
from smtui.charts.drawing.chart import Axis, Chart, Colour, Figure, Line, Points, Rule, Series
from smtui.model.table import Floats, Mask, Table

_FREQUENCY = Axis("Frequency (Hz)", log=True)
_MOST_PANELS = 4
_MOST_CURVES = 6


def residual_figure(residuals: Residuals) -> Figure:
    """Observed less fitted, against each predictor. A trend shows what the model lacks."""
    panels = residuals.against[:_MOST_PANELS]
    charts = []
    for heading, values, log in panels:
        marks: list[Series] = [Points(values, residuals.values)]
        if len(values) > MOST_POINTS:
            kept = thin(values, residuals.values, log_x=log)
            marks = [
                Points(values[kept], residuals.values[kept], "", "muted", "dot"),
                Points(*trend(values, residuals.values, log), "mean", "accent"),
            ]
        charts.append(Chart((Rule(y=0), *marks), Axis(heading, log)))
    columns = len(charts) if len(charts) < _MOST_PANELS else 2
    return Figure(tuple(charts), f"Residuals of {residuals.heading}", columns, share_y=True)


def kamchatka_fit_figure(fit: Fit) -> Figure:
    """The coefficients by frequency, beside the residuals."""
    table = fit.table
    terms = list(dict.fromkeys(table.texts("TERM").tolist()))[:_MOST_CURVES]
    curves = [(term, _is(table, "TERM", term)) for term in terms]
    coefficients = Chart(_curves(table, "FREQUENCY", curves), _FREQUENCY, title="Coefficients")
    residuals = residual_figure(fit.residuals).charts[0]
    misses = Chart(residuals.series, residuals.x, title="Residuals of log10(FAS)")
    return Figure((coefficients, misses), columns=2)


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
    charts = [Chart(spectra, _FREQUENCY, Axis(log=True), "Near-zone FAS (cm/s)")]
    if (ratios := _is(table, "TERM", "ratio")).any():
        sizes = np.unique(magnitudes[ratios])[::-1][:_MOST_CURVES]
        points: list[Series] = [Rule(y=1)]
        for colour, size in enumerate(sizes):
            rows = np.flatnonzero(ratios & (magnitudes == size))
            x, y = table.numbers("DIST", rows), table.numbers("VALUE", rows)
            points.append(Points(x, y, f"M{size:.0f}", colour))
        distance = Axis("Distance (km)", log=True)
        charts.append(Chart(tuple(points), distance, Axis(log=True), "Soft over hard"))
    residuals = residual_figure(fit.residuals).charts[0]
    charts.append(Chart(residuals.series, residuals.x, title="Residuals of log10(FAS)"))
    return Figure(tuple(charts), columns=len(charts))


def kamchatka_figure(spectrum: KamchatkaSpectrum) -> Figure:
    order = np.argsort(spectrum.frequencies)
    x = spectrum.frequencies[order]
    series: list[Series] = []
    if np.isfinite(spectrum.sigma).any():
        series.append(Line(x, spectrum.upper[order], "one sigma", "muted", dashed=True))
        series.append(Line(x, spectrum.lower[order], "", "muted", dashed=True))
    series.append(curve(x, spectrum.fas[order], "median", 0))
    return Figure((Chart(tuple(series), _FREQUENCY, Axis("FAS (cm/s)", log=True)),))


def chernov_figure(spectra: dict[str, ChernovSpectrum]) -> Figure:
    series = []
    for colour, (soil, spectrum) in enumerate(spectra.items()):
        order = np.argsort(spectrum.frequencies)
        series.append(curve(spectrum.frequencies[order], spectrum.decay[order], soil, colour))
    level = Axis("FAS over the near zone's", log=True)
    return Figure((Chart(tuple(series), _FREQUENCY, level),))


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
