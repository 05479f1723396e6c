"""Counts of events, stations and components, as in Zhizhin's Table 1."""

from dataclasses import dataclass, replace

import numpy as np

from smtui.analysis.columns import (
    EVENT,
    STATION,
    Groups,
    first_known,
    groups_of,
    require_rows,
    unused_name,
)
from smtui.errors import UsageError
from smtui.model.field import Field, Value
from smtui.model.table import MemoryTable, Rows, Table, TextColumn
from smtui.text.display import count_of

TOTAL, UNKNOWN = "Total", "(missing)"
_MOST_COLUMNS = 24


@dataclass(frozen=True, eq=False)
class Summary:
    """`table` has a row for each value of an attribute, and then the total."""

    table: Table
    counted: str  # the name of the column that counts rows
    notices: tuple[str, ...]
    by: Field | None = None
    values: tuple[Value | None, ...] = ()  # of each row but the total; None is missing

    def query(self, row: int) -> str:
        """The query that selects exactly what this row counts. The total's is empty."""
        from smtui.query.compose import equals

        return equals(self.by, self.values[row : row + 1]) if self.by else ""


def summarise(table: Table, by: str | None = None, across: str | None = None) -> Summary:
    """Cross-tabulate `by` (the earthquake, unless named) against `across` (the data type)."""
    require_rows(table)
    table.load(filter(table.find, (by or "EVNAME", across or "DATATYPE", "EVID", "STID")))
    by = by or first_known(table, ("EVNAME", *EVENT))
    across = across or first_known(table, ("DATATYPE",))
    groups = groups_of(table, by).ignoring_case() if by else None  # as a query compares them
    heading, lines, labels = _lines(table, groups)
    counted = "COMPONENTS" if table.find("RECID") else "ROWS"
    columns: dict[str, list[int]] = {}
    notices = []
    for title, names in (("EVENTS", EVENT), ("STATIONS", STATION)):
        if name := first_known(table, names):
            keys = groups_of(table, name)
            columns[title] = [*_distinct_by_line(lines, len(labels), keys), len(keys)]
            if blank := int(np.count_nonzero(keys.codes < 0)):
                notices.append(f"{title} leaves out {count_of(blank, 'row')} with no {name}")
    columns[counted] = [*np.bincount(lines, minlength=len(labels)).tolist(), len(table)]
    if across:
        for title, counts in _cross(lines, len(labels), groups_of(table, across)):
            columns[unused_name(title, [heading, *columns])] = [*counts, sum(counts)]
    shown = slice(None) if by else slice(-1, None)
    fields = [Field(unused_name(heading, list(columns)), "text")]
    fields += [Field(name, decimals=0) for name in columns]
    side = TextColumn.of([*labels, TOTAL][shown])
    cells = [np.array(counts[shown], dtype=np.float64) for counts in columns.values()]
    result = Summary(MemoryTable(fields, [side, *cells]), counted, tuple(notices))
    if groups is None:
        return result
    return replace(result, by=groups.field, values=(*groups.keys(), None)[: len(labels)])


def _lines(table: Table, groups: Groups | None) -> tuple[str, Rows, list[str]]:
    """The heading, each row's line of the summary, and the lines' labels."""
    if groups is None:
        return "GROUP", np.zeros(len(table), dtype=np.int32), [TOTAL]
    return groups.field.name, *_with_unknown(groups)


def _with_unknown(groups: Groups) -> tuple[Rows, list[str]]:
    labels = groups.labels()
    blank = groups.codes < 0
    if not blank.any():
        return groups.codes, labels
    return np.where(blank, len(labels), groups.codes), [*labels, UNKNOWN]


def _distinct_by_line(lines: Rows, count: int, keys: Groups) -> list[int]:
    pairs = (lines.astype(np.int64) * len(keys) + keys.codes)[keys.codes >= 0]
    pairs.sort()
    fresh = np.concatenate([[True], pairs[1:] != pairs[:-1]])
    counts: list[int] = np.bincount(pairs[fresh] // len(keys), minlength=count).tolist()
    return counts


def _cross(lines: Rows, count: int, groups: Groups) -> list[tuple[str, list[int]]]:
    if len(groups) > _MOST_COLUMNS:
        raise UsageError(
            f"{groups.field.name} has {len(groups):,} values, too many for columns "
            f"(at most {_MOST_COLUMNS}). Put it down the side instead, with --by"
        )
    codes, labels = _with_unknown(groups)
    cells = np.bincount(codes.astype(np.int64) * count + lines, minlength=len(labels) * count)
    return list(zip(labels, cells.reshape(len(labels), count).tolist(), strict=True))
