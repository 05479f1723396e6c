"""Rows and their attributes in words."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

import numpy as np
from rich.text import Text

from smtui.errors import DataError
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import direction
from smtui.model.field import Value
from smtui.model.measures import MEASURES
from smtui.model.report import Report
from smtui.model.table import Table
from smtui.text.display import count_of, date_text, number_text, printable, show, time_text

if TYPE_CHECKING:
    from smtui.catalog.selection import Selection

Row = Mapping[str, Value]

_SUMMED_UP = (
    "RECID", "EVID", "EVNAME", "DATE", "TIME", "MO", "EVDEPTH", "STID", "STNAME", "DIST",
    "SOIL", "STRUCT", "HORANG", "VERANG",
)  # fmt: skip


def key_facts(table: Table, position: int) -> tuple[str, str]:
    """The earthquake and the station, a line each."""
    row = next(table.dicts(np.array([position]), [table.field(name) for name in _SUMMED_UP]))
    when = [date_text(float(row["DATE"]))] if "DATE" in row else []
    when += [time_text(int(float(row["TIME"]))) + " UTC"] if "TIME" in row else []
    event = [
        str(row.get("EVNAME", row.get("EVID", "Unknown earthquake"))),
        _amount(row, "MO", "M {}"),
        " ".join(when),
        _amount(row, "EVDEPTH", "{} km deep"),
    ]
    angles = [None if name not in row else float(row[name]) for name in ("HORANG", "VERANG")]
    station = [
        str(row.get("STNAME", row.get("STID", "Unknown station"))),
        _amount(row, "DIST", "{} km away"),
        _coded(row, "SOIL", "{} site"),
        _coded(row, "STRUCT", "{}"),
        direction(*angles),
    ]
    return _joined(event), _joined(station)


def extent_of(table: Table) -> str:
    """How many earthquakes and stations the rows come from."""
    table.load(["EVID", "STID"])
    counts = {
        noun: int(np.count_nonzero(table.texts(key).distinct().values != ""))
        for key, noun in (("EVID", "earthquake"), ("STID", "station"))
    }
    return ", ".join(count_of(count, noun) for noun, count in counts.items() if count)


def attribute_lines(table: Table, position: int) -> list[Text]:
    """Every value of a row, with its unit and meaning."""
    row = next(table.dicts(np.array([position])))
    width = max((len(field.name) for field in table.fields), default=0)
    lines = []
    for field in table.fields:
        value = row.get(field.name)
        text = show(field, value)
        if value is not None and (suffix := field.unit or field.code_name(str(value))):
            text += f" {suffix}"
        name = f"{printable(field.name):<{width}}"
        about = (f"  {printable(field.description)}" * (field.description != field.name), "dim")
        lines.append(Text.assemble((name, "bold"), "  ", f"{text:<18}", about))
    return lines


def history_lines(rows: "Selection", position: int) -> list[Text]:
    """What the samples' own file adds to the catalog: their clock, and how they were processed."""
    try:
        component = rows.component(position)
    except DataError:
        return []
    lines = [Text()]
    if component.start is not None:
        moment = datetime(1970, 1, 1) + timedelta(seconds=component.start)
        first = f"  {moment.isoformat(' ', 'milliseconds')} UTC"
        lines.append(Text.assemble(("First sample", "bold"), first))
    steps = component.history or ("as received",)
    return [*lines, *(Text.assemble(("History", "bold"), "  ", printable(s)) for s in steps)]


def measure_lines(rows: "Selection", report: Report) -> list[Text]:
    """Every measure with its unit, in a column for each component."""
    from smtui.batch.run import measure_results

    results = list(measure_results(rows, report=report))
    if not results:
        raise DataError("; ".join([*report.failures, *report.remarks()]))
    names = [printable(result.recid) for result in results]
    widths = [max(9, len(name)) for name in names]

    def line(name: str, cells: Iterable[str], unit: str, about: str) -> Text:
        values = " ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=True))
        return Text.assemble((f"{name:<9}", "bold"), values, f" {unit:<10} ", (about, "dim"))

    lines = [line("", names, "", "")]
    lines[0].stylize("bold")
    for field in MEASURES:
        values = (result.columns[field.name][0] for result in results)
        cells = (number_text(v, 5) if isinstance(v, float) else show(field, v) for v in values)
        lines.append(line(field.name, cells, field.unit, field.description))
    for each in lines:
        each.no_wrap, each.overflow = True, "ellipsis"
    return lines


def _amount(row: Row, name: str, pattern: str) -> str:
    return pattern.format(number_text(float(row[name]), 3)) if name in row else ""


def _coded(row: Row, name: str, pattern: str) -> str:
    if name not in row:
        return ""
    return pattern.format(ATTRIBUTES[name].code_name(str(row[name])) or row[name])


def _joined(parts: list[str]) -> str:
    return printable(" · ".join(part for part in parts if part))
