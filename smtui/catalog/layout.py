"""The files of a database, and how a reader gets one whole version of them."""

import configparser
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from smtui.dbase.table import DbaseTable
from smtui.errors import DataError
from smtui.model.attributes import WAVEFORM
from smtui.model.field import Field

FORMAT = 1

MANIFEST = "SMTUI.INI"
CATALOG = "CATALOG.DBF"
MEASURES = "MEASURES.DBF"
SOILS = "SOILS.DBF"
EXTRA = "EXTRA.DBF"
SIDE_TABLES = (MEASURES, SOILS, EXTRA)
HISTORY = "SMTUI.HIS"  # its files are named like a set's, so that imports pass over them
WAVE = "WAVE"
ARCHIVE = "ARCHIVE"
STAGE = "STAGE"  # a write being prepared
COMMIT = "COMMIT"  # a finished write whose files are still moving into place
NOTES_SUFFIX = ".JSL"
BARE_SUFFIX = ".ROW"  # the digests and RECIDs of a set's rows that have no waveform

INDEX: tuple[Field, ...] = (
    *WAVEFORM,
    Field("CRC32", "text", 8, description="CRC-32 of the samples, in hexadecimal"),
    Field("DT", "text", 24, description="The sampling interval with all its digits"),
    Field("CHANNEL", "text", 16, description="The agency's label"),
    Field("SOURCE", "text", 120, description="The file as received, below ARCHIVE"),
    Field("NOTES", "number", 10, 0, "bytes", "Where the component's line of notes starts"),
    Field("DIGEST", "text", 20, description="Known again by this, when it is imported again"),
)

_ATTEMPTS = 50


@dataclass(frozen=True)
class Manifest:
    format: int
    generation: int  # rises with every commit

    def text(self) -> str:
        return f"[smtui]\nformat = {self.format}\ngeneration = {self.generation}\n"


@dataclass(frozen=True)
class Snapshot:
    """The tables of one version. They stay readable after a writer has replaced them."""

    folder: Path
    manifest: Manifest | None  # None in other people's databases
    catalog: DbaseTable | None
    measures: DbaseTable | None
    soils: DbaseTable | None
    extra: DbaseTable | None


def child(folder: Path, name: str) -> Path | None:
    """The entry of `folder` with this name, in any letter case, as DOS would find it."""
    try:
        if (folder / name).exists():
            return folder / name
        wanted = name.casefold()
        return min((p for p in folder.iterdir() if p.name.casefold() == wanted), default=None)
    except (OSError, ValueError):
        return None


def open_moving(path: Path) -> BinaryIO:
    """Open a file that was found in COMMIT/, and may have moved into place since."""
    try:
        return path.open("rb")
    except FileNotFoundError:
        pending = next((parent for parent in path.parents if parent.name == COMMIT), None)
        if pending is None:
            raise
        return (pending.parent / path.relative_to(pending)).open("rb")


def read_manifest(folder: Path) -> Manifest | None:
    data = current_bytes(folder, MANIFEST)
    if data is None:
        return None
    parser = configparser.ConfigParser()
    try:
        parser.read_string(data.decode("utf-8-sig"))
        version = parser.getint("smtui", "format")
        generation = parser.getint("smtui", "generation", fallback=0)
    except (configparser.Error, ValueError):
        raise DataError(
            f"{folder / MANIFEST} is damaged: it should hold the lines '[smtui]' and "
            f"'format = {FORMAT}'"
        ) from None
    if version > FORMAT:
        raise DataError(
            f"{folder} is in database format {version}, and this smtui reads up to format "
            f"{FORMAT}. Install a newer smtui"
        )
    return Manifest(version, generation)


def snapshot(folder: Path, encoding: str | None = None, catalog: str = CATALOG) -> Snapshot:
    """Open the tables, and again if a write was committed meanwhile."""
    for _ in range(_ATTEMPTS):
        manifest = read_manifest(folder)
        tables = [_open_current(folder, catalog, encoding)]
        # The side tables are ours, so they say their own encoding.
        tables += [_open_current(folder, name, None) for name in SIDE_TABLES]
        if read_manifest(folder) == manifest:
            if tables[0]:  # an undo leaves a side table empty for the moment before it goes
                tables[1:] = [table or None for table in tables[1:]]
            return Snapshot(folder, manifest, *tables)
        for table in filter(None, tables):
            table.close()
    raise DataError(f"{folder} is changing too fast to be read. Try again")


def current_bytes(folder: Path, name: str) -> bytes | None:
    for parent in (folder / COMMIT, folder):
        try:
            if path := child(parent, name):
                return path.read_bytes()
        except FileNotFoundError:
            continue  # moved into place since we looked
    return None


def _open_current(folder: Path, name: str, encoding: str | None) -> DbaseTable | None:
    if pending := child(folder / COMMIT, name):
        # Its code page file may have moved into place ahead of it.
        declared = current_bytes(folder, str(Path(name).with_suffix(".CPG"))) or b""
        try:
            return DbaseTable(pending, encoding or declared.decode("latin-1").strip() or None)
        except (DataError, FileNotFoundError):
            if pending.exists():
                raise
    path = child(folder, name)
    try:
        return DbaseTable(path, encoding) if path else None
    except FileNotFoundError:  # an undo has just taken it away
        return None
