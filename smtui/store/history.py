"""The log of a database's writes, and with each the means to take it back.

Both are staged with the write itself, so they are as whole as it is. A step holds the recipe for
the other side of it: while it is done, for the tables before; once undone, for the tables after.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from pathlib import Path

from smtui.catalog import layout
from smtui.errors import DataError

MOST_STEPS = 200  # that can be undone
MOST_BYTES = 1_000_000_000  # of recipes; the latest is kept whatever its size

LOG = f"{layout.HISTORY}/S0000000.LOG"


@dataclass
class Change:
    """An attribute that went from one value to another in some rows."""

    name: str
    old: str
    new: str
    rows: int
    first: str  # a RECID


@dataclass
class Step:
    number: int
    when: str  # UTC
    what: str
    added: int = 0
    removed: int = 0
    changed: int = 0
    changes: list[Change] = field(default_factory=list)
    added_keys: list[str] = field(default_factory=list)  # the first of the RECIDs
    removed_keys: list[str] = field(default_factory=list)
    unlisted: int = 0  # changes past those that are listed
    undone: bool = False
    size: int = 0  # of its recipe; 0 once that has gone

    @property
    def recipe(self) -> str:
        return f"{layout.HISTORY}/S{self.number:07d}.UND"

    @property
    def rows(self) -> int:
        return self.added + self.removed + self.changed


@dataclass
class Log:
    generation: int = 0  # the database's, when this was written
    steps: list[Step] = field(default_factory=list)

    def text(self) -> str:
        lines = ({"generation": self.generation}, *map(asdict, self.steps))
        return "".join(json.dumps(line) + "\n" for line in lines)

    def next_step(self, redo: bool) -> Step | None:
        kept = [step for step in self.steps if step.size and step.undone == redo]
        return kept[0 if redo else -1] if kept else None


def read_log(folder: Path) -> Log:
    data = layout.current_bytes(folder, LOG)
    if data is None:
        return Log()
    try:
        first, *lines = map(json.loads, data.splitlines())
        steps = [Step(**{**s, "changes": [Change(**c) for c in s["changes"]]}) for s in lines]
        for step in steps:
            step.number, step.size = int(step.number), int(step.size)
        return Log(int(first["generation"]), steps)
    except (ValueError, TypeError, KeyError):
        raise DataError(
            f"{folder / LOG} is damaged. Restore it, or delete {layout.HISTORY} to start the "
            "history afresh"
        ) from None


@dataclass
class Gathering:
    """Writes that are one step. `written` has the generation that each database was left in."""

    what: str
    written: dict[Path, int] = field(default_factory=dict)


gathering: ContextVar[Gathering | None] = ContextVar("gathering", default=None)


@contextmanager
def one_step(what: str = "") -> Iterator[None]:
    """The block's writes are listed as one, and undone together."""
    outer = gathering.get()
    token = gathering.set(
        Gathering(outer.what or what, outer.written) if outer else Gathering(what)
    )
    try:
        yield
    finally:
        gathering.reset(token)
