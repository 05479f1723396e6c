"""Fixed terms with one or two crossed random ones, by restricted maximum likelihood (REML).

    y = X beta + a[first] + b[second] + remainder

The unknowns that need a search are the two ratios of a random term's variance to the remainder's.
The factor with more groups is eliminated in closed form, so each step solves a system only as
large as the other factor. The deviance is that of Bates, Maechler, Bolker and Walker (2015),
Journal of Statistical Software 67 (1).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from smtui.errors import DataError
from smtui.model.table import Floats, Rows

MOST_GROUPS = 3000  # of the smaller factor
_DENSE_CELLS = 1_000_000
_WIDEST = 18.0  # of the search, in ln(1 + ratio x records a group)
_MOST_GUESSES = 20
_STEP = 1e-4  # for the curvature of the deviance


@dataclass(frozen=True, eq=False)
class Spread:
    """A standard deviation. Its error is NaN where it is 0, at the edge of what it can be."""

    value: float
    error: float


@dataclass(frozen=True, eq=False)
class RandomTerms:
    spread: Spread
    values: Floats  # for each group
    errors: Floats


@dataclass(frozen=True, eq=False)
class Mixture:
    fixed: Floats
    fixed_errors: Floats
    random: tuple[RandomTerms, ...]  # in the order of the factors
    remainder: Spread
    remainders: Floats  # for each row
    log_likelihood: float


@dataclass(frozen=True, eq=False)
class _Point:
    """The fit at one pair of ratios. Variances are in units of the remainder's."""

    deviance: float
    slopes: Floats  # of the deviance, by each ratio
    pulls: Floats  # less the slopes of ln(squares)
    squares: float
    dense_terms: Floats  # the smaller factor's, then the fixed ones
    covariance: Floats  # of those
    terms: Floats  # the larger factor's
    variances: Floats


class _Sums:
    """All that the deviance needs of the rows. C is [smaller factor, X, y], and Z the larger."""

    def __init__(self, y: Floats, design: Floats, small: Rows | None, large: Rows) -> None:
        from scipy import sparse

        def indicators(codes: Rows) -> Any:
            return sparse.csr_array((np.ones(len(y)), codes, np.arange(len(y) + 1)))

        parts = [sparse.csr_array(np.column_stack([design, y]))]
        parts = parts if small is None else [indicators(small), *parts]
        columns = sparse.hstack(parts, format="csr")
        self.groups = columns.shape[1] - design.shape[1] - 1
        self.freedom = len(y) - design.shape[1]
        self.sizes = np.bincount(large).astype(np.float64)
        self.square: Floats = (columns.T @ columns).toarray()  # C'C
        cross = (columns.T @ indicators(large)).tocsr()  # C'Z
        self.cross: Any = cross.toarray() if np.prod(cross.shape) < _DENSE_CELLS else cross

    def at(self, ratios: Floats) -> _Point:
        from scipy.linalg import lapack

        groups, shrink = self.groups, 1 / (1 + ratios[1] * self.sizes)
        weights = ratios[1] * shrink
        taken = (self.cross * weights) @ self.cross.T
        reduced = self.square - (taken if isinstance(taken, np.ndarray) else taken.toarray())
        scale = np.ones(len(reduced) - 1)
        scale[:groups] = ratios[0] ** 0.5
        system = reduced[:-1, :-1] * scale * scale[:, None]
        system[np.arange(groups), np.arange(groups)] += 1
        factor, failed = lapack.dpotrf(system, lower=True)
        if failed:
            raise DataError("the terms cannot be told apart in these rows. Leave one out")
        root = lapack.dtrtri(factor, lower=True)[0] * scale
        inverse = root.T @ root
        dense_terms = inverse @ reduced[:-1, -1]
        squares = max(float(reduced[-1, -1] - reduced[:-1, -1] @ dense_terms), 1e-300)
        misfit = np.append(-dense_terms, 1)
        left = self.cross.T @ misfit
        tied = (self.cross[:-1] * (inverse @ self.cross[:-1])).sum(axis=0)
        own = reduced[:groups, :-1]
        traces = (
            np.trace(own) - np.sum(own * (own @ inverse)),
            shrink @ (self.sizes - shrink * tied),
        )
        pulls = np.array([np.sum((reduced[:groups] @ misfit) ** 2), np.sum((shrink * left) ** 2)])
        pulls /= squares
        deviance = 2 * np.log(factor.diagonal()).sum() - np.log(shrink).sum()
        deviance += self.freedom * (1 + np.log(2 * np.pi * squares / self.freedom))
        slopes = np.array(traces) - self.freedom * pulls
        large = (weights * left, weights + weights**2 * tied)
        return _Point(deviance, slopes, pulls, squares, dense_terms, inverse, *large)


