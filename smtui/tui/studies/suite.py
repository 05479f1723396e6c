"""A suite of records: its members beside their spectra, under the verdict. It can be changed."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.containers import Horizontal
from textual.widget import Widget

from smtui.analysis.suites.candidates import has_waveforms
from smtui.analysis.suites.naming import names_of
from smtui.analysis.suites.suite import Suite
from smtui.catalog.selection import Selection
from smtui.charts.drawing.chart import Figure
from smtui.charts.suites import fit_chart, member_chart, spectra_chart
from smtui.errors import UsageError
from smtui.studies.study import Outcome, Study, names
from smtui.studies.suites import RULE_SETTINGS, outcome_of
from smtui.text.display import printable
from smtui.tui.rows.browsing import command_line
from smtui.tui.rows.facts import attribute_lines
from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import Line
from smtui.tui.shell.work import Task
from smtui.tui.studies.screen import StudyScreen, note_text
from smtui.tui.studies.suite_export import suite_dialog
from smtui.tui.studies.suite_record import aim_of
from smtui.tui.studies.suite_text import (
    change_text,
    facts_of,
    member_line,
    members_table,
    verdict_text,
)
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
_FOREMOST = ("drop", "keep", "swap", "query", "settings", "export", "open", "turn")  # hints
_ABOUT = (
    "Target: a CSV or workbook, a RECID, or a spectrum: asce7:sms=1.5,sm1=0.9  "
    "ec8:ag=0.3,ground=B  tbec:sds=1,sd1=0.4  sp14:ag=0.2  cs:mag=7,dist=20,period=1,epsilon=1"
)


class MatchScreen(StudyScreen):
    PLACES: ClassVar = ("A suite", *StudyScreen.PLACES)
    DEFAULT_CSS = """
    MatchScreen #headline { max-height: 5; }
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
        self._is_turned = False  # to the chart that this size of window does not open on
        self._dropped_before: list[str] = []  # by the settings, among these rows or not

    @property
    def suite(self) -> Suite:
        suite: Suite = self.result().subject
        return suite

    @property
    def _place(self) -> int:
        return (self.table if self.shows_numbers else self.members).row

    def results(self) -> Iterable[Widget]:
        return self.table, self._beside, self._facts

    def _is_kept(self, place: int) -> bool:
        return self.suite.choice.members[place] in self.suite.choice.kept

    def present(self, outcome: Outcome) -> None:
        self._earlier.clear()
        self._dropped_before = names(self.texts.get("drop", ""))
        self._list(outcome.subject, 0)

    def _list(self, suite: Suite, place: int) -> None:
        self._is_wide = self.app.size.width >= _WIDE
        self.members.show(members_table(suite, self._is_wide), row=place)
        self.headline.show(verdict_text(suite, self.worded))

    def _show(self, suite: Suite, place: int) -> None:
        """After a change, which goes into the settings so that it outlasts this screen."""
        first = (self._earlier or [suite])[0].choice
        kept, dropped = (
            names_of(suite.search.rows(sorted(each)))
            for each in (suite.choice.kept, suite.choice.dropped - first.dropped)
        )
        self.texts.update(keep=",".join(kept), drop=",".join(self._dropped_before + dropped))
        self._list(suite, place)
        self.show_outcome(outcome_of(suite), place)

    def lay_out(self) -> None:
        ready, whole = self.outcome is not None, self.shows_numbers
        if ready and self._is_wide != (self.app.size.width >= _WIDE):
            self._list(self.suite, self._place)
        self._facts.display = ready
        self._beside.display, self.table.display = ready and not whole, whole
        self.members.styles.width = _LIST_WIDTHS[self._is_wide]
        self.set_focus(self.table if whole else self.members if ready else None)
        if ready:
            self._follow()

    def _follow(self) -> None:
        suite, place = self.suite, self._place
        member = place, names_of(suite.rows)[place]
        is_tall = self.app.size.height >= _TALL
        is_roomy = is_tall and self._is_wide

        def figure() -> Figure:
            if is_roomy == self._is_turned:
                return Figure((member_chart(suite, *member),))
            spectra = spectra_chart(suite, "each" if is_roomy else "none", member)
            return Figure((spectra, fit_chart(suite)) if is_tall else (spectra,), share_x=True)

        self._facts.show(member_line(suite, place, self._is_kept(place)))
        if not self.shows_numbers:
            self.chart.show(figure)

    def on_table_view_moved(self) -> None:
        self._follow()

    def action_turn(self) -> None:
        self._is_turned = not self._is_turned
        self._follow()

    def _remark_lines(self) -> list[Text]:
        """What to act on comes first."""
        verdict, notes = self.suite.verdict, [note_text(printable(x)) for x in self.notices]
        warnings = [note for note in notes if note.plain.startswith("warning:")]
        others = [note for note in notes if note not in warnings]
        if verdict is None:
            return warnings + others
        advice = [Text(printable(self.worded(text))) for text in verdict.advice]
        rule = Text(printable(self.worded(f"Rule: {verdict.rule.text}")), "dim")
        return [*advice, *warnings, rule, *others]

    def remark_text(self) -> Text:
        width, height = self.app.size
        room, more = max(3, height // 8), " (v for more)"
        texts = self._remark_lines()
        lines = [line for text in texts for line in text.wrap(self.app.console, max(width, 1))]
        if len(lines) > room:
            lines[room - 1].rstrip()
            lines[room - 1].truncate(max(0, width - len(more)), overflow="ellipsis")
            lines[room - 1].append(more)
        return Text("\n").join(lines[:room])

    def footer_keys(self) -> list[Key]:
        return sorted(super().footer_keys(), key=lambda x: (*_FOREMOST, x.action).index(x.action))

    def action_flip(self) -> None:
        suite, place = self.suite, self._place
        self.shows_numbers = not self.shows_numbers
        self._show(suite, place)

    def settings_in_view(self) -> dict[str, str]:
        """Those that give just this suite again. After a swap, that takes keeping every member."""
        if not self._earlier:
            return self.texts
        search, choice = self.suite.search, self.suite.choice
        again = search.pool.choose(search.count, sorted(choice.kept), choice.dropped)
        if set(again.tolist()) == set(choice.members):
            return self.texts
        return self.texts | {"keep": ",".join(names_of(self.suite.rows))}

    async def action_settings(self) -> None:
        settings = [each for each in self.study.settings if each not in RULE_SETTINGS]
        await self.ask(self.study.title, settings, self.texts, _ABOUT)

    async def action_rule(self) -> None:
        if (verdict := self.suite.verdict) is None:
            raise UsageError("this suite has no rule. Press s, and choose a building code")
        await self.ask("The rule", RULE_SETTINGS, self.texts, self.worded(verdict.rule.text))

    def submit(self, texts: dict[str, str], form: Form) -> None:
        if texts.get("code", "none") == "none":  # the rule's boxes are not in this form
            texts |= {each.name: "" for each in RULE_SETTINGS}
        self.run(texts, form)

    async def action_query(self) -> None:
        def apply(rows: Selection) -> None:
            if self.outcome:
                self.run(self.texts, rows=rows)
            else:
                self.select(rows)

        await self.app.ask_query(self.menu.selection, apply)

    async def action_verdict(self) -> None:
        lines: list[str | Text] = [verdict_text(self.suite, self.worded), *self._remark_lines()]
        if self.suite.verdict:
            lines.insert(1, self.suite.headline)
        spaced = [each for line in lines for each in [line, Text()]]
        await self.app.push_screen(Page(self.suite.target.name, spaced))

    async def action_open(self) -> None:
        rows, place = self.suite.rows, self._place
        if not has_waveforms(rows):
            await self.app.push_screen(Page(names_of(rows)[place], attribute_lines(rows, place)))
            return
        command = command_line(
            "match", self.menu.selection, *self.study.flags(self.settings_in_view())
        )
        await self.app.open_record(rows, place, aim=aim_of(self.suite, self.texts, command))

    def _change(self, make: Callable[[Work], Suite], newcomer: int | None = None) -> None:
        before, place = self.suite, self._place

        def run(task: Task) -> Suite:
            with task.executor() as executor:
                suite = make(Work(executor, task.report))
            suite.table, suite.warning  # noqa: B018  (they read records, so not on the UI thread)
            return suite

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
                    "nothing can take its place. "
                    "Select more with /, or raise 'Most per event' or 'Most misfit'"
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
        await self.app.push_screen(suite_dialog(suite, self.menu.selection, flags))
