import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from smtui.analysis import fit_linear
from smtui.errors import DataError, UsageError
from tests.analysis.fits.synthetic import rows, table


def attenuation(count=300, noise=0.1):
    random = np.random.default_rng(1)
    magnitude, distance = random.uniform(4, 8, count), 10 ** random.uniform(0, 2.5, count)
    soil = random.choice(["1", "2", "3"], count, p=[0.6, 0.2, 0.2])
    level = 1 + 0.5 * magnitude - 0.02 * magnitude**2 - 1.2 * np.log10(distance)
    level += 0.2 * (soil == "2") + 0.35 * (soil == "3") + noise * random.normal(size=count)
    return {"MO": magnitude, "DIST": distance, "SOIL": soil.tolist(), "MAXACC": 10**level}


TERMS = ["mag", "mag^2", "log(dist)", "soil"]


def test_known_coefficients_come_back():
    fit = fit_linear(table(**attenuation(noise=0)), "log(maxacc)", TERMS)
    found = {term: row["VALUE"] for term, row in rows(fit.table).items()}
    expected = {"intercept": 1, "MO": 0.5, "MO^2": -0.02, "log10(DIST)": -1.2}
    assert found == pytest.approx(expected | {"SOIL=2": 0.2, "SOIL=3": 0.35, "sigma": 0}, abs=1e-9)
    assert any("from 1 rock" in notice for notice in fit.notices)


def test_errors_are_the_normal_equations_across_many_blocks():
    data = attenuation(90_000)
    soil, magnitude = np.array(data["SOIL"]), data["MO"]
    columns = [
        magnitude**0,
        magnitude,
        magnitude**2,
        np.log10(data["DIST"]),
        soil == "2",
        soil == "3",
    ]
    design, observed = np.column_stack(columns), np.log10(data["MAXACC"])
    values, squares, *_ = np.linalg.lstsq(design, observed)
    variance = squares[0] / (len(observed) - 6)
    errors = np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design)))
    fit = fit_linear(table(**data), "log(MAXACC)", TERMS)
    assert fit.table.numbers("VALUE") == pytest.approx([*values, variance**0.5])
    assert fit.table.numbers("STDERR")[:-1] == pytest.approx(errors)
    assert np.allclose(fit.residuals.values, observed - design @ values)
    assert rows(fit.table)["SOIL=3"]["COUNT"] == np.sum(soil == "3")


@given(st.integers(0, 10**6), st.integers(4, 40), st.floats(-1e3, 1e3))
def test_one_term_agrees_with_scipy(seed, count, offset):
    x, y = np.random.default_rng(seed).normal(size=(2, count)) + offset
    line, found = stats.linregress(x, y), rows(fit_linear(table(x=x, y=y), "y", ["x"]).table)
    assert (found["x"]["VALUE"], found["x"]["STDERR"]) == pytest.approx((line.slope, line.stderr))
    assert found["intercept"]["STDERR"] == pytest.approx(line.intercept_stderr)


def test_rows_left_out_are_counted_once_each():
    data = attenuation(20)
    data["MO"][:3], data["DIST"][2:6], data["SOIL"][10] = np.nan, 0, ""
    fit = fit_linear(table(**data), "log(MAXACC)", ["MO", "log(DIST)", "SOIL"])
    assert [notice for notice in fit.notices if notice.startswith("left out")] == [
        "left out 3 rows: no MO",
        "left out 3 rows: DIST is not above 0",
        "left out 1 row: no SOIL",
    ]
    assert rows(fit.table)["sigma"]["COUNT"] == len(fit.residuals.values) == 13


def test_a_number_can_be_a_category():
    fit = fit_linear(table(k=[1, 1, 1, 7, 7], y=[1, 2, 3, 10, 12]), "y", ["category(k)"])
    assert (fit["intercept"], fit["k=7"]) == pytest.approx((2, 9))


def test_components_of_one_record_are_pointed_out():
    data = attenuation(12) | {"EVID": list("aaaaaabbbbbb"), "STID": list("xxxyyyxxxyyy")}
    assert any("of 4 records" in notice for notice in fit_linear(table(**data)).notices)


@pytest.mark.parametrize(
    ("terms", "error", "message"),
    [
        (["a", "twice"], DataError, "cannot separate a, twice"),
        (["a", "same"], DataError, "same does not vary"),
        (["a", "kind"], DataError, "kind has one value"),
        (["rare"], DataError, "at least 4 rows, and 2 of 6 can be used; left out 4 rows: no rare"),
        (["huge"], DataError, "too large"),
        (["exp(a)"], UsageError, "no function 'exp'"),
        (["log(kind)"], UsageError, "category"),
        (["y"], UsageError, "both the fitted value and a term"),
        ([], DataError, "no row has a magnitude"),
    ],
)
def test_what_the_data_cannot_give_is_a_message(terms, error, message):
    a = np.array([1.0, 2, 4, 5, 7, 9])
    rare = np.where(a < 3, a, np.nan)
    data = table(
        a=a, twice=2 * a, same=a * 0 + 6.1, kind=["x"] * 6, rare=rare, huge=a * 1e200, y=a**2
    )
    with pytest.raises(error, match=message):
        fit_linear(data, "y", terms)


def test_a_term_named_like_a_column_of_the_residuals_replaces_none():
    source = table(y=[1, 3, 2, 5, 4, 7], Row=[10, 20, 30, 40, 50, 60], Residual=[1, 0, 0, 1, 1, 0])
    first, *_ = fit_linear(source, "y", ["Row", "Residual"]).residuals.table(source).dicts()
    assert (first["ROW"], first["ROW_"], first["RESIDUAL_"]) == (1, 10, 1)
    assert first["FITTED"] + first["RESIDUAL"] == pytest.approx(1)


def test_a_fit_of_the_catalogs_peak_says_where_that_holds_an_offset():
    catalog = table(**attenuation(), DATATYPE=["A", "A-UC", "A"] * 100)
    assert "MAXACC includes any offset in 100 uncorrected rows" in str(fit_linear(catalog).notices)
    assert "offset" not in str(fit_linear(catalog.select("datatype=A")).notices)


def test_a_term_answers_to_the_name_that_was_typed():
    fit = fit_linear(table(**attenuation(noise=0)), x=["mo", "mo^2", "log(dist)", "soil"])
    assert (fit["mo"], fit["log(dist)"]) == pytest.approx((0.5, -1.2))
    with pytest.raises(KeyError, match="only intercept, MO"):
        fit["b"]
