"""`process`: the verdict on each raw component, and the filtered copies of those that pass."""

import zlib
from collections.abc import Hashable, Iterator
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np

from smtui.batch.export import export_components
from smtui.batch.screening import Row, VerdictTable, raw_records, raw_rows, screenings
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection, Source
from smtui.errors import DataError, UsageError
from smtui.importing.earthquakes import read_event_file
from smtui.importing.processed import own_columns, reunite, store_processed
from smtui.importing.run import import_sources, store_components
from smtui.model.component import Component
from smtui.model.report import Report
from smtui.model.screening import SCREENING
from smtui.store.current_version import CurrentVersion, folder_of
from smtui.store.editing import Edit, update_rows
from smtui.store.history import one_step
from smtui.text.display import count_of
from smtui.workers.executor import Executor
from smtui.workers.library_call import Jobs, working


def process(
    selection: Selection,
    *,
    into: str | PathLike[str] | None = None,
    out: str | PathLike[str] | None = None,
    event: str | PathLike[str] | None = None,
    again: bool = False,
    force: bool = False,
    jobs: Jobs = 1,
) -> VerdictTable:
    """Pick P, choose corners and screen each raw record. Gives a row for each component.

    `into` is a database that is to keep the raw rows, their verdicts and their filtered copies. It
    passes over the records that it has done, unless `again`. `out` is a folder for the copies as
    CAF files, which replace others only with `force`. `event` is a file of the records' earthquake,
    which the database takes first. They are then all done again.
    """
    if into is not None and out is not None:
        raise UsageError("give either --out DIR for CAF files, or --into DB for new rows")
    if (again or event) and into is None:
        raise UsageError(f"{'--again' if again else '--event'} goes with --into")
    described = None if event is None else Path(event).expanduser()
    if described:
        read_event_file(described)  # a bad one stops it before anything is written
        again = True
    with working(jobs) as (executor, report):
        raw = raw_rows(selection, report)
        if into is None:
            folder = None if out is None else Path(out).expanduser()
            return _without_storing(raw, folder, force, executor, report)
        database = Path(into).expanduser()
        with one_step(f"process {selection.query}".strip()):
            raw = rows_in(database, selection, raw, described, executor, report)
            found, done = store_processed(raw, database, executor, report, again=again)
        if done:
            report.notices.append(
                f"{count_of(done, 'record')} had been processed already. To redo them, add --again"
            )
        return VerdictTable(raw, found)


def _without_storing(
    raw: Selection, folder: Path | None, force: bool, executor: Executor, report: Report
) -> VerdictTable:
    found: dict[int, Row] = {}
    chosen = set(raw.source_rows().tolist())
    total = len(np.unique(raw.source.record_numbers[raw.source_rows()]))

    def copies() -> Iterator[Component]:
        each = screenings(raw_records(raw), executor, report, copies=folder is not None)
        for done, screened in enumerate(each, 1):
            found.update(zip(screened.rows, (v.columns() for v in screened.verdicts), strict=True))
            report.on_progress(done, total)
            yield from (copy for row, copy in screened.copies.items() if row in chosen)

    if folder is None:
        list(copies())
    else:
        # The table gives the doubts that each file would repeat as a notice.
        written = Report(failures=report.failures)
        export_components(copies(), folder, force=force, executor=executor, report=written)
        report.done = written.done
    return VerdictTable(raw, found)


def is_in(source: Source, database: Path) -> bool:
    """Whether the source is this very database."""
    own, folder = source.database, folder_of(database, must_exist=False)
    return own is not None and folder.exists() and folder.samefile(own)


