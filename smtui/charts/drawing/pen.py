"""Lines as dots. This is the one module that calls plotext.

plotext aborts the whole process on a NaN or on a segment far outside its limits, and its time
grows with every point. So it is given only whole-dot places inside the canvas, and few of them.
It is also slow to import, so a line of upright strokes, as a long trace is, does without it.
"""

import threading
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from smtui.model.table import Floats, Mask

Segments: TypeAlias = NDArray[np.int64]  # rows of x0, y0, x1, y1, in dots

# The bit of each dot of a braille cell, by row from the top and by column.
BRAILLE_BITS = np.array([[1, 8], [2, 16], [4, 32], [64, 128]], dtype=np.uint8)
BRAILLE_BLANK = 0x2800

_LOCK = threading.Lock()  # plotext has one figure for the whole process
_MOST_SEGMENTS = 1000
_FAR = 1e9  # dots; a place is held within this, where clipping still has digits to spare
_BATCH = 4096


def stroke(x: Floats, y: Floats, width: int, height: int) -> Mask:
    """The dots, as [row, column], under the line through these places. NaN lifts the pen.

    Places are in dots from the top left corner; those beyond the edges are clipped.
    """
    dots = np.zeros((height, width), dtype=bool)
    x, y = np.clip(x, -_FAR, _FAR), np.clip(y, -_FAR, _FAR)
    if len(x) == 0:
        return dots
    is_dense = len(x) > width and bool((np.diff(x[~np.isnan(x)]) >= 0).all())
    ends = _envelope(x, y, width) if is_dense else _neighbours(x, y)
    segments = _clip(ends, width, height)
    dots[segments[:, 1], segments[:, 0]] = dots[segments[:, 3], segments[:, 2]] = True
    # Where the ends of a segment touch, there is nothing between them to draw.
    segments = segments[_lengths(segments) > 1]
    if len(segments) > _MOST_SEGMENTS or (np.abs(segments[:, 2] - segments[:, 0]) <= 1).all():
        _fill(dots, segments)
    else:
        dots |= _plot(segments, width, height)
    return dots


def _neighbours(x: Floats, y: Floats) -> Floats:
    """A segment from each place to the next; or to itself, where the next is missing."""
    places = np.column_stack([x, y])
    known = ~(np.isnan(x) | np.isnan(y))
    following = np.arange(len(x)) + np.append(known[1:], False)
    return np.hstack([places, places[following]])[known]


def _envelope(x: Floats, y: Floats, width: int) -> Floats:
    """For a line that only moves right: each column's least and greatest, so no peak is lost."""
    x, y = x[~np.isnan(x)], y[~np.isnan(x)]
    if len(x) == 0:
        return np.empty((0, 4))
    columns = np.floor(np.clip(x, -1, width))
    first = np.flatnonzero(np.diff(columns, prepend=-2))
    last = np.append(first[1:], len(x)) - 1
    low, high = np.fmin.reduceat(y, first), np.fmax.reduceat(y, first)
    spans = np.column_stack([x[first], low, x[first], high])
    links = np.column_stack([x[last[:-1]], y[last[:-1]], x[first[1:]], y[first[1:]]])
    touching = (np.diff(columns[first]) == 1) & (low[1:] <= high[:-1]) & (high[1:] >= low[:-1])
    ends = np.vstack([spans, links[~touching]])
    known: Floats = ends[~np.isnan(ends).any(axis=1)]
    return known


def _clip(ends: Floats, width: int, height: int) -> Segments:
    """The part of each segment that is on the canvas, by Liang and Barsky's method."""
    start, change = ends[:, :2], ends[:, 2:] - ends[:, :2]
    size = np.array([width, height])
    inside = (start >= -1e-6) & (start <= size + 1e-6)
    with np.errstate(all="ignore"):
        near, far = (-1e-6 - start) / change, (size + 1e-6 - start) / change
    still = change == 0
    enter = np.where(still, np.where(inside, 0.0, 2.0), np.minimum(near, far)).max(axis=1).clip(0)
    leave = np.where(still, 1.0, np.maximum(near, far)).min(axis=1).clip(None, 1)
    kept = enter <= leave
    parts = [start[kept] + change[kept] * part[kept, None] for part in (enter, leave)]
    segments: Segments = np.hstack([p.clip(0, size - 1) for p in parts]).astype(np.int64)
    return segments


def _lengths(segments: Segments) -> NDArray[np.int64]:
    lengths: NDArray[np.int64] = np.abs(segments[:, 2:] - segments[:, :2]).max(axis=1)
    return lengths


def _fill(dots: Mask, segments: Segments) -> None:
    """The dots that plotext would give. It would take minutes over particle motion's million."""
    middle = -(-dots.shape[1] // 2)
    for start in range(0, len(segments), _BATCH):
        batch = segments[start : start + _BATCH]
        lengths = _lengths(batch)
        owner = np.repeat(np.arange(len(batch)), lengths)
        part = (np.arange(len(owner)) - (np.cumsum(lengths) - lengths)[owner]) / lengths[owner]
        x0, y0, x1, y1 = batch.T
        rows = (y0[owner] + part * (y1 - y0)[owner] + 0.5).astype(np.intp)
        columns = x0[owner] + part * (x1 - x0)[owner] + 0.5
        # A place between two columns goes to the one nearer the middle, as in plotext.
        dots[rows, (columns - np.where(columns > middle, 1e-9, -1e-9)).astype(np.intp)] = True


def _plot(segments: Segments, width: int, height: int) -> Mask:
    import plotext

    columns, rows = -(-width // 2), -(-height // 4)
    places = segments.reshape(-1, 2) + 0.5
    with _LOCK:
        plotext.terminal.limit(False, False)
        figure = plotext.figure
        figure.clear()
        figure.plot_size(columns, rows)
        figure.axes(False)
        for number, length in enumerate((2 * columns, 4 * rows)):
            ruler = figure.ruler(number)
            ruler.lim(0, length)
            ruler.alignment(lim="edge")
            ruler.frequency(0)
        upward = 4 * rows - places[:, 1]
        signal = figure.signal(places[:, 0].tolist(), upward.tolist(), marker="braille")
        for index in range(1, len(places), 2):
            signal.line(index)
        figure.draw(signal)
        text = figure.build().string(colorless=True).replace("\n", "")
    codes = np.frombuffer(text.encode("utf-32-le"), dtype="<u4").reshape(rows, 1, columns, 1)
    bits = np.where(codes >= BRAILLE_BLANK, codes, 0) & BRAILLE_BITS[:, None, :]
    dots: Mask = bits.reshape(4 * rows, 2 * columns)[:height, :width] != 0
    return dots
