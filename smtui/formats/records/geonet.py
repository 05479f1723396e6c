"""GeoNet's V1A and V2A files, as GNS Science defines them.

Each component has 16 text lines, 40 integers and 60 reals, then acceleration and, if corrected,
velocity and displacement, in millimetres. Slots count from 1, as in the agency's description.
"""

import re
from dataclasses import dataclass

from smtui.formats.parsing import header
from smtui.formats.parsing.fixed_width import Layout, read_fixed
from smtui.formats.parsing.header import NUMBER, Facts
from smtui.formats.parsing.labels import stated_peak
from smtui.formats.parsing.orientation import angles, orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval

NAME = "GeoNet"

_LAYOUT = Layout(10, 8)
_TEXT_LINES = 16
_COMPONENTS = 3
_MM = 0.1  # cm
_POSITION = r"(\d+ +\d+ +[\d.]+ ?[NS]) +(\d+ +\d+ +[\d.]+ ?[EW])"


@dataclass(frozen=True)
class _Heading:
    text: list[str]
    integers: dict[int, int]
    reals: dict[int, float]

    @property
    def corrected(self) -> bool:
        return not self.text[0].lstrip().lower().startswith("un")


def detect(file: RawFile) -> bool:
    return bool(re.match(r" *(un)?corrected accelerogram .*\n *site ", file.head, re.IGNORECASE))


def read(file: RawFile) -> list[Reading]:
    readings: list[Reading] = []
    line = components = 0
    while line < len(file.lines):
        found, line = _read_component(file, line)
        readings += found
        components += 1
    if components % _COMPONENTS:
        fault = f"the file ends after {components} of its {_COMPONENTS} components"
        raise file.error(fault, line - 1)
    return readings


def _read_component(file: RawFile, first: int) -> tuple[list[Reading], int]:
    text = file.header(first, _TEXT_LINES)
    if "corrected accelerogram" not in text[0].lower():
        raise file.error("a component's heading is due here, after the stated samples", first)
    integers, line = read_fixed(file, first + _TEXT_LINES, 40, _LAYOUT, "header values")
    reals, line = read_fixed(file, line, 60, _LAYOUT, "header values")
    heading = _Heading(
        text, dict(enumerate(map(int, integers), 1)), dict(enumerate(reals.tolist(), 1))
    )
    dt = check_interval(file, heading.reals[26], first + 22)
    attributes = _event(heading) | _station(heading)
    channel = header.find(r"Component +(\S+)", text[12])
    attributes |= orientation(channel) or _bearing(heading.integers[28])
    # Raw readings may be in steps of some other size than 1 mm/s/s.
    step = header.number_after("in units of", text[10]) or 1.0
    readings = []
    for index, motion in enumerate("AVD"):
        count = heading.integers[34 + index] or (0 if index else heading.integers[31])
        if index and not count:
            continue
        values, line = read_fixed(file, line, check_count(file, count, first + 19), _LAYOUT)
        component = make_component(
            values * step * _MM,
            dt,
            motion if heading.corrected else f"{motion}-UC",
            attributes,
            start=_first_sample(heading, dt),
            channel=channel,
        )
        peak, tolerance = stated_peak(header.find(rf"peak\s*({NUMBER})", text[13 + index]), _MM)
        # Two sensors at a site differ in the last part of the record's name: PUZ_20, PUZ_21.
        sensor = header.find(r"accelerogram +\S+_(\w\w)\b", text[0])
        readings.append(Reading(component, sensor, peak, tolerance))
    return readings, line


def _bearing(degrees: int) -> Facts:
    return angles(degrees) if 0 < degrees <= 360 else {}


def _first_sample(heading: _Heading, dt: float) -> float | None:
    """The start of the recorder's buffer, less the samples that processing put before it."""
    slot = heading.integers
    clock = slot[20] * 3600 + slot[39] * 60 + slot[40] / 1000
    if not slot[9] or not 0 <= clock <= 86400:
        return None
    return header.epoch((slot[9], slot[10], slot[19]), clock - slot[32] * dt)


def _position(prefix: str, text: str, heading: _Heading, slot: int) -> Facts:
    """The integers are unsigned, so only the text tells a place past the 180th meridian."""
    if found := re.search(_POSITION, text):
        return header.position(prefix, header.degrees(found[1]), header.degrees(found[2]))
    south, east = (
        sum(heading.integers[first + place] / 60**place for place in range(3))
        for first in (slot, slot + 3)
    )
    return header.position(prefix, -south, east)


def _event(heading: _Heading) -> Facts:
    slot, line = heading.integers, heading.text[8]
    clock = slot[4] * 3600 + slot[5] * 60 + slot[6] / 10
    known = slot[1] and 0 <= clock <= 86400
    magnitudes = re.findall(r"(?:\b|(?<=km))(M[A-Za-z]?) *(\d\.\d+)", line)
    return {
        **header.origin(header.epoch((slot[1], slot[2], slot[3]), clock) if known else None),
        **_position("EV", line, heading, 11),
        "EVDEPTH": slot[17] or None,
        **header.magnitude({kind: float(value) for kind, value in magnitudes}),
        "EVNAME": heading.text[6],
    }


def _station(heading: _Heading) -> Facts:
    return {
        "STID": header.find(r"Site +(\S+)", heading.text[1]),
        "STNAME": heading.text[2],
        **_position("ST", heading.text[1], heading, 21),
        **header.distance(heading.integers[30]),
        # The model is joined to its serial number: Basalt_1679.
        "INSTRTYPE": re.sub(r"_\d+$", "", header.find(r"Instrument:? +(.*)", heading.text[3])),
        **header.transducer(heading.reals[1], heading.reals[2]),
    }
