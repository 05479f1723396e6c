"""SMEXPORT: one file a component, and a catalog of what was written."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from smtui.batch.export_drafts import draft_folder, move_draft, take_draft, write_draft
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError, WriteError
from smtui.formats.writers.tables import write_csv
from smtui.model.attributes import PARAMETERS, POINTERS
from smtui.model.component import Component
from smtui.model.field import Field, Value
from smtui.model.report import Report
from smtui.model.table import MemoryTable, Table
from smtui.system.files import make_folder, new_file, refuse_existing, remove_drafts, safe_name
from smtui.system.memory import reuse_work_arrays
from smtui.workers.executor import SERIAL, Executor

if TYPE_CHECKING:
    from smtui.processing.steps import Steps

CATALOG_NAME = "catalog.csv"
FORMATS = ("caf", "original", "csv", "at2", "sac", "opensees")

_FIELDS = (
    Field("FILE", "text", description="The file that holds the samples"),
    *(field for field in PARAMETERS if field.name not in POINTERS),
)


@dataclass(frozen=True)
class _Encoded:
    suffix: str
    content: Path | bytes  # a draft, or the bytes where none could be written
    row: dict[str, Value]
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
    force: bool = False,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Report:
    """Write the selection into `folder`. `report.done` is then the number of files written."""
    report = report or Report()
    if to not in FORMATS:
        raise UsageError(f"cannot export to '{to}'. Choose from {', '.join(FORMATS)}")
    if selection.source.root is None:
        raise DataError(
            f"{selection.source.name} has no waveforms to export. "
            "To save its rows, use: smtui select SOURCE --save FILE"
        )
    if to == "original":
        if steps:
            raise UsageError("--to original gives files as received, so it takes no processing")
        return _export_originals(selection, folder, force, report)
    items: Iterable[Handle | Component] = selection.handles()
    if steps:
        from smtui.batch.run import modified_components

        # Progress is told once, as files are written.
        quiet = Report(failures=report.failures, notices=report.notices, skipped=report.skipped)
        items = modified_components(selection, steps, executor=executor, report=quiet)
    return export_components(
        items, folder, to, total=len(selection), force=force, executor=executor, report=report
    )


def export_components(
    items: Iterable[Handle | Component],
    folder: Path,
    to: str = "caf",
    *,
    total: int = 0,
    force: bool = False,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Report:
    report = report or Report()
    _prepare(folder, force, report)
    reuse_work_arrays()
    with draft_folder(folder) as drafts:
        results = executor.map(partial(_encode, to, drafts), items)
        _write_catalog(_write_files(results, folder, total, force, report), folder, force)
    return report


def _prepare(folder: Path, force: bool, report: Report) -> None:
    if not force and (folder / CATALOG_NAME).exists():
        raise WriteError(
            f"{folder} holds an earlier export ({CATALOG_NAME} exists). "
            "Choose another folder, or replace its files with --force"
        )
    make_folder(folder)
    remove_drafts(folder / CATALOG_NAME)
    report.done = 0


def _encode(to: str, drafts: Path, item: Handle | Component) -> _Encoded | str:
    """The file, or why there is none. Workers write it, or the main process would hold them up."""
    from smtui.formats.writers.components import WRITERS

    try:
        component = item.load() if isinstance(item, Handle) else item
        suffix, data = WRITERS[to].suffix(component), WRITERS[to].encode(component)
    except DataError as error:
        return str(error)
    notices = tuple(f"{component.recid}: {notice}" for notice in component.notices)
    row = {**component.attributes, "NSAMP": len(component.samples), "SMPRATE": component.dt}
    content = write_draft(drafts, data) or data
    return _Encoded(suffix, content, row | {"DATATYPE": component.datatype}, notices)


def _write_files(
    results: Iterable[_Encoded | str], folder: Path, total: int, force: bool, report: Report
) -> Iterator[dict[str, Value]]:
    names = _Names()
    for seen, result in enumerate(results, 1):
        if isinstance(result, str):
            report.failures.append(result)
        else:
            name = names.claim(safe_name(str(result.row.get("RECID", "component"))), result.suffix)
            report.notices.extend(result.notices)
            if _write(folder / name, result.content, force, report):
                yield {"FILE": name, **result.row}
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


def _write_catalog(rows: Iterator[dict[str, Value]], folder: Path, force: bool) -> None:
    """The catalog appears last, so a folder that has one holds a finished export."""

    def parts() -> Iterator[Table]:
        yield MemoryTable.from_dicts(_FIELDS, [])
        while block := list(islice(rows, 256)):
            yield MemoryTable.from_dicts(_FIELDS, block)

    with (
        new_file(folder / CATALOG_NAME, force) as draft,
        draft.open("w", encoding="utf-8", newline="") as stream,
    ):
        write_csv(parts(), stream)


def _export_originals(selection: Selection, folder: Path, force: bool, report: Report) -> Report:
    from smtui.catalog.originals import original_files

    _prepare(folder, force, report)
    names = _Names()
    files: dict[str, str] = {}  # by RECID; a row's own file comes before those read beside it
    for own_name, data, recids in original_files(selection, report):
        name = names.claim(Path(own_name).stem, Path(own_name).suffix)
        if _write(folder / name, data, force, report):
            files.update({recid: name for recid in recids if recid not in files})
    rows = selection.dicts(fields=[selection.field(field.name) for field in _FIELDS[1:]])
    listed = (
        {"FILE": files[key], **row} for row in rows if (key := str(row.get("RECID"))) in files
    )
    _write_catalog(listed, folder, force)
    return report
