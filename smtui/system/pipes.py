"""Standard input and other pipes, kept as files so that they can be read more than once."""

import atexit
import os
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, TYPE_CHECKING

from smtui.errors import DataError, SmtuiError, UsageError
from smtui.model.report import Report
from smtui.system.limits import MAX_FILE_BYTES, too_large

if TYPE_CHECKING:
    from io import BufferedIOBase
    from tempfile import TemporaryDirectory

_STANDARD_INPUT = ("-", "/dev/stdin", "/dev/fd/0")
_NOTHING_PIPED = "- is standard input, and nothing is piped into it. Name a file"
_CHUNK = 1 << 20

_names: dict[str, str] = {}  # what the user calls each file that stands in for something


def as_file(path: Path) -> Path:
    """The path itself, unless it is `-` or a pipe: then a file that holds all that came."""
    if str(path) in _STANDARD_INPUT and not (str(path) == "-" and path.exists()):
        if sys.stdin is None or sys.stdin.closed:
            raise UsageError(_NOTHING_PIPED)
        return _standard_input(sys.stdin.buffer)
    try:
        if not stat.S_ISFIFO(path.stat().st_mode):
            return path
    except OSError:
        return path
    with path.open("rb") as stream:
        return keep(stream, path.name, str(path))


def keep(stream: "IO[bytes] | BufferedIOBase", file_name: str, called: str) -> Path:
    """A file of all that the stream holds, which lasts until the program ends."""
    import tempfile

    chunk = stream.read(_CHUNK)
    if not chunk:
        raise DataError(f"{called} is empty")
    suffix = ".dbf" if _is_dbase(chunk) and not file_name.lower().endswith(".dbf") else ""
    path = Path(tempfile.mkdtemp(dir=_scratch().name), file_name + suffix)
    with path.open("wb") as file:
        while chunk:
            if file.tell() + len(chunk) > MAX_FILE_BYTES:
                path.unlink()
                raise too_large(called)
            file.write(chunk)
            chunk = stream.read(_CHUNK)
    call(path, called)
    return path


def call(path: Path, name: str) -> None:
    """Have messages give this name to a file that smtui made for itself."""
    _names[str(path)] = name


def take_keyboard(paths: Sequence[Path]) -> None:
    """Where a source comes through standard input, keep it, and take keys from the terminal."""
    for path in paths:
        if str(path) in _STANDARD_INPUT and as_file(path) != path:
            with suppress(OSError), Path("/dev/tty").open("rb") as terminal:
                os.dup2(terminal.fileno(), sys.stdin.fileno())
            return


def as_called(text: str) -> str:
    """A message in which each file that was kept has the user's name for it."""
    for path, called in _names.items():
        text = text.replace(path, called)
    return text


@contextmanager
def named_as_given(report: Report) -> Iterator[None]:
    """Applies `as_called` to what the block reports or raises."""
    try:
        yield
    except SmtuiError as error:
        error.args = tuple(as_called(a) if isinstance(a, str) else a for a in error.args)
        raise
    finally:
        for messages in (report.notices, report.failures) if _names else ():
            messages[:] = map(as_called, messages)


@cache
def _standard_input(stream: IO[bytes]) -> Path:
    if stream.isatty():
        raise UsageError(_NOTHING_PIPED)
    return keep(stream, "stdin", "standard input")


@cache
def _scratch() -> "TemporaryDirectory[str]":
    from tempfile import TemporaryDirectory

    folder = TemporaryDirectory(prefix="smtui-")
    atexit.register(folder.cleanup)
    return folder


def _is_dbase(start: bytes) -> bool:
    """A table is known by its suffix, which a pipe lacks. Its header ends where it says it does."""
    end = int.from_bytes(start[8:10], "little")
    has_date = len(start) > 64 and start[2] <= 12 and start[3] <= 31
    has_field = start[32:33].isalpha() and start[43:44] in b"CNFDLMI"
    return has_date and has_field and b"\r" in start[max(end - 264, 64) : end]
