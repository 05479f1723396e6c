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
from smtui.charts.wording import in_sentence, label_for, label_for_term, sentences, words_for
from smtui.model.table import Floats, TextColumn
from smtui.text.display import count_of

_MOST_UPRIGHT = 6  # bars whose names fit under them
_MOST_RANKED = 12
_FEW = 10
_LINE_STEPS = 900  # finer than a terminal's dots, so that it needs no import of plotext


def summary_figure(summary: Summary) -> Figure:
    table = summary.table
    lines = np.arange(max(len(table) - 1, 1))  # the total is drawn only if it is all there is
    counts = table.numbers(summary.counted, lines)
    heading = table.fields[0].name
    by = words_for(summary.by) if summary.by else ""
    counted = Axis(summary.counted.capitalize())
    if counts.max() < _FEW:  # no tick at half a component
        counted = replace(counted, ticks=tuple((n, str(n)) for n in range(_FEW)))
    title = f"By {in_sentence(by)}" if by else ""
    if len(lines) <= _MOST_UPRIGHT:
        bars = Bars(np.arange(len(lines) + 1) - 0.5, counts, gap=True)
        names = _labelled(
            label_for(summary.by) if summary.by else "", table.texts(heading, lines).tolist()
        )
        return Figure((Chart((bars,), names, counted),))
    counted = replace(counted, include=(1.03 * counts.max(),))
    return _ranking(table.texts(heading, lines), counts, counted, title, "largest")


def histogram_figure(
    histograms: Sequence[Histogram], chosen: tuple[int, int] | None = None
) -> Figure:
    """`chosen` is a histogram and one of its bars, to stand out."""
    charts = tuple(
        _histogram_chart(each, chosen[1] if chosen and chosen[0] == place else None)
        for place, each in enumerate(histograms)
    )
    columns = 1 if len(charts) == 1 else 2 if len(charts) <= 4 else 3
    notices = (notice for each in histograms for notice in each.notices)
    return Figure(charts, columns=columns, footnote=sentences(notices))


def _histogram_chart(histogram: Histogram, chosen: int | None) -> Chart:
    bars = histogram.bars
    heights = np.array([bar.count for bar in bars], dtype=np.float64)
    if histogram.continuous:
        edges = np.array([*(bar.low for bar in bars), bars[-1].high], dtype=np.float64)
        axis = Axis(label_for(histogram.field), histogram.log)
    else:
        edges = np.arange(len(bars) + 1, dtype=np.float64) - 0.5
        axis = _labelled(words_for(histogram.field), [bar.label for bar in bars])
    series = Bars(edges, heights, highlight=chosen, gap=not histogram.continuous)
    return Chart((series,), axis, Axis("Count"), note=count_of(int(heights.sum()), "row"))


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
    title = f"By {in_sentence(label_for(scatter.by))}" if scatter.by else ""
    lines = _fitted_lines(scatter)
    caption = "Lines: least squares for each group, on these axes" if scatter.by and lines else ""
    facts = (notice.partition(". ")[0] for notice in scatter.notices)  # without their advice
    chart = Chart((*series, *lines), _axis(x), _axis(y), title, note)
    return Figure((chart,), caption=caption, footnote=sentences(facts))


def _fitted_lines(scatter: Scatter) -> list[Line]:
    """Each over its own points alone, and in many steps, to stay true on any kind of axis."""
    lines = []
    for code, fit in zip(range(len(scatter.labels)), scatter.table.dicts(), strict=False):
        if "SLOPE" not in fit:
            continue
        own = scatter.x.values[scatter.codes == code] if scatter.by else scatter.x.values
        x = (np.geomspace if scatter.x.log else np.linspace)(own.min(), own.max(), _LINE_STEPS)
        y = float(fit["INTERCEPT"]) + float(fit["SLOPE"]) * (np.log10(x) if scatter.x.log else x)
        line = Line(x, 10**y if scatter.y.log else y, colour=code)
        lines.append(line if scatter.by else replace(line, label="least squares", colour="accent"))
    return lines


def correlation_figure(correlations: Correlations) -> Figure:
    pairs = correlations.table
    names = zip(pairs.texts("X").tolist(), pairs.texts("Y").tolist(), strict=True)
    labels = TextColumn.of(f"{x}, {y}" for x, y in names)
    whose = "Spearman's rank" if correlations.is_by_rank else "Pearson's"
    axis = Axis(f"{whose} correlation coefficient", limits=(-1, 1))
    figure = _ranking(labels, pairs.numbers("R"), axis, "Pairs of attributes", "strongest")
    key = [
        f"{t.field.name}: {in_sentence(words_for(t.field))}"
        for t in correlations.terms
        if t.field.description
    ]
    return replace(
        figure, footnote=sentences(["; ".join(dict.fromkeys(key)), *correlations.notices])
    )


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
    if side.labels:
        return _labelled(words_for(side.term.field), side.labels)
    return Axis(label_for_term(side.term, side.words), side.log)


def _labelled(heading: str, labels: Sequence[str]) -> Axis:
    return Axis(heading, limits=(-0.5, len(labels) - 0.5), ticks=tuple(enumerate(labels)))
