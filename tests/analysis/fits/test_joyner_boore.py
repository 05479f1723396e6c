import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress

from smtui.analysis import fit_joyner_boore
from smtui.errors import DataError
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import rows, table

TRUTH = {"a": -1.0, "b": 0.25, "c": -0.003, "h": 6.0}


def records(events=12, each=9, noise=0.0):
    random = np.random.default_rng(2)
    event = np.repeat(np.arange(events), each)
    magnitude, distance = (
        np.linspace(5, 7.5, events)[event],
        10 ** random.uniform(0, 2.3, len(event)),
    )
    r = np.hypot(distance, TRUTH["h"])
    level = TRUTH["a"] + TRUTH["b"] * magnitude - np.log10(r) + TRUTH["c"] * r
    level += noise * (random.normal(size=len(event)) + random.normal(size=events)[event])
    return {"event": event * 1.0, "mag": magnitude, "dist": distance, "accel": 10**level}


def test_the_published_coefficients(public_data):
    attenu = open_source([public_data / "flatfiles" / "attenu.csv"])
    fit = fit_joyner_boore(attenu, "accel", mag="mag", dist="dist", event="event")
    digits = {"a": 2, "b": 3, "c": 5, "h": 1, "sigma": 2}
    found = {term: round(fit[term], places) for term, places in digits.items()}
    assert found == {"a": -1.02, "b": 0.249, "c": -0.00255, "h": 7.3, "sigma": 0.26}
    assert fit.table.numbers("COUNT").tolist() == [17, 17, 182, 182, 182]


def test_known_coefficients_come_back():
    fit = fit_joyner_boore(table(**records()))
    assert {term: fit[term] for term in TRUTH} == pytest.approx(TRUTH, rel=1e-5)
    assert np.abs(fit.residuals.values).max() < 1e-6


def test_both_stages_agree_with_scipy():
    data = records(noise=0.1)

    def model(distance, c, h, *terms):
        r = np.hypot(distance, h)
        return np.array(terms)[data["event"].astype(int)] - np.log10(r) + c * r

    observed = np.log10(data["accel"])
    first, covariance = curve_fit(model, data["dist"], observed, [0, 5, *[0.5] * 12])
    magnitudes = np.unique(data["mag"])
    second = linregress(magnitudes, first[2:])
    within = np.sum((observed - model(data["dist"], *first)) ** 2) / (108 - 12 - 2)
    between = np.sum((first[2:] - second.intercept - second.slope * magnitudes) ** 2) / (12 - 2)
    found = fit_joyner_boore(table(**data)).table
    values = [second.intercept, second.slope, *first[:2], (within + between) ** 0.5]
    errors = [second.intercept_stderr, second.stderr, *np.sqrt(np.diag(covariance))[:2]]
    assert found.numbers("VALUE") == pytest.approx(values, rel=1e-4)
    assert found.numbers("STDERR")[:4] == pytest.approx(errors, rel=1e-3)


def test_an_event_with_one_record_stays_out_of_the_second_stage():
    lone = {"event": 99, "mag": 8, "dist": 10, "accel": 1e-5}
    fit = fit_joyner_boore(table(**{k: np.append(v, lone[k]) for k, v in records().items()}))
    assert fit["b"] == pytest.approx(0.25, rel=1e-5)
    assert [rows(fit.table)[term]["COUNT"] for term in "bc"] == [12, 109]


def test_a_catalogs_record_counts_once_by_its_larger_horizontal():
    data = {name: np.repeat(values, 3) for name, values in records().items()}
    catalog = table(
        EVID=[f"E{event:.0f}" for event in data["event"]],
        STID=[f"S{row // 3}" for row in range(324)],
        MO=data["mag"],
        DIST=data["dist"],
        VERANG=np.tile([90, 90, 0], 108),
        MAXACC=data["accel"] * np.tile([0.6, 1, 5], 108),
    )
    fit = fit_joyner_boore(catalog)
    assert (fit["a"], rows(fit.table)["h"]["COUNT"]) == pytest.approx((-1, 108), rel=1e-5)
    assert "left out 108 rows: vertical components" in fit.notices


def test_a_fixed_depth_has_no_error():
    found = rows(fit_joyner_boore(table(**records(noise=0.1)), depth=7.3).table)["h"]
    assert found["VALUE"] == 7.3
    assert "STDERR" not in found


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: {"event": d["event"] % 2}, "at least 3 events"),
        (lambda d: {"mag": d["mag"] * 0 + 6}, "mag does not vary"),
        (lambda d: {"mag": d["mag"] * np.nan}, "no row has a magnitude"),
        (lambda d: {"dist": d["event"] + 5}, "one distance"),
        (lambda d: {"accel": d["accel"] * 0}, "left out 108 rows: accel is not above 0"),
        (lambda d: {"accel": 10 ** (-1e-5 * d["dist"] ** 2)}, "do not determine h"),
    ],
)
def test_what_the_data_cannot_give_is_a_message(change, message):
    data = records()
    with pytest.raises(DataError, match=message):
        fit_joyner_boore(table(**data | change(data)))
