"""USGS SMC: 11 text lines, 48 integers, 50 reals, comments, then one series in cm and s."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.fixed_width import Layout, expect_end, read_fixed
from smtui.formats.parsing.numbered_header import Slots, read_slots
from smtui.formats.parsing.orientation import angles, orientation
from smtui.formats.parsing.placement import placement
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.uneven import Series, from_pairs
from smtui.model.geo import distance

NAME = "USGS SMC"

_TEXT_LINES = 11
_INTEGER_LINE = re.compile(r"( *-?\d+){1}( +-?\d+|-\d+){7} *$")
_TITLE = re.compile(
    r"\s*([0-6]) +(UNKNOWN|(UN)?CORRECTED ACC|VELOCITY|DISPLACEMENT|RESP|FOUR)", re.I
)
_NUMBERS = re.compile(r"[-+.\dEe\s]*")
_MOST_LEFTOVER = 4  # lines
_DATATYPES = {"1": "A-UC", "2": "A", "3": "V", "4": "D"}
_STRUCTURES = {1: "BU", 2: "BR", 3: "DA", 4: "MI"}

# Slots among the integers...
_YEAR, _DAY, _HOUR, _MINUTE, _SECOND, _MILLISECOND, _SERIAL, _CHANNEL, _CHANNELS = range(2, 11)
_FROM_UP, _AZIMUTH, _COMMENTS, _COUNT, _PROBLEM, _STRUCTURE = 13, 14, 16, 17, 18, 19
_FLOOR, _ON_BRIDGE, _ON_DAM, _STATION, _PRECISION = 25, 27, 28, 30, 47
# ...and among the reals.
_RATE, _EVENT_LATITUDE, _EVENT_LONGITUDE, _DEPTH, _MW, _MS, _ML = range(2, 9)
_LATITUDE, _LONGITUDE, _DISTANCE, _FREQUENCY, _DAMPING = 11, 12, 17, 22, 23


def detect(file: RawFile) -> bool:
    if _TITLE.match(file.head[:100]):
        return True
    lines = file.head[:2000].split("\n")
    return len(lines) > 12 and lines[_TEXT_LINES].startswith("    -32768") and _are_integers(lines)


def _are_integers(lines: list[str]) -> bool:
    return all(_INTEGER_LINE.match(line[:90]) for line in lines[_TEXT_LINES : _TEXT_LINES + 2])


def read(file: RawFile) -> list[Reading]:
    kind = header.find(r"^\s*(\d) ", file.head[:100])
    if kind in ("5", "6"):
        raise file.not_a_record("a table of spectra", "spectra")
    text = ["" if line.strip(" \0") == "*" else line for line in file.header(0, _TEXT_LINES)]
    text = [line.replace("\0", " ") for line in text]
    integers, line = read_slots(file, _TEXT_LINES, 48, Layout(8, 10), -32768)
    reals, line = read_slots(file, line, 50, Layout(5, 15), 1.7e38)
    comments = file.header(line, max(int(integers[_COMMENTS] or 0), 0))
    series, notices = _series(file, line + len(comments), integers, reals)
    if integers[_PROBLEM] == 1:
        notices += (f"{file.name}: the agency flags a problem. Read the comments in the file.",)
    station = header.find(r"station\s*=(.*?)(?:component\s*=|$)", text[5])
    location = header.find(r"<loclbl=(.*?)=end>", " ".join(comments))
    channel = header.find(r"component\s*=(.*)", text[5])
    facts = {
        **_event(text, reals),
        **_positions(reals),
        "STID": _station_code(text[2], integers),
        "STNAME": station,
        **header.distance(reals[_DISTANCE]),
        **_placement(integers, location),
        "INSTRTYPE": header.find(r"inst type\s*=(.*?)(?:data source|$)", text[7]),
        **header.transducer(reals[_FREQUENCY], reals[_DAMPING]),
        **_direction(integers, channel),
        "COMMENT": series.remark or location,
    }
    start = _start(integers)
    component = make_component(
        series.samples,
        series.dt,
        _DATATYPES.get(kind) or _unstated_datatype(file, text[6]),
        facts,
        start=None if start is None else start + series.delay,
        channel=channel,
        notices=notices,
    )
    label, peak = _stated_peak(text[6])
    # Files of velocity and displacement may repeat the accelerogram's peak.
    if not peak or (component.motion != "A" and label[:1] != component.motion):
        return [Reading(component, _sensor(integers, station, location))]
    sensor = _sensor(integers, station, location)
    return [Reading(component, sensor, float(peak), header.last_digit(peak))]


def _series(
    file: RawFile, line: int, integers: Slots, reals: Slots
) -> tuple[Series, tuple[str, ...]]:
    layout = Layout(5, 14) if integers[_PRECISION] == 8 else Layout(8, 10)
    rate = reals[_RATE]
    count = integers[_COUNT]  # of numbers: with no rate, times count as well as values
    check_count(file, count if rate or count is None else count // 2, _TEXT_LINES + 2)
    values, end = read_fixed(file, line, int(count or 0), layout)
    # Film records that were shortened in place keep a line or so of their old ending. Times, or a
    # short last line, show that these lines are not the record's own.
    provable = not rate or len(values) % layout.per_line
    leftover = file.lines[end : end + _MOST_LEFTOVER] if provable else []
    expect_end(file, end + len(leftover) if all(map(_NUMBERS.fullmatch, leftover)) else end)
    stray = f"{file.name}: line {end + 1} is past the stated end, so the rest is left out."
    notices = (stray,) if leftover else ()
    if rate:
        return Series(values, check_interval(file, 1 / rate, _TEXT_LINES + 6)), notices
    return from_pairs(file, values, line, layout.per_line), notices


def _stated_peak(line: str) -> tuple[str, str]:
    found = re.search(rf"\bpk *([a-z]*) *= *({header.NUMBER})", line, re.IGNORECASE)
    return (found[1].upper(), found[2]) if found else ("", "")


def _unstated_datatype(file: RawFile, peak_line: str) -> str:
    """Programs that convert to SMC write type 0. The peak's label or the name may still tell."""
    hint = header.find(r"\bpk *(vel|dis)", peak_line) or header.find(
        r"[._]([vd])(?:t2)?\.smc$", file.name
    )
    return hint[:1].upper() or "A"


