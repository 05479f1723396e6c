"""Kinemetrics' event files and ASDF."""

import gzip
import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.errors import DataError, SmtuiError
from tests.formats.harness import components, mutated, read
from tests.formats.records.downloaded_files import asdf, cismid, csmnc, evt, knet_csv, quakeml
from tests.formats.records.test_labelled import assert_has, at
from tests.formats.records.test_seed import CENTRED, COUNTS, obspy, station_xml
from tests.formats.test_limits import under_cap

h5py = pytest.importorskip("h5py")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::UserWarning")

SCANS = np.column_stack([COUNTS, -COUNTS, COUNTS // 2])[:200]
CODE = "XX.TEST.10.HN1"
DOCUMENTS = {"Waveforms/XX.TEST/StationXML": station_xml(), "QuakeML": quakeml()}
HISTORY = "<d><s:output_units>counts</s:output_units><s:output_units>m/s^2</s:output_units>%s</d>"


def in_gal(counts, volts_per_g):
    return (counts - counts.mean()) * 2.5 / 2**23 / volts_per_g * 980.665


@pytest.mark.parametrize("name", ["BX456_MOLA-02351.evt", "STNA.20020722.044649.evt.gz"])
def test_real_event_files_agree_with_obspy(name):
    data = (Path(obspy.__file__).parent / "io/kinemetrics/tests/data" / name).read_bytes()
    data = gzip.decompress(data) if name.endswith(".gz") else data
    for found, trace in zip(components(data), obspy.read(io.BytesIO(data)), strict=True):
        due = (trace.data - trace.data.mean()) * trace.stats.calib * 100 * 9.80665 / 9.81
        np.testing.assert_allclose(found.samples, due, rtol=1e-9)
        assert (found.dt, found.start) == (trace.stats.delta, trace.stats.starttime.timestamp)
        assert found.text("STID") == trace.stats.station


def test_each_recorded_channel_has_its_own_sensitivity():
    found = read(evt(SCANS, numbers=(0, 2, 5)))
    for reading, counts, volts in zip(found, SCANS.T, (1, 3, 6), strict=True):
        assert reading.component.samples == pytest.approx(in_gal(counts, volts))
    assert [each.sensor for each in found] == ["CH1-3", "CH1-3", "CH4-6"]
    assert found[0].component.start == at("2011-09-09T01:46:40")
    assert_has(found[1].component, STID="HIL", STLAT=50.5, HORANG=90, FREQ=200, DAMP=0.7)


def test_an_event_file_tells_of_clipping_seismometers_and_unknown_directions():
    found = components(evt(SCANS * 300, names=(b"", b"", b""), hertz=(200, 1, 200)))
    assert [each.extras for each in found] == [{"CLIPPED": "counts"}, {}]
    assert all(said in " ".join(found[0].notices) for said in ("channel 2", "no directions"))


@settings(max_examples=30)
@given(chance=st.randoms(use_true_random=True))
def test_a_changed_event_file_never_gives_other_samples(chance):
    data = evt(SCANS)
    for changed in (mutated(data, chance), data[: chance.randrange(20, len(data))]):
        try:
            found = components(changed, "a.evt")
        except DataError as error:
            assert "a.evt" in str(error) and error.__cause__ is None
        else:
            assert found[0].samples == pytest.approx(in_gal(SCANS[:, 0], 1))


def test_asdf_has_counts_stations_and_the_earthquake():
    (found,) = components(asdf({(CODE, "raw_recording"): COUNTS}, DOCUMENTS))
    assert (found.samples, found.datatype) == (pytest.approx(CENTRED / 4), "A-UC")
    assert found.start == at("2020-03-22T05:23:57.25")
    assert_has(found, EVID="us70008dx7", MO=5.3, MTYPE="Mww", STLAT=46.5, HORANG=336)
    (clipped,) = components(asdf({(CODE, "raw"): COUNTS * 300}, DOCUMENTS))
    assert clipped.extras == {"CLIPPED": "counts"}


def test_a_processed_copy_is_in_its_historys_unit_and_is_not_scaled_again():
    traces = {(CODE, "e_unprocessed"): COUNTS, (CODE, "e_default"): COUNTS / 1e4}
    history = {f"Provenance/{CODE}_e_default": HISTORY % "<t>seis_prov:highpass_filter</t>"}
    raw, processed = components(asdf(traces, DOCUMENTS | history))
    assert (raw.datatype, processed.datatype) == ("A-UC", "A")
    assert processed.samples == pytest.approx(COUNTS / 100)
    (raw,) = components(asdf(traces, DOCUMENTS))
    assert "1 trace of 2" in raw.notices[0]


def test_one_bad_station_does_not_lose_the_others():
    (found,) = components(asdf({(CODE, "raw"): COUNTS, ("XX.BAD..HNZ", "raw"): COUNTS}, DOCUMENTS))
    assert "XX.BAD..HNZ is in counts" in found.notices[0]


def test_asdf_reads_no_other_file(tmp_path):
    name = f"Waveforms/XX.TEST/{CODE}__a__b__raw"
    (tmp_path / "other").write_bytes(bytes(400))
    (tmp_path / "other.h5").write_bytes(asdf({(CODE, "raw"): COUNTS}, DOCUMENTS))

    def stored_outside(root):
        root.create_dataset(name, (100,), "i4", external=[(tmp_path / "other", 0, 400)])

    def linked(root):
        root["Waveforms/XX.LINK"] = h5py.ExternalLink(tmp_path / "other.h5", "Waveforms/XX.TEST")

    for change, message in ((stored_outside, "in another file"), (linked, "no waveform")):
        with pytest.raises(DataError, match=message):
            read(asdf({}, DOCUMENTS, change))
    with pytest.raises(DataError, match="damaged or cut"):
        read(asdf({(CODE, "raw"): COUNTS}, DOCUMENTS)[:-3000])


def test_real_asdf_agrees_with_h5py(public_data):
    folder = public_data / "network/asdf"
    due = json.loads((folder / "expected.json").read_text())["napa.h5"]
    found = components((folder / "napa.h5").read_bytes())
    assert sorted(len(each.samples) for each in found) == sorted(d["npts"] for d in due.values())
    processed = [each["max_abs"] for name, each in due.items() if name.endswith("default")]
    assert [each.peak for each in found if each.corrected] == pytest.approx(processed)
    assert [each.peak for each in found if not each.corrected] == pytest.approx(processed, rel=0.15)
    assert all(each.is_horizontal and each.number("MO") == 6.02 for each in found)


def test_without_h5py_the_extra_is_named(monkeypatch):
    data = asdf({}, DOCUMENTS)
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(SmtuiError, match="is ASDF, which needs the 'seed' extra"):
        read(data)


def test_the_limits_hold_under_a_memory_cap(tmp_path):
    def unwritten(path, count, kind="f8", **more):
        return asdf({}, {}, lambda root: root.create_dataset(path, (count,), kind, **more))

    name, table, over = f"Waveforms/XX.TEST/{CODE}__a__b__raw", np.ones((3, 3)), 50_000_100
    files = {
        "50 million.csv": knet_csv(table).replace("#0.03", f"#{over // 100}").encode(),
        "50 million.dat": csmnc(table[0]).replace(":  3 ", f":  {over} ").encode(),
        "50 million.txt": cismid(table).replace(":  3\n", f":  {over}\n").encode(),
        "50 million.evt": evt(SCANS, scans=over),
        "50 million.h5": unwritten(name, over),
        "200-fold.h5": unwritten(name, 40_000_000),
        "200-fold.chunk": unwritten(name, 9, maxshape=(None,), chunks=(10**8,)),
    }
    for file, data in files.items():
        (tmp_path / file).write_bytes(data)
    for file, said in under_cap(tmp_path).items():
        assert f"limit of {file.partition('.')[0]}" in said
