"""COSMOS v1.20, volumes 0 to 2: for each channel, text, integers, reals, comments and data.

Each block is announced by a line with its count and its Fortran format.
"""

import re
from dataclasses import dataclass

from smtui.formats.parsing import header
from smtui.formats.parsing.counts import from_counts
from smtui.formats.parsing.fixed_width import Layout, fortran_layout, read_fixed
from smtui.formats.parsing.notices import noting
from smtui.formats.parsing.numbered_header import Slots, read_slots
from smtui.formats.parsing.orientation import angles, orientation
from smtui.formats.parsing.placement import placement
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.uneven import Series, from_pairs
from smtui.formats.parsing.unit_names import Unit, require_unit
from smtui.model.units import G

NAME = "COSMOS"

_TITLE = re.compile(r".{0,60}\(Format v\s*[\d.]+ with\s+(\d{1,3}) text lines", re.IGNORECASE)
_END_MARK = re.compile(r"\s*/&|\W*end\W*(of|data|chan|$)", re.IGNORECASE)  # some keep CSMIP's
_TEXT_LINES = 13

# Slots among the integers...
_VOLUME, _PARAMETER, _UNIT, _STATION_TYPE, _REFERENCE_AZIMUTH, _CHANNELS = 1, 2, 3, 19, 21, 33
_YEAR, _MONTH, _DAY, _HOUR, _MINUTE, _CHANNEL = 40, 42, 43, 44, 45, 50
_AZIMUTH, _RELATIVE_AZIMUTH, _PROBLEM = 54, 55, 76
# ...and among the reals.
_LATITUDE, _LONGITUDE, _VS30, _EVENT_LATITUDE, _EVENT_LONGITUDE, _DEPTH = 1, 2, 4, 10, 11, 12
_MW, _MS, _ML, _OTHER_MAGNITUDE, _DISTANCE, _MICROVOLTS, _SECOND = 13, 14, 15, 16, 17, 22, 30
_RAW_INTERVAL, _FREQUENCY, _DAMPING, _VOLTS_PER_G, _GAIN = 34, 40, 41, 42, 47
_MILLISECONDS, _PEAK = 62, 64

# COSMOS's tables of codes.
_TIME_AND_G = 3
_UNIT_NAMES = {2: "g", 3: "g", 4: "cm/s2", 5: "cm/s", 6: "cm", 7: "in/s2", 8: "in/s", 9: "in"}
_UNIT_NAMES |= {10: "gal", 11: "mg", 12: "ug", 50: "counts"}
_STRUCTURES = {**dict.fromkeys((1, 2, 3, 4, 6, 7, 8, 9, 50), "FR"), 5: "BU", 10: "BU", 11: "BR"}
_STRUCTURES |= {12: "DA", 13: "MI", 14: "MI", 15: "UT", 20: "MI"}
_FROM_UP = {400: 0.0, 401: 180.0, 402: 0.0, **dict.fromkeys((500, 501, 600, 601, 700, 701), 90.0)}


@dataclass(frozen=True)
class _Header:
    text: list[str]
    integers: Slots
    reals: Slots
    comments: str

    @property
    def codes(self) -> list[str]:
        """Station, channel, network and location, as SEED names them; blank where not given."""
        codes = header.find(r"<SCNL>\s*(\S+)", self.comments).split(".")
        return [code.strip("-") for code in codes] if len(codes) == 4 else [""] * 4

    @property
    def location(self) -> str:
        return self.said(r"Location:(.*)", 8, "Location")

    def said(self, pattern: str, line: int, label: str) -> str:
        """A field of the text, or the comment to which a field that is too long points."""
        found = header.find(pattern, self.text[line])
        if found.lower().startswith("(see"):
            return header.find(rf"\|\s*{label}:(.*)", self.comments)
        return "" if found.lower() == "unknown" else found


def detect(file: RawFile) -> bool:
    return bool(_TITLE.match(file.head))


def read(file: RawFile) -> list[Reading]:
    if re.match(r"\s*(Response|Fourier)", file.head, re.IGNORECASE):
        raise file.not_a_record("a table of spectra", "spectra")
    readings, others, line = [], 0, 0
    while line < len(file.lines):
        if not file.lines[line].strip(" \t\0\x1a"):
            line += 1
            continue
        top, line = _read_header(file, line)
        series, end = _read_series(file, line, top)
        if (top.integers[_PARAMETER] or 1) <= 3:
            readings.append(_reading(file, line, top, series))
        else:
            others += 1
        line = end
    if others and not readings:
        raise file.not_a_record("a record of pressure, strain, rotation or relative displacement")
    remark = f"left out {others} of its channels, which are not ground motion."
    return noting(file, readings, remark if others else "")


