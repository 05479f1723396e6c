"""The commands that make, correct and check a database."""

from collections.abc import Sequence
from pathlib import Path

import click

from smtui.cli.messages import tell
from smtui.cli.options import PATH, Work, read_options, split_list, where_option, work_options
from smtui.errors import DataError, UsageError
from smtui.model.options import ReadOptions
from smtui.text.display import count_of

_database = click.argument("database", type=PATH, metavar="DB")
_set = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Give an attribute a value. With no value, make it missing.",
)
_all = click.option("--all", "everything", is_flag=True, help="Confirm that every row is meant.")
_dry_run = click.option("--dry-run", is_flag=True, help="Count the rows, and change nothing.")


@click.command("import")
@_database
@click.argument("sources", nargs=-1, required=True, type=PATH, metavar="SOURCE...")
@_set
@click.option(
    "--event", type=PATH, metavar="FILE", help="The records' earthquake, as QuakeML or GeoJSON."
)
@click.option("--no-measures", is_flag=True, help="Leave the measures for `measure --store`.")
@read_options
@work_options
def import_(
    database: Path,
    sources: Sequence[Path],
    settings: Sequence[str],
    event: Path | None,
    no_measures: bool,
    options: ReadOptions,
    work: Work,
) -> None:
    """Add record files, folders, archives, tables or other databases to DB, making it if need be.

    What is there already is not added again. A bad file is named, and the rest go in.

    \b
    Examples:
      smtui import mydb download.zip
      smtui import mydb waveforms/ --event quake.xml
      smtui import mydb gazli/*.AT2 --set evname=Gazli --set date=1976-05-17 --set fault=reverse
    """
    from smtui.sources.adding import import_sources
    from smtui.sources.bundled import locate
    from smtui.store.assignments import parse_assignments

    assignments = parse_assignments(settings)
    _tell_if_busy(database)
    imported = import_sources(
        database,
        [locate(source) for source in sources],
        options,
        assignments=assignments,
        event=event,
        measures=not no_measures,
        executor=work.executor,
        report=work.report,
    )
    work.progress.clear()
    if imported.is_empty and not work.report.failures:
        names = ", ".join(map(str, sources[:3])) + (", ..." if len(sources) > 3 else "")
        raise DataError(f"{names} holds no record, catalog or table that could be read")
    tell(imported.summary(database))


@click.command()
@_database
@where_option
@_set
@click.option("--from", "table", type=PATH, metavar="TABLE", help="A table or workbook to join.")
@click.option(
    "--key",
    metavar="STID",
    help="What to join by; STID by default. STID=CODE names TABLE's column.",
)
@click.option("--rupture", type=PATH, metavar="FILE", help="Store RRUP and RJB from rupture.json.")
@_all
@_dry_run
@read_options
@work_options
def update(
    database: Path,
    where: Sequence[str],
    settings: Sequence[str],
    table: Path | None,
    key: str | None,
    rupture: Path | None,
    everything: bool,
    dry_run: bool,
    options: ReadOptions,
    work: Work,
) -> None:
    """Correct attributes, or join a table. Distances and stored measures follow.

    \b
    Examples:
      smtui update mydb --where stid=AOM001 --set soil=rock --set struct='free field'
      smtui update mydb --from stations.csv --key STID
      smtui update mydb --where evid=NAPA2014 --rupture rupture.json
    """
    from smtui.store import editing

    if sum(map(bool, (settings, table, rupture))) != 1 or (key and not table):
        raise UsageError("give either --set NAME=VALUE, --from TABLE with --key, or --rupture FILE")
    _tell_if_busy(database)
    edit = editing.Edit(database, where, everything, dry_run, options, work.executor)
    if rupture:
        from smtui.store.rupture_distances import update_rupture

        done = update_rupture(edit, rupture, work.report)
    elif table:
        done = editing.update_from(edit, table, split_list(key) or ["STID"], work.report)
    else:
        done = editing.update(edit, settings, work.report)
    work.progress.clear()
    same = done.matched - done.changed
    tell(
        f"{'would update' if dry_run else 'updated'} {done.changed:,} of "
        f"{count_of(done.total, 'row')}" + (f"; {same:,} needed no change" if same else "")
    )


@click.command()
@_database
@where_option
@_all
@_dry_run
@read_options
@work_options
def remove(
    database: Path,
    where: Sequence[str],
    everything: bool,
    dry_run: bool,
    options: ReadOptions,
    work: Work,
) -> None:
    """Take rows out of the catalog. Their originals stay in the archive.

    \b
    Example:
      smtui remove mydb --where 'quality~dead' --dry-run
    """
    from smtui.store import editing

    _tell_if_busy(database)
    edit = editing.Edit(database, where, everything, dry_run, options, work.executor)
    done = editing.remove(edit, work.report)
    work.progress.clear()
    verb = "would remove" if dry_run else "removed"
    tell(f"{verb} {done.changed:,} of {count_of(done.total, 'row')}")


@click.command()
@_database
@click.option("--no-measures", is_flag=True, help="Do not work the stored measures out again.")
@read_options
@work_options
def verify(database: Path, no_measures: bool, options: ReadOptions, work: Work) -> None:
    """Check keys, pointers, checksums, peaks, originals and measures. Exit 1 on any fault."""
    from smtui.store.verify import verify as check

    found = check(
        database, options, measures=not no_measures, executor=work.executor, report=work.report
    )
    work.progress.clear()
    click.echo(found.summary())


def _tell_if_busy(database: Path) -> None:
    from smtui.store.transaction import is_being_written

    if is_being_written(database.parent if database.is_file() else database):
        tell(f"waiting for another writer to finish with {database}")
