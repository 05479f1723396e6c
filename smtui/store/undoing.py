"""`undo`, `redo` and `history`."""

import shutil
import struct
from pathlib import Path

from smtui.catalog import layout
from smtui.dbase.header import END_OF_FILE
from smtui.errors import DataError, UsageError
from smtui.model.field import Field, Value
from smtui.model.report import Report
from smtui.model.table import MemoryTable, Table
from smtui.store.current_version import folder_of
from smtui.store.history import Log, Step, read_log
from smtui.store.recipes import Diverged, follow_recipe, names_in, write_recipe
from smtui.store.recording import write_log
from smtui.store.transaction import Transaction
from smtui.text.display import count_of, first_few

_SHOWN_CHANGES = 3
_STEP_FIELDS = (
    Field("STEP", decimals=0),
    Field("WHEN", "text", unit="UTC"),
    Field("STATE", "text"),
    Field("ROWS", decimals=0),
    Field("OLD", "text"),
    Field("NEW", "text"),
    Field("WHAT", "text"),
)
_CHANGE_FIELDS = (
    *(Field(name, "text") for name in ("ATTRIBUTE", "OLD", "NEW")),
    Field("ROWS", decimals=0),
    Field("FIRST", "text", description="The first of those rows"),
)


def step_through(database: Path, report: Report, *, redo: bool = False) -> Step:
    """Undo the latest write that stands, or redo the earliest that was undone."""
    folder, verb = folder_of(database), "redo" if redo else "undo"
    _next_step(folder, read_log(folder), redo)  # so that a refusal leaves no lock file
    with Transaction(folder, report, logged=False) as change:
        log = read_log(folder)
        step = _next_step(folder, log, redo)
        if log.generation != change.generation:
            raise DataError(f"an older smtui has written to {folder} since, so this cannot {verb}")
        recipe = folder / step.recipe
        try:
            pairs = {name: _swap(change, recipe, name) for name in names_in(recipe)}
        except Diverged as error:
            raise DataError(
                f"{error} has been changed by another program since '{step.what}'. To {verb} "
                "would lose that change, so nothing was done"
            ) from None
        write_recipe(change.stage(step.recipe), pairs)
        step.undone, step.size = not redo, (change.staging / step.recipe).stat().st_size
        write_log(change, log)
    return step


def _next_step(folder: Path, log: Log, redo: bool) -> Step:
    if step := log.next_step(redo):
        return step
    lapsed = not redo and any(not step.undone for step in log.steps)
    why = ": its earlier writes are too old to take back" if lapsed else ""
    raise DataError(f"there is nothing to {'redo' if redo else 'undo'} in {folder}{why}")


def _swap(change: Transaction, recipe: Path, name: str) -> tuple[Path | None, Path | None]:
    """Stage the other version of a file. Gives that, and the one that it replaces."""
    if Path(name).name != name or Path(name).suffix.upper() not in (".DBF", ".CPG"):
        raise DataError(f"{recipe} names a file that is no table, so nothing was changed")
    present, staged = layout.child(change.folder, name), change.stage(name)
    if follow_recipe(recipe, name, present, staged):
        return staged, present
    if present is None:
        return None, None
    # The other version has no such file. A catalog stays, with no rows; so does its code page.
    if staged.suffix.upper() == ".DBF":
        _write_emptied(present, staged)
    else:
        shutil.copyfile(present, staged)
    if f"{staged.stem}.DBF" not in layout.SIDE_TABLES:
        return staged, present
    change.delete(name)
    return None, present


def _write_emptied(table: Path, target: Path) -> None:
    with table.open("rb") as file:
        opening = file.read(10)
        rest = file.read(struct.unpack("<8xH", opening)[0] - len(opening))
    target.write_bytes(opening[:4] + bytes(4) + opening[8:] + rest + bytes([END_OF_FILE]))


def in_words(step: Step) -> str:
    """What a step did: "MO 6.2 to 6.4 in 27 rows"."""
    counts = (("added", step.added), ("removed", step.removed))
    parts = [f"{verb} {count_of(count, 'row')}" for verb, count in counts if count]
    if step.changes:
        first, names = step.changes[0], dict.fromkeys(each.name for each in step.changes)
        single = len(step.changes) == 1
        values = f" {first.old or 'missing'} to {first.new or 'missing'}" if single else ""
        shown = first_few(list(names), _SHOWN_CHANGES)
        parts.append(f"{shown}{values} in {count_of(step.changed, 'row')}")
    return f"{step.what} ({'; '.join(parts)})" if parts else step.what


def history_table(database: Path) -> Table:
    """A row for each write, oldest first."""
    return MemoryTable.from_dicts(_STEP_FIELDS, [*map(_row, read_log(folder_of(database)).steps)])


def changes_table(database: Path, number: int) -> Table:
    """The old and new values of one write."""
    steps = {step.number: step for step in read_log(folder_of(database)).steps}
    if number not in steps:
        raise UsageError(
            f"there is no step {number}: {database} has {count_of(len(steps), 'step')}"
        )
    step, names = steps[number], [field.name for field in _CHANGE_FIELDS]
    rows = [dict(zip(names, vars(each).values(), strict=True)) for each in step.changes]
    for side, keys in (("OLD", step.removed_keys), ("NEW", step.added_keys)):
        rows += ({"ATTRIBUTE": "RECID", side: key, "ROWS": 1, "FIRST": key} for key in keys)
    rest = step.unlisted + step.added + step.removed - len(step.added_keys + step.removed_keys)
    unlisted = [f"{count_of(rest, 'more change is', 'more changes are')} not listed"] * bool(rest)
    return MemoryTable.from_dicts(_CHANGE_FIELDS, rows, unlisted)


def _row(step: Step) -> dict[str, Value]:
    states = ("undone", "dropped") if step.undone else ("done", "final")
    row: dict[str, Value] = {"STEP": step.number, "WHEN": step.when, "WHAT": step.what}
    row |= {"ROWS": step.rows, "STATE": states[not step.size]}
    for name, count in (("old", step.removed), ("new", step.added)):
        values = [f"{each.name}={getattr(each, name)}" for each in step.changes]
        values = [count_of(count, "row")] * bool(count) + list(dict.fromkeys(values))
        more = ", ..." * (len(values) > _SHOWN_CHANGES)
        row[name.upper()] = ", ".join(values[:_SHOWN_CHANGES]) + more
    return row
