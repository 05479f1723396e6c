"""SAC and miniSEED, on files that ObsPy writes."""

import io
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import DataError, SmtuiError
from smtui.formats.archives.walk import walk
from smtui.formats.parsing.reading import NotARecord, RawFile
from smtui.formats.registry import detect_format, read_file
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from tests.formats.harness import components, mutated

obspy = pytest.importorskip("obspy")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

START = obspy.UTCDateTime("2020-03-22T05:23:57.25")
COUNTS = (5000 + 20000 * np.sin(np.arange(1500) ** 1.2)).astype(np.int32)
CENTRED = COUNTS - COUNTS.mean()


def trace(data=COUNTS, channel="HN1", delay=0.0, **more):
    names = {"network": "XX", "station": "TEST", "location": "10", "channel": channel}
    return obspy.Trace(data, {**names, "delta": 0.01, "starttime": START + delay, **more})


def written(*traces, to="MSEED", **options):
    target = io.BytesIO()
    obspy.Stream(traces).write(target, to, **({"reclen": 512} if to == "MSEED" else options))
    return target.getvalue()


def epoch(sensitivity=400.0, unit="M/S**2", dates='startDate="2019-01-01T00:00:00"', dip=0):
    return f"""<Channel code="HN1" locationCode="10" {dates}>
      <Azimuth>336</Azimuth><Dip>{dip}</Dip><Sensor><Description>FBA-23</Description></Sensor>
      <Response><InstrumentSensitivity><Value>{sensitivity}</Value>
        <InputUnits><Name>{unit}</Name></InputUnits></InstrumentSensitivity>
      <Stage><PolesZeros><PzTransferFunctionType>LAPLACE (HERTZ)</PzTransferFunctionType>
        <Pole><Real>-30</Real><Imaginary>40</Imaginary></Pole>
        <Pole><Real>-30</Real><Imaginary>-40</Imaginary></Pole></PolesZeros></Stage>
      </Response></Channel>"""


def station_xml(*epochs):
    return f"""<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1"><Network code="XX">
      <Station code="TEST"><Latitude>46.5</Latitude><Longitude>-16.25</Longitude>
      <Site><Name>Hilltop</Name></Site>{"".join(epochs or [epoch()])}</Station>
      </Network></FDSNStationXML>"""


@pytest.fixture
def opened(tmp_path):
    def read(data, document=None, **options):
        (tmp_path / "record").write_bytes(data)
        (tmp_path / "inventory.xml").write_text(station_xml() if document is None else document)
        (entry,) = walk([tmp_path / "record"], ReadOptions(**options), Report())
        return read_file(entry.load())

    return read


@pytest.mark.parametrize("to", ["MSEED", "SAC"])
def test_counts_lose_their_mean_and_are_scaled_by_the_stationxml(opened, to):
    (reading,) = opened(written(trace(), to=to))
    found = reading.component
    assert found.samples == pytest.approx(CENTRED / 400 * 100)
    assert (found.dt, found.datatype, found.start) == (
        0.01,
        "A-UC",
        pytest.approx(1584854637.25, abs=1e-6),
    )
    assert reading.sensor == "10HN"
    assert dict(found.attributes) == {
        **{"STID": "TEST", "STNAME": "Hilltop", "STLAT": 46.5, "STLON": -16.25},
        **{"HORANG": 336, "VERANG": 90, "INSTRTYPE": "FBA-23", "FREQ": 50, "DAMP": 0.6},
    }


@pytest.mark.parametrize(
    ("sensitivity", "unit", "factor", "datatype"),
    [(-400, "m/s**2", -0.25, "A-UC"), (4e-7, "nm/s**2", 0.25, "A-UC"), (100, "M/S", 1, "V-UC")],
)
def test_the_sensitivity_has_a_sign_and_a_unit(opened, sensitivity, unit, factor, datatype):
    found = opened(written(trace()), station_xml(epoch(sensitivity, unit)))[0].component
    assert (found.samples, found.datatype) == (pytest.approx(CENTRED * factor), datatype)


@pytest.mark.parametrize(("dip", "direction"), [(-90, "Up"), (0, "336"), (90, "Down")])
def test_dip_is_not_the_angle_from_up(opened, dip, direction):
    assert opened(written(trace()), station_xml(epoch(dip=dip)))[0].component.direction == direction


