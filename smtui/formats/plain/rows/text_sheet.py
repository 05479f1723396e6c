"""A plain text as a sheet."""

import re
from dataclasses import replace

from smtui.formats.parsing.reading import RawFile
from smtui.formats.plain.cells import is_blank, is_row
from smtui.formats.plain.doubts import Doubt, way
from smtui.formats.plain.headings import Heading, is_raw
from smtui.formats.plain.rows import damage
from smtui.formats.plain.rows.body import Body, find_body
from smtui.formats.plain.rows.damage import Text
from smtui.formats.plain.rows.first_row import LONGEST_TITLE
from smtui.formats.plain.rows.grid import BadRow, Grid, read_flat, read_grid
from smtui.formats.plain.rows.heading_line import part_title
from smtui.formats.plain.rows.labelled_rows import find_labelled_rows
from smtui.formats.plain.rows.leading_numbers import (
    count_leading_rows,
    first_full_row,
    is_numbering,
)
from smtui.formats.plain.rows.margins import Margins, find_margins, joined_cells
from smtui.formats.plain.sheet import MOST_COLUMNS, Sheet
from smtui.formats.plain.titles.lines import read_statements
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.workbooks.sheets import PercentSheet
from smtui.model.options import PlainLayout

_RULER = re.compile(r"\"?sep=.\"?|[-=_*#+|`:\s]+")


class TextSheets:
    """The sheet that each layout makes of a text. The last is kept for the next try."""

    def __init__(self, file: RawFile) -> None:
        self._file = file
        self._last: tuple[PlainLayout, Sheet] | None = None

    def under(self, layout: PlainLayout) -> Sheet:
        key = replace(layout, count=None, dt=None, units=(), scale=())
        if self._last is None or self._last[0] != key:
            self._last = None  # its memory is free for the next
            self._last = key, read_sheet(self._file, layout)
        return self._last[1]


def read_sheet(file: RawFile, layout: PlainLayout) -> Sheet:
    first, last = layout.skip or 0, min(layout.last or len(file.lines), len(file.lines))
    if joined := joined_cells(file.lines, first, last):
        file = _with_lines(file, joined)
    is_in_columns = not (layout.width or _is_flat(layout))
    if is_in_columns and (
        labelled := find_labelled_rows(file.lines, first, last, layout.transposed)
    ):
        sheet = _read_sheet(_with_lines(file, labelled.lines), replace(layout, transposed=True))
        if len(labelled.headings) == len(sheet.headings):
            line = min(labelled.lines)
            sheet = replace(sheet, headings=labelled.headings, heading_line=line)
        sheet = replace(sheet, manner="along the rows")
    elif is_in_columns and (margins := find_margins(file.lines, first, last)):
        sheet = _with_margins(file, margins, layout)
    else:
        sheet = _read_sheet(file, layout)
    return replace(sheet, shows_percent=isinstance(file.data, PercentSheet))


def _with_lines(file: RawFile, changed: dict[int, str]) -> RawFile:
    lines = file.lines[:]
    for at, line in changed.items():
        lines[at] = line
    text = "\n".join(lines) + "\n" * file.lines.ended
    return RawFile(
        file.name, text.encode(errors="replace"), replace(file.options, encoding="utf-8")
    )


def _with_margins(file: RawFile, margins: Margins, layout: PlainLayout) -> Sheet:
    """Cells that the layout passes over are not used, but may suggest an answer."""
    sheet = _read_sheet(_with_lines(file, margins.lines), layout)
    used: Text = []
    passed: Text = []
    for note in margins.notes:
        is_passed = len(layout.columns) >= margins.width and layout.columns[note.column] == "-"
        (passed if is_passed else used).append((note.line, note.text))
    said = [replace(x, is_aside=True) for each in used for x in _statements([each], ".")]
    hints = [*sheet.hints, *read_statements(passed)]
    return replace(
        sheet,
        said=[*sheet.said, *said],
        hints=hints,
        left_out=tuple(margins.names),
        outer_width=margins.width,
    )


