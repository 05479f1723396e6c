"""Asking how a plain file is to be read: its lines, the settings, and the chart that they give."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from smtui.errors import UsageError, describe
from smtui.formats.parsing.reading import Reading
from smtui.formats.plain.doubts import GUESS, NeedsLayout
from smtui.model.options import ReadOptions, layout_text
from smtui.sources.layout_question import LayoutQuestion
from smtui.text.display import count_of, printable
from smtui.tui.shell.view import ACCENT, Line, View
from smtui.tui.shell.work import Latest
from smtui.tui.widgets.boxes import Boxes, Entry
from smtui.tui.widgets.chart_view import ChartView

_ORDERS = ("found", "wrapped", "pairs", "transposed")
_SETTINGS = (
    Entry("skip", "Skip", hint="lines at the top"),
    Entry("columns", "Columns", hint="t:N:E:- or t:a"),
    Entry("dt", "Interval", hint="0.01, 5ms or 200Hz"),
    Entry("units", "Units", hint="g, cm/s2, 0.01 g..."),
    Entry("scale", "Scale", hint="multiplies the numbers"),
    Entry("more", "More", hint="last=900, count=..."),
)
_UNCHOSEN = "none yet"  # stands first, so that Enter takes no reading that the user has not chosen
_CHART_ROWS = 8  # that one component needs


class _Settings(Boxes):
    """The six short boxes stand two to a row, to leave room for the chart."""

    DEFAULT_CSS = "_Settings .half { width: 1fr; height: 3; } _Settings .halves { height: 3; }"

    def compose(self) -> ComposeResult:
        *above, order = [each for each in self.entries if each not in _SETTINGS]
        yield from self.rows(above)
        halves = (Vertical(*self.rows(x), classes="half") for x in (_SETTINGS[:3], _SETTINGS[3:]))
        yield Horizontal(*halves, classes="halves")
        yield from self.rows([order])


class LayoutScreen(View):
    """Enter calls `accept(screen, options)`, plain or async, once the options read the file."""

    PLACES: ClassVar = ("Dialogs",)
    DEFAULT_CSS = """
    LayoutScreen #fault, LayoutScreen #verdict { height: 2; text-wrap: wrap; padding: 0 1; }
    LayoutScreen #lines { height: 22%; min-height: 3; max-height: 14; padding: 0 1; }
    LayoutScreen _Settings { padding: 0 1; }
    """

    def __init__(
        self, question: LayoutQuestion, accept: Callable[["LayoutScreen", ReadOptions], Any]
    ) -> None:
        super().__init__(f"How is {question.file.basename} to be read?")
        self._question, self._accept = question, accept
        self._offers = {meaning: text for text, meaning in question.refusal.layouts.items()}
        label = count_of(len(self._offers), "reading")
        if self._offers and not question.is_of_sheets:
            self._offers = {_UNCHOSEN: question.file.options.layout or "", **self._offers}
        offers = [Entry("offer", label, choices=list(self._offers))] * bool(self._offers)
        self.boxes = _Settings([*offers, *_SETTINGS, Entry("order", "Order", choices=_ORDERS)])
        self.box_names = self.boxes.boxes
        self.chart = ChartView()
        self._lines, self._verdict = Line(id="lines"), Line(id="verdict")
        self._trying = Latest(self, rest=0.1)
        self._offered = ""

    def body(self) -> Iterable[Widget]:
        refusal = self._question.refusal
        place = "It" if refusal.line is None else f"Line {refusal.line + 1}:"
        fault = f"{place} {refusal.fault.removeprefix('it ')}."
        if refusal.line is None and not refusal.fault.startswith("it "):
            fault = f"{refusal.fault[:1].upper()}{refusal.fault[1:]}."
        return Line(fault, id="fault"), self._lines, self.boxes, self.chart, self._verdict

    def on_mount(self) -> None:
        if not self._offers:
            self._fill(self._question.file.options.layout or "")
        self.boxes.enter()
        self._changed()

    def on_resize(self) -> None:
        self.call_after_refresh(self._changed)

    def on_input_changed(self) -> None:
        self._changed()

    def on_choice_changed(self) -> None:
        self._changed()

    def before_key(self) -> None:
        super().before_key()
        self._take_offer()  # a key may be typed ahead of the choice's message

    def _take_offer(self) -> None:
        if (offer := self.boxes.values.get("offer", "")) != self._offered:
            self._offered = offer
            self._fill(self._offers[offer])

    def _fill(self, layout: str) -> None:
        items = ReadOptions(layout=layout).layout_items
        order = next((name for name in _ORDERS if items.pop(name, None) is not None), _ORDERS[0])
        self.boxes.boxes["order"].put(order)
        for entry in _SETTINGS[:-1]:
            self.boxes.boxes[entry.name].put(items.pop(entry.name, ""))
        self.boxes.boxes["more"].put(layout_text(items))

    @property
    def layout_typed(self) -> str:
        self._take_offer()
        values = self.boxes.values
        parts = [f"{x.name}={values[x.name]}" for x in _SETTINGS[:-1] if values[x.name]]
        parts += [values["order"]] * (values["order"] != _ORDERS[0])
        return ",".join(filter(None, [*parts, values["more"]]))

    @property
    def _is_as_offered(self) -> bool:
        offered, typed = self._offers.get(self._offered), self.layout_typed
        return offered is not None and set(offered.split(",")) == set(typed.split(","))

    def _changed(self) -> None:
        layout = self.layout_typed
        self._show_lines()
        self._trying.ask(partial(self._question.read_with, layout), self._show_reading)

    def _show_lines(self) -> None:
        """The first lines, and then those about the first that is read and the one in doubt."""
        room, typed = max(self._lines.size.height, 1), self.boxes.values["skip"]
        skip = int(typed) if typed.isdecimal() else 0
        doubted = self._question.refusal.line
        wanted = [doubted, skip, skip - 1, 0, (doubted or 0) + 1, *range(room)]
        lines = self._question.lines(at for at in wanted if at is not None)
        shown = sorted(list(lines)[:room])
        width = len(str(max(shown, default=0) + 1))
        rows = []
        for at in shown:
            mark = ">" if at == doubted else "-" if at < skip else " "
            row = Text.assemble((f"{at + 1:>{width}}{mark}", ACCENT), " ")
            rows.append(row.append(printable(lines[at].expandtabs()), "dim" if at < skip else ""))
        self._lines.show(Text("\n").join(rows))

    def _show_reading(self, readings: list[Reading] | Exception) -> None:
        self._show_lines()  # they may be of another sheet now
        if isinstance(readings, Exception):
            self.chart.clear()
            self._verdict.show(Text.assemble(("Not yet: ", "bold"), self._short(readings)))
            return
        if not readings:
            self.chart.clear()
            self._verdict.show("Read as a table.")
            return
        from smtui.charts.records import traces

        fitting = [
            each.component for each in readings[: max(1, self.chart.size.height // _CHART_ROWS)]
        ]
        self.chart.show(partial(traces, fitting, names=[each.channel or " " for each in fitting]))
        notes = [*fitting[0].notices, readings[0].understood]
        said = [each.removeprefix(f"{self._question.file.name}: ") for each in notes]
        if self.boxes.values.get("offer", "").startswith(GUESS) and self._is_as_offered:
            said.insert(0, "this is a guess, so check it.")
        self._verdict.show(" ".join(each[:1].upper() + each[1:] for each in said))

    def _short(self, error: Exception) -> str:
        """The fault without the file's name, and the likeliest settings in place of the list."""
        if not isinstance(error, NeedsLayout):
            text = describe(error).removeprefix(self._question.file.name).lstrip(",: ")
            return printable(text.replace("in --layout, ", "").replace("--layout", "the layout"))
        place = "" if error.line is None else f"line {error.line + 1}: "
        advice = "".join(
            f" {'A guess is' if meaning.startswith(GUESS) else 'Try'} {text}"
            for text, meaning in list(error.layouts.items())[:1]
        )
        if self._offered == _UNCHOSEN and self._is_as_offered:
            advice = " Press Right to see each reading, or type the settings."
        return printable(f"{place}{error.fault}.{advice}")

    def action_submit(self) -> None:
        layout = self.layout_typed

        def check(_: object) -> ReadOptions:
            try:
                self._question.read_with(layout)
            except (NeedsLayout, UsageError) as error:
                raise UsageError(self._short(error)) from None
            return self._question.options_with(layout)

        self.app.work("Reading", check, partial(self._accept, self))
