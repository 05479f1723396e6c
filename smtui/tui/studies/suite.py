"""A suite of records: its members beside their spectra, under the verdict. It can be changed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.containers import Horizontal
from textual.widget import Widget

from smtui.analysis.suites.candidates import has_waveforms
from smtui.analysis.suites.hand_over import EXPORT_FORMATS
from smtui.analysis.suites.naming import names_of
from smtui.analysis.suites.suite import Suite
from smtui.charts.drawing.chart import Figure
from smtui.charts.suites import fit_chart, spectra_chart
from smtui.errors import UsageError
from smtui.studies.study import Outcome, Setting, Study
from smtui.studies.suites import RULE_SETTINGS, export_suite, outcome_of
from smtui.text.display import count_of, printable
from smtui.tui.dialogs.export import (
    EXISTING,
    REPLACE,
    UNITS,
    ExportForm,
    run_and_tell,
    typed_path,
    unused_name,
)
from smtui.tui.rows.browsing import command_line
from smtui.tui.rows.facts import attribute_lines
from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import Line
from smtui.tui.shell.work import Task
from smtui.tui.studies.screen import StudyScreen
from smtui.tui.studies.suite_text import change_text, facts_of, members_table, verdict_text
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form
from smtui.tui.widgets.page import Page
from smtui.tui.widgets.picker import Item, Picker
from smtui.tui.widgets.table_view import TableView
from smtui.workers.library_call import Work

if TYPE_CHECKING:
    from smtui.tui.studies.menu import AnalysisScreen

_WIDE, _TALL = 130, 36  # cells and lines from which there is room for more
_LIST_WIDTHS = (31, 62)
_MOST_OFFERED = 200
_ABOUT = (
    "Target: a CSV, a RECID, or ec8:ag=0.3,ground=B  asce7:sms=1.5,sm1=0.9  tbec:sds=1,sd1=0.4  "
    "sp14:ag=0.2  cs:mag=7,dist=20,period=1,epsilon=1"
)


class MatchScreen(StudyScreen):
    PLACES: ClassVar = ("A suite", *StudyScreen.PLACES)
    DEFAULT_CSS = """
    MatchScreen #headline { max-height: 3; }
    MatchScreen #beside { height: 1fr; }
    MatchScreen #beside ChartView { width: 1fr; }
    """
    asks_first = True

    def __init__(self, study: Study, menu: "AnalysisScreen", texts: dict[str, str]) -> None:
        super().__init__(study, menu, texts)
        self.members, self._facts = TableView(), Line()
        self._beside = Horizontal(self.members, self.chart, id="beside")
        self.members.is_marked = self.table.is_marked = self._is_kept
        self._earlier: list[Suite] = []  # as it was before each change
        self._is_wide = False

    @property
    def suite(self) -> Suite:
        suite: Suite = self.result().subject
        return suite

    @property
    def _place(self) -> int:
        return (self.table if self.shows_numbers else self.members).row

    def body(self) -> Iterable[Widget]:
        return self.headline, self.table, self._beside, self._fault, self._facts, self._remarks

    def _is_kept(self, place: int) -> bool:
        return self.suite.choice.members[place] in self.suite.choice.kept

    def present(self, outcome: Outcome) -> None:
        self._earlier.clear()
        self._show(outcome.subject, 0)

    def _show(self, suite: Suite, place: int) -> None:
        self.outcome, self._numbers = outcome_of(suite), suite.table
        self._notices = [self._worded(text) for text in self.outcome.notices]
        self._is_wide = self.app.size.width >= _WIDE
        self.table.show(self._numbers, row=place)
        self.members.show(members_table(suite, self._is_wide), row=place)
        self.headline.show(verdict_text(suite, self._worded))
        self._arrange()

    def _arrange(self) -> None:
        ready, whole = self.outcome is not None, self.shows_numbers
        if ready and self._is_wide != (self.app.size.width >= _WIDE):
            self._show(self.suite, self._place)
            return
        self._fault.display = not ready
        self.headline.display = self._facts.display = self._remarks.display = ready
        self._beside.display, self.table.display = ready and not whole, whole
        self.members.styles.width = _LIST_WIDTHS[self._is_wide]
        self.set_focus(self.table if whole else self.members if ready else None)
        if ready:
            self._remarks.show(self._remark_text(whole))
            self._follow()
        self.show_keys()

    def _follow(self) -> None:
        suite, place = self.suite, self._place
        is_tall = self.app.size.height >= _TALL

        def figure() -> Figure:
            spectra = spectra_chart(suite, member=(place, names_of(suite.rows)[place]))
            return Figure((spectra, fit_chart(suite)) if is_tall else (spectra,), share_x=True)

        kept = " · kept" * self._is_kept(place)
        self._facts.show(f" {names_of(suite.rows)[place]}{kept} · {facts_of(suite.rows)[place]}")
        if not self.shows_numbers:
            self.chart.show(figure)

    def on_table_view_moved(self) -> None:
        self._follow()

    def _remark_lines(self) -> list[str]:
        verdict, notes = self.suite.verdict, [f"note: {text}" for text in self._notices]
        if verdict is None:
            return notes
        return [*map(self._worded, (*verdict.advice, f"Rule: {verdict.rule.text}")), *notes]

    def _remark_text(self, whole: bool) -> Text:
        width, height = self.app.size
        room, more = max(3, height // 8), " (v for more)"
        texts = (Text(printable(text)) for text in self._remark_lines())
        lines = [line for text in texts for line in text.wrap(self.app.console, max(width, 1))]
        if len(lines) > room:
            lines[room - 1].rstrip()
            lines[room - 1].truncate(max(0, width - len(more)), overflow="ellipsis")
            lines[room - 1].append(more)
        return Text("\n", "dim").join(lines[:room])

    def footer_keys(self) -> list[Key]:
        keys = super().footer_keys()
        return sorted(
            keys, key=lambda key: key.place != self.PLACES[0] and key.action != "settings"
        )

    def action_flip(self) -> None:
        suite, place = self.suite, self._place
        self.shows_numbers = not self.shows_numbers
        self._show(suite, place)

    def _settings_now(self, whole: bool) -> dict[str, str]:
        """With the changes made here. `whole` keeps every member, to give just this suite again."""
        if not self._earlier:
            return self.texts
        search, choice = self.suite.search, self.suite.choice
        lists = {"keep": choice.members if whole else choice.kept, "drop": choice.dropped}
        named = {key: ",".join(names_of(search.rows(sorted(x)))) for key, x in lists.items()}
        return self.texts | named

    def settings_in_view(self) -> dict[str, str]:
        return self._settings_now(whole=True)

    async def action_settings(self) -> None:
        settings = [each for each in self.study.settings if each not in RULE_SETTINGS]
        await self._ask(self.study.title, settings, _ABOUT)

    async def action_rule(self) -> None:
        if (verdict := self.suite.verdict) is None:
            raise UsageError("this suite has no rule. Press s, and choose a building code")
        await self._ask("The rule", RULE_SETTINGS, self._worded(verdict.rule.text))

    async def _ask(self, heading: str, settings: Sequence[Setting], about: str) -> None:
        texts = self._settings_now(whole=False)
        entries = [
            Entry(each.name, each.label, texts.get(each.name, ""), each.usual, each.choices)
            for each in settings
        ]

        def submit(form: Form) -> None:
            given = texts | form.values
            if given.get("code", "none") == "none":  # the rule's boxes are not in this form
                given |= {each.name: "" for each in RULE_SETTINGS}
            self._start(given, form)

        await self.app.push_screen(Form(heading, entries, submit, about))

    async def action_verdict(self) -> None:
        lines: list[str | Text] = [verdict_text(self.suite, self._worded), *self._remark_lines()]
        if self.suite.verdict:
            lines.insert(1, self.suite.headline)
        spaced = [each for line in lines for each in [line, Text()]]
        await self.app.push_screen(Page(self.suite.target.name, spaced))

    async def action_open(self) -> None:
        rows, place = self.suite.rows, self._place
        if has_waveforms(rows):
            await self.app.open_record(rows, place)
        else:
            await self.app.push_screen(Page(names_of(rows)[place], attribute_lines(rows, place)))

    def _change(self, make: Callable[[Work], Suite], newcomer: int | None = None) -> None:
        before, place = self.suite, self._place

        def run(task: Task) -> Suite:
            with task.executor() as executor:
                return make(Work(executor, task.report))

        def show(suite: Suite) -> None:
            self._earlier.append(before)
            self._show(suite, place if newcomer is None else suite.choice.members.index(newcomer))
            self.say(change_text(before, suite))

        self.app.work("Choosing", run, show)

    def action_drop(self) -> None:
        search, choice = self.suite.search, self.suite.choice
        self._change(partial(search.without, choice, choice.members[self._place]))

    def action_keep(self) -> None:
        suite, choice = self.suite, self.suite.choice
        kept = choice.kept ^ {choice.members[self._place]}
        self._earlier.append(suite)
        self._show(replace(suite, choice=replace(choice, kept=kept)), self._place)

    def action_swap(self) -> None:
        suite, place = self.suite, self._place
        search, member = suite.search, suite.choice.members[place]

        def offer(task: Task) -> list[Item]:
            others = [each for each in suite.choice.members if each != member]
            found = search.pool.replacements(others, suite.choice.dropped | {member})[
                :_MOST_OFFERED
            ]
            if not len(found):
                raise UsageError(
                    "nothing can take its place. Select more, or raise 'Most per event'"
                )
            rows, scales = search.rows(found), search.pool.held(found)
            figures = zip(scales, search.pool.misfits[found], facts_of(rows), strict=True)
            details = (
                f"x{scale:<5.2f} misfit {misfit:.2f}  {facts}" for scale, misfit, facts in figures
            )
            return list(map(Item, map(str, found), names_of(rows), details))

        def accept(values: list[str]) -> None:
            self._change(
                partial(search.swapped, suite.choice, member, int(values[0])), int(values[0])
            )

        heading = f"In place of {names_of(suite.rows)[place]}, best for the suite first"
        self.app.work(
            "Choosing", offer, lambda items: self.app.push_screen(Picker(heading, items, accept))
        )

    def action_undo(self) -> None:
        if not self._earlier:
            raise UsageError("there is no drop, keep or swap to take back")
        now = self.suite
        self._show(self._earlier.pop(), self._place)
        self.say(f"Taken back. {change_text(now, self.suite)}".strip())

    async def action_export(self) -> None:
        suite, flags = self.suite, self.study.flags(self.settings_in_view())

        def submit(form: Form) -> None:
            values = form.values
            folder, force = typed_path(values["folder"], "a folder"), values["existing"] == REPLACE
            to, units = values["to"], values[UNITS.name]
            handed = ["--out", str(folder), "--to", to, "--out-units", units]
            command = command_line("match", self.menu.selection, *flags, *handed)

            def run(task: Task) -> str:
                done = export_suite(suite, folder, to, units, command, force, task.report)
                return f"Exported {done}"

            run_and_tell(form, "Exporting", run)

        entries = [
            Entry("folder", "Folder", unused_name("suite"), is_path=True),
            Entry("to", "Format", choices=EXPORT_FORMATS),
            EXISTING,
            UNITS,
        ]
        failing = suite.verdict and not suite.verdict.met
        warnings = ["the suite does not meet its rule" if failing else "", suite.warning]
        about = "\n".join(f"Warning: {text}." for text in warnings if text)
        heading = f"Export the suite of {count_of(len(suite.rows), 'record')}"
        await self.app.push_screen(ExportForm(heading, entries, submit, about))
