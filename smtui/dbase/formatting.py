"""Values as the cells of a dBASE III table, and the widths that they need."""

from dataclasses import replace

import numpy as np

from smtui.dbase.numbers import FEW_CELLS
from smtui.dbase.rowfile import Bytes, bytes_of
from smtui.model.field import Field
from smtui.model.table import Column, Floats, Mask, TextColumn

LONGEST_TEXT = 254
# A field that declares this many decimals is for floating point: each value is written with
# the digits that it needs, and an exponent if that is shorter.
FLOATING_DECIMALS = 9
_FLOATING_WIDTH = 24  # holds any float64 exactly
_EXACT_DIGITS = 15
_BLANK, _POINT, _MINUS, _ZERO = b" .-0"


def sized(field: Field, column: Column | None, encoding: str) -> Field:
    """The field with a width and decimals: its own, else what `column` (or any value) needs."""
    if field.kind == "text":
        return replace(field, width=_text_width(field, column, encoding), decimals=0)
    if field.kind in ("date", "logical"):
        return replace(field, width=8 if field.kind == "date" else 1, decimals=0)
    if field.width and field.decimals is not None:
        return field
    values = None
    if isinstance(column, np.ndarray):
        values = np.append(column[np.isfinite(column)], field.missing or 0.0)
    decimals = field.decimals
    if decimals is None and values is not None:
        decimals = exact_decimals(values)
    if decimals is not None and decimals < FLOATING_DECIMALS:
        if values is None:
            return replace(field, width=19)
        needed = max(len(f"{extreme:.{decimals}f}") for extreme in (values.min(), values.max()))
        if needed <= (field.width or _FLOATING_WIDTH):
            return replace(field, width=field.width or needed, decimals=decimals)
    width = field.width or _FLOATING_WIDTH
    return replace(field, width=width, decimals=max(0, min(_EXACT_DIGITS, width - 2)))


def number_cells(values: Floats, width: int, decimals: int) -> tuple[Bytes, Mask]:
    """Right-aligned cells, blank for NaN; and which values do not fit."""
    known = ~np.isnan(values)
    if decimals >= FLOATING_DECIMALS or len(values) <= FEW_CELLS:
        matrix, simple = np.full((len(values), width), _BLANK, np.uint8), ~known
    else:
        matrix, simple = _fixed_point(values, width, decimals)
        matrix[~known] = _BLANK
    unfit = np.zeros(len(values), bool)
    if (others := known & ~simple).any():
        texts = [_number_text(value, width, decimals) for value in values[others].tolist()]
        unfit[others] = [len(text) > width for text in texts]
        matrix[others] = bytes_of(np.array([text.rjust(width) for text in texts], f"S{width}"))
    return matrix, unfit | np.isinf(values)


def text_cells(column: TextColumn, width: int, encoding: str) -> tuple[Bytes, Mask, Mask]:
    """Left-aligned cells; which were cut; and which had characters that the encoding lacks."""
    used, codes = np.unique(column.codes, return_inverse=True)
    texts: list[str] = column.values[used].tolist()
    cells = [text.encode(encoding, "replace").rstrip(b" ") for text in texts]
    cut, lossy = np.zeros((2, len(texts)), bool)
    for index, (text, cell) in enumerate(zip(texts, cells, strict=True)):
        if not text.isascii():
            lossy[index] = cell.count(b"?") > text.count("?")
        if len(cell) > width:
            cut[index] = True
            cells[index] = cell[:width].decode(encoding, "ignore").encode(encoding)
    padded = np.array([cell.ljust(width) for cell in cells], f"S{width}")
    return bytes_of(padded[codes]), cut[codes], lossy[codes]


def _text_width(field: Field, column: Column | None, encoding: str) -> int:
    if field.width or not isinstance(column, TextColumn):
        return min(field.width or LONGEST_TEXT, LONGEST_TEXT)
    texts = column.distinct().values.tolist()
    longest = max((len(text.encode(encoding, "replace")) for text in texts), default=1)
    return min(max(longest, 1), LONGEST_TEXT)


def exact_decimals(values: Floats) -> int | None:
    """The fewest decimals that give every value back exactly."""
    largest = float(np.abs(values).max())
    for decimals in range(FLOATING_DECIMALS):
        if largest * 10**decimals >= 10**_EXACT_DIGITS:
            break
        if (np.rint(values * 10**decimals) / 10**decimals == values).all():
            return decimals
    return None


def _fixed_point(values: Floats, width: int, decimals: int) -> tuple[Bytes, Mask]:
    """Cells for the whole column at once, and which of them are surely right."""
    scaled = np.minimum(np.abs(np.nan_to_num(values)), 1e12) * 10**decimals
    # Near a half, the product's own rounding could decide the last digit.
    simple = (scaled < 1e12) & (np.abs(scaled - np.floor(scaled) - 0.5) > 1e-3)
    rest = np.rint(np.where(simple, scaled, 0)).astype(np.int64)
    needs_sign = (values < 0) & (rest > 0)
    text = np.empty((width, len(values)), np.uint8)
    units = decimals + 1 if decimals else 0  # the place of the units, from the right
    for place in range(width):
        if decimals and place == decimals:
            text[-1 - place] = _POINT
            continue
        if place > units and not (rest.any() or needs_sign.any()):
            text[: width - place] = _BLANK
            break
        higher = rest // 10
        digit = rest - higher * 10 + _ZERO
        if place > units:
            digit = np.where(rest > 0, digit, np.where(needs_sign, _MINUS, _BLANK))
            needs_sign &= rest > 0
        text[-1 - place], rest = digit, higher
    return text.T, simple & (rest == 0) & ~needs_sign & (width > units)


def _number_text(value: float, width: int, decimals: int) -> str:
    if decimals < FLOATING_DECIMALS:
        text = f"{round(value, decimals) + 0.0:.{decimals}f}"
        return text.replace("0.", ".", 1) if len(text) > width and abs(float(text)) < 1 else text
    text, digits = repr(value), 17
    while len(text) > width and digits > 1:
        digits = min(digits - 1, width)
        text = f"{value:.{digits}g}"
    return text
