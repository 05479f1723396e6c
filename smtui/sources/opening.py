"""Opening anything that a user names: a database, a table, or record files."""

import shutil
import weakref
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from smtui.catalog import layout
from smtui.catalog.joins import Deferred
from smtui.catalog.open_table import find_catalog, open_database, open_table
from smtui.catalog.parameters import Catalog
from smtui.catalog.selection import Selection, Source
from smtui.errors import DataError
from smtui.model.measures import MEASURES, PULSE_MEASURES
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.model.table import Table
from smtui.sources.bundled import locate, sample_folder
from smtui.system.pipes import as_called, call, named_as_given
from smtui.workers.executor import SERIAL, Executor

__all__ = ["SAMPLE_NAME", "open_source", "sample_folder"]

SAMPLE_NAME = "the bundled sample"
_DEFAULTS = ReadOptions()


def open_source(
    paths: Sequence[Path],
    options: ReadOptions = _DEFAULTS,
    *,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Selection:
    """Every row of what `paths` name. With none: this folder's database, else the sample."""
    report = report or Report()
    if not paths:
        return Selection(_default_source(options, report))
    with named_as_given(report):
        places = [locate(path) for path in paths]
        for place in places:
            if not place.exists():
                raise DataError(f"{place}: there is no such file or folder")
        if places != list(paths) and places == [sample_folder()]:
            return Selection(_sample(options))
        source = open_table(places[0], options) if len(places) == 1 else None
        if source is None:
            return Selection(_open_files(paths, places, options, executor, report))
        if places != list(paths):
            source = replace(source, name=as_called(str(places[0])), paths=tuple(paths), root=None)
        return Selection(source)


def _default_source(options: ReadOptions, report: Report) -> Source:
    here = Path()
    if name := find_catalog(here, options.encoding, asked=False):
        report.notices.append(f"using the database in this folder, {here.resolve()}")
        return open_database(here, name, here, options)
    report.notices.append(f"no SOURCE was named, so this is {SAMPLE_NAME}")
    return _sample(options)


def _sample(options: ReadOptions) -> Source:
    source = open_database(sample_folder(), layout.CATALOG, Path(), ReadOptions())
    return replace(source, name=SAMPLE_NAME, paths=(), options=ReadOptions(layout=options.layout))


def _open_files(
    paths: Sequence[Path],
    places: Sequence[Path],
    options: ReadOptions,
    executor: Executor,
    report: Report,
) -> Source:
    """Record files become a throw-away database, so they act exactly as they would imported."""
    import tempfile

    from smtui.importing.run import stage_files

    name = Path(as_called(str(places[0]))).resolve().name
    name += f" and {len(paths) - 1} more" if len(paths) > 1 else ""
    folder = Path(tempfile.mkdtemp(prefix="smtui-"))
    try:
        known_failures = len(report.failures)
        table = stage_files(folder, places, options, executor=executor, report=report)
        if table:
            call(table, f"{name}/{table.name}")
        found = open_table(table, options) if table else open_table(folder)
        if found is None or (not len(found.table) and found.soils is None):
            raise _nothing_found(name, report, known_failures)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    source = replace(found, name=name, paths=tuple(paths), options=options, temporary=True)
    if table:  # its pointers are a stranger's, and no waveforms came with it
        source = replace(source, root=None)
    weakref.finalize(source, shutil.rmtree, folder, ignore_errors=True)
    if not table and isinstance(source.table, Catalog):
        source.table.join(_measures_on_demand(found), on_demand=True)
        source.table.join(_measures_on_demand(found, pulse=True), on_demand=True)
    return source


def _nothing_found(name: str, report: Report, known_failures: int) -> DataError:
    if len(report.failures) == known_failures + 1:
        return DataError(report.failures.pop())
    return DataError(f"{name} holds no record, catalog or table that could be read")


def _measures_on_demand(source: Source, pulse: bool = False) -> Table:
    def measure() -> Table:
        from smtui.batch.run import measure_table

        return measure_table(Selection(source), pulse=pulse)

    return Deferred(PULSE_MEASURES if pulse else MEASURES, len(source.table), measure)
