"""The record view's spectral matching: before and after, and the export of the result."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import ClassVar

from smtui.batch.export import FORMATS, export_components, units_of
from smtui.charts.adjustment import VIEWS, adjustment_figure
from smtui.charts.drawing.chart import Chart, Figure
from smtui.errors import UsageError
from smtui.model.report import Report
from smtui.processing.structure.adjustment import Adjustment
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
from smtui.tui.record.panes import Show
from smtui.tui.record.settings_pane import SettingsPane, Texts, flags_for, typed_numbers
from smtui.tui.record.spectrum_panes import in_view, viewport_of
from smtui.tui.record.structure_panes import values_for
from smtui.tui.record.time_cursor import in_time_view, time_viewport
from smtui.tui.rows.aim import Aim
from smtui.tui.rows.subject import Subject, command_for
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form

_ROOM_FOR_ALL = 36  # lines, for every chart at once
_INVITATION = "Press s and give a target, to match this record's spectrum to it"


class AdjustPane(SettingsPane):
    PLACES: ClassVar = ("Spectral matching", "Record charts")
    TITLE = "Match the spectrum"
    ENTRIES = (
        Entry("target", "Target", hint="ec8:ag=0.3,ground=B, or a CSV or workbook"),
        Entry("periods", "Periods, s", hint="0.05,4"),
        Entry("of", "Match", choices=("component", "pair")),
        Entry("target_units", "Target's unit", hint="its heading's; or g, cm/s2, m/s2"),
        Entry("view", "Show", choices=VIEWS),
    )

    def __init__(self, reload: Callable[[], None]) -> None:
        super().__init__(reload)
        self.done: Adjustment | None = None
        self._done_for: Hashable = None
        self._aim, self._aim_flags = Aim({}), self._flags()

    def take_up(self, aim: Aim) -> None:
        """A suite's settings. Until they are changed, what it has matched is shown as it is."""
        self.texts |= aim.texts
        self._aim, self._aim_flags = aim, self._flags()
        if self.app.size.height < _ROOM_FOR_ALL:
            self.texts["view"] = "spectrum"

    def _is_as_aimed(self, subject: Subject) -> bool:
        return self._aim_flags == self._flags() and not subject.steps

    def request(self, texts: Texts) -> tuple[float, ...] | None:
        if not texts["target"]:
            raise UsageError("type a target, such as ec8:ag=0.3,ground=B")
        return typed_numbers(texts["periods"], "periods") or None

    def prepare(self, subject: Subject, task: Task) -> Show:
        if not self.texts["target"]:
            return partial(self.present, lambda: Figure((Chart((), empty=_INVITATION),)))
        # Matching takes a second or so, which another view of the same result need not.
        wanted = subject.record_rows, subject.place, tuple(self._flags()), subject.steps
        if self.done is None or wanted != self._done_for:
            self.done = None
            self.done, self._done_for = self._matched(subject, task), wanted
        figure = adjustment_figure(self.done, self.texts["view"])
        if self.texts["view"] == "spectrum":
            return partial(self.take, partial(in_view, figure), viewport_of(figure))
        viewport = time_viewport(figure, subject.record_rows)
        return partial(self.take, partial(in_time_view, figure), viewport)

    def _matched(self, subject: Subject, task: Task) -> Adjustment:
        from smtui.analysis.adjusting import adjust_request

        if self._aim.matched and self._is_as_aimed(subject):
            return self._aim.matched(subject)
        texts, is_pair = self.texts, self.texts["of"] == "pair"
        rows = subject.record_rows if is_pair else subject.rows
        request, notices = adjust_request(
            rows, texts["target"], self.request(texts), is_pair, texts["target_units"] or None
        )
        done = values_for(rows, request.task, subject, task)[0].adjustment
        task.report.notices += [*notices, *done.remarks]
        return done

    def _flags(self) -> list[str]:
        given = {name: self.texts[name] for name in ("target", "periods", "target_units")}
        return [*flags_for(**given), *["--pair"] * (self.texts["of"] == "pair")]

    def command(self, subject: Subject) -> str:
        if not self.texts["target"]:
            raise UsageError("there is no target yet. Press s, and type one")
        if self._aim.matched and self._is_as_aimed(subject):
            return self._aim.command
        rows = subject.record_rows if self.texts["of"] == "pair" else subject.rows
        return command_for("adjust", rows, *self._flags(), "--plot")

    def export_dialog(self) -> Form:
        if self.done is None:
            raise UsageError("nothing is matched yet. Press s, and give a target")
        components = self.done.after

        def submit(form: Form) -> None:
            values = form.values
            folder, force = typed_path(values["folder"], "a folder"), values["existing"] == REPLACE
            to, units = values["to"], values[UNITS.name]

            def run(task: Task) -> str:
                report = Report(failures=task.report.failures)
                export_components(components, folder, to, units=units, force=force, report=report)
                files = count_of(report.done, "matched component")
                return f"Exported {files} to {folder}, in {units_of(to, units)}"

            run_and_tell(form, "Exporting", run)

        entries = [
            Entry("folder", "Folder", unused_name("matched"), is_path=True),
            Entry("to", "Format", choices=[name for name in FORMATS if name != "original"]),
            EXISTING,
            UNITS,
        ]
        return ExportForm(
            f"Export {count_of(len(components), 'matched component')}", entries, submit
        )
