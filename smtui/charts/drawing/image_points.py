"""Points on matplotlib's axes: their shapes, their shading and their names."""

from typing import Any

import numpy as np

from smtui.charts.drawing import ticks
from smtui.charts.drawing.chart import Axis, Chart, Points, Shade
from smtui.charts.drawing.image_style import axis_name, colour_of, marker_of, shown, typeset
from smtui.charts.drawing.legend import shape_of
from smtui.charts.drawing.shading import drawing_order, scale_of
from smtui.model.table import Floats

_MOST_VECTOR_POINTS = 20_000
_MOST_OUTLINED = 2000
_EDGE = "0.15"
# Where a name may stand: the way from its point, and the side of the name that faces it.
_SIDES = (
    (1, 0, "left", "center"),
    (-1, 0, "right", "center"),
    (0, 1, "center", "bottom"),
    (0, -1, "center", "top"),
    (0.7, 0.7, "left", "bottom"),
    (0.7, -0.7, "left", "top"),
    (-0.7, 0.7, "right", "bottom"),
    (-0.7, -0.7, "right", "top"),
)


def add_points(axes: Any, chart: Chart, points: Points) -> list[tuple[str, Any]]:
    """Draw them, and give their labels and keys for the legend."""
    x, y = shown(points.x, chart.x.log), shown(points.y, chart.y.log)
    shape, colour = shape_of(points, chart), colour_of(points.colour)
    style: dict[str, Any] = {"rasterized": len(x) > _MOST_VECTOR_POINTS, "zorder": 3}
    style["marker"] = marker_of(points.colour, shape)
    style |= {"edgecolors": _EDGE, "linewidths": 0.4 * (shape != "dot" and len(x) < _MOST_OUTLINED)}
    widths = _widths(points)
    if points.sizes is not None and shape != "star":
        style["marker"] = "o"
    if points.shade:
        keys = _shaded(axes, x, y, widths, points.shade, style)
        colour = "white"
    else:
        style["alpha"] = 0.6 if style["marker"] == "o" and points.sizes is not None else 0.9
        axes.scatter(x, y, widths**2, colour, **style)
        keys = []

    def key(width: float) -> Any:
        outline = {"linewidths": 0.4} if points.shade else {}
        return axes.scatter([], [], width**2, colour, **style | outline)

    if not (points.shade and points.shade.diverging):
        keys.insert(0, (points.label, key(9 if shape == "star" else 6)))
    return keys + [(text, key(float(_width_of(size)))) for size, text in points.size_key]


def _width_of(sizes: Any) -> Any:
    return 3 + 13 * np.nan_to_num(sizes).clip(0, 1)


def _widths(points: Points) -> Floats:
    """In printer's points."""
    if points.sizes is not None:
        return np.asarray(_width_of(points.sizes) * (1.4 if points.marker == "star" else 1))
    count = len(points.x)
    width = 9.0 if points.shade and count < 300 else 5.5 if count < _MOST_OUTLINED else 3.0
    return np.full(count, width)


def _shaded(
    axes: Any, x: Floats, y: Floats, widths: Floats, shade: Shade, style: dict[str, Any]
) -> list[tuple[str, Any]]:
    """Darker is greater, so the order survives in grey; there a triangle's way gives the sign."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LogNorm, Normalize

    scale, order = scale_of(shade), drawing_order(shade)
    norm = (LogNorm if scale.log else Normalize)(*scale.limits)
    colours = ScalarMappable(norm, "RdBu_r" if shade.diverging else "YlOrRd")
    x, y, widths, values = x[order], y[order], widths[order], shade.values[order]
    known = ~np.isnan(scale.fraction(values))
    parts = [("", style["marker"], known)]
    if shade.diverging:
        parts = [("0 or above", "^", known & (values >= 0)), ("below 0", "v", known & (values < 0))]
    keys = []
    for label, marker, own in parts:
        marked = style | {"marker": marker}
        if own.any():
            axes.scatter(x[own], y[own], widths[own] ** 2, colours.to_rgba(values[own]), **marked)
            keys.append((label, axes.scatter([], [], 36, "white", **marked)))
    if not known.all():
        lacking = axes.scatter(x[~known], y[~known], 16, "0.3", marker="x", lw=0.8, zorder=2.9)
        keys.append(("no value", lacking))
    beside = axes.inset_axes((1.025, 0, 0.03, 1))
    beyond = (bool((side * values > scale.high).any()) and shade.diverging for side in (-1, 1))
    ends = ("neither", "max", "min", "both")[2 * next(beyond) + next(beyond)]
    bar = axes.figure.colorbar(colours, cax=beside, label=axis_name(shade.label), extend=ends)
    if scale.log:
        named = [tick for tick in ticks.across(Axis(), scale, 60) if tick.label]
        places = [10 ** (scale.low + scale.length * tick.fraction) for tick in named]
        bar.set_ticks(places, labels=[tick.label for tick in named])
        beside.yaxis.set_minor_formatter("")
    return keys


def add_names(axes: Any, chart: Chart) -> None:
    """Once the page is laid out: each name beside its point, where it hides nothing."""
    from matplotlib.patheffects import withStroke
    from matplotlib.transforms import Bbox

    dots = axes.figure.dpi / 72
    layers = [each for each in reversed(chart.series) if isinstance(each, Points)]
    places = [np.column_stack([shown(p.x, chart.x.log), shown(p.y, chart.y.log)]) for p in layers]
    centres = np.vstack([axes.transData.transform(each) for each in places])
    radii = np.concatenate([_widths(each) / 2 for each in layers])
    # Each row is a box that no name may touch: left, bottom, right, top.
    taken = np.hstack([centres - dots * radii[:, None], centres + dots * radii[:, None]])
    written = [each.get_window_extent().extents for each in axes.artists]
    taken = np.vstack([taken, *written])
    names = [name for each in layers for name in each.names or [""] * len(each.x)]
    seen = [at for at, name in enumerate(names) if name and axes.bbox.contains(*centres[at])]
    layer = np.repeat(np.arange(len(layers)), [len(each.x) for each in layers])
    near = [np.hypot(*(centres[layer == layer[at]] - centres[at]).T) < 4 * dots for at in seen]
    apart = np.array([np.count_nonzero(each) == 1 for each in near], dtype=bool)
    # In a view so wide that most overlap, the few that stand alone would seem to matter most.
    roomy = 2 * np.bincount(layer[seen], apart, len(layers)) >= np.bincount(
        layer[seen], minlength=len(layers)
    )
    seen = [at for at in seen if roomy[layer[at]]]
    halo = [withStroke(linewidth=1.8, foreground="white", alpha=0.8)]
    for at, place in zip(seen, np.vstack(places)[seen], strict=True):
        text = axes.annotate(typeset(names[at]), place, (0, 0), textcoords="offset points", size=7)
        text.set(in_layout=False, path_effects=halo, zorder=5)
        for right, up, across, upright in _SIDES:
            gap = radii[at] + 2
            text.set(position=(right * gap, up * gap), ha=across, va=upright)
            box = text.get_window_extent()
            hit = (taken[:, :2] < box.max).all(axis=1) & (taken[:, 2:] > box.min).all(axis=1)
            hit[at] = False
            if not hit.any() and Bbox.union([box, axes.bbox]).bounds == axes.bbox.bounds:
                taken = np.vstack([taken, box.extents])
                break
        else:
            text.remove()
