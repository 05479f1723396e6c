"""The commands as functions. `smtui.__all__` names them, and the manual describes them."""

from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from smtui.catalog.selection import Selection
from smtui.model.component import Component
from smtui.model.options import ReadOptions
from smtui.model.table import Table
from smtui.processing.steps import Steps
from smtui.sources.bundled import locate
from smtui.sources.opening import open_source
from smtui.workers.library_call import working

if TYPE_CHECKING:
    from smtui.analysis.suites.suite import Suite

Name = str | PathLike[str]

_NO_STEPS = Steps()


def _path(name: Name) -> Path:
    return Path(name).expanduser()


def _settings(values: Mapping[str, object] | None) -> list[str]:
    return [f"{name}={'' if value is None else value}" for name, value in (values or {}).items()]


def open(
    *sources: Name,
    encoding: str | None = None,
    dt: float | None = None,
    units: str | None = None,
    sample_type: str | None = None,
    layout: str | None = None,
) -> Selection:
    """Every row of a database, a table, or record files. With no source, as the commands do."""
    options = ReadOptions(encoding, dt, units, sample_type, layout)
    with working() as (_, report):
        selection = open_source([*map(_path, sources)], options, report=report)
        if not sources:
            report.notices.clear()
    return selection


def select_by(selection: Selection, level: str) -> Selection:
    """One row for each "record", "station" or "event", with its counts, ranges and greatest PGA."""
    from smtui.catalog.levels import level_named, rolled_up

    return rolled_up(selection, level_named(level))


def remember(selection: Selection, name: str) -> None:
    """Name these very rows, so that a query can use them as @name."""
    from smtui.catalog import named

    named.remember(name, selection, as_rows=True)


def save(table: Table, path: Name, *, force: bool = False) -> None:
    """Write rows as .csv, .json or .dbf."""
    from smtui.formats.writers.tables import save_table

    with working() as (_, report):
        report.notices += save_table([table], _path(path), force)


def export(
    selection: Selection,
    folder: Name,
    to: str = "caf",
    *,
    steps: Steps = _NO_STEPS,
    force: bool = False,
    jobs: int | None = 1,
    out_units: str = "cm/s2",
) -> int:
    """Write one file a component, and catalog.csv. Returns the number of files."""
    from smtui.batch.export import export

    with working(jobs) as (executor, report):
        place = _path(folder)
        export(
            selection,
            place,
            to,
            steps=steps,
            units=out_units,
            force=force,
            executor=executor,
            report=report,
        )
    return report.done


def plot(
    *components: Component, width: int = 80, height: int = 24, glyphs: str | None = None
) -> str:
    """The components on one time axis, as plain text."""
    from smtui.charts.drawing.glyphs import choose_glyphs
    from smtui.charts.drawing.terminal import draw
    from smtui.charts.records import traces

    lines = draw(traces(components), width, height, choose_glyphs(glyphs), colour=False)
    return "\n".join(line.plain.rstrip() for line in lines)


def modify(selection: Selection, steps: Steps, *, jobs: int | None = 1) -> Iterator[Component]:
    """The selected components after the steps, one at a time."""
    from smtui.batch.run import modified_components

    with working(jobs) as (executor, report):
        yield from modified_components(selection, steps, executor=executor, report=report)


def measure(
    selection: Selection, steps: Steps = _NO_STEPS, *, pulse: bool = False, jobs: int | None = 1
) -> Table:
    """RECID and every measure, row for row with the selection."""
    from smtui.batch.run import measure_table

    with working(jobs) as (executor, report):
        return measure_table(selection, steps, pulse=pulse, executor=executor, report=report)


def import_sources(
    database: Name,
    *sources: Name,
    values: Mapping[str, Any] | None = None,
    event: Name | None = None,
    encoding: str | None = None,
    dt: float | None = None,
    units: str | None = None,
    sample_type: str | None = None,
    layout: str | None = None,
    jobs: int | None = 1,
) -> list[str]:
    """Add sources to a database, making it if need be. Returns the new rows' RECIDs."""
    from smtui.sources.adding import import_sources
    from smtui.store.assignments import parse_assignments

    with working(jobs) as (executor, report):
        return import_sources(
            _path(database),
            [locate(_path(source)) for source in sources],
            ReadOptions(encoding, dt, units, sample_type, layout),
            assignments=parse_assignments(_settings(values)),
            event=None if event is None else _path(event),
            executor=executor,
            report=report,
        ).recids


def update(database: Name, where: str, values: Mapping[str, Any]) -> int:
    """Set attributes in the rows that match; None is missing. Returns the number changed."""
    from smtui.store.editing import Edit, update

    with working() as (_, report):
        return update(Edit(_path(database), _queries(where)), _settings(values), report).changed


def remove(database: Name, where: str) -> int:
    """Take out the rows that match. Returns their number."""
    from smtui.store.editing import Edit, remove

    with working() as (_, report):
        return remove(Edit(_path(database), _queries(where)), report).changed


def hand_over(
    suite: "Suite", folder: Name, to: str = "caf", *, force: bool = False, out_units: str = "cm/s2"
) -> str:
    """Write a suite's files, its table and, with the images extra, its report."""
    from smtui.model import out_units as units
    from smtui.studies.suites import export_suite

    with working() as (_, report):
        unit, maker = units.out_units(out_units), "smtui.analysis.match, from Python"
        return export_suite(suite, _path(folder), to, unit, maker, force, report)


def history(database: Name) -> Table:
    """A row for each write to the database, oldest first."""
    from smtui.store.undoing import history_table

    return history_table(_path(database))


def undo(database: Name) -> str:
    """Take back the latest write. Returns what it was."""
    from smtui.store.undoing import in_words, step_through

    with working() as (_, report):
        return in_words(step_through(_path(database), report))


def redo(database: Name) -> str:
    """Do again what `undo` took back. Returns what it was."""
    from smtui.store.undoing import in_words, step_through

    with working() as (_, report):
        return in_words(step_through(_path(database), report, redo=True))


def verify(database: Name, *, jobs: int | None = 1) -> list[str]:
    """The faults in a database: none, if it is sound."""
    from smtui.store.verify import verify

    with working(jobs) as (executor, report):
        verify(_path(database), executor=executor, report=report)
        faults, report.failures = report.failures, []
    return faults


def _queries(where: str) -> list[str]:
    return [where] if where.strip() else []
