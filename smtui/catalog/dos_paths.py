"""Folders and file names as DOS databases wrote them, resolved inside the database."""

import re
from collections.abc import Sequence
from pathlib import Path

from smtui.catalog.layout import child
from smtui.errors import DataError


def locate(root: Path, starts: Sequence[Path], folder: str, name: str, suffix: str) -> Path | None:
    """The file `folder\\name`, looked for from each of `starts` in turn.

    `C:\\SMDB\\WAVE` is tried as SMDB/WAVE, then WAVE, then the start itself, since the database
    has moved since that was written. Drives and `..` are dropped, so nothing leads outside `root`.
    """
    *parents, last = _parts(f"{folder}/{name}") or [""]
    if not _parts(name):
        return None
    names = [last] if last.upper().endswith(suffix) else [last, last + suffix]
    for dropped in range(len(parents) + 1):
        # With no folder left to go by, the file is likeliest to lie beside the table that names it.
        for start in starts if dropped < len(parents) or not parents else starts[::-1]:
            for candidate in names:
                path = _descend(start, [*parents[dropped:], candidate])
                if path and path.is_file():
                    return _inside(root, path)
    return None


def _parts(text: str) -> list[str]:
    parts = (re.sub(r"^[A-Za-z]:", "", part.strip()) for part in re.split(r"[\\/]", text))
    return [part for part in parts if part not in ("", ".", "..")]


def _descend(start: Path, parts: Sequence[str]) -> Path | None:
    path: Path | None = start
    for part in parts:
        path = path and child(path, part)
    return path


def _inside(root: Path, path: Path) -> Path:
    resolved = path.resolve()
    if not resolved.is_relative_to(root.resolve()):
        raise DataError(f"{path} is a link that leads outside the database. Copy the file in")
    return resolved
