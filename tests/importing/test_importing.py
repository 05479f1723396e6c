import gzip
import io
import math
import random
import subprocess
import tarfile
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from dbfread import DBF

from smtui.batch.export import export
from smtui.errors import DataError, WriteError
from smtui.importing import awaited_peaks
from smtui.importing.run import import_sources, store_components
from smtui.model.attributes import PARAMETERS
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.store import wave_sets as sets
from smtui.store.assignments import parse_assignments
from smtui.workers.executor import open_executor
from tests.agency_files import (
    caf_text,
    column,
    contents,
    faults,
    files,
    imported,
    knet_record,
    knet_text,
    peer_text,
    rows,
    shaking,
    write,
)


def records(database):
    found = {}
    for row in rows(database):
        key = tuple(row.get(name) for name in ("EVID", "STID", "INSTRID", "DATATYPE"))
        found.setdefault(key, []).append(row["RECID"])
    return sorted(sorted(recids) for recids in found.values())


def tar_of(members):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, data in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return stream.getvalue()


def test_another_reader_follows_the_three_levels_to_the_samples(db, inbox):
    write(inbox / "a.NS", knet_text(counts=[16515, -16515] * 100, origin="2000/01/01 05:00:00"))
    imported(db, inbox)
    catalog = DBF(db / "CATALOG.DBF", encoding="utf-8")
    assert [(f.name, f.length) for f in catalog.fields] == [(f.name, f.width) for f in PARAMETERS]
    (row,) = catalog
    assert (row["RECID"], row["EVID"], row["STID"]) == ("99-TST001.N", "19991231", "TST001")
    assert (row["DATE"], row["TIME"], row["MAXACC"]) == (19991231, 200000, 3.9375)
    (entry,) = DBF(db / row["INTDIR"] / row["INDFILE"], encoding="utf-8")
    path = db / entry["DATDIR"] / entry["DATFILE"]
    samples = np.fromfile(path, "<f4", entry["NSAMP"], offset=entry["OFFSET"])
    assert samples[:2] == pytest.approx([3.9375, -3.9375], abs=1e-4)
    assert entry["CRC"] == gzip.zlib.crc32(samples.tobytes()) % 10000
    assert (db / "ARCHIVE" / entry["SOURCE"]).read_bytes() == (inbox / "a.NS").read_bytes()


def test_distance_is_to_the_hypocentre_where_the_depth_is_known(db, inbox):
    write(inbox / "a.NS", knet_text(event=(40.0, 141.0, 30, 6), place=(41.0, 141.0)))
    write(inbox / "b.caf", caf_text([1, 2], EVLAT=0.0, EVLON=10, STLAT=0.0, STLON=11))
    imported(db, inbox)
    degree = 6371 * math.pi / 180
    assert column(db, "DIST") == pytest.approx([math.hypot(degree, 30), degree], abs=1e-4)
    assert column(db, "DISTTYPE") == ["D1", "D2"]


def test_keys_do_not_depend_on_order_or_on_the_number_of_jobs(tmp_path, inbox):
    paths = []
    for number, origin in enumerate(["2018/01/24 19:51:00", "2018/01/24 21:00:00"]):
        for station in ("TST001", "TST002"):
            paths += knet_record(inbox / str(number), station, origin=origin)
    imported(tmp_path / "one", *paths)
    random.Random(1).shuffle(paths)
    with open_executor(2) as executor:
        imported(tmp_path / "two", *paths, executor=executor)
    assert contents(tmp_path / "one") == contents(tmp_path / "two")
    assert set(column(tmp_path / "one", "EVID")) == {"20180124", "180124B"}
    assert len(records(tmp_path / "one")) == 4


def test_files_opened_directly_have_the_values_of_an_import(db, inbox):
    knet_record(inbox)
    imported(db, inbox)
    assert contents(inbox) == contents(db)


def test_a_record_that_comes_in_three_imports_is_one_record_with_its_measures(tmp_path, db, inbox):
    for path in knet_record(inbox):
        imported(db, path, measures=True)
    assert records(db) == [["18-TST001.E", "18-TST001.N", "18-TST001.UP"]]
    imported(tmp_path / "whole", inbox, measures=True)
    assert set(column(db, "JMA")) == set(column(tmp_path / "whole", "JMA")) != {None}
    assert faults(db) == []


