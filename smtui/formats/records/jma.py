"""The Japan Meteorological Agency's CSV: seven header lines, then NS, EW and UD in gal."""

import re
from dataclasses import replace

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import read_columns
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.labels import Labels, first_numbers
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_interval
from smtui.formats.parsing.unit_names import require_unit

NAME = "JMA"

_JST = header.ZONES["JST"]
_SERIAL_1970 = 25569  # 1970-01-01 as a spreadsheet's day number


def detect(file: RawFile) -> bool:
    return bool(re.match(r"\s*\"?SITE CODE\s*=.*\n\"?\s*LAT", file.head, re.IGNORECASE))


def read(file: RawFile) -> list[Reading]:
    file = _as_published(file.preferring("cp932"))
    start = first_numbers(file)
    lines = [line.rstrip(", ") for line in file.lines[:start]]
    labels = Labels(lines, "=")
    rate = labels.number("SAMPLING")
    dt = check_interval(file, 1 / rate if rate else None, labels.line("SAMPLING"))
    unit = require_unit(file, labels.text("UNIT").partition("(")[0], labels.line("UNIT"))
    channels = [name.strip() for name in next(filter(None, reversed(lines))).split(",")]
    if len(channels) != 3:
        raise file.error("the three columns have no headings", start - 1)
    table = read_columns(_with_text(file, file.text.replace(",", " ")), start, 3)
    notices = _length_notices(file, len(table) * dt)
    attributes = _site(labels.text("SITE CODE"))
    attributes |= header.position("ST", labels.number("LAT"), labels.number("LON"))
    return [
        Reading(
            make_component(
                table[:, column] * unit.factor,
                dt,
                f"{unit.motion}-UC",
                attributes | orientation(name),
                start=_first_sample(labels.text("INITIAL TIME")),
                channel=name,
                notices=notices,
            )
        )
        for column, name in enumerate(channels)
    ]


def _as_published(file: RawFile) -> RawFile:
    """A spreadsheet may add quotes, and use its own separator and a decimal comma."""
    text = file.text.replace('"', "")
    if separator := re.search(r"^ *NS *([;\t]) *EW", text[:2000], re.MULTILINE):
        text = text.replace(",", ".").replace(separator[1], ",")
    return file if text == file.text else _with_text(file, text)


def _with_text(file: RawFile, text: str) -> RawFile:
    return replace(file, data=text.encode(), options=replace(file.options, encoding="utf-8"))


def _length_notices(file: RawFile, seconds: float) -> tuple[str, ...]:
    """No count is stated, but the agency's records last whole seconds."""
    if abs(seconds - round(seconds)) < 1e-6:
        return ()
    return (
        f"{file.name}: the record lasts {seconds:g} s, not whole seconds, so it may be cut short. "
        "Check the file against its source.",
    )


def _first_sample(text: str) -> float | None:
    parts = [float(word) for word in re.findall(r"\d{1,4}(?:\.\d+)?", text)]
    if len(parts) != 6:
        return None
    year, month, day, hour, minute, second = parts
    clock = header.clock_in(f"{hour:.0f}:{minute:.0f}:{second:f}")
    return header.epoch((int(year), int(month), int(day)), clock, _JST)


def _site(text: str) -> Facts:
    """The station's code and name, then the event's position, depth, magnitude and time."""
    station, *cells = text.split(",")
    # JMA's own stations have three characters, and those of local government five digits.
    code = header.find(r"^(\d{5}|[0-9A-Z]{3})", station)
    values = [header.number(cell) for cell in cells] + [None] * 5
    latitude, longitude, depth, magnitude, day = values[:5]
    facts: Facts = {"STID": code, "STNAME": station[len(code) :], "EVDEPTH": depth}
    if day and 10000 < day < 80000:
        facts |= header.origin(round((day - _SERIAL_1970) * 86400 - _JST * 3600, 1))
    return facts | header.position("EV", latitude, longitude) | header.magnitude({"MJ": magnitude})
