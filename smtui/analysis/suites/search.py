"""One search for a suite. It keeps the candidates, so that the suite can be changed at once."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from smtui.analysis.suites.adjusting import Adjusted, adjusted
from smtui.analysis.suites.advice import for_more, ways_to_more
from smtui.analysis.suites.aims import FAR
from smtui.analysis.suites.candidates import SPECTRUM_NAMES, has_waveforms
from smtui.analysis.suites.naming import names_of, rows_with
from smtui.analysis.suites.plan import Plan
from smtui.analysis.suites.pool import Pool
from smtui.analysis.suites.rules import Rule
from smtui.analysis.suites.suite import Choice, Suite
from smtui.analysis.suites.verdict import Evidence, Verdict, judge, least_scales
from smtui.analysis.suites.waveform_candidates import mean_peak, spectrum_of
from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError
from smtui.model.table import Floats, Rows
from smtui.text.display import count_of
from smtui.workers.library_call import Work


class _Look(NamedTuple):
    """A member as it is judged. The spectrum and the peak are before its own best factor."""

    psa: Floats
    pga: float
    factor: float


class Search:
    def __init__(self, pool: Pool, plan: Plan, count: int, notices: Iterable[str]) -> None:
        self.pool, self.plan, self.count = pool, plan, count
        self._found = pool.found
        self._notices = list(notices)
        self.adjusted: dict[int, Adjusted] = {}
        self._looks: dict[int, _Look] = {}

    def rows(self, members: Sequence[int] | Rows) -> Selection:
        return self.pool.selection.subset(self._found.positions[list(members)])

    def first(self, kept: Mapping[str, Rows], dropped: Mapping[str, Rows], work: Work) -> Suite:
        """With the records that the user named, each by its places in the selection."""
        pool, found = self.pool, self._found
        if past := int(np.count_nonzero(pool.past_limits)):
            limits = f"{pool.limits[0]:g} to {pool.limits[1]:g}"
            self._notices.append(
                f"left out {count_of(past, 'record')}: the factor is outside {limits} (--scale)"
            )
        if far := int(np.count_nonzero(pool.too_far)):
            self._notices.append(
                f"left out {count_of(far, 'record')}: too far from the target at any allowed "
                f"factor, with a misfit over {pool.most_misfit:g} (--max-misfit)"
            )
        if len(own := rows_with(pool.selection, self.plan.target.recids)):
            pool.barred |= np.isin(pool.records, pool.row_records[own])
            self._notices.append("the target's own record is not a candidate")
        out = [row for each in dropped.values() for row in each.tolist()]
        gone = np.flatnonzero(np.isin(pool.records, pool.row_records[out])).tolist()
        held: dict[int, str] = {}
        for name, places in kept.items():
            member = self._named(name, places)
            twin = next((x for x in held if pool.records[x] == pool.records[member]), member)
            if twin != member:
                raise UsageError(f"{held[twin]} and {name} are one recording. Give --keep only one")
            if member in gone:
                raise UsageError(
                    f"{name} is both kept and dropped. Take it out of --drop or --keep"
                )
            held[member] = name
        members = pool.choose(self.count, list(held), gone)
        if not len(members):
            lacking = found.sieve.lacking("no record is left to match to the target")
            why = "; ".join([str(lacking), *(x for x in self._notices if "left out" in x)])
            help_ = f". {ways_to_more(pool, self.count, frozenset(gone))}" if far else ""
            raise DataError(why + help_)
        return self.suite(Choice(tuple(members.tolist()), frozenset(held), frozenset(gone)), work)

    def _named(self, name: str, places: Rows) -> int:
        if not len(members := np.flatnonzero(np.isin(self._found.positions, places))):
            why = self._found.sieve.why_lost(places)
            raise DataError(f"cannot keep {name}: {why}. Take it out of --keep")
        return int(members[0])

    def without(self, choice: Choice, member: int, work: Work) -> Suite:
        """One member is dropped, and the suite is chosen again around those that are kept."""
        kept, dropped = choice.kept - {member}, choice.dropped | {member}
        members = self.pool.choose(self.count, sorted(kept), dropped)
        if not len(members):
            raise UsageError("this is the last candidate, so it cannot be dropped")
        return self.suite(Choice(tuple(members.tolist()), kept, dropped), work)

    def swapped(self, choice: Choice, member: int, other: int, work: Work) -> Suite:
        """The rest stay as they are. The newcomer is kept, and the one that it replaces dropped."""
        members = tuple(other if each == member else each for each in choice.members)
        kept, dropped = choice.kept - {member} | {other}, choice.dropped | {member}
        return self.suite(Choice(members, kept, dropped), work)

    def suite(self, choice: Choice, work: Work) -> Suite:
        """The factors follow from the members alone, however those were arrived at."""
        pool, plan, found = self.pool, self.plan, self._found
        members = np.array(sorted(choice.members, key=lambda each: (pool.misfits[each], each)))
        periods, verdict = plan.periods if plan.judged is None else plan.judged, None
        spectra, peaks, factors = map(
            np.array, zip(*self._look(members, periods, work), strict=True)
        )
        scales, matched = np.clip(factors, *pool.limits), found.matched[members] | plan.adjust
        if plan.rule:
            evidence = Evidence(periods, spectra / plan.target.at(periods), peaks)
            rule = plan.rule.for_matched() if matched.any() else plan.rule
            scales = least_scales(rule, evidence, factors, pool.limits)
            verdict = self._verdict(rule, evidence, members, scales, choice.dropped)
        elif plan.is_weighted:  # PEER's last step: the arithmetic mean is brought to the target
            mean = scales @ spectra / len(members)
            common = np.exp(np.log(plan.target.at(periods) / mean) @ plan.aim.weights)
            scales = np.clip(scales * common, *pool.limits)
        misfits = pool.misfits[members]
        if plan.adjust:
            gaps = np.log(spectra * np.clip(factors, *pool.limits)[:, None] / plan.wanted(periods))
            misfits = np.sqrt(np.square(gaps).mean(axis=1))
        return Suite(
            self.rows(members),
            found.paired[members],
            scales,
            misfits,
            periods,
            spectra * scales[:, None],
            plan.target,
            len(found.positions),
            tuple(self._remarks(members, scales, verdict, choice.dropped)),
            verdict,
            matched,
            self,
            replace(choice, members=tuple(members.tolist())),
        )

    def _look(self, members: Rows, periods: Floats, work: Work) -> list[_Look]:
        plan, found = self.plan, self._found
        new = np.array([each for each in members.tolist() if each not in self._looks], dtype=int)
        if plan.adjust:
            self._adjust(new.tolist(), periods, work)
        elif len(new):
            logs = found.log_psa(new) if plan.judged is None else found.log_psa_at(new, periods)
            looks = map(_Look, np.exp(logs), found.pga[new], self.pool.factors[new])
            self._looks.update(zip(new.tolist(), looks, strict=True))
        return [self._looks[each] for each in members.tolist()]

    def _adjust(self, members: list[int], periods: Floats, work: Work) -> None:
        wanted, kind = self.plan.wanted(periods), self._found.spectrum
        one = partial(adjusted, periods, wanted, self.plan.target.name, kind)
        results = work.executor.map(one, [self._found.handles[each] for each in members])
        for done, (member, result) in enumerate(zip(members, results, strict=True), 1):
            psa = spectrum_of(result.components, periods, kind) / result.scale
            factor = float(np.exp(np.log(wanted / psa).mean()))
            self._looks[member] = _Look(psa, mean_peak(result.components) / result.scale, factor)
            self.adjusted[member] = result
            work.report.on_progress(done, len(members))

    def _verdict(
        self, rule: Rule, evidence: Evidence, members: Rows, scales: Floats, dropped: frozenset[int]
    ) -> Verdict:
        pool, advice = self.pool, []
        crowd = pool.most_of_one_event(members)
        if len(members) < rule.least:
            advice.append(for_more(pool, rule.least, dropped, not rule.per_event))
        if rule.per_event and crowd > rule.per_event:
            advice.append("Keep fewer records of that earthquake.")
        if evidence.wanting(rule, scales) > 1 + 1e-9:
            factors = np.array([self._looks[each].factor for each in members.tolist()])
            needed = np.ceil(10.01 * factors.max() * evidence.wanting(rule, factors)) / 10
            advice.append(
                f"The factors stop at {pool.limits[1]:g}. --scale {pool.limits[0]:g},{needed:g} "
                "would lift these records enough; stronger ones would be better."
            )
        cautions = (*rule.cautions, *self._far_members(members))
        verdict = judge(rule, evidence, scales, crowd)
        return replace(verdict, advice=tuple(advice), cautions=cautions)

    def _far_members(self, members: Rows) -> list[str]:
        """Any that the user let in. Those of a conditional suite are meant to scatter."""
        far = members[self.pool.misfits[members] > FAR]
        if self.plan.aim.is_strict or not len(far):
            return []
        rows = self.rows(far)
        named = ", ".join("row " * (not rows.find("RECID")) + name for name in names_of(rows))
        named += " is" if len(far) == 1 else " are"
        return [f"{named} far from the target, with a misfit over {FAR}"]

    def _remarks(
        self, members: Rows, scales: Floats, verdict: Verdict | None, dropped: frozenset[int]
    ) -> list[str]:
        pool, found, count = self.pool, self._found, len(members)
        notices = []
        if count < self.count and not (verdict and count < verdict.rule.least):
            may_crowd = not (verdict and verdict.rule.per_event)
            notices.append(
                f"only {count} of {count_of(self.count, 'record')} could be chosen. "
                + for_more(pool, self.count, dropped, may_crowd).removesuffix(".")
            )
        if verdict and verdict.rule.least <= count < verdict.rule.for_mean:
            notices.append(
                f"with fewer than {verdict.rule.for_mean} records, {verdict.rule.title} designs "
                "for the worst of the responses, not for their mean"
            )
        low, high = pool.limits
        if low < high and (held := int(np.isin(scales, pool.limits).sum())):
            notices.append(
                f"{count_of(held, 'factor')} stopped at a limit ({low:g} to {high:g}). "
                "Widen --scale for a closer fit"
            )
        if not verdict:
            notices += [f"warning: {text}" for text in self._far_members(members)]
        notices += [
            f"{' and '.join(keys)} share a day and a name, so they count as one earthquake"
            for event, keys in pool.twin_events.items()
            if event in pool.events[members]
        ]
        # Verticals are no loss: they go with their records.
        notices += [*self._notices, *(x for x in found.sieve.remarks() if "vertical" not in x)]
        names = np.array(names_of(self.rows(members)))
        for reason, rows in found.sieve.overruled.items():
            if unfit := names[rows[found.positions[members]]].tolist():
                notices.append(f"in the suite although {reason}: {', '.join(unfit)}")
        if matched := names[found.matched[members] | self.plan.adjust].tolist():
            notices.append(f"spectrally matched, and so not as recorded: {', '.join(matched)}")
        if found.paired.any() and (alone := int(np.count_nonzero(~found.paired[members]))):
            notices.append(
                f"matched by one component, for lack of a second: {count_of(alone, 'record')}"
            )
        if has_waveforms(pool.selection) and found.paired[members].any():
            notices.append(
                "a RECID stands for its whole record, matched by the horizontals' "
                + SPECTRUM_NAMES[found.spectrum]
            )
        return notices
