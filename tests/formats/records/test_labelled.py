"""ESM, SIGMA, CWB, NSMN, JMA, ASA and GeoNet, on generated files."""

import re
from datetime import datetime

import numpy as np
import pytest

from smtui.errors import DataError
from smtui.formats.archives.walk import walk
from smtui.formats.parsing.reading import NotARecord
from smtui.formats.registry import read_file
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from tests.formats.harness import WAVE, FormatChecks, Made, components, read
from tests.formats.records.labelled_files import asa, cwb, esm, geonet, jma, nsmn, sigma, three

VALUES = WAVE / 100
TABLE = three(VALUES)


def at(text):
    return pytest.approx(datetime.fromisoformat(text + "Z").timestamp(), abs=1e-6, rel=0)


def assert_has(component, **expected):
    assert {name: component.attributes.get(name) for name in expected} == pytest.approx(expected)


class TestEsm(FormatChecks):
    def make(self, counts, place):
        return Made(esm(counts / 100, STATION_NAME=place), [counts / 100])

    def test_attributes(self):
        (reading,) = read(esm(VALUES))
        found = reading.component
        assert (found.dt, found.datatype, found.channel) == (0.005, "A", "HGE")
        assert (reading.sensor, found.start) == ("00HG", at("2016-08-24T01:36:30.25"))
        assert_has(found, EVID="IT-2016-0001", EVNAME="TEST VALLEY", DATE=20160824, TIME=13632)
        assert_has(found, EVLON=-13.2335, EVDEPTH=8.1, MO=6.2, MTYPE="Mw RCMT", FAULT="2")
        assert_has(found, STID="0042", STNAME="Hilltop: upper", SOIL="2", DIST=8.5, HORANG=90)
        assert_has(found, INSTRTYPE="Episensor", FREQ=50, DAMP=0.7)

    @pytest.mark.parametrize(
        "spelled", ["20101103_230919.300", "2010/11/03 23:09:19.300000", "03/11/2010 23:09:19.3"]
    )
    def test_each_spelling_of_the_first_sample(self, spelled):
        (found,) = components(esm(VALUES, DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS=spelled))
        assert found.start == at("2010-11-03T23:09:19.3")

    @pytest.mark.parametrize(
        ("changes", "datatype"),
        [
            ({"PROCESSING": "none"}, "A-UC"),
            ({"LOW_CUT_FREQUENCY_HZ": "", "HIGH_CUT_FREQUENCY_HZ": ""}, "A-UC"),
            ({"UNITS": "cm/s", "DATA_TYPE": "VELOCITY"}, "V"),
            ({"UNITS": "cm", "DATA_TYPE": "DISPLACEMENT"}, "D"),
        ],
    )
    def test_datatype(self, changes, datatype):
        assert components(esm(VALUES, **changes))[0].datatype == datatype

    def test_a_declared_unit_is_obeyed_and_an_unknown_one_refused(self):
        (found,) = components(esm(VALUES, UNITS="m/s^2", **{"PGA_CM/S^2": ""}))
        assert found.samples == pytest.approx(VALUES * 100)
        with pytest.raises(DataError, match="'furlongs' is unknown"):
            read(esm(VALUES, UNITS="furlongs"), units="g")

    def test_a_spectrum_is_not_a_record(self):
        with pytest.raises(NotARecord, match="spectrum"):
            read(esm(VALUES, DATA_TYPE="ACCELERATION RESPONSE SPECTRUM"))

    def test_a_wrong_peak_is_remarked(self):
        (found,) = components(esm(VALUES, **{"PGA_CM/S^2": "5.0"}))
        assert "header states 5" in found.notices[0]

    @pytest.mark.parametrize("stream", ["HN2", "HN3"])
    def test_a_turned_horizontal_has_no_azimuth(self, stream):
        assert_has(components(esm(VALUES, STREAM=stream))[0], HORANG=None, VERANG=90)


