"""What the screen of a suite says, in the little room that it has."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from rich.text import Text

from smtui.analysis.suites.naming import names_of
from smtui.analysis.suites.suite import Suite
from smtui.catalog.selection import Selection
from smtui.charts.suites import verdict_colour
from smtui.model.field import Field
from smtui.model.table import Column, MemoryTable, Table, TextColumn
from smtui.text.display import printable

_MOST_NAMED = 3
# Each fact: the columns that may hold it, and its words.
_FACTS = (
    (("EVNAME", "EVID"), "{}"),
    (("MO",), "M {:.1f}"),
    (("DIST",), "{:.1f} km"),
    (("VS30",), "Vs30 {:.0f}"),
    (("STNAME", "STID"), "{}"),
)
_MOTION = (
    ("PGVRATIO", "PGV x{:.2f}"),
    ("PGDRATIO", "PGD x{:.2f}"),
    ("ARIASRATIO", "Arias x{:.2f}"),
    ("D5_95", "D5_95 {:.1f} s"),
)


def verdict_text(suite: Suite, worded: Callable[[str], str]) -> Text:
    """The words say it, and the colour only helps."""
    if (verdict := suite.verdict) is None:
        return Text(printable(suite.headline), "bold")
    return Text(printable(worded(verdict.text)), f"bold {verdict_colour(verdict)}")


def members_table(suite: Suite, is_wide: bool) -> Table:
    rows = suite.rows
    columns: dict[Field, Column] = {
        Field("RECID" if rows.find("RECID") else "ROW", "text"): TextColumn.of(names_of(rows)),
        Field("SCALE", decimals=3): suite.scales.round(3),
        Field("MISFIT", decimals=3): suite.misfits.round(3),
    }
    wider = ("MO", "DIST", "D5_95", "PULSE") * is_wide
    for field in filter(None, map(suite.table.find, wider)):
        column = suite.table.read(field, None)
        if field.kind == "number" and isinstance(column, np.ndarray):
            field, column = replace(field, decimals=1), column.round(1)
        columns[field] = column
    return MemoryTable(list(columns), list(columns.values()))


def member_line(suite: Suite, place: int, is_kept: bool) -> str:
    """The motion comes before the station, whose name may be cut."""
    row = next(suite.table.dicts(np.array([place])))
    parts = [names_of(suite.rows)[place], *["kept"] * is_kept]
    parts += [words.format(row[name]) for name, words in _MOTION if name in row]
    if "PULSE" in row:
        pulse = f"pulse {row['TP']:.1f} s" if "TP" in row else "pulse"
        parts.append(pulse if row["PULSE"] else "no pulse")
    return " " + " · ".join(filter(None, [*parts, facts_of(suite.rows)[place]]))


def facts_of(rows: Selection) -> list[str]:
    """A line for each row."""
    fields = [field for names, _ in _FACTS for field in map(rows.find, names) if field]
    lines = []
    for row in rows.dicts(fields=[*fields, *filter(None, [rows.find("INSTRID")])]):
        facts = (
            (next((row[x] for x in names if x in row), None), words) for names, words in _FACTS
        )
        told = (
            value if isinstance(value, str) else words.format(value)
            for value, words in facts
            if value is not None
        )
        is_buried = str(row.get("INSTRID", "")).startswith("BORE")
        lines.append(printable(" · ".join([*["borehole"] * is_buried, *told])))
    return lines


def change_text(before: Suite, after: Suite) -> str:
    old, new = names_of(before.rows), names_of(after.rows)
    parts = []
    for label, own, other in (("Out", old, new), ("In", new, old)):
        if names := [name for name in own if name not in other]:
            listed = ", ".join(names) if len(names) <= _MOST_NAMED else f"{len(names)} records"
            parts.append(f"{label}: {listed}.")
    return " ".join(parts)
