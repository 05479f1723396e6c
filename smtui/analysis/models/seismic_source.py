"""Brune's point source, and the checks on a scenario, which both spectral models share."""

import math

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import UsageError
from smtui.model.table import Floats

SHEAR_VELOCITY = 3.5  # km/s
STRESS_DROP = 40.0  # bar


def seismic_moment(magnitude: ArrayLike) -> Floats:
    """In dyne cm, from moment magnitude (Hanks and Kanamori)."""
    return np.asarray(10 ** (1.5 * np.asarray(magnitude, dtype=np.float64) + 16.05))


def corner_frequency(magnitude: ArrayLike, stress_drop: float = STRESS_DROP) -> Floats:
    """In Hz. The constant is for a velocity in km/s, a stress in bar and a moment in dyne cm."""
    return np.asarray(4.9e6 * SHEAR_VELOCITY * np.cbrt(stress_drop / seismic_moment(magnitude)))


def check_scenario(magnitude: float, distance: float) -> None:
    if not 0 < magnitude <= 10:
        raise UsageError(f"the magnitude must be above 0 and at most 10, not {magnitude:g}")
    if not 0 <= distance <= 20_000:
        raise UsageError(f"the distance must be from 0 to 20,000 km, not {distance:g}")


def check_positive(what: str, value: float) -> None:
    if not 0 < value < math.inf:
        raise UsageError(f"{what} must be above 0, not {value:g}")


def frequencies_of(frequencies: ArrayLike) -> Floats:
    values = np.atleast_1d(np.asarray(frequencies, dtype=np.float64))
    if values.ndim != 1 or not len(values) or not np.all((values > 0) & (values <= 1e4)):
        raise UsageError("frequencies must be a list of numbers above 0 and at most 10,000 Hz")
    return values
