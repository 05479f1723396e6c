"""What the headings of plain columns of numbers say: time, motion, unit and direction."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.unit_names import Unit, parse_unit, plain_signs
from smtui.formats.plain.cells import Dialect
from smtui.formats.plain.multipliers import ANGLE, multiplier_in
from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.quantities import measure_of, quantities
from smtui.formats.plain.titles.vocabulary import folded

_COUNTER = re.compile(
    r"(#|№|i|n|no|nr|id|idx|index|sample|step|row|record|point|scan|unnamed: 0)"
    r"s?\.?( ?(no|number|#)\.?)?"
)
_ATTRIBUTES = re.compile(
    r"(?<![^\W_])(mag\w*|m[wl]|mo|dist(ance)?|r(epi|hyp|jb|rup)|(ev|st)?(lat|lon)(itude|gitude)?|"
    r"(ev)?depth|thickness|v[sp](30)?|pg[avd]|year|evid|stid|recid|rsn|maxacc)(?![^\W_])",
    re.I,
)
_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_COMMENT_MARK = re.compile(r"^\s*(#+|%+(?!g\b)|//|!|\*+)\s*(?=[^\s,;])")
_NO_UNIT = re.compile(r"(?i)-+|text|unitless")  # the words are SAP2000's
_OF_NO_MOTION = re.compile(r"(?i)(rad(ians)?|deg(rees)?|°)/.+|radians|dps|°[cf]|[kmh]?pa|kn|[uμ]t")
_JOINED = re.compile(
    r"^(?:a|acc|accel|acceleration|vel|disp?)([xyz]|ns|ew|ud)$"
    r"|^([xyz]|ns|ew|ud)-(?:axis|acc|comp|dir)|(?:acc|tion|dir)-([a-z]{1,2})$",
    re.I,
)
_COUNTED = re.compile(
    r"(\b(station|location|position|record|no|rsn|node|ch|channel|sensor|test|run|unnamed)|#)\W*$"
)
_NORTH = "norte nord север с-ю сю kuzey k-g 南北"
_EAST = "este est ost leste e-o восток в-з вз dogu d-b 東西 东西"
_UP = "verticale vertikal вертикаль верт dusey 上下 鉛直 竖向 垂直"
_DIRECTIONS = {
    word: letter
    for letter, names in zip("NEZ", (_NORTH, _EAST, _UP), strict=True)
    for word in names.split()
}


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
        return _names_time(self.name) or bool(self.unit and seconds_in(self.unit))

    @property
    def is_counter(self) -> bool:
        return not self.text or bool(_COUNTER.fullmatch(self.name.lower()))

    @property
    def is_motion(self) -> bool:
        return bool(self.motion or parse_unit(self.unit) or (self.direction and not self.is_time))

    @property
    def is_remarks(self) -> bool:
        return words.REMARKS.are_in(folded(self.name)) and not self.is_motion

    @property
    def is_beside_motion(self) -> bool:
        """Whether it names remarks, or something else that is measured, such as temperature."""
        name = folded(self.name)
        if (is_attribute(self.name) and not self.motion) or _OF_NO_MOTION.fullmatch(self.unit):
            return True
        if words.NO_MOTION.are_in(name):
            return not self.motion and (self.unit != "g" or "force" not in name)
        return self.is_remarks

    @property
    def multiplier(self) -> float | None:
        """A number that may or may not have been applied, as in 'Acc x1000 (g)'."""
        if not (parse_unit(self.unit) or seconds_in(self.unit)):
            return multiplier_in(self.text)
        name = re.sub(r"x(?= ?\d)|(?<=\d) ?x", "*", self.name) if "×" in self.text else self.name
        after = re.search(r"[)\]] *x(\d\S*)$", self.text)  # past the unit, x is no axis
        return multiplier_in(f"{name} *{after[1]}" if after else name)

    @property
    def other_units(self) -> list[str]:
        """Those of its own dimension that its name has too. The g of 'a g (m/s2)' is the ground."""
        own, name = parse_unit(self.unit), folded(self.name)
        spelled = [*_BRACKETS.findall(name), *re.findall(r"\b(?:in|en|or|to|as) +([^\s,;]+)", name)]
        spelled += [word for word in re.split(r"[\s,;]+", name) if "/" in word or word == "gal"]
        units = {each: parse_unit(each) for each in spelled}
        return [x for x, unit in units.items() if own and unit and _is_rival(unit, own)]


def _is_rival(unit: Unit, own: Unit) -> bool:
    return unit.motion == own.motion and unit != own


def seconds_in(unit: str) -> float | None:
    """What a unit of time is worth: s, ms, 0.01 s."""
    text = folded(unit).strip(" .")
    if re.fullmatch(r"utc|gmt|ts|local|(yyyy.mm.dd.)?hh:mm:ss\S*", text):
        return 1.0
    measure, size = measure_of(text), 1.0
    for each in () if measure else quantities(text):
        if not text[: each.start].strip("x* ") and each.end == len(text) and each.value < 1:
            measure, size = each.measure, each.value
    return measure.size * size if measure and measure.dimension == "time" else None


def _names_time(name: str) -> bool:
    text = folded(name)
    return bool(words.TIME.are_in(text) or re.match(r"t(?![^\W_])", text))


def is_spectrum(heading: str) -> bool:
    text = folded(heading)
    return words.SPECTRUM.are_in(text) or bool(re.search(r"^per\b|(?<!\d)(?<!\d )\bhz\b", text))


def is_attribute(heading: str) -> bool:
    return bool(_ATTRIBUTES.search(heading))


def is_raw(text: str) -> bool:
    return words.RAW.are_in(folded(text))


def find_headings(lines: Sequence[str], dialect: Dialect, width: int) -> tuple[list[Heading], int]:
    """A heading for each column, and how many of the last lines they take. Units may have a row.

    There are more headings than `width` where the last are of remarks, which rows may lack.
    """
    if width > 1 and len(lines) > 2 and not re.search(r"\d", lines[-1]):
        headings, used = find_headings(lines[-3:-1], dialect, width)
        if used == 2 and headings[0].is_time and _cells(lines[-1], dialect, width):
            return headings, 3  # names, units, and a row of comments
    rows = [_cells(line, dialect, width) for line in lines[-2:]]
    if not rows or rows[-1] is None:
        return [Heading()] * width, 0
    names, units = rows[0], [re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell) for cell in rows[-1]]
    units = ["" if _NO_UNIT.fullmatch(unit) else unit for unit in units]
    if (
        len(rows) == 2
        and names is not None
        and len(names) >= len(units)
        and _are_units(names, rows[-1], units)
    ):
        units += [""] * (len(names) - len(units))
        return [
            read_heading(f"{n} ({u})" if u else n) for n, u in zip(names, units, strict=True)
        ], 2
    return [read_heading(cell) for cell in rows[-1]], 1


def _are_units(names: list[str], cells: list[str], units: list[str]) -> bool:
    filled = [(cell, unit) for cell, unit in zip(cells, units, strict=True) if unit]
    known = [
        bool(parse_unit(unit) or (seconds_in(unit) and unit not in ("NS", "S")))
        for _, unit in filled
    ]
    if len(names) == 1:
        name = read_heading(names[0])
        return (
            known == [True]
            and name.is_motion
            and not (name.unit or re.search(r"[=:]|\.\d", name.text))
        )
    in_brackets = all(cell != unit for cell, unit in filled)
    if any(cell.lower() in ("text", "unitless") for cell in cells) and any(known):
        return True
    return bool(filled) and (in_brackets or all(known) or (known[0] and _names_time(names[0])))


def _cells(line: str, dialect: Dialect, width: int) -> list[str] | None:
    """The line as one cell a column, or None if it does not part that way."""
    line = _COMMENT_MARK.sub("", line)
    if width == 1:
        return [line.strip(' \t";,')]
    for cells in _partings(line, dialect):
        cells = [cell.strip("\"' ") for cell in cells]
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if len(cells) == width - 1 > 1 and line.count('"') == 2 * len(cells) and line[0] == '"':
            cells.insert(0, "")  # R writes no heading over the names of rows
        # A spreadsheet pads a title with empty cells, and a title is not a heading.
        extra = all(words.REMARKS.begin(folded(cell)) for cell in cells[width:])
        goes_on = any(re.match(r"(originally|converted|not|was)\b", cell) for cell in cells[1:])
        if len(cells) >= width and extra and any(cells[1:]) and not goes_on:
            return cells
    return None


def _partings(line: str, dialect: Dialect) -> Iterator[list[str]]:
    if dialect.separator:
        yield dialect.cells(line)
        if dialect.separator in line:
            return
    line = re.sub(r"(?i)^(col(umn)?s?|fields) *[:=] *", "", line.strip())
    yield re.split(r"\s*\t\s*|\s{2,}", line)
    yield re.split(r"\s*[,;|]\s*(?![^()\[\]]*[)\]])", line)
    yield re.findall(r'"[^"]*"|[^\s(\[]+(?: *[(\[][^()\[\]]*[)\]]\S*)?|\S+', line)
    yield re.split(r"(?<=[)\]])\s+(?![(\[])", line)


def read_heading(text: str) -> Heading:
    text = text.strip()[:200]
    name, unit = _split_unit(_less_former_unit(plain_signs(text)))
    plain = folded(re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", name))
    if len(plain.split()) > 2:
        plain = re.sub(r"\ba\b", "", plain)  # the article
    motion = next((motion for motion, names in words.MOTIONS.items() if names.are_in(plain)), "")
    for word in _direction_words(name):
        if direction := orientation(_DIRECTIONS.get(folded(word), word)):
            return Heading(text, name, unit, motion, direction, word)
    return Heading(text, name, unit, motion)


def _less_former_unit(text: str) -> str:
    """'Acc in m/s2, originally in g' has only the first."""
    for found in re.finditer(r"[\s,;(\[]+(?:converted +)?(\w+)", text):
        if words.FORMER.end(folded(found[1])):
            before, after = text[: found.start()], text[found.end() :].strip(" )]")
            is_new = re.search(r"\b(to|into|now)\b", after)
            if not is_new and all(parse_unit(_split_unit(x)[1]) for x in (before, after)):
                return before
    return text


def _direction_words(name: str) -> Iterator[str]:
    parts = re.findall(r"[A-Za-z\d]+(?:[-.][A-Za-z\d]+)*|[^\W\d_]+(?:-[^\W\d_]+)?", name)
    joined = ["".join(found) for found in _JOINED.findall(name)]
    joined += [word for word in _DIRECTIONS if word > "\u3000" and word in name]
    for word in (name, *reversed(parts), *joined):
        if not re.fullmatch(r"[-+\d.]+", word) or _is_angle(word, name):
            yield word


def _is_angle(number: str, name: str) -> bool:
    """In a longer heading, a small number counts channels or years unless it follows the motion."""
    before, _, after = name.lower().rpartition(number)
    if _COUNTED.search(before) or re.match(r" ?(hz|sps|k?m|gal)\b", after):
        return False
    follows_motion = before.endswith(("ion ", "ity ", "ent ")) and not after
    return bool(ANGLE.fullmatch(number)) or (follows_motion and number not in ("1", "2", "3"))


def _split_unit(text: str) -> tuple[str, str]:
    """From Acc (g), acc [m/s^2], 'Acc (NS, g)', 'Acc, g', 'Acc in g', acc_cm_s2 or a bare unit."""
    bracketed = [
        (text[: found.start()] + text[found.end() :], found[1].strip())
        for found in reversed(list(_BRACKETS.finditer(text)))
    ]
    for name, inside in bracketed:
        for part in (inside, *re.split(r"[,;] +|[,;](?!\d)", inside)):
            for unit in (part, re.sub(r"(?i)^(in |en |units?:?|単位:?|单位:?) *", "", part)):
                if parse_unit(unit) or _is_time_unit(unit, name):
                    return f"{name} {inside.replace(part, '').strip(',; ')}".strip(), unit
    if found := _trailing_unit(text):
        return found
    for name, inside in bracketed:
        is_remark = re.fullmatch(r"(?i)corrected|filtered|processed|\d{1,4}|-?", inside)
        is_direction = orientation(_DIRECTIONS.get(folded(inside), inside))
        if not (is_remark or is_raw(inside) or (is_direction and not words.TIME.end(folded(name)))):
            return name.strip(), inside
    return text, ""


def _trailing_unit(text: str) -> tuple[str, str] | None:
    for gap in re.finditer(r"^|[\s,_/.:-]+", text):
        before, rest = text[: gap.start()], text[gap.end() :]
        name = re.sub(r"(?i) (in|en|в)$", "", before)
        is_set_apart = not before or name != before or "," in gap[0]
        after_number = re.search(r"(?<![A-Za-z\d])\d*\.?\d+$", name) and not gap[0].strip(".")
        if (re.match(r"[x*]?[\d.]", rest) or after_number) and not is_set_apart:
            continue  # 'Kobe 0.1 g' may be a level of shaking
        unit = re.sub(r"_(per_)?", "/", re.sub(r"^(c?m|mm)p?s(2|s)$", r"\1/s2", rest))
        if parse_unit(unit) and (name or unit != "G") and rest.count("(") == rest.count(")"):
            return name, unit
        if _is_time_unit(rest, name) and (not name or _names_time(name)):
            return name, rest
    return None


def _is_time_unit(unit: str, name: str) -> bool:
    """NS is a direction and S may be one, so they are times only after a word for time."""
    may_be_direction = unit.upper() in ("NS", "SN") or unit == "S"
    return seconds_in(unit) is not None and (_names_time(name) or not may_be_direction)
