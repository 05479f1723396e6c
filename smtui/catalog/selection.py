"""Some rows of a source, in some order: what every command and screen works on."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from smtui.catalog.ordering import group_numbers, sort_order
from smtui.catalog.versions import VERSION, versions
from smtui.errors import DataError
from smtui.model.attributes import PARAMETERS
from smtui.model.component import Component, Record
from smtui.model.field import Field
from smtui.model.options import ReadOptions
from smtui.model.table import BLOCK_ROWS, Column, Mask, Rows, Table

if TYPE_CHECKING:
    from smtui.catalog.segments import Handle
    from smtui.catalog.waves import Waves
    from smtui.model.soil import Profile

_RECORD_KEYS = {"EVID": True, "STID": True, "INSTRID": False, "DATATYPE": False}
_HANDLE_BLOCK = 512
_MOST_NUMBERED = 200_000  # rows


@dataclass(frozen=True, eq=False)
class Source:
    """What was opened."""

    name: str  # for people
    paths: tuple[Path, ...]  # as given; none for the bundled sample
    table: Table
    options: ReadOptions
    is_catalog: bool = False  # else a plain table
    root: Path | None = None  # the folder that holds the waveforms, if there can be any
    temporary: bool = False  # record files opened directly, so `root` is a throw-away database
    soils: Table | None = None

    @property
    def database(self) -> Path | None:
        """The folder to write to, where this is a database on disk."""
        return None if self.temporary else self.root

    @property
    def identity(self) -> str:
        """What the user's state is kept under, however the source was named."""
        if not self.paths:
            return self.name
        places = [self.database] if self.database else self.paths
        return ", ".join(str(path.resolve()) for path in places)

    @property
    def whole(self) -> "Selection":
        return Selection(self)

    @cached_property
    def numbering(self) -> dict[str, Rows]:
        """Group numbers by each level's key, once `levels` has worked them out."""
        return {}

    def find_flags(self) -> None:
        """Work out QUALITY now, where it is not stored, so that it can be shown unasked."""
        self.table.column("QUALITY")
        self.flagged.append("QUALITY")

    @cached_property
    def flagged(self) -> list[str]:
        return []

    @cached_property
    def waves(self) -> "Waves":
        from smtui.catalog.waves import Waves

        if self.root is None:
            raise DataError(f"{self.name} is a table of attributes, with no waveforms")
        return Waves(self.root, self.options)

    @cached_property
    def record_numbers(self) -> Rows:
        """For each row, a number that the components of one record share."""
        self.table.load(_RECORD_KEYS)
        keys = ((self.table.texts(name), required) for name, required in _RECORD_KEYS.items())
        return group_numbers(keys, len(self.table))

    def record_of(self, row: int) -> Rows:
        """The rows of one record. In a large table, narrowing costs less than numbering all."""
        if "record_numbers" in vars(self) or len(self.table) <= _MOST_NUMBERED:
            return np.flatnonzero(self.record_numbers == self.record_numbers[row])
        rows: Rows | None = None
        for name, is_required in _RECORD_KEYS.items():
            (own,) = self.table.texts(name, np.array([row])).tolist()
            if is_required and not own:
                return np.array([row])
            column = self.table.texts(name, rows)
            found = np.flatnonzero((column.values == own)[column.codes])
            rows = found if rows is None else rows[found]
        assert rows is not None
        return rows

    def handles(self, rows: Rows) -> list["Handle"]:
        waves = self.waves
        fields = [self.table.field(field.name) for field in PARAMETERS]
        return waves.handles(list(self.table.dicts(rows, fields)))

    def profile(self, stid: str) -> "Profile | None":
        from smtui.catalog.soils import profile

        return None if self.soils is None else profile(self.soils, stid)


@dataclass(frozen=True)
class RecordGroup:
    """A record's components, and which of them are selected."""

    handles: tuple["Handle", ...]
    chosen: tuple[int, ...]  # places in `handles`
    positions: tuple[int, ...]  # where each of those stands in the selection