class TestSigma(FormatChecks):
    def make(self, counts, place):
        return Made(sigma(counts / 1e4, place), [counts / 100])

    @pytest.mark.parametrize(("station", "magnitude"), [("77", 5.8), ("78", None)])
    def test_metadata_beside_it_is_used_if_it_is_of_this_station(
        self, tmp_path, station, magnitude
    ):
        (tmp_path / "12_H2.cor.acc").write_text(sigma(VALUES))
        (tmp_path / "12.metadata").write_text(
            "station.oid,event.magnitudes/0.magtype,event.magnitudes/0.value,"
            "event.magnitudes/1.magtype,event.magnitudes/1.value,station.latitude,"
            f"station.longitude,station.vs30\n{station},Mw,6.3,Ml,5.8,43.5,11.25,820\n"
        )
        (entry,) = walk([tmp_path / "12_H2.cor.acc"], ReadOptions(), Report())
        found = read_file(entry.load())[0].component
        assert_has(found, STID="77", STNAME="Hilltop", TIME=13239, HORANG=90, MO=magnitude)
        if magnitude:
            assert_has(found, MTYPE="ML Mw=6.3", STLAT=43.5, STLON=11.25, SOIL="1")


class TestCwb(FormatChecks):
    code_page, place = "cp950", "花蓮"

    def make(self, counts, place):
        return Made(cwb(three(counts / 100), place), list(three(counts / 100).T))

    def test_the_vertical_is_first_and_labelled_times_are_local(self):
        up, north, east = components(cwb(TABLE))
        assert [each.direction for each in (up, north, east)] == ["Up", "N", "E"]
        assert (up.dt, up.datatype, up.start) == (0.02, "A-UC", at("2017-12-31T19:50:29.5"))
        assert_has(up, DATE=20171231, TIME=195042, EVLAT=24.25, EVLON=121.5, MO=6.1, MTYPE="ML")
        assert_has(up, STID="TST", STLAT=22.5, STLON=120.75, INSTRTYPE="A900", EVDEPTH=12)

    def test_an_unlabelled_time_is_utc(self):
        assert components(cwb(TABLE, zone=""))[0].start == at("2018-01-01T03:50:29.5")

    def test_the_stated_order_and_signs_are_obeyed(self):
        north, east, up = components(cwb(TABLE, order="N(+); E(+); U(-)"))
        assert [each.direction for each in (north, east, up)] == ["N", "E", "Up"]
        assert up.samples == pytest.approx(-TABLE[:, 2])

    def test_rows_out_of_order_are_refused(self):
        lines = cwb(TABLE).splitlines(keepends=True)
        lines[30], lines[31] = lines[31], lines[30]
        with pytest.raises(DataError, match="line 31: the time column"):
            read("".join(lines))


class TestNsmn(FormatChecks):
    code_page, place = "cp1254", "AYDIN SAĞLIK OCAĞI"

    def make(self, counts, place):
        return Made(nsmn(three(counts / 100), place), list(three(counts / 100).T))

    def test_attributes(self):
        north, east, up = components(nsmn(TABLE))
        assert [each.direction for each in (north, east, up)] == ["N", "E", "Up"]
        assert north.start == at("2017-07-02T22:30:58.5")
        assert_has(north, DATE=20170702, TIME=223109, EVLAT=36.5, EVLON=27.25, MO=6.5, MTYPE="Mw")
        assert_has(north, STID="0901", STLAT=37.75, STLON=27.5, INSTRTYPE="Guralp cmg5td")