def _read_header(file: RawFile, start: int) -> tuple[_Header, int]:
    title = _TITLE.match(file.lines[start])
    if not title:
        raise file.error("a channel's first line, with '(Format v...', is due", start)
    text = file.header(start, int(title[1]))
    line = start + len(text)
    text += [""] * (_TEXT_LINES - len(text))
    nulls = [*header.numbers(text[12].partition(":")[2]), -999.0, -999.0]
    integers, line = read_slots(file, line + 1, *_announced(file, line, "Integer"), nulls[0])
    reals, line = read_slots(file, line + 1, *_announced(file, line, "Real"), nulls[1])
    count = header.find(r"^\s*(\d{1,6}) +Comment", file.header(line, 1)[0])
    if not count:
        raise file.error("the count of comment lines is due", line)
    comments = file.header(line + 1, int(count))
    return _Header(text, integers, reals, "\n".join(comments)), line + 1 + len(comments)


def _announced(file: RawFile, line: int, what: str) -> tuple[int, Layout]:
    text = file.header(line, 1)[0]
    count = header.find(rf"^\s*(\d+) *{what}", text)
    layout = fortran_layout(text)
    if not count or layout is None:
        raise file.error(
            f"the count and format of the {what.lower() or 'data'} block are due", line
        )
    return check_count(file, float(count), line), layout


def _read_series(file: RawFile, line: int, top: _Header) -> tuple[Series, int]:
    """The values in the file's unit, and the line after the channel's last."""
    count, layout = _announced(file, line, "")
    paired = top.integers[_UNIT] == _TIME_AND_G
    if paired:  # the count may be of pairs, or of numbers
        block = file.lines.ascii(line + 1, line + 1 + layout.lines_for(2 * count))
        count *= 2 if block.count(b".") == 2 * count else 1
    values, end = read_fixed(file, line + 1, count, layout)
    if not _ends_at(file, end):
        fault = f"'End-of-data' is due after {count:,} samples"
        raise file.error(fault, min(end, len(file.lines) - 1))
    if paired:
        return from_pairs(file, values, line + 1, layout.per_line), end + 1
    milliseconds = top.reals[_MILLISECONDS]
    dt = milliseconds / 1000 if milliseconds else None
    if dt is None and top.integers[_VOLUME] == 0:  # later volumes may have been resampled
        dt = top.reals[_RAW_INTERVAL]
    return Series(values, check_interval(file, dt, line)), end + 1


def _ends_at(file: RawFile, line: int) -> bool:
    return line < len(file.lines) and bool(_END_MARK.match(file.lines[line][:200]))


def _reading(file: RawFile, line: int, top: _Header, series: Series) -> Reading:
    name = header.find(r"units\s*=\s*([^(,]*)", file.lines[line]).rstrip(". ")
    if not name or top.integers[_UNIT] == _TIME_AND_G:
        name = _UNIT_NAMES.get(int(top.integers[_UNIT] or 0), "")
    samples, peak = series.samples, top.reals[_PEAK]
    if in_counts := name.lower().startswith("count"):
        unit, offset = _count_unit(file, line, top), float(samples.mean())
        # The stated peak includes the offset, so it is compared before that comes off.
        agrees = peak is None or abs(abs(peak) - abs(samples).max()) <= 1
        peak = None if agrees or peak is None else peak - offset
    else:
        unit = require_unit(file, name, line)
    label = header.find(r"Chan[^:]*:([^(]*)", top.text[8])
    start = _start(top)
    flagged = f"{file.name}: the agency flags a problem. Read the comments in the file."
    component = make_component(
        samples if in_counts else samples * unit.factor,
        series.dt,
        unit.motion + ("" if (top.integers[_VOLUME] or 0) >= 2 else "-UC"),
        {
            **_event(top),
            **_station(top),
            **_direction(top, label),
            "COMMENT": series.remark or top.location,
        },
        start=None if start is None else start + series.delay,
        channel=top.codes[1] or label,
        notices=(flagged,) if top.integers[_PROBLEM] == 2 else (),
    )
    if in_counts:
        component = from_counts(file, component, unit.factor)
    stated = None if peak is None else peak * unit.factor
    return Reading(component, _sensor(top), stated, 1e-3 * unit.factor)


def _count_unit(file: RawFile, line: int, top: _Header) -> Unit:
    microvolts, volts_per_g, gain = (top.reals[slot] for slot in (_MICROVOLTS, _VOLTS_PER_G, _GAIN))
    advice = "Use the agency's V1 or V2 file"
    if (top.integers[_PARAMETER] or 1) != 1:
        raise file.error("these counts are not from an accelerometer", line, advice)
    if not microvolts or not volts_per_g or gain == 0:
        fault = "the header lacks what turns counts into g (reals 22, 42 and 47)"
        raise file.error(fault, line, advice)
    return Unit("A", microvolts * 1e-6 / (volts_per_g * (gain or 1.0)) * G)


