"""Applying MODIFY's steps to rows: into files, or into a database as new rows."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from smtui.batch.export import FORMATS
from smtui.catalog.selection import Selection, Source
from smtui.model.report import Report
from smtui.processing.steps import Steps
from smtui.sources.opening import open_source
from smtui.text.display import count_of
from smtui.tui.dialogs.export import EXISTING, start_export, typed_path, unused_name
from smtui.tui.rows.subject import Subject
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form

if TYPE_CHECKING:
    from smtui.tui.catalog.browser import Browser

_NEW_ROWS = "database"


def apply_dialog(browser: "Browser", subject: Subject, steps: Steps) -> Form:
    source, marked = browser.selection.source, browser.browsing.marked
    scopes = {
        f"record ({len(subject.record_rows)})": subject.record_rows,
        "component": subject.alone().rows,
        **({f"marked ({len(marked):,})": marked} if len(marked) else {}),
        f"selection ({len(browser.selection):,})": browser.selection,
    }

    def submit(form: Form) -> None:
        rows = scopes[form.values["rows"]]
        if form.values["to"] == _NEW_ROWS:
            _store(form, browser, rows, steps)
        else:
            start_export(form, rows, steps)

    folder = unused_name("modified")
    database = str(source.paths[0]) if _is_its_folder(source) else folder

    def offer_folder(form: Form) -> None:
        if form.values["folder"] in (folder, database):
            form.boxes.boxes["folder"].put(database if form.values["to"] == _NEW_ROWS else folder)

    entries = [
        Entry("folder", "Folder", folder, is_path=True),
        Entry("rows", "Rows", choices=list(scopes)),
        Entry("to", "Result", choices=[*(to for to in FORMATS if to != "original"), _NEW_ROWS]),
        EXISTING,
    ]
    chosen = "; ".join(f"{name.capitalize()} {text}" for name, text in steps.texts().items())
    about = f"{chosen.replace(' yes', '')}\nThe result is files, or new rows of a database."
    return Form("Apply the steps", entries, submit, about, on_choice=offer_folder)


def _is_its_folder(source: Source) -> bool:
    """Whether the user named a database, which the bundled sample is not."""
    return source.database is not None and len(source.paths) == 1 and source.paths[0].is_dir()


def _store(form: Form, browser: "Browser", rows: Selection, steps: Steps) -> None:
    from smtui.batch.run import modified_components
    from smtui.importing.run import store_components

    folder = typed_path(form.values["folder"], "the database's folder")

    def run(task: Task) -> tuple[Selection | None, Report, str]:
        report = task.report
        with task.executor() as executor:
            components = modified_components(rows, steps, executor=executor, report=report)
            stored = store_components(folder, components, executor=executor, report=report)
        summary = f"Stored {count_of(len(stored.recids), 'new row')} in {folder}"
        return _reopened(rows, folder), report, summary

    async def finish(outcome: tuple[Selection | None, Report, str]) -> None:
        reopened, report, summary = outcome
        await form.close()
        if reopened is None:
            form.app.tell(summary, report)
            return
        while form.app.view is not browser:
            await form.app.view.close()
        browser.reopen(report, summary, database=reopened)

    form.app.work("Storing", run, finish)


def _reopened(rows: Selection, folder: Path) -> Selection | None:
    """The source in view as it now is, if that is where the rows went."""
    source = rows.source
    if source.database is None or not folder.exists() or not folder.samefile(source.database):
        return None
    reopened = open_source([folder], source.options)
    return Selection(replace(reopened.source, name=source.name))
