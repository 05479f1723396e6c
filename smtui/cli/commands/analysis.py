"""The commands that describe a selection."""

from typing import Any

import click

from smtui.cli.options import source_options
from smtui.cli.studies import run_study, study_options
from smtui.studies.overview import CORRELATIONS, HISTOGRAMS, MAP, SCATTER, SUMMARY


@click.command()
@study_options(SUMMARY)
@source_options
def summary(**given: Any) -> None:
    """Count events, stations and components, by any attribute and by data type.

    \b
    Examples:
      smtui summary
      smtui summary mydb --by SOIL --across STRUCT --plot
    """
    run_study(SUMMARY, **given)


@click.command()
@study_options(HISTOGRAMS)
@source_options
def hist(**given: Any) -> None:
    """Draw histograms. --format gives their counts instead.

    \b
    Examples:
      smtui hist
      smtui hist --x MAXACC --log
      smtui hist --x DIST --step 10 --format csv
    """
    run_study(HISTOGRAMS, **given)


@click.command(name="map")
@study_options(MAP)
@source_options
def map_(**given: Any) -> None:
    """Map epicentres, sized by magnitude, and stations. --format lists them instead.

    \b
    Examples:
      smtui map
      smtui map --where 'evname~napa' --save napa.png
      smtui map --where 'evname~nisqually' --y PGA
      smtui map mydb --view 160,-160,45,65
    """
    run_study(MAP, **given)


@click.command()
@study_options(SCATTER)
@source_options
def scatter(**given: Any) -> None:
    """Draw one attribute against another. --format gives each group's straight line instead.

    \b
    Examples:
      smtui scatter --by EVNAME
      smtui scatter --x PGA --y ARIAS --log xy --format table
    """
    run_study(SCATTER, **given)


@click.command()
@study_options(CORRELATIONS)
@source_options
def correlate(**given: Any) -> None:
    """Correlate each pair of attributes, over the rows that have both.

    The printed table is a matrix. CSV, JSON and saved files have a row for each pair.

    \b
    Examples:
      smtui correlate
      smtui correlate --x 'MSK,log(PGA),log(PGV),log(ARIAS)' --format csv
    """
    run_study(CORRELATIONS, **given)
