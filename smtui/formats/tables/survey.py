"""Which columns of a table hold plain numbers, and to how many decimals, without decoding one.

The bytes are looked at in place. Anything unusual makes its column odd, which is always safe: an
odd column is read cell by cell.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from smtui.dbase.formatting import FLOATING_DECIMALS
from smtui.model.table import Mask, Rows

Bytes: TypeAlias = NDArray[np.uint8]

GAPS = ("NA", "NaN", "nan", "N/A", "-")  # what a column of plain numbers may have beside blanks

_ZERO, _POINT, _MINUS, _PLUS, _E = b"0.-+e"
_LOWER = 0x20
_PACKED_GAPS = [int.from_bytes(gap.encode(), "little") for gap in GAPS]
_LONGEST_GAP = 3
_EXACT_DIGITS = 15


@dataclass(frozen=True, eq=False)
class Marks:
    """The points, exponents' letters and cells' ends of some whole rows."""

    places: Rows
    kinds: Bytes  # 0 for an end, 1 for an exponent and 2 for a point: a cell's must fall
    last: Rows  # which of them ends each cell
    ends: Rows  # and its place


class Survey:
    """Each array has a value for each column."""

    def __init__(self, width: int) -> None:
        self.is_odd = np.zeros(width, bool)
        self._decimals = np.zeros(width, np.int64)  # less zeros at the end
        self._whole_digits = np.zeros(width, np.int64)

    def decimals(self, place: int) -> int | None:
        """The fewest that hold every number. None for so many that only the numbers can tell."""
        decimals = int(self._decimals[place])
        is_sure = self._whole_digits[place] + decimals <= _EXACT_DIGITS
        return decimals if is_sure and decimals < FLOATING_DECIMALS else None

    @staticmethod
    def marks(chunk: Bytes, is_end: Mask) -> Marks:
        is_point, is_exponent = chunk == _POINT, (chunk | _LOWER) == _E
        places = np.flatnonzero(is_end | is_point | is_exponent)
        kinds = (is_point.view(np.uint8) * 2 + is_exponent.view(np.uint8)).take(places)
        last = np.flatnonzero(kinds == 0)
        return Marks(places, kinds, last, places.take(last))

    def add(self, chunk: Bytes, is_end: Mask, marks: Marks) -> None:
        """Take in some whole rows."""
        faults, kinds = _faults(chunk, is_end), marks.kinds
        faults[marks.places[1:][(kinds[1:] >= kinds[:-1]) & (kinds[:-1] != 0)]] = True
        self._note_faults(chunk, faults, marks)
        columns = np.flatnonzero(~self.is_odd & (self._decimals < FLOATING_DECIMALS))
        if len(columns):
            self._note_digits(chunk, marks, columns)

    def _note_faults(self, chunk: Bytes, faults: Mask, marks: Marks) -> None:
        faults[1:] &= ~faults[:-1]  # the first of a run is enough
        cells = marks.ends.searchsorted(np.flatnonzero(faults))
        if not len(cells := cells[~self.is_odd[cells % len(self.is_odd)]]):
            return
        first = np.where(cells > 0, marks.ends[cells - 1] + 1, 0)
        lengths = marks.ends[cells] - first
        packed = sum(
            (chunk.take(first + at, mode="clip").astype(np.int64) << 8 * at) * (lengths > at)
            for at in range(_LONGEST_GAP)
        )
        is_gap = (lengths <= _LONGEST_GAP) & np.any([packed == gap for gap in _PACKED_GAPS], axis=0)
        self.is_odd[cells[~is_gap] % len(self.is_odd)] = True

    def _note_digits(self, chunk: Bytes, marks: Marks, columns: Rows) -> None:
        def chosen(each: Rows) -> Rows:
            return each.reshape(-1, len(self.is_odd)).take(columns, axis=1).ravel()

        width, most = len(columns), self._decimals[columns]
        before = chosen(np.concatenate(([-1], marks.last[:-1])))  # the mark before each cell
        starts, first = marks.places.take(before) + 1, before + 1
        starts[0] *= before[0] >= 0
        point = marks.places.take(first)  # or where it would be
        has_point = marks.kinds.take(first) == 2
        first += has_point
        stop = marks.places.take(first)  # of the digits
        whole, decimals = point - starts, stop - point - has_point
        if len(raised := np.flatnonzero(marks.kinds.take(first) == 1)):
            exponents = _exponents(chunk, stop[raised], marks.places[first[raised] + 1])
            decimals[raised] -= exponents
            whole[raised] += exponents
        longest = whole.reshape(-1, width).max(axis=0)
        self._whole_digits[columns] = np.maximum(self._whole_digits[columns], longest)
        cells = np.flatnonzero(decimals.reshape(-1, width) > most)
        at, decimals, starts = stop[cells] - 1, decimals[cells], starts[cells]
        while len(cells):  # each pass takes one zero from the end of those that have one
            digit = chunk.take(at)
            counts = digit > _ZERO
            np.maximum.at(most, cells[counts] % width, decimals[counts])
            decimals -= digit == _ZERO
            left = ~counts & (at > starts) & (decimals > most[cells % width])
            cells, at, decimals, starts = cells[left], at[left] - 1, decimals[left], starts[left]
        self._decimals[columns] = most


def _faults(chunk: Bytes, is_end: Mask) -> Mask:
    """The bytes that no plain number has, or has between such neighbours.

    Each kind of byte is one long integer with a bit for each, so `kind << 1` is those after one.
    """

    def bits(mask: Mask) -> int:
        return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")

    digit, zero, point = bits(chunk - _ZERO < 10), bits(chunk == _ZERO), bits(chunk == _POINT)
    sign, exponent = bits((chunk == _MINUS) | (chunk == _PLUS)), bits((chunk | _LOWER) == _E)
    end = bits(is_end)
    first, after_digit, before_digit = end << 1 | 1, digit << 1, digit >> 1
    sound = digit | end | point & (after_digit | before_digit)
    sound |= sign & first & (before_digit | point >> 1)
    if exponent:  # it has one or two digits, so it cannot overflow
        short = digit & (end >> 1 | before_digit & end >> 2)
        signed = sign & exponent << 1 & short >> 1
        sound |= signed | exponent & (after_digit | point << 1) & (short | signed) >> 1
    long = digit
    for reach in (1, 2, 4, 8):
        long &= long >> reach
    sound ^= first & (zero & before_digit | long)  # 007 is a code, and so are 16 digits
    packed = np.frombuffer(sound.to_bytes(len(chunk) // 8 + 1, "little"), np.uint8)
    return np.unpackbits(~packed, count=len(chunk), bitorder="little").view(bool)


def _exponents(chunk: Bytes, letters: Rows, ends: Rows) -> Rows:
    units, tens = (chunk.take(ends - back).astype(np.int64) - _ZERO for back in (1, 2))
    size = units + np.where((tens >= 0) & (tens < 10), 10 * tens, 0)
    return np.where(chunk.take(letters + 1) == _MINUS, -size, size)
