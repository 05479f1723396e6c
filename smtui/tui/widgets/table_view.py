"""Any table, at any size: only the cells in view are read and formatted."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from smtui.errors import SmtuiError, describe
from smtui.model.attributes import WARNINGS
from smtui.model.field import Field, Value
from smtui.model.out_units import in_units
from smtui.model.table import MemoryTable, Table, cells
from smtui.text.display import MISSING, printable
from smtui.text.grid import ColumnStyle, clip
from smtui.tui.shell.view import WARNING

if TYPE_CHECKING:
    from smtui.tui.app import SmtuiApp

_PAGE = 128  # rows read at a time
_CACHED_PAGES = 256
_LONGEST_TEXT = 200  # a memo can be any length
_HEADING_LINES = 2
_PLAIN, _CURSOR = Style(), Style(reverse=True)
_HEADING, _UNIT = Style(bold=True), Style(dim=True)
_CURRENT = Style(bold=True, underline=True, color="cyan")
_WARNING, _CELL = Style.parse(WARNING), Style(bold=True, underline=True)
_MARKED = Style(bold=True, color="magenta")


class TableView(Widget, can_focus=True):
    """The first column stays in view. It needs the focus to take its keys."""

    PLACES: ClassVar = ("Tables",)
    DEFAULT_CSS = "TableView { height: 1fr; }"
    app: "SmtuiApp"

    class Moved(Message):
        """The cursor is on another row."""

        def can_replace(self, message: Message) -> bool:
            return isinstance(message, TableView.Moved)

    def __init__(self, table: Table | None = None) -> None:
        super().__init__()
        self.row = self.column = 0
        self.order: Sequence[str] = ()  # sort keys, to mark in the headings
        self.is_marked: Callable[[int], bool] = lambda row: False
        self.marks_cell = False  # which costs bytes on every move
        self.when_empty = "No rows"
        self._top = 0
        self._left = 1  # the first column shown after the fixed one
        self._styles: dict[Field, ColumnStyle] = {}
        self._shown: list[tuple[int, ColumnStyle]] = []
        self._fault = ""
        self.fields: tuple[Field, ...] = ()
        self.show(MemoryTable((), ()) if table is None else table)

    def show(self, table: Table, names: Sequence[str] = (), row: int = 0) -> None:
        """Show another table, or other columns. The cursor keeps its column if that remains."""
        current = self.field and self.field.name
        self.table, self._names = table, names
        self._converted = table = in_units(table, self.app.units) if table.fields else table
        self.fields = tuple(table.field(name) for name in names) or table.fields
        self._values = lru_cache(_CACHED_PAGES)(self._read)
        self._styles = {}
        self.column = next((at for at, f in enumerate(self.fields) if f.name == current), 0)
        self.row = max(0, min(row, len(table) - 1))
        self._arrange()

    def show_units(self) -> None:
        self.show(self.table, self._names, self.row)

    @property
    def field(self) -> Field | None:
        """The column that the cursor is in."""
        return self.fields[self.column] if self.fields else None

    @property
    def _height(self) -> int:
        return max(1, self.size.height - _HEADING_LINES)

    def render_lines(self, crop: Region) -> list[Strip]:
        # Here, not on the Resize message, which comes only after a frame has been drawn.
        if self._arranged_for != self.size:
            self._choose_cells()
        return super().render_lines(crop)

    def _read(self, field: Field, page: int) -> list[Value | None]:
        rows = np.arange(page * _PAGE, min((page + 1) * _PAGE, len(self.table)))
        values = cells(self._converted.read(field, rows))
        if field.kind == "text":
            values = [v[:_LONGEST_TEXT] if isinstance(v, str) else v for v in values]
        self._styles[field] = ColumnStyle.fit(field, values, self._styles.get(field))
        return values

    def _style(self, index: int) -> ColumnStyle:
        """A column's layout, wide enough for the rows in view. Columns widen but never narrow."""
        field = self.fields[index]
        last = max(self._top, min(self._top + self._height, len(self.table)) - 1)
        for page in range(self._top // _PAGE, last // _PAGE + 1):
            self._values(field, page)
        style = self._styles[field]
        width = max(style.width, len(field.name) + bool(self._arrow(field)))
        if field.kind == "text":
            # The column under the cursor may take more room, so that a long name can be read.
            room = self.size.width // (2 if index == self.column else 6)
            width = min(width, max(len(field.name) + 1, room, 12))
        return replace(style, width=width)

    def _arrange(self) -> None:
        self._choose_cells()
        self.refresh()

    def _choose_cells(self) -> None:
        self._arranged_for = self.size
        if not self._top <= self.row < self._top + self._height:
            self._top = self.row - self._height // 2
        self._top = max(0, min(self._top, len(self.table) - self._height))
        self._shown, self._fault = [], ""
        try:
            if self.fields and self.size.width:
                self._left = max(1, min(self._left, self.column))
                while (fitting := self._fitting())[-1][0] < self.column:
                    self._left += 1
                self._shown = self._widened(fitting)
        except (SmtuiError, OSError) as error:
            self._fault = describe(error)

    def _fitting(self) -> list[tuple[int, ColumnStyle]]:
        fitting = [(0, self._style(0))]
        used = fitting[0][1].width + 2
        for index in range(self._left, len(self.fields)):
            style = self._style(index)
            used += style.width + 2
            if used > self.size.width and len(fitting) > 1:
                break
            fitting.append((index, style))
        return fitting

    def _widened(self, fitting: list[tuple[int, ColumnStyle]]) -> list[tuple[int, ColumnStyle]]:
        """Room that no further column can use goes to texts that were cut."""
        spare = self.size.width - sum(style.width + 2 for _, style in fitting)
        widened = []
        for index, style in fitting:
            more = max(0, min(spare - 1, self._styles[style.field].width - style.width))
            widened.append((index, replace(style, width=style.width + more)))
            spare -= more
        return widened

    def render_line(self, y: int) -> Strip:
        row = self._top + y - _HEADING_LINES
        style = _PLAIN
        if y < _HEADING_LINES:
            segments = self._headings(y)
        elif row < len(self.table) and self._shown:
            marked = self.is_marked(row)
            style = (_MARKED if marked else _PLAIN) + (_CURSOR if row == self.row else _PLAIN)
            segments = [Segment("*" if marked else " ", style)]
            for (index, column), text in zip(self._shown, self._cells(row), strict=True):
                look = style
                if column.field.name in WARNINGS and text.strip() != MISSING:
                    look += _WARNING
                if self.marks_cell and (row, index) == (self.row, self.column):
                    look += _CELL
                segments += [Segment(text, look), Segment("  ", style)]
        else:
            note = self._fault or ("" if len(self.table) else self.when_empty)
            segments = [Segment(f" {printable(note)}" if y == _HEADING_LINES + 1 else "", style)]
        return Strip(segments).adjust_cell_length(self.size.width, style).simplify()

    def _cells(self, row: int) -> list[str]:
        page, place = divmod(row, _PAGE)
        return [
            style.pad(clip(style.text(self._values(style.field, page)[place]), style.width))
            for _, style in self._shown
        ]

    def _arrow(self, field: Field) -> str:
        return "↑" if field.name in self.order else "↓" if f"-{field.name}" in self.order else ""

    def _headings(self, line: int) -> list[Segment]:
        segments = [Segment(" ", _PLAIN)]
        for index, style in self._shown:
            text = style.headings[line] + ("" if line else self._arrow(style.field))
            look = _UNIT if line else _CURRENT if index == self.column else _HEADING
            hidden = not line and index == 0 and self._left > 1
            segments += [Segment(style.pad(clip(text, style.width)), look)]
            segments += [Segment(" ‹" if hidden else "  ", _PLAIN)]
        if not line and self._shown and self._shown[-1][0] < len(self.fields) - 1:
            segments[-1] = Segment(
                "›".rjust(self.size.width - Strip(segments[:-1]).cell_length), _PLAIN
            )
        return segments

    def refresh_row(self, row: int) -> None:
        self.refresh(Region(0, row - self._top + _HEADING_LINES, self.size.width, 1))

    def move_to(self, row: int) -> None:
        """At the edge the view jumps half a page: scrolling by a line would repaint every line."""
        before, self.row = self.row, max(0, min(row, len(self.table) - 1))
        if self.row == before:
            return
        if self._top <= self.row < self._top + self._height:
            self.refresh_row(before)
            self.refresh_row(self.row)
        else:
            self._arrange()
        self.post_message(self.Moved())

    def action_move(self, step: int) -> None:
        self.move_to(self.row + step)

    def action_page(self, step: int) -> None:
        self._top += step * self._height
        self.move_to(self.row + step * self._height)
        self._arrange()

    def action_jump(self, end: int) -> None:
        self.move_to(len(self.table) - 1 if end else 0)

    def action_shift(self, step: int) -> None:
        self.column = max(0, min(self.column + step, len(self.fields) - 1))
        self._arrange()

    def action_edge(self, end: int) -> None:
        self.action_shift(len(self.fields) * (1 if end else -1))

    def on_click(self, event: events.Click) -> None:
        if event.y >= _HEADING_LINES:
            self.move_to(self._top + event.y - _HEADING_LINES)

    def on_mouse_scroll_down(self) -> None:
        self.action_move(3)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-3)
