"""SMCAT: rows of the catalog."""

import click

from smtui.cli.options import Job, source_options, split_list
from smtui.cli.output import Output, output_options


@click.command()
@source_options
@click.option("--sort", "-s", metavar="A,-B", help="Sort by these; a minus is descending.")
@click.option("--limit", "-n", type=click.IntRange(0), metavar="N", help="Only the first N rows.")
@click.option("--count", is_flag=True, help="Print only the number of rows.")
@output_options
def select(job: Job, output: Output, sort: str | None, limit: int | None, count: bool) -> None:
    """List rows of a catalog or table (SMCAT).

    The printed table has the usual columns. CSV, JSON and saved files have them all.

    \b
    Examples:
      smtui select --where 'mag>=6 dist<80 maxacc>0.1g' --sort=-MO,DIST
      smtui select mydb --where "evname~gazli" --columns RECID,DIST --format csv
    """
    from smtui.catalog.default_columns import default_columns

    selection = job.selection
    if sort:
        selection = selection.sort(*split_list(sort))
    if limit is not None:
        selection = selection.subset(range(min(limit, len(selection))))
    if count:
        click.echo(len(selection))
    if output.save or not count:
        output.write(selection, usual=default_columns(selection))
