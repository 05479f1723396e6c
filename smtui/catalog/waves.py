"""From a row of the catalog, through its index table, to a segment of a .W file."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.coerce import coerce
from smtui.catalog.dos_paths import locate
from smtui.catalog.joins import KeyIndex
from smtui.catalog.segments import SAMPLE_TYPE, Handle, Segment, sample_type
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError
from smtui.model.attributes import MISPRINTED_ETIME, POINTERS
from smtui.model.field import Value
from smtui.model.options import ReadOptions
from smtui.model.table import MemoryTable
from smtui.model.units import UNIT_CODES, UNITS

Row = Mapping[str, Value]

_OPEN_INDEXES = 32
_IMPLIED = ("NSAMP", "SMPRATE", "DATATYPE", *POINTERS)
_ANGLES: tuple[str, ...] = ("HORANG", "VERANG")  # the index has them where the catalog may not
_MOTIONS = {float(code): motion for motion, code in UNIT_CODES.items()}


class Index:
    """One table of the relation WAVEFORM."""

    def __init__(self, root: Path, path: Path, options: ReadOptions) -> None:
        table = DbaseTable(path, options.encoding)
        self.path = path
        self.is_ours = table.find("CRC32") is not None
        self._root = root
        self._table = table
        if absent := [name for name in ("RECID", "DATFILE") if not table.find(name)]:
            raise DataError(f"{path.name} is not an index table: it has no {absent[0]} field")
        self._keys = KeyIndex(table)
        self._type = SAMPLE_TYPE if self.is_ours else sample_type(options.sample_type)
        self._locate = lru_cache(256)(self._locate_uncached)

    def handles(self, rows: Sequence[Row]) -> list[Handle]:
        matches = [self._keys.rows_of(str(row.get("RECID", ""))) for row in rows]
        found = np.array([match[0] for match in matches if len(match) == 1], dtype=np.intp)
        entries = self._entries(found).dicts()
        handles = []
        for row, match in zip(rows, matches, strict=True):
            try:
                if len(match) != 1:
                    how = f"has {len(match)} rows" if len(match) else "has no row"
                    raise DataError(f"the index {self.path.name} {how} with this RECID")
                entry = next(entries)
                angles: Row = {name: entry[name] for name in _ANGLES if name in entry}
                handles.append(_handle({**angles, **row}, self._segment(row, entry)))
            except DataError as error:
                handles.append(_handle(row, None, str(error)))
        return handles

    def _entries(self, rows: np.typing.NDArray[np.intp]) -> MemoryTable:
        fields = [field for field in layout.INDEX if self._table.find(field.name)]
        columns = [coerce(self._table.column(f.name, rows), f, True)[0] for f in fields]
        return MemoryTable(fields, columns)

    def _locate_uncached(self, folder: str, name: str) -> Path | None:
        # The root again, since a commit may move the file there while we look.
        starts = (self._root, self.path.parent)
        return locate(self._root, starts, folder, name, ".W") or locate(
            self._root, starts[:1], folder, name, ".W"
        )

    def _segment(self, row: Row, entry: Row) -> Segment:
        folder, name = str(entry.get("DATDIR", "")), str(entry.get("DATFILE", ""))
        path = self._locate(folder, name)
        if path is None:
            where = f" from {folder}" if folder else ""
            raise DataError(f"its file of samples, {name or 'unnamed'}, is absent{where}")
        count = float(entry.get("NSAMP", row.get("NSAMP", 0)))
        offset = float(entry.get("OFFSET", 0))
        if count < 1 or offset < 0:
            raise DataError(f"{self.path.name} gives NSAMP {count:g} and OFFSET {offset:g}")
        start, notes = entry.get("ETIME"), entry.get("NOTES")
        notes_path = self.path.with_suffix(layout.NOTES_SUFFIX)
        return Segment(
            path=path,
            offset=int(offset),
            count=int(count),
            dt=self._interval(row, entry),
            datatype=_datatype(row, entry),
            start=None if start is None or start == MISPRINTED_ETIME else float(start),
            crc32=str(entry.get("CRC32", "")) if self.is_ours else None,
            sample_type=self._type,
            channel=str(entry.get("CHANNEL", "")),
            source=str(entry.get("SOURCE", "")) if self.is_ours else "",
            notes_at=(notes_path, int(notes)) if self.is_ours and notes is not None else None,
            digest=str(entry.get("DIGEST", "")) if self.is_ours else "",
        )

    def _interval(self, row: Row, entry: Row) -> float:
        rounded = float(entry.get("SMPRATE", row.get("SMPRATE", 0)))
        try:
            exact = float(entry.get("DT", rounded))
        except ValueError:
            exact = rounded
        # SMPRATE wins where someone has corrected it in another program.
        interval = exact if abs(exact - rounded) <= 1e-7 else rounded
        if not 0 < interval < math.inf:
            raise DataError(f"its sampling interval is unknown: set SMPRATE in {self.path.name}")
        return interval


class Waves:
    """The waveforms of one database."""

    def __init__(self, root: Path, options: ReadOptions) -> None:
        sample_type(options.sample_type)
        self.root = root
        self._options = options
        self._index = lru_cache(_OPEN_INDEXES)(self._open_index)

    def handles(self, rows: Sequence[Row]) -> list[Handle]:
        """A handle for every row. One that leads nowhere says why when it is loaded."""
        by_index: dict[tuple[str, str], list[int]] = defaultdict(list)
        for place, row in enumerate(rows):
            by_index[str(row.get("INTDIR", "")), str(row.get("INDFILE", ""))].append(place)
        handles: dict[int, Handle] = {}
        for (folder, name), places in by_index.items():
            members = [rows[place] for place in places]
            try:
                found = self._index(folder, name).handles(members)
            except DataError as error:
                found = [_handle(row, None, str(error)) for row in members]
            handles.update(zip(places, found, strict=True))
        return [handles[place] for place in range(len(rows))]

    def _open_index(self, folder: str, name: str) -> Index:
        if not name:
            raise DataError("the catalog names no waveform for this row")
        if pending := locate(self.root, (self.root / layout.COMMIT,), folder, name, ".DBF"):
            with suppress(DataError, FileNotFoundError):  # it has moved into place meanwhile
                return Index(self.root, pending, self._options)
        path = locate(self.root, (self.root,), folder, name, ".DBF")
        if path is None:
            raise DataError(f"its index table, {name}, is absent from {folder or self.root}")
        return Index(self.root, path, self._options)


def _handle(row: Row, segment: Segment | None, fault: str = "") -> Handle:
    attributes = {name: value for name, value in row.items() if name not in _IMPLIED}
    return Handle(str(row.get("RECID", "(no RECID)")), attributes, segment, fault)


def _datatype(row: Row, entry: Row) -> str:
    stated = str(row.get("DATATYPE", "")).strip().upper()
    code = entry.get("UNITS")
    motion = None if code is None else _MOTIONS.get(float(code))
    if code is not None and motion is None:
        raise DataError(f"its UNITS code, {code:g}, is not 1 (cm/s2), 2 (cm/s) or 3 (cm)")
    if stated[:1] not in UNITS:
        if motion is None:
            raise DataError("neither DATATYPE nor UNITS says what the samples are. Set DATATYPE")
        return motion
    if motion not in (None, stated[0]):
        raise DataError(f"DATATYPE is {stated} but the index gives the unit {UNITS[str(motion)]}")
    return stated[0] + ("-UC" if stated.endswith("UC") else "")
