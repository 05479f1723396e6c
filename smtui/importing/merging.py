"""Importing the rows of another database, a catalog or a table."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.joins import JoinedByKey
from smtui.catalog.originals import Original
from smtui.catalog.parameters import Catalog
from smtui.catalog.possible import half_positions, impossible_cells
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection, Source
from smtui.catalog.typed_cells import read_cells
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError
from smtui.formats.tables.columns import TextTable
from smtui.formats.tables.lazy import LazyTable
from smtui.identity import keys
from smtui.identity.records import Member
from smtui.importing.drafting import Drafter
from smtui.importing.new_rows import NewRows
from smtui.importing.parcel import Parcel
from smtui.importing.soils import SoilImport
from smtui.importing.stated_columns import stated_layers
from smtui.model.attributes import ATTRIBUTES
from smtui.model.field import Field
from smtui.model.flatfile import AS_GIVEN, REPEATED
from smtui.model.report import Report
from smtui.model.table import Table
from smtui.store.archive import Received
from smtui.store.assignments import is_measure
from smtui.store.current_version import CurrentVersion
from smtui.store.drafts import KEYS, Provenance, Row, bare_draft, digest
from smtui.store.extra_columns import Layer, column_names, restage_extra
from smtui.store.transaction import Transaction
from smtui.system.pipes import as_called
from smtui.text.display import count_of, first_few
from smtui.workers.executor import Executor

_Bare = tuple[int, Row, str]  # the number, attributes and digest of a row with no waveform

_BLOCK = 512
_SIGNS_OF_RECORDS = ("RECID", "EVID", "DATE", "MO", "DIST", "MAXACC")


@dataclass
class _Table:
    source: Source
    catalog: Catalog
    rows: dict[Member, int] = field(default_factory=dict)  # where each new member came from
    file: Received | None = None  # the table itself, where it was named as a file
    has_waveforms: bool = False


class Merger:
    """Feeds tables' rows to an import, and afterwards stores what lay beside them."""

    def __init__(
        self, new_rows: NewRows, drafter: Drafter, executor: Executor, report: Report
    ) -> None:
        self.soils = SoilImport(new_rows, report)
        self._new_rows = new_rows
        self._drafter = drafter
        self._executor = executor
        self._report = report
        self._tables: list[_Table] = []

    def add(self, source: Source) -> None:
        """A table that cannot be merged is a failure in the report."""
        try:
            self._add(source)
        except DataError as error:
            self._report.failures.append(str(error))

    def _add(self, source: Source) -> None:
        table = _Table(source, _as_catalog(source))
        path = source.paths[0]
        if self._drafter.archive and path.is_file() and not _is_linked(table):
            table.file = self._new_rows.archive.receive(Original(path).name, path.read_bytes())
        self._tables.append(table)
        if source.soils is not None:
            self.soils.add_database(source.name, source.soils)
        faults: Counter[str] = Counter()
        read = partial(_read_row, self._drafter, source.root, source.name)
        for row, parcel in enumerate(self._executor.map(read, self._items(table, faults))):
            table.rows |= dict.fromkeys(self._new_rows.add(parcel), row)
            self._report.on_progress(row + 1, len(table.catalog))
        self._report.notices += [
            f"{source.name}: " + notice.removeprefix(f"{as_called(str(path))}: ")
            for notice in (*table.catalog.notices, *_roundings(table.catalog))
        ]
        self._report.notices += [
            f"{source.name}: {count_of(count, 'row')} came without a waveform: {fault}"
            for fault, count in faults.items()
        ]

    def tables_used(self) -> list[Received]:
        kept = set(self._new_rows.members)
        return [t.file for t in self._tables if t.file and not kept.isdisjoint(t.rows)]

    def write(self, change: Transaction, held: CurrentVersion) -> None:
        """Stage the other columns."""
        kept = set(self._new_rows.members)
        layers = list(stated_layers(self._new_rows.stated))
        layers += [layer for table in self._tables for layer in self._layers(table, kept)]
        if kept or layers:
            # Another program may have deleted rows whose RECIDs are now used again.
            reused = {member.recid for member in kept}
            self._report.notices += restage_extra(change, held, layers, gone=reused)

    def _items(self, table: _Table, faults: Counter[str]) -> Iterator[Handle | _Bare]:
        catalog, source = table.catalog, table.source
        fields = [each for each in catalog.fields if each.name in ATTRIBUTES]
        handles = Selection(source).handles() if _is_linked(table) else None
        marks = _RowDigests(table)
        unfit = self._unfit(table)
        for number, row in enumerate(catalog.dicts(None, fields)):
            handle = next(handles) if handles else None
            sound = {
                name: value for name, value in row.items() if name not in unfit.get(number, ())
            }
            if handle and handle.segment:
                table.has_waveforms = True
                yield replace(handle, attributes=sound) if number in unfit else handle
                continue
            if handle and "INDFILE" in row:
                faults[handle.fault] += 1
            yield number, sound, marks.of(number, row)

    def _unfit(self, table: _Table) -> dict[int, set[str]]:
        """By row, the attributes that are impossible or are half a position. Each is named."""
        unfit, base = defaultdict(set), table.catalog.base
        for dropped in (*impossible_cells(table.catalog), *half_positions(table.catalog)):
            if dropped.name in ATTRIBUTES:
                for row in dropped.cells:
                    unfit[row].add(dropped.name)
                lines = base.lines[list(dropped.cells)] if isinstance(base, LazyTable) else None
                told = dropped.told() if lines is None else dropped.told("line", lines.tolist())
                self._report.notices.append(f"{table.source.name}: {told}, and is left missing")
        return dict(unfit)

    def _layers(self, table: _Table, kept: set[Member]) -> Iterator[Layer]:
        members = [member for member in table.rows if member in kept]
        rows = np.array([table.rows[member] for member in members], dtype=np.intp)
        for side, fields in _other_columns(table) if members else ():
            # Beside waveforms, a source's own PGA must not hide the one that we measure.
            reserved = [
                f.name.upper() for f in fields if table.has_waveforms and is_measure(f.name)
            ]
            own = {_for_storing(field): field for field in fields}
            columns = column_names(list(own), reserved)
            renamed = [
                f"{f.name} as {name}" for name, f in columns.items() if name != f.name.upper()
            ]
            if renamed:
                shown = first_few(renamed, 5)
                self._report.notices.append(
                    f"{table.source.name}: {count_of(len(renamed), 'column')} renamed: {shown}"
                )
            if columns:
                columns = {name: own[field] for name, field in columns.items()}
                yield Layer(side, columns, rows, [member.recid for member in members])
        yield from _given_keys(table, members)


