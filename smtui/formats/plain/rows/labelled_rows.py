"""A series in each row, with its heading in the row's first cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from smtui.formats.plain.headings import Heading, is_attribute, is_spectrum, read_heading
from smtui.formats.plain.sheet import MOST_COLUMNS

_FEWEST_SAMPLES = 20  # unless the layout says that they run along the rows
_NUMBER = r'"?[-+]?[.,]?\d[\d.:]*(?:[Ee][-+]?\d+)?"?'


@dataclass(frozen=True)
class LabelledRows:
    lines: dict[int, str]  # without their labels
    headings: list[Heading]


def find_labelled_rows(
    lines: Sequence[str], first: int, stop: int, told: bool
) -> LabelledRows | None:
    """Unless `told`, only long rows of time and motion, as a table's rows have names too."""
    if stop - first > MOST_COLUMNS:
        return None
    rows, headings = {}, []
    for at, line in enumerate(lines[first:stop], first):
        if found := _labelled(line[:2000], 3 if told else _FEWEST_SAMPLES):
            name, *units = filter(None, (x.strip('" ') for x in found[1].split(found[2])))
            headings.append(read_heading(f"{name} ({units[0].strip('()[]')})" if units else name))
            rows[at] = line[found.end(2) :]
    if not rows or len(rows) != max(rows) - min(rows) + 1:
        return None
    if told:
        return LabelledRows(rows, headings)
    is_known = all(each.is_time or each.is_motion for each in headings)
    is_timed = headings[0].is_time and headings[0].name != "T" and len(rows[min(rows)]) > 2000
    if any(is_spectrum(x.text) or is_attribute(x.text) for x in headings):
        return None
    return LabelledRows(rows, headings) if is_known or is_timed else None


def _labelled(line: str, fewest: int) -> re.Match[str] | None:
    """Its first group is the label, which may have a unit in a cell, and its second the gap."""
    mark = next((mark for mark in ";\t|, " if line.count(mark) >= fewest), None)
    if mark is None:
        return None
    gap = re.escape(mark)
    word = rf'(?:"[^"]*[^\W\d][^"]*"|[^{gap}\d+.#-][^{gap}]*)'
    number = _NUMBER if mark == "," else _NUMBER.replace("[\\d.:]", "[\\d.,:]")
    run = rf"(?= *{number}(?: *{gap} *{number}){{{fewest - 1}}})"
    return re.match(rf"[{gap}]*({word}(?:{gap}+{word})?)({gap}){run}", line)
