"""A processed copy is of its original's earthquake and station, whatever becomes of those."""

from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from smtui.catalog.lineage import copies_among, is_copy, relatives
from smtui.catalog.selection import Source
from smtui.model.attributes import PARAMETERS

Given = TypeVar("Given")

PLACING = tuple(each.name for each in PARAMETERS if each.group in ("Event", "Station"))
_FOLLOWED = frozenset((*PLACING, "MW", "VS30", "RRUP", "RJB"))


def for_copies(
    source: Source, patches: Mapping[int, Mapping[str, Given]]
) -> dict[int, dict[str, Given]]:
    """What follows for the copies that have no patch of their own.

    Ask before the patches are written: a copy is known only under its original's keys.
    """
    moved = [row for row, patch in patches.items() if not _FOLLOWED.isdisjoint(patch)]
    if not moved or not (left := is_copy(source)).any():
        return {}
    left[list(patches)] = False
    if not left.any():
        return {}
    rows = relatives(source, np.array(moved))
    rows = np.intersect1d(rows, relatives(source, np.flatnonzero(left)))
    parents = {copy.row: copy.original for copy in copies_among(source, rows)}
    found = {}
    for row in parents.keys() - patches.keys():
        parent = parents[row]
        while parent not in patches and parent in parents:
            parent = parents[parent]
        if own := {k: v for k, v in patches.get(parent, {}).items() if k in _FOLLOWED}:
            found[row] = own
    return found
