"""K-NET and KiK-net ASCII (NIED, Japan): 17 header lines, then counts. One component a file."""

import re
from functools import lru_cache

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import misalignments, read_free
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import require_unit

NAME = "K-NET/KiK-net"

# The lines, by position: NIED's manual and its files spell some labels differently.
_LINES = 17
_ORIGIN, _LATITUDE, _LONGITUDE, _DEPTH, _MAGNITUDE, _STATION, _STATION_LATITUDE = range(7)
_STATION_LONGITUDE, _HEIGHT, _RECORDED, _RATE, _DURATION, _DIRECTION, _SCALE, _PEAK = range(7, 15)
_MEMO = 16
_LABEL_WIDTH = 18
_LABEL = re.compile(r"[^\t]*?(?:\t+| {2,}|\) )")
_SCALE_FACTOR = re.compile(rf"({header.NUMBER})\s*\((.*)\)\s*/\s*({header.NUMBER})")
_PRE_TRIGGER = 15.0  # s: the first sample comes this long before Record Time
_JST = header.ZONES["JST"]
_KIKNET = {
    str(digit): (sensor, direction)
    for first, sensor in ((1, "borehole"), (4, "surface"))
    for digit, direction in enumerate(("NS", "EW", "UD"), first)
}


def detect(file: RawFile) -> bool:
    return file.head.startswith("Origin Time") and "\nStation Code" in file.head[:600]


def read(file: RawFile) -> list[Reading]:
    file = file.preferring("cp932")
    lines = file.header(0, _LINES)
    for line, label in ((_RATE, "Sampling"), (_SCALE, "Scale"), (_MEMO, "Memo")):
        if not lines[line].startswith(label):
            raise file.error(f"the header line '{label}' is due here", line)
    values = [_value(line) for line in lines]
    rate, duration = header.number(values[_RATE]), header.number(values[_DURATION])
    dt = check_interval(file, 1 / rate if rate else None, _RATE)
    count = check_count(file, None if duration is None else round(duration / dt, 0), _DURATION)
    factor = _factor(file, values[_SCALE])
    samples = read_free(file, _LINES, count)
    samples -= samples.mean()  # the counts hold the recorder's offset
    samples *= factor
    sensor, direction = _KIKNET.get(values[_DIRECTION], ("", values[_DIRECTION]))
    recorded = header.instant(values[_RECORDED], "ymd", _JST)
    component = make_component(
        samples,
        dt,
        "A-UC",
        {**_facts(*values[:_HEIGHT]), "COMMENT": values[_MEMO], **_direction(direction)},
        start=None if recorded is None else recorded - _PRE_TRIGGER,
        channel=direction.replace("-", "") + {"borehole": "1", "surface": "2"}.get(sensor, ""),
        notices=misalignments(file, _LINES),
    )
    return [Reading(component, sensor, header.number(values[_PEAK]), 0.001)]


def _value(line: str) -> str:
    if "\t" in line and (label := _LABEL.match(line)):  # an editor has turned blanks into tabs
        return line[label.end() :].strip()
    return line[_LABEL_WIDTH:].strip()


def _factor(file: RawFile, scale: str) -> float:
    """cm/s2 a count, from a fraction such as 3920(gal)/6182761."""
    found = _SCALE_FACTOR.fullmatch(scale)
    if not found or not float(found[1]) or not float(found[3]):
        raise file.error("the scale factor is not a fraction such as 3920(gal)/6182761", _SCALE)
    unit = require_unit(file, found[2], _SCALE)
    if unit.motion != "A":
        raise file.error("the scale factor is not in a unit of acceleration", _SCALE)
    return float(found[1]) * unit.factor / float(found[3])


_direction = lru_cache(maxsize=8)(orientation)


@lru_cache(maxsize=4)  # a record's files come one after another
def _facts(*values: str) -> header.Facts:
    def number(line: int) -> float | None:
        return header.number(values[line])

    return {
        **header.origin(header.instant(values[_ORIGIN], "ymd", _JST)),
        **header.position("EV", number(_LATITUDE), number(_LONGITUDE)),
        "EVDEPTH": number(_DEPTH),
        **header.magnitude({"MJ": number(_MAGNITUDE)}, "JMA"),
        "STID": values[_STATION],
        **header.position("ST", number(_STATION_LATITUDE), number(_STATION_LONGITUDE)),
    }
