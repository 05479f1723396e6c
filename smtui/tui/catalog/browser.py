"""The first screen: the catalog, a preview of the row under the cursor, and the status line."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from rich.text import Text
from textual.containers import Horizontal
from textual.widget import Widget

from smtui.catalog.selection import Selection
from smtui.model.report import Report
from smtui.system.memory import stay_small
from smtui.text.display import count_of, printable
from smtui.tui.catalog.preview import Preview
from smtui.tui.rows.browsing import Browsing, command_line
from smtui.tui.rows.facts import attribute_lines, extent_of
from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import Line, View
from smtui.tui.shell.work import Latest
from smtui.tui.widgets.table_view import TableView

_SHORTEST_WITH_PREVIEW = 18  # lines
_MOST_ROWS_TO_COUNT = 200_000  # a heading is not worth a pass through a larger file


class Browser(View):
    PLACES: ClassVar = ("Catalog",)
    DEFAULT_CSS = """
    Browser #status { height: 1; }
    Browser #summary { width: 1fr; text-style: reverse; }
    Browser #position { width: 15; text-align: right; text-style: reverse; }
    """

    def __init__(self, selection: Selection, columns: Sequence[str], report: Report) -> None:
        super().__init__()
        self.browsing = Browsing(selection, columns)
        self.table = TableView()
        self.table.is_marked = self._is_marked
        self.preview = Preview()
        self.typed_steps: dict[str, str] = {}  # the MODIFY panel's, kept from record to record
        self._wants_preview = True
        self._summary = Line(id="summary")
        self._position = Line(id="position")
        self._opening_report = report
        self._counting = Latest(self, rest=0.1)

    @property
    def selection(self) -> Selection:
        return self.browsing.selection

    def body(self) -> Iterable[Widget]:
        return self.table, self.preview, Horizontal(self._summary, self._position, id="status")

    def on_mount(self) -> None:
        self._wants_preview = not self.app.lean
        self.set_focus(self.table)
        self._show(self.selection)
        self.app.tell("", self._opening_report, self.selection.notices)
        self.key_line.display = True  # a newcomer needs the keys, whatever else there is to say

    def on_resize(self) -> None:
        self._show_preview()

    def on_table_view_moved(self) -> None:
        self._show_status()
        self._show_preview()

    def footer_keys(self) -> list[Key]:
        idle = {"back"} if self.selection.query else {"back", "clear"}
        if self.selection.source.root is None:
            idle.add("modify")
        return [key for key in super().footer_keys() if key.action not in idle]

    def open(self, selection: Selection, report: Report, summary: str = "") -> None:
        """Show another source, or this one as it now is on disk."""
        self.browsing = Browsing(selection)
        self._show(selection)
        self.app.tell(summary, report, selection.notices)

    def apply_query(self, query: str) -> None:
        self.app.work("Selecting", lambda task: self.browsing.filtered(query), self.show_selected)

    def show_selected(self, selection: Selection) -> None:
        self._show(selection)
        self.app.tell("", Report(), selection.source.table.notices)
        if selection.query_notices:
            self.say(". ".join(selection.query_notices))

    def _show(self, selection: Selection, row: int = 0) -> None:
        stay_small(len(selection.source.table))
        self.browsing.selection = selection
        self.table.order = selection.order
        self.table.when_empty = (
            "No row matches. Press / to change the query, or x to clear it."
            if selection.query
            else "This table has no rows."
        )
        self.table.show(selection, self.browsing.columns, row)
        self._show_heading(selection)
        self._show_status()
        self._show_preview()
        self.show_keys()

    def _show_heading(self, selection: Selection) -> None:
        def show(extent: str | Exception) -> None:
            if isinstance(extent, str) and extent:
                self.set_heading(
                    f"{selection.source.name}: {extent}{' selected' * bool(selection.query)}"
                )

        self.set_heading(selection.source.name)
        self._counting.drop()
        if selection.source.is_catalog and len(selection.source.table) <= _MOST_ROWS_TO_COUNT:
            self._counting.ask(lambda: extent_of(selection), show)

    def _is_marked(self, position: int) -> bool:
        marks = self.browsing.marks
        return bool(marks) and self.browsing.source_row(position) in marks

    def _show_status(self) -> None:
        selection, marks = self.selection, self.browsing.marks
        count = f" {len(selection)} of {len(selection.source.table)}"
        marked = f"  {len(marks)} marked" if marks else ""
        self._summary.show(Text.assemble((count, "bold"), marked, "  ", printable(selection.query)))
        self._position.show(f"row {self.table.row + 1} " if len(selection) else "")

    def _show_preview(self) -> None:
        height = self.app.size.height
        wanted = self._wants_preview and self.selection.source.is_catalog
        self.preview.display = wanted and height >= _SHORTEST_WITH_PREVIEW
        if self.preview.display:
            self.preview.show(self.selection, self.table.row, height)

    def _has_rows(self) -> bool:
        if not len(self.selection):
            self.say("No row is selected")
        return len(self.selection) > 0

    async def action_query(self) -> None:
        from smtui.tui.catalog.query_line import QueryLine

        await self.app.push_screen(QueryLine(self.browsing, self.show_selected))

    async def action_form(self) -> None:
        from smtui.tui.catalog.smcat import SmcatForm

        await self.app.push_screen(SmcatForm(self.browsing, self.show_selected))

    def action_clear(self) -> None:
        def show(selection: Selection) -> None:
            self._show(selection, self.browsing.position_in(selection, self.table.row))

        self.app.work("Selecting", lambda task: self.browsing.filtered(""), show)

    def action_sort(self) -> None:
        if field := self.table.field:
            self.app.work("Sorting", lambda task: self.browsing.resorted(field.name), self._show)

    async def action_columns(self) -> None:
        from smtui.tui.widgets.picker import Item, Picker

        def accept(names: list[str]) -> None:
            self.browsing.chosen_columns = names
            self._show(self.selection, self.table.row)

        shown = self.browsing.columns
        fields = dict.fromkeys([*self.table.fields, *self.selection.known_fields])
        items = [Item(field.name, field.heading, field.description) for field in fields]
        await self.app.push_screen(Picker("Columns", items, accept, ticked=shown))

    def action_mark(self) -> None:
        if self._has_rows():
            self.mark(self.browsing.source_row(self.table.row))

    def mark(self, source_row: int) -> None:
        """Mark or unmark the cursor's row, or one that the query hides."""
        self.browsing.marks ^= {source_row}
        self.table.refresh_row(self.table.row)
        self._show_status()

    def action_unmark(self) -> None:
        self.say(f"Unmarked {count_of(len(self.browsing.marks), 'row')}")
        self.browsing.marks.clear()
        self.table.refresh()
        self._show_status()

    def action_preview(self) -> None:
        self._wants_preview = not self._wants_preview
        self._show_preview()
        if self._wants_preview and not self.preview.display:
            is_catalog = self.selection.source.is_catalog
            self.say("The window is too short" if is_catalog else "A plain table has no preview")

    def action_copy(self) -> None:
        order, columns = self.selection.order, self.browsing.chosen_columns
        flags = [f"--sort={','.join(order)}"] if order else []
        flags += ["--columns", ",".join(columns)] if columns else []
        self.copy(command_line("select", self.selection, *flags))

    async def action_record(self) -> None:
        if not self._has_rows():
            return
        if self.selection.source.root is None:
            from smtui.tui.widgets.page import Page

            lines = attribute_lines(self.selection, self.table.row)
            await self.app.push_screen(Page(f"Row {self.table.row + 1}", lines))
            return
        from smtui.tui.record.screen import RecordScreen

        screen = RecordScreen(self)
        await self.app.push_screen(screen)
        screen.begin()

    async def action_modify(self) -> None:
        from smtui.tui.record.modify import ModifyScreen
        from smtui.tui.rows.subject import Subject

        if self._has_rows():
            self.app.work(
                "Reading",
                lambda task: Subject.at(self.selection, self.table.row),
                lambda subject: self.app.push_screen(ModifyScreen(self, subject)),
            )

    async def action_analysis(self) -> None:
        from smtui.tui.studies.menu import AnalysisScreen

        if self._has_rows():
            await self.app.push_screen(AnalysisScreen(self.selection, self.apply_query))

    async def action_export(self) -> None:
        from smtui.tui.dialogs.export import export_dialog

        if self.browsing.marks:
            await self.app.push_screen(export_dialog(self.browsing.marked, "marked"))
        elif self._has_rows():
            await self.app.push_screen(export_dialog(self.selection, "selected"))

    async def action_open(self) -> None:
        from smtui.tui.dialogs.sources import open_dialog

        await self.app.push_screen(open_dialog(self.open))

    async def action_import(self) -> None:
        from smtui.tui.dialogs.sources import import_dialog

        await self.app.push_screen(import_dialog(self.selection.source, self.open))
