"""Whether the last words above the rows are their headings, or just the end of a title."""

import re
from dataclasses import replace

import numpy as np

from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.plain.headings import Heading, find_headings
from smtui.formats.plain.rows.body import Body
from smtui.formats.plain.rows.damage import Text
from smtui.formats.plain.times import even_interval
from smtui.formats.plain.titles.lines import read_statements
from smtui.formats.plain.titles.statement import Kind
from smtui.formats.plain.titles.vocabulary import folded, topic_of

_OF_THE_WHOLE = {Kind.INTERVAL, Kind.COUNT, Kind.DURATION}
_DATE = re.compile(r"\d\d?:\d\d|\d+([-/.])\d+\1\d+")
_VALUE = re.compile(r"(?<!Unnamed)[=:]\s*[-+.]?\d|\w \d*\.\d+( |$)")


def part_title(words: Text, body: Body) -> tuple[list[Heading], Text, bool]:
    """The headings, the lines of the title, and whether the headings may be its last line."""
    filled = {at for cells in body.sample for at, cell in enumerate(cells) if cell}
    if words and body.width > 1 and len(filled) == 1 and not body.text_columns:
        cells = body.dialect.cells(words[-1][1])
        if {at for at, cell in enumerate(cells) if cell} == filled:  # a spreadsheet's margins
            (lone,), title, _ = part_title(words, replace(body, width=1))
            return [lone if at in filled else Heading() for at in range(body.width)], title, False
    headings, used = find_headings([text for _, text in words], body.dialect, body.width)
    if used != 1:
        return headings, words[: len(words) - used], False
    text = words[-1][1].strip(" ")
    said = [each for each in read_statements(words[-2:]) if each.line == words[-1][0]]
    kinds = {each.kind for each in said}
    if body.width == 1:
        units = {each.label for each in said if each.kind is Kind.MENTION}
        is_prose = len(headings[0].name.split()) > 1 and not headings[0].motion
        is_unread = is_prose and any(each.unread for each in said)
        if (
            (len(units) > 1 and headings[0].other_units)
            or is_unread
            or re.match(r"%g|%[%\s]*% ?g|#+ *% g", text)
        ):
            return [Heading()], words, False
        heading, is_whole = _lone_heading(headings[0], kinds)
        return [heading], words[:-1] if is_whole else words, False
    none = [Heading()] * body.width, words, False
    is_timed = any(each.is_time and len(each.name.split()) < 4 for each in headings)
    if kinds & _OF_THE_WHOLE or (not is_timed and ("=" in text or _VALUE.search(text))):
        return none
    separator = body.dialect.separator
    unit = parse_unit(headings[0].unit)
    if (
        unit
        and unit.motion == "A"
        and not (separator and "," not in text)
        and _opens_with_times(body)
    ):
        return none  # a sentence with a comma in it
    is_parted = separator in text if separator else re.search(r"[;|\t]|\S  +\S|,\S|\" \"", text)
    if not (is_parted or _stand_alone(headings)) or (not is_timed and _DATE.search(text)):
        is_title = separator or kinds - {Kind.NUMBER, Kind.MOTION} or any(x.unit for x in headings)
        return none if is_title else (headings, words, True)
    if all(x.is_time or x.is_motion or x.is_beside_motion or x.is_counter for x in headings):
        return headings, words[:-1], False
    return none if Kind.UNIT in kinds and not is_timed else (headings, words[:-1], True)


def _stand_alone(headings: list[Heading]) -> bool:
    """Whether words that only blanks part are plainly headings, and no sentence."""
    named = [each for each in headings if each.name]
    if any(each.text.lower() in ("in", "of", "and") for each in headings) or 0 < len(named) < len(
        headings
    ):
        return False
    is_timed = any(each.is_time and len(each.name.split()) < 3 for each in headings[:2])
    return is_timed or all(x.direction or x.unit or x.is_counter for x in headings)


def _lone_heading(heading: Heading, kinds: set[Kind]) -> tuple[Heading, bool]:
    """Above one column, a heading and a title look alike. Gives whether it is all heading."""
    states = kinds - {Kind.MENTION, Kind.MOTION, Kind.NUMBER, Kind.DIRECTION}
    is_sentence = len(heading.name.split()) > 4 or re.search("[=:]", heading.name)
    topic = topic_of(folded(heading.name))
    unit = parse_unit(heading.unit) if heading.unit != "G" else None
    is_named = (heading.motion and topic not in ("aside", "filter")) or (
        unit and unit.motion == "A"
    )
    is_plain = not states or (states == {Kind.SCALE} and heading.multiplier)
    if is_named and topic != "peak" and is_plain and not is_sentence:
        return heading, True
    if states or re.search("[=:]", heading.text):
        return Heading(), False
    return Heading(direction=heading.direction, label=heading.label), False


def _opens_with_times(body: Body) -> bool:
    firsts = np.array([body.dialect.number(cells[0]) or 0.0 for cells in body.sample[3:] if cells])
    return len(firsts) >= 20 and even_interval(firsts) is not None
