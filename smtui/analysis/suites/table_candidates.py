"""Candidates from a flatfile's own columns of spectra."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import first_known, groups_of, is_vertical, slices
from smtui.analysis.copies import SUPERSEDED, superseded
from smtui.analysis.suites.candidates import (
    SECOND_COPY,
    Candidates,
    Screen,
    listed_faults,
    numbers_in,
    ordinates,
)
from smtui.analysis.suites.rules import Rule
from smtui.errors import DataError
from smtui.model.table import Floats, Mask, Rows, Table

# ESM's flatfile has each horizontal, and RotD100, beside its RotD50.
_HORIZONTALS = tuple(re.compile(rf"{axis}_T(\d+)_(\d+)") for axis in "UV")
_GREATEST = re.compile(r"MAXT(\d+)_(\d+)")
_COMBINED: dict[str, Callable[[Floats, Floats], Floats]] = {
    "geomean": lambda one, other: np.sqrt(one * other),
    "mean": lambda one, other: (one + other) / 2,
    "srss": np.hypot,
}
_ALIKE = 0.05  # in ln PSA: two instruments side by side differ by less at every period
_LEAST_TO_COMPARE = 5  # periods


@dataclass(frozen=True, eq=False)
class TableSpectra:
    """One kind of spectrum that a table holds."""

    spectrum: str  # empty if the table does not say which
    periods: Floats
    column: Callable[[float], Floats]  # the values at one of the periods

    def times(self, factor: float) -> "TableSpectra":
        return TableSpectra(self.spectrum, self.periods, lambda at: factor * self.column(at))


def table_spectra(table: Table, wanted: str | None = None) -> TableSpectra:
    """The kind that is wanted, if the table has it or its makings. Else the table's own."""
    own, stated = ordinates(table), _stated_kind(table)
    if wanted != stated:
        if wanted == "rotd100" and (greatest := ordinates(table, _GREATEST)):
            return _as_they_stand(table, wanted, greatest, own)
        one, other = (ordinates(table, pattern) for pattern in _HORIZONTALS)
        if wanted in _COMBINED and one and list(one) == list(other):
            first, second = (_as_they_stand(table, wanted, each, own) for each in (one, other))
            combine = _COMBINED[wanted]
            return TableSpectra(
                wanted, first.periods, lambda at: combine(first.column(at), second.column(at))
            )
    return TableSpectra(stated, np.array(list(own)), lambda at: table.numbers(own[at]))


def _as_they_stand(
    table: Table, kind: str, columns: dict[float, str], own: dict[float, str]
) -> TableSpectra:
    """ESM's flatfile of displacements has the same headings, and only its RotD50 is converted."""
    shortest = next(iter(columns))
    are_displacements = False
    if shortest in own:
        theirs, ours = table.numbers(columns[shortest]), table.numbers(own[shortest])
        are_displacements = bool(np.sum(theirs < 0.01 * ours) > np.sum(theirs + ours > 0) / 2)

    def column(period: float) -> Floats:
        factor = (2 * np.pi / period) ** 2 if are_displacements else 1.0
        return table.numbers(columns[period]) * factor

    return TableSpectra(kind, np.array(list(columns)), column)


def _stated_kind(table: Table) -> str:
    kinds: list[str] = []
    if (field := table.find("COMPONENT")) and field.kind == "text":
        kinds = [str(key).lower() for key in groups_of(table, "COMPONENT").ignoring_case().keys()]  # noqa: SIM118
    elif (field := table.find("ROTD")) and field.kind == "number":
        kinds = [f"rotd{text}" for text in groups_of(table, "ROTD").texts()]
    elif ordinates(table, _GREATEST):
        kinds = ["rotd50"]
    if len(kinds) > 1:
        raise DataError(
            f"the rows' spectra are of unlike kinds ({', '.join(kinds[:4])}). "
            f"Choose one with --where, by {field and field.name}"
        )
    return kinds[0] if kinds else ""


def from_table(
    table: Table, spectra: TableSpectra, periods: Floats, sieve: Screen, rule: Rule | None
) -> Candidates:
    """Between the table's periods, values are interpolated on log axes."""
    known = spectra.periods
    first, last = (
        np.searchsorted(known, periods[0], "right") - 1,
        np.searchsorted(known, periods[-1]),
    )
    # Without a rule, only the columns beside the periods matter. A rule is judged between them too.
    beside = np.union1d(
        np.searchsorted(known, periods), np.searchsorted(known, periods, "right") - 1
    )
    known = known[first : last + 1] if rule else known[beside]
    values = [spectra.column(period) for period in known.tolist()]
    peaks = _peaks(table)
    if rule:
        sieve.drop(is_vertical(table), "not a pair of horizontals")
    sieve.drop(superseded(table) & ~sieve.forced, SUPERSEDED)
    faults = listed_faults(table, float(periods[-1]))
    for reason, bad in faults.items():
        sieve.doubt(bad, reason)
    for column in values:
        sieve.drop(~(np.isfinite(column) & (column > 0)), "no spectrum over these periods")
    if rule and rule.pga:
        sieve.need(peaks, "PGA")
    sieve.drop(_second_copies(table, values, sieve), SECOND_COPY)
    positions, shares = np.flatnonzero(sieve.keep), _shares(known, periods)

    def log_psa_at(chosen: Rows | slice, wanted: Floats) -> Floats:
        logs = np.log([column[positions[chosen]] for column in values]).T
        return np.asarray(logs @ (shares if wanted is periods else _shares(known, wanted)))

    none = np.zeros(len(positions), dtype=bool)
    return Candidates(
        positions,
        lambda chosen: log_psa_at(chosen, periods),
        log_psa_at,
        none,
        sieve,
        spectra.spectrum,
        peaks[positions],
        numbers_in(table, "D5_95")[positions],
        none,
    )


def _shares(known: Floats, wanted: Floats) -> Floats:
    """The matrix that interpolates in log period."""
    return np.array([np.interp(np.log(wanted), np.log(known), one) for one in np.eye(len(known))])


def _peaks(table: Table) -> Floats:
    one, other = (np.abs(numbers_in(table, f"{axis}_PGA")) for axis in "UV")
    peaks = np.where(np.isnan(one + other), numbers_in(table, "PGA"), (one + other) / 2)
    return np.where(peaks > 0, peaks, np.nan)


def _second_copies(table: Table, values: list[Floats], sieve: Screen) -> Mask:
    """The rows whose spectrum another row of the same earthquake and station has too."""
    copies = np.zeros(len(table), dtype=bool)
    if len(values) < _LEAST_TO_COMPARE or not all(
        first_known(table, [n]) for n in ("EVID", "STID")
    ):
        return copies
    events, stations = (groups_of(table, name).codes for name in ("EVID", "STID"))
    rows = np.flatnonzero(sieve.keep & (events >= 0) & (stations >= 0))
    rows = rows[np.lexsort((values[-1][rows], stations[rows], events[rows]))]
    together = np.flatnonzero((np.diff(events[rows]) == 0) & (np.diff(stations[rows]) == 0))
    for block in slices(len(together)):
        one, other = rows[together[block]], rows[together[block] + 1]
        for column in values:
            alike = np.abs(np.log(column[one] / column[other])) < _ALIKE
            one, other = one[alike], other[alike]
        copies[np.where(sieve.forced[other], one, other)] = True
    return copies
