"""Choosing and scaling records for a design."""

import shlex
import shutil
import sys
import textwrap
from pathlib import Path
from typing import Any

import click

from smtui.analysis.suites.hand_over import EXPORT_FORMATS, check_export
from smtui.analysis.suites.verdict import Verdict
from smtui.charts.drawing.glyphs import has_colour
from smtui.charts.suites import verdict_colour
from smtui.cli.messages import tell, tell_notices
from smtui.cli.options import PATH, Job, source_options
from smtui.cli.output import Output
from smtui.cli.studies import run_study, study_options
from smtui.model.units import STORED_UNITS
from smtui.studies.suites import MATCH, export_suite
from smtui.text.display import printable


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

    With --code, the suite is made to meet that code's rule. If it cannot, the exit code is 1.

    \b
    Examples:
      smtui match --target ec8:ag=0.2,ground=B --periods 0.2,2 --plot
      smtui match --target ec8:ag=0.15,ground=B --code ec8 --period 0.6
      smtui match mydb --target hazard.csv --code asce7 --period 1.2 --out suite --to opensees
    """
    if out:
        check_export(out, to, output.force)
    rows = (lambda outcome: outcome.subject.spectra_table) if spectra else None
    suite = run_study(MATCH, job, output=output, rows=rows, **given).subject
    if out:
        words = [*_selecting(job), *MATCH.flags(given["texts"]), "--out", str(out), "--to", to]
        words += [] if output.units == STORED_UNITS else ["--out-units", output.units]
        command = shlex.join(["smtui", "match", *words])
        done = export_suite(suite, out, to, output.units, command, output.force, job.report)
        tell(f"exported {done}")
    if suite.verdict:
        tell_notices(job.report.notices)
        job.report.notices.clear()
        _give(suite.verdict, as_result=output.format == "table" and not output.save)
        if not suite.verdict.met:
            raise click.exceptions.Exit(1)


def _selecting(job: Job) -> list[str]:
    source, query = job.selection.source, job.selection.query
    words = [str(path) for path in source.paths]
    for name, value in vars(source.options).items():
        words += [] if value is None else [f"--{name.replace('_', '-')}", str(value)]
    return words + (["--where", query] if query else [])


def _give(verdict: Verdict, as_result: bool) -> None:
    """Last, where it is seen. Beside rows that a program reads, it goes to stderr."""
    stream = sys.stdout if as_result else sys.stderr
    width = shutil.get_terminal_size().columns if stream.isatty() else sys.maxsize
    styles: dict[str, Any] = {"bold": True, "fg": verdict_colour(verdict)}
    click.echo(file=stream)
    for text in (f"Rule: {verdict.rule.text}", verdict.text, *verdict.advice):
        lines = textwrap.fill(printable(text), width, break_on_hyphens=False)
        plain = text != verdict.text or not has_colour()
        click.echo(lines if plain else click.style(lines, **styles), file=stream)
