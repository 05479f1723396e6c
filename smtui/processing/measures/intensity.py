"""JMA instrumental intensity, and MSK intensity from it."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.component import Samples
from smtui.model.table import Floats
from smtui.processing.series import checked, fast_length, fft_frequencies, peak

_HIGH_CUT = (0.000155, 0.00134, 0.009664, 0.0557, 0.241, 0.694, 1.0)  # in powers of (f/10)^2
_LOW_CUT_END = 2.0  # Hz: from here the low cut is 1, to the last digit
_HELD_SECONDS = 0.3
_SINGLE_RANGE = 1e-9, 1e9  # cm/s2: peaks whose squares fit single precision
_SINGLE_ERROR = 1e-4  # of the peak: some hundred times what its rounding comes to
_CACHED_LENGTH = 1 << 18
# Zaalishvili and Kharebov (2014), Table 1.
_JMA, _MSK = (0, 0.2, 0.4, 1, 4, 7), (0.5, 1, 2, 3, 6, 12)


def intensity_of_rows(rows: Floats, dt: float) -> float:
    """JMA intensity of three rows of acceleration."""
    count = rows.shape[1]
    held = max(1, math.ceil(_HELD_SECONDS / dt - 1e-6))
    if held > count:
        raise DataError("JMA intensity needs at least 0.3 s of motion. Choose a longer record")
    means, length = rows.mean(axis=1, keepdims=True), fast_length(count)
    gain = _cached_gain(length, dt) if length <= _CACHED_LENGTH else _gain(length, dt)
    # Single precision nearly always settles the one decimal. Four rows take it less time than 3.
    if _SINGLE_RANGE[0] < (top := peak(rows)) < _SINGLE_RANGE[1]:
        single = np.zeros((4, length), dtype=np.float32)
        np.subtract(rows, means, out=single[:3, :count], casting="same_kind")
        level, doubt = _level(single, gain.astype(np.float32), count, held), _SINGLE_ERROR * top
        if level > doubt and intensity_of_level(level - doubt) == intensity_of_level(level + doubt):
            return intensity_of_level(level)
    double = np.zeros((3, length))
    np.subtract(rows, means, out=double[:, :count])
    return intensity_of_level(_level(double, gain, count, held))


def _level(padded: Samples, gain: Samples, count: int, held: int) -> float:
    """The level that the filtered vector's length reaches in `held` of its first samples."""
    spectra = np.fft.rfft(padded, norm="ortho")  # without a norm, NumPy works in double precision
    spectra *= gain
    filtered = np.fft.irfft(spectra, padded.shape[1], norm="ortho")[:3, :count]
    squares = np.einsum("ij,ij->j", filtered, filtered)
    squares.partition(count - held)
    return math.sqrt(squares[count - held])


def _gain(length: int, dt: float) -> Floats:
    hertz = fft_frequencies(length, dt)[1:]
    squares = np.square(hertz / 10)
    divisor = np.full(hertz.size, _HIGH_CUT[0])
    for coefficient in _HIGH_CUT[1:]:
        divisor *= squares
        divisor += coefficient
    divisor *= hertz
    cut = hertz.searchsorted(_LOW_CUT_END)
    divisor[:cut] /= -np.expm1(-((hertz[:cut] / 0.5) ** 3))
    return np.concatenate(([0.0], 1 / np.sqrt(divisor)))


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
    return intensity_of_rows(np.array(rows), dt)


def msk_intensity(jma: float) -> float:
    """MSK intensity from JMA intensity, by the K-NET database's table."""
    # Rounded so that JMA 4.5 gives exactly the 7 that a query compares with.
    return round(float(np.interp(jma, _JMA, _MSK)), 9)
