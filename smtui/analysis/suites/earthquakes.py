"""Which candidates are of one earthquake, for the cap on each."""

import re
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np

from smtui.analysis.columns import EVENT, first_known, groups_of
from smtui.analysis.suites.candidates import has_waveforms
from smtui.catalog.selection import Selection
from smtui.model.table import Rows

_SERIAL = re.compile(r"-(\d\d)$")  # PEER numbers the earthquakes of one place: Chi-Chi, Taiwan-03
_MAGNITUDES_APART = 0.7


class _Account(NamedTuple):
    code: int
    place: str  # the name's letters, up to any comma
    serial: str
    is_timed: bool
    magnitude: float


def earthquakes_of(selection: Selection, positions: Rows) -> tuple[Rows, dict[int, list[str]]]:
    """A number for each row's earthquake, or -1; and the EVIDs that share a number.

    An import keeps two accounts apart when in doubt, as where PEER's file has a day but no time
    and its own spelling of the name. A cap must err the other way, so here they count as one.
    """
    if not (name := first_known(selection, EVENT)):
        return np.full(len(positions), -1), {}
    groups = groups_of(selection, name)
    events = groups.codes[positions]
    if not has_waveforms(selection):  # a flatfile's author has told its earthquakes apart
        return events, {}
    merged = np.append(np.arange(len(groups)), -1)
    for accounts in _by_day(selection.subset(positions), events):
        for one, other in combinations(accounts, 2):
            if _may_be_one(one, other):
                merged[merged == merged[other.code]] = merged[one.code]
    keys, shared = groups.texts(), np.flatnonzero(np.bincount(merged[:-1]) > 1).tolist()
    return merged[events], {x: [keys[at] for at in np.flatnonzero(merged == x)] for x in shared}


def _by_day(rows: Selection, events: Rows) -> list[list[_Account]]:
    days = defaultdict(list)
    codes, firsts = np.unique(events, return_index=True)
    fields = [rows.field(name) for name in ("DATE", "TIME", "EVNAME", "MO")]
    for code, row in zip(codes.tolist(), rows.dicts(firsts, fields), strict=True):
        name = str(row.get("EVNAME", "")).upper()
        place = "".join(filter(str.isalpha, name.partition(",")[0].replace("EARTHQUAKE", "")))
        if code >= 0 and place and "DATE" in row:
            serial, magnitude = "".join(_SERIAL.findall(name)), float(row.get("MO", np.nan))
            days[row["DATE"]].append(_Account(code, place, serial, "TIME" in row, magnitude))
    return list(days.values())


def _may_be_one(one: _Account, other: _Account) -> bool:
    return (
        (one.place.startswith(other.place) or other.place.startswith(one.place))
        and not (one.is_timed and other.is_timed)
        and not (one.serial and other.serial and one.serial != other.serial)
        and not abs(one.magnitude - other.magnitude) > _MAGNITUDES_APART
    )
