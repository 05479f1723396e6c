"""What the words above plain columns of numbers say: time, motion, unit and direction."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from smtui.formats.parsing import header
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.plain.cells import Dialect

_TIME = re.compile(
    r"(?<![^\W_])(time|sec|tiempo|temp[os]|zeit|zaman|время)|時間|時刻|时间|^t(?![^\W_])", re.I
)
_COUNTER = re.compile(r"(#|№|i|n|no|nr|index|sample|step|row|point)s?\.?( ?(no|number)\.?)?", re.I)
_MOTIONS = {
    "A": re.compile(r"(?<![^\W_])(acc|acel|accél|beschl|ivme|уск|a[xyz]?(?![^\W_]))|加速度", re.I),
    "V": re.compile(r"(?<![^\W_])(vel|vitesse|geschw|hız|скор)|(?<!加)速度", re.I),
    "D": re.compile(r"(?<![^\W_])(disp|dis(?![^\W_])|desp|dépl|spost|смещ|перем)|変位|位移", re.I),
}
_SPECTRUM = re.compile(
    r"(?<![^\W_])(per(iod[oe]?s?)?|freq\w*|frecuencia|hz|ps[av]|s[adv]|fas|rotd\d*|spectr\w*|период|"
    r"частота)(?![^\W_])",
    re.I,
)
_ATTRIBUTES = re.compile(
    r"(?<![^\W_])(mag\w*|m[wl]|mo|dist(ance)?|r(epi|hyp|jb|rup)|(ev|st)?(lat|lon)(itude|gitude)?|"
    r"(ev)?depth|thickness|v[sp](30)?|pg[avd]|year|evid|stid|recid|rsn|maxacc)(?![^\W_])",
    re.I,
)
_RAW = re.compile(r"(?<![^\W_])(uncorrected|unprocessed|raw)(?![^\W_])", re.I)
_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
_CYRILLIC_UNITS = str.maketrans("смгалек", "cmgalec")
_SECONDS = {"s": 1.0, "sec": 1.0, "secs": 1.0, "second": 1.0, "seconds": 1.0, "seg": 1.0}
_SECONDS |= {"sn": 1.0, "с": 1.0, "сек": 1.0, "秒": 1.0, "ms": 1e-3, "msec": 1e-3, "мс": 1e-3}
_SECONDS |= {"milliseconds": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9, "min": 60.0}
_FIGURE = r"((?:\d+[.,]?\d*|[.,]\d+)(?:[Ee][-+]?\d{1,2})?)"
_IS = r"[\s\"]*(?:\((?:s|sec|hz)\))?[\s=:,;\"]*"


@dataclass(frozen=True)
class Heading:
    text: str = ""
    name: str = ""  # the text less its unit
    unit: str = ""  # as spelled; it may be one that nobody knows
    motion: str = ""
    direction: Facts = field(default_factory=dict)
    label: str = ""  # the word that gave the direction

    @property
    def is_time(self) -> bool:
        if parse_unit(self.unit) or self.motion:
            return False
        return bool(_TIME.search(self.name)) or self.unit.lower() in _SECONDS

    @property
    def seconds(self) -> float | None:
        """What one unit of a time column is worth."""
        return _SECONDS.get(self.unit.lower() or "s")

    @property
    def is_counter(self) -> bool:
        return not self.text or bool(_COUNTER.fullmatch(self.text))


@dataclass(frozen=True)
class Title:
    """What the lines above the numbers state for the whole file."""

    dt: float | None
    unit: str
    count: int | None


def is_spectrum(heading: str) -> bool:
    return bool(_SPECTRUM.search(heading))


def is_attribute(heading: str) -> bool:
    return bool(_ATTRIBUTES.search(heading))


def is_raw(text: str) -> bool:
    return bool(_RAW.search(text))


def read_title(lines: Sequence[str]) -> Title:
    text = "\n".join(line[:300] for line in lines)

    def figure(label: str) -> float | None:
        return header.number(header.find(rf"\b(?:{label}){_IS}{_FIGURE}", text).replace(",", "."))

    step = r"dt|delta ?t?|time[ _]?(?:step|interval|increment)|sampl\w+[ _](?:interval|period)"
    dt = figure(step)
    if dt and re.search(rf"\b(?:{step}){_IS}{_FIGURE} *(ms|milli)", text, re.I):
        dt /= 1000
    rate = figure(r"fs|sampl\w+[ _]?(?:rate|freq\w*)")
    unit = header.find(r"\bunits?(?: +(?:of|are|in) +|[ \"]*[=:,;\t][\s\"]*)([^\s,;\"]+)", text)
    if not unit:
        said = r"^\W*(?:\w+ ){0,4}(?:acceleration|velocity|displacement)s?(?: \w+){0,2}"
        found = re.search(rf"{said} (?:in +|[(\[])([^\s,;\")\]]+)", text, re.I | re.M)
        unit = found[1] if found and parse_unit(found[1].rstrip(".")) else ""
    count = figure(r"npts|(?:number|no\.?) of (?:points|samples)")
    return Title(
        dt or (1 / rate if rate else None), unit.rstrip("."), int(count) if count else None
    )


def read_headings(lines: Sequence[str], dialect: Dialect, width: int) -> list[Heading]:
    """One for each column, from the last line, or from the last two where units have a row."""
    rows = [_cells(line, dialect, width) for line in lines[-2:]]
    if not rows or rows[-1] is None:
        return [Heading()] * width
    names, units = rows[0], [cell.strip("()[] -") for cell in rows[-1]]
    known = [parse_unit(_latin(unit)) or unit.lower() in _SECONDS for unit in units if unit]
    if len(rows) == 2 and names is not None and known and all(known):
        return [read_heading(f"{n} ({u})" if u else n) for n, u in zip(names, units, strict=True)]
    return [read_heading(cell) for cell in rows[-1]]


def _cells(line: str, dialect: Dialect, width: int) -> list[str] | None:
    """The line as one cell a column, or None if it does not part that way."""
    line = re.sub(r"^\s*(#+|%+|//)\s*(?=[^\s,;])", "", line)
    if width == 1:
        return None if "=" in line else [line.strip(' \t";,')]
    choices = [dialect.cells(line)]
    if dialect.separator is None:
        choices = [re.split(pattern, line.strip()) for pattern in (r"\s*\t\s*|\s{2,}", r", *")]
        choices += [re.findall(r'"[^"]*"|\S+(?: +[(\[][^()\[\]]*[)\]])?', line)]
    for cells in choices:
        # A spreadsheet pads a title with empty cells, and a title is not a heading.
        if len(cells) >= width and not any(cells[width:]) and any(cells[1:]):
            return [cell.strip('"') for cell in cells[:width]]
    return None


def _latin(unit: str) -> str:
    """A unit in Russian, such as см/с2, in Latin letters."""
    if not re.search("[а-я]", unit.lower()):
        return unit
    return re.sub(r"/c(ec)?", "/s", unit.lower().translate(_CYRILLIC_UNITS))


def read_heading(text: str) -> Heading:
    text = text.strip()[:200]
    name, unit = _split_unit(text)
    motion = next((motion for motion, words in _MOTIONS.items() if words.search(name)), "")
    words = [name, *reversed(re.findall(r"[^\W_]+(?:[-.][^\W_]+)*", name))]
    words += re.findall(r"^a(?:cc(?:el)?)?([xyz]|ns|ew|ud)$", name, re.I)
    # In a longer heading, a small number counts channels or years unless it follows the motion.
    angle = re.compile(r"0|0?90|[0-3]\d\d")
    for word in words:
        follows_motion = re.search(rf"(?i:ion|ity|ent) {re.escape(word)}$", name) and " " in name
        is_angle = angle.fullmatch(word) or (follows_motion and word not in ("1", "2", "3"))
        if (is_angle or not re.fullmatch(r"[-+\d.]+", word)) and (direction := orientation(word)):
            return Heading(text, name, unit, motion, direction, word)
    return Heading(text, name, unit, motion)


def _split_unit(text: str) -> tuple[str, str]:
    """From Acc (g), acc [m/s^2], 'Acc, g', 'Acc in g', acc_cm_s2 or a bare unit."""
    bracketed = [(found, _latin(found[1].strip())) for found in _BRACKETS.finditer(text)]
    for found, inside in reversed(bracketed):
        unit = re.sub(r"^(in|units?:?) +", "", inside)
        if parse_unit(unit) or found[1].strip().lower() in _SECONDS:
            unit = unit if parse_unit(unit) else found[1].strip()
            return (text[: found.start()] + text[found.end() :]).strip(), unit
    for gap in re.finditer(r"^|[\s,_/-]+", text):
        name, rest = re.sub(r" in$", "", text[: gap.start()]), text[gap.end() :]
        unit = re.sub(r"_(per_)?", "/", _latin(rest))
        if parse_unit(unit) and (name or unit != "G"):
            return name, unit
        if rest.lower() in _SECONDS and (_TIME.search(name) or (not name and rest != "S")):
            return name, rest
    for found, inside in reversed(bracketed):
        if inside and not orientation(inside) and not is_raw(inside):
            return (text[: found.start()] + text[found.end() :]).strip(), inside
    return text, ""
