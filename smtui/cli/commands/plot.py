"""PLOT1D and PLOT3D."""

import shutil
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smtui.cli.drawing import Drawing, chart_options
from smtui.cli.options import PATH, Job, force_option, out_units_option, source_options
from smtui.cli.output import Output
from smtui.cli.steps import step_options
from smtui.errors import DataError, UsageError
from smtui.processing.steps import Steps, parse_step
from smtui.system.files import refuse_existing
from smtui.text.display import printable

if TYPE_CHECKING:
    from smtui.charts.drawing.chart import Figure
    from smtui.charts.views import TimeView
    from smtui.model.component import Component


@click.command()
@click.option(
    "--view",
    type=click.Choice(["traces", "avd", "husid", "particle", "section"], case_sensitive=False),
    default="traces",
    help="Traces (the default), A, V and D together, the Husid curve, particle motion, or a "
    "section: an earthquake's records in order of distance.",
)
@click.option(
    "--motion",
    type=click.Choice(["A", "V", "D"], case_sensitive=False),
    help="Show acceleration, velocity or displacement, whichever is stored.",
)
@click.option("--record", is_flag=True, help="Show the whole record of a selected component.")
@click.option("--zoom", metavar="T1,T2", help="Show only this span of seconds.")
@click.option("--same-scale", is_flag=True, help="Draw the components to one scale.")
@click.option(
    "--limit", type=click.IntRange(1), default=1, metavar="N", help="Records to draw; 1 by default."
)
@chart_options
@click.option("--save", type=PATH, metavar="FILE", help="Write a .png, .svg or .pdf instead.")
@out_units_option
@force_option
@step_options
@source_options
def plot(
    job: Job,
    steps: Steps,
    drawing: Drawing,
    view: str,
    motion: str | None,
    record: bool,
    zoom: str | None,
    same_scale: bool,
    limit: int,
    save: Path | None,
    out_units: str,
    force: bool,
) -> None:
    """Draw one component, or a record's components on one time axis (PLOT1D, PLOT3D).

    For spectra, use spectrum --plot and response --plot.

    \b
    Examples:
      smtui plot record.AT2
      smtui plot --where 'evname~napa dist<13' --motion V --zoom 25,45
      smtui plot download.zip --band 0.1,25 --view avd --save avd.png
      smtui plot --where 'evname~nisqually' --view section
    """
    from smtui.charts.drawing.image import check_name
    from smtui.charts.views import TimeView

    if save:
        check_name(save)
        refuse_existing(save, force)
        if limit > 1:
            raise UsageError(
                "an image holds one record. Leave out --limit, and choose with --where"
            )
    output = Output(save=save, force=force, units=out_units)
    if view == "section":
        if record or limit > 1:
            raise UsageError(
                "a section has one trace for each record of one earthquake. Leave out --record "
                "and --limit, and choose with --where"
            )
        _section(job, steps, drawing, (motion or "").upper(), _span(zoom), same_scale, output)
        return
    look = TimeView(view, (motion or "").upper(), _span(zoom), None, same_scale)
    for number, figure in enumerate(_figures(job, steps, look, record, limit)):
        if number:
            click.echo()
        drawing.give(figure, output)


def _section(
    job: Job,
    steps: Steps,
    drawing: Drawing,
    motion: str,
    window: tuple[float, float] | None,
    same_scale: bool,
    output: Output,
) -> None:
    from smtui.charts.earthquake import lines_for_section, section_figure

    height = drawing.height or max(shutil.get_terminal_size().lines - 2, 4)
    figure = section_figure(
        job.selection,
        height=None if output.save else height,
        window=window,
        motion=motion,
        same_scale=same_scale,
        steps=steps,
        report=job.report,
    )
    height = drawing.height or min(height, lines_for_section(figure))
    replace(drawing, height=height).give(figure, output)


def _span(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        span = parse_step("window", text)
    except UsageError:
        span = None
    if not isinstance(span, tuple) or span[1] is None:
        raise UsageError(
            f"--zoom takes a start and a later end in seconds, such as --zoom 5,30; "
            f"not '{printable(text[:40])}'"
        )
    return span[0] or 0.0, span[1]


def _figures(
    job: Job, steps: Steps, look: "TimeView", whole: bool, limit: int
) -> Iterator["Figure"]:
    """A record that cannot be drawn is a failure in the report, and does not stop the rest."""
    from smtui.charts.records import duration_of

    for components in _records(job, steps, whole or look.view == "particle", limit):
        if look.view == "avd" and len(components) > 1:
            job.report.notices.append(
                f"A, V and D are of {components[0].recid}. Choose another component with --where"
            )
            components = components[:1]
        try:
            if look.window and look.window[0] > (end := duration_of(components)):
                raise DataError(f"it ends at {end:g} s, before --zoom starts. Give an earlier span")
            yield look.figure(components)
        except DataError as error:
            job.report.failures.append(f"{components[0].recid}: {error}")


def _records(job: Job, steps: Steps, whole: bool, limit: int) -> Iterator[list["Component"]]:
    from smtui.batch.run import modified_components

    selection = job.selection
    groups = selection.record_groups()
    if not len(selection):
        raise DataError("no row is selected, so there is nothing to draw. Change --where")
    for group in islice(groups, limit):
        rows = (
            selection.partners(group.positions[0]) if whole else selection.subset(group.positions)
        )
        if components := list(modified_components(rows, steps, report=job.report)):
            yield components
    if next(groups, None):
        first = "the first record is" if limit == 1 else f"the first {limit} records are"
        job.report.notices.append(f"only {first} drawn. Choose with --where, or raise --limit")
