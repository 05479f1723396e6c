"""The real FFT of several series at once, and of lengths that suit it badly."""

import numpy as np

from smtui.model.table import Floats

_AWKWARD_FACTOR = 200  # a larger prime makes the FFT of a whole series slow


def fft_moduli(rows: Floats) -> Floats:
    """abs(rfft) of each row.

    An awkward factor of the length gets short transforms of its own, by Cooley and Tukey's split.
    These are quickly planned and fit the cache, and real samples need only half of them.
    """
    count = rows.shape[1]
    long = _largest_factor(count)
    if long < _AWKWARD_FACTOR or long == count:
        return np.asarray(np.abs(np.fft.rfft(rows)))
    short = count // long
    parts = np.fft.rfft(rows.reshape(len(rows), short, long), axis=1)
    kept = parts.shape[1]
    parts *= np.vander(np.exp(np.arange(long) * (-2j * np.pi / count)), kept, increasing=True).T
    found = np.abs(np.fft.fft(parts, out=parts)).swapaxes(1, 2)  # bin i + short j is at [j, i]
    half = long // 2 + 1
    mirrored = found[:, ::-1][:, :half, short - kept : 0 : -1]
    moduli = np.concatenate((found[:, :half], mirrored), axis=2)
    return np.asarray(moduli.reshape(len(rows), -1)[:, : count // 2 + 1])


def _largest_factor(number: int) -> int:
    """Or, once that is known to be awkward, what is left of the number."""
    for factor in range(2, _AWKWARD_FACTOR):
        if factor * factor > number:
            break
        while number % factor == 0 and number > factor:
            number //= factor
    return number
