"""Fast parsers for numbers that a program has printed in columns, all fields at once.

Each gives None for anything but the plainest case, and `fixed.py` then takes the slow way.
"""

import re

import numpy as np
from numpy.typing import NDArray

from smtui.model.table import Floats

_PITCH = 9  # eight characters, then a blank or the line's end
_BLANK = ord(" ")
_DECIMAL = re.compile(rb" *-?\d*\.(\d+)(?:[Ee][-+]\d{1,3})?")
_POWERS = np.array([float(10**power) for power in range(23)])


def aligned_integers(text: bytes) -> Floats | None:
    """Counts, right-aligned in eight characters. Each field is taken as one 64-bit word."""
    length = text.find(b"\n") + 1 or len(text) + 1
    per_line, spare = divmod(length, _PITCH)
    full_lines, rest = divmod(len(text.rstrip(b" ")) + 1, length)
    if spare > 1 or not per_line or rest % _PITCH or text[7:8] < b"0":
        return None
    lines = full_lines + bool(rest)
    grid = np.frombuffer(text.ljust(lines * length), np.uint8).reshape(lines, length)
    gaps = np.concatenate([grid[:, _PITCH - 1 :: _PITCH], grid[:, -1:]], axis=None)
    if not ((gaps == _BLANK) | (gaps == ord("\n"))).all():
        return None
    fields = np.ndarray((lines, per_line), "<u8", grid.data, strides=(length, _PITCH))
    words = fields.flatten()[: full_lines * per_line + rest // _PITCH]

    codes = words.view(np.uint8)
    is_digit, is_minus = codes - np.uint8(ord("0")) < 10, codes == ord("-")
    if not (is_digit | is_minus | (codes == _BLANK)).all():
        return None
    digits, minuses = is_digit.view("<u8"), is_minus.view("<u8")
    # A field ends in a digit, and only a digit follows a digit or a minus.
    if not is_digit[7::8].all() or ((digits | minuses) << 8 & ~digits).any():
        return None

    # Neighbouring digits merge into pairs, the pairs into fours, and those into the number.
    words &= digits * 0x0F
    for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        words *= (10 ** (bits // 8) << bits) + 1
        words >>= bits
        words &= mask
    values: Floats = (words.view("<i8") * (1 - 2 * (minuses != 0).view(np.int8))).astype(float)
    return values


def decimal_lines(text: bytes) -> Floats | None:
    """As `aligned_decimals`, for lines of one length whose fields each start with a blank."""
    first = re.match(rb" +[^ \n]+", text)
    length = text.find(b"\n") if b"\n" in text else len(text)
    if not first or length % first.end():
        return None
    breaks, packed = text[length :: length + 1], text.replace(b"\n", b"")
    if breaks.strip(b"\n") or len(breaks) + len(packed) != len(text):
        return None
    return None if packed[:: first.end()].strip(b" ") else aligned_decimals(packed, first.end())


def aligned_decimals(packed: bytes, width: int) -> Floats | None:
    """Fields of one width, if all have their point and exponent where the first has. Else None."""
    shape = _DECIMAL.fullmatch(packed, 0, width)
    if not shape or len(packed) % width:
        return None
    point, mark = shape.start(1) - 1, shape.end(1)  # the mark is the exponent's E
    columns = np.frombuffer(packed, np.uint8).reshape(-1, width).T.copy()
    digits = columns - np.uint8(ord("0"))
    is_digit, is_minus = digits < 10, columns[:point] == ord("-")
    filled = is_digit[:point] | is_minus
    if not (
        (columns[point] == ord(".")).all()
        and is_digit[point + 1 : mark].all()
        and (filled | (columns[:point] == _BLANK)).all()
        and (filled[:-1] <= is_digit[1:point]).all()  # only a digit follows a digit or a minus
    ):
        return None
    digits *= is_digit
    lead = next((place for place in range(point) if digits[place].any()), point)
    used = [place for place in range(lead, mark) if place != point]
    power = _exponents(columns[mark:], digits[mark:])
    if power is None or len(used) > 15:
        return None
    power -= mark - point - 1
    if np.abs(power).max() >= len(_POWERS):
        return None
    # Whole numbers of 15 digits and powers of ten to 1E22 are exact in float64, so the one
    # rounding left gives the same result as reading the text in full.
    values = _horner(digits[used])
    values *= _POWERS[np.maximum(power, 0)]
    values /= _POWERS[np.maximum(-power, 0)]
    values *= 1 - 2 * is_minus.any(axis=0).view(np.int8)
    return values


def _exponents(columns: NDArray[np.uint8], digits: NDArray[np.uint8]) -> NDArray[np.intp] | None:
    """The values of parts such as E-02, or one zero for all where fields have none."""
    if not len(columns):
        return np.zeros(1, np.intp)
    is_minus = columns[1] == ord("-")
    sound = (columns[0] == columns[0, 0]) & (is_minus | (columns[1] == ord("+")))
    if not (sound.all() and (columns[2:] - np.uint8(ord("0")) < 10).all()):
        return None
    return np.asarray(_horner(digits[2:]) * (1 - 2 * is_minus.view(np.int8)), np.intp)


def _horner(digits: NDArray[np.uint8]) -> Floats:
    values: Floats = digits[0].astype(np.float64)
    for row in digits[1:]:
        values *= 10
        values += row
    return values
