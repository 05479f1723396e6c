"""Kinemetrics' event files (K2, Etna, Rock): a header that ObsPy reads, then frames of counts.

The frames are unpacked here. ObsPy's time for them grows with the square of their number, it
checks no sum, and it gives a channel another's sensitivity where some were not recorded.
"""

import io
import struct
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtui.errors import missing_extra
from smtui.formats.parsing import header
from smtui.formats.parsing.channels import channel_direction
from smtui.formats.parsing.counts import from_counts
from smtui.formats.parsing.notices import noting
from smtui.formats.parsing.orientation import angles
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.model.table import Floats
from smtui.model.units import G

NAME = "Kinemetrics EVT"

# Before the header and each frame: a K, the byte order, the kind, two lengths and a checksum.
_TAG = struct.Struct(">cBxxLHHxxH")
_FRAME = struct.Struct(">6xLHHBxH")  # second, channels' bits, rate, status, millisecond
_HEADER_BYTES, _FRAME_BYTES, _MOST_CHANNELS = 2040, 32, 12
_COMPRESSED = 0x20
_FROM_1970 = 315532800  # s: the recorder counts from 1980
_FULL_SCALE = 2**23
_SLOWEST_ACCELEROMETER = 10  # Hz: a sensor with a lower natural frequency measures velocity
_CONVERT = "Convert it to miniSEED or to text with Kinemetrics' own programs"
_BOM = b"\xef\xbb\xbf"


def detect(file: RawFile) -> bool:
    start = file.data[:22].removeprefix(_BOM)
    return start[:2] in (b"K\0", b"K\1") and start[16:19] == b"KMI"


