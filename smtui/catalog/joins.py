"""Tables that stand beside the catalog, made to line up with it row for row."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from smtui.dbase.table import DbaseTable
from smtui.model.field import Field
from smtui.model.table import Column, Rows, Table, TextColumn, blank_column


class KeyIndex:
    """Finds rows by their RECID. Keys stay bytes, so that a million of them take 20 MB."""

    def __init__(self, table: DbaseTable) -> None:
        keys = _keys(table, None)
        self._encoding = table.encoding
        self._order = np.argsort(keys, kind="stable").astype(np.int32)
        self._sorted = keys[self._order]

    def rows_of(self, key: str) -> Rows:
        wanted = key.strip().encode(self._encoding, "replace")
        if len(wanted) > self._sorted.itemsize or not wanted:
            return self._order[:0]
        probe = np.array(wanted, dtype=self._sorted.dtype)
        first, last = self._sorted.searchsorted(probe), self._sorted.searchsorted(probe, "right")
        if first == last:  # DOS programs were careless of case
            return self._order[np.flatnonzero(np.strings.upper(self._sorted) == wanted.upper())]
        return self._order[first:last]

    def last_rows(self, keys: NDArray[np.bytes_]) -> Rows:
        """For each key, the last row that has it, or -1."""
        if not len(self._sorted):
            return np.full(len(keys), -1, dtype=np.int32)
        places = np.searchsorted(self._sorted, keys, "right") - 1
        return np.where((self._sorted[places] == keys) & (keys != b""), self._order[places], -1)


class JoinedByKey(Table):
    """A side table's columns in the catalog's order, matched by RECID.

    We write both in one order, so the usual join is none at all. That is checked, never assumed:
    another program may have sorted or packed either table.
    """

    def __init__(self, catalog: DbaseTable, side: DbaseTable) -> None:
        self._catalog = catalog
        self._side = side
        self.fields = tuple(field for field in side.fields if field.name.upper() != "RECID")

    def __len__(self) -> int:
        return len(self._catalog)

    @property
    def notices(self) -> Sequence[str]:
        return self._side.notices

    def load(self, names: Iterable[str]) -> None:
        self._side.load(list(names))

    def read(self, field: Field, rows: Rows | None) -> Column:
        if rows is not None and "_partners" not in self.__dict__ and self._aligned(rows):
            return self._side.read(field, rows)
        if self._partners is None:
            return self._side.read(field, rows)
        partners = self._partners if rows is None else self._partners[rows]
        if not len(self._side):
            return blank_column(field, len(partners))
        present = np.maximum(partners, 0)
        column = (
            self._side.read(field, None)[present]
            if rows is None
            else self._side.read(field, present)
        )
        if isinstance(column, TextColumn):
            codes = np.where(partners < 0, len(column.values), column.codes.astype(np.int32))
            return TextColumn(codes, np.append(column.values, TextColumn.of([""]).values))
        return np.where(partners < 0, np.nan, column)

    @property
    def side(self) -> DbaseTable:
        return self._side

    def side_rows(self) -> Rows:
        """The side table's row for each of the catalog's, or -1."""
        return np.arange(len(self)) if self._partners is None else self._partners

    def _aligned(self, rows: Rows) -> bool:
        return len(self._side) == len(self) and np.array_equal(
            self._catalog_keys(rows), _keys(self._side, rows)
        )

    def _catalog_keys(self, rows: Rows | None) -> NDArray[np.bytes_]:
        keys = _keys(self._catalog, rows)
        ours, theirs = self._catalog.encoding, self._side.encoding
        if ours == theirs or keys.tobytes().isascii():
            return keys
        return np.strings.encode(np.strings.decode(keys, ours, "replace"), theirs, "replace")

    @cached_property
    def _partners(self) -> Rows | None:
        """The side table's row for each of the catalog's, or None where they are the same."""
        if all(self._aligned(block) for block in self.blocks()):
            return None
        return KeyIndex(self._side).last_rows(self._catalog_keys(None))


class Deferred(Table):
    """A table that costs much to make, and is made when one of its columns is first read."""

    def __init__(self, fields: Sequence[Field], length: int, make: Callable[[], Table]) -> None:
        self.fields = tuple(fields)
        self._length = length
        self._make = make

    def __len__(self) -> int:
        return self._length

    @cached_property
    def _table(self) -> Table:
        return self._make()

    def read(self, field: Field, rows: Rows | None) -> Column:
        return self._table.column(field.name, rows)


def _keys(table: DbaseTable, rows: Rows | None) -> NDArray[np.bytes_]:
    keys: NDArray[np.bytes_] = np.strings.strip(table.raw("RECID", rows), b" \0")
    return keys
