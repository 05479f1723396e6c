"""Integration, differentiation and resampling of evenly spaced samples."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from smtui.errors import DataError, UsageError
from smtui.model.table import Floats
from smtui.processing.series import checked, fft_frequencies
from smtui.system.limits import MAX_SAMPLES

# A Kaiser-windowed sinc of this shape and length is flat to 0.8 of the new Nyquist frequency and
# about 100 dB down from that frequency on.
_KAISER_BETA = 10.0
_HALF_WIDTH = 32
_CUTOFF = 0.9
_CHUNK_TAPS = 1 << 19


def integrate(samples: ArrayLike, dt: float, initial: float = 0.0) -> Floats:
    """The running integral by the trapezoidal rule, starting from `initial`."""
    return running_integral(checked(samples, dt), dt, initial)


def running_integral(samples: Floats, dt: float, initial: float | Floats = 0.0) -> Floats:
    """`integrate` for values that are already known to be sound, or for each row of them."""
    areas = np.empty(samples.shape)
    np.add(samples[..., 1:], samples[..., :-1], out=areas[..., 1:])
    areas[..., 0] = 0
    areas *= dt / 2
    areas[..., 0] = initial
    return areas.cumsum(axis=-1, out=areas)


def differentiate(samples: ArrayLike, dt: float) -> Floats:
    """The derivative, taken in the frequency domain so that high frequencies keep their size."""
    values = checked(samples, dt)
    if values.size < 2:
        raise DataError("one sample has no derivative. Choose a longer record or window")
    slope = (values[-1] - values[0]) / ((values.size - 1) * dt)
    return np.asarray(shape_spectrum(values, dt, lambda hertz: 2j * np.pi * hertz) + slope)


def shape_spectrum(samples: Floats, dt: float, gain: Callable[[Floats], NDArray[Any]]) -> Floats:
    """Apply `gain` to what is left of two or more samples without the line through their ends.

    That rest, mirrored, repeats with no jump in value or slope, so a gain that grows with
    frequency does not ring at the ends. The caller adds the line's own response.
    """
    rest = samples - np.linspace(samples[0], samples[-1], samples.size)
    cycle = np.concatenate((rest, -rest[-2:0:-1]))
    spectrum = np.fft.rfft(cycle) * gain(fft_frequencies(cycle.size, dt))
    return np.fft.irfft(spectrum, cycle.size)[: samples.size]


def resample(samples: ArrayLike, dt: float, new_dt: float) -> Floats:
    """The same motion every `new_dt` seconds from the same first instant, without aliasing."""
    values = checked(samples, dt)
    if not 0 < new_dt < math.inf:
        raise UsageError(f"cannot resample to {new_dt:g} s. Give an interval above 0")
    ratio = new_dt / dt
    if math.isclose(ratio, 1, rel_tol=1e-12):
        return values.copy()
    count = _resampled_count((values.size - 1) * dt, new_dt)
    cutoff = _CUTOFF / ratio if ratio > 1 else 1.0
    reach = math.ceil(_HALF_WIDTH * max(ratio, 1))
    windows = sliding_window_view(np.pad(values, reach, "reflect", reflect_type="odd"), 2 * reach)
    result = np.empty(count)
    chunk = max(1, _CHUNK_TAPS // (2 * reach))
    for first in range(0, count, chunk):
        places = np.round(np.arange(first, min(first + chunk, count)) * ratio, 7)
        before = np.minimum(places.astype(np.intp), values.size - 1)
        # Everyday ratios repeat a few phases, so few kernels need working out.
        phases, which = np.unique(np.round(places - before, 7), return_inverse=True)
        kernels = _kernels(phases, reach, cutoff)
        result[first : first + chunk] = np.vecdot(windows[before + 1], kernels[which])
    return result


def _resampled_count(duration: float, new_dt: float) -> int:
    steps = duration / new_dt + 1e-6
    if steps >= MAX_SAMPLES:
        raise DataError(
            f"resampling to {new_dt:g} s would pass the limit of {MAX_SAMPLES:,} samples. "
            "Give a longer interval"
        )
    if steps < 1:
        raise DataError(
            f"an interval of {new_dt:g} s is longer than the record ({duration:g} s). "
            "Give the interval in seconds, not the rate"
        )
    return int(steps) + 1


def _kernels(phases: Floats, reach: int, cutoff: float) -> Floats:
    offsets = np.arange(1 - reach, reach + 1) - phases[:, None]
    window = np.i0(_KAISER_BETA * np.sqrt(np.maximum(1 - (offsets / reach) ** 2, 0)))
    kernels = np.sinc(cutoff * offsets) * window
    return np.asarray(kernels / kernels.sum(axis=1, keepdims=True))
