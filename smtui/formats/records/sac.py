"""SAC, binary in either byte order or alphanumeric, unpacked by ObsPy."""

import io
import re
import struct
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from smtui.errors import missing_extra
from smtui.formats.fdsn.stationxml import find_channel, seed_code
from smtui.formats.parsing import counts, header
from smtui.formats.parsing.blank_separated import read_free
from smtui.formats.parsing.channels import channel_direction, sensor_name
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.orientation import angles
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import Unit, parse_unit, require_unit
from smtui.model.table import Floats
from smtui.text.display import number_text, printable

NAME = "SAC"

_HEADER_BYTES = 632
_FOOTER_BYTES = {6: 0, 7: 176}  # by header version
_HEADER_LINES = 30
_MOTIONS = {"iacc": "A", "ivel": "V", "idisp": "D"}
_MAGNITUDES = {"imb": "mb", "ims": "Ms", "iml": "ML", "imw": "Mw", "imd": "Md"}
_NANOMETRE = 1e-7  # cm
_METRES = {"A": "m/s2", "V": "m/s", "D": "m"}
# Fourteen lines of five reals, then eight of five integers, of which the seventh is the version.
_ALPHANUMERIC = re.compile(r"(?:[-+.\dEe ]{60,80}\n){14}[-\d ]{40,60}\n *-?\d+ +[67] ")


@dataclass(frozen=True)
class _Scaling:
    unit: Unit  # what a sample of 1 is worth
    of_counts: bool = False
    remarks: tuple[str, ...] = ()
    station: Facts = field(default_factory=dict)


def detect(file: RawFile) -> bool:
    return _byte_order(file.data) is not None or bool(_ALPHANUMERIC.match(file.head))


def read(file: RawFile) -> list[Reading]:
    sac, values = _unpack(file)
    start = _instant(sac, sac.b)
    channel = _text(sac.kcmpnm)
    attributes = _attributes(sac) | (_angles(sac) or channel_direction(channel))
    sensor = sensor_name(_text(sac.khole), channel)
    named, datatype = parse_unit(_text(sac.kuser0)), _text(sac.kuser1)
    if named and datatype in (named.motion, f"{named.motion}-UC"):  # one of our own exports
        scaling, sensor = _Scaling(named), _text(sac.kuser2) or sensor
    else:
        scaling = _scaling(file, sac, values, start)
        datatype = f"{scaling.unit.motion}-UC"
    component = make_component(
        values if scaling.of_counts else values * scaling.unit.factor,
        _interval(check_interval(file, sac.delta)),
        datatype,
        scaling.station | {name: value for name, value in attributes.items() if value is not None},
        start=start,
        channel=channel,
        notices=tuple(f"{file.name}: {remark}" for remark in scaling.remarks),
    )
    if scaling.of_counts:
        component = counts.from_counts(file, component, scaling.unit.factor)
    return [Reading(component, sensor)]


def _byte_order(data: bytes) -> str | None:
    """The byte order in which the header's version and its LEVEN flag are possible."""
    if len(data) < 424:
        return None
    for order in "<>":
        version, even = (struct.unpack_from(f"{order}i", data, at)[0] for at in (304, 420))
        if version in _FOOTER_BYTES and even in (0, 1, -12345):
            return order
    return None


def _unpack(file: RawFile) -> tuple[Any, Floats]:
    try:
        from obspy.io.sac import SACTrace
    except ImportError as error:
        raise missing_extra("seed", f"{file.name} is SAC, which") from error
    order = _byte_order(file.data)
    if order and len(file.data) < _HEADER_BYTES:
        raise file.error("the file ends inside its header")
    source = file.data if order else "\n".join((*file.header(0, _HEADER_LINES), "")).encode()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of header values that we check or do not use
        try:
            sac = SACTrace.read(io.BytesIO(source), headonly=True, ascii=not order)
        except Exception:  # ObsPy's faults are of many types, and their words are for programmers
            raise file.error("its SAC header is damaged") from None
        if sac.iftype not in ("itime", None):
            raise file.not_a_record("a SAC spectrum or table", "spectra")
    if sac.leven is not None and not sac.leven:
        raise file.error("its samples are unevenly spaced", None, "Use SAC's INTERPOLATE first")
    count = check_count(file, sac.npts)
    if order is None:
        return sac, read_free(file, _HEADER_LINES, count)
    size = _HEADER_BYTES + 4 * count + _FOOTER_BYTES[sac.nvhdr]
    if len(file.data) < size or file.data[size:].strip(b"\x00\x1a\r\n "):
        raise file.error(f"it has {len(file.data):,} bytes, where {count:,} samples need {size:,}")
    return sac, np.frombuffer(file.data, f"{order}f4", count, _HEADER_BYTES).astype(np.float64)


def _motion(sac: Any) -> str | None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _MOTIONS.get(sac.idep)


