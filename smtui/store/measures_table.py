"""MEASURES.DBF, kept row for row with the catalog and never stale.

Every write that changes a record stages that record's measures in the same commit.
"""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, repeat
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.batches import in_batches
from smtui.catalog.joins import JoinedByKey
from smtui.catalog.parameters import Catalog
from smtui.catalog.segments import Handle
from smtui.catalog.selection import RecordGroup, Selection, Source
from smtui.catalog.waves import Waves
from smtui.dbase.table import DbaseTable
from smtui.dbase.writer import TableWriter
from smtui.errors import Cancelled, DataError, SmtuiError, UsageError
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component, Record
from smtui.model.field import Field, Value
from smtui.model.measures import LATER_MEASURES, MEASURES, PULSE_MEASURES
from smtui.model.report import Report
from smtui.model.table import (
    Column,
    Mask,
    MemoryTable,
    Rows,
    Table,
    TextColumn,
    blank_column,
    cells,
    missing_in,
)
from smtui.store.current_version import CurrentVersion
from smtui.store.transaction import Transaction
from smtui.text.display import count_of
from smtui.workers.executor import SERIAL, Executor

DECIMALS = 8
CHECKPOINT_SECONDS = 20.0  # the most work that a killed `measure --store` has to do again

_WIDTH = 19  # the widest number in dBASE III
_LARGEST = 10.0 ** (_WIDTH - DECIMALS - 2)
_NUMBERS = tuple(
    replace(each, width=_WIDTH, decimals=DECIMALS) if each.kind == "number" else each
    for each in (*MEASURES, *PULSE_MEASURES)
    if each.kind != "text"
)
_PULSES = frozenset(each.name for each in PULSE_MEASURES)
_QUALITY = next(each for each in MEASURES if each.kind == "text")
_SIGNS = ("PGA", _QUALITY.name)  # a row that has been measured has one of these
_LATER_SIGN, _PULSE_SIGN = "CAVSTD", "PULSEIND"


@dataclass
class Measured:
    """The measures of one record, by position in the selection."""

    values: dict[int, Mapping[str, Value]] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)


def measure_group(group: RecordGroup, pulse: bool = False) -> Measured:
    """A component that cannot be read has no measures, and its partners go on without it."""
    return measure_groups([group], pulse)[0]


def measure_groups(groups: Sequence[RecordGroup], pulse: bool = False) -> list[Measured]:
    from smtui.processing.measures.record import measure_records

    results = [Measured({position: {} for position in group.positions}) for group in groups]
    loaded = [_loaded(group, each.failures) for group, each in zip(groups, results, strict=True)]
    try:
        found = measure_records([Record(tuple(each.values())) for each in loaded], pulse=pulse)
    except SmtuiError as error:
        if len(groups) > 1:
            return [measure_group(group, pulse) for group in groups]
        results[0].failures.append(f"{groups[0].handles[0].recid} could not be measured: {error}")
        return results
    for group, measured, places, rows in zip(groups, results, loaded, found, strict=True):
        by_place = dict(zip(places, rows, strict=True))
        for place, position in zip(group.chosen, group.positions, strict=True):
            measured.values[position] = by_place.get(place, {})
    return results


def _loaded(group: RecordGroup, failures: list[str]) -> dict[int, Component]:
    """The record's acceleration, by place."""
    loaded = {}
    for place, handle in enumerate(group.handles):
        try:
            if handle.segment and handle.segment.datatype.startswith("A"):
                loaded[place] = handle.load()
        except DataError as error:
            failures.append(str(error))
    return loaded


def has_pulses(stored: Iterable[Mapping[str, Value]]) -> bool:
    return any(_PULSE_SIGN in row for row in stored)


def never_stored(row: Mapping[str, Value]) -> frozenset[str]:
    """The measures that this row lacks, and may well have been measured without."""
    return (LATER_MEASURES | _PULSES).difference(row)


