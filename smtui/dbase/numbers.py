"""Numbers and dates held as text, a column at a time."""

import math
import re

import numpy as np
from numpy.typing import NDArray

from smtui.dbase.rowfile import Bytes, bytes_of
from smtui.model.table import Floats, Mask

FEW_CELLS = 24  # are quicker one by one than as a column
_BLANK, _POINT, _MINUS, _ZERO = b" .-0"
_POWERS = np.array([float(10**exponent) for exponent in range(23)])  # all exact in float64
_EXACT = float(2**53)
_NUMBER = re.compile(rb"[-+]? *(\d+[.,]?\d*|[.,]\d+)([ED][-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(rb"[-+]?[1-9]\d{0,2},\d{3}")
_FOR_FLOAT = np.isin(np.arange(256), list(b" 0123456789.+-eE"))
_MONTH_DAYS = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 0])


def parse_numbers(cells: NDArray[np.bytes_], decimals: int = 1) -> tuple[Floats, Mask]:
    """Exactly `float(cell)`, with NaN for blanks; and which other cells held no clear number."""
    if len(cells) <= FEW_CELLS:
        values = np.array([_parse_one(cell, decimals) for cell in cells.tolist()], np.float64)
        return values, np.isnan(values) & (cells != b" " * cells.itemsize)
    values, plain, blank = _parse_plain(bytes_of(cells))
    values[~plain] = np.nan
    other = ~(plain | blank)
    if other.any():
        values[other] = _parse_others(cells[other], decimals)
        other &= np.isnan(values)
    return values, other


def parse_dates(cells: NDArray[np.bytes_]) -> tuple[Floats, Mask]:
    """YYYYMMDD as a number, and which cells held something that is not a date."""
    values, plain, _ = _parse_plain(bytes_of(cells))
    valid = plain & are_dates(values)
    values[~valid] = np.nan
    return values, ~valid & (np.strings.strip(cells, b"\0 0./-") != b"")


def are_dates(values: Floats) -> Mask:
    whole = np.clip(np.nan_to_num(values), 0, 1e9).astype(np.int32)
    year, month, day = whole // 10000, whole // 100 % 100, whole % 100
    leap_day = (month == 2) & (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    in_month = (day >= 1) & (day <= _MONTH_DAYS.take(month, mode="clip") + leap_day)
    # Under 100 is a two-digit year, whose century nothing gives.
    valid: Mask = (whole == values) & (year >= 100) & (year <= 9999) & in_month
    return valid


def _parse_plain(matrix: Bytes) -> tuple[Floats, Mask, Mask]:
    """Values of cells such as ' -12.50'; which cells are that plain; and which are blank.

    The digits make a whole number, which is divided by a power of ten. Both are exact below
    2^53 and 10^22, so the one rounding gives the nearest float (Clinger's fast path).
    """
    count, width = matrix.shape
    # One row for each place in the cell, so that every step runs along the whole column.
    text = np.full((-(-width // 4) * 4, count), _BLANK, np.uint8)
    text[-width:] = matrix.T
    digits = text - np.uint8(_ZERO)
    is_digit, is_blank, is_point = digits < 10, text == _BLANK, text == _POINT
    opens = ~is_blank
    opens[1:] &= is_blank[:-1]
    is_sign = (text == _MINUS) & opens
    plain = (is_digit | is_blank | is_point | is_sign).all(axis=0) & is_digit.any(axis=0)
    plain &= (_count(opens) == 1) & (_count(is_point) <= 1)
    for place in range(1, len(text)):
        is_point[place] |= is_point[place - 1]
    decimals = _count(is_point & is_digit)
    values = _whole_number(digits, is_digit)
    plain &= (values < _EXACT) & (decimals < len(_POWERS))
    values /= _POWERS.take(decimals, mode="clip")
    np.negative(values, out=values, where=is_sign.any(axis=0))
    return values, plain, is_blank.all(axis=0)


def _count(marks: Mask) -> NDArray[np.uint8]:
    counts: NDArray[np.uint8] = np.add.reduce(marks.view(np.uint8), axis=0, dtype=np.uint8)
    return counts


def _whole_number(digits: Bytes, is_digit: Mask) -> Floats:
    """Horner's rule, four places at a step. Places that are not digits multiply by 1 and add 0."""
    present = is_digit.view(np.uint8)
    digits, scales = digits * present, present * np.uint8(9) + np.uint8(1)
    pairs = (digits[::2] * scales[1::2] + digits[1::2]).astype(np.uint16)
    pair_scales = (scales[::2] * scales[1::2]).astype(np.uint16)
    fours = pairs[::2] * pair_scales[1::2] + pairs[1::2]
    four_scales = pair_scales[::2] * pair_scales[1::2]
    values: Floats = fours[0].astype(np.float64)
    for four, scale in zip(fours[1:], four_scales[1:], strict=True):
        values *= scale
        values += four
    return values


def _parse_others(cells: NDArray[np.bytes_], decimals: int) -> Floats:
    """Exponents and long mantissas in one cast if possible; else each spelling on its own."""
    if _FOR_FLOAT[bytes_of(cells)].all():
        try:
            values = np.fromiter(map(float, cells.tolist()), np.float64, len(cells))
            return np.where(np.isfinite(values), values, np.nan)
        except ValueError:
            pass
    texts = cells.tolist()
    parsed = {text: _parse_one(text, decimals) for text in set(texts)}
    return np.fromiter(map(parsed.__getitem__, texts), np.float64, len(texts))


def _parse_one(cell: bytes, decimals: int) -> float:
    text = cell.strip(b" \0\t")
    # In a field of whole numbers the comma of 1,234 may as well mark thousands.
    if not _NUMBER.fullmatch(text) or (not decimals and _GROUPED.fullmatch(text)):
        return math.nan
    value = float(text.translate(bytes.maketrans(b",Dd", b".ee"), b" "))
    return value if math.isfinite(value) else math.nan
