"""The real FFT of several series at once, and of lengths that suit it badly."""

import numpy as np

from smtui.model.table import Floats

_AWKWARD_FACTOR = 300  # past about this prime, NumPy turns to Bluestein's method


def fft_moduli(rows: Floats) -> Floats:
    """abs(rfft) of each row.

    Bluestein's method takes real samples as complex ones. Pairs of them then halve its work.
    """
    count = rows.shape[1]
    if count % 2 or _largest_factor(count) < _AWKWARD_FACTOR:
        return np.asarray(np.abs(np.fft.rfft(rows)))
    half = count // 2
    packed = np.empty((len(rows), half + 1), dtype=np.complex128)
    np.fft.fft(np.ascontiguousarray(rows).view(np.complex128), out=packed[:, :half])
    packed[:, half] = packed[:, 0]
    # -i exp(-2 pi i k/count), as the products of a few coarse and fine turns.
    side = int(half**0.5) + 1
    steps = np.arange(side) * (-1j * np.pi / half)
    turns = np.outer(-1j * np.exp(steps * side), np.exp(steps)).ravel()[: half + 1]
    mirrored = packed[:, ::-1].conj()
    return np.asarray(np.abs(packed + mirrored + turns * (packed - mirrored)) / 2)


def _largest_factor(number: int) -> int:
    """Or, once that is known to be awkward, what is left of the number."""
    for factor in range(2, _AWKWARD_FACTOR):
        if factor * factor > number:
            break
        while number % factor == 0 and number > factor:
            number //= factor
    return number
