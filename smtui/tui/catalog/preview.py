"""The row under the cursor: its key facts, and the chart that suits its level."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from smtui.catalog.levels import EVENT, RECORD, STATION
from smtui.catalog.selection import Selection
from smtui.tui.rows.browsing import Sight
from smtui.tui.rows.facts import event_facts, flags_of, key_facts, record_lines, station_facts
from smtui.tui.shell.view import WARNING, Line
from smtui.tui.shell.work import Latest
from smtui.tui.widgets.chart_view import ChartView

if TYPE_CHECKING:
    from smtui.charts.drawing.chart import Figure
    from smtui.tui.app import SmtuiApp

_REST = 0.1  # s; longer than the gap between the repeats of a held key
_TALL = 40  # lines of window from which the whole record is shown
# Finding a row's partners reads four whole columns, which a glance should not cost.
_MOST_ROWS_FOR_PARTNERS = 200_000


class Preview(Vertical):
    DEFAULT_CSS = """
    Preview { height: 10; }
    Preview Horizontal { height: 1fr; }
    Preview ChartView, Preview #records { height: 1fr; width: 1fr; }
    """
    app: "SmtuiApp"

    def __init__(self) -> None:
        super().__init__()
        self._event = Line()
        self._station = Line()
        self._records = Line(id="records")
        self.chart = ChartView(rest=_REST)
        self._listing = Latest(self, _REST)
        self._showing: tuple[object, ...] = ()

    def compose(self) -> ComposeResult:
        yield from (self._event, self._station, Horizontal(self._records, self.chart))

    def show(self, sight: Sight, position: int, window_height: int) -> None:
        if self._showing == (sight, position, window_height, self.app.units):
            return
        self._showing = (sight, position, window_height, self.app.units)
        level, whole = sight.level, sight.selection.source.whole
        is_filled = len(sight.shown) > 0 and bool(level.key or whole.source.root)
        self.styles.height = height = window_height * 11 // 24 if is_filled else 2
        self.chart.display = is_filled and level is not STATION
        self._records.display = is_filled and level is STATION
        self._listing.drop()
        if not len(sight.shown):
            self._show_facts("", "", "")
            return
        row, flags = sight.source_row(position), flags_of(sight.shown, position)
        if level is EVENT:
            self._show_facts(*event_facts(sight.shown, position), flags)
            self.chart.show(partial(_peaks, sight, position))
        elif level is STATION:
            self._show_facts(*station_facts(sight.shown, position), flags)
            self._listing.ask(
                partial(_station, sight, position, height - 2, self.app.units), self._show_station
            )
        else:
            self._show_facts(*key_facts(whole, row, of_record=level is RECORD), flags)
            is_small = len(whole) <= _MOST_ROWS_FOR_PARTNERS
            if is_filled:
                self.chart.show(partial(_traces, whole, row, window_height >= _TALL and is_small))

    def _show_facts(self, first: str, second: str, flags: str) -> None:
        title = Text.assemble(("─ ", "dim"), (first, "bold"), " ") if first else Text()
        title.append("─" * (self.app.size.width - title.cell_len), "dim")
        self._event.show(title)
        self._station.show(Text.assemble("  ", (flags, WARNING), " · " * bool(flags), second))

    def _show_station(self, found: "tuple[Text, Figure | None] | Exception") -> None:
        lines, soil = (Text(), None) if isinstance(found, Exception) else found
        self._records.show(lines)
        self.chart.display = soil is not None
        if soil is not None:
            self.chart.show(lambda: soil)


def _traces(whole: Selection, row: int, of_record: bool) -> "Figure":
    from smtui.charts.records import traces

    components = whole.record(row).components[:3] if of_record else (whole.component(row),)
    doubts = (notice for each in components for notice in each.notices if "--sample-type" in notice)
    return traces(components, caption=next(doubts, ""))


def _peaks(sight: Sight, position: int) -> "Figure":
    from smtui.charts.earthquake import peaks_figure

    figure = peaks_figure(replace(sight.selection, rows=sight.members(position)))
    return replace(figure, title="", charts=tuple(replace(c, title="") for c in figure.charts))


def _station(sight: Sight, position: int, lines: int, units: str) -> "tuple[Text, Figure | None]":
    from smtui.charts.soil import soil_figure

    rows = replace(sight.selection, rows=sight.members(position))
    profile = rows.source.profile(rows.subset([0]).texts("STID").tolist()[0])
    soil = None
    if profile and profile.layers:
        figure = soil_figure(profile)
        speeds = [chart for chart in figure.charts if chart.x.label.startswith(("Vs", "S"))]
        soil = replace(
            figure, charts=(*speeds, *figure.charts)[:1], title="", caption="", columns=1
        )
    return record_lines(rows, lines, units), soil
