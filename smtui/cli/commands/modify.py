"""MODIFY: processed components, to files or to a database."""

from pathlib import Path

import click

from smtui.cli.messages import tell
from smtui.cli.options import PATH, Job, force_option, source_options
from smtui.cli.steps import step_options
from smtui.errors import UsageError
from smtui.processing.steps import Steps
from smtui.text.display import count_of


@click.command()
@click.option("--out", "-o", type=PATH, metavar="DIR", help="Write CAF files into this folder.")
@click.option("--into", type=PATH, metavar="DB", help="Store new rows in this database.")
@force_option
@step_options
@source_options
def modify(job: Job, steps: Steps, out: Path | None, into: Path | None, force: bool) -> None:
    """Process components, into CAF files or new rows of a database (MODIFY).

    The steps run in the order listed below, however they are typed. Each is written into the
    history, and the source's own samples never change.

    \b
    Examples:
      smtui modify --where 'evname~napa' --band 0.1,25 --integrate 1 --out velocity
      smtui modify mydb --where datatype=A-UC --preset standard --into mydb
    """
    if (out is None) == (into is None):
        raise UsageError("give either --out DIR for CAF files, or --into DB for new rows")
    if not steps:
        raise UsageError(
            "give a step, such as --band 0.1,25. For unchanged copies, use export or import"
        )
    if into:
        _store_modified(job, steps, into)
    elif out:
        from smtui.batch.export import CATALOG_NAME, export

        export(
            job.selection, out, steps=steps, force=force, executor=job.executor, report=job.report
        )
        job.progress.clear()
        tell(f"wrote {count_of(job.report.done, 'file')} and {CATALOG_NAME} to {out}")


def _store_modified(job: Job, steps: Steps, database: Path) -> None:
    from smtui.batch.reruns import without_own_output
    from smtui.batch.run import modified_components
    from smtui.importing.run import store_components

    selection = without_own_output(job.selection, job.report)
    components = modified_components(selection, steps, executor=job.executor, report=job.report)
    stored = store_components(database, components, executor=job.executor, report=job.report)
    job.progress.clear()
    tell(stored.summary(database))
