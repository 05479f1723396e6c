"""How a text table is laid out: its separator, its title lines and its headings."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import TypeAlias

from smtui.formats.tables.aligned import cut_line, find_cuts
from smtui.formats.tables.values import is_value
from smtui.model.attributes import attribute

Row: TypeAlias = tuple[int, list[str]]  # the line on which it ends, from 1, and its cells

BLANKS = " "  # as a separator: any run of them
_SEPARATORS = ("\t", ";", "|", ",")  # a tie goes to the first, as commas also mark decimals
SAMPLE_LINES = 200
_MOST_TITLES = 8  # above aligned columns
_DECLARED = re.compile(r'"?sep=(.)"?[\s,;]*$', re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|([^\s"]\S*(?: [(\[][^()\[\]]*[)\]])?)')
_RULER = re.compile(r"[-=_:+|\s,;]*[-=_]{3}[-=_:+|\s,;]*")
_LENGTHS = r"ft|feet|(?:kilo|centi)?met(?:er|re)s?|miles?|degrees"
_SURELY_A_UNIT = re.compile(rf"km|deg|m|(?:%|0\.0*1 ?)?g|gal|(?i:{_LENGTHS}|fps|pcf)")
_UNIT = re.compile(
    rf"[(\[].{{0,14}}[)\]]|-|%|(?:%|m|0\.0*1 ?)?g|gal|[kcm]?m|s|sec|deg|°|hz|fps|pcf|{_LENGTHS}"
    r"|(?:\w{1,3}|feet|blows)/\w{1,3}(?:\^?\w|/s)?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    separator: str
    headings: tuple[str, ...]  # blank where there are none
    title_lines: int  # before the headings, less blank lines
    body_start: int  # the number of lines before the first row
    regularity: float  # the share of rows that have as many cells as most do
    titles: tuple[str, ...] = ()
    cuts: tuple[int, ...] = ()  # where aligned columns part, if their cells have blanks in them

    @property
    def has_headings(self) -> bool:
        return any(self.headings)


def lines_of(text: str) -> Iterator[str]:
    """The lines of a text whose line ends are LF, without a copy of it all."""
    return (found[0] for found in re.finditer(r"[^\n]*\n|[^\n]+", text))


def plain_text(text: str) -> str:
    """LF line ends, and none of the padding that DOS and tapes leave at the end."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\0\x1a")
    # A few NULs are damage to a cell, which should show. Many mean that this is not text.
    return text.replace("\0", "\ufffd") if text.count("\0") * 100 < len(text) else text


def split_rows(lines: Iterable[str], separator: str, cuts: Sequence[int] = ()) -> Iterator[Row]:
    if separator == BLANKS:
        for number, line in enumerate(lines, 1):
            words = [quoted or bare for quoted, bare in _WORD.findall(line)]
            is_plain = not (cuts and words and words[0].isprintable()) or is_remark(words, 0)
            yield number, words if is_plain else cut_line(line, cuts) or words
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    for cells in reader:
        yield reader.line_num, cells


def is_remark(cells: list[str], width: int) -> bool:
    """A comment or a ruler. A row of full width is data, even if it starts with #."""
    if cells[0].lstrip().startswith(("#", "//")):
        return len(cells) != width or not any(cell.strip() for cell in cells[1:])
    if cells[0].startswith("```"):
        return True
    return len(cells) != width and bool(_RULER.fullmatch("".join(cells)))


def find_layout(text: str) -> Layout | None:
    """None for a text with nothing in it."""
    lines = list(islice(lines_of(text), SAMPLE_LINES))
    if lines and (declared := _DECLARED.match(lines[0])) and declared[1] != '"':
        return _layout(_sample(["\n", *lines[1:]], declared[1]), declared[1])
    samples = {separator: _sample(lines, separator) for separator in _SEPARATORS}
    scores = {separator: _fit(rows) for separator, rows in samples.items()}
    best = max(_SEPARATORS, key=scores.__getitem__)
    layout = _layout(samples[best], best)
    if layout and scores[best] > 0.7 and layout.has_headings:
        return layout
    if aligned := _aligned_layout(lines):
        return aligned
    samples[BLANKS] = _sample(lines, BLANKS)
    scores[BLANKS], spaced = _fit(samples[BLANKS]), _layout(samples[BLANKS], BLANKS)
    # A list of names has blanks in it too, but no numbers.
    has_values = any(is_value(cell) for _, cells in samples[BLANKS] for cell in cells)
    if spaced and has_values and scores[BLANKS] > max(1.1, scores[best] - 0.3):
        return spaced if spaced.has_headings or scores[BLANKS] > scores[best] else layout
    return layout


def _aligned_layout(lines: list[str]) -> Layout | None:
    """Of a table that only the places of its columns can part."""
    rows = [(n, line) for n, line in enumerate(lines) if line.strip()]
    rows = [(n, line) for n, line in rows if not is_remark(line.split(), 0)]
    for place, (start, _) in enumerate(rows[:_MOST_TITLES]):
        if cuts := find_cuts([line for _, line in rows[place:]]):
            cut = [(n + 1, cut_line(line, cuts)) for n, line in rows[place:]]
            layout = _layout(cut, "")
            if layout and layout.has_headings and not layout.title_lines:
                titles = tuple(line.strip() for line in lines[:start] if line.strip())
                return replace(
                    layout, separator=BLANKS, title_lines=len(titles), titles=titles, cuts=cuts
                )
    return None


