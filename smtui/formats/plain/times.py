"""The sampling interval that a printed column of times stands for."""

import numpy as np

from smtui.model.table import Floats

_JITTER = 0.02  # of an interval: what a logger's clock, or 32-bit arithmetic, may add
_MOST_ROUNDING = 0.3  # of an interval: a lost row moves some time by half of one


def is_usual_interval(dt: float) -> bool:
    """Whether a recorder or a program might use it: a whole number of samples a second."""
    return bool(1e-4 <= dt <= 0.1 and abs(1 / dt - round(1 / dt)) < 1e-6 / dt)


def rises(values: Floats) -> bool:
    """As times do, even with a row repeated, left blank or out of order."""
    steps = np.diff(values[~np.isnan(values)])
    if (steps > 0).sum() > 0.6 * len(steps):
        return bool((steps < 0).sum() <= len(steps) / 20)
    return coarse_interval(values) is not None


def coarse_interval(times: Floats) -> float | None:
    """The interval of times that are rounded to more than it, so that they repeat."""
    steps = np.diff(times)
    if len(steps) < 20 or steps.min() != 0 or len(ticks := np.flatnonzero(steps)) < 2:
        return None
    tick = float(steps[ticks].min())
    mean = float(times[ticks[-1]] - times[ticks[0]]) / float(ticks[-1] - ticks[0])
    line = np.arange(len(times), dtype=float)
    if mean > 0.95 * tick:  # a row or two that are repeated
        return None
    for digits in range(1, 8):
        for dt in (1 / float(f"{1 / mean:.{digits}g}"), float(f"{mean:.{digits}g}")):
            if np.ptp(times - dt * line) <= 1.001 * tick:
                return dt
    return None


def unwound(times: Floats) -> Floats:
    """A clock's times, carried on past the hour, noon or midnight at which it starts again."""
    steps = np.diff(times)
    if not len(back := np.flatnonzero(steps < -3000)) or not times[back[0] + 1] < times[0]:
        return times
    turns = np.zeros(len(times))
    for turn in (3600.0, 43200.0, 86400.0):
        turns[1:][(-turn <= steps) & (steps <= 1.001 - turn)] = turn
    return times + np.cumsum(turns) if turns.any() else times


def first_break(times: Floats) -> int | None:
    """Where times that are not even lose or repeat a row. None if they are uneven throughout."""
    steps = np.diff(times)
    usual = float(np.median(steps))
    odd = np.abs(steps - usual) > _MOST_ROUNDING * usual
    backward = steps <= 0
    if len(steps) > 50 and odd.mean() > 0.2 and backward.mean() < 0.02 and steps.min() > -usual:
        return None  # a digitiser's hand stops or slips back on a steep flank
    if backward.any():
        return int(backward.argmax())
    return int(odd.argmax()) if odd.any() and (odd.mean() <= 0.05 or odd.sum() == 1) else None


def is_counter(values: Floats) -> bool:
    return (
        len(values) > 1
        and values[0] in (0, 1)
        and values[1] == values[0] + 1
        and bool((np.diff(values) == 1).all())
    )


def even_interval(times: Floats) -> float | None:
    """The simplest interval that gives these times as they are rounded, if there is one."""
    steps = len(times) - 1
    mean = float(times[-1] - times[0]) / steps if steps > 0 else 0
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
