"""Picks, corners and verdicts for raw records, and their filtered copies."""

from pathlib import Path

import click

from smtui.cli.messages import tell
from smtui.cli.options import PATH, Job, source_options
from smtui.cli.output import Output, output_options
from smtui.text.display import count_of

_USUAL = ("RECID", "PICK", "HIGHPASS", "LOWPASS", "TMAX", "PASSED", "REASON")


@click.command()
@click.option(
    "--into", type=PATH, metavar="DB", help="Keep the verdicts and filtered copies in a database."
)
@click.option("--out", "-o", type=PATH, metavar="DIR", help="Write the copies here, as CAF files.")
@click.option(
    "--event", type=PATH, metavar="FILE", help="With --into, the records' earthquake, as QuakeML."
)
@click.option("--again", is_flag=True, help="With --into, redo the records that are done too.")
@output_options
@source_options
def process(
    job: Job, output: Output, into: Path | None, out: Path | None, event: Path | None, again: bool
) -> None:
    """Pick P, weigh signal against noise, choose corners, and refuse what is unfit.

    Gives one row for each raw component. With --into, the database keeps the raw rows, these
    columns and a filtered copy of each component that passes; an interrupted run resumes, and
    what a person decided in the app's review (R) stands.

    \b
    Examples:
      smtui process --where 'evname~napa'
      smtui process mydb --into mydb
    """
    from smtui.importing.process import process
    from smtui.workers.library_call import Work

    work = Work(job.executor, job.report)
    table = process(
        job.selection, into=into, out=out, event=event, again=again, force=output.force, jobs=work
    )
    job.progress.clear()
    output.write(table, _USUAL)
    if into:
        tell(f"{table.summary()}. They are stored in {into}: open it and press R to review them")
    elif out:
        tell(f"{table.summary()}. Wrote {count_of(job.report.done, 'file')} to {out}")
    else:
        tell(f"{table.summary()}. Nothing was stored: to keep them, add --into DB")
