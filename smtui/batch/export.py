"""SMEXPORT: one file a component, and a catalog of what was written."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from smtui.batch.export_catalog import CATALOG_NAME, LISTED, write_catalog
from smtui.batch.export_drafts import draft_folder, move_draft, take_draft, write_draft
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError, WriteError
from smtui.formats.writers.axes import labelled_axis
from smtui.formats.writers.loaders import Motion, loaders
from smtui.model.component import Component, direction
from smtui.model.field import Value
from smtui.model.matched import PREFIX, is_matched
from smtui.model.out_units import out_units
from smtui.model.report import Report
from smtui.model.units import STORED_UNITS
from smtui.system.files import make_folder, new_file, refuse_existing, remove_drafts, safe_name
from smtui.system.memory import reuse_work_arrays
from smtui.text.display import count_of
from smtui.workers.executor import SERIAL, Executor

if TYPE_CHECKING:
    from smtui.processing.steps import Steps

__all__ = ["CATALOG_NAME", "FORMATS", "export", "export_components", "summary", "units_of"]

FORMATS = ("caf", "original", "csv", "at2", "sac", "opensees", "sap2000", "deepsoil")
_LABELLED = ("csv", "at2", "sap2000")
_FOR_MODELS = ("opensees", "sap2000", "deepsoil")


@dataclass(frozen=True)
class _Encoded:
    stem: str
    suffix: str
    content: Path | bytes  # a draft, or the bytes where none could be written
    row: dict[str, Value]
    motion: Motion  # as yet without its file's name
    notices: tuple[str, ...]


class _Names:
    """File names that differ even where the file system ignores letter case."""

    def __init__(self) -> None:
        self._taken = {CATALOG_NAME}

    def claim(self, stem: str, suffix: str) -> str:
        name, copy = stem + suffix, 1
        while name.casefold() in self._taken:
            copy += 1
            name = f"{stem}-{copy}{suffix}"
        self._taken.add(name.casefold())
        return name


def export(
    selection: Selection,
    folder: Path,
    to: str = "caf",
    *,
    steps: "Steps | None" = None,
    units: str = STORED_UNITS,
    force: bool = False,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Report:
    """Write the selection into `folder`. `report.done` is then the number of files written."""
    report, units = report or Report(), out_units(units)
    if to not in FORMATS:
        raise UsageError(f"cannot export to '{to}'. Choose from {', '.join(FORMATS)}")
    if selection.source.root is None:
        raise DataError(
            f"{selection.source.name} has no waveforms to export. "
            "To save its rows, use: smtui select SOURCE --save FILE"
        )
    if to == "original":
        if steps or units != STORED_UNITS:
            refused = "processing" if steps else "--out-units"
            raise UsageError(f"--to original gives files as received, so it takes no {refused}")
        return _export_originals(selection, folder, force, report)
    items: Iterable[Handle | Component] = selection.handles()
    if steps:
        from smtui.batch.run import modified_components

        # Progress is told once, as files are written.
        quiet = Report(failures=report.failures, notices=report.notices, skipped=report.skipped)
        items = modified_components(selection, steps, executor=executor, report=quiet)
    if to in _FOR_MODELS and not (steps and (steps.band or steps.preset)):
        types = selection.texts("DATATYPE")
        if raw := int((types.values == "A-UC")[types.codes].sum()):
            report.notices.append(
                f"the export has {count_of(raw, 'uncorrected component')}, whose offset and drift "
                "would go into a model. Filter them with --preset standard"
            )
    export_components(
        items, folder, to, len(selection), units, force=force, executor=executor, report=report
    )
    return report


def export_components(
    items: Iterable[Handle | Component],
    folder: Path,
    to: str = "caf",
    total: int = 0,
    units: str = STORED_UNITS,
    *,
    force: bool = False,
    executor: Executor = SERIAL,
    report: Report | None = None,
    written: list[Motion] | None = None,
    singly: bool = False,
) -> Report:
    """`written` gains each file. `singly` makes each a record of its own in OpenSees's loaders."""
    report = report or Report()
    _prepare(folder, force, report)
    if units not in (STORED_UNITS, units_of(to, units)):
        report.notices.append(f"{to} files are always in {units_of(to, units)}, not in {units}")
    reuse_work_arrays()

    def listed(results: Iterable[_Encoded | str]) -> Iterator[dict[str, Value]]:
        records: dict[Hashable, list[Motion]] = defaultdict(list)
        for row, motion in _write_files(results, folder, total, force, report):
            if written is not None:
                written.append(motion)
            if to == "opensees":
                records[(None if singly else _record_of(row)) or motion.file].append(motion)
            yield row
        if records:
            for name, script in loaders(list(records.values())).items():
                _write(folder / name, script, force, Report(failures=report.failures))

    with draft_folder(folder) as drafts:
        results = executor.map(partial(_encode, to, units, drafts), _numbered(items))
        _finish(listed(results), folder, force, report)
    return report


def units_of(to: str, units: str) -> str:
    """The unit of acceleration that files of this format get."""
    from smtui.formats.writers.components import WRITERS

    return WRITERS[to].units or units


def summary(report: Report, folder: Path, to: str, units: str) -> str:
    """What an export did, after the word "exported"."""
    if not report.done:
        return f"no file to {folder}"
    scripts = ", OpenSees loaders" if to == "opensees" else ""
    unit = "" if to == "original" else f"; acceleration is in {units_of(to, units)}"
    return f"{count_of(report.done, 'file')}{scripts} and {CATALOG_NAME} to {folder}{unit}"


