"""How to make one version of a database's tables from another: the rows that differ, and no more.

A recipe is a zip file. For each table it lists pieces, as pairs of offset and length in the present
file; an offset of -1 takes the next bytes of its own. Checksums on both sides prove the result.
"""

import json
import struct
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np

from smtui.errors import DataError
from smtui.model.table import Rows

_SIGNATURE = b"SMTUI UNDO 1\n"  # before the zip, so that no import unpacks it
_BLOCK = 1 << 19
_DATE_BYTES = 4  # a header's version and date, which other programs touch on merely opening it


class Diverged(DataError):
    """A table is not as the recipe expects it."""


@dataclass(frozen=True)
class Difference:
    """The places of the rows that each version has and the other lacks. None is all of them."""

    present: Rows | None = None
    other: Rows | None = None


def write_recipe(
    path: Path, pairs: Mapping[str, tuple[Path | None, Path | None]]
) -> dict[str, Difference]:
    """`pairs` has, by name, the file that will be present and the other. None is no file."""
    differences, listing = {}, {}
    path.write_bytes(_SIGNATURE)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as recipe:
        for name, (present, other) in pairs.items():
            pieces, differences[name] = _pieces(present, other)
            listing[name] = {"present": _checksum(present), "other": _checksum(other)}
            recipe.writestr(f"{name}/pieces", np.array(pieces, "<i8").tobytes())
            with recipe.open(f"{name}/bytes", "w", force_zip64=True) as own, ExitStack() as files:
                file, at = files.enter_context(other.open("rb")) if other else None, 0
                for offset, length in pieces:
                    if file and offset < 0:
                        file.seek(at)
                        _copy(file, own, length)
                    at += length
        recipe.writestr("tables.json", json.dumps(listing))
    return differences


def names_in(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as recipe:
            return list(json.loads(recipe.read("tables.json")))
    except (FileNotFoundError, KeyError, ValueError, zipfile.BadZipFile, zlib.error):
        raise _damaged(path) from None


def follow_recipe(path: Path, name: str, present: Path | None, target: Path) -> Path | None:
    """Write the other version of a table to `target`. None if that version has no such table."""
    try:
        with zipfile.ZipFile(path) as recipe, ExitStack() as files:
            sums = json.loads(recipe.read("tables.json"))[name]
            if _checksum(present) != sums["present"]:
                raise Diverged(name)
            if sums["other"] is None:
                return None
            own = files.enter_context(recipe.open(f"{name}/bytes"))
            file = files.enter_context(present.open("rb")) if present else None
            pieces = np.frombuffer(recipe.read(f"{name}/pieces"), "<i8").reshape(-1, 2)
            with target.open("wb") as result:
                for offset, length in pieces.tolist():
                    if file and offset >= 0:
                        file.seek(offset)
                    _copy(file if file and offset >= 0 else own, result, length)
    except (KeyError, ValueError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise _damaged(path) from None
    if _checksum(target) != sums["other"]:
        raise _damaged(path)
    return target


def _damaged(path: Path) -> DataError:
    return DataError(f"{path} is absent or damaged, so nothing was changed. Restore it")


def _copy(source: IO[bytes], target: IO[bytes], length: int) -> None:
    while length > 0:
        if not (data := source.read(min(length, _BLOCK))):
            raise EOFError
        length -= target.write(data)


def _checksum(path: Path | None) -> list[int] | None:
    if path is None:
        return None
    with path.open("rb") as file:
        file.seek(_DATE_BYTES if path.suffix.upper() == ".DBF" else 0)
        crc = 0
        while data := file.read(_BLOCK):
            crc = zlib.crc32(data, crc)
    return [path.stat().st_size, crc]


@dataclass(frozen=True)
class _Shape:
    """Where a table's rows lie. Any reading of the header will do, since bytes are compared."""

    path: Path
    start: int
    width: int
    count: int

    @classmethod
    def of(cls, path: Path | None) -> "_Shape | None":
        if path is None or (size := path.stat().st_size) < 32:
            return None
        with path.open("rb") as file:
            start, width = struct.unpack("<8xHH", file.read(12))
        return cls(path, start, width, (size - start) // width) if width and start < size else None

    def blocks(self, first: int, stop: int) -> Iterator[bytes]:
        step = max(1, _BLOCK // self.width)
        with self.path.open("rb") as file:
            file.seek(self.start + first * self.width)
            for row in range(first, stop, step):
                yield file.read(min(step, stop - row) * self.width)

    def rows(self, block: bytes) -> np.typing.NDArray[np.void]:
        return np.frombuffer(block, f"V{self.width}")

    def hashes(self, places: Rows) -> Rows:
        wanted = np.zeros(self.count, dtype=bool)
        wanted[places] = True
        found: list[int] = []
        at = int(places[0])
        for block in map(self.rows, self.blocks(at, int(places[-1]) + 1)):
            found += map(hash, block[wanted[at : at + len(block)]].tolist())
            at += len(block)
        return np.array(found, np.int64)


def _pieces(present: Path | None, other: Path | None) -> tuple[list[list[int]], Difference]:
    size = other.stat().st_size if other else 0
    have, want = _Shape.of(present), _Shape.of(other)
    if not have or not want or have.width != want.width:
        return [[-1, size]], Difference()
    sources = _sources(have, want)
    pieces = [[-1, want.start]]
    follows = np.diff(sources) == (sources[:-1] >= 0)
    edges = [0, *(np.flatnonzero(~follows) + 1).tolist()] if len(sources) else []
    for first, stop in zip(edges, [*edges[1:], len(sources)], strict=False):
        offset = have.start + int(sources[first]) * have.width if sources[first] >= 0 else -1
        pieces.append([offset, (stop - first) * want.width])
    pieces.append([-1, size - want.start - want.count * want.width])
    unused = np.ones(have.count, dtype=bool)
    unused[sources[sources >= 0]] = False
    return pieces, Difference(np.flatnonzero(unused), np.flatnonzero(sources < 0))


def _sources(have: _Shape, want: _Shape) -> Rows:
    """For each wanted row, the place of a present one with the same bytes, or -1."""
    shared = min(have.count, want.count)
    same = [
        np.ones(len(one) // have.width, bool) if one == two else have.rows(one) == have.rows(two)
        for one, two in zip(have.blocks(0, shared), want.blocks(0, shared), strict=True)
    ]
    stayed = np.flatnonzero(np.concatenate([*same, np.zeros(0, dtype=bool)]))
    sources = np.full(want.count, -1, dtype=np.int64)
    sources[stayed] = stayed
    spare = np.delete(np.arange(have.count), stayed)
    if len(spare) and len(sought := np.flatnonzero(sources < 0)):  # rows may have moved
        known, asked = have.hashes(spare), want.hashes(sought)
        order = np.argsort(known, kind="stable")
        nearest = order[np.searchsorted(known, asked, sorter=order).clip(max=len(known) - 1)]
        sources[sought] = np.where(known[nearest] == asked, spare[nearest], -1)
    return sources
