"""RENADIC (University of Chile): CSMIP's old layout, with little of its header filled in."""

import re
from dataclasses import replace

from smtui.formats.parsing import header
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.records import caltech_volumes, csmip
from smtui.formats.records.caltech_volumes import Channel, Description

NAME = "RENADIC"

_UNSET_CLOCK = (1980, 1, 1)


def detect(file: RawFile) -> bool:
    return "RENADIC" in file.head[:1200] and "CORRECTED ACCELEROGRAM" in file.head[:40]


def read(file: RawFile) -> list[Reading]:
    channels = list(caltech_volumes.channels(file, end_marks=True))
    readings = caltech_volumes.readings(channels, _describe)
    has_vertical = any(each.component.is_vertical for each in readings)
    if has_vertical and len(channels) == 3:  # so a mistyped label, such as NZ, is a horizontal's
        readings = [_level_if_unknown(each) for each in readings]
    due = csmip.recorder_channels(channels[0])
    return caltech_volumes.noting_absent(file, readings, len(channels), due)


def _describe(channel: Channel) -> Description:
    """Recorders' clocks are hours off, and the origin is copied from them: no time is kept."""
    about = csmip.describe(channel)
    facts = about.facts | {"TIME": None}
    event, station = channel.text[1].strip(), channel.text[5].strip()
    date = header.date_in(channel.text[2])
    if re.fullmatch(r"\d{7}", event):  # RENADIC's own code: year, month, day and a serial number
        facts |= {"EVID": event, "EVNAME": None}
        date = header.date_in(f"{event[:2]}/{event[2:4]}/{event[4:6]}", "ymd") or date
    facts |= {"DATE": None} | header.origin(None, None if date == _UNSET_CLOCK else date)
    place = station.partition("S/N")[0].strip()
    # Where only the recorder is named, its serial number is all that tells the station.
    facts["STNAME"] = station if place in ("", facts["INSTRTYPE"]) else place
    return replace(about, facts=facts, start=None)


def _level_if_unknown(reading: Reading) -> Reading:
    attributes = {"VERANG": 90.0, **reading.component.attributes}
    return replace(reading, component=replace(reading.component, attributes=attributes))