class _RowDigests:
    """What rows without waveforms are known by: all their values. Ask in rising order."""

    def __init__(self, table: _Table) -> None:
        self._others = list(_other_columns(table))
        self._length = len(table.catalog)
        self._block: dict[int, list[Row]] = {}
        self._times: Counter[str] = Counter()

    def of(self, number: int, row: Row) -> str:
        if number not in self._block:
            rows = np.arange(number, min(number + _BLOCK, self._length))
            sides = zip(*(side.dicts(rows, fields) for side, fields in self._others), strict=True)
            self._block = dict(zip(rows.tolist(), map(list, sides), strict=True))
        values = digest(ascii([row, *filter(None, self._block[number])]).encode())
        self._times[values] += 1  # a table may hold two rows that are alike
        return digest(f"{values} {self._times[values]}".encode())


def _roundings(catalog: Catalog) -> list[str]:
    """A notice of the numbers that have more decimals than the catalog keeps."""
    counts = []
    for name in (each.name for each in catalog.fields):
        known = ATTRIBUTES.get(name)
        if known and known.kind == "number" and name != "SMPRATE":
            values, decimals = catalog.numbers(name), known.decimals or 0
            lost = np.abs(values - values.round(decimals)) > 1e-9 * np.abs(values)
            if lost.any():
                places = count_of(decimals, "decimal")
                counts.append(f"{name} ({count_of(int(lost.sum()), 'value')}, to {places})")
    return [f"rounded to fit the catalog: {', '.join(counts)}"] if counts else []


def _for_storing(field: Field) -> Field:
    return replace(field, name=field.aliases[0]) if field.group == AS_GIVEN else field


def _is_linked(table: _Table) -> bool:
    names = (field.name for field in table.catalog.fields)
    return table.source.root is not None and "INDFILE" in names


def _given_keys(table: _Table, members: list[Member]) -> Iterator[Layer]:
    """A key that had to change is kept as EVID_SRC and so on."""
    for name in KEYS:
        given = table.catalog.texts(name).tolist()
        changed = [m for m in members if given[table.rows[m]] not in ("", getattr(m, name.lower()))]
        if changed:
            rows = np.array([table.rows[member] for member in changed], dtype=np.intp)
            column = {keys.with_suffix(name, "_SRC", 10): table.catalog.field(name)}
            yield Layer(table.catalog, column, rows, [member.recid for member in changed])


def _as_catalog(source: Source) -> Catalog:
    if isinstance(source.table, Catalog):
        return source.table
    table = read_cells(source.table) if isinstance(source.table, TextTable) else source.table
    catalog = Catalog(table, stored=False)
    if not any(field.name in _SIGNS_OF_RECORDS for field in catalog.fields):
        raise DataError(
            f"{source.name} is not a table of records: it has none of the columns "
            f"{', '.join(_SIGNS_OF_RECORDS)}. To join it to rows that are there already, "
            f"use: smtui update DATABASE --from {source.name} --key STID"
        )
    return catalog


def _other_columns(table: _Table) -> Iterator[tuple[Table, list[Field]]]:
    """Stored measures and soil fields are not among them: those are worked out afresh."""
    catalog, root = table.catalog, table.source.root
    own = catalog.fields[: len(catalog.base.fields)]
    yield (
        catalog,
        [field for field in own if field.name not in ATTRIBUTES and field.group != REPEATED],
    )
    path = root and layout.child(root, layout.EXTRA)
    if path and isinstance(catalog.base, DbaseTable) and (side := DbaseTable(path)).find("RECID"):
        joined = JoinedByKey(catalog.base, side)
        yield joined, list(joined.fields)


def _read_row(drafter: Drafter, root: Path | None, name: str, item: Handle | _Bare) -> Parcel:
    if isinstance(item, Handle):
        assert root
        return drafter.row(root, name, item)
    number, row, mark = item
    try:
        source = Provenance(f"{name}, row {number + 1}", scope=name)
        return Parcel([bare_draft(row, mark, source, drafter.assignments)])
    except DataError as error:
        return Parcel(failure=str(error))
