"""What every reader is given, and what it gives back.

A format is a module with `NAME`, `detect(file) -> bool` and `read(file) -> list[Reading]`.
Lines are counted from 0 in code and from 1 in messages.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, overload

import numpy as np
from numpy.typing import NDArray

from smtui.errors import DataError
from smtui.model.component import Component, Samples
from smtui.model.field import Value
from smtui.model.options import ReadOptions
from smtui.text.encoding import decode_head, decode_text

FETCH_AGAIN = "Fetch the file again from its source"
_HEAD_BYTES = 16384
_LONGEST_HEADER_LINE = 1000  # characters that patterns are matched against
_BATCH = 60_000  # characters: work of this size stays in the cache and reuses its memory
_PADDING = " \t\n\x00\x1a"  # blank lines, and what tapes and DOS put at the end of a file


class NotARecord(DataError):
    """A plot, a spectrum, a read-me or metadata. `reason` is short, for counting such files."""

    def __init__(self, message: str, reason: str = "not a record") -> None:
        super().__init__(message, reason)
        self.reason = reason

    def __str__(self) -> str:
        return str(self.args[0])


class Folder(Protocol):
    """The place that a file came from: a folder on disk or in an archive."""

    def files(self, pattern: str) -> Iterator[tuple[str, bytes]]:
        """The name and content of each file whose own name matches, in any letter case."""


class Lines(Sequence[str]):
    """The lines of a text, cut on demand, so that a million of them cost little memory."""

    def __init__(self, text: str) -> None:
        end = len(text)
        while end and text[end - 1] in _PADDING:
            start = max(end - 256, 0)
            end = start + len(text[start:end].rstrip(_PADDING))
        starts = [np.zeros(1, np.intp)]
        for start in range(0, end, _BATCH):
            codes = np.frombuffer(_ascii(text[start : min(start + _BATCH, end)]), np.uint8)
            starts.append(np.flatnonzero(codes == ord("\n")) + (start + 1))
        self._text = text
        self._starts = np.concatenate([*starts, [end + 1]])
        self._count = len(self._starts) - 1 if end else 0
        self.ended = text.find("\n", end) >= 0  # the last line has its line end

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        rows = range(self._count)[index]
        if isinstance(rows, int):
            return self._text[self._span(rows, rows + 1)]
        if rows.step != 1:
            return [self[row] for row in rows]
        return self._text[self._span(rows.start, rows.stop)].split("\n") if rows else []

    def ascii(self, start: int, stop: int) -> bytes:
        """Lines `start` to `stop - 1`, joined, with '?' for whatever is not ASCII."""
        stop = min(stop, self._count)
        return _ascii(self._text[self._span(start, stop)]) if start < stop else b""

    def find(self, text: str, start: int = 0) -> int | None:
        """The first line from `start` on that holds this text."""
        offset = self._text.find(text, self._starts[min(start, self._count)], self._starts[-1])
        return None if offset < 0 else int(np.searchsorted(self._starts, offset, "right")) - 1

    def lengths(self, start: int, stop: int) -> NDArray[np.intp]:
        return np.diff(self._starts[start : stop + 1]) - 1

    def batches(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """The lines from `start` to `stop`, as runs that are small enough to parse in one go."""
        while start < stop:
            end = min(int(self._starts.searchsorted(self._starts[start] + _BATCH)), stop)
            yield start, end
            start = end

    def _span(self, start: int, stop: int) -> slice:
        return slice(self._starts[start], self._starts[stop] - 1)


@dataclass(frozen=True, eq=False)
class RawFile:
    """The bytes of one file, from disk or from an archive."""

    name: str  # for messages; inside an archive, such as event.tar/station.tar.gz/record.EW
    data: bytes = field(repr=False)
    options: ReadOptions = field(default_factory=ReadOptions)
    folder: Folder | None = None
    code_pages: tuple[str, ...] = ("cp1252",)  # tried first where the text is not Unicode

    @property
    def basename(self) -> str:
        return self.name.replace("\\", "/").rpartition("/")[2]

    @cached_property
    def head(self) -> str:
        """The start of the text, for `detect`. Cheap and never failing; rely on its ASCII alone."""
        return _plain_breaks(decode_head(self.data[:_HEAD_BYTES])).replace("\xa0", " ")

    @cached_property
    def text(self) -> str:
        """The whole text, with every line end as LF."""
        try:
            decoded = decode_text(self.data, self.options.encoding, self.code_pages)
        except DataError as error:
            raise DataError(f"{self.name}: {error}") from error
        return _plain_breaks(decoded.text)

    @cached_property
    def lines(self) -> Lines:
        """The lines, less blank ones and padding at the end."""
        return Lines(self.text)

    def preferring(self, *code_pages: str) -> "RawFile":
        """The same file, read in its agency's code page where it is not Unicode."""
        return replace(self, code_pages=code_pages)

    def beside(self, pattern: str) -> Iterator["RawFile"]:
        """The files in the same folder whose names match a pattern such as '*.xml'."""
        for name, data in self.folder.files(pattern) if self.folder else ():
            yield RawFile(name, data, self.options, self.folder)

    def header(self, start: int, count: int) -> list[str]:
        """Exactly `count` lines, or an error that the file is cut short."""
        if start + count > len(self.lines):
            raise self.error("the file ends inside a header", max(len(self.lines) - 1, 0))
        lines = self.lines[start : start + count]
        # Text copied from a web page has no-break spaces for some of its blanks.
        return [line[:_LONGEST_HEADER_LINE].replace("\xa0", " ") for line in lines]

    def error(self, fault: str, line: int | None = None, advice: str = FETCH_AGAIN) -> DataError:
        place = self.name if line is None else f"{self.name}, line {line + 1}"
        return DataError(f"{place}: {fault}. {advice}.")

    def not_a_record(self, what: str, reason: str = "not a record") -> NotARecord:
        return NotARecord(f"{self.name} is {what}. Give a file of time series instead.", reason)


@dataclass(frozen=True, eq=False)
class Reading:
    """One series as a reader found it, before the database gives it keys.

    STID and EVID among its attributes are the agency's own codes, of any length, or absent.
    """

    component: Component
    sensor: str = ""  # tells apart the sensors of a station; the same for a sensor's components
    stated_peak: float | None = None  # the header's own, in cm and s; its sign is ignored
    peak_tolerance: float = 0.0  # how coarsely the header states it, in the same unit
    understood: str = ""  # how a file with no fixed format was read; told once, and not stored


def make_component(
    samples: Samples,
    dt: float,
    datatype: str,
    attributes: Mapping[str, Value | None],
    *,
    start: float | None = None,
    channel: str = "",
    history: tuple[str, ...] = (),
    notices: tuple[str, ...] = (),
) -> Component:
    """A component without those attributes that are None, blank or not finite."""
    known: dict[str, Value] = {}
    for name, value in attributes.items():
        if isinstance(value, str):
            if text := " ".join(value.split()):
                known[name] = text
        elif value is not None and math.isfinite(value):
            known[name] = float(value)
    return Component(
        samples, float(dt), datatype, known, start, history, channel.strip(), notices=notices
    )


def _ascii(text: str) -> bytes:
    return text.encode("ascii", "replace")  # one byte a character, so that offsets agree


def _plain_breaks(text: str) -> str:
    if "\r" not in text:
        return text
    # CR CR LF is what a DOS file becomes when it is sent once more in text mode.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
