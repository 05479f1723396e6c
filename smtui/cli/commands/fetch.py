"""Fetching an earthquake's accelerograms from data centres."""

from collections.abc import Sequence
from pathlib import Path

import click

from smtui.cli.messages import tell
from smtui.cli.options import PATH, Work, work_options
from smtui.cli.output import Output, output_options
from smtui.errors import UsageError


@click.command()
@click.argument("event", default="", metavar="[EVENT]")
@click.option("--into", type=PATH, metavar="DB", help="The database. Without it, only list.")
@click.option(
    "--time",
    default="",
    metavar="WHEN",
    help="Search: a UTC date or time, A..B, or 3d for the last three days.",
)
@click.option("--near", default="", metavar="LAT,LON[,KM]", help="Search: within 100 km, or KM.")
@click.option("--mag", default="", metavar="M", help="Search: the least magnitude, or 5..6.5.")
@click.option("--all", "every", is_flag=True, help="Fetch every earthquake that is found.")
@click.option(
    "--radius", type=float, default=100, metavar="KM", help="Of stations; 100 by default."
)
@click.option(
    "--provider",
    "providers",
    multiple=True,
    metavar="NAME|URL",
    help="A data centre, such as SCEDC or INGV. By default, those of the earthquake's region.",
)
@click.option(
    "--catalog",
    default="",
    metavar="NAME|URL",
    help="Who lists the earthquake. By default a provider's URL, else the USGS.",
)
@click.option("--channels", metavar="LIST", help="Such as HN?,HH?. By default, accelerometers.")
@output_options
@work_options
def fetch(
    event: str,
    into: Path | None,
    time: str,
    near: str,
    mag: str,
    every: bool,
    radius: float,
    providers: Sequence[str],
    catalog: str,
    channels: str | None,
    output: Output,
    work: Work,
) -> None:
    """Add an earthquake's accelerograms to DB, with its origin and its stations.

    EVENT is an id or a QuakeML file; without one, search. Run it again for what is still missing.
    This is the only command that uses the internet.

    \b
    Examples:
      smtui fetch ci38457511 --into ridgecrest --radius 50
      smtui fetch --time 2019-07 --near 35.8,-117.6 --mag 6
    """
    from smtui.network import fetching
    from smtui.network.channels import ACCELEROMETERS
    from smtui.network.search import Search, table_of

    names = [name for each in providers for name in each.split(",")]
    wanted = fetching.Wanted(
        names, catalog, radius, ACCELEROMETERS if channels is None else channels
    )
    if into:
        fetching.check_target(into)
    found = fetching.find(event, Search(time, near, mag), wanted, work.report)
    work.progress.clear()
    if into is None or (len(found) > 1 and not every):
        output.write(table_of(found))
        if into:
            raise UsageError(f"{len(found):,} earthquakes fit. Give the EVID of one, or --all")
        tell("to fetch one, give its EVID and --into DB")
        return
    what = fetching.in_words(found[0]) if len(found) == 1 else f"{len(found):,} earthquakes"
    tell(f"fetching {what} within {radius:g} km")
    added = fetching.fetch_records(into, found, wanted, executor=work.executor, report=work.report)
    work.progress.clear()
    if not added.is_empty:
        tell(added.summary(into))
