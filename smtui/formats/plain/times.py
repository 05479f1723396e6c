"""The sampling interval that a printed column of times stands for."""

from dataclasses import dataclass

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.sampling import check_interval
from smtui.formats.parsing.uneven import Series, from_pairs
from smtui.model.table import Floats, Rows

_JITTER = 0.02  # of an interval: what a logger's clock, or 32-bit arithmetic, may add
_MOST_ROUNDING = 0.3  # of an interval: a lost row moves some time by half of one


@dataclass(frozen=True, eq=False)
class Clock:
    times: Floats
    dt: float | None  # None where the times are uneven
    first_line: int

    def series(self, file: RawFile, values: Floats) -> Series:
        if self.dt is not None:
            return Series(values, self.dt)
        pairs = np.column_stack((self.times[: len(values)], values)).ravel()
        return from_pairs(file, pairs, self.first_line, 2)


def read_clock(file: RawFile, times: Floats, lines: Rows) -> Clock:
    """Even times, or those of a digitised film. Even times with rows lost are refused."""
    if dt := even_interval(times):
        return Clock(times, check_interval(file, dt, int(lines[0])), int(lines[0]))
    steps = np.diff(times)
    usual = float(np.median(steps))
    odd = np.abs(steps - usual) > _MOST_ROUNDING * usual
    backward = steps <= 0
    if backward.any() or odd.mean() <= 0.05 or odd.sum() == 1:
        at = int((backward if backward.any() else odd).argmax())
        if backward.any() or odd.any():
            raise file.error(
                f"the time goes from {times[at]:.10g} to {times[at + 1]:.10g} s, "
                f"where the usual step is {usual:.6g} s",
                int(lines[at + 1]),
                "Mend the rows, or print the times with more decimals",
            )
    return Clock(times, None, int(lines[0]))


def is_counter(values: Floats) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def even_interval(times: Floats) -> float | None:
    """The simplest interval that gives these times as they are rounded, if there is one."""
    steps = len(times) - 1
    mean = float(times[-1] - times[0]) / steps
    if not mean > 0:
        return None
    astray = float(np.abs(times - times[0] - mean * np.arange(len(times))).max())
    rounding = min(_resolution(times), _MOST_ROUNDING * mean)
    if not astray <= max(rounding, _JITTER * mean):
        return None
    slack = 2 * astray + 8 * float(np.spacing(np.abs(times).max())) + 1e-14 * mean * steps
    for digits in range(1, 16):
        for dt in (float(f"{mean:.{digits}g}"), 1 / float(f"{1 / mean:.{digits}g}")):
            if abs(dt - mean) * steps <= slack:
                return dt
    return mean


def _resolution(times: Floats) -> float:
    """The worth of the last decimal that the latest, and so coarsest, times are printed with."""
    latest = times[-200:]
    for decimals in range(10):
        if np.abs(latest - np.round(latest, decimals)).max() < 1e-12:
            return float(10.0**-decimals)
    return 0.0
