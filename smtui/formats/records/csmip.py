"""CSMIP (California Geological Survey, formerly DMG) volumes 1 and 2."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.placement import placement
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.records import caltech_volumes
from smtui.formats.records.caltech_volumes import Channel, Description

NAME = "CSMIP"

_TITLE = re.compile(r"\s*((UN)?CORRECTED ACCELEROGRAM|RESPONSE AND FOURIER)", re.IGNORECASE)
_MAGNITUDE = re.compile(r"\b(M[A-Z]?) *[=:] *(\d\.?\d*)(?: *\((\w+)\))?", re.IGNORECASE)
_MAGNITUDE_NAMES = {"MW": "Mw", "MS": "Ms", "MB": "mb", "MD": "Md"}
_EVENT, _ORIGIN, _RECORD, _STATION, _NAME, _CHANNEL, _, _HYPOCENTRE = range(1, 9)


def detect(file: RawFile) -> bool:
    return bool(_TITLE.match(file.head))


def read(file: RawFile) -> list[Reading]:
    if file.head.lstrip().upper().startswith("RESPONSE"):
        raise file.not_a_record("a table of spectra", "spectra")
    channels = list(caltech_volumes.channels(file, end_marks=True))
    readings = caltech_volumes.readings(channels, describe)
    # A file of one channel is usual. One that has several has all that its recorder had.
    due = recorder_channels(channels[0]) if len(channels) > 1 else 0
    return caltech_volumes.noting_absent(file, readings, len(channels), due if due <= 3 else 0)


def describe(channel: Channel) -> Description:
    text = channel.text
    name = re.sub(r"(?i)\s*\bData:.*", "", text[_NAME]).rstrip()
    if len(name) > 40 and name[39:41].count(" "):  # new files give the network from column 41
        name = re.sub(r"\s{2,}[A-Z&]{2,6}$", "", name)
    label = header.find(r"CHAN[^:]*:(.*?)(?:\(|LOCATION|$)", text[_CHANNEL])
    location = " ".join(header.find(r"LOCATION:(.*)", text[_CHANNEL]).split())
    facts = {
        **_event(text),
        "STID": header.find(r"STATION (?:NO|ID)\.? +(\w+)(?![.\w])", text[_STATION]),
        "STNAME": name,
        **caltech_volumes.position("ST", text[_STATION]),
        **placement(location, name),
        "INSTRTYPE": header.find(r"\d *[EW] +(\S.*?) +S/N", text[_STATION]),
        **orientation(label),
        "COMMENT": location,
    }
    clock = header.find(r"TIME:(.*)", text[_RECORD])
    return Description(facts, label, _sensor(channel, location), _instant(clock))


def recorder_channels(channel: Channel) -> int:
    return int(header.find(r"\( *(\d{1,3}) +CHNS", channel.text[_STATION]) or 0)


def _sensor(channel: Channel, location: str) -> str:
    """Channels go together where they share a place, or a recorder of only three."""
    text = channel.text
    if location:
        return location
    if recorder_channels(channel) > 3:
        return "channel " + header.find(r"CHAN *(\d+)", text[_CHANNEL])
    seed_location = header.find(r"^\w+\.\w\w\.\w+\.(\w\w)\.", text[_RECORD])
    return seed_location or header.find(r"S/N *(\w+)", text[_STATION])


def _event(text: list[str]) -> header.Facts:
    title, hypocentre = text[_EVENT].partition("(Avol")[0], text[_HYPOCENTRE]
    # Without an earthquake's name, the title is only the time at which the record starts.
    named = not re.match(r"(?i)\s*(record|rcrd) of", title)
    origin = _instant(header.find(r"ORIGIN[^:]*:(.*)", text[_ORIGIN]))
    local = text[_ORIGIN].partition("(")[0]
    if origin is None and named:
        origin = _instant(local)
    found = _MAGNITUDE.findall(hypocentre)
    kinds = {
        _MAGNITUDE_NAMES.get(kind.upper(), kind.upper()): float(size) for kind, size, _ in found
    }
    sources = {source for _, _, source in found}
    return {
        "EVID": header.find(r"^(\w+)\.\w\w\.\w+\.[-\w]{2}\.", text[_RECORD]),
        "EVNAME": event_name(title) if named else None,
        **header.origin(origin, header.date_in(local) if named else None),
        **caltech_volumes.position("EV", hypocentre),
        "EVDEPTH": header.number_after(r"\bH(?= *=)", hypocentre) or None,
        **header.magnitude(kinds, sources.pop() if len(sources) == 1 else ""),
    }


def event_name(title: str) -> str:
    """NORTHRIDGE from 'NORTHRIDGE EARTHQUAKE'."""
    return re.split(r"(?i)\s+earthquake\b", title.strip())[0]


def _instant(text: str) -> float | None:
    """A time whose zone is named. It may be Pacific time, so one with no zone is not used."""
    zone = header.zone_in(text)
    return None if zone is None else header.instant(header.with_colon(text), "mdy", zone)
