"""A table as columns. Catalogs, plain tables, selections and results all take this shape."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.dtypes import StringDType
from numpy.typing import ArrayLike, NDArray

from smtui.errors import UsageError
from smtui.model.field import Field, Value

Floats: TypeAlias = NDArray[np.float64]
Rows: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Strings: TypeAlias = NDArray[Any]  # of StringDType

BLOCK_ROWS = 4096


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Row i holds `values[codes[i]]`; the empty string is missing.

    Names repeat down a catalog, so work done on `values` and spread by `codes` is cheap.
    `values` may hold repeats and unused entries: `distinct` removes them.
    """

    codes: Rows
    values: Strings

    @classmethod
    def of(cls, texts: Iterable[str]) -> "TextColumn":
        seen: dict[str, int] = {}
        codes = np.fromiter((seen.setdefault(text, len(seen)) for text in texts), np.int32)
        return cls(codes, np.array(list(seen), dtype=StringDType()))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, rows: Rows | Mask | slice) -> "TextColumn":
        return TextColumn(self.codes[rows], self.values)

    @property
    def nbytes(self) -> int:
        return self.codes.nbytes + self.values.nbytes

    def missing(self) -> Mask:
        blank: Mask = self.values == ""
        return blank[self.codes]

    def passing(self, test: Callable[[str], object]) -> Mask:
        """The rows whose text passes. Each of `values` is tried once."""
        passed = (bool(test(text)) for text in self.values.tolist())
        return np.fromiter(passed, bool, len(self.values))[self.codes]

    def tolist(self) -> list[str]:
        texts: list[str] = self.values[self.codes].tolist()
        return texts

    def distinct(self) -> "TextColumn":
        """The same rows over sorted values, each used and each there once."""
        used = np.zeros(len(self.values), dtype=bool)
        used[self.codes] = True
        values, inverse = np.unique(self.values[used], return_inverse=True)
        renumbered = np.zeros(len(self.values), dtype=np.int32)
        renumbered[used] = inverse
        return TextColumn(renumbered[self.codes], values)


# Every kind but text is float64, with NaN for missing. Columns are shared: never write to one.
Column: TypeAlias = Floats | TextColumn


def missing_in(column: Column) -> Mask:
    return column.missing() if isinstance(column, TextColumn) else np.isnan(column)


def cells(column: Column) -> list[Value | None]:
    """A column as Python values, with None for missing."""
    if isinstance(column, TextColumn):
        return [text or None for text in column.tolist()]
    return [None if math.isnan(number) else number for number in column.tolist()]


def make_column(field: Field, values: Iterable[Value | None]) -> Column:
    if field.kind == "text":
        return TextColumn.of("" if value is None else str(value) for value in values)
    return np.array([math.nan if value is None else value for value in values], dtype=np.float64)


def blank_column(field: Field, length: int) -> Column:
    """A column in which every value is missing."""
    if field.kind == "text":
        return TextColumn.of([""])[np.zeros(length, dtype=np.int32)]
    return np.full(length, math.nan)