def test_an_import_without_measures_leaves_none_stale(db, inbox):
    north, east, _ = knet_record(inbox / "a")
    imported(db, north, measures=True)
    imported(db, east, *knet_record(inbox / "b", "TST002"))
    assert None not in column(db, "PHA", "stid=TST001")
    assert column(db, "PGA", "stid=TST002") == [None] * 3
    assert faults(db) == []


def test_surface_and_borehole_are_two_records_even_when_dead(db, inbox):
    for digit in "123456":
        write(inbox / f"k{digit}.txt", knet_text(direction=digit, counts=[7] * 400))
    imported(db, inbox, measures=True)
    assert sorted(column(db, "INSTRID")) == ["BOREHOLE"] * 3 + ["SURFACE"] * 3


def test_two_channels_given_one_name_are_both_kept_and_both_exported(tmp_path, db, inbox):
    knet_record(inbox / "first")
    knet_record(inbox / "second", seed="other")
    imported(db, inbox)
    assert [len(record) for record in records(db)] == [3, 3]
    for instrid in ("MAIN", "MAIN-2"):
        export(open_source([db]).select(f"instrid='{instrid}'"), tmp_path / instrid, "original")
    given = [files(inbox / name) for name in ("first", "second")]
    for instrid in ("MAIN", "MAIN-2"):
        assert {n: d for n, d in files(tmp_path / instrid).items() if n != "catalog.csv"} in given
    for kind in ("caf", "original"):
        assert export(open_source([db]), tmp_path / kind, kind).done == 6
        assert len(set(files(tmp_path / kind).values())) == 7


def test_equal_samples_at_other_stations_or_times_are_not_repeats(db, inbox):
    counts = np.round(1e5 * shaking(1))
    knet_record(inbox / "a", counts=counts)
    knet_record(inbox / "b", "TST002", counts=counts)
    knet_record(inbox / "c", counts=counts, origin="2018/01/24 19:52:00")
    imported(db, inbox)
    assert [len(record) for record in records(db)] == [3, 3, 3]


def test_companion_series_fill_each_others_peaks_across_imports(db, inbox):
    for motion, peak in {"A": 100 / 980.665, "V": 10, "D": 1}.items():
        imported(
            db, write(inbox / f"x.{motion}T2", peer_text(peak * shaking(motion), motion=motion))
        )
    assert column(db, "RECID") == ["90-ABBAR.E", "90-ABBAR.EV", "90-ABBAR.ED"]
    assert [(r["MAXACC"], r["MAXVEL"], r["MAXDISP"]) for r in rows(db)] == [(100, 10, 1)] * 3


def test_files_that_say_nothing_of_the_event_group_by_name_and_folder(db, inbox):
    for name in ("a/site_090", "a/site_UP", "a/other_090", "b/site_090"):
        label = name.rpartition("_")[2]
        write(inbox / f"{name}.AT2", peer_text(shaking(name), names=f", , {label}"))
    imported(db, inbox)
    assert sorted(map(len, records(db))) == [1, 1, 2]
    assert len(set(column(db, "EVID"))) == 3


def test_caf_files_without_keys_are_not_lumped(db, inbox):
    for name in "abc":
        write(inbox / f"{name}.caf", caf_text(shaking(name), VERANG=90))
    imported(db, inbox)
    selection = open_source([db])
    assert [len(selection.record(row).components) for row in range(3)] == [1, 1, 1]


@pytest.mark.parametrize("how", ["same", "renamed", "crlf", "utf-16", "zip", "caf", "database"])
def test_a_record_met_again_adds_nothing(tmp_path, db, inbox, how):
    paths = knet_record(inbox)
    imported(db, inbox)
    before, again = files(db), tmp_path / "again"
    if how == "zip":
        with zipfile.ZipFile(again, "w") as archive:
            for path in paths:
                archive.write(path, f"deep/{path.name}")
    elif how == "caf":
        export(open_source([inbox]), again)
    elif how == "database":
        imported(again, inbox)
    for number, path in enumerate(paths if not again.exists() else ()):
        text = path.read_text().replace("\n", "\r\n" if how == "crlf" else "\n")
        name = path.name if how == "same" else f"{number}.txt"
        write(again / name, text.encode("utf-16" if how == "utf-16" else "ascii"))
    assert imported(db, again).skipped["already in the database"] == 3
    assert files(db) == before


