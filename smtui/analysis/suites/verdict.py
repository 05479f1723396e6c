"""Whether a suite meets a rule, and the least factors with which it would."""

import math
from dataclasses import dataclass

import numpy as np

from smtui.analysis.suites.rules import Rule
from smtui.model.table import Floats
from smtui.model.units import G
from smtui.text.display import count_of

_DIGITS = 4  # of a factor, so that the one in the table is the one in the files
_MARGIN = 1.0005  # for the dips of a spectrum between the periods that are judged
_TIE = 1 - 1e-9


@dataclass(frozen=True)
class Verdict:
    rule: Rule
    least: float  # ratio of the mean to the target
    period: float  # s, at which it is least
    average: float
    pga: float  # cm/s2, the mean; NaN if unknown
    faults: tuple[str, ...]
    advice: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()  # why the suite may not meet the code, even if it meets the rule

    @property
    def met(self) -> bool:
        return not self.faults

    @property
    def text(self) -> str:
        """The finding, and any warning that goes with it. The advice is apart."""
        warning = f" Warning: {'; '.join(self.cautions)}." if self.cautions else ""
        return self._finding + warning

    @property
    def _finding(self) -> str:
        facts = f"the least ratio is {_down(self.least)}, at {self.period:.3g} s"
        basis = f" (by {self.rule.stand_in})" if self.rule.stand_in else ""
        if self.faults:
            known = any("falls to" in fault for fault in self.faults)
            listed = "; ".join(self.faults if known else (*self.faults, facts))
            return f"Does not meet {self.rule.name}{basis}: {listed}."
        facts += f"; the average is {_down(self.average)}" if self.rule.average else ""
        facts += f"; the mean PGA is {self.pga / G:.3g} g" if self.rule.pga else ""
        return f"Meets {self.rule.name}{basis}: {facts}."


def _down(ratio: float) -> str:
    """Never rounded up to a limit that it misses."""
    return f"{math.floor(ratio / _TIE * 1000) / 1000:.3f}"


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a rule looks at, before scaling."""

    periods: Floats
    ratios: Floats  # of each record's spectrum to the target
    peaks: Floats  # each record's PGA

    def figures(self, scales: Floats) -> tuple[Floats, float, float]:
        """The mean's ratio at each period, its average, and the mean PGA.

        No code says whether to average over period or over its logarithm, so this is the lesser.
        """
        mean = scales @ self.ratios / len(scales)
        axes = self.periods, np.log(self.periods)
        average = min(float(np.trapezoid(mean, axis) / np.ptp(axis)) for axis in axes)
        return mean, average, float(scales @ self.peaks / len(scales))

    def wanting(self, rule: Rule, scales: Floats) -> float:
        """The common factor with which these scales would just meet the rule."""
        mean, average, pga = self.figures(scales)
        for_peak = rule.pga / pga if rule.pga else 0.0
        return max(rule.floor / float(mean.min()), rule.average / average, for_peak)


def least_scales(
    rule: Rule, evidence: Evidence, factors: Floats, limits: tuple[float, float]
) -> Floats:
    """The factors times the least common one that meets the rule, each held within the limits.

    Where a limit holds some back, the others make up for them. If even that fails, they do not.
    """

    def scales(common: float) -> Floats:
        return np.clip(factors * common, *limits)

    low, high = limits[0] / factors.max(), limits[1] / factors.min()
    if evidence.wanting(rule, scales(high)) * _TIE > 1:
        high = evidence.wanting(rule, factors)
    else:
        while high > low * (1 + 1e-7):
            middle = math.sqrt(low * high)
            is_enough = evidence.wanting(rule, scales(middle)) * _MARGIN <= 1
            low, high = (low, middle) if is_enough else (middle, high)
    return np.clip([_rounded_up(each) for each in scales(high)], *limits)


def _rounded_up(factor: float) -> float:
    places = _DIGITS - 1 - math.floor(math.log10(factor))
    return round(math.ceil(factor * 10.0**places - 1e-6) / 10.0**places, places)


def judge(rule: Rule, evidence: Evidence, scales: Floats, most_of_one_event: int) -> Verdict:
    mean, average, pga = evidence.figures(scales)
    least, period = float(mean.min()), float(evidence.periods[mean.argmin()])
    faults = []
    if len(scales) < rule.least:
        faults.append(f"it has {count_of(len(scales), 'pair')} of the {rule.least} needed")
    if rule.per_event and most_of_one_event > rule.per_event:
        faults.append(f"{most_of_one_event} pairs are of one earthquake, over {rule.per_event}")
    if least < rule.floor * _TIE:
        faults.append(
            f"the mean falls to {_down(least)} of the target at {period:.3g} s, "
            f"under {rule.floor:g}"
        )
    if average < rule.average * _TIE:
        faults.append(f"the average ratio is {_down(average)}, under {rule.average:g}")
    if rule.pga and pga < rule.pga * _TIE:
        faults.append(f"the mean PGA is {_down(pga / G)} g, under {rule.pga / G:.3g} g")
    return Verdict(rule, least, period, average, pga, tuple(faults))
