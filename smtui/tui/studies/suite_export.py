"""The dialog that hands a suite over."""

from collections.abc import Sequence

from smtui.analysis.suites.hand_over import EXPORT_FORMATS
from smtui.analysis.suites.suite import Suite
from smtui.catalog.selection import Selection
from smtui.studies.suites import export_suite
from smtui.text.display import count_of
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
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form


def suite_dialog(suite: Suite, selection: Selection, flags: Sequence[str]) -> Form:
    """`flags` are those of `match` that give this suite from the selection."""

    def submit(form: Form) -> None:
        values = form.values
        folder, force = typed_path(values["folder"], "a folder"), values["existing"] == REPLACE
        to, units = values["to"], values[UNITS.name]
        handed = ["--out", str(folder), "--to", to, "--out-units", units]
        command = command_line("match", selection, *flags, *handed)

        def run(task: Task) -> str:
            return f"Exported {export_suite(suite, folder, to, units, command, force, task.report)}"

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
    return ExportForm(heading, entries, submit, about)
