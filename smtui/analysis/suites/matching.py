"""Choosing and scaling records to fit a target response spectrum."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike, fspath

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.columns import require_rows
from smtui.analysis.suites.aims import FAR
from smtui.analysis.suites.candidates import (
    SPECTRA,
    SPECTRUM_NAMES,
    Screen,
    has_waveforms,
    numbers_in,
    ordinates,
)
from smtui.analysis.suites.code_spectra import is_asce7_design
from smtui.analysis.suites.naming import places_of, rows_named
from smtui.analysis.suites.plan import Plan, plan_for
from smtui.analysis.suites.pool import Pool
from smtui.analysis.suites.rules import Rule, rule_for
from smtui.analysis.suites.search import Search
from smtui.analysis.suites.suite import Suite
from smtui.analysis.suites.table_candidates import TableSpectra, from_table, table_spectra
from smtui.analysis.suites.target import Target
from smtui.analysis.suites.target_names import find_target
from smtui.analysis.suites.waveform_candidates import from_waveforms
from smtui.catalog.selection import Selection
from smtui.errors import DataError, SmtuiError, UsageError
from smtui.model.table import Rows
from smtui.workers.library_call import Jobs, working

_USUAL_COUNT = 7
_RIGID = 0.02  # s: up to here a target's value is its PGA
# At every period SRSS is at least RotD100, and that is at least any other kind.
_SIZES = {"srss": 3, "rotd100": 2, "larger": 1}
_MIDDLING = ("rotd50", "geomean", "mean")  # SRSS is near root 2 times any of these
_DESIGN_LEVEL = re.compile(r"\bDBE(?![A-Za-z])")


def match(
    selection: Selection,
    target: Target | str | PathLike[str],
    *,
    periods: ArrayLike | None = None,
    count: int | None = None,
    scale: float | tuple[float, float] = (0.25, 4.0),
    per_event: int = 3,
    spectrum: str | None = None,
    target_units: str | None = None,
    code: str | None = None,
    period: ArrayLike | None = None,
    span: tuple[float, float] | None = None,
    floor: float | None = None,
    average: float | None = None,
    pga: float | None = None,
    weights: Mapping[float, float] | None = None,
    keep: str | Iterable[str] = (),
    drop: str | Iterable[str] = (),
    allow_unfit: bool = False,
    adjust: bool = False,
    max_misfit: float | None = None,
    jobs: Jobs = 1,
) -> Suite:
    """The `count` records (7, or the code's number) whose scaled spectra best fit the target.

    Each gets the factor within `scale` that minimises its misfit: the root mean square of
    ln(scaled / target) over the periods. Two `periods` are a range, 0.1 to 2 s by default.
    `spectrum` is how two horizontals combine, "rotd50" by default, or "component" for each alone.
    A `target` that is text or a path is read as `--target` is.

    With a `code` and the structure's `period`, pairs are chosen as a set and lifted to meet its
    rule, and the suite has a `verdict`. `span`, `floor`, `average` and `pga` change that rule.
    `weights`, by period, give PEER's factors. `keep` and `drop` are RECIDs. With `adjust`, the
    members are spectrally matched, and judged as they then are. Records whose misfit is over
    `max_misfit` are left out: by default 0.7 with a `code` or `adjust`, and otherwise none.
    """
    scale = (scale, scale) if isinstance(scale, int | float) else scale
    _check(count, scale, per_event, spectrum)
    if max_misfit is None:
        max_misfit = FAR if code or adjust else np.inf
    elif not max_misfit > 0:
        raise UsageError("--max-misfit must be above 0; 0.7 is a factor of two")
    asked = None if periods is None else np.ravel(periods).tolist()
    numbers = {"span": span, "floor": floor, "average": average, "pga": pga}
    rule = None
    if code:
        own = None if period is None else np.ravel(period).tolist()
        rule = rule_for(
            code, own, asked, count=count, per_event=per_event, spectrum=spectrum, **numbers
        )
        asked = list(rule.periods)
    elif given := [name for name, x in {"period": period, **numbers}.items() if x is not None]:
        raise UsageError(f"--code is needed with --{given[0]}: choose asce7, ec8 or tbec")
    kind = rule.spectrum if rule else spectrum or SPECTRA[0]
    if not isinstance(target, Target):
        with _fault_of("target"):
            target = find_target(fspath(target), selection, target_units, kind, asked)
    require_rows(selection)
    notices = list(target.notices)
    with _fault_of("keep"):
        kept = rows_named(selection, keep, kind != "component")
    with _fault_of("drop"):
        dropped = rows_named(selection, drop, kind != "component")
    selection = _with_kept(selection, kept, notices)
    kept, dropped = places_of(selection, kept), places_of(selection, dropped)
    forced = np.zeros(len(selection), dtype=bool)
    for rows in kept.values():
        forced[rows] = True
    sieve = Screen(selection, forced, allow_unfit)
    if rule:
        rule = _for_target(rule, target, selection, notices)
    if count is not None and len(kept) > count:
        raise UsageError(f"--keep names {len(kept)} records, and --count is {count}. Raise it")
    count = int(count or max(rule.count if rule else _USUAL_COUNT, len(kept)))
    with working(jobs) as work:
        if has_waveforms(selection):
            plan = plan_for(target, asked, rule, weights)
            plan = plan.adjusting() if adjust else plan
            found = from_waveforms(selection, plan.periods, kind, *work, sieve, bool(rule), adjust)
        else:
            _check_table(selection, adjust)
            held = table_spectra(selection, kind if rule or spectrum else None)
            plan = plan_for(target, asked, rule, weights, held.periods)
            if held.spectrum != kind and (rule or spectrum):
                plan, held = _standing_in(plan, held, kind, bool(spectrum), notices)
            found = from_table(selection, held, plan.periods, sieve, plan.rule)
        pool = Pool(selection, found, plan, scale, per_event, max_misfit)
        return Search(pool, plan, count, notices).first(kept, dropped, work)


@contextmanager
def _fault_of(setting: str) -> Iterator[None]:
    """Tells a form which box an error is about, where its words do not."""
    try:
        yield
    except SmtuiError as error:
        error.add_note(f"--{setting}")
        raise


def _with_kept(selection: Selection, kept: Mapping[str, Rows], notices: list[str]) -> Selection:
    """A record that is kept outlasts a change of the query."""
    outside = [name for name, places in places_of(selection, kept).items() if not len(places)]
    if not outside:
        return selection
    notices.append(f"kept although not selected: {', '.join(outside)}")
    added = np.unique(np.concatenate([kept[name] for name in outside]))
    return replace(selection, rows=np.concatenate((selection.source_rows(), added)))


def _check_table(selection: Selection, adjust: bool) -> None:
    if not ordinates(selection):
        raise DataError(
            f"{selection.source.name} has no waveforms, and no spectral columns such as T0_200 "
            "(5% pseudo-acceleration at 0.2 s, in cm/s2), so there is nothing to match"
        )
    if adjust:
        raise DataError(
            f"{selection.source.name} has no waveforms to adjust. Choose a suite without "
            "--adjust, fetch its records, and match those"
        )


def _check(
    count: int | None, scale: tuple[float, float], per_event: int, spectrum: str | None
) -> None:
    if not all(each >= 1 and each % 1 == 0 for each in (1 if count is None else count, per_event)):
        raise UsageError("--count and --per-event must be whole numbers, at least 1")
    if len(scale) != 2 or not 1e-6 <= scale[0] <= scale[1] <= 1e6:
        raise UsageError("--scale takes a least and a greatest factor above 0, such as 0.25,4")
    if spectrum is not None and spectrum not in SPECTRA:
        raise UsageError(f"the spectrum is one of {', '.join(SPECTRA)}, not '{spectrum}'")


def _for_target(rule: Rule, target: Target, selection: Selection, notices: list[str]) -> Rule:
    """The rule with its least PGA, where it takes that from the target."""
    if rule.title.startswith("ASCE"):
        level = "the target is the design spectrum, two thirds of the MCER that chapter 16 asks for"
        if is_asce7_design(target):
            rule = replace(rule, cautions=(f"{level} (give sms and sm1)", *rule.cautions))
        elif _DESIGN_LEVEL.search(target.name):
            rule = replace(rule, cautions=(f"by its name {level}", *rule.cautions))
    if rule.pga is None and target.periods[0] <= _RIGID:
        rule = replace(rule, pga=float(target.psa[0]))
    lacking = ""
    if rule.pga is None:
        lacking = f"{target.name} starts at {target.periods[0]:g} s. Give ag S with --pga, in g"
    elif rule.pga and not has_waveforms(selection) and np.isnan(numbers_in(selection, "PGA")).all():
        lacking = "the table has no column PGA"
    if not lacking:
        return rule
    notices.append(f"the mean PGA is not tested, as {lacking}")
    return replace(rule, pga=0.0, title=f"{rule.title} (less its test of PGA)")


def _standing_in(
    plan: Plan, spectra: TableSpectra, wanted: str, is_asked: bool, notices: list[str]
) -> tuple[Plan, TableSpectra]:
    """A table lacks the kind of spectrum that is wanted. Its own is never passed off as that."""
    held = spectra.spectrum
    own, name = SPECTRUM_NAMES.get(held, held or "own spectrum"), SPECTRUM_NAMES[wanted]
    size, wanted_size = _SIZES.get(held, 0), _SIZES.get(wanted, 0)
    if held and ((is_asked and wanted_size) or (plan.rule and size > wanted_size)):
        advice = f"Give --spectrum {held} to go by that, or match" if held in SPECTRA else "Match"
        raise DataError(
            f"the table's spectra are {own}, not {name}. {advice} the records themselves"
        )
    if is_asked and not held and (wanted_size or plan.rule):
        notices.append(f"the table does not say what its spectra are, so they are taken as {name}")
        return plan, spectra
    if not plan.rule:
        notices.append("a table's spectra are matched as they stand, whatever --spectrum says")
        return plan, spectra
    stand_in = f"the table's {own}"
    if wanted == "srss" and held in _MIDDLING:
        spectra, stand_in = spectra.times(np.sqrt(2)), f"1.41 times {stand_in}"
        effect = f"that only estimates {name}"
    elif held and wanted_size:
        effect = f"{name} is larger, so the factors are larger than need be"
    else:
        effect = f"the horizontals' {name} {'differs by a few percent' if held else 'may differ'}"
    caution = f"{effect} (fetch the records, and match them again)"
    rule = replace(plan.rule, stand_in=stand_in, cautions=(*plan.rule.cautions, caution))
    return replace(plan, rule=rule), spectra
