"""The first screen: the catalog, a preview of the row under the cursor, and the status line."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from rich.text import Text
from textual.containers import Horizontal
from textual.widget import Widget

from smtui.catalog.levels import COMPONENT, LEVELS, RECORD, Level
from smtui.catalog.selection import Selection
from smtui.errors import QueryError, UsageError
from smtui.model.report import Report
from smtui.system.memory import stay_small
from smtui.text.display import count_of, printable
from smtui.tui.catalog.actions import RowActions
from smtui.tui.catalog.preview import Preview
from smtui.tui.rows.browsing import Browsing, Landing, Sight
from smtui.tui.rows.facts import extent_of
from smtui.tui.rows.last_view import (
    is_plain,
    keep_view,
    keyed_rows,
    last_view,
    restored,
    rows_now,
    view_of,
)
from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import Bar
from smtui.tui.shell.work import Latest, Task
from smtui.tui.widgets.table_view import TableView

_FOREMOST = ("query", "record", "back", "by", "export", "analyse", "edit", "form", "sort")  # hints
_SHORTEST_WITH_PREVIEW = 18  # lines
_MOST_ROWS_TO_COUNT = 200_000  # a heading is not worth a pass through a larger file
_MOST_FILES_TO_CHECK = 300  # components that are measured unasked, for their quality flags
_MOST_MARKS_KEPT_AT_ONCE = 2000  # more are written only on leaving


class Browser(RowActions):
    """This class holds the rows on screen and moves among them. Its base acts on them."""

    PLACES: ClassVar = ("Catalog",)
    DEFAULT_CSS = """
    Browser #status { height: 1; }
    Browser #summary { width: 1fr; }
    Browser #position { width: 15; }
    """

    def __init__(self, selection: Selection, columns: Sequence[str], report: Report) -> None:
        super().__init__()
        self.browsing = Browsing.of(selection, columns)
        self.table = TableView()
        self.table.is_marked = self._is_marked
        self.preview = Preview()
        self._wants_preview = True
        self._summary = Bar(id="summary")
        self._position = Bar(id="position")
        self._opening = (report, columns)
        self._counting = Latest(self, rest=0.1)
        self._checking = Latest(self, rest=0.3)
        self._marked_places: set[int] = set()  # among the rows of the level in view

    def body(self) -> Iterable[Widget]:
        return self.table, self.preview, Horizontal(self._summary, self._position, id="status")

    def on_mount(self) -> None:
        self._wants_preview = not self.app.lean
        self.table.marks_cell = not self.app.lean
        self.set_focus(self.table)
        report, columns = self._opening
        self.open(self.selection, report, columns=columns)
        self.key_line.display = True  # a newcomer needs the keys, whatever else there is to say

    def on_resize(self) -> None:
        self._show_preview()

    def on_screen_resume(self) -> None:
        self._show_preview()

    def show_units(self) -> None:
        self._show_preview()

    def on_table_view_moved(self) -> None:
        self._show_status()
        self._show_preview()

    def footer_keys(self) -> list[Key]:
        source, sight = self.selection.source, self.browsing.sight
        idle = set() if self.selection.query else {"clear"}
        idle |= set() if self.browsing.trail else {"back"}
        idle |= set() if source.root else {"modify"}
        idle |= set() if source.is_catalog else {"level(1)"}
        keys = [key for key in super().footer_keys() if key.action not in idle]
        keys.sort(key=lambda key: (key.place != "Catalog", (*_FOREMOST, key.hint).index(key.hint)))
        hints = {
            "enter": "down" if sight.level.key else "record",
            "level(1)": f"by {self._next(1).noun}",
        }
        return [replace(key, hint=hints.get(key.action, key.hint)) for key in keys]

    def open(
        self, selection: Selection, report: Report, summary: str = "", columns: Sequence[str] = ()
    ) -> None:
        """Show a source as the user last left it."""

        def show(browsing: Browsing, remark: str = "") -> None:
            self.browsing = browsing
            self._show(browsing.sight)
            self.app.tell(summary or remark, report, selection.notices)
            self._check_quality()

        def come_back(browsing: Browsing) -> None:
            marks = len(browsing.marks)
            show(
                browsing,
                f"{count_of(marks, 'row is', 'rows are')} still marked; u unmarks" * bool(marks),
            )

        if selection is not self.selection:
            keep_view(self.browsing)
        if is_plain(view := last_view(selection)):
            show(self.browsing if selection is self.selection else Browsing.of(selection, columns))
        else:
            self.app.work("Opening", lambda task: restored(selection, view, columns), come_back)

    def reopen(
        self,
        report: Report,
        summary: str = "",
        then: Callable[[], Any] | None = None,
        database: Selection | None = None,
    ) -> None:
        """Show the database as it now is on disk, with the query, level, marks and cursor kept."""
        before, row = self.browsing, self.table.row

        def run(task: Task) -> tuple[Browsing, int]:
            from smtui.sources.opening import open_source

            source = before.selection.source
            whole = database or open_source(source.paths, source.options)
            try:
                selection = whole.select(before.selection.query)
            except QueryError as error:
                report.notices.append(f"the query was cleared: {error.reason}")
                selection = whole
            browsing = restored(selection, view_of(before))
            browsing.trail = before.trail
            anchor = [before.sight.source_row(row)] if len(before.sight.shown) else []
            for found in rows_now(whole, keyed_rows(before.everything, anchor))[:1]:
                if (position := browsing.sight.position_of(found)) is not None:
                    return browsing, position
            return browsing, row

        def show(outcome: tuple[Browsing, int]) -> Any:
            self.browsing = outcome[0]
            self._show(self.browsing.sight, outcome[1])
            self.app.tell(summary, report, self.selection.source.table.notices)
            return then and then()

        self.app.work("Reading", run, show)

    def narrow(self, query: str, name: str = "", level: Level | None = None) -> None:
        """Go down to some of the rows. Esc comes back."""
        browsing, sight = self.browsing, self.browsing.sight
        landing = Landing(self.selection.query, sight.level, self.table.row, name)

        def show(below: Sight) -> None:
            browsing.trail.append(landing)
            self._show_anew(below)

        self.app.work(
            "Selecting",
            lambda task: browsing.look(browsing.filtered(query), level or sight.level),
            show,
        )

    def show_selected(self, selection: Selection) -> None:
        browsing = self.browsing
        self.app.work(
            "Selecting",
            lambda task: browsing.look(selection, browsing.sight.level),
            self._show_anew,
        )

    def _show_anew(self, sight: Sight) -> None:
        self._show(sight)
        self.app.tell("", Report(), sight.selection.source.table.notices)
        if notices := [*sight.selection.query_notices, *self._unit_notices()]:
            self.say(". ".join(notices))

    def _unit_notices(self) -> list[str]:
        from smtui.tui.rows.facts import unit_warnings

        return unit_warnings(self.selection, self.app.units)

    def _follow(self, label: str, make: Callable[[], Sight]) -> None:
        """Show other rows, with the cursor on the one that holds its present row."""
        before, row = self.browsing.sight, self.table.row

        def run(task: Task) -> tuple[Sight, int]:
            sight = make()
            return sight, (sight.position_of(before.source_row(row)) or 0) if len(
                before.shown
            ) else 0

        self.app.work(label, run, lambda outcome: self._show(*outcome))

    def _show(self, sight: Sight, row: int = 0) -> None:
        browsing = self.browsing
        stay_small(len(sight.selection.source.table))
        browsing.sight = sight
        browsing.orders[sight.level.name] = self.table.order = sight.shown.order
        self.table.when_empty = (
            "No row matches. Press / to change the query, or x to clear it."
            if sight.selection.query
            else "This table has no rows."
        )
        self.table.show(sight.shown, sight.columns, row)
        self._show_heading()
        self._show_marks()
        self._show_preview()
        self.show_keys()

    def _show_heading(self) -> None:
        selection = self.selection
        names = [selection.source.name, *filter(None, (each.name for each in self.browsing.trail))]

        def show(extent: str | Exception) -> None:
            if isinstance(extent, str) and extent:
                self.set_heading(f"{names[0]}: {extent}{' selected' * bool(selection.query)}")

        self.set_heading(" › ".join(names))
        self._counting.drop()
        is_small = len(selection.source.table) <= _MOST_ROWS_TO_COUNT
        if selection.source.is_catalog and is_small and len(names) == 1:
            self._counting.ask(lambda: extent_of(selection), show)

    def _check_quality(self) -> None:
        """Files that are opened directly have no stored flags, so a few are measured unasked."""
        source = self.selection.source

        def show(outcome: object) -> None:
            if source is self.selection.source and not self.app.task_in_hand:
                self._show(self.browsing.again(), self.table.row)

        self._checking.drop()
        if source.temporary and source.root and len(source.table) <= _MOST_FILES_TO_CHECK:
            self._checking.ask(source.find_flags, show)

    def _is_marked(self, position: int) -> bool:
        places = self._marked_places
        return bool(places) and int(self.browsing.sight.shown.source_rows([position])[0]) in places

    def _show_marks(self) -> None:
        marks, groups = self.browsing.marks, self.browsing.sight.groups
        self._marked_places = marks if groups is None else set(groups.places_of(marks).tolist())
        self._show_status()
        if len(marks) <= _MOST_MARKS_KEPT_AT_ONCE:
            keep_view(self.browsing)

    def _show_status(self) -> None:
        sight, marks = self.browsing.sight, len(self.browsing.marks)
        rows = "" if sight.level is COMPONENT else f" {sight.level.noun}s"
        marked = count_of(marks, "component") if rows else str(marks)
        undecided = "".join(f"  ({each})" for each in sight.selection.undecided)
        self._summary.show(
            Text.assemble(
                (f" {len(sight.shown)} of {sight.total}{rows}", "bold"),
                f"  {marked} marked" * bool(marks),
                f"  {printable(sight.selection.query + undecided)}",
            )
        )
        self._position.show(f"row {self.table.row + 1} ".rjust(15) if len(sight.shown) else "")

    def _show_preview(self) -> None:
        height = self.app.size.height
        wanted = self._wants_preview and self.selection.source.is_catalog
        self.preview.display = wanted and height >= _SHORTEST_WITH_PREVIEW
        if self.preview.display and self.is_current:
            self.preview.show(self.browsing.sight, self.table.row, height)

    def _next(self, step: int) -> Level:
        levels = list(LEVELS.values())
        return levels[(levels.index(self.browsing.sight.level) + step) % len(levels)]

    def action_level(self, step: int) -> None:
        browsing, level = self.browsing, self._next(step)
        self._follow("Counting", lambda: browsing.look(browsing.selection, level))

    async def action_enter(self) -> None:
        from smtui.query.compose import combine, equals

        sight = self.browsing.sight
        if not sight.level.key:
            await self.open_record()
        elif self.has_rows():
            key = sight.level.key
            row = self.row_values(key, key.replace("ID", "NAME"))
            query = combine(self.selection.query, equals(sight.shown.field(key), [row.get(key)]))
            self.narrow(query, str([*row.values(), "unknown"][len(row) == 2]), RECORD)

    def action_back(self) -> None:
        browsing = self.browsing
        if not browsing.trail:
            return
        landing = browsing.trail.pop()
        self.app.work(
            "Selecting",
            lambda task: browsing.look(browsing.filtered(landing.query), landing.level),
            lambda sight: self._show(sight, landing.row),
        )

    async def action_query(self) -> None:
        from smtui.tui.catalog.query_line import QueryLine

        await self.app.push_screen(QueryLine(self.browsing, self.show_selected))

    async def action_form(self) -> None:
        from smtui.tui.catalog.smcat import SmcatForm

        await self.app.push_screen(SmcatForm(self.browsing, self.show_selected))

    def action_clear(self) -> None:
        browsing = self.browsing
        browsing.trail.clear()
        self._follow(
            "Selecting", lambda: browsing.look(browsing.filtered(""), browsing.sight.level)
        )

    def action_sort(self) -> None:
        if field := self.table.field:
            self.app.work("Sorting", lambda task: self.browsing.resorted(field.name), self._show)

    async def action_columns(self) -> None:
        from smtui.tui.widgets.picker import Item, Picker

        sight = self.browsing.sight

        def accept(names: list[str]) -> None:
            self.browsing.chosen_columns[sight.level.name] = names
            self._follow("Reading", self.browsing.again)

        fields = dict.fromkeys([*map(sight.shown.field, sight.columns), *sight.shown.known_fields])
        items = [Item(field.name, field.heading, field.description) for field in fields]
        await self.app.push_screen(Picker("Columns", items, accept, ticked=sight.columns))

    def action_usual_columns(self) -> None:
        if self.browsing.chosen_columns.pop(self.browsing.sight.level.name, None) is None:
            raise UsageError("these are the usual columns. Press c to choose others")
        self._follow("Reading", self.browsing.again)

    def action_mark(self) -> None:
        if self.has_rows():
            self.mark(*self.browsing.sight.members(self.table.row).tolist())
            self.table.move_to(self.table.row + 1)

    def mark(self, *source_rows: int) -> None:
        """Mark these rows, which the query may hide; or unmark them, if any is marked."""
        marks = self.browsing.marks
        (marks.update if marks.isdisjoint(source_rows) else marks.difference_update)(source_rows)
        self._show_marks()
        self.table.refresh_row(self.table.row)

    def action_unmark(self) -> None:
        self.say(f"Unmarked {count_of(len(self.browsing.marks), 'row')}")
        self.browsing.marks.clear()
        self._show_marks()
        self.table.refresh()

    def action_preview(self) -> None:
        self._wants_preview = not self._wants_preview
        self._show_preview()
        if self._wants_preview and not self.preview.display:
            is_catalog = self.selection.source.is_catalog
            self.say("The window is too short" if is_catalog else "A plain table has no preview")

    def on_unmount(self) -> None:
        if len(self.browsing.marks) > _MOST_MARKS_KEPT_AT_ONCE:
            keep_view(self.browsing)
