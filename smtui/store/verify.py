"""`verify`: keys, values, pointers, checksums, peaks, originals and measures. It writes nothing."""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.dos_paths import locate
from smtui.catalog.joins import JoinedByKey
from smtui.catalog.originals import archived_path, originals_of
from smtui.catalog.parameters import Catalog
from smtui.catalog.segments import Handle
from smtui.catalog.selection import RecordGroup, Selection
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError, describe
from smtui.identity import keys
from smtui.model.field import Value
from smtui.model.measures import GEOMETRY, MEASURES, PULSE_MEASURES
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.model.table import Table
from smtui.model.units import PEAKS
from smtui.store.archive import CHECKSUMS_SUFFIX
from smtui.store.current_version import CurrentVersion, damage_of, folder_of, rows_of
from smtui.store.measures_table import DECIMALS, has_pulses, measure_group, never_stored
from smtui.store.sense import value_faults, value_remarks
from smtui.text.display import count_of, number_text
from smtui.workers.executor import SERIAL, Executor

Row = Mapping[str, Value]

_CHECKED_MEASURES = [each.name for each in (*MEASURES, *PULSE_MEASURES) if each not in GEOMETRY]
_SHAPE = ("INDFILE", "NSAMP", "SMPRATE")


@dataclass
class Verified:
    """How much was checked. Each fault is a failure in the report."""

    rows: int = 0
    waveforms: int = 0
    originals: int = 0
    measures: int = 0
    faults: list[str] = field(default_factory=list)

    def summary(self) -> str:
        parts = [count_of(self.rows, "row"), count_of(self.waveforms, "waveform")]
        parts += [count_of(self.originals, "original")] * bool(self.originals)
        parts += [f"{count_of(self.measures, 'row')} of measures"] * bool(self.measures)
        found = count_of(len(self.faults), "fault") if self.faults else "no faults"
        return f"checked {', '.join(parts[:-1])} and {parts[-1]}: {found}"


def verify(
    database: Path,
    options: ReadOptions | None = None,
    *,
    measures: bool = True,
    executor: Executor = SERIAL,
    report: Report,
) -> Verified:
    """With `measures`, the stored ones are worked out again and compared."""
    folder = folder_of(database)
    held = CurrentVersion(database, options)
    result = Verified(rows=len(held.table))
    result.faults += [*_table_faults(held), *_key_faults(held), *_index_faults(held)]
    result.faults += value_faults(held.table)
    stored = _stored_measures(held.table) if measures else None
    check = partial(_check_record, folder)
    done = 0
    for part in executor.map(check, _records(held, stored)):
        done += part.rows
        result.waveforms += part.waveforms
        result.measures += part.measures
        result.faults += part.faults
        report.on_progress(done, result.rows)
    listed = list(_listed_originals(folder, result.faults))
    for fault in executor.map(partial(_check_original, folder), listed):
        result.originals += 1
        result.faults += filter(None, [fault])
        report.on_progress(result.originals, len(listed))
    result.faults = list(dict.fromkeys(result.faults))
    report.failures += result.faults
    report.notices += [*held.table.notices, *value_remarks(held.table), *_remarks(held, folder)]
    return result


def _tables(held: CurrentVersion) -> list[DbaseTable]:
    sides = held.table.sides if isinstance(held.table, Catalog) else []
    joined = [side.side for side in sides if isinstance(side, JoinedByKey)]
    return [*([] if held.catalog is None else [held.catalog]), *joined]


def _table_faults(held: CurrentVersion) -> Iterator[str]:
    yield from filter(None, map(damage_of, _tables(held)))
    # Reading every column brings out the values that cannot be read.
    for block in held.table.blocks():
        for each in held.table.fields[: len(held.catalog.fields) if held.catalog else 0]:
            held.table.read(each, block)


def _key_faults(held: CurrentVersion) -> Iterator[str]:
    counts = Counter(map(keys.fold, held.recids))
    if blank := counts.pop("", 0):
        first = held.recids.index("") + 1
        yield f"{held.name}: RECID is blank in {count_of(blank, 'row')}, first in row {first}"
    for recid, count in counts.items():
        if count > 1:
            yield f"{recid}: {count} rows of {held.name} have this RECID, which should be unique"


def _index_faults(held: CurrentVersion) -> Iterator[str]:
    """The paper's short CRC, in our own index tables. The rest is checked row by row."""
    for name in held.table.texts("INDFILE").distinct().values.tolist():
        try:
            path = locate(held.folder, (held.folder,), layout.WAVE, name, ".DBF")
            index = DbaseTable(path) if path else None
            if index is None or not all(map(index.find, ("RECID", "CRC", "CRC32"))):
                continue
            for row in index.dicts(None, [index.field(n) for n in ("RECID", "CRC", "CRC32")]):
                full = str(row.get("CRC32", ""))
                valid = len(full) == 8 and not full.strip("0123456789ABCDEFabcdef")
                if not valid or int(full, 16) % 10000 != row.get("CRC"):
                    yield f"{row.get('RECID')}: its two checksums in {name} disagree. Restore it"
        except DataError as error:
            yield str(error)


