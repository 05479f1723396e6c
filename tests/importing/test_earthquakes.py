"""Records gain their earthquake from a file, and what an import tells of its files and rows."""

import json

import numpy as np
import pytest

from smtui.errors import DataError
from smtui.formats.fdsn.earthquakes import read_earthquakes
from smtui.formats.parsing.reading import RawFile
from smtui.importing.run import import_sources
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.store import history
from smtui.store.editing import Edit, remove
from tests.agency_files import (
    column,
    contents,
    faults,
    imported,
    knet_record,
    knet_text,
    rows,
    shaking,
    write,
)
from tests.formats import generators as made
from tests.formats.records.downloaded_files import event, quakeml
from tests.formats.records.test_seed import epoch, station_xml, trace, written

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

ORIGIN = {"DATE": 20200322, "TIME": 52403.5, "EVLAT": 46, "EVLON": -16, "EVDEPTH": 10.5, "MO": 5.3}
GEOJSON = {
    "type": "Feature",
    "id": "us70008dx7",
    "properties": {"mag": 5.3, "magType": "mww", "time": 1584854643500, "place": "Test Ridge"},
    "geometry": {"type": "Point", "coordinates": [-16, 46, 10.5]},
}
SHAKEMAP = {"id": "us70008dx7", "lat": 46, "lon": -16, "depth": 10.5, "mag": 5.3}
SHAKEMAP |= {"time": "2020-03-22T05:24:03.5Z", "locstring": "Test Ridge"}


def seed(folder, name="a.mseed", delay=0.0, counts=None):
    write(folder / "XX.TEST.xml", station_xml(epoch(4e5)))
    counts = shaking(name, 3000) * 1e5 if counts is None else counts
    return write(folder / name, written(trace(counts.astype(np.int32), delay=delay)))


def has(row, **due):
    return {name: row.get(name) for name in due} == pytest.approx(due)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (quakeml(), "Mww"),
        (quakeml().encode("utf-16"), "Mww"),
        (json.dumps(GEOJSON), "Mww"),
        (json.dumps({"metadata": {"count": 1}, "features": [GEOJSON]}), "Mww"),
        (json.dumps({"metadata": SHAKEMAP, "features": []}), ""),
        ("<earthquake " + " ".join(f'{k}="{v}"' for k, v in SHAKEMAP.items()) + "/>", ""),
        (
            "#EventID|Time\nus70008dx7|2020-03-22T05:24:03.5|46|-16|10.5|||||MWW|5.3||Test Ridge",
            "Mww",
        ),
    ],
)
def test_each_kind_of_file_gives_the_same_earthquake(text, kind):
    (found,) = read_earthquakes(RawFile("e", text if isinstance(text, bytes) else text.encode()))
    assert found.facts == {**ORIGIN, "EVID": "us70008dx7", "EVNAME": "Test Ridge", "MTYPE": kind}


def test_mw_is_kept_beside_a_preferred_magnitude_of_another_type():
    text = quakeml().replace(">smi:mw<", ">smi:ml<")
    facts = read_earthquakes(RawFile("e", text.encode()))[0].facts
    assert (facts["MO"], facts["MTYPE"]) == (4.4, "ML Mw=5.3")


@pytest.mark.parametrize("text", [quakeml()[:400], "{", '{"features": 3}', "words", quakeml(" ")])
def test_an_event_file_that_gives_nothing_stops_the_import(db, inbox, text):
    with pytest.raises(DataError, match=r"e\.xml"):
        import_sources(db, [seed(inbox)], event=write(inbox / "e.xml", text))
    assert not db.exists()


def test_a_named_event_goes_to_the_records_of_its_time(db, inbox, tmp_path):
    seed(inbox), seed(inbox, "later.mseed", delay=86400)
    report = imported(db, inbox, event=write(tmp_path / "e.xml", quakeml()))
    first, later = rows(db)
    # 0.5 degrees north and 0.25 west, at 46.25 N: 55.6 and 19.2 km, and 10.5 km down.
    assert has(first, **ORIGIN, EVID="70008dx7", MTYPE="Mww", DISTTYPE="D1")
    assert first["DIST"] == pytest.approx(np.linalg.norm([55.6, 19.2, 10.5]), abs=0.1)
    assert "DATE" not in later and later["EVID"] == "20200323"
    assert "e.xml is not applied to 1 row" in report.notices[1]


def test_a_named_event_overrides_the_files_and_set_overrides_both(db, inbox, tmp_path):
    knet_record(inbox, origin="2020/03/22 14:24:00", place=(47, -16))
    imported(db, inbox, event=write(tmp_path / "e.xml", quakeml()), assignments={"MO": 6.0})
    assert all(has(row, **ORIGIN | {"MO": 6}, MTYPE="Mww") for row in rows(db))
    assert column(db, "DIST") == [pytest.approx(np.hypot(111.2, 10.5), abs=0.1)] * 3


def test_an_event_in_the_folder_goes_to_records_that_name_none(inbox):
    seed(inbox), knet_record(inbox, origin="2020/03/22 14:24:00")
    aftershock = event("us70008dx9", "2020-03-22T05:24:13Z", 3.1)
    write(inbox / "quakes.xml", quakeml(aftershock, event(), event("old", "2001-01-01T00:00:00")))
    write(inbox / "rupture.json", json.dumps({"metadata": SHAKEMAP}))
    report = Report()
    found = open_source([inbox], report=report)
    assert [(row["MO"], row["MTYPE"]) for row in found.dicts()][2:] == [
        (6.2, "MJ JMA"),
        (5.3, "Mww"),
    ]
    assert (
        "quakes.xml gives 1 row the earthquake of 2020-03-22 05:24:03.5, Mww 5.3" in report.notices
    )


