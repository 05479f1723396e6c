import json

import numpy as np
from pytest import approx

from tests.processing.shaking import G, recorded
from tests.processing.test_measures import DT, TIME, assert_holds, measures


def test_against_other_programs(public_data):
    cases = json.loads((public_data / "engineering/measures/expected_A.json").read_text())
    held = {"TM": ("djura", 0.01), "ASI": ("eqsig", 0.03), "SED": ("eqsig", 0.001)}
    held |= {"CAVSTD": ("gmspy", 0.001), "CAV5": ("gmspy", 0.001)}
    for name, case in cases["records"].items():
        found = measures(*recorded(public_data / "records" / name))
        for measure, (program, rel) in held.items():
            assert found[measure] == approx(case[program][measure], rel=rel), measure


def test_two_cosines_in_turn_have_their_closed_forms():
    """The second, of 10 cm/s2, is under 0.025 g, and over 5 cm/s2 two thirds of the time."""
    omega = 2 * np.pi
    acc = np.where(TIME < 9.9, 100, 10) * np.cos(omega * TIME)
    strong = 100 * (20 / np.pi - np.sin(0.1 * omega) / omega) + 10 * np.sin(0.1 * omega) / omega
    assert 0.025 * G > 10
    assert measures(acc)["CAVSTD"] == approx(strong, rel=1e-3)
    expected = {"CAV5": 400 / np.pi * np.cos(np.pi / 6), "SED": 10 * (10 / omega) ** 2, "TM": 1}
    assert_holds(measures(10 * np.cos(omega * TIME)), expected, rel=5e-3)


def test_the_mean_period_leaves_out_what_is_beyond_its_band():
    waves = sum(np.cos(2 * np.pi * hertz * TIME[:-1]) for hertz in (0.1, 1, 4, 30))
    assert measures(waves, DT)["TM"] == approx((1 + 1 / 4) / 2)
