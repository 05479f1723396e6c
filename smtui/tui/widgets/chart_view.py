"""The widget that shows any chart."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from rich.segment import Segment
from rich.text import Text
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from smtui.errors import describe
from smtui.model.units import STORED_UNITS
from smtui.text.display import printable_lines
from smtui.tui.shell.work import Latest

if TYPE_CHECKING:
    from smtui.charts.drawing.chart import Figure
    from smtui.charts.drawing.scale import Span
    from smtui.tui.app import SmtuiApp


class ChartView(Widget):
    """Makes and draws a figure off the UI thread. Only the latest request is shown.

    `rest` is how long, in seconds, requests must pause before one is started, once a chart is up.
    """

    DEFAULT_CSS = "ChartView { height: 1fr; }"
    app: "SmtuiApp"

    def __init__(self, rest: float = 0.0, id: str | None = None) -> None:
        super().__init__(id=id)
        self.figure: Figure | None = None  # the one on screen
        self.make: Callable[[], Figure] | None = None  # the latest request
        self.linear = False  # in place of log axes
        self._latest = Latest(self, rest)
        self._answered: Callable[[], Figure] | None = None
        self._strips: list[Strip] = []

    def show(self, make: Callable[[], "Figure"]) -> None:
        """`make` runs in a thread. If it fails, its message is shown in the chart's place."""
        self.make = make
        self._ask()

    def clear(self) -> None:
        self._latest.drop()
        self.make = self._answered = self.figure = None
        self._put([])

    def limits(self) -> "list[tuple[Span, Span]]":
        """The x and y limits of each chart on screen."""
        from smtui.charts.drawing.terminal import limits_in_view

        return limits_in_view(self.figure, *self.size) if self.figure else []

    def show_units(self) -> None:
        self._ask()

    def action_axes(self) -> None:
        self.linear = not self.linear
        self._ask()

    def on_resize(self) -> None:
        self._ask()

    def render_line(self, y: int) -> Strip:
        strip = self._strips[y] if y < len(self._strips) else Strip([])
        return strip.adjust_cell_length(self.size.width).apply_style(self.rich_style)

    def _ask(self) -> None:
        if self.make is not None and self.size.area:
            known = self.figure if self._answered is self.make else None
            run = partial(self._draw, self.make, known, self.app, self.linear, *self.size)
            self._latest.ask(run, partial(self._take, self.make), at_once=self._answered is None)

    @staticmethod
    def _draw(
        make: Callable[[], "Figure"],
        known: "Figure | None",
        app: "SmtuiApp",
        linear: bool,
        width: int,
        height: int,
    ) -> tuple["Figure", list[Text]]:
        from smtui.charts.drawing.terminal import draw

        figure = known or make()
        worded = replace(figure, caption=app.worded(figure.caption))
        if linear or app.units != STORED_UNITS:
            from smtui.charts.conversion import shown_as

            worded = shown_as(worded, app.units, linear)
        return figure, draw(worded, width, height, app.glyphs, app.colour, own_colours=app.lean)

    def _take(
        self, make: Callable[[], "Figure"], result: tuple["Figure", list[Text]] | Exception
    ) -> None:
        self._answered = make
        if not isinstance(result, Exception):
            self.figure, lines = result
            self._put(lines)
            return
        self.figure = None
        reason = printable_lines(self.app.worded(describe(result)))
        message = Text.assemble(("No chart: ", "bold"), reason)
        lines = list(message.wrap(self.app.console, max(1, self.size.width - 4)))
        above = max(0, self.size.height - len(lines)) // 3
        self._put([Text()] * above + [Text("  ") + line for line in lines])

    def _put(self, lines: list[Text]) -> None:
        """Repaint only the lines that changed, which matters on a slow link."""
        console, old = self.app.console, self._strips
        self._strips = [Strip(Segment.simplify(line.render(console))) for line in lines]
        for y in range(max(len(old), len(lines))):
            if old[y : y + 1] != self._strips[y : y + 1]:
                self.refresh(Region(0, y, self.size.width, 1))
