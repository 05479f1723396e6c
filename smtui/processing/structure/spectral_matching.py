"""Spectral matching in the time domain, of one component or of a pair's RotD100.

Al Atik and Abrahamson's (2010) wavelets are added at the oscillators' peaks, in the amounts that
damped least squares gives. Each wavelet leaves the ground at rest, so nothing drifts.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.table import Floats
from smtui.processing import oscillator
from smtui.processing.calculus import resample
from smtui.processing.oscillator import BLOCK, POINTS_PER_PERIOD, Bank, Ground, Indexes
from smtui.processing.response import DEFAULT_DAMPING, check_oscillators
from smtui.processing.rotated import open_blocks
from smtui.processing.series import checked, is_dead
from smtui.processing.structure.matching_wavelets import Wavelets
from smtui.processing.structure.rest import ending_at_rest

SHORTEST_PERIOD, LONGEST_PERIOD = 0.01, 20.0  # s

_PER_DECADE = 100
_TOLERANCE = 0.02
_ROUNDS = 40
_MOST_CRESTS = 6  # of one oscillator
_RESTRAINT, _LEAST_RESTRAINT, _MOST_RESTRAINT = 0.1, 0.001, 3.0
_LEAST_CYCLES = 2  # of the longest period, in the record


@dataclass(frozen=True, eq=False)
class Matched:
    """A matched motion, and its seed as it was scaled to start with. A pair has two rows."""

    samples: Floats
    dt: float
    seed: Floats
    scale: float


@dataclass(frozen=True, eq=False)
class _Trial:
    """A motion, and the crests of the oscillators under it."""

    rows: Floats
    owners: Indexes
    places: Indexes
    ratios: Floats  # to the target
    directions: Floats  # unit vectors, one to a row

    @cached_property
    def spectrum(self) -> Floats:
        """Each oscillator's peak over the target."""
        return self.ratios[np.diff(self.owners, prepend=-1) > 0]

    @cached_property
    def cost(self) -> float:
        return float(np.square(np.log(self.spectrum)).mean())


def match_spectrum(
    acc: ArrayLike,
    dt: float,
    periods: ArrayLike,
    psa: ArrayLike,
    damping: float = DEFAULT_DAMPING,
) -> Matched:
    """Scale and adjust corrected acceleration until its spectrum follows `psa` over `periods`.

    `acc` is one series, or two at right angles whose RotD100 is matched. The target is interpolated
    on log axes. The result starts and ends at rest, and is sampled more finely than `dt` where the
    shortest period has under ten steps.
    """
    fitted, target = _target(periods, psa, damping)
    given: Any = acc  # a pair may be of two lengths, which make no array
    is_pair = np.iterable(acc) and any(map(np.iterable, given[:1]))
    rows, dt = _seed(list(given) if is_pair else [acc], dt, fitted)
    matcher = _Matcher(fitted, target, damping, dt, rows)
    scale = math.exp(-np.log(matcher.trial(rows).spectrum).mean())
    seed = scale * rows
    samples = matcher.adjusted(seed)
    return Matched(samples, dt, seed, scale) if is_pair else Matched(samples[0], dt, seed[0], scale)


def check_range(low: float, high: float) -> None:
    if not SHORTEST_PERIOD <= low < high <= LONGEST_PERIOD:
        raise UsageError(
            f"cannot match from {low:g} to {high:g} s. Give a rising range of periods within "
            f"{SHORTEST_PERIOD:g} to {LONGEST_PERIOD:g} s, such as 0.05,4"
        )


def fitted_periods(low: float, high: float) -> Floats:
    check_range(low, high)
    return np.geomspace(low, high, 1 + math.ceil(_PER_DECADE * math.log10(high / low) - 1e-9))


def _target(periods: ArrayLike, psa: ArrayLike, damping: float) -> tuple[Floats, Floats]:
    known, values = check_oscillators(periods, damping), np.asarray(psa, dtype=np.float64).ravel()
    if known.size != values.size or known.size < 2 or not (np.diff(known) > 0).all():
        raise UsageError("a target needs two or more rising periods, and a value for each")
    if not ((values > 0) & (values < np.inf)).all():
        raise UsageError("every value of a target must be above 0")
    if not 0.005 <= damping <= 0.3:
        raise UsageError(f"cannot match at a damping of {damping:g}. Give 0.005 to 0.3")
    fitted = fitted_periods(known[0], known[-1])
    return fitted, np.exp(np.interp(np.log(fitted), np.log(known), np.log(values)))


