import json

import numpy as np
from pytest import approx
from scipy import signal

from smtui.processing import response_spectrum
from smtui.processing.structure.collapse_measures import fiv3, sa_avg
from tests.processing.shaking import G, recorded, shaking


def test_against_djura(public_data):
    cases = json.loads((public_data / "engineering/measures/expected_A.json").read_text())
    for name, case in cases["records"].items():
        acc, dt = recorded(public_data / "records" / name)
        assert sa_avg(acc, dt, [0.5, 1, 2]) / G == approx(case["djura"]["SAAVG_g"], rel=4e-4)
        assert fiv3(acc, dt, [0.5, 1, 2]) == approx(case["djura"]["FIV3_cm_s"], rel=4e-4)


def test_saavg_is_a_geometric_mean():
    acc = shaking(1)
    psa = response_spectrum(acc, 0.01, np.arange(1, 11) / 10, 0.02)
    expected = [np.abs(acc).max(), np.exp(np.log(psa).mean())]
    assert sa_avg(acc, 0.01, [0, 0.5], 0.02) == approx(expected)


def test_fiv3_by_scipy_with_an_offset_left_in():
    acc = shaking(2) + 9
    filtered = signal.lfilter(*signal.butter(2, 1, fs=100), acc)
    gains = 0.01 * np.convolve(filtered, [0.5, *[1] * 69, 0.5], "valid")
    sums = [np.abs(np.sort(g[signal.find_peaks(g)[0]])[-3:]).sum() for g in (gains, -gains)]
    found = fiv3(acc, 0.01, [1, 0, 50])
    assert found[0] == approx(max(sums), rel=1e-5) and np.isnan(found[1:]).all()
