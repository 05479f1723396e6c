"""The cells of a text table become named and typed columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from smtui.dbase.formatting import exact_decimals
from smtui.dbase.names import distinct_names, plain_name
from smtui.errors import DataError
from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.tables import values
from smtui.formats.tables.lazy import LazyTable, Maker
from smtui.formats.tables.values import Ambiguous, NumberStyle
from smtui.model.attributes import ATTRIBUTES, attribute
from smtui.model.field import Field, Kind
from smtui.model.flatfile import FLATFILE_FIELDS
from smtui.model.measures import MEASURES, spectral_field
from smtui.model.soil import VS30
from smtui.model.table import Column, Floats, Rows, TextColumn
from smtui.model.units import UNITS
from smtui.text.display import printable

CELL_END = "\0"  # joins a column's cells, which take far less memory as one string

_KEYS = ("RECID", "EVID", "STID", "INSTRID")
_KNOWN = {name: f for f in (*MEASURES, VS30) for name in (f.name, *f.aliases)} | ATTRIBUTES
_KNOWN |= {name: FLATFILE_FIELDS[name] for name in ("MW", "REPI", "RHYPO", "RJB", "RRUP")}
_WITH_UNIT = re.compile(r"(.*?\S)\s*[(\[]([^()\[\]]{1,14})[)\]]", re.DOTALL)
_PLAIN_CHARACTERS = b"-+.eE0123456789\0"
_CODE = re.compile(r"\0(?:0\d+|\d{16,})(?=\0)")
_PROOF_OF_POINT = re.compile(r"\0-?(?:0?\.\d|\d+\.(?:\d\d?\0|\d{4}))")
_GUARDED = re.compile(r"'(\s*[=+\-@].*)|=\"(.*)\"", re.DOTALL)  # kept from acting as a formula
_MOSTLY = 0.6
_MOST_LINES = 10
MISSING_CODES = (-999, -9999)


@dataclass(frozen=True, eq=False)
class Cells:
    """A table as it was parted, before anything is made of it."""

    name: str  # of the file, for messages
    separator: str
    headings: Sequence[str]
    columns: Sequence[str]  # each one's cells, joined by CELL_END
    lines: Rows  # on which each row ends
    asides: Sequence[str] = ()  # its titles, comments and footers
    is_sheet: bool = False  # of a workbook, whose numbers have a decimal point


@dataclass(frozen=True, eq=False)
class _Distinct:
    """A column's different cells, and which of them each row has."""

    cells: list[str]
    codes: Rows

    @classmethod
    def of(cls, joined: str, length: int) -> "_Distinct":
        column = TextColumn.of(joined.split(CELL_END) if length else ())
        return cls([cell.strip() for cell in column.values.tolist()], column.codes)

    @property
    def present(self) -> list[str]:
        return [cell for cell in self.cells if not values.is_gap(cell)]

    def spread(self, numbers: Floats) -> Floats:
        """Each row's number, from those of the cells that are `present`."""
        every = np.full(len(self.cells), np.nan)
        every[[not values.is_gap(cell) for cell in self.cells]] = numbers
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
        named = [_name(heading) for heading in table.headings]
        names = distinct_names(field.name for field, _ in named)
        self._fields = [replace(f, name=name) for (f, _), name in zip(named, names, strict=True)]
        self._factors = [factor for _, factor in named]
        self._is_catalog = "RECID" in map(str.upper, names)
        self._marks: set[str] | None = None

    def column(self, place: int) -> tuple[Field, Column]:
        field, factor = self._fields[place], self._factors[place]
        kind, column = self._read(field, self._table.columns[place])
        if isinstance(column, TextColumn):
            width = max((len(text.encode()) for text in column.values.tolist()), default=0)
            if factor != 1:  # unconverted, so it must not pass for the attribute
                field = replace(field, name=f"{field.name}_TEXT", unit="")
            return replace(field, kind="text", width=width), column
        if known_field(field.name) and (coded := np.isin(column, MISSING_CODES)).any():
            lines = [f"line {line}" for line in self._table.lines[coded][:_MOST_LINES].tolist()]
            more = f" and {coded.sum() - len(lines):,} more" * int(coded.sum() > len(lines))
            where = f"{', '.join(lines)}{more}: {column[coded][0]:g} in {field.name}"
            self.remarks.append(f"{where} is taken as missing")
            column = np.where(coded, np.nan, column)
        if factor != 1:
            self.remarks.append(f"{field.description} is converted to {field.unit}")
            column = scaled(column, factor)
        decimals = exact_decimals(np.append(column[~np.isnan(column)], 0.0))
        return replace(field, kind=kind, decimals=decimals), column

    def _read(self, field: Field, joined: str) -> tuple[Kind, Column]:
        known = attribute(field.name)
        is_text = known and known.kind == "text" and (self._is_catalog or known.name in _KEYS)
        if not is_text and (numbers := self._plain_numbers(joined)) is not None:
            return "number", numbers
        distinct = _Distinct.of(joined, len(self._table.lines))
        if is_text:
            return "text", _texts(distinct.cells, frozenset())[distinct.codes]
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
        if _CODE.search(framed) or ("." in joined and not _PROOF_OF_POINT.search(framed)):
            return None
        cells = framed.replace("\0\0", "\0nan\0").replace("\0\0", "\0nan\0")[1:-1].split(CELL_END)
        try:
            numbers = np.fromiter(map(float, cells), np.float64, len(cells))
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
        marks = style.marks or self._marks_elsewhere()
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

    def _marks_elsewhere(self) -> set[str]:
        if self._marks is None:
            self._marks = set()
            for joined in self._table.columns:
                cells = (cell.strip() for cell in joined.split(CELL_END, 2000)[:2000])
                style = values.number_style([cell for cell in cells if not values.is_gap(cell)])
                self._marks |= style.marks if style else set()
        return self._marks

    def _tell_of_stray_text(self, field: Field, distinct: _Distinct) -> None:
        """One mistyped number makes a column text, and the user will want to know which."""
        is_number = np.array([values.is_number(cell) for cell in distinct.cells], bool)
        stray = [cell for cell in distinct.present if not values.is_number(cell)]
        numbers = is_number[distinct.codes].sum()
        filled = np.array([not values.is_gap(c) for c in distinct.cells], bool)[
            distinct.codes
        ].sum()
        are_codes = all(re.fullmatch(r"[A-Za-z]+\d+|\d+[A-Za-z]{1,2}", cell) for cell in stray)
        if numbers >= _MOSTLY * filled and not are_codes:
            where = self._place(field, distinct, stray[0])
            self.remarks.append(f"{where} is not a number, so the column is text")

    def _place(self, field: Field, distinct: _Distinct, cell: str) -> str:
        code = distinct.cells.index(cell)
        line = self._table.lines[np.argmax(distinct.codes == code)]
        return f"line {line}: '{printable(cell[:40])}' in {field.name}"