def _read_sheet(file: RawFile, layout: PlainLayout) -> Sheet:
    first, last = layout.skip or 0, layout.last or len(file.lines)
    body = _body(file, layout)
    above, below = _text(file, first, body.start), _text(file, body.stop, last)
    damage.check_around(above, below)
    words = [each for each in above if not is_row(each[1])]
    headings, title, may_be_title = part_title(words, body)
    passed = body.text_columns | set(range(body.width, len(headings)))
    passed |= {at for at, code in enumerate(layout.columns) if code == "-"}
    if body.width > 1 and all(code == "-" for code in layout.columns[len(headings) :]):
        headings += [Heading()] * (len(layout.columns) - len(headings))  # remarks on a few rows
    grid = _read_rows(file, body, headings, passed, layout)
    if not (_is_flat(layout) or layout.transposed):
        is_clear = len(headings) > 1 and all(each.is_time or each.is_motion for each in headings)
        count = count_leading_rows(file, grid, body.dialect, is_clear or layout.skip == body.start)
        leading = [(int(line), file.lines[int(line)]) for line in grid.lines[:count]]
        above += [each for each in leading if not is_numbering(body.dialect.cells(each[1]))]
        grid = replace(grid, values=grid.values[count:], lines=grid.lines[count:])
    elif layout.transposed or len(headings) > 1:
        headings, title, passed = [Heading()] * grid.values.shape[1], words, frozenset()
    among = [(line, file.lines[line]) for line in grid.comments[:LONGEST_TITLE]]
    damage.check_comments(among, int(grid.lines[0]))
    numbers = [each for each in above if each not in words]
    return Sheet(
        grid.values,
        grid.lines,
        headings,
        _statements(sorted([*title, *numbers, *among, *below]), body.dialect.decimal)
        + _remarks(file, body, headings, layout),
        heading_line=words[-1][0] if any(each.text for each in headings) else None,
        hints=_hints(file, first, body.dialect.decimal),
        passed=passed,
        may_be_title=may_be_title,
        aligned=bool(body.dialect.separator or body.dialect.width),
        title=tuple(text for _, text in title),
        raw=any(is_raw(text) for _, text in title),
    )


def _body(file: RawFile, layout: PlainLayout) -> Body:
    lines = file.lines
    if layout.skip and layout.skip >= len(lines):
        fault = f"skip={layout.skip} leaves none of its {len(lines):,} lines"
        raise Doubt(fault, None, [way("from the top", skip=None, last=None)], "Skip fewer")
    told = bool(file.options.dt) or layout != PlainLayout()
    if (body := find_body(lines, layout, told)) is None:
        raise file.not_a_record("a text with no rows of numbers")
    return replace(body, start=first_full_row(file, body, layout, _is_flat(layout)))


def _is_flat(layout: PlainLayout) -> bool:
    """Whether the numbers are taken in the order of reading, however many each line has."""
    has_columns = len(layout.columns) > 1 + layout.pairs or "-" in layout.columns
    return (layout.wrapped or layout.pairs) and not has_columns


def _text(file: RawFile, start: int, stop: int) -> Text:
    lines = enumerate(file.lines[start:stop], start)
    return [x for x in lines if not is_blank(x[1]) and not _RULER.fullmatch(x[1].strip()[:500])]


def _statements(text: Text, decimal: str) -> list[Statement]:
    """On a line that holds nothing but numbers, each has to be explained."""
    bare = {line for line, each in text if is_row(each) and ":" not in each}
    return [
        replace(each, kind=Kind.BARE) if each.kind is Kind.NUMBER and each.line in bare else each
        for each in read_statements(text, decimal)
    ]


def _remarks(
    file: RawFile, body: Body, headings: list[Heading], layout: PlainLayout
) -> list[Statement]:
    """Any factor that the first cells of a column of remarks name."""
    columns = [at for at, each in enumerate(headings) if each.is_remarks]
    columns = [at for at in columns if layout.columns[at : at + 1] != ("-",)]
    cells: dict[str, int] = {}
    for line, text in _text(file, body.start, min(body.start + 20, body.stop)) if columns else ():
        for at, cell in enumerate(body.dialect.cells(text)):
            if at in columns:
                cells.setdefault(cell, line)
    said = read_statements((line, cell) for cell, line in cells.items())
    return [each for each in said if each.kind is Kind.SCALE]


def _hints(file: RawFile, skip: int, decimal: str) -> list[Statement]:
    """What the skipped lines state. It is never used unasked, but it is the likeliest answer."""
    top = _text(file, 0, min(skip, LONGEST_TITLE))
    nearest = _text(file, max(skip - 8, LONGEST_TITLE), skip)
    words = [each for each in (*nearest, *top) if not is_row(each[1])]
    return read_statements([*words, *[each for each in top[:8] if each not in words][:2]], decimal)


def _read_rows(
    file: RawFile, body: Body, headings: list[Heading], passed: frozenset[int], layout: PlainLayout
) -> Grid:
    start, stop, dialect, width = body.start, body.stop, body.dialect, len(headings)
    if not (_is_flat(layout) or layout.transposed):
        damage.check_width(file, body)
    if layout.last is None and stop == len(file.lines) and not passed:
        damage.check_ending(file, start, dialect)
    try:
        if _is_flat(layout):
            return read_flat(file, start, stop, dialect)
        if not layout.transposed:
            return read_grid(file, start, stop, dialect, width, passed)
        if stop - start > MOST_COLUMNS:
            fault = f"transposed makes over {MOST_COLUMNS} series of it"
            raise Doubt(fault, None, [way("as it stands", transposed=None)])
        return read_grid(file, start, stop, dialect, width, body.text_columns).transposed()
    except BadRow as bad:
        raise damage.bad_row(file, body, headings, bad) from None
