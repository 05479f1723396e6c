"""Joyner and Boore's (1981) two-stage regression of a peak on magnitude and distance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import (
    DISTANCE,
    EVENT,
    MAGNITUDE,
    PEAK,
    Sieve,
    column_for,
    drop_verticals,
    first_rows,
    group_means,
    groups_of,
    offset_notices,
    record_codes,
    renumber,
    slices,
    unit_of,
)
from smtui.analysis.copies import SET_ASIDE, SUPERSEDED, set_aside, superseded
from smtui.analysis.fits.curves import Against, curves_of
from smtui.analysis.fits.regression import (
    ESTIMATE_FIELDS,
    Fit,
    Residuals,
    Solution,
    estimate,
    least_squares,
)
from smtui.analysis.terms import Term
from smtui.errors import DataError, UsageError
from smtui.model.table import Floats, MemoryTable, Rows, Table
from smtui.text.display import count_of

_DEPTHS = np.geomspace(0.01, 300, 19)  # km: where the search for h starts
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class _Records:
    rows: Rows
    log_peaks: Floats
    distances: Floats
    magnitudes: Floats
    events: Rows
    sizes: Rows  # the number of records of each event

    def within(self, values: Floats) -> Floats:
        """Less each event's mean, which is the same as giving each event its own term."""
        return values - (np.bincount(self.events, values) / self.sizes)[self.events]

    def slant(self, depth: float) -> Floats:
        return np.sqrt(self.distances**2 + depth**2)

    def first_stage(self, depth: float) -> tuple[float, float]:
        """For one h: the sum of squares, and c."""
        slant = self.slant(depth)
        level, slant = self.within(self.log_peaks + np.log10(slant)), self.within(slant)
        loss = float(slant @ level / (slant @ slant))
        level -= loss * slant
        return float(level @ level), loss


def fit_joyner_boore(
    table: Table,
    y: str | None = None,
    *,
    mag: str | None = None,
    dist: str | None = None,
    event: str | None = None,
    depth: float | None = None,
) -> Fit:
    """Fit log10 Y = a + b M - log10 r + c r, where r = sqrt(d^2 + h^2). `depth` fixes h, in km.

    The first stage finds c, h and a term for each event. The second fits a and b to the terms of
    the events that have more than one record.
    """
    if depth is not None and not 0.001 <= depth <= 1000:
        raise UsageError(f"the depth h must be from 0.001 to 1,000 km, not {depth:g}")
    table.load(filter(table.find, (y or "MAXACC", mag or "MO", dist or "DIST", "VERANG")))
    y = column_for(table, y, PEAK, "a peak acceleration", "--y")
    mag = column_for(table, mag, MAGNITUDE, "a magnitude", "--mag")
    dist = column_for(table, dist, DISTANCE, "a distance", "--dist")
    event = column_for(table, event, EVENT, "an event key", "--event")
    sieve = Sieve(table)
    records = _gather(table, sieve, y, mag, dist, event)
    _require_enough(records, sieve)
    h = _best_depth(records) if depth is None else depth
    searched = depth is None and h > _DEPTHS[0] * 1.01
    c, slant = records.first_stage(h)[1], records.slant(h)
    levels = records.log_peaks + np.log10(slant) - c * slant
    first = _first_stage_errors(records, levels, c, h, searched)
    kept = records.sizes > 1
    event_terms = group_means(records.events, levels)[kept]
    magnitudes = group_means(records.events, records.magnitudes)[kept]
    design = np.column_stack([np.ones(len(magnitudes)), magnitudes])
    second = least_squares([(design, event_terms)], ["a", mag])
    (a, b), count, events = second.values, len(levels), len(magnitudes)
    rows = [
        estimate("a", a, second.errors[0], events),
        estimate("b", b, second.errors[1], events),
        estimate("c", c, first.errors[0], count),
        estimate("h", h, first.errors[1] if searched else None, count),
        estimate("sigma", float(np.hypot(first.sigma, second.sigma)), None, count),
    ]
    cautions = {
        f"a and b rest on only {events} events: treat them as rough": events < 6,
        "h fell to the end of its range: the data do not fix it": depth is None and not searched,
        "h is smaller than its error: consider setting --depth": searched and first.errors[-1] > h,
        "c is positive, so the model grows with distance: do not extend it": c > 0,
    }
    notices = [
        *(text for text, applies in cautions.items() if applies),
        f"fitted {count_of(count, 'record')} of {count_of(len(kept), 'event')}; a and b use the "
        f"{events} with more than one record",
        f"sigma is {first.sigma:.3f} within events and {second.sigma:.3f} between them",
        *offset_notices(table, y, records.rows),
        *_treatment(records, sieve),
    ]
    sizes = Against(table.field(mag), records.magnitudes)
    distances = Against(table.field(dist), records.distances, True)
    response = Term(table.field(y), "log10")

    def model(span: Floats, size: float) -> Floats:
        return np.asarray(a + b * size - np.log10(np.hypot(span, h)) + c * np.hypot(span, h))

    misses = levels - a - b * records.magnitudes
    unit = unit_of(table.field(y))
    return Fit(
        f"log10 {y}{f' ({unit})' if unit else ''} = a + b {mag} - log10 r + c r, "
        f"r = sqrt({dist}^2 + h^2)",
        MemoryTable.from_dicts(ESTIMATE_FIELDS, rows),
        Residuals(response, misses, (sizes, distances), records.rows),
        tuple(notices),
        curves_of(distances, response, records.log_peaks, sizes, model),
    )