def scaled(numbers: Floats, factor: float) -> Floats:
    """In another unit, without the float's noise: 0.1 g is 98.0665, not 98.06650000000002."""
    product = numbers * factor
    with np.errstate(all="ignore"):
        power = 10 ** np.clip(12 - np.floor(np.log10(np.abs(product))), 0, 22)
    return np.asarray(np.rint(product * power) / power)


def _texts(cells: Sequence[str], gaps: frozenset[str]) -> TextColumn:
    def text(cell: str) -> str:
        found = _GUARDED.fullmatch(cell)
        return (found[1] or found[2]) if found else "" if cell in gaps else cell

    return TextColumn.of(map(text, cells))


def known_field(name: str) -> Field | None:
    return _KNOWN.get(name.upper()) or attribute(name) or spectral_field(name.upper())


def _name(heading: str) -> tuple[Field, float]:
    """The field for a heading such as 'PGA (g)', and the factor to the unit that it is given in.

    An attribute's name promises its unit, so a column in another is converted or named apart.
    """
    heading = printable(" ".join(heading.split()))
    found = _WITH_UNIT.fullmatch(heading)
    name, unit = (plain_name(found[1]), found[2].strip()) if found else (plain_name(heading), "")
    known, factor = known_field(name), 1.0
    if known and unit and known.unit and unit.lower().replace("sec", "s") != known.unit.lower():
        motion = parse_unit(unit)
        if motion and UNITS[motion.motion] == known.unit:
            unit, factor = known.unit, motion.factor
        elif known.unit != "deg":
            name = plain_name(heading)
    aliases = {heading.upper(), plain_name(heading).upper()} - {name.upper(), ""}
    return Field(name, unit=unit, description=heading, aliases=tuple(sorted(aliases))), factor
