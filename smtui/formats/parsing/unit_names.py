"""The names that files give their units, and the factors that take them to cm and s."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from smtui.formats.parsing.reading import RawFile
from smtui.model.units import G
from smtui.text.display import printable

KNOWN_UNITS = "g, g/10, mg, %g, gal, or nm, um, mm, cm, m, in or ft alone, per s or per s2"

_LENGTHS = {"nm": 1e-7, "um": 1e-4, "mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "ft": 30.48}
_ACCELERATIONS = {"g": G, "mg": G / 1000, "ug": G / 1e6, "%g": G / 100, "g%": G / 100}
_ACCELERATIONS |= {"gal": 1.0, "mgal": 1e-3, "ugal": 1e-6}
_PER_TIME = {"": "D", "/s": "V", "s-1": "V", "/s2": "A", "/s/s": "A", "/ss": "A", "s-2": "A"}
_SPELLINGS = (
    (r"\s+(per|por|par|pro)\s+", "/"),
    (r"\b(of|the|an?|fractions?|multiples?)\s+", ""),
    (r"\b(acceleration (due to )?)?gravity\b|ж", "g"),
    (r"[\s^*()\[\]{}$·⋅.'’]", ""),
    (r"гал|ガル|伽", "gal"),
    (r"сек|秒|(?<=/)[сc]|(?<=/)sn", "s"),
    (r"[сc]м|厘米", "cm"),
    (r"мк", "u"),
    (r"м|毫|米", "m"),
    (r"^kines?$", "cm/s"),
    (r"^n/kg$", "m/s2"),
    (r"[µμ]|micro-?(?!n)", "u"),
    (r"microns?", "um"),
    (r"percent|pct", "%"),
    (r"centi", "c"),
    (r"mill?i-?", "m"),
    (r"nano", "n"),
    (r"m[eè]t(er|r[eoi])s?", "m"),
    (r"inch(es)?", "in"),
    (r"f(ee|oo)t", "ft"),
    (r"squared?", "2"),
    (r"se[cgk]([ou]nd[eoi]?)?[sn]?", "s"),
    (r"^cms(?=$|/)", "cm"),
    (r"(?<=g)s$|(?<=gal)s$|(?<=g)-?force$", ""),
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FRACTIONS = {
    "0.1": r"tenths?|d[eé]cim[aeio]s?|dixi[eè]mes?|zehnteln?|десят(?:ы[хе]|ая|ой)",
    "0.01": r"hundredths?|cent[eé]sim[aeio]s?|centi[eè]mes?|hundertsteln?|сот(?:ы[хе]|ая|ой)",
    "0.001": r"thousandths?|mill?[eé]sim[aeio]s?|milli[eè]mes?|tausendsteln?|тысячн(?:ы[хе]|ая|ой)"
    r"|per ?mille?|promille|промилле|‰",
    "1e-6": r"millionths?|millionsteln?",
    "%": r"per ?cent(?:s|o|age|uale)?|pro[zc]ent|pour ?cent(?:s|age)?|por ?ci?ento|porcenta[jg]em?"
    r"|процент\w*|y[uü]zde",
}
_OF = r"(?: дол(?:ях|и|ей|я))?(?: (?:de|di|da|von|van|от)(?= ))?"
_POWER = (
    r"(?:1(?:\.0*)? ?[x*] ?)?10 ?(?:(?:\^|\*\*) ?[({]?|(?=-))(?P<power>[-+]?\d\d?)[)}]?"
    r"|1 ?/ ?(?P<under>10+)|(?P<plain>(?:1(?:\.0*)?e[-+]?\d\d?|0?[.,]0*10*|10+)(?![\d.,]))"
)
_BEFORE = re.compile(rf"(?P<times>[x*] ?)?\(?(?:{_POWER})\)? ?[x*·]? ?(?P<unit>\D.*)")
_AFTER = re.compile(rf"(?P<unit>\D.*?) ?(?:(?P<times>[x*·])|/) ?\(?(?:{_POWER})\)?")


@dataclass(frozen=True)
class Unit:
    motion: str  # A, V or D
    factor: float  # to cm/s2, cm/s or cm


def plain_signs(text: str) -> str:
    """With the signs of a keyboard: 10^-3 for 10⁻³, x for ×, and narrow letters for wide ones."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", _RAISED.sub(r"^\g<0>", text))
    return re.sub("[−–]", "-", text).replace("×", "x").replace("⁄", "/").replace("∕", "/")


@lru_cache(maxsize=4096)
def parse_unit(name: str) -> Unit | None:
    """The unit with this name, such as CM/SEC/SEC, m/s**2, gal, g/10, 0.01 g or 10^-3 g.

    'g x 1000' is none: some write that for thousandths of g, and others for thousands.
    """
    text = " ".join(plain_signs(name[:200]).lower().split())[:80]
    for figure, spelled in _FRACTIONS.items() if len(text) > 4 or "‰" in text else ():
        text = re.sub(rf"(?<!\w)(?:{spelled})(?!\w){_OF}", figure, text)
    text = re.sub(r"^% (?:de|di|von|от) ", "%", text)
    text = re.sub(r"^e(?=-\d)", "1e", re.sub(r"(?<=[a-z2]) e(?=-\d)", " x 1e", text))  # g E-3
    if text[:1] + text[-1:] in ("()", "[]") and not re.search(r"[()\[\]]", text[1:-1]):
        text = text[1:-1].strip()
    found = _BEFORE.fullmatch(text) or _AFTER.fullmatch(text.rstrip("."))
    if found is None:
        return _simple_unit(text)
    unit, size = _simple_unit(found["unit"]), _power_of_ten(found)
    divides = found.re is _AFTER and not found["times"]
    if unit is None or not 0 < size < math.inf:
        return None
    size = 1 / size if divides else size
    if size >= 1 and (divides or found["times"] or unit.motion != "A"):  # 10 m is a depth
        return None
    return Unit(unit.motion, float(f"{unit.factor * size:.12g}"))


def fraction_in(text: str) -> float | None:
    """What a word such as 'hundredths' or 'Prozent' is worth, in a text of small letters."""
    for figure, spelled in _FRACTIONS.items():
        if re.search(rf"(?<!\w)(?<!\d )(?:{spelled})(?!\w)(?!\W+(?:\w+ +){{0,2}}s[e\W])", text):
            return 0.01 if figure == "%" else float(figure)
    return None


def _power_of_ten(found: re.Match[str]) -> float:
    if found["power"]:
        return float(f"1e{found['power']}")
    return 1 / float(found["under"]) if found["under"] else float(found["plain"].replace(",", "."))


def _simple_unit(text: str) -> Unit | None:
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
