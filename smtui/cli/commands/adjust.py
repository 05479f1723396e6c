"""Spectral matching: records changed to follow a target spectrum."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smtui.batch.export import CATALOG_NAME, FORMATS, units_of
from smtui.cli.drawing import Drawing, drawing_options, is_image
from smtui.cli.lists import NumberList
from smtui.cli.messages import tell
from smtui.cli.options import PATH, Job, source_options
from smtui.cli.output import Output, output_options
from smtui.cli.steps import step_options
from smtui.errors import DataError, UsageError
from smtui.processing.steps import Steps
from smtui.text.display import count_of

if TYPE_CHECKING:
    from smtui.batch.adjusting import Adjusted
    from smtui.batch.results import Result
    from smtui.model.component import Component
    from smtui.processing.structure.adjustment import Adjustment

_USUAL = ("RECID", "SCALE", "MEANMISFIT", "MAXMISFIT", "PGVRATIO", "PGDRATIO", "ARIASRATIO")


@click.command()
@click.option(
    "--target",
    required=True,
    metavar="TARGET",
    help="As for match: a CSV or workbook, a record, or ec8:ag=0.3,ground=B and the like.",
)
@click.option(
    "--periods", type=NumberList("0.05,4"), metavar="LO,HI", help="The range; 0.05,4 by default."
)
@click.option("--pair", is_flag=True, help="Match each record's two horizontals, as RotD100.")
@click.option("--target-units", metavar="UNIT", help="For a table that names none: g, cm/s2, m/s2.")
@click.option("--out", "-o", type=PATH, metavar="DIR", help="Write the matched records here.")
@click.option(
    "--to",
    type=click.Choice([name for name in FORMATS if name != "original"], case_sensitive=False),
    default="caf",
    help="The format for --out; CAF by default.",
)
@drawing_options
@output_options
@step_options
@source_options
def adjust(
    job: Job,
    steps: Steps,
    output: Output,
    drawing: Drawing,
    target: str,
    periods: tuple[float, ...] | None,
    pair: bool,
    target_units: str | None,
    out: Path | None,
    to: str,
) -> None:
    """Change records until their 5% spectra follow a target (spectral matching).

    Each row gives the misfit, as a fraction of the target, and the changes from the scaled seed.
    The chart shows the first record before and after. What is written is marked as matched.

    \b
    Examples:
      smtui adjust record.AT2 --target ec8:ag=0.3,ground=B --periods 0.1,3 --plot
      smtui adjust mydb --where stid=CCC --pair --target asce7:sds=1,sd1=0.6 --out matched
    """
    from smtui.analysis.adjusting import adjust_request
    from smtui.batch.adjusting import FIELDS
    from smtui.batch.results import in_parts
    from smtui.batch.run import run

    wants_chart = drawing.is_wanted(output)
    if drawing.plot and output.format != "table" and not output.save:
        raise UsageError(f"a chart would spoil the {output.format}. Put one in a file with --save")
    request, notices = adjust_request(job.selection, target, periods, pair, target_units)
    job.report.notices += notices
    done = _Done(job)
    matched = done.components(
        run(job.selection, request.task, steps, executor=job.executor, report=job.report)
    )
    written = _write(job, matched, out, to, output)
    job.progress.stop()
    if done.first is None:
        if job.report.failures:
            return
        raise DataError("there is nothing to match. Select a live component of acceleration")
    rows = replace(output, save=None) if is_image(output.save) else output
    rows.write(in_parts(FIELDS, done.results, job.selection), _USUAL if sys.stdout.isatty() else ())
    if wants_chart:
        from smtui.charts.adjustment import adjustment_figure

        if len(done.results) > len(done.first.after):
            job.report.notices.append("the chart shows the first. Choose another with --where")
        drawing.give(adjustment_figure(done.first), output)
    sys.stdout.flush()
    if out:
        files = count_of(written, "matched component")
        tell(f"wrote {files}, in {units_of(to, output.units)}, and {CATALOG_NAME} to {out}")
    else:
        job.report.notices.append("no record was written. To keep them, add --out DIR")


class _Done:
    """Keeps each row as its samples pass on to be written, and the first's samples for a chart."""

    def __init__(self, job: Job) -> None:
        self.results: list[Result] = []
        self.first: Adjustment | None = None
        self._notices = job.report.notices

    def components(self, outcomes: "Iterable[Adjusted]") -> "Iterator[Component]":
        for each in outcomes:
            done = each.adjustment
            self.results += each.results
            self.first = self.first or done
            self._notices += done.remarks
            if any(component.is_vertical for component in done.after):
                self._notices.append(
                    "a vertical was matched too. Unless the target is for verticals, leave them "
                    "out with --where verang=90"
                )
            yield from done.after


def _write(
    job: Job, matched: "Iterator[Component]", out: Path | None, to: str, output: Output
) -> int:
    from smtui.batch.export import export_components
    from smtui.model.matched import NOTICE
    from smtui.model.report import Report

    # A folder is made only once there is something to put in it.
    if out is None or (first := next(matched, None)) is None:
        deque(matched, maxlen=0)
        return 0
    report = Report(failures=job.report.failures)
    everything = chain([first], matched)
    export_components(everything, out, to, units=output.units, force=output.force, report=report)
    job.report.notices += [each for each in report.notices if not each.endswith(NOTICE)]
    return report.done
