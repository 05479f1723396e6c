import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import smtui
from smtui.analysis.fits import reml
from smtui.analysis.fits.mixed import fit_mixed
from smtui.errors import DataError, UsageError
from smtui.model.field import Field
from smtui.model.table import MemoryTable


def table_of(**columns):
    return MemoryTable([Field(name) for name in columns], list(columns.values()))


def crossed(seed, events=12, stations=9, count=90, tau=0.4, s2s=0.5):
    random = np.random.default_rng(seed)
    event, station = (random.permutation(count) % size for size in (events, stations))
    x = random.normal(1000, 2, count)
    y = 0.3 * x + random.normal(0, 0.3, count)
    y += random.normal(0, tau, events)[event] + random.normal(0, s2s, stations)[station]
    return y, x, event, station


def errors_of(fit):
    return {row["TERM"]: row.get("STDERR") for row in fit.table.dicts()}


@pytest.mark.parametrize(
    ("case", "query", "site"),
    [("event_only_all_rows", "", None), ("crossed_rjb_le_60", "rjb<=60", "station")],
)
def test_ridgecrest_agrees_with_statsmodels(public_data, case, query, site):
    folder = public_data / "network" / "mixed"
    expected = json.loads((folder / "expected.json").read_text())[f"statsmodels_{case}_REML"]
    rows = smtui.open(folder / "ridgecrest_bssa14_sa1_residuals.csv").select(query)
    fit = fit_mixed(rows, "residual", event="event", site=site)
    for term in expected.keys() & {"bias", "tau", "phi", "phi_s2s", "phi_ss"}:
        assert fit[term] == pytest.approx(expected[term], abs=1e-3)
    for kind in expected.keys() & {"event_terms", "station_terms"}:
        found = {next(iter(row.values())): row["VALUE"] for row in getattr(fit, kind).dicts()}
        assert found == pytest.approx(expected[kind], abs=1e-3)


def test_a_balanced_design_gives_the_analysis_of_variance():
    events, each = 10, 6
    random = np.random.default_rng(1)
    y = random.normal(2, 0.6, (events, 1)) + random.normal(0, 0.4, (events, each))
    within, between = y.var(axis=1, ddof=1).mean(), each * y.mean(axis=1).var(ddof=1)
    tau = ((between - within) / each) ** 0.5
    fit = fit_mixed(table_of(Y=y.ravel(), EVENT=np.arange(events).repeat(each)), "Y")
    assert (fit["bias"], fit["tau"], fit["phi"]) == pytest.approx((y.mean(), tau, within**0.5))
    of_within, of_between = 2 * within**2 / (y.size - events), 2 * between**2 / (events - 1)
    errors = errors_of(fit)
    assert errors["bias"] == pytest.approx((between / y.size) ** 0.5)
    assert errors["phi"] == pytest.approx((of_within / within) ** 0.5 / 2, rel=1e-3)
    assert errors["tau"] == pytest.approx((of_within + of_between) ** 0.5 / each / 2 / tau, 1e-3)


def slow_fit(y, design, factors, spreads):
    """From the whole covariance matrix: the likelihood, the fixed terms, and the random ones."""
    members = [np.equal.outer(codes, np.arange(codes.max() + 1)) * 1.0 for codes in factors]
    pairs = list(zip(spreads, members, strict=False))
    covariance = spreads[-1] ** 2 * np.eye(len(y)) + sum(s**2 * z @ z.T for s, z in pairs)
    inverse = np.linalg.inv(covariance)
    information = design.T @ inverse @ design
    solver = np.linalg.solve(information, design.T @ inverse)
    projection = inverse - inverse @ design @ solver
    miss = y - design @ solver @ y
    deviance = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
    deviance += miss @ inverse @ miss + (len(y) - design.shape[1]) * np.log(2 * np.pi)
    terms = [s**2 * z.T @ inverse @ miss for s, z in pairs]
    errors = [np.sqrt(s**2 - s**4 * np.diag(z.T @ projection @ z)) for s, z in pairs]
    return -deviance / 2, solver @ y, np.sqrt(np.diag(np.linalg.inv(information))), terms, errors


