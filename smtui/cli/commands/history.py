"""The commands that list a database's writes, and step back and forth through them."""

from pathlib import Path

import click

from smtui.cli.messages import tell, tell_notices
from smtui.cli.options import PATH, working
from smtui.cli.output import Output, output_options
from smtui.store.undoing import changes_table, history_table, in_words, step_through

_database = click.argument("database", type=PATH, metavar="DB", default=".")


@click.command()
@_database
@click.option("--step", type=click.IntRange(1), metavar="N", help="List this write's values.")
@output_options
def history(database: Path, step: int | None, output: Output) -> None:
    """List every write to DB: when, what, how many rows, and the old and new values.

    STATE is done or undone. A write that can no longer be stepped through is final or dropped.
    """
    table = changes_table(database, step) if step else history_table(database)
    output.write(table)
    tell_notices(table.notices if step or len(table) else [f"no write to {database} is on record"])


@click.command()
@_database
def undo(database: Path) -> None:
    """Take back the latest write to DB: an edit, an import or a removal."""
    with working(1) as work:
        tell(f"undid {in_words(step_through(database, work.report))}")


@click.command()
@_database
def redo(database: Path) -> None:
    """Do again what undo took back."""
    with working(1) as work:
        tell(f"redid {in_words(step_through(database, work.report, redo=True))}")
