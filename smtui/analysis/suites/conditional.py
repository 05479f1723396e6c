"""The conditional spectrum: what a ground-motion model expects, given its value at one period."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.models.ground_motion.model import HORIZONTALS, Model
from smtui.analysis.models.ground_motion.registry import model_named
from smtui.analysis.models.ground_motion.scenario import Scenario
from smtui.analysis.suites.target import USUAL_RANGE, Target, require_within
from smtui.errors import UsageError
from smtui.model.table import Floats

_CORRELATED = (0.01, 10.0)  # s: the periods to which the correlations were fitted
_MOST_EPSILON = 5.0


def correlation(periods: ArrayLike, other: ArrayLike) -> Floats:
    """Between the residuals of ln PSA at two periods (Baker and Jayaram, 2008)."""
    low, high = np.minimum(periods, other), np.maximum(periods, other)
    long = 1 - np.cos(np.pi / 2 - 0.366 * np.log(high / np.maximum(low, 0.109)))
    step = 1 - 1 / (1 + np.exp(100 * np.minimum(high, 0.2) - 5))
    short = 1 - 0.105 * step * (high - low) / (high - 0.0099)
    across = long + 0.5 * (np.sqrt(long) - long) * (1 + np.cos(np.pi * low / 0.109))
    cases = high < 0.109, low > 0.109, high < 0.2
    return np.asarray(np.select(cases, (short, long, np.minimum(short, across)), across))


@dataclass(frozen=True, eq=False, kw_only=True)
class Conditional(Target):
    """A target that has a spread as well as a mean. Both are exact at any period."""

    model: Model
    scenario: Scenario
    period: float
    epsilon: float

    def at(self, periods: ArrayLike) -> Floats:
        return self._moments(periods)[0]

    def spread(self, periods: ArrayLike) -> Floats:
        """The standard deviation of ln PSA."""
        return self._moments(periods)[1]

    @property
    def usual_range(self) -> tuple[float, float]:
        low, high = min(USUAL_RANGE[0], 0.2 * self.period), max(USUAL_RANGE[1], 2 * self.period)
        return max(low, float(self.periods[0])), min(high, float(self.periods[-1]))

    def _moments(self, periods: ArrayLike) -> tuple[Floats, Floats]:
        wanted = np.atleast_1d(np.asarray(periods, dtype=np.float64))
        require_within(self.periods, wanted, self.name)
        return _moments(self.model, self.scenario, self.period, self.epsilon, wanted)


def _moments(
    model: Model, scenario: Scenario, period: float, epsilon: float, periods: Floats
) -> tuple[Floats, Floats]:
    motion, rho = model.predict(scenario, periods), correlation(periods, period)
    mean = motion.median * np.exp(rho * epsilon * motion.sigma)
    return mean, motion.sigma * np.sqrt(np.maximum(1 - rho**2, 0))


def conditional(
    model: str,
    mag: float,
    dist: float,
    period: float,
    epsilon: float,
    *,
    vs30: float = 760.0,
    fault: str = "",
    depth: float = 10.0,
    setting: str = "crust",
    region: str = "global",
) -> Conditional:
    """The spectrum of a scenario whose PSA at `period` is `epsilon` deviations over the median."""
    found = model_named(model)
    scenario = Scenario(mag, dist, vs30, fault, depth, setting=setting, region=region)
    first, last = _CORRELATED[0], min(_CORRELATED[1], float(found.periods[-1]))
    if not first <= period <= last:
        raise UsageError(
            f"with {found.name}, period is from {first:g} to {last:g} s, not {period:g}"
        )
    if not abs(epsilon) <= _MOST_EPSILON:
        raise UsageError(f"epsilon counts standard deviations, from -5 to 5, not {epsilon:g}")
    periods = np.unique(np.clip([first, period, *found.periods], first, last))
    notices = [
        f"the scenario is outside {found.name}'s range: {x}" for x in found.outside(scenario)
    ]
    if found.horizontal != "rotd50":
        notices.append(f"{found.name} predicts {HORIZONTALS[found.horizontal]} of the horizontals")
    return Conditional(
        f"Conditional on {period:g} s, epsilon {epsilon:g}: {found.name}, M {mag:g}, {dist:g} km, "
        f"Vs30 {vs30:g}{f', {fault}' * bool(fault)}",
        periods,
        _moments(found, scenario, period, epsilon, periods)[0],
        tabulated=False,
        notices=tuple(notices),
        model=found,
        scenario=scenario,
        period=period,
        epsilon=epsilon,
    )
