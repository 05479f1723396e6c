"""The arrays of numbers and the texts in a MAT-file of version 4, 5 to 7, or 7.3.

SciPy's loadmat is not used: one damaged byte can make it crash the process, and it unpacks an
array before its size can be checked.
"""

import io
import math
import re
import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from smtui.errors import missing_extra
from smtui.formats.parsing.reading import RawFile
from smtui.system.limits import ARCHIVE_RATIO_FLOOR_BYTES, MAX_ARCHIVE_RATIO, MAX_FILE_BYTES

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHAR, _NUMERIC, _OPAQUE = 1, 2, 4, range(6, 16), 17
_COMPLEX_OR_LOGICAL = 0x0A00
_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_TYPES |= {16: "u1", 17: "u2", 18: "u4"}
_OLD_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_DEEPEST = 4  # structures within structures
_MOST_VARIABLES = 2000
_LONGEST_TEXT = 1000


@dataclass(frozen=True)
class Variable:
    """Numbers, a text, or with neither, an object that only MATLAB can read."""

    name: str
    shape: tuple[int, ...] = ()
    load: Callable[[], NDArray[Any]] | None = None
    text: str = ""

    @property
    def summary(self) -> str:
        size = "x".join(map(str, self.shape))
        return f"{self.name} ({size or self.text or 'not numbers'})"


def is_mat(data: bytes) -> bool:
    return (data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI")) or bool(
        _old_order(data)
    )


def read_variables(file: RawFile) -> list[Variable]:
    """Those in a structure are named as in MATLAB: record.acc, runs{2}."""
    if order := _old_order(file.data):
        found = _version_4(memoryview(file.data), order)
    elif file.data[512:516] == b"\x89HDF":
        found = _version_73(file)
    else:
        found = _Version5(file).variables()
    variables = []
    for variable in found:
        variables.append(variable)
        if len(variables) > _MOST_VARIABLES:
            raise file.error(
                f"it has over {_MOST_VARIABLES:,} variables", None, "Save the record alone"
            )
    return variables


def _check_unpacked(file: RawFile, size: int) -> None:
    if size > MAX_FILE_BYTES:
        limit = f"{MAX_FILE_BYTES // 10**9} GB"
    elif size > max(ARCHIVE_RATIO_FLOOR_BYTES, MAX_ARCHIVE_RATIO * len(file.data)):
        limit = f"{MAX_ARCHIVE_RATIO}-fold"
    else:
        return
    raise file.error(f"it unpacks to more than the limit of {limit}", None, "Save the record alone")


def _text(codes: NDArray[Any]) -> str:
    codes = codes[:_LONGEST_TEXT]
    if codes.itemsize == 1:
        return codes.tobytes().decode("utf-8", "replace")
    return codes.astype("<u4").tobytes().decode("utf-32-le", "replace")


class _Version5:
    """Elements, each a type, a length and its bytes. A matrix is a run of elements."""

    def __init__(self, file: RawFile) -> None:
        self._file = file
        self._order = "<" if file.data[126:128] == b"IM" else ">"
        self._unpacked = 0

    def variables(self) -> Iterator[Variable]:
        for kind, body in self._elements(memoryview(self._file.data)[_HEADER_BYTES:]):
            if kind == _MATRIX:
                yield from self._matrix(body, "", 0)
            elif kind == _COMPRESSED:
                yield from self._packed(body)

    def _elements(self, data: memoryview, whole: bool = True) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(f"{self._order}II", data, at)
            if kind >> 16:  # four bytes or fewer share a word with their type
                yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
                at += 8
                continue
            if whole and at + 8 + size > len(data):
                raise ValueError("cut")
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _packed(self, packed: memoryview) -> Iterator[Variable]:
        """An array of numbers stays packed until it is wanted."""
        top = zlib.decompressobj().decompress(packed[:4096], 512)
        size = struct.unpack_from(f"{self._order}II", top)[1]
        flags, shape, name = self._about(self._elements(memoryview(top)[8:], whole=False))
        unpack = partial(self._unpack, packed, size)
        if flags & 0xFF in (_CELL, _STRUCT, _CHAR):
            yield from self._matrix(unpack(), "", 0)
        elif flags & 0xFF in _NUMERIC and not flags & _COMPLEX_OR_LOGICAL and name:
            yield Variable(name, shape, lambda: self._numbers_of(unpack(again=True)))
        elif name:
            yield Variable(name)

    def _unpack(self, packed: memoryview, size: int, again: bool = False) -> memoryview:
        self._unpacked += 0 if again else size
        _check_unpacked(self._file, self._unpacked + size * again)
        stream = zlib.decompressobj()
        data = stream.decompress(packed, size + 16)
        if not stream.eof:  # only there is the checksum tested
            raise ValueError("cut")
        return memoryview(data)[8 : 8 + size]

    def _about(self, parts: Iterator[tuple[int, memoryview]]) -> tuple[int, tuple[int, ...], str]:
        flags = int(self._array(*next(parts))[0])
        shape = () if flags & 0xFF == _OPAQUE else tuple(self._array(*next(parts))[:32].tolist())
        return flags, shape, bytes(next(parts)[1][:200]).decode("latin-1")

    def _array(self, kind: int, data: memoryview) -> NDArray[Any]:
        return np.frombuffer(data, self._order + _TYPES[kind])

    def _numbers_of(self, body: memoryview) -> NDArray[Any]:
        parts = self._elements(body)
        shape = self._about(parts)[1]
        return self._array(*next(parts)).reshape(shape, order="F")

    def _matrix(self, body: memoryview, name: str, depth: int) -> Iterator[Variable]:
        if not len(body) or depth > _DEEPEST:
            return
        parts = self._elements(body)
        flags, shape, own_name = self._about(parts)
        kind, name = flags & 0xFF, name or own_name
        if not name:  # MATLAB's own store of objects
            return
        if kind in _NUMERIC and not flags & _COMPLEX_OR_LOGICAL:
            yield Variable(name, shape, partial(self._numbers_of, body))
        elif kind == _CHAR and shape[0] == 1:
            yield Variable(name, text=_text(self._array(*next(parts))))
        elif kind == _CELL:
            for at, (_, member) in zip(range(_MOST_VARIABLES), parts, strict=False):
                yield from self._matrix(member, f"{name}{{{at + 1}}}", depth + 1)
        elif kind == _STRUCT:
            width, names = int(self._array(*next(parts))[0]), bytes(next(parts)[1][: 1 << 17])
            fields = [names[at : at + width].split(b"\0")[0] for at in range(0, len(names), width)]
            for at, (_, member) in zip(range(_MOST_VARIABLES), parts, strict=False):
                index = f"({at // len(fields) + 1})" if math.prod(shape) > 1 else ""
                field = fields[at % len(fields)].decode("latin-1")
                yield from self._matrix(member, f"{name}{index}.{field}", depth + 1)
        else:
            yield Variable(name)


