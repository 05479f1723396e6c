"""What spectral matching aims at: a target, as `match` takes one, over a range of periods."""

from collections.abc import Sequence

import numpy as np

from smtui.analysis.suites.target import Target
from smtui.analysis.suites.target_names import find_target
from smtui.batch.adjusting import AdjustRequest
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.processing.structure.spectral_matching import check_range, fitted_periods

USUAL_RANGE = (0.05, 4.0)  # s


def adjust_request(
    selection: Selection,
    target: Target | str,
    periods: Sequence[float] | None = None,
    pair: bool = False,
    units: str | None = None,
) -> tuple[AdjustRequest, tuple[str, ...]]:
    """The request, and the target's notices. By default, what it covers of the usual range."""
    if periods is not None:
        if len(periods) != 2:
            raise UsageError("--periods takes the shortest and the longest period, such as 0.05,4")
        check_range(*periods)
    if isinstance(target, str):
        target = find_target(target, selection, units, "rotd100" if pair else "rotd50", periods)
    if periods is None:
        first, last = float(target.periods[0]), float(target.periods[-1])
        periods = max(first, USUAL_RANGE[0]), min(last, USUAL_RANGE[1])
    low, high = periods
    corners = target.periods[(target.periods > low) & (target.periods < high)]
    grid = np.union1d(fitted_periods(low, high), corners)
    return AdjustRequest(target.name, grid, target.at(grid), pair), target.notices
