"""Choosing and scaling records to fit a target response spectrum."""

from collections import Counter
from collections.abc import Sequence
from os import PathLike, fspath

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.columns import EVENT, first_known, groups_of, record_codes, require_rows, slices
from smtui.analysis.suites.candidates import (
    SPECTRA,
    Candidates,
    from_table,
    from_waveforms,
    has_waveforms,
    ordinates,
)
from smtui.analysis.suites.suite import Suite
from smtui.analysis.suites.target import Target, matching_periods
from smtui.analysis.suites.target_names import find_target
from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError
from smtui.model.table import Floats, Rows
from smtui.text.display import count_of
from smtui.workers.library_call import Jobs, working


def match(
    selection: Selection,
    target: Target | str | PathLike[str],
    *,
    periods: ArrayLike | None = None,
    count: int = 7,
    scale: float | tuple[float, float] = (0.25, 4.0),
    per_event: int = 3,
    spectrum: str = "rotd50",
    target_units: str | None = None,
    jobs: Jobs = 1,
) -> Suite:
    """The `count` records whose scaled spectra lie nearest the target.

    Each gets the factor within `scale` that minimises its misfit: the root mean square of
    ln(scaled / target) over the periods. Two `periods` are a range, 0.1 to 2 s by default.
    `spectrum` is "rotd50" or "geomean" of a record's horizontals, or "component" for each alone.
    A `target` that is text or a path is read as `--target` is.
    """
    scale = (scale, scale) if isinstance(scale, int | float) else scale
    _check(count, scale, per_event, spectrum)
    asked = None if periods is None else np.ravel(periods).tolist()
    if not isinstance(target, Target):
        target = find_target(fspath(target), selection, target_units, spectrum, asked)
    require_rows(selection)
    if has_waveforms(selection):
        wanted = matching_periods(target, asked)
        with working(jobs) as work:
            found = from_waveforms(selection, wanted, spectrum, *work)
    elif columns := ordinates(selection):
        wanted = matching_periods(target, asked, np.array(list(columns)))
        found = from_table(selection, wanted)
    else:
        raise DataError(
            f"{selection.source.name} has no waveforms, and no spectral columns such as T0_200 "
            "(5% pseudo-acceleration at 0.2 s, in cm/s2), so there is nothing to match"
        )
    factors, misfits = _scale(found, np.log(target.at(wanted)), scale)
    own = _rows_of(selection, target.recids)
    misfits[np.isin(found.positions, own)] = np.inf
    chosen = _choose(selection, found, misfits, count, per_event, spectrum != "component")
    if not len(chosen):
        raise found.sieve.lacking("no record is left to match to the target")
    notices = [
        *target.notices,
        *_shortfalls(factors[chosen], count, scale, per_event),
        *(["the target's own record is not a candidate"] if len(own) else []),
        # Verticals are no loss: they go with their records.
        *(text for text in found.sieve.remarks() if "vertical" not in text),
    ]
    if found.paired.any() and (alone := int(np.count_nonzero(~found.paired[chosen]))):
        notices.append(
            f"matched by one component, for lack of a second: {count_of(alone, 'record')}"
        )
    if found.paired[chosen].any():
        combined = "RotD50" if spectrum == "rotd50" else "geometric mean"
        notices.append(
            f"a RECID stands for its whole record, matched by the horizontals' {combined}"
        )
    if spectrum != SPECTRA[0] and not has_waveforms(selection):
        notices.append("a table's spectra are matched as they stand, whatever --spectrum says")
    return Suite(
        selection.subset(found.positions[chosen]),
        found.paired[chosen],
        factors[chosen],
        misfits[chosen],
        wanted,
        np.exp(found.log_psa(chosen)) * factors[chosen, None],
        target,
        len(found.positions),
        tuple(notices),
    )


def _check(count: int, scale: tuple[float, float], per_event: int, spectrum: str) -> None:
    if not all(each >= 1 and each % 1 == 0 for each in (count, per_event)):
        raise UsageError("--count and --per-event must be whole numbers, at least 1")
    if len(scale) != 2 or not 1e-6 <= scale[0] <= scale[1] <= 1e6:
        raise UsageError("--scale takes a least and a greatest factor above 0, such as 0.25,4")
    if spectrum not in SPECTRA:
        raise UsageError(f"the spectrum is one of {', '.join(SPECTRA)}, not '{spectrum}'")


def _scale(
    found: Candidates, log_target: Floats, limits: tuple[float, float]
) -> tuple[Floats, Floats]:
    """The misfit is a parabola in the factor's logarithm, so clipping gives the best allowed."""
    factors, misfits = np.empty((2, len(found.positions)))
    for block in slices(len(factors), 8192):
        shortfall = log_target - found.log_psa(block)
        factors[block] = np.clip(np.exp(shortfall.mean(axis=1)), *limits)
        misfits[block] = np.sqrt(np.square(shortfall - np.log(factors[block, None])).mean(axis=1))
    return factors, misfits


def _rows_of(selection: Selection, recids: Sequence[str]) -> Rows:
    if not recids:
        return np.array([], dtype=np.intp)
    keys = selection.texts("RECID")
    named = np.zeros(len(keys.values), dtype=bool)
    for recid in recids:
        named |= keys.values == recid
    return np.flatnonzero(named[keys.codes])


def _choose(
    selection: Selection,
    found: Candidates,
    misfits: Floats,
    count: int,
    per_event: int,
    once_a_record: bool,
) -> Rows:
    """The best first. A recording that is there both raw and corrected is taken once."""
    name = first_known(selection, EVENT)
    events = groups_of(selection, name).codes if name else np.full(len(selection), -1)
    records = record_codes(selection) if once_a_record else np.arange(len(selection))
    taken: Counter[int] = Counter()
    chosen: dict[int, int] = {}
    for candidate in np.argsort(misfits, kind="stable"):
        if len(chosen) == count or not np.isfinite(misfits[candidate]):
            break
        row = found.positions[candidate]
        if records[row] not in chosen and (events[row] < 0 or taken[events[row]] < per_event):
            chosen[records[row]] = candidate
            taken[events[row]] += 1
    return np.array(list(chosen.values()), dtype=np.intp)


def _shortfalls(
    factors: Floats, count: int, scale: tuple[float, float], per_event: int
) -> list[str]:
    notices = []
    if len(factors) < count:
        notices.append(
            f"only {len(factors)} of {count_of(count, 'record')} could be chosen, with at most "
            f"{per_event} from one event. Select more, or raise --per-event"
        )
    if scale[0] < scale[1] and (held := int(np.isin(factors, scale).sum())):
        notices.append(
            f"{count_of(held, 'factor')} stopped at a limit ({scale[0]:g} to {scale[1]:g}). "
            "Widen --scale for a closer fit"
        )
    return notices
