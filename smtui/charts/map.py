"""Epicentres and stations, over the land."""

import math
from dataclasses import replace

import numpy as np

from smtui.analysis.overview.places import Map, Places, Shading, View, locate
from smtui.analysis.overview.shading import shaded_by_mean
from smtui.charts.coast import CREDIT, land_in_view
from smtui.charts.density import thin
from smtui.charts.drawing.chart import Axis, Chart, Figure, Land, Points, Shade
from smtui.charts.wording import in_sentence, label_for_term, sentences, words_for
from smtui.model.field import Field
from smtui.model.table import Floats, Rows, Table
from smtui.text.display import count_of
from smtui.text.grid import clip

_SMALLEST, _LARGEST = 4.0, 8.0  # magnitudes at the ends of the range of symbol sizes
_MOST_NAMED = {"station": 80, "event": 25}  # in view
_LONGEST_NAME = 24
_LOG_FROM = 10.0  # the greatest value over the least


def map_figure(places: Map, view: View) -> Figure:
    """Whoever draws it widens the view, so that a km is as long both ways."""
    # Stations go first, so that a crowd of them does not hide an epicentre.
    layers = [points for each in reversed(places.layers) for points in _layer(places, each, view)]
    shading = places.shading
    # But the shading is what was asked for, so several epicentres go under it, and a crowd faintly.
    if shading and len(places.layers) > 1 and len(layers[-1].x) > 1:
        under = layers.pop()
        if len(under.x) > _MOST_NAMED["event"]:
            under = replace(under, marker="dot", sizes=None, names=())
        layers.insert(0, replace(under, colour="muted"))
    title = f"By {in_sentence(words_for(shading.term.field))}" if shading and shading.labels else ""
    chart = Chart(
        (Land(land_in_view), *layers),
        Axis(limits=(view.west, view.east), longitude=True),
        Axis(limits=(view.south, view.north), latitude=True),
        title,
        aspect=1 / max(math.cos(math.radians(view.centre[1])), 0.2),
        empty="Nothing in view",
    )
    caption = f"Shaded by {shading.about}" if shading and shading.about else ""
    return Figure((chart,), caption=caption, footnote=sentences([*places.notices, CREDIT]))


def shaded_map_figure(
    table: Table, values: Floats, label: str, *, diverging: bool = False, view: View | None = None
) -> Figure:
    """The table's stations, each shaded by the mean of its rows' `values`, and its epicentres.

    NaN is a row that takes no part. `label` names the scale, and ends with any unit in brackets.
    """
    places = shaded_by_mean(locate(table), values, Field(label), diverging)
    return map_figure(places, view or places.whole_view)


def _layer(whole: Map, places: Places, view: View) -> list[Points]:
    shading = whole.shading if places is whole.layers[-1] else None
    # The largest come last, so they are the ones kept where points coincide.
    weights = np.abs(shading.values) if shading else places.magnitudes
    order = np.argsort(np.nan_to_num(weights), kind="stable")
    world = View(view.centre[0] - 180, view.centre[0] + 180, -90, 90)
    x, y = world.unwrap(places.longitudes), places.latitudes
    # What is out of view is thinned apart, so that it does not coarsen what is in view.
    near = view.zoomed(0.5).holds(y[order], x[order])
    kept = np.concatenate([part[thin(x[part], y[part])] for part in (order[~near], order[near])])
    names = _names(whole, places, kept, view)
    points = Points(x[kept], y[kept], count_of(len(order), places.kind), 0, "triangle", names=names)
    if places.kind == "event":
        # Beside shaded stations a star cannot be taken for one of them.
        points = _epicentres(points, places.magnitudes, kept, bool(whole.shading and not shading))
    if shading is None:
        return [points]
    values = shading.values[kept]
    if shading.labels:
        return _by_category(points, values, shading.labels)
    return [replace(points, shade=_shade(shading, values))]


def _epicentres(points: Points, magnitudes: Floats, kept: Rows, as_stars: bool) -> Points:
    label, key = points.label, tuple[tuple[float, str], ...]()
    if len(known := magnitudes[np.isfinite(magnitudes)]):
        label += f", M {known.min():.1f}" + f" to {known.max():.1f}" * bool(np.ptp(known))
        least, most = np.clip([known.min(), known.max()], _SMALLEST, _LARGEST).round()
        steps = np.arange(least, most + 1) if most > least and not as_stars else np.empty(0)
        key = tuple(zip(_sizes(steps).tolist(), (f"M {m:.0f}" for m in steps), strict=True))
    sizes = _sizes(magnitudes[kept])
    marked = replace(
        points, label=label, colour="accent", marker="circle", sizes=sizes, size_key=key
    )
    return replace(marked, marker="star", colour="plain") if as_stars else marked


def _sizes(magnitudes: Floats) -> Floats:
    return np.clip((np.nan_to_num(magnitudes) - _SMALLEST) / (_LARGEST - _SMALLEST), 0, 1)


def _names(whole: Map, places: Places, kept: Rows, view: View) -> tuple[str, ...]:
    """Of the places in view and near it, or just in it, if they are few enough to be read."""
    for bounds in (view.zoomed(1 / 3), view):
        seen = np.flatnonzero(bounds.holds(places.latitudes[kept], places.longitudes[kept]))
        if len(seen) <= _MOST_NAMED[places.kind]:
            break
    else:
        return ()
    names = [""] * len(kept)
    for at, name in zip(seen.tolist(), whole.names(places, kept[seen]), strict=True):
        magnitude = places.magnitudes[kept[at]]
        size = f" M {magnitude:.1f}" if np.isfinite(magnitude) else ""
        names[at] = (clip(name, _LONGEST_NAME) + size).strip()
    return tuple(names)


def _shade(shading: Shading, values: Floats) -> Shade:
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    log = bool(low > 0 and high > _LOG_FROM * low)
    return Shade(values, label_for_term(shading.term), log, shading.diverging)


def _by_category(points: Points, codes: Floats, labels: tuple[str, ...]) -> list[Points]:
    groups = [(codes == code, Points(points.x, points.y, x, code)) for code, x in enumerate(labels)]
    groups.insert(0, (np.isnan(codes), Points(points.x, points.y, "no value", "plain", "cross")))
    return [
        replace(
            group,
            x=points.x[own],
            y=points.y[own],
            names=tuple(name for name, kept in zip(points.names, own, strict=False) if kept),
        )
        for own, group in groups
        if own.any()
    ]
