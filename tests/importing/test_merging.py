import dbf
import pytest
from dbfread import DBF

from smtui.batch.export import export
from smtui.errors import DataError
from smtui.importing.run import import_sources
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.sources.opening import open_source
from tests.agency_files import (
    caf_text,
    column,
    contents,
    faults,
    files,
    imported,
    knet_record,
    rows,
    shaking,
    write,
)
from tests.dos import dos_database, write_table

TABLE = """RECID,EVID,DATE,MAG,STID,DIST,MAXACC,PGV,Site geology,VS30
R1,E1,1976-05-17,6.8,KAR,3.3,700.5,65.1,loess,660
R2,E1,1976-05-17,6.8,BUK,105.5,20.25,,clay,0
R3,,,,,12,1.5,0.125,,
"""


def test_a_merged_database_keeps_its_keys_samples_and_originals(tmp_path, db, inbox):
    imported(tmp_path / "other", *knet_record(inbox / "a"), measures=True)
    imported(db, tmp_path / "other", measures=True)
    assert contents(db) == contents(tmp_path / "other")
    export(open_source([db]), tmp_path / "out", "original")
    assert files(inbox / "a").items() <= files(tmp_path / "out").items()
    assert imported(db, db).done == 0


def test_keys_that_mean_other_things_in_two_databases_are_made_distinct(tmp_path, db, inbox):
    for name, date, latitude in (("one", 19760517, 40), ("two", 19881207, -20)):
        keys = {"RECID": "r1" if name == "two" else "R1", "EVID": "E1", "STID": "S1"}
        text = caf_text(shaking(name), **keys, DATE=date, STLAT=latitude, STLON=50)
        imported(tmp_path / name, write(inbox / f"{name}.caf", text))
    imported(db, tmp_path / "one")
    report = imported(db, tmp_path / "two")
    assert [(r["RECID"], r["EVID"], r["STID"]) for r in rows(db)] == [
        ("R1", "E1", "S1"),
        ("88-S12.X", "E1-2", "S1-2"),
    ]
    assert any("E1 is now E1-2" in notice for notice in report.notices)
    assert column(db, "EVID_SRC") == [None, "E1"]
    assert imported(db, tmp_path / "two", inbox).done == 0


def test_given_keys_stay_apart_even_where_the_origins_agree(db, inbox):
    for evid in ("A", "B"):
        facts = {"DATE": 20000101, "TIME": 120000, "EVLAT": 10, "EVLON": 10}
        write(inbox / f"{evid}.caf", caf_text(shaking(evid), EVID=evid, STID="S", **facts))
    imported(db, inbox)
    assert column(db, "EVID") == ["A", "B"]


@pytest.mark.parametrize("sample_type", ["<f4", ">i2"])
def test_a_dos_database_is_merged_with_its_other_columns(tmp_path, db, sample_type):
    samples = dos_database(tmp_path / "dos", sample_type)
    before, options = files(tmp_path / "dos"), ReadOptions(sample_type=sample_type)
    imported(db, tmp_path / "dos", options=options)
    merged = contents(db)
    assert {key: data for key, (_, data) in merged.items()} == {
        key: series.astype("<f4").tobytes() for key, series in samples.items()
    }
    row = merged["GAZ76KAR.NS"][0]
    assert (row["EVNAME"], row["DATE"], row["MO"], row["OPERATOR"]) == (
        "Газли",
        19760517,
        6.8,
        "ИФЗ",
    )
    assert len(DBF(db / "CATALOG.DBF").fields) == 40
    assert imported(db, tmp_path / "dos", options=options).done == 0
    assert files(tmp_path / "dos") == before
    assert faults(db) == []


def test_a_dos_database_is_extended_in_its_own_code_page_and_fields(tmp_path, inbox):
    dos = tmp_path / "dos"
    dos_database(dos)
    before = list(DBF(dos / "param.dbf"))
    knet_record(inbox)
    write(inbox / "x.caf", caf_text(shaking(1), RECID="X", EVNAME="Спитак"))
    imported(dos, inbox, measures=True)
    assert not (dos / "CATALOG.DBF").exists()
    after = list(DBF(dos / "param.dbf"))  # by the code page in its header
    assert [{name: row[name] for name in before[0]} for row in after[:9]] == before
    assert (after[9]["M0"], str(after[9]["DATE"]), after[12]["EVNAME"]) == (
        6.2,
        "2018-01-24",
        "Спитак",
    )
    assert len(contents(dos)) == 13
    assert faults(dos) == []


