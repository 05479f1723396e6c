"""A target response spectrum, and the periods at which records are compared with it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.table import Floats

USUAL_RANGE = (0.1, 2.0)  # s
_GRID = 30  # periods across a range
_ENOUGH_TABULATED = 5
_MOST_PERIODS = 1000


@dataclass(frozen=True, eq=False)
class Target:
    """5% pseudo-acceleration in cm/s2 at rising periods in s."""

    name: str
    periods: Floats
    psa: Floats
    _: KW_ONLY
    tabulated: bool = True  # False where the points are the corners of an exact curve
    recids: tuple[str, ...] = ()  # the rows that it was made from, which cannot be matched to it
    notices: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        periods, psa = (np.asarray(side, dtype=np.float64) for side in (self.periods, self.psa))
        object.__setattr__(self, "periods", periods)
        object.__setattr__(self, "psa", psa)
        if periods.ndim != 1 or periods.shape != psa.shape or not (periods > 0).any():
            raise DataError(f"{self.name}: a target needs periods above 0, and a value for each")
        if not (np.isfinite(periods).all() and periods[0] >= 0 and (np.diff(periods) > 0).all()):
            raise DataError(f"{self.name}: the periods must rise from 0 or more, each given once")
        if (bad := ~(np.isfinite(psa) & (psa > 0))).any():
            raise DataError(f"{self.name}: the value at {periods[bad][0]:g} s is not above 0")

    def at(self, periods: ArrayLike) -> Floats:
        """Interpolated on log axes, and never extrapolated."""
        wanted = np.atleast_1d(np.asarray(periods, dtype=np.float64))
        require_within(self.periods, wanted, self.name)
        positive = self.periods > 0
        known, values = self.periods[positive], self.psa[positive]
        on_logs = np.interp(np.log(np.maximum(wanted, known[0])), np.log(known), np.log(values))
        # Period 0 has no logarithm, so the first stretch is straight.
        straight = np.interp(wanted, self.periods, self.psa)
        return np.where(wanted < known[0], straight, np.exp(on_logs))

    @property
    def usual_range(self) -> tuple[float, float]:
        """As much of the usual range as it covers, or all of a target that lies outside that."""
        first, last = float(self.periods[0]), float(self.periods[-1])
        low, high = max(first, USUAL_RANGE[0]), min(last, USUAL_RANGE[1])
        return (low, high) if low < high else (first or float(self.periods[1]), last)


def require_within(
    known: Floats, wanted: Floats, name: str, advice: str = "Keep --periods within that"
) -> None:
    outside = wanted[~((wanted >= known[0]) & (wanted <= known[-1]))]
    if len(outside):
        furthest = outside[np.argmax(np.maximum(known[0] - outside, outside - known[-1]))]
        raise UsageError(
            f"{name} covers {known[0]:g} to {known[-1]:g} s, and is not extended to "
            f"{furthest:g} s. {advice}"
        )


def matching_periods(
    target: Target, asked: Sequence[float] | None, offered: Floats | None = None
) -> Floats:
    """Two numbers are a range, and any other count is the periods themselves.

    A range is sampled evenly in log period. Where the target or else the candidates (`offered`)
    are tabulated closely enough, their own periods serve, so that nothing is interpolated.
    """
    if asked is None:
        asked = target.usual_range
    given = np.unique(np.asarray(asked, dtype=np.float64))
    if not (0 < len(given) <= _MOST_PERIODS and np.all((given > 0) & (given < np.inf))):
        raise UsageError(f"give 1 to {_MOST_PERIODS:,} periods above 0: a range such as 0.1,2")
    require_within(target.periods, given, target.name)
    if offered is not None:
        require_within(offered, given, "the table's spectrum")
    if len(given) != 2:
        return given
    grid = np.geomspace(given[0], given[1], _GRID)
    for own in (target.periods if target.tabulated else None, offered):
        inside = grid[:0] if own is None else own[(own >= given[0]) & (own <= given[1])]
        if len(inside) >= _ENOUGH_TABULATED:
            nearest = [np.abs(np.log(inside / period)).argmin() for period in grid]
            return inside[sorted(set(map(int, nearest)))]
    return grid


def even_periods(low: float, high: float, per_decade: int, *own: Floats) -> Floats:
    """Evenly in log period, and with every one of the `own` periods that lies between the ends."""
    grid = np.geomspace(low, high, 2 + int(per_decade * np.log10(high / low)))
    return np.unique(np.concatenate([grid, *(x[(x > low) & (x < high)] for x in own)]))


def weighted_periods(target: Target, low: float, high: float, offered: Floats | None) -> Floats:
    """As PEER does: all the periods in the range that the table has, or else the target."""
    for own in (offered, target.periods if target.tabulated else None):
        inside = np.empty(0) if own is None else own[(own >= low) & (own <= high)]
        if _ENOUGH_TABULATED <= len(inside) <= _MOST_PERIODS:
            return inside
    return even_periods(low, high, _GRID)
