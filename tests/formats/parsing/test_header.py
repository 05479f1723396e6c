"""Dates, positions, magnitudes, orientations and units, as headers spell them."""

from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.formats.parsing import header
from smtui.formats.parsing.orientation import from_dip, orientation
from smtui.formats.parsing.unit_names import Unit, parse_unit


@given(
    st.datetimes(datetime(1931, 1, 1), datetime(2030, 12, 31)),
    st.sampled_from(
        [
            ("%Y/%m/%d %H:%M:%S", "dmy"),
            ("%m/%d/%y, %H:%M:%S.0 UTC", "mdy"),
            ("%d/%m/%Y %H:%M:%S", "dmy"),
            ("%a %b %d, %Y %H:%M:%S", "mdy"),
            ("%d %B %Y - %H:%M:%S", "mdy"),
            ("%Y-%m-%dT%H:%M:%SZ", "mdy"),
        ]
    ),
)
def test_times_agree_with_the_standard_library(moment, style):
    moment = moment.replace(microsecond=0, tzinfo=UTC)
    seconds = header.instant(moment.strftime(style[0]), style[1])
    assert seconds == moment.timestamp()
    assert header.origin(seconds) == {
        "DATE": int(f"{moment:%Y%m%d}"),
        "TIME": int(f"{moment:%H%M%S}"),
    }


@pytest.mark.parametrize("text", ["", "2001/02/30 10:00", "2001/02/03 25:00", "To be determined"])
def test_an_impossible_time_is_missing(text):
    assert header.instant(text) is None


def test_blank_padded_seconds_and_zones():
    assert [header.clock_in(text) for text in ("03:16: 8.0", "02:33:  .5")] == [11768, 9180.5]
    assert [header.zone_in(text) for text in ("(GMT+08)", "1.0 PDT (GPS)", "noon")] == [8, -7, None]


def test_positions():
    assert header.degrees("118 25 30W") == pytest.approx(-118.425)
    assert header.position("EV", 0, 0) == header.position("EV", 91, 5) == {}
    assert header.position("ST", 0, 190) == {"STLAT": 0, "STLON": -170}


def test_magnitude_prefers_ml_then_mw():
    assert header.magnitude({"Ms": 7.1, "Mw": 6.9, "ML": 7}) == {"MO": 7, "MTYPE": "ML Mw=6.9"}
    assert header.magnitude({"Ms": 7.1, "Mw": 6.9, "ML": 0}) == {"MO": 6.9, "MTYPE": "Mw Ms=7.1"}
    assert header.magnitude({"ML": -999, "Mw": None}) == {}


@pytest.mark.parametrize(
    ("label", "horang", "verang"),
    [
        *[("N-S", 0, 90), ("360 Deg", 0, 90), ("067", 67, 90), ("HNE", 90, 90), ("N00W", 0, 90)],
        *[("S58W", 238, 90), ("S65E", 115, 90), ("N28W", 332, 90), ("Tran", None, 90)],
        *[("HN1", None, 90), ("U-D", None, 0), ("DWN", None, 180), ("500", None, None)],
    ],
)
def test_orientations(label, horang, verang):
    found = orientation(label)
    assert (found.get("HORANG"), found.get("VERANG")) == (horang, verang)


def test_dip_is_not_the_angle_from_up():
    assert [from_dip(0, dip)["VERANG"] for dip in (-90, 0, 90, None)] == [0, 90, 180, None]


@pytest.mark.parametrize(
    ("names", "unit"),
    [
        (["g", "G.", "g's"], Unit("A", 980.665)),
        (["G/10"], Unit("A", 98.0665)),
        (["gal", "Gals", "cm/s^2", "CM/SEC/SEC", "cm/sec2", "cm/s²", "CMS/SEC/SEC"], Unit("A", 1)),
        (["M/S**2", "m s-2", "metres per second squared"], Unit("A", 100)),
        (["nm/s**2"], Unit("A", 1e-7)),
        (["in/sec", "inches/s"], Unit("V", 2.54)),
        (["mm", "millimeters"], Unit("D", 0.1)),
        (["counts", "volts", "m/s3", "s", "ms", ""], None),
    ],
)
def test_unit_names(names, unit):
    assert [parse_unit(name) for name in names] == [unit] * len(names)
