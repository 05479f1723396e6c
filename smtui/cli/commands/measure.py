"""Intensity measures, printed or stored."""

import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

import click

from smtui.cli.drawing import Drawing, drawing_options, is_image
from smtui.cli.messages import tell
from smtui.cli.options import Job, source_options
from smtui.cli.output import Output, output_options
from smtui.cli.steps import step_options
from smtui.errors import DataError, UsageError
from smtui.model.measures import CAV_NOTICE, PULSE_MEASURES
from smtui.processing.steps import Steps
from smtui.text.display import count_of

if TYPE_CHECKING:
    from smtui.model.table import Table

_USUAL_MEASURES = ("RECID", "PGA", "PGV", "PGD", "ARIAS", "D5_95", "JMA", "QUALITY")
_USUAL_PULSES = ("RECID", "PGV", "PULSE", "TP", "PULSEDIR", "PULSEIND", "QUALITY")


@click.command()
@click.option("--store", is_flag=True, help="Keep the measures in the database, for queries.")
@click.option("--again", is_flag=True, help="With --store, redo rows that have measures too.")
@click.option("--pulse", is_flag=True, help="Look for a velocity pulse in each record too.")
@drawing_options
@output_options
@step_options
@source_options
def measure(
    job: Job, steps: Steps, output: Output, drawing: Drawing, store: bool, again: bool, pulse: bool
) -> None:
    """Intensity measures: one row for each component of acceleration.

    A terminal shows the usual measures. Pipes and files get them all, and --columns takes any
    measure or attribute. Here --window strong leaves the record whole, and takes the Fourier
    measures in the strong window. An interrupted --store resumes when run again. CAV is of the
    strong window too: other programs' CAV is CAVALL.

    \b
    Examples:
      smtui measure download.zip --columns RECID,MO,DIST,PGA,PSA10,MSK
      smtui measure mydb --store
      smtui measure --where 'stid=CCC' --pulse --plot
    """
    from smtui.batch.results import in_parts
    from smtui.batch.run import measure_fields, measure_results

    named = {name.upper() for name in output.columns}
    usual = (_USUAL_PULSES if pulse else _USUAL_MEASURES) if sys.stdout.isatty() else ()
    if again and not store:
        raise UsageError("--again goes with --store")
    if (wants_chart := drawing.is_wanted(output)) and not pulse:
        raise UsageError("the chart is of a pulse. Add --pulse, or chart measures with smtui hist")
    is_brief = usual and output.format == "table" and not output.save
    if not (named or wants_chart or is_brief):  # where CAV is named, the output says this itself
        job.report.notices.append(CAV_NOTICE)
    pulse = pulse or bool(named & {each.name for each in PULSE_MEASURES} and not store)
    parts: Iterable[Table]
    if store:
        parts = [_store_measures(job, steps, again, pulse)]
    else:
        results = measure_results(
            job.selection, steps, pulse=pulse, executor=job.executor, report=job.report
        )
        parts = in_parts(measure_fields(pulse), results, job.selection)
    if not wants_chart or (output.save and not is_image(output.save)):
        output.write(_counting_unsought(parts, job) if pulse else parts, usual)
    if wants_chart:
        _draw_pulse(job, steps.for_measures()[0], output, drawing)


def _store_measures(job: Job, steps: Steps, again: bool, pulse: bool) -> "Table":
    from smtui.sources.stored_measures import stored_measures
    from smtui.store.measures_table import store_measures

    if steps:
        raise UsageError(
            "--store keeps the measures of the samples as stored, so it takes no steps. "
            "To store processed rows with their measures, use: smtui modify --into DB"
        )
    count = store_measures(
        job.selection, again=again, pulse=pulse, executor=job.executor, report=job.report
    )
    job.progress.clear()
    rows = stored_measures(job.selection, job.report, pulse)
    earlier = f"; {len(rows) - count:,} had them already" if len(rows) > count else ""
    tell(f"stored the measures of {count_of(count, 'component')}{earlier}")
    return rows


def _counting_unsought(parts: "Iterable[Table]", job: Job) -> "Iterator[Table]":
    from smtui.model.table import missing_in

    count = 0
    for part in parts:
        count += int(missing_in(part.column("PULSE")).sum())
        yield part
    if count:
        job.report.notices.append(
            f"PULSE is missing for {count_of(count, 'component')}: a pulse is sought in two live "
            "horizontals of one record, sampled at 0.1 s or finer"
        )


def _draw_pulse(job: Job, steps: Steps, output: Output, drawing: Drawing) -> None:
    from smtui.batch.run import modified_record
    from smtui.charts.pulse import pulse_figure
    from smtui.processing.measures.pulses import record_pulse

    if not len(job.selection):
        raise DataError("no row is selected, so there is no pulse to draw")
    record = modified_record(job.selection, 0, steps)
    if len(list(islice(job.selection.record_groups(), 2))) > 1:
        job.report.notices.append("the chart shows the first record. Choose another with --where")
    drawing.give(pulse_figure(record, *record_pulse(record)), output)
