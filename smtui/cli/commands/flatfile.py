"""A flatfile: one row a record."""

import sys

import click

from smtui.cli.lists import NumberList
from smtui.cli.options import Job, source_options
from smtui.cli.output import Output, output_options
from smtui.model.units import STORED_UNITS

_USUAL = ("RECID", "MO", "REPI", "TMAX", "PGA", "PGV")
_USUAL_PERIODS = ("T0_200", "T1_000", "T3_000")


@click.command()
@click.option(
    "--periods",
    type=NumberList("0.2,1,3"),
    metavar="LIST",
    help="Periods in seconds. By default 21 from 0.01 to 10, or a flatfile's own.",
)
@click.option(
    "--component",
    type=click.Choice(["rotd50", "rotd100", "geomean", "larger"], case_sensitive=False),
    default="rotd50",
    help="How the two horizontals are made one; rotd50 by default.",
)
@output_options
@source_options
def flatfile(job: Job, output: Output, periods: tuple[float, ...] | None, component: str) -> None:
    """One row a record: earthquake, station, distances, corners, peaks, durations and spectrum.

    Ordinates past a record's longest usable period, TMAX, are missing. Refused and rejected
    records are left out, and raw ones are processed on the way. A terminal shows the usual
    columns, and pipes and files get them all.

    \b
    Examples:
      smtui flatfile --where 'evname~napa' --periods 0.2,1,3
      smtui flatfile mydb --component geomean --save flatfile.csv
    """
    from smtui.analysis.flatfile import flatfile
    from smtui.model.measures import spectral_field
    from smtui.workers.library_call import Work

    table = flatfile(job.selection, periods, component, jobs=Work(job.executor, job.report))
    if output.save and output.units == STORED_UNITS:  # any other unit is in the headings
        job.report.notices.append("accelerations are in cm/s2, and velocities in cm/s")
    spectral = [each.name for each in table.fields if spectral_field(each.name)]
    shown = [name for name in spectral if periods or name in _USUAL_PERIODS]
    output.write(table, (*_USUAL, *shown) if sys.stdout.isatty() else ())
