"""Writing plain dBASE III tables. Making a write all or nothing is the caller's job."""

import struct
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import TracebackType
from typing import Self

import numpy as np

from smtui.dbase.code_page import byte_encoding, cpg_text, driver_byte
from smtui.dbase.formatting import FLOATING_DECIMALS, number_cells, sized, text_cells
from smtui.dbase.header import END_OF_FIELDS, END_OF_FILE, LONGEST_HEADER, Slot
from smtui.dbase.names import LONGEST_NAME, distinct_names, plain_name
from smtui.dbase.numbers import are_dates
from smtui.dbase.rowfile import Bytes
from smtui.dbase.survey import LIVE
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError, WriteError
from smtui.model.attributes import ATTRIBUTES, POSITIONS, attribute
from smtui.model.field import Field
from smtui.model.table import (
    BLOCK_ROWS,
    Column,
    Floats,
    Mask,
    Rows,
    Table,
    TextColumn,
    blank_column,
)
from smtui.text.display import count_of, number_text

_USUAL_MOST_FIELDS = 255
_LONGEST_ROW = 65535
_OTHER_COORDINATE = {a: b for pair in POSITIONS for a, b in (pair, pair[::-1])}


def write_table(path: Path, table: Table, *, encoding: str = "utf-8") -> list[str]:
    """Write a table and its .cpg file, and return notices. Open widths come from the values."""
    fields = [_fitted(field, table, byte_encoding(encoding)) for field in table.fields]
    with TableWriter(path, fields, encoding) as writer:
        writer.append(table)
    return writer.notices


class TableWriter:
    """Writes rows as they come, in flat memory.

    A field of width 0 is made wide enough for any value. A number that does not fit is an error;
    text is cut at a character, with a notice.
    """

    def __init__(self, path: Path, fields: Sequence[Field], encoding: str = "utf-8") -> None:
        self.path = path
        self.encoding = byte_encoding(encoding)
        self.fields = tuple(sized(field, None, self.encoding) for field in fields)
        self.count = 0
        self._names = distinct_names(
            (plain_name(field.name) for field in fields), LONGEST_NAME, self.encoding
        )
        self._slots = _lay_out(self.fields, self._names, self.encoding)
        self._row_length = 1 + sum(field.width for field in self.fields)
        self._altered: Counter[tuple[str, str]] = Counter()
        if not fields or self._row_length > _LONGEST_ROW or 32 * len(fields) > LONGEST_HEADER - 33:
            raise WriteError(
                f"{path.name}: a dBASE table holds 1 to 2,046 fields in {_LONGEST_ROW:,} bytes a "
                f"row, and this has {len(fields):,} in {self._row_length:,}. Choose other columns"
            )
        self._file = path.open("wb")
        self._file.write(self._header())

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if kind is not None:
            with suppress(OSError):  # a full disk fails again here, and would hide the cause
                self._file.close()
            return
        header = self._header()
        with self._file:
            self._file.write(bytes([END_OF_FILE]))
            self._file.seek(0)
            self._file.write(header)
        code_page = self.path.with_suffix(".CPG" if self.path.suffix.isupper() else ".cpg")
        code_page.write_text(cpg_text(self.encoding), "ascii")

    @property
    def notices(self) -> list[str]:
        notices = [
            f"{name}: {count_of(n, 'value')} {how}" for (name, how), n in self._altered.items()
        ]
        pairs = zip(self.fields, self._names, strict=True)
        if renamed := [f"{field.name} is {name}" for field, name in pairs if field.name != name]:
            notices.append(f"dBASE names hold {LONGEST_NAME} bytes, so {', '.join(renamed)}")
        if len(self.fields) > _USUAL_MOST_FIELDS:
            notices.append(
                f"the table has {len(self.fields)} fields: some programs open only those with "
                f"up to {_USUAL_MOST_FIELDS}"
            )
        return notices

    def append(self, table: Table, rows: Rows | None = None) -> None:
        """Add rows, matching fields by name. A field that `table` lacks is left missing."""
        for block in _blocks(table, rows):
            matrix = np.empty((len(block), self._row_length), np.uint8)
            for field, slot in zip(self.fields, self._slots, strict=True):
                matrix[:, _span(slot)] = self._cells(field, slot, table, block)
            self._write(matrix)

    def copy_rows(self, table: DbaseTable, rows: Rows | None = None) -> None:
        """Like `append`, but a field that is stored alike in both tables keeps its very bytes."""
        sources = [
            self._stored_alike(table, *p) for p in zip(self.fields, self._slots, strict=True)
        ]
        pairs = list(zip(self._slots, sources, strict=True))
        if all(source and source.offset == slot.offset for slot, source in pairs):
            for stored in table.stored_rows(rows):
                if stored.shape[1] == self._row_length and (stored[:, 0] == LIVE).all():
                    self._file.write(stored.reshape(-1).data)
                    self.count += len(stored)
                else:
                    self._write(stored[:, : self._row_length].copy())
            return
        for block in _blocks(table, rows):
            stored = next(table.stored_rows(block))
            matrix = np.empty((len(block), self._row_length), np.uint8)
            for field, (slot, source) in zip(self.fields, pairs, strict=True):
                matrix[:, _span(slot)] = (
                    stored[:, _span(source)] if source else self._cells(field, slot, table, block)
                )
            self._write(matrix)

    def _stored_alike(self, table: DbaseTable, field: Field, slot: Slot) -> Slot | None:
        if table.find(field.name) is None:
            return None
        source = table.slot(field.name)
        if source.nullable or (source.type.replace("F", "N"), source.width) != (
            slot.type,
            slot.width,
        ):
            return None
        alike = table.encoding == self.encoding if slot.type == "C" else True
        return source if alike and (slot.type != "N" or source.decimals == slot.decimals) else None

    def _write(self, matrix: Bytes) -> None:
        matrix[:, 0] = LIVE
        self._file.write(matrix.reshape(-1).data)
        self.count += len(matrix)

    def _cells(self, field: Field, slot: Slot, table: Table, rows: Rows) -> Bytes:
        source = table.find(field.name)
        column = table.read(source, rows) if source else blank_column(field, len(rows))
        if field.kind == "text":
            cells, cut, lossy = text_cells(_as_text(column), slot.width, self.encoding)
            self._note(field, f"cut to {slot.width} bytes", int(cut.sum()))
            self._note(field, f"given '?' for what {self.encoding} lacks", int(lossy.sum()))
            return cells
        if isinstance(column, TextColumn):
            if not column.missing().all():
                raise DataError(f"{self.path.name}: {field.name} holds numbers, and was given text")
            column = np.full(len(rows), np.nan)
        if slot.type == "L":
            letters = np.where(np.isnan(column), ord("?"), np.where(column, ord("T"), ord("F")))
            return letters.astype(np.uint8)[:, None]
        if field.missing is not None:
            coded = np.isnan(column) & ~_is_half_a_position(field, table, rows)
            column = np.where(coded, field.missing, column)
        return self._number_cells(field, slot, column)

    def _number_cells(self, field: Field, slot: Slot, values: Floats) -> Bytes:
        cells, unfit = number_cells(values, slot.width, slot.decimals)
        if slot.type == "D":
            unfit |= ~np.isnan(values) & ~are_dates(values)
            cells[values < 10_000_000, 0] = ord("0")  # a year before 1000
        if unfit.any():
            row = int(unfit.argmax())
            holds = f"{slot.width} characters with {count_of(slot.decimals, 'decimal')}"
            raise DataError(
                f"{self.path.name}, row {self.count + row + 1}: {field.name} = "
                f"{number_text(values[row], 15)} does not fit its field, which holds "
                f"{'a date' if slot.type == 'D' else holds}. Check the value and its unit"
            )
        # Our own fields are rounded by design. Another program's may hold more than they declare.
        if not field.description and slot.decimals < FLOATING_DECIMALS:
            small = values[np.abs(values) < 1e15]
            rounded = np.abs(small.round(slot.decimals) - small) > 1e-12 * np.abs(small)
            self._note(
                field, f"rounded to {count_of(slot.decimals, 'decimal')}", int(rounded.sum())
            )
        return cells

    def _note(self, field: Field, how: str, count: int) -> None:
        if count:
            self._altered[field.name, how] += count

    def _header(self) -> bytes:
        year, month, day = time.gmtime()[:3]
        sizes = (self.count, 33 + 32 * len(self._slots), self._row_length)
        opening = struct.pack(
            "<4BIHH17xB2x", 3, year - 1900, month, day, *sizes, driver_byte(self.encoding)
        )
        entries = (
            struct.pack("<11sc4xBB14x", slot.name, slot.type.encode(), slot.width, slot.decimals)
            for slot in self._slots
        )
        return b"".join((opening, *entries, bytes([END_OF_FIELDS])))


