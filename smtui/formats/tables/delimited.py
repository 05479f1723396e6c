"""CSV tables, whatever their separator, decimal mark, encoding or title rows."""

import re
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np

from smtui.errors import DataError
from smtui.formats.tables.body import Body
from smtui.formats.tables.cells import CELL_END, Cells, Surveyed
from smtui.formats.tables.columns import TextTable, make_table
from smtui.formats.tables.grid import find_grid
from smtui.formats.tables.layout import (
    SAMPLE_LINES,
    find_layout,
)
from smtui.formats.tables.text_file import TextFile, read_text
from smtui.model.options import ReadOptions

_DEFAULTS = ReadOptions()
_ROWS_AT_ONCE = 2048
_LEAST_IN_PLACE = 100_000  # bytes: a shorter table is quicker parted cell by cell


def read_csv(path: Path, options: ReadOptions = _DEFAULTS) -> TextTable:
    """A CSV table, or a workbook's sheet."""
    file = read_text(path, options)
    cells, notices = _split_in_place(file) or split_table(file.text, file.name)
    cells, notices = replace(cells, is_sheet=file.is_sheet), [*file.notices, *notices]
    if file.shows_percent:
        cells, notices = _with_open_percents(cells, notices)
    del file
    table = make_table(cells, notices)
    table.file_name = path.name
    return table


def _with_open_percents(cells: Cells, notices: list[str]) -> tuple[Cells, list[str]]:
    """A spreadsheet holds 0.32 where it shows 32%, so under '%g' its numbers may be in g."""
    headings = [re.sub(r"% ?g(?=[)\]])", "%g or g", each) for each in cells.headings]
    doubts = [
        f"the workbook formats cells as percentages, so {old} may be in g and is not converted. "
        "Format them as plain numbers"
        for old, new in zip(cells.headings, headings, strict=True)
        if old != new
    ]
    return replace(cells, headings=headings), [*notices, *doubts]


def _split_in_place(file: TextFile) -> tuple[Cells, list[str]] | None:
    """As `split_table`, for a long table in which each line between titles and footers is a row."""
    data = file.data
    if len(data) < _LEAST_IN_PLACE or b"\0" in data:
        return None
    starts = [0, *(found.end() for found in islice(re.finditer(b"\n", data), SAMPLE_LINES))]
    head = data[: starts[-1]].decode() if len(starts) > SAMPLE_LINES else file.text
    layout = find_layout(head)
    if layout is None or layout.separator not in ",;\t|" or len(layout.headings) < 2:
        return None
    if layout.body_start >= len(starts):
        return None
    body, start = Body(head, file.name, layout), starts[layout.body_start]
    data = data if data.endswith(b"\n") else data + b"\n"
    stop = body.end_of_rows(data, start)
    grid = find_grid(data, start, stop, ord(layout.separator), len(layout.headings))
    if grid is None or not len(grid.rows) or not body.are_all_rows(data, grid.rows):
        return None
    columns = [Surveyed(grid, place) for place in range(len(layout.headings))]
    kept = [
        place
        for place, heading in enumerate(layout.headings)
        if heading or str(columns[place]).strip("\0 ")
    ]
    headings, lines = [layout.headings[p] for p in kept], np.arange(len(grid.rows))
    lines += layout.body_start + 1
    cells = Cells(
        file.name, layout.separator, headings, [columns[p] for p in kept], lines, body.asides
    )
    return cells, body.notices


def split_table(text: str, name: str) -> tuple[Cells, list[str]]:
    """The cells of a text with LF line ends, and notices of what was passed over."""
    if CELL_END in text:
        line = text.count("\n", 0, text.index(CELL_END)) + 1
        raise DataError(f"{name}, line {line}: this is not text. Save the table as CSV")
    if (layout := find_layout(text)) is None:
        raise DataError(f"{name} is empty. A table needs a line of headings, then its rows")
    body = Body(text, name, layout)
    rows = iter(body)
    parts: list[list[str]] = [[] for _ in layout.headings]
    lines: list[int] = []
    while block := list(islice(rows, _ROWS_AT_ONCE)):
        lines += (line for line, _ in block)
        for part, column in zip(parts, zip(*(row for _, row in block), strict=True), strict=True):
            part.append(CELL_END.join(column))
    headings, columns = [], []
    for heading, part in zip(layout.headings, parts, strict=True):
        joined = CELL_END.join(part)
        part.clear()
        if heading or joined.strip("\0 "):  # a spreadsheet pads rows with empty cells
            headings.append(heading)
            columns.append(joined)
    cells = Cells(name, layout.separator, headings, columns, np.array(lines, int), body.asides)
    return cells, body.notices
