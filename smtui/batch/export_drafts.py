"""Files that workers write out of sight, for an export to give their names in order."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from smtui.errors import WriteError

_PREFIX = ".smtui-drafts-"


@contextmanager
def draft_folder(parent: Path) -> Iterator[Path]:
    """A hidden folder, which goes with what is left in it. So do those of killed exports."""
    for stale in parent.glob(f"{_PREFIX}*"):
        shutil.rmtree(stale, ignore_errors=True)
    folder = parent / f"{_PREFIX}{os.urandom(6).hex()}"
    with suppress(OSError):  # then no draft is written, and writing the first file names the cause
        folder.mkdir(mode=0o700)
    try:
        yield folder
    finally:
        with suppress(OSError):  # renamed first, so that a worker still at work can add nothing
            shutil.rmtree(folder.rename(folder.with_name(f"{folder.name}-old")), ignore_errors=True)


def write_draft(folder: Path, data: bytes) -> Path | None:
    """None if that fails, as it does on a cluster's worker that cannot write to the folder."""
    draft = folder / os.urandom(12).hex()
    try:
        draft.write_bytes(data)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        return None
    return draft


def move_draft(draft: Path, path: Path, force: bool) -> bool:
    """Whether it went. A draft that stays is for `take_draft`."""
    if not force and os.path.lexists(path):
        return False
    try:
        draft.replace(path)
    except OSError:
        return False
    return True


def take_draft(draft: Path) -> bytes:
    try:
        data = draft.read_bytes()
        draft.unlink()
    except OSError as error:
        raise WriteError(
            f"a draft in {draft.parent} was lost ({error.strerror}). "
            "Run one export at a time in a folder"
        ) from None
    return data