@dataclass(frozen=True, eq=False, repr=False)
class Selection(Table):
    """Rows of a catalog or table. `select` and `sort` give a new selection and change nothing."""

    source: Source
    rows: Rows | None = None  # None is all, in file order
    query: str = ""
    order: tuple[str, ...] = ()
    query_notices: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()  # such as "2 rows have no DIST", which the query left out

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", self.source.table.fields)

    def __len__(self) -> int:
        return len(self.source.table if self.rows is None else self.rows)

    def __repr__(self) -> str:
        return f"<Selection: {len(self)} of {len(self.source.table)} rows of {self.source.name}>"

    @property
    def known_fields(self) -> tuple[Field, ...]:
        return self.source.table.known_fields + (VERSION,) * self._has_versions

    @cached_property
    def _has_versions(self) -> bool:
        return self.source.is_catalog and self.source.table.find(VERSION.name) is None

    @property
    def notices(self) -> Sequence[str]:
        left_out = (f"{each}, and so could not match the query" for each in self.undecided)
        return [*self.source.table.notices, *self.query_notices, *left_out]

    def explain_unknown(self, name: str) -> str:
        return self.source.table.explain_unknown(name)

    def load(self, names: Iterable[str]) -> None:
        if len(self) > BLOCK_ROWS:
            self.source.table.load(names)

    def read(self, field: Field, rows: Rows | None) -> Column:
        table = self.source.table
        if field is VERSION and self._has_versions:
            return versions(self, rows)
        if rows is not None:
            return table.read(field, self.source_rows(rows))
        if self.rows is None:
            return table.read(field, None)
        if len(self.rows) <= BLOCK_ROWS < len(table):
            return table.read(field, self.rows)
        return table.read(field, None)[self.rows]

    def source_rows(self, positions: ArrayLike | None = None) -> Rows:
        """The source's row numbers at these positions, or at all."""
        if positions is None:
            return np.arange(len(self), dtype=np.int32) if self.rows is None else self.rows
        places = np.asarray(positions, dtype=np.intp)
        return places if self.rows is None else self.rows[places]

    def select(self, query: str) -> "Selection":
        """The rows that match a query, such as `mag>=6 dist<80`."""
        if not query.strip():
            return self
        from smtui.query.compose import combine
        from smtui.query.evaluate import matches

        notices: list[str] = []

        def named(name: str) -> Mask:
            from smtui.catalog.named import rows_named

            return rows_named(self.source, name, notices)[self.source_rows()]

        found = matches(self, query, named)
        return replace(
            self,
            rows=self.source_rows()[found.mask],
            query=combine(self.query, query) if self.query else query.strip(),
            query_notices=(*self.query_notices, *notices, *found.notices),
            undecided=(*self.undecided, *found.undecided),
        )

    def sort(self, *keys: str) -> "Selection":
        """Sorted by attributes; `-MO` is descending. Missing values come last."""
        signed = [(key.strip().startswith("-"), self.field(key.strip(" +-"))) for key in keys]
        result = self
        for descending, field in reversed(signed):
            order = sort_order(result.read(field, None), descending)
            result = replace(result, rows=order if result.rows is None else result.rows[order])
        return replace(result, order=tuple("-" * down + field.name for down, field in signed))

    def subset(self, positions: ArrayLike) -> "Selection":
        return replace(self, rows=self.source_rows(positions))

    def handle(self, position: int) -> "Handle":
        return self.source.handles(self.source_rows([range(len(self))[position]]))[0]

    def handles(self) -> Iterator["Handle"]:
        for block in self.blocks(_HANDLE_BLOCK):
            yield from self.source.handles(self.source_rows(block))

    def component(self, position: int) -> Component:
        """The samples and attributes of one row."""
        return self.handle(position).load()

    def components(self) -> Iterator[Component]:
        return (handle.load() for handle in self.handles())

    def partners(self, position: int) -> "Selection":
        """All the rows of this row's record, selected or not, in file order."""
        self.source.waves  # noqa: B018  (raises for a table with no waveforms)
        row = int(self.source_rows([range(len(self))[position]])[0])
        return Selection(self.source, self.source.record_of(row))

    def record(self, position: int) -> Record:
        """This row's record. A partner that cannot be read is left out, with a notice."""
        row = self.source_rows([range(len(self))[position]])[0]
        partners = self.partners(position)
        handles = dict(zip(partners.source_rows(), partners.handles(), strict=True))
        own = handles[row].load()
        loaded: dict[int, Component] = {}
        for other, handle in handles.items():
            try:
                loaded[other] = own if other == row else handle.load()
            except DataError as error:
                own = replace(own, notices=(*own.notices, str(error)))
        return Record(tuple((loaded | {row: own}).values()))

    def record_groups(self) -> Iterator[RecordGroup]:
        """Each record that has a selected row, in the order in which they first appear."""
        self.source.waves  # noqa: B018
        numbers = self.source.record_numbers
        members, selected = _Groups(numbers), _Groups(numbers[self.source_rows()])
        firsts = selected.firsts()
        for start in range(0, len(firsts), _HANDLE_BLOCK // 4):
            records = numbers[self.source_rows(firsts[start : start + _HANDLE_BLOCK // 4])]
            rows = [members.of(record) for record in records]
            handles = iter(self.source.handles(np.concatenate(rows)))
            for record, own_rows in zip(records, rows, strict=True):
                positions = selected.of(record)
                chosen = np.searchsorted(own_rows, self.source_rows(positions))
                yield RecordGroup(
                    tuple(next(handles) for _ in own_rows),
                    tuple(chosen.tolist()),
                    tuple(positions.tolist()),
                )


class _Groups:
    """The places at which each number stands in an array."""

    def __init__(self, numbers: Rows) -> None:
        self._order = np.argsort(numbers, kind="stable")
        self._sorted = numbers[self._order]

    def of(self, number: int) -> Rows:
        return self._order[slice(*np.searchsorted(self._sorted, [number, number + 1]))]

    def firsts(self) -> Rows:
        starts = np.ones(len(self._sorted), dtype=bool)
        starts[1:] = self._sorted[1:] != self._sorted[:-1]
        return np.sort(self._order[starts])