class Table(ABC):
    """Named columns of one length. Names answer in any letter case and to their aliases."""

    fields: tuple[Field, ...]

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def read(self, field: Field, rows: Rows | None) -> Column:
        """One of `fields`: whole, or just `rows`, which should not cost the whole column."""

    @property
    def notices(self) -> Sequence[str]:
        """What the user should know of how this was read. Grows as columns are decoded."""
        return ()

    def load(self, names: Iterable[str]) -> None:  # noqa: B027
        """A hint that these columns are about to be read whole, so that one pass can serve."""

    @property
    def known_fields(self) -> tuple[Field, ...]:
        """`fields`, and any that are worked out only when asked for by name."""
        return self.fields

    @cached_property
    def _by_name(self) -> dict[str, Field]:
        aliases = {alias: field for field in self.known_fields for alias in field.aliases}
        return aliases | {field.name.upper(): field for field in self.known_fields}

    def find(self, name: str) -> Field | None:
        return self._by_name.get(name.strip().upper())

    def field(self, name: str) -> Field:
        field = self.find(name)
        if field is None:
            raise UsageError(self.explain_unknown(name))
        return field

    def explain_unknown(self, name: str) -> str:
        from difflib import get_close_matches

        nearest = get_close_matches(name.upper(), self._by_name, n=1, cutoff=0.5)
        hint = f"Did you mean {nearest[0]}?" if nearest else self._list_names()
        return f"there is no attribute '{name}'. {hint}"

    def _list_names(self) -> str:
        names = [field.name for field in self.fields]
        return f"The table has {', '.join(names[:12])}{', ...' if len(names) > 12 else '.'}"

    def column(self, name: str, rows: Rows | None = None) -> Column:
        return self.read(self.field(name), rows)

    def numbers(self, name: str, rows: Rows | None = None) -> Floats:
        """A numeric column, with NaN for missing."""
        column = self.column(name, rows)
        if isinstance(column, TextColumn):
            raise UsageError(f"{self.field(name).name} holds text, and a number is needed here")
        return column

    def texts(self, name: str, rows: Rows | None = None) -> TextColumn:
        column = self.column(name, rows)
        if not isinstance(column, TextColumn):
            raise UsageError(f"{self.field(name).name} holds numbers, and text is needed here")
        return column

    def blocks(self, size: int = BLOCK_ROWS) -> Iterator[Rows]:
        """Row numbers in runs, for work that must stay flat in memory."""
        for start in range(0, len(self), size):
            yield np.arange(start, min(start + size, len(self)))

    def dicts(
        self, rows: Rows | None = None, fields: Sequence[Field] | None = None
    ) -> Iterator[dict[str, Value]]:
        """Each row by field name, with missing values left out."""
        fields = self.fields if fields is None else fields
        for block in self.blocks() if rows is None else [rows]:
            columns = [(field.name, cells(self.read(field, block))) for field in fields]
            for index in range(len(block)):
                yield {name: v for name, values in columns if (v := values[index]) is not None}


class MemoryTable(Table):
    """A table held whole: a result, or a small file."""

    def __init__(
        self,
        fields: Sequence[Field],
        columns: Sequence[Column | ArrayLike],
        notices: Sequence[str] = (),
    ) -> None:
        self.fields = tuple(fields)
        self._columns = {
            field.name: _as_column(field, column)
            for field, column in zip(fields, columns, strict=True)
        }
        self._notices = tuple(notices)

    @classmethod
    def from_dicts(
        cls,
        fields: Sequence[Field],
        rows: Sequence[Mapping[str, Value | None]],
        notices: Sequence[str] = (),
    ) -> "MemoryTable":
        columns = [make_column(field, (row.get(field.name) for row in rows)) for field in fields]
        return cls(fields, columns, notices)

    def __len__(self) -> int:
        return len(self._columns[self.fields[0].name]) if self.fields else 0

    @property
    def notices(self) -> Sequence[str]:
        return self._notices

    def read(self, field: Field, rows: Rows | None) -> Column:
        column = self._columns[field.name]
        return column if rows is None else column[rows]


def _as_column(field: Field, values: Any) -> Column:
    if isinstance(values, TextColumn):
        return values
    if field.kind == "text":
        return make_column(field, values)
    return np.asarray(values, dtype=np.float64)


def concatenate(parts: Sequence[Table]) -> Table:
    """Tables with the same fields, one under another."""
    if len(parts) < 2:
        return parts[0] if parts else MemoryTable((), ())
    columns = [
        TextColumn.of(text for part in parts for text in part.texts(field.name).tolist())
        if field.kind == "text"
        else np.concatenate([part.numbers(field.name) for part in parts])
        for field in parts[0].fields
    ]
    return MemoryTable(parts[0].fields, columns, [n for part in parts for n in part.notices])


def has_number(table: Table, name: str) -> Mask:
    """False throughout, where the table has no such column of numbers."""
    field = table.find(name)
    if field is None or field.kind == "text":
        return np.zeros(len(table), dtype=bool)
    return ~np.isnan(table.numbers(name))
