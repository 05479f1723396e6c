import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.analysis import predict_chernov
from smtui.errors import UsageError


@pytest.mark.parametrize(
    ("magnitude", "near", "transition"),
    [(7, 5.0, 23), (6, 3.3, 13), (5, 2.1, 7.2), (4, 1.3, 3.9), (3, 0.71, 2.0)],
)
def test_the_papers_zone_radii(magnitude, near, transition):
    spectrum = predict_chernov(magnitude, 10)
    radii = (spectrum.near_radius, spectrum.transition_radius)
    assert [float(f"{radius:.2g}") for radius in radii] == [near, transition]


@pytest.mark.parametrize("distance", [24, 50, 80, 300])
def test_soft_over_hard_is_3_2_beyond_the_transition(distance):
    soft, hard = (predict_chernov(7, distance, [17], soil=soil).decay for soil in ("soft", "hard"))
    assert soft / hard == pytest.approx(3.2, abs=0.01)


@pytest.mark.parametrize(
    ("distance", "zone", "share"),
    [(2, "near", 0), (10, "transition", 0.349), (30, "far", 1), (70, "farther", 0.659),
     (200, "farthest", 2)],
)  # fmt: skip
def test_each_zones_slope(distance, zone, share):
    here, beyond = (predict_chernov(7, distance * k, [1, 10, 20]) for k in (1, 1.1))
    slopes = np.log(beyond.decay / here.decay) / np.log(1.1)
    assert here.zone == zone
    assert slopes == pytest.approx(share * np.array([-1.113, -1.453, -1.8026]), abs=1e-3)


def test_below_the_corner_frequency_the_slope_holds():
    decay = predict_chernov(3, 30, [0.3, 3, 7, 9]).decay  # the corner is at 8.3 Hz
    assert decay[0] == decay[1] == decay[2] > decay[3]
    assert predict_chernov(3, 30, [0.3], stress_drop=5).decay > decay[0]


def test_magnitude_slopes_and_our_own_choices():
    assert predict_chernov(6, 5, [1, 10]).magnitude_slope == pytest.approx([0.547, 0.180])
    assert predict_chernov(6, 5, [1, 10], soil="hard").magnitude_slope == pytest.approx(
        [0.559, 0.214]
    )
    moved = predict_chernov(6, 120, boundary=150)
    assert moved.zone == "farther"
    assert any("150 km" in notice and "ours" in notice for notice in moved.notices)
    with pytest.raises(UsageError, match="50 km or more"):
        predict_chernov(6, 120, boundary=20)


@given(st.floats(1, 10), st.floats(0, 1000), st.sampled_from(["soft", "hard"]))
def test_decay_is_continuous_and_never_rises(magnitude, distance, soil):
    here, beyond = (predict_chernov(magnitude, distance * k, soil=soil).decay for k in (1, 1.001))
    assert np.all((beyond <= here) & (beyond > 0.99 * here) & (here <= 1))
