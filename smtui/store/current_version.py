"""What a database holds when a write begins, in the forms that the write needs."""

import re
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.dos_paths import locate
from smtui.catalog.joins import JoinedByKey
from smtui.catalog.open_table import find_catalog, open_table
from smtui.catalog.parameters import Catalog
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection, Source
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError, WriteError
from smtui.identity import keys
from smtui.identity.event_accounts import DAY, Origin, Trigger, origin_of
from smtui.identity.records import Member
from smtui.identity.stations import Site, site_of
from smtui.model.attributes import PARAMETERS
from smtui.model.field import Value
from smtui.model.options import ReadOptions
from smtui.model.table import Mask, MemoryTable, Rows, Table, TextColumn, cells
from smtui.model.units import PEAKS
from smtui.store.drafts import peak_time

_EVENT = ("EVID", "DATE", "TIME", "EVLAT", "EVLON", "MO", "EVNAME")
_STATION = ("STID", "STNAME", "STLAT", "STLON")
_BLOCK = 512
_PLAIN = re.compile("[A-Z0-9_]*").fullmatch


def folder_of(database: Path, *, must_exist: bool = True) -> Path:
    """The folder of a database that is named by its folder or by its catalog."""
    if database.is_file():
        if database.suffix.lower() != ".dbf":
            raise DataError(
                f"{database} is a file, not a database. Name the database's folder first"
            )
        return database.parent
    if must_exist and not (database.is_dir() and find_catalog(database)):
        raise DataError(f"{database} is not a database. To make one: smtui import {database} FILES")
    return database


