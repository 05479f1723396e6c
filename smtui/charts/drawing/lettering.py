"""Words among a terminal chart's points, put where they hide none: names, and a scale bar."""

import numpy as np

from smtui.charts.drawing.ink import Ink
from smtui.charts.drawing.layout import Panel
from smtui.charts.drawing.sheet import Sheet, cells_of
from smtui.model.table import Mask


class Lettering:
    """`taken` marks the cells inside the axes that hold a point. What has no room is left out."""

    def __init__(self, sheet: Sheet, panel: Panel, ink: Ink, taken: Mask) -> None:
        self._sheet, self._panel, self._ink = sheet, panel, ink
        self._taken = taken

    def name(self, row: int, column: int, text: str, style: str) -> None:
        """Beside its point, and never where it would seem to name another."""
        width = cells_of(text)
        middle = column - width // 2
        places = (
            (row, column + 2, f" {text}", -1),
            (row, column - width - 1, f"{text} ", 0),
            (row - 1, middle, text, 0),
            (row + 1, middle, text, 0),
        )
        for at, start, padded, lead in places:
            # Another point two cells off would be as near to it as its own.
            self._taken[row, column] = False
            is_free = self._is_free(at, start, width, 2)
            self._taken[row, column] = True
            if is_free:
                self._write(at, start + lead, padded, style)
                return

    def scale_bar(self, part: float, text: str) -> None:
        """The ends stand in the middles of their cells, so it takes one more than its length."""
        cells = round(part * self._panel.columns)
        if cells < 4:
            return
        left, level, right = "|-|" if self._ink.glyphs == "ascii" else "├─┤"
        bar = f" {left}{level * (cells - 1)}{right} {text} "
        ends = (0, self._panel.columns - len(bar))
        corners = ((row, start) for row in (self._panel.rows - 1, 0) for start in ends)
        if place := next((each for each in corners if self._is_free(*each, len(bar), 1)), None):
            self._write(*place, bar, "")

    def _is_free(self, row: int, start: int, width: int, clear: int) -> bool:
        rows, columns = self._taken.shape
        if not (0 <= row < rows and 0 <= start <= columns - width):
            return False
        return not np.any(self._taken[row, max(0, start - clear) : start + width + clear])

    def _write(self, row: int, start: int, text: str, style: str) -> None:
        self._sheet.write(self._panel.top + row, self._panel.left + start, text, style)
        self._taken[row, start : start + cells_of(text)] = True
