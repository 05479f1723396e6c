"""Yielding oscillators and sliding blocks over a selection: their settings, columns and rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from smtui.batch.results import Result
from smtui.batch.run import Task
from smtui.batch.spectra import OSCILLATOR, moving_acceleration
from smtui.errors import DataError, UsageError
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component, Record
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.table import Floats
from smtui.processing.response import DEFAULT_DAMPING, DEFAULT_PERIODS
from smtui.processing.structure import inelastic, sliding

INELASTIC_FIELDS = (
    Field("R", description="Elastic strength over yield strength"),
    Field("DUCTILITY", description="Peak over yield displacement"),
    Field("CY", description="Yield strength over weight"),
    Field("SD", unit="cm", description="Peak displacement"),
)


@dataclass(frozen=True)
class InelasticRequest:
    periods: tuple[float, ...] = tuple(each for each in DEFAULT_PERIODS if each >= 0.05)
    dampings: tuple[float, ...] = (DEFAULT_DAMPING,)
    strengths: tuple[float, ...] = ()
    ductilities: tuple[float, ...] = ()
    hardening: float = 0.0

    fields = (ATTRIBUTES["RECID"], *OSCILLATOR, *INELASTIC_FIELDS)

    def __post_init__(self) -> None:
        if bool(self.strengths) == bool(self.ductilities):
            raise UsageError("give one of --strength and --ductility: each follows from the other")
        for damping in self.dampings:
            inelastic.check_inelastic(self.periods, damping, self.hardening)
        (inelastic.check_strengths if self.strengths else inelastic.check_ductilities)(self.levels)

    @property
    def levels(self) -> tuple[float, ...]:
        return self.strengths or self.ductilities

    @property
    def task(self) -> Task[Result]:
        return Task(self._spectra, acceleration_only=True)

    def _spectra(self, record: Record, chosen: dict[Component, int]) -> list[Result]:
        """Rows go by damping, then by level, then by period."""
        ((component, position),) = chosen.items()
        solve = inelastic.constant_strength if self.strengths else inelastic.constant_ductility
        acc = moving_acceleration(component)
        found = [
            solve(acc, component.dt, self.periods, self.levels, damping, self.hardening)
            for damping in self.dampings
        ]
        dampings, _, periods = np.meshgrid(self.dampings, self.levels, self.periods, indexing="ij")
        columns = {"DAMPING": dampings.ravel(), "PERIOD": periods.ravel()}
        for field in INELASTIC_FIELDS:
            columns[field.name] = np.ravel([getattr(each, field.name.lower()) for each in found])
        if np.isnan(columns["R"]).all():
            raise DataError(self._unreached(columns["PERIOD"]))
        return [Result.of(component, position, columns)]

    def telling_shortfalls(self, results: Iterable[Result], report: Report) -> Iterator[Result]:
        """The results, with a notice of why for each that has empty rows."""
        for result in results:
            missed = np.asarray(result.columns["PERIOD"])[np.isnan(result.columns["R"])]
            if missed.size:
                report.notices.append(f"{result.recid}: {self._unreached(missed)}")
            yield result

    def _unreached(self, periods: Floats) -> str:
        span = " to ".join(f"{each:g}" for each in dict.fromkeys((periods.min(), periods.max())))
        return (
            f"a ductility of {max(self.levels):g} is not reached at {span} s by any R up to "
            f"{inelastic.GREATEST_R:,.0f}. Give a lower --ductility"
        )


@dataclass(frozen=True)
class SlideRequest:
    yields: tuple[float, ...]  # g

    fields = (
        ATTRIBUTES["RECID"],
        Field("KY", unit="g", description="Yield acceleration"),
        Field("NORMAL", unit="cm", description="Slip where acceleration passes +KY"),
        Field("INVERSE", unit="cm", description="Slip where acceleration passes -KY"),
    )

    def __post_init__(self) -> None:
        sliding.check_yields(self.yields)

    @property
    def task(self) -> Task[Result]:
        return Task(self._slips, acceleration_only=True)

    def _slips(self, record: Record, chosen: dict[Component, int]) -> list[Result]:
        ((component, position),) = chosen.items()
        acc = moving_acceleration(component)
        columns = {
            "KY": np.array(self.yields, dtype=float),
            "NORMAL": sliding.sliding_block(acc, component.dt, self.yields),
            "INVERSE": sliding.sliding_block(-acc, component.dt, self.yields),
        }
        return [Result.of(component, position, columns)]
