"""Choosing and scaling records for a design."""

from pathlib import Path
from typing import Any

import click

from smtui.analysis.suites.suite import EXPORT_FORMATS, SPECTRA_NAME, SUITE_NAME, check_export
from smtui.cli.messages import tell
from smtui.cli.options import PATH, Job, source_options
from smtui.cli.output import Output
from smtui.cli.studies import run_study, study_options
from smtui.studies.suites import MATCH
from smtui.text.display import count_of


@click.command()
@study_options(MATCH)
@click.option("--spectra", is_flag=True, help="Give the spectra by period, not the records.")
@click.option("--out", "-o", type=PATH, metavar="DIR", help="Export the scaled suite here.")
@click.option(
    "--to",
    type=click.Choice(EXPORT_FORMATS, case_sensitive=False),
    default="caf",
    help="The format for --out; CAF by default.",
)
@source_options
def match(job: Job, output: Output, spectra: bool, out: Path | None, to: str, **given: Any) -> None:
    """Choose and scale the records that best fit a target response spectrum (5% PSA).

    \b
    Examples:
      smtui match --target ec8:ag=0.2,ground=B --periods 0.2,2 --plot
      smtui match mydb --target hazard.csv --count 11 --out suite --to opensees
    """
    if out:
        check_export(out, to, output.force)
    rows = (lambda outcome: outcome.subject.spectra_table) if spectra else None
    suite = run_study(MATCH, job, output=output, rows=rows, **given).subject
    if out:
        written = suite.export(out, to, force=output.force, report=job.report)
        files = count_of(written, "scaled component")
        tell(f"exported {files}, {SUITE_NAME} and {SPECTRA_NAME} to {out}")