def _stored_measures(table: Table) -> Table | None:
    sides = table.sides if isinstance(table, Catalog) else []
    joined = (side for side in sides if isinstance(side, JoinedByKey))
    return next((s for s in joined if s.side.path.name.upper() == layout.MEASURES), None)


def _records(
    held: CurrentVersion, stored: Table | None
) -> Iterator[tuple[RecordGroup, list[Row], list[Row]]]:
    """Each record with its rows' shapes and stored measures, read many records at a time."""
    groups = Selection(held.source).record_groups() if len(held.table) else iter(())
    while batch := list(islice(groups, 128)):
        rows = np.array([row for group in batch for row in group.positions])
        shapes = rows_of(held.table, rows, _SHAPE)
        names = [] if stored is None else list(filter(stored.find, _CHECKED_MEASURES))
        values = rows_of(held.table if stored is None else stored, rows, names)
        for group in batch:
            count = len(group.positions)
            yield group, list(islice(shapes, count)), list(islice(values, count))


def _check_record(folder: Path, record: tuple[RecordGroup, list[Row], list[Row]]) -> Verified:
    group, shapes, stored = record
    result = Verified(rows=len(shapes))
    for handle, shape in zip(group.handles, shapes, strict=True):
        if "INDFILE" in shape:
            result.waveforms += 1
            try:
                result.faults += _waveform_faults(folder, handle, shape)
            except DataError as error:
                result.faults.append(str(error))
    if any(stored) and not result.faults and result.waveforms == result.rows:
        fresh = measure_group(group, has_pulses(stored)).values.values()
        for handle, old, new in zip(group.handles, stored, fresh, strict=True):
            result.measures += bool(old)
            lacking = never_stored(old)
            checked = (name for name in _CHECKED_MEASURES if name not in lacking)
            if old and (stale := [name for name in checked if not _agree(old, new, name)]):
                result.faults.append(
                    f"{handle.recid}: the stored measures do not fit the data "
                    f"({', '.join(stale[:5])}). Run: smtui measure {folder} --store --again"
                )
    return result


def _waveform_faults(folder: Path, handle: Handle, shape: Row) -> Iterator[str]:
    component = handle.load()
    assert handle.segment
    for name, actual in (("NSAMP", len(component.samples)), ("SMPRATE", component.dt)):
        if name in shape and not math.isclose(float(shape[name]), actual, abs_tol=1e-7):
            yield (
                f"{handle.recid}: {name} is {number_text(float(shape[name]))} in the catalog but "
                f"{number_text(actual)} in its index. Restore whichever was changed"
            )
    if handle.segment.crc32 is None:  # a foreign file, whose peak is checked as it is read
        yield from (f"{handle.recid}: {notice}" for notice in component.notices)
        return
    name = PEAKS[component.motion]
    stated = component.number(name) or 0.0
    if not math.isclose(stated, component.peak, rel_tol=1e-6, abs_tol=_rounding(stated)):
        yield (
            f"{handle.recid}: {name} is {number_text(stated)} but the samples peak at "
            f"{number_text(component.peak)}. Remove the row and import its original again"
        )
    yield from (f"{handle.recid}: {n}" for n in component.notices if "history is lost" in n)
    for original in originals_of(handle, folder):
        if not original.path.is_file():
            yield _absent(original.path)


def _rounding(stated: float) -> float:
    """A foreign catalog that we have added to may keep fewer decimals than ours."""
    return 10.0 ** -max(len(f"{stated:.4f}".rstrip("0").partition(".")[2]), 1) * 0.51


def _agree(old: Row, new: Row, name: str) -> bool:
    one, other = old.get(name, ""), new.get(name, "")
    if isinstance(one, float) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=1e-4, abs_tol=10.0**-DECIMALS)
    return one == other


def _listed_originals(folder: Path, faults: list[str]) -> Iterator[tuple[str, str]]:
    archive = layout.child(folder, layout.ARCHIVE)
    for path in sorted(archive.glob(f"S*{CHECKSUMS_SUFFIX}")) if archive else ():
        lines = path.read_text(encoding="utf-8", errors="replace").split("\n")
        for number, line in enumerate(lines, 1):
            checksum, _, place = line.partition("  ")
            if len(checksum) == 64 and place:
                yield checksum, place
            elif line:
                faults.append(f"{path}, line {number}: this is not a checksum and a name")


def _check_original(folder: Path, listed: tuple[str, str]) -> str:
    checksum, place = listed
    try:
        path = archived_path(folder, place)
        if not path.is_file():
            return _absent(path)
        with path.open("rb") as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != checksum:
                return (
                    f"{path} has changed since it was received: it fails its checksum. Restore it"
                )
    except (DataError, OSError) as error:
        return describe(error)
    return ""


def _absent(path: Path) -> str:
    return f"the original {path} is absent. Restore it"


def _remarks(held: CurrentVersion, folder: Path) -> Iterator[str]:
    if bare := int(held.table.texts("INDFILE").missing().sum()):
        yield f"{count_of(bare, 'row')} without a waveform"
    if (folder / layout.STAGE).exists() or (folder / layout.COMMIT).exists():
        yield "a write is under way, or was cut short. The database is whole; the next write tidies"
