"""SPECTRUM and RESPONSE over a selection: their settings, their columns and their rows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from smtui.batch.results import Result
from smtui.batch.run import NO_STEPS, LeftOut, Task, run
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component, Record
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.table import Floats
from smtui.processing import fourier, response
from smtui.processing.motion import acceleration_of
from smtui.processing.rotated import record_rotd
from smtui.processing.series import is_dead, positive_list
from smtui.processing.steps import Steps
from smtui.processing.structure.collapse_measures import fiv3, sa_avg
from smtui.workers.executor import SERIAL, Executor

_COMPONENT_KEYS = (ATTRIBUTES["RECID"],)
_RECORD_KEYS = tuple(ATTRIBUTES[name] for name in ("RECID", "EVID", "STID"))
_FREQUENCY = Field("FREQUENCY", unit="Hz")
OSCILLATOR = (Field("DAMPING"), Field("PERIOD", unit="s"))
_PEAKS = ("sd", "sv", "sa", "psv", "psa")
NAMED_ONLY = (  # each costs several times the usual spectra
    Field("SAAVG", unit="cm/s2", description="Average spectral acceleration"),
    Field("FIV3", unit="cm/s", description="Filtered incremental velocity"),
)
_DEAD = "the channel is dead, and was left out"


@dataclass(frozen=True)
class SpectrumRequest:
    kind: str = "fas"  # or power, energy, hv, spectrogram
    smooth: str | None = None
    frequencies: tuple[float, ...] | None = None
    frame: float | None = None  # s, of a spectrogram

    def __post_init__(self) -> None:
        positive_list(self.frequencies or (), "frequency", "Hz")
        if self.kind == "spectrogram" and (self.smooth or self.frequencies):
            raise UsageError(
                "a spectrogram takes no --smooth or --frequencies. --frame sets its resolution"
            )
        if self.frame is not None and self.kind != "spectrogram":
            raise UsageError(
                "--frame is the length of a spectrogram's frames. Add --kind spectrogram"
            )
        if self.frame is not None and not 0 < self.frame < np.inf:
            raise UsageError(f"--frame takes seconds above 0, such as 2.56; not {self.frame:g}")

    @property
    def fields(self) -> tuple[Field, ...]:
        if self.kind == "hv":
            return (*_RECORD_KEYS, _FREQUENCY, Field("HV"))
        if self.kind == "spectrogram":
            amplitude = Field("FAS", unit=fourier.UNITS["fas"])
            return (*_COMPONENT_KEYS, Field("TIME", unit="s"), _FREQUENCY, amplitude)
        return (
            *_COMPONENT_KEYS,
            _FREQUENCY,
            Field(self.kind.upper(), unit=fourier.UNITS[self.kind]),
        )

    @property
    def task(self) -> Task[Result]:
        if self.kind == "hv":
            return Task(self._ratio, whole_record=True)
        return Task(self._spectrum)

    def _spectrum(self, record: Record, chosen: dict[Component, int]) -> list[Result]:
        ((component, position),) = chosen.items()
        if is_dead(component.samples):
            raise LeftOut(_DEAD)
        if self.kind == "spectrogram":
            return [Result.of(component, position, self._frames(component))]
        hertz, values = fourier.component_spectrum(
            component, self.kind, self.smooth, self.frequencies
        )
        columns = {
            "FREQUENCY": hertz if self.frequencies else _tidy(hertz),
            self.kind.upper(): values,
        }
        return [Result.of(component, position, columns)]

    def _frames(self, component: Component) -> dict[str, Floats]:
        found = fourier.spectrogram(component.samples, component.dt, self.frame)
        # As with the other spectra, velocity and displacement give that of their acceleration.
        scale = (2 * np.pi * found.frequencies) ** "AVD".index(component.motion)
        return {
            "TIME": np.repeat(_tidy(found.times), len(found.frequencies)),
            "FREQUENCY": np.tile(_tidy(found.frequencies), len(found.times)),
            "FAS": (found.amplitudes.T * scale).ravel(),
        }

    def _ratio(self, record: Record, chosen: dict[Component, int]) -> list[Result]:
        hertz, ratio = fourier.hv_ratio(record, self.frequencies, self.smooth)
        return [_of_record(record, chosen, {"FREQUENCY": hertz, "HV": ratio})]


@dataclass(frozen=True)
class ResponseRequest:
    periods: tuple[float, ...] = response.DEFAULT_PERIODS
    dampings: tuple[float, ...] = (response.DEFAULT_DAMPING,)
    percentiles: tuple[float, ...] = ()  # of RotD, which takes the place of the other columns
    energy: bool = False
    named: tuple[str, ...] = ()  # the columns that were asked for, in capitals

    def __post_init__(self) -> None:
        for damping in self.dampings:
            response.check_oscillators(self.periods, damping)
        if not all(0 <= each <= 100 and each == int(each) for each in self.percentiles):
            raise UsageError("--rotd takes whole percentiles from 0 to 100, such as 50 or 0,50,100")
        if self.percentiles and self.energy:
            raise UsageError("RotD is of pseudo-acceleration alone. Give --rotd or --energy")
        if self.percentiles and (others := [f.name for f in NAMED_ONLY if f.name in self.named]):
            raise UsageError(f"{others[0]} is of one component. Leave out --rotd")

    @property
    def fields(self) -> tuple[Field, ...]:
        if self.percentiles:
            names = (f"ROTD{each:.0f}" for each in self.percentiles)
            rotated = (Field(name, unit=response.UNITS["psa"]) for name in names)
            return (*_RECORD_KEYS, *OSCILLATOR, *rotated)
        kinds = (*_PEAKS, "energy") if self.energy else _PEAKS
        peaks = (Field(kind.upper(), unit=response.UNITS[kind]) for kind in kinds)
        others = (field for field in NAMED_ONLY if field.name in self.named)
        return (*_COMPONENT_KEYS, *OSCILLATOR, *peaks, *others)

    @property
    def task(self) -> Task[Result]:
        if self.percentiles:
            return Task(self._rotated, whole_record=True, acceleration_only=True)
        return Task(self._response, acceleration_only=True)

    def _oscillators(self) -> dict[str, Floats]:
        return {
            "DAMPING": np.repeat(np.array(self.dampings, dtype=float), len(self.periods)),
            "PERIOD": np.tile(np.array(self.periods, dtype=float), len(self.dampings)),
        }

    def _response(self, record: Record, chosen: dict[Component, int]) -> list[Result]:
        ((component, position),) = chosen.items()
        acc, dt = moving_acceleration(component), component.dt
        spectra = [response.response_spectra(acc, dt, self.periods, each) for each in self.dampings]
        columns = self._oscillators()
        for kind in _PEAKS:
            columns[kind.upper()] = np.concatenate([getattr(each, kind) for each in spectra])
        if self.energy:
            energies = [
                response.input_energy(acc, dt, self.periods, each) for each in self.dampings
            ]
            columns["ENERGY"] = np.concatenate(energies)
        if "SAAVG" in self.named:
            averages = [sa_avg(acc, dt, self.periods, each) for each in self.dampings]
            columns["SAAVG"] = np.concatenate(averages)
        if "FIV3" in self.named:
            columns["FIV3"] = np.tile(fiv3(acc, dt, self.periods), len(self.dampings))
        return [Result.of(component, position, columns)]

    def _rotated(self, record: Record, chosen: dict[Component, int]) -> list[Result]:
        found = [
            record_rotd(record, self.periods, each, self.percentiles) for each in self.dampings
        ]
        names = (field.name for field in self.fields[-len(self.percentiles) :])
        columns = dict(zip(names, np.concatenate(found, axis=1), strict=True))
        return [_of_record(record, chosen, self._oscillators() | columns)]


def spectra(
    selection: Selection,
    request: SpectrumRequest | ResponseRequest,
    steps: Steps = NO_STEPS,
    *,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Iterator[Result]:
    """A result for each component; for H/V and RotD, for each record that has a selected row."""
    return run(selection, request.task, steps, executor=executor, report=report)


def moving_acceleration(component: Component) -> Floats:
    acc = acceleration_of(component)
    # In corrected data a constant is a true step; in uncorrected data it is an offset.
    if not acc.any() or (is_dead(acc) and not component.corrected):
        raise LeftOut(_DEAD)
    return acc


def _of_record(record: Record, chosen: dict[Component, int], columns: dict[str, Floats]) -> Result:
    """A record goes by its first horizontal, whichever of its rows were selected."""
    first = record.horizontals[0]
    return Result.of(first, chosen.get(first, min(chosen.values())), columns)


def _tidy(steps: Floats) -> Floats:
    """Multiples of a step without their rounding error: 0.3, not 0.30000000000000004."""
    return np.round(steps, 12)