@settings(max_examples=20)
@given(
    st.integers(0, 999),
    st.integers(3, 20),
    st.integers(3, 20),
    st.sampled_from([0, 0.4, 30]),
    st.sampled_from([0, 0.5]),
)
def test_it_finds_the_top_of_the_likelihood_worked_out_the_slow_way(seed, events, stations, tau, s):
    y, x, *factors = crossed(seed, events, stations, 60, tau, s)
    design = np.column_stack([np.ones(len(y)), x - 990])
    found = reml.fit_reml(y, design, factors)
    spreads = np.array([*(each.spread.value for each in found.random), found.remainder.value])
    likelihood, fixed, fixed_errors, terms, errors = slow_fit(y, design, factors, spreads)
    assert found.log_likelihood == pytest.approx(likelihood, abs=1e-5)
    assert found.fixed == pytest.approx(fixed, abs=1e-5)
    assert found.fixed_errors == pytest.approx(fixed_errors, rel=1e-5)
    for ours, values, error in zip(found.random, terms, errors, strict=True):
        assert ours.values == pytest.approx(values, abs=1e-5)
        assert ours.errors == pytest.approx(error, abs=1e-5)
    for step in np.vstack([np.eye(3), -np.eye(3)]) * 0.01:
        assert slow_fit(y, design, factors, np.abs(spreads + step))[0] <= likelihood + 1e-6


@pytest.mark.parametrize("remainder", [1e-2, 1e-3])
def test_terms_far_larger_than_the_remainder_are_found(remainder):
    random = np.random.default_rng(5)
    event, station = np.divmod(np.arange(42), 7)
    for _ in range(5):
        a, b = random.normal(size=6), random.normal(size=7)
        y = a[event] + b[station] + random.normal(0, remainder, 42)
        fit = fit_mixed(table_of(Y=y, EVENT=event, SITE=station), "Y", site="SITE")
        assert (fit["tau"], fit["phi_s2s"]) == pytest.approx((a.std(ddof=1), b.std(ddof=1)), 0.02)


def test_the_sparse_sums_of_a_large_table_give_the_same(monkeypatch):
    y, x, event, station = crossed(3)
    table = table_of(Y=y, X=x, EVENT=event, SITE=station)
    dense = fit_mixed(table, "Y", ["X"], site="SITE")
    monkeypatch.setattr(reml, "_DENSE_CELLS", 0)
    sparse = fit_mixed(table, "Y", ["X"], site="SITE")
    assert sparse.table.numbers("VALUE") == pytest.approx(dense.table.numbers("VALUE"), rel=1e-5)
    assert dense["X"] == pytest.approx(0.3, abs=3 * errors_of(dense)["X"])


@pytest.mark.parametrize(
    ("event", "station", "notice", "known"),
    [
        (lambda i: 0 * i, lambda i: i, "one earthquake", {"phi"}),
        (lambda i: i % 6, lambda i: i, "no station has records of two", {"tau", "phi", "sigma"}),
        (
            lambda i: i % 6,
            lambda i: i % 30,
            "no station has records of two",
            {"tau", "phi", "sigma"},
        ),
        (lambda i: i, lambda i: i % 6, "no earthquake has two stations", {"phi_s2s", "sigma"}),
        (lambda i: i, lambda i: i, "tau cannot be told from phi", {"sigma"}),
    ],
)
def test_what_the_rows_cannot_tell_apart_is_missing_and_said(event, station, notice, known):
    rows = np.arange(60)
    y = np.random.default_rng(2).normal(size=60) + rows % 6
    fit = fit_mixed(table_of(Y=y, EVENT=event(rows), SITE=station(rows)), "Y", site="SITE")
    assert any(notice in each for each in fit.notices)
    assert {row["TERM"] for row in fit.table.dicts() if "VALUE" in row} == {"bias", *known}
    assert fit["bias"] == pytest.approx(y.mean())


def test_a_magnitude_term_that_uses_up_the_earthquakes_leaves_no_tau():
    y, _, event, _ = crossed(4, events=2)
    fit = fit_mixed(table_of(Y=y, MAG=5 + event, EVENT=event), "Y", ["MAG"])
    assert np.isnan(fit["tau"]) and "there is no tau" in fit.notices[1]


def test_events_that_do_not_differ_have_a_tau_of_zero():
    fit = fit_mixed(table_of(Y=np.tile([1, 2, 4.0], 9), EVENT=np.arange(9).repeat(3)), "Y")
    assert fit["tau"] == 0 and errors_of(fit)["tau"] is None
    assert "tau is 0" in fit.notices[1]


def test_bad_requests_are_refused():
    table = table_of(Y=np.arange(8.0), X=np.arange(8.0) * 2, EVENT=np.arange(8) % 2)
    with pytest.raises(UsageError, match="both name EVENT"):
        fit_mixed(table, "Y", site="EVENT")
    with pytest.raises(DataError, match="no scatter"):
        fit_mixed(table, "Y", ["X"])
    with pytest.raises(DataError, match="no remainder"):
        fit_mixed(table_of(Y=np.arange(12) % 3, EVENT=np.arange(12) % 3), "Y")
    with pytest.raises(DataError, match="--site"):
        fit_mixed(table, "Y").station_terms  # noqa: B018
    with pytest.raises(DataError, match="at least 3 rows"):
        fit_mixed(table_of(Y=[1, 2], EVENT=[1, 1]), "Y")
