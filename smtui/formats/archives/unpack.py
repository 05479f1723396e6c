"""The files inside zip, tar, gzip, bzip2 and xz archives, nested or not, within the limits.

Nothing is ever written under a member's name, so names lead nowhere: they are labels.
"""

import bz2
import gzip
import lzma
import posixpath
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TypeAlias, cast

from smtui.errors import DataError, describe
from smtui.formats.parsing.reading import FETCH_AGAIN
from smtui.formats.workbooks.sheets import may_be_workbook, unpacked_size
from smtui.system.limits import (
    ARCHIVE_RATIO_FLOOR_BYTES,
    MAX_ARCHIVE_DEPTH,
    MAX_ARCHIVE_RATIO,
    MAX_FILE_BYTES,
    too_large,
)
from smtui.text.display import printable

Member: TypeAlias = tuple[str, ...]  # a name for each level of nesting
Found: TypeAlias = Iterator[tuple[Member, bytes | DataError]]

SIGNATURE_BYTES = 512
_CHUNK = 1 << 20
_ZIP_END_BYTES = 22
_IN_MEMORY = 16 << 20  # a larger archive within an archive waits in a temporary file
_DAMAGE = (
    *(OSError, EOFError, ValueError, OverflowError, RuntimeError, IndexError),
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError),
)
_DECOMPRESSORS: dict[str, Callable[[IO[bytes]], object]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
_ZIPPED_DOCUMENTS = (".docx", ".pptx", ".odt", ".kmz", ".npz")


def archive_kind(name: str, start: bytes) -> str | None:
    """zip, tar, gzip, bzip2 or xz, from a file's first bytes."""
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        is_document = name.lower().endswith(_ZIPPED_DOCUMENTS) or may_be_workbook(start, name)
        return None if is_document else "zip"
    if start.startswith(b"\x1f\x8b\x08"):
        return "gzip"
    if start.startswith(b"BZh") and start[4:10] == b"1AY&SY":
        return "bzip2"
    if start.startswith(b"\xfd7zXZ\x00"):
        return "xz"
    old_tar = name.lower().endswith(".tar") and re.match(rb"[0-7 ]{6}", start[148:156])
    return "tar" if start[257:262] == b"ustar" or old_tar else None


def member_name(path: Path, member: Member) -> str:
    return printable("/".join((str(path), *member)))


def plain_name(name: str) -> str:
    """The label of what a compressed file holds: a.EW for folder/a.EW.gz."""
    own = name.rpartition("/")[2]
    return _label(re.sub(r"(?i)\.(gz|bz2|xz)$", "", re.sub(r"(?i)\.tgz$", ".tar", own)))


def unpack(path: Path, wanted: Callable[[Member], bool] = lambda member: True) -> Found:
    """Each file in the archive, in stored order, with its content or the reason there is none."""
    try:
        with path.open("rb") as stream:
            size = path.stat().st_size
            allowance = max(ARCHIVE_RATIO_FLOOR_BYTES, MAX_ARCHIVE_RATIO * size)
            yield from _Unpacker(path, allowance, wanted).contents(stream, size, (), 0)
    except _PastLimit as error:
        yield (), DataError(str(error))
    except OSError as error:
        yield (), DataError(describe(error))


class _PastLimit(Exception):
    """Gives up the whole archive, not just one member."""


@dataclass
class _Unpacker:
    path: Path
    allowance: int
    wanted: Callable[[Member], bool]
    expanded: int = 0

    def contents(self, stream: IO[bytes], size: int, member: Member, depth: int) -> Found:
        """`stream` itself if it is a plain file, else the files in it. `depth` archives hold it."""
        name = member_name(self.path, member)
        try:
            start = stream.read(SIGNATURE_BYTES)
            kind = archive_kind(name, start)
            if kind is None:
                if size > MAX_FILE_BYTES:
                    yield member, too_large(name)
                elif self.wanted(member):
                    content = start + stream.read(max(size - len(start), 0) + 1)
                    if may_be_workbook(start, name):  # it will expand once more
                        self._count(unpacked_size(content) - len(content))
                    yield member, content
            elif depth >= MAX_ARCHIVE_DEPTH:
                raise _PastLimit(
                    f"{name}: archives are nested over the limit of {MAX_ARCHIVE_DEPTH} deep. "
                    "Unpack the outer ones first."
                )
            elif depth == 0:
                yield from self._archive(kind, stream, member, depth + 1)
            else:
                with tempfile.SpooledTemporaryFile(_IN_MEMORY) as copy:
                    copy.write(start)
                    shutil.copyfileobj(stream, copy, _CHUNK)
                    yield from self._archive(kind, copy, member, depth + 1)
        except MemoryError:
            yield member, DataError(f"{name}: there is not enough memory for it. Unpack it first.")
        except _DAMAGE as error:
            yield member, _damaged(name, error)

    def _archive(self, kind: str, stream: IO[bytes], member: Member, depth: int) -> Found:
        stream.seek(0)
        if kind == "zip":
            return self._zip(stream, member, depth)
        if kind == "tar":
            return self._tar(stream, member, depth, counted=False)
        return self._compressed(kind, stream, member, depth)

    def _zip(self, stream: IO[bytes], member: Member, depth: int) -> Found:
        with zipfile.ZipFile(stream) as archive:
            files = [info for info in archive.infolist() if info.file_size or not info.is_dir()]
            self._count(sum(info.file_size for info in files))  # zipfile reads no more than these
            labels = _Labels()
            for info in files:
                inner = (*member, labels.add(info.filename))
                name = member_name(self.path, inner)
                if info.flag_bits & 1:
                    yield inner, DataError(f"{name} needs a password. Unpack the archive first.")
                    continue
                try:
                    opened = archive.open(info)
                except _DAMAGE as error:
                    yield inner, _damaged(name, error)
                    continue
                with opened:
                    yield from self.contents(opened, info.file_size, inner, depth)
            _check_directory(stream, archive)

    def _tar(self, stream: IO[bytes], member: Member, depth: int, counted: bool) -> Found:
        labels = _Labels()
        with tarfile.open(fileobj=stream, mode="r:") as archive:
            while info := archive.next():
                archive.members.clear()  # type: ignore[attr-defined]  # keeps memory flat
                if info.isreg() and (opened := archive.extractfile(info)):
                    self._count(0 if counted and not info.issparse() else info.size)
                    yield from self.contents(
                        opened, info.size, (*member, labels.add(info.name)), depth
                    )
            # tarfile takes a cut or a bad header for the end. The true end is a block of zeros.
            stream.seek(archive.offset)
            if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                raise EOFError("it stops before its end mark")

    def _compressed(self, kind: str, stream: IO[bytes], member: Member, depth: int) -> Found:
        # A first pass keeps nothing. It tests the limit, and the checksum, which comes last.
        size = 0
        with cast(IO[bytes], _DECOMPRESSORS[kind](stream)) as plain:
            while chunk := plain.read(_CHUNK):
                size += len(chunk)
                self._count(len(chunk))
            plain.seek(0)
            inner = plain_name(member[-1] if member else self.path.name)
            is_tar = archive_kind(inner, plain.read(SIGNATURE_BYTES)) == "tar"
            plain.seek(0)
            if is_tar:
                yield from self._tar(plain, member, depth, counted=True)
            else:
                yield from self.contents(plain, size, (*member, inner), depth)

    def _count(self, size: int) -> None:
        self.expanded += size
        if self.expanded > self.allowance:
            raise _PastLimit(
                f"{member_name(self.path, ())} expands over the limit of {MAX_ARCHIVE_RATIO}-fold "
                f"past {ARCHIVE_RATIO_FLOOR_BYTES // 10**6} MB. If you trust it, unpack it first."
            )


class _Labels:
    """An archive may hold two files of one name. The later is labelled a~2.EW."""

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def add(self, name: str) -> str:
        wanted = label = _label(name)
        while self._uses[label]:
            self._uses[wanted] += 1
            stem, suffix = posixpath.splitext(wanted)
            label = f"{stem}~{self._uses[wanted]}{suffix}"
        self._uses[label] = 1
        return label


def _check_directory(stream: IO[bytes], archive: zipfile.ZipFile) -> None:
    """A damaged length in the directory hides the entries after it, and zipfile says nothing."""
    stream.seek(-_ZIP_END_BYTES - len(archive.comment), 2)
    end = stream.read(_ZIP_END_BYTES)
    stated = int.from_bytes(end[10:12], "little")
    if end.startswith(b"PK\x05\x06") and stated not in (0xFFFF, len(archive.infolist()) & 0xFFFF):
        raise zipfile.BadZipFile(f"its directory lists {len(archive.infolist())} of {stated} files")


def _label(name: str) -> str:
    """A member's name with no root, drive, '..' or control character."""
    parts = re.sub(r"^[A-Za-z]:", "", printable(name)).replace("\\", "/").split("/")
    return "/".join(part for part in parts if part not in ("", ".", "..")) or "unnamed"


def _damaged(name: str, error: BaseException) -> DataError:
    if isinstance(error, NotImplementedError):
        return DataError(f"{name}: {printable(str(error))}. Unpack the archive first.")
    detail = printable(str(error))[:120] or "it ends early"
    return DataError(f"{name}: the archive is damaged or cut short ({detail}). {FETCH_AGAIN}.")
