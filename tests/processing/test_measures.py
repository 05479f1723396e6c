import numpy as np
import pytest
from pytest import approx

from smtui.errors import DataError, UsageError
from smtui.model.component import Record
from smtui.model.measures import MEASURES
from smtui.processing import husid, jma_intensity, msk_intensity
from smtui.processing.measures.intensity import intensity_of_level
from smtui.processing.measures.record import catalog_peaks, measure_record
from tests.cli.records import shaking, sine
from tests.processing import slow
from tests.processing.slow import component, record

G = 980.665
DT = 0.002
TIME = np.arange(10_001) * DT
# Two degrees apart on the equator.
PLACE = {"STLAT": 0, "STLON": 10, "EVLAT": 0, "EVLON": 8, "EVDEPTH": 30, "MO": 6}


def measures(samples, dt=DT, **more):
    return measure_record(Record((component(samples, dt, **more),)))[0]


def assert_holds(found, expected, rel):
    assert {name: found.get(name) for name in expected} == approx(expected, rel=rel)


def test_a_steady_cosine_has_its_closed_forms():
    omega, rms = 10 * np.pi, 100 / 2**0.5
    expected = {
        **{"PGA": 100, "PGV": 100 / omega, "PGD": 200 / omega**2, "VRMS": rms / omega},
        **{"DUR": 19, "D5_95": 18, "D5_75": 14, "DBRACKET": 20, "RMS": rms, "LAMB": 5000},
        **{"IARI": 100_000, "ARIAS": np.pi / (2 * G) * 100_000},
        **{"CAV": 200 / np.pi * 19, "CAVALL": 200 / np.pi * 20, "IANG": rms * 18**0.25},
        **{"ICHAR": rms**1.5 * 18**0.5, "IFAJFAR": 100 / omega * 18**0.25},
    }
    assert_holds(measures(100 * np.cos(omega * TIME)), expected, rel=1e-3)


def test_a_ramp_tells_the_windows_apart():
    # With a = 5 t, the share x of the integral of a^2 has arrived at 20 x^(1/3) seconds.
    first, at5, at75, at95, last = 20 * np.cbrt([0.025, 0.05, 0.75, 0.95, 0.975])
    total = 25 * 20**3 / 3
    rms = (0.95 * total / (last - first)) ** 0.5
    expected = {
        **{"DUR": last - first, "D5_95": at95 - at5, "D5_75": at75 - at5, "RMS": rms},
        **{"CAV": 2.5 * (last**2 - first**2), "CAVALL": 1000, "IANG": rms * (at95 - at5) ** 0.25},
        "ICHAR": (0.9 * total / (at95 - at5)) ** 0.75 * (at95 - at5) ** 0.5,
        "VRMS": (1.25 * (last**5 - first**5) / (last - first)) ** 0.5,
    }
    found = measures(5 * TIME)
    assert_holds(found, expected, rel=1e-6)
    assert found["DBRACKET"] == approx(20 - 0.05 * G / 5, abs=DT)
    assert measures(2 * TIME)["DBRACKET"] == 0
    assert husid(5 * TIME, DT) == approx((TIME / 20) ** 3, abs=1e-7)


def test_two_tones_have_their_fourier_measures():
    # Lines of 500 and 250 cm/s at 2 and 8 Hz, in bins 0.1 Hz wide.
    expected = {"AMF": 500, "FMA": 2, "PPER": 0.5, "SP": 75, "SN": 0.15}
    expected |= {"FWM": 4, "FWM2": 16, "FME": 3.2}
    assert_holds(measures(sine(100, 2, DT, 10) + sine(50, 8, DT, 10)), expected, rel=1e-9)


def test_a_step_has_its_response_measures():
    psa = 10 * (1 + np.exp(-np.pi * 0.05 / (1 - 0.05**2) ** 0.5))
    expected = {"PSA02": psa, "PSA10": psa, "PSA30": psa}
    expected["IHOUSNER"] = psa / (2 * np.pi) * (2.5**2 - 0.1**2) / 2
    assert_holds(measures(10 + 1e-9 * TIME), expected, rel=1e-4)


def test_each_psa_is_at_its_own_period():
    acc = shaking(1)[0]
    expected = {
        name: slow.peaks(acc, 0.01, period, 0.05)[0] * (2 * np.pi / period) ** 2
        for name, period in (("PSA02", 0.2), ("PSA10", 1), ("PSA30", 3))
    }
    assert_holds(measures(acc, 0.01), expected, rel=1e-8)


def test_distances_and_the_housner_estimate():
    epicentral = 6371 * np.radians(2)
    hypocentral = np.hypot(epicentral, 30)
    estimate = 2.4 * 10 ** (0.759 * 6 - 2.498) * hypocentral**-0.867
    expected = {"R": epicentral, "HYPO": hypocentral, "AZIMUTH": 270, "IHOUSEST": estimate}
    assert_holds(measures(shaking(1)[0], **PLACE), expected, rel=1e-5)


