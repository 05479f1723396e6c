"""Keeping a database's verdicts and processed copies in step with its raw rows.

Each batch removes outdated copies, stores new ones and writes the columns, in that order. A record
is done only when its columns and its copies agree, so a run that is cut anywhere can be run again.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np

from smtui.batch.screening import RawRecord, Row, Screened, raw_records, screenings, stored_columns
from smtui.catalog import layout
from smtui.catalog.lineage import Copy, copies_among, corners_in, relatives, strays
from smtui.catalog.selection import Selection, Source
from smtui.dbase.table import DbaseTable
from smtui.identity import keys
from smtui.importing.run import store_components
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component
from smtui.model.field import Field, Value
from smtui.model.measures import spectral_field
from smtui.model.report import Report
from smtui.model.screening import PENDING, REJECTED, SCREENING
from smtui.processing.screening.record import IN_REVIEW, NO_MAGNITUDE
from smtui.processing.screening.verdict import NO_DECISION, Decision
from smtui.query.compose import equals
from smtui.store.assignments import is_measure
from smtui.store.current_version import CurrentVersion
from smtui.store.editing import Edit, Patch, remove, update_rows
from smtui.store.following import PLACING
from smtui.text.display import count_of
from smtui.workers.executor import Executor

# Each batch rewrites the catalog, so batches grow. These limits keep one's copies to about 16 MB.
_FIRST_BATCH, _MOST_RECORDS, _MOST_SAMPLES = 16, 256, 4_000_000


def store_processed(
    raw: Selection,
    database: Path,
    executor: Executor,
    report: Report,
    *,
    again: bool = False,
    decisions: Mapping[str, Decision] | None = None,
) -> tuple[dict[int, Row], int]:
    """Process these rows of `database`, as it is now, into it. New `decisions` go by RECID.

    Gives the columns of each row, and the number of records that were done already.
    """
    held = _Held(raw)
    found: dict[int, Row] = {}
    wanted, done = [], 0
    for record in raw_records(raw):
        record = replace(record, decisions={**held.decisions(record), **(decisions or {})})
        was_done = held.is_done(record)
        done += was_done and not again
        # A person's values may have been typed into the columns since.
        if again or not was_done or set(record.decisions.values()) != {NO_DECISION}:
            wanted.append(record)
        else:
            found |= {row: held.columns[row] for row in record.rows}
    seen = 0
    for batch in _batches(wanted):
        results = []
        for screened in screenings(batch, executor, report, copies=True):
            found |= {r: v.columns() for r, v in zip(screened.rows, screened.verdicts, strict=True)}
            results += [] if screened.failure else [screened]
            seen += 1
            report.on_progress(seen, len(wanted))
        # The writes tell no progress, so that cancelling never parts them.
        held.write(database, results, executor, Report(failures=report.failures))
    return found, done


def reunite(now: CurrentVersion, database: Path, executor: Executor, report: Report) -> bool:
    """Put the copies that `process` made back under their originals' keys. Whether any moved."""
    originals = strays(now.source)
    columns = stored_columns(Selection(now.source, np.array(list(originals), dtype=np.intp)))
    rows = [row for row, own in zip(originals, columns, strict=True) if "PASSED" in own]
    if not rows:
        return False
    fields = [now.table.field(name) for name in PLACING]
    placed = now.table.dicts(np.array([originals[row] for row in rows]), fields)
    values = {
        now.recids[row]: {name: own.get(name) for name in PLACING}
        for row, own in zip(rows, placed, strict=True)
    }
    update_rows(
        Edit(database, options=now.source.options, executor=executor), values, fields, Report()
    )
    report.notices.append(
        f"{count_of(len(rows), 'row')} of filtered copies went back to the earthquake and station "
        "of their raw rows. To move a record, change its raw rows"
    )
    return True


def decisions_in(raw: Selection, record: RawRecord) -> dict[str, Decision]:
    """A person's decisions on one record of these rows, by RECID."""
    return _Held(raw).decisions(record)


def _batches(records: Sequence[RawRecord]) -> Iterator[list[RawRecord]]:
    batch: list[RawRecord] = []
    most, samples = _FIRST_BATCH, 0
    for record in records:
        batch.append(record)
        samples += sum(each.segment.count for each in record.handles if each.segment)
        if len(batch) >= most or samples >= _MOST_SAMPLES:
            yield batch
            batch, most, samples = [], min(2 * most, _MOST_RECORDS), 0
    if batch:
        yield batch


def own_columns(source: Source) -> list[Field]:
    """The columns beside the catalog that hold for a recording however it is processed."""
    path = layout.child(source.root, layout.EXTRA) if source.root else None
    names = (each.name for each in DbaseTable(path).fields) if path else ()
    ours = {*ATTRIBUTES, *(each.name for each in SCREENING)}
    wanted = (
        name for name in names if not (name in ours or is_measure(name) or spectral_field(name))
    )
    return list(filter(None, map(source.table.find, wanted)))


