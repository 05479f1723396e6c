"""A suite as files: its scaled components, their table, its spectra and its verdict."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from smtui.analysis.suites.candidates import has_waveforms
from smtui.batch.export import CATALOG_NAME, FORMATS, export_components
from smtui.errors import DataError, UsageError
from smtui.formats.writers.loaders import LOADER_NAMES, Motion, with_distinct_axes
from smtui.formats.writers.tables import save_table, stating_units
from smtui.model.component import Component, Record
from smtui.model.field import Field
from smtui.model.out_units import out_units
from smtui.model.report import Report
from smtui.model.soil import VS30
from smtui.model.table import MemoryTable, Table
from smtui.processing.alignment import align, delays
from smtui.processing.modify import modify_each
from smtui.processing.steps import Steps
from smtui.system.files import new_file, refuse_existing
from smtui.text.display import count_of, printable

if TYPE_CHECKING:
    from smtui.analysis.suites.suite import Suite

EXPORT_FORMATS = tuple(name for name in FORMATS if name != "original")
SUITE_NAME, SPECTRA_NAME, VERDICT_NAME, REPORT_NAME = (
    "suite.csv",
    "spectra.csv",
    "verdict.txt",
    "report.pdf",
)

_FILES = tuple(Field(name, "text") for name in ("FILE_H1", "FILE_H2", "FILE_V"))
_OF_FILES = (
    *_FILES,
    Field("SMPRATE", unit="s"),
    Field("NSAMP", decimals=0),
    Field("UNITS", "text"),
)
_OF_RECORDS = ("STNAME", "DATATYPE")


def check_export(folder: Path, to: str, force: bool) -> None:
    """Refuse what cannot be written before the work is done, rather than after."""
    if to not in EXPORT_FORMATS:
        raise UsageError(
            f"cannot export a suite to '{to}'. Choose from {', '.join(EXPORT_FORMATS)}"
        )
    for name in (SUITE_NAME, SPECTRA_NAME, VERDICT_NAME, REPORT_NAME):
        refuse_existing(folder / name, force)


def hand_over(
    suite: "Suite", folder: Path, to: str, units: str, force: bool, report: Report
) -> Table | None:
    """Gives the table in suite.csv, or None if every component failed and nothing was replaced."""
    check_export(folder, to, force)
    report.done = 0
    if has_waveforms(suite.rows):
        report.notices += filter(None, [suite.warning])
        table = _write_records(suite, folder, to, out_units(units), force, report)
        if not report.done:
            return None
    else:
        report.notices.append("this source has no waveforms: fetch the records that it lists")
        table = _beside(suite.table, [], suite.rows, [*_OF_RECORDS[:1], *(f.name for f in _FILES)])
    save_table(
        [stating_units(suite.spectra_table, out_units(units), ".csv")], folder / SPECTRA_NAME, force
    )
    for name in (VERDICT_NAME, REPORT_NAME):  # those of an earlier suite would now be untrue
        (folder / name).unlink(missing_ok=True)
    if verdict := suite.verdict:
        lines = [f"Target: {suite.target.name}"]
        lines += [f"Filter: {suite.rows.query}"] if suite.rows.query else []
        lines += [verdict.rule.text, verdict.text, *verdict.advice]
        with new_file(folder / VERDICT_NAME) as draft:
            draft.write_text("".join(f"{printable(line)}\n" for line in lines), "utf-8")
    save_table([table], folder / SUITE_NAME, force)
    return table


def scaled_record(suite: "Suite", place: int, report: Report) -> list[Component]:
    """A member as it is handed over. Its components share its factor, and start together.

    Raw ones lose their mean, as they did when they were matched.
    """
    rows = suite.rows
    try:
        record = rows.record(place) if suite.paired[place] else Record((rows.component(place),))
    except DataError as error:
        report.failures.append(str(error))
        return []
    raw = not record.components[0].corrected
    adjusted = suite.search.adjusted.get(suite.choice.members[place])
    matched = {each.recid: each for each in adjusted.components} if adjusted else {}
    scaled = []
    for original in record.components:
        factor = suite.scales[place]
        if adjusted and original.recid in matched:  # it has had its seed's factor
            original, factor = matched[original.recid], factor / adjusted.scale
        steps = Steps(detrend=0 if raw else None, scale=float(f"{factor:.6g}"))
        (outcome,) = modify_each(Record((original,)), steps)
        if isinstance(outcome, Component):
            scaled.append(outcome)
        else:
            report.failures.append(f"{original.recid}: {outcome}")
    try:
        return _together(scaled)
    except DataError as error:
        report.notices.append(f"{scaled[0].recid}: {error}")
        return scaled


def _together(components: list[Component]) -> list[Component]:
    """A model starts all the files of a record at once, and steps through them at one interval."""
    if not components:
        return components
    lags, dt = delays(components), min(each.dt for each in components)
    if max(lags) < dt / 2 and all(each.dt == dt for each in components):
        return components
    rows, dt, _ = align(components, [each.samples.astype(np.float64) for each in components])
    start, step = components[lags.index(0.0)].start, f"align dt={dt:.12g} fill=zeros"
    return [
        replace(each, samples=row, dt=dt, start=start, history=(*each.history, step))
        for each, row in zip(components, rows, strict=True)
    ]


def _write_records(
    suite: "Suite", folder: Path, to: str, units: str, force: bool, report: Report
) -> Table:
    ranks: dict[str, int] = {}

    def components() -> Iterator[Component]:
        for place in range(len(suite.rows)):
            for component in scaled_record(suite, place, report):
                ranks[component.recid] = place
                yield component

    written: list[Motion] = []
    earlier = _files_listed(folder) | (set() if to == "opensees" else set(LOADER_NAMES))
    singly = not suite.paired.any()
    export_components(
        components(),
        folder,
        to,
        0,
        units,
        force=force,
        report=report,
        written=written,
        singly=singly,
    )
    stale = sorted(x for x in earlier - {each.file for each in written} if (folder / x).is_file())
    if written and stale:
        report.notices.append(
            f"{folder} still has {count_of(len(stale), 'file')} of an earlier export, such as "
            f"{stale[0]}. Only those in {SUITE_NAME} are of this suite"
        )
    records = [[x for x in written if ranks[x.recid] == place] for place in range(len(suite.rows))]
    files = MemoryTable.from_dicts(_OF_FILES, [_files_of(record) for record in records])
    unknown = [] if suite.rows.find("VS30") else [MemoryTable.from_dicts([VS30], [{}] * len(files))]
    return _beside(suite.table, [*unknown, files], suite.rows, _OF_RECORDS)


def _files_listed(folder: Path) -> set[str]:
    try:
        with (folder / CATALOG_NAME).open(encoding="utf-8", newline="") as file:
            return {Path(row.get("FILE") or "").name for row in csv.DictReader(file)}
    except (OSError, ValueError, csv.Error):
        return set()


def _files_of(record: Sequence[Motion]) -> dict[str, str | float]:
    if not record:
        return {}
    files = {_FILES[x.axis - 1].name: x.file for x in with_distinct_axes(record) if x.axis}
    count = max(each.count for each in record)
    return {**files, "SMPRATE": record[0].dt, "NSAMP": count, "UNITS": record[0].unit}


def _beside(table: Table, others: Sequence[Table], rows: Table, names: Sequence[str]) -> Table:
    """The tables side by side, and then whichever of these columns the rows have."""
    columns = {field: each.read(field, None) for each in (table, *others) for field in each.fields}
    columns |= {field: rows.read(field, None) for field in filter(None, map(rows.find, names))}
    return MemoryTable(list(columns), list(columns.values()))