class CurrentVersion:
    """Open this while holding the lock, so that it is the version which the write replaces."""

    def __init__(self, database: Path, options: ReadOptions | None = None) -> None:
        options = options or ReadOptions()
        self.folder = folder_of(database, must_exist=False)
        if layout.read_manifest(self.folder):
            # We wrote its .cpg file. Read in another code page, it would be rewritten wrongly.
            options = replace(options, encoding=None)
        source = open_table(database, options) if database.exists() else None
        if source is not None and not source.is_catalog:
            raise DataError(f"{database} is a plain table, not a catalog")
        if source is None and (path := layout.child(self.folder, layout.CATALOG)):
            raise WriteError(f"{path} is not a strong-motion catalog. Choose another folder")
        if source is None and layout.read_manifest(self.folder):
            raise DataError(f"{self.folder} has lost its {layout.CATALOG}. Restore it")
        empty = Catalog(MemoryTable.from_dicts(PARAMETERS, []))
        self.source = source or Source(self.folder.name, (), empty, options, True, self.folder)
        self.table = self.source.table
        base = self.table.base if isinstance(self.table, Catalog) else None
        self.catalog = base if isinstance(base, DbaseTable) else None
        sides = self.table.sides if isinstance(self.table, Catalog) else ()
        self._open_sides = [each.side for each in sides if isinstance(each, JoinedByKey)]
        self.name = self.catalog.path.name if self.catalog is not None else layout.CATALOG

    def side(self, name: str) -> DbaseTable | None:
        """A table that is joined by RECID."""
        path = layout.child(self.folder, name)
        table = next((each for each in self._open_sides if each.path == path), None)
        if table is None and path:
            table = DbaseTable(path)
        if table is not None and not table.find("RECID"):
            raise WriteError(f"{path} has no RECID field, and smtui needs that name. Rename it")
        return table

    @cached_property
    def recids(self) -> list[str]:
        return self.table.texts("RECID").tolist()

    def recids_starting(self, starts: Collection[str]) -> list[str]:
        """The RECIDs that start in any of these ways, in any letter case, and maybe others."""
        pairs = {keys.fold(start)[:2] for start in starts}
        field = self.catalog.find("RECID") if self.catalog is not None else None
        is_text = field is not None and field.kind == "text" and field.width > 1
        if self.catalog is None or not is_text or any(len(pair) < 2 for pair in pairs):
            return self.recids
        # Looking at two bytes of each is far quicker than decoding them all.
        openings = self.catalog.raw("RECID").astype("S2").view("<u2")
        wanted = np.zeros(1 << 16, dtype=bool)
        for number in np.flatnonzero(np.bincount(openings)).tolist():
            opening = number.to_bytes(2, "little")
            wanted[number] = not opening.isalnum() or opening.decode().upper() in pairs
        return self.table.texts("RECID", np.flatnonzero(wanted[openings])).tolist()

    def row_with(self, digest: str, *, bare: bool = False) -> int | None:
        """The row that was made from this very series, if it is in the catalog now."""
        for name, key in (self._bare_digests if bare else self._digests).find(digest):
            row = self._rows_by_recid.get(key)
            if row is not None and self._index_names[row] == name:
                return row
        return None

    def expect_import(self) -> None:
        """Decode in one pass the columns that keying new rows will need."""
        self.table.load(("EVID", "STID", "INDFILE", "DATE"))

    @cached_property
    def _rows_by_recid(self) -> dict[str, int]:
        return dict(zip(self.recids, range(len(self.recids)), strict=True))

    @cached_property
    def _index_names(self) -> list[str]:
        return self.table.texts("INDFILE").tolist()

    def _indexes(self) -> Iterator[tuple[str, DbaseTable]]:
        """Each index that rows point to, by its INDFILE."""
        for name in filter(None, self.table.texts("INDFILE").distinct().values.tolist()):
            try:
                path = locate(self.folder, (self.folder,), layout.WAVE, name, ".DBF")
                index = DbaseTable(path) if path else None
            except DataError:
                continue  # its rows are unreadable, so their files are welcome again
            if index is not None:
                with closing(index):
                    yield name, index

    @cached_property
    def _digests(self) -> "_Digests":
        found = _Digests()
        for name, index in self._indexes():
            if index.find("DIGEST") and index.find("RECID"):
                found.add(name, index.raw("DIGEST").tolist(), index.raw("RECID"))
        return found

    @cached_property
    def _bare_digests(self) -> "_Digests":
        found, wave = _Digests(), layout.child(self.folder, layout.WAVE)
        for path in wave.glob(f"S*{layout.BARE_SUFFIX}") if wave else ():
            lines = [line.partition(b" ") for line in path.read_bytes().split(b"\n")]
            found.add("", [line[0] for line in lines], [line[2] for line in lines])
        return found

    @cached_property
    def evids(self) -> list[str]:
        codes: list[str] = self.table.texts("EVID").values.tolist()
        return codes

    def origins(self, incoming: Collection[Origin]) -> Iterator[Origin]:
        """Of the earthquakes that these could be, by their ids or their days.

        There is one for each EVID, and one for each station where it has no origin time.
        """
        rows = np.flatnonzero(wanted := self._could_be(incoming))
        timed = np.zeros(len(self.table), dtype=bool)
        timed[rows] = ~np.isnan(self.table.numbers("TIME", rows) + self.table.numbers("DATE", rows))
        for row in self._dicts(self._firsts(("EVID",), timed), _EVENT):
            yield origin_of(row, None, keyed=True)
        stations = {each.trigger.station for each in incoming if each.trigger}
        for handle in self.handles(self._firsts(("EVID", "STID"), wanted & ~timed)):
            yield origin_of(handle.attributes, _trigger(handle, stations), keyed=True)

    def _could_be(self, incoming: Collection[Origin]) -> Mask:
        """Every row of each EVID that shares an id or a day with any, or might by its name."""
        days = {each.day for each in incoming if each.day is not None}
        for trigger in (each.trigger for each in incoming if each.trigger):
            days |= {int(at // DAY) for at in (trigger.start, trigger.peak or trigger.start)}
        near = np.array([day + step for day in days for step in (-1, 0, 1)], dtype=np.int64)
        dates = self.table.numbers("DATE")
        chosen = np.isin(dates, _dates(near))
        if np.isnan(dates).any() and len(near):
            chosen |= np.isnan(dates) & self._starting_on(near)
        if any(each.seconds is None and (each.name or each.place) for each in incoming):
            chosen |= np.isnan(dates)
        evids = self.table.texts("EVID")
        labels = {keys.fold(each.label) for each in incoming}
        named = _akin(evids, labels)[evids.codes]
        codes = evids.values[np.flatnonzero(np.bincount(evids.codes[chosen | named]))].tolist()
        return _among(evids, set(codes))

    def _starting_on(self, days: Rows) -> Mask:
        recids: set[str] = set()
        for _, index in self._indexes():
            if index.find("RECID") and (start := index.find("ETIME")) and start.kind != "text":
                rows = np.flatnonzero(np.isin(index.numbers("ETIME") // DAY, days))
                recids.update(map(str, cells(index.column("RECID", rows))))
        return _among(self.table.texts("RECID"), recids)

    def sites(self, incoming: Collection[Site]) -> Iterator[Site]:
        """Of the stations whose keys these could want."""
        labels = {label for each in incoming for label in (keys.fold(each.label), each.bare_code)}
        stids = self.table.texts("STID")
        rows = self._firsts(("STID",), _akin(stids, labels)[stids.codes])
        return (site_of(row, keyed=True) for row in self._dicts(rows, _STATION))

    def members(self, pairs: Collection[tuple[str, str]]) -> Iterator[Member]:
        """The rows that have any of these pairs of EVID and STID."""
        evids, stids = self.table.texts("EVID"), self.table.texts("STID")
        likely = _among(evids, {p[0] for p in pairs}) & _among(stids, {p[1] for p in pairs})
        own = zip(evids[likely].tolist(), stids[likely].tolist(), strict=True)
        rows = np.flatnonzero(likely)[np.array([pair in pairs for pair in own], dtype=bool)]
        details = self._dicts(rows, ("DATATYPE", "NSAMP", "SMPRATE"))
        for row, handle, more in zip(rows.tolist(), self.handles(rows), details, strict=True):
            yield _held_member(row, handle, more)

    def handles(self, rows: Rows) -> Iterator[Handle]:
        return Selection(self.source, rows).handles() if len(rows) else iter(())

    def _firsts(self, names: tuple[str, ...], among: Mask) -> Rows:
        """The first row with each combination of these keys, where the first key is not blank."""
        rows = np.flatnonzero(among & ~self.table.texts(names[0]).missing())
        combined = np.zeros(len(rows), dtype=np.int64)
        for name in names:
            column = self.table.texts(name)[rows].distinct()
            combined = combined * len(column.values) + column.codes
        return rows[np.sort(np.unique(combined, return_index=True)[1])]

    def _dicts(self, rows: Rows, names: tuple[str, ...]) -> Iterator[dict[str, Value]]:
        return rows_of(self.table, rows, names)


class _Digests:
    """The RECIDs that each digest was stored under. A removed row that came back has several."""

    def __init__(self) -> None:
        self._sets: list[tuple[str, list[bytes], Iterable[bytes]]] = []
        self._all: set[bytes] = set()

    def add(self, name: str, digests: list[bytes], recids: Iterable[bytes]) -> None:
        self._sets.append((name, digests, recids))
        self._all.update(digests)

    @cached_property
    def _recids(self) -> list[tuple[str, dict[bytes, bytes]]]:
        """Not needed while every file is new. All sets are added first."""
        return [(name, dict(zip(*both, strict=True))) for name, *both in self._sets]

    def find(self, digest: str) -> Iterator[tuple[str, str]]:
        """The INDFILE and RECID of each."""
        if (mark := digest.encode()) and mark in self._all:
            for name, recids in self._recids:
                if mark in recids:
                    yield name, recids[mark].decode(errors="replace").strip()


def _among(column: TextColumn, texts: Collection[str]) -> Mask:
    return column.passing(texts.__contains__)


def _akin(column: TextColumn, labels: Collection[str]) -> Mask:
    """Which of a column's values are these labels, or may be made from them: cut, or numbered."""
    texts = map(keys.fold, column.values.tolist())
    akin = (text in labels or len(text) > keys.KEY_WIDTH or not _PLAIN(text) for text in texts)
    return np.fromiter(akin, bool, len(column.values))


def _dates(days: Rows) -> list[int]:
    return [int(text.replace("-", "")) for text in days.astype("M8[D]").astype(str).tolist()]


def _trigger(handle: Handle, stations: Collection[str]) -> Trigger | None:
    """Its peak is looked for only at these stations, since that takes its samples."""
    segment, site, peak = handle.segment, site_of(handle.attributes, keyed=True), None
    if segment is None or segment.start is None:
        return None
    if site.code.upper() in stations:
        with suppress(DataError):
            peak = peak_time(handle.load().samples, segment.start, segment.dt)
    end = segment.start + segment.count * segment.dt
    return Trigger(segment.start, end, site.code.upper(), site.place, peak)


def damage_of(table: DbaseTable) -> str:
    """Says so if the file has lost rows from its end."""
    cut = (notice for notice in table.notices if "are whole" in notice)
    return next((f"{notice}. Restore the file" for notice in cut), "")


def rows_of(table: Table, rows: Rows, names: Collection[str]) -> Iterator[dict[str, Value]]:
    """Some attributes of some rows, read a block at a time."""
    fields = [table.field(name) for name in names]
    for start in range(0, len(rows), _BLOCK):
        yield from table.dicts(rows[start : start + _BLOCK], fields)


def member_of(number: int, row: dict[str, Value]) -> Member:
    datatype = str(row.get("DATATYPE", "")).upper()
    horang, verang = (float(row[name]) if name in row else None for name in ("HORANG", "VERANG"))
    recid, evid, stid, instrid = (str(row.get(k, "")) for k in ("RECID", "EVID", "STID", "INSTRID"))
    member = Member(number, recid, evid, stid, instrid, datatype, horang, verang)
    member.seconds = float(row.get("NSAMP", 0)) * float(row.get("SMPRATE", 0))
    member.peak = float(row.get(PEAKS.get(datatype[:1], "MAXACC"), 0))
    return member


def _held_member(row: int, handle: Handle, more: dict[str, Value]) -> Member:
    member = member_of(row, {**handle.attributes, **more})
    member.held = True
    if segment := handle.segment:
        member.channel, member.start = segment.channel, segment.start
        member.seconds = segment.count * segment.dt
        member.history = tuple(segment.notes().get("history", ()))
        try:
            crc = segment.crc32
            member.crc = int(crc, 16) if crc else zlib.crc32(handle.load().samples.tobytes())
        except (DataError, ValueError):
            member.crc = None
    return member
