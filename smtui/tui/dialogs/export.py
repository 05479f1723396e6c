"""SMEXPORT in the app."""

from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from smtui.batch.export import FORMATS, export, units_of
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.formats.writers.tables import save_table, stating_units
from smtui.model.report import Report
from smtui.model.table import Table
from smtui.model.units import OUT_UNITS, STORED_UNITS
from smtui.text.display import count_of
from smtui.tui.shell.memory import remembered
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form

if TYPE_CHECKING:
    from smtui.processing.steps import Steps

FLATFILE = "flatfile"
KEEP, REPLACE = "keep", "replace"
EXISTING = Entry("existing", "Existing files", choices=(KEEP, REPLACE))
UNITS = Entry("out_units", "Unit", choices=OUT_UNITS)


def unused_name(stem: str, suffix: str = "") -> str:
    names = (f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(name for name in names if _is_free(Path(name)))


def _is_free(path: Path) -> bool:
    """A failed export leaves its folder empty."""
    return not path.exists() or (path.is_dir() and not any(path.glob("*")))


def typed_path(text: str, what: str) -> Path:
    if not text:
        raise UsageError(f"type the name of {what}")
    return Path(text).expanduser()


def run_and_tell(form: Form, label: str, run: Callable[[Task], str]) -> None:
    """Run a form's work. Then close the form, and show the summary that the work returned."""

    async def finish(outcome: tuple[str, Report]) -> None:
        await form.close()
        form.app.tell(*outcome)

    form.app.work(label, lambda task: (run(task), task.report), finish)


class ExportForm(Form):
    """It opens on the format last used, and on the app's unit unless another was chosen since."""

    @property
    def _last(self) -> dict[str, str]:
        formats = next(entry.choices for entry in self.boxes.entries if entry.name == "to")
        return remembered(self.app, "export", *formats)

    def on_mount(self) -> None:
        boxes, last, shown = self.boxes.boxes, self._last, self.app.units
        boxes["to"].put(last.get("to", boxes["to"].value))
        boxes[UNITS.name].put(last[UNITS.name] if last.get("shown") == shown else shown)

    async def action_submit(self) -> None:
        if self.values["to"] != FLATFILE:
            self._last.update(self.values, shown=self.app.units)
        await super().action_submit()


def export_dialog(
    rows: Selection, adjective: str, flatfile: Callable[[], Form] | None = None
) -> Form:
    """Export components, or save the rows of a table that has no waveforms.

    `flatfile` makes the form to go on to, where that is offered as a format.
    """
    if rows.source.root is None:
        return save_dialog(rows, f"{adjective} row", "selection", "This table has no waveforms. ")
    entries = [
        Entry("folder", "Folder", unused_name("export"), is_path=True),
        Entry("to", "Format", choices=(*FORMATS, *[FLATFILE] * bool(flatfile))),
        EXISTING,
        UNITS,
    ]
    heading = f"Export {count_of(len(rows), f'{adjective} component')}"

    async def submit(form: Form) -> None:
        if flatfile and form.values["to"] == FLATFILE:
            await form.app.switch_screen(flatfile())
        else:
            start_export(form, rows)

    return ExportForm(heading, entries, submit)


def start_export(form: Form, rows: Selection, steps: "Steps | None" = None) -> None:
    """As the form's `folder`, `to` and `existing` say, and its `out_units` or else the app's."""
    values = form.values
    folder, force = typed_path(values["folder"], "a folder"), values["existing"] == REPLACE
    to = values["to"]
    units = STORED_UNITS if to == "original" else values.get("out_units", form.app.units)

    def run(task: Task) -> str:
        report = task.report
        with task.executor() as executor:
            export(
                rows,
                folder,
                to,
                steps=steps,
                units=units,
                force=force,
                executor=executor,
                report=report,
            )
        unit = "" if to == "original" else f", in {units_of(to, units)}"
        return f"Exported {count_of(report.done, 'file')} to {folder}{unit}"

    run_and_tell(form, "Exporting", run)


def save_dialog(rows: Table, noun: str, stem: str, remark: str = "") -> Form:
    def submit(form: Form) -> None:
        path, force = typed_path(form.values["file"], "a file"), form.values["existing"] == REPLACE

        def run(task: Task) -> str:
            stated = stating_units(rows, form.app.units, path.suffix.lower())
            task.report.notices += save_table([stated], path, force)
            return f"Saved {count_of(len(rows), 'row')} to {path}"

        run_and_tell(form, "Saving", run)

    entries = [Entry("file", "File", unused_name(stem, ".csv"), is_path=True), EXISTING]
    about = f"{remark}The rows can be saved as .csv, .json or .dbf."
    return Form(f"Save {count_of(len(rows), noun)}", entries, submit, about)
