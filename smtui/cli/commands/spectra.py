"""SPECTRUM and RESPONSE."""

from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING

import click

from smtui.cli.drawing import Drawing, drawing_options, is_image
from smtui.cli.lists import NumberList
from smtui.cli.options import Job, source_options
from smtui.cli.output import Output, output_options
from smtui.cli.steps import step_options
from smtui.errors import UsageError
from smtui.processing.steps import Steps

if TYPE_CHECKING:
    from smtui.batch.spectra import ResponseRequest, SpectrumRequest
    from smtui.batch.structure import InelasticRequest


def _choice(*words: str) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


@click.command()
@click.option(
    "--kind",
    type=_choice("fas", "power", "energy", "hv", "spectrogram"),
    default="fas",
    metavar="KIND",
    help="fas (Fourier amplitude; the default), power, energy, hv or spectrogram.",
)
@click.option("--smooth", type=_choice("konno", "log-rms"), help="Smooth; raw unless asked.")
@click.option(
    "--frequencies",
    type=NumberList("0.5,1,2 or 0.1..25:100"),
    help="In Hz: 0.5,1,2, or 0.1..25:100 for 100 spaced by logarithm.",
)
@click.option("--frame", type=float, metavar="S", help="Length of a spectrogram's frames.")
@click.option("--kamchatka", is_flag=True, help="Lay the Kamchatka model over the chart.")
@drawing_options
@output_options
@step_options
@source_options
def spectrum(
    job: Job,
    steps: Steps,
    output: Output,
    drawing: Drawing,
    kind: str,
    smooth: str | None,
    frequencies: tuple[float, ...] | None,
    frame: float | None,
    kamchatka: bool,
) -> None:
    """Fourier, power and energy spectra of acceleration, H/V and spectrograms (SPECTRUM).

    \b
    Examples:
      smtui spectrum record.AT2 --smooth konno --plot
      smtui spectrum --where 'evname~ridge' --kind hv --frequencies 0.2..20:50 --save hv.csv
    """
    from smtui.batch.spectra import SpectrumRequest

    if kamchatka and not drawing.is_wanted(output):
        raise UsageError("--kamchatka is drawn on the chart. Add --plot, or --save FILE.png")
    _give(job, SpectrumRequest(kind, smooth, frequencies, frame), steps, output, drawing, kamchatka)


