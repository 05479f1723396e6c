import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.writers.components import WRITERS
from smtui.model.component import Component
from tests.formats.harness import components

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

ATTRIBUTES = {
    **{"RECID": "GAZ76KAR.N", "EVNAME": "Gazli, Uzbekistan", "DATE": 19760517.0, "TIME": 25841.5},
    **{"EVLAT": 40.28, "EVLON": 63.38, "EVDEPTH": 15.0, "MO": 6.8, "MTYPE": "Mw", "STID": "KAR"},
    **{"STLAT": 40.35, "STLON": 63.47, "STNAME": "Karakyr", "HORANG": 67.5, "VERANG": 90.0},
}
START = 201149925.1234  # 1976-05-17 02:58:45.1234
BARE = ("opensees", "deepsoil")
SAMPLES = st.lists(st.floats(-8192, 8192, width=32), min_size=2, max_size=130)


def component(samples=(1.5, -98.0665, 0.25), dt=0.005, datatype="A", **attributes):
    return Component(np.float32(samples), dt, datatype, ATTRIBUTES | attributes, START)


def again(original, to, units="cm/s2"):
    """Exported and read back, with what the catalog would tell of a file that has no header."""
    writer = WRITERS[to]
    told = (
        {"units": writer.unit(original, units).name, "dt": original.dt} if to == "opensees" else {}
    )
    data = writer.encode(original, units)
    (found,) = components(data, f"record{writer.suffix(original)}", **told)
    return found


@pytest.mark.parametrize("to", WRITERS)
@settings(max_examples=30)
@given(
    samples=SAMPLES,
    dt=st.sampled_from([0.005, 0.01, 0.02, 1 / 128, 1 / 60, 1e-4, 0.0123, 1.0]),
    datatype=st.sampled_from(["A", "V", "D", "A-UC", "V-UC"]),
    units=st.sampled_from(["cm/s2", "g", "m/s2"]),
)
def test_a_round_trip_gives_the_same_samples_motion_and_interval(to, samples, dt, datatype, units):
    if to == "deepsoil":
        datatype = "A"
    original = component(samples, dt, datatype)
    found = again(original, to, units)
    if to == "sac" and units != "cm/s2":  # its samples have 32 bits in any unit
        assert found.samples == pytest.approx(original.samples, rel=1e-7, abs=1e-40)
    else:
        assert np.float32(found.samples).tolist() == original.samples.tolist()
    assert not [notice for notice in found.notices if "checksum" in notice]
    assert (found.dt, found.motion) == (dt, original.motion)
    if to not in BARE:
        assert (found.datatype, found.number("HORANG")) == (datatype, 67.5)


@pytest.mark.parametrize("to", WRITERS)
def test_a_unit_factor_is_never_applied_twice(to):
    (found,) = components("t,a (g)\n0,0.05\n0.01,-0.1\n0.02,0\n")
    for _ in range(3):
        assert found.peak == pytest.approx(98.0665, rel=1e-7)
        found = again(found, to)


@pytest.mark.parametrize("to", ["caf", "csv", "at2", "sac", "sap2000"])
@pytest.mark.parametrize(
    ("angles", "direction"),
    [
        *(({"HORANG": h, "VERANG": 90.0}, name) for h, name in ((0, "N"), (2, "002"), (45, "045"))),
        *(({"VERANG": v}, name) for v, name in ((0, "Up"), (180, "Down"), (90, "Horizontal"))),
        ({}, "unknown"),
    ],
)
def test_the_direction_survives(to, angles, direction):
    assert again(Component(np.float32([1, 2]), 0.01, "A", angles), to).direction == direction


def test_csv_is_a_plain_table():
    assert list(csv.reader(WRITERS["csv"].encode(component((1.5, -2))).decode().splitlines())) == [
        ["Time (s)", "Acceleration 67.5 (cm/s2)"],
        ["0", "1.5"],
        ["0.005", "-2"],
    ]


