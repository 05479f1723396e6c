"""A write that is all or nothing.

Files are written under STAGE/. Renaming that folder to COMMIT/ is the one step that makes the
write count; its files then move into place, and readers look in COMMIT/ first. A writer that is
killed leaves STAGE/, which the next one clears, or COMMIT/, which the next one finishes.
"""

import errno
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath
from types import TracebackType

from smtui.catalog import layout
from smtui.errors import WriteError
from smtui.model.report import Report

LOCK = "SMTUI.LCK"
OWN_NAMES = (LOCK, layout.STAGE, layout.COMMIT)  # what a killed writer can leave behind

_SCRATCH = "SCRATCH"
_MARK = "SMTUI.TMP"  # tells our STAGE from a folder of the user's that has the same name
_DELETIONS = "SMTUI.DEL"
_DELETABLE = re.compile(r"(MEASURES|SOILS|EXTRA)\.(DBF|CPG)|SMTUI\.HIS/S\d{7}\.UND")
_POLL_SECONDS = 0.1
_SYNC_THREADS = 16  # flushes that wait together share one pass of the disk's journal
_SYNC_BATCH = 256


class Transaction:
    """`with Transaction(folder) as change:` holds the lock, and commits on leaving.

    Nothing is committed if the block raises or stages nothing. While another writer holds the
    lock this waits, calling `report.on_progress(0, 0)` so that the wait can be cancelled.
    """

    def __init__(
        self,
        folder: Path,
        report: Report | None = None,
        *,
        durable: bool = True,
        what: str = "",
        logged: bool = True,
    ) -> None:
        self.folder = folder
        self.what = what  # for the history
        self._logged = logged and durable
        self.staging = folder / layout.STAGE
        self._report = report or Report()
        self._durable = durable  # False for a throw-away database: no lock, no flush
        self._held = ExitStack()
        self._changed = False

    def __enter__(self) -> "Transaction":
        with self._explained(), ExitStack() as held:
            layout.read_manifest(self.folder)  # refuses a newer format before touching anything
            self.folder.mkdir(parents=True, exist_ok=True)
            if self._durable:
                held.enter_context(_locked(self.folder, self._report))
            self._recover()
            self.staging.mkdir()
            held.callback(_clear, self.staging)
            (self.staging / _MARK).touch()
            self._held = held.pop_all()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        with self._held, self._explained():
            if isinstance(error, OSError):
                raise error
            if error is None and self._changed:
                self._commit()

    @property
    def generation(self) -> int:
        """That of the version which this write replaces."""
        manifest = layout.read_manifest(self.folder)
        return manifest.generation if manifest else 0

    def stage(self, name: str) -> Path:
        """Where to write the new version of a file, such as `WAVE/S0000001.W`."""
        parts = PurePosixPath(name).parts
        if not parts or parts[0] == "/" or ".." in parts or "\\" in name:
            raise WriteError(f"{name} is not a name inside the database {self.folder}")
        path = self.staging.joinpath(*parts)
        path.parent.mkdir(parents=True, exist_ok=True)
        self._changed = True
        return path

    def delete(self, name: str) -> None:
        """Take a file away once the write counts. Until it has gone it must do no harm."""
        with self.stage(_DELETIONS).open("a", encoding="ascii") as listing:
            listing.write(f"{name}\n")

    def scratch(self, name: str) -> Path:
        """Where to write a working file, which is on the database's disk and is never committed."""
        (self.staging / _SCRATCH).mkdir(exist_ok=True)
        return self.staging / _SCRATCH / name

    def _recover(self) -> None:
        committed = self.folder / layout.COMMIT
        for left, proof in ((committed, layout.MANIFEST), (self.staging, _MARK)):
            if left.is_symlink() or (left.exists() and _has_files(left, without=proof)):
                raise WriteError(f"{left} was not made by smtui, which needs that name. Rename it")
        if committed.exists():
            self._settle()
        _clear(self.staging)

    def _commit(self) -> None:
        manifest = layout.Manifest(layout.FORMAT, self.generation + 1)
        if self._logged:
            from smtui.store.recording import log_write

            log_write(self)
        if (self.staging / _SCRATCH).exists():
            shutil.rmtree(self.staging / _SCRATCH)
        (self.staging / layout.MANIFEST).write_text(manifest.text(), encoding="ascii")
        for source, target in _moves(self.staging, self.folder):
            self._check_target(source, target)
        if self._durable:
            _flush_tree(self.staging)
        self.staging.rename(self.folder / layout.COMMIT)
        try:
            self._settle()
        except OSError as error:
            self._report.notices.append(
                f"{self.folder}: the change is saved, but its files could not leave "
                f"{layout.COMMIT}/ ({error.strerror}). The next write will move them"
            )

    def _check_target(self, source: Path, target: Path) -> None:
        """Whatever would stop a move is found now, while the write can still be dropped."""
        if not target.parent.resolve().is_relative_to(self.folder.resolve()):
            raise WriteError(f"{target.parent} is a link that leads outside the database")
        if not os.access(target.parent, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(target.parent))
        if os.path.lexists(target):
            if source.is_dir() or target.is_dir():
                raise WriteError(f"{target} is in the way of the database's own files. Rename it")
            shutil.copymode(target, source)

    def _settle(self) -> None:
        committed = self.folder / layout.COMMIT
        self._flush(self.folder)
        (committed / _MARK).unlink(missing_ok=True)
        deletions = committed / _DELETIONS
        moves = [move for move in _moves(committed, self.folder) if move[0] != deletions]
        # Samples go before their index, that before the catalog, and the manifest last of all.
        moves.sort(key=lambda move: (move[0].suffix.upper() == ".DBF", -len(move[0].parts)))
        last = [move for move in moves if move[0] == committed / layout.MANIFEST]
        self._move([move for move in moves if move not in last])
        if deletions.exists():
            for name in filter(_DELETABLE.fullmatch, deletions.read_text("latin-1").split()):
                path = layout.child(self.folder, name)
                if path and path.parent.resolve().is_relative_to(self.folder.resolve()):
                    path.unlink()
            deletions.unlink()
        self._move(last)
        shutil.rmtree(committed)

    def _move(self, moves: list[tuple[Path, Path]]) -> None:
        for source, target in moves:
            source.replace(target)
        for parent in {target.parent for _, target in moves}:
            self._flush(parent)

    def _flush(self, path: Path) -> None:
        if self._durable:
            _flush(path)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            place = f" ({error.filename})" if error.filename and not full else ""
            step = "Free some space" if full else "Put that right"
            raise WriteError(
                f"{self.folder} could not be written: {error.strerror or error}{place}. "
                f"Nothing was changed. {step} and run this again"
            ) from error


