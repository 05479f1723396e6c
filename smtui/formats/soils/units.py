"""The units of a table of soil layers: in its headings, or in a title or a note."""

import re
from collections.abc import Iterable, Iterator

from smtui.text.display import printable

_LENGTHS = {"m": 1.0, "cm": 0.01, "km": 1000.0, "ft": 0.3048}
_POUNDS = 0.45359237 / 0.3048**3 / 1000
# The factors to m, m/s and g/cm3. Ours comes first.
UNITS = {
    "depths": _LENGTHS,
    "speeds": {f"{unit}/s": factor for unit, factor in _LENGTHS.items()},
    "densities": {"g/cm3": 1.0, "t/m3": 1.0, "mg/m3": 1.0, "kg/m3": 0.001, "lb/ft3": _POUNDS},
}
_SPELLINGS = (
    (r"(?<![a-z])(feet|foot|ft\.)", "ft"),
    (r"kilomet(er|re)s?", "km"),
    (r"centimet(er|re)s?", "cm"),
    (r"met(er|re)s?\b", "m"),
    (r"\s+per\s+|\s*/\s*", "/"),
    (r"(?<=[/_])sec(ond)?s?\b", "s"),
    (r"(?<![a-z])fps\b", "ft/s"),
    (r"(?<![a-z])mps\b", "m/s"),
    (r"(?<![a-z])pcf\b", "lb/ft3"),
    (r"(?<![a-z])(k?m|ft)(_?s|[ ·.]s\^?-1)\b", r"\1/s"),
    (r"/cc\b", "/cm3"),
    (r"\^3|³", "3"),
    (r"(?<![a-z])(k?g|lb)s?[/_](cm3|m3|ft3)", r"\1/\2"),
)
_ANY = "|".join(sorted((u for known in UNITS.values() for u in known), key=len, reverse=True))
_IN_HEADING = re.compile(rf"\s*[(\[](.*)[)\]]$|(?:\s+in\s+|[\s_,/]+)({_ANY})$")
_IN_PROSE = re.compile(rf"(\d\s*-?\s*)?(?<![a-z/])({_ANY})(?![\w/])")


def split_heading(heading: str) -> tuple[str, str]:
    """The name, less case and signs, and the unit of a heading such as 'Vs (m/s)' or 'depth_m'."""
    text = _respelled(heading)
    found = _IN_HEADING.search(text)
    unit = re.sub(r"^in\s+|[\s^]", "", found[1] or found[2] or "") if found else ""
    return re.sub(r"[\W_]+", "", text[: found.start()] if found else text), unit


def unit_in_prose(quantity: str, lines: Iterable[str]) -> str:
    """The unit that titles and notes give the depths, speeds or densities, if any.

    Raises `ValueError` where they leave a doubt.
    """
    known = UNITS[quantity]
    mentions = [each for each in _mentions(lines) if each[0] in known]
    stated = {unit for unit, is_amount, _ in mentions if not is_amount}
    # 'Water at 12 ft' states no unit for the layers, but metres can no longer be assumed.
    hints = [line for unit, _, line in mentions if "ft" in unit]
    if len({known[unit] for unit in stated}) > 1 or (hints and not stated):
        raise ValueError(
            f"'{printable((hints or [mentions[0][2]])[0][:60])}' leaves the unit of the {quantity} "
            "in doubt"
        )
    return min(stated, default="")


def _mentions(lines: Iterable[str]) -> Iterator[tuple[str, bool, str]]:
    """Each unit, whether it is that of a number in the line, and the line."""
    for line in lines:
        text = _respelled(line)
        for found in _IN_PROSE.finditer(text):
            # A lone m, cm or km may be an initial, or of some other length.
            is_led = re.search(r"(\b(in|are|units?)\s+|[(\[:=]\s*)$", text[: found.start()])
            if is_led or found[2] not in _LENGTHS or found[2] == "ft":
                yield found[2], bool(found[1]), line


def _respelled(text: str) -> str:
    text = text.strip().lower()[:400]
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text)
    return text
