"""What a batch finds for each component, and those findings as tables that come in parts."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from smtui.catalog.selection import Selection
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component
from smtui.model.field import Field, Value
from smtui.model.table import Column, Floats, Rows, Table, make_column

_PART_ROWS = 4096
_PART_RESULTS = 256


@dataclass(frozen=True, eq=False)
class Result:
    """The rows that one component, or one record, gives."""

    position: int  # in the selection
    attributes: Mapping[str, Value]  # as they are after any steps
    columns: Mapping[str, Floats | Sequence[Any]]

    @classmethod
    def of(
        cls, component: Component, position: int, columns: Mapping[str, Floats | Sequence[Any]]
    ) -> "Result":
        shape = {"NSAMP": len(component.samples), "SMPRATE": component.dt}
        return cls(
            position, {**component.attributes, **shape, "DATATYPE": component.datatype}, columns
        )

    @property
    def recid(self) -> str:
        return str(self.attributes.get("RECID", ""))

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))


class ResultTable(Table):
    """Results one under another. Any attribute of the selection can be asked for beside them."""

    def __init__(
        self, fields: Sequence[Field], results: Sequence[Result], selection: Selection
    ) -> None:
        self.fields = tuple(fields)
        self._results = results
        self._selection = selection
        self._owners = np.repeat(np.arange(len(results)), [len(each) for each in results])
        self._columns: dict[str, Column] = {}

    def __len__(self) -> int:
        return len(self._owners)

    @property
    def known_fields(self) -> tuple[Field, ...]:
        own = {field.name for field in self.fields}
        return (*(f for f in self._selection.known_fields if f.name not in own), *self.fields)

    def read(self, field: Field, rows: Rows | None) -> Column:
        if field.name not in self._columns:
            self._columns[field.name] = self._make(field)
        column = self._columns[field.name]
        return column if rows is None else column[rows]

    def _make(self, field: Field) -> Column:
        results = self._results
        if not results:
            return make_column(field, [])
        if field.name in results[0].columns:
            parts = [each.columns[field.name] for each in results]
            if isinstance(parts[0], np.ndarray):
                return np.concatenate(parts)
            return make_column(field, chain.from_iterable(parts))
        if field.name in ATTRIBUTES:
            column = make_column(field, (each.attributes.get(field.name) for each in results))
        else:
            column = self._selection.read(field, np.array([each.position for each in results]))
        return column[self._owners]


def in_parts(
    fields: Sequence[Field], results: Iterable[Result], selection: Selection
) -> Iterator[Table]:
    """At least one table, so that there are headings even where there are no rows."""
    held: list[Result] = []
    rows = 0
    for result in results:
        if rows >= _PART_ROWS or len(held) >= _PART_RESULTS:
            yield ResultTable(fields, held, selection)
            held, rows = [], 0
        held.append(result)
        rows += len(result)
    yield ResultTable(fields, held, selection)
