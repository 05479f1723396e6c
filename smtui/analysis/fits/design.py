"""The terms of a linear model as columns of numbers, for the rows that have them all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import Sieve, groups_of, is_vertical, offset_notices, record_codes
from smtui.analysis.copies import SET_ASIDE, SUPERSEDED, set_aside, superseded
from smtui.analysis.fits.curves import Against, Curves, curves_of
from smtui.analysis.terms import Term
from smtui.errors import UsageError
from smtui.model.table import Floats, Rows, Table
from smtui.text.display import count_of

_MOST_CATEGORIES = 200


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


@dataclass(frozen=True, eq=False)
class Design:
    response: Term
    observed: Floats
    predictors: list[_Predictor]
    notices: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return ["intercept", *(name for each in self.predictors for name in each.names)]

    @property
    def counts(self) -> list[int]:
        return [len(self.observed), *(n for each in self.predictors for n in each.counts)]

    def matrix(self, block: slice) -> Floats:
        ones = np.ones((len(self.observed[block]), 1))
        return np.hstack([ones, *(each.design(block) for each in self.predictors)])

    def against(self) -> list[Against]:
        """Each column of numbers among the terms, once."""
        return [
            Against(each.term.field, each.values, each.term.logarithmic)
            for each in {p.term.field: p for p in self.predictors}.values()
            if each.values is not None
        ]

    def curves(self, values: Floats) -> Curves | None:
        """Against the last logarithm among the terms, which is usually of distance.

        Numbers that are not drawn stand at their means, and categories at their references.
        """
        if not (columns := sorted(self.against(), key=lambda each: each.log)):
            return None
        x, by = columns[-1], columns[0] if len(columns) > 1 else None

        def model(span: Floats, middle: float) -> Floats:
            total, place = np.full(len(span), values[0]), 1
            for each in self.predictors:
                if each.term.field == x.field and each.values is not None:
                    total += values[place] * each.term.apply(span)
                elif by and each.term.field == by.field and each.values is not None:
                    total += values[place] * each.term.apply(np.array([middle]))
                elif each.values is not None:
                    total += values[place] * each.term.apply(each.values).mean()
                place += len(each.names)
            return total

        return curves_of(x, self.response, self.observed, by, model)


def design_of(table: Table, response: Term, terms: Sequence[Term], sieve: Sieve) -> Design:
    """Drops from the sieve the rows that lack a term, or would count a recording twice."""
    if response in terms:
        raise UsageError(f"{response.name} is both the fitted value and a term. Leave one out")
    table.load(term.field.name for term in (response, *terms))
    column = response.column(table)
    sieve.drop(superseded(table), SUPERSEDED)
    sieve.drop(set_aside(table), SET_ASIDE)
    for term in (response, *terms):
        term.sift(table, sieve)
    sieve.require(len(terms) + 3, "this fit")
    predictors = [_predictor(table, term, sieve) for term in terms]
    size = 1 + sum(len(each.names) for each in predictors)
    sieve.require(size + 2, f"a fit of {size} terms")
    observed = response.apply(column[sieve.keep])
    if observed.min() == observed.max():
        raise sieve.lacking(
            f"{response.name} has one value in these rows, so there is nothing to fit"
        )
    notices = (
        *(each.notice for each in predictors if each.notice),
        *offset_notices(table, response.field.name, sieve.keep),
        *_mixed_directions(table, sieve),
        *_shared_records(table, sieve),
    )
    return Design(response, observed, predictors, notices)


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
