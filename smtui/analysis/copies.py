"""One version of each recording, where a selection holds it both raw and processed."""

import numpy as np

from smtui.analysis.columns import is_vertical, record_codes, renumber
from smtui.catalog.selection import Selection
from smtui.identity.keys import stem_of_copy, unnumbered
from smtui.model.table import Mask, Rows, Table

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
    Acceleration stands for its velocity and displacement. Verticals are judged apart.
    """
    if not len(table) or not all(map(table.find, ("EVID", "STID", "INSTRID", "DATATYPE"))):
        return np.zeros(len(table), dtype=bool)
    sensors, types = table.texts("INSTRID"), table.texts("DATATYPE")
    copies = [int(key.rpartition("P")[2]) if stem_of_copy(key) else 0 for key in sensors.values]
    corrected = [not name.upper().endswith("-UC") for name in types.values]
    ranks = 2 * np.array(copies)[sensors.codes] + np.array(corrected)[types.codes]
    motions = np.array(["DVA".find(name[:1].upper() or "A") + 1 for name in types.values])
    ranks += motions[types.codes] * (ranks.max() + 1)
    if ranks.min() == ranks.max():
        return np.zeros(len(table), dtype=bool)
    groups = renumber(_recordings(table) * 2 + is_vertical(table))
    best = np.zeros(groups.max() + 1, dtype=ranks.dtype)
    np.maximum.at(best, groups, ranks)
    return np.asarray(ranks < best[groups])


def _recordings(table: Table) -> Rows:
    """Keys tell which recording a copy is of, unless a sensor has several: MAIN, MAIN-2."""
    codes = record_codes(table)
    if not isinstance(table, Selection) or table.source.root is None:
        return codes
    sensors = table.source.table.texts("INSTRID")
    is_repeat = [unnumbered(key) != key and not stem_of_copy(key) for key in sensors.values]
    if not len(repeats := np.flatnonzero(np.array(is_repeat)[sensors.codes])):
        return codes
    from smtui.catalog.lineage import copies_among, relatives

    source, rows = table.source, table.source_rows()
    parents = {each.row: each.original for each in copies_among(source, relatives(source, repeats))}
    known = dict(zip(source.record_numbers[rows].tolist(), codes.tolist(), strict=True))
    for position in np.flatnonzero(np.isin(rows, list(parents))).tolist():
        row = int(rows[position])
        while row in parents:
            row = parents[row]
        number = int(source.record_numbers[row])
        codes[position] = known.get(number, len(codes) + number)
    return codes
