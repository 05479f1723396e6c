"""ASDF: an HDF5 file of stations, each with its StationXML and traces, and the QuakeML."""

import io
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from smtui.errors import DataError, missing_extra
from smtui.formats.fdsn.earthquakes import Earthquake, read_earthquakes
from smtui.formats.fdsn.stationxml import Channel, channels_in, epoch_among, find_channel
from smtui.formats.fdsn.traces import Trace, as_pieces, trace_reading
from smtui.formats.parsing.channels import is_motion
from smtui.formats.parsing.header import Facts
from smtui.formats.parsing.notices import noting
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.unit_names import Unit, parse_unit
from smtui.system.limits import ARCHIVE_RATIO_FLOOR_BYTES, MAX_ARCHIVE_RATIO, MAX_FILE_BYTES
from smtui.text.display import count_of, printable

NAME = "ASDF"

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_TRACE_NAME = re.compile(r"([^.]*)\.([^.]*)\.([^.]*)\.([^.]*?)__.+?__.+?__(.+)")
_RAW_TAG = re.compile(r"(^|_)(unprocessed|raw)(_|$)", re.IGNORECASE)
_OUTPUT_UNIT = re.compile(r"<(?:\w+:)?output_units\b[^<>]*>([^<]{1,40})<")
_FILTERED = re.compile(r":(band|high)pass_filter\b")


def detect(file: RawFile) -> bool:
    return file.data.startswith(_SIGNATURE) and b"ASDF" in file.data and b"Waveforms" in file.data


def read(file: RawFile) -> list[Reading]:
    try:
        import h5py
    except ImportError as error:
        raise missing_extra("seed", f"{file.name} is ASDF, which") from error
    try:
        with h5py.File(io.BytesIO(file.data), "r") as root:
            return _Volume(file, root).readings()
    except (OSError, KeyError, RuntimeError, OverflowError, ValueError, TypeError):
        raise file.error("its HDF5 is damaged or cut short") from None


@dataclass(frozen=True)
class _Stored:
    """A trace before its samples are read."""

    codes: tuple[str, ...]
    tag: str
    dataset: Any

    @property
    def code(self) -> str:
        return ".".join(self.codes)


