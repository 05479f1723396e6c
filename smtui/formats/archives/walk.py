"""Walks what the user names: files, folders and archives, in a fixed order."""

import os
import re
import stat
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path

from smtui.errors import DataError, describe
from smtui.formats.archives.unpack import (
    SIGNATURE_BYTES,
    Member,
    archive_kind,
    member_name,
    plain_name,
    unpack,
)
from smtui.formats.parsing.reading import RawFile
from smtui.formats.workbooks.sheets import content_of
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.system.limits import MAX_FILE_BYTES, too_large


@dataclass(frozen=True)
class Entry:
    """One file to read. It pickles; on disk it is only a path, in an archive it has its bytes."""

    path: Path  # the file on disk: the record itself, or the outermost archive
    member: Member = ()  # its name in each archive from the outermost in; never '..' or a root
    options: ReadOptions = field(default_factory=ReadOptions)
    named: bool = False  # the user named this very file, so it is not one to pass over
    data: bytes | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return member_name(self.path, self.member)

    def load(self) -> RawFile:
        """The file as readers take it, so a workbook as the CSV of its sheet."""
        content = content_of(self.read(), self.name, self.options)
        return RawFile(self.name, content, self.options, self)

    def read(self) -> bytes:
        """The file as it was received."""
        if self.data is not None:
            return self.data
        return read_member(self.path, self.member) if self.member else _read(self.path)

    def beside(self, pattern: str) -> Iterator["Entry"]:
        """The files of its folder whose names match in any letter case, compressed or not."""
        pattern, place = pattern.lower(), _place(self.path, self.member)
        if place:
            # One pass through the archive serves every request for the same suffix.
            suffix = "*" + pattern[pattern.rfind(".") :] if "." in pattern else pattern
            for member, data in _matching_members(self.path.absolute(), _stamp(self.path), suffix):
                if _place(self.path, member) == place and _matches(member, pattern):
                    yield Entry(self.path, member, data=data)
            return
        folder = self.path.parent
        for name in _matching_names(folder.absolute(), _stamp(folder), pattern):
            if (path := folder / name).is_file():
                packed = plain_name(name) != name and _is_archive(path)
                yield Entry(path, (plain_name(name),) if packed else ())

    def files(self, pattern: str) -> Iterator[tuple[str, bytes]]:
        return ((each.name, each.read()) for each in self.beside(pattern))


def walk(paths: Iterable[Path], options: ReadOptions, report: Report) -> Iterator[Entry]:
    """Every file under the paths. What cannot be opened is a failure in `report`."""
    folders_seen: set[tuple[int, int]] = set()
    for path in paths:
        yield from _visit(Path(path), options, report, folders_seen, named=True)


def read_member(path: Path, member: Member) -> bytes:
    """The content of one file in an archive, by `Entry.member`."""
    for found, content in unpack(path, lambda each: each == member):
        if isinstance(content, bytes):
            return content
        if found == member[: len(found)]:
            raise content
    raise DataError(f"{member_name(path, member)} is not in its archive. Import the archive again.")


def _visit(
    path: Path, options: ReadOptions, report: Report, seen: set[tuple[int, int]], named: bool
) -> Iterator[Entry]:
    try:
        status = path.stat()
        names = sorted(os.listdir(path)) if stat.S_ISDIR(status.st_mode) else None  # noqa: PTH208
        packed = stat.S_ISREG(status.st_mode) and _is_archive(path)
    except OSError as error:
        report.failures.append(f"{member_name(path, ())}: {error.strerror}. Check the path.")
        return
    if names is not None:
        if (status.st_dev, status.st_ino) not in seen:  # links can make a loop
            seen.add((status.st_dev, status.st_ino))
            for name in names:
                if not _is_hidden(name):
                    yield from _visit(path / name, options, report, seen, named=False)
    elif packed:
        for member, content in unpack(path, lambda each: not any(map(_is_hidden, each))):
            if isinstance(content, DataError):
                report.failures.append(str(content))
            else:
                yield Entry(path, member, options, data=content)
    elif stat.S_ISREG(status.st_mode):
        yield Entry(path, (), options, named)
    elif named:
        report.failures.append(f"{member_name(path, ())} is a pipe or a device. Save it as a file.")
    else:
        report.skipped["not a record"] += 1


def _is_hidden(name: str) -> bool:
    """What file managers, spreadsheets and version control leave behind, which users never see."""
    return any(part.startswith((".", "~$")) or part == "__MACOSX" for part in name.split("/"))


def _is_archive(path: Path) -> bool:
    with path.open("rb", buffering=0) as stream:
        return archive_kind(path.name, stream.read(SIGNATURE_BYTES)) is not None


def _read(path: Path) -> bytes:
    name = member_name(path, ())
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise too_large(name)
        return path.read_bytes()
    except OSError as error:
        raise DataError(f"{describe(error)}. Check the path.") from error
    except MemoryError as error:
        raise DataError(f"{name}: there is not enough memory to read it. Split it.") from error


def _place(path: Path, member: Member) -> Member:
    """A file's folder within archives, or () on disk. What a.gz holds lies where a.gz does."""
    if member:
        outer = (path.name, *member)[-2]
        if member[-1] == plain_name(outer) and re.search(r"(?i)\.(gz|bz2|xz)$", outer):
            member = member[:-1]
    return (*member[:-1], member[-1].rpartition("/")[0]) if member else ()


def _matches(member: Member, pattern: str) -> bool:
    name = member[-1].rpartition("/")[2].lower()
    return fnmatchcase(name, pattern) and not _is_hidden(name)


def _stamp(path: Path) -> tuple[int, int]:
    """Changes when the path does, so that the caches below are never stale."""
    status = path.stat()
    return status.st_mtime_ns, status.st_size


@lru_cache(maxsize=8)
def _matching_names(folder: Path, stamp: tuple[int, int], pattern: str) -> list[str]:
    names = (each.name for each in folder.iterdir())
    return sorted(name for name in names if _matches((plain_name(name),), pattern))


@lru_cache(maxsize=2)
def _matching_members(
    path: Path, stamp: tuple[int, int], pattern: str
) -> list[tuple[Member, bytes]]:
    found = unpack(path, lambda member: _matches(member, pattern))
    return [(member, content) for member, content in found if isinstance(content, bytes)]
