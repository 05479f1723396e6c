"""SMCAT: rows of the catalog, and the selections that have been given names."""

import click

from smtui.cli.messages import tell
from smtui.cli.options import Job, source_options, split_list
from smtui.cli.output import Output, output_options
from smtui.errors import UsageError


@click.command()
@source_options
@click.option(
    "--by",
    metavar="record|station|event",
    help="Give one row for each, with its counts, ranges and greatest PGA.",
)
@click.option("--sort", "-s", metavar="A,-B", help="Sort by these; a minus is descending.")
@click.option("--limit", "-n", type=click.IntRange(0), metavar="N", help="Only the first N rows.")
@click.option("--count", is_flag=True, help="Print only the number of rows.")
@click.option("--remember", metavar="NAME", help="Name this selection, to use again as @NAME.")
@output_options
def select(
    job: Job,
    output: Output,
    by: str | None,
    sort: str | None,
    limit: int | None,
    count: bool,
    remember: str | None,
) -> None:
    """List rows of a catalog or table (SMCAT).

    The printed table has the usual columns. CSV, JSON and saved files have them all.

    \b
    Examples:
      smtui select --where 'mag>=6 dist<80 maxacc>0.1g' --sort=-MO,DIST
      smtui select --by station --sort=-PGA --out-units g
      smtui select mydb --where "evname~gazli" --columns RECID,DIST --format csv
      smtui select mydb --where 'dist<20 soil=rock' --remember near-rock
    """
    from smtui.catalog.default_columns import default_columns

    selection = shown = job.selection
    if by:
        from smtui.catalog.levels import level_named, rolled_up

        shown = rolled_up(selection, level_named(by))
    if sort:
        shown = shown.sort(*split_list(sort))
    if limit is not None:
        shown = shown.subset(range(min(limit, len(shown))))
    if remember:
        from smtui.catalog import named
        from smtui.catalog.levels import components_of

        rows = selection if limit is None else components_of(shown)
        tell(named.remember(remember, rows, as_rows=limit is not None))
    if count:
        click.echo(len(shown))
    if output.save or not count:
        output.write(shown, usual=default_columns(shown) if output.format == "table" else ())


@click.command()
@source_options
@click.option("--forget", metavar="NAME", help="Drop this name. The rows are not touched.")
@output_options
def selections(job: Job, output: Output, forget: str | None) -> None:
    """List the named selections of a source.

    Name one with select --remember NAME, or with S in the app. Use it as @NAME, in a query or
    after the SOURCE of any command.
    """
    from smtui.catalog import named

    source = job.selection.source
    if job.selection.query:
        raise UsageError("selections lists names, and takes no query")
    if forget:
        named.forget(forget, source)
        tell(f"forgot @{forget.removeprefix('@')}")
        return
    output.write(table := named.listing(source))
    if not len(table):
        job.report.notices.append("none is named yet. Use: smtui select --remember NAME")
