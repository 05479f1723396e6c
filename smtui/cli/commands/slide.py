"""The displacement of a rigid block on a slope."""

from itertools import chain, islice

import click

from smtui.cli.drawing import Drawing, drawing_options, is_image
from smtui.cli.lists import NumberList
from smtui.cli.options import Job, source_options
from smtui.cli.output import Output, output_options
from smtui.cli.steps import step_options
from smtui.errors import DataError
from smtui.processing.steps import Steps


@click.command()
@click.option(
    "--ky",
    type=NumberList("0.05,0.1 or 0.02..0.4:20"),
    required=True,
    help="Yield accelerations in g: 0.05,0.1, or 0.02..0.4:20 for 20 spaced by logarithm.",
)
@drawing_options
@output_options
@step_options
@source_options
def slide(job: Job, steps: Steps, output: Output, drawing: Drawing, ky: tuple[float, ...]) -> None:
    """Slip of a rigid block that slides downslope only (Newmark's method).

    NORMAL is the slip where acceleration passes +KY, and INVERSE where it passes -KY. A chart
    shows the slip against time for one KY, and against KY for several.

    \b
    Examples:
      smtui slide --where 'evname~napa verang=90 dist<15' --ky 0.05,0.1,0.2
      smtui slide record.AT2 --ky 0.1 --plot
    """
    from smtui.batch.results import in_parts
    from smtui.batch.run import modified_components, run
    from smtui.batch.structure import SlideRequest

    request = SlideRequest(ky)
    results = run(job.selection, request.task, steps, executor=job.executor, report=job.report)
    if not drawing.is_wanted(output):
        output.write(in_parts(request.fields, results, job.selection))
        return
    from smtui.charts.sliding import MOST_COMPONENTS, slip_figure, yield_figure

    most = MOST_COMPONENTS if len(ky) > 1 else 1
    if not (first := list(islice(results, most + 1))):
        raise DataError("there is no slip to draw. Select a live component of acceleration")
    if len(first) > most:
        shown = f"first {most}" if most > 1 else "first"
        job.report.notices.append(f"the chart shows the {shown}. Narrow them with --where")
    if len(ky) > 1:
        figure = yield_figure(first[:most])
    else:
        (component,) = modified_components(job.selection.subset([first[0].position]), steps)
        figure = slip_figure(component, ky[0])
    if output.save and not is_image(output.save):
        output.write(in_parts(request.fields, chain(first, results), job.selection))
    drawing.give(figure, output)
