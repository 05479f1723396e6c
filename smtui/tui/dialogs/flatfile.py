"""Saving a flatfile from the app."""

from smtui.analysis.flatfile import COMPONENTS, flatfile
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.formats.writers.tables import check_table_path, save_table, stating_units
from smtui.text.display import count_of
from smtui.text.number_list import read_numbers
from smtui.tui.dialogs.export import EXISTING, REPLACE, run_and_tell, typed_path, unused_name
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form
from smtui.workers.library_call import Work

_ABOUT = (
    "One row a record, as .csv, .json or .dbf. Refused and rejected records are left out. "
    "Leave the periods blank for the usual ones."
)


def flatfile_dialog(rows: Selection, adjective: str = "selected") -> Form:
    def submit(form: Form) -> None:
        values = form.values
        path, force = typed_path(values["file"], "a file"), values["existing"] == REPLACE
        periods = _periods(values["periods"])
        check_table_path(path, force)

        def run(task: Task) -> str:
            with task.executor() as executor:
                work = Work(executor, task.report)
                table = flatfile(rows, periods, values["component"], jobs=work)
            table = stating_units(table, form.app.units, path.suffix.lower())
            task.report.notices += save_table([table], path, force)
            return f"Saved {count_of(len(table), 'record')} to {path}, in {form.app.units}"

        run_and_tell(form, "Making the flatfile", run)

    entries = [
        Entry("file", "File", unused_name("flatfile", ".csv"), is_path=True),
        Entry("periods", "Periods (s)"),
        Entry("component", "Component", choices=COMPONENTS),
        EXISTING,
    ]
    return Form(f"Flatfile of {count_of(len(rows), f'{adjective} row')}", entries, submit, _ABOUT)


def _periods(text: str) -> tuple[float, ...] | None:
    try:
        return read_numbers(text) if text.strip() else None
    except ValueError as error:
        raise UsageError(f"{error}. Give periods such as 0.2,1,3") from None
