"""miniSEED, unpacked by ObsPy and scaled by the StationXML beside it."""

import io
import re
import struct
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from smtui.errors import missing_extra
from smtui.formats.fdsn.stationxml import find_channel
from smtui.formats.fdsn.traces import Trace, as_pieces, trace_reading
from smtui.formats.parsing.channels import is_motion, location_code
from smtui.formats.parsing.notices import noting
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.parsing.sampling import check_count
from smtui.text.display import printable

NAME = "miniSEED"

# A sequence number, a quality letter, then the station, location, channel and network.
_RECORD_START = re.compile(rb"[0-9 \x00]{6}[DRQM][ \x00][ -~\x00]{12}")
_FIXED_HEADER = 48
_SMALLEST_RECORD = 128


def detect(file: RawFile) -> bool:
    return file.data.startswith(b"MS\x03") or _byte_order(file.data, 0) is not None


def read(file: RawFile) -> list[Reading]:
    if file.data.startswith(b"MS\x03"):
        raise file.error("it is miniSEED 3", None, "Fetch it as miniSEED 2, which ObsPy reads")
    pieces: dict[str, list[Any]] = defaultdict(list)
    others: set[str] = set()
    for trace in _unpack(file, _check_records(file)):
        stats = trace.stats
        if is_motion(stats.channel) and stats.sampling_rate > 0 and trace.data.dtype.kind in "if":
            pieces[trace.id].append(trace)
        else:
            others.add(printable(stats.channel))
    names = ", ".join(sorted(others)[:12])
    if not pieces:
        what = f"miniSEED with no channel of ground motion ({names})"
        raise file.not_a_record(what, "miniSEED with no ground motion")
    readings = [
        reading
        for code, traces in pieces.items()
        for reading in as_pieces(file, code, [_reading(file, trace) for trace in traces])
    ]
    return noting(file, readings, names and f"left out what is not ground motion: {names}.")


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


def records_of(file: RawFile) -> Iterator[tuple[tuple[str, ...], int, bytes]]:
    """Each record's four codes, count of samples and bytes. Refuses a cut or damaged one."""
    data, at = file.data, 0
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
        names = data[at + 8 : at + 20].replace(b"\0", b" ").decode()
        codes = (
            names[10:].strip(),
            names[:5].strip(),
            location_code(names[5:7]),
            names[7:10].strip(),
        )
        yield codes, struct.unpack_from(f"{order}H", data, at + 30)[0], data[at : at + length]
        at += length


def _check_records(file: RawFile) -> bytes:
    """The whole records. ObsPy alone would pass over a cut or damaged one."""
    totals: Counter[tuple[str, ...]] = Counter()
    records = []
    for codes, count, record in records_of(file):
        totals[codes] += count
        records.append(record)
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


def _reading(file: RawFile, piece: Any) -> Reading:
    stats = piece.stats
    codes = stats.network, stats.station, stats.location, stats.channel
    start, dt = stats.starttime.timestamp, 1 / stats.sampling_rate
    trace = Trace(*codes, start, dt, piece.data.astype(np.float64))
    return trace_reading(file, trace, find_channel(file, trace.code, start))
