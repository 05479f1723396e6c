"""Opening another source, and importing."""

import glob
import math
from collections.abc import Callable, Mapping
from pathlib import Path

from smtui.catalog.selection import Selection, Source
from smtui.errors import DataError, UsageError
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.sources.bundled import BUNDLED, sample_folder
from smtui.sources.layout_question import LayoutQuestion, layout_question
from smtui.sources.opening import open_source
from smtui.tui.dialogs.export import typed_path, unused_name
from smtui.tui.shell.view import View
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form

Outcome = tuple[Selection, Report, str]
Opened = Callable[[Selection, Report, str], None]

EARTHQUAKE = Entry(
    "event", "Earthquake", hint="its QuakeML, if the records name none", is_path=True
)

_READING = (
    Entry("encoding", "Encoding", hint="found by itself; or cp866, cp1251..."),
    Entry("dt", "Interval, s", hint="only for a file that gives none"),
    Entry("units", "Units", hint="only for a file that names none: g, cm/s2..."),
    Entry("layout", "Layout", hint="for a plain file: skip=3,columns=t:N:E; or table"),
    Entry("sample_type", "Sample type", hint="only for a foreign .W file: >f4, <i2..."),
)


def open_dialog(source: Source, opened: Opened) -> Form:
    """It starts on the source in view, which a message may have said to open in another way."""

    def submit(form: Form) -> None:
        text, options = form.values["source"], _options(form.values)
        paths = _paths(text) if text else []

        def run(task: Task, options: ReadOptions) -> Outcome:
            with task.executor() as executor:
                selection = open_source(paths, options, executor=executor, report=task.report)
            return selection, task.report, ""

        _run_and_open(form, "Opening", run, paths, options, opened)

    hint = f"a file, folder or archive; or {', '.join(BUNDLED)}"
    return Form(
        "Open",
        [
            Entry("source", "Source", " ".join(map(str, source.paths)), hint, is_path=True),
            *_READING,
        ],
        submit,
    )


def import_dialog(source: Source, opened: Opened) -> Form:
    """Into the database in view; or, with files in view, those files into a database."""
    is_bundled = source.database is not None and source.database == sample_folder().resolve()
    into_this = source.database if source.paths and not is_bundled else None
    in_view = str(source.paths[0]) if not into_this and len(source.paths) == 1 else ""

    def submit(form: Form) -> None:
        from smtui.sources.adding import import_sources

        values = form.values
        folder, options = typed_path(values["database"], "the database's folder"), _options(values)
        event = typed_path(values["event"], "a file") if values["event"] else None
        paths = [event] if event and not values["source"] else _paths(values["source"])

        def run(task: Task, options: ReadOptions) -> Outcome:
            with task.executor() as executor:
                added = import_sources(
                    folder,
                    paths,
                    options,
                    event=None if paths == [event] else event,
                    executor=executor,
                    report=task.report,
                )
            if added.is_empty:
                reasons = [*task.report.failures, *task.report.remarks()]
                raise DataError(
                    f"nothing was imported: {''.join(reasons[:1]) or 'no record is there'}"
                )
            summary = added.summary(folder)
            return open_source([folder]), task.report, summary[0].upper() + summary[1:]

        _run_and_open(form, "Importing", run, paths, options, opened)

    entries = [
        Entry(
            "source",
            "From",
            in_view,
            "records, a database, QuakeML, rupture.json, Vs30s",
            is_path=True,
        ),
        Entry("database", "Into", str(into_this or unused_name("database")), is_path=True),
        EARTHQUAKE,
        *_READING,
    ]
    return Form("Import", entries, submit)


def _run_and_open(
    form: Form,
    label: str,
    run: Callable[[Task, ReadOptions], Outcome],
    paths: list[Path],
    options: ReadOptions,
    opened: Opened,
) -> None:
    """A file that needs a layout is asked about, and the answer is kept in the form's box."""

    def attempt(task: Task) -> Outcome | LayoutQuestion:
        try:
            return run(task, options)
        except DataError as error:
            if question := layout_question(paths, options, error, task.report):
                return question
            raise

    async def answered(screen: View, chosen: ReadOptions) -> None:
        await screen.close()
        form.boxes.boxes["layout"].put(chosen.layout or "")
        await form.action_submit()

    async def finish(outcome: Outcome | LayoutQuestion) -> None:
        if isinstance(outcome, LayoutQuestion):
            from smtui.tui.dialogs.layout import LayoutScreen

            await form.app.push_screen(LayoutScreen(outcome, answered))
            return
        await form.close()
        opened(*outcome)

    form.app.work(label, attempt, finish)


def _paths(text: str) -> list[Path]:
    """A name; or several, or a pattern, as the shell would take them."""
    path = typed_path(text, "a file or folder")
    matches = [] if path.exists() else sorted(glob.glob(str(path)))  # noqa: PTH207
    if not matches and not path.exists() and len(words := text.split()) > 1:
        several = [found for word in words for found in _paths(word)]
        return several if all(map(Path.exists, several)) else [path]
    return [Path(match) for match in matches] or [path]


def _options(values: Mapping[str, str]) -> ReadOptions:
    try:
        dt = float(values["dt"].replace(",", ".")) if values["dt"] else None
    except ValueError:
        dt = math.nan
    if dt is not None and not 0 < dt < math.inf:
        raise UsageError(f"the interval '{values['dt']}' is not a time in seconds, such as 0.01")
    texts = {name: values[name] or None for name in ("encoding", "units", "layout", "sample_type")}
    return ReadOptions(dt=dt, **texts)
