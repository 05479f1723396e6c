"""Prints float32 samples as Fortran's (1P5E16.8) does, a block at a time, without a Python loop."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from smtui.model.component import Samples

_PER_LINE = 5
_BLOCK = _PER_LINE * 8192
_REACH = 60  # float32 spans 1E-45 to 3E+38


def exponential_lines(samples: Samples) -> Iterator[bytes]:
    """Whole lines of text, byte for byte those of C's %16.8E. The samples must be finite."""
    for first in range(0, len(samples), _BLOCK):
        fields = _fields(samples[first : first + _BLOCK].astype(np.float64))
        full = len(fields) // _PER_LINE
        lines = np.full((full, 16 * _PER_LINE + 1), ord("\n"), np.uint8)
        lines[:, :-1] = fields[: full * _PER_LINE].view(np.uint8).reshape(full, 16 * _PER_LINE)
        yield lines.tobytes()
        if rest := fields[full * _PER_LINE :].tobytes():
            yield rest + b"\n"


def _fields(values: NDArray[np.float64]) -> NDArray[np.uint32]:
    """Each field is four groups of four characters: ' -1.', '2345', '6789' and 'E+00'."""
    leads, quartets, exponents, powers = _tables()
    sizes = np.abs(values)
    exponent = np.floor(np.log10(np.where(sizes > 0, sizes, 1.0))).astype(np.intp)
    scaled = sizes * powers[_REACH + 8 - exponent]
    rounded = np.rint(scaled)
    upper, last_four = np.divmod(rounded.astype(np.uint32), 10000)
    lead, first_four = np.divmod(upper, 10000)
    fields = np.empty((len(values), 4), np.uint32)
    fields[:, 0] = leads[lead % 10 + 10 * np.signbit(values)]
    fields[:, 1] = quartets[first_four]
    fields[:, 2] = quartets[last_four]
    fields[:, 3] = exponents[_REACH + exponent]
    # Up to 10**12 the product above is exact. Past it, rounding could tip a near tie either way.
    near_tie = (np.abs(scaled - rounded) > 0.49999) & (np.abs(exponent - 2) > 6)
    for place in np.flatnonzero(near_tie | (lead > 9) | ((scaled < 1e8) & (sizes > 0))):
        fields[place] = np.frombuffer(b"%16.8E" % values[place], np.uint32)
    return fields


@cache
def _tables() -> tuple[
    NDArray[np.uint32], NDArray[np.uint32], NDArray[np.uint32], NDArray[np.float64]
]:
    reach = range(-_REACH, _REACH + 1)
    leads = "".join(f" {sign}{digit}." for sign in " -" for digit in range(10))
    quartets = "".join(f"{number:04d}" for number in range(10000))
    exponents = "".join(f"E{exponent:+03d}" for exponent in reach)
    return (
        np.frombuffer(leads.encode(), np.uint32),
        np.frombuffer(quartets.encode(), np.uint32),
        np.frombuffer(exponents.encode(), np.uint32),
        np.array([float(f"1e{exponent}") for exponent in reach]),
    )
