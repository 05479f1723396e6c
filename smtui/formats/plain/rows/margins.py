"""Cells beside the rows of a spreadsheet: a note, a labelled number, or a small table.

They are taken out of the rows, and what they say counts as much as a title.
"""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from smtui.formats.plain.cells import Dialect, is_blank, is_row
from smtui.formats.plain.doubts import quoted
from smtui.formats.plain.headings import Heading, is_attribute, is_spectrum, read_heading
from smtui.formats.plain.rows.first_row import LONGEST_TITLE, find_start
from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.vocabulary import folded, topic_of

_FEWEST_ROWS = 12
_FEWEST_SAMPLES = 10  # in a column that is a series, though it ends before the others
_MOST_NOTES = 200

Cells = dict[int, dict[int, str]]  # by line and column


@dataclass(frozen=True)
class Note:
    line: int
    column: int
    text: str


@dataclass(frozen=True)
class Margins:
    lines: dict[int, str]  # those that had such cells, without them
    notes: list[Note]
    names: list[str]  # of the columns, in words
    width: int
    is_of_motion: bool  # by its headings; a table of attributes has gaps too


@dataclass(frozen=True)
class _Table:
    """The columns that nearly every row fills."""

    dialect: Dialect
    width: int  # of a usual row, with its empty cells
    full: frozenset[int]
    numbers: tuple[int, ...]  # the first of them that hold numbers, up to an empty column

    def is_number(self, cell: str) -> bool:
        return bool(cell) and is_row(cell)

    def fits(self, line: str) -> bool:
        cells = self.dialect.cells(line[:4000])
        return all(at < len(cells) and self.is_number(cells[at]) for at in self.numbers[:2])


def find_margins(lines: Sequence[str], first: int, stop: int) -> Margins | None:
    """None for a text with no such cells. Only one with empty or extra cells is gone through."""
    table = _table(lines, first, stop)
    if table is None or (start := find_start(lines, first, stop, table.fits)) is None:
        return None
    top, headings = _headings(lines, first, start, table)
    if not headings and start - 1 > first and len(table.numbers) > 1:
        top, headings = _headings(lines, first, start - 1, table)
        start -= bool(headings)  # a damaged first row, which the reader will name
        top = top if headings else start
    own = [headings[at] for at in table.numbers if at in headings]
    is_timed = _rises(lines[start : start + _FEWEST_ROWS], table)
    is_of_motion = any(x.is_motion and not is_attribute(x.text) for x in own)
    if not (is_of_motion or any(x.is_time for x in own) or (is_timed and not own)):
        return None
    end = next(at + 1 for at in range(stop - 1, start - 1, -1) if table.fits(lines[at]))
    spectra = _of_spectra(headings)
    opening = table.dialect.cells(lines[start])
    # A table that starts lower down is another one, however long it is.
    full = frozenset(
        at
        for at in table.full - spectra
        if at <= table.numbers[-1] or at in headings or any(map(is_row, opening[at : at + 1]))
    )
    cells = _outside(lines, top, end, table, full)
    series = _series(cells, start, table, headings, lines[end - 1]) - spectra
    side = {
        line: kept
        for line, row in cells.items()
        if (kept := {at: cell for at, cell in row.items() if at not in series})
        and _is_beside(line, kept, full | series, table, headings, start, line - 1 in cells)
        and (
            is_timed or line < end - 1 or line - 1 in cells
        )  # or else it may be the label of a total
    }
    if not any(
        line >= start or any(map(table.is_number, row.values())) for line, row in side.items()
    ):
        return None
    columns = sorted({at for row in side.values() for at in row})
    return Margins(
        {line: _without(lines[line], row, table) for line, row in side.items()},
        list(_notes(side, table, spectra))[:_MOST_NOTES],
        _names(side, columns, headings),
        max(table.width, columns[-1] + 1),
        is_of_motion and (is_timed or len(table.full) == len(own)),
    )


