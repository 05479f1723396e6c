"""What a database holds when a write begins, in the forms that the write needs."""

import zlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.dos_paths import locate
from smtui.catalog.open_table import find_catalog, open_table
from smtui.catalog.parameters import Catalog
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection, Source
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError, WriteError
from smtui.identity.event_accounts import Origin, Trigger, origin_of
from smtui.identity.records import Member
from smtui.identity.stations import Site, site_of
from smtui.model.attributes import PARAMETERS
from smtui.model.field import Value
from smtui.model.options import ReadOptions
from smtui.model.table import MemoryTable, Rows, Table
from smtui.model.units import PEAKS

_EVENT = ("EVID", "DATE", "TIME", "EVLAT", "EVLON", "MO", "EVNAME")
_STATION = ("STID", "STNAME", "STLAT", "STLON")
_BLOCK = 512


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
        source = open_table(database, options)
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
        self.name = self.catalog.path.name if self.catalog is not None else layout.CATALOG

    def side(self, name: str) -> DbaseTable | None:
        """A table that is joined by RECID."""
        path = layout.child(self.folder, name)
        table = DbaseTable(path) if path else None
        if table is not None and not table.find("RECID"):
            raise WriteError(f"{path} has no RECID field, and smtui needs that name. Rename it")
        return table

    @cached_property
    def recids(self) -> list[str]:
        return self.table.texts("RECID").tolist()

    def digests(self) -> set[str]:
        """Those of the rows that are in the catalog now: a removed row may come back."""
        found: set[str] = set()
        names = self.table.texts("INDFILE").distinct()
        order = np.argsort(names.codes, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(names.codes[order])) + 1)
        for name, rows in zip(names.values.tolist(), groups, strict=False):
            try:
                path = locate(self.folder, (self.folder,), layout.WAVE, name, ".DBF")
                if path and (index := DbaseTable(path)).find("DIGEST"):
                    live = {self.recids[row] for row in rows.tolist()}
                    pairs = (index.texts(field).tolist() for field in ("RECID", "DIGEST"))
                    found.update(mark for key, mark in zip(*pairs, strict=True) if key in live)
            except DataError:
                continue  # its rows are unreadable, so their files are welcome again
        wave = layout.child(self.folder, layout.WAVE)
        for path in wave.glob(f"S*{layout.BARE_SUFFIX}") if wave else ():
            lines = (line.partition(" ") for line in path.read_text("utf-8", "replace").split("\n"))
            found.update(mark for mark, _, key in lines if key in self._bare_recids)
        return found

    @cached_property
    def _bare_recids(self) -> set[str]:
        bare = np.flatnonzero(self.table.texts("INDFILE").missing())
        return {self.recids[row] for row in bare.tolist()} - {""}

    def origins(self) -> Iterator[Origin]:
        """One for each EVID, and one for each station where an earthquake has no origin time."""
        timed = ~np.isnan(self.table.numbers("TIME") + self.table.numbers("DATE"))
        for row in self._dicts(self._firsts(("EVID",), timed), _EVENT):
            yield origin_of(row, None, keyed=True)
        for handle in self.handles(self._firsts(("EVID", "STID"), ~timed)):
            trigger, row = None, dict(handle.attributes)
            if (segment := handle.segment) and segment.start is not None:
                site, end = site_of(row, keyed=True), segment.start + segment.count * segment.dt
                trigger = Trigger(segment.start, end, site.code.upper(), site.place)
            yield origin_of(row, trigger, keyed=True)

    def sites(self) -> Iterator[Site]:
        rows = self._firsts(("STID",), np.ones(len(self.table), dtype=bool))
        return (site_of(row, keyed=True) for row in self._dicts(rows, _STATION))

    def members(self, pairs: Collection[tuple[str, str]]) -> Iterator[Member]:
        """The rows that have any of these pairs of EVID and STID."""
        own = zip(*(self.table.texts(name).tolist() for name in ("EVID", "STID")), strict=True)
        rows = np.array([row for row, pair in enumerate(own) if pair in pairs], dtype=np.intp)
        details = self._dicts(rows, ("DATATYPE", "NSAMP", "SMPRATE"))
        for row, handle, more in zip(rows.tolist(), self.handles(rows), details, strict=True):
            yield _held_member(row, handle, more)

    def handles(self, rows: Rows) -> Iterator[Handle]:
        return Selection(self.source, rows).handles() if len(rows) else iter(())

    def _firsts(self, names: tuple[str, ...], among: np.typing.NDArray[np.bool_]) -> Rows:
        """The first row with each combination of these keys, where the first key is not blank."""
        rows = np.flatnonzero(among & ~self.table.texts(names[0]).missing())
        combined = np.zeros(len(rows), dtype=np.int64)
        for name in names:
            column = self.table.texts(name).distinct()
            combined = combined * len(column.values) + column.codes[rows]
        return rows[np.sort(np.unique(combined, return_index=True)[1])]

    def _dicts(self, rows: Rows, names: tuple[str, ...]) -> Iterator[dict[str, Value]]:
        return rows_of(self.table, rows, names)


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
