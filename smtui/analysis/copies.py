"""One version of each recording, where a selection holds it both raw and processed."""

import numpy as np

from smtui.analysis.columns import is_vertical, record_codes, renumber
from smtui.identity.keys import stem_of_copy
from smtui.model.table import Mask, Table

SUPERSEDED = "another version of the same recording is used (the latest processed one)"
SET_ASIDE = "refused by processing, or rejected in review (PASSED is false)"


def set_aside(table: Table) -> Mask:
    """Raw rows that have no processed copy to stand for them, because they are unfit."""
    field = table.find("PASSED")
    if field is None or field.kind == "text":
        return np.zeros(len(table), dtype=bool)
    return np.asarray(table.numbers("PASSED") == 0)


def superseded(table: Table) -> Mask:
    """The rows that would count a recording twice.

    The latest processed copy stands for it, else the agency's corrected series, else the raw one.
    Horizontals and verticals are judged apart, and so are acceleration, velocity and displacement.
    """
    if not len(table) or not all(map(table.find, ("EVID", "STID", "INSTRID", "DATATYPE"))):
        return np.zeros(len(table), dtype=bool)
    sensors, types = table.texts("INSTRID"), table.texts("DATATYPE")
    copies = [int(key.rpartition("P")[2]) if stem_of_copy(key) else 0 for key in sensors.values]
    corrected = [not name.upper().endswith("-UC") for name in types.values]
    ranks = 2 * np.array(copies)[sensors.codes] + np.array(corrected)[types.codes]
    if ranks.min() == ranks.max():
        return np.zeros(len(table), dtype=bool)
    motions = np.array(["AVD".find(name[:1].upper()) + 1 for name in types.values])[types.codes]
    groups = renumber((record_codes(table) * 4 + motions) * 2 + is_vertical(table))
    best = np.zeros(groups.max() + 1, dtype=ranks.dtype)
    np.maximum.at(best, groups, ranks)
    return np.asarray(ranks < best[groups])