def _scaling(file: RawFile, sac: Any, values: Floats, start: float | None) -> _Scaling:
    """Data centres put the sensitivity in SCALE and its unit in KUSER0, and leave the counts.

    Both stay in the header when someone scales the samples, so they apply only to counts.
    """
    scale = _decimal(sac.scale) if sac.scale not in (0, 1) else None
    if counts.asks_for_counts(file) or counts.are_whole(values) or counts.step_by_wholes(values):
        code = seed_code(*(_text(each) for each in (sac.knetwk, sac.kstnm, sac.khole, sac.kcmpnm)))
        described = None if start is None else find_channel(file, code, start)
        if described and (unit := described.unit):
            remarks = (f"{printable(code)} {each}" for each in described.calibration.remarks)
            return _Scaling(unit, True, tuple(remarks), described.attributes)
        if scale and (found := _by_scale(file, sac, scale)):
            return found
        if counts.asks_for_counts(file):
            fault = "neither StationXML beside it nor its header says what a count is worth"
            raise file.error(fault, None, "Put the station's StationXML in the same folder")
    if scale and not file.options.units:
        raise file.error(
            f"its SCALE is {number_text(scale)}, and its samples may be counts or scaled already",
            None,
            "Give their unit, as in --units nm/s2, or --units counts to apply SCALE",
        )
    named = None if file.options.units else parse_unit(_text(sac.kuser0))
    return _Scaling(named) if named else _by_flag(file, _motion(sac), values)


def _by_scale(file: RawFile, sac: Any, scale: float) -> _Scaling | None:
    """SCALE is counts for each unit, but ObsPy writes its inverse. A count is small in any unit."""
    stated = name = _text(sac.kuser0) if parse_unit(_text(sac.kuser0)) else ""
    if not name and not counts.asks_for_counts(file):
        name = file.options.units or ""
    if not name:
        name = _METRES.get(_motion(sac) or "", "")
    if not name:
        return None
    unit = require_unit(file, name)
    divides = abs(scale) > 1 or (bool(stated) and unit.factor <= _NANOMETRE)
    remark = (
        f"its samples are counts, so they are {'divided' if divides else 'multiplied'} by its "
        f"SCALE of {number_text(scale)}, to give {printable(name)}."
    )
    worth = Unit(unit.motion, unit.factor / scale if divides else unit.factor * scale)
    return _Scaling(worth, True, (remark,))


def _by_flag(file: RawFile, motion: str | None, values: Floats) -> _Scaling:
    """By SAC's manual a motion is in nanometres, but many programs set IDEP and ignore that."""
    if file.options.units or motion is None:
        unit = require_unit(file, "")
        if motion not in (None, unit.motion):
            fault = f"its header says {motion}, which is not measured in {file.options.units}"
            raise file.error(fault, None, "Give --units for that motion")
        return _Scaling(unit)
    peak = float(np.abs(values).max())
    if peak < counts.GREATEST_MOTION:
        fault = f"no unit is named, and a peak of {number_text(peak)} is not in SAC's nanometres"
        raise file.error(fault, None, "Give the unit with --units, such as --units g")
    remark = "read in nanometres, as SAC defines. If that is wrong, give --units."
    return _Scaling(Unit(motion, _NANOMETRE), remarks=(remark,))


def _text(value: str | None) -> str:
    return (value or "").replace("-12345", "").partition("\x00")[0].strip()


def _decimal(value: float | None) -> float | None:
    """The shortest decimal that a header's 32 bits stand for: 0.01, not 0.00999999978."""
    return None if value is None else float(str(np.float32(value)))


def _interval(delta: float) -> float:
    rate = round(1 / delta)
    return 1 / rate if rate and abs(rate * delta - 1) < 2e-7 else _decimal(delta) or delta


def _instant(sac: Any, offset: float | None) -> float | None:
    """Seconds from 1970 UTC of a time that is counted from the header's reference time."""
    parts = (sac.nzyear, sac.nzjday, sac.nzhour, sac.nzmin, sac.nzsec, sac.nzmsec)
    if None in parts or offset is None or not abs(offset) < 1e9:
        return None
    year, day, hour, minute, second, millisecond = map(int, parts)
    clock = hour * 3600 + minute * 60 + second + millisecond / 1000
    # Programs that know no time write the first day of 1970.
    if not (1 <= day <= 366 and 0 <= clock <= 86401) or (year, day) == (1970, 1):
        return None
    return header.epoch((year, 1, 1), (day - 1) * 86400 + clock + (_decimal(offset) or 0))


def _angles(sac: Any) -> Facts:
    """CMPINC is measured from up, like VERANG. Some programs store SEED's dip: -90 for up."""
    azimuth, incidence = _decimal(sac.cmpaz), _decimal(sac.cmpinc)
    named = channel_direction(_text(sac.kcmpnm)).get("VERANG")
    if incidence is None:
        return {} if azimuth is None or named == 0 else angles(azimuth)
    if incidence == -90 or (incidence == 0 and named == 90):
        incidence += 90
    return angles(azimuth, incidence)


def _attributes(sac: Any) -> Facts:
    depth, origin = _decimal(sac.evdp), _decimal(sac.o)
    epicentre = header.position("EV", _decimal(sac.evla), _decimal(sac.evlo))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        kind = _MAGNITUDES.get(sac.imagtyp, "")
    instrument = _text(sac.kinst)
    return {
        "EVNAME": _text(sac.kevnm) or None,
        # With no epicentre, an O of 0 is a default and not an origin time.
        **header.origin(_instant(sac, origin) if epicentre or origin else None),
        **epicentre,
        # Older programs give metres, and no earthquake is 800 km deep.
        "EVDEPTH": depth / 1000 if depth and depth > 800 else depth,
        **header.magnitude({kind: _decimal(sac.mag)}),
        "STID": _text(sac.kstnm) or None,
        **header.position("ST", _decimal(sac.stla), _decimal(sac.stlo)),
        **header.distance(_decimal(sac.dist)),
        "INSTRTYPE": instrument if instrument not in ("", _text(sac.kcmpnm)) else None,
    }
