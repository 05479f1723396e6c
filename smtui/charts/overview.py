"""Figures of a whole selection: its summary, histograms, scatter and correlations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from smtui.analysis.overview.correlation import Correlations
from smtui.analysis.overview.histogram import Histogram
from smtui.analysis.overview.scatter import Scatter, Side
from smtui.analysis.overview.summary import Summary
from smtui.charts.density import MOST_POINTS, heat, thin
from smtui.charts.drawing.chart import Axis, Bars, Chart, Figure, Line, Points, Series
from smtui.model.table import Floats, TextColumn
from smtui.text.display import count_of

_MOST_UPRIGHT = 6  # bars whose names fit under them
_MOST_RANKED = 12


def summary_figure(summary: Summary) -> Figure:
    table = summary.table
    lines = np.arange(max(len(table) - 1, 1))  # the total is drawn only if it is all there is
    counts = table.numbers(summary.counted, lines)
    heading = table.fields[0].name
    title = f"{summary.counted.capitalize()} by {heading}"
    if len(lines) <= _MOST_UPRIGHT:
        bars = Bars(np.arange(len(lines) + 1) - 0.5, counts, gap=True)
        names = _labelled("", table.texts(heading, lines).tolist())
        return Figure((Chart((bars,), names, Axis(), title),))
    return _ranking(table.texts(heading, lines), counts, Axis(), title, "largest")


def histogram_figure(
    histograms: Sequence[Histogram], chosen: tuple[int, int] | None = None
) -> Figure:
    """`chosen` is a histogram and one of its bars, to stand out."""
    charts = tuple(
        _histogram_chart(each, chosen[1] if chosen and chosen[0] == place else None)
        for place, each in enumerate(histograms)
    )
    return Figure(charts, columns=1 if len(charts) == 1 else 2 if len(charts) <= 4 else 3)


def _histogram_chart(histogram: Histogram, chosen: int | None) -> Chart:
    bars = histogram.bars
    heights = np.array([bar.count for bar in bars], dtype=np.float64)
    if histogram.continuous:
        edges = np.array([*(bar.low for bar in bars), bars[-1].high], dtype=np.float64)
        axis = Axis(log=histogram.log)
    else:
        edges = np.arange(len(bars) + 1, dtype=np.float64) - 0.5
        axis = _labelled("", [bar.label for bar in bars])
    series = Bars(edges, heights, highlight=chosen, gap=not histogram.continuous)
    note = count_of(int(heights.sum()), "row")
    return Chart((series,), axis, Axis(), histogram.field.heading, note)


def scatter_figure(scatter: Scatter) -> Figure:
    x, y = scatter.x, scatter.y
    series: list[Series]
    crowded = len(x.values) > MOST_POINTS
    if crowded and not (scatter.by or x.labels or y.labels):
        series = [heat(x.values, y.values, x.log, y.log)]
    else:
        rows = thin(x.values, y.values, scatter.codes, x.log, y.log)
        members = [rows[scatter.codes[rows] == code] for code in range(len(scatter.labels))]
        series = [
            Points(x.values[own], y.values[own], label, colour)
            for colour, (label, own) in enumerate(zip(scatter.labels, members, strict=True))
        ]
    note = count_of(len(x.values), "row") + ", binned" * crowded
    title = f"By {scatter.by}" if scatter.by else ""
    return Figure((Chart(tuple(series), _axis(x), _axis(y), title, note),))


def correlation_figure(correlations: Correlations) -> Figure:
    pairs = correlations.table
    names = zip(pairs.texts("X").tolist(), pairs.texts("Y").tolist(), strict=True)
    labels = TextColumn.of(f"{x}, {y}" for x, y in names)
    return _ranking(labels, pairs.numbers("R"), Axis("R", limits=(-1, 1)), "Pairs", "strongest")


def _ranking(labels: TextColumn, values: Floats, axis: Axis, title: str, first: str) -> Figure:
    """The values furthest from 0, each on a line of its own, so that long names fit."""
    known = np.flatnonzero(np.isfinite(values))
    shown = known[np.argsort(-np.abs(values[known]), kind="stable")[:_MOST_RANKED]]
    ends, places = values[shown], np.arange(len(shown), dtype=np.float64)
    stems = Line(np.outer(ends, [0, 1, np.nan]).ravel(), places.repeat(3))
    names = replace(_labelled("", labels[shown].tolist()), downward=True)
    note = f"the {first} {len(shown)} of {len(known):,}" if len(shown) < len(known) else ""
    return Figure((Chart((stems, Points(ends, places)), axis, names, title, note),))


def _axis(side: Side) -> Axis:
    return _labelled(side.heading, side.labels) if side.labels else Axis(side.heading, side.log)


def _labelled(heading: str, labels: Sequence[str]) -> Axis:
    return Axis(heading, limits=(-0.5, len(labels) - 0.5), ticks=tuple(enumerate(labels)))
