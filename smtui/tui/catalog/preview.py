"""The row under the cursor: its key facts and its chart."""

from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from smtui.catalog.selection import Selection
from smtui.tui.rows.facts import key_facts
from smtui.tui.shell.view import Line
from smtui.tui.widgets.chart_view import ChartView

if TYPE_CHECKING:
    from smtui.charts.drawing.chart import Figure

_REST = 0.1  # s; longer than the gap between the repeats of a held key
_TALL = 40  # lines of window from which the whole record is shown
# Finding a row's partners reads four whole columns, which a glance should not cost.
_MOST_ROWS_FOR_PARTNERS = 200_000


class Preview(Vertical):
    DEFAULT_CSS = "Preview { height: 10; } Preview ChartView { height: 1fr; }"

    def __init__(self) -> None:
        super().__init__()
        self._event = Line()
        self._station = Line()
        self.chart = ChartView(rest=_REST)
        self._showing: tuple[Selection, int, int] | None = None

    def compose(self) -> ComposeResult:
        yield from (self._event, self._station, self.chart)

    def show(self, selection: Selection, position: int, window_height: int) -> None:
        if self._showing == (selection, position, window_height):
            return
        self._showing = (selection, position, window_height)
        has_chart = selection.source.root is not None and len(selection) > 0
        whole = window_height >= _TALL and len(selection.source.table) <= _MOST_ROWS_FOR_PARTNERS
        self.styles.height = window_height * 11 // 24 if has_chart else 2
        self.chart.display = has_chart
        event, station = key_facts(selection, position) if len(selection) else ("", "")
        title = Text.assemble(("─ ", "dim"), (event, "bold"), " ") if event else Text()
        title.append("─" * (self.app.size.width - title.cell_len), "dim")
        self._event.show(title)
        self._station.show(f"  {station}")
        if has_chart:
            self.chart.show(partial(_figure, selection, position, whole))


def _figure(selection: Selection, position: int, whole: bool) -> "Figure":
    from smtui.charts.records import traces

    if whole:
        return traces(selection.record(position).components[:3])
    return traces([selection.component(position)])
