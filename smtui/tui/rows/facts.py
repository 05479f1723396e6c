"""Rows and their attributes in words."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

import numpy as np
from rich.text import Text

from smtui.catalog.levels import RECORD, rolled_up
from smtui.errors import DataError
from smtui.model.attributes import ATTRIBUTES, WARNINGS
from smtui.model.component import direction
from smtui.model.field import Value
from smtui.model.measures import MEASURES
from smtui.model.out_units import conversion, in_units
from smtui.model.report import Report
from smtui.model.table import Table, cells
from smtui.text.display import MISSING, count_of, date_text, number_text, printable, show, time_text
from smtui.text.grid import ColumnStyle
from smtui.text.readable import readable
from smtui.tui.shell.view import WARNING

if TYPE_CHECKING:
    from smtui.catalog.selection import Selection
    from smtui.processing.steps import Steps

Row = Mapping[str, Value]

_SUMMED_UP = (
    "RECID", "EVID", "EVNAME", "DATE", "TIME", "MO", "EVDEPTH", "STID", "STNAME", "DIST",
    "SOIL", "STRUCT", "HORANG", "VERANG", "VERSION",
)  # fmt: skip
_HEADINGS = {"DATE": "Date", "MO": "M", "DIST": "{}", "PGA": "PGA, {}", "EVNAME": "Earthquake"}


def key_facts(table: Table, position: int, of_record: bool = False) -> tuple[str, str]:
    """The earthquake and the station, a line each."""
    row = _row(table, position, _SUMMED_UP)
    angles = [None if name not in row else float(row[name]) for name in ("HORANG", "VERANG")]
    station = [
        str(row.get("STNAME", row.get("STID", "Unknown station"))),
        _amount(row, "DIST", "{} km away"),
        _coded(row, "SOIL", "{} site"),
        _coded(row, "STRUCT", "{}"),
        "" if of_record or angles == [None, None] else direction(*angles),
        "processed copy" * (row.get("VERSION") == "processed"),
    ]
    return _earthquake(row), _joined(station)


def event_facts(events: Table, position: int) -> tuple[str, str]:
    row = _row(
        events, position, (*_SUMMED_UP, "FAULT", "STATIONS", "RECORDS", "MINDIST", "MAXDIST")
    )
    counts = (
        f"{count_of(int(row['RECORDS']), 'record')} at {count_of(int(row['STATIONS']), 'station')}"
    )
    return _earthquake(row), _joined([counts, _reach(row), _coded(row, "FAULT", "{} faulting")])


def station_facts(stations: Table, position: int) -> tuple[str, str]:
    names = ("STID", "STNAME", "STLAT", "STLON", "SOIL", "VS30", "EVENTS", "RECORDS")
    row = _row(stations, position, names)
    place = [readable(ATTRIBUTES[name], row[name]) for name in ("STLAT", "STLON") if name in row]
    counts = (
        f"{count_of(int(row['RECORDS']), 'record')} of {count_of(int(row['EVENTS']), 'earthquake')}"
    )
    soil = [_coded(row, "SOIL", "{} site") or "soil unknown", _amount(row, "VS30", "Vs30 {} m/s")]
    first = [str(row.get("STID", "Unknown station")), str(row.get("STNAME", "")), ", ".join(place)]
    return _joined(first), _joined([*soil, counts])


def record_lines(rows: "Selection", most: int, units: str) -> Text:
    """A station's strongest records, as a small table."""
    records = rolled_up(rows, RECORD).sort("-PGA")
    shown = in_units(
        records.subset(range(min(len(records), most - 1 - (len(records) >= most)))), units
    )
    columns = []
    for field in map(shown.field, ("DATE", "MO", "DIST", "PGA", "EVNAME")):
        values = cells(shown.read(field, None))
        style = ColumnStyle.fit(
            replace(field, name=_HEADINGS[field.name].format(field.unit)), values
        )
        style = replace(style, field=field)
        columns.append(
            [
                style.pad(text)
                for text in (_HEADINGS[field.name].format(field.unit), *map(style.text, values))
            ]
        )
    lines = [Text("  " + "  ".join(row)) for row in zip(*columns, strict=True)]
    lines[0].stylize("dim")
    if more := len(records) - len(shown):
        lines.append(Text(f"  and {more:,} weaker", "dim"))
    return Text("\n").join(lines)


