"""Reading one component's samples from a .W file."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from smtui.catalog.layout import open_moving
from smtui.errors import DataError, UsageError
from smtui.model.component import Component, Samples
from smtui.model.field import Value
from smtui.model.units import PEAKS
from smtui.system.limits import MAX_SAMPLES

SAMPLE_TYPE = "<f4"
_PEAK_TOLERANCE = 0.02  # old catalogs round their peaks


@dataclass(frozen=True)
class Segment:
    """What a row of WAVEFORM says."""

    path: Path
    offset: int
    count: int
    dt: float
    datatype: str
    start: float | None = None
    crc32: str | None = None  # None in a foreign index, whose CRC cannot be checked
    sample_type: str = SAMPLE_TYPE
    channel: str = ""
    source: str = ""  # the original, below ARCHIVE
    notes_at: tuple[Path, int] | None = None
    digest: str = ""

    def notes(self) -> dict[str, Any]:
        if self.notes_at is None:
            return {}
        path, offset = self.notes_at
        try:
            with open_moving(path) as file:
                file.seek(offset)
                return dict(json.loads(file.readline()))
        except (OSError, ValueError, TypeError):
            return {"notices": [f"its history is lost: {path.name} is absent or damaged"]}


@dataclass(frozen=True)
class Handle:
    """One row of the catalog and the way to its samples: small enough to send to a worker."""

    recid: str
    attributes: Mapping[str, Value] = field(default_factory=dict)
    segment: Segment | None = None
    fault: str = ""  # why there is no segment

    def load(self) -> Component:
        segment = self.segment
        if segment is None:
            raise DataError(f"{self.recid}: {self.fault}")
        notes = segment.notes()
        component = Component(
            samples=self._read(segment),
            dt=segment.dt,
            datatype=segment.datatype,
            attributes=self.attributes,
            start=segment.start,
            history=tuple(notes.get("history", ())),
            channel=segment.channel,
            extras=notes.get("extras", {}),
            notices=tuple(notes.get("notices", ())),
        )
        return component if segment.crc32 is not None else _with_peak_checked(component, segment)

    def _read(self, segment: Segment) -> Samples:
        if segment.count > MAX_SAMPLES:
            raise DataError(
                f"{self.recid}: NSAMP is {segment.count:,}, over the limit of {MAX_SAMPLES:,}"
            )
        size = segment.count * np.dtype(segment.sample_type).itemsize
        try:
            with open_moving(segment.path) as file:
                length = file.seek(0, 2)
                if segment.offset + size > length:
                    raise DataError(
                        f"{self.recid}: {segment.count:,} samples at offset {segment.offset:,} run "
                        f"past the end of {segment.path.name} ({length:,} bytes). The file is cut, "
                        + ("so restore it" if segment.crc32 else "or needs another --sample-type")
                    )
                file.seek(segment.offset)
                data = file.read(size)
        except OSError as error:
            raise DataError(f"{self.recid}: {segment.path}: {error.strerror}") from None
        if segment.crc32 and f"{zlib.crc32(data):08X}" != segment.crc32.upper():
            raise DataError(
                f"{self.recid}: the samples in {segment.path.name} fail their checksum. "
                "Restore the file, or remove the row and import its original again"
            )
        with np.errstate(all="ignore"):  # a wrong sample type makes any bit pattern
            return np.frombuffer(data, segment.sample_type).astype(np.float32)


def sample_type(name: str | None) -> str:
    try:
        parsed = np.dtype(name or SAMPLE_TYPE)
    except (TypeError, ValueError, SyntaxError):
        parsed = np.dtype(object)
    if parsed.kind not in "fiu":
        raise UsageError(f"--sample-type {name} is not known. Use <f4, >f4, <f8, <i2, >i2 or <i4")
    return parsed.str


def _with_peak_checked(component: Component, segment: Segment) -> Component:
    """A foreign file's encoding is a guess, and the catalog's peak is the only check on it."""
    name = PEAKS[component.motion]
    stated = component.number(name)
    with np.errstate(all="ignore"):
        peak, finite = component.peak, bool(np.isfinite(component.samples).all())
    if stated is not None and abs(peak - abs(stated)) > _PEAK_TOLERANCE * abs(stated) + 1e-4:
        doubt = f"the samples peak at {peak:.6g} but the catalog's {name} is {stated:.6g}"
    elif not finite:
        doubt = "some samples are not numbers"
    else:
        return component
    advice = (
        f"If {segment.path.name} is not {segment.sample_type}, try --sample-type '>f4' or '<i2'"
    )
    return replace(component, notices=(*component.notices, f"{doubt}. {advice}"))
