"""Measures at a structure's period that follow its collapse more closely than PSA does."""

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError
from smtui.model.table import Floats
from smtui.processing.calculus import running_integral
from smtui.processing.filters import band_pass
from smtui.processing.response import DEFAULT_DAMPING, check_oscillators, response_spectrum
from smtui.processing.series import checked, positive_list

_AVERAGED = np.linspace(0.2, 2, 10)  # times the period
_CORNER = 1.0  # Hz
_WINDOW = 0.7  # of the period


def sa_avg(
    acc: ArrayLike, dt: float, periods: ArrayLike, damping: float = DEFAULT_DAMPING
) -> Floats:
    """At each T, the geometric mean of PSA at ten evenly spaced periods from 0.2 T to 2 T."""
    spread = np.outer(check_oscillators(periods, damping), _AVERAGED)
    distinct, places = np.unique(spread.round(12), return_inverse=True)
    psa = response_spectrum(acc, dt, distinct, damping)[places].reshape(spread.shape)
    return np.asarray(np.prod(psa ** (1 / _AVERAGED.size), axis=1)).reshape(np.shape(periods))


def fiv3(acc: ArrayLike, dt: float, periods: ArrayLike) -> Floats:
    """Davalos and Miranda's filtered incremental velocity, in cm/s for `acc` in cm/s2.

    It is NaN at a period whose window is under one step, or leaves no crest within the record.
    """
    wanted, samples = positive_list(periods, "period", "s"), checked(acc, dt)
    if 2 * _CORNER * dt >= 1:
        raise DataError(f"FIV3 filters at {_CORNER:g} Hz, and samples {dt:g} s apart are too few")
    # The filter takes off the mean. One more sample makes that zero, and comes too late to count.
    filtered = band_pass(
        np.append(samples, -samples.sum()), dt, None, _CORNER, order=2, causal=True
    )
    velocity = running_integral(filtered[:-1], dt)
    steps = np.minimum(_WINDOW * wanted / dt + 1e-9, samples.size).astype(np.intp)
    found = [_three_crests(velocity[n:] - velocity[:-n]) if n else np.nan for n in steps.tolist()]
    return np.reshape(found, np.shape(periods))


def _three_crests(gains: Floats) -> float:
    """The greater of the sums of the three highest peaks and of the three deepest troughs."""
    turns = np.diff(np.sign(np.diff(gains)))
    if not turns.any():
        return np.nan
    peaks, troughs = np.sort(gains[1:-1][turns < 0]), np.sort(gains[1:-1][turns > 0])
    return float(max(np.abs(peaks[-3:]).sum(), np.abs(troughs[:3]).sum()))
