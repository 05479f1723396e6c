"""One attribute against another, with the straight line through each group."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from smtui.analysis.columns import DISTANCE, PEAK, Groups, Sieve, column_for, groups_of
from smtui.analysis.overview.correlation import FEWEST
from smtui.analysis.overview.histogram import histogram, round_step
from smtui.analysis.overview.pooling import (
    distance_kinds,
    distance_words,
    pooled_by,
    pooling_notices,
)
from smtui.analysis.terms import Term, parse_term
from smtui.errors import UsageError
from smtui.model.field import Field, Value
from smtui.model.table import Floats, MemoryTable, Rows, Table

MOST_GROUPS = 6
_MOST_LABELS = 24
_FIELDS = (
    Field("GROUP", "text"),
    Field("COUNT", decimals=0),
    *(Field(name) for name in ("R", "SLOPE", "STDERR", "INTERCEPT", "SIGMA")),
)


@dataclass(frozen=True, eq=False)
class Side:
    """What one axis shows. A category's values are places in `labels`."""

    term: Term
    values: Floats
    log: bool = False
    labels: tuple[str, ...] = ()
    words: str = ""  # for the attribute, where these rows allow better than its usual ones

    @property
    def name(self) -> str:
        return f"log10({self.term.name})" if self.log else self.term.name

    def drawn(self, rows: Rows | slice) -> Floats:
        return np.log10(self.values[rows]) if self.log else self.values[rows]


@dataclass(frozen=True, eq=False)
class Scatter:
    x: Side
    y: Side
    codes: Rows  # each point's place in `labels`
    labels: tuple[str, ...]
    by: Field | None
    notices: tuple[str, ...]

    @cached_property
    def table(self) -> Table:
        """The line through each group and through all, on the axes as drawn."""
        groups: list[tuple[str, Rows | slice]] = [("All", slice(None))]
        if self.by:
            groups[:0] = [(x, np.flatnonzero(self.codes == i)) for i, x in enumerate(self.labels)]
        numeric = not (self.x.labels or self.y.labels)
        lines: list[dict[str, Value]] = []
        for label, rows in groups:
            line = _line(self.x.drawn(rows), self.y.drawn(rows)) if numeric else {}
            lines.append({"GROUP": label, "COUNT": len(self.codes[rows]), **line})
        return MemoryTable.from_dicts(_FIELDS, lines)


def scatter(
    table: Table,
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    log: str | None = None,
) -> Scatter:
    """`log` names the logarithmic axes: "x", "y", "xy" or "none". So does a term like log(PGA).

    With nothing named, this is peak acceleration against distance on log axes.
    """
    log = log or ("none" if x or y else "xy")
    x = x or column_for(table, None, DISTANCE, "a distance", "--x")
    y = y or column_for(table, None, PEAK, "a peak acceleration", "--y")
    terms = [_axis_term(table, x, "x" in log), _axis_term(table, y, "y" in log)]
    fields = [term.field for term in terms]
    table.load([*(each.name for each in fields), *filter(None, [by]), *pooled_by(table, fields)])
    sieve = Sieve(table)
    for term in terms:
        term.sift(table, sieve)
    if not len(sieve):
        raise sieve.lacking(f"no row has both {terms[0].name} and {terms[1].name}")
    sides = [_side(table, term, sieve) for term in terms]
    group = table.field(by) if by else None
    kinds = distance_kinds(table, sieve.keep) if any(f.name == "DIST" for f in fields) else {}
    sides = [
        replace(side, words=distance_words(kinds)) if kinds and field.name == "DIST" else side
        for side, field in zip(sides, fields, strict=True)
    ]
    pooled = pooling_notices(table, sieve.keep, fields, kinds, group.name if group else "")
    notices = (*sieve.remarks(), *pooled)
    if not by:
        return Scatter(sides[0], sides[1], np.zeros(len(sieve), np.int8), ("",), None, notices)
    return Scatter(sides[0], sides[1], *_grouping(table, by, sieve), group, notices)


def _axis_term(table: Table, text: str, log: bool) -> Term:
    term = parse_term(table, text)
    plain = term == Term(term.field) and term.field.kind == "number"
    return replace(term, function="log10") if log and plain else term


def _side(table: Table, term: Term, sieve: Sieve) -> Side:
    if term.categorical:
        groups = groups_of(table, term.field.name, sieve.keep)
        if len(groups) > _MOST_LABELS:
            raise UsageError(
                f"{term.name} has {len(groups):,} values, and an axis has room for {_MOST_LABELS}"
            )
        return Side(term, groups.codes.astype(np.float64), labels=tuple(groups.labels()))
    values = term.column(table)
    if len(sieve) < len(table):
        values = values[sieve.keep]
    if term == Term(term.field, "log10"):
        return Side(Term(term.field), values, log=True)
    return Side(term, term.apply(values))


def _grouping(table: Table, by: str, sieve: Sieve) -> tuple[Rows, tuple[str, ...]]:
    """The commonest values, or ranges of a number; then the others, and the missing."""
    every = groups_of(table, by, sieve.keep)
    if len(every) > MOST_GROUPS and every.field.kind == "number":
        codes, labels = _ranges(every)
    else:
        shown = every.commonest(MOST_GROUPS - (len(every) > MOST_GROUPS))
        codes, labels = shown.codes.copy(), shown.labels()
    for label, rows in (("(missing)", every.codes < 0), ("(other)", every.codes >= 0)):
        if (rows := rows & (codes < 0)).any():
            codes[rows] = len(labels)
            labels.append(label)
    return codes.astype(np.int8), tuple(labels)


def _ranges(groups: Groups) -> tuple[Rows, list[str]]:
    values = np.asarray(groups.values)
    distinct = MemoryTable([groups.field], [values])
    finite = values[np.isfinite(values)]
    step = round_step(float(finite[-1] - finite[0]) / (MOST_GROUPS - 1))
    bars = [bar for bar in histogram(distinct, groups.field.name, step=step).bars if bar.count]
    places = np.searchsorted([bar.low or 0.0 for bar in bars], values, side="right") - 1
    return np.append(places, -1)[groups.codes], [bar.label for bar in bars]


def _line(x: Floats, y: Floats) -> dict[str, Value]:
    if len(x) < FEWEST or x.min() == x.max():
        return {}
    across, up = x - x.mean(), y - y.mean()
    spread, height = float(across @ across), float(up @ up)
    if not 0 < spread < np.inf:
        return {}
    slope = float(across @ up) / spread
    sigma = (max(height - slope * slope * spread, 0) / (len(x) - 2)) ** 0.5
    line: dict[str, Value] = {
        "SLOPE": slope,
        "STDERR": sigma / spread**0.5,
        "INTERCEPT": float(y.mean() - slope * x.mean()),
        "SIGMA": sigma,
    }
    return line | ({"R": slope * (spread / height) ** 0.5} if height and np.ptp(y) else {})
