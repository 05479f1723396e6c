"""miniSEED, unpacked by ObsPy and scaled by the StationXML beside it."""

import io
import re
import struct
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from smtui.errors import missing_extra
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count
from smtui.formats.parsing.unit_names import Unit, require_unit
from smtui.formats.records.stationxml import find_channel
from smtui.text.display import printable

NAME = "miniSEED"

# A sequence number, a quality letter, then the station, location, channel and network.
_RECORD_START = re.compile(rb"[0-9 \x00]{6}[DRQM][ \x00][ -~\x00]{12}")
_FIXED_HEADER = 48
_SMALLEST_RECORD = 128
# The second letter of a channel that records ground motion: a seismometer or an accelerometer.
_MOTION_SENSORS = "HLNGP"


def detect(file: RawFile) -> bool:
    return file.data.startswith(b"MS\x03") or _byte_order(file.data, 0) is not None


def read(file: RawFile) -> list[Reading]:
    if file.data.startswith(b"MS\x03"):
        raise file.error("it is miniSEED 3", None, "Fetch it as miniSEED 2, which ObsPy reads")
    pieces: dict[str, list[Any]] = defaultdict(list)
    for trace in _unpack(file, _check_records(file)):
        if trace.stats.channel[1:2] in _MOTION_SENSORS and trace.stats.sampling_rate > 0:
            pieces[trace.id].append(trace)
    if not pieces:
        raise file.not_a_record("miniSEED with no channel of ground motion")
    return [reading for traces in pieces.values() for reading in _readings(file, traces)]


def _byte_order(data: bytes, at: int) -> str | None:
    """The byte order in which the record that starts here has a possible date."""
    if len(data) < at + _FIXED_HEADER or not _RECORD_START.match(data, at):
        return None
    for order in "><":
        year, day, hour = struct.unpack_from(f"{order}HHB", data, at + 20)
        if 1900 <= year <= 2200 and 1 <= day <= 366 and hour < 24:
            return order
    return None


def _record_length(data: bytes, at: int, order: str) -> int | None:
    """From blockette 1000, found along the chain of the record's blockettes."""
    (offset,) = struct.unpack_from(f"{order}H", data, at + 46)
    while offset >= _FIXED_HEADER and at + offset + 8 <= len(data):
        kind, following, _, _, power = struct.unpack_from(f"{order}HHBBB", data, at + offset)
        if kind == 1000:
            return int(2**power) if 7 <= power <= 20 else None
        offset = following if following > offset else 0
    return None


def _check_records(file: RawFile) -> bytes:
    """The whole records. ObsPy alone would pass over a cut or damaged one."""
    data, at, records = file.data, 0, []
    totals: dict[bytes, int] = defaultdict(int)
    while at < len(data):
        if not data[at + 6 : at + _SMALLEST_RECORD].strip(b" \x00\r\n\x1a"):
            if data[at : at + 6].strip(b" \x00\r\n\x1a") and at + _SMALLEST_RECORD > len(data):
                raise file.error(f"the file is cut inside the record at byte {at:,}")
            at += _SMALLEST_RECORD  # filler
            continue
        order = _byte_order(data, at)
        length = _record_length(data, at, order) if order else None
        if length is None or at + length > len(data):
            raise file.error(f"the record at byte {at:,} is cut or damaged")
        channel = data[at + 8 : at + 20]
        totals[channel] += struct.unpack_from(f"{order}H", data, at + 30)[0]
        records.append(data[at : at + length])
        at += length
    check_count(file, max(totals.values()))
    return b"".join(records)


def _unpack(file: RawFile, records: bytes) -> list[Any]:
    try:
        import obspy
        from obspy.io.mseed import InternalMSEEDWarning
    except ImportError as error:
        raise missing_extra("seed", f"{file.name} is miniSEED, which") from error
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            stream = obspy.read(io.BytesIO(records), format="MSEED")
            stream.merge(method=-1)  # joins pieces that touch or repeat each other; fills nothing
        except Exception:  # ObsPy's faults are of many types, and their words are for programmers
            raise file.error("its records are damaged, or disagree on the sampling rate") from None
    for warning in caught:
        if warning.category is InternalMSEEDWarning and "integrity" in str(warning.message):
            raise file.error("its compressed samples fail their own check")
    return list(stream.sort())


def _readings(file: RawFile, traces: list[Any]) -> Iterator[Reading]:
    """One component for each unbroken piece of a channel: no sample is made up to fill a gap."""
    for part, trace in enumerate(traces, 1):
        stats = trace.stats
        samples, unit, attributes = _scaled(file, trace)
        sensor = stats.location + stats.channel[:2]
        notices: tuple[str, ...] = ()
        if len(traces) > 1:
            attributes = attributes | {"COMMENT": f"Piece {part} of {len(traces)}, between gaps"}
            sensor += f"-{part}" if part > 1 else ""
            notices = (
                f"{file.name}: {printable(trace.id)} has gaps or overlaps, so it is read as "
                f"{len(traces)} separate pieces. None of them is the whole record.",
            )
        component = make_component(
            samples * unit.factor,
            1 / stats.sampling_rate,
            f"{unit.motion}-UC",
            attributes,
            start=stats.starttime.timestamp,
            channel=stats.channel,
            notices=notices,
        )
        yield Reading(component, sensor)


def _scaled(file: RawFile, trace: Any) -> tuple[Any, Unit, Facts]:
    samples = trace.data.astype(np.float64)
    channel = find_channel(file, trace.id, trace.stats.starttime.timestamp)
    named = {"STID": trace.stats.station, **orientation(trace.stats.channel)}
    counts = bool((samples == np.round(samples)).all())
    if not counts and (file.options.units or not channel):
        return samples, require_unit(file, ""), channel.attributes if channel else named
    name = printable(trace.id)
    if channel is None:
        fault = f"{name} is in counts, and no StationXML beside it covers that channel and date"
        raise file.error(fault, None, "Put the station's StationXML in the same folder")
    if channel.unit is None:
        stated = printable(channel.input_unit[:40]) or "no unit"
        fault = f"the StationXML gives {name} no sensitivity to ground motion ({stated})"
        raise file.error(fault, None, "Fetch the StationXML again, at level=response")
    if not counts and np.ptp(samples) < 100:
        fault = f"{name} holds small fractions, so it seems to have been scaled already"
        raise file.error(fault, None, "Give its unit with --units, such as --units m/s2")
    return samples - samples.mean(), channel.unit, channel.attributes