def test_a_record_and_its_export_in_one_import_are_one_record(tmp_path, db, inbox):
    knet_record(inbox)
    export(open_source([inbox]), inbox / "exported")
    imported(db, inbox, inbox / "exported" / "catalog.csv")
    assert len(rows(db)) == 3
    assert faults(db) == []


def test_a_unit_is_applied_once_through_import_export_and_import(tmp_path, inbox):
    source = write(inbox / "a.AT2", peer_text(0.1 * shaking(1)))
    for step, kind in enumerate(["at2", "caf", "caf"]):
        imported(tmp_path / f"db{step}", source)
        assert column(tmp_path / f"db{step}", "MAXACC") == [98.0665]
        source = tmp_path / f"out{step}"
        export(open_source([tmp_path / f"db{step}"]), source, kind)


def test_a_bad_file_is_named_and_others_are_counted(db, inbox):
    knet_record(inbox)
    write(inbox / "cut.NS", knet_text("TST002")[:1500])
    write(inbox / "README.txt", "Please cite the network.\n")
    write(inbox / "huge.caf", caf_text([1e7, 0]))
    report = Report()
    import_sources(db, [inbox, inbox / "absent"], report=report)
    assert report.done == 3
    assert len(report.failures) == 3
    for name, failure in zip(
        ["cut.NS", "huge.caf: MAXACC", "absent"], report.failures, strict=True
    ):
        assert name in failure
    assert report.skipped.total() == 1


def test_set_overrides_the_files_and_long_text_is_cut_at_a_character(db, inbox):
    knet_record(inbox)
    settings = ["soil=rock", "evid=Quake1", "stlat=42", "mo=", "evname=x" + "Я" * 30]
    report = imported(db, inbox, assignments=parse_assignments(settings))
    row = rows(db)[0]
    assert (row["SOIL"], row["EVID"], row["EVNAME"]) == ("1", "Quake1", "x" + "Я" * 19)
    assert "MO" not in row
    assert row["DIST"] == pytest.approx(open_source([db]).numbers("HYPO")[0], abs=1e-3)
    assert any("EVNAME" in notice for notice in report.notices)


def test_processed_copies_are_records_of_their_own(db, inbox):
    knet_record(inbox)
    imported(db, inbox)
    raw = list(open_source([db]).components())

    def scaled(factor):
        return [replace(c, samples=c.samples * factor, history=(f"scale {factor}",)) for c in raw]

    for copy in (scaled(2), scaled(3)[:1], scaled(2), scaled(3)[1:]):
        store_components(db, copy)
    assert column(db, "INSTRID") == ["MAIN"] * 3 + ["MAIN-P1"] * 3 + ["MAIN-P2"] * 3
    copy = open_source([db]).component(3)
    assert (copy.history, copy.extras["COPY_OF"]) == (("scale 2",), raw[0].recid)
    assert copy.number("MAXACC") == pytest.approx(2 * raw[0].peak, abs=1e-4)
    assert faults(db) == []


@pytest.mark.parametrize("directly", [False, True])
def test_originals_come_back_from_nested_archives(tmp_path, db, inbox, directly):
    given = {path.name: path.read_bytes() for path in knet_record(inbox)}
    given["ж" * 70 + ".NS"] = knet_text("TST002").encode()
    inner = gzip.compress(tar_of({f"./{name}": data for name, data in given.items()}))
    download = write(tmp_path / "event.tar", tar_of({"station.tar.gz": inner}))
    if not directly:
        imported(db, download)
        download.unlink()
    export(open_source([download if directly else db]), tmp_path / "out", "original")
    found = files(tmp_path / "out")
    assert found.pop("catalog.csv").count(b"\n") == 5
    assert found == given


def test_the_archive_can_be_checked_without_smtui(db, inbox, tool):
    knet_record(inbox)
    imported(db, inbox)
    done = subprocess.run(
        [tool("sha256sum"), "--check", "S0000001.SUM"], cwd=db / "ARCHIVE", capture_output=True
    )
    assert done.stdout.count(b": OK") == 3


def test_names_and_keys_never_lead_outside_the_database(tmp_path):
    members = {
        "../../out.NS": knet_text("../../x").encode(),
        "/tmp/..\\..\\out.caf": caf_text([1, 2], RECID="../../y", EVID="/e", INTDIR="..").encode(),
    }
    download = write(tmp_path / "a" / "b" / "bad.tar", tar_of(members))
    db = download.parent / "db"
    imported(db, download)
    assert {name for name in files(tmp_path) if not name.startswith("a/b/db/")} == {"a/b/bad.tar"}
    for row in rows(db):
        assert not any("/" in row.get(key, "") for key in ("RECID", "EVID", "STID"))
    assert len(rows(db)) == 2


