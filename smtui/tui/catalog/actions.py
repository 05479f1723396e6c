"""What the catalog's keys do with the rows: open, export, analyse, edit and name them.

Each action loads its own screen, so that the first frame waits for none of them.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from smtui.catalog.levels import COMPONENT
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.model.field import Value
from smtui.model.report import Report
from smtui.system.limits import MAX_QUERY_BYTES
from smtui.tui.rows.browsing import Browsing, command_line
from smtui.tui.shell.view import View
from smtui.tui.widgets.table_view import TableView

if TYPE_CHECKING:
    from smtui.processing.steps import Steps
    from smtui.tui.widgets.form import Form


class RowActions(View):
    """`Browser` has the methods that change what is on screen."""

    browsing: Browsing
    table: TableView
    open: Callable[..., None]
    reopen: Callable[..., None]
    narrow: Callable[..., None]
    show_selected: Callable[[Selection], None]

    def __init__(self) -> None:
        super().__init__()
        self.typed_steps: dict[str, str] = {}  # the MODIFY panel's, kept from record to record

    @property
    def selection(self) -> Selection:
        return self.browsing.selection

    @property
    def chosen(self) -> tuple[Selection, str]:
        """The marked rows, else the selection; and which."""
        return (
            (self.browsing.marked, "marked")
            if self.browsing.marks
            else (self.selection, "selected")
        )

    def has_rows(self) -> bool:
        if not len(self.selection):
            self.say("No row is selected")
        return len(self.selection) > 0

    def row_values(self, *names: str) -> dict[str, Value]:
        """Of the first component of the cursor's row."""
        whole, row = self.browsing.everything, self.browsing.sight.source_row(self.table.row)
        return next(whole.dicts(np.array([row]), [whole.field(name) for name in names]))

    def action_copy(self) -> None:
        from smtui.query.compose import equals

        sight, selection = self.browsing.sight, self.selection
        if self.browsing.marks:
            marked = self.browsing.marked
            key = marked.find("RECID")
            query = equals(key, marked.texts("RECID").tolist()) if key else ""
            if not query or len(query) > MAX_QUERY_BYTES:
                raise UsageError(
                    "a query cannot list these marks. Name them with S, then use @NAME"
                )
            selection = replace(marked, query=query)
        order, columns = sight.shown.order, self.browsing.chosen_columns.get(sight.level.name)
        flags = [] if sight.level is COMPONENT else ["--by", sight.level.name]
        flags += [f"--sort={','.join(order)}"] if order else []
        flags += ["--columns", ",".join(columns)] if columns else []
        self.copy(command_line("select", selection, *flags))

    async def open_record(self, steps: "Steps | None" = None) -> None:
        if self.has_rows():
            rows = self.browsing.sight.leaders()
            await self.app.open_record(rows, self.table.row, self.table.move_to, steps)

    async def action_section(self) -> None:
        from smtui.tui.catalog.section import SectionScreen

        if self.has_rows():
            self.selection.source.waves  # noqa: B018  (raises for a table with no waveforms)
            evid = self.row_values("EVID").get("EVID")
            await self.app.push_screen(SectionScreen(self.selection, evid))

    async def action_modify(self) -> None:
        from smtui.tui.record.modify import ModifyScreen
        from smtui.tui.rows.subject import Subject

        if self.has_rows():
            rows, browser = self.browsing.sight.leaders(), self.app.browser
            self.app.work(
                "Reading",
                lambda task: Subject.at(rows, self.table.row),
                lambda subject: self.app.push_screen(ModifyScreen(browser, subject)),
            )

    def action_review(self) -> None:
        from smtui.tui.review.screen import open_review

        if self.has_rows():
            rows = self.chosen[0]
            at = np.flatnonzero(
                rows.source_rows() == self.browsing.sight.source_row(self.table.row)
            )
            position = int(at[0]) if at.size else 0
            open_review(self.app, rows, position, lambda now: self.show_database(now, Report()))

    async def action_analysis(self) -> None:
        from smtui.tui.studies.menu import AnalysisScreen

        if self.has_rows():
            await self.app.push_screen(AnalysisScreen(self.selection, self.narrow))

    async def action_export(self) -> None:
        from smtui.tui.dialogs.export import export_dialog

        def flatfile() -> "Form":
            from smtui.tui.dialogs.flatfile import flatfile_dialog

            return flatfile_dialog(*self.chosen)

        if self.browsing.marks or self.has_rows():
            await self.app.push_screen(export_dialog(*self.chosen, flatfile))

    async def action_save_table(self) -> None:
        from smtui.formats.writers.tables import Projection
        from smtui.tui.dialogs.export import save_dialog

        sight = self.browsing.sight
        rows = Projection(sight.shown, sight.columns)
        await self.app.push_screen(save_dialog(rows, sight.level.noun, f"{sight.level.noun}s"))

    async def action_open(self) -> None:
        from smtui.tui.dialogs.sources import open_dialog

        await self.app.push_screen(open_dialog(self.selection.source, self.show_database))

    async def action_import(self) -> None:
        from smtui.tui.dialogs.sources import import_dialog

        await self.app.push_screen(import_dialog(self.selection.source, self.show_database))

    async def action_fetch(self) -> None:
        from smtui.tui.dialogs.fetch import fetch_dialog

        await self.app.push_screen(fetch_dialog(self.selection.source, self.show_database))

    def show_database(self, selection: Selection, report: Report, summary: str = "") -> None:
        """The source in view keeps its query and its place. Another is opened as it was left."""
        if selection.source.identity == self.selection.source.identity:
            self.reopen(report, summary, database=selection)
        else:
            self.open(selection, report, summary)

    async def action_remember(self) -> None:
        from smtui.tui.catalog.naming import naming_dialog

        await self.app.push_screen(naming_dialog(self.chosen[0], bool(self.browsing.marks)))

    def action_recall(self) -> None:
        from smtui.tui.catalog.naming import recall

        recall(self.app, self.browsing, self.show_selected)

    async def action_edit(self) -> None:
        if self.has_rows():
            field = self.table.field
            await self.edit(field.name if field else "", None)

    async def edit(self, name: str, row: int | None, then: Callable[[], Any] | None = None) -> None:
        """An attribute of one row of the source; or of the marked rows, else the cursor's."""
        from smtui.tui.catalog.editing import Editor

        await Editor(self.app.browser, row, then).edit(name)

    async def action_remove(self) -> None:
        from smtui.tui.catalog.editing import Editor

        if self.has_rows():
            await Editor(self.app.browser).remove()

    def action_undo(self, redo: bool, then: Callable[[], Any] | None = None) -> None:
        from smtui.tui.catalog.history import step_history

        step_history(self.app.browser, redo, then)

    async def action_history(self) -> None:
        from smtui.tui.catalog.history import HistoryScreen

        await self.app.push_screen(HistoryScreen(self.app.browser))
