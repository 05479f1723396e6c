"""Scatter divided among earthquakes, stations and records, as far as the rows allow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import Groups
from smtui.analysis.fits.regression import estimate, least_squares
from smtui.analysis.fits.reml import RandomTerms, Spread, fit_reml
from smtui.model.field import Value
from smtui.model.table import Floats
from smtui.text.display import count_of

_FEWEST_GROUPS = 8  # under which a standard deviation is known to no better than a quarter


@dataclass(frozen=True, eq=False)
class GroupTerms:
    groups: Groups
    fitted: RandomTerms

    @property
    def by_row(self) -> Floats:
        return self.fitted.values[self.groups.codes]


@dataclass(frozen=True, eq=False)
class Partition:
    """y = fixed + event + station + remainder. A kind of term that cannot be found is None."""

    fixed: Floats
    fixed_errors: Floats
    events: GroupTerms | None
    stations: GroupTerms | None
    remainder: Spread
    remainders: Floats
    deviations: dict[str, tuple[Spread, int]]  # by name, with how many things each is among
    lacks: dict[str, str]  # why there are no "event" or no "station" terms
    notices: tuple[str, ...]

    def lacking(self, kind: str) -> str:
        why = self.lacks.get(kind, "name the column of stations with --site")
        return f"there are no {kind} terms: {why}"

    def deviation_rows(self, names: Sequence[str]) -> list[dict[str, Value | None]]:
        """One that could not be found has a row with no value."""
        absent = (Spread(np.nan, np.nan), 0)
        found = ((name, *self.deviations.get(name, absent)) for name in names)
        return [estimate(name, each.value, each.error, count) for name, each, count in found]


def partition(
    y: Floats, design: Floats, names: Sequence[str], events: Groups, stations: Groups | None
) -> Partition:
    """Every row is in a group, and every group has a row. `names` are the design's columns."""
    plain = least_squares([(design, y)], names)
    count = len(y)
    lacks = _lacks(design, names[0], events, stations)
    kinds = {"tau": ("event", events), "phi_s2s": ("station", stations)}
    wanted = {name: own for name, (kind, own) in kinds.items() if own and kind not in lacks}
    terms: dict[str, GroupTerms] = {}
    if wanted:
        found = fit_reml(y, design, [groups.codes for groups in wanted.values()])
        fixed, errors = found.fixed, found.fixed_errors
        remainder, remainders = found.remainder, found.remainders
        terms = dict(zip(wanted, map(GroupTerms, wanted.values(), found.random), strict=True))
    else:
        fixed, errors, remainders = plain.values, plain.errors, y - design @ plain.values
        remainder = Spread(plain.sigma, plain.sigma / (2 * (count - len(names))) ** 0.5)
    deviations = _deviations(terms, remainder, count, len(events))
    notices = (*dict.fromkeys(lacks.values()), *_cautions(terms))
    own = (terms.get("tau"), terms.get("phi_s2s"))
    return Partition(fixed, errors, *own, remainder, remainders, deviations, lacks, notices)


def _lacks(
    design: Floats, constant: str, events: Groups, stations: Groups | None
) -> dict[str, str]:
    if len(events) == 1:
        why = f"there is one earthquake, so {constant} includes its term and tau cannot be found"
        return {"event": why, "station": why}
    lacks, pairs = {}, len(design)
    if stations is not None:
        pairs = len(np.unique(events.codes.astype(np.int64) * len(stations) + stations.codes))
    if len(events) == pairs:
        lacks["event"] = "no earthquake has two stations, so tau cannot be told from phi"
    elif _are_fixed(events, design):
        lacks["event"] = "the terms leave nothing to differ between earthquakes, so there is no tau"
    if stations is None:
        return lacks
    if len(stations) == 1:
        lacks["station"] = f"there is one station, so {constant} includes its term"
    elif len(stations) == pairs:
        lacks["station"] = "no station has records of two earthquakes, so phi is not divided"
    elif _are_fixed(stations, design):
        lacks["station"] = "the terms leave nothing to differ between stations"
    return lacks


def _are_fixed(groups: Groups, design: Floats) -> bool:
    """Whether the design can already give each group a level of its own."""
    if len(groups) > design.shape[1]:
        return False
    members = np.asarray(groups.codes[:, None] == np.arange(len(groups)), dtype=np.float64)
    basis = np.linalg.qr(design)[0]
    return bool(np.abs(members - basis @ (basis.T @ members)).max() < 1e-6)


def _deviations(
    terms: dict[str, GroupTerms], remainder: Spread, count: int, events: int
) -> dict[str, tuple[Spread, int]]:
    """The remainder has a name only where it is known what has been taken out of it."""
    found = {name: (each.fitted.spread, len(each.groups)) for name, each in terms.items()}

    def with_remainder(*names: str) -> tuple[Spread, int]:
        parts = [found[name][0].value for name in names if name in found]
        if not parts:
            return remainder, count
        return Spread(float(np.linalg.norm([remainder.value, *parts])), np.nan), count

    if "tau" in terms and "phi_s2s" in terms:
        found["phi_ss"] = with_remainder()
    if "tau" in terms or events == 1:
        found["phi"] = with_remainder("phi_s2s")
    if events > 1:
        found["sigma"] = with_remainder("tau", "phi_s2s")
    return found


def _cautions(terms: dict[str, GroupTerms]) -> list[str]:
    cautions = []
    for name, each in terms.items():
        noun = "earthquake" if name == "tau" else "station"
        if each.fitted.spread.value == 0:
            cautions.append(f"{name} is 0: the {noun}s differ no more than chance would make them")
        elif len(each.groups) < _FEWEST_GROUPS:
            cautions.append(f"{name} rests on only {count_of(len(each.groups), noun)}: it is rough")
    return cautions
