"""Processing the records under review into a database."""

from collections.abc import Awaitable, Callable

from smtui.importing.process import process
from smtui.model.report import Report
from smtui.text.display import count_of
from smtui.tui.dialogs.export import typed_path, unused_name
from smtui.tui.dialogs.sources import EARTHQUAKE
from smtui.tui.review.queue import Queue
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form
from smtui.workers.library_call import Work

_LEAVE, _REDO = "leave", "redo"


def process_dialog(
    queue: Queue, then: Callable[[Queue, Report, str], Awaitable[None] | None]
) -> Form:
    """`then` gets the same records as that database holds them."""

    def submit(form: Form) -> None:
        folder = typed_path(form.values["database"], "the database's folder")
        again = form.values["again"] == _REDO
        event = typed_path(text, "a file") if (text := form.values["event"]) else None

        def run(task: Task) -> tuple[Queue, Report, str]:
            with task.executor() as executor:
                work = Work(executor, task.report)
                table = process(queue.chosen, into=folder, event=event, again=again, jobs=work)
            done = Queue.of(table.raw, Report()).reopened()
            notices = [each for each in task.report.notices if "--again" not in each]
            report = Report(failures=task.report.failures, notices=notices)
            return done, report, table.summary()

        async def finish(outcome: tuple[Queue, Report, str]) -> None:
            await form.close()
            await form.app.attempt(then, *outcome)

        form.app.work("Processing", run, finish)

    entries = [
        Entry(
            "database", "Database", str(queue.database or unused_name("processed")), is_path=True
        ),
        EARTHQUAKE,
        Entry("again", "Those done", choices=(_LEAVE, _REDO)),
    ]
    about = "Each gets a pick, corners, a verdict and a filtered copy. Your decisions stand."
    if not queue.database:
        about = (
            "Decisions are kept in a database, and these records are not yet in one. "
            "It will hold them with their picks, corners, verdicts and filtered copies."
        )
    return Form(f"Process {count_of(len(queue), 'record')}", entries, submit, about)
