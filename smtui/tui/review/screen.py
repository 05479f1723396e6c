"""The review screen: a record's pick, corners and displacement, and a person's verdict on them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from smtui.catalog.selection import Selection
from smtui.charts.drawing.scale import Span
from smtui.charts.records import title_of
from smtui.charts.review import displacements, picked_traces, signal_and_noise
from smtui.errors import DataError, SmtuiError, describe
from smtui.model.report import Report
from smtui.model.screening import ACCEPTED, REJECTED
from smtui.tui.review import lines
from smtui.tui.review.case import Case
from smtui.tui.review.queue import UNPROCESSED, WANT_A_LOOK, Queue
from smtui.tui.shell.keys import Key
from smtui.tui.shell.view import Line, View
from smtui.tui.shell.work import Task
from smtui.tui.widgets.chart_view import ChartView

if TYPE_CHECKING:
    from smtui.tui.app import SmtuiApp

OnChange = Callable[[Selection], Any]

_WIDE, _TALL = 130, 38  # from which the list of records, and the other components, have room
_NARROWEST_VIEW = 2.0  # s
_PICK_STEPS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0)  # s
_VERBS = {ACCEPTED: "accept", REJECTED: "reject", "": "clear"}


def open_review(app: "SmtuiApp", selection: Selection, position: int, on_change: OnChange) -> None:
    """Review the selection's raw records, from the one at `position`.

    If anything was written, leaving calls `on_change` with every row of that database as it then
    is. That may be another than the selection's, since files must be processed into one.
    """

    def run(task: Task) -> _Stop:
        queue = Queue.of(selection, task.report)
        try:
            recid = Queue.of(selection.subset([position]), Report()).recids[0][0]
        except DataError:  # that row is not one to process
            recid = ""
        return _Stop.at(queue, queue.place_of(recid) or 0)

    app.work("Reading", run, lambda stop: app.push_screen(ReviewScreen(stop, on_change)))


@dataclass(frozen=True)
class _Stop:
    """A place in the queue, and its record as that is stored, or why it cannot be read."""

    queue: Queue
    place: int
    case: Case | str

    @classmethod
    def at(cls, queue: Queue, place: int) -> "_Stop":
        queue.states  # noqa: B018  (read now, off the UI thread)
        try:
            return cls(queue, place, queue.case(place))
        except SmtuiError as error:
            return cls(queue, place, describe(error))


class ReviewScreen(View):
    """Moves are tried out at once, and stored with a verdict or on leaving the record."""

    PLACES: ClassVar = ("Review",)
    DEFAULT_CSS = """
    ReviewScreen #reasons { height: auto; max-height: 2; text-wrap: wrap; padding: 0 1; }
    ReviewScreen #main { height: 1fr; }
    ReviewScreen #list { width: 28; height: 1fr; }
    ReviewScreen #traces { width: 1fr; margin-right: 1; }
    ReviewScreen #side { width: 1fr; }
    ReviewScreen #spectra { height: 3fr; }
    ReviewScreen #moved { height: 2fr; }
    """

    def __init__(self, stop: _Stop, on_change: OnChange) -> None:
        super().__init__()
        self._stop, self._on_change = stop, on_change
        self._moves: list[Case] = []  # not yet stored, the latest last
        self._taken_back: list[Case] = []
        self._current = _first_horizontal(stop)
        self._zoom = 0
        self._has_written = False
        self._verdict, self._reasons, self._list = Line(), Line(id="reasons"), Line(id="list")
        self._charts = [ChartView(id=name) for name in ("traces", "spectra", "moved")]

    @property
    def case(self) -> Case:
        case = self._moves[-1] if self._moves else self._stop.case
        if isinstance(case, str):
            raise DataError(case)
        return case

    def body(self) -> Iterable[Widget]:
        traces, *side = self._charts
        main = Horizontal(self._list, traces, Vertical(*side, id="side"), id="main")
        return self._verdict, self._reasons, main

    def on_resize(self) -> None:
        self._show()

    def footer_keys(self) -> list[Key]:
        idle = set() if UNPROCESSED in self._stop.queue.states else {"process"}
        return [key for key in super().footer_keys() if key.action not in idle]

    def _show(self) -> None:
        queue, place = self._stop.queue, self._stop.place
        width, height = self.app.size
        self._list.display = width >= _WIDE
        self._list.show(lines.record_list(queue, place, height - 5))
        aside = lines.progress(queue, place)
        if isinstance(self._stop.case, str):
            self.set_heading(f"Review {queue.recids[place][0]}", aside)
            self._verdict.show(" This record cannot be read")
            self._reasons.show(self._stop.case)
            for chart in self._charts:
                chart.clear()
            return
        case, current = self.case, self._current
        components = case.record.components
        title = title_of([each.attributes for each in components])
        self.set_heading(f"Review {components[current].recid}: {title}", aside)
        verdict = lines.verdict_line(case, current)
        if self._moves or queue.states[place] == UNPROCESSED:
            verdict.append("   not stored", "bold")
        self._verdict.show(verdict)
        self._reasons.show(lines.reasons_line(case))
        places = case.group_of(current) if height >= _TALL else [current]
        group = [case.examined[at] for at in places]
        traces, spectra, moved = self._charts
        traces.show(partial(picked_traces, case.examined, current, self._window()))
        spectra.show(partial(signal_and_noise, group))
        moved.show(partial(displacements, group, places))

    def _window(self) -> Span:
        """The whole record, or a part of it with the pick in the middle."""
        length = self.case.length
        span = length / 3**self._zoom
        start = min(max((self.case.pick or 0.0) - span / 2, 0.0), length - span)
        return start, start + span

    def _arrive(self, stop: _Stop) -> None:
        if stop.queue.recids[stop.place] != self._stop.queue.recids[self._stop.place]:
            self._current, self._zoom = _first_horizontal(stop), 0
        self._stop, self._moves, self._taken_back = stop, [], []
        self._show()
        self.show_keys()

    def _can_decide(self) -> bool:
        """No dialog opens unasked, as it would take the keys that were meant for the record."""
        if self._stop.queue.database is None:
            self.say("Decisions are kept in a database. Press P to make one of these records")
        return self._stop.queue.database is not None

    def _move(self, change: Callable[[Case], Case]) -> None:
        def take(case: Case) -> None:
            self._moves, self._taken_back = [*self._moves, case], []
            self._show()

        if self._can_decide():
            self.app.work("Filtering", lambda task: change(self.case), take)

    def _store(self, case: Case, verb: str, task: Task) -> Queue:
        queue, place = self._stop.queue, self._stop.place
        self._has_written = True
        queue.store(place, case, f"{verb} {queue.recids[place][0]}", task.report)
        return queue.reopened()

    def _after_storing(self, then: Callable[[], Any]) -> Any:
        """Nothing that was moved is lost by going elsewhere."""
        if not self._moves:
            return then()

        def run(task: Task) -> tuple[_Stop, Report]:
            return self._same_record(self._store(self.case, "adjust", task)), task.report

        async def finish(outcome: tuple[_Stop, Report]) -> None:
            self._arrive(outcome[0])
            self.app.tell("", outcome[1])
            await self.app.attempt(then)

        return self.app.work("Storing", run, finish)

    def _same_record(self, queue: Queue) -> _Stop:
        stop = self._stop
        return _Stop.at(queue, queue.place_of(stop.queue.recids[stop.place][0]) or 0)

    def _go(self, find: Callable[[Task], int | None], otherwise: str) -> None:
        def run(task: Task) -> _Stop | None:
            return None if (place := find(task)) is None else _Stop.at(self._stop.queue, place)

        def arrive(stop: _Stop | None) -> None:
            self._arrive(stop) if stop else self.say(otherwise)

        self._after_storing(lambda: self.app.work("Reading", run, arrive))

    def action_record(self, step: int) -> None:
        def find(task: Task) -> int | None:
            place = self._stop.place + step
            return place if 0 <= place < len(self._stop.queue) else None

        self._go(find, f"This is the {'last' if step > 0 else 'first'} record")

    def action_doubtful(self, step: int) -> None:
        def find(task: Task) -> int | None:
            queue = self._stop.queue
            for done in range(1, len(queue)):
                place = (self._stop.place + step * done) % len(queue)
                if (state := queue.states[place]) == UNPROCESSED:
                    task.report.on_progress(done, len(queue))
                    case = _Stop.at(queue, place).case
                    state = WANT_A_LOOK[0] if isinstance(case, str) else lines.state_of_case(case)
                if state in WANT_A_LOOK:
                    return place
            return None

        self._go(find, "No other record is in doubt")

    def action_component(self) -> None:
        self._current = (self._current + 1) % len(self.case.examined)
        self._show()

    def action_zoom(self, step: int) -> None:
        if step < 0 or self.case.length / 3 ** (self._zoom + 1) >= _NARROWEST_VIEW:
            self._zoom = max(self._zoom + step, 0)
        self._show()

    def action_pick(self, steps: int) -> None:
        """A step is about one column of the traces, so zooming in makes it finer."""
        start, end = self._window()
        step = max(each for each in _PICK_STEPS if each <= max((end - start) / 50, _PICK_STEPS[0]))
        self._move(lambda case: case.with_pick_moved(steps * step))

    def action_corner(self, name: str, step: int) -> None:
        self._move(lambda case: case.with_corner_moved(self._current, name, step))

    def action_decide(self, review: str) -> None:
        """Accept, reject, or with no `review` give the record back to the program."""

        def run(task: Task) -> tuple[_Stop, Report]:
            case = self.case.reviewed(review) if review else self.case.automatic()
            return self._same_record(self._store(case, _VERBS[review], task)), task.report

        def finish(outcome: tuple[_Stop, Report]) -> None:
            self._arrive(outcome[0])
            done = "Your decisions are cleared" if not review else review.capitalize()
            done = lines.after_accepting(self.case) if review == ACCEPTED else done
            self.app.tell(f"{done}. z undoes this, and d finds the next in doubt", outcome[1])

        if self._can_decide():
            self.app.work("Storing", run, finish)

    def action_undo(self, redo: bool) -> None:
        """First the moves that are not stored, and then the database's own history."""
        from smtui.store.undoing import step_through

        source, target = (self._taken_back, self._moves)[:: 1 if redo else -1]
        if source:
            target.append(source.pop())
            self._show()
            return
        queue = self._stop.queue
        if (database := queue.database) is None or self._moves:
            self.say(f"There is nothing to {'redo' if redo else 'undo'}")
            return

        def run(task: Task) -> tuple[Queue, _Stop | None, str]:
            what = step_through(database, task.report, redo=redo).what
            self._has_written = True
            now = queue.reopened()
            place = now.place_of(what.partition(" ")[2])
            if not len(now):
                return now, None, what
            return now, self._same_record(now) if place is None else _Stop.at(now, place), what

        async def finish(outcome: tuple[Queue, _Stop | None, str]) -> None:
            now, stop, what = outcome
            self._arrive(stop) if stop else await self._leave(now)
            self.app.view.say(f"{'Redid' if redo else 'Undid'}: {what}")

        self.app.work("Redoing" if redo else "Undoing", run, finish)

    async def action_process(self) -> None:
        from smtui.tui.review.process_dialog import process_dialog

        def take(queue: Queue, report: Report, summary: str) -> None:
            def arrive(stop: _Stop) -> None:
                self._arrive(stop)
                self.app.tell(summary, report)

            self._has_written = True
            place = self._stop.place if len(queue) == len(self._stop.queue) else 0
            self.app.work("Reading", lambda task: _Stop.at(queue, place), arrive)

        async def ask() -> None:
            self._has_written |= self._stop.queue.database is not None  # even if it is cancelled
            await self.app.push_screen(process_dialog(self._stop.queue, take))

        await self.app.attempt(self._after_storing, ask)

    async def action_flatfile(self) -> None:
        from smtui.tui.dialogs.flatfile import flatfile_dialog

        async def ask() -> None:
            await self.app.push_screen(flatfile_dialog(self._stop.queue.rows, "raw"))

        await self.app.attempt(self._after_storing, ask)

    async def action_leave(self) -> None:
        await self.app.attempt(self._after_storing, lambda: self._leave(self._stop.queue))

    async def _leave(self, queue: Queue) -> None:
        await self.close()
        if self._has_written and queue.database:
            await self.app.attempt(self._on_change, Selection(queue.reopened().source))

    async def action_quit(self) -> None:
        await self.app.attempt(self._after_storing, self.app.action_quit)


def _first_horizontal(stop: _Stop) -> int:
    components = () if isinstance(stop.case, str) else stop.case.record.components
    return next((at for at, each in enumerate(components) if each.is_horizontal), 0)