def test_a_link_out_of_the_database_is_not_written_through(tmp_path, db, inbox):
    (tmp_path / "elsewhere").mkdir()
    db.mkdir()
    (db / "WAVE").symlink_to(tmp_path / "elsewhere")
    with pytest.raises(WriteError, match="outside the database"):
        imported(db, *knet_record(inbox))
    assert files(tmp_path / "elsewhere") == {}


def test_a_database_inside_the_imported_folder_does_not_feed_on_itself(inbox):
    knet_record(inbox / "a")
    imported(inbox / "z", inbox)
    assert imported(inbox / "z", inbox).skipped["already in the database"] == 3


def test_a_full_set_gives_way_to_the_next(db, inbox, monkeypatch):
    monkeypatch.setattr(sets, "MAX_SET_BYTES", 3500)
    imported(db, *knet_record(inbox), measures=True)
    assert column(db, "INDFILE") == ["S0000001.DBF", "S0000001.DBF", "S0000002.DBF"]
    assert faults(db) == []


def test_a_newer_format_is_refused_untouched(db, inbox):
    imported(db, *knet_record(inbox))
    write(db / "SMTUI.INI", "[smtui]\nformat = 2\n")
    before = files(db)
    with pytest.raises(DataError, match="format 2"):
        imported(db, *knet_record(inbox, "TST002"))
    assert files(db) == before


def test_the_agencies_own_files(public_data, tmp_path, db):
    folder = public_data / "records"
    names = ["kiknet/NGNH311106302345.*", "peer/RSN1633*", "sigma/*", "mseed/CI.CLC.*", "smc/0111*"]
    paths = [path for name in names for path in folder.glob(name)]
    paths = [path for path in paths if path.suffix not in (".rs", ".xml", ".metadata")]
    imported(db, *paths, options=ReadOptions())
    assert [len(record) for record in records(db)] == [3] * 8
    assert len(set(column(db, "EVID"))) == 5
    export(open_source([db]), tmp_path / "out", "original")
    assert set(files(tmp_path / "out")) - {path.name for path in paths} == {
        "catalog.csv",
        "CI.CLC.xml",
        "16840.metadata",
    }


@pytest.mark.parametrize("trusted", [True, False])
def test_peaks_that_come_from_the_measures_are_those_of_the_samples(tmp_path, monkeypatch, trusted):
    """A measure that was rounded to exactly a half is not trusted, and is worked out again."""
    if not trusted:
        monkeypatch.setattr(awaited_peaks, "_rounds_alike", lambda name, stored: False)
    for station in ("TST001", "TST002"):
        knet_record(tmp_path / "in", station)
    write(tmp_path / "in" / "dead.NS", knet_text("TST003", counts=np.zeros(400)))
    for measures in (False, True):
        imported(tmp_path / str(measures), tmp_path / "in", measures=measures)
    with_measures, without = (tmp_path / name / "CATALOG.DBF" for name in ("True", "False"))
    assert with_measures.read_bytes() == without.read_bytes()
    assert sum(map(bool, column(with_measures, "MAXVEL"))) == 6


def test_a_half_in_the_eighth_decimal_is_not_rounded_again():
    alike = [awaited_peaks._rounds_alike("RMS", x) for x in (1.23455, 1.23455001, 1.23454999)]
    assert alike == [False, True, True]


def test_a_record_is_measured_and_flagged_among_many_rows_that_have_no_measures(db, inbox):
    rows_of_table = "".join(f"E{n},S{n},5.5\n" for n in range(2100))
    imported(db, write(inbox / "t.csv", f"EVID,STID,MO\n{rows_of_table}"))
    for station in ("TST001", "TST002"):
        dead = write(inbox / f"{station}.UD", knet_text(station, "U-D", counts=np.zeros(400)))
        added = import_sources(db, [*knet_record(inbox / station, station)[:2], dead])
        assert added.flags["dead"] == 1
    assert column(db, "MAXVEL", "pgv>0") == pytest.approx(column(db, "PGV", "pgv>0"), abs=1e-4)
    assert (column(db, "STID", "quality~dead"), faults(db)) == (["TST001", "TST002"], [])