class _Volume:
    def __init__(self, file: RawFile, root: Any) -> None:
        self._file = file
        self._parts = dict(_members(root))
        self._allowance = max(ARCHIVE_RATIO_FLOOR_BYTES, MAX_ARCHIVE_RATIO * len(file.data))
        self._expanded = 0
        self._histories = dict(_members(self._parts.get("Provenance")))

    def readings(self) -> list[Reading]:
        file = self._file
        stations = [dict(_members(each)) for _, each in _members(self._parts.get("Waveforms"))]
        traces = [list(self._traces(station)) for station in stations]  # meets the limits first
        if not any(traces):
            raise file.not_a_record(
                "ASDF with no waveform of ground motion", "ASDF with no waveform"
            )
        document = self._document(self._parts, "QuakeML")
        quakes = read_earthquakes(document) if document else []
        readings: list[Reading] = []
        faults: list[DataError] = []
        for station, stored in zip(stations, traces, strict=True):
            try:
                document = self._document(station, "StationXML")
                channels = channels_in(document) if document else ()
            except DataError as error:
                faults.append(error)
                continue
            for pieces in self._worth_reading(stored):
                try:
                    found = [self._reading(each, channels, quakes) for each in pieces]
                    readings += as_pieces(file, pieces[0].code, found)
                except DataError as error:
                    faults.append(error)
        if not readings:
            raise faults[0]
        remarks = [f"left out: {str(each).removeprefix(f'{file.name}: ')}" for each in faults]
        if unread := sum(map(len, traces)) - len(readings):
            remarks.append(f"{count_of(unread, 'trace')} of {sum(map(len, traces)):,} not read.")
        return noting(file, readings, *remarks)

    def _traces(self, station: dict[str, Any]) -> Iterator[_Stored]:
        for name, dataset in station.items():
            found = _TRACE_NAME.fullmatch(name)
            if found and is_motion(found[4]) and bool(getattr(dataset, "size", 0)):
                if dataset.ndim != 1 or dataset.dtype.kind not in "iuf":
                    raise self._file.error(f"{printable(name)} is not a series of numbers")
                check_count(self._file, dataset.size)
                self._count(dataset, 4)  # as it will be stored
                yield _Stored(found.groups()[:4], found[5], dataset)

    def _worth_reading(self, stored: list[_Stored]) -> Iterator[list[_Stored]]:
        """The pieces of each channel and tag. Beside raw counts, a copy must have been filtered."""
        groups: dict[tuple[str, str], list[_Stored]] = defaultdict(list)
        for each in stored:
            groups[each.code, each.tag].append(each)
        raw = {code for code, tag in groups if _RAW_TAG.search(tag)}
        for (code, tag), pieces in sorted(
            groups.items(), key=lambda g: not _RAW_TAG.search(g[0][1])
        ):
            if code not in raw or _RAW_TAG.search(tag) or all(self._processing(pieces[0])):
                yield pieces

    def _processing(self, stored: _Stored) -> tuple[Unit | None, bool]:
        """The unit in which its history leaves it, and whether it was filtered."""
        named = _attribute(stored.dataset, "provenance_id"), f"{stored.code}_{stored.tag}"
        name = next((each for each in named if each in self._histories), "")
        document = self._document(self._histories, name)
        text = document.text if document else ""
        units = _OUTPUT_UNIT.findall(text)
        return parse_unit(units[-1]) if units else None, bool(_FILTERED.search(text))

    def _reading(
        self, stored: _Stored, channels: tuple[Channel, ...], quakes: list[Earthquake]
    ) -> Reading:
        file, dataset = self._file, stored.dataset
        if not {"starttime", "sampling_rate"} <= set(dataset.attrs):
            raise file.error(f"{printable(stored.code)} has no start or no sampling rate")
        start, rate = int(dataset.attrs["starttime"]) / 1e9, float(dataset.attrs["sampling_rate"])
        dt = check_interval(file, 1 / rate if rate else None)
        network, station, location, channel = stored.codes
        values = dataset[()].astype(np.float64, copy=False)
        if not np.isfinite(values).all():
            raise file.error(f"{printable(stored.code)} has samples that are not numbers")
        trace = Trace(network, station, location, channel, start, dt, values)
        described = epoch_among(file, channels, trace.code, start)
        described = described or find_channel(file, trace.code, start)
        unit, filtered = self._processing(stored)
        reading = trace_reading(file, trace, described, _event_of(dataset, quakes), unit)
        if unit is None or not filtered:
            return reading
        return replace(reading, component=replace(reading.component, datatype=unit.motion))

    def _document(self, group: dict[str, Any], name: str) -> RawFile | None:
        dataset = group.get(name)
        if not getattr(dataset, "size", 0) or dataset is None or dataset.dtype.itemsize != 1:
            return None
        self._count(dataset, 1)
        data = dataset[()].tobytes().strip(b"\0 \r\n")
        return RawFile(f"{self._file.name}{printable(dataset.name)}", data) if data else None

    def _count(self, dataset: Any, least_width: int) -> None:
        """A chunk is unpacked whole, even where it is larger than its dataset."""
        if dataset.is_virtual or dataset.external:
            fault = f"{printable(dataset.name)} is kept in another file"
            raise self._file.error(fault, None, "Save it whole in one file")
        size = max(dataset.size, math.prod(dataset.chunks or ()))
        self._expanded += size * max(dataset.dtype.itemsize, least_width)
        if self._expanded > min(self._allowance, MAX_FILE_BYTES):
            limit = f"{MAX_ARCHIVE_RATIO}-fold past {ARCHIVE_RATIO_FLOOR_BYTES // 10**6} MB"
            if self._expanded > MAX_FILE_BYTES:
                limit = f"{MAX_FILE_BYTES // 10**9} GB in one record file"
            raise self._file.error(f"it expands over the limit of {limit}", None, "Split it")


def _members(group: Any) -> Iterator[tuple[str, Any]]:
    """What a group itself holds. A link could lead to any file on this machine."""
    import h5py

    for name in group if isinstance(group, h5py.Group) else ():
        if isinstance(group.get(name, getlink=True), h5py.HardLink):
            yield name, group[name]


def _attribute(dataset: Any, name: str) -> str:
    value = dataset.attrs.get(name, "")
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _event_of(dataset: Any, quakes: list[Earthquake]) -> Facts:
    """The earthquake that the trace names, else the file's only one."""
    ids = {re.split("[/=]", each)[-1] for each in _attribute(dataset, "event_id").split(",")}
    named = [each for each in quakes if each.code and each.code in ids] or quakes
    return named[0].facts if len(named) == 1 else {}
