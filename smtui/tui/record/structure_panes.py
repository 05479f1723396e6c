"""The record view's inelastic spectra, sliding block and velocity pulse."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar, TypeVar

from smtui.batch.results import ResultTable
from smtui.batch.run import Task as Batch
from smtui.batch.run import run
from smtui.batch.structure import InelasticRequest, SlideRequest
from smtui.catalog.selection import Selection
from smtui.charts.inelastic import inelastic_figure
from smtui.charts.pulse import pulse_figure
from smtui.charts.sliding import slip_figure, yield_figure
from smtui.errors import DataError, UsageError
from smtui.model.table import Table
from smtui.processing.measures.pulses import record_pulse
from smtui.tui.record.panes import ChartPane, Show
from smtui.tui.record.settings_pane import SettingsPane, Texts, flags_for, typed_numbers
from smtui.tui.record.spectrum_panes import in_view, viewport_of
from smtui.tui.record.time_cursor import in_time_view, time_viewport
from smtui.tui.rows.subject import Subject, command_for
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry

Value = TypeVar("Value")

_YIELDS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5)  # g


def values_for(rows: Selection, batch: Batch[Value], subject: Subject, task: Task) -> list[Value]:
    """One or more, or else the reason why there is none."""
    report = task.report
    found = list(run(rows, batch, subject.steps, report=report))
    if not found:
        raise DataError(next(iter((*report.failures, *report.remarks())), "there is no waveform"))
    return found


class NumbersPane(SettingsPane):
    """Its `numbers` are the rows that its command gives."""

    def __init__(self, reload: Callable[[], None]) -> None:
        super().__init__(reload)
        self.numbers: Table | None = None


class InelasticPane(NumbersPane):
    PLACES: ClassVar = ("Inelastic spectra", "Record charts")
    TITLE = "Inelastic spectra"
    ENTRIES = (
        Entry("kind", "Spectrum", choices=("CY", "R", "SD", "DUCTILITY")),
        Entry("ductility", "Ductilities", "1,2,4", "for CY, R and SD"),
        Entry("strength", "Strengths, R", "2,4,8", "for DUCTILITY"),
        Entry("hardening", "Hardening", hint="none; or a fraction such as 0.05"),
        Entry("damping", "Damping", "0.05", "a fraction, or several: 0.02,0.05"),
        Entry("periods", "Periods, s", hint="0.05 to 10; or 0.2,1,3 or 0.1..4:50"),
    )

    def request(self, texts: Texts) -> InelasticRequest:
        given = _given(texts)
        if not (levels := typed_numbers(texts[given], given)):
            raise UsageError(f"{texts['kind']} needs a {given}, such as 2,4")
        hardening = typed_numbers(texts["hardening"], "hardening", percent=True) or (0.0,)
        if len(hardening) > 1:
            raise UsageError("hardening is one fraction, with a decimal point: 0.05")
        return InelasticRequest(
            typed_numbers(texts["periods"], "periods") or InelasticRequest.periods,
            typed_numbers(texts["damping"], "damping", percent=True) or InelasticRequest.dampings,
            levels if given == "strength" else (),
            levels if given == "ductility" else (),
            hardening[0],
        )

    def prepare(self, subject: Subject, task: Task) -> Show:
        self.numbers, request = None, self.request(self.texts)
        found = values_for(subject.rows, request.task, subject, task)
        results = list(request.telling_shortfalls(found, task.report))
        figure = inelastic_figure(request, results, [self.texts["kind"]])
        self.numbers = ResultTable(request.fields, results, subject.rows)
        return partial(self.take, partial(in_view, figure), viewport_of(figure))

    def command(self, subject: Subject) -> str:
        names = (_given(self.texts), "hardening", "damping", "periods")
        flags = flags_for(**{name: self.texts[name] for name in names}, columns=self.texts["kind"])
        return command_for("response", subject.rows, *flags, "--plot", *["--linear"] * self.linear)


def _given(texts: Texts) -> str:
    return "strength" if texts["kind"] == "DUCTILITY" else "ductility"


class BlockPane(NumbersPane):
    PLACES: ClassVar = ("Sliding block", "Record charts")
    TITLE = "Sliding block"
    ENTRIES = (Entry("ky", "Yield, g", "0.1", "0.1; or several, such as 0.02..0.4:20"),)

    def request(self, texts: Texts) -> SlideRequest:
        if not (yields := typed_numbers(texts["ky"], "yield acceleration")):
            raise UsageError("type a yield acceleration in g, such as 0.1")
        return SlideRequest(yields)

    def prepare(self, subject: Subject, task: Task) -> Show:
        self.numbers, request = None, self.request(self.texts)
        results = values_for(subject.rows, request.task, subject, task)
        self.numbers = ResultTable(request.fields, results, subject.rows)
        if len(request.yields) > 1:
            figure = yield_figure(results)
            return partial(self.take, partial(in_view, figure), viewport_of(figure))
        figure = slip_figure(subject.component, request.yields[0])
        viewport = time_viewport(figure, subject.record_rows)
        return partial(self.take, partial(in_time_view, figure), viewport)

    def command(self, subject: Subject) -> str:
        return command_for("slide", subject.rows, "--ky", self.texts["ky"], "--plot")

    def action_next_yield(self) -> None:
        now = self.request(self.texts).yields[-1]
        self.texts["ky"] = f"{next((each for each in _YIELDS if each > now), _YIELDS[0]):g}"
        self.reload()


class PulsePane(ChartPane):
    PLACES: ClassVar = ("Record charts",)

    def prepare(self, subject: Subject, task: Task) -> Show:
        figure = pulse_figure(subject.record, *record_pulse(subject.record))
        viewport = time_viewport(figure, subject.record_rows)
        return partial(self.take, partial(in_time_view, figure), viewport)

    def command(self, subject: Subject) -> str:
        return command_for("measure", subject.record_rows, "--pulse", "--plot")
