"""PEER's AT2, VT2 and DT2: a title, the record's names, the unit, NPTS and DT, then the values."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import misalignments, read_free
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import Unit, require_unit
from smtui.model.units import MOTIONS

NAME = "PEER"

_LONGEST_HEADER = 8  # four lines as published; people add remarks above them
_PER_LINE = 5
_SIZES = (
    re.compile(r"\s*NPTS\s*=\s*(\d+)[\s,;]*DT\s*=\s*(\d*,\d+(?= *SEC)|[^\s,;Ss]+)", re.IGNORECASE),
    re.compile(r"\s*(\d+)[\s,]+([^\s,]+)[\s,]+NPTS\s*,\s*DT", re.IGNORECASE),
)
# New files: "Loma Prieta, 10/18/1989, Gilroy, 67". Old: "KOBE 01/16/95 2046, KJM, 090 (JMA)".
_WHEN = re.compile(r"(?<![\d/])(\d\d?/\d\d?/(?:\d{4}|\d\d)|\d{4}-\d\d-\d\d)([ \d:.]*)")
_NOTE = re.compile(r"[\s,]*\(([^()]*)\)[\s,]*$")


def detect(file: RawFile) -> bool:
    return _size_line(file.head[:2000].split("\n")) is not None


def read(file: RawFile) -> list[Reading]:
    found = _size_line(file.header(0, min(len(file.lines), _LONGEST_HEADER)))
    if found is None:
        raise file.error("the line with NPTS and DT cannot be read", 3)
    line, sizes = found
    count = check_count(file, float(sizes[1]), line)
    stated_dt = sizes[2].replace(",", ".")
    dt = check_interval(
        file, float(stated_dt) if re.fullmatch(header.NUMBER, stated_dt) else None, line
    )
    names, about = ["", "", *file.header(0, line)][-2:]
    unit = _unit(file, about, max(line - 1, 0))
    values = read_free(file, line + 1)
    # Old files fill their last line with zeros.
    filled = len(values) == count + -count % _PER_LINE and not values[count:].any()
    if len(values) != count and not filled:
        fault = f"there are {len(values):,} samples where NPTS is {count:,}"
        raise file.error(fault, len(file.lines) - 1)
    facts, channel = _names(names)
    if corners := header.find(r"FILTER POINTS:(.*)", about):
        facts["COMMENT"] = f"Filter {corners}"
    datatype = unit.motion + ("-UC" if file.lines[0].startswith("UNCORRECTED") else "")
    component = make_component(
        values[:count] * unit.factor,
        dt,
        datatype,
        facts,
        channel=channel,
        notices=misalignments(file, line + 1),
    )
    peak = header.find(rf"PG{unit.motion}\s*=\s*({header.NUMBER})", about)
    if not peak:
        return [Reading(component)]
    return [
        Reading(component, "", float(peak) * unit.factor, header.last_digit(peak) * unit.factor)
    ]


def _size_line(lines: list[str]) -> tuple[int, re.Match[str]] | None:
    for line, text in enumerate(lines[:_LONGEST_HEADER]):
        for pattern in _SIZES:
            if found := pattern.match(text[:200]):
                return line, found
    return None


def _unit(file: RawFile, about: str, line: int) -> Unit:
    name = header.find(r"UNITS? +(?:OF|ARE|IN) +([^\s,;]+)", about).rstrip(".")
    unit = require_unit(file, name, line)
    named = header.find(r"\b(acc|vel|dis)", about)[:1].upper()
    if named and named != unit.motion:
        raise file.error(f"the unit is not one of {MOTIONS[named]}", line, "Correct that line")
    return unit


def _names(text: str) -> tuple[header.Facts, str]:
    """What the second line says, and the component's label. Names may hold commas."""
    facts: header.Facts = {}
    text = text[:400]
    if note := _NOTE.search(text):
        text = text[: note.start()]
        facts["STID"] = header.find(r"\bSTATION +(\w+)", note[1])
    if when := _WHEN.search(text):
        event, rest = text[: when.start()], text[when.end() :].partition(",")[2]
        facts |= _origin(when[1], when[2])
    else:
        event, _, rest = text.partition(",")
    station, comma, channel = rest.strip(" ,").rpartition(",")
    if not comma and not orientation(channel):
        station, channel = channel, ""
    facts |= {"EVNAME": event.strip(" ,"), "STNAME": station.strip(" ,"), **_direction(channel)}
    return facts, channel


def _origin(day: str, time: str) -> header.Facts:
    date = header.date_in(day, "mdy")
    clock = header.clock_in(re.sub(r"^\s*(\d\d?)(\d\d)\s*$", r"\1:\2", time))
    return header.origin(header.epoch(date, clock), date)


def _direction(channel: str) -> header.Facts:
    # NGA-East and NGA-Sub join a SEED channel to its azimuth, as in HN090.
    return orientation(channel) or orientation(header.find(r"^\s*[A-Z]{2,3}(\d{3})\s*$", channel))
