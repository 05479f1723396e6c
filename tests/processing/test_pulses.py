import numpy as np
import pytest
from pytest import approx

from smtui.errors import DataError
from smtui.model.component import Component, Record
from smtui.processing.measures import daubechies
from smtui.processing.measures.pulses import find_pulse, pulse_measures
from tests.processing.shaking import G, oracle, pulse, recorded, shaking


def test_against_djura_and_peer(public_data):
    folder = public_data / "engineering/pulse"
    for row in oracle(public_data, "pulse/expected_A.csv"):
        pair = [
            recorded(folder / name)[0] if name.endswith("AT2") else G * np.loadtxt(folder / name)
            for name in (row["h1"], row["h2"])
        ]
        found = find_pulse(*pair, float(row["dt_s"]))
        assert found.indicator == approx(float(row["djura_indicator"]), abs=0.02)
        assert found.is_pulse == bool(row["peer_tp_s"])
        if found.is_pulse:
            assert found.period == float(row["djura_tp_s"])
            own_samples = row["same_samples_as_peer"] == "yes"
            assert found.period == approx(float(row["peer_tp_s"]), rel=0 if own_samples else 0.05)


@pytest.mark.parametrize("scale", [64, 101])
def test_a_wavelet_has_unit_energy_and_is_its_own_coefficient(scale):
    shape = daubechies.wavelet(2000, scale, 900)
    found = daubechies.coefficients(shape, scale, 0, 2000)
    assert shape @ shape == approx(1, rel=0.03)
    assert found.max() == approx(1, rel=0.03) and abs(found.argmax() - 900) < scale / 8
    assert daubechies.coefficients(shape, scale, 905, 906) == approx(found[905])


@pytest.mark.parametrize("azimuths", [(0, 90), (90, 0), (320, 230), (10, 80), (80, 10)])
def test_a_pulse_is_found_at_its_azimuth_whichever_way_the_sensors_point(azimuths):
    def sensor(azimuth):
        along, across = np.cos(np.radians(azimuth - 125)), np.sin(np.radians(azimuth - 125))
        acc = along * pulse(2, 80) + across * 0.1 * shaking(1, 2000)
        return Component(acc, 0.01, "A", {"HORANG": float(azimuth), "VERANG": 90.0})

    found = pulse_measures(Record(tuple(map(sensor, azimuths))))
    assert found["PULSE"] == 1 and found["PULSEIND"] > 10
    assert found["PULSEDIR"] == approx(125, abs=1)
    assert found["TP"] == approx(2, rel=0.15)


def test_noise_and_a_late_pulse_are_no_pulse():
    assert not find_pulse(shaking(1), shaking(2), 0.01).is_pulse
    time = np.arange(4000) * 0.01
    before = 2 * np.pi * 25 * np.cos(2 * np.pi * time) * (time < 15)
    late = find_pulse(before + np.roll(pulse(2, 130, 4000), 2000), np.zeros(4000), 0.01)
    assert late.indicator > 0 and late.late and not late.is_pulse


def test_what_has_no_pulse_to_seek_is_named():
    with pytest.raises(DataError, match="does not move"):
        find_pulse(np.zeros(99), np.zeros(99), 0.01)
    with pytest.raises(DataError, match="--resample"):
        find_pulse(shaking(1), shaking(2), 0.5)
