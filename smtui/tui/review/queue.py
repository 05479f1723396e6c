"""The records to review, and their database. All of this reads or writes, so it runs in a task."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np

from smtui.batch.screening import raw_records, raw_rows, stored_columns
from smtui.catalog.open_table import open_table
from smtui.catalog.selection import Selection, Source
from smtui.errors import DataError
from smtui.importing.processed import decisions_in, store_processed
from smtui.model.component import Record, are_level
from smtui.model.field import Value
from smtui.model.report import Report
from smtui.model.screening import ACCEPTED, PENDING, REJECTED, review_named
from smtui.store.history import one_step
from smtui.tui.review.case import Case
from smtui.workers.executor import SERIAL

UNPROCESSED, PASSED, DOUBTFUL, REFUSED = "not processed", "passed", "doubtful", "refused"
PARTIAL = "partial"  # accepted, but for a horizontal that cannot be
WANT_A_LOOK = (DOUBTFUL, REFUSED)


def state_of(rows: Sequence[Mapping[str, Value | None]], horizontal: Sequence[bool]) -> str:
    """One word for a record, from its components' columns. A flatfile needs both horizontals."""
    passes = [row.get("PASSED") for row in rows]
    if None in passes or any(PENDING in str(row.get("REASON")) for row in rows):
        return UNPROCESSED
    reviews = {review_named(str(row.get("REVIEW") or "")) for row in rows}
    fails = not any(passes) or not all(compress(passes, horizontal))
    if REJECTED in reviews:
        return REJECTED
    if ACCEPTED in reviews:
        return PARTIAL if fails else ACCEPTED
    if fails:
        return REFUSED
    return DOUBTFUL if any(row.get("REASON") for row in rows) else PASSED


@dataclass(frozen=True, eq=False)
class Queue:
    chosen: Selection  # as the user had it, so that all of a source is imported as a whole
    records: tuple[tuple[int, ...], ...]  # the rows of each

    @classmethod
    def of(cls, selection: Selection, report: Report) -> "Queue":
        return replace(cls._of_raw(raw_rows(selection, report)), chosen=selection)

    @classmethod
    def _of_raw(cls, raw: Selection) -> "Queue":
        numbers = raw.source.record_numbers
        wanted = numbers[raw.source_rows()]
        rows: dict[int, list[int]] = {number: [] for number in wanted.tolist()}
        for row in np.flatnonzero(np.isin(numbers, wanted)).tolist():
            rows[int(numbers[row])].append(row)
        return cls(raw, tuple(map(tuple, rows.values())))

    def __len__(self) -> int:
        return len(self.records)

    @property
    def source(self) -> Source:
        return self.chosen.source

    @property
    def database(self) -> Path | None:
        """Where decisions are kept. Files that were only opened, and the sample, keep none."""
        source = self.source
        return source.paths[0] if source.database and source.paths else None

    @cached_property
    def rows(self) -> Selection:
        every = [row for rows in self.records for row in rows]
        return Selection(self.source, np.array(every, dtype=np.intp))

    @cached_property
    def recids(self) -> list[tuple[str, ...]]:
        names = iter(self.rows.texts("RECID").tolist())
        return [tuple(next(names) for _ in rows) for rows in self.records]

    @cached_property
    def states(self) -> list[str]:
        columns = stored_columns(self.rows)
        level = iter(are_level(self.rows.numbers("VERANG")).tolist())
        return [
            state_of([next(columns) for _ in rows], [next(level) for _ in rows])
            for rows in self.records
        ]

    def place_of(self, recid: str) -> int | None:
        return next((at for at, own in enumerate(self.recids) if recid in own), None)

    def _rows_at(self, place: int) -> Selection:
        return Selection(self.source, np.array(self.records[place]))

    def case(self, place: int) -> Case:
        rows = self._rows_at(place)
        (raw,) = raw_records(rows)
        record = Record(tuple(handle.load() for handle in raw.handles))
        return Case.of(record, decisions_in(rows, raw))

    def store(self, place: int, case: Case, what: str, report: Report) -> None:
        """The decisions, the verdicts that follow and the processed copy, as one step."""
        assert self.database
        now = self.reopened()  # another program may have written since
        if (at := now.place_of(self.recids[place][0])) is None:
            raise DataError(f"{self.recids[place][0]} is no longer in {self.database}")
        with one_step(what):
            rows, decisions = now._rows_at(at), case.decisions
            store_processed(rows, self.database, SERIAL, report, again=True, decisions=decisions)

    def reopened(self) -> "Queue":
        """The same records, as far as the database still has them."""
        source = self.database and open_table(self.database, self.source.options)
        if not source:
            raise DataError(f"{self.source.name} is no longer a database")
        places = {key: row for row, key in enumerate(source.table.texts("RECID").tolist())}
        rows = [places[key] for own in self.recids for key in own if key in places]
        named = replace(source, name=self.source.name)
        return Queue._of_raw(Selection(named, np.array(rows, dtype=np.intp)))
