"""The lines under a table's headings: which are rows, and which are passed over."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from smtui.errors import DataError
from smtui.formats.tables.layout import (
    BLANKS,
    Layout,
    Row,
    is_remark,
    lines_of,
    split_rows,
)
from smtui.model.table import Rows
from smtui.text.display import count_of

_END = "\x03"  # a last line of our own: a quotation that is left open swallows it
_CLOSING_WORDS = re.compile(r"\W*(totals?|source|notes?|end|итого|всего)\b", re.I)
# SUM and MEAN in capitals may be stations' codes.
_TOTALS = re.compile(r"\W*(?:Sum|sum|Mean|mean|(?i:(grand )?totals?|average|итого|всего))\W*")
_MOST_FOOTER_ROWS = 5
_MOST_ASIDES = 200


class Body:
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

    def end_of_rows(self, data: bytes, start: int) -> int:
        """Where the blank lines and footers at the end of the table's bytes begin."""
        stop, footers = len(data), 0
        while footers < _MOST_FOOTER_ROWS - 1 and (at := data.rfind(b"\n", start, stop - 1) + 1):
            cells = self._cells(data[at:stop])
            if "".join(cells).strip():
                if self._is_passed_over(cells) or not self._is_footer(cells):
                    break
                self._note_footer(data.count(b"\n", 0, stop), cells)
                footers += 1
            stop = at
        return stop

    def are_all_rows(self, data: bytes, starts: Rows) -> bool:
        """Whether no line that starts at these places is blank, a remark or the headings again."""
        blank = re.escape(self._layout.separator.encode())
        first = re.escape(self._layout.headings[0].encode()) or b"#"
        sign = re.compile(rb'[\t "]*(#|//|```|%b)|[\s"%b\xc2\xa0]*\n' % (first, blank))
        leading = np.frombuffer(data, np.uint8)[starts]
        doubtful = starts[(leading < ord("-")) | (leading == ord("/")) | (leading > ord("9"))]
        doubtful = doubtful if first[:1].isalpha() else starts
        lines = (
            data[at : data.index(b"\n", at)] for at in doubtful.tolist() if sign.match(data, at)
        )
        return not any(self._is_passed_over(self._cells(line)) for line in lines)

    def _cells(self, line: bytes) -> list[str]:
        try:
            return next(split_rows([line.decode()], self._layout.separator))[1]
        except csv.Error:
            return ["?"]

    def _is_passed_over(self, cells: list[str]) -> bool:
        is_blank = not "".join(cells).strip()
        return is_blank or tuple(cells) == self._layout.headings or is_remark(cells, self._width)

    def _rows(self) -> Iterator[Row]:
        start, headings = self._layout.body_start, list(self._layout.headings)
        lines = chain(islice(lines_of(self._text), start, None), ["\n", _END])
        before = start
        try:
            for line, cells in split_rows(lines, self._layout.separator, self._layout.cuts):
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

    def _is_footer(self, cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell.strip()]
        is_prose = len(cells) == 1 and len(cells[0].split()) > 2
        has_label = (_CLOSING_WORDS.match if len(filled) == 1 else _TOTALS.fullmatch)(filled[0])
        return self._width > 1 and bool(is_prose or has_label)

    def _note_footer(self, line: int, cells: list[str]) -> None:
        self.asides.append(" ".join(cells))
        self.notices.append(f"line {line} is taken for a footer, and passed over")

    def _drop_footer(self, last: list[Row]) -> None:
        while len(last) > 1 and self._is_footer(last[-1][1]):
            self._note_footer(*last.pop())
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
