"""From values to places along an axis. A log axis works in log10 of its values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from smtui.charts.drawing.chart import (
    Axis,
    Band,
    Bars,
    Chart,
    Figure,
    Heat,
    Land,
    Line,
    Mark,
    Points,
    Series,
    Trace,
)
from smtui.model.table import Floats

Along: TypeAlias = Literal["x", "y"]
Span: TypeAlias = tuple[float, float]

# Values are held within these, so that no product or quotient of two of them overflows.
_HUGE = 1e100
_TINY = 1e-100
_FINEST = 1e-9  # the narrowest span, as a part of its size
_POINT_MARGIN = 0.03


def placed(values: ArrayLike, log: bool) -> Floats:
    """Values as the axis measures them, with NaN for those that it cannot show."""
    with np.errstate(all="ignore"):
        numbers = np.asarray(values, dtype=np.float64)
        if log:
            numbers = np.log10(numbers)
    bound = math.log10(_HUGE) if log else _HUGE
    return np.where(np.isfinite(numbers), np.clip(numbers, -bound, bound), np.nan)


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def limits(self) -> Span:
        """The ends, in the data's own units."""
        if not self.log:
            return self.low, self.high
        return 10 ** max(self.low, -300), 10 ** min(self.high, 300)

    def fraction(self, values: ArrayLike) -> Floats:
        """0 at the low end and 1 at the high end."""
        return (placed(values, self.log) - self.low) / self.length

    def widened(self, length: float) -> "Scale":
        extra = max(0.0, length - self.length) / 2
        return Scale(self.low - extra, self.high + extra, self.log)


def fit(charts: Sequence[Chart], along: Along) -> Scale:
    """The scale that the first chart's axis asks for, else one that holds every chart's data."""
    axis: Axis = getattr(charts[0], along)
    span = _span(placed(axis.limits, axis.log)) if axis.limits else None
    if span is None:
        spans = [span for chart in charts for span in _spans(chart, along)]
        span = _span(np.append(spans, placed(axis.include, axis.log))) or (0.0, 1.0)
    low, high = span
    size = max(abs(low), abs(high))
    if high - low < max(_TINY, _FINEST * size):
        half = 0.5 if axis.log else 0.1 * size if size > _TINY else 1.0
        low, high = low - half, high + half
    return Scale(low, high, axis.log)


def fit_figure(figure: Figure) -> list[tuple[Scale, Scale]]:
    """Each chart's x and y scales, shared as the figure asks."""
    charts, columns = figure.charts, max(1, figure.columns)
    rows = [charts[start : start + columns] for start in range(0, len(charts), columns)]
    xs = [fit(charts[at::columns], "x") for at in range(len(rows[0]))] if figure.share_x else []
    ys = [fit(row, "y") for row in rows] if figure.share_y else []
    return [
        (
            xs[index % columns] if xs else fit([chart], "x"),
            ys[index // columns] if ys else fit([chart], "y"),
        )
        for index, chart in enumerate(charts)
    ]


def has_data(chart: Chart) -> bool:
    return any(map(is_backdrop, chart.series)) or next(_spans(chart, "y"), None) is not None


def is_backdrop(series: Series) -> bool:
    return isinstance(series, Land) or (isinstance(series, Line) and series.backdrop)


def visible_part(trace: Trace, limits: Span | None) -> slice:
    """The samples between two times, and one more at each end to carry the line to the edge."""
    if limits is None or not 0 < trace.step < math.inf:
        return slice(0, len(trace.y))
    first, last = np.nan_to_num((placed(limits, False) - trace.start) / max(trace.step, _TINY))
    start, stop = np.clip([np.floor(first), np.ceil(last) + 1], 0, len(trace.y))
    return slice(int(start), int(stop))


def _spans(chart: Chart, along: Along) -> Iterator[Span]:
    for series in chart.series:
        span = _span(_reach(series, chart, along))
        if span and isinstance(series, Points):
            margin = _POINT_MARGIN * (span[1] - span[0])
            yield span[0] - margin, span[1] + margin
        elif span:
            yield span


def _reach(series: Series, chart: Chart, along: Along) -> Floats:
    """Places along one axis that the series needs in view."""
    log: bool = getattr(chart, along).log
    if isinstance(series, Trace):
        if along == "x":
            return placed([series.start, series.start + series.step * (len(series.y) - 1)], log)
        shown = series.y[visible_part(series, chart.x.limits)]
        if not log and shown.size and np.isfinite(ends := [shown.min(), shown.max()]).all():
            return placed(ends, log)
        return placed(shown, log)
    if isinstance(series, Bars):
        heights = placed(series.heights, chart.y.log)
        if along == "x" or not np.isfinite(heights).any():
            return placed(series.edges if along == "x" else (), log)
        return np.append(heights, np.nanmin(heights) - 0.3 if log else 0.0)
    if isinstance(series, Band):
        edges = (Line(series.x, series.low), Line(series.x, series.high))
        return np.concatenate([_reach(edge, chart, along) for edge in edges])
    if isinstance(series, Heat):
        return placed(getattr(series, f"{along}_edges") if series.values.size else (), log)
    if isinstance(series, Points | Mark) or (isinstance(series, Line) and not series.backdrop):
        x, y = placed(series.x, chart.x.log), placed(series.y, chart.y.log)
        if along == "x":
            return x[np.isfinite(y)]
        low, high = placed(chart.x.limits, chart.x.log) if chart.x.limits else (-np.inf, np.inf)
        inside = (x >= low) & (x <= high)
        return y[inside if inside.any() else np.isfinite(x)]
    return np.empty(0)


def _span(places: Floats) -> Span | None:
    places = places[np.isfinite(places)]
    return (float(places.min()), float(places.max())) if places.size else None