def rows_in(
    database: Path,
    selection: Selection,
    raw: Selection,
    event: Path | None,
    executor: Executor,
    report: Report,
) -> Selection:
    """The raw rows as the database has them now. Those that it lacks are imported first."""
    source = raw.source
    if is_in(source, database):
        if not source.paths:
            raise UsageError(f"{source.name} is not to be written to. Name another database")
        _give(event, database, executor, report)
        now = CurrentVersion(database, source.options)
        if reunite(now, database, executor, report):
            now = CurrentVersion(database, source.options)
        places = {recid: row for row, recid in enumerate(now.recids)}
        rows = [places[recid] for recid in raw.texts("RECID").tolist() if recid in places]
        return Selection(now.source, np.array(rows, dtype=np.intp))
    quiet = Report(report.on_progress, failures=report.failures)
    numbers = source.record_numbers
    whole = Selection(source, np.flatnonzero(np.isin(numbers, numbers[raw.source_rows()])))
    is_all = len(selection) == len(source.table)
    if is_all:  # then its files are archived too, as by `import`
        paths = source.paths or tuple(filter(None, [source.root]))
        import_sources(
            database, paths, source.options, event=event, executor=executor, report=quiet
        )
        report.notices += [each for each in quiet.notices if event and each.startswith(event.name)]
        added: list[str] = []
    else:
        components = _readable(whole, report)
        added = store_components(database, components, executor=executor, report=quiet).recids
        _give(event, database, executor, report)
    now = CurrentVersion(database)
    twins = _twins(whole, now.source)
    if added:
        fields = [
            *own_columns(source),
            *filter(None, (source.table.find(f.name) for f in SCREENING)),
        ]
        given = zip(whole.source_rows().tolist(), whole.dicts(None, fields), strict=True)
        values = {now.recids[twins[row]]: own for row, own in given if row in twins}
        update_rows(Edit(database, typed=False), {key: values[key] for key in added}, fields, quiet)
        now = CurrentVersion(database)
    rows = [*dict.fromkeys(twins[row] for row in raw.source_rows().tolist() if row in twins)]
    if not rows:
        raise DataError(f"none of the selected records could be stored in {database}")
    return Selection(now.source, np.array(rows, dtype=np.intp))


def _give(event: Path | None, database: Path, executor: Executor, report: Report) -> None:
    if event:
        own = Report(report.on_progress)
        import_sources(database, [event], executor=executor, report=own)
        if own.failures:
            raise DataError(own.failures[0])
        report.notices += [each for each in own.notices if each.startswith(event.name)]


def _readable(rows: Selection, report: Report) -> Iterator[Component]:
    for handle in rows.handles():
        try:
            yield handle.load()
        except DataError as error:
            report.failures.append(str(error))


def _twins(rows: Selection, other: Source) -> dict[int, int]:
    """The other source's row for each of these. Keys change on import, and samples do not."""
    alike = np.flatnonzero(np.isin(other.table.numbers("NSAMP"), rows.numbers("NSAMP")))
    candidates: dict[Hashable, list[tuple[int, Handle]]] = {}
    for row, handle in zip(alike.tolist(), Selection(other, alike).handles(), strict=True):
        candidates.setdefault(_fingerprint(handle), []).append((row, handle))
    candidates.pop(None, None)
    twins = {}
    for row, own in zip(rows.source_rows().tolist(), rows.handles(), strict=True):
        if found := candidates.get(_fingerprint(own)):
            twins[row] = max(found, key=partial(_likeness, own))[0]
    return twins


def _fingerprint(handle: Handle) -> Hashable:
    if (segment := handle.segment) is None:
        return None
    try:
        crc = int(segment.crc32, 16) if segment.crc32 else zlib.crc32(handle.load().samples.data)
    except (DataError, ValueError):
        return None
    return crc, segment.count, segment.datatype


def _likeness(one: Handle, candidate: tuple[int, Handle]) -> tuple[bool, ...]:
    """Among channels with the very same samples, as dead ones have."""
    names = ("STID", "HORANG", "VERANG", "DATE", "TIME", "EVID", "INSTRID")
    return tuple(one.attributes.get(name) == candidate[1].attributes.get(name) for name in names)
