"""`fetch` as functions."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from smtui.errors import UsageError
from smtui.model.table import Table
from smtui.network.channels import ACCELEROMETERS
from smtui.network.fetching import USUAL_RADIUS, Wanted, check_target, fetch_records, find
from smtui.network.search import Search, table_of
from smtui.workers.library_call import Jobs, working


def find_earthquakes(
    *, time: str = "", near: str | Sequence[float] = "", mag: str | float = "", catalog: str = ""
) -> Table:
    """The earthquakes that an event service lists, the largest first. EVID is the id to fetch."""
    place = near if isinstance(near, str) else ",".join(map(str, near))
    with working() as (_, report):
        return table_of(find("", Search(time, place, str(mag)), Wanted(catalog=catalog), report))


def fetch(
    database: str | PathLike[str],
    event: str | PathLike[str],
    *,
    radius: float = USUAL_RADIUS,
    provider: str | Sequence[str] = (),
    catalog: str = "",
    channels: str = ACCELEROMETERS,
    jobs: Jobs = 1,
) -> list[str]:
    """Add an earthquake's accelerograms, by its id or its QuakeML. Returns the new rows' RECIDs."""
    wanted = Wanted(
        [provider] if isinstance(provider, str) else provider, catalog, radius, channels
    )
    folder = Path(database).expanduser()
    check_target(folder)
    with working(jobs) as (executor, report):
        found = find(str(event), Search(), wanted, report)
        if len(found) > 1:
            raise UsageError(f"{event} describes {len(found):,} earthquakes. Give the id of one")
        return fetch_records(folder, found, wanted, executor=executor, report=report).recids