def read(file: RawFile) -> list[Reading]:
    data = memoryview(file.data)[len(_BOM) * file.data.startswith(_BOM) :]
    _, order, _, length, _, checksum = _TAG.unpack_from(data)
    if order != 1 or length != _HEADER_BYTES:
        raise file.error("only the usual header, for up to 12 channels, is read", None, _CONVERT)
    top = bytes(data[_TAG.size : _TAG.size + length])
    if len(top) < length or sum(top) % 65536 != checksum:
        raise file.error("its header is cut or damaged")
    described = _described(file, top)
    check_count(file, described[0]["nscans"])
    frames = _frames(file, data[_TAG.size + length :], described[0]["duration"])
    second, bits, rate, status, millisecond = _FRAME.unpack_from(frames[0].tobytes(), _TAG.size)
    numbers = [number for number in range(_MOST_CHANNELS) if bits >> number & 1]
    dt, width = check_interval(file, 1 / (rate & 0xFFF or -1)), (status >> 6) + 1
    if status & _COMPRESSED or width < 3:
        raise file.error("its samples are compressed, or of 16 bits", None, _CONVERT)
    body = frames[:, _TAG.size + _FRAME_BYTES :]
    if not numbers or body.shape[1] != (rate & 0xFFF) // 10 * len(numbers) * width:
        raise file.error("its frames do not hold the samples that they state")
    check_count(file, body.size // (len(numbers) * width))
    start = second + millisecond / 1000 + _FROM_1970 - 3600 * described[0]["localoffset"]
    scans = body.reshape(len(body), -1, len(numbers), width)
    readings, others = [], []
    for place, number in enumerate(numbers):
        if _is_accelerometer(channel := described[number]):
            counts = _counts(scans[:, :, place])
            sensor = f"CH{number // 3 * 3 + 1}-{number // 3 * 3 + 3}" if numbers[-1] > 2 else ""
            readings.append(_reading(file, channel, number, counts, dt, start, sensor))
        else:
            others.append(str(number + 1))
    if not readings:
        raise file.error("no channel is an accelerometer's, with its sensitivity", None, _CONVERT)
    left_out = f"left out channel {', '.join(others)}: not an accelerometer of stated sensitivity."
    unknown = any("VERANG" not in each.component.attributes for each in readings)
    undirected = "its header gives no directions. Set HORANG and VERANG with `smtui update`."
    return noting(file, readings, left_out if others else "", undirected if unknown else "")


def _described(file: RawFile, top: bytes) -> list[dict[str, Any]]:
    """The header's values, as they apply to each channel."""
    try:
        from obspy.io.kinemetrics.evt import EvtHeader
    except ImportError as error:
        raise missing_extra("seed", f"{file.name} is a Kinemetrics event file, which") from error
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of trigger settings that it has no name for
        try:
            found = EvtHeader()
            found.unset_dict()
            found.read(io.BytesIO(top), len(top), b">")
            return [found.make_obspy_dict(number) for number in range(_MOST_CHANNELS)]
        except Exception:  # ObsPy's faults are of many types, and their words are for programmers
            raise file.error("its header is damaged") from None


def _frames(file: RawFile, data: memoryview, count: int) -> NDArray[np.uint8]:
    """A row of bytes for each tenth of a second, once its sum, its form and its time are right."""
    size = _TAG.size + sum(_TAG.unpack_from(data)[3:5]) if len(data) >= _TAG.size else 0
    if size < _TAG.size + _FRAME_BYTES or not count or len(data) < count * size:
        raise file.error(f"the file ends before the {count:,} frames that its header states")
    if bytes(data[count * size :]).strip(b"\0\x1a"):
        raise file.error("the file goes on past the frames that its header states")
    frames = np.frombuffer(data, np.uint8, count * size).reshape(count, size)

    def field(at: int, kind: str) -> NDArray[np.int64]:
        part = frames[:, at : at + np.dtype(kind).itemsize]
        return np.ascontiguousarray(part).view(kind).ravel().astype(np.int64)

    times = field(22, ">u4") * 1000 + field(32, ">u2")
    wrong = frames[:, _TAG.size :].sum(axis=1, dtype=np.int64) % 65536 != field(14, ">u2")
    wrong |= field(26, ">u4") != field(26, ">u4")[0]  # the channels and the rate
    if wrong.any():
        raise file.error(f"frame {int(wrong.argmax()) + 1:,} is damaged")
    if (jumps := abs(np.diff(times) - 100) > 50).any():
        raise file.error(f"its clock jumps at frame {int(jumps.argmax()) + 2:,}", None, _CONVERT)
    return frames


def _counts(samples: NDArray[np.uint8]) -> Floats:
    """From each sample's bytes, the most significant first."""
    counts = samples[..., 0].view(np.int8).astype(np.float64)
    for place in range(1, samples.shape[-1]):
        counts *= 256
        counts += samples[..., place]
    return counts.ravel()


def _is_accelerometer(channel: dict[str, Any]) -> bool:
    scaled = 0 < channel["chan_fullscale"] < 1000 and 0 < channel["chan_sensitivity"] < 1e6
    return bool(scaled and not 0 < channel["chan_natfreq"] < _SLOWEST_ACCELEROMETER)


def _reading(
    file: RawFile,
    channel: dict[str, Any],
    number: int,
    counts: Floats,
    dt: float,
    start: float,
    sensor: str,
) -> Reading:
    name = str(channel["chan_id"]).strip()
    altitude, azimuth = channel["chan_altitude"], channel["chan_azimuth"]
    place = (round(channel[key], 5) for key in ("latitude", "longitude"))
    facts = {
        "STID": channel["stnid"] or f"SN{channel['serialnumber']}",
        "STNAME": channel["comment"],
        **header.position("ST", *place),
        "INSTRTYPE": None if "Unmatched" in channel["instrument"] else channel["instrument"],
        **header.transducer(round(channel["chan_natfreq"], 2), round(channel["chan_damping"], 4)),
        # Both angles are 0 until someone sets them.
        **(angles(azimuth, 90 - altitude) if altitude or azimuth else channel_direction(name)),
    }
    label = name or f"C{number + 1}"
    component = make_component(counts, dt, "A-UC", facts, start=start, channel=label)
    # Volts at full scale, over volts for each g.
    factor = channel["chan_fullscale"] / _FULL_SCALE / channel["chan_sensitivity"] * G
    return Reading(from_counts(file, component, factor), sensor)
