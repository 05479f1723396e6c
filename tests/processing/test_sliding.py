import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from smtui.errors import UsageError
from smtui.processing.structure.sliding import sliding_block, slip_history
from tests.processing.shaking import G, oracle, shaking


@pytest.mark.parametrize("delay", [10, 8000, 20_000])
def test_a_rectangular_pulse_has_newmarks_closed_form(delay):
    acc = np.concatenate((np.zeros(delay), np.full(1000, 0.5 * G), np.zeros(9000)))
    ky = np.array([0.1, 0.25, 0.6])
    expected = np.maximum(0.5 * G * 0.5 * (0.5 / ky - 1), 0)
    assert sliding_block(acc, 0.001, ky) == approx(expected, rel=1e-3)
    assert sliding_block(-acc, 0.001, 0.1) == 0


def test_against_slammer(public_data):
    for row in oracle(public_data, "sliding/rigid_A.csv"):
        path = public_data / "engineering/sliding" / row["record"]
        acc = np.loadtxt(path, delimiter=",", encoding="utf-8-sig")[:, 1]
        acc *= float(row["scaled_to_pga_g"]) * G / np.abs(acc).max()
        acc *= 1 if row["polarity"] == "normal" else -1
        slip, slammer = (
            sliding_block(acc, float(row["dt_s"]), float(row["ky_g"])),
            row["slammer_cm"],
        )
        assert abs(slip - float(slammer)) <= 0.01 * float(slammer) + 0.07
        assert slip == approx(float(row["converged_cm"]), abs=0.01)


@settings(max_examples=20)
@given(st.integers(0, 99), st.floats(0.005, 0.2), st.floats(0.1, 10))
def test_slip_never_goes_back_and_scales_with_the_motion(seed, ky, factor):
    acc = shaking(seed, 400)
    slip = slip_history(acc, 0.01, ky)
    assert (np.diff(slip) >= 0).all()
    assert sliding_block(factor * acc, 0.01, factor * ky) == approx(factor * slip[-1], abs=1e-9)
    assert sliding_block(acc, 0.01, 1.1 * ky) <= slip[-1]


@pytest.mark.parametrize("ky", [0, -0.1, 98, np.nan])
def test_an_impossible_yield_is_refused(ky):
    with pytest.raises(UsageError, match="in g and above 0"):
        sliding_block([1, 2], 0.01, ky)