def _old_order(data: bytes) -> str:
    """Version 4 has no signature, but five small numbers and then a name."""
    for order, machine in (("<", 0), (">", 1)) if len(data) > 24 else ():
        kind, rows, columns, imaginary, length = struct.unpack_from(f"{order}5I", data)
        is_sound = kind // 100 == 10 * machine and kind % 100 < 52 and imaginary < 2
        is_named = length < 65 and re.fullmatch(rb"[A-Za-z][ -~]*\0+", data[20 : 20 + length])
        if is_sound and is_named and rows * columns < MAX_FILE_BYTES:
            return order
    return ""


def _version_4(data: memoryview, order: str) -> Iterator[Variable]:
    while len(data):
        kind, rows, columns, imaginary, length = struct.unpack_from(f"{order}5I", data)
        name = bytes(data[20 : 20 + min(length, 64)]).rstrip(b"\0").decode("latin-1")
        code = order + _OLD_TYPES[kind // 10 % 10]
        values = np.frombuffer(data, code, rows * columns, 20 + length)
        data = data[20 + length + values.nbytes * (1 + bool(imaginary)) :]
        if kind % 10 == 1 and rows == 1:
            yield Variable(name, text=_text(values))
        elif kind % 10 or imaginary:
            yield Variable(name)
        else:
            yield Variable(name, (rows, columns), partial(values.reshape, rows, columns, order="F"))


def _version_73(file: RawFile) -> Iterator[Variable]:
    try:
        import h5py
    except ImportError:
        purpose = f"{file.name} is a MATLAB 7.3 file. Save it with '-v7'; or else reading it"
        raise missing_extra("seed", purpose) from None

    def load(dataset: Any) -> NDArray[Any]:
        _check_unpacked(file, dataset.nbytes)
        return np.asarray(dataset[()]).T

    def walk(group: Any, prefix: str, depth: int) -> Iterator[Variable]:
        for name in group if depth <= _DEEPEST else ():
            # Links and external storage could lead to other files.
            if name.startswith("#") or not isinstance(group.get(name, getlink=True), h5py.HardLink):
                continue
            member = group[name]
            kind = np.bytes_(member.attrs.get("MATLAB_class", b"")).decode("latin-1")
            if isinstance(member, h5py.Group):
                yield from (
                    walk(member, f"{prefix}{name}.", depth + 1)
                    if kind == "struct"
                    else [Variable(prefix + name)]
                )
            elif member.external or member.is_virtual or "MATLAB_empty" in member.attrs:
                continue
            elif kind == "char" and member.size <= _LONGEST_TEXT:
                yield Variable(prefix + name, text=_text(load(member).ravel()))
            elif re.fullmatch(r"double|single|u?int\d+", kind) and member.dtype.kind in "fiu":
                yield Variable(prefix + name, member.shape[::-1], partial(load, member))
            else:
                yield Variable(prefix + name)

    yield from walk(h5py.File(io.BytesIO(file.data), "r"), "", 0)
