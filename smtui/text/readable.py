"""An attribute or a measure with the digits that it deserves, and a code as its word."""

import math
import re

from smtui.model.field import Field, Value
from smtui.text.display import number_text, show

_DIGITS = 4
_DECIMALS = {
    **dict.fromkeys(("EVLAT", "EVLON", "STLAT", "STLON"), 3),
    **dict.fromkeys(("JMA", "MSK"), 1),
    **dict.fromkeys(("AZIMUTH", "VS30"), 0),
}
_AMPLITUDE = re.compile(r"g|c?m[\d.]*(/s[\d.]*)?")
_SPELT_OUT = ("SOIL", "FAULT", "STRUCT", "DISTTYPE")


def is_rounded(field: Field) -> bool:
    """A column of the user's own, or of a result, has no group, and keeps its digits."""
    if field.kind != "number" or not field.group:
        return False
    measured = field.group == "Measures" or _AMPLITUDE.fullmatch(field.unit)
    return bool(measured) or field.unit == "km" or field.name in _DECIMALS


def readable(field: Field, value: Value | None) -> str:
    if isinstance(value, str) and field.name in _SPELT_OUT:
        return show(field, field.code_name(value) or value)
    if not isinstance(value, float) or not is_rounded(field):
        return show(field, value)
    if not 1e-5 < abs(value) < 1e15:
        return number_text(value, 3)
    if field.name in _DECIMALS:
        return f"{value:.{_DECIMALS[field.name]}f}"
    if field.unit == "km":
        return f"{value:.{1 if abs(value) >= 0.95 else 2}f}"
    return significant(value)


def significant(value: float, digits: int = _DIGITS) -> str:
    """Four digits, but three below 1, where the leading zeros take room."""
    size = math.floor(math.log10(abs(float(f"{value:.{digits}g}")))) if value else 0
    return f"{value:.{max(0, digits - 1 - size - (size < 0))}f}"
