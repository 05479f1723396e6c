"""Points shaded by a value: the scale of an image, and the few classes of a terminal."""

import math
from itertools import count

import numpy as np

from smtui.charts.drawing.chart import Shade
from smtui.charts.drawing.scale import Scale, placed
from smtui.charts.drawing.ticks import round_steps
from smtui.model.table import Floats, Rows

CLASSES = 5
_FAR = 5.0  # times the median size: 3.4 standard deviations of a normal scatter
_LOG_MANTISSAS = ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3))


def scale_of(shade: Shade) -> Scale:
    """A diverging scale has 0 in its middle, and outliers lie beyond its ends."""
    log = shade.log and not shade.diverging
    places = placed(shade.values, log)
    places = places[np.isfinite(places)]
    low, high = (float(places.min()), float(places.max())) if places.size else (0.0, 1.0)
    if shade.diverging:
        reach = _reach(np.abs(places))
        return Scale(-reach, reach) if reach > 1e-100 else Scale(-1.0, 1.0)
    if high - low <= max(1e-100, 1e-9 * abs(high)):
        half = 0.1 * abs(high) if abs(high) > 1e-90 else 1.0
        low, high = low - half, high + half
    return Scale(low, high, log)


def _reach(sizes: Floats) -> float:
    """The greatest that is no outlier, which would leave the rest without colour."""
    if not sizes.size:
        return 0.0
    usual = sizes[sizes <= _FAR * np.median(sizes)].max()
    return float(usual if usual > 1e-100 else sizes.max())


def edges_of(shade: Shade) -> list[float]:
    """Round numbers that part the values into at most CLASSES classes."""
    scale = scale_of(shade)
    if shade.diverging:
        step = next(round_steps(scale.high / 8))
        return [-3 * step, -step, step, 3 * step]
    if scale.log and scale.length > 0.5:
        decades = range(math.floor(scale.low), math.ceil(scale.high) + 1)
        choices = (
            [m * 10.0**e for e in decades for m in _LOG_MANTISSAS[n]]
            if n < len(_LOG_MANTISSAS)
            else [10.0**e for e in decades[:: n - len(_LOG_MANTISSAS) + 1]]
            for n in count()
        )
    else:
        first, last = scale.limits
        choices = (
            [k * step for k in range(math.floor(first / step), math.ceil(last / step) + 1)]
            for step in round_steps((last - first) / CLASSES)
        )
    low, high = scale.limits
    inside = ([edge for edge in choice if low < edge <= high] for choice in choices)
    return next(edges for edges in inside if len(edges) < CLASSES) or [(low + high) / 2]


def levels_of(edges: list[float]) -> Rows:
    """Which of the CLASSES symbols each class takes: both ends are always used."""
    return np.linspace(0, CLASSES - 1, len(edges) + 1).round().astype(np.intp)


def classify(shade: Shade) -> Rows:
    """Each value's symbol, or CLASSES where it has no value. A class holds its lower edge."""
    edges = edges_of(shade)
    rounded = [float(f"{edge:.12g}") for edge in edges]
    levels = levels_of(edges)[np.searchsorted(rounded, shade.values, side="right")]
    return np.where(np.isnan(scale_of(shade).fraction(shade.values)), CLASSES, levels)


def drawing_order(shade: Shade) -> Rows:
    """The most telling value last, so that it shows where points coincide."""
    weight = np.abs(shade.values) if shade.diverging else shade.values
    return np.argsort(np.where(np.isfinite(weight), weight, -np.inf), kind="stable")
