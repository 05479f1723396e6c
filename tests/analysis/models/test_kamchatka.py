import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.analysis import predict_kamchatka
from smtui.errors import UsageError

# The paper's Table 2, in cm/s, at 0.5, 1, 2, 3, 5, 10 and 16 Hz.
TABLE_2 = {
    (25, 6): [4.8, 8.55, 12.94, 13.84, 12.25, 8.74, 3.71],
    (25, 7): [23.52, 40.09, 55.07, 44.07, 35.59, 16.38, 5.40],
    (25, 8): [61.19, 118.5, 171.27, 110.77, 80.45, 38.11, 8.61],
    (50, 6): [2.32, 3.95, 5.88, 6.25, 5.47, 3.83, 1.60],
    (50, 7): [12.16, 19.74, 26.85, 21.32, 16.98, 7.67, 2.49],
    (50, 8): [39.44, 73.01, 104.4, 66.96, 48.14, 22.35, 4.97],
    (100, 6): [1.06, 1.65, 2.40, 2.50, 2.14, 1.45, 0.59],
    (100, 7): [5.67, 8.43, 11.18, 8.72, 6.77, 2.96, 0.93],
    (100, 8): [20.94, 35.35, 49.07, 31.02, 21.75, 9.76, 2.10],
    (200, 6): [0.44, 0.58, 0.79, 0.80, 0.65, 0.41, 0.16],
    (200, 7): [2.39, 2.97, 3.72, 2.80, 2.08, 0.84, 0.25],
    (200, 8): [9.21, 13.01, 17.13, 10.44, 6.97, 2.91, 0.59],
}


@pytest.mark.parametrize(("distance", "magnitude"), TABLE_2)
def test_table_2_within_two_percent(distance, magnitude):
    spectrum = predict_kamchatka(magnitude, distance, basis="table")
    assert spectrum.fas == pytest.approx(TABLE_2[distance, magnitude], rel=0.02)


def test_the_regression_at_100_km_is_table_1():
    assert predict_kamchatka(7.5, 100, [1]).fas == pytest.approx(10 ** (0.66 + 0.54))
    assert predict_kamchatka(5.5, 100, [1], site="kbg").fas == pytest.approx(10 ** (1.44 - 0.86))
    spectrum = predict_kamchatka(6.5, 100, [16], site="KRI")
    assert (spectrum.fas, spectrum.sigma) == pytest.approx((10 ** (0.66 - 0.19), 0.30))
    assert spectrum.upper / spectrum.lower == pytest.approx(10**0.6)


def test_between_magnitudes_and_frequencies_is_straight_on_log_axes():
    assert predict_kamchatka(6.5, 100, [1], basis="table").fas == pytest.approx(
        (1.65 * 8.43) ** 0.5
    )
    assert predict_kamchatka(6.5, 100, [2**0.5]).fas == pytest.approx(10 ** ((0.66 + 0.77) / 2))


def test_theory_is_brunes_spectrum_far_from_a_small_source():
    # In SI units, where the code has cm, km and bar.
    moment, speed, distance, hertz = 10 ** (1.5 * 4 + 9.05), 3500, 100e3, np.array([1.0, 5, 10])
    corner = 0.49 * speed * (4e6 / moment) ** (1 / 3)
    expected = 0.55 * 2**0.5 * moment / (4 * np.pi * 2700 * speed**3 * distance)
    expected *= (2 * np.pi * hertz) ** 2 / (1 + (hertz / corner) ** 2)
    expected *= np.exp(-np.pi * hertz**0.2 * distance / 250 / speed) / np.hypot(
        1, (hertz / 10) ** 4
    )
    spectrum = predict_kamchatka(4, 100, hertz, basis="theory")
    assert spectrum.fas == pytest.approx(100 * expected, rel=1e-4)
    assert np.isnan(spectrum.sigma).all()
    assert any("0.55" in notice for notice in spectrum.notices)


def test_it_cautions_always_and_warns_outside_its_data():
    assert ["forecasts" in notice for notice in predict_kamchatka(6, 100).notices] == [True]
    assert sum("outside" in notice for notice in predict_kamchatka(8, 20).notices) == 2


@given(st.floats(1, 10), st.floats(0.01, 2000), st.sampled_from(["regression", "table", "theory"]))
def test_the_level_falls_with_distance(magnitude, distance, basis):
    near, far = (predict_kamchatka(magnitude, distance * k, basis=basis).fas for k in (1, 1.1))
    assert np.all((far > 0) & (far < near))


@pytest.mark.parametrize(
    ("arguments", "settings", "message"),
    [
        ((7, 0), {}, "distance"),
        ((float("nan"), 50), {}, "magnitude"),
        ((7, 50, [20]), {}, "0.5 to 16 Hz"),
        ((7, 50, [-1]), {}, "frequencies"),
        ((7, 50), {"site": "sand"}, "rock, KBG"),
        ((7, 50), {"site": "PET", "basis": "theory"}, "rock only"),
    ],
)
def test_impossible_scenarios(arguments, settings, message):
    with pytest.raises(UsageError, match=message):
        predict_kamchatka(*arguments, **settings)
