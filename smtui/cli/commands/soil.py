"""Stations' soil profiles."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from smtui.cli.drawing import Drawing, drawing_options, is_image
from smtui.cli.options import Work, read_options, sources_argument, where_option, work_options
from smtui.cli.output import Output, output_options
from smtui.errors import DataError, UsageError
from smtui.model.options import ReadOptions

if TYPE_CHECKING:
    from smtui.model.soil import Profile

_USUAL_OF_STATIONS = ("STID", "SOIL", "VS30", "VS30_EXT", "PEN", "VP", "VS", "DEN")


@click.command()
@click.option("--stations", is_flag=True, help="Give a row of soil fields a station, not layers.")
@click.option(
    "--limit",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Profiles to draw; 1 by default.",
)
@output_options
@drawing_options
@sources_argument
@where_option
@read_options
@work_options
def soil(
    sources: Sequence[Path],
    where: Sequence[str],
    options: ReadOptions,
    work: Work,
    output: Output,
    drawing: Drawing,
    stations: bool,
    limit: int,
) -> None:
    """List or draw the soil profiles of a selection's stations.

    A SOURCE may also be a file of profiles: a CSV table of layers, or NIED's text.

    \b
    Examples:
      smtui soil mydb --where 'mag>=6 vs30<300' --stations
      smtui soil mydb --where stid=AKT001 --plot
      smtui soil profiles.csv --where stid=AKT001 --save column.png
    """
    from smtui.sources.soil_profiles import select_profiles

    has_chart = drawing.is_wanted(output)
    if drawing.plot and output.format != "table" and not output.save:
        raise UsageError(f"a chart would spoil the {output.format}. Put one in a file with --save")
    if is_image(output.save) and limit > 1:
        raise UsageError("an image holds one profile. Leave out --limit, and choose with --where")
    profiles = select_profiles(sources, where, options, work.executor, work.report)
    work.progress.stop()
    if not has_chart or (output.save and not is_image(output.save)):
        _list(profiles, stations, output)
    if has_chart:
        _draw(profiles, limit, drawing, output, work)


def _list(profiles: "list[Profile]", stations: bool, output: Output) -> None:
    """The printed table leaves out the columns that no profile fills."""
    from smtui.catalog.soils import station_table, stored_table
    from smtui.model.table import missing_in

    table = station_table(profiles) if stations else stored_table(profiles)
    usual = _USUAL_OF_STATIONS if stations else [field.name for field in table.fields]
    output.write(table, [name for name in usual if not missing_in(table.column(name)).all()])


def _draw(
    profiles: "list[Profile]", limit: int, drawing: Drawing, output: Output, work: Work
) -> None:
    from smtui.charts.soil import soil_figure

    layered = [profile for profile in profiles if profile.layers]
    if not layered:
        raise DataError(
            "no selected station has layers to draw. Change --where, or add them: "
            "smtui import DATABASE PROFILES.csv"
        )
    for number, profile in enumerate(layered[:limit]):
        if number:
            click.echo()
        drawing.give(soil_figure(profile), output)
    if len(layered) > limit:
        work.report.notices.append(
            f"drew {limit} of {len(layered):,} profiles. Choose with --where, or raise --limit"
        )
