"""Rows that have words in some columns, such as remarks or a date."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from smtui.formats.plain.cells import Dialect, is_blank, is_row
from smtui.formats.plain.headings import find_headings
from smtui.formats.plain.rows.first_row import LONGEST_TITLE, find_start
from smtui.formats.plain.times import is_usual_interval
from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.vocabulary import folded

_SEPARATORS = ";|\t,"
_MOST = 0.8  # of the rows


@dataclass(frozen=True)
class MixedRows:
    dialect: Dialect
    width: int
    text_columns: frozenset[int]

    def fits(self, line: str) -> bool:
        cells = self.dialect.cells(line[:2000])
        numbers = [
            cell for at, cell in enumerate(cells[: self.width]) if at not in self.text_columns
        ]
        if len(numbers) < self.width - len(self.text_columns) or not any(numbers):
            return False
        return not any(map(self.dialect.is_text, numbers))


def find_mixed_rows(lines: Sequence[str], first: int, stop: int, told: bool) -> MixedRows | None:
    """Unless `told`, only under headings of time and motion, as a catalog has words too."""
    window = [line[:2000] for line in lines[first : min(stop, first + 2 * LONGEST_TITLE)]]
    rows = [line for line in window if not is_blank(line)]
    rows = rows[len(rows) // 2 :][:30]
    if len(rows) < 2 or 2 * sum(map(is_row, rows)) >= len(rows):
        return _with_few_remarks(window, rows)
    marks = (mark for mark in _SEPARATORS if sum(mark in row for row in rows) >= _MOST * len(rows))
    for separator in (*marks, None):
        if (mixed := _mixed(rows, separator)) and (told or _is_headed(window, mixed)):
            return mixed
    return None


def _dialect(rows: list[str], separator: str | None) -> Dialect:
    cells = (cell for row in rows for cell in Dialect(separator).cells(row))
    has_comma = any(re.fullmatch(r"[-+]?\d+,\d+([Ee][-+]?\d+)?", cell) for cell in cells)
    return Dialect(separator, "," if has_comma else ".")


def _with_few_remarks(window: list[str], rows: list[str]) -> MixedRows | None:
    """Where a heading says that a column holds remarks, though most rows have none."""
    separator = next((mark for mark in _SEPARATORS if rows and mark in rows[0]), None)
    above = window[: find_start(window, 0, len(window)) or 0] if separator else []
    for line in [line for line in reversed(above) if not is_blank(line)][:3]:
        width = len(Dialect(separator).cells(line))
        headings, _ = find_headings([line], Dialect(separator), width)
        remarks = frozenset(at for at, each in enumerate(headings) if each.is_remarks)
        if remarks and any(each.is_time or each.is_motion for each in headings):
            return MixedRows(_dialect(rows, separator), width, remarks)
    return None


def _mixed(rows: list[str], separator: str | None) -> MixedRows | None:
    dialect = _dialect(rows, separator)
    table = [dialect.cells(row) for row in rows]
    widths = sorted(map(len, table))
    width = Counter(widths).most_common(1)[0][0] if separator else widths[len(rows) // 5]
    columns = [[cells[at] for cells in table if any(cells[at : at + 1])] for at in range(width)]
    text_columns = frozenset(
        at
        for at, cells in enumerate(columns)
        if not cells or sum(map(dialect.is_text, cells)) > (1 - _MOST) * len(cells)
    )
    mixed = MixedRows(dialect, width, text_columns)
    fitting = sum(map(mixed.fits, rows))
    return mixed if 0 < len(text_columns) < width and fitting >= _MOST * len(rows) else None


def _is_headed(window: list[str], mixed: MixedRows) -> bool:
    """Whether there is a column of motion, and one of time that runs evenly."""
    start = find_start(window, 0, len(window), mixed.fits) or 0
    above = [x for x in window[:start] if not is_blank(x)]
    if above and _is_mostly_numbers(mixed, above[-1]):
        above.pop()  # a damaged first row, which the reader will name
    headings, _ = find_headings(above, mixed.dialect, mixed.width)
    numeric = [at for at in range(mixed.width) if at not in mixed.text_columns]
    clocks = [at for at in numeric if headings[at].is_time]
    rows = [mixed.dialect.cells(line) for line in window[start : start + 24] if mixed.fits(line)]
    has_motion = any(headings[at].is_motion for at in numeric)
    if clocks:
        has_values = any(words.DATA.are_in(folded(headings[at].name)) for at in numeric)
        return (has_motion or has_values) and _step(mixed, rows, clocks[0]) > 0
    # SAP2000 heads the time as the number of a step.
    steps = [at for at in numeric if words.STEP.are_in(folded(headings[at].name)[:4])]
    return has_motion and any(is_usual_interval(_step(mixed, rows, at)) for at in steps)


def _step(mixed: MixedRows, rows: list[list[str]], column: int) -> float:
    """What the column rises by from row to row, or 0 if it does not do so evenly."""
    times = [mixed.dialect.number(cells[column]) or 0.0 for cells in rows if column < len(cells)]
    gaps = (later - earlier for earlier, later in pairwise(times))
    steps = sorted(gap for gap in gaps if not math.isnan(gap))  # which would leave them unsorted
    spared = len(steps) // 8  # a damaged row or two
    return steps[spared] if len(steps) > 1 and steps[-1 - spared] < 2 * steps[spared] else 0.0


def _is_mostly_numbers(mixed: MixedRows, line: str) -> bool:
    numbers = [cell for cell in mixed.dialect.cells(line) if re.fullmatch(r"[-+]?\d*[.,]\d+", cell)]
    return len(numbers) >= max(mixed.width - len(mixed.text_columns) - 1, 1)