def _sample(lines: list[str], separator: str) -> list[Row]:
    rows = []
    try:
        for number, cells in split_rows(lines, separator):
            if "".join(cells).strip():
                rows.append((number, [cell.strip() for cell in cells]))
    except csv.Error:
        pass  # reading the whole file will name the line
    return rows


def _body(rows: list[Row]) -> list[list[str]]:
    plain = [cells for _, cells in rows if not cells[0].startswith("#")]
    return plain or [cells for _, cells in rows]


def _usual_width(rows: list[list[str]]) -> tuple[int, float]:
    """The commonest number of cells above one, and its share of the rows from the first such."""
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if 4 * widths.total() < len(rows) or not widths:
        return 1, 1.0
    width = max(widths, key=lambda each: (widths[each], each))
    first = next(place for place, cells in enumerate(rows) if len(cells) == width)
    return width, widths[width] / (len(rows) - first)


def _fit(rows: list[Row]) -> float:
    body = _body(rows)
    width, regularity = _usual_width(body)
    return 0.0 if width == 1 else sum(len(cells) > 1 for cells in body) / len(body) + regularity / 2


def _layout(rows: list[Row], separator: str) -> Layout | None:
    if not rows:
        return None
    width, regularity = _usual_width(_body(rows))
    place = _heading_row(rows, width)
    if place is None:
        first = next((p for p, (_, cells) in enumerate(rows) if len(cells) == width), 0)
        return Layout(
            separator,
            ("",) * width,
            first,
            rows[first][0] - 1,
            regularity,
            _prose(rows[:first], separator),
        )
    end, headings = rows[place]
    if headings[0] != "#" or len(headings) > width:
        headings = [headings[0].lstrip("# "), *headings[1:]][headings[0] == "#" :]
    below = rows[place + 1 :]
    if len(headings) == width - 1 and below and all(cells[-1] for _, cells in below):
        headings = ["", *headings]  # R writes no heading over the names of rows
    if below and _is_units(below[0][1]):
        end, units = below[0][0], [unit.strip("()[] -") for unit in below[0][1]]
        if separator == BLANKS and len(units) != len(headings):
            units = []  # nothing shows which columns they belong to
        units += [""] * len(headings)
        headings = list(map(_with_unit, headings, units))
    return Layout(
        separator, tuple(headings), place, end, regularity, _prose(rows[:place], separator)
    )


def _prose(rows: list[Row], separator: str) -> tuple[str, ...]:
    gap = " " if separator == BLANKS else ", "
    return tuple(gap.join(filter(None, cells)) for _, cells in rows)


def _with_unit(heading: str, unit: str) -> str:
    is_named = re.search(rf"[(\[_]{re.escape(unit)}[)\]]?$", heading)
    return f"{heading} ({unit})" if unit and not is_named else heading


def _heading_row(rows: list[Row], width: int) -> int | None:
    """Of the rows above the first that holds values, the one that is most like headings."""

    def filled(cells: list[str]) -> int:
        return sum(map(bool, cells))

    def known(cells: list[str]) -> int:
        return sum(attribute(cell.lstrip("#")) is not None for cell in cells)

    def is_data(cells: list[str]) -> bool:
        values = sum(is_value(cell) for cell in cells if cell)
        wide = len(cells) >= width and 2 * filled(cells) > min(width, fullest)
        return wide and values > filled(cells) // 8 and not cells[0].startswith("#")

    fullest = max(filled(cells) for _, cells in rows)
    above = list(takewhile(lambda row: not is_data(row[1]), rows))
    ranks = []
    for place, (line, cells) in enumerate(above):
        if len(cells) >= width - 1 and filled(cells) >= min(2, width) and not _is_units(cells):
            stands_apart = place + 1 < len(rows) and rows[place + 1][0] > line + 1
            is_comment = cells[0].startswith("#")
            named = min(filled(cells) + (not cells[0]), width)  # a column of row names has none
            is_prose = width < 4 and any(re.search(" = |: ", cell) for cell in cells)
            rank = (named, known(cells), not is_comment, not stands_apart, not is_prose)
            ranks.append((*rank, -place))
    if ranks:
        return -max(ranks)[-1]
    # Headings can be numbers, such as periods, under a first one that names the rows.
    if len(above) < len(rows):
        first, *others = (cells for _, cells in rows[len(above) :])
        if known(first) or (not is_value(first[0]) and all(is_value(c[0]) for c in others[:5])):
            return len(above)
    return None


def _is_units(cells: list[str]) -> bool:
    units = [cell for cell in cells if cell]
    if len(units) > 1 and not any(unit.strip("-=:") for unit in units):
        return True  # no column has a unit, or this is a ruler
    if not all(map(_UNIT.fullmatch, units)) or any(unit.upper() == "N/A" for unit in units):
        return False
    return any(unit[0] in "([" or "/" in unit or _SURELY_A_UNIT.fullmatch(unit) for unit in units)