def test_a_record_that_fits_two_earthquakes_gets_neither_and_the_file_is_named(db, inbox):
    seed(inbox)
    write(inbox / "two.xml", quakeml(event(), event("us70008dx9", "2020-03-22T05:24:13Z", 5.2)))
    (remark,) = imported(db, inbox).remarks()
    assert "(two.xml)" in remark and "--event" in remark
    assert column(db, "MO") == [None]


def test_rows_that_were_imported_before_gain_their_earthquake(db, inbox, tmp_path):
    imported(db, seed(inbox), measures=True)
    imported(db, inbox, event=write(tmp_path / "e.xml", quakeml()), measures=True)
    (row,) = rows(db)
    assert has(row, **ORIGIN) and 59 < row["DIST"] < 61
    assert faults(db) == []


@pytest.mark.parametrize("place", ["ARCHIVE", "ARCHIVE/S0000001"])
def test_removed_rows_come_back_from_the_archive(db, inbox, tmp_path, place):
    seed(inbox), knet_record(inbox)
    imported(db, inbox, event=write(tmp_path / "e.xml", quakeml()))
    before = contents(db)
    remove(Edit(db, ["stid=TEST or verang=0"]), Report())
    report = imported(db, db / place)
    assert [reason for reason, count in report.skipped.items() if count] == [
        "already in the database"
    ]
    for found in (before, after := contents(db)):
        for row, _ in found.values():
            del row["INDFILE"]
    assert after == before
    assert [step.what for step in history.read_log(db).steps][::2] == [
        "import in",
        f"import {place.rpartition('/')[2]}",
    ]


def test_files_that_are_passed_over_are_named_but_not_those_that_records_need(db, inbox):
    record = seed(inbox)
    write(inbox / "more.rar", b"Rar!\x1a\x07\0")
    for number in range(12):
        write(inbox / f"plot{number:02}.pdf", "%PDF-1.4")
    assert imported(db, inbox).remarks() == [
        "left out 1: a RAR archive, which smtui does not read (more.rar). "
        "Unpack it first, or pack it as zip or tar",
        "left out 12: a PDF (plot00.pdf, plot01.pdf, plot02.pdf, plot03.pdf, "
        "plot04.pdf and 7 more)",
    ]
    imported(db, inbox / "XX.TEST.xml", record)
    with pytest.raises(DataError, match=r"is StationXML, not a record. Name the miniSEED"):
        open_source([inbox / "XX.TEST.xml"])


def test_the_summary_counts_the_flags_of_the_new_rows_and_gives_their_query(db, inbox):
    write(inbox / "old" / "a.NS", knet_text("OLD001", counts=np.zeros(400)))
    import_sources(db, [inbox / "old"])
    write(inbox / "b.NS", knet_text(counts=np.zeros(400)))
    write(inbox / "b.EW", knet_text(direction="E-W", count=2000))
    seed(inbox, counts=shaking("strong", 3000) * 7e6)
    said = import_sources(db, [inbox]).summary(db)
    assert "Flagged: 1 clipped, 1 dead." in said
    assert sorted(column(db, "STID", said.partition("query: ")[2])) == ["OLD001", "TEST", "TST001"]


def as_csmip(counts, start):
    line = "Accelerogram points at 100 pts/sec in units of g .      Format: (8f9.6)"
    text = made.csmip_even(counts / 4e5 / 9.80665, line).split("\n")
    text[1:5] = (
        "Rcrd of Sun Mar 22, 2020",
        "(Origin:  To be determined)",
        f"38457487.XX.TEST.--.HN                Start time:  3/22/20, {start} UTC (GPS)",
        "Station Id. TEST    46.500N,  16.250W    Q330    s/n 4323  (3 Chns of  3 at Sta)",
    )
    text[8] = "Hypocenter:  To be determined."
    return "\n".join(text)


@pytest.mark.parametrize("order", ["together", "miniSEED first", "CSMIP first"])
@pytest.mark.parametrize(("stronger", "earthquakes"), [(0, 1), (2e5, 2)])
def test_one_recording_cut_by_two_agencies_is_one_earthquake(
    db, inbox, order, stronger, earthquakes
):
    """The CSMIP file starts 100 s earlier. A peak in that part is of another shock."""
    counts = np.concatenate([stronger * shaking(1, 10000), 1e5 * shaking(2, 3000)])
    files = [
        seed(inbox, counts=counts[10000:]),
        write(inbox / "a.V1", as_csmip(counts, "05:22:17.2")),
    ]
    for batch in (
        [files]
        if order == "together"
        else [[each] for each in files][:: 1 if "mini" in order else -1]
    ):
        imported(db, *batch)
    assert (len(set(column(db, "EVID"))), column(db, "STID")) == (earthquakes, ["TEST"] * 2)


def test_the_real_recording_at_china_lake_is_one_earthquake(public_data):
    files = [public_data / "records/csmip/CICLC.v1", *public_data.glob("records/mseed/CI.CLC*")]
    assert open_source(files).texts("EVID").tolist() == ["38457487"] * 6
