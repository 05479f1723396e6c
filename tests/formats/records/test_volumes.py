"""CSMIP, USC, RENADIC and BHRC, which share Caltech's layout."""

from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.parsing.reading import NotARecord
from tests.formats import generators as made
from tests.formats.generators import END_MARK, G
from tests.formats.harness import FormatChecks, Made, components, essence, read

VALUES = np.array([0.5, -1.0, 0.25])


class TestCsmipPairs(FormatChecks):
    file_name = "CE01234.RAW"

    def make(self, counts, place):
        return Made(made.csmip_pairs(counts / 1e3, place=place), [counts / 1e4 * G])


class TestCsmipEven(FormatChecks):
    file_name = "CE01234.V1"

    def make(self, counts, place):
        line = "Accelerogram points at 200 pts/sec in units of g .      Format: (8f9.6)"
        return Made(made.csmip_even(counts / 1e4, line, place=place), [counts / 1e4 * G])


class TestCsmipCorrected(FormatChecks):
    file_name = "CE01234.V2"

    def make(self, counts, place):
        series = [counts * 9.0, counts / 10, counts / 100]
        return Made(made.volume_2(made.csmip_text(1, place), series) + END_MARK, series)


class TestUscUncorrected(FormatChecks):
    def make(self, counts, place):
        top = made.volume_header(made.usc_text(len(counts), place))
        return Made(top + made.pairs(counts / 1e3, indent=" "), [counts / 1e4 * G])


class TestUscCorrected(FormatChecks):
    def make(self, counts, place):
        series = [counts * 9.0, counts / 10, counts / 100]
        text = made.volume_2(made.usc_text(99, place), series, ("ACC", "VEL", "DIS"), units=False)
        return Made(text, series)


class TestRenadic(FormatChecks):
    def make(self, counts, place):
        return Made(made.renadic(counts / 1e3, place), [counts / 1e4 * G] * 3)


class TestBhrc(FormatChecks):
    def make(self, counts, place):
        return Made(made.bhrc(counts / 1e3, place), [counts / 1e4 * G] * 3)


def test_csmip_gives_its_attributes_in_utc():
    (component,) = components(made.csmip_pairs(VALUES))
    assert component.attributes == {
        **{"EVNAME": "TEST VALLEY", "DATE": 19830502, "TIME": 234238.5, "EVDEPTH": 9},
        **{"EVLAT": 36.25, "EVLON": -120.28, "MO": 6.5, "MTYPE": "ML Mw=6.4 BRK"},
        **{"STID": "01234", "STNAME": "Hilltop", "STLAT": 35.908, "STLON": -120.458},
        **{"INSTRTYPE": "SMA-1", "FREQ": 25, "DAMP": 0.6, "HORANG": 90, "VERANG": 90},
    }
    assert component.start == datetime(1983, 5, 2, 23, 42, 8, 200000, UTC).timestamp()


def test_no_break_spaces_in_a_header_are_blanks():
    text = made.csmip_pairs(VALUES)
    assert essence(read(text.replace("AND G/10", "AND\xa0G/10"))) == essence(read(text))


def test_declared_units_give_equal_traces_or_a_refusal():
    def in_unit(unit, scale):
        line = f"POINTS OF ACCEL DATA EQUALLY SPACED AT .005 SEC.  (UNITS: {unit})"
        return components(made.csmip_even(VALUES * scale, line, "%10.5f"))[0].samples

    for unit, scale in (("G", 0.1), ("G/10", 1), ("CM/SEC/SEC", 98.0665)):
        assert in_unit(unit, scale) == pytest.approx([49.03325, -98.0665, 24.516625], abs=1e-5)
    with pytest.raises(DataError, match="line 28: the unit 'FURLONGS' is unknown"):
        in_unit("FURLONGS", 1)


def test_the_blocks_of_a_combined_file_are_three_typed_components():
    text = made.volume_2(made.csmip_text(3), [VALUES * 100, VALUES * 10, VALUES]) + END_MARK
    found = [(each.datatype, each.peak, each.dt) for each in components(text)]
    assert found == [("A", 100, 0.02), ("V", 10, 0.02), ("D", 1, 0.02)]
    with pytest.raises(NotARecord, match="spectra"):
        read("RESPONSE AND FOURIER AMPLITUDE SPECTRA (65 PERIODS)   FOR\n" + text)


