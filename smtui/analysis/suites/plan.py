"""The periods at which candidates meet the target, and what the suite aims at over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from smtui.analysis.suites.aims import EvenMean, MeanAndSpread, Nearest, WithinReach
from smtui.analysis.suites.conditional import Conditional
from smtui.analysis.suites.rules import Rule
from smtui.analysis.suites.target import (
    Target,
    even_periods,
    matching_periods,
    require_within,
    weighted_periods,
)
from smtui.errors import UsageError
from smtui.model.table import Floats

# Periods in a decade. Every candidate costs the first, and only the members the second.
_CHOSEN_AT, _JUDGED_AT = 40, 300


@dataclass(frozen=True, eq=False)
class Plan:
    target: Target
    periods: Floats
    aim: Nearest
    rule: Rule | None = None
    judged: Floats | None = None  # the closer periods at which a rule is tested
    is_weighted: bool = False
    adjust: bool = False  # the members are then spectrally matched

    def wanted(self, periods: Floats) -> Floats:
        """The target, lifted as far as the rule asks."""
        return self.target.at(periods) * (self.rule.level if self.rule else 1.0)

    @property
    def second_aim(self) -> WithinReach | None:
        if self.rule is None:
            return None
        level = self.rule.level
        return WithinReach(self.aim.weights, self.rule.floor / level, self.rule.average / level)

    def adjusting(self) -> "Plan":
        from smtui.processing.structure.spectral_matching import check_range

        if isinstance(self.aim, MeanAndSpread):
            raise UsageError("--adjust would remove the spread that a conditional suite is for")
        low, high = map(float, self.periods[[0, -1]])
        check_range(low, high)
        judged = even_periods(low, high, _JUDGED_AT) if self.judged is None else self.judged
        rule = self.rule and self.rule.for_matched()
        return replace(self, rule=rule, judged=judged, is_weighted=False, adjust=True)


def plan_for(
    target: Target,
    asked: Sequence[float] | None,
    rule: Rule | None,
    weights: Mapping[float, float] | None,
    offered: Floats | None = None,
) -> Plan:
    """`offered` are a table's own periods."""
    knots = None if weights is None else _knots(weights)
    if rule:
        advice = (
            f"The rule needs {rule.periods[0]:.4g} to {rule.periods[1]:.4g} s. "
            "Give one that covers that, or narrow the range with --span"
        )
        ends, own = np.array(rule.periods), [] if offered is None else [offered]
        require_within(target.periods, ends, target.name, advice)
        for known in own:
            require_within(known, ends, "the table's spectrum", advice)
        periods = even_periods(*rule.periods, _CHOSEN_AT)
        judged = even_periods(*rule.periods, _JUDGED_AT, target.periods, *own)
        return Plan(target, periods, EvenMean(_weights(knots, periods)), rule, judged)
    if knots is not None and asked is None:
        asked = sorted({float(knots[0, 0]), float(knots[0, -1])})
    periods = matching_periods(target, asked, offered)
    if isinstance(target, Conditional):
        periods = np.union1d(periods, matching_periods(target, [target.period], offered))
        anchor = int(np.searchsorted(periods, target.period))
        aim = MeanAndSpread(_weights(knots, periods), anchor, target.spread(periods))
        return Plan(target, periods, aim)
    if knots is not None and asked is not None and len(set(asked)) == 2:
        periods = weighted_periods(target, min(asked), max(asked), offered)
    return Plan(target, periods, Nearest(_weights(knots, periods)), is_weighted=knots is not None)


def _knots(weights: Mapping[float, float]) -> Floats:
    """A row of rising periods, and one of their weights."""
    knots = np.array(sorted(weights.items()), dtype=np.float64).reshape(-1, 2).T
    if not (knots.size and np.isfinite(knots).all() and knots[0, 0] > 0 and knots[1].min() >= 0):
        raise UsageError("--weights takes periods above 0 and their weights, such as 0.1:1,1:2,3:1")
    return knots


def _weights(knots: Floats | None, periods: Floats) -> Floats:
    if knots is None:
        return np.ones(len(periods))
    weights = np.interp(np.log(periods), np.log(knots[0]), knots[1])
    if not weights.any():
        raise UsageError("--weights gives no weight to any period of the range")
    return np.asarray(weights)
