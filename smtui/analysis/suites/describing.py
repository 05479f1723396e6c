"""The columns that say what each member of a suite is."""

import numpy as np

from smtui.analysis.columns import DISTANCE, EVENT, MAGNITUDE, STATION
from smtui.catalog.default_columns import columns_in_use
from smtui.catalog.selection import Selection
from smtui.model.field import Field
from smtui.model.table import Column, Floats, missing_in

_DESCRIBING = (EVENT, STATION, MAGNITUDE, DISTANCE, ("VS30",), ("EVNAME",))
_DURATION = Field("D5_95", decimals=1, unit="s", description="Significant duration, 5 to 95%")
_PULSE = ("PULSE", "TP")


def describing_columns(rows: Selection, durations: Floats) -> dict[Field, Column]:
    """The earthquake and the station, and then the duration and the pulse where they are known."""
    columns: dict[Field, Column] = {}
    for names in _DESCRIBING:
        if field := next(filter(None, map(rows.find, names)), None):
            columns[field] = rows.read(field, None)
    motion: dict[Field, Column] = {_DURATION: durations.round(1)}
    # Files opened directly have no stored pulses. They are slow to seek, unless the query has.
    if not rows.source.temporary or not set(_PULSE).isdisjoint(columns_in_use(rows)):
        places = np.arange(len(rows))
        motion |= {
            field: rows.read(field, places) for field in filter(None, map(rows.find, _PULSE))
        }
    return columns | {field: x for field, x in motion.items() if not missing_in(x).all()}
