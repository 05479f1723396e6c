"""BHRC (Iran) volume 1: Caltech's header, then evenly spaced values, for L, V and T in turn."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.fixed_width import read_fixed
from smtui.formats.parsing.orientation import angles, orientation
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.parsing.sampling import check_interval
from smtui.formats.parsing.uneven import Series
from smtui.formats.records import caltech_volumes
from smtui.formats.records.caltech_volumes import Block, Channel, Description

NAME = "BHRC"

_TITLE = "* VOL1DS"
_FILE, _INSTRUMENT, _ORIGIN, _COMPONENT, _STATION, _EPICENTRE = 0, 1, 2, 6, 7, 8
_REALS, _RATE = 20, 21  # lines


def detect(file: RawFile) -> bool:
    return file.head.lstrip().startswith(_TITLE)


def read(file: RawFile) -> list[Reading]:
    channels, line = [], 0
    while (line := caltech_volumes.skip_blanks(file, line)) < len(file.lines):
        channel, line = _channel(file, line)
        channels.append(channel)
    return caltech_volumes.noting_absent(
        file, caltech_volumes.readings(channels, _describe), len(channels), 3
    )


def _channel(file: RawFile, start: int) -> tuple[Channel, int]:
    if not file.lines[start].lstrip().startswith(_TITLE):
        raise file.error(f"a channel's first line, '{_TITLE}', is due", start)
    lines = file.header(start, caltech_volumes.VOLUME_1_HEADER)
    count = caltech_volumes.stated_count(file, start, lines)
    rate = header.number(lines[_RATE])
    dt = check_interval(file, 1 / rate if rate else None, start + _RATE)
    duration = header.number_after("DURATION", lines[10])
    if duration and abs(duration - count * dt) > 0.01 * duration + 2 * dt:
        fault = f"{count:,} samples at {rate:g} a second do not last the stated {duration:g} s"
        raise file.error(fault, start + _RATE)
    first = start + len(lines)
    values, end = read_fixed(file, first, count, caltech_volumes.layout_of(file, first))
    block = Block(
        Series(values * caltech_volumes.stated_unit(file, start, lines).factor, dt), "A-UC"
    )
    channel = Channel(lines[: caltech_volumes.TEXT_LINES], "", start + _REALS, [block])
    return channel, caltech_volumes.end_of_channel(file, end, required=True)


def _describe(channel: Channel) -> Description:
    text = channel.text
    label = header.find(r"COMP(.*)", text[_COMPONENT])
    azimuth = header.number(
        header.find(rf"Azimuth.*\b{re.escape(label[:1])} *(\d+)", text[_STATION])
    )
    sizes = re.findall(r"\b(mb|Ms|Mw|ML|MN|M) ?(\d\.?\d*)", text[_EPICENTRE])
    facts = {
        **header.origin(header.instant(text[_ORIGIN], "ymd")),
        **caltech_volumes.position("EV", text[_EPICENTRE]),
        "EVDEPTH": header.number_after("FD", text[_EPICENTRE]),
        **header.magnitude(
            {kind: float(size) for kind, size in sizes}, header.find(r"\((.*)\)", text[_EPICENTRE])
        ),
        "STNAME": header.find(r"(.*?)\bStation\b", text[_STATION]),
        **caltech_volumes.position("ST", text[_STATION]),
        "INSTRTYPE": text[_INSTRUMENT].partition("=")[2],
        **(angles(azimuth) if label[:1] in ("L", "T") else orientation(label[:1])),
        "COMMENT": "BHRC record " + header.find(r"FILE:(.*)", text[_FILE]),
    }
    return Description(facts, label)
