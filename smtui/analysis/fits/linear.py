"""Ordinary least squares on any columns, with transformed terms and categories."""

from collections.abc import Sequence

import numpy as np

from smtui.analysis.columns import (
    DISTANCE,
    MAGNITUDE,
    PEAK,
    Sieve,
    column_for,
    slices,
)
from smtui.analysis.fits.curves import Against
from smtui.analysis.fits.design import design_of
from smtui.analysis.fits.regression import (
    ESTIMATE_FIELDS,
    FITTED,
    Fit,
    Residuals,
    estimate,
    least_squares,
)
from smtui.analysis.terms import parse_term
from smtui.model.table import Floats, MemoryTable, Table
from smtui.text.display import count_of

_BLOCK_CELLS = 250_000


def fit_linear(table: Table, y: str | None = None, x: Sequence[str] = ()) -> Fit:
    """Fit `y` to the terms `x`, such as "log(MAXACC)" to ["MO", "log(DIST)", "SOIL"].

    log is log10. A text column is a category, measured from its commonest value.
    """
    y = y or f"log({column_for(table, None, PEAK, 'a peak acceleration', '--y')})"
    response = parse_term(table, y)
    terms = [parse_term(table, text) for text in ([x] if isinstance(x, str) else x)]
    terms = terms or [parse_term(table, text) for text in usual_terms(table)]
    sieve = Sieve(table)
    design = design_of(table, response, terms, sieve)
    names, observed = design.names, design.observed
    blocks = list(slices(len(observed), max(_BLOCK_CELLS // len(names), 4 * len(names))))
    solution = least_squares(((design.matrix(block), observed[block]) for block in blocks), names)
    fitted = np.concatenate([design.matrix(block) @ solution.values for block in blocks])
    count = len(observed)
    rows = list(map(estimate, names, solution.values, solution.errors, design.counts))
    rows.append(estimate("sigma", solution.sigma, None, count))
    explained = _explained(observed, solution.sigma, len(names))
    notices = (f"fitted {count_of(count, 'row')}{explained}", *design.notices, *sieve.remarks())
    against = (Against(FITTED, fitted), *design.against())
    residuals = Residuals(response, observed - fitted, against, np.flatnonzero(sieve.keep))
    model = f"{response.name} on {', '.join(term.name for term in terms)}"
    estimates = MemoryTable.from_dicts(ESTIMATE_FIELDS, rows)
    return Fit(model, estimates, residuals, notices, design.curves(solution.values))


def usual_terms(table: Table, mag: str | None = None, dist: str | None = None) -> list[str]:
    """Magnitude and log distance."""
    return [
        column_for(table, mag, MAGNITUDE, "a magnitude", "--mag"),
        f"log({column_for(table, dist, DISTANCE, 'a distance', '--dist')})",
    ]


def _explained(observed: Floats, sigma: float, terms: int) -> str:
    spread = float(observed.var()) * len(observed)
    return f"; R2 is {1 - sigma**2 * (len(observed) - terms) / spread:.3f}" if spread > 0 else ""
