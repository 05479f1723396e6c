"""Checks and small tools that every array function shares."""

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.component import Samples
from smtui.model.table import Floats

# Samples are stored as float32, so nothing larger can be kept; and below this no square or
# integral overflows a float64.
LARGEST_SAMPLE = 3.4e38
_INTERVALS = (1e-9, 1e9)  # s


def checked(samples: ArrayLike, dt: float = 1.0) -> Floats:
    """The samples as float64, or an error that says why they cannot be processed."""
    if not _INTERVALS[0] <= dt <= _INTERVALS[1]:
        raise DataError(f"the sampling interval is {dt:g} s. Give the true interval, in seconds")
    values = real_array(samples)
    if values.ndim != 1:
        raise UsageError(f"give one series of samples, not an array of shape {values.shape}")
    if not values.size:
        raise DataError("there are no samples. Check the file, or widen the window")
    if not peak(values) <= LARGEST_SAMPLE:
        first = int(np.argmin(np.abs(values) <= LARGEST_SAMPLE))
        place = f"sample {first + 1:,} (at {first * dt:g} s)"
        if np.isnan(values[first]):
            raise DataError(f"{place} is a gap (NaN). Choose a --window without gaps")
        raise DataError(f"{place} is {values[first]:.3g}, too large to process. Check the units")
    return values


def real_array(values: ArrayLike) -> Floats:
    """As float64. What is masked, as ObsPy marks a gap, becomes NaN rather than its filler."""
    array = np.asanyarray(values)
    if array.dtype.kind == "c":
        raise UsageError("the values are complex. Give their size, with abs()")
    plain = np.asarray(array, dtype=np.float64)
    mask = getattr(array, "mask", None)
    return plain if mask is None else np.where(mask, np.nan, plain)


def peak(samples: Floats) -> float:
    return max(float(samples.max()), -float(samples.min()))


def row_peaks(rows: Floats) -> Floats:
    return np.asarray(np.maximum(rows.max(axis=1), -rows.min(axis=1)))


def is_dead(samples: Samples) -> bool:
    """A channel that never moves, whatever its offset."""
    return bool(samples.max() == samples.min())


def positive_list(values: ArrayLike, name: str, unit: str) -> Floats:
    """Periods or frequencies as a flat array. Zero is allowed."""
    array = np.asarray(values, dtype=np.float64).ravel()
    wrong = array[~((array >= 0) & (array < np.inf))]
    if wrong.size:
        raise UsageError(f"a {name} of {wrong[0]:g} {unit} is impossible. Give 0 or more")
    return array


def fast_length(least: int) -> int:
    """A length that the FFT is quick at, from a short list so that its plans are used again."""
    return min(odd << (-(-least // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15, 25, 27, 45))


def fft_frequencies(count: int, dt: float) -> Floats:
    """The frequencies, in Hz, of the real FFT of `count` samples."""
    return np.arange(count // 2 + 1, dtype=np.float64) / (count * dt)


def running_mean(samples: Floats, half_width: int) -> Floats:
    """The mean within `half_width` samples either side. The window shortens at the ends."""
    offset = samples.mean()
    sums = np.concatenate(([0.0], np.cumsum(samples - offset)))
    index = np.arange(samples.size)
    first, last = np.maximum(index - half_width, 0), np.minimum(index + half_width + 1, index.size)
    return np.asarray((sums[last] - sums[first]) / (last - first) + offset)
