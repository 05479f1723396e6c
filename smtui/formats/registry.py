"""Finds a file's format by its content, reads it, and applies the checks common to all formats."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Protocol, cast

import numpy as np

from smtui.errors import DataError, SmtuiError
from smtui.formats.matched_mark import with_mark
from smtui.formats.parsing.reading import NotARecord, RawFile, Reading
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.unread import refusal
from smtui.system.limits import MAX_FILE_BYTES, too_large
from smtui.text.display import number_text, printable

__all__ = ["FORMATS", "NotARecord", "detect_format", "read_file"]

# Modules of this package, tried in this order and loaded when first tried. Those with a sure
# signature come first; plain columns of numbers, which have none, must stay last.
FORMATS: tuple[str, ...] = (
    "records.caf",
    "records.knet",
    "records.knet_csv",
    "records.cosmos",
    "records.geonet",  # before CSMIP, whose title begins with the same words
    "records.usc",
    "records.renadic",  # before CSMIP, whose title it and USC share
    "records.csmip",
    "records.bhrc",
    "records.smc",
    "records.peer",
    "records.esm",
    "records.sigma",
    "records.cwb",
    "records.nsmn",
    "records.asa",
    "records.jma",
    "records.csmnc",
    "records.cismid",
    "records.evt",
    "plain.matlab.reader",
    "records.asdf",
    "records.sac",
    "records.mseed",
    "unread",
    "plain.reader",
)

_PEAK_AGREEMENT = 0.01  # beyond the header's own rounding
_LARGEST_SAMPLE = float(np.finfo(np.float32).max)


class Format(Protocol):
    __name__: str
    NAME: str

    def detect(self, file: RawFile) -> bool: ...
    def read(self, file: RawFile) -> list[Reading]: ...


def detect_format(file: RawFile) -> Format | None:
    return next((each for each in _formats() if each.detect(file)), None)


def is_agencys(reader: Format) -> bool:
    """Whether it knows its files by a signature, so that they can be nothing else."""
    return reader.__name__.startswith("smtui.formats.records.")


def read_file(file: RawFile, reader: Format | None = None) -> list[Reading]:
    """Every series in the file. Raises `NotARecord`, or `DataError` for a damaged record.

    `reader` is its format, where that has been detected already.
    """
    if len(file.data) > MAX_FILE_BYTES:
        raise too_large(file.name)
    try:
        reader = (reader or detect_format(file)) if file.data else None
        if reader is None:
            raise refusal(file)
        with np.errstate(all="ignore"):  # what overflows is refused below
            readings = _read(reader, file)
    except SmtuiError:
        raise
    except MemoryError as error:
        raise file.error("there is not enough memory to read it", None, "Split the file") from error
    except Exception as error:
        kind = reader.NAME if reader else "a record"
        detail = printable(f"{type(error).__name__}: {error}"[:120])
        raise file.error(f"it cannot be read as {kind} ({detail})") from error
    if not readings:
        raise file.error("it holds no samples")
    return [with_mark(file, _checked(file, reading)) for reading in readings]


def _read(reader: Format, file: RawFile) -> list[Reading]:
    """A layout wins over PEER's two lines, which people also type, and over a damaged header."""
    plain = _format(FORMATS[-1])
    if not file.options.forces_record or reader.NAME in (plain.NAME, "MATLAB"):
        return reader.read(file)
    is_peer, skips = reader.NAME == "PEER", file.options.plain_layout.skip is not None
    if is_peer and skips:
        return plain.read(file)
    try:
        readings = reader.read(file)
    except DataError:
        if (is_peer or skips) and plain.detect(file):
            return plain.read(file)
        raise
    unused = f"{file.name}: read as {reader.NAME}, so --layout is not used"
    unused += " unless it skips the header." if is_peer else "."
    return [replace(reading, understood=unused) for reading in readings]


def _formats() -> Iterator[Format]:
    return map(_format, FORMATS)


@cache
def _format(name: str) -> Format:
    return cast(Format, import_module(f"smtui.formats.{name}"))


def _checked(file: RawFile, reading: Reading) -> Reading:
    component = reading.component
    check_count(file, len(component.samples))
    check_interval(file, component.dt)
    peak = max(float(component.samples.max()), -float(component.samples.min()))
    if not peak <= _LARGEST_SAMPLE:
        first = int(np.argmin(np.abs(component.samples) <= _LARGEST_SAMPLE))
        raise file.error(f"sample {first + 1:,} is not a finite number of a possible size")
    stated = abs(reading.stated_peak or 0.0)
    if not stated or abs(peak - stated) <= reading.peak_tolerance + _PEAK_AGREEMENT * stated:
        return reading
    label = printable(component.channel) or component.direction
    notice = (
        f"{file.name}: the samples of {label} peak at "
        f"{number_text(peak)} {component.unit}, but the header states {number_text(stated)}. "
        "Check the file against its source."
    )
    return replace(reading, component=replace(component, notices=(*component.notices, notice)))
