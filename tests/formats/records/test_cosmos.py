from datetime import UTC, datetime

import numpy as np
import pytest

from smtui.errors import DataError
from smtui.formats.parsing.reading import NotARecord
from tests.formats.generators import G, cosmos
from tests.formats.harness import FormatChecks, Made, components, read

VALUES = np.array([1.5, -20.0, 3.25])
NULL = -999


class TestCosmos(FormatChecks):
    file_name = "CE1234.V1c"

    def make(self, counts, place):
        touching = cosmos(counts / 1e4, place, "g.     (02)", (8, "%9.6f", "8f9.6"))
        column = cosmos(counts / 10, place, layout=(1, "%15.6e", "1E15.6"))
        return Made(touching + column, [counts / 1e4 * G, counts / 10])


def test_the_header_gives_its_attributes():
    (component,) = components(cosmos(VALUES))
    assert component.attributes == {
        **{"EVID": "1000test", "EVNAME": "Test Valley", "DATE": 20181130, "TIME": 172929},
        **{"EVLAT": 61.35, "EVLON": -149.96, "EVDEPTH": 46.7, "MO": 7, "MTYPE": "Mw"},
        **{"STID": "CE-1234", "STNAME": "Hilltop", "STLAT": 61.2, "STLON": -149.9, "SOIL": "1"},
        **{"DIST": 15.1, "DISTTYPE": "D2", "STRUCT": "FR", "INSTRTYPE": "Etna", "FREQ": 200},
        **{"DAMP": 0.7, "HORANG": 90, "VERANG": 90},
    }
    assert component.start == datetime(2018, 11, 30, 17, 29, 6, 250000, UTC).timestamp()
    assert (component.dt, component.datatype) == (0.005, "A-UC")


def test_counts_are_scaled_by_recorder_sensor_and_gain():
    def made(reals):
        counts = [510_000, 490_000]
        return cosmos(counts, units=" counts(50)", layout=(1, "%8d", "1I8"), reals=reals)

    (component,) = components(made({22: 50, 42: 2.5, 47: 2}))  # 0.5 V of 5 V/g
    assert component.samples == pytest.approx([98.0665, -98.0665])
    assert component.notices == ()
    assert components(made({22: 50, 42: 2.5, 64: 600_000}))[0].notices
    with pytest.raises(DataError, match="turns counts into g"):
        read(made({22: 50}))


@pytest.mark.parametrize(("parameter", "units", "datatype"), [(2, "in/sec", "V"), (3, "in", "D")])
def test_velocity_and_displacement(parameter, units, datatype):
    (component,) = components(cosmos(VALUES, units=units, integers={1: 2, 2: parameter}))
    assert (component.datatype, component.peak) == (datatype, pytest.approx(50.8))


def test_pairs_of_time_and_value():
    text = cosmos([0, 0.1, 0.01, -0.2], units="sec&g(03)", integers={3: 3}, reals={62: NULL})
    for each in (text, text.replace("       4 acceleration", "       2 acceleration")):
        (component,) = components(each)
        assert (component.dt, component.peak) == (0.01, pytest.approx(0.2 * G))


@pytest.mark.parametrize("unused", ["*" * 15, "NaN".rjust(15), " 123456789.000000"])
def test_a_header_value_too_large_for_its_field_harms_no_other(unused):
    (component,) = components(cosmos(VALUES, reals={3: 77}).replace("      77.000000", unused))
    assert (component.number("STLON"), component.text("SOIL")) == (-149.9, "1")


def test_an_unknown_unit_is_refused_by_name():
    with pytest.raises(DataError, match="'volts' is unknown"):
        read(cosmos(VALUES, units="volts(51)"))


def test_channels_that_are_not_motion_are_left_out():
    pressure = cosmos(VALUES, units="psi(60)", integers={2: 20})
    (component,) = components(pressure + cosmos(VALUES))
    assert "left out 1" in component.notices[0]
    with pytest.raises(NotARecord):
        read(pressure)


def test_horizontals_are_found_by_code_and_not_by_label():
    text = "".join(
        cosmos(VALUES, label=label, integers={54: code}, scnl="")
        for label, code in (("Radl", 500), ("Tran", 501), ("Up", 400))
    )
    assert [each.is_horizontal for each in components(text)] == [True, True, False]


def test_an_azimuth_may_be_relative_to_the_structure():
    (component,) = components(cosmos(VALUES, integers={21: 345, 54: NULL, 55: 90}))
    assert component.number("HORANG") == 75


def test_places_in_a_building_are_different_sensors():
    places = ("Basement NW corner", "12th Floor", "Roof: Center", "Roof: Center")
    found = read("".join(cosmos(VALUES, location=each, integers={19: 10}) for each in places))
    assert [each.component.number("FLOOR") for each in found] == [-1, 12, 99, 99]
    assert len({each.sensor for each in found}) == 3
