"""The candidates, scaled to one target, and the choice of a set of them."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from smtui.analysis.columns import record_codes, slices
from smtui.analysis.suites.aims import MARGIN, Nearest
from smtui.analysis.suites.candidates import Candidates
from smtui.analysis.suites.earthquakes import earthquakes_of
from smtui.analysis.suites.plan import Plan
from smtui.catalog.selection import Selection
from smtui.model.table import Floats, Mask, Rows

_BLOCK = 2048  # candidates at once, so that the temporaries stay in the cache
_FEW = 8
_MOST_TRIED = 30_000  # of the nearest candidates, in swaps


class Pool:
    """A member is a place in `found`. Never chosen are the `barred`, and a recording twice."""

    def __init__(
        self,
        selection: Selection,
        found: Candidates,
        plan: Plan,
        limits: tuple[float, float],
        per_event: int,
        most_misfit: float = np.inf,
    ) -> None:
        self.selection, self.found = selection, found
        self._aim = aim = plan.aim
        self._second_aim = plan.second_aim
        self.limits, self.per_event, self.most_misfit = limits, per_event, most_misfit
        self.is_of_pairs = plan.rule is not None
        self._wanted = np.log(plan.wanted(plan.periods))
        self._least_pga = plan.rule.pga if plan.rule else None
        # The misfit is a parabola in the factor's logarithm, so clipping gives the best allowed.
        self.factors, self.misfits = np.empty((2, len(found.positions)))
        for block in slices(len(self.factors), 2 * _BLOCK):
            gaps = found.log_psa(block) - self._wanted
            self.factors[block] = np.exp(aim.log_factors(gaps))
            self.misfits[block] = aim.misfits(gaps + np.log(self.held(block))[:, None])
        self.events, self.twin_events = earthquakes_of(selection, found.positions)
        by_record = found.spectrum != "component"
        self.row_records = record_codes(selection) if by_record else np.arange(len(selection))
        self.records = self.row_records[found.positions]
        self.past_limits: Mask = aim.is_strict & (self.held(slice(None)) != self.factors)
        self.too_far: Mask = (self.misfits > most_misfit) & ~self.past_limits
        self.barred: Mask = self.past_limits | self.too_far

    @property
    def shapes(self) -> Floats:
        """The misfits as they would be with no limit on the factor."""
        lack = np.log(self.held(slice(None)) / self.factors)
        return np.asarray(np.sqrt(np.maximum(np.square(self.misfits) - np.square(lack), 0)))

    def held(self, chosen: Rows | slice) -> Floats:
        """Each one's own factor, within the limits."""
        return np.clip(self.factors[chosen], *self.limits)

    def choose(self, count: int, kept: Sequence[int] = (), dropped: Collection[int] = ()) -> Rows:
        """Start from the nearest, and then swap each in turn for the candidate that does best."""
        order = self._open(dropped)
        members = list(kept)
        waiting = order
        while len(members) < count and len(waiting := waiting[self._may_join(waiting, members)]):
            members.append(int(waiting[0]))
        if len(members) > len(kept):
            members = self._improved(self._aim, members, len(kept), order)
            members = self._strengthened(members, len(kept), order)
        return np.array(members, dtype=np.intp)

    def replacements(self, others: Sequence[int], dropped: Collection[int] = ()) -> Rows:
        """The candidates that could join these members, from the one that makes the best suite."""
        order = self._open(dropped)
        order = order[self._may_join(order, others)][:_MOST_TRIED]
        rest = self._terms(self._aim, np.array(others, dtype=np.intp)).sum(axis=0)
        costs = _costs(self._aim, self._terms(self._aim, order), rest, len(others) + 1)
        # A record far from the target can even out the mean, but is no good choice.
        return order[np.lexsort((costs, self.misfits[order] >= self._aim.reach))]

    def most_of_one_event(self, members: Rows) -> int:
        return int(np.bincount(self.events[members] + 1)[1:].max(initial=1))

    def _open(self, dropped: Collection[int]) -> Rows:
        """The candidates that may be chosen, nearest first."""
        order = np.argsort(self.misfits, kind="stable")
        out = self.barred | np.isin(self.records, self.records[list(dropped)])
        return order[~out[order]]

    def _may_join(self, candidates: Rows, members: Sequence[int]) -> Mask:
        events, counts = np.unique(self.events[list(members)], return_counts=True)
        full = events[(counts >= self.per_event) & (events >= 0)]
        repeats = np.isin(self.records[candidates], self.records[list(members)])
        return ~(repeats | np.isin(self.events[candidates], full))

    def _strengthened(self, members: list[int], first: int, order: Rows) -> list[int]:
        """Stronger records, if these cannot meet the rule within the limits and those can."""
        if (aim := self._second_aim) is None:
            return members

        def shortfall(chosen: list[int]) -> float:
            sums = self._terms(aim, np.array(chosen)).sum(axis=0, keepdims=True)
            return float(aim.shortfalls(sums, len(chosen))[0])

        if shortfall(members) < -MARGIN:
            return members
        stronger = self._improved(aim, members, first, order)
        return stronger if shortfall(stronger) < min(shortfall(members), 0) else members

    def _improved(self, aim: Nearest, start: list[int], first: int, order: Rows) -> list[int]:
        """The members from `first` on, each swapped in turn."""
        members, tried = list(start), order[self.misfits[order] < aim.reach][:_MOST_TRIED]
        if not (aim.passes and len(tried)):
            return members
        terms = self._terms(aim, tried)
        # Single precision, by columns, finds the best few more quickly.
        rough: Any = np.asfortranarray(terms, dtype=np.float32)
        own = self._terms(aim, np.array(members))
        for _ in range(aim.passes):
            before = list(members)
            for place in range(first, len(members)):
                rest, count = np.delete(own, place, axis=0).sum(axis=0), len(members)
                allowed = self._may_join(tried, members[:place] + members[place + 1 :])
                costs = np.where(allowed, _costs(aim, rough, rest, count), np.inf)
                few = np.sort(np.argpartition(costs, min(_FEW, len(costs) - 1))[:_FEW])
                few = few[allowed[few]]
                now, *exact = _costs(aim, np.vstack((own[place], terms[few])), rest, count)
                if min(exact, default=now) < now * (1 - 1e-9):
                    best = few[np.argmin(exact)]
                    members[place], own[place] = int(tried[best]), terms[best]
            if members == before:
                break
        return members

    def _terms(self, aim: Nearest, chosen: Rows) -> Floats:
        scales = self.held(chosen)
        gaps = self.found.log_psa(chosen) + np.log(scales)[:, None] - self._wanted
        peaks = np.full(len(chosen), np.inf)
        if self._least_pga:
            peaks = self.found.pga[chosen] * scales / self._least_pga
        return aim.terms(gaps, peaks, self.limits[1] / scales)


def _costs(aim: Nearest, terms: Floats, rest: Floats, count: int) -> Floats:
    """Of the suites that each candidate makes with the members whose terms add up to `rest`."""
    costs, rest = np.empty(len(terms)), rest.astype(terms.dtype)
    for block in slices(len(terms), _BLOCK):
        costs[block] = aim.costs(terms[block] + rest, count)
    return costs
