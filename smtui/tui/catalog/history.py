"""The history of writes in the app: undo, redo and the list."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from textual.widget import Widget

from smtui.catalog.selection import Source
from smtui.errors import UsageError
from smtui.model.field import Value
from smtui.model.report import Report
from smtui.store import undoing
from smtui.text.display import count_of
from smtui.tui.catalog.editing import database_of
from smtui.tui.shell.view import View
from smtui.tui.shell.work import Task
from smtui.tui.widgets.table_view import TableView

if TYPE_CHECKING:
    from smtui.tui.catalog.browser import Browser


def _own_database(source: Source) -> Path:
    if (database := database_of(source)) is None:
        raise UsageError(f"{source.name} is not a database of your own, so it has no history")
    return database


def step_history(browser: "Browser", redo: bool, then: Callable[[], Any] | None) -> None:
    database = _own_database(browser.selection.source)

    def run(task: Task) -> tuple[Report, str]:
        step = undoing.in_words(undoing.step_through(database, task.report, redo=redo))
        return task.report, f"Redid {step}" if redo else f"Undid {step}; Z redoes it"

    browser.app.work("Storing", run, lambda outcome: browser.reopen(*outcome, then))


class HistoryScreen(View):
    PLACES: ClassVar = ("History",)

    def __init__(self, browser: "Browser") -> None:
        self._database = _own_database(browser.selection.source)
        super().__init__(f"History of {browser.selection.source.name}")
        self._browser = browser
        self._steps = TableView()
        self._steps.when_empty = "No write is on record yet."

    def body(self) -> Iterable[Widget]:
        yield self._steps

    def on_mount(self) -> None:
        self.set_focus(self._steps)
        self._list()

    def _list(self) -> None:
        table = undoing.history_table(self._database)
        columns = ("STEP", "STATE", "WHAT", "ROWS", "OLD", "NEW", "WHEN")
        done = np.flatnonzero(np.array(table.texts("STATE").tolist()) == "done")
        self._steps.show(table, columns, int(done[-1]) if len(done) else 0)

    def action_undo(self, redo: bool) -> None:
        step_history(self._browser, redo, self._list)

    async def action_values(self) -> None:
        from smtui.tui.widgets.page import Page

        for row in self._steps.table.dicts(
            np.arange(len(self._steps.table))[self._steps.row :][:1]
        ):
            changes = undoing.changes_table(self._database, int(row["STEP"]))
            lines = [
                str(row["WHAT"]),
                f"{row['WHEN']} UTC, {count_of(int(row['ROWS']), 'row')}",
                "",
            ]
            lines += map(_change_in_words, changes.dicts())
            await self.app.push_screen(Page(f"Step {row['STEP']:.0f}", [*lines, *changes.notices]))


def _change_in_words(change: Mapping[str, Value]) -> str:
    if change["ATTRIBUTE"] == "RECID":
        return f"{'Added' if 'NEW' in change else 'Removed'} {change['FIRST']}"
    values = f"{change.get('OLD', 'missing')} to {change.get('NEW', 'missing')}"
    rows = count_of(int(change["ROWS"]), "row")
    return f"{change['ATTRIBUTE']}: {values} in {rows}, from {change['FIRST']}"
