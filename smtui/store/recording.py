"""Adding a write to the history, as it is about to be committed."""

import time
from pathlib import Path
from typing import TYPE_CHECKING

from smtui.catalog import layout
from smtui.errors import DataError
from smtui.store import history
from smtui.store.changes import describe
from smtui.store.history import Log, Step
from smtui.store.recipes import follow_recipe, names_in, write_recipe

if TYPE_CHECKING:
    from smtui.store.transaction import Transaction

_LONGEST_WHAT = 400
_UNNAMED = {layout.MEASURES: "measure", layout.SOILS: "import soils", layout.EXTRA: "update"}


def log_write(change: "Transaction") -> None:
    log, gathered = history.read_log(change.folder), history.gathering.get()
    staged = sorted(
        p.name for p in change.staging.iterdir() if p.suffix.upper() in (".DBF", ".CPG")
    )
    pairs: dict[str, tuple[Path | None, Path | None]] = {
        name: (change.staging / name, layout.child(change.folder, name)) for name in staged
    }
    # Another release has written since, or this write leaves behind what could have been redone.
    for step in log.steps:
        if step.undone or log.generation != change.generation:
            _let_go(change, step)
    earlier = None
    if gathered:
        place = change.folder.resolve()
        if gathered.written.get(place) == change.generation and _reach_back(change, log, pairs):
            earlier = log.steps.pop()
        gathered.written[place] = change.generation + 1
    what = (gathered.what if gathered else "") or (earlier.what if earlier else change.what)
    number = earlier.number if earlier else 1 + max((s.number for s in log.steps), default=0)
    step = Step(number, time.strftime("%Y-%m-%d %H:%M:%S", time.gmtime()), what[:_LONGEST_WHAT])
    recipe = change.stage(step.recipe)
    describe(step, pairs, write_recipe(recipe, pairs))
    step.size, step.what = recipe.stat().st_size, step.what or _guess_what(step, staged)
    log.steps.append(step)
    _prune(change, log)
    write_log(change, log)


def write_log(change: "Transaction", log: Log) -> None:
    log.generation = change.generation + 1
    change.stage(history.LOG).write_text(log.text(), "ascii")


def _reach_back(
    change: "Transaction", log: Log, pairs: dict[str, tuple[Path | None, Path | None]]
) -> bool:
    """Compare with the tables as they were before the last step, so that this write joins it."""
    if not log.steps or not log.steps[-1].size:
        return False
    recipe, found = change.folder / log.steps[-1].recipe, {}
    try:
        for name in names_in(recipe):
            present = layout.child(change.folder, name)
            before = follow_recipe(recipe, name, present, change.scratch(f"BEFORE.{name}"))
            found[name] = (pairs[name][0] if name in pairs else present, before)
    except DataError:
        return False
    pairs.update(found)
    return True


def _guess_what(step: Step, staged: list[str]) -> str:
    if step.added or step.removed:
        return "import" if step.added else "remove"
    tables = [name for name in staged if name.upper().endswith(".DBF")]
    return _UNNAMED.get(tables[0], "update") if len(tables) == 1 else "update"


def _prune(change: "Transaction", log: Log) -> None:
    total = 0
    for count, step in enumerate(step for step in reversed(log.steps) if step.size):
        total += step.size
        if count and (count >= history.MOST_STEPS or total > history.MOST_BYTES):
            _let_go(change, step)


def _let_go(change: "Transaction", step: Step) -> None:
    if step.size:
        change.delete(step.recipe)
        step.size = 0