def test_a_number_too_wide_for_a_foreign_field_stops_the_import(db, inbox):
    db.mkdir()
    write_table(db / "cat.dbf", "RECID C(4); MAXACC N(4,1)", [{"recid": "A", "maxacc": 1.5}])
    before = files(db)
    with pytest.raises(DataError, match=r"MAXACC = 250 does not fit"):
        imported(db, write(inbox / "a.caf", caf_text([250, 0])))
    assert files(db) == before


def test_a_memo_that_a_rewrite_would_lose_stops_it(db, inbox):
    db.mkdir()
    write_table(db / "cat.dbf", "RECID C(4); MO N(4,1); STORY M", [{"story": "long " * 100}])
    with pytest.raises(DataError, match="memo field STORY"):
        imported(db, *knet_record(inbox))
    with dbf.Table(str(db / "cat.dbf")) as table:
        assert table[0].story.startswith("long " * 99)


def test_a_catalog_whose_waveforms_are_absent_gives_its_rows(tmp_path, db):
    dos_database(tmp_path / "dos")
    (tmp_path / "dos" / "Data" / "gazli.w").unlink()
    report = imported(db, tmp_path / "dos", measures=True)
    assert column(db, "INDFILE") == [None] * 9
    assert any("9 rows came without a waveform" in notice for notice in report.notices)
    assert imported(db, tmp_path / "dos").done == 0


def test_a_table_becomes_a_catalog_and_loses_no_column(db, inbox):
    table = write(inbox / "rows.csv", TABLE)
    imported(db, table, measures=True)
    assert column(db, "RECID") == ["R1", "R2", "R3"]
    assert column(db, "EVID") == ["E1", "E1", None]
    assert column(db, "SITE_GEOLO") == ["loess", "clay", None]
    assert column(db, "VS30") == [660, 0, None]
    assert files(db)["ARCHIVE/S0000001/rows.csv"] == table.read_bytes()
    assert imported(db, table, table).done == 0

    imported(db, *knet_record(inbox), measures=True)
    assert column(db, "PGV")[:3] == [65.1, None, 0.125]
    assert None not in column(db, "PGV")[3:]
    assert faults(db) == []


def test_rows_without_keys_that_look_alike_are_all_kept_once(db, inbox):
    table = write(inbox / "rows.csv", "event,mag,dist,accel\n1,7,12,.36\n1,7,12,.36\n2,5.3,8,.1\n")
    assert imported(db, table).done == 3
    assert imported(db, table).done == 0
    assert column(db, "ACCEL") == [0.36, 0.36, 0.1]


def test_a_table_of_stations_is_sent_to_update(db, inbox):
    report = Report()
    import_sources(db, [write(inbox / "s.csv", "STID,STNAME\nA,Abbar\nB,Bam\n")], report=report)
    assert "--from" in report.failures[0]


@pytest.mark.parametrize("pattern", ["*[nN][gG][aA]*", "*[eE][sS][mM]*"])
def test_a_flatfile_keeps_every_value(public_data, db, pattern):
    path = next((public_data / "flatfiles").glob(pattern))
    imported(db, path)
    given, stored = open_source([path]), open_source([db])
    assert len(stored) == len(given)
    assert len(stored.fields) >= len(given.fields)
    assert stored.numbers("MO") == pytest.approx(given.numbers("MO"), abs=0.0051, nan_ok=True)
    assert imported(db, path).done == 0


def test_rounding_is_told_and_rows_of_no_station_are_numbered(db, inbox):
    table = write(inbox / "t.csv", "mag,dist,note\n6.126,12.5,a\n5.5,0.123456,b\n5.555,3,c\n")
    (notice,) = imported(db, table).notices
    assert notice.endswith("MO (2 values, to 2 decimals), DIST (1 value, to 4 decimals)")
    assert imported(db, write(inbox / "u.csv", "mag,dist,note\n7.1,9.1,d\n")).notices == []
    assert column(db, "RECID") == ["R1", "R2", "R3", "R4"]
