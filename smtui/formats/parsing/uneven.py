"""Even samples from the pairs of time and value that digitising a film record gives."""

import math
from dataclasses import dataclass

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.model.table import Floats

# The agencies' own choice for film records. It does not follow the digitiser's density, so that
# the components of a record get one interval even when they come in separate files.
_USUAL_INTERVAL = 0.005  # s
_DENSE = 0.001  # s: points closer than this are not from film, and keep their density
_LARGEST_BACKSTEP = 0.05  # s: a digitiser's hand slips back a little on a steep flank
_LARGEST_GAP = 60.0  # s


@dataclass(frozen=True, eq=False)
class Series:
    samples: Floats
    dt: float
    delay: float = 0.0  # s from the record's zero of time to the first sample
    remark: str = ""  # for COMMENT


def from_pairs(file: RawFile, pairs: Floats, first_line: int, per_line: int) -> Series:
    """Samples from time, value, time, value... Evenly spaced ones are kept as they are."""
    if len(pairs) % 2 or len(pairs) < 4:
        raise file.error(f"{len(pairs):,} numbers are not pairs of time and value", first_line)
    times, values = pairs[::2] - pairs[0], pairs[1::2]
    forward = np.maximum.accumulate(times)
    wrong = (forward - times > _LARGEST_BACKSTEP) | (np.diff(times, prepend=0) > _LARGEST_GAP)
    if wrong.any():
        place = 2 * int(np.argmax(wrong))
        fault = f"the times jump from {pairs[place - 2]:g} to {pairs[place]:g} s"
        raise file.error(fault, first_line + place // per_line)
    step = check_interval(file, float(f"{forward[-1] / (len(times) - 1):.9g}"), first_line)
    if np.abs(times - step * np.arange(len(times))).max() <= 1e-3 * step:
        return Series(values.copy(), step, float(pairs[0]))
    dt = _USUAL_INTERVAL if step >= _DENSE else 10.0 ** math.floor(math.log10(step))
    count = check_count(file, round(forward[-1] / dt) + 1, first_line)
    samples = np.interp(np.arange(count) * dt, forward, values)
    # Interpolation cuts the corners off. Each extreme goes to its nearest sample, the peak last.
    for extreme in sorted((values.argmin(), values.argmax()), key=lambda each: abs(values[each])):
        samples[round(forward[extreme] / dt)] = values[extreme]
    return Series(samples, dt, float(pairs[0]), f"Resampled from {len(values)} uneven points")
