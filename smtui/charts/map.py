"""Epicentres and stations over coastlines."""

import math
from functools import cache
from importlib.resources import files

import numpy as np

from smtui.analysis.overview.places import Map, Places, View
from smtui.charts.density import thin
from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Points
from smtui.model.table import Floats
from smtui.text.display import count_of

_SMALLEST, _LARGEST = 4.0, 8.0  # magnitudes at the ends of the range of symbol sizes


@cache
def coastlines() -> Floats:
    """Rows of longitude and latitude, with NaN between coasts. Made with Natural Earth."""
    text = files("smtui.charts").joinpath("coastlines.txt").read_text("ascii")
    steps = (np.array(x.split(), dtype=np.int32) for x in text.splitlines() if x[0] != "#")
    gap = np.full((1, 2), np.nan)
    return np.vstack([part for x in steps for part in (x.reshape(-1, 2).cumsum(0) / 100, gap)])


def map_figure(places: Map, view: View) -> Figure:
    """Whoever draws it widens the view, so that a km is as long both ways."""
    longitude, latitude = view.centre
    world = View(longitude - 180, longitude + 180, -90, 90)
    # Stations go first, so that a crowd of them does not hide an epicentre.
    layers = [_points(each, world, view) for each in reversed(places.layers)]
    chart = Chart(
        (_coast(world), *layers),
        Axis(limits=(view.west, view.east), longitude=True),
        Axis(limits=(view.south, view.north), latitude=True),
        aspect=1 / max(math.cos(math.radians(latitude)), 0.2),
        empty="Nothing in view",
    )
    return Figure((chart,))


def _coast(world: View) -> Line:
    x, y = world.unwrap(coastlines()[:, 0]), coastlines()[:, 1]
    # Where a coast leaves by one edge of the world and returns by the other, the pen lifts.
    jumps = np.flatnonzero(np.abs(np.diff(x)) > 180) + 1
    x, y = (np.insert(side, jumps, np.nan) for side in (x, y))
    return Line(x, y, colour="muted", backdrop=True)


def _points(places: Places, world: View, view: View) -> Points:
    # The largest events come last, so they are the ones kept where points coincide.
    order = np.argsort(np.nan_to_num(places.magnitudes))
    x, y = world.unwrap(places.longitudes[order]), places.latitudes[order]
    # What is out of view is thinned apart, so that it does not coarsen what is in view.
    near = view.zoomed(0.5).holds(y, x)
    parts = map(np.flatnonzero, (~near, near))
    kept = np.concatenate([part[thin(x[part], y[part])] for part in parts])
    label = count_of(len(order), places.kind)
    if places.kind == "station":
        return Points(x[kept], y[kept], label, 0, "triangle")
    magnitudes = places.magnitudes[order]
    if len(known := magnitudes[np.isfinite(magnitudes)]):
        label += f", M {known.min():.1f}" + f" to {known.max():.1f}" * bool(np.ptp(known))
    sizes = np.clip((np.nan_to_num(magnitudes[kept]) - _SMALLEST) / (_LARGEST - _SMALLEST), 0, 1)
    return Points(x[kept], y[kept], label, "accent", "circle", sizes)
