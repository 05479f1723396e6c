"""A suite of records, and its export."""

from typing import TYPE_CHECKING

from smtui.analysis.suites.suite import EXPORT_FORMATS, SUITE_NAME, Suite
from smtui.studies import suites
from smtui.text.display import count_of
from smtui.tui.dialogs.export import EXISTING, REPLACE, run_and_tell, typed_path, unused_name
from smtui.tui.shell.work import Task
from smtui.tui.studies.screen import StudyScreen
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form

if TYPE_CHECKING:
    pass


class MatchScreen(StudyScreen):
    about = f"Target: {suites.TARGETS}"
    asks_first = True

    async def action_export(self) -> None:
        suite: Suite = self.result().subject

        def submit(form: Form) -> None:
            values = form.values
            folder, force = typed_path(values["folder"], "a folder"), values["existing"] == REPLACE

            def run(task: Task) -> str:
                suite.export(folder, values["to"], force=force, report=task.report)
                files = count_of(task.report.done, "scaled component")
                return f"Exported {files} and {SUITE_NAME} to {folder}"

            run_and_tell(form, "Exporting", run)

        entries = [
            Entry("folder", "Folder", unused_name("suite"), is_path=True),
            Entry("to", "Format", choices=EXPORT_FORMATS),
            EXISTING,
        ]
        heading = f"Export the suite of {count_of(len(suite.rows), 'record')}"
        await self.app.push_screen(Form(heading, entries, submit))
