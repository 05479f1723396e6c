"""One analysis, as a chart and as numbers."""

import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.widget import Widget

from smtui.catalog.selection import Selection
from smtui.charts.drawing.chart import Figure
from smtui.errors import SmtuiError
from smtui.model.report import Report
from smtui.model.table import Table
from smtui.studies.study import Outcome, Request, Setting, Study
from smtui.text.display import printable
from smtui.tui.dialogs.export import save_dialog
from smtui.tui.rows.browsing import command_line
from smtui.tui.shell.keys import STUDIES_PLACE, Key
from smtui.tui.shell.view import WARNING, Line, View
from smtui.tui.shell.wording import in_app_words
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.chart_view import ChartView
from smtui.tui.widgets.form import Form
from smtui.tui.widgets.page import Pager
from smtui.tui.widgets.table_view import TableView

if TYPE_CHECKING:
    from smtui.tui.studies.menu import AnalysisScreen

_WITHOUT_RESULT = ("settings", "back", "help", "quit")
_HEADING_LINES = 2
_FRAME_LINES = 5  # title, headline, two of notes, keys
_LEAST_CHART = 10  # lines, under which numbers do not share the screen with the chart


class StudyScreen(View):
    """A short table stands over its chart. Otherwise Tab goes between the two.

    A subclass changes `present`, `lay_out` and `remark_text`. It calls `ask` and `run` for a new
    result, and `show_outcome` for one that it has made itself.
    """

    PLACES: ClassVar[tuple[str, ...]] = ("An analysis", STUDIES_PLACE)
    DEFAULT_CSS = """
    StudyScreen #headline { height: auto; max-height: 2; text-wrap: wrap; }
    StudyScreen #remarks { height: auto; }
    """
    about = "An empty box takes the value shown in it."  # over the settings
    asks_first = False  # open on the settings, where the work is long and they matter
    numbers_first = False  # open on the numbers, where they and the chart cannot both be shown

    def __init__(self, study: Study, menu: "AnalysisScreen", texts: dict[str, str]) -> None:
        super().__init__(f"{study.title}: {menu.scope}" if study.needs_source else study.title)
        self.study, self.menu = study, menu
        self.texts = texts  # the settings, shared with the menu
        self.outcome: Outcome | None = None
        self.shows_numbers = False
        self.chart, self.table = ChartView(), TableView()
        self.headline, self._remarks = Line(id="headline"), Line(id="remarks")
        self._fault = Pager()
        self.notices: list[str] = []
        self._report = Report()
        self._numbers: Table | None = None

    def body(self) -> Iterable[Widget]:
        return self.headline, *self.results(), self._fault, self._remarks

    def results(self) -> Iterable[Widget]:
        """What stands between the headline and the notes."""
        return self.table, self.chart

    def on_mount(self) -> None:
        self._arrange()

    def on_resize(self) -> None:
        self._arrange()

    async def begin(self) -> None:
        self._fault.show(["", "Press s for the settings."] if self.asks_first else [])
        if self.asks_first:
            await self.action_settings()
        else:
            self.run(self.texts)

    def run(
        self, texts: Mapping[str, str], form: Form | None = None, rows: Selection | None = None
    ) -> None:
        """On other `rows`, if given. A fault changes nothing, and stays in its form."""

        def work(task: Task) -> tuple[Outcome, Table | None, Report] | SmtuiError:
            selection = self.menu.selection if rows is None else rows
            try:
                with task.executor() as executor:
                    outcome = self.study.run(Request(selection, executor, task.report), texts)
                numbers = None if self.study.is_chart else (outcome.readable or outcome.table)()
            except SmtuiError as error:
                return error
            task.check()
            return outcome, numbers, task.report

        async def finish(result: tuple[Outcome, Table | None, Report] | SmtuiError) -> None:
            if isinstance(result, SmtuiError):
                self._refuse(result, form)
                return
            self.texts.update(texts)
            if rows is not None:
                self.select(rows)
            if form:
                await form.close()
            self._take(*result)

        self.app.work(self.study.title, work, finish)

    def _refuse(self, error: SmtuiError, form: Form | None) -> None:
        reason = self.worded(str(error))
        if not (form or self.outcome):
            self._fault.show(["", f"No result: {reason}", "", "Press s for the settings."])
            return
        self.app.fail(SmtuiError(reason))
        # An error that names no flag may have one in a note.
        notes = " ".join(getattr(error, "__notes__", ()))
        if form and (name := form.box_named(f"{reason} {notes}")):
            form.boxes.enter(name)

    def select(self, rows: Selection) -> None:
        self.menu.select(rows)
        self.set_heading(f"{self.study.title}: {self.menu.scope}")

    def worded(self, message: str) -> str:
        """With the labels of the settings in place of their flags."""
        return in_app_words(message, form={each.key: each.label for each in self.study.settings})

    def _take(self, outcome: Outcome, numbers: Table | None, report: Report) -> None:
        is_first = self.outcome is None
        self._hold(outcome, numbers, report)
        self.shows_numbers &= numbers is not None
        if is_first and self.numbers_first:
            self.shows_numbers = not self._fits_beside
        self.show_headline(outcome.headline)
        self.present(outcome)
        self._arrange()

    def show_outcome(self, outcome: Outcome, row: int = 0) -> None:
        """In place of the last one, with the cursor of its numbers on `row`."""
        self._hold(outcome, outcome.table(), self._report, row)
        self._arrange()

    def _hold(self, outcome: Outcome, numbers: Table | None, report: Report, row: int = 0) -> None:
        self.outcome, self._numbers, self._report = outcome, numbers, report
        notices = (*report.failures, *outcome.notices, *report.remarks())
        self.notices = [self.worded(text) for text in notices]
        self.app.keep("error", report.failures)
        self.app.keep("note", self.notices[len(report.failures) :])
        if numbers is not None:
            self.table.show(numbers, row=row)

    def show_headline(self, text: str, hint: str = "") -> None:
        parts = (Text(printable(text), "bold"), Text(hint and f"({hint})", "dim"))
        self.headline.show(Text("  ").join(part for part in parts if part))

    def present(self, outcome: Outcome) -> None:
        """Show a new outcome's chart. A screen with a cursor or a view also resets that."""
        self.chart.show(cache(outcome.figure))

    @property
    def _table_lines(self) -> int:
        return len(self._numbers or ()) + _HEADING_LINES

    @property
    def _fits_beside(self) -> bool:
        if self.outcome is None or self.study.is_chart:
            return False
        return self._table_lines <= self.app.size.height - _FRAME_LINES - _LEAST_CHART

    def _arrange(self) -> None:
        ready = self.outcome is not None
        self._fault.display = not ready
        self.headline.display = ready and bool(self.headline.text)
        self.lay_out()
        remarks = self.remark_text() if ready else Text()
        self._remarks.display = bool(remarks)
        self._remarks.show(remarks)
        self.show_keys()

    def lay_out(self) -> None:
        """Show or hide the widgets of `results`, and place the focus."""
        whole = self.shows_numbers
        self.chart.display = self.outcome is not None and not whole
        self.table.display = whole or self._fits_beside
        self.table.styles.height = "1fr" if whole else self._table_lines
        self.set_focus(self.table if whole else None)

    def remark_text(self) -> Text:
        """With the chart there is room for a few lines. The numbers come with more."""
        whole = self.shows_numbers
        width, height = self.app.size
        room = max(2, height * 2 // 5 if whole else height // 12)
        notes = (note_text(printable(text)) for text in self.notices[: room + 1])
        lines = [line for note in notes for line in note.wrap(self.app.console, max(width, 1))]
        if len(lines) > room:
            more = f"… ({'!' if whole else 'Tab'} for more)"
            lines[room - 1].truncate(max(0, width - len(more)))
            lines[room - 1].rstrip()
            lines[room - 1].append(more)
        return Text("\n").join(lines[:room])

    def footer_keys(self) -> list[Key]:
        keys = super().footer_keys()
        if self.shows_numbers:
            keys = [replace(key, hint="chart") if key.action == "flip" else key for key in keys]
        return [key for key in keys if self.outcome or key.action in _WITHOUT_RESULT]

    def result(self) -> Outcome:
        if self.outcome is None:
            raise SmtuiError("there is no result yet. Press s for the settings")
        return self.outcome

    def numbers(self) -> Callable[[], Table]:
        """Makes the table of what is in view."""
        return self.result().table

    def figure(self) -> Callable[[], Figure]:
        return self.result().figure

    def settings_in_view(self) -> dict[str, str]:
        return self.texts

    async def action_study(self, name: str) -> None:
        await self.menu.action_study(name)

    def action_flip(self) -> None:
        def show(numbers: Table | None = None) -> None:
            if numbers is not None:
                self._numbers = numbers
                self.table.show(numbers, row=self.row_in_numbers())
            self.shows_numbers = not self.shows_numbers
            self._arrange()

        make = self.numbers()
        if self.study.is_chart and not self.shows_numbers:
            self.app.work("Counting", lambda task: make(), show)
        else:
            show()

    def action_axes(self) -> None:
        self.chart.action_axes()

    def row_in_numbers(self) -> int:
        return 0

    async def action_settings(self) -> None:
        await self.ask(self.study.title, self.study.settings, self.settings_in_view(), self.about)

    async def ask(
        self, heading: str, settings: Sequence[Setting], texts: Mapping[str, str], about: str
    ) -> None:
        """A form of some of the settings, which runs the study. `texts` has the rest too."""
        entries = [
            Entry(each.name, each.label, texts.get(each.name, ""), each.usual, each.choices)
            for each in settings
        ]
        form = Form(
            heading, entries, lambda form: self.submit({**texts, **form.values}, form), about
        )
        await self.app.push_screen(form)

    def submit(self, texts: dict[str, str], form: Form) -> None:
        self.run(texts, form)

    async def action_export(self) -> None:
        async def ask(numbers: Table) -> None:
            await self.app.push_screen(save_dialog(numbers, "row", self.study.command[0]))

        make = self.numbers()
        self.app.work("Counting", lambda task: make(), ask)

    async def action_save(self) -> None:
        from smtui.tui.dialogs.image import image_dialog

        await self.app.push_screen(
            image_dialog(self.figure(), self.study.command[0], self.chart.linear)
        )

    def action_copy(self) -> None:
        name, flags = self.study.command[0], self.study.flags(self.settings_in_view())
        if self.study.is_chart == self.shows_numbers:
            flags += ["--format", "table"] if self.shows_numbers else ["--plot"]
        flags += ["--linear"] * (self.chart.linear and not self.shows_numbers)
        if self.study.needs_source:
            self.copy(command_line(name, self.menu.selection, *flags))
        else:
            self.copy(shlex.join(["smtui", name, *flags]))


def note_text(text: str) -> Text:
    return Text(text, WARNING) if text.startswith("warning:") else Text(f"note: {text}", "dim")
