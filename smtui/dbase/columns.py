"""Columns built up from a field's cells, a block at a time."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import count, islice
from typing import TypeAlias

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import NDArray

from smtui.dbase.header import Header, Slot
from smtui.dbase.memo import MemoFile
from smtui.dbase.numbers import parse_dates, parse_numbers
from smtui.dbase.rowfile import bytes_of
from smtui.model.field import Field
from smtui.model.table import Floats, Mask, TextColumn

Cells: TypeAlias = NDArray[np.bytes_]
NumberReader: TypeAlias = Callable[[Cells], tuple[Floats, Mask]]
TextReader: TypeAlias = Callable[[bytes], str | None]  # None for a cell that cannot be read

_REMEMBERED = 40_000  # distinct texts; Python's dictionary takes some 150 bytes for each
_FEW = 16  # distinct texts, among which a search is quicker than the dictionary
_SAMPLED = 256  # cells that show whether a column comes in runs
_JULIAN_DAY_OF_YEAR_1 = 1721426
_LOGICALS = np.full(256, np.nan)
_LOGICALS[list(b"TtYy1")], _LOGICALS[list(b"FfNn0")] = 1.0, 0.0


def describe(name: str, slot: Slot, header: Header) -> Field:
    if slot.type in "NF":
        return Field(name, "number", slot.width, slot.decimals)
    if slot.type in "DL":
        return Field(name, "date" if slot.type == "D" else "logical", slot.width, 0)
    if number_reader(slot, header):
        return Field(name, "number", 0, {"I": 0, "+": 0, "Y": 4}.get(slot.type))
    return Field(name, "text", slot.width if slot.type in "CV" else 0)


def number_reader(slot: Slot, header: Header) -> NumberReader | None:
    if slot.type in "NF":
        return lambda cells: parse_numbers(cells, slot.decimals)
    if slot.type in "DL":
        return parse_dates if slot.type == "D" else _logicals
    match slot.type, slot.width:
        case "I" | "+", 4 if header.is_dbase_7:  # stored so that the bytes sort as the numbers do
            return lambda cells: _finite(
                np.where(cells == b"", np.nan, cells.view(">u4") - 2.0**31)
            )
        case "I" | "+", 4:
            return lambda cells: _finite(cells.view("<i4").astype(np.float64))
        case "Y", 8:
            return lambda cells: _finite(cells.view("<i8") / 10000)
        case "O", 8 if header.is_dbase_7:
            return _sortable_doubles
        case "B" | "O", 8:
            return lambda cells: _finite(cells.view("<f8").astype(np.float64))
    return None


def text_reader(slot: Slot, encoding: str, memos: MemoFile | None) -> TextReader | None:
    """None for a field that holds nothing to show, such as a picture."""
    if slot.type in "CV":
        return lambda cell: cell.rstrip(b" \0").decode(encoding, "replace")
    if slot.type == "T" and slot.width == 8:
        return _moment
    if slot.type == "M" and memos:

        def memo(cell: bytes) -> str | None:
            text = memos.text(cell, binary=slot.width == 4)
            return None if text is None else text.rstrip(b" \0").decode(encoding, "replace")

        return memo
    return None


class NumberBuilder:
    def __init__(self, length: int, reader: NumberReader) -> None:
        self._values = np.empty(length)
        self._reader = reader

    def add(self, start: int, cells: Cells, null: Mask | None) -> Mask:
        """Decode cells into the rows from `start`. Returns which could not be read."""
        values, unread = self._reader(cells)
        if null is not None:
            values[null], unread[null] = np.nan, False
        self._values[start : start + len(cells)] = values
        return unread

    def finish(self) -> Floats:
        self._values.flags.writeable = False
        return self._values


class TextBuilder:
    """Each distinct cell is decoded once. A column of keys, which never repeat, is cast whole."""

    def __init__(
        self, length: int, reader: TextReader, reserve: Callable[[int], None], *, is_plain: bool
    ) -> None:
        """`reserve` is told the bytes needed, before the column grows to one value a row."""
        self._codes = np.empty(length, np.int32)
        self._values = np.empty(0, StringDType())
        self._unread = np.zeros(0, bool)
        self._reserve = reserve
        self._used = 0
        self._reader = reader
        self._is_plain = is_plain
        self._repeats = True
        self._seen: dict[bytes, int] = defaultdict(count().__next__)

    def add(self, start: int, cells: Cells, null: Mask | None) -> Mask:
        if null is not None:
            cells = np.where(null, b"", cells)
        if not self._repeats and bytes_of(cells).max() < 128:
            new = self._extend(len(cells))
            codes = np.arange(new.start, new.stop, dtype=np.int32)
            self._values[new] = np.strings.rstrip(cells, b"\0 ")
            self._forget()
        else:
            firsts, lengths = _runs(cells)
            codes = self._look_up(firsts, len(cells))
            codes = codes if lengths is None else codes.repeat(lengths)
        self._codes[start : start + len(cells)] = codes
        return self._unread[codes]

    def finish(self) -> TextColumn:
        values = self._values[: self._used]
        return TextColumn(
            self._codes, values.copy() if 2 * self._used < len(self._values) else values
        )

    def _look_up(self, cells: Cells, rows: int) -> NDArray[np.int32]:
        """These cells stand for so many rows."""
        known = len(self._seen)
        if 0 < known <= _FEW:  # a column of codes, which soon has no new value to show
            keys = np.array(sorted(self._seen), cells.dtype)
            places = keys.searchsorted(cells).clip(max=known - 1)
            if (keys[places] == cells).all():
                codes = np.array([self._seen[key] for key in keys.tolist()], np.int32)
                return np.asarray(codes[places])
        codes = np.fromiter(map(self._seen.__getitem__, cells.tolist()), np.int32, len(cells))
        texts = [self._reader(cell) for cell in islice(self._seen, known, None)]
        new = self._extend(len(texts))
        self._values[new] = [text or "" for text in texts]
        self._unread[new] = [text is None or "\ufffd" in text for text in texts]
        if len(self._seen) > _REMEMBERED:
            self._repeats = not self._is_plain or len(texts) < 0.9 * rows
            self._forget()
        return codes

    def _extend(self, count: int) -> slice:
        """Places for new values. Room for every row is taken only once few values repeat."""
        used, self._used = self._used, self._used + count
        if self._used > len(self._values):
            size = min(len(self._codes), 2 * self._used)
            if self._used > 2 * _REMEMBERED:
                size = len(self._codes)
                self._reserve(self._codes.nbytes + size * self._values.itemsize)
            values, unread = np.empty(size, StringDType()), np.zeros(size, bool)
            values[:used], unread[:used] = self._values[:used], self._unread[:used]
            self._values, self._unread = values, unread
        return slice(used, self._used)

    def _forget(self) -> None:
        self._seen = defaultdict(count(self._used).__next__)


def _runs(cells: Cells) -> tuple[Cells, NDArray[np.intp] | None]:
    """The first of each run of equal cells and the runs' lengths, where that spares much work."""
    opening = cells[:_SAMPLED]
    if len(cells) <= _SAMPLED or np.count_nonzero(opening[1:] == opening[:-1]) < _SAMPLED // 2:
        return cells, None
    edges = np.flatnonzero(np.concatenate(([True], cells[1:] != cells[:-1], [True])))
    return cells[edges[:-1]], np.diff(edges)


def _logicals(cells: Cells) -> tuple[Floats, Mask]:
    letters = bytes_of(np.strings.lstrip(cells, b" ."))[:, 0]
    values = _LOGICALS[letters]
    return values, np.isnan(values) & (letters != 0) & (letters != ord("?"))


def _finite(values: Floats) -> tuple[Floats, Mask]:
    unread = np.isinf(values)
    values[unread] = np.nan
    return values, unread


def _sortable_doubles(cells: Cells) -> tuple[Floats, Mask]:
    """dBASE 7 sets the top bit of a positive number, and inverts every bit of a negative one."""
    bits, top = cells.view(">u8").astype(np.uint64), np.uint64(1 << 63)
    return _finite(np.where(bits & top, bits ^ top, ~bits).view(np.float64))


def _moment(cell: bytes) -> str | None:
    """A Julian day and milliseconds. FoxPro keeps whole seconds, and may store one a little off."""
    day, milliseconds = (int.from_bytes(part, "little") for part in (cell[:4], cell[4:]))
    if not day or not cell.strip():
        return ""
    try:
        since = timedelta(day - _JULIAN_DAY_OF_YEAR_1, round(milliseconds / 1000))
        return (datetime.min + since).isoformat(" ")
    except OverflowError:
        return None
