"""The cells of a text table become named and typed columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import compress

import numpy as np

from smtui.dbase.formatting import exact_decimals
from smtui.dbase.names import distinct_names
from smtui.errors import DataError
from smtui.formats.tables import values
from smtui.formats.tables.cells import CELL_END, Cells, Surveyed
from smtui.formats.tables.headings import known_field, read_heading
from smtui.formats.tables.lazy import LazyTable, Maker
from smtui.formats.tables.values import Ambiguous, NumberStyle
from smtui.model.attributes import attribute
from smtui.model.field import Field, Kind
from smtui.model.table import Column, Floats, Mask, Rows, TextColumn
from smtui.text.display import printable

_KEYS = ("RECID", "EVID", "STID", "INSTRID")
_PLAIN_CHARACTERS = b"-+.eE0123456789\0"
_CODE = re.compile(r"\0(?:0\d+|\d{16,})(?=\0)")
_PROOF_OF_POINT = re.compile(r"\0-?(?:0?\.\d|\d+\.(?:\d\d?\0|\d{4}))")
_GUARDED = re.compile(r"'(\s*[=+\-@].*)|=\"(.*)\"", re.DOTALL)  # kept from acting as a formula
_GLANCED_ROWS, _SAMPLE_ROWS = 200, 2000
_MOSTLY = 0.6
_MOST_LINES = 10
MISSING_CODES = (-999, -9999)


@dataclass(frozen=True, eq=False)
class _Distinct:
    """A column's different cells, and which of them each row has."""

    cells: list[str]
    codes: Rows

    @classmethod
    def of(cls, joined: str, length: int) -> "_Distinct":
        cells = joined.split(CELL_END) if length else []
        places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(places.__getitem__, cells), np.int32, len(cells))
        return cls([cell.strip() for cell in places], codes)

    @cached_property
    def is_present(self) -> Mask:
        return np.array([not values.is_gap(cell) for cell in self.cells], bool)

    @cached_property
    def present(self) -> list[str]:
        return list(compress(self.cells, self.is_present.tolist()))

    def spread(self, numbers: Floats) -> Floats:
        """Each row's number, from those of the cells that are `present`."""
        every = np.full(len(self.cells), np.nan)
        every[self.is_present] = numbers
        return np.where(np.isfinite(every), every, np.nan)[self.codes]


class TextTable(LazyTable):
    """`remarks` are those notices that a reader who knows the table's columns can do without."""

    name = ""  # for messages
    file_name = ""
    asides: Sequence[str] = ()
    remarks: Sequence[str] = ()

    def with_columns(
        self, columns: Sequence[tuple[Field, Column | Maker]], notices: Sequence[str]
    ) -> "TextTable":
        """The same file's rows."""
        table = TextTable(columns, self.lines, notices)
        table.name, table.file_name = self.name, self.file_name
        return table


def make_table(cells: Cells, notices: Sequence[str]) -> TextTable:
    typist = _Typist(cells)
    typed = [typist.column(place) for place in range(len(cells.columns))]
    told = [f"{cells.name}: {notice}" for notice in (*notices, *typist.notices)]
    remarks = [f"{cells.name}: {remark}" for remark in typist.remarks]
    table = TextTable(typed, cells.lines, told + remarks)
    table.name, table.asides, table.remarks = cells.name, cells.asides, remarks
    return table