def test_peer_has_four_lines_of_header_whatever_the_names_hold():
    lines = WRITERS["at2"].encode(component(STNAME="Kara\nkyr\x1b")).decode().splitlines()
    assert lines[1:4] == [
        "Gazli Uzbekistan, 5/17/1976, Kara kyr?, 67.5",
        "ACCELERATION TIME SERIES IN UNITS OF G",
        "NPTS=      3, DT=  0.0050 SEC",
    ]
    assert float(lines[4].split()[1]) == pytest.approx(-0.1)
    suffixes = [WRITERS["at2"].suffix(component(datatype=each)) for each in ("A-UC", "V", "D")]
    assert suffixes == [".AT2", ".VT2", ".DT2"]


def test_opensees_gets_bare_values():
    assert WRITERS["opensees"].encode(component((1.5, -2))) == b"1.5\n-2\n"


def test_sap2000_gets_a_comment_and_then_a_time_and_a_value_on_each_line():
    text = WRITERS["sap2000"].encode(component((150, -200)), "m/s2")
    assert text == b"$ Time (s)\tAcceleration 67.5 (m/s2)\r\n0\t1.5\r\n0.005\t-2\r\n"


def test_deepsoil_gets_the_count_and_interval_and_then_accelerations_in_g():
    text = WRITERS["deepsoil"].encode(Component(np.array([490.3325, -1961.33]), 5e-5), "m/s2")
    assert text == b"2 0.00005\r\n0 0.5\r\n5e-05 -2\r\n"
    with pytest.raises(DataError, match="is velocity, and DEEPSOIL takes acceleration"):
        WRITERS["deepsoil"].encode(component(datatype="V"))


@pytest.mark.parametrize(
    ("angles", "channel", "dt", "expected"),
    [
        ({"HORANG": 0, "VERANG": 90}, "", 0.01, "HNN"),
        ({"HORANG": 90, "VERANG": 90}, "90 Deg", 0.02, "BNE"),
        ({"HORANG": 270, "VERANG": 90}, "HLE", 0.01, "HL2"),
        ({"HORANG": 120, "VERANG": 90}, "HN1", 0.01, "HN1"),
        ({"VERANG": 90}, "Tran", 0.01, "HN2"),
        ({"VERANG": 0}, "Up", 0.01, "HNZ"),
    ],
)
def test_a_sac_channel_ends_as_other_programs_expect(angles, channel, dt, expected):
    data = WRITERS["sac"].encode(Component(np.float32([1, 2]), dt, "A", angles, channel=channel))
    assert data[600:608].decode().strip() == expected


def test_obspy_reads_our_sac():
    obspy = pytest.importorskip("obspy")
    (trace,) = obspy.read(io.BytesIO(WRITERS["sac"].encode(component())), format="SAC")
    assert trace.data.tolist() == component().samples.tolist()
    assert (trace.stats.delta, trace.stats.station) == (0.005, "KAR")
    assert trace.stats.starttime == obspy.UTCDateTime("1976-05-17T02:58:45.1234")
    expected = {"evla": 40.28, "stlo": 63.47, "evdp": 15, "mag": 6.8, "cmpaz": 67.5, "cmpinc": 90}
    expected |= {"o": -3.623, "depmin": -98.0665, "imagtyp": 55, "kuser0": "cm/s2"}
    assert {name: trace.stats.sac[name] for name in expected} == pytest.approx(expected)
    found = again(component(), "sac")
    assert (found.number("TIME"), found.start) == (25841.5, pytest.approx(START, abs=1e-6))


@pytest.mark.parametrize("to", ["csv", "at2", "opensees", "sap2000", "deepsoil"])
def test_text_formats_refuse_what_is_not_a_number(to):
    with pytest.raises(DataError, match=r"GAZ76KAR\.N has samples that are not numbers"):
        WRITERS[to].encode(component((1, np.nan)))
