"""Which records may make up the count, and what the suite says of each."""

import re

import numpy as np
import pytest

from smtui import measure
from smtui.analysis import eurocode8, match
from smtui.errors import DataError
from tests.analysis.fits.synthetic import database as measured
from tests.analysis.fits.synthetic import record, table
from tests.analysis.suites.libraries import DT, FLAT_PERIODS, broad, database

TARGET = eurocode8(0.2, "B")
ASCE = {"code": "asce7", "period": 1}
SHORT = {"code": "ec8", "period": 0.5, "periods": (0.3, 0.6)}


def of_strengths(*strengths, **more):
    """Rows that have the target's shape, each of its own earthquake."""
    spectra = np.outer(TARGET.at(FLAT_PERIODS), strengths)
    names = (f"T{period:.3f}".replace(".", "_") for period in FLAT_PERIODS)
    keys = [f"R{row}" for row in range(len(strengths))]
    columns = dict(zip(names, spectra, strict=True)) | more
    return table(RECID=keys, EVID=keys, COMPONENT=["rotd100"] * len(keys), **columns)


def stations(suite):
    return sorted(suite.rows.texts("STID").tolist())


@pytest.mark.parametrize("strength", [0.001, 0.11, 9])
def test_a_suite_is_not_padded_and_the_limits_that_it_names_would_do(strength):
    rows = of_strengths(*[1] * 10, strength)
    suite = match(rows, TARGET, **ASCE)
    assert "it has 10 pairs of the 11 needed" in suite.verdict.text
    assert suite.scales == pytest.approx(np.ones(10), rel=0.02)
    (advice,) = suite.verdict.advice
    assert "only 10 usable pairs, of 10 earthquakes; 1 other cannot come near" in advice
    limits = tuple(map(float, re.search(r"--scale ([\d.]+),([\d.]*\d)", advice).groups()))
    wider = match(rows, TARGET, scale=limits, **ASCE).verdict
    assert (wider.met, wider.cautions) == (True, ())


def test_a_far_record_that_the_user_lets_in_is_named_in_the_verdict():
    rows = of_strengths(*[1] * 10, 0.01)
    for given in ({"keep": "R10"}, {"max_misfit": 9}):
        assert "Warning: R10 is far from" in match(rows, TARGET, **given, **ASCE).verdict.text
    with pytest.raises(DataError, match=r"too far from the target.*--scale 0.25,1[01]0"):
        match(rows.select("recid=R10"), TARGET, count=1, **ASCE)


def test_a_record_too_weak_to_be_a_seed_is_not_matched(tmp_path):
    rows = database(tmp_path / "db", record("E", "S", [broad(0) / 500, broad(1) / 500]))
    with pytest.raises(DataError, match="too far from the target"):
        match(rows, TARGET, periods=(0.3, 0.6), adjust=True)


@pytest.fixture(scope="module")
def halves(tmp_path_factory):
    """Only the east of HALF is short."""
    brief = broad(3) * np.exp(-np.square((np.arange(798) - 400) / 40))
    pairs = {"WHOLE": [broad(0), broad(1)], "HALF": [broad(2), brief]}
    components = [x for name, pair in pairs.items() for x in record("E", name, pair)]
    return measured(tmp_path_factory.mktemp("halves") / "db", components)


def test_a_code_takes_a_pair_only_if_both_horizontals_pass_the_query(halves):
    long = halves.select("d5_95>3")
    assert len(long) == 3
    suite = match(long, TARGET, **SHORT)
    assert stations(suite) == ["WHOLE"]
    assert "in 1 other only one horizontal passes the query" in suite.verdict.advice[0]
    note = "in the suite although the query leaves out the other horizontal: EHALFAN"
    assert note in match(long, TARGET).notices
    assert note in match(long, TARGET, keep="EHALFAN", **SHORT).notices
    assert stations(match(halves.select("horang=0"), TARGET, **SHORT)) == ["HALF", "WHOLE"]


def test_a_kept_record_outlasts_the_query(halves):
    suite = match(halves.select("stid=WHOLE"), TARGET, keep="EHALFAE", **SHORT)
    assert stations(suite) == ["HALF", "WHOLE"]
    assert "kept although not selected: EHALFAE" in suite.notices


def test_the_table_has_the_duration_and_the_pulse_where_they_are_known(halves):
    for row in match(halves, TARGET).table.dicts():
        own = measure(halves.select(f"stid={row['STID']}")).numbers("D5_95")
        assert row["D5_95"] == pytest.approx(np.sqrt(own.prod()), abs=0.051)
        assert "PULSE" not in row
    listed = match(of_strengths(1, D5_95=[12.5], PULSE=[1], TP=[3.1]), TARGET).table
    assert [listed.numbers(name)[0] for name in ("D5_95", "PULSE", "TP")] == [12.5, 1, 3.1]
    assert not match(of_strengths(1), TARGET).table.find("D5_95")


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ({"EVNAME": "IMPERIAL VALLEY, CA", "TIME": 231700.0}, {}, 1),
        ({"EVNAME": "Imperial Valley-07"}, {}, 2),
        ({"EVNAME": "IMPERIAL VALLEY", "TIME": 231700.0}, {"TIME": 231935.0}, 2),
        ({"EVNAME": "IMPERIAL VALLEY", "DATE": 19400519.0}, {}, 2),
        ({"EVNAME": "Coyote Lake"}, {}, 2),
    ],
)
def test_two_accounts_that_may_be_one_earthquake_share_its_cap(tmp_path, first, second, count):
    usual = {"DATE": 19791015.0, "EVNAME": "Imperial Valley-06"}
    components = [
        *record("A", "S", [broad(0)], **usual | first),
        *record("B", "T", [broad(1)], **usual | second),
    ]
    suite = match(database(tmp_path / "db", components), TARGET, periods=[0.5], per_event=1)
    assert len(suite.rows) == count
    assert any(text.startswith("A and B share a day") for text in suite.notices) == (count == 1)


def test_the_warning_names_each_uncorrected_record_with_its_drift(tmp_path):
    """A step of a from the middle on, less its mean, moves the ground by a T^2 / 8."""
    stepped = broad(0) + 5 * (np.arange(798) >= 399)
    rows = database(tmp_path / "db", record("E", "S", [stepped], "A-UC"))
    metres = 5 * (798 * DT) ** 2 / 8 * 3 / 100
    assert f"began: ESACN {metres:.1f} m." in match(rows, TARGET, scale=3).warning
