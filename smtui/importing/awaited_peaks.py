"""MAXVEL, MAXDISP and RMS of new raw rows, taken from their measures, which are the same numbers.

Working them out as a file is read would filter each record twice.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from smtui.catalog import layout
from smtui.dbase.table import DbaseTable
from smtui.model.attributes import ATTRIBUTES
from smtui.model.table import BLOCK_ROWS
from smtui.store.current_version import CurrentVersion
from smtui.store.drafts import Row, fits
from smtui.store.measures_table import DECIMALS
from smtui.store.next_version import amend_catalog
from smtui.store.transaction import Transaction

_MEASURES = {"MAXVEL": "PGV", "MAXDISP": "PGD", "RMS": "RMS"}


def fill_peaks(
    change: Transaction,
    held: CurrentVersion,
    awaited: Sequence[tuple[str, ...]],
    from_samples: Callable[[int], Mapping[str, float]],
) -> list[str]:
    """`awaited` has the names that each added row lacks. Returns notices."""
    if not any(awaited):
        return []
    path, before, notices = change.staging / layout.MEASURES, len(held.table), []
    measures = DbaseTable(path) if path.exists() else None
    fields = [measures.field(name) for name in _MEASURES.values()] if measures is not None else []
    for start in range(0, len(awaited), BLOCK_ROWS):
        places = [at for at in range(start, min(start + BLOCK_ROWS, len(awaited))) if awaited[at]]
        rows = np.array(places, dtype=np.intp) - len(awaited)  # the added rows are the last
        stored = (
            measures.dicts(rows, fields)
            if measures is not None and places
            else ({} for _ in places)
        )
        patches: dict[int, Row] = {}
        for place, row in zip(places, stored, strict=True):
            peaks: Mapping[str, float] = {
                k: float(row.get(v, math.nan)) for k, v in _MEASURES.items()
            }
            if not all(_rounds_alike(name, value) for name, value in peaks.items()):
                peaks = from_samples(place)
            patches[before + place] = {
                name: peaks[name]
                for name in awaited[place]
                if name in peaks and fits(ATTRIBUTES[name], peaks[name])
            }
        notices += amend_catalog(change, held, patches)
    if measures is not None:
        measures.close()
    return notices


def _rounds_alike(name: str, stored: float) -> bool:
    """Whether a measure, rounded once already, has the catalog's decimals of the true value."""
    if not math.isfinite(stored):
        return False
    unit = 10 ** (DECIMALS - (ATTRIBUTES[name].decimals or 0))
    return bool(round(stored * 10**DECIMALS) % unit != unit // 2)
