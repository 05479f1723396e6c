"""PEER's AT2, VT2 and DT2: a title, the record's names, the unit, NPTS and DT, then the values."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import misalignments, read_free
from smtui.formats.parsing.channels import channel_direction, sensor_name
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import Unit, parse_unit, require_unit
from smtui.formats.tables.flatfiles.peer_lookup import with_search_results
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
_UNIT_PHRASES = (re.compile(r"(?i)\bIN +([^,;(]+)"), re.compile(r"[(\[]([^()\[\]]+)[)\]]"))
_OF_PEER = re.compile(r"(?i)PEER|PACIFIC|STRONG.MOTION|TIME (SERIES|HISTORY)|IN UNITS OF")
_LONGEST_FOOTER = 10
_FOOTER = re.compile(
    r"\s*$|(?![-+.\d\s]*\d|\s*(<|nan\b|[-+]?inf))(?=.*[A-Z]{2}|\s*[-=*#/]{2})", re.I
)
# NGA-East joins a SEED channel to its location: BH100 is BH1 at 00. NGA-Sub joins the first two
# letters to an azimuth, as in HN090 and HN180, so only the usual locations are taken for such.
_LOCATED = re.compile(r"([A-Z][HLNG][ZNE])[._ ]?([\w-]{2})|([A-Z][HLNG][123])[._ ]?([0-4]0|0\d|--)")
_OUR_ENDING = re.compile(r"STRONG MOTION RECORD \S+\.(\w+)\s*$")


def detect(file: RawFile) -> bool:
    lines = file.head[:2000].split("\n")
    found = _size_line(lines)
    return found is not None and not _is_typed(lines[: found[0]], found[1], lines[found[0]])


def _is_typed(above: list[str], sizes: re.Match[str], line: str) -> bool:
    """People head plain columns with NPTS and DT too, and then put the unit where they like."""
    if _OF_PEER.search("\n".join(above)):
        return False
    is_bare = re.fullmatch(r"(?i)[\s,;.]*(s|secs?|seconds)?[\s,;.]*", line[sizes.end() :])
    return not (is_bare and len(above) >= 2 and _WHEN.search(above[-2][:400]))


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
    stop = _footer(file, line + 1)
    values = read_free(file, line + 1, stop=stop)
    # Old files fill their last line with zeros.
    filled = len(values) == count + -count % _PER_LINE and not values[count:].any()
    if len(values) != count and not filled:
        fault = f"there are {len(values):,} samples where NPTS is {count:,}"
        raise file.error(fault, stop - 1)
    facts, channel = _names(names)
    channel, sensor = _channel(channel, file.lines[0])
    facts |= _direction(channel)
    if corners := header.find(r"FILTER POINTS:(.*)", about):
        facts["COMMENT"] = f"Filter {corners}"
    datatype = unit.motion + ("-UC" if file.lines[0].startswith("UNCORRECTED") else "")
    component = make_component(
        values[:count] * unit.factor,
        dt,
        datatype,
        facts,
        channel=channel,
        notices=misalignments(file, line + 1, stop),
    )
    component = with_search_results(component, file)
    peak = header.find(rf"PG{unit.motion}\s*=\s*({header.NUMBER})", about)
    if not peak:
        return [Reading(component, sensor)]
    return [
        Reading(component, sensor, float(peak) * unit.factor, header.last_digit(peak) * unit.factor)
    ]


def _size_line(lines: list[str]) -> tuple[int, re.Match[str]] | None:
    for line, text in enumerate(lines[:_LONGEST_HEADER]):
        for pattern in _SIZES:
            if found := pattern.match(text[:200]):
                return line, found
    return None


def _footer(file: RawFile, start: int) -> int:
    """The line at which closing words begin, or the end. The count shows that none is a sample."""
    stop = len(file.lines)
    least = max(start, stop - _LONGEST_FOOTER)
    while stop > least and _FOOTER.match(file.lines[stop - 1][:200]):
        stop -= 1
    return stop


def _unit(file: RawFile, about: str, line: int) -> Unit:
    name = header.find(r"UNITS?(?: +(?:OF|ARE|IN) +| *[:=] *)([^\s,;]+)", about).rstrip(".")
    if not name:
        looser = (found.strip(" .") for each in _UNIT_PHRASES for found in each.findall(about))
        name = next(filter(parse_unit, looser), "")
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
    if not comma and not _direction(_channel(channel, "")[0]):
        station, channel = channel, ""
    facts |= {"EVNAME": event.strip(" ,"), "STNAME": station.strip(" ,")}
    return facts, channel


def _origin(day: str, time: str) -> header.Facts:
    date = header.date_in(day, "mdy")
    clock = header.clock_in(re.sub(r"^\s*(\d\d?)(\d\d)\s*$", r"\1:\2", time))
    return header.origin(header.epoch(date, clock), date)


def _channel(label: str, title: str) -> tuple[str, str]:
    """The component's own label, and its sensor's."""
    label = label.strip()
    if found := _LOCATED.fullmatch(label.upper()):
        channel, location = found[1] or found[3], found[2] or found[4]
        return channel, sensor_name(location, channel)
    own = header.find(r"^HORIZONTAL[ _(-]*(\w+)\)?$", label)
    # Our earlier exports call both L and T horizontal, and tell them apart only by their keys.
    if label.upper() == "HORIZONTAL" and (ending := _OUR_ENDING.search(title[:200])):
        own = re.sub("(?<=.)[VD]$", "", ending[1])
    if own and orientation(own) != orientation("H"):
        own = f"{own} horizontal"
    return own or label, ""


def _direction(channel: str) -> header.Facts:
    if channel.endswith(" horizontal"):
        return orientation("H")
    azimuth = header.find(r"^[A-Z]{2,3}(\d{3})$", channel)
    return orientation(channel) or orientation(azimuth) or channel_direction(channel)
