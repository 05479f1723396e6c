"""Correlation between columns, each pair over the rows that have both."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from smtui.analysis.columns import DISTANCE, MAGNITUDE, PEAK, first_known, require_rows, slices
from smtui.analysis.terms import Term, parse_term
from smtui.errors import DataError, UsageError
from smtui.model.field import Field
from smtui.model.table import Floats, MemoryTable, Table
from smtui.text.display import count_of

FEWEST = 3  # any two points lie on a line
_MOST_COLUMNS = 64
_USUAL = (MAGNITUDE, DISTANCE, PEAK, ("MAXVEL",), ("ARIAS",), ("D5_95",), ("MSK",), ("VS30",))


@dataclass(frozen=True, eq=False)
class Correlations:
    names: tuple[str, ...]
    values: Floats  # square; NaN where undefined
    counts: Floats
    notices: tuple[str, ...]
    terms: tuple[Term, ...] = ()
    is_by_rank: bool = False

    @property
    def table(self) -> Table:
        """A row for each pair."""
        left, right = np.triu_indices(len(self.names), 1)
        fields = [Field("X", "text"), Field("Y", "text"), Field("R"), Field("COUNT", decimals=0)]
        names = [[self.names[i] for i in side] for side in (left, right)]
        return MemoryTable(fields, [*names, self.values[left, right], self.counts[left, right]])

    @property
    def matrix(self) -> Table:
        fields = [Field(" ", "text"), *(Field(name, decimals=2) for name in self.names)]
        return MemoryTable(fields, [list(self.names), *self.values.round(2)])


def correlate(table: Table, columns: Sequence[str] = (), *, rank: bool = False) -> Correlations:
    """Pearson's coefficient, or with `rank` Spearman's. A column may be a term like log(PGA)."""
    require_rows(table)
    terms = list(dict.fromkeys(parse_term(table, text) for text in columns or _usual(table)))
    if not 2 <= len(terms) <= _MOST_COLUMNS:
        raise UsageError(f"a correlation table takes from 2 to {_MOST_COLUMNS} numeric columns")
    table.load(term.field.name for term in terms)
    raw = [term.column(table) for term in terms]
    values, counts = _pearson(terms, raw)
    if rank:
        for i, j in combinations(range(len(terms)), 2):
            pair = [terms[k].apply(raw[k]) for k in (i, j)]
            both = np.isfinite(pair[0]) & np.isfinite(pair[1])
            ranks = [_ranks(side[both]) for side in pair]
            values[i, j] = values[j, i] = _pearson([Term(Field(""))] * 2, ranks)[0][0, 1]
    if np.isnan(values[np.triu_indices(len(terms), 1)]).all():
        raise DataError(f"no two of these columns both vary in {FEWEST} or more of the same rows")
    names = tuple(term.name for term in terms)
    gaps = [
        f"{count_of(len(table) - int(known), 'row')} with no {name}"
        for name, known in zip(names, counts.diagonal(), strict=True)
        if known < len(table)
    ]
    notices = [f"left out, pair by pair: {', '.join(gaps)}"] if gaps else []
    if np.isnan(values).any():
        notices.append(f"R is missing where a column is constant, or under {FEWEST} rows have both")
    return Correlations(names, values, counts, tuple(notices), tuple(terms), rank)


def _usual(table: Table) -> list[str]:
    listed = {field.name for field in table.fields}
    roles = [role for role in _USUAL if len(role) > 1 or role[0] in listed]
    table.load(role[0] for role in roles if role[0] in listed)
    names = [name for role in roles if (name := first_known(table, role))]
    if len(names) >= 2:
        return names
    return [field.name for field in table.fields if field.kind == "number"][:8]


def _pearson(terms: Sequence[Term], raw: Sequence[Floats]) -> tuple[Floats, Floats]:
    """Sums by block, about a value of each column so that large offsets cancel exactly."""
    counts, sums, squares, products = np.zeros((4, len(terms), len(terms)))
    origins = np.full(len(terms), np.nan)
    with np.errstate(all="ignore"):
        for block in slices(len(raw[0]), 16384):
            data = np.array([t.apply(column[block]) for t, column in zip(terms, raw, strict=True)])
            known = np.isfinite(data)
            firsts = data[np.arange(len(terms)), known.argmax(axis=1)]
            origins = np.where(np.isfinite(origins), origins, firsts)
            data = np.where(known, data - origins[:, None], 0.0)
            weights = known.astype(np.float64)
            counts += weights @ weights.T
            sums += data @ weights.T
            squares += (data * data) @ weights.T
            products += data @ data.T
        spread = squares - sums**2 / counts
        spread[spread <= 1e-12 * squares] = np.nan
        values = (products - sums * sums.T / counts) / np.sqrt(spread) / np.sqrt(spread.T)
    values[counts < FEWEST] = np.nan
    return np.clip(values, -1, 1), counts


def _ranks(values: Floats) -> Floats:
    """Ties share their mean rank."""
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - (counts - 1) / 2)[codes])