def _is_half_a_position(field: Field, table: Table, rows: Rows) -> Mask:
    """Where a missing coordinate must stay blank, as a 0 beside the other would be a place."""
    known = attribute(field.name)
    if known is None or known.name not in _OTHER_COORDINATE:
        return np.zeros(len(rows), bool)
    other = ATTRIBUTES[_OTHER_COORDINATE[known.name]]
    source = next(filter(None, map(table.find, (other.name, *other.aliases))), None)
    if source is None or source.kind == "text":
        return np.ones(len(rows), bool)
    return np.asarray(np.abs(np.asarray(table.read(source, rows))) > 0)


def _lay_out(fields: Sequence[Field], names: Sequence[str], encoding: str) -> list[Slot]:
    slots, offset = [], 1
    for field, name in zip(fields, names, strict=True):
        # A date that has a number for "unknown" is stored as a number, as the catalog's DATE is.
        date = "D" if field.missing is None else "N"
        letter = {"text": "C", "logical": "L", "date": date}.get(field.kind, "N")
        slots.append(
            Slot(name.encode(encoding, "replace"), letter, field.width, field.decimals or 0, offset)
        )
        offset += field.width
    return slots


def _fitted(field: Field, table: Table, encoding: str) -> Field:
    if field.kind == "text" and not field.description:
        # Another program's text, which may take more bytes in this encoding than in its own.
        needed = sized(replace(field, width=0), table.read(field, None), encoding)
        return replace(field, width=max(field.width, needed.width))
    is_open = not field.width or (field.kind != "text" and field.decimals is None)
    return sized(field, table.read(field, None) if is_open else None, encoding)


def _span(slot: Slot) -> slice:
    return slice(slot.offset, slot.offset + slot.width)


def _blocks(table: Table, rows: Rows | None) -> Iterable[Rows]:
    if rows is None:
        return table.blocks()
    return (rows[start : start + BLOCK_ROWS] for start in range(0, len(rows), BLOCK_ROWS))


def _as_text(column: Column) -> TextColumn:
    if isinstance(column, TextColumn):
        return column
    return TextColumn.of("" if np.isnan(n) else number_text(n, 15) for n in column.tolist())