def _prepare(folder: Path, force: bool, report: Report) -> None:
    if not force and (folder / CATALOG_NAME).exists():
        raise WriteError(
            f"{folder} holds an earlier export ({CATALOG_NAME} exists). "
            "Choose another folder, or replace its files with --force"
        )
    make_folder(folder)
    remove_drafts(folder / CATALOG_NAME)
    report.done = 0


def _finish(rows: Iterator[dict[str, Value]], folder: Path, force: bool, report: Report) -> None:
    """An export that writes no file leaves the folder as it was, with any earlier catalog."""
    if (first := next(rows, None)) is not None:
        write_catalog(chain([first], rows), folder, force)
    elif (folder / CATALOG_NAME).exists():
        report.notices.append(f"no file was written, so the earlier {CATALOG_NAME} is kept")
    elif not report.failures:
        write_catalog(rows, folder, force)


def _record_of(row: Mapping[str, Value]) -> tuple[Value | None, ...] | None:
    keys = tuple(row.get(name) for name in ("EVID", "STID", "INSTRID", "DATATYPE"))
    return keys if all(keys[:2]) else None


def _numbered(items: Iterable[Handle | Component]) -> Iterator[tuple[Handle | Component, int]]:
    """With 1 or 2 for the horizontals of a record that have no azimuth to tell them apart."""
    firsts: dict[Hashable, int] = {}
    for item in items:
        row, number = item.attributes, 0
        verang = row.get("VERANG")
        if "HORANG" not in row and isinstance(verang, float) and direction(None, verang)[:1] == "H":
            own = item.segment if isinstance(item, Handle) else item
            key = _record_of({**row, "DATATYPE": own.datatype if own else ""})
            if key and key in firsts:
                number = 3 - firsts.pop(key)
            else:
                number = firsts[key] = labelled_axis(own.channel if own else "") or 1
        yield item, number


def _encode(
    to: str, units: str, drafts: Path, numbered: tuple[Handle | Component, int]
) -> _Encoded | str:
    """The file, or why there is none. Workers write it, or the main process would hold them up."""
    from smtui.formats.writers.components import WRITERS

    (item, number), writer = numbered, WRITERS[to]
    try:
        component = labelled = item.load() if isinstance(item, Handle) else item
        if number and labelled_axis(component.channel) != number:
            labelled = replace(component, channel=f"H{number}")
        data = writer.encode(component if to == "caf" else labelled, units)
    except DataError as error:
        return str(error)
    notices = tuple(f"{component.recid}: {notice}" for notice in component.notices)
    motion = Motion.of(labelled, writer.unit(component, units).name)
    row = {**component.attributes, "NSAMP": motion.count, "SMPRATE": motion.dt}
    row |= {"DATATYPE": component.datatype, "UNITS": motion.unit}
    content = write_draft(drafts, data) or data
    stem = safe_name(component.recid or "component")
    if number and to in _LABELLED and "." in stem:  # its reader pairs files by their names
        stem = f"{stem.rpartition('.')[0]}.{motion.direction}"
    if to != "caf" and is_matched(component):  # only CAF holds the history that says so
        stem = PREFIX + stem
    return _Encoded(stem, writer.suffix(component), content, row, motion, notices)


def _write_files(
    results: Iterable[_Encoded | str], folder: Path, total: int, force: bool, report: Report
) -> Iterator[tuple[dict[str, Value], Motion]]:
    names = _Names()
    for seen, result in enumerate(results, 1):
        if isinstance(result, str):
            report.failures.append(result)
        else:
            name = names.claim(result.stem, result.suffix)
            report.notices.extend(result.notices)
            if _write(folder / name, result.content, force, report):
                yield {"FILE": name, **result.row}, replace(result.motion, file=name)
        report.on_progress(seen, total)


def _write(path: Path, content: Path | bytes, force: bool, report: Report) -> bool:
    """A file in the way fails alone. A folder that takes no files stops the export."""
    if isinstance(content, Path) and move_draft(content, path, force):
        report.done += 1
        return True
    data = take_draft(content) if isinstance(content, Path) else content
    try:
        # What an interrupted export left is kept, so that running it again completes it.
        if not (path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data):
            refuse_existing(path, force)
    except WriteError as error:
        report.failures.append(str(error))
        return False
    if force or not path.exists():
        with new_file(path, force) as draft:
            draft.write_bytes(data)
    report.done += 1
    return True


def _export_originals(selection: Selection, folder: Path, force: bool, report: Report) -> Report:
    from smtui.catalog.originals import original_files

    _prepare(folder, force, report)
    names = _Names()
    files: dict[str, str] = {}  # by RECID; a row's own file comes before those read beside it
    for own_name, data, recids in original_files(selection, report):
        name = names.claim(Path(own_name).stem, Path(own_name).suffix)
        if _write(folder / name, data, force, report):
            files.update({recid: name for recid in recids if recid not in files})
    rows = selection.dicts(fields=[selection.field(field.name) for field in LISTED])
    listed = (
        {"FILE": files[key], **row} for row in rows if (key := str(row.get("RECID"))) in files
    )
    _finish(listed, folder, force, report)
    return report