class _Typist:
    def __init__(self, table: Cells) -> None:
        self.notices: list[str] = []
        self.remarks: list[str] = []
        self._table = table
        named = [read_heading(heading) for heading in table.headings]
        names = distinct_names(field.name for field, _ in named)
        self._fields = [replace(f, name=name) for (f, _), name in zip(named, names, strict=True)]
        self._factors = [factor for _, factor in named]
        self._is_catalog = "RECID" in map(str.upper, names)

    def column(self, place: int) -> tuple[Field, Column | Maker]:
        field, factor = self._fields[place], self._factors[place]
        given = self._table.columns[place]
        if isinstance(given, Surveyed) and factor == 1 and (later := self._deferred(field, given)):
            return later
        kind, column = self._read(field, self._with_clocks(field, str(given)))
        if isinstance(column, TextColumn):
            width = max((len(text.encode()) for text in column.values.tolist()), default=0)
            if factor != 1:  # unconverted, so it must not pass for the attribute
                field = replace(field, name=f"{field.name}_TEXT", unit="")
            return replace(field, kind="text", width=width), column
        if known_field(field.name) and (coded := is_any_of(column, MISSING_CODES)).any():
            lines = [f"line {line}" for line in self._table.lines[coded][:_MOST_LINES].tolist()]
            more = f" and {coded.sum() - len(lines):,} more" * int(coded.sum() > len(lines))
            where = f"{', '.join(lines)}{more}: {column[coded][0]:g} in {field.name}"
            self.remarks.append(f"{where} is taken as missing")
            column = np.where(coded, np.nan, column)
        if factor != 1:
            self.remarks.append(f"{field.description} is converted to {field.unit}")
            column = scaled(column, factor)
        return replace(field, kind=kind, decimals=_decimals(column)), column

    def _with_clocks(self, field: Field, joined: str) -> str:
        """A catalog holds 00:04:37 as 437, but people type 0437 for 04:37."""
        if not self._has_clocks(field):
            return joined
        cells = [cell.strip() for cell in joined.split(CELL_END)]
        short = [cell for cell in cells if re.fullmatch(r"\d{1,4}", cell) and int(cell)]
        says = re.sub(r"[^a-z]", "", field.unit.lower())
        has_seconds = any(re.fullmatch(r"\d{5,6}|\d*[.,]\d+", cell) for cell in cells)
        if says != "hhmm" and (has_seconds or not self._is_catalog):
            short = [cell for cell in short if len(cell) == 4]
            short *= any(cell[0] == "0" for cell in short)
        if not short or "hhmmss" in says:
            return joined
        clocks = {cell: f"{cell:0>4}"[:2] + ":" + f"{cell:0>4}"[2:] for cell in short}
        self.notices.append(
            f"'{short[0]}' in {field.name} and its like are taken as hours and minutes, "
            f"{clocks[short[0]]}. If they are not, head the column {field.name} (hhmmss)"
        )
        return CELL_END.join(clocks.get(cell, cell) for cell in cells)

    def _has_clocks(self, field: Field) -> bool:
        known = attribute(field.name)
        is_keyed = any(each.name.upper() in ("RECID", "EVID") for each in self._fields)
        return bool(known and known.kind == "time" and is_keyed and field.unit not in ("s", "ms"))

    def _deferred(self, field: Field, given: Surveyed) -> tuple[Field, Maker] | None:
        """A column of plain numbers or of words, of which there is nothing to say."""
        is_known, sample = known_field(field.name), self._sample
        if self._has_clocks(field):
            return None
        if given.is_odd:
            if is_known or not _are_words(given.joined(sample).split(CELL_END)):
                return None
            return replace(field, kind="text"), partial(_words, given, len(self._table.lines))
        if (is_known and given.has_negatives()) or self._is_text(field) or self._has_decimal_commas:
            return None
        decimals = given.decimals
        if decimals is None and _decimals(given.numbers(sample)) is not None:
            decimals = _decimals(given.numbers(None))
        return replace(field, decimals=decimals), given.numbers

    @cached_property
    def _sample(self) -> Rows:
        count = len(self._table.lines)
        return np.arange(0, count, count // _GLANCED_ROWS + 1)

    def _is_text(self, field: Field) -> bool:
        known = attribute(field.name)
        return bool(known and known.kind == "text" and (self._is_catalog or known.name in _KEYS))

    def _read(self, field: Field, joined: str) -> tuple[Kind, Column]:
        known, is_text = attribute(field.name), self._is_text(field)
        if not is_text and (numbers := self._plain_numbers(joined)) is not None:
            return "number", numbers
        distinct = _Distinct.of(joined, len(self._table.lines))
        if is_text:
            return "text", _texts(distinct.cells, frozenset())[distinct.codes]
        present = distinct.present
        if order := values.date_order(field.unit):
            distinct = replace(distinct, cells=[values.as_iso(x, order) for x in distinct.cells])
            present = distinct.present
        has_codes = any(map(values.is_code, present)) and not (known and known.kind != "text")
        try:
            if (style := values.number_style(present)) and not has_codes:
                decimal = self._decimal_mark(field, distinct, style)
                return "number", distinct.spread(values.read_numbers(present, decimal))
            if found := values.read_others(present):
                kind, read = found
                if not isinstance(read, list):
                    return kind, distinct.spread(read)
                spelled = dict(zip(present, read, strict=True))
                return kind, TextColumn.of(spelled.get(c, "") for c in distinct.cells)[
                    distinct.codes
                ]
        except Ambiguous as doubt:
            fault = f"{self._place(field, distinct, doubt.cell)} {doubt.doubt}"
            if known and self._is_catalog:
                raise DataError(f"{self._table.name}, {fault}. {doubt.advice}") from None
            self.notices.append(f"{fault}, so the column is text. {doubt.advice}")
        if not has_codes:
            self._tell_of_stray_text(field, distinct)
        return "text", _texts(distinct.cells, values.TEXT_GAPS)[distinct.codes]

    def _plain_numbers(self, joined: str) -> Floats | None:
        """The usual column, in one step: numbers as Python spells them, and blanks."""
        if not len(self._table.lines) or joined.encode().translate(None, _PLAIN_CHARACTERS):
            return None
        framed = f"\0{joined}\0"
        if _CODE.search(framed):
            return None
        if "." in joined and not _PROOF_OF_POINT.search(framed) and self._has_decimal_commas:
            return None
        try:
            numbers = _floats(joined)
        except ValueError:
            return None
        return None if np.isinf(numbers).any() else numbers

    def _decimal_mark(self, field: Field, distinct: _Distinct, style: NumberStyle) -> str:
        """By the column's own cells, else by the other columns', else by the separator."""
        if len(style.marks) == 1 or not style.doubtful:
            return min(style.marks, default=".")
        own = "," if "," in style.doubtful else "."
        if own == "." and self._table.is_sheet:
            return own
        marks = style.marks or self._marks_elsewhere
        if not style.marks and (marks == {own} or (own == "." and "," not in marks)):
            return own
        where = self._place(field, distinct, style.doubtful)
        if style.marks or len(marks) == 2 or not (marks or self._table.separator == ";"):
            raise DataError(
                f"{self._table.name}, {where} may have a mark for decimals or for thousands. "
                "Save the numbers with a decimal point and no mark for thousands"
            )
        decimal = min(marks, default=",")
        self.notices.append(
            f"{where} is read as {values.read_numbers([style.doubtful], decimal)[0]:g}"
        )
        return decimal

    @cached_property
    def _marks_elsewhere(self) -> set[str]:
        return {mark for column in self._table.columns for mark in _marks(self._start(column))}

    @cached_property
    def _has_decimal_commas(self) -> bool:
        columns = (c for c in self._table.columns if isinstance(c, str) or c.is_odd)
        return any("," in cells and "," in _marks(cells) for cells in map(self._start, columns))

    def _start(self, column: str | Surveyed) -> str:
        if isinstance(column, str):
            return CELL_END.join(column[: _SAMPLE_ROWS * 64].split(CELL_END)[:_SAMPLE_ROWS])
        return column.joined(np.arange(min(_SAMPLE_ROWS, len(self._table.lines))))

    def _tell_of_stray_text(self, field: Field, distinct: _Distinct) -> None:
        """One mistyped number makes a column text, and the user will want to know which."""
        is_number = np.array([values.is_number(cell) for cell in distinct.cells], bool)
        if is_number[distinct.codes].sum() < _MOSTLY * distinct.is_present[distinct.codes].sum():
            return
        stray = [cell for cell in distinct.present if not values.is_number(cell)]
        if not all(re.fullmatch(r"[A-Za-z]+\d+|\d+[A-Za-z]{1,2}", cell) for cell in stray):
            where = self._place(field, distinct, stray[0])
            self.remarks.append(f"{where} is not a number, so the column is text")

    def _place(self, field: Field, distinct: _Distinct, cell: str) -> str:
        code = distinct.cells.index(cell)
        line = self._table.lines[np.argmax(distinct.codes == code)]
        return f"line {line}: '{printable(cell[:40])}' in {field.name}"


def _floats(joined: str) -> Floats:
    filled = f"\0{joined}\0".replace("\0\0", "\0nan\0").replace("\0\0", "\0nan\0")
    cells = filled[1:-1].split(CELL_END)
    return np.fromiter(map(float, cells), np.float64, len(cells))


def _are_words(sample: list[str]) -> bool:
    """Whether a column with these cells is text, and far from one of numbers with a few slips."""
    counts = Counter(cell for cell in map(str.strip, sample) if not values.is_gap(cell))
    numbers = sum(count for cell, count in counts.items() if values.is_number(cell))
    has_words = any(not values.is_number(c) and not values.may_be_other(c) for c in counts)
    return has_words and numbers < counts.total() * _MOSTLY / 2


def _words(given: Surveyed, length: int, rows: Rows | None) -> TextColumn:
    distinct = _Distinct.of(given.joined(rows), length if rows is None else len(rows))
    return _texts(distinct.cells, values.TEXT_GAPS)[distinct.codes]


def _decimals(numbers: Floats) -> int | None:
    return exact_decimals(np.append(numbers[~np.isnan(numbers)], 0.0))


def _marks(joined: str) -> frozenset[str]:
    """The decimal marks that these cells prove, if they are all numbers."""
    cells = (cell.strip() for cell in joined.split(CELL_END))
    style = values.number_style(cell for cell in cells if not values.is_gap(cell))
    return style.marks if style else frozenset()


def is_any_of(numbers: Floats, codes: Sequence[float]) -> Mask:
    return np.asarray(np.any([numbers == code for code in codes], axis=0))


def scaled(numbers: Floats, factor: float) -> Floats:
    """In another unit, without the float's noise: 0.1 g is 98.0665, not 98.06650000000002."""
    product = numbers * factor
    with np.errstate(all="ignore"):
        power = 10 ** np.clip(12 - np.floor(np.log10(np.abs(product))), 0, 22)
    return np.asarray(np.rint(product * power) / power)


def _texts(cells: Sequence[str], gaps: frozenset[str]) -> TextColumn:
    def text(cell: str) -> str:
        found = cell[:1] in "'=" and _GUARDED.fullmatch(cell)
        return (found[1] or found[2]) if found else "" if cell in gaps else cell

    return TextColumn.of(map(text, cells))
