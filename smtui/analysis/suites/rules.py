"""What building codes ask of a suite. The manual names the sources: none is a code's own text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from smtui.analysis.suites.candidates import SPECTRUM_NAMES
from smtui.errors import UsageError
from smtui.model.units import G
from smtui.text.display import count_of

_FLAGS = {"least": "count", "per_event": "per-event"}


@dataclass(frozen=True)
class Rule:
    """The ratios are of the arithmetic mean of the scaled spectra to the target."""

    title: str
    spectrum: str
    count: int  # the usual number of pairs
    least: int
    span: tuple[float, float]  # the range, as multiples of the least and the greatest period
    floor: float  # at every period
    average: float = 0.0  # over the range
    matched_floor: float = 0.0  # in place of the floor, for spectrally matched records
    per_event: int | None = None
    for_mean: int = 0  # with fewer records than this, the worst response is designed for
    pga: float | None = 0.0  # the least mean PGA in cm/s2; None is the target's at period 0
    structure: tuple[float, ...] = ()  # s: its period, or its least and greatest
    periods: tuple[float, float] = (0.0, 0.0)  # s: the range itself, once that is known
    changes: tuple[str, ...] = ()  # the flags that make it other than the code's
    stand_in: str = ""  # a table's own spectrum, in words, where it lacks the rule's
    cautions: tuple[str, ...] = ()  # why meeting this rule may not be meeting the code

    @property
    def level(self) -> float:
        """The ratio that a suite of the target's own shape would need."""
        return max(self.floor, self.average)

    @property
    def name(self) -> str:
        changed = f" as changed by {', '.join(self.changes)}" if self.changes else ""
        return self.title + changed

    @property
    def text(self) -> str:
        cap = f", at most {self.per_event} of one earthquake" if self.per_event else ""
        kind = SPECTRUM_NAMES[self.spectrum]
        spectra = "the horizontals' spectra" if self.spectrum == "mean" else f"their {kind} spectra"
        low, high = self.periods
        demands = [
            f"{float(self.floor)} of the target at every period from {low:.4g} to {high:.4g} s"
        ]
        demands += [f"{float(self.average)} of it on average"] if self.average else []
        peak = f" Their mean PGA must reach {self.pga / G:.3g} g." if self.pga else ""
        table = f" That spectrum is taken as {self.stand_in}." if self.stand_in else ""
        own = " to ".join(f"{each:g}" for each in self.structure)
        own = f"periods are {own}" if len(self.structure) > 1 else f"period is {own}"
        return (
            f"{self.name}: at least {count_of(self.least, 'pair')}{cap}. The arithmetic mean of "
            f"{spectra} must reach {', and '.join(demands)}.{table}{peak} The structure's {own} s."
        )

    def for_matched(self) -> "Rule":
        if "--floor" in self.changes or not self.matched_floor:
            return self
        title = f"{self.title} for matched records"
        return replace(self, title=title, floor=self.matched_floor, average=0.0, matched_floor=0.0)


RULES = {
    "asce7": Rule("ASCE 7-16", "rotd100", 11, 11, (0.2, 2.0), 0.9, 1.0, matched_floor=1.1),
    "ec8": Rule("Eurocode 8", "mean", 7, 3, (0.2, 2.0), 0.9, for_mean=7, pga=None),
    "tbec": Rule("TBEC 2018", "srss", 11, 11, (0.2, 1.5), 1.3, per_event=3),
}


def rule_for(
    code: str,
    period: Sequence[float] | None,
    periods: Sequence[float] | None,
    *,
    count: int | None = None,
    per_event: int | None = None,
    **numbers: Any,
) -> Rule:
    """A code's rule, with the user's `spectrum`, `span`, `floor`, `average` and `pga` (in g)."""
    if (rule := RULES.get(code.lower())) is None:
        raise UsageError(f"the code is one of {', '.join(RULES)}, not '{code}'")
    given = _checked({name: value for name, value in numbers.items() if value is not None})
    if count is not None and count < rule.least:
        given["least"] = count
    if rule.per_event and per_event is not None and per_event > rule.per_event:
        given["per_event"] = per_event
    if period is None:
        slip = " --periods is the range to test, which the code works out" * (periods is not None)
        raise UsageError(
            f"--period is needed with --code: give the structure's period in s, such as 1.2.{slip}"
        )
    if not (1 <= len(period) <= 2 and all(0 < each < math.inf for each in period)):
        raise UsageError(
            "--period takes the structure's period in s, or its least and greatest: 0.8,1.2"
        )
    changes = [
        f"--{_FLAGS.get(name, name)}"
        for name, value in given.items()
        if value != getattr(rule, name)
    ]
    tested = _range(given.get("span", rule.span), period)
    if periods is not None:
        if len(periods) != 2 or not 0 < min(periods) < max(periods) < math.inf:
            raise UsageError("--periods takes a range such as 0.2,2 with --code, or leave it out")
        changes += ["--periods"] if (min(periods), max(periods)) != tested else []
        tested = min(periods), max(periods)
    cautions = []
    if tested != (own := _range(rule.span, period)):
        cautions.append(
            f"the range is {tested[0]:.4g} to {tested[1]:.4g} s, and the code's is "
            f"{own[0]:.4g} to {own[1]:.4g} s"
        )
    if "least" in given:
        cautions.append(f"the code asks for at least {rule.least} pairs, not {count}")
    return replace(
        rule,
        structure=tuple(sorted(set(period))),
        periods=tested,
        changes=tuple(changes),
        cautions=tuple(cautions),
        **given,
    )


def _range(span: tuple[float, float], period: Sequence[float]) -> tuple[float, float]:
    return round(span[0] * min(period), 9), round(span[1] * max(period), 9)


def _checked(given: dict[str, Any]) -> dict[str, Any]:
    if given.get("spectrum") == "component":
        raise UsageError("a code takes whole pairs, so --spectrum cannot be component")
    if "span" in given:
        span = given["span"] = tuple(given["span"])
        if len(span) != 2 or not 0 < span[0] < span[1] < math.inf:
            raise UsageError("--span takes two rising multiples of the period, such as 0.2,2")
    if not 0 < given.get("floor", 1) <= 10:
        raise UsageError("--floor is a ratio to the target, above 0 and at most 10, such as 0.9")
    if not 0 <= given.get("average", 1) <= 10:
        raise UsageError("--average is a ratio to the target, such as 1; or 0 for no such test")
    if not 0 <= given.get("pga", 1) <= 5:
        raise UsageError("--pga is in g, at most 5; or 0 for no such test")
    return given | ({"pga": given["pga"] * G} if "pga" in given else {})
