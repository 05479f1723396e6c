import json
from itertools import groupby
from operator import itemgetter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from smtui.errors import DataError, UsageError
from smtui.processing import response_spectrum
from smtui.processing.structure.inelastic import constant_ductility, constant_strength
from tests.processing.shaking import G, oracle, recorded, shaking


def stepped(acc, dt, period, damping, hardening, limit):
    """The peak displacement by plain central differences, at 300 steps a period."""
    substeps = int(np.ceil(300 * dt / period))
    fine = np.interp(np.arange((len(acc) - 1) * substeps) / substeps, range(len(acc)), acc)
    w, h = 2 * np.pi / period, dt / substeps
    u, v, q, highest = 0.0, h / 2 * fine[0], 0.0, 0.0
    for a in fine.tolist():
        force = -a - w * w * (hardening * u + (1 - hardening) * q)
        v = (v * (1 - damping * w * h) + h * force) / (1 + damping * w * h)
        u, q = u + v * h, min(max(q + v * h, -limit), limit)
        highest = max(highest, abs(u))
    return highest


@pytest.mark.parametrize(
    ("name", "solve", "level", "column", "member", "rel"),
    [
        ("strength_A.csv", constant_strength, "R", "peak_disp_cm", "sd", 0.006),
        ("ductility_A.csv", constant_ductility, "ductility", "R", "r", 0.0035),
    ],
)
def test_against_opensees(public_data, name, solve, level, column, member, rel):
    table = oracle(public_data, f"inelastic/{name}")
    for (record, hardening), group in groupby(table, itemgetter("record", "hardening")):
        rows = list(group)
        periods, levels = (sorted({float(row[key]) for row in rows}) for key in ("period_s", level))
        acc, dt = recorded(public_data / "records" / record)
        found = getattr(solve(acc, dt, periods, levels, hardening=float(hardening)), member)
        assert found.T.ravel() == approx([float(row[column]) for row in rows], rel=rel)


def test_chopras_el_centro(public_data):
    folder = public_data / "engineering/inelastic"
    case = json.loads((folder / "chopra_A.json").read_text())
    acc = G * np.array(["0", *(folder / "ElCentroNS_chopra.txt").read_text().split()], dtype=float)
    found = constant_strength(acc, 0.02, 0.5, 1 / np.array(case["fy_bar"]))
    assert found.sd / 2.54 == approx(case["peak_in"], rel=0.01)
    assert found.ductility == approx(case["ductility"], rel=0.01)


@pytest.mark.parametrize("ductility", [2, 5])
def test_a_step_load_has_its_closed_form(ductility):
    """Undamped, work balances energy where the strength is mu/(mu - 1/2) times the load."""
    found = constant_ductility(np.full(600, 100.0), 0.005, [0.2, 0.5], ductility, damping=0)
    assert found.cy * G == approx(100 * ductility / (ductility - 0.5), rel=0.002)
    assert found.r == approx((2 * ductility - 1) / ductility, rel=0.002)


@settings(max_examples=25)
@given(
    seed=st.integers(0, 99),
    period=st.floats(0.15, 5),
    r=st.floats(1, 10),
    damping=st.sampled_from([0.0, 0.02, 0.05, 0.3]),
    hardening=st.sampled_from([0.0, 0.03, 0.5]),
    cut=st.integers(300, 1400),
)
def test_skipping_the_quiet_stretches_changes_nothing(seed, period, r, damping, hardening, cut):
    burst = shaking(seed, 500)
    acc = np.concatenate((0.05 * burst[:150], burst, np.zeros(250), 0.9 * burst[::-1]))[:cut]
    limit = response_spectrum(acc, 0.01, period, damping, "sd") / r
    found = constant_strength(acc, 0.01, [period, 1], [r, 2], damping, hardening)
    assert found.sd[0, 0] == approx(stepped(acc, 0.01, period, damping, hardening, limit), rel=0.02)
    assert found.cy[0, 0] == approx(limit * (2 * np.pi / period) ** 2 / G)


def test_the_strength_found_is_the_greatest_that_reaches_the_ductility():
    acc, periods = shaking(7), [3, 0.2, 0.6, 1.1]
    found = constant_ductility(acc, 0.01, periods, [3, 1], hardening=0.02)
    assert found.r[1] == approx(1, abs=0.003)
    for period, r in zip(periods, found.r[0], strict=True):
        scan = constant_strength(acc, 0.01, period, np.linspace(1, r, 30), hardening=0.02).ductility
        assert scan[-1] == approx(3, rel=0.002) and scan[:-1].max() < 3


def test_a_ductility_out_of_reach_is_missing():
    found = constant_ductility(shaking(1, 300), 0.01, 2, [2, 1e6])
    assert np.isnan([found.r, found.ductility, found.cy, found.sd]).tolist() == [[False, True]] * 4


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"r": 0.5}, UsageError, "1 or more"),
        ({"r": range(1, 999)}, UsageError, "at most 500"),
        ({"periods": [0, 1]}, UsageError, "period 0"),
        ({"hardening": 5}, UsageError, "fraction"),
        ({"periods": 0.001}, DataError, "from 0.002 s"),
        ({"acc": np.zeros(50)}, DataError, "moves no oscillator"),
    ],
)
def test_what_is_impossible_is_named(change, error, words):
    with pytest.raises(error, match=words):
        constant_strength(**{"acc": shaking(1, 99), "dt": 0.01, "periods": 1, "r": 2} | change)
