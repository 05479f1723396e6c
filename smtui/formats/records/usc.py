"""Caltech's volumes I and II, as the University of Southern California publishes them."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.fixed_width import Layout
from smtui.formats.parsing.numbered_header import read_slots
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.records import caltech_volumes
from smtui.formats.records.caltech_volumes import Channel, Description
from smtui.formats.records.csmip import event_name

NAME = "Caltech/USC"

_TITLE = re.compile(r"^ *FILE +\d+ +OF UNCORRECTED ACCELEROGRAM", re.IGNORECASE | re.MULTILINE)
_SEXAGESIMAL = r"(\d{1,3} +\d{1,2} +\d{1,2}) *([NSEW])"
_TEXT_WIDTH = 72  # a line's length and the volume's name follow
_EVENT, _ORIGIN, _, _STATION, _NAME, _COMPONENT, _, _EPICENTRE = range(1, 9)
_DISTANCE, _MAGNITUDE, _DEPTH = 11, 12, 14  # slots among the reals


def detect(file: RawFile) -> bool:
    return bool(_TITLE.search(file.head[:400]))


def read(file: RawFile) -> list[Reading]:
    if re.search("RESPONSE|FOURIER|SPECTR", file.head[:80], re.IGNORECASE):
        raise file.not_a_record("a table of spectra", "spectra")
    channels = list(caltech_volumes.channels(file, end_marks=False))
    return caltech_volumes.readings(channels, lambda channel: _describe(file, channel))


def _describe(file: RawFile, channel: Channel) -> Description:
    text = [line[:_TEXT_WIDTH] for line in channel.text]
    reals, _ = read_slots(file, channel.reals_line, 16, Layout(8, 10), 0.0)
    date, zone = header.date_in(text[_ORIGIN]), header.zone_in(text[_ORIGIN])
    clock = header.clock_in(header.with_colon(text[_ORIGIN]))
    label = header.find(r"COMP(.*)", text[_COMPONENT])
    intensity = header.number_after(r"M\.M\.I\.", channel.more)
    facts: header.Facts = {
        "EVNAME": event_name(text[_EVENT]),
        **header.origin(None if zone is None else header.epoch(date, clock, zone), date),
        **_position("EV", text[_EPICENTRE]),
        "EVDEPTH": reals[_DEPTH],
        **header.magnitude(
            {"M": header.number_after("MAGNITUDE", channel.more) or reals[_MAGNITUDE]}
        ),
        "STID": header.find(r"STATION +(?:USC *#|NO\.?) *(\w+)", text[_STATION]),
        "STNAME": text[_NAME],
        **_position("ST", text[_STATION]),
        **header.distance(reals[_DISTANCE]),
        **({"STINT": intensity, "STINTSCL": "MMI"} if intensity and 0 < intensity <= 12 else {}),
        **orientation(label),
    }
    return Description(facts, label)


def _position(prefix: str, text: str) -> header.Facts:
    found = re.search(rf"{_SEXAGESIMAL}[, ]*{_SEXAGESIMAL}", text)
    if not found:
        return {}
    east = "E" if found[4] == "E" else "W"  # some files print N after a west longitude
    latitude, longitude = header.degrees(found[1] + found[2]), header.degrees(found[3] + east)
    return header.position(prefix, latitude, longitude)
