"""A grid of styled cells, which becomes lines of text."""

import unicodedata
from itertools import pairwise

import numpy as np
from rich.cells import cell_len
from rich.text import Span, Text

from smtui.charts.drawing.glyphs import ascii_look_alike
from smtui.text.display import printable

SPACE = ord(" ")
_COVERED = 0  # the second cell of a wide character


class Sheet:
    def __init__(self, width: int, height: int, ascii_only: bool) -> None:
        self.codes = np.full((height, width), SPACE, dtype="<u4")
        self.styles = np.zeros((height, width), dtype=np.int16)
        self._ascii_only = ascii_only
        self._numbers = {"": 0}

    def style_number(self, style: str) -> int:
        return self._numbers.setdefault(style, len(self._numbers))

    def write(self, row: int, column: int, text: str, style: str = "", room: int = 1 << 30) -> int:
        """Put text on one row, cut to `room` cells. Gives the column after its end."""
        height, width = self.codes.shape
        room = min(room, width - column)
        if not 0 <= row < height or column < 0 or room <= 0 or not text:
            return column
        cells = self._cells(text)
        if len(cells) > room:
            whole = cells[room - 1] != _COVERED
            cells = [*cells[: room - 1], ord("~" if self._ascii_only else "…")]
            if not whole:
                cells[-2] = SPACE
        end, codes = column + len(cells), self.codes[row]
        # Half of a wide character cannot be left behind.
        if codes[column] == _COVERED and cells:
            codes[column - 1] = SPACE
        if end < width and codes[end] == _COVERED and cells:
            codes[end] = SPACE
        codes[column:end] = cells
        self.styles[row, column:end] = self.style_number(style)
        return end

    def _cells(self, text: str) -> list[int]:
        text = safe(text)
        if self._ascii_only and not text.isascii():
            text = "".join(map(ascii_look_alike, text))
        if text.isascii():
            return list(text.encode())
        return [code for each in text for code in (ord(each), _COVERED)[: cell_len(each)]]

    def lines(self) -> list[Text]:
        styles = list(self._numbers)
        return [self._line(row, styles) for row in range(len(self.codes))]

    def _line(self, row: int, styles: list[str]) -> Text:
        shown = self.codes[row] != _COVERED
        text = self.codes[row, shown].tobytes().decode("utf-32-le").rstrip(" ")
        numbers = self.styles[row, shown][: len(text)]
        edges = [*np.flatnonzero(np.diff(numbers, prepend=-1)).tolist(), len(text)]
        spans = [Span(a, b, styles[numbers[a]]) for a, b in pairwise(edges) if numbers[a]]
        return Text(text, spans=spans, no_wrap=True, end="")


def safe(text: str) -> str:
    """One line in which every character fills one or two cells."""
    text = printable(text)
    if text.isascii():
        return text
    return "".join(each for each in unicodedata.normalize("NFC", text) if cell_len(each))


def cells_of(text: str) -> int:
    text = safe(text)
    return len(text) if text.isascii() else sum(map(cell_len, text))
