"""VERSION: whether a row is as the instrument gave it, as the agency corrected it, or our copy."""

import numpy as np

from smtui.identity.keys import stem_of_copy
from smtui.model.field import Field
from smtui.model.table import Rows, Table, TextColumn

VERSION = Field(
    "VERSION",
    "text",
    description="raw, corrected by its source, or processed here",
    group="Waveform",
)
_NAMES = TextColumn.of(["", "raw", "corrected", "processed"]).values


def versions(table: Table, rows: Rows | None) -> TextColumn:
    types, sensors = table.texts("DATATYPE", rows), table.texts("INSTRID", rows)
    states = [bool(name) + (bool(name) and not name.endswith("-UC")) for name in types.values]
    codes = np.array(states, dtype=np.int8)[types.codes]
    codes[sensors.passing(stem_of_copy)] = len(_NAMES) - 1
    return TextColumn(codes, _NAMES)