def flags_of(rows: "Selection", position: int) -> str:
    """What is known to be wrong with a row. Nothing is measured to find out."""
    known = {field.name for field in rows.fields if field.description}.union(rows.source.flagged)
    row = _row(rows, position, [name for name in WARNINGS if name in known])
    return printable("; ".join(dict.fromkeys(map(str, row.values()))))


def flagged_stations(rows: "Selection") -> str:
    """Such as "AOM001 clipped, AOM007 dead"."""
    if not any(field.name == "QUALITY" and field.description for field in rows.fields):
        return ""
    pairs = zip(rows.texts("STID").tolist(), rows.texts("QUALITY").tolist(), strict=True)
    found = list(dict.fromkeys(f"{stid} {flags}" for stid, flags in pairs if flags))
    return ", ".join(found[:3]) + f" and {len(found) - 3} more" * (len(found) > 3)


def unit_warnings(selection: "Selection", units: str) -> list[str]:
    """A bare number in a query is in the stored unit, whatever the screen shows."""
    bare = re.findall(r"(\w+)\s*[<>=]+\s*[\d.]+(?![\w.]| ?(?:g|gal|c?m/s2?)\b)", selection.query)
    fields = (field for name in bare if (field := selection.find(name)))
    return [
        f"{field.name} is compared in {field.unit}. Add a unit for another, as in 0.1{shown}"
        for field in fields
        if (shown := conversion(field.unit, units)[1]) != field.unit
    ][:1]


def _row(table: Table, position: int, names: Iterable[str]) -> Row:
    return next(table.dicts(np.array([position]), list(filter(None, map(table.find, names)))))


def _earthquake(row: Row) -> str:
    when = [date_text(float(row["DATE"]))] if "DATE" in row else []
    when += [time_text(int(float(row["TIME"]))) + " UTC"] if "TIME" in row else []
    name = str(row.get("EVNAME", row.get("EVID", "Unknown earthquake")))
    return _joined(
        [name, _amount(row, "MO", "M {}"), " ".join(when), _amount(row, "EVDEPTH", "{} km deep")]
    )


def _reach(row: Row) -> str:
    ends = dict.fromkeys(_amount(row, name, "{}") for name in ("MINDIST", "MAXDIST"))
    return f"{' to '.join(ends)} km away" if "MINDIST" in row else ""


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
        look = WARNING if value and field.name in WARNINGS else ""
        lines.append(Text.assemble((name, "bold"), "  ", (f"{text:<18}", look), about))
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


def measure_lines(rows: "Selection", steps: "Steps", units: str, report: Report) -> list[Text]:
    """Every measure with its unit, in a column for each component."""
    from smtui.batch.run import measure_results

    results = list(measure_results(rows, steps, report=report))
    if not results:
        raise DataError("; ".join([*report.failures, *report.remarks()]))
    names = [printable(result.recid) for result in results]
    widths = [max(9, len(name)) for name in names]

    def line(name: str, texts: Iterable[str], unit: str, about: str) -> Text:
        values = " ".join(cell.rjust(width) for cell, width in zip(texts, widths, strict=True))
        return Text.assemble((f"{name:<9}", "bold"), values, f" {unit:<10} ", (about, "dim"))

    lines = [line("", names, "", "")]
    lines[0].stylize("bold")
    for field in MEASURES:
        values = (result.columns[field.name][0] for result in results)
        factor, unit = conversion(field.unit, units)
        texts = [readable(field, v * factor if isinstance(v, float) else v) for v in values]
        lines.append(line(field.name, texts, unit, field.description))
        if field.name in WARNINGS and set(texts) != {MISSING}:
            lines.insert(1, lines.pop())
            lines[1].stylize(WARNING)
    for each in lines:
        each.no_wrap, each.overflow = True, "ellipsis"
    return lines


def _amount(row: Row, name: str, pattern: str) -> str:
    if name not in row:
        return ""
    value = float(row[name])
    return pattern.format(
        number_text(round(value, 1) if "DIST" in name and value > 1 else value, 3)
    )


def _coded(row: Row, name: str, pattern: str) -> str:
    if name not in row:
        return ""
    return pattern.format(ATTRIBUTES[name].code_name(str(row[name])) or row[name])


def _joined(parts: list[str]) -> str:
    return printable(" · ".join(part for part in parts if part))
