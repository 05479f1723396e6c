"""A regular CSV table left as its bytes, with where each cell starts: nothing is decoded yet."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from smtui.formats.tables.survey import GAPS, Bytes, Survey
from smtui.model.table import Floats, Rows
from smtui.system.memory import reuse_work_arrays

_NEWLINE, _QUOTE, _ZERO, _POINT, _MINUS = b'\n"0.-'
_GAPS = {"", *GAPS}
_EXACT_DIGITS = 15
_POWERS = np.array([float(10**power) for power in range(_EXACT_DIGITS + 1)])
_CHUNK = 1 << 18  # bytes: the work on one stays in the processor's cache
_LONGEST_ROW = 65535
_ROWS_AT_ONCE = 32768


@dataclass(frozen=True, eq=False)
class Grid:
    data: Bytes
    rows: Rows  # where each starts in `data`
    cells: NDArray[np.uint16]  # by column and row: how far into the row the next cell starts
    survey: Survey

    def joined(self, place: int, rows: Rows | None = None) -> str:
        """The cells of one column, with a NUL between each two."""
        starts, stops = self._spans(place, rows)
        blocks = (slice(at, at + _ROWS_AT_ONCE) for at in range(0, len(starts), _ROWS_AT_ONCE))
        text = b"".join(self._gathered(starts[each], stops[each]) for each in blocks)[:-1].decode()
        if '"' not in text:
            return text
        cells = text.split("\0")
        return "\0".join(c[1:-1].replace('""', '"') if c[:1] == '"' else c for c in cells)

    def numbers(self, place: int, rows: Rows | None = None) -> Floats:
        """Of a column that the survey found plain."""
        starts, stops = self._spans(place, rows)
        numbers = np.empty(len(starts))
        for at in range(0, len(starts), _ROWS_AT_ONCE):
            block = slice(at, at + _ROWS_AT_ONCE)
            numbers[block] = self._numbers(starts[block], stops[block])
        return numbers

    def has_negatives(self, place: int) -> bool:
        return bool((self.data[self._spans(place, None)[0]] == _MINUS).any())

    def _numbers(self, starts: Rows, stops: Rows) -> Floats:
        """Up to 15 digits and their power of ten are exact as floats, and so is their quotient."""
        lengths = stops - 1 - starts
        longest = int(min(lengths.max(), _EXACT_DIGITS, len(self.data)))
        first = np.minimum(starts, len(self.data) - longest)
        letters = np.ascontiguousarray(sliding_window_view(self.data, longest)[first].T)
        inside = np.arange(longest)[:, None] < lengths
        is_digit, is_point = (letters - _ZERO < 10) & inside, (letters == _POINT) & inside
        whole, decimals = np.zeros(len(starts)), np.zeros(len(starts), np.uint8)
        past_point = np.zeros(len(starts), bool)
        for letter, digit, point in zip(letters, is_digit, is_point, strict=True):
            whole *= digit.view(np.uint8) * 9 + 1
            whole += (letter - _ZERO) * digit
            past_point |= point
            decimals += digit & past_point
        numbers: Floats = whole / _POWERS[decimals]
        is_negative, digits = self.data[starts] == _MINUS, is_digit.sum(axis=0, dtype=np.uint8)
        numbers[is_negative] *= -1
        numbers[digits == 0] = np.nan
        is_read = (digits.astype(int) + past_point + is_negative == lengths) & (first == starts)
        if len(others := np.flatnonzero(~is_read)):
            cells = self._gathered(starts[others], stops[others]).decode().split("\0")[:-1]
            numbers[others] = [np.nan if c in _GAPS else float(c) for c in cells]
        return numbers

    def _spans(self, place: int, rows: Rows | None) -> tuple[Rows, Rows]:
        """Where each cell starts, and where the one after it does."""
        chosen = slice(None) if rows is None else rows
        first = self.rows[chosen]
        starts = first + self.cells[place - 1, chosen] if place else first
        return starts, first + self.cells[place, chosen]

    def _gathered(self, starts: Rows, stops: Rows) -> bytes:
        lengths = stops - starts
        ends = np.cumsum(lengths)
        gathered = self.data[np.repeat(stops - ends, lengths) + np.arange(ends[-1])]
        gathered[ends - 1] = 0
        return gathered.tobytes()


def find_grid(data: bytes, start: int, stop: int, separator: int, width: int) -> Grid | None:
    """Of the whole lines from `start` to `stop`. None unless each is one row of `width` cells."""
    whole, survey = np.frombuffer(data, np.uint8), Survey(width)
    count = data.count(b"\n", start, stop)
    if count * width > stop - start:
        return None
    rows, cells, done = np.empty(count, np.int64), np.empty((width, count), np.uint16), 0
    reuse_work_arrays()
    for at, end in _chunks(data, start, stop):
        chunk = whole[at:end]
        is_newline = chunk == _NEWLINE
        is_end = is_newline | (chunk == separator)
        if data.find(b'"', at, end) >= 0 and not _pass_over_quoted(chunk, is_end):
            return None
        marks = Survey.marks(chunk, is_end)
        ends, lines = marks.ends, int(np.count_nonzero(is_newline))
        if len(ends) != lines * width or not is_newline[ends[width - 1 :: width]].all():
            return None
        starts = np.concatenate(([0], ends[width - 1 : -1 : width] + 1))
        offsets = ends.reshape(lines, width) - (starts - 1)[:, None]
        if offsets[:, -1].max() > _LONGEST_ROW:
            return None
        rows[done : done + lines], cells[:, done : done + lines] = starts + at, offsets.T
        done += lines
        survey.add(chunk, is_end, marks)
    return Grid(whole, rows, cells, survey)


def _chunks(data: bytes, start: int, stop: int) -> Iterator[tuple[int, int]]:
    while start < stop:
        end = data.index(b"\n", min(start + _CHUNK, stop - 1)) + 1
        yield start, end
        start = end


def _pass_over_quoted(chunk: Bytes, is_end: NDArray[np.bool_]) -> bool:
    """Clears the ends that lie in quotation marks. False unless those stand round whole cells."""
    quotes = np.flatnonzero(chunk == _QUOTE)
    if len(quotes) % 2:
        return False
    opening, closing = quotes[::2], quotes[1::2]
    # The byte before the first is the last, a line's end. Two marks together stand for one.
    outside = np.concatenate((opening - 1, closing + 1))
    if not (is_end[outside] | (chunk[outside] == _QUOTE)).all():
        return False
    lengths = closing - opening
    ends = np.cumsum(lengths)
    is_end[np.repeat(closing - ends, lengths) + np.arange(ends[-1])] = False
    return True
