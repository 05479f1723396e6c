"""The continuous transform by Daubechies's wavelet db4, sampled as MATLAB's `cwt` samples it.

The published pulse periods were found that way. A scale is a whole number of samples, and the
wavelet spans seven times that.
"""

import math
from functools import cache

import numpy as np

from smtui.model.table import Floats
from smtui.processing.series import fast_length

PERIOD_PER_SCALE = 1.4

_LOW_PASS = np.array(
    [
        *(0.2303778133088964, 0.7148465705529154, 0.6308807679298587, -0.0279837694168599),
        *(-0.1870348117190931, 0.0308413818355608, 0.0328830116668852, -0.0105974017850690),
    ]
)
_SPAN = _LOW_PASS.size - 1
_TRANSFORM_LEVELS, _DRAWING_LEVELS = 10, 4


def coefficients(rows: Floats, scale: int, first: int, end: int) -> Floats:
    """Of each row, for the wavelets centred on the samples from `first` to before `end`."""
    taps = _taps(scale)
    start = first - (taps.size - 2 - (taps.size - 3) // 2)
    count = end - first + taps.size - 1
    near = np.zeros((*rows.shape[:-1], count))
    inside = rows[..., max(start, 0) : start + count]
    near[..., max(-start, 0) :][..., : inside.shape[-1]] = inside
    if end == first + 1:
        return (near @ taps)[..., None]
    length = fast_length(count)
    product = np.fft.rfft(near, length) * np.fft.rfft(taps, length).conj()
    return np.fft.irfft(product, length)[..., : end - first]


def wavelet(count: int, scale: int, centre: int) -> Floats:
    """The series of `count` samples that a coefficient of 1 stands for."""
    shape = _cascade(_DRAWING_LEVELS)
    places = centre + scale * np.linspace(-_SPAN / 2, _SPAN / 2, shape.size)
    return np.asarray(np.interp(np.arange(count), places, shape, 0, 0) / math.sqrt(scale))


def _taps(scale: int) -> Floats:
    """The wavelet's area over each sample."""
    picked = _integral()[(np.arange(_SPAN * scale + 1) << _TRANSFORM_LEVELS) // scale]
    return math.sqrt(scale) * np.diff(picked, prepend=0, append=0)


@cache
def _integral() -> Floats:
    return np.cumsum(_cascade(_TRANSFORM_LEVELS)) / (1 << _TRANSFORM_LEVELS)


@cache
def _cascade(levels: int) -> Floats:
    """The wavelet at 2^levels points to each unit of its span."""
    shape = math.sqrt(2) * _LOW_PASS[::-1] * np.resize((1, -1), _LOW_PASS.size)
    for _ in range(levels - 1):
        spread = np.zeros(2 * shape.size - 1)
        spread[::2] = shape
        shape = math.sqrt(2) * np.convolve(spread, _LOW_PASS)
    return np.pad(shape, (1, (_SPAN << levels) - shape.size))
