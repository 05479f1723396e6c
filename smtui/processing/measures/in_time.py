"""The measures that are integrals and durations of motion. Each has a value for each row."""

import math

import numpy as np

from smtui.model.table import Floats
from smtui.model.units import G
from smtui.processing.calculus import running_integral
from smtui.processing.series import row_peaks
from smtui.processing.windows import STRONG, row_crossings

_BRACKET, _CAVSTD_LEVEL, _CAV5_LEVEL = 0.05 * G, 0.025 * G, 5.0
_SHARES = (*STRONG, 0.05, 0.75, 0.95)


class Energy:
    """The integral of a^2, and the fractional samples at which shares of it have arrived."""

    def __init__(self, rows: Floats, dt: float) -> None:
        running = running_integral(np.square(rows), dt)
        self.dt, self.total = dt, running[:, -1].copy()
        self.first, self.last, self.at5, self.at75, self.at95 = row_crossings(running, _SHARES).T
        self.duration, self.significant = (self.last - self.first) * dt, (self.at95 - self.at5) * dt

    @property
    def mean_square(self) -> Floats:
        """In the strong window."""
        return np.asarray((STRONG[1] - STRONG[0]) * self.total / self.duration)


def acceleration_measures(sizes: Floats, energy: Energy) -> dict[str, Floats]:
    """`sizes` are abs(a)."""
    dt, mean_square, significant = energy.dt, energy.mean_square, energy.significant
    rms = np.sqrt(mean_square)
    return {
        "PGA": sizes.max(axis=1),
        "DUR": energy.duration,
        "D5_95": significant,
        "D5_75": (energy.at75 - energy.at5) * dt,
        "DBRACKET": _bracket(sizes >= _BRACKET) * dt,
        "RMS": rms,
        "LAMB": mean_square,
        "IARI": energy.total,
        "ARIAS": math.pi / (2 * G) * energy.total,
        "CAV": _strong_area(sizes, energy) * dt,
        "CAVALL": _area(sizes) * dt,
        "CAVSTD": _standardised_area(sizes, dt) * dt,
        "CAV5": _area(sizes * (sizes >= _CAV5_LEVEL)) * dt,
        "IANG": rms * significant**0.25,
        "ICHAR": (0.9 * energy.total / significant) ** 0.75 * np.sqrt(significant),
    }


def velocity_measures(velocity: Floats, displacement: Floats, energy: Energy) -> dict[str, Floats]:
    squares, pgv = np.square(velocity), row_peaks(velocity)
    return {
        "PGV": pgv,
        "PGD": row_peaks(displacement),
        "VRMS": np.sqrt(_strong_area(squares, energy) / (energy.last - energy.first)),
        "SED": _area(squares) * energy.dt,
        "IFAJFAR": pgv * energy.significant**0.25,
    }


def _bracket(reached: np.typing.NDArray[np.bool_]) -> Floats:
    """The steps from the first sample that has reached a level to the last."""
    return np.array([bits.rfind(1) - bits.find(1) for bits in map(bytes, reached)], np.float64)


def _area(values: Floats) -> Floats:
    """By the trapezoidal rule, for an interval of 1."""
    return np.asarray(values.sum(axis=1) - (values[:, 0] + values[:, -1]) / 2)


def _standardised_area(sizes: Floats, dt: float) -> Floats:
    """Of the seconds that reach the level. Neighbours share the sample between them."""
    starts = np.arange(0.5, sizes.shape[1] - 1, max(1 / dt, 1)).astype(np.intp)
    edges = sizes[:, np.append(starts, -1)]
    areas = np.add.reduceat(sizes[:, :-1], starts, axis=1) + (edges[:, 1:] - edges[:, :-1]) / 2
    highest = np.maximum(np.maximum.reduceat(sizes, starts, axis=1), edges[:, 1:])
    return np.asarray((areas * (highest >= _CAVSTD_LEVEL)).sum(axis=1))


def _strong_area(values: Floats, energy: Energy) -> Floats:
    """In the strong window, where a part of a step has that part of its area."""
    count, flat = values.shape[1], values.ravel()
    ends = np.array([energy.first, energy.last]).T
    steps = np.minimum(ends.astype(np.intp), count - 2)
    at = steps + np.arange(0, flat.size, count)[:, None]
    # What each end adds to the sum of the samples after the first's step, up to the last's.
    beyond = (flat[at] + (ends - steps) * (flat[at] + flat[at + 1])) / 2 - flat[at]
    sums = np.add.reduceat(flat, at.ravel() + 1)[::2] * (at[:, 1] > at[:, 0])
    return np.asarray(np.maximum(sums + beyond[:, 1] - beyond[:, 0], 0.0))
