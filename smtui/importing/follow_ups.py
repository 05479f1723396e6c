"""What an import into a database that is in use leaves to be done."""

from collections.abc import Collection, Iterator

import numpy as np

from smtui.catalog.lineage import has_waveform
from smtui.model.table import Table, has_number
from smtui.store.current_version import CurrentVersion
from smtui.text.display import count_of, first_few, printable

_MOST_NAMED = 6
_REMEDIES = {
    "RRUP": ("RRUP or RJB", "Import the rupture again"),
    "VS30": ("VS30", "Give the table of Vs30 again"),
}


def may_need_more(before: Table) -> bool:
    return len(before) > 0 and any(map(before.find, (*_REMEDIES, "PASSED")))


def follow_ups(now: CurrentVersion, held: int, revised: Collection[int]) -> Iterator[str]:
    """`held` rows were there before, and the `revised` among them have another earthquake."""
    table = now.table
    is_new, events = np.arange(len(table)) >= held, table.texts("EVID")
    for name, (words, remedy) in _REMEDIES.items():
        has = has_number(table, name)
        usual = np.isin(events.codes, events.codes[has & ~is_new]) & ~events.missing()
        late = np.flatnonzero(is_new & usual & ~has & has_waveform(now.source))
        if stations := list(dict.fromkeys(filter(None, table.texts("STID", late).tolist()))):
            shown = first_few(stations, _MOST_NAMED)
            yield (
                f"no {words} for {count_of(len(stations), 'new station')} ({printable(shown)}), "
                f"unlike the earthquake's others. {remedy}"
            )
    if has_number(table, "PASSED")[list(revised)].any():
        yield (
            "picks and corners were chosen before this earthquake was given. To choose them again, "
            "press R and P in the app and say redo, or run: smtui process DB --into DB --again"
        )
