"""SMEXPORT: one file a component."""

from pathlib import Path

import click

from smtui.batch.export import FORMATS, summary
from smtui.batch.export import export as export_selection
from smtui.cli.messages import tell
from smtui.cli.options import PATH, Job, force_option, out_units_option, source_options
from smtui.cli.steps import step_options
from smtui.processing.steps import Steps


@click.command()
@click.option("--out", "-o", type=PATH, required=True, metavar="DIR", help="The folder to fill.")
@click.option(
    "--to",
    type=click.Choice(FORMATS, case_sensitive=False),
    default="caf",
    help="The format; CAF by default.",
)
@out_units_option
@force_option
@step_options
@source_options
def export(job: Job, steps: Steps, out: Path, to: str, out_units: str, force: bool) -> None:
    """Write one file a component, and catalog.csv that lists them (SMEXPORT).

    \b
    Examples:
      smtui export --where 'evname~napa dist<15' --out napa
      smtui export download.zip --to at2 --band 0.1,25 --out filtered
    """
    report = export_selection(
        job.selection,
        out,
        to,
        steps=steps,
        units=out_units,
        force=force,
        executor=job.executor,
        report=job.report,
    )
    job.progress.clear()
    tell(f"exported {summary(report, out, to, out_units)}")