def _gather(table: Table, sieve: Sieve, y: str, mag: str, dist: str, event: str) -> _Records:
    """One value for each record: that of its larger horizontal, as the authors took."""
    peaks, magnitudes, distances = map(table.numbers, (y, mag, dist))
    sieve.drop(superseded(table), SUPERSEDED)
    sieve.drop(set_aside(table), SET_ASIDE)
    sieve.need(peaks, y, positive=True)
    sieve.need(magnitudes, mag)
    sieve.need(distances, dist)
    sieve.drop(distances < 0, f"{dist} is negative")
    sieve.need(table.column(event), event)
    drop_verticals(table, sieve, unless_all=True)
    sieve.require(6, "the Joyner-Boore fit")
    rows = np.flatnonzero(sieve.keep)
    events = groups_of(table, event, sieve.keep).codes
    records = renumber(record_codes(table, sieve.keep) * (int(events.max()) + 1) + events)
    largest = np.zeros(int(records.max()) + 1)
    np.maximum.at(largest, records, peaks[rows])
    tops = np.flatnonzero(peaks[rows] == largest[records])
    chosen = np.sort(tops[first_rows(records[tops])])
    rows, events = rows[chosen], events[chosen].astype(np.intp)
    sizes = np.bincount(events)
    return _Records(rows, np.log10(peaks[rows]), distances[rows], magnitudes[rows], events, sizes)


def _require_enough(records: _Records, sieve: Sieve) -> None:
    kept = int(np.count_nonzero(records.sizes > 1))
    if kept < 3:
        raise sieve.lacking(
            "the second stage needs at least 3 events with more than one record, and "
            f"{kept} of these {len(records.sizes)} have that"
        )
    if np.abs(records.within(records.distances)).max() <= 1e-9 * records.distances.max():
        raise sieve.lacking("each event was recorded at one distance, so c and h cannot be found")


def _best_depth(records: _Records) -> float:
    def squares(log_depth: float) -> float:
        return records.first_stage(float(np.exp(log_depth)))[0]

    grid = np.log(_DEPTHS)
    best = int(np.argmin([squares(point) for point in grid]))
    if best == len(grid) - 1:
        raise DataError(
            f"the data do not determine h: the fit still improves at {_DEPTHS[-1]:.0f} km. "
            "Add records near the source, or set --depth"
        )
    return float(np.exp(_minimum(squares, grid[max(best - 1, 0)], grid[best + 1])))


def _minimum(function: Callable[[float], float], low: float, high: float) -> float:
    """Golden-section search, to 1e-7."""
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = function(left), function(right)
    while high - low > 1e-7:
        if at_left < at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = function(right)
    return (low + high) / 2


def _first_stage_errors(
    records: _Records, levels: Floats, c: float, h: float, searched: bool
) -> Solution:
    """From the model made linear in c and h about their best values."""
    slant = records.slant(h)
    slopes = [records.within(slant)]
    if searched:
        slopes.append(records.within((c - 1 / (slant * np.log(10))) * h / slant))
    design, misses = np.column_stack(slopes), records.within(levels)
    blocks = ((design[block], misses[block]) for block in slices(len(misses)))
    return least_squares(blocks, ["c", "h"][: len(slopes)], absorbed=len(records.sizes))


def _treatment(records: _Records, sieve: Sieve) -> list[str]:
    notices = sieve.remarks()
    if len(records.rows) < len(sieve):
        notices.append("each record counts once, by its larger component")
    if np.abs(records.within(records.magnitudes)).max() > 1e-6:
        notices.append("magnitudes differ within an event, so each event has their mean")
    return notices
