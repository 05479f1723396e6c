"""`update` and `remove`: changing rows, and whatever follows from them."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError
from smtui.identity import keys
from smtui.model.attributes import ATTRIBUTES, POSITIONS
from smtui.model.field import Field, Value
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.model.screening import SCREENING
from smtui.model.table import MemoryTable, Rows
from smtui.model.units import PEAKS, UNITS
from smtui.store.agreement import disagreements
from smtui.store.assignments import parse_assignments, settable_field
from smtui.store.corrections import Lookup
from smtui.store.current_version import CurrentVersion, folder_of, rows_of
from smtui.store.decisions import as_decisions
from smtui.store.drafts import EPICENTRE, HYPOCENTRE, Assignments, distance_of
from smtui.store.extra_columns import Layer, restage_extra
from smtui.store.following import for_copies
from smtui.store.measures_table import restage_measures
from smtui.store.next_version import revise_catalog
from smtui.store.transaction import Transaction
from smtui.text.display import count_of
from smtui.workers.executor import SERIAL, Executor

Patch = dict[str, Value | None]

_GEOMETRY = ("EVLAT", "EVLON", "EVDEPTH", "STLAT", "STLON", "DISTTYPE")
# No measure depends on any other attribute.
_MEASURED_FROM = {*_GEOMETRY, "EVID", "STID", "INSTRID", "DATATYPE", "HORANG", "VERANG"} | {
    "DATE", "TIME", "MO", "DIST",
}  # fmt: skip
_ALWAYS_READ = (*_GEOMETRY, "RECID", "DIST", "DATATYPE", "INDFILE", "SOIL")


@dataclass(frozen=True)
class Edit:
    """Which rows of which database, and how the work is run."""

    database: Path
    where: Sequence[str] = ()
    everything: bool = False  # the user has said that all the rows are meant
    dry_run: bool = False
    options: ReadOptions | None = None
    executor: Executor = SERIAL
    recids: Collection[str] | None = None  # only these rows
    what: str = ""  # for the history, where the caller can say it better than the settings do
    typed: bool = True  # False where `process` writes its own results, which are no decisions


@dataclass(frozen=True)
class Edited:
    changed: int
    matched: int
    total: int  # before the edit


def update(edit: Edit, settings: Sequence[str], report: Report) -> Edited:
    """Apply NAME=VALUE settings to the rows that match."""
    with _editing(edit, report) as (change, held, rows):
        wanted = parse_assignments(settings, held.table)
        change.what = change.what or f"set {', '.join(settings)}"
        if len(rows) == len(held.table) and not edit.where and not edit.everything:
            _refuse_levelling(held, wanted)
        fields = [settable_field(held.table, name) for name in wanted]
        changed = _apply(change, held, dict.fromkeys(rows.tolist(), wanted), fields, edit, report)
    return Edited(changed, len(rows), len(held.table))


def update_from(edit: Edit, table: Path, key: Sequence[str], report: Report) -> Edited:
    """Join a table, such as one of stations. Its blank cells change nothing."""
    with _editing(edit, report) as (change, held, rows):
        lookup = Lookup(table, key, held.table, edit.options or ReadOptions(), report)
        wanted = lookup.matches(rows)
        changed = _apply(change, held, wanted, lookup.fields, edit, report)
    return Edited(changed, len(wanted), len(held.table))


def update_rows(
    edit: Edit, values: Mapping[str, Assignments], fields: Sequence[Field], report: Report
) -> Edited:
    """Give rows their own values, by RECID. A field that the database lacks becomes a column."""
    with _editing(edit, report) as (change, held, rows):
        wanted = {row: values[key] for row in rows.tolist() if (key := held.recids[row]) in values}
        changed = _apply(change, held, wanted, fields, edit, report)
    return Edited(changed, len(wanted), len(held.table))


def remove(edit: Edit, report: Report) -> Edited:
    """Take rows out of the catalog. Their samples and originals stay on disk."""
    if not edit.everything and not any(query.strip() for query in edit.where):
        raise UsageError("say which rows to take out with --where, or give --all")
    with _editing(edit, report) as (change, held, rows):
        total, records = len(held.table), held.source.record_numbers
        if len(rows) == total and len(np.unique(records)) > 1 and not edit.everything:
            raise UsageError(
                f"the query matches all {count_of(total, 'row')}. If that is meant, add --all"
            )
        if len(rows) and not edit.dry_run:
            keep = np.setdiff1d(np.arange(total), rows)
            report.notices += revise_catalog(change, held, keep=keep)
            gone = {held.recids[row] for row in rows.tolist()}
            gone.difference_update(held.recids[row] for row in keep.tolist())
            report.notices += restage_extra(change, held, [], gone)
            partners = np.flatnonzero(np.isin(records[keep], records[rows]))
            restage_measures(change, held, partners, edit.executor, report, keep=keep)
    return Edited(len(rows), len(rows), total)


@contextmanager
def _editing(edit: Edit, report: Report) -> Iterator[tuple[Transaction, CurrentVersion, Rows]]:
    """The query is answered under the lock, so it is the rows of this version that change."""
    with Transaction(folder_of(edit.database), report, what=edit.what) as change:
        held = CurrentVersion(edit.database, edit.options)
        selection = Selection(held.source)
        for query in edit.where:
            selection = selection.select(query)
        report.notices += selection.notices if edit.recids is None else ()
        rows = selection.source_rows()
        if edit.recids is not None:
            rows = rows[np.array([held.recids[row] in edit.recids for row in rows.tolist()], bool)]
        if edit.where and not len(rows):
            report.notices.append(f"warning: no row matches {selection.query}")
        yield change, held, rows


def _refuse_levelling(held: CurrentVersion, wanted: Assignments) -> None:
    """A forgotten --where must not wipe out a column."""
    for name in filter(held.table.find, wanted):
        values = {row.get(name) for row in held.table.dicts(None, [held.table.field(name)])}
        if len(values) > 1 and values - {None, wanted[name]}:
            blanks = ", blanks among them" * (None in values)
            raise UsageError(
                f"this would replace {len(values):,} different values of {name}{blanks}. "
                "Say which rows to change with --where, or give --all"
            )


def _apply(
    change: Transaction,
    held: CurrentVersion,
    wanted: Mapping[int, Assignments],
    fields: Sequence[Field],
    edit: Edit,
    report: Report,
) -> int:
    """Gives how many of the wanted rows change. Their copies and partners may follow."""
    every = as_decisions(held.source, wanted, report.notices) if edit.typed else wanted
    if every is not wanted:
        fields = [*fields, *(f for f in SCREENING if all(f.name != own.name for own in fields))]
    copies = for_copies(held.source, every)
    patches = _patches(held, {**every, **copies} if copies else every, fields, report)
    if followed := len(copies.keys() & patches.keys()):
        report.notices.append(f"the change goes to {count_of(followed, 'row')} of copies too")
    report.notices += disagreements(held.table, patches)
    changed = len(patches.keys() & wanted.keys())
    if edit.dry_run or not patches:
        return changed
    for number, patch in patches.items():
        if patch.get("DATATYPE"):
            patches[number] = _new_estimates(held, number, str(patch["DATATYPE"])) | patch
    listed = held.table.fields[: len(held.catalog.fields)] if held.catalog is not None else ()
    in_catalog = {*ATTRIBUTES, *(field.name for field in listed)}
    own = {row: {n: v for n, v in p.items() if n in in_catalog} for row, p in patches.items()}
    if own := {row: patch for row, patch in own.items() if patch}:
        report.notices += revise_catalog(change, held, patches=own)
    layers = [_layer(held, field, patches) for field in fields if field.name not in in_catalog]
    report.notices += restage_extra(change, held, [layer for layer in layers if layer.recids])
    if touched := [row for row, patch in own.items() if not _MEASURED_FROM.isdisjoint(patch)]:
        records = held.source.record_numbers  # a row may have left its partners
        rows = np.flatnonzero(np.isin(records, records[touched]))
        restage_measures(change, held, rows, edit.executor, report)
    return changed


def _patches(
    held: CurrentVersion, wanted: Mapping[int, Assignments], fields: Sequence[Field], report: Report
) -> dict[int, Patch]:
    """What really changes in each row, with the distance where that follows."""
    names = {*_ALWAYS_READ, *(field.name for field in fields if held.table.find(field.name))}
    spelling = _spellings(held, names)
    patches: dict[int, Patch] = {}
    unmoved = 0
    rows = np.fromiter(wanted, np.intp)
    for number, row in zip(wanted, rows_of(held.table, rows, names), strict=True):
        asked = {
            name: spelling[name].setdefault(keys.fold(str(value)), str(value))
            if name in spelling and value
            else value
            for name, value in wanted[number].items()
        }
        patch = {name: value for name, value in asked.items() if _differs(name, value, row)}
        _check(patch, row)
        if "DIST" not in asked and not patch.keys().isdisjoint(_GEOMETRY):
            after = {name: v for name, v in {**row, **patch}.items() if v is not None}
            kind = str(after.get("DISTTYPE", ""))
            if kind in (HYPOCENTRE, EPICENTRE) or ("DIST" not in row and not kind):
                patch |= {"DIST": None, **distance_of(after, kind)}
            else:
                unmoved += "DIST" in row and patch.keys() != {"DISTTYPE"}
        for pair in POSITIONS:  # the other half is stored as 0 if unknown, and must become blank
            if any(patch.get(name) is not None for name in pair):
                patch = dict.fromkeys(name for name in pair if name not in row) | patch
        if patch:
            patches[number] = patch
    if unmoved:
        report.notices.append(
            f"DIST is unchanged in {count_of(unmoved, 'row')}, where it is not known to be to the "
            "hypocentre or the epicentre. Set DISTTYPE=epicentre to have it worked out"
        )
    return patches


def _new_estimates(held: CurrentVersion, number: int, datatype: str) -> Patch:
    """RMS and the peaks that were worked out from the samples depend on their being corrected.

    A value that came from elsewhere, such as the agency's own peak velocity, is left alone.
    """
    from smtui.processing.measures.record import catalog_peaks

    try:
        component = Selection(held.source).component(number)
    except DataError:
        return {}
    before, after = catalog_peaks(component), catalog_peaks(replace(component, datatype=datatype))
    return {
        name: after.get(name)
        for name, value in before.items()
        if math.isclose(component.number(name) or 0, value, rel_tol=1e-5, abs_tol=1e-4)
    }


def _spellings(held: CurrentVersion, names: set[str]) -> dict[str, dict[str, str]]:
    """A key that is typed in another letter case is the one that is there."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for name in names & {"EVID", "STID", "INSTRID"}:
        found[name] = {keys.fold(key): key for key in held.table.texts(name).values.tolist()}
    return dict(found)


