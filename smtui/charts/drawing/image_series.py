"""A chart's series on matplotlib's axes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from smtui.charts.drawing.chart import (
    Bars,
    Chart,
    Colour,
    Heat,
    Line,
    Mark,
    Numbers,
    Points,
    Rule,
    Trace,
)
from smtui.charts.drawing.ink import ACCENT, MARKERS, PALETTE
from smtui.charts.drawing.legend import marked_lines, shape_of
from smtui.charts.drawing.reduce import heat_scale, trace_points
from smtui.charts.drawing.scale import Scale, placed
from smtui.model.table import Floats

_SHAPES = dict(zip(MARKERS, "o^sPvXh*", strict=True)) | {"dot": ".", "diamond": "D"}
_ROLES = {"plain": "0.1", "muted": "0.6", "accent": ACCENT}
_TRACE_COLUMNS = 8000  # finer than any print of the page
_MOST_VECTOR_POINTS = 20_000


def add_series(
    axes: Any, chart: Chart, x: Scale, typeset: Callable[[str], str]
) -> list[tuple[Any, str]]:
    """Draw them all, and give the legend's keys and labels."""
    keys: dict[str, Any] = {}
    for series in chart.series:
        if isinstance(series, Heat):
            _heat(axes, chart, series, typeset(series.label))
        elif isinstance(series, Mark):
            _mark(axes, chart, series, typeset(series.text))
        elif isinstance(series, Rule):
            _rule(axes, chart, series)
        else:
            if isinstance(series, Points):
                key = _points(axes, chart, series)
            elif isinstance(series, Bars):
                key = _bars(axes, chart, series)
            else:
                key = _line(axes, chart, series, x)
            if series.label and key is not None:
                keys.setdefault(typeset(series.label), key)
    return [(key, label) for label, key in keys.items()]


def _shown(values: ArrayLike, log: bool) -> Floats:
    """The values, with NaN for those that the axis cannot show."""
    return 10 ** placed(values, log) if log else placed(values, log)


def _colour(colour: Colour) -> str:
    return _ROLES[colour] if isinstance(colour, str) else PALETTE[colour % len(PALETTE)]


def _marker(colour: Colour, shape: str = "auto") -> str:
    if shape == "auto":
        roles = {"plain": "star", "muted": "dot", "accent": "diamond"}
        shape = roles[colour] if isinstance(colour, str) else MARKERS[colour % len(MARKERS)]
    return _SHAPES[shape]


def _line(axes: Any, chart: Chart, line: Line | Trace, scale: Scale) -> Any:
    style: dict[str, Any] = {"color": _colour(line.colour)}
    x: Numbers
    y: Numbers
    if isinstance(line, Trace):
        x, y = trace_points(line, scale.limits, _TRACE_COLUMNS)
    else:
        x, y = line.x, line.y
        style |= {"linestyle": "--" if line.dashed else "-", "zorder": 1 if line.backdrop else 2}
    style["linewidth"] = 0.6 if len(x) > 1000 or line.colour == "muted" else 1.4
    x, y = _shown(x, chart.x.log), _shown(y, chart.y.log)
    marked, known = marked_lines(chart), np.flatnonzero(np.isfinite(x + y))
    if line in marked and len(known):
        # Evenly across the page, and out of step with the other lines' markers.
        places = scale.fraction(x[known])
        targets = (np.arange(5) + (marked.index(line) + 0.5) / len(marked)) / 5
        chosen = sorted({int(known[np.abs(places - target).argmin()]) for target in targets})
        style |= {"marker": _marker(line.colour), "markevery": chosen, "markersize": 5}
    elif len(known) == 1:
        style["marker"] = "."
    return axes.plot(x, y, **style)[0]


def _points(axes: Any, chart: Chart, points: Points) -> Any:
    x, y = _shown(points.x, chart.x.log), _shown(points.y, chart.y.log)
    style: dict[str, Any] = {"rasterized": len(x) > _MOST_VECTOR_POINTS, "zorder": 3}
    if points.sizes is not None:
        areas = (3 + 13 * np.nan_to_num(points.sizes).clip(0, 1)) ** 2
        return axes.scatter(x, y, areas, _colour(points.colour), alpha=0.55, lw=0.5, **style)
    style |= {"marker": _marker(points.colour, shape_of(points, chart)), "linestyle": ""}
    style |= {"markersize": 5 if len(x) < 2000 else 3, "markeredgewidth": 0, "alpha": 0.8}
    return axes.plot(x, y, color=_colour(points.colour), **style)[0]


def _bars(axes: Any, chart: Chart, bars: Bars) -> Any:
    edges, heights = _shown(bars.edges, chart.x.log), _shown(bars.heights, chart.y.log)
    known = np.flatnonzero(np.isfinite(edges[:-1] + edges[1:] + heights))
    if not len(known):
        return None
    widths = np.diff(edges)[known]
    gap = widths * (0.1 if bars.gap else 0)
    drawn = axes.bar(
        edges[known] + gap,
        heights[known],
        widths - 2 * gap,
        align="edge",
        color=_colour(bars.colour),
        edgecolor="white",
        linewidth=0.5 if len(known) < 100 else 0,
    )
    for index, bar in zip(known, drawn, strict=True):
        if index == bars.highlight:
            bar.set(facecolor=ACCENT, hatch="//")
    return drawn


def _heat(axes: Any, chart: Chart, heat: Heat, label: str) -> None:
    x, y = _shown(heat.x_edges, chart.x.log), _shown(heat.y_edges, chart.y.log)
    columns, rows = np.flatnonzero(np.isfinite(x)), np.flatnonzero(np.isfinite(y))
    if len(columns) < 2 or len(rows) < 2:
        return
    values = placed(heat.values, False)[np.ix_(rows[:-1], columns[:-1])]
    low, high = heat_scale(heat).limits
    mesh = axes.pcolormesh(
        x[columns], y[rows], values, vmin=low, vmax=high, cmap="inferno", rasterized=True
    )
    axes.figure.colorbar(mesh, ax=axes, label=label, pad=0.01)


def _mark(axes: Any, chart: Chart, mark: Mark, text: str) -> None:
    place = float(_shown(mark.x, chart.x.log)), float(_shown(mark.y, chart.y.log))
    if not np.isfinite(place).all():
        return
    colour = _colour(mark.colour)
    if mark.symbol:
        axes.plot(*place, marker=_marker(mark.colour), color=colour, markersize=4, zorder=4)
    axes.annotate(
        text,
        place,
        xytext=(6 * mark.symbol, 0),
        textcoords="offset points",
        ha="left" if mark.symbol else "right" if mark.flush_right else "center",
        va="center",
        color=colour,
        fontsize=8,
    )


def _rule(axes: Any, chart: Chart, rule: Rule) -> None:
    for value, log, add in (
        (rule.x, chart.x.log, axes.axvline),
        (rule.y, chart.y.log, axes.axhline),
    ):
        if value is not None and np.isfinite(place := float(_shown(value, log))):
            add(place, color=_colour(rule.colour), linewidth=0.8, zorder=1.5)
