"""A chart's series on matplotlib's axes."""

from typing import Any

import numpy as np

from smtui.charts.drawing.chart import (
    Band,
    Bars,
    Chart,
    Heat,
    Land,
    Line,
    Mark,
    Numbers,
    Points,
    Rule,
    Trace,
)
from smtui.charts.drawing.image_land import add_land
from smtui.charts.drawing.image_points import add_points
from smtui.charts.drawing.image_style import colour_of, shown, typeset
from smtui.charts.drawing.legend import marked_lines
from smtui.charts.drawing.reduce import heat_scale, trace_points
from smtui.charts.drawing.scale import Scale, placed

_TRACE_COLUMNS = 8000  # finer than any print of the page
_MOST_SMOOTH = 1000  # points; a line with more is drawn fine, unless it only rises
# These tell lines apart in grey. None is the short dash of a line that asks to be dashed.
_DASHES = (
    (),
    (7, 1.5),
    (5, 1.2, 1, 1.2),
    (1, 1),
    (5, 1.2, 1, 1.2, 1, 1.2),
    (10, 1.5, 3, 1.5),
    (1, 2.5),
)


def add_series(axes: Any, chart: Chart, x: Scale, y: Scale) -> list[tuple[Any, str]]:
    """Draw them all, and give the legend's keys and labels."""
    found: list[tuple[str, Any]] = []
    for series in chart.series:
        if isinstance(series, Heat):
            _heat(axes, chart, series)
        elif isinstance(series, Mark):
            _mark(axes, chart, series)
        elif isinstance(series, Rule):
            _rule(axes, chart, series)
        elif isinstance(series, Land):
            add_land(axes, chart, series, x, y)
        elif isinstance(series, Points):
            found += add_points(axes, chart, series)
        elif isinstance(series, Bars):
            found.append((series.label, _bars(axes, chart, series)))
        elif isinstance(series, Band):
            found.append((series.label, _band(axes, chart, series)))
        else:
            found.append((series.label, _line(axes, chart, series, x)))
    keys: dict[str, Any] = {}
    for label, key in found:
        if label and key is not None:
            keys.setdefault(typeset(label), key)
    return [(key, label) for label, key in keys.items()]


def _line(axes: Any, chart: Chart, line: Line | Trace, scale: Scale) -> Any:
    style: dict[str, Any] = {"color": colour_of(line.colour)}
    x: Numbers
    y: Numbers
    if isinstance(line, Trace):
        x, y = trace_points(line, scale.limits, _TRACE_COLUMNS)
    else:
        x, y = line.x, line.y
        style |= {"linestyle": "--" if line.dashed else "-", "zorder": 1 if line.backdrop else 2}
        earlier = chart.series[: chart.series.index(line)]
        if not line.backdrop and any(isinstance(each, Points) for each in earlier):
            from matplotlib.patheffects import withStroke

            # A fitted line lies over its points, and is parted from those of its own colour.
            style |= {"zorder": 3.5, "path_effects": [withStroke(linewidth=3, foreground="white")]}
    is_rough = len(x) > _MOST_SMOOTH and not (np.diff(y) >= 0).all()
    style["linewidth"] = 0.5 if is_rough else 0.7 if line.colour == "muted" else 1.3
    x, y = shown(x, chart.x.log), shown(y, chart.y.log)
    # A target or a model, which has a role for its colour, is the one left solid.
    named = sorted(marked_lines(chart), key=lambda each: isinstance(each.colour, int))
    labels = list(dict.fromkeys(each.label for each in named))
    if np.count_nonzero(np.isfinite(x + y)) == 1:
        style["marker"] = "."
    elif line in named and not is_rough:
        dashes = _DASHES[labels.index(line.label) % len(_DASHES)]
        style["linestyle"] = (0, dashes) if dashes else "-"
    return axes.plot(x, y, **style)[0]


def _band(axes: Any, chart: Chart, band: Band) -> Any:
    low, high = shown(band.low, chart.y.log), shown(band.high, chart.y.log)
    style = {"color": colour_of(band.colour), "alpha": 0.25 if band.colour == "muted" else 0.16}
    return axes.fill_between(shown(band.x, chart.x.log), low, high, lw=0, zorder=1.2, **style)


def _bars(axes: Any, chart: Chart, bars: Bars) -> Any:
    edges, heights = shown(bars.edges, chart.x.log), shown(bars.heights, chart.y.log)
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
        color=colour_of(bars.colour),
        edgecolor="white",
        linewidth=0.5 if len(known) < 100 else 0,
    )
    for index, bar in zip(known, drawn, strict=True):
        if index == bars.highlight:
            bar.set(facecolor=colour_of("accent"), hatch="//")
    return drawn


def _heat(axes: Any, chart: Chart, heat: Heat) -> None:
    x, y = shown(heat.x_edges, chart.x.log), shown(heat.y_edges, chart.y.log)
    columns, rows = np.flatnonzero(np.isfinite(x)), np.flatnonzero(np.isfinite(y))
    if len(columns) < 2 or len(rows) < 2:
        return
    values = placed(heat.values, False)[np.ix_(rows[:-1], columns[:-1])]
    low, high = heat_scale(heat).limits
    mesh = axes.pcolormesh(
        x[columns], y[rows], values, vmin=low, vmax=high, cmap="viridis", rasterized=True
    )
    axes.figure.colorbar(mesh, ax=axes, label=typeset(heat.label), pad=0.01)


def _mark(axes: Any, chart: Chart, mark: Mark) -> None:
    place = float(shown(mark.x, chart.x.log)), float(shown(mark.y, chart.y.log))
    if not np.isfinite(place).all():
        return
    colour = colour_of("plain" if mark.symbol and mark.colour == "accent" else mark.colour)
    if mark.symbol:
        # Hollow, so that it is not taken for a measured point.
        hollow = {"markerfacecolor": "none", "markeredgewidth": 0.8, "clip_on": False}
        if axes.viewLim.contains(*place):
            axes.plot(*place, marker="D", color=colour, markersize=5, zorder=4, **hollow)
    # Near the right edge a symbol's text goes on its left, and so stays within the axes.
    is_late = (axes.transScale + axes.transLimits).transform(place)[0] > 0.8
    side = "right" if is_late else "left"
    axes.annotate(
        typeset(mark.text),
        place,
        xytext=((-6 if is_late else 6) * mark.symbol, 0),
        textcoords="offset points",
        ha=side if mark.symbol else "right" if mark.flush_right else "center",
        va="center",
        color=colour,
        fontsize=8,
    )


def _rule(axes: Any, chart: Chart, rule: Rule) -> None:
    for value, log, add in (
        (rule.x, chart.x.log, axes.axvline),
        (rule.y, chart.y.log, axes.axhline),
    ):
        if value is not None and np.isfinite(place := float(shown(value, log))):
            add(place, color=colour_of(rule.colour), linewidth=0.8, zorder=1.5)