def test_sensors_of_a_structure_are_told_apart_by_place():
    def channel(number, place):
        line = (
            f"Chan {number:2d}: 360 Deg      Location: {place}" if place else f"Chan {number}: Up"
        )
        return made.csmip_pairs(VALUES, place="Hill - 7-story Hotel", channel=line, channels=9)

    places = ("Roof: West", "Roof: West", "Ground Floor", "Free Field", "", "")
    found = read("".join(channel(*each) for each in enumerate(places, 1)))
    assert len({each.sensor for each in found}) == 5
    assert [each.component.number("FLOOR") for each in found[:4]] == [99, 99, 1, None]
    assert [each.component.text("STRUCT") for each in found[:4]] == ["BU", "BU", "BU", "FR"]


def test_a_station_merely_named_after_a_dam_is_not_on_one():
    assert "STRUCT" not in components(made.csmip_pairs(VALUES, place="Hill Dam"))[0].attributes


def test_a_file_that_stops_between_channels_says_so():
    for text in (made.csmip_pairs(VALUES) * 2, made.bhrc(VALUES).rpartition("* VOL1DS")[0]):
        assert "holds 2 of the record's 3 channels" in components(text)[0].notices[0]


@given(st.lists(st.tuples(st.integers(1, 30), st.integers(-9999, 9999)), min_size=3, max_size=60))
def test_an_uneven_record_keeps_its_peak_and_its_length(points):
    steps, counts = np.array(points).T
    times = np.cumsum(steps) / 1000
    (component,) = components(made.csmip_pairs(counts / 1000, times))
    assert component.peak == pytest.approx(np.abs(counts).max() / 1e4 * G)
    length = (len(component.samples) - 1) * component.dt
    assert length == pytest.approx(times[-1] - times[0], abs=component.dt * 0.501)


def test_an_uneven_sine_is_still_that_sine():
    times = np.round(np.cumsum(np.random.default_rng(1).uniform(0.002, 0.007, 900)), 3)
    times -= times[0]
    (component,) = components(made.csmip_pairs(np.sin(2 * np.pi * times), times))
    even = np.arange(len(component.samples) - 1) * component.dt
    np.testing.assert_allclose(component.samples[:-1], 98.0665 * np.sin(2 * np.pi * even), atol=0.1)
    assert component.text("COMMENT") == "Resampled from 900 uneven points"


def test_usc_gives_its_attributes_in_utc():
    top = made.volume_header(made.usc_text(3), given={11: 16.7, 12: 6.7, 14: 18.4})
    (component,) = components(top + made.pairs(VALUES))
    assert component.attributes == pytest.approx(
        {
            **{"EVNAME": "TEST VALLEY", "DATE": 19400519, "TIME": 43700, "EVDEPTH": 18.4},
            **{"EVLAT": 34.21, "EVLON": -118.55, "MO": 6.7, "MTYPE": "M", "STID": "0016"},
            **{"STNAME": "1 HILLTOP RD.", "STLAT": 34.1, "STLON": -118.425, "DIST": 16.7},
            **{"DISTTYPE": "D2", "FREQ": 25, "DAMP": 0.558, "HORANG": 238, "VERANG": 90},
        }
    )


def test_renadic_keeps_no_time_and_no_zero_position():
    found = components(made.renadic(VALUES))
    assert [each.direction for each in found] == ["E", "Horizontal", "Up"]
    assert found[2].start is None
    assert found[2].attributes == {
        **{"EVID": "0911131", "DATE": 20091113, "STNAME": "HILLTOP", "INSTRTYPE": "QDR"},
        **{"FREQ": 25, "DAMP": 0.6, "VERANG": 0},
    }


def test_bhrc_takes_its_azimuths_from_the_station_line():
    found = components(made.bhrc(VALUES))
    assert [each.direction for each in found] == ["352", "Up", "082"]
    assert (found[0].dt, found[0].number("MO"), found[0].text("MTYPE")) == (
        0.005,
        6.1,
        "Mw mb=5.9 BHRC",
    )
