"""The measures that are integrals and durations of one component's motion."""

import math

import numpy as np

from smtui.model.table import Floats
from smtui.model.units import G
from smtui.processing.calculus import running_integral
from smtui.processing.series import peak
from smtui.processing.windows import STRONG, crossings

_BRACKET, _CAVSTD_LEVEL, _CAV5_LEVEL = 0.05 * G, 0.025 * G, 5.0


class Energy:
    """The integral of a^2, and the fractional samples at which shares of it have arrived."""

    def __init__(self, acc: Floats, dt: float) -> None:
        self.dt, self._squares = dt, np.square(acc)
        running = running_integral(self._squares, dt)
        self.total = float(running[-1])
        self.first, self.last, self.at5, self.at75, self.at95 = crossings(
            running, (*STRONG, 0.05, 0.75, 0.95)
        )

    @property
    def mean_square(self) -> float:
        """In the strong window."""
        return _mean_between(self._squares, self.first, self.last)

    @property
    def significant_mean_square(self) -> float:
        return _mean_between(self._squares, self.at5, self.at95)


def acceleration_measures(acc: Floats, energy: Energy) -> dict[str, float]:
    dt, sizes, mean_square = energy.dt, np.abs(acc), energy.mean_square
    pga = float(sizes.max())
    bracketed = np.flatnonzero(sizes >= _BRACKET) if pga >= _BRACKET else (0,)
    duration, significant = (energy.last - energy.first) * dt, (energy.at95 - energy.at5) * dt
    return {
        "PGA": pga,
        "DUR": duration,
        "D5_95": significant,
        "D5_75": (energy.at75 - energy.at5) * dt,
        "DBRACKET": float(bracketed[-1] - bracketed[0]) * dt,
        "RMS": math.sqrt(mean_square),
        "LAMB": mean_square,
        "IARI": energy.total,
        "ARIAS": math.pi / (2 * G) * energy.total,
        "CAV": _mean_between(sizes, energy.first, energy.last) * duration,
        "CAVALL": _area(sizes) * dt,
        "CAVSTD": _standardised_area(sizes, dt) * dt if pga >= _CAVSTD_LEVEL else 0.0,
        "CAV5": _area(sizes * (sizes >= _CAV5_LEVEL)) * dt,
        "IANG": math.sqrt(mean_square) * significant**0.25,
        "ICHAR": energy.significant_mean_square**0.75 * math.sqrt(significant),
    }


def velocity_measures(velocity: Floats, displacement: Floats, energy: Energy) -> dict[str, float]:
    squares, pgv = np.square(velocity), peak(velocity)
    return {
        "PGV": pgv,
        "PGD": peak(displacement),
        "VRMS": math.sqrt(_mean_between(squares, energy.first, energy.last)),
        "SED": _area(squares) * energy.dt,
        "IFAJFAR": pgv * ((energy.at95 - energy.at5) * energy.dt) ** 0.25,
    }


def _area(values: Floats) -> float:
    """By the trapezoidal rule, for an interval of 1."""
    return float(values.sum() - (values[0] + values[-1]) / 2)


def _standardised_area(sizes: Floats, dt: float) -> float:
    """Of the seconds that reach the level. Neighbours share the sample between them."""
    starts = np.arange(0.5, sizes.size - 1, max(1 / dt, 1)).astype(np.intp)
    at_ends = sizes[np.append(starts[1:], -1)]
    areas = np.add.reduceat(sizes[:-1], starts) + (at_ends - sizes[starts]) / 2
    highest = np.maximum(np.maximum.reduceat(sizes, starts), at_ends)
    return float(areas[highest >= _CAVSTD_LEVEL].sum())


def _mean_between(values: Floats, first: float, last: float) -> float:
    """Between two fractional samples, where a part of a step has that part of its area."""
    start, end = min(int(first), values.size - 2), min(int(last), values.size - 2)
    area = _area(values[start : end + 1])
    area += (last - end) * float(values[end] + values[end + 1]) / 2
    area -= (first - start) * float(values[start] + values[start + 1]) / 2
    return max(area, 0.0) / (last - first)
