"""Finding the files that rows were read from, as `export --to original` needs them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from smtui.catalog import layout
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection
from smtui.errors import DataError
from smtui.model.report import Report

_UNWRITABLE = re.compile(r'[\x00-\x1f\x7f/\\:*?"<>|\ud800-\udfff]')
_NAME_BYTES = 200  # most file systems take 255, and an export's draft name is longer


@dataclass(frozen=True)
class Original:
    """A file on disk, or a member of an archive there."""

    path: Path
    member: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return writable(re.split(r"[/\\]", self.member[-1])[-1] if self.member else self.path.name)

    def read(self) -> bytes:
        from smtui.formats.archives.walk import read_member

        try:
            if self.member:
                return read_member(self.path, self.member)
            with layout.open_moving(self.path) as file:
                return file.read()
        except OSError as error:
            raise DataError(f"the original {self.path}: {error.strerror}. Restore it") from None


def writable(name: str) -> str:
    """The name, less whatever could not be one file's name on any system."""
    name = _UNWRITABLE.sub("_", name).encode()[-_NAME_BYTES:].decode(errors="ignore")
    return name if name.strip(". ") else "_"


def originals_of(handle: Handle, root: Path, temporary: bool = False) -> list[Original]:
    """The file that a row was read from, and then any that its reader needed beside it."""
    if handle.segment is None:
        return []
    notes = handle.segment.notes()
    if temporary:  # only our own throw-away database may name files outside itself
        return [Original(Path(path), tuple(member)) for path, *member in notes.get("outside", ())]
    places = notes.get("archived") or filter(None, [handle.segment.source])
    return [Original(archived_path(root, str(place))) for place in places]


def archived_path(root: Path, place: str) -> Path:
    parts = PurePosixPath(place).parts
    for start in (root / layout.COMMIT, root):  # a write may not have settled yet
        path = (layout.child(start, layout.ARCHIVE) or start / layout.ARCHIVE).joinpath(*parts)
        if "\0" in place or not path.resolve().is_relative_to(start.resolve()):
            raise DataError(f"the original {place} lies outside the database, so it is not read")
        if path.exists():
            break
    return path


def original_files(selection: Selection, report: Report) -> Iterator[tuple[str, bytes, list[str]]]:
    """Each file that the rows came from, once: its own name, its bytes and its rows' RECIDs."""
    source = selection.source
    assert source.root
    rows: dict[Original, list[str]] = defaultdict(list)
    for handle in selection.handles():
        try:
            found = originals_of(handle, source.root, source.temporary)
            if not found:
                reason = handle.fault or "it was not imported from a file, so it has no original"
                raise DataError(f"{reason}. Export it in another format")
        except DataError as error:
            report.failures.append(f"{handle.recid}: {error}")
            continue
        for original in found:
            rows[original].append(handle.recid)
    for done, (original, content) in enumerate(read_all(rows), 1):
        if isinstance(content, DataError):
            report.failures.append(f"{rows[original][0]}: {content}")
        else:
            yield original.name, content, rows[original]
        report.on_progress(done, len(rows))


def read_all(originals: Iterable[Original]) -> Iterator[tuple[Original, bytes | DataError]]:
    """With one pass through each archive, however many of its members are wanted."""
    by_path: dict[Path, list[Original]] = defaultdict(list)
    for original in originals:
        by_path[original.path].append(original)
    for path, wanted in by_path.items():
        left = dict.fromkeys(wanted)
        for original, content in _members(path, wanted) if wanted[0].member else ():
            if original in left:
                del left[original]
                yield original, content
        for original in left:
            try:
                yield original, original.read()
            except DataError as error:
                yield original, error


def _members(path: Path, wanted: Sequence[Original]) -> Iterator[tuple[Original, bytes]]:
    from smtui.formats.archives.unpack import unpack

    members = {original.member for original in wanted}
    for member, content in unpack(path, members.__contains__):
        if isinstance(content, bytes):
            yield Original(path, member), content