def _event(text: list[str], reals: Slots) -> header.Facts:
    magnitudes = {
        "ML": reals[_ML] or header.number_after(r"\bMl", text[4]),
        "Mw": reals[_MW] or header.number_after("Moment Mag", text[4]),
        "Ms": reals[_MS] or header.number_after(r"\bMs", text[4]),
    }
    facts = {**header.magnitude(magnitudes), "EVDEPTH": reals[_DEPTH], "EVNAME": text[3]}
    when = re.match(r"\s*(\d{4}) +(\d\d?) +(\d\d?)(?: +(\d\d?):?(\d\d)\b)?(.*)", text[3])
    if when:
        date = header.date_in("-".join(when.groups()[:3]))
        seconds = header.epoch(date, header.clock_in(f"{when[4]}:{when[5]}"))
        facts |= {**header.origin(seconds, date), "EVNAME": when[6]}
    return facts


def _positions(reals: Slots) -> header.Facts:
    event_north, event_east = reals[_EVENT_LATITUDE], reals[_EVENT_LONGITUDE]
    north, east = reals[_LATITUDE], reals[_LONGITUDE]
    if event_north and event_east and north and east and event_east * east < 0:
        # Old files may leave the sign off a west longitude, which puts it half a world away.
        apart = distance(event_north, event_east, north, east)
        if distance(event_north, -event_east, north, east) < 1000 < apart / 4:
            event_east, east = -abs(event_east), -abs(east)
    return header.position("EV", event_north, event_east) | header.position("ST", north, east)


def _station_code(line: str, integers: Slots) -> str:
    """The station's number. The code on line 3 often ends in a letter for the channel."""
    number = integers[_STATION]
    if number and number > 0:
        return f"{number:.0f}"
    code = line.strip()
    return code[:-1] if re.fullmatch(r"\w{3}\d[A-Za-z]", code) else code


def _placement(integers: Slots, location: str) -> header.Facts:
    structure = _STRUCTURES.get(int(integers[_STRUCTURE] or 0))
    slot = {"BR": _ON_BRIDGE, "DA": _ON_DAM}.get(structure or "")
    if slot and integers[slot] == 0:
        return {"STRUCT": "FR"}
    floor = integers[_FLOOR]
    if structure == "BU" and floor is not None and abs(floor) < 99:
        return {"STRUCT": "BU", "FLOOR": floor if floor > 0 else floor - 1}  # SMC's basement is 0
    return placement(location, "", structure)


def _sensor(integers: Slots, station: str, location: str) -> str:
    """The recorder's serial number, and on a recorder of many channels the sensor's place."""
    parts = [f"{integers[_SERIAL]:.0f}" if integers[_SERIAL] else ""]
    if (integers[_CHANNELS] or 0) > 3:
        floor = "" if integers[_FLOOR] is None else f"floor {integers[_FLOOR]:.0f}"
        parts += [location or station.rpartition(",")[2].strip(), floor]
    return " ".join(filter(None, parts))


def _direction(integers: Slots, channel: str) -> header.Facts:
    from_up, azimuth = integers[_FROM_UP], integers[_AZIMUTH]
    labelled = orientation(channel)
    if from_up is not None:
        return {
            **(labelled if from_up == labelled.get("VERANG") else {}),
            **angles(azimuth, from_up),
        }
    return labelled or ({} if azimuth is None else angles(azimuth))


def _start(integers: Slots) -> float | None:
    year, day, hour, minute, second, millisecond = (
        integers[slot] for slot in range(_YEAR, _MILLISECOND + 1)
    )
    # Film records carry the earthquake's minute here, with no second.
    if not year or not day or hour is None or minute is None or second is None:
        return None
    if (not second and millisecond is None) or not (0 < day <= 366 and 0 <= hour < 24):
        return None
    clock = (day - 1) * 86400 + hour * 3600 + minute * 60 + second + (millisecond or 0) / 1000
    return header.epoch((int(year), 1, 1), clock)
