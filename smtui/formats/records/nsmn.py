"""The older text files of Turkey's national network: a header, then N-S, E-W and U-D in gal."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import read_columns
from smtui.formats.parsing.header import NUMBER, Facts
from smtui.formats.parsing.labels import Labels, first_numbers, stated_peak
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import require_unit

NAME = "NSMN"


def detect(file: RawFile) -> bool:
    return file.head.lstrip().upper().startswith("STRONG GROUND MOTION RECORDS OF T")


def read(file: RawFile) -> list[Reading]:
    file = file.preferring("cp1254")
    start = first_numbers(file)
    labels = Labels(file.lines[:start])
    count = check_count(file, labels.number("NUMBER OF DATA"), labels.line("NUMBER OF DATA"))
    dt = check_interval(file, labels.number("SAMPLING INTERVAL"), labels.line("SAMPLING INTERVAL"))
    unit_name = header.find(r"\((.*)\)", labels.label("RAW PGA")) or "gal"
    unit = require_unit(file, unit_name, labels.line("RAW PGA"))
    channels = next(line for line in reversed(file.lines[:start]) if line.strip()).split()
    if len(channels) != 3:
        raise file.error("the three columns have no headings", start - 1)
    table = read_columns(file, start, 3)
    if len(table) != count:
        fault = f"there are {len(table):,} rows of samples where the header gives {count:,}"
        raise file.error(fault, len(file.lines) - 1)
    attributes = _attributes(labels)
    readings = []
    for column, name in enumerate(channels):
        component = make_component(
            table[:, column] * unit.factor,
            dt,
            "A-UC",
            attributes | orientation(name),
            start=_instant(labels.text("RECORD TIME")),
            channel=name,
        )
        peak = header.find(rf"\({re.escape(name)}\)\s*({NUMBER})", labels.text("RAW PGA"))
        readings.append(Reading(component, "", *stated_peak(peak, unit.factor)))
    return readings


def _instant(text: str) -> float | None:
    """The event's date has the year first and the record's has the day first. Both are GMT."""
    return header.instant(text, "dmy", header.zone_in(text) or 0)


def _position(prefix: str, text: str) -> Facts:
    """The hyphen in 36.91980N-27.44350E is not a minus sign."""
    found = re.search(r"([\d.]+\s*[NS])[-\s,]*([\d.]+\s*[EW])", text, re.IGNORECASE)
    return header.position(prefix, *map(header.degrees, found.groups())) if found else {}


def _attributes(labels: Labels) -> Facts:
    magnitudes = re.findall(r"(\d\.?\d*)\s*([A-Za-z]*)", labels.text("EARTHQUAKE MAGNITUDE"))
    return {
        **header.origin(_instant(labels.text("EARTHQUAKE DATE"))),
        **_position("EV", labels.text("EPICENTER COORDINATES")),
        "EVDEPTH": labels.number("EARTHQUAKE DEPTH"),
        **header.magnitude({kind: float(value) for value, kind in magnitudes}),
        "STID": labels.text("STATION ID"),
        "STNAME": labels.text("PLACE"),
        **_position("ST", labels.text("STATION COORDINATES")),
        "INSTRTYPE": labels.text("RECORDER TYPE"),
    }
