"""The names that files give their units, and the factors that take them to cm and s."""

import re
from dataclasses import dataclass

from smtui.formats.parsing.reading import RawFile
from smtui.model.units import G
from smtui.text.display import printable

KNOWN_UNITS = "g, g/10, mg, %g, gal, or nm, um, mm, cm, m, in or ft alone, per s or per s2"

_LENGTHS = {"nm": 1e-7, "um": 1e-4, "mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "ft": 30.48}
_ACCELERATIONS = {"g": G, "g/10": 98.0665, "mg": G / 1000, "ug": G / 1e6, "%g": G / 100}
_ACCELERATIONS |= {"gal": 1.0, "mgal": 1e-3}
_PER_TIME = {"": "D", "/s": "V", "s-1": "V", "/s2": "A", "/s/s": "A", "/ss": "A", "s-2": "A"}
_SPELLINGS = (
    (r"\s+per\s+", "/"),
    (r"[\s^*()\[\]·.']", ""),
    (r"²", "2"),
    (r"[µμ]|micro(?!n)", "u"),
    (r"microns?", "um"),
    (r"centi", "c"),
    (r"milli-?", "m"),
    (r"nano", "n"),
    (r"met(er|re)s?", "m"),
    (r"inch(es)?", "in"),
    (r"f(ee|oo)t", "ft"),
    (r"percent", "%"),
    (r"squared", "2"),
    (r"se[cg](ond)?s?", "s"),
    (r"^cms(?=$|/)", "cm"),
    (r"(?<=g)s$|(?<=gal)s$", ""),
)


@dataclass(frozen=True)
class Unit:
    motion: str  # A, V or D
    factor: float  # to cm/s2, cm/s or cm


def parse_unit(name: str) -> Unit | None:
    """The unit with this name, such as g/10, CM/SEC/SEC, m/s**2 or gal."""
    text = name.strip()[:80].lower()
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text)
    if text in _ACCELERATIONS:
        return Unit("A", _ACCELERATIONS[text])
    for length, factor in _LENGTHS.items():
        if text.startswith(length) and text[len(length) :] in _PER_TIME:
            return Unit(_PER_TIME[text[len(length) :]], factor)
    return None


def require_unit(file: RawFile, name: str, line: int | None = None) -> Unit:
    """The unit that a file names. `--units` stands in only where it names none."""
    stated = name.strip() or file.options.units
    if not stated:
        raise file.error("no unit is named", line, "Give it with --units, such as --units g")
    unit = parse_unit(stated)
    if unit is None:
        raise file.error(
            f"the unit '{printable(stated[:40])}' is unknown", line, f"Use {KNOWN_UNITS}"
        )
    return unit
