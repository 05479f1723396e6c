"""PEER's factors and Baker's conditional suite, from their own results."""

import csv
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.analysis import Target, match
from smtui.analysis.suites.conditional import correlation
from smtui.analysis.suites.target_names import find_target
from smtui.errors import UsageError
from smtui.model.units import G
from smtui.sources.opening import open_source
from tests.analysis.suites.libraries import flatfile

SCENARIO = "cs:model=bssa14,mag=6.5,dist=11,vs30=259,fault=strike-slip,period=1,epsilon=1.5"


@pytest.fixture(scope="module")
def results(public_data):
    return public_data / "engineering/selection"


@pytest.mark.parametrize(("name", "spectrum"), [("rotd100_weighted", "rotd100"), ("srss", "srss")])
def test_peers_factors_and_errors(results, name, spectrum):
    path = results / f"peer_search_{name}_A.csv"
    lines = [
        [cell.strip() for cell in line] or [""]
        for line in csv.reader(path.read_text().splitlines())
    ]
    starts = {line[0]: place for place, line in reversed(list(enumerate(lines)))}

    def block(heading):
        rest = lines[starts[heading] + 1 :]
        return rest[: [line[0] for line in rest].index("")]

    knots = (
        map(float, filter(None, lines[starts[x]][1:])) for x in ("Period Array:", "Weight Array:")
    )
    periods, psa = np.array([line[:2] for line in block("Period (sec)")], dtype=float).T
    theirs = {f"RSN{line[2]}": (float(line[4]), float(line[3])) for line in block("Result ID")}
    suite = match(
        open_source([path]),
        Target("PEER", periods[psa > 0], psa[psa > 0] * G),
        weights=dict(zip(*knots, strict=True)),
        spectrum=spectrum,
        count=len(theirs),
        per_event=len(theirs),
        scale=(0.01, 100),
        allow_unfit=True,
    )
    ours = {row["RECID"]: (row["SCALE"], row["MSE"]) for row in suite.table.dicts()}
    assert ours.keys() == theirs.keys()
    gaps = np.abs(np.array([ours[key] for key in theirs]) / list(theirs.values()) - 1).max(axis=0)
    assert (gaps < (0.0001, 0.002)).all()


def test_the_correlations_are_those_of_bakers_program(results):
    grid = np.genfromtxt(results / "baker_jayaram_rho.csv", delimiter=",")
    assert correlation(grid[1:, :1], grid[:1, 1:]) == pytest.approx(grid[1:, 1:], abs=1e-7)


@given(st.floats(0.01, 10), st.floats(0.01, 10))
def test_a_correlation_is_symmetric_and_at_most_one(one, other):
    assert 0 <= correlation(one, other) == correlation(other, one) <= 1
    assert correlation(one, one) == pytest.approx(1)


def test_bakers_conditional_spectrum_and_suite(results, public_data):
    case = json.loads((results / "conditional_A.json").read_text())
    rows, expected = open_source([public_data / "flatfiles/nga_w2_selected.csv"]), case["expected"]
    suite = match(rows, SCENARIO, periods=case["periods"], count=11, per_event=11, allow_unfit=True)
    columns = {
        name: suite.spectra_table.numbers(name) for name in ("TARGET", "TARGET_SD", "MEAN", "SD")
    }
    medians = suite.target.model.predict(suite.target.scenario, case["periods"]).median
    lifts = np.divide(expected["conditional_mean_g"], case["median_g"])
    assert columns["TARGET"] / medians == pytest.approx(lifts, rel=1e-4)
    # At 0.5 and 1.5 s, that program's BSSA14 has another f4, which moves the median by 1%.
    assert medians / G == pytest.approx(case["median_g"], rel=0.015)
    assert columns["TARGET_SD"] == pytest.approx(expected["conditional_sigma_ln"], abs=1e-3)
    ours = dict(zip(suite.rows.texts("RECID").tolist(), suite.scales, strict=True))
    theirs = {f"RSN{rsn}": x for rsn, x in zip(expected["rsn"], expected["scale"], strict=True)}
    assert ours == pytest.approx(theirs, rel=1e-3)
    errors = (
        np.log(columns["MEAN"] / G / expected["conditional_mean_g"]),
        columns["SD"] - columns["TARGET_SD"],
    )
    assert errors[0] @ errors[0] + 2 * errors[1] @ errors[1] == pytest.approx(
        expected["objective"], rel=0.01
    )


def test_every_record_passes_through_the_conditional_spectrum_at_its_period():
    suite = match(flatfile(1), "cs:mag=7,dist=20,period=0.62,epsilon=0.5")
    assert suite.spectra[:, suite.periods == 0.62] == pytest.approx(suite.target.at(0.62)[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cs:mag=7,dist=20,period=1", "needs a number for epsilon"),
        ("cs:mag=7,dist=20,period=12,epsilon=1", "period is from 0.01 to 10 s"),
        ("cs:model=x,mag=7,dist=20,period=1,epsilon=1", "there is no model 'x'"),
        ("cs:mag=7,dist=20,period=1,eps=1", "Write it as cs:model=bssa14"),
        ("asce7:sds=1,sm1=0.6", "Write it as asce7:sms="),
    ],
)
def test_a_target_that_cannot_be_made_is_refused(text, message):
    with pytest.raises(UsageError, match=message):
        find_target(text, flatfile(1))
