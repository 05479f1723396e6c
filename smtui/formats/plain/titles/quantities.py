"""The quantities in a line of text, each parsed whole: number, fraction, power of ten and unit."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.plain.titles.vocabulary import LETTER

OF_SENSOR = ("per count", "counts per", "volts per", "per volt")  # dimensions

_SECOND = r"(?:s|se[cgk]s?|se[cgk][ou]nd[eoi]?[sn]?|sn|saniye|detik|с|сек|секунд[аы]?|秒|초)"
_POINT = r"(?:samples?|points?|pts|values?|scans?|muestras?|amostras?|отсч[её]т[аов]*|точек)"
_PER = r" ?(?:/|per |a |por |par |в ) ?"
_COUNT = r"(?:counts?|cts?|lsb|bits?|digits?|units?|cuentas?)"
_NAMED = (  # a pattern, its dimension, and its worth in s or Hz
    (_SECOND, "time", 1.0),
    (rf"(?:m|mill?i-?|м|милли|毫|ミリ){_SECOND}", "time", 1e-3),
    (rf"(?:u|μ|mi[ck]ro-?|мк){_SECOND}", "time", 1e-6),
    (rf"(?:n|nano-?){_SECOND}", "time", 1e-9),
    (rf"(?:c|centi){_SECOND}", "time", 1e-2),
    (r"min|minutes?|мин", "time", 60.0),
    (rf"{_SECOND}{_PER}{_POINT}", "interval", 1.0),
    (rf"m{_SECOND}{_PER}{_POINT}", "interval", 1e-3),
    (rf"hz|hertz|гц|cps|1?/{_SECOND}|s\^?-1|per second|赫兹?", "frequency", 1.0),
    (r"khz|kilohertz|кгц", "frequency", 1e3),
    (rf"sps|pps|mps|(?:{_POINT}|sa?){_PER}{_SECOND}", "rate", 1.0),
    (rf"{_POINT}{_PER}min(?:ut[eo])?", "rate", 1 / 60),
    (rf"ksps|k(?:{_POINT}|sa?){_PER}{_SECOND}", "rate", 1e3),
    (
        r"(?:(?:data|time|acc[a-z]*|equally spaced|total) )?(?:points|pts|samples|values|steps|"
        r"readings|ordinates)|npts|puntos|muestras|datos|pontos|punti|campioni|valeurs|"
        r"(?:mess)?werte|punkte|точек|отсч[её]тов|значений|点|個",
        "count",
        1.0,
    ),
    (
        r"k[mgn]|км|mi|miles?|deg|degrees?|°[a-z]?|%|percent|years?|yrs?|days?|h|hours?|db|-?bits?|"
        r"m?v|volts?|[km]?pa|tons?|lines?|col(?:umn)?s?|channels?|stor(?:e?y|ies)|m[wlb]|mag",
        "other",
        1.0,
    ),
)
_OF_SENSOR = (
    rf"(.+?){_PER}{_COUNT}",
    rf"{_COUNT}{_PER}(.+)",
    rf"(?:m?v|volts?){_PER}(.+)",
    rf"(.+?){_PER}(?:m?v|volts?)",
)
_MEASURES = [(re.compile(pattern), dimension, size) for pattern, dimension, size in _NAMED]

_DIGITS = (
    r"[1-9]\d{0,2}(?:(?:,\d{3}){2,}|(?:\.\d{3}){2,}|(?:'\d{3})+|(?: 0\d\d)(?: \d{3})*)(?![\d.])"
    r"|(?<!,)\d+,\d+(?![.,]?\d)|\d+\.?\d*|\.\d+"
)
_TEN = r"10 ?(?:\^|\*\*) ?[({]?([-+]?\d\d?)(?!\d)[)}]?"
_FIGURE = re.compile(
    rf"(?:(?<![{LETTER}\d.])|(?<=(?<![{LETTER}])x)|(?<=\bdt))([-+](?<![\w.)][-+]))?"
    rf"(?:{_TEN}|({_DIGITS})(?:[ed]([-+]?\d{{1,3}})(?!\d)| ?[x*] ?(?:{_TEN}|10(-\d\d?)(?!\d)))?)"
    r"(?: ?/ ?(\d+(?:\.\d*)?)(?:th)?)?"
)
_BOUNDARY = re.compile(rf"(?<=\S)(?![{LETTER}\d])")
_OPENING = re.compile(r" *(?:([(\[]) *(?:in +)?)?")


@dataclass(frozen=True)
class Measure:
    """A unit of anything. Its dimension is A, V or D, or one of the words in this module."""

    dimension: str
    size: float  # in cm, s and Hz
    name: str


@dataclass(frozen=True)
class Quantity:
    value: float
    slack: float  # half the worth of its last digit
    other: float | None  # its value if the mark in 1,000 or 1.000 means the other thing
    measure: Measure | None
    start: int
    end: int  # past the unit


@lru_cache(maxsize=4096)
def measure_of(name: str) -> Measure | None:
    """The unit with exactly this name, in folded text."""
    name = name.strip()
    for pattern, dimension, size in _MEASURES:
        if pattern.fullmatch(name):
            return Measure(dimension, size, name)
    if name != "in" and (unit := parse_unit(name)):
        return Measure(unit.motion, unit.factor, name)
    for ratio, dimension in zip(_OF_SENSOR, OF_SENSOR, strict=True):
        if (found := re.fullmatch(ratio, name)) and (unit := parse_unit(found[1])):
            in_millivolts = "volt" in dimension and re.search(r"\bmv\b", name)
            return Measure(dimension, unit.factor * (1000 if in_millivolts else 1), found[1])
    return None


def leading_measure(text: str, start: int) -> tuple[Measure, int] | None:
    """The longest unit that stands at this place, in brackets or not, and where it ends."""
    opening = _OPENING.match(text, start)
    assert opening
    rest = re.split(r"[;:=\t]|,(?!\d)|\. |  ", text[opening.end() : opening.end() + 48])[0]
    for end in reversed([found.start() for found in _BOUNDARY.finditer(rest)][:9]):
        name = rest[:end]
        balanced = name.count("(") == name.count(")") and name.count("[") == name.count("]")
        if balanced and name[-1] not in "*.([" and (measure := measure_of(name)):
            closing = re.match(r" *[)\]]", rest[end:]) if opening[1] else None
            return measure, opening.end() + end + (closing.end() if closing else 0)
    return None


def quantities(text: str, decimal: str = ".") -> Iterator[Quantity]:
    """From folded text. `decimal` is the mark that the file's samples have."""
    at = 0
    while found := _FIGURE.search(text, at):
        at = found.end()
        sign, power, digits, *exponents, under = found.groups()
        exponent = int(next((each for each in (power, *exponents) if each), 0))
        number, other = _readings(digits or "1", decimal)
        if other and any(exponents):  # nobody parts thousands before an exponent
            number, other = digits.replace(",", "."), ""
        size = (-1 if sign == "-" else 1) / (float(under or 1) or math.nan)
        value = float(f"{number}e{exponent}") * size
        slack = 0 if under or power else float(f"5e{exponent - len(number.partition('.')[2]) - 1}")
        measure = None
        if not re.match(r" *[-+(]?[\d.]", text[at:]):
            measure, at = leading_measure(text, at) or (None, at)
        if math.isfinite(value):
            second = float(f"{other}e{exponent}") * size if other else None
            yield Quantity(value, slack, second, measure, found.start(), at)


def _readings(digits: str, decimal: str) -> tuple[str, str]:
    """The number with a decimal point; and if its one mark may also part thousands, the other."""
    whole = re.sub(r"\D", "", digits)
    if re.search(r"[' ]|[.,].*[.,]", digits):
        return whole, ""
    pointed = digits.replace(",", ".")
    if not re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits):
        return pointed, ""
    return (pointed, whole) if decimal in digits else (whole, pointed)


def is_power_of_ten(value: float) -> bool:
    return value > 0 and abs(math.log10(value) - round(math.log10(value))) < 1e-9
