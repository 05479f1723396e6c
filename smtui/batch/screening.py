"""Screening over a selection: which rows are raw, each record's verdicts, and their table."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from smtui.catalog.lineage import COPY_OF, copies_among, has_waveform, of_type, relatives
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection
from smtui.errors import DataError, describe
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component, Record, are_level
from smtui.model.field import Field, Value
from smtui.model.report import Report
from smtui.model.screening import SCREENING
from smtui.model.table import Column, Mask, MemoryTable, Rows, Table
from smtui.processing.screening.verdict import Decision, Verdict
from smtui.text.display import count_of
from smtui.workers.executor import Executor

Row = Mapping[str, Value | None]

_NOT_RAW = "corrected already, or not acceleration or velocity"
_NO_WAVEFORM = "no waveform"


@dataclass(frozen=True)
class RawRecord:
    """One record on its way to a worker."""

    rows: tuple[int, ...]  # of the source
    handles: tuple[Handle, ...]
    decisions: Mapping[str, Decision]  # by RECID


@dataclass(frozen=True)
class Screened:
    rows: tuple[int, ...]
    verdicts: Sequence[Verdict]
    copies: Mapping[int, Component] = field(default_factory=dict)  # by the original's row
    failure: str = ""  # then the verdicts say only that, and are not to be stored


def raw_rows(selection: Selection, report: Report) -> Selection:
    """The selected rows that want processing. A processed copy stands for its original.

    Series that an agency has corrected are taken only where nothing else is selected.
    """
    source, rows = selection.source, selection.source_rows()
    source.waves  # noqa: B018  (raises for a table with no waveforms)
    if not len(rows):
        raise DataError("no rows are selected. Widen the query")
    recorded, raw = has_waveform(source), of_type(source, "A-UC", "V-UC")
    if not raw[rows].all():
        copies = copies_among(source, relatives(source, rows))
        originals = {each.row: each.original for each in copies if each.is_automatic}
        rows = np.array([*dict.fromkeys(originals.get(row, row) for row in rows.tolist())])
    report.skipped[_NO_WAVEFORM] += int((~recorded[rows]).sum())
    rows = rows[recorded[rows]]
    taken = raw[rows]
    if not taken.any():
        taken = of_type(source, "A")[rows] & _as_received(Selection(source, rows))
        if taken.any():
            report.notices.append(
                "no selected row is raw (A-UC or V-UC), so corrected ones are filtered again"
            )
    else:
        taken |= _has_verdict(selection, rows) & _as_received(Selection(source, rows), ~taken)
    report.skipped[_NOT_RAW] += int((~taken).sum())
    if not taken.any():
        raise DataError("no selected row is a raw record of acceleration or velocity")
    return replace(selection, rows=rows[taken])


def _has_verdict(selection: Selection, rows: Rows) -> Mask:
    table = selection.source.table
    found = table.find("PASSED")
    if found is None or found.kind == "text":
        return np.zeros(len(rows), dtype=bool)
    return ~np.isnan(table.numbers("PASSED", rows))


def _as_received(rows: Selection, among: Mask | None = None) -> Mask:
    """Which of them smtui has not filtered."""
    found = np.ones(len(rows), dtype=bool) if among is None else among.copy()
    places = np.flatnonzero(found)
    for place, handle in zip(places, rows.subset(places).handles(), strict=True):
        history = handle.segment.notes().get("history", ()) if handle.segment else ()
        found[place] = not any(line.startswith("band ") for line in history)
    return found


def stored_columns(selection: Selection) -> Iterator[dict[str, Value]]:
    """What each row holds in the columns of processing."""
    found = ((each, selection.find(each.name)) for each in SCREENING)
    fields = [own for ours, own in found if own and (own.kind == "text") == (ours.kind == "text")]
    return selection.dicts(None, fields)


def raw_records(raw: Selection) -> Iterator[RawRecord]:
    """Each record that has one of these rows, whole, with the decisions that are stored for it."""
    source, numbers = raw.source, raw.source.record_numbers
    members = np.flatnonzero(np.isin(numbers, numbers[raw.source_rows()]) & has_waveform(source))
    grouped: dict[int, list[int]] = {number: [] for number in numbers[raw.source_rows()].tolist()}
    for row in members.tolist():
        grouped[int(numbers[row])].append(row)
    ordered = Selection(source, np.array([row for rows in grouped.values() for row in rows]))
    handles, columns = ordered.handles(), stored_columns(ordered)
    for rows in grouped.values():
        own = tuple(next(handles) for _ in rows)
        yield RawRecord(tuple(rows), own, {h.recid: Decision.stored(next(columns)) for h in own})


def screenings(
    records: Iterable[RawRecord], executor: Executor, report: Report, *, copies: bool
) -> Iterator[Screened]:
    """Each record's verdicts, and the processed `copies` of the components that pass."""
    for screened in executor.map(partial(_screen, copies), records):
        report.failures += [screened.failure] if screened.failure else []
        yield screened


def _screen(keep: bool, raw: RawRecord) -> Screened:
    """Runs in a worker."""
    from smtui.processing.modify import processed
    from smtui.processing.screening.record import screen

    try:
        components = tuple(handle.load() for handle in raw.handles)
        verdicts = screen(Record(components), raw.decisions)
        copies = {}
        for row, component, verdict in zip(raw.rows, components, verdicts, strict=True):
            if keep and verdict.passed:
                copy = processed(component, verdict)
                copies[row] = replace(
                    copy,
                    samples=copy.samples.astype(np.float32),
                    extras={**copy.extras, COPY_OF: component.recid},
                )
    except Exception as error:
        reason = describe(error)
        named = any(reason.startswith(f"{each.recid}: ") for each in raw.handles)
        failure = reason if named else f"{raw.handles[0].recid}: {reason}"
        return Screened(raw.rows, [Verdict(False, reason)] * len(raw.rows), failure=failure)
    return Screened(raw.rows, verdicts, copies)


class VerdictTable(Table):
    """A row for each raw component. It answers to the source's other columns too."""

    fields = (ATTRIBUTES["RECID"], *SCREENING)

    def __init__(self, raw: Selection, found: Mapping[int, Row]) -> None:
        """`found` has the columns of processing, by the source's row."""
        self.raw = raw
        self._own = MemoryTable.from_dicts(
            SCREENING, [found[r] for r in raw.source_rows().tolist()]
        )

    def __len__(self) -> int:
        return len(self.raw)

    @property
    def known_fields(self) -> tuple[Field, ...]:
        return (*self.raw.known_fields, *self.fields)

    def read(self, field: Field, rows: Rows | None) -> Column:
        return (self._own if self._own.find(field.name) else self.raw).column(field.name, rows)

    def summary(self) -> str:
        """How its records fared. One is refused if a horizontal is, or if nothing of it passes."""
        records = self.raw.source.record_numbers[self.raw.source_rows()]
        passed, level = self.numbers("PASSED") == 1, are_level(self.numbers("VERANG"))
        doubted = ~self.texts("REASON").missing() & self.texts("REVIEW").missing()
        every = set(records.tolist())
        refused = set(records[level & ~passed].tolist()) | every - set(records[passed].tolist())
        doubtful = set(records[doubted].tolist()) - refused
        doubts = f" ({len(doubtful):,} with a doubt)" if doubtful else ""
        return (
            f"{count_of(len(every), 'record')}: {len(every) - len(refused):,} passed{doubts}, "
            f"{len(refused):,} refused"
        )