def _differs(name: str, value: Value | None, row: Mapping[str, Value]) -> bool:
    if isinstance(value, float) and name in ATTRIBUTES:
        return row.get(name) not in (value, round(value, ATTRIBUTES[name].decimals))
    return row.get(name) != value


def _check(patch: Patch, row: Mapping[str, Value]) -> None:
    recid, motion = row.get("RECID", "a row"), str(row.get("DATATYPE", ""))[:1].upper()
    if "RECID" in patch:
        raise UsageError(f"{recid}: RECID joins a row to its samples, so it cannot be changed")
    if "INDFILE" not in row or motion not in UNITS:
        return
    if "DATATYPE" in patch and str(patch["DATATYPE"] or "")[:1] != motion:
        raise UsageError(
            f"{recid}: its samples are in {UNITS[motion]}, so DATATYPE is {motion} or {motion}-UC"
        )
    if PEAKS[motion] in patch:
        raise UsageError(
            f"{recid}: {PEAKS[motion]} is the peak of its samples, so it cannot be set. "
            "To scale them, use: smtui modify DATABASE --scale K --into DATABASE"
        )


def _layer(held: CurrentVersion, field: Field, patches: Mapping[int, Patch]) -> Layer:
    rows = [row for row, patch in patches.items() if field.name in patch]
    table = MemoryTable.from_dicts([field], [patches[row] for row in rows])
    return Layer(table, {field.name: field}, np.arange(len(rows)), [held.recids[r] for r in rows])
