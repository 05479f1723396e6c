from datetime import UTC, datetime

import numpy as np
import pytest

from smtui.errors import DataError
from smtui.formats.parsing.reading import NotARecord
from tests.formats.generators import smc
from tests.formats.harness import FormatChecks, Made, components, read

VALUES = np.array([1.5, -20.0, 3.25])
NULL, NO_RATE = -32768, {2: 1.7e38}


class TestSmc(FormatChecks):
    file_name = "0077a.smc"

    def make(self, counts, place):
        return Made(smc(counts / 10, place), [counts / 10])


class TestWideSmc(TestSmc):
    def make(self, counts, place):
        return Made(smc(counts / 7, place, "0 UNKNOWN", {47: 8}), [counts / 7])


def test_the_header_gives_its_attributes():
    (component,) = components(smc(VALUES))
    assert component.attributes == {
        **{"EVNAME": "Test Valley, CA", "DATE": 19891018, "TIME": 400, "EVDEPTH": 18},
        **{"EVLAT": 37.04, "EVLON": -121.88, "MO": 7, "MTYPE": "ML Mw=6.9"},
        **{"STID": "1234", "STNAME": "Hilltop", "STLAT": 37.5, "STLON": -122.25},
        **{"DIST": 63, "DISTTYPE": "D2", "INSTRTYPE": "SMA-1", "FREQ": 25, "DAMP": 0.6},
        **{"HORANG": 0, "VERANG": 90},
    }
    assert component.start == datetime(1989, 10, 18, 0, 4, 21, 250000, UTC).timestamp()


@pytest.mark.parametrize(
    ("title", "datatype"),
    [
        ("1 UNCORRECTED ACCELEROGRAM", "A-UC"),
        ("3 VELOCITY", "V"),
        ("4 DISPLACEMENT", "D"),
        ("*", "A"),
    ],
)
def test_the_title_gives_the_type(title, datatype):
    assert components(smc(VALUES, title=title))[0].datatype == datatype


def test_spectra_are_not_records():
    with pytest.raises(NotARecord, match="spectra"):
        read(smc(VALUES, title="5 RESPONSE SPECTRA"))


def test_a_null_rate_means_pairs_of_time_and_value():
    (component,) = components(smc([0, 0, 0.012, 60, 0.02, -20], reals=NO_RATE))
    assert component.dt == 0.005
    assert component.samples == pytest.approx([0, 25, 60, 30, -20])


def test_a_null_rate_over_plain_samples_is_refused():
    with pytest.raises(DataError, match="times jump"):
        read(smc([3, 1, -4, 1, 5, 9], reals=NO_RATE))


def test_a_header_with_no_year_opens_with_no_date():
    text = smc(VALUES, integers={2: NULL}).replace("     1989  10  18    0004 Test Valley, CA", "*")
    (component,) = components(text)
    assert component.start is None
    assert "DATE" not in component.attributes


def test_a_film_record_has_no_start():
    assert components(smc(VALUES, integers={6: 0, 7: NULL}))[0].start is None


@pytest.mark.parametrize(
    ("from_up", "direction"), [(0, "Up"), (90, "N"), (180, "Down"), (-1, "N"), (NULL, "N")]
)
def test_the_angle_is_from_up(from_up, direction):
    (component,) = components(smc(VALUES, integers={13: from_up}))
    assert component.direction == direction
    assert component.is_horizontal == (from_up in (90, NULL))


def test_channel_codes_do_not_split_a_station():
    found = [read(smc(VALUES, integers={30: NULL}, code=code))[0] for code in ("HIL0A", "HIL0B")]
    assert {(each.component.text("STID"), each.sensor) for each in found} == {("HIL0", "77")}


def test_floors_of_a_building_are_different_sensors():
    found = [read(smc(VALUES, integers={10: 12, 19: 1, 25: floor}))[0] for floor in (0, 1, 42)]
    assert [each.component.number("FLOOR") for each in found] == [-1, 1, 42]
    assert len({each.sensor for each in found}) == 3


def test_a_west_longitude_that_lost_its_sign_is_mended():
    assert components(smc(VALUES, reals={12: 122.25}))[0].number("STLON") == -122.25
    assert components(smc(VALUES, reals={4: -0.5, 12: 0.25}))[0].number("STLON") == 0.25


def test_the_problem_flag_is_passed_on():
    assert "flags a problem" in components(smc(VALUES, integers={18: 1}))[0].notices[0]
