"""The DYNA text files of ESM, ITACA and AFAD: `KEY: value` lines, then one sample a line."""

import re

from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import read_free
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.labels import Labels, first_numbers, stated_peak
from smtui.formats.parsing.orientation import angles, orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import Unit, require_unit
from smtui.model.attributes import FAULTS
from smtui.model.units import MOTIONS

NAME = "ESM"

# AFAD's processed files put a title and their own filter's keys before the usual header.
_START = re.compile(r"\s*(?:[A-Z]+_.*\n\s*){0,20}?EVENT_NAME\s*:(?:.*\n)+? *EVENT_", re.IGNORECASE)
_MECHANISMS = {"SS": "1", "NF": "2", "NS": "3", "TF": "4", "TS": "5"}
_PEAK_LABELS = {"A": "PGA", "V": "PGV", "D": "PGD"}


def detect(file: RawFile) -> bool:
    return bool(_START.match(file.head[:3000]))


def read(file: RawFile) -> list[Reading]:
    start = first_numbers(file)
    labels = Labels(file.lines[:start])
    if "SPECTR" in labels.text("DATA_TYPE").upper():
        raise file.not_a_record("a response spectrum", "spectra")
    count = check_count(file, labels.number("NDATA"), labels.line("NDATA"))
    dt = check_interval(file, labels.number("SAMPLING_INTERVAL"), labels.line("SAMPLING_INTERVAL"))
    unit = require_unit(file, labels.text("UNITS"), labels.line("UNITS"))
    if _afad_corners(labels):
        unit = _afad_unit(file, labels, unit)
    stream = labels.text("STREAM", "COMPONENT")
    # AFAD writes the name of a place where ESM has SEED's two-letter location code.
    location = labels.text("LOCATION")
    code, place = (location, "") if len(location) <= 2 else ("", location.replace("_", " "))
    component = make_component(
        read_free(file, start, count) * unit.factor,
        dt,
        unit.motion + ("" if _is_processed(labels) else "-UC"),
        _event(labels) | _station(labels) | _orientation(stream) | {"COMMENT": place},
        start=_instant(labels.text("DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS")),
        channel=stream,
    )
    sensor = code + (stream[:2] if len(stream) == 3 else "")
    if _afad_corners(labels):  # the rest of the header is the raw record's, its peak included
        return [Reading(component, sensor)]
    return [Reading(component, sensor, *stated_peak(labels.text(_PEAK_LABELS[unit.motion])))]


def fault_code(mechanism: str) -> str | None:
    """FAULT from a name such as 'Normal faulting', or the World Stress Map's two letters."""
    name = re.sub(r"\s*fault(ing)?$", "", mechanism.strip().lower()).replace(" ", "-")
    named = (code.value for code in FAULTS if name in code.names)
    return _MECHANISMS.get(name.upper()) or next(named, None)


def _is_processed(labels: Labels) -> bool:
    """AFAD's raw files name a filter and a method too, but give no corner frequency."""
    corners = labels.number("LOW_CUT_FREQUENCY") or labels.number("HIGH_CUT_FREQUENCY")
    usual = bool(corners) and not labels.text("PROCESSING").lower().startswith("no")
    return usual or _afad_corners(labels)


def _afad_corners(labels: Labels) -> bool:
    """Whether a corner is given under a key of AFAD's own, such as AAD_LOW_CUT_FREQUENCY_HZ."""
    return any(map(header.number, labels.matching(r".+(LOW|HIGH)CUTFREQUENCY")))


def _afad_unit(file: RawFile, labels: Labels, stated: Unit) -> Unit:
    """A header that was copied from the accelerogram may stand over velocity or displacement."""
    named = header.find(r"_(Vel|Dis)[a-z]*_\w{1,3}\.\w+$", file.basename)[:1].upper()
    if named in ("", stated.motion):
        return stated
    unit = require_unit(file, "") if file.options.units else None
    if unit is None or unit.motion != named:
        fault = f"it is named as {MOTIONS[named]}, but its unit is of {MOTIONS[stated.motion]}"
        raise file.error(fault, labels.line("UNITS"), "Give the samples' unit with --units")
    return unit


def _instant(text: str) -> float | None:
    """ESM writes 20190728_160919.870. AFAD puts the year first or last, never the month first."""
    spelled = re.sub(r"[_ T]+(\d\d)(\d\d)(\d\d(?:\.\d*)?)$", r" \1:\2:\3", text.strip())
    return header.instant(spelled.replace("_", " "), "dmy")


def _event(labels: Labels) -> Facts:
    date, name = labels.text("EVENT_DATE"), labels.text("EVENT_NAME")
    magnitudes = {"ML": labels.number("MAGNITUDE_L"), "Mw": labels.number("MAGNITUDE_W")}
    source = labels.text(f"MAGNITUDE_{'L' if magnitudes['ML'] else 'W'}_REFERENCE")
    return {
        "EVID": labels.text("EVENT_ID"),
        "EVNAME": "" if name.upper() in ("NONAME", "NONE") else name.replace("_", " "),
        "EVDEPTH": labels.number("EVENT_DEPTH"),
        "FAULT": fault_code(labels.text("FOCAL_MECHANISM")),
        **header.origin(
            _instant(f"{date} {labels.text('EVENT_TIME')}"), header.date_in(date, "dmy")
        ),
        **header.position("EV", labels.number("EVENT_LATITUDE"), labels.number("EVENT_LONGITUDE")),
        **header.magnitude(magnitudes, source),
    }


def _station(labels: Labels) -> Facts:
    latitude, longitude = labels.number("STATION_LATITUDE"), labels.number("STATION_LONGITUDE")
    instrument = labels.text("INSTRUMENT") if labels.label("INSTRUMENT") == "INSTRUMENT" else ""
    sensor = re.sub(r"^sensor\s*=|\[.*|\|.*|(?i:unknown)", "", instrument)
    return {
        "STID": labels.text("STATION_CODE"),
        "STNAME": labels.text("STATION_NAME"),
        "INSTRTYPE": sensor,
        **header.position("ST", latitude, longitude),
        **header.soil(labels.number("VS30")),
        **header.distance(labels.number("EPICENTRAL_DISTANCE")),
        **header.transducer(
            labels.number("INSTRUMENTAL_FREQUENCY"), labels.number("INSTRUMENTAL_DAMPING")
        ),
    }


def _orientation(stream: str) -> Facts:
    if re.fullmatch("[A-Z]{2}[23]", stream.upper()):
        return angles(None)  # ESM's names for horizontals that are not north and east
    return italian_orientation(stream)


def italian_orientation(label: str) -> Facts:
    """ITACA calls its three channels NS, WE and UP. They are positive north, east and up."""
    return orientation("E" if label.upper() == "WE" else label)
