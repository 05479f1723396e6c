"""What a map has beyond its points: which places are land, and a bar for scale."""

import math

import numpy as np

from smtui.charts.drawing.chart import Numbers
from smtui.charts.drawing.scale import Scale
from smtui.charts.drawing.ticks import round_steps
from smtui.model.geo import EARTH_RADIUS
from smtui.model.table import Floats, Mask

_KM_A_DEGREE = math.radians(EARTH_RADIUS)
_TALLEST = 60.0  # degrees; no one bar is near the truth in a taller view
_EVEN = 8.0  # degrees; in a taller view the bar says where it holds
_FARTHEST_LATITUDE = 78.0


def scale_bar(x: Scale, y: Scale) -> tuple[float, str] | None:
    """A round length along the middle parallel, as a part of the map's width, and its label."""
    latitude = (y.low + y.high) / 2
    if y.length > _TALLEST or abs(latitude) > _FARTHEST_LATITUDE:
        return None
    width = x.length * _KM_A_DEGREE * math.cos(math.radians(latitude))
    length = next(round_steps(width / 9))
    text = f"{length:g} km" if length >= 1 else f"{1000 * length:g} m"
    if y.length > _EVEN:
        text += f" at {abs(latitude):.0f}{'S' if latitude < 0 else 'N'}"
    return length / width, text


def on_land(outlines: Numbers, longitudes: Floats, latitudes: Floats) -> Mask:
    """As [latitude, longitude]: whether an odd number of edges lies to the west of each place."""
    (x0, y0), (x1, y1) = outlines[:-1].T, outlines[1:].T
    known = np.isfinite(y0 + y1)
    land = np.zeros((len(latitudes), len(longitudes)), dtype=bool)
    for row, latitude in enumerate(latitudes):
        at = np.flatnonzero(known & ((y0 <= latitude) != (y1 <= latitude)))
        crossings = x0[at] + (latitude - y0[at]) * (x1[at] - x0[at]) / (y1[at] - y0[at])
        land[row] = np.searchsorted(np.sort(crossings), longitudes) % 2 == 1
    return land
