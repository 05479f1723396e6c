"""Constant-strength and constant-ductility spectra of bilinear oscillators."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.table import Floats, Mask
from smtui.model.units import G
from smtui.processing.oscillator import MAX_SUBSTEPS, Bank, Ground, Indexes
from smtui.processing.response import DEFAULT_DAMPING, check_oscillators, response_spectrum
from smtui.processing.series import checked
from smtui.processing.structure.yielding import STEPS_PER_PERIOD, Yielding

GREATEST_R = 1000.0

_SCAN_STEP = math.log(12) / 159  # in ln R. At three times this, a narrow crossing was missed
_SCAN_REACH = 1.5  # times the ductility, in the first pass
_SCAN_MORE = 64  # values in each later pass
_SPLIT = 8
_MOST_LEVELS = 500
_PERIODS_AT_ONCE = 128
_STATES_AT_ONCE = 1 << 19


@dataclass(frozen=True, eq=False)
class Inelastic:
    """Each has a value for each period, in a row for each level where several were given.

    `r` is the elastic SD over the yield displacement, `ductility` the peak displacement `sd` over
    it, and `cy` the yield strength over the weight, for acceleration in cm/s2.
    """

    r: Floats
    ductility: Floats
    cy: Floats
    sd: Floats


def constant_strength(
    acc: ArrayLike,
    dt: float,
    periods: ArrayLike,
    r: ArrayLike,
    damping: float = DEFAULT_DAMPING,
    hardening: float = 0.0,
) -> Inelastic:
    """The response of oscillators that are `r` times too weak to stay elastic.

    `hardening` is the stiffness after yield over that before it.
    """
    wanted, levels = check_inelastic(periods, damping, hardening), check_strengths(r)
    elastic = _elastic(acc, dt, wanted, damping)
    factors, peaks = np.tile(levels[:, None], wanted.size), np.empty((levels.size, wanted.size))
    for part, group in _groups(acc, dt, wanted, damping, hardening):
        limits = elastic[part] / levels[:, None]
        lanes = np.tile(np.arange(part.size), levels.size)
        peaks[:, part] = group.peaks(lanes, limits.ravel()).reshape(limits.shape)
    return _result(wanted, elastic, factors, peaks / elastic * factors, r, periods)


def constant_ductility(
    acc: ArrayLike,
    dt: float,
    periods: ArrayLike,
    ductility: ArrayLike,
    damping: float = DEFAULT_DAMPING,
    hardening: float = 0.0,
) -> Inelastic:
    """The strongest oscillators that reach this ductility. NaN is where no R to 1,000 does.

    Ductility does not rise steadily as strength falls, so R is scanned for the first crossing.
    """
    wanted, levels = check_inelastic(periods, damping, hardening), check_ductilities(ductility)
    elastic = _elastic(acc, dt, wanted, damping)
    factors = np.empty((levels.size, wanted.size))
    for part, group in _groups(acc, dt, wanted, damping, hardening):
        factors[:, part] = _least_factors(group, elastic[part], levels)
    reached = np.where(np.isnan(factors), np.nan, levels[:, None])
    return _result(wanted, elastic, factors, reached, ductility, periods)


def check_inelastic(periods: ArrayLike, damping: float, hardening: float) -> Floats:
    values = check_oscillators(periods, damping)
    if not values.all():
        raise UsageError("an oscillator of period 0 cannot yield. Give periods above 0")
    if not 0 <= hardening < 1:
        raise UsageError(
            f"a hardening of {hardening:g} is impossible. Give the stiffness after yield as a "
            "fraction from 0 to below 1, such as 0.05"
        )
    return values


def check_strengths(r: ArrayLike) -> Floats:
    return _levels(r, "R, the elastic strength over the yield strength,")


def check_ductilities(ductility: ArrayLike) -> Floats:
    return _levels(ductility, "a ductility")


def _levels(given: ArrayLike, name: str) -> Floats:
    values = np.asarray(given, dtype=np.float64).ravel()
    wrong = values[~((values >= 1) & (values < np.inf))]
    if wrong.size or not values.size:
        but = f"; not {wrong[0]:g}" if wrong.size else ""
        raise UsageError(f"{name} must be 1 or more, such as 2 or 4{but}")
    if values.size > _MOST_LEVELS:
        raise UsageError(f"give at most {_MOST_LEVELS} levels at a time, not {values.size:,}")
    return values


def _elastic(acc: ArrayLike, dt: float, periods: Floats, damping: float) -> Floats:
    found = response_spectrum(acc, dt, periods, damping, "sd")
    shortest = STEPS_PER_PERIOD * dt / MAX_SUBSTEPS
    if periods.min(initial=shortest) < shortest * (1 - 1e-9):
        raise DataError(
            f"samples {dt:g} s apart say too little of a period of {periods.min():g} s. "
            f"Give periods from {shortest:g} s"
        )
    if not found.all():
        raise DataError("the record moves no oscillator, so none yields. Choose another record")
    return found


def _groups(
    acc: ArrayLike, dt: float, periods: Floats, damping: float, hardening: float
) -> Iterator[tuple[Indexes, Yielding]]:
    """Short periods go together, since a group takes as many steps as its shortest."""
    samples, order = checked(acc, dt), np.argsort(periods)
    ground = Ground(samples, dt)
    most = int(np.clip(_STATES_AT_ONCE // (ground.whole + 1), 1, _PERIODS_AT_ONCE))
    for first in range(0, order.size, most):
        part = order[first : first + most]
        yield part, Yielding(samples, ground, Bank(periods[part], damping, dt), hardening)


def _least_factors(group: Yielding, elastic: Floats, levels: Floats) -> Floats:
    """The least R that reaches each ductility (rows) at each period (columns)."""
    grid = np.exp(np.arange(0, math.log(GREATEST_R) + _SCAN_STEP, _SCAN_STEP))
    scanned, top = np.zeros((elastic.size, grid.size)), levels.max()
    first, last = 0, int(np.searchsorted(grid, _SCAN_REACH * top)) + 1
    while first < grid.size and (lanes := np.flatnonzero(scanned.max(axis=1) < top)).size:
        factors = np.tile(grid[first:last], (lanes.size, 1))
        goals = np.full(lanes.size, top)
        scanned[lanes, first:last] = _ductilities(group, elastic, lanes, factors, goals)
        first, last = last, last + _SCAN_MORE

    passes = scanned >= levels[:, None, None]
    found = np.where(passes[:, :, 0], 1.0, np.nan)
    level, lanes = np.nonzero(passes.any(axis=2) & ~passes[:, :, 0])
    crossing, goals, rows = (
        passes.argmax(axis=2)[level, lanes],
        levels[level],
        np.arange(lanes.size),
    )
    factors = np.linspace(grid[crossing - 1], grid[crossing], _SPLIT + 1, axis=1)
    fine = _ductilities(group, elastic, lanes, factors, np.full(lanes.size, np.inf))
    # Stepping that starts elsewhere can move the bracket's ends a hair across the goal.
    fine[:, -1] = np.maximum(fine[:, -1], goals)
    above = 1 + (fine[:, 1:] >= goals[:, None]).argmax(axis=1)
    low, high = np.minimum(fine[rows, above - 1], goals), fine[rows, above]
    share = (goals - low) / np.maximum(high - low, 1e-12)
    found[level, lanes] = factors[rows, above - 1] + share * (factors[:, 1] - factors[:, 0])
    return found


def _ductilities(
    group: Yielding, elastic: Floats, lanes: Indexes, factors: Floats, goals: Floats
) -> Floats:
    """For a row of rising R at each lane. From the first to pass its goal, they are too low."""
    limits, width = (elastic[lanes, None] / factors).ravel(), factors.shape[1]
    firsts = np.full(lanes.size, width)

    def still_wanted(numbers: Indexes, peaks: Floats) -> Mask:
        row, column = np.divmod(numbers, width)
        passed = peaks / limits[numbers] >= goals[row]
        np.minimum.at(firsts, row[passed], column[passed])
        return np.asarray(column < firsts[row])

    peaks = group.peaks(lanes.repeat(width), limits, still_wanted)
    return (peaks / limits).reshape(factors.shape)


def _result(
    periods: Floats, elastic: Floats, r: Floats, ductility: Floats, *given: ArrayLike
) -> Inelastic:
    limits, shape = elastic / r, np.shape(given[0]) + np.shape(given[1])
    cy = limits * np.square(2 * np.pi / periods) / G
    return Inelastic(*(each.reshape(shape) for each in (r, ductility, cy, ductility * limits)))
