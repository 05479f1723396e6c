"""What makes one suite better than another: each record's factor, and the cost of a set.

A cost depends only on the sum of its members' `terms`, so that every candidate for one place
can be tried at once.
"""

import numpy as np

from smtui.model.table import Floats

MARGIN = 0.02  # in ln PSA, for the dips between the periods at which a suite is chosen
FAR = 0.7  # a misfit past this is over a factor of two from the target

_SHORTFALL_WEIGHT = 10.0
_SPREAD_WEIGHT = 2.0  # against the mean, as in Baker's own program
_NEAR = 0.3  # the misfit under which a record may be swapped in to even out the mean


class Nearest:
    """Each record on its own merits. `gaps` are ln(record / target), by record and period."""

    passes = 0  # of swaps
    reach = np.inf  # the greatest misfit of a record that a swap brings in
    is_strict = False  # a record whose factor is past a limit is left out, not held at the limit

    def __init__(self, weights: Floats) -> None:
        self.weights = weights / weights.sum()

    def log_factors(self, gaps: Floats) -> Floats:
        return np.asarray(-gaps @ self.weights)

    def misfits(self, gaps: Floats) -> Floats:
        return np.asarray(np.sqrt(np.square(gaps) @ self.weights))

    def terms(self, gaps: Floats, peaks: Floats, room: Floats) -> Floats:
        """From the scaled records' gaps, and their PGA over the least that the mean may have.

        `room` is how many times greater each one's factor may be.
        """
        return self.misfits(gaps)[:, None]

    def costs(self, sums: Floats, count: int) -> Floats:
        return sums[:, 0] / count


class EvenMean(Nearest):
    """The arithmetic mean is to have the target's shape, so that little is wasted in lifting it."""

    passes = 3
    reach = _NEAR

    def terms(self, gaps: Floats, peaks: Floats, room: Floats) -> Floats:
        return np.column_stack((np.exp(gaps), peaks))

    def costs(self, sums: Floats, count: int) -> Floats:
        """The deviation of ln(mean / target), and any further lift that the PGA would need."""
        logs = np.log(sums[:, :-1])
        for_peak = np.fmax(logs.min(axis=1) - np.log(sums[:, -1]), 0)
        logs -= logs[:, :1].copy()
        weights = self.weights.astype(sums.dtype)
        variance = np.square(logs) @ weights - np.square(logs @ weights)
        return np.asarray(np.sqrt(np.maximum(variance, 0)) + for_peak / 2)


class WithinReach(EvenMean):
    """For when the greatest factor cannot lift the evenest suite far enough: strength comes first.

    `floor` and `average` are the rule's, over the spectrum that the gaps are measured from.
    """

    reach = 0.5  # any further, and very weak records would be taken to offset very strong ones

    def __init__(self, weights: Floats, floor: float, average: float) -> None:
        super().__init__(weights)
        self._floor, self._average = floor, average

    def terms(self, gaps: Floats, peaks: Floats, room: Floats) -> Floats:
        scaled = super().terms(gaps, peaks, room)
        return np.hstack((scaled, scaled * room[:, None]))

    def costs(self, sums: Floats, count: int) -> Floats:
        scaled = np.hsplit(sums, 2)[0]
        excess = np.maximum(np.log(scaled[:, :-1].mean(axis=1) / count), 0)
        lack = np.maximum(self.shortfalls(sums, count) + MARGIN, 0)
        return np.asarray(super().costs(scaled, count) + excess / 2 + _SHORTFALL_WEIGHT * lack)

    def shortfalls(self, sums: Floats, count: int) -> Floats:
        """The logarithm of the further lift that the rule would need, with every factor at most."""
        means = np.hsplit(sums, 2)[1] / count
        ratios, peaks = means[:, :-1], means[:, -1]
        needs = self._floor / ratios.min(axis=1), self._average / ratios.mean(axis=1), 1 / peaks
        return np.asarray(np.log(np.max(needs, axis=0)))


class MeanAndSpread(Nearest):
    """Records pass through the target at one period, and scatter about it as the target does."""

    passes = 2
    is_strict = True

    def __init__(self, weights: Floats, anchor: int, spread: Floats) -> None:
        super().__init__(weights)
        self._anchor, self._spread = anchor, spread

    def log_factors(self, gaps: Floats) -> Floats:
        return -gaps[:, self._anchor]

    def terms(self, gaps: Floats, peaks: Floats, room: Floats) -> Floats:
        return np.hstack((gaps, np.square(gaps)))

    def costs(self, sums: Floats, count: int) -> Floats:
        means, squares = np.hsplit(sums / count, 2)
        biases = np.square(means)
        deviations = np.sqrt(np.maximum(squares - biases, 0))
        errors = biases + _SPREAD_WEIGHT * np.square(deviations - self._spread.astype(sums.dtype))
        return np.asarray(np.sqrt(errors @ self.weights.astype(sums.dtype)))
