"""Writing a set: an index table, its samples and its notes, under WAVE/."""

import json
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from smtui.catalog import layout
from smtui.dbase.writer import TableWriter
from smtui.model.table import MemoryTable
from smtui.model.units import UNIT_CODES
from smtui.store.drafts import Draft, Row
from smtui.store.transaction import Transaction

MAX_SET_BYTES = 1 << 30  # so that OFFSET fits, and any file system holds the .W file
SOURCE_BYTES = next(field.width for field in layout.INDEX if field.name == "SOURCE")

_BLOCK = 256
_COPIED = ("RECID", "EVID", "STID", "INSTRID", "NSAMP", "SMPRATE", "HORANG", "VERANG")
_SET_NAME = re.compile(r"S(\d{7})(\..*)?", re.IGNORECASE)


class SetWriter:
    """Takes drafts in turn, and starts a new set when one is full."""

    def __init__(self, change: Transaction, notices: list[str]) -> None:
        self.written: list[str] = []  # the INDFILE of each
        self._change = change
        self._notices = notices
        self._number = _last_number(change) + 1
        self._files: ExitStack | None = None
        self._entries: list[Row] = []
        self._bare: list[str] = []

    @property
    def name(self) -> str:
        return f"S{self._number:07d}"

    def add(self, draft: Draft, archived: list[str]) -> Row:
        """Store the samples. Returns the catalog's pointers to them."""
        if self._files and self._samples.tell() + len(draft.data) > MAX_SET_BYTES:
            self.close()
            self._number += 1
        if not self._files:
            self._open()
        crc = zlib.crc32(draft.data)
        entry: Row = {
            **{name: draft.row[name] for name in _COPIED if name in draft.row},
            "DATFILE": f"{self.name}.W",
            "DATDIR": layout.WAVE,
            "OFFSET": self._samples.tell(),
            "UNITS": UNIT_CODES[str(draft.row["DATATYPE"])[0]],
            "CRC": crc % 10000,
            "CRC32": f"{crc:08X}",
            "DT": repr(float(draft.row["SMPRATE"])),
            "CHANNEL": draft.channel,
            "DIGEST": draft.digest,
        }
        if draft.start is not None:
            entry["ETIME"] = draft.start
        self._samples.write(draft.data)
        self._entries.append(entry | self._source_and_notes(draft.notes, archived))
        if len(self._entries) >= _BLOCK:
            self._flush()
        return {"INDFILE": self.written[-1], "INTDIR": layout.WAVE}

    def add_bare(self, draft: Draft) -> None:
        """Note the digest of a row that has no waveform, and so no row in an index."""
        self._bare.append(f"{draft.digest} {draft.row['RECID']}\n")

    def finish(self) -> None:
        self.close()
        if self._bare:
            path = self._change.stage(f"{layout.WAVE}/{self.name}{layout.BARE_SUFFIX}")
            path.write_bytes("".join(self._bare).encode())

    def close(self, whole: bool = True) -> None:
        if files := self._files:
            self._files = None
            with files:
                if whole:
                    self._flush()
            self._notices += self._index.notices

    def _open(self) -> None:
        path = self._change.stage(f"{layout.WAVE}/{self.name}.DBF")
        with ExitStack() as files:
            self._index = files.enter_context(TableWriter(path, layout.INDEX, "utf-8"))
            self._samples = files.enter_context(path.with_suffix(".W").open("wb"))
            self._notes = files.enter_context(path.with_suffix(layout.NOTES_SUFFIX).open("wb"))
            self._files = files.pop_all()
        self.written.append(path.name)

    def _source_and_notes(self, notes: dict[str, Any], archived: list[str]) -> Row:
        entry: Row = {}
        if archived and len(archived[0].encode()) <= SOURCE_BYTES:
            entry["SOURCE"] = archived[0].strip()
        if archived and archived != [entry.get("SOURCE")]:
            notes = notes | {"archived": archived}
        if notes := {name: value for name, value in notes.items() if value}:
            entry["NOTES"] = self._notes.tell()
            self._notes.write(json.dumps(notes).encode() + b"\n")
        return entry

    def _flush(self) -> None:
        self._index.append(MemoryTable.from_dicts(layout.INDEX, self._entries))
        self._entries.clear()


@contextmanager
def new_sets(change: Transaction, notices: list[str]) -> Iterator[SetWriter]:
    sets = SetWriter(change, notices)
    try:
        yield sets
    except BaseException:
        sets.close(whole=False)
        raise
    sets.finish()


def _last_number(change: Transaction) -> int:
    """Sets are never deleted or written again, so a number is never used twice."""
    folders = filter(None, (layout.child(change.folder, n) for n in (layout.WAVE, layout.ARCHIVE)))
    names = (path.name for folder in folders if folder.is_dir() for path in folder.iterdir())
    return max((int(found[1]) for name in names if (found := _SET_NAME.fullmatch(name))), default=0)