def _seed(series: list[ArrayLike], dt: float, periods: Floats) -> tuple[Floats, float]:
    """The series as rows of one length, finely enough sampled, and brought to rest."""
    if len(series) > 2:
        raise UsageError(f"give one series, or a pair as two rows; not {len(series):,} rows")
    sound = [checked(each, dt) for each in series]
    if any(map(is_dead, sound)):
        raise DataError("the channel is dead, so it cannot be matched. Choose another record")
    duration = (max(each.size for each in sound) - 1) * dt
    if duration < _LEAST_CYCLES * periods[-1]:
        raise DataError(
            f"a record of {duration:g} s is too short to match at {periods[-1]:g} s. Choose a "
            f"longer one, or end --periods by {duration / _LEAST_CYCLES:.3g} s"
        )
    finer = dt / math.ceil(POINTS_PER_PERIOD * dt / periods[0] * (1 - 1e-9))
    sound = [resample(each, dt, finer) for each in sound]
    rows = np.zeros((len(sound), max(each.size for each in sound)))
    for row, samples in zip(rows, sound, strict=True):
        row[: samples.size] = samples
    return np.array([ending_at_rest(row, finer) for row in rows]), finer


class _Matcher:
    def __init__(
        self, periods: Floats, target: Floats, damping: float, dt: float, seed: Floats
    ) -> None:
        self._banks = list(oscillator.banks(periods, damping, Ground(seed[0], dt)))
        self._dt = dt
        self._target = target * np.square(periods / (2 * np.pi))  # as displacement
        self._wavelets = Wavelets(Bank(periods, damping, dt), seed.shape[1])

    def adjusted(self, seed: Floats) -> Floats:
        """Crests move, which can spoil a step. So the next is restrained, and the best is kept."""
        best = now = self.trial(seed)
        restraint = _RESTRAINT
        for _ in range(_ROUNDS):
            if np.abs(now.spectrum - 1).max() <= _TOLERANCE:
                return now.rows
            placed = self._wavelets.placed(now.owners, now.places)
            effects = placed.responses() * (now.directions @ now.directions.T)
            effects /= self._target[now.owners, None]
            sizes = 1 / effects.diagonal()
            effects *= sizes
            normal = effects.T @ effects + restraint * np.eye(sizes.size)
            amounts = np.linalg.solve(normal, effects.T @ (1 - now.ratios)) * sizes
            before = now.cost
            now = self.trial(placed.added_to(now.rows, amounts[:, None] * now.directions))
            restraint *= 1 / 3 if now.cost < before else 5
            restraint = min(max(restraint, _LEAST_RESTRAINT), _MOST_RESTRAINT)
            best = min(best, now, key=lambda each: each.cost)
        return best.rows

    def trial(self, rows: Floats) -> _Trial:
        grounds = [Ground(row, self._dt) for row in rows]
        crests = [
            each
            for part, bank in self._banks
            for each in _crests(bank, grounds, self._target[part])
        ]
        owners = np.repeat(np.arange(len(crests)), [places.size for places, _ in crests])
        places, vectors = (np.concatenate(each) for each in zip(*crests, strict=True))
        lengths = np.linalg.norm(vectors, axis=1)
        ratios = lengths / self._target[owners]
        return _Trial(rows, owners, places, ratios, vectors / lengths[:, None])


def _crests(bank: Bank, grounds: list[Ground], target: Floats) -> Iterator[tuple[Indexes, Floats]]:
    """For each oscillator, the samples at which it is furthest out, and its displacements then.

    The first is its peak. Lesser crests that pass the target follow, as they would take its place.
    """
    states = [bank.states(ground) for ground in grounds]
    reached = np.linalg.norm([each.imag for each in states], axis=0).max(axis=0) / bank.poles.imag
    floors = np.minimum(reached, target) * (1 - 1e-9)
    limits = np.square(target).tolist()
    opened = open_blocks(bank, grounds, states, floors)
    for index, (blocks, kernel) in enumerate(zip(opened, bank.kernels(0), strict=True)):
        path = np.empty((len(grounds), blocks.size, BLOCK))
        for ground, own, row in zip(grounds, states, path, strict=True):
            np.matmul(oscillator.inputs(ground, blocks, own[blocks, index]), kernel, out=row)
        path[:, -1, grounds[0].rest :] = 0  # past the record's end
        points = path.reshape(len(grounds), -1)
        squares = np.einsum("ij,ij->j", points, points)
        at = squares.argmax(keepdims=True)
        if squares[at[0]] > limits[index]:
            over = np.flatnonzero(squares > limits[index])
            over = over[(squares[over] >= squares[over - 1]) & (squares[over] >= squares[over + 1])]
            at = over[np.argsort(-squares[over])[:_MOST_CRESTS]]
        yield blocks[at // BLOCK] * BLOCK + at % BLOCK + 1, points[:, at].T
