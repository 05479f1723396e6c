"""Intensity measures, printed or stored."""

import sys
from typing import TYPE_CHECKING

import click

from smtui.cli.messages import tell
from smtui.cli.options import Job, source_options
from smtui.cli.output import Output, output_options
from smtui.cli.steps import step_options
from smtui.errors import UsageError
from smtui.processing.steps import Steps
from smtui.text.display import count_of

if TYPE_CHECKING:
    pass

_USUAL_MEASURES = ("RECID", "PGA", "PGV", "PGD", "ARIAS", "D5_95", "JMA", "QUALITY")


@click.command()
@click.option("--store", is_flag=True, help="Keep the measures in the database, for queries.")
@click.option("--again", is_flag=True, help="With --store, redo rows that have measures too.")
@output_options
@step_options
@source_options
def measure(job: Job, steps: Steps, output: Output, store: bool, again: bool) -> None:
    """Intensity measures: one row for each component of acceleration.

    A terminal shows the usual measures. Pipes and files get them all, and --columns takes any
    measure or attribute. Here --window strong leaves the record whole, and takes the Fourier
    measures in the strong window. An interrupted --store resumes when run again.

    \b
    Examples:
      smtui measure download.zip --columns RECID,MO,DIST,PGA,PSA10,MSK
      smtui measure mydb --store
    """
    from smtui.batch.results import in_parts
    from smtui.batch.run import MEASURE_FIELDS, measure_results

    usual = _USUAL_MEASURES if sys.stdout.isatty() else ()
    if store:
        _store_measures(job, steps, output, again, usual)
    elif again:
        raise UsageError("--again goes with --store")
    else:
        results = measure_results(job.selection, steps, executor=job.executor, report=job.report)
        output.write(in_parts(MEASURE_FIELDS, results, job.selection), usual)


def _store_measures(
    job: Job, steps: Steps, output: Output, again: bool, usual: tuple[str, ...]
) -> None:
    from smtui.sources.stored_measures import stored_measures
    from smtui.store.measures_table import store_measures

    if steps:
        raise UsageError(
            "--store keeps the measures of the samples as stored, so it takes no steps. "
            "To store processed rows with their measures, use: smtui modify --into DB"
        )
    count = store_measures(job.selection, again=again, executor=job.executor, report=job.report)
    job.progress.clear()
    rows = stored_measures(job.selection, job.report)
    earlier = f"; {len(rows) - count:,} had them already" if len(rows) > count else ""
    tell(f"stored the measures of {count_of(count, 'component')}{earlier}")
    output.write(rows, usual)
