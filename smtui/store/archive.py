"""Keeping files as they were received, unchanged, in ARCHIVE."""

# Paths are plain text here: for a small file, making a Path costs as much as the writing.
# ruff: noqa: PTH104, PTH118, PTH123

import hashlib
import os
import shutil
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from smtui.catalog import layout
from smtui.store.transaction import Transaction

CHECKSUMS_SUFFIX = ".SUM"


@dataclass(frozen=True)
class Received:
    """A file as received, waiting in the transaction's scratch folder."""

    name: str
    digest: str


class Archive:
    """Puts files below ARCHIVE/<set>/ under their own names. A namesake goes in 2/, 3/ and on."""

    def __init__(self, change: Transaction) -> None:
        self._change = change
        self._placed: dict[Received, str] = {}
        self._homes: dict[str, str] = {}  # by digest
        self._namesakes: Counter[str] = Counter()
        self._folders: dict[str, str] = {}

    def receive(self, name: str, data: bytes) -> Received:
        received = Received(name, hashlib.sha256(data).hexdigest())
        with open(self._waiting + received.digest, "wb") as file:
            file.write(data)
        return received

    def keep(self, file: Received, set_name: str) -> str:
        """The file's path below ARCHIVE."""
        if file not in self._placed:
            self._namesakes[file.name.casefold()] += 1
            number = self._namesakes[file.name.casefold()]
            # A file named by a bare number would stand in the way of a numbered folder.
            folder = f"{set_name}/{number}" if number > 1 or file.name.isdigit() else set_name
            place = self._placed[file] = f"{folder}/{file.name}"
            home = self._homes.setdefault(file.digest, place)
            if home == place:
                os.rename(self._waiting + file.digest, self._path(place))
            else:
                shutil.copyfile(self._path(home), self._path(place))
        return self._placed[file]

    def write_checksums(self, set_name: str) -> None:
        """In the form that `sha256sum --check` reads."""
        if self._placed:
            with open(self._path(set_name + CHECKSUMS_SUFFIX), "wb") as file:
                lines = (f"{kept.digest}  {place}\n" for kept, place in self._placed.items())
                file.writelines(line.encode() for line in lines)

    @cached_property
    def _waiting(self) -> str:
        return str(self._change.scratch("RECEIVED-"))

    def _path(self, place: str) -> str:
        folder, _, name = place.rpartition("/")
        if folder not in self._folders:
            self._folders[folder] = str(self._change.stage(f"{layout.ARCHIVE}/{place}").parent)
        return os.path.join(self._folders[folder], name)
