"""JMA instrumental intensity, and MSK intensity from it."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.table import Floats
from smtui.processing.series import checked, fast_length, fft_frequencies

_HIGH_CUT = (0.000155, 0.00134, 0.009664, 0.0557, 0.241, 0.694, 1.0)  # in powers of (f/10)^2
_HELD_SECONDS = 0.3
_CACHED_LENGTH = 1 << 18
# Zaalishvili and Kharebov (2014), Table 1.
_JMA, _MSK = (0, 0.2, 0.4, 1, 4, 7), (0.5, 1, 2, 3, 6, 12)


def jma_level(rows: Floats, dt: float) -> float:
    """The level, in cm/s2, that the filtered vector's length reaches for 0.3 s in total."""
    count = rows.shape[1]
    held = max(1, math.ceil(_HELD_SECONDS / dt - 1e-6))
    if held > count:
        raise DataError("JMA intensity needs at least 0.3 s of motion. Choose a longer record")
    length = fast_length(count)
    spectra = np.fft.rfft(rows - rows.mean(axis=1, keepdims=True), length)
    spectra *= _cached_gain(length, dt) if length <= _CACHED_LENGTH else _gain(length, dt)
    filtered = np.fft.irfft(spectra, length)[:, :count]
    squares = np.einsum("ij,ij->j", filtered, filtered)
    squares.partition(count - held)
    return math.sqrt(squares[count - held])


def _gain(length: int, dt: float) -> Floats:
    hertz = fft_frequencies(length, dt)[1:]
    low_cut = -np.expm1(-((hertz / 0.5) ** 3))
    squared = low_cut / hertz / np.polyval(_HIGH_CUT, (hertz / 10) ** 2)
    return np.concatenate(([0.0], np.sqrt(squared)))


_cached_gain = lru_cache(maxsize=16)(_gain)


def intensity_of_level(level: float) -> float:
    """2 log10(level) + 0.94, rounded to two decimals and then cut to one, as JMA publishes it."""
    if not level > 0:
        raise DataError("the record is dead, so it has no intensity. Choose another record")
    hundredths = math.floor(100 * (2 * math.log10(level) + 0.94) + 0.5)
    return math.trunc(hundredths / 10) / 10


def jma_intensity(acc1: ArrayLike, acc2: ArrayLike, acc3: ArrayLike, dt: float) -> float:
    """JMA instrumental intensity, to one decimal, of three components in cm/s2."""
    rows = [checked(acc, dt) for acc in (acc1, acc2, acc3)]
    if len({row.size for row in rows}) > 1:
        raise UsageError("the three components differ in length. Cut them to the time they share")
    return intensity_of_level(jma_level(np.array(rows), dt))


def msk_intensity(jma: float) -> float:
    """MSK intensity from JMA intensity, by the K-NET database's table."""
    # Rounded so that JMA 4.5 gives exactly the 7 that a query compares with.
    return round(float(np.interp(jma, _JMA, _MSK)), 9)
