"""Long data cut down to what a drawing can show, with no peak lost."""

import numpy as np

from smtui.charts.drawing.chart import Heat, Trace
from smtui.charts.drawing.scale import Scale, Span, placed, visible_part
from smtui.model.table import Floats


def trace_points(trace: Trace, limits: Span, columns: int) -> tuple[Floats, Floats]:
    """Times and values: every sample in view, or the least and greatest in each of `columns`."""
    part = visible_part(trace, limits)
    samples = trace.y[part]
    if len(samples) <= 4 * columns or not 0 < trace.step < np.inf:
        times = trace.start + trace.step * np.arange(part.start, part.start + len(samples))
        return times, placed(samples, False)
    edges = np.linspace(*limits, columns + 1)
    first = np.ceil((edges - trace.start) / trace.step).clip(part.start, part.stop) - part.start
    starts = np.append(0, first[first < len(samples)]).astype(np.intp)
    starts = starts[np.diff(starts, prepend=-1) > 0]  # np.unique would import numpy.ma
    low, high = np.fmin.reduceat(samples, starts), np.fmax.reduceat(samples, starts)
    if np.isinf(low).any() or np.isinf(high).any():
        samples = placed(samples, False)
        low, high = np.fmin.reduceat(samples, starts), np.fmax.reduceat(samples, starts)
    lasts = np.append(starts[1:], len(samples)) - 1
    middles = trace.start + trace.step * (part.start + (starts + lasts) / 2)
    values = np.column_stack([samples[starts], low, high, samples[lasts]]).ravel()
    return np.repeat(middles, 4), placed(values, False)


def greatest_by_cell(values: Floats, edges: Floats, cells: int) -> Floats:
    """Along the first axis, each cell's greatest value; NaN where a cell has none.

    Value i lies between `edges[i]` and `edges[i + 1]`, which are in cells. It counts in the cells
    whose middles it covers and, however narrow it is, in the cell that holds its own middle.
    """
    result = np.full((cells, *values.shape[1:]), np.nan)
    owners = owner_by_cell(edges, cells)
    result[owners >= 0] = values[owners[owners >= 0]]
    middles = (edges[:-1] + edges[1:]) / 2
    narrow = np.flatnonzero((middles >= 0) & (middles < cells) & (np.abs(np.diff(edges)) < 1))
    np.fmax.at(result, middles[narrow].astype(np.intp), values[narrow])
    return result


def owner_by_cell(edges: Floats, cells: int) -> "np.ndarray[tuple[int], np.dtype[np.intp]]":
    """The interval that covers the middle of each cell, or -1. Edges rise, after any NaN."""
    owners = np.searchsorted(np.nan_to_num(edges, nan=-np.inf), np.arange(cells) + 0.5) - 1
    return np.where(owners < len(edges) - 1, owners, -1)


def heat_scale(heat: Heat) -> Scale:
    values = placed(heat.values if heat.limits is None else heat.limits, False)
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    return Scale(low, high if high - low > 1e-100 else low + max(1.0, abs(low)))