@click.command()
@click.option(
    "--periods",
    type=NumberList("0.1,0.2,1 or 0.05..10:100"),
    help="In s: 0.1,0.2,1, or 0.05..10:100 for 100 spaced by logarithm. By default 0.01 to 10.",
)
@click.option(
    "--damping",
    type=NumberList("0.02,0.05", percent=True),
    default="0.05",
    help="Fractions of critical; 0.05 by default.",
)
@click.option(
    "--rotd",
    type=NumberList("50 or 0,50,100"),
    help="Percentiles over horizontal directions, for each record: 50, or 0,50,100.",
)
@click.option("--energy", is_flag=True, help="Add the input energy.")
@click.option(
    "--model", metavar="NAME", help="Lay bssa14, akkar14, bindi14 or zhao06 over the chart."
)
@click.option(
    "--strength",
    type=NumberList("2,4,8"),
    metavar="R,...",
    help="Oscillators that yield, at the elastic strength over each R.",
)
@click.option(
    "--ductility",
    type=NumberList("2,4"),
    metavar="MU,...",
    help="Oscillators that yield, at the strength that gives each ductility.",
)
@click.option(
    "--hardening",
    type=NumberList("0.05", percent=True),
    metavar="A",
    help="Their stiffness after yield, as a fraction; 0 by default.",
)
@drawing_options
@output_options
@step_options
@source_options
def response(
    job: Job,
    steps: Steps,
    output: Output,
    drawing: Drawing,
    periods: tuple[float, ...] | None,
    damping: tuple[float, ...],
    rotd: tuple[float, ...] | None,
    energy: bool,
    model: str | None,
    strength: tuple[float, ...] | None,
    ductility: tuple[float, ...] | None,
    hardening: tuple[float, ...] | None,
) -> None:
    """Response spectra: SD, SV, SA, PSV, PSA, input energy, RotD and inelastic (RESPONSE).

    --columns also takes SAAVG and FIV3. With --strength or --ductility the columns are R,
    DUCTILITY, CY and SD, from 0.05 s by default. A chart shows PSA, DUCTILITY or CY, or else the
    spectra that --columns names.

    \b
    Examples:
      smtui response record.AT2 --damping 0.02,0.05 --plot
      smtui response --where 'dist<20' --rotd 50 --periods 0.2,1,3 --format csv
      smtui response record.AT2 --ductility 2,4 --hardening 0.05 --plot
    """
    from smtui.batch.spectra import ResponseRequest
    from smtui.batch.structure import InelasticRequest

    request: ResponseRequest | InelasticRequest
    if model and not drawing.is_wanted(output):
        raise UsageError("--model is drawn on the chart. Add --plot, or --save FILE.png")
    if strength or ductility:
        if rotd or energy or model:
            other = "--rotd" if rotd else "--energy" if energy else "--model"
            raise UsageError(f"{other} is for elastic oscillators. Ask for it in another run")
        if len(hardening := hardening or (0.0,)) > 1:
            raise UsageError("--hardening takes one fraction, with a decimal point: 0.05")
        periods = periods or InelasticRequest.periods
        request = InelasticRequest(periods, damping, strength or (), ductility or (), hardening[0])
    elif hardening:
        raise UsageError("--hardening is of a yielding oscillator. Add --strength or --ductility")
    else:
        percentiles = tuple(dict.fromkeys(rotd or ()))  # each names a column
        named = tuple(name.upper() for name in output.columns)
        periods = periods or ResponseRequest.periods
        request = ResponseRequest(periods, damping, percentiles, energy, named)
    _give(job, request, steps, output, drawing, model=model)


def _give(
    job: Job,
    request: "SpectrumRequest | ResponseRequest | InelasticRequest",
    steps: Steps,
    output: Output,
    drawing: Drawing,
    kamchatka: bool = False,
    model: str | None = None,
) -> None:
    from smtui.batch.results import in_parts
    from smtui.batch.run import run
    from smtui.batch.spectra import ResponseRequest
    from smtui.batch.structure import InelasticRequest

    results = run(job.selection, request.task, steps, executor=job.executor, report=job.report)
    if isinstance(request, InelasticRequest):
        results = request.telling_shortfalls(results, job.report)
    if steps:
        _note_stored_measures(job, output)
    if not drawing.is_wanted(output):
        output.write(in_parts(request.fields, results, job.selection))
        return
    from smtui.charts import inelastic, spectra

    if isinstance(request, InelasticRequest):
        most, draw = inelastic.most_drawn(request), partial(inelastic.inelastic_figure, request)
    else:
        most = spectra.most_drawn(request)
        draw = partial(spectra.spectra_figure, request, kamchatka=kamchatka)
    first = list(islice(results, most + 1))
    if len(first) > most:
        job.report.notices.append(f"the chart shows the first {most}. Narrow them with --where")
    figure = draw(first[:most], output.columns)
    if model and isinstance(request, ResponseRequest):
        from smtui.charts.ground_motion import over_response

        figure = over_response(figure, request, first[:most], output.columns, job.selection, model)
    if output.save and not is_image(output.save):
        output.write(in_parts(request.fields, chain(first, results), job.selection))
    drawing.give(figure, output)


def _note_stored_measures(job: Job, output: Output) -> None:
    from smtui.model.attributes import ATTRIBUTES
    from smtui.model.measures import GEOMETRY, MEASURES, PULSE_MEASURES

    stored = {f.name for f in (*MEASURES, *PULSE_MEASURES) if f not in GEOMETRY} - set(ATTRIBUTES)
    asked = filter(None, map(job.selection.find, output.columns or ()))
    if names := [each.name for each in asked if each.name in stored]:
        job.report.notices.append(
            f"the steps were not applied to {', '.join(names)}. For that, use smtui measure"
        )
