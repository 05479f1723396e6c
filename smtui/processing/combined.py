"""The two horizontals of a record as one motion, in the ways that flatfiles give it."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from smtui.errors import DataError
from smtui.model.component import Record
from smtui.model.table import Floats
from smtui.model.units import G
from smtui.processing.alignment import horizontal_pair
from smtui.processing.calculus import running_integral
from smtui.processing.motion import acceleration_of, velocity_and_displacement
from smtui.processing.response import response_spectrum
from smtui.processing.rotated import record_rotd
from smtui.processing.series import is_dead, peak
from smtui.processing.windows import crossings

_PERCENTILES = {"rotd50": 50, "rotd100": 100}


def combined_motion(
    record: Record, periods: Sequence[float], component: str
) -> tuple[dict[str, float], Floats]:
    """The peaks, durations and Arias intensity by name, and the 5% pseudo-accelerations.

    `component` is rotd50, rotd100, geomean or larger. Durations are always the geometric mean of
    the two, and Arias intensity the mean, which is the same however the sensor is turned.
    """
    pair = horizontal_pair(record, "a flatfile")
    series = [acceleration_of(each) for each in pair]
    if any(map(is_dead, series)):
        raise DataError("a horizontal is dead. Leave the record out with --where")
    integrals = [velocity_and_displacement(*each) for each in zip(pair, series, strict=True)]
    wanted = [0.0, *periods]

    def peak_of(both: Sequence[Floats]) -> float:
        if component not in _PERCENTILES:
            return float(_combine(component, *map(peak, both)))
        # A rigid oscillator gives the peak of whatever series it is given.
        turned = (replace(c, samples=s, datatype="A") for c, s in zip(pair, both, strict=True))
        return record_rotd(Record(tuple(turned)), 0.0, percentile=_PERCENTILES[component]).item()

    if component in _PERCENTILES:
        spectrum = record_rotd(Record(pair), wanted, percentile=_PERCENTILES[component])
    else:
        spectra = (response_spectrum(s, c.dt, wanted) for c, s in zip(pair, series, strict=True))
        spectrum = _combine(component, *spectra)
    one, other = (_in_time(s, c.dt) for c, s in zip(pair, series, strict=True))
    measures = {
        "PGA": float(spectrum[0]),
        "PGV": peak_of([velocity for velocity, _ in integrals]),
        "PGD": peak_of([displacement for _, displacement in integrals]),
        "D5_75": math.sqrt(one[0] * other[0]),
        "D5_95": math.sqrt(one[1] * other[1]),
        "ARIAS": (one[2] + other[2]) / 2,
    }
    return measures, spectrum[1:]


def _combine(component: str, one: Floats | float, other: Floats | float) -> Floats:
    return np.asarray(np.maximum(one, other) if component == "larger" else np.sqrt(one * other))


def _in_time(acc: Floats, dt: float) -> tuple[float, float, float]:
    """The two significant durations, and Arias intensity."""
    energy = running_integral(np.square(acc), dt)
    at5, at75, at95 = crossings(energy, (0.05, 0.75, 0.95))
    return (at75 - at5) * dt, (at95 - at5) * dt, math.pi / (2 * G) * float(energy[-1])
