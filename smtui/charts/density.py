"""Many points as few: what a chart of a million rows needs before it is drawn."""

from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import slices
from smtui.charts.drawing.chart import Heat
from smtui.model.table import Floats, Rows

MOST_POINTS = 5000  # up to this, every point is drawn
_COLUMNS, _ROWS = 320, 160  # finer than a large terminal's dots
_HEAT_COLUMNS, _HEAT_ROWS = 60, 30
_BANDS = 20


@dataclass(frozen=True)
class _Ruler:
    """Equal cells along an axis."""

    low: float
    high: float
    cells: int
    log: bool

    @classmethod
    def over(cls, values: Floats, cells: int, log: bool) -> "_Ruler":
        ends = [values.min(where=values > 0, initial=np.inf) if log else values.min(), values.max()]
        low, high = np.log10(ends) if log else ends
        return cls(low, high, cells, log) if high > low else cls(low - 0.5, low + 0.5, cells, log)

    @property
    def edges(self) -> Floats:
        edges = np.linspace(self.low, self.high, self.cells + 1)
        return 10**edges if self.log else edges

    def place(self, values: Floats) -> Rows:
        drawn = np.log10(np.maximum(values, 1e-300)) if self.log else values
        cells = (drawn - self.low) * (self.cells / (self.high - self.low))
        return np.clip(cells, 0, self.cells - 1).astype(np.intp)


def thin(
    x: Floats, y: Floats, groups: Rows | None = None, log_x: bool = False, log_y: bool = False
) -> Rows:
    """One point of each group in each small cell, the last. An outlier is never lost."""
    if len(x) <= MOST_POINTS:
        return np.arange(len(x))
    across, up = _Ruler.over(x, _COLUMNS, log_x), _Ruler.over(y, _ROWS, log_y)
    layers = 1 if groups is None else int(groups.max()) + 1
    chosen = np.full((layers, _COLUMNS * _ROWS), -1, dtype=np.int32)
    for block in slices(len(x)):
        cells = up.place(y[block]) * _COLUMNS + across.place(x[block])
        rows = np.arange(block.start, block.start + len(cells))
        chosen[0 if groups is None else groups[block], cells] = rows
    return np.sort(chosen[chosen >= 0])


def heat(x: Floats, y: Floats, log_x: bool = False, log_y: bool = False) -> Heat:
    """Counts in cells, on a log scale so that a lone point shows beside a crowd."""
    across, up = _Ruler.over(x, _HEAT_COLUMNS, log_x), _Ruler.over(y, _HEAT_ROWS, log_y)
    counts = np.zeros(_HEAT_ROWS * _HEAT_COLUMNS)
    for block in slices(len(x)):
        cells = up.place(y[block]) * _HEAT_COLUMNS + across.place(x[block])
        counts += np.bincount(cells, minlength=len(counts))
    counts[counts == 0] = np.nan
    return Heat(
        across.edges, up.edges, np.log10(counts).reshape(_HEAT_ROWS, -1), "log10 of rows in a cell"
    )
