"""Newmark's rigid block, which slides downslope once the acceleration passes its yield."""

import math

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import UsageError
from smtui.model.table import Floats
from smtui.model.units import G
from smtui.processing.calculus import running_integral
from smtui.processing.series import checked

_STEP = 0.002  # s
_MOST_SUBSTEPS = 50
_CHUNK = 1 << 13  # samples


def sliding_block(acc: ArrayLike, dt: float, ky: ArrayLike) -> Floats:
    """The slip in cm by the record's end, for each yield acceleration `ky` in g.

    `acc` is in cm/s2, and the block slides where it passes +ky. For the other sense, give -acc.
    """
    slips = [slip_history(acc, dt, each)[-1] for each in check_yields(ky).tolist()]
    return np.reshape(slips, np.shape(ky))


def check_yields(ky: ArrayLike) -> Floats:
    values = np.asarray(ky, dtype=np.float64).ravel()
    wrong = values[~((values > 0) & (values <= 10))]
    if wrong.size:
        raise UsageError(
            f"a yield acceleration of {wrong[0]:g} g is impossible. Give it in g and above 0, "
            "such as 0.1"
        )
    return values


def slip_history(acc: ArrayLike, dt: float, ky: float) -> Floats:
    """The slip in cm at each sample.

    The block's velocity against the ground is the integral of a - ky, less the least that this has
    been so far.
    """
    excess = checked(acc, dt) - ky * G
    substeps = min(math.ceil(dt / _STEP * (1 - 1e-9)), _MOST_SUBSTEPS)
    slip, velocity = np.zeros(excess.size), 0.0
    for first in range(0, excess.size - 1, _CHUNK):
        part = excess[first : first + _CHUNK + 1]
        if not velocity and part.max() <= 0:
            slip[first : first + part.size] = slip[first]
            continue
        times = np.arange((part.size - 1) * substeps + 1) / substeps
        fine = np.interp(times, np.arange(part.size), part)
        gained = running_integral(fine, dt / substeps, velocity)
        gained -= np.minimum(np.minimum.accumulate(gained), 0)
        slip[first : first + part.size] = running_integral(gained, dt / substeps, slip[first])[
            ::substeps
        ]
        velocity = gained[-1]
    return slip