class TestJma(FormatChecks):
    code_page, place, states_count = "cp932", "宇城市松橋町", False

    def make(self, counts, place):
        return Made(jma(three(counts / 100), f"9A1{place}"), list(three(counts / 100).T))

    def test_times_are_japanese_and_the_first_position_is_the_events(self):
        north, _, up = components(jma(TABLE))
        assert (up.direction, north.start) == ("Up", at("2015-12-31T17:59:50"))
        assert_has(north, DATE=20151231, TIME=180000, EVLAT=32.5, EVLON=130.75, EVDEPTH=11, MO=6.5)
        assert_has(north, STID="9A1", STNAME="丘の上", STLAT=32.25, STLON=130.5)

    def test_a_local_government_station_saved_again_by_a_spreadsheet(self):
        north, *_ = components(jma(TABLE, "93051 丘の上", pad=",,"))
        assert_has(north, STID="93051", STNAME="丘の上")
        assert north.samples == pytest.approx(VALUES)

    def test_a_length_that_is_not_whole_seconds_is_remarked(self):
        assert "may be cut short" in components(jma(TABLE, rate=100))[0].notices[0]

    @pytest.mark.parametrize(("separator", "point"), [(",", "."), (";", ","), ("\t", ".")])
    def test_a_spreadsheet_may_save_it_again(self, separator, point):
        rows = (line.split(",") for line in jma(TABLE).splitlines())
        lines = (separator.join(f'"{cell}"' for cell in row) for row in rows)
        saved = re.sub(r"(?<=\d)\.(?=\d)", point, "\n".join(lines) + "\n")
        for ours, clean in zip(components(saved), components(jma(TABLE)), strict=True):
            assert ours.samples.tolist() == clean.samples.tolist()
            assert (ours.attributes, ours.start) == (clean.attributes, clean.start)


class TestAsa(FormatChecks):
    place = "PEÑÓN"

    def make(self, counts, place):
        return Made(asa(three(counts / 100), place), list(three(counts / 100).T))

    def test_attributes(self):
        up, east, south = components(asa(TABLE))
        assert [each.direction for each in (up, east, south)] == ["Up", "E", "190"]
        assert (up.dt, up.start) == (1 / 256, at("2004-01-01T00:00:01"))
        assert_has(east, DATE=20031231, TIME=235802.7, EVLAT=17.3, EVLON=-101.36, MO=5.8)
        assert_has(east, STID="LOMA", STLON=-99.5, SOIL="1", FREQ=31, DAMP=None)

    @pytest.mark.parametrize("date", ["31 de DICIEMBRE de 2003", "December 31, 2003", "31/12/2003"])
    def test_other_institutions_dates(self, date):
        assert_has(components(asa(TABLE, **{"FECHA DEL SISMO [GMT]": date}))[0], DATE=20031231)

    def test_two_spare_rows_are_left_out_and_more_refused(self):
        assert len(components(asa(TABLE, spare=2))[0].samples) == len(TABLE)
        with pytest.raises(DataError, match="46 rows"):
            read(asa(TABLE, spare=3))

    def test_nine_channels_are_three_sensors(self):
        table = np.hstack((TABLE, TABLE * 2, TABLE * 3))
        readings = read(asa(table, directions=("+V", "N00E", "N90O") * 3))
        assert [each.sensor for each in readings] == ["C1"] * 3 + ["C4"] * 3 + ["C7"] * 3
        assert_has(readings[8].component, HORANG=270, FREQ=38)
        assert readings[8].component.samples == pytest.approx(table[:, 8])


class TestGeoNet(FormatChecks):
    def make(self, counts, place):
        return Made(geonet(three(counts / 10), place), list(three(counts / 100).T))

    def test_attributes(self):
        first, second, up = components(geonet(TABLE))
        assert [each.direction for each in (first, second, up)] == ["332", "242", "Up"]
        assert (up.dt, up.datatype, up.start) == (0.005, "A-UC", at("2016-11-13T11:02:19.715"))
        assert_has(up, TIME=110256.5, EVLAT=-42.5, EVLON=179.75, EVDEPTH=15, MO=7.82, MTYPE="Mw")
        assert_has(up, STID="TEST", STLAT=-42.25, STLON=173.01, INSTRTYPE="Cusp", FREQ=200)

    def test_an_epicentre_past_the_180th_meridian_is_west(self):
        assert_has(components(geonet(TABLE, east="W"))[0], EVLON=-179.75)

    def test_a_corrected_file_gives_three_typed_series_that_start_before_the_buffer(self):
        table = three(np.array([0, 1000.0, -20]))
        found = components(geonet(table, corrected=True))
        assert [(each.datatype, each.peak) for each in found] == [
            ("A", 100),
            ("V", 10),
            ("D", 1),
        ] * 3
        assert (found[0].dt, found[0].start) == (0.02, at("2016-11-13T11:02:14.715"))
