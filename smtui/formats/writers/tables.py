"""Tables for other programs: CSV, JSON and dBASE. Results may come in parts, to stay small."""

import csv
import json
import math
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TextIO

import numpy as np

from smtui.errors import UsageError
from smtui.model.field import Field
from smtui.model.out_units import in_units
from smtui.model.table import Column, Rows, Table, TextColumn, concatenate
from smtui.system.files import new_file, refuse_existing
from smtui.text.display import date_text

Cell = str | int | float | bool | None

TABLE_SUFFIXES = (".csv", ".json", ".dbf")

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)")
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_UNESCAPED_BY_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class Projection(Table):
    """Some columns of a table, in a chosen order."""

    def __init__(self, table: Table, names: Iterable[str]) -> None:
        self._table = table
        self.fields = tuple(dict.fromkeys(table.field(name) for name in names))

    def __len__(self) -> int:
        return len(self._table)

    @property
    def notices(self) -> Sequence[str]:
        return self._table.notices

    def read(self, field: Field, rows: Rows | None) -> Column:
        return self._table.read(field, rows)


def stating_units(table: Table, units: str, suffix: str) -> Table:
    """In other units, which a CSV file states in its headings and JSON in a key of each row."""
    converted = in_units(table, units)
    changed = {
        new.name for old, new in zip(table.fields, converted.fields, strict=True) if old != new
    }
    if not changed or suffix not in TABLE_SUFFIXES:
        return converted
    if suffix == ".dbf":
        raise UsageError(f"a dBASE table cannot say that it is in {units}. Save it as .csv")
    return _Stated(converted, changed if suffix == ".csv" else (), units * (suffix == ".json"))


class _Stated(Table):
    def __init__(self, table: Table, headed: Container[str], units: str) -> None:
        self._table, self._units = table, units
        self._own = {
            replace(field, name=field.heading) if field.name in headed else field: field
            for field in table.fields
        }
        self.fields = (*self._own, *[Field("OUT_UNITS", "text")] * bool(units))

    def __len__(self) -> int:
        return len(self._table)

    def read(self, field: Field, rows: Rows | None) -> Column:
        if field in self._own:
            return self._table.read(self._own[field], rows)
        return TextColumn.of([self._units])[np.zeros(len(self if rows is None else rows), np.intp)]


def _heading(field: Field) -> str:
    """A unit keeps its case."""
    return field.name if field.name.endswith(f" ({field.unit})") else field.name.upper()


def plain_cells(field: Field, column: Column) -> list[Cell]:
    """Values as programs want them: numbers as numbers, dates as YYYY-MM-DD, None for missing."""
    if isinstance(column, TextColumn):
        return [text or None for text in column.tolist()]
    numbers: list[float] = column.tolist()
    if field.kind == "date":
        return [date_text(x) if math.isfinite(x) else None for x in numbers]
    if field.kind == "logical":
        return [bool(x) if math.isfinite(x) else None for x in numbers]
    if field.decimals == 0:
        return [int(x) if x.is_integer() else x if math.isfinite(x) else None for x in numbers]
    return [x if math.isfinite(x) else None for x in numbers]


def plain_rows(table: Table) -> Iterator[dict[str, Cell]]:
    """Each row as JSON has it."""
    names = [field.name.upper() for field in table.fields]
    for block in table.blocks(1024):
        columns = [plain_cells(field, table.read(field, block)) for field in table.fields]
        for row in zip(*columns, strict=True):
            yield dict(zip(names, row, strict=True))


def write_json(parts: Iterable[Table], stream: TextIO) -> None:
    """One list of flat objects, one to a line."""
    ascii_only = not (stream.encoding or "utf").lower().startswith("utf")
    encode = json.JSONEncoder(ensure_ascii=ascii_only).encode
    separator = "[\n"
    for row in chain.from_iterable(map(plain_rows, parts)):
        line = encode(row)
        if "\x7f" in line or not line.isascii():
            line = _UNESCAPED_BY_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", line)
        stream.write(separator + line)
        separator = ",\n"
    stream.write("[]\n" if separator == "[\n" else "\n]\n")


def write_csv(parts: Iterable[Table], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    for number, table in enumerate(parts):
        if number == 0:
            writer.writerow(_inert(_heading(field)) for field in table.fields)
        for block in table.blocks(1024):
            columns = [_csv_cells(field, table.read(field, block)) for field in table.fields]
            writer.writerows(zip(*columns, strict=True))


def _csv_cells(field: Field, column: Column) -> Sequence[Cell]:
    if isinstance(column, TextColumn):
        texts = column.tolist()
        inert = {text: _inert(text) for text in set(texts)}
        return [inert[text] for text in texts]
    cells = plain_cells(field, column)
    if field.kind == "logical":
        return [None if cell is None else str(cell).lower() for cell in cells]
    return cells


def _inert(text: str) -> str:
    """Text that neither a spreadsheet nor a terminal will act on."""
    runs = _FORMULA.match(text) and not _NUMBER.fullmatch(text)
    return "'" * bool(runs) + _CONTROLS.sub("?", text.replace("\r\n", "\n").replace("\r", "\n"))


def check_table_path(path: Path, force: bool = False) -> None:
    """Refuse a bad name before the work is done, rather than after."""
    if path.suffix.lower() not in TABLE_SUFFIXES:
        raise UsageError(f"cannot tell a format from the name {path}: use .csv, .json or .dbf")
    refuse_existing(path, force)


def save_table(parts: Iterable[Table], path: Path, force: bool = False) -> list[str]:
    """Write the format that the suffix names. Returns notices."""
    check_table_path(path, force)
    suffix = path.suffix.lower()
    if suffix == ".dbf":
        return _save_dbase(concatenate(list(parts)), path, force)
    with new_file(path, force) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        (write_csv if suffix == ".csv" else write_json)(parts, stream)
    return []


def _save_dbase(table: Table, path: Path, force: bool) -> list[str]:
    from smtui.dbase.writer import write_table

    code_page = path.with_suffix(".CPG" if path.suffix.isupper() else ".cpg")
    with new_file(path, force) as draft, new_file(code_page, force) as code_page_draft:
        notices = write_table(draft, table)
        if not code_page_draft.exists():
            code_page_draft.write_text("UTF-8")
    return [notice.replace(draft.name, path.name) for notice in notices]
