"""How a user names a member of a suite: by RECID, or by row number in a table that has none."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from smtui.analysis.suites.candidates import has_waveforms
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.model.table import Rows, TextColumn, cells
from smtui.text.display import number_text


def names_of(rows: Selection) -> list[str]:
    if not rows.find("RECID"):
        return [str(row + 1) for row in rows.source_rows().tolist()]
    keys = cells(rows.column("RECID"))
    return [number_text(key, 15) if isinstance(key, float) else key or "" for key in keys]


def rows_named(selection: Selection, names: str | Iterable[str], whole: bool) -> dict[str, Rows]:
    """For each name, its rows of the source. A `whole` record answers to any component's."""
    wanted = [str(each).strip() for each in (names.split(",") if isinstance(names, str) else names)]
    if not any(wanted):
        return {}
    everything = Selection(selection.source)
    keys = TextColumn.of(name.upper() for name in names_of(everything))
    found: dict[str, Rows] = {}
    for name in filter(None, wanted):
        rows: Rows = np.flatnonzero((keys.values == name.upper())[keys.codes])
        if not len(rows):
            raise UsageError(f"{selection.source.name} has no RECID '{name}'")
        if whole and has_waveforms(selection):
            rows = everything.partners(int(rows[0])).source_rows()
        found[name] = rows
    return found


def places_of(selection: Selection, named: Mapping[str, Rows]) -> dict[str, Rows]:
    own = selection.source_rows()
    return {name: np.flatnonzero(np.isin(own, rows)) for name, rows in named.items()}


def rows_with(selection: Selection, recids: Sequence[str]) -> Rows:
    """Those of the RECIDs that the selection has, spelled just so."""
    if not recids or not selection.find("RECID"):
        return np.array([], dtype=np.intp)
    keys = selection.texts("RECID")
    named = np.zeros(len(keys.values), dtype=bool)
    for recid in recids:
        named |= keys.values == recid
    return np.flatnonzero(named[keys.codes])