def test_the_epoch_that_covers_the_record_is_used(opened):
    old = epoch(1, dates='startDate="2010-01-01T00:00:00" endDate="2019-01-01T00:00:00"')
    now = epoch(100, dates='startDate="2019-01-01T00:00:00Z" endDate="2599-12-31T23:59:59"')
    later = epoch(7, dates='startDate="2021-01-01T00:00:00"')
    found = opened(written(trace()), station_xml(old, later, now))[0].component
    assert found.samples == pytest.approx(CENTRED)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ("<other/>", "no StationXML beside it"),
        (station_xml(epoch(dates='startDate="2021-01-01T00:00:00"')), "no StationXML beside it"),
        (station_xml(epoch(unit="V")), r"no sensitivity to ground motion \(V\)"),
        (station_xml(epoch(1), epoch(2)), "different sensitivities"),
        (station_xml()[:300], "inventory.xml: the StationXML is damaged"),
    ],
)
def test_counts_are_never_passed_off_as_motion(opened, document, message):
    with pytest.raises(DataError, match=message):
        opened(written(trace()), document, units="g")


def test_samples_that_are_scaled_already_need_units_and_are_not_scaled_again(opened):
    data = written(trace(COUNTS / 1e5))
    with pytest.raises(DataError, match="--units"):
        opened(data)
    assert opened(data, units="m/s2")[0].component.samples == pytest.approx(COUNTS / 1e3)


def test_pieces_that_touch_are_joined_and_a_gap_is_not_filled(opened):
    first, second = trace(COUNTS[:1000]), trace(COUNTS[1000:], delay=10)
    (whole,) = opened(written(second, first, first))
    assert (len(whole.component.samples), whole.component.notices) == (1500, ())
    pieces = opened(written(first, trace(COUNTS[1000:], delay=12)))
    assert [(len(each.component.samples), each.sensor) for each in pieces] == [
        (1000, "10HN"),
        (500, "10HN-2"),
    ]
    assert all("gaps" in each.component.notices[0] for each in pieces)


def test_state_of_health_is_not_a_record(opened):
    with pytest.raises(NotARecord):
        opened(written(trace(channel="VM1")))


@pytest.mark.parametrize("to", ["MSEED", "SAC"])
def test_a_cut_or_padded_file_is_refused(opened, to):
    data = written(trace(), to=to)
    for damaged in (*(data[:cut] for cut in (440, 600, 1030, -128, -1)), data + b"<html>" * 40):
        with pytest.raises(DataError, match="record"):
            opened(damaged)


@pytest.mark.parametrize("to", ["MSEED", "SAC"])
@given(chance=st.randoms(use_true_random=True))
def test_a_mutated_file_reads_soundly_or_is_refused(opened, to, chance):
    try:
        readings = opened(mutated(written(trace(), to=to), chance))
    except DataError as error:
        assert "record" in str(error)
    else:
        found = [each.component for each in readings]
        assert all(np.isfinite(each.samples).all() for each in found)
        assert sum(len(each.samples) for each in found) >= len(COUNTS) or found[0].notices


@pytest.mark.parametrize(("to", "name"), [("MSEED", "miniSEED"), ("SAC", "SAC")])
def test_without_obspy_the_format_is_known_and_the_extra_is_named(monkeypatch, to, name):
    file = RawFile("record", written(trace(), to=to))
    for module in ("obspy", "obspy.io.sac"):
        monkeypatch.setitem(sys.modules, module, None)
    assert name == detect_format(file).NAME
    with pytest.raises(SmtuiError, match=f"is {name}, which needs the 'seed' extra"):
        read_file(file)


def sac(values, byteorder="<", to="SAC", **header):
    record = trace(np.float32(values), "HNZ", sac=header)
    return written(record, to=to, **({"byteorder": byteorder} if to == "SAC" else {}))


@pytest.mark.parametrize("form", [{}, {"byteorder": ">"}, {"to": "SACXY"}])
def test_sac_in_each_form(form):
    place = {"evla": 35.7, "evlo": -117.6, "evdp": 8000, "mag": 7.1, "imagtyp": 55, "o": -7.25}
    values = [0.5, -1.25, 2, 0, 1] * 2
    (found,) = components(sac(values, cmpaz=90, cmpinc=-90, **place, **form), units="m/s2")
    assert (found.samples.tolist(), found.dt) == ([50, -125, 200, 0, 100] * 2, 0.01)
    assert dict(found.attributes) | {"DIST": 0} == {
        **{"DATE": 20200322, "TIME": 52350, "EVLAT": 35.7, "EVLON": -117.6, "EVDEPTH": 8},
        **{"MO": 7.1, "MTYPE": "Mw", "STID": "TEST", "VERANG": 0, "DIST": 0},
    }


def test_sac_is_in_nanometres_only_where_that_is_believable():
    (found,) = components(sac([0.5, 2e7], idep=8))
    assert (found.peak, found.datatype) == (pytest.approx(2), "A-UC")
    assert "nanometres" in found.notices[0]
    for data in (sac([0.5, 1.01], idep=8), sac([0.5, 2e7])):
        with pytest.raises(DataError, match="--units g"):
            components(data)
    with pytest.raises(DataError, match="not measured in g"):
        components(sac([0.5, 1.01], idep=7), units="g")
