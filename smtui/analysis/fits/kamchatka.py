"""The Kamchatka paper's method, applied to the user's own records."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import Sieve, first_rows, group_means, groups_of, renumber
from smtui.analysis.fits.curves import Against
from smtui.analysis.fits.observed_spectra import Observed, observe, usable_rows
from smtui.analysis.fits.regression import (
    ESTIMATE_FIELDS,
    FREQUENCY,
    LOG_FAS,
    Fit,
    Residuals,
    estimate,
    least_squares,
)
from smtui.analysis.models.kamchatka import FREQUENCIES, HINGE, Q0, Q_EXPONENT, log_distance_factor
from smtui.analysis.models.seismic_source import check_positive
from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError
from smtui.model.field import Value
from smtui.model.table import Floats, Mask, MemoryTable, Rows, Table
from smtui.text.display import count_of
from smtui.workers.library_call import Jobs, working

_MOST_SITES = 200
_FEWEST_AT_REFERENCE = 3  # events


@dataclass(frozen=True, eq=False)
class _Sites:
    codes: Rows  # for each row of the table; 0 is the reference
    names: list[str]  # the term of each other group
    notice: str


@dataclass(frozen=True, eq=False)
class _Means:
    """One point for each event and site group, so that a well-recorded event has no more weight."""

    levels: Floats
    magnitudes: Floats
    sites: Rows


def fit_kamchatka(
    selection: Selection,
    *,
    site: str | None = None,
    sites: Sequence[str] = (),
    q0: float = Q0,
    q_exponent: float = Q_EXPONENT,
    window: str = "s",
    mag: str | None = None,
    dist: str | None = None,
    event: str | None = None,
    jobs: Jobs = 1,
) -> Fit:
    """Fit c0, b1, b2 and a term for each site group at each of the paper's seven frequencies.

    `site` is the column that groups the sites: SOIL, or STID if `sites` lists those that get a
    term of their own. `window` is "s" for the S waves, or "whole".
    """
    check_positive("Q at 1 Hz", q0)
    if not 0 <= q_exponent <= 2:
        raise UsageError(f"the exponent of Q must be from 0 to 2, not {q_exponent:g}")
    usable = usable_rows(selection, "Kamchatka", mag, dist, ("D1",))
    sieve = usable.sieve
    events = groups_of(selection, event or "EVID").codes
    sieve.drop(events < 0, f"no {event or 'EVID'}")
    _require_events(events[sieve.keep], usable.magnitudes[sieve.keep], sieve)
    sites = [sites] if isinstance(sites, str) else sites
    grouping = _site_groups(selection, sieve, site or ("STID" if sites else "SOIL"), sites)
    with working(jobs) as work:
        observed = observe(selection, usable, FREQUENCIES, window, *work)
    reduced = observed.levels - log_distance_factor(
        observed.magnitudes[:, None], observed.distances[:, None], FREQUENCIES, q0, q_exponent
    )
    rows: list[dict[str, Value | None]] = []
    parts: list[Floats] = []
    faults: dict[str, list[float]] = {}
    for frequency, levels in zip(FREQUENCIES.tolist(), reduced.T, strict=True):
        try:
            means = _average(levels, observed, events, grouping.codes)
            estimates, misses = _regress(means, grouping.names)
        except DataError as error:
            faults.setdefault(str(error), []).append(frequency)
            continue
        rows += [{"FREQUENCY": frequency, **each} for each in estimates]
        parts.append(np.array([misses, means.magnitudes, np.full(len(misses), frequency)]))
    if not rows:
        raise sieve.lacking(next(iter(faults)))
    misses, magnitudes, frequencies = np.hstack(parts)
    notices = (
        f"fitted {count_of(len(observed.rows), 'component')} of "
        f"{count_of(len(np.unique(events[observed.rows])), 'event')}, reduced to 100 km with "
        f"Q = {q0:g} f^{q_exponent:g}; {usable.magnitude} is taken as Mw",
        grouping.notice,
        *_thin_reference(events[observed.rows], grouping.codes[observed.rows]),
        *(f"no fit at {', '.join(f'{f:g}' for f in at)} Hz: {why}" for why, at in faults.items()),
        *_unfitted_slopes(rows),
        *usable.notices,
        *sieve.remarks(),
    )
    against = (
        Against(selection.field(usable.magnitude), magnitudes),
        Against(FREQUENCY, frequencies, True),
    )
    return Fit(
        "log10 FAS (cm/s) at 100 km = c0 + site + b (Mw - 6.5); b1 below 6.5, b2 above",
        MemoryTable.from_dicts((FREQUENCY, *ESTIMATE_FIELDS), rows),
        Residuals(LOG_FAS, misses, against),
        notices,
    )


def _slopes(magnitudes: Floats) -> dict[str, Mask]:
    """The slopes that these magnitudes bear on."""
    sides = {"b1": magnitudes < HINGE, "b2": magnitudes > HINGE}
    return {name: side for name, side in sides.items() if side.any()}


def _require_events(events: Rows, magnitudes: Floats, sieve: Sieve | None = None) -> None:
    """More site groups give more points, but say no more about magnitude."""
    have, need = len(np.unique(events)), max(len(_slopes(magnitudes)), 1) + 2
    if have < need:
        lack = f"the Kamchatka fit needs records of at least {need} events, and there are {have}"
        raise sieve.lacking(lack) if sieve else DataError(lack)


def _site_groups(table: Table, sieve: Sieve, column: str, wanted: Sequence[str]) -> _Sites:
    groups = groups_of(table, column).ignoring_case()
    name, texts = groups.field.name, [text.upper() for text in groups.texts()]
    if wanted:
        if absent := [each for each in wanted if each.upper() not in texts]:
            raise UsageError(f"no selected row has the {name} {absent[0]}")
        groups = groups.only(list(dict.fromkeys(texts.index(each.upper()) for each in wanted)))
    counts = np.bincount(groups.codes[sieve.keep] + 1, minlength=len(groups) + 1)
    if np.count_nonzero(counts) > _MOST_SITES:
        raise UsageError(f"{name} makes over {_MOST_SITES} site groups. List some with --sites")
    values = ["other" if wanted else "missing", *groups.texts()]
    labels = [f"(the {values[0]} ones)", *groups.labels()]
    if wanted and counts[0]:
        reference = 0
    elif name == "SOIL" and "1" in values and counts[values.index("1")]:
        reference = values.index("1")
    else:
        reference = int(counts[1:].argmax()) + 1 if counts[1:].any() else 0
    order = [reference, *(code for code in range(len(values)) if code != reference)]
    notice = f"c0 is for {name} {labels[reference]}, and site terms are measured from it"
    return _Sites(
        np.argsort(order)[groups.codes + 1],
        [f"{name}={values[code]}" for code in order[1:]],
        notice if counts[1:].any() else f"no row has a {name}, so all sites are one group",
    )


def _average(levels: Floats, observed: Observed, events: Rows, sites: Rows) -> _Means:
    known = np.isfinite(levels)
    events, sites = events[observed.rows[known]], sites[observed.rows[known]]
    magnitudes = observed.magnitudes[known]
    _require_events(events, magnitudes)
    points = renumber(events.astype(np.int64) * (int(sites.max()) + 1) + sites)
    return _Means(
        group_means(points, levels[known]),
        group_means(points, magnitudes).round(6),
        sites[first_rows(points)],
    )


def _regress(means: _Means, site_names: list[str]) -> tuple[list[dict[str, Value | None]], Floats]:
    """The paper's equation 10."""
    count = len(means.levels)
    slopes = _slopes(means.magnitudes)
    if not slopes:
        raise DataError(f"every event has the magnitude {HINGE}, so no slope can be found")
    members = {"c0": np.ones(count, dtype=bool), **slopes}
    members |= {site_names[s - 1]: means.sites == s for s in np.unique(means.sites) if s}
    design = np.column_stack(
        [
            rows * (means.magnitudes - HINGE if name in slopes else 1.0)
            for name, rows in members.items()
        ]
    )
    solution = least_squares([(design, means.levels)], list(members))
    counts = [int(rows.sum()) for rows in members.values()]
    estimates = list(map(estimate, members, solution.values, solution.errors, counts))
    estimates.append(estimate("sigma", solution.sigma, None, count))
    return estimates, means.levels - design @ solution.values


def _thin_reference(events: Rows, sites: Rows) -> list[str]:
    count = len(np.unique(events[sites == 0]))
    if count >= _FEWEST_AT_REFERENCE:
        return []
    return [f"that group has only {count_of(count, 'event')}, so c0 and the site terms are rough"]


def _unfitted_slopes(rows: list[dict[str, Value | None]]) -> list[str]:
    terms = {row["TERM"] for row in rows}
    return [
        f"no event is {side} Mw {HINGE}, so {name} cannot be found"
        for name, side in (("b1", "below"), ("b2", "above"))
        if name not in terms
    ]
