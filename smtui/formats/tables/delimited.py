"""CSV tables, whatever their separator, decimal mark, encoding or title rows."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from smtui.errors import DataError
from smtui.formats.tables.columns import CELL_END, Cells, TextTable, make_table
from smtui.formats.tables.layout import (
    BLANKS,
    Layout,
    Row,
    find_layout,
    is_remark,
    lines_of,
    plain_text,
    split_rows,
)
from smtui.formats.workbooks.sheets import content_of, is_workbook
from smtui.model.options import ReadOptions
from smtui.system.limits import MAX_FILE_BYTES
from smtui.system.pipes import as_called
from smtui.text.display import count_of
from smtui.text.encoding import decode_text

_DEFAULTS = ReadOptions()
_ROWS_AT_ONCE = 2048
_END = "\x03"  # a last line of our own: a quotation that is left open swallows it
_CLOSING_WORDS = re.compile(r"\W*(totals?|source|notes?|end|итого|всего)\b", re.I)
# SUM and MEAN in capitals may be stations' codes.
_TOTALS = re.compile(r"\W*(?:Sum|sum|Mean|mean|(?i:(grand )?totals?|average|итого|всего))\W*")
_MOST_FOOTER_ROWS = 5
_MOST_ASIDES = 200


def read_csv(path: Path, options: ReadOptions = _DEFAULTS) -> TextTable:
    """A CSV table, or a workbook's sheet."""
    file = read_text(path, options)
    cells, notices = split_table(file.text, file.name)
    cells, notices = replace(cells, is_sheet=file.is_sheet), [*file.notices, *notices]
    del file
    table = make_table(cells, notices)
    table.file_name = path.name
    return table


@dataclass(frozen=True)
class TextFile:
    name: str  # for messages
    text: str  # with LF line ends
    is_sheet: bool
    notices: list[str]


def read_text(path: Path, options: ReadOptions) -> TextFile:
    name = as_called(str(path))
    if path.stat().st_size > MAX_FILE_BYTES:
        raise DataError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**9} GB. Split it")
    data = path.read_bytes()
    is_sheet = is_workbook(data, path.name)
    data = content_of(data, str(path), options)
    try:
        decoded = decode_text(data, options.encoding)
    except DataError as error:
        raise DataError(f"{name}: {error}") from None
    said = f"text read as {decoded.encoding}. If it looks wrong, give --encoding"
    return TextFile(name, plain_text(decoded.text), is_sheet, [said] if decoded.guessed else [])


def split_table(text: str, name: str) -> tuple[Cells, list[str]]:
    """The cells of a text with LF line ends, and notices of what was passed over."""
    if CELL_END in text:
        line = text.count("\n", 0, text.index(CELL_END)) + 1
        raise DataError(f"{name}, line {line}: this is not text. Save the table as CSV")
    if (layout := find_layout(text)) is None:
        raise DataError(f"{name} is empty. A table needs a line of headings, then its rows")
    body = _Body(text, name, layout)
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


class _Body:
    """The rows under the headings, each with one cell for each heading."""

    def __init__(self, text: str, name: str, layout: Layout) -> None:
        self._text, self._name, self._layout = text, name, layout
        self._width = len(layout.headings)
        self._short: list[int] = []
        self.notices = []
        self.asides = list(layout.titles)
        if layout.title_lines:
            self.notices.append(f"{count_of(layout.title_lines, 'line')} of title passed over")
        if not layout.has_headings:
            self.notices.append("there are no headings, so the columns are FIELD1, FIELD2, ...")

    def __iter__(self) -> Iterator[Row]:
        held: list[Row] = []  # the last rows wait, as they may prove to be a footer
        for row in self._rows():
            held.append(row)
            if len(held) > _MOST_FOOTER_ROWS:
                yield self._fitted(*held.pop(0))
        self._drop_footer(held)
        yield from (self._fitted(*row) for row in held)
        if self._short:
            self.notices.append(
                f"too few cells in {count_of(len(self._short), 'row')} (first on line "
                f"{self._short[0]}): the last columns are taken as missing there"
            )

    def _rows(self) -> Iterator[Row]:
        start, headings = self._layout.body_start, list(self._layout.headings)
        lines = chain(islice(lines_of(self._text), start, None), ["\n", _END])
        before = start
        try:
            for line, cells in split_rows(lines, self._layout.separator):
                line += start
                if cells == [_END]:
                    return
                if line > before + 1 and self._swallows_rows(cells):
                    break
                before = line
                if not "".join(cells).strip() or cells == headings:
                    continue
                if not is_remark(cells, self._width):
                    yield line, cells
                elif len(self.asides) < _MOST_ASIDES:
                    self.asides.append(" ".join(cells))
        except csv.Error:
            pass
        raise DataError(
            f"{self._name}, line {before + 1}: a quotation mark opens a cell and is not closed. "
            "Close it, or take it out"
        )

    def _swallows_rows(self, cells: list[str]) -> bool:
        spanning = [cell for cell in cells if "\n" in cell]
        most = max((cell.count(self._layout.separator) for cell in spanning), default=0)
        return (
            _END in cells[-1] or most >= max(2 * (self._width - 1), 4) or len(cells) < self._width
        )

    def _drop_footer(self, last: list[Row]) -> None:
        def is_footer(cells: list[str]) -> bool:
            filled = [cell for cell in cells if cell.strip()]
            is_prose = len(cells) == 1 and len(cells[0].split()) > 2
            has_label = (_CLOSING_WORDS.match if len(filled) == 1 else _TOTALS.fullmatch)(filled[0])
            return self._width > 1 and bool(is_prose or has_label)

        while len(last) > 1 and is_footer(last[-1][1]):
            self.asides.append(" ".join(last[-1][1]))
            self.notices.append(f"line {last.pop()[0]} is taken for a footer, and passed over")
        is_short = last and len(last[-1][1]) < self._width and not self._text.endswith("\n")
        if is_short and not self._short and all(len(row) >= self._width for _, row in last[:-1]):
            self.notices.append(f"the file ends inside line {last.pop()[0]}, which is left out")

    def _fitted(self, line: int, cells: list[str]) -> Row:
        if len(cells) == self._width:
            return line, cells
        too_many = any(cell.strip() for cell in cells[self._width :])
        if too_many or self._layout.separator == BLANKS:
            advice = "Put quotation marks round a cell that holds the separator"
            raise DataError(
                f"{self._name}, line {line}: there are {len(cells)} cells under {self._width} "
                f"headings. {advice if too_many else 'Write NA for a missing value'}"
            )
        if any(self._layout.headings[len(cells) :]):
            self._short.append(line)
        return line, (cells + [""] * self._width)[: self._width]
