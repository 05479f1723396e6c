"""The record view's Fourier and response spectra."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import ClassVar, TypeAlias

import numpy as np

from smtui.analysis.models.ground_motion.registry import MODELS
from smtui.batch.results import ResultTable
from smtui.batch.spectra import ResponseRequest, SpectrumRequest, spectra
from smtui.catalog.selection import Selection
from smtui.charts.drawing.chart import Figure, Mark
from smtui.charts.drawing.scale import fit
from smtui.charts.spectra import SMOOTHED_AT, most_drawn, spectra_figure, with_read_out
from smtui.errors import DataError, UsageError
from smtui.model.table import Table
from smtui.tui.record.panes import Show
from smtui.tui.record.settings_pane import SettingsPane, Texts, flags_for, typed_numbers
from smtui.tui.rows.subject import Subject, command_for
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.viewport import Viewport

Request: TypeAlias = SpectrumRequest | ResponseRequest

_STEPS = 2000  # of the cursor, from end to end


class SpectrumPane(SettingsPane):
    """One record's spectra, or those of the marked rows with it."""

    def __init__(self, reload: Callable[[], None], marked: Callable[[], Selection]) -> None:
        super().__init__(reload)
        self.overlay = True
        self.numbers: Table | None = None
        self._marked = marked

    @abstractmethod
    def request(self, texts: Texts) -> Request: ...

    @abstractmethod
    def arguments(self) -> list[str]:
        """The command, and its flags for these settings."""

    def columns(self) -> Sequence[str]:
        return ()

    def with_model(self) -> bool:
        return False

    def ground_motion_model(self) -> str:
        """Its name, if one is chosen and this is a spectrum that it gives."""
        model = self.texts.get("model", "")
        return (
            model if model in MODELS and self.texts["kind"] in ("PSA", "PSV", "SD", "RotD") else ""
        )

    def rows(self, subject: Subject) -> Selection:
        """The marked rows come with the current component, not with its whole record."""
        marked = self._marked()
        if not (self.overlay and len(marked)):
            return subject.rows
        own = subject.alone().rows.source_rows()
        others = marked.source_rows()
        return replace(subject.rows, rows=np.concatenate([own, others[others != own[0]]]))

    def prepare(self, subject: Subject, task: Task) -> Show:
        self.numbers = None
        request, rows, report = self.request(self.texts), self.rows(subject), task.report
        if len(rows) > (most := most_drawn(request)):
            report.notices.append(f"the chart shows the first {most} of {len(rows):,} rows")
            rows = rows.subset(range(most))
        results = list(spectra(rows, request, subject.steps, report=report))
        if not results and (reasons := [*report.failures, *report.remarks()]):
            raise DataError(reasons[0])
        figure = spectra_figure(request, results, self.columns(), kamchatka=self.with_model())
        if isinstance(request, ResponseRequest) and (model := self.ground_motion_model()):
            from smtui.charts.ground_motion import over_response

            figure = over_response(figure, request, results, self.columns(), rows, model)
        self.numbers = ResultTable(request.fields, results, rows)
        return partial(self.take, partial(in_view, figure), viewport_of(figure))

    def command(self, subject: Subject) -> str:
        name, *flags = self.arguments()
        return command_for(name, self.rows(subject), *flags, "--plot", *["--linear"] * self.linear)

    def action_overlay(self) -> None:
        if not len(self._marked()):
            raise UsageError("no row is marked. Mark some with Space, to see them on one chart")
        self.overlay = not self.overlay
        self.reload()


class FourierPane(SpectrumPane):
    PLACES: ClassVar = ("Spectra", "Fourier spectra", "Record charts")
    TITLE = "Fourier spectra"
    ENTRIES = (
        Entry("kind", "Spectrum", choices=("fas", "power", "energy", "hv", "spectrogram")),
        Entry("smooth", "Smoothing", choices=("konno", "log-rms", "raw")),
        Entry("frequencies", "Frequencies, Hz", hint="all; or 0.5,1,2 or 0.1..25:100"),
        Entry("kamchatka", "Kamchatka model", choices=("off", "on")),
    )

    def request(self, texts: Texts) -> SpectrumRequest:
        smooth, frequencies = self._sampling(texts)
        return SpectrumRequest(
            texts["kind"], smooth, typed_numbers(frequencies, "frequencies") or None
        )

    def with_model(self) -> bool:
        return (self.texts["kind"], self.texts["kamchatka"]) == ("fas", "on")

    def arguments(self) -> list[str]:
        smooth, frequencies = self._sampling(self.texts)
        kind = self.texts["kind"]
        flags = flags_for(
            kind=kind if kind != "fas" else "", smooth=smooth, frequencies=frequencies
        )
        return ["spectrum", *flags, *["--kamchatka"] * self.with_model()]

    @staticmethod
    def _sampling(texts: Texts) -> tuple[str | None, str]:
        if texts["kind"] == "spectrogram":
            return None, ""
        if texts["smooth"] == "raw":
            return None, texts["frequencies"]
        return texts["smooth"], texts["frequencies"] or SMOOTHED_AT * (texts["kind"] != "hv")

    def action_model(self) -> None:
        self.texts.update(kind="fas", kamchatka="off" if self.with_model() else "on")
        self.reload()


class ResponsePane(SpectrumPane):
    PLACES: ClassVar = ("Spectra", "Response spectra", "Record charts")
    TITLE = "Response spectra"
    ENTRIES = (
        Entry(
            "kind",
            "Spectrum",
            choices=("PSA", "PSV", "SD", "SV", "SA", "energy", "RotD", "SAAVG", "FIV3"),
        ),
        Entry("damping", "Damping", "0.05", "a fraction, or several: 0.02,0.05"),
        Entry("periods", "Periods, s", hint="0.01 to 10; or 0.2,1,3 or 0.05..10:100"),
        Entry("model", "Model", choices=("none", *MODELS)),
    )

    def request(self, texts: Texts) -> ResponseRequest:
        usual = ResponseRequest()
        return ResponseRequest(
            typed_numbers(texts["periods"], "periods") or usual.periods,
            typed_numbers(texts["damping"], "damping", percent=True) or usual.dampings,
            self._percentiles(texts),
            texts["kind"] == "energy",
            (texts["kind"],),
        )

    def columns(self) -> Sequence[str]:
        return () if self.texts["kind"] in ("PSA", "energy", "RotD") else (self.texts["kind"],)

    def arguments(self) -> list[str]:
        flags = flags_for(
            damping=self.texts["damping"],
            periods=self.texts["periods"],
            rotd=",".join(map(str, self._percentiles(self.texts))),
            columns=",".join(self.columns()),
            model=self.ground_motion_model(),
        )
        return ["response", *flags, *["--energy"] * (self.texts["kind"] == "energy")]

    def _percentiles(self, texts: Texts) -> tuple[int, ...]:
        if texts["kind"] != "RotD":
            return ()
        return (50,) if self.overlay and len(self._marked()) else (0, 50, 100)


def viewport_of(figure: Figure) -> Viewport:
    scale = fit(figure.charts, "x")
    peaks = (each.x for each in figure.charts[0].series if isinstance(each, Mark))
    step, peak = scale.length / _STEPS, next(peaks, scale.limits[0])
    return Viewport(scale.limits, step, peak, scale.log)


def in_view(figure: Figure, viewport: Viewport) -> Figure:
    charts = (replace(each, x=replace(each.x, limits=viewport.window)) for each in figure.charts)
    figure = replace(figure, charts=tuple(charts))
    return figure if viewport.cursor is None else with_read_out(figure, viewport.cursor)