def is_unfinished(path: Path) -> bool:
    """Whether a file is part of some database's write that has not been committed."""
    return any(p.name == layout.STAGE and (p / _MARK).exists() for p in path.parents)


def is_being_written(folder: Path) -> bool:
    """Whether a new writer would have to wait."""
    import filelock

    if not (folder / LOCK).exists():
        return False
    try:
        with filelock.FileLock(folder / LOCK, timeout=0):
            return False
    except OSError as error:
        return isinstance(error, filelock.Timeout)


@contextmanager
def _locked(folder: Path, report: Report) -> Iterator[None]:
    """The system holds this lock for the process, so a killed writer leaves none behind."""
    import filelock

    lock = filelock.FileLock(folder / LOCK)
    while not lock.is_locked:
        try:
            lock.acquire(timeout=_POLL_SECONDS)
        except filelock.Timeout:
            report.on_progress(0, 0)
    try:
        yield
    finally:
        lock.release()


def _has_files(folder: Path, without: str) -> bool:
    if not folder.is_dir():
        return True
    return not (folder / without).exists() and any(not p.is_dir() for p in folder.rglob("*"))


def _clear(staging: Path) -> None:
    """Take away an unfinished write. The mark goes last, in case this too is cut short."""
    with suppress(FileNotFoundError):
        for path in sorted(staging.iterdir(), key=lambda path: path.name == _MARK):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
        staging.rmdir()


def _moves(source: Path, target: Path) -> Iterator[tuple[Path, Path]]:
    """The renames that put a tree in place. A name keeps the letter case that it has there."""
    present = {path.name.casefold(): path for path in sorted(target.iterdir(), reverse=True)}
    for path in sorted(source.iterdir()):
        place = target / path.name
        if not place.exists():
            place = present.get(path.name.casefold(), place)
        if path.is_dir() and place.is_dir():
            yield from _moves(path, place)
        else:
            yield path, place


def _flush_tree(root: Path) -> None:
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(_SYNC_THREADS) as pool:
        for folder, _, names in os.walk(root, topdown=False):
            for start in range(0, len(names), _SYNC_BATCH):
                batch = names[start : start + _SYNC_BATCH]
                list(pool.map(_flush, (Path(folder, name) for name in batch)))
            _flush(Path(folder))


def _flush(path: Path) -> None:
    if os.name == "nt" and path.is_dir():
        return  # Windows cannot open a folder
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network disks cannot
            raise
    finally:
        os.close(descriptor)
