"""Databases and tables that lie within the folders and archives of an import.

A database's files mean nothing one by one, and its originals lack its corrections. So they are
set aside as they come, unpacked if need be, and opened together once all have been seen.
"""

import errno
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from smtui.catalog import layout
from smtui.catalog.open_table import find_catalog, open_table
from smtui.catalog.originals import Original, writable
from smtui.catalog.selection import Source
from smtui.errors import DataError
from smtui.formats.archives.unpack import Member, member_name
from smtui.formats.archives.walk import Entry
from smtui.importing.passed_over import leave_out
from smtui.model.options import ReadOptions
from smtui.model.report import Report

TABLES = "tables, which are read only when named or alone in an archive"

_PART = re.compile(
    rf"\.(dbf|cpg|dbt|fpt|w)$|/SMTUI\.(INI|LCK)$|/S\d{{7}}\.\w+$|/{layout.ARCHIVE}/S\d{{7}}/",
    re.IGNORECASE,
)
_BAD_NAME = (errno.EEXIST, errno.EISDIR, errno.ENOTDIR, errno.ENAMETOOLONG)


class NestedDatabases:
    """Pass a walk through `sift`, then take `databases`, `leftovers` and `tables`, in turn."""

    def __init__(self, scratch: Path, options: ReadOptions, report: Report) -> None:
        self._scratch = scratch
        self._options = options
        self._report = report
        self._homes: dict[Path, Path] = {}  # where each archive is unpacked
        self._parts: dict[Path, Entry] = {}  # by where they now lie on disk
        self._tables: dict[Path, list[Original]] = defaultdict(list)  # by the file that holds them
        self._fruitful: set[Path] = set()  # archives that gave something else
        self._needed: set[Original] = set()  # by the records that they describe

    def sift(self, entries: Iterable[Entry]) -> Iterator[Entry]:
        """Those that cannot be part of a database."""
        for entry in entries:
            if entry.named or not _PART.search("/".join(("", *entry.path.parts, *entry.member))):
                yield entry
            elif not entry.member:
                self._parts[entry.path] = entry
            elif path := self._unpacked(entry.path, entry.member, entry.read()):
                self._parts[path] = replace(entry, data=None)

    def note_record(self, original: Original, *needed: Original) -> None:
        self._needed.update(needed)
        if original.member:
            self._fruitful.add(original.path)

    def note_table(self, original: Original) -> None:
        self._tables[original.path].append(original)

    def databases(self, target: Path) -> Iterator[Source]:
        """Each that has a manifest or samples, but for `target`, which is being written."""
        tables = {path.parent: path for path in self._parts if _is(path, ".dbf")}
        sampled = {up for path in self._parts if _is(path, ".w") for up in path.parents}
        for folder in sorted(tables):
            if tables[folder] not in self._parts:
                continue  # it is within a database that has been taken
            if not (folder in sampled or layout.child(folder, layout.MANIFEST)):
                continue
            entry = self._parts[tables[folder]]
            name = entry.name.rpartition("/")[0] or "."
            try:
                if not find_catalog(folder, self._options.encoding):
                    continue
                is_target = folder.resolve() == target.resolve()
                source = None if is_target else open_table(folder, self._options)
            except DataError as error:
                self._report.failures.append(str(error).replace(str(folder), name))
                source = None
            self._parts = {p: e for p, e in self._parts.items() if not p.is_relative_to(folder)}
            self._fruitful.add(entry.path.absolute())
            if source:
                yield replace(source, name=name)

    def leftovers(self) -> Iterator[Entry]:
        """What was set aside, and is of no database after all."""
        for path, entry in self._parts.items():
            if _is(path, ".dbf"):
                self.note_table(Original(entry.path.absolute(), entry.member))
            else:
                yield replace(entry, data=path.read_bytes()) if entry.member else entry

    def tables(self) -> Iterator[tuple[str, Path]]:
        """The name and the unpacked file of each table that is all that its archive holds."""
        unread = []
        for archive, (table, *others) in self._tables.items():
            if others or not table.member or archive in self._fruitful:
                unread += [each.name for each in (table, *others) if each not in self._needed]
            elif path := self._unpacked(archive, table.member, table.read()):
                yield member_name(Path(archive.name), table.member), path
        if unread:
            leave_out(self._report, TABLES, unread)

    def _unpacked(self, archive: Path, member: Member, data: bytes) -> Path | None:
        home = self._homes.setdefault(archive.absolute(), self._scratch / str(len(self._homes)))
        path = home.joinpath(*map(writable, "/".join(member).split("/")))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        except OSError as error:
            if error.errno not in _BAD_NAME:
                raise
            self._report.failures.append(
                f"{member_name(archive, member)}: {error.strerror}. Unpack the archive first."
            )
            return None
        return path


def _is(path: Path, suffix: str) -> bool:
    return path.suffix.lower() == suffix
