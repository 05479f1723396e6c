"""Saving any chart as an image."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from smtui.system.files import safe_name
from smtui.tui.dialogs.export import EXISTING, REPLACE, run_and_tell, typed_path, unused_name
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form

if TYPE_CHECKING:
    from smtui.charts.drawing.chart import Figure


def image_dialog(make: Callable[[], "Figure"], stem: str, linear: bool = False) -> Form:
    """`make` runs in a thread. `stem` is the name offered for the file."""

    def submit(form: Form) -> None:
        path, force = typed_path(form.values["file"], "a file"), form.values["existing"] == REPLACE

        def run(task: Task) -> str:
            from smtui.charts.conversion import bare, shown_as
            from smtui.charts.drawing.image import save

            figure = shown_as(make(), form.app.units, linear)
            figure = bare(figure) if form.values["notes"] == "none" else figure
            task.check()
            task.report.notices += save(figure, path, force)
            return f"Saved the chart to {path}"

        run_and_tell(form, "Saving", run)

    entries = [
        Entry("file", "File", unused_name(safe_name(stem), ".png"), is_path=True),
        EXISTING,
        Entry("notes", "Title and notes", choices=("shown", "none")),
    ]
    return Form("Save the chart", entries, submit, "End the name with .png, .svg or .pdf.")
