"""Ordinary least squares on any columns, with transformed terms and categories."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import (
    DISTANCE,
    MAGNITUDE,
    PEAK,
    Sieve,
    column_for,
    groups_of,
    is_vertical,
    offset_notices,
    record_codes,
    slices,
)
from smtui.analysis.fits.regression import ESTIMATE_FIELDS, Fit, Residuals, estimate, least_squares
from smtui.analysis.terms import Term, parse_term
from smtui.errors import UsageError
from smtui.model.table import Floats, MemoryTable, Rows, Table
from smtui.text.display import count_of

_MOST_CATEGORIES = 200
_BLOCK_CELLS = 250_000


@dataclass(frozen=True, eq=False)
class _Predictor:
    """A term's columns of the design: one, or one for each category but the reference."""

    term: Term
    names: list[str]
    counts: list[int]
    values: Floats | None = None  # the column, before the term's function
    codes: Rows | None = None  # each row's place in `names`; -1 for the reference
    notice: str = ""

    def design(self, block: slice) -> Floats:
        if self.values is not None:
            return self.term.apply(self.values[block])[:, None]
        assert self.codes is not None
        return np.asarray(self.codes[block, None] == np.arange(len(self.names)), dtype=np.float64)


def fit_linear(table: Table, y: str | None = None, x: Sequence[str] = ()) -> Fit:
    """Fit `y` to the terms `x`, such as "log(MAXACC)" to ["MO", "log(DIST)", "SOIL"].

    log is log10. A text column is a category, measured from its commonest value.
    """
    y = y or f"log({column_for(table, None, PEAK, 'a peak acceleration', '--y')})"
    response = parse_term(table, y)
    terms = [parse_term(table, text) for text in ([x] if isinstance(x, str) else x)]
    terms = terms or [parse_term(table, text) for text in usual_terms(table)]
    if response in terms:
        raise UsageError(f"{response.name} is both the fitted value and a term. Leave one out")
    table.load(term.field.name for term in (response, *terms))
    column = response.column(table)
    sieve = Sieve(table)
    for term in (response, *terms):
        term.sift(table, sieve)
    sieve.require(len(terms) + 3, "this fit")
    predictors = [_predictor(table, term, sieve) for term in terms]
    names = ["intercept", *(name for each in predictors for name in each.names)]
    sieve.require(len(names) + 2, f"a fit of {len(names)} terms")
    observed = response.apply(column[sieve.keep])
    if observed.min() == observed.max():
        raise sieve.lacking(
            f"{response.name} has one value in these rows, so there is nothing to fit"
        )

    def design(block: slice) -> Floats:
        ones = np.ones((len(observed[block]), 1))
        return np.hstack([ones, *(each.design(block) for each in predictors)])

    blocks = list(slices(len(observed), max(_BLOCK_CELLS // len(names), 4 * len(names))))
    solution = least_squares(((design(block), observed[block]) for block in blocks), names)
    fitted = np.concatenate([design(block) @ solution.values for block in blocks])
    count = len(observed)
    counts = [count, *(number for each in predictors for number in each.counts)]
    rows = list(map(estimate, names, solution.values, solution.errors, counts))
    rows.append(estimate("sigma", solution.sigma, None, count))
    explained = _explained(observed, solution.sigma, len(names))
    notices = (
        f"fitted {count_of(count, 'row')}{explained}",
        *(each.notice for each in predictors if each.notice),
        *offset_notices(table, response.field.name, sieve.keep),
        *_mixed_directions(table, sieve),
        *_shared_records(table, sieve),
        *sieve.remarks(),
    )
    against = [("Fitted", fitted, False)]
    against += [
        (Term(each.term.field).heading, each.values, each.term.logarithmic)
        for each in {p.term.field: p for p in predictors}.values()
        if each.values is not None
    ]
    observed -= fitted
    residuals = Residuals(response.name, observed, tuple(against), np.flatnonzero(sieve.keep))
    model = f"{response.name} on {', '.join(term.name for term in terms)}"
    return Fit(model, MemoryTable.from_dicts(ESTIMATE_FIELDS, rows), residuals, notices)


def usual_terms(table: Table, mag: str | None = None, dist: str | None = None) -> list[str]:
    """Magnitude and log distance."""
    return [
        column_for(table, mag, MAGNITUDE, "a magnitude", "--mag"),
        f"log({column_for(table, dist, DISTANCE, 'a distance', '--dist')})",
    ]


def _predictor(table: Table, term: Term, sieve: Sieve) -> _Predictor:
    if not term.categorical:
        return _Predictor(term, [term.name], [len(sieve)], term.column(table)[sieve.keep])
    groups = groups_of(table, term.field.name, sieve.keep)
    if len(groups) < 2:
        raise sieve.lacking(f"{term.name} has one value in these rows, so it cannot be a term")
    if len(groups) > _MOST_CATEGORIES:
        raise UsageError(
            f"{term.name} has {len(groups):,} values, over the limit of {_MOST_CATEGORIES}"
        )
    reference = int(groups.counts.argmax())
    others = groups.only([code for code in range(len(groups)) if code != reference])
    return _Predictor(
        term,
        [f"{term.name}={text}" for text in others.texts()],
        others.counts.tolist(),
        codes=others.codes,
        notice=f"{term.name} is measured from {groups.labels()[reference]}, its commonest value",
    )


def _explained(observed: Floats, sigma: float, terms: int) -> str:
    spread = float(observed.var()) * len(observed)
    return f"; R2 is {1 - sigma**2 * (len(observed) - terms) / spread:.3f}" if spread > 0 else ""


def _mixed_directions(table: Table, sieve: Sieve) -> list[str]:
    verticals = int(np.count_nonzero(is_vertical(table) & sieve.keep))
    if not 0 < verticals < len(sieve):
        return []
    return [f"{verticals:,} of the rows are vertical: the query verang=90 leaves those out"]


def _shared_records(table: Table, sieve: Sieve) -> list[str]:
    records = int(record_codes(table, sieve.keep).max()) + 1
    if records == len(sieve):
        return []
    return [
        f"the rows are components of {count_of(records, 'record')}, and STDERR treats them as "
        "independent, so it is too small"
    ]
