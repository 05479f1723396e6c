"""The app: it takes keys in order, runs work off the UI thread, and wires the screens together."""

import asyncio
import inspect
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from textual import events
from textual.app import App
from textual.filter import LineFilter, NoColor
from textual.screen import Screen

from smtui.catalog.selection import Selection
from smtui.charts.drawing.glyphs import Glyphs, has_colour
from smtui.errors import Cancelled, SmtuiError, describe
from smtui.model.out_units import in_units
from smtui.model.report import Report
from smtui.model.units import OUT_UNITS
from smtui.tui.catalog.browser import Browser
from smtui.tui.rows.last_view import keep_view
from smtui.tui.shell.keyboard import deliver
from smtui.tui.shell.keys import EVERYWHERE
from smtui.tui.shell.terminal import FewerGlyphs
from smtui.tui.shell.textual_internals import driver_class, is_exiting
from smtui.tui.shell.view import View
from smtui.tui.shell.wording import in_app_words
from smtui.tui.shell.work import Task

if TYPE_CHECKING:
    from smtui.processing.steps import Steps
    from smtui.tui.rows.aim import Aim

Result = TypeVar("Result")

_MOST_NOTES = 2000


class SmtuiApp(App[None]):
    PLACES: ClassVar = (EVERYWHERE,)
    TITLE = "smtui"
    ENABLE_COMMAND_PALETTE = False  # ours is built from the table of keys
    ALLOW_SELECT = False

    def __init__(
        self,
        selection: Selection,
        *,
        report: Report | None = None,
        columns: Sequence[str] = (),
        glyphs: Glyphs = "braille",
        lean: bool = False,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> None:
        # The terminal's own colours: they suit its background, light or dark, and cost few bytes.
        super().__init__(driver_class=driver_class(lean), ansi_color=True)
        self.animation_level = "none"
        self.glyphs = glyphs
        self.lean = lean
        self.jobs = jobs
        self.scheduler = scheduler
        self.colour = has_colour()
        self.notes: dict[str, str] = {}  # each message so far: "note" or "error"
        self.browser = Browser(selection, columns, report or Report())
        self.task_in_hand: Task | None = None
        self._waiting: deque[events.Key | events.Paste] = deque()
        self._own_filters: list[LineFilter] = []
        if glyphs != "braille":
            self._own_filters.append(FewerGlyphs(glyphs))
        if not self.colour:
            self._own_filters.append(NoColor())

    def get_default_screen(self) -> Screen[None]:
        return self.browser

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._own_filters]

    @property
    def units(self) -> str:
        return self.browser.browsing.units

    @property
    def view(self) -> View:
        """The screen on top."""
        screen = self.screen
        assert isinstance(screen, View)
        return screen

    def on_mount(self) -> None:
        if self.is_headless or os.name != "posix":
            return
        for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, self._stop, 128 + number)

    async def on_event(self, event: events.Event) -> None:
        """Each key is finished before the next is looked at.

        Textual routes a key to whatever has the focus when it arrives, so keys typed ahead over a
        slow link would land on a screen that is about to be replaced.
        """
        if not isinstance(event, events.Key | events.Paste) or event.is_forwarded:
            await super().on_event(event)
            return
        name = event.key if isinstance(event, events.Key) else ""
        if name == "ctrl+c":
            self._stop(0)
        elif name == "escape" and self.task_in_hand and self.task_in_hand.is_shown:
            self._waiting.clear()
            self.task_in_hand.cancel()
        else:
            self._waiting.append(event)
            await self._take_keys()

    async def _take_keys(self) -> None:
        while self._waiting and not self.task_in_hand and not is_exiting(self):
            await self.attempt(deliver, self.view, self._waiting.popleft())

    async def attempt(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Call a function, plain or async. A failure is a message, never a crash."""
        try:
            if inspect.isawaitable(result := function(*arguments)):
                await result
        except Exception as error:
            self.fail(error)

    def fail(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self.view.say("Cancelled")
            return
        if os.environ.get("SMTUI_DEBUG") and not isinstance(error, SmtuiError | OSError):
            raise error
        self.keep("error", [describe(error)])
        self.view.say(error=self.worded(describe(error)))

    def worded(self, message: str) -> str:
        """With the boxes of the app in place of the flags of a command."""
        views = (screen for screen in self.screen_stack if isinstance(screen, View))
        return in_app_words(message, {name for view in views for name in view.box_names})

    def keep(self, kind: str, messages: Iterable[str]) -> list[str]:
        """Put messages on the page of notes, once each. Gives those that are new."""
        fresh = [text for text in dict.fromkeys(messages) if text not in self.notes]
        self.notes.update(dict.fromkeys(fresh, kind))
        for text in list(self.notes)[:-_MOST_NOTES]:
            del self.notes[text]
        return fresh

    def work(
        self, label: str, run: Callable[[Task], Result], then: Callable[[Result], Any]
    ) -> None:
        """Call `run` in a thread, with progress, and then `then` here with its result.

        Keys wait until it ends, so that each acts on the result. Esc cancels.
        """
        from smtui.store.history import one_step

        task = self.task_in_hand = Task(label, self.view.show_progress, self.jobs, self.scheduler)

        async def finish(outcome: "asyncio.Future[Result]") -> None:
            self.task_in_hand = None
            self.view.say("")
            await self.attempt(lambda: then(outcome.result()))
            await self._take_keys()

        async def supervise() -> None:
            with one_step():
                outcome = await task.run(run)
            self.call_later(finish, outcome)

        self.run_worker(supervise(), group="work")

    def tell(self, summary: str, report: Report, notices: Sequence[str] = ()) -> None:
        """Say how work went, and keep its notices and failures for the page of notes."""
        self.keep("error", report.failures)
        told = [*report.failures, *self.keep("note", (*notices, *report.remarks()))]
        first = self.worded(told[0]) if told else ""
        if len(told) > 1:
            first = f"{first.removesuffix('.')}. Press ! for {len(told) - 1:,} more"
        if report.failures:
            self.view.say(summary, error=first)
            return
        first = first[:1].upper() + first[1:] if first.partition(" ")[0].isalpha() else first
        self.view.say(". ".join(part for part in (summary, first) if part))

    def _stop(self, code: int) -> None:
        if self.task_in_hand:
            self.task_in_hand.cancel()
        self.exit(return_code=code)

    async def open_record(
        self,
        rows: Selection,
        position: int,
        moved: Callable[[int], None] | None = None,
        steps: "Steps | None" = None,
        aim: "Aim | None" = None,
    ) -> None:
        """Show a row's record, from which n and p go through the other rows."""
        if rows.source.root is None:
            from smtui.tui.rows.facts import attribute_lines
            from smtui.tui.widgets.page import Page

            lines = attribute_lines(in_units(rows, self.units), position)
            await self.push_screen(Page(f"Row {position + 1}", lines))
            return
        from smtui.tui.record.screen import RecordScreen

        screen = RecordScreen(self.browser, rows, position, moved, steps, aim)
        await self.push_screen(screen)
        screen.begin()

    async def ask_query(self, selection: Selection, applied: Callable[[Selection], None]) -> None:
        """The catalog's query line, for another screen and on its own query."""
        from smtui.tui.catalog.query_line import QueryLine

        browsing = self.browser.browsing
        sight = replace(browsing.sight, selection=selection)
        await self.push_screen(QueryLine(replace(browsing, sight=sight), applied))

    def action_units(self) -> None:
        self.browser.browsing.units = OUT_UNITS[(OUT_UNITS.index(self.units) + 1) % len(OUT_UNITS)]
        keep_view(self.browser.browsing)
        for screen in self.screen_stack:
            for node in screen.walk_children(with_self=True):
                getattr(node, "show_units", lambda: None)()
        self.view.say(f"Tables, charts and exports are now in {self.units}")

    async def action_back(self) -> None:
        await self.view.close()

    async def action_help(self) -> None:
        from smtui.tui.help import help_page

        await self.push_screen(help_page(self.view, self.browser.selection))

    async def action_palette(self) -> None:
        from smtui.tui.help import palette

        await self.push_screen(palette(self.view))

    async def action_notes(self) -> None:
        from smtui.tui.widgets.page import Page

        lines = [f"{kind}: {in_app_words(text)}" for text, kind in self.notes.items()]
        await self.push_screen(Page("Notes and errors", lines or ["None so far."]))
