"""Records as a note names them: by station, and by earthquake too where there are several."""

from collections.abc import Iterable

import numpy as np

from smtui.analysis.columns import EVENT, STATION, first_known
from smtui.model.table import Rows, Table, cells
from smtui.text.display import printable, show

_MOST_NAMED = 8


def record_names(
    table: Table, rows: Rows, event: str | None = None, site: str | None = None
) -> list[str]:
    """CCC, or CCC in 38457511. A row with no station goes by its RECID, or its number."""

    def texts(name: str | None, at: Rows) -> list[str]:
        if name is None or (field := table.find(name)) is None:
            return [""] * len(at)
        return ["" if each is None else show(field, each) for each in cells(table.read(field, at))]

    event = event or first_known(table, EVENT)
    stations, keys = texts(site or first_known(table, STATION), rows), texts("RECID", rows)
    events = texts(event if event and _varies(table, event) else None, rows)
    return [
        printable(
            f"{station} in {quake}" if station and quake else station or key or f"row {row + 1}"
        )
        for row, station, quake, key in zip(rows.tolist(), stations, events, keys, strict=True)
    ]


def in_a_line(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    """Each once, and as many as read well."""
    distinct = list(dict.fromkeys(names))
    rest = len(distinct) - most
    return ", ".join(distinct[:most]) + f" and {rest:,} more" * (rest > 0)


def named(table: Table, rows: Iterable[int]) -> str:
    return in_a_line(record_names(table, np.fromiter(rows, np.intp)))


def _varies(table: Table, name: str) -> bool:
    column = table.column(name)
    values = column if isinstance(column, np.ndarray) else column.codes
    return bool(len(values) and (values != values[0]).any())