def joined_cells(lines: Sequence[str], first: int, stop: int) -> dict[int, str]:
    """Where a note beside one of the first rows has line breaks in it, the row on one line."""
    early = lines[first : min(stop, first + 2 * LONGEST_TITLE)]
    changed: dict[int, str] = {}
    odd = [at for at, line in enumerate(early) if line.count('"') % 2]
    for opens, closes in zip(odd[::2], odd[1::2], strict=False):
        row, rest = early[opens], early[opens + 1 : closes + 1]
        is_note = re.match(r'[-+]?\d[^"]*[,;\t]"', row) and not re.match(
            r"[-+]?\d*[.,]\d", rest[-1]
        )
        if is_note and not any(map(is_row, rest[:-1])):
            changed |= dict.fromkeys(range(first + opens, first + closes + 1), "")
            changed[first + opens] = " ".join([row, *rest])
    return changed


def _table(lines: Sequence[str], first: int, stop: int) -> _Table | None:
    """From rows near the end, as cells at the side are mostly near the top."""
    late = max(first + (stop - first) * 3 // 4 - 8, stop - 140, first)
    rows = [line for line in lines[late : min(late + 30, stop - 1)] if not is_blank(line)]
    marks = [x for x in ";\t|," if sum(x in row for row in rows) >= 0.8 * len(rows)]
    if len(rows) < _FEWEST_ROWS - 4 or not marks or max(map(len, rows)) > 4000:
        return None
    dialect = Dialect(marks[0])
    table = [dialect.cells(row) for row in rows]
    width = Counter(map(len, table)).most_common(1)[0][0]
    filled = Counter(at for cells in table for at, cell in enumerate(cells) if cell)
    full = frozenset(at for at, count in filled.items() if count >= 0.8 * len(rows))
    if len(full) == width:
        early = lines[first : min(first + 2 * LONGEST_TITLE, stop)]
        if not any(line.count(marks[0]) >= width for line in early):
            return None
    numbers = [
        at
        for at in sorted(full)[:16]
        if sum(at < len(cells) and is_row(cells[at]) for cells in table[:8]) >= 6
    ]
    if not numbers:
        return None
    gap = next(at for at in range(numbers[0], max(full) + 2) if at not in full)
    return _Table(dialect, width, full, tuple(at for at in numbers if at < gap))


def _rises(rows: Sequence[str], table: _Table) -> bool:
    cells = [table.dialect.cells(row)[table.numbers[0]] for row in rows if table.fits(row)]
    times = list(map(_number, cells))
    return len(table.numbers) > 1 and len(times) > 2 and times == sorted(set(times))


def _headings(
    lines: Sequence[str], first: int, start: int, table: _Table
) -> tuple[int, dict[int, Heading]]:
    """The first line of the headings, which may have a row of units, and each column's."""
    top, texts = start, defaultdict[int, str](str)
    for line in range(start - 1, max(first, start - 3) - 1, -1):
        cells = table.dialect.cells(lines[line][:4000])
        if is_blank(lines[line]) and top == start:
            continue
        own = [cells[at] if at < len(cells) else "" for at in table.numbers]
        beside = cells[table.numbers[-1] + 1 :][:1]
        is_setting = len(own) == 1 and any(map(table.is_number, beside))  # dt, 0.01
        if not all(own[-2:]) or any(map(table.is_number, own)) or is_setting:
            break
        top = line
        for at, cell in enumerate(cells):
            texts[at] = f"{cell} ({texts[at].strip('()[]')})" if texts[at] else cell
        if any(len(read_heading(cell).name) > 1 for cell in own):
            break
    return top, {at: read_heading(text) for at, text in texts.items() if text}


def _of_spectra(headings: dict[int, Heading]) -> set[int]:
    """The columns from a period or a frequency to the next gap, where a motion is elsewhere."""
    found: set[int] = set()
    for at, heading in sorted(headings.items()):
        if (at - 1 in found and not heading.is_time) or (
            is_spectrum(heading.text) and not heading.motion
        ):
            found.add(at)
            if at - 1 in headings and at - 2 not in headings and headings[at - 1].name == "T":
                found.add(at - 1)
    others = [each for at, each in headings.items() if at not in found]
    return found if any(each.is_motion for each in others) else set()


def _outside(
    lines: Sequence[str], top: int, end: int, table: _Table, full: frozenset[int]
) -> Cells:
    """The cells that are in no full column."""
    mark = re.escape(table.dialect.separator or "")
    usual = mark.join(
        f"[^{mark}]*" if at in full else " *" for at in range(max(full, default=0) + 1)
    )
    is_usual = re.compile(f"{usual}[{mark} ]*").fullmatch
    found: Cells = {}
    for line, text in enumerate(lines[top:end], top):
        if not is_usual(text) and not re.match(r"#(?![A-Z/0]+[!?]|N/A)", text):  # a comment
            cells = enumerate(table.dialect.cells(text))
            if row := {at: cell for at, cell in cells if cell and at not in full}:
                found[line] = row
    return found


def _series(
    cells: Cells, start: int, table: _Table, headings: dict[int, Heading], last_row: str
) -> set[int]:
    """The columns that hold samples, though they end early."""
    first, found = cells.get(start, {}), set()
    own = [headings[at] for at in table.full if at in headings]
    last_time = _number(table.dialect.cells(last_row)[table.numbers[0]])
    for at in (each for each, cell in first.items() if table.is_number(cell)):
        rows = [cells.get(line, {}) for line in range(start, start + _FEWEST_SAMPLES)]
        is_long = sum(table.is_number(row.get(at, "")) for row in rows) > _FEWEST_SAMPLES / 2
        is_labelled = at - 1 in first and not table.is_number(first[at - 1])
        is_pair = at + 1 in first and at not in headings and len(table.numbers) > 1
        carries_on = is_pair and last_time < _number(first[at]) < 1.2 * last_time
        if not is_labelled and (is_long or carries_on or headings.get(at) in own):
            found |= {at, at + 1} if carries_on else {at}
    counts = Counter(at for row in cells.values() for at in row)
    named = (at for at, each in headings.items() if each.is_motion and not is_attribute(each.text))
    return found | {at for at in named if counts[at] > 5 * _FEWEST_SAMPLES}


def _number(cell: str) -> float:
    return Dialect(None, "," if "," in cell else ".").number(cell) or 0.0


def _is_beside(
    line: int,
    row: dict[int, str],
    own: frozenset[int],
    table: _Table,
    headings: dict[int, Heading],
    start: int,
    is_under_a_cell: bool,
) -> bool:
    """A bare number that touches the rows may be a slip in them, and so may a row's own label."""
    touching = [at for at in row if at - 1 in own or at + 1 in own]
    return line < start or all(
        at in headings or (at > min(own) and (is_under_a_cell or not table.is_number(row[at])))
        for at in touching
    )


def _without(line: str, row: dict[int, str], table: _Table) -> str:
    cells = ["" if at in row else cell for at, cell in enumerate(table.dialect.cells(line))]
    while len(cells) > table.width and not cells[-1]:
        cells.pop()
    out = io.StringIO()
    csv.writer(out, delimiter=table.dialect.separator or ",", lineterminator="").writerow(cells)
    return out.getvalue()


def _notes(side: Cells, table: _Table, spectra: set[int]) -> Iterator[Note]:
    """A line for each run of cells. A value with no label at its left has the one above it."""
    taken = set()
    for line, row in sorted(side.items(), reverse=True):
        for at, cell in row.items():
            above = side.get(line - 1, {}).get(at, "")
            is_value = table.is_number(cell) or words.UNITS.end(folded(above))
            is_labelled = at - 1 in row and not table.is_number(row[at - 1])
            if is_value and above and not (is_labelled or table.is_number(above) or at in spectra):
                taken |= {(line, at), (line - 1, at)}
                heads_a_table = table.is_number(side.get(line + 1, {}).get(at, ""))
                if not heads_a_table or topic_of(folded(above)) in ("scale", "gain"):
                    yield Note(line, at, f"{above}: {cell}")
            elif table.is_number(cell) and table.is_number(above) and not is_labelled:
                taken.add((line, at))
    for line, row in sorted(side.items()):
        free = [at for at in row if (line, at) not in taken and at not in spectra]
        for at in (each for each in free if each - 1 not in free):
            text, last = row[at], at
            while (last := last + 1) in free:
                is_label = not table.is_number(row[last - 1]) and row[last - 1][-1] not in ":="
                text += f"{': ' if is_label else ' '}{row[last]}"
            yield Note(line, at, text)


def _names(side: Cells, columns: list[int], headings: dict[int, Heading]) -> list[str]:
    if len(columns) == 1 and columns[0] in headings:
        return [f"the column {quoted(headings[columns[0]].text)}"]
    first = side[min(side)]
    return [f"the cells at the side, from {quoted(first[min(first)])} on"]