def restage_measures(
    change: Transaction,
    held: CurrentVersion,
    touched: Rows,
    executor: Executor,
    report: Report,
    *,
    keep: Rows | None = None,
    sets: Sequence[str] = (),
    always: bool = False,
) -> None:
    """Stage MEASURES to go with the staged catalog, whose `touched` rows are new or changed.

    Their records are measured again if they had been measured, or `always`. `keep` are the held
    rows that remain, and `sets` the index tables that are staged with the catalog.
    """
    if not always and held.side(layout.MEASURES) is None:
        return
    table = Catalog(DbaseTable(change.staging / held.name))
    source = _Staged("", (), table, held.source.options, True, held.folder, staged=(change, sets))
    store = _Store(held, len(table), keep)
    records = source.record_numbers
    stale = np.isin(records, records[touched])
    wanted = stale if always else np.isin(records, records[stale & store.measured()])
    store.expect(np.flatnonzero(stale))
    rows = np.flatnonzero(wanted)
    for _ in store.fill(source, rows[_measurable(source, rows)], executor, report):
        pass
    if store.filled and (earlier := int((store.outdated() & ~stale).sum())):
        report.notices.append(
            f"{count_of(earlier, 'row')} measured by an earlier smtui will lack "
            f"{', '.join(sorted(LATER_MEASURES))} until you run: smtui measure DATABASE --store"
        )
    if store.old is not None or store.filled:
        store.write(change, table)