def fit_reml(y: Floats, design: Floats, factors: Sequence[Rows]) -> Mixture:
    """Each factor numbers its groups from 0, using every number. `design` has full rank."""
    order = sorted(range(len(factors)), key=lambda place: int(factors[place].max()))
    small, large = (None, *(factors[place] for place in order))[-2:]
    assert large is not None
    if small is not None and small.max() >= MOST_GROUPS:
        raise DataError(
            f"there are over {MOST_GROUPS:,} each of events and stations, which is the limit. "
            "Select fewer rows"
        )
    # An orthonormal design, and a y of unit size that it does not explain, keep the sums exact.
    basis, triangle = np.linalg.qr(design)
    plain = basis.T @ y
    rest = y - basis @ plain
    unit = float(np.sqrt(np.mean(rest**2)))
    if not unit > 1e-12 * np.abs(y).max():
        raise DataError("the values have no scatter to divide among events and stations")
    sums = _Sums(rest / unit, basis, small, large)
    ratios, point = _best(sums, len(y))
    sigma, groups = unit * (point.squares / sums.freedom) ** 0.5, sums.groups
    spreads, remainder = _spreads(sums, ratios, point, sigma)
    found = [
        (point.dense_terms[:groups], point.covariance.diagonal()[:groups]),
        (point.terms, point.variances),
    ]
    both = [
        RandomTerms(spread, unit * terms, sigma * np.sqrt(variances))
        for spread, (terms, variances) in zip(spreads, found, strict=True)
    ][-len(factors) :]
    random = tuple(both[order.index(place)] for place in range(len(factors)))
    back = np.linalg.inv(triangle)
    fixed = back @ (plain + unit * point.dense_terms[groups:])
    remainders = y - design @ fixed
    for terms, codes in zip(random, factors, strict=True):
        remainders -= terms.values[codes]
    errors = sigma * np.sqrt(np.diagonal(back @ point.covariance[groups:, groups:] @ back.T))
    rescaling = sums.freedom * np.log(unit) + np.log(np.abs(triangle.diagonal())).sum()
    return Mixture(fixed, errors, random, remainder, remainders, -point.deviance / 2 - rescaling)


def _first_guess(sums: _Sums, most: Floats) -> Floats:
    """Fellner's fixed-point steps, which reach the right size of ratio from however far away."""
    ratios = np.full(2, 0.5)
    for _ in range(_MOST_GUESSES):
        point = sums.at(ratios)
        pulls = sums.freedom * point.pulls
        traces = point.slopes + pulls
        factors = np.divide(pulls, traces, out=np.ones(2), where=traces > 0)
        ratios = np.minimum(ratios * factors, most)
        if factors.max() < 1.2:
            break
    return ratios


def _best(sums: _Sums, count: int) -> tuple[Floats, _Point]:
    """The search is in ln(1 + ratio x records a group), where the deviance is nearly a bowl."""
    from scipy.optimize import minimize

    sizes = count / np.array([max(sums.groups, 1), len(sums.sizes)])

    def deviance(place: Floats) -> tuple[float, Floats]:
        point = sums.at(np.expm1(place) / sizes)
        return point.deviance, point.slopes * np.exp(place) / sizes

    best = minimize(
        deviance,
        np.log1p(sizes * _first_guess(sums, np.expm1(_WIDEST) / sizes)) * [bool(sums.groups), 1],
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, _WIDEST if sums.groups else 0), (0, _WIDEST)],
        options={"ftol": 1e-14, "gtol": 1e-5},
    )
    ratios = np.expm1(best.x) / sizes
    point = sums.at(ratios)
    if best.x.max() > _WIDEST - 1 and point.slopes @ ratios < -0.5:
        raise DataError(
            "the earthquake and the station fix each value, so there is no remainder to measure "
            "them against. Fit a column that differs from record to record"
        )
    return ratios, point


def _spreads(
    sums: _Sums, ratios: Floats, point: _Point, sigma: float
) -> tuple[list[Spread], Spread]:
    """The errors are from the curvature of the deviance at its least."""
    free = np.flatnonzero(ratios > 1e-9)
    steps = np.eye(2)[free] * ratios * _STEP
    curvature = np.array([sums.at(ratios + step).slopes - point.slopes for step in steps])
    curvature = curvature.reshape(-1, 2)[:, free] * ratios[free] / _STEP  # by ln(ratio)
    covariance = 4 * np.linalg.pinv(curvature + curvature.T)
    drift = -(point.pulls * ratios)[free]  # of ln(sigma^2), by ln(ratio)

    def spread(value: float, slopes: Floats) -> Spread:
        variance = float(slopes @ covariance @ slopes) + 2 / sums.freedom
        return Spread(value, value * variance**0.5 / 2 if value > 0 < variance else np.nan)

    values = sigma * np.sqrt(np.where(ratios > 1e-9, ratios, 0))
    own = [spread(float(values[place]), drift + (free == place)) for place in range(2)]
    return own, spread(sigma, drift)
