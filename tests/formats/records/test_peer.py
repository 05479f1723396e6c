import locale

import numpy as np
import pytest

from smtui.errors import DataError
from tests.formats.generators import G, peer
from tests.formats.harness import FormatChecks, Made, components

VALUES = np.array([0.05, -0.1, 0.025])


class TestPeer(FormatChecks):
    file_name = "RSN1_TEST.AT2"

    def make(self, counts, place):
        return Made(peer(counts / 1e4, f"Test, 1/2/1990, {place}, UP"), [counts / 1e4 * G])


@pytest.mark.parametrize(
    "size",
    [
        "NPTS= %d, DT= .00500 SEC",
        "%d 0.005 NPTS, DT",
        "npts=%d dt=5.0E-03",
        "NPTS= %d, DT= 0,005 SEC",
        "NPTS=   %d, DT=   .0050 SEC,   0 POLE @    40.00000 HZ,  -5 POLE @      .05000 HZ",
    ],
)
def test_each_header_style_reads_alike_where_the_decimal_mark_is_a_comma(size, monkeypatch):
    # Few machines have a Russian locale installed, so its conventions are put in place directly.
    russian = {"decimal_point": ",", "thousands_sep": "\xa0"}
    monkeypatch.setattr(locale, "_override_localeconv", russian)
    assert locale.atof("0,5") == 0.5
    (component,) = components(peer(VALUES, size=size))
    assert (len(component.samples), component.dt) == (3, 0.005)
    assert component.peak == pytest.approx(98.0665)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (
            "Chi-Chi, Taiwan-02, 9/20/1999, Gilroy, Gavilan Coll., 067",
            {"EVNAME": "Chi-Chi, Taiwan-02", "STNAME": "Gilroy, Gavilan Coll.", "HORANG": 67},
        ),
        (
            "TEST VALLEY 5/19/40 0439, ARRAY #9, 180 (USGS STATION 117)",
            {"EVNAME": "TEST VALLEY", "DATE": 19400519, "TIME": 43900, "STID": "117"},
        ),
        ("TEST 09/25/99 23:52, TCU076, E, (CWB)", {"STNAME": "TCU076", "TIME": 235200}),
        ("Test, 6/20/1990, Abbar (Upper), DWN", {"STNAME": "Abbar (Upper)", "VERANG": 180}),
        ("Test, 6/20/1990, Abbar, T", {"VERANG": 90, "HORANG": None, "TIME": None}),
        ("Test, 2011-08-23, Reston, HNZ", {"DATE": 20110823, "VERANG": 0}),
        ("Test, Reston, 360", {"EVNAME": "Test", "STNAME": "Reston", "HORANG": 0, "DATE": None}),
    ],
)
def test_names_are_told_apart(names, expected):
    (component,) = components(peer(VALUES, names))
    assert {name: component.attributes.get(name) for name in expected} == expected


@pytest.mark.parametrize(
    ("about", "datatype", "peak"),
    [
        ("VELOCITY TIME SERIES IN UNITS OF CM/S", "V", 0.1),
        ("DISPLACEMENT TIME HISTORY IN UNITS OF CM. FILTER POINTS: HP=0.2 Hz", "D", 0.1),
        ("ACCELERATION TIME HISTORY IN UNITS OF G,  PGA=   .10000 G, PGV= 3.0", "A", 98.0665),
        ("ACCELERATION TIME HISTORY IN UNITS OF M/S/S", "A", 10),
    ],
)
def test_the_stated_unit_is_obeyed(about, datatype, peak):
    (component,) = components(peer(VALUES, about=about), units="in")
    assert (component.datatype, component.peak, component.notices) == (
        datatype,
        pytest.approx(peak),
        (),
    )


def test_a_file_with_no_unit_asks_for_one():
    with pytest.raises(DataError, match="--units"):
        components(peer(VALUES, about="ACCELERATION"))
    assert components(peer(VALUES, about="ACCELERATION"), units="gal")[0].peak == 0.1


def test_zeros_may_fill_the_last_line_and_negative_values_may_touch():
    top = peer(VALUES).splitlines()[:4]
    (component,) = components(
        "\n".join([*top, ".5000E-01-.1000E+00 .2500E-01 .0000E+00 .0000E+00"])
    )
    assert component.samples == pytest.approx(VALUES * G)


@pytest.mark.parametrize(
    "title",
    ["NPTS=3 DT=0.005 SEC CM/S2", "NPTS=3, DT=0.005, cm/s2", "Units: gal\nNPTS=3 DT=5 ms"],
)
def test_plain_columns_under_npts_and_dt_are_read_as_plain(title):
    (found,) = components(f"{title}\n0.5\n-1.25\n2.5\n")
    assert (found.samples.tolist(), found.dt) == ([0.5, -1.25, 2.5], 0.005)