def store_measures(
    selection: Selection,
    *,
    again: bool = False,
    pulse: bool = False,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> int:
    """Measure the selected rows and their partners into their database. Returns how many.

    Rows that have every measure are passed over unless `again`. Work is committed as it goes, so a
    run that is cut short resumes. A database that holds pulses gains them for whatever is measured.
    """
    report = report or Report()
    source = selection.source
    if source.database is None or not source.paths or not source.is_catalog:
        raise UsageError(
            f"measures can be stored only in your own database, and {source.name} is not one. "
            "Make one with: smtui import DATABASE SOURCE"
        )
    left = set(selection.texts("RECID").tolist())
    progress = _Progress(report)
    while left:
        with Transaction(source.database, report) as change:
            held = CurrentVersion(source.paths[0], source.options)
            store = _Store(held, len(held.table), None, pulse)
            stop = _store_some(change, held, store, left, again, executor, progress)
        if stop:
            raise stop
    return progress.done


@dataclass
class _Progress:
    report: Report
    done: int = 0


def _store_some(
    change: Transaction,
    held: CurrentVersion,
    store: "_Store",
    left: set[str],
    again: bool,
    executor: Executor,
    progress: _Progress,
) -> BaseException | None:
    """Stage one checkpoint, taking its RECIDs from `left`. Returns whatever interrupted it."""
    report, before, records = progress.report, progress.done, held.source.record_numbers
    wanted = np.array([recid in left for recid in held.recids], dtype=bool)
    wanted &= _measurable(held.source) & (
        again | ~store.measured() | store.outdated() | store.unsought
    )
    rows = np.flatnonzero(np.isin(records, records[wanted]) & _measurable(held.source))
    left.intersection_update(held.recids[row] for row in rows.tolist())
    store.expect(rows)
    told = replace(report, on_progress=lambda n, of: report.on_progress(before + n, before + of))
    # Each checkpoint rewrites the whole table, so a large one is written less often.
    due = time.monotonic() + max(CHECKPOINT_SECONDS, len(held.table) / 2000 * bool(before))
    stop = None
    try:
        for done in store.fill(held.source, rows, executor, told):
            left.difference_update(held.recids[row] for row in done)
            if time.monotonic() >= due:
                break
    except (KeyboardInterrupt, SystemExit, Cancelled) as error:
        stop = error
    progress.done += store.filled
    if store.displaced:
        report.notices.append(
            "not stored, as this database has a column of its own so named: "
            f"{', '.join(store.displaced)}. To see ours, run smtui measure without --store"
        )
    if store.filled:
        store.write(change, held.table, only_filled=True)
    return stop


def _measurable(source: Source, rows: Rows | None = None) -> Mask:
    """Rows with a waveform, unless it is known to be velocity or displacement."""
    types = source.table.texts("DATATYPE", rows)
    other = np.array([text[:1].upper() in ("V", "D") for text in types.values.tolist()], dtype=bool)
    return np.asarray(~other[types.codes] & ~source.table.texts("INDFILE", rows).missing())


class _Store:
    """The held measures, and new ones for some rows of the catalog that is being written."""

    def __init__(
        self, held: CurrentVersion, length: int, keep: Rows | None, pulse: bool = False
    ) -> None:
        self.old = held.side(layout.MEASURES)
        self._asked = pulse
        self._held_rows = len(held.table) if keep is None else len(keep)
        self._pulse = pulse or bool(self.old is not None and self.old.find(_PULSE_SIGN))
        # A column of the user's own keeps its name, though a later release has a measure so named.
        extra = held.side(layout.EXTRA)
        newer = _PULSES if self.old is None else LATER_MEASURES | _PULSES
        lacked = (name for name in newer if self.old is None or not self.old.find(name))
        self._left_out = {name for name in lacked if extra is not None and extra.find(name)}
        unasked = frozenset() if self._pulse else _PULSES
        self.displaced = sorted(self._left_out - unasked)
        self._left_out |= unasked
        self._old_rows = np.full(length, -1, dtype=np.intp)
        if self.old is not None and held.catalog is not None and held.catalog.find("RECID"):
            joined = JoinedByKey(held.catalog, self.old).side_rows()
            joined = joined if keep is None else joined[keep]
            self._old_rows[: len(joined)] = joined
        self.expect(np.arange(0))

    @property
    def filled(self) -> int:
        return int(self._filled.sum())

    def measured(self) -> Mask:
        return self._having(*_SIGNS)

    def outdated(self) -> Mask:
        """Rows that were measured before the later measures existed."""
        if _LATER_SIGN in self._left_out:
            return self._having()
        lacking = ~self._having(_LATER_SIGN) & (self._old_rows >= 0)
        return lacking & self._having("PGA") if lacking.any() else lacking

    @property
    def unsought(self) -> Mask:
        """Rows that are asked for a pulse, and have the two horizontals, but no answer yet."""
        return self._having("PHA") & ~self._having(_PULSE_SIGN) if self._asked else self._having()

    def _having(self, *names: str) -> Mask:
        had = np.zeros(len(self._old_rows), dtype=bool)
        for name in names:
            if self.old is not None and len(self.old) and self.old.find(name):
                had |= ~missing_in(self.old.column(name))[self._old_rows] & (self._old_rows >= 0)
        return had

    def expect(self, rows: Rows) -> None:
        """These rows, in rising order, lose the measures that they had."""
        self._rows = rows
        self._filled = np.zeros(len(rows), dtype=bool)
        self._numbers = np.full((len(rows), len(_NUMBERS)), np.nan)
        self._quality = np.full(len(rows), "", dtype=object)

    def fill(
        self, source: Source, rows: Rows, executor: Executor, report: Report
    ) -> Iterator[list[int]]:
        """Measure these rows, giving those of each record as it is done."""
        groups = Selection(source, rows).record_groups() if len(rows) else ()
        batches = executor.map(partial(measure_groups, pulse=self._pulse), in_batches(groups))
        done, names = 0, [each.name for each in _NUMBERS]
        for measured in chain.from_iterable(batches):
            report.failures += measured.failures
            own = rows[list(measured.values)]
            places = np.searchsorted(self._rows, own)
            for place, values in zip(places, measured.values.values(), strict=True):
                self._numbers[place] = [*map(values.get, names, repeat(np.nan))]
                self._quality[place] = values.get(_QUALITY.name, "")
            self._filled[places] = True
            done += len(own)
            report.on_progress(done, len(rows))
            yield own.tolist()

    def write(self, change: Transaction, table: Table, only_filled: bool = False) -> None:
        places = np.full(len(self._old_rows), -1, dtype=np.intp)
        chosen = np.flatnonzero(self._filled | (not only_filled))
        places[self._rows[chosen]] = chosen
        self._numbers[~(np.abs(self._numbers) < _LARGEST)] = np.nan
        fields = self._fields(table)
        old = self.old
        same = old is not None and _layout(old.fields) == _layout(fields)
        with TableWriter(change.stage(layout.MEASURES), fields, "utf-8") as writer:
            for start in range(0, len(places), 1024):
                block = slice(start, start + 1024)
                old_rows, new = self._old_rows[block], places[block]
                if block.stop <= self._held_rows and old_rows.max() < 0 and new.max() < 0:
                    continue  # the join is by RECID, so long runs of unmeasured rows need no place
                kept = 0  # how many of the first rows stay as they are
                if old is not None and same:
                    kept = int(np.append((old_rows < 0) | (new >= 0), True).argmax())
                    writer.copy_rows(old, old_rows[:kept])
                if kept < len(new):
                    recids = table.texts("RECID", np.arange(start + kept, start + len(new)))
                    columns = [self._column(f, old_rows[kept:], new[kept:]) for f in fields[1:]]
                    writer.append(MemoryTable(fields, [recids, *columns]))

    def _fields(self, table: Table) -> list[Field]:
        """Ours, and then any that the user has added."""
        key = replace(ATTRIBUTES["RECID"], width=_key_width(table))
        ours = [key, *(each for each in _NUMBERS if each.name not in self._left_out), _QUALITY]
        names = {each.name for each in ours}
        theirs = self.old.fields if self.old is not None else ()
        return [*ours, *(each for each in theirs if each.name.upper() not in names)]

    def _column(self, field: Field, old_rows: Rows, places: Rows) -> Column:
        values = np.array(cells(blank_column(field, len(places))), dtype=object)
        own = self.old.find(field.name) if self.old is not None else None
        if self.old is not None and own and own.kind == field.kind and old_rows.max() >= 0:
            values[old_rows >= 0] = cells(self.old.read(own, old_rows[old_rows >= 0]))
        new = places >= 0
        if field == _QUALITY:
            values[new] = self._quality[places[new]]
        elif field in _NUMBERS:
            values[new] = self._numbers[places[new], _NUMBERS.index(field)]
        if field.kind == "text":
            return TextColumn.of(value or "" for value in values.tolist())
        return values.astype(float)


def _key_width(table: Table) -> int:
    """The usual one, unless another program's RECIDs take more bytes in UTF-8."""
    usual, base = ATTRIBUTES["RECID"].width, table.base if isinstance(table, Catalog) else None
    if isinstance(base, DbaseTable) and base.encoding == "utf-8":
        own = base.find("RECID")
        if own and own.kind == "text" and 0 < own.width <= usual:
            return usual
    return max([usual, *map(len, map(str.encode, table.texts("RECID").values.tolist()))])


def _layout(fields: Sequence[Field]) -> list[tuple[str, int, int]]:
    return [(each.name, each.width, each.decimals or 0) for each in fields]


@dataclass(frozen=True, eq=False)
class _Staged(Source):
    """A staged catalog, some of whose sets are staged too."""

    staged: tuple[Transaction, Sequence[str]] | None = None

    @cached_property
    def waves(self) -> Waves:
        assert self.root and self.staged
        return _StagedWaves(self, self.root, self.staged[0].staging, self.staged[1])


class _StagedWaves(Waves):
    def __init__(self, source: Source, root: Path, staging: Path, sets: Sequence[str]) -> None:
        super().__init__(root, source.options)
        self._staged = Waves(staging, source.options)
        self._sets = set(sets)

    def handles(self, rows: Sequence[Mapping[str, Value]]) -> list[Handle]:
        new = [row.get("INDFILE") in self._sets for row in rows]
        pairs = list(zip(rows, new, strict=True))
        staged = iter(self._staged.handles([row for row, is_new in pairs if is_new]))
        held = iter(super().handles([row for row, is_new in pairs if not is_new]))
        return [next(staged if is_new else held) for is_new in new]