class _Held:
    """What the database held of these records when the work began."""

    def __init__(self, raw: Selection) -> None:
        source = self._source = raw.source
        family = Selection(source, relatives(source, raw.source_rows()))
        rows = family.source_rows().tolist()
        self.columns = dict(zip(rows, stored_columns(family), strict=True))
        self._inherited = own_columns(source)
        named = [family.field(name) for name in ("RECID", "EVID", "STID", "INSTRID")]
        self._keys = dict(zip(rows, family.dicts(None, named), strict=True))
        self._sensors = {self._sensor(row) for row in rows}
        self._copies: dict[int, list[Copy]] = defaultdict(list)
        for copy in copies_among(source, family.source_rows()):
            if copy.is_automatic:
                self._copies[copy.original].append(copy)

    def _recid(self, row: int) -> str:
        return str(self._keys[row].get("RECID", ""))

    def _sensor(self, row: int) -> tuple[str, str, str]:
        evid, stid, instrid = (str(self._keys[row].get(k, "")) for k in ("EVID", "STID", "INSTRID"))
        return evid, stid, keys.fold(instrid)

    def decisions(self, record: RawRecord) -> dict[str, Decision]:
        """Those that are stored, and what has been typed over a verdict, on its row or its copy."""
        found = dict(record.decisions)
        for row in record.rows:
            for copy in self._copies[row][:1]:
                both = self.columns[row], self.columns[copy.row]
                if "PASSED" in both[1]:
                    found[self._recid(row)] = _edited(found[self._recid(row)], both, copy)
        return found

    def is_done(self, record: RawRecord) -> bool:
        for row, handle in zip(record.rows, record.handles, strict=True):
            columns, copies = self.columns[row], self._copies[row]
            if columns.get("PASSED") != len(copies):
                return False
            reason = str(columns.get("REASON", ""))
            if NO_MAGNITUDE in reason and "MO" in handle.attributes:
                return False
            if PENDING in reason or (IN_REVIEW in reason and "REVIEW" not in columns):
                return False
            if any(self.columns[copy.row] != columns for copy in copies):
                return False
            band = columns.get("HIGHPASS"), columns.get("LOWPASS")
            if any(corners_in(copy.history) != band for copy in copies):
                return False
        return True

    def write(
        self, database: Path, results: Sequence[Screened], executor: Executor, report: Report
    ) -> None:
        if not results:
            return
        edit = Edit(database, options=self._source.options, executor=executor, typed=False)
        changed = [each for each in results if not self._has_its_copies(each)]
        if outdated := [c.row for each in changed for r in each.rows for c in self._copies[r]]:
            query = equals(self._source.table.field("RECID"), map(self._recid, outdated))
            remove(replace(edit, where=[query], everything=True), report)
            self._sensors -= set(map(self._sensor, outdated))
        if fresh := [copy for each in changed for copy in self._keyed(each)]:
            store_components(database, fresh, executor=executor, report=report)
        update_rows(edit, self._patches(database, results), [*SCREENING, *self._inherited], report)

    def _has_its_copies(self, screened: Screened) -> bool:
        for row in screened.rows:
            new, old = screened.copies.get(row), self._copies[row]
            if len(old) != (new is not None):
                return False
            if new and new.history[-len(old[0].history) :] != old[0].history:
                return False
        return True

    def _keyed(self, screened: Screened) -> list[Component]:
        """The copies under an INSTRID that keeps all of the original's that there is room for."""
        if not screened.copies:
            return []
        evid, stid, _ = self._sensor(screened.rows[0])
        own = str(self._keys[screened.rows[0]].get("INSTRID", keys.DEFAULT_SENSOR))
        base = keys.stem_of_copy(own) or own
        names = (keys.copy_numbered(base, number) for number in count(1))
        name = next(each for each in names if (evid, stid, keys.fold(each)) not in self._sensors)
        if evid and stid:
            self._sensors.add((evid, stid, keys.fold(name)))
        return [
            replace(each, attributes={**each.attributes, "INSTRID": name})
            for each in screened.copies.values()
        ]

    def _patches(self, database: Path, results: Sequence[Screened]) -> dict[str, Patch]:
        """The verdicts, by RECID. A copy gets its raw row's other columns too."""
        verdicts = {
            self._recid(row): verdict.columns()
            for each in results
            for row, verdict in zip(each.rows, each.verdicts, strict=True)
        }
        now = CurrentVersion(database, self._source.options)
        rows = np.flatnonzero([recid in verdicts for recid in now.recids])
        fields = [now.table.field(each.name) for each in self._inherited]
        inherited = dict(zip(rows.tolist(), now.table.dicts(rows, fields), strict=True))
        patches = dict(verdicts)
        for copy in copies_among(now.source, relatives(now.source, rows)):
            if copy.is_automatic and copy.original in inherited:
                own = verdicts[now.recids[copy.original]]
                patches[now.recids[copy.row]] = {**inherited[copy.original], **own}
        return patches


def _edited(decision: Decision, both: Sequence[Mapping[str, Value]], copy: Copy) -> Decision:
    """The decision, with the corners and the verdict that no longer agree with the copy."""
    typed = {}
    for name, used in zip(("highpass", "lowpass"), corners_in(copy.history), strict=True):
        for columns in both:
            if isinstance(corner := columns.get(name.upper()), float) and corner != used:
                typed[name] = corner
    review = decision.review or Decision.stored(both[1]).review
    if any(each.get("PASSED") == 0 or Decision.stored(each).review == REJECTED for each in both):
        review = REJECTED
    return replace(decision.moving(**typed), review=review)
