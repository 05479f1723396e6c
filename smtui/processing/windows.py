"""Parts of a record in time: tapers, the Husid curve, the strong window and the S window."""

import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.table import Floats
from smtui.processing.calculus import running_integral
from smtui.processing.series import checked, running_mean

STRONG = (0.025, 0.975)  # of the integral of a^2
S_TAPER = 0.05  # the S window's half-cosine ends, where no taper is given

_ENVELOPE_SECONDS = 1.0
_QUIET = 0.05  # of the envelope's peak: the search for S starts after the last moment below this
_LULL_SECONDS = 3.0  # a shorter dip below half the peak does not end the S window


def taper(samples: ArrayLike, fraction: float = 0.05) -> Floats:
    """Multiply each end by half a cosine, `fraction` of the whole length long."""
    if not 0 <= fraction <= 0.5:
        raise UsageError(f"a taper of {fraction:g} is impossible. Give a fraction from 0 to 0.5")
    values = checked(samples).copy()
    length = fraction * (values.size - 1)
    ramp = np.sin(np.pi / 2 * np.arange(np.ceil(length)) / length) ** 2
    values[: ramp.size] *= ramp
    values[values.size - ramp.size :] *= ramp[::-1]
    return values


def husid(acc: ArrayLike, dt: float) -> Floats:
    """The share of the integral of a^2 that has arrived by each sample, from 0 to 1."""
    energy = running_integral(np.square(checked(acc, dt)), dt)
    if not energy[-1] > 0:
        raise DataError("the channel is dead, so it has no Husid curve. Choose another component")
    return np.asarray(energy / energy[-1])


def crossings(rising: Floats, fractions: Sequence[float]) -> list[float]:
    """Where a running integral reaches these fractions of its total, in fractional samples."""
    return list(row_crossings(rising[None], fractions)[0].tolist())


def row_crossings(rising: Floats, fractions: Sequence[float]) -> Floats:
    """The `crossings` of each row."""
    levels = rising[:, -1:] * fractions
    after = np.array([row.searchsorted(own) for row, own in zip(rising, levels, strict=True)])
    after = np.minimum(np.maximum(after, 1), rising.shape[1] - 1)
    rows = np.arange(len(rising))[:, None]
    reached = rising[rows, after]
    rise = np.maximum(reached - rising[rows, after - 1], sys.float_info.min)
    return np.asarray(after - (reached - levels) / rise)


def strong_window(rows: Floats, dt: float) -> tuple[float, float]:
    """Seconds at which 2.5% and 97.5% of the rows' joint integral of squares has arrived."""
    first, last = crossings(running_integral(_power(rows), dt), STRONG)
    return first * dt, last * dt


def s_window(rows: Floats, dt: float) -> tuple[float, float]:
    """Seconds from the S arrival until the envelope falls below half its peak.

    `rows` are the horizontals without their means. The envelope is their root mean square over a
    second. S is the change in variance that Akaike's criterion finds between the last quiet moment
    and the peak: starting there keeps it from choosing the P arrival, out of the noise.
    """
    power = _power(rows)
    envelope = running_mean(power, round(min(_ENVELOPE_SECONDS / dt / 2, power.size)))
    top = int(envelope.argmax())
    quiet = np.flatnonzero(envelope[:top] < _QUIET**2 * envelope[top])
    first = int(quiet[-1]) if quiet.size else 0
    loud = top + np.flatnonzero(envelope[top:] >= envelope[top] / 4)
    lulls = np.flatnonzero(np.diff(loud) * dt > _LULL_SECONDS)
    last = int(loud[lulls[0]] if lulls.size else loud[-1])
    onset = _onset(power[first : top + 1])
    # In a record that opens at full strength, the best split only sets its loudest burst apart.
    if onset and power[first : first + onset].mean() >= envelope[top] / 4:
        onset = 0
    return (first + onset) * dt, last * dt


def _power(rows: Floats) -> Floats:
    power: Floats = np.square(rows).sum(axis=0)
    if power.size < 2 or not power.max() > 1e-200:
        raise DataError("the record is dead, so it has no such window. Give --window T1,T2")
    return power / float(power.max())


def _onset(power: Floats) -> int:
    """The split into a weak part and a strong part that fits best, or 0 if there is none."""
    if power.size < 16:
        return 0
    sums = np.cumsum(power)
    # A few samples near a zero crossing are not a quiet stretch.
    counts = np.arange(8, power.size - 7)
    before = sums[counts - 1] / counts + 1e-12
    after = np.maximum(sums[-1] - sums[counts - 1], 0) / (power.size - counts) + 1e-12
    best = int(np.argmin(counts * np.log(before) + (power.size - counts) * np.log(after)))
    return int(counts[best]) if after[best] > 2 * before[best] else 0