def _event(top: _Header) -> header.Facts:
    title, hypocentre, origin = top.text[1:4]
    reals = top.reals
    stated = {
        kind: reals[slot] or header.number_after(rf"\b{kind}(?=\s*=)", hypocentre)
        for kind, slot in (("ML", _ML), ("Mw", _MW), ("Ms", _MS), ("M", _OTHER_MAGNITUDE))
    }
    printed = header.numbers(header.find(r":([^H]*)", hypocentre))
    latitude, longitude = reals[_EVENT_LATITUDE], reals[_EVENT_LONGITUDE]
    if latitude is None and len(printed) == 2:
        latitude, longitude = printed
    name = re.split(r"(?i)\s*\b(?:earthquake|eq)\b", re.sub(r"(?i)^(record|rcrd) of", "", title))
    record = top.said(r"RcrdId:(.*)", 7, "RcrdId")
    return {
        "EVID": header.find(r"^[A-Z]{2}\.(\w+)\.\w+\.\w+\.", record),
        "EVNAME": name[0] if len(name) > 1 or not header.date_in(title) else None,
        **header.origin(header.instant(origin, "mdy", header.zone_in(origin) or 0)),
        **header.position("EV", latitude, longitude),
        "EVDEPTH": reals[_DEPTH] or header.number_after(r"\bH(?==)", hypocentre),
        **header.magnitude(stated),
        **header.distance(reals[_DISTANCE]),
    }


def _station(top: _Header) -> header.Facts:
    line, reals = top.text[4], top.reals
    code = header.find(r"Code:(\w*-\w+)", line).lstrip("-")
    name = line[40:].strip()
    latitude, longitude = reals[_LATITUDE], reals[_LONGITUDE]
    if latitude is None and len(printed := header.numbers(top.text[5][:28])) == 2:
        latitude, longitude = printed
    vs30 = reals[_VS30]
    recorder = top.said(r"Recorder:\s*(\(see[^)]*\)|.*?)\s*(?:s/n|\(|$)", 6, "Recorder")
    return {
        "STID": code or top.codes[0] or header.find(r"No:\s*\d*-\s*0*(\d+)", line),
        "STNAME": name,
        **header.position("ST", latitude, longitude),
        **header.soil(vs30 * 1000 if vs30 and vs30 < 10 else vs30),  # km/s, though some give m/s
        **placement(top.location, name, _STRUCTURES.get(int(top.integers[_STATION_TYPE] or 0))),
        "INSTRTYPE": _fitted(recorder or top.said(r"Sensor:(.*)", 6, "Sensor")),
        **header.transducer(reals[_FREQUENCY], reals[_DAMPING]),
    }


def _fitted(model: str) -> str:
    """A model's name, less its maker's where INSTRTYPE has no room for both."""
    return model.partition(" ")[2] or model if len(model) > 15 else model


def _direction(top: _Header, label: str) -> header.Facts:
    azimuth, relative = top.integers[_AZIMUTH], top.integers[_RELATIVE_AZIMUTH]
    reference = top.integers[_REFERENCE_AZIMUTH]
    for code in (azimuth, relative):  # a vertical's other slot may hold its housing's azimuth
        if (from_up := _FROM_UP.get(int(code or 0), 90)) != 90:
            return angles(None, from_up)
    if (labelled := orientation(label)).get("VERANG", 90) != 90:
        return labelled
    if azimuth and 0 < azimuth <= 360:  # north is 360: 0 is no code
        return angles(azimuth)
    if relative and 0 < relative <= 360 and reference is not None:
        return angles((reference + relative) % 360)
    if any(int(code or 0) in _FROM_UP for code in (azimuth, relative)):
        return angles(None)
    return labelled or orientation(top.codes[1])


def _sensor(top: _Header) -> str:
    _, channel, _, location_code = top.codes
    band = "" if channel[:2] == "HN" else channel[:2]
    place = location_code or top.location
    if not place and not channel and (top.integers[_CHANNELS] or 0) > 3:
        place = f"channel {top.integers[_CHANNEL] or 0:.0f}"  # nothing says which go together
    return f"{place} {band}".strip()


def _start(top: _Header) -> float | None:
    year, month, day, hour, minute = (
        top.integers[slot] for slot in (_YEAR, _MONTH, _DAY, _HOUR, _MINUTE)
    )
    second = top.reals[_SECOND]
    if year and month and day and hour is not None and minute is not None and second is not None:
        clock = header.clock_in(f"{hour:.0f}:{minute:.0f}:{second:.6f}")
        return header.epoch((int(year), int(month), int(day)), clock)
    text = top.text[7].partition("RcrdId")[0]
    return header.instant(text, "mdy", header.zone_in(text) or 0)