@pytest.mark.parametrize("hertz", [0.3, 1, 12])
def test_circular_motion_has_the_intensity_of_jmas_filter(hertz):
    x = hertz / 10
    high_cut = 1 + 0.694 * x**2 + 0.241 * x**4 + 0.0557 * x**6 + 0.009664 * x**8
    high_cut += 0.00134 * x**10 + 0.000155 * x**12
    gain = ((1 - np.exp(-((hertz / 0.5) ** 3))) / hertz / high_cut) ** 0.5
    time = np.arange(20_000) * 0.01
    for exact, published in ((4.49, 4.4), (4.50, 4.5)):
        size = 10 ** ((exact - 0.94) / 2) / gain * np.sin(np.pi * time / 200) ** 2
        circle = size * np.sin(2 * np.pi * hertz * time), size * np.cos(2 * np.pi * hertz * time)
        assert jma_intensity(*circle, 0 * time + 980, 0.01) == published


@pytest.mark.parametrize(
    ("exact", "published"), [(4.494, 4.4), (4.496, 4.5), (0.04, 0), (-1.26, -1.2)]
)
def test_intensity_is_rounded_and_then_cut(exact, published):
    assert intensity_of_level(10 ** ((exact - 0.94) / 2)) == published


def test_msk_is_linear_between_the_tables_points():
    table = {-1: 0.5, 0.1: 0.75, 0.3: 1.5, 0.7: 2.5, 2: 4, 4.5: 7, 7: 12, 7.5: 12}
    assert {jma: msk_intensity(jma) for jma in table} == table


def test_a_whole_record_has_every_measure_and_shares_its_own():
    wave = sine(1, 2, 0.01, 10)
    found = measure_record(record(30 * wave, -40 * wave, 20 * wave, **PLACE))
    top, jma = np.abs(wave).max(), jma_intensity(30 * wave, 40 * wave, 20 * wave, 0.01)
    for row in found:
        assert set(row) == {each.name for each in MEASURES}
        expected = {"PHA": 50 * top, "PVA": 20 * top, "JMA": jma, "MSK": msk_intensity(jma)}
        assert_holds(row, expected, rel=1e-3)


def test_what_is_undefined_is_missing():
    north, east, up = shaking(1).astype(float)

    def shared(one):
        return {"PHA", "PVA", "JMA", "MSK"} & set(measure_record(one)[0])

    assert shared(record(north, east)) == {"PHA"}
    assert shared(record(north, 0 * east + 3, up)) == {"PVA"}
    assert shared(Record((*record(north, east, up).components, component(up, VERANG=90)))) == {
        "PVA"
    }
    assert measures(np.full(100, 3.0)) == {"QUALITY": "dead"}
    assert measures([1, np.nan, 2]) == {"QUALITY": "invalid"}
    assert measures(north, datatype="V") == {}


def test_uncorrected_data_loses_its_offset_and_integrates_through_the_preset():
    acc = 100 * np.sin(np.pi * TIME / 20) ** 2 * np.cos(10 * np.pi * TIME)
    one = component(acc + 500 + 0.01 * (TIME - 10), DT, "A-UC")
    found = measure_record(Record((one,)))[0]
    assert_holds(found, {"PGA": 100, "PGV": 10 / np.pi}, rel=0.01)
    assert found["PGD"] < 0.2  # the tilt alone would integrate to 6.7 cm
    assert catalog_peaks(one) == approx(
        {"MAXACC": 600, "MAXVEL": found["PGV"], "MAXDISP": found["PGD"], "RMS": found["RMS"]}
    )


@pytest.mark.parametrize("count", [2, 3, 7, 40])
def test_a_very_short_record_gives_finite_numbers(count):
    for row in measure_record(record(*shaking(1)[:, 300 : 300 + count])):
        assert np.isfinite([value for name, value in row.items() if name != "QUALITY"]).all()


QUAKE = 300 * np.exp(-np.square((TIME - 10) / 2)) * np.sin(6 * np.pi * TIME)


@pytest.mark.parametrize(
    ("samples", "flags"),
    [
        (QUAKE, None),
        (np.round(QUAKE / 20) * 20 + 1e-3 * np.sin(TIME), None),  # a coarse recorder's stairs
        (np.clip(QUAKE, -200, 200), "clipped"),
        (np.round(np.maximum(QUAKE, -200)), "clipped"),
        (QUAKE + 200 * (TIME == 2), "spike"),
        (QUAKE[4500:], "late"),
    ],
)
def test_quality_flags(samples, flags):
    assert measures(samples, datatype="A-UC").get("QUALITY") == flags


def test_corrected_data_whose_displacement_runs_away_is_flagged():
    assert "QUALITY" not in measures(QUAKE)
    found = measures(QUAKE + 0.1)
    assert (found["QUALITY"], found["PGD"]) == ("drift", approx(20))


@pytest.mark.parametrize(
    ("call", "error", "advice"),
    [
        (lambda: jma_intensity([1, 2], [1, 2], [1], 0.01), UsageError, "differ in length"),
        (lambda: jma_intensity([1, 2], [1, 2], [1, 2], 0.01), DataError, "at least 0.3 s"),
        (lambda: jma_intensity(*np.zeros((3, 99)), 0.01), DataError, "dead"),
        (lambda: husid(np.zeros(9), 0.01), DataError, "dead"),
    ],
)
def test_impossible_input_says_what_to_change(call, error, advice):
    with pytest.raises(error, match=advice):
        call()
