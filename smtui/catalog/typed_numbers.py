"""Numbers as people type them into a catalog: 6.9 Mw, 121.57 W, 36°58'23", 12 km and VIII."""

import math
import re

from smtui.model.field import Field
from smtui.model.units import UNITS

_NUMBER = r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_SCALE = r"M(?:_?[A-Z]{1,3}|\([A-Z]{1,3}\))?"
_MAGNITUDE = re.compile(
    rf"(?:(?P<before>{_SCALE}) ?[=:]? ?)?(?P<number>{_NUMBER})"
    rf"(?: ?[(\[]?(?P<after>{_SCALE})[)\]]?)?",
    re.IGNORECASE,
)
_SCALES = {
    name.upper(): name for name in ("Mw", "Ms", "Md", "Mj", "mb", "Mww", "Mwc", "Mwb", "Mwr")
}
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?){_PART}(?:(?: ?(?:°|º|deg\.?|d|:)| )(?: ?{_PART}(?:(?: ?['′’m:]| )"
    rf"(?: ?{_PART} ?(?:[\"″”]|'')?)?)?)?)? ?([NSEW]?)",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(rf"({_NUMBER}) ?(\D.*)")
_PLAIN_DEGREES = re.compile(r"deg\w*|dec\w*|dd?|grados?|град\w*|wgs|nad|pos\w*|ve|is|from|in")
_SIDES = {
    "n": "n north norte nord с",
    "s": "s south sur sud sul ю",
    "e": "e east este est в",
    "w": "w west oeste ouest ovest з",
}
_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
# To each unit of ours, from those that may stand after a number.
_FACTORS: dict[str, dict[str, float]] = {
    "km": {"km": 1, "км": 1, "m": 0.001, "mi": 1.609344, "miles": 1.609344},
    "m/s": {"m/s": 1, "m/sec": 1, "м/с": 1, "km/s": 1000, "ft/s": 0.3048, "fps": 0.3048},
    "s": {"s": 1, "sec": 1, "ms": 0.001},
    "Hz": {"hz": 1},
    "deg": {"°": 1, "º": 1, "deg": 1},
}


def typed_number(text: str, field: Field) -> float:
    """In the field's unit. NaN for anything but one sure number, so also for <5 and ~18."""
    text = " ".join(text[:200].replace("−", "-").replace("–", "-").split())
    if re.fullmatch(_NUMBER, text):
        return _plain(text)
    if field.name in ("MO", "MW"):
        found = _MAGNITUDE.fullmatch(text)
        is_other = field.name == "MW" and magnitude_scale(text)[:2] not in ("", "Mw")
        return _plain(found["number"]) if found and not is_other else math.nan
    if field.name.endswith(("LAT", "LON")):
        return _degrees(text, "NS" if field.name.endswith("LAT") else "EW")
    if field.name in ("INTMAX", "STINT") and text.upper() in _NUMERALS:
        return _NUMERALS.index(text.upper()) + 1.0
    found = _WITH_UNIT.fullmatch(text)
    return float(f"{_plain(found[1]) * _factor(found[2], field):.12g}") if found else math.nan


def heading_factor(qualifier: str, field: Field) -> float | None:
    """What a heading's (W) or (rad) multiplies its numbers by. None if it is not understood.

    NaN where no factor can serve, as for a latitude under (E) or (ddmm).
    """
    words = re.findall(r"[^\W\d_]+|%", qualifier.lower().replace("º", " "))
    words = [word for word in words if not _PLAIN_DEGREES.fullmatch(word)]
    words = [word for word in words if word not in ("ш", "д")]  # as in ю.ш.
    if field.name == "DAMP":
        return 0.01 if words in (["%"], ["percent"]) else None if words else 1.0
    sides = "ns" if field.name.endswith("LAT") else "ew" if field.name.endswith("LON") else ""
    named = {side for side, names in _SIDES.items() for word in words if word in names.split()}
    if len(words) == 1 and words[0].startswith("rad"):
        return math.degrees(1)
    if any(re.fullmatch(r"d+m+s*|mm|utm|k?m|gon|grads|min\w*", word) for word in words):
        return math.nan
    if named and sides and len(named) == len(words):
        return math.nan if named - set(sides) else -1.0 if named == {sides[1]} else 1.0
    return None if words else 1.0


def has_side(text: str) -> bool:
    """Whether a position names its own hemisphere."""
    return bool(re.search(r"(?i)^[NSEW]|[NSEW]$", text))


def magnitude_scale(text: str) -> str:
    """Mw, from '6.9 MW' or 'Mw=6.9'."""
    found = _MAGNITUDE.fullmatch(" ".join(text[:200].split()))
    scale = re.sub(r"[_()]", "", found["after"] or found["before"] or "").upper() if found else ""
    return "" if scale in ("M", "MAG") else _SCALES.get(scale, scale)


def _plain(text: str) -> float:
    number = float(text.replace(",", "."))
    return number if math.isfinite(number) else math.nan


def _degrees(text: str, sides: str) -> float:
    """`sides` are the letters of the positive and the negative hemisphere."""
    if not (found := _ANGLE.fullmatch(text)):
        return math.nan
    before, sign, *parts, after = found.groups()
    side, numbers = (before + after).upper(), [_plain(part) for part in parts if part]
    is_sound = all(n.is_integer() for n in numbers[:-1]) and all(n < 60 for n in numbers[1:])
    if not is_sound or side not in ("", *sides) or (sign == "-" and side == sides[0]):
        return math.nan
    size = round(sum(number / 60**place for place, number in enumerate(numbers)), 9)
    return -size if sign == "-" or side == sides[1] else size


def _factor(name: str, field: Field) -> float:
    if field.unit not in UNITS.values():
        known = {"%": 0.01} if field.name == "DAMP" else _FACTORS.get(field.unit, {})
        return known.get(name.lower().rstrip("."), math.nan)
    from smtui.formats.parsing.unit_names import parse_unit

    unit = parse_unit(name)
    return unit.factor if unit and UNITS[unit.motion] == field.unit else math.nan
