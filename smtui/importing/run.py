"""`import`: record files, other databases and tables become rows of a database."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.open_table import open_table
from smtui.errors import DataError, describe
from smtui.formats.archives.walk import Entry, walk
from smtui.formats.soils.files import is_profile_file
from smtui.formats.tables.flatfiles.peer_lookup import is_named_with_its_records
from smtui.identity.records import Member
from smtui.importing.awaited_peaks import fill_peaks
from smtui.importing.drafting import Drafter
from smtui.importing.earthquakes import Earthquakes, EventFile, read_event_file
from smtui.importing.flagged import flags_of, in_words
from smtui.importing.follow_ups import follow_ups, may_need_more
from smtui.importing.merging import Merger
from smtui.importing.nested_databases import NestedDatabases
from smtui.importing.new_rows import NewRows
from smtui.importing.passed_over import ALREADY_THERE
from smtui.model.component import Component
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.store.archive import CHECKSUMS_SUFFIX
from smtui.store.current_version import CurrentVersion, folder_of
from smtui.store.drafts import Assignments
from smtui.store.measures_table import restage_measures
from smtui.store.transaction import OWN_NAMES, Transaction, is_unfinished
from smtui.text.display import count_of
from smtui.workers.executor import SERIAL, Executor

_DEFAULTS = ReadOptions()
_NAMED = 3  # sources that the history lists
_UNPACKED = "UNPACKED"
_OWN_FOLDERS = frozenset((layout.WAVE, layout.ARCHIVE, *OWN_NAMES))


@dataclass
class Imported:
    """What an import added. What it left out, and why, is in its report."""

    recids: list[str] = field(default_factory=list)
    records: int = 0
    events: int = 0
    profiles: int = 0  # of soil
    has_layers: bool = True  # else those profiles are only a Vs30 each
    updated: int = 0  # rows that were there, and gained an earthquake or distances to its rupture
    repeats: int = 0  # rows that it had already
    total: int = 0  # rows in the database now
    flags: Counter[str] = field(default_factory=Counter)  # how many of the new rows have each

    @property
    def is_empty(self) -> bool:
        """Whether the sources held nothing at all."""
        return not (self.recids or self.profiles or self.updated or self.repeats)

    def summary(self, database: Path) -> str:
        parts = []
        if self.recids:
            within = count_of(self.records, "record")
            within += f" of {count_of(self.events, 'earthquake')}" if self.events else ""
            parts.append(f"{count_of(len(self.recids), 'component')} ({within})")
        if self.profiles:
            speeds = f"the Vs30 of {count_of(self.profiles, 'station')}"
            parts.append(count_of(self.profiles, "soil profile") if self.has_layers else speeds)
        added = " and ".join(parts) or "nothing"
        text = f"added {added} to {database}, which has {count_of(self.total, 'row')}"
        if self.updated and parts:
            text += f", and updated {self.updated:,} of them"
        elif self.updated:
            text = f"updated {self.updated:,} of {count_of(self.total, 'row')} in {database}"
        return f"{text}. {in_words(self.flags)}" if self.flags else text


def import_sources(
    folder: Path,
    paths: Sequence[Path],
    options: ReadOptions = _DEFAULTS,
    *,
    assignments: Assignments | None = None,
    event: Path | None = None,
    what: str = "",
    measures: bool = True,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Imported:
    """Add whatever `paths` hold to the database, which is made if need be.

    `assignments` come from `parse_assignments`, and override what the files say. `event` is a
    file that describes the records' earthquake. `what` names the write in the history.
    """
    what = what or " ".join(("import", *(path.absolute().name for path in paths[:_NAMED])))
    what += f" and {len(paths) - _NAMED:,} more" if len(paths) > _NAMED else ""
    described = read_event_file(event) if event else None
    plan = _Plan(
        Drafter(assignments or {}, measured=measures),
        measures,
        executor,
        report or Report(),
        what,
        described,
    )
    with _importing(folder, plan) as (new_rows, merger, result):
        scratch = new_rows.scratch(_UNPACKED)
        for name, table in _read_sources(paths, options, plan, new_rows, merger, scratch):
            _merge(name, table, options, merger, plan.report)
    return result


def stage_files(
    folder: Path,
    paths: Sequence[Path],
    options: ReadOptions = _DEFAULTS,
    *,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Path | None:
    """Make a throw-away database: an import with no archive, no measures and no flush to disk.

    If the paths hold one packed table and nothing else, that is unpacked and returned instead.
    """
    plan = _Plan(Drafter({}, archive=False), False, executor, report or Report())
    with _importing(folder, plan) as (new_rows, merger, _):
        tables = _read_sources(paths, options, plan, new_rows, merger, folder / _UNPACKED)
        if len(tables) == 1 and not new_rows.members:
            return tables[0][1]
        for name, table in tables:
            _merge(name, table, options, merger, plan.report)
    return None


def store_components(
    folder: Path,
    components: Iterable[Component],
    *,
    measures: bool = True,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Imported:
    """Store components as new rows. Their keys are kept where they are free."""
    plan = _Plan(Drafter({}), measures, executor, report or Report())
    with _importing(folder, plan) as (new_rows, _, result):
        for component in components:
            new_rows.add(plan.drafter.component(component))
    return result


@dataclass(frozen=True)
class _Plan:
    drafter: Drafter
    measures: bool
    executor: Executor
    report: Report
    what: str = ""
    event: EventFile | None = None


@contextmanager
def _importing(database: Path, plan: _Plan) -> Iterator[tuple[NewRows, Merger, Imported]]:
    """The block feeds the import, and leaving it stores what was fed and fills in the result."""
    folder, report, result = folder_of(database, must_exist=False), plan.report, Imported()
    with Transaction(folder, report, durable=plan.drafter.archive, what=plan.what) as change:
        held = CurrentVersion(database)
        held.expect_import()
        with change.scratch("DRAFTS").open("w+b") as spool:
            earthquakes = Earthquakes(plan.drafter.assignments, plan.event)
            new_rows = NewRows(change, held, spool, report, earthquakes)
            merger = Merger(new_rows, plan.drafter, plan.executor, report)
            yield new_rows, merger, result
            new_rows.settle_keys(plan.drafter.assignments)
            result.profiles, soil_files = merger.soils.write(change, held)
            redone = np.array(sorted(new_rows.patches), dtype=np.intp)
            result.has_layers = merger.soils.has_layers
            measured = new_rows.stated.keys() - {member.recid for member in new_rows.members}
            result.updated = len(measured | {held.recids[row] for row in redone.tolist()})
            if new_rows.members or result.updated or result.profiles:
                new_rows.write([*merger.tables_used(), *soil_files])
            merger.write(change, held)
            _count(result, new_rows.members, len(held.table), report)
            added = np.arange(len(held.table), result.total)
            if len(touched := np.concatenate([redone, added])):
                work, sets = (plan.executor, report), new_rows.sets
                restage_measures(change, held, touched, *work, sets=sets, always=plan.measures)
                report.notices += fill_peaks(change, held, new_rows.awaited, new_rows.peaks_of)
                result.flags = flags_of(change, len(added))
        is_in_use = plan.what and len(touched) and may_need_more(held.table)
    if is_in_use:
        report.notices[:0] = follow_ups(CurrentVersion(database), len(held.table), redone.tolist())
    report.done = len(result.recids)


def _count(result: Imported, members: Sequence[Member], before: int, report: Report) -> None:
    result.recids = [member.recid for member in members]
    result.events = len({member.evid for member in members} - {""})
    result.records = len(
        {(m.evid, m.stid, m.instrid, m.corrected) if m.evid and m.stid else m for m in members}
    )
    result.repeats = report.skipped[ALREADY_THERE]
    result.total = before + len(members)


def _read_sources(
    paths: Sequence[Path],
    options: ReadOptions,
    plan: _Plan,
    new_rows: NewRows,
    merger: Merger,
    scratch: Path,
) -> list[tuple[str, Path]]:
    """Feed the import. Gives the tables that came alone in archives, which are not yet read."""
    files = [
        path
        for path in dict.fromkeys(paths)
        if not path.exists()
        or is_profile_file(path, options)
        or is_named_with_its_records(path, paths)
        or not _merge(str(path), path, options, merger, plan.report)
    ]
    nested = NestedDatabases(scratch, options, plan.report)

    def read(entries: Iterable[Entry], total: int) -> None:
        for done, parcel in enumerate(plan.executor.map(plan.drafter.file, entries), 1):
            if parcel.table:
                nested.note_table(parcel.table)
            if parcel.originals:
                nested.note_record(*parcel.originals)
            if parcel.profiles:
                merger.soils.add_file(parcel)
            new_rows.add(parcel)
            # An archive's files cannot be counted without unpacking it.
            total = 0 if done > total or parcel.packed else total
            plan.report.on_progress(done, total)

    archive = new_rows.folder.resolve() / layout.ARCHIVE
    asked = any(path.is_dir() and path.resolve().is_relative_to(archive) for path in files)
    entries = filter(partial(_is_wanted, new_rows.folder, asked), walk(files, options, plan.report))
    read(nested.sift(entries), sum(map(_count_files, files)))
    for source in nested.databases(new_rows.folder):
        merger.add(source)
    read(nested.leftovers(), 0)
    return list(nested.tables())


def _merge(name: str, path: Path, options: ReadOptions, merger: Merger, report: Report) -> bool:
    """Whether `path` is a table or a database. If so, it is merged or named as a failure."""
    try:
        source = open_table(path, options)
    except (DataError, OSError) as error:
        report.failures.append(describe(error).replace(str(path), name))
        return True
    if source:  # an OSError from here on is the database's own disk, and stops it all
        merger.add(replace(source, name=name))
    return source is not None


def _count_files(path: Path) -> int:
    return sum(len(names) for _, _, names in os.walk(path)) if path.is_dir() else 1


def _is_wanted(database: Path, archive_is_named: bool, entry: Entry) -> bool:
    """A database may lie in the folder that is imported, and must not feed on itself unasked."""
    if entry.named or (not archive_is_named and _OWN_FOLDERS.isdisjoint(entry.path.parts)):
        return True
    is_listing = entry.path.suffix == CHECKSUMS_SUFFIX and entry.path.with_suffix("").is_dir()
    if is_listing or is_unfinished(entry.path):
        return False
    path, root = entry.path.resolve(), database.resolve()
    own = [name for name in _OWN_FOLDERS if path.is_relative_to(root / name)]
    return not own or (archive_is_named and own == [layout.ARCHIVE])
