import math

import pytest
from click.testing import CliRunner
from dbfread import DBF

from smtui.cli.main import cli
from smtui.errors import Cancelled, UsageError
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.store import measures_table as measuring
from smtui.store.assignments import parse_assignments
from tests.agency_files import column, faults, files, imported, knet_record, rows, write
from tests.dos import dos_database


@pytest.fixture
def full(db, inbox):
    knet_record(inbox, "0921")
    knet_record(inbox, "TST002")
    imported(db, inbox, measures=True)
    return db


def run(*words, code=0):
    result = CliRunner().invoke(cli, list(map(str, words)))
    assert result.exit_code == code, result.output
    return result.output


@pytest.mark.parametrize(
    ("typed", "name", "value"),
    [
        ("fault=Strike slip", "FAULT", "1"),
        ("struct='free field'", "STRUCT", "FR"),
        ("Soil = ROCK", "SOIL", "1"),
        ("date=17.05.1976", "DATE", 19760517),
        ("date=1976-05-17", "DATE", 19760517),
        ("time=02:58:41.5", "TIME", 25841.5),
        ("mag=6,5", "MO", 6.5),
        ("horang=0", "HORANG", 0),
        ("horang=-1", "HORANG", None),
        ("evname=", "EVNAME", None),
        ("comment=a=b", "COMMENT", "a=b"),
    ],
)
def test_values_as_people_type_them(typed, name, value):
    assert parse_assignments([typed]) == {name: value}


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("soil", "NAME=VALUE"),
        ("magn=6", "Did you mean"),
        ("fault=revers", "Choose from"),
        ("date=1976-02-30", "a date such as"),
        ("date=01/02/1976", "a date such as"),
        ("time=25:00:00", "a time such as"),
        ("mo=nan", "a number"),
        ("dist=1,234", "two ways"),
        ("stlat=139", "-90 to 90"),
        ("floor=1.5", "whole number"),
        ("maxvel=1e9", "does not fit"),
        ("stid=../x", "a key is"),
        ("nsamp=5", "cannot be set"),
        ("pga=5", "cannot be set"),
    ],
)
def test_impossible_values_are_refused(typed, message):
    with pytest.raises(UsageError, match=message):
        parse_assignments([typed])


def test_distance_and_measures_follow_a_corrected_position(full):
    before = rows(full)
    said = run("update", full, "-w", "stid=TST002", "--set", "stlat=40", "--set", "stlon=142.5")
    assert "updated 3 of 6 rows" in said
    after = rows(full)
    assert after[:3] == before[:3]
    assert after[3]["DIST"] == pytest.approx(math.hypot(6371 * math.pi / 180, 30), abs=1e-4)
    assert after[3]["IHOUSEST"] > before[3]["IHOUSEST"]
    assert list(DBF(full / "MEASURES.DBF"))[3]["HYPO"] == pytest.approx(after[3]["DIST"], abs=1e-3)
    assert faults(full) == []


def test_a_distance_to_the_rupture_is_not_replaced(full):
    run("update", full, "--all", "--set", "dist=12", "--set", "disttype=rupture")
    assert "DIST is unchanged" in run("update", full, "--set", "evlat=30")
    assert set(column(full, "DIST")) == {12}


def test_record_measures_follow_a_row_that_leaves_and_returns(full, inbox):
    before = rows(full)
    run("update", full, "-w", "recid=18-TST002.N", "--set", "instrid=OTHER")
    assert column(full, "PHA", "stid=TST002") == [None] * 3
    assert imported(full, inbox).done == 0
    run("update", full, "-w", "recid=18-TST002.N", "--set", "instrid=main")
    assert rows(full) == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["update", "--set", "stid=X"], "--all"),
        (["update", "-w", "horang=0", "--set", "recid=X"], "cannot be changed"),
        (["update", "-w", "horang=0", "--set", "maxacc=5"], "peak of its samples"),
        (["update", "-w", "horang=0", "--set", "datatype=V"], "A or A-UC"),
        (["update", "-w", "horang=0"], "--set"),
        (["remove"], "--where"),
        (["remove", "-w", " "], "--where"),
        (["remove", "-w", "mag>1"], "matches all 6 rows"),
        (["remove", "-w", "magn>1"], "magn"),
    ],
)
def test_a_slip_changes_nothing(full, words, message):
    before = files(full)
    assert message in run(words[0], full, *words[1:], code=2)
    assert files(full) == before


def test_a_dry_run_and_an_empty_match_write_nothing(full):
    before = files(full)
    assert "would remove 3 of 6" in run("remove", full, "-w", "stid=TST002", "--dry-run")
    assert "would update 6 of 6" in run("update", full, "--set", "soil=1", "--dry-run")
    assert "removed 0 of 6" in run("remove", full, "-w", "mag>9")
    assert "6 needed no change" in run("update", full, "--set", "mo=6.2")
    assert files(full) == before


@pytest.mark.parametrize("command", [["update", "--set", "mo=5"], ["remove", "--all"], ["verify"]])
def test_a_folder_that_is_no_database_is_not_made_one(db, command):
    assert "is not a database" in run(command[0], db, *command[1:], code=1)
    assert not db.exists()


@pytest.mark.parametrize(
    "text",
    [
        "STID,STNAME,SOIL,VS30\n0921,Bodrum,,180.5\ntst002,Тест,rock,\nZZZ,None,,1\n".encode(),
        "stcode;stname;soil;Vs30\r\n921;Bodrum;;180,5\r\nTST002;Тест;1;\r\nZZZ;;;1\r\n".encode(
            "utf-16"
        ),
    ],
)
def test_a_station_table_is_joined_with_its_own_columns(full, tmp_path, text):
    said = run("update", full, "--from", write(tmp_path / "s.csv", text), "--key", "STID")
    assert "1 line matched no row: ZZZ" in said
    found = [(row["STNAME"], row["SOIL"], row.get("VS30")) for row in rows(full)]
    assert found == [("Bodrum", "3", 180.5)] * 3 + [("Тест", "1", None)] * 3
    run("update", full, "-w", "stid=TST002", "--set", "vs30=900")
    assert column(full, "VS30") == [180.5] * 3 + [900] * 3
    run("remove", full, "-w", "vs30>800")
    assert len(DBF(full / "EXTRA.DBF")) == 3


@pytest.mark.parametrize(
    ("text", "message", "code"),
    [
        ("STID,STLAT\n0921,37\n0921,38\n", "line 3: 0921 is given a second", 1),
        ("STID,STLAT\n0921,37\nTST002,141\n", "line 3: STLAT runs from", 1),
        ("CODE,STLAT\n0921,37\nTST002,41\n", "--key STID=COLUMN", 2),
    ],
)
def test_a_doubtful_table_changes_nothing(full, tmp_path, text, message, code):
    before = files(full)
    assert message in run("update", full, "--from", write(tmp_path / "s.csv", text), code=code)
    assert files(full) == before


def test_a_dos_catalog_is_corrected_in_its_own_form(db):
    dos_database(db)
    before = list(DBF(db / "param.dbf"))
    settings = ["date=1976-04-08", "mag=7", "stname=Газли-2", "operator=ОИФЗ", "fault=reverse"]
    run("update", db, "-w", "recid=GAZ76KAR.NS", *(f"--set={each}" for each in settings))
    first, *others = DBF(db / "param.dbf")
    changed = {name: str(value) for name, value in first.items() if before[0].get(name) != value}
    assert changed == {
        "DATE": "1976-04-08",
        "M0": "7.0",
        "STNAME": "Газли-2",
        "OPERATOR": "ОИФЗ",
        "FAULT": "4",
    }
    assert others == [{**row, "FAULT": ""} for row in before[1:]]


def test_partners_lose_their_record_measures_until_the_row_is_imported_again(full, inbox):
    before = {row["RECID"]: row["JMA"] for row in rows(full)}
    assert "removed 1 of 6" in run("remove", full, "-w", "recid=18-0921.UP")
    assert column(full, "JMA", "stid=0921") == [None] * 2
    assert None not in column(full, "PHA")
    assert faults(full) == []
    assert imported(full, inbox, measures=True).done == 1
    assert {row["RECID"]: row["JMA"] for row in rows(full)} == before


def test_an_emptied_database_still_works(full, inbox):
    run("remove", full, "--all")
    assert "0 rows" in run("verify", full)
    assert "added 6 components (2 records of 1 earthquake)" in run("import", full, inbox)


def test_storing_measures_resumes_where_it_was_stopped(db, inbox, monkeypatch):
    for number in range(3):
        knet_record(inbox, f"TST00{number}")
    imported(db, inbox)

    def stop(done, total):
        if done == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        measuring.store_measures(open_source([db]), report=Report(stop))
    assert [value is not None for value in column(db, "JMA")] == [True] * 3 + [False] * 6
    monkeypatch.setattr(measuring, "CHECKPOINT_SECONDS", 0)
    assert measuring.store_measures(open_source([db])) == 6
    assert measuring.store_measures(open_source([db])) == 0
    assert measuring.store_measures(open_source([db]).subset([0]), again=True) == 3
    assert None not in column(db, "JMA")
    assert faults(db) == []


def test_measures_are_of_the_version_that_is_current_when_they_are_stored(db, inbox):
    imported(db, *knet_record(inbox))
    earlier = open_source([db])
    run("remove", db, "-w", "horang=0")
    assert measuring.store_measures(earlier) == 2
    assert column(db, "PHA") == [None] * 2


def test_the_estimates_follow_a_change_of_datatype(db, tmp_path):
    samples = " ".join(str(10 + 3 * math.sin(n * math.pi / 25)) for n in range(2001))
    caf = f"CAF 1\nNSAMP=2001\nSMPRATE=0.01\nDATATYPE=A\nDATA\n{samples}\nEND\n"
    (tmp_path / "offset.caf").write_text(caf)
    run("import", db, tmp_path / "offset.caf")
    assert column(db, "RMS") == [pytest.approx(math.sqrt(100 + 4.5), rel=0.01)]
    run("update", db, "--set", "datatype=A-UC")
    assert column(db, "RMS") == [pytest.approx(math.sqrt(4.5), rel=0.01)]
    assert column(db, "MAXVEL") == pytest.approx(column(db, "PGV"), abs=1e-4)
    assert column(db, "MAXACC") == [pytest.approx(13, abs=0.01)]


def vs30_by_station(folder):
    return {row["STID"]: row.get("VS30") for row in open_source([folder]).dicts()}


def test_the_first_vs30_can_be_typed(full):
    run("update", full, "--where", "stid=0921", "--set", "vs30=800")
    assert vs30_by_station(full) == {"0921": 800, "TST002": None}
    run("update", full, "--set", "vs30=300", code=2)
    assert faults(full) == []


@pytest.mark.parametrize("command", [["import"], ["update", "--key", "STID", "--from"]])
@pytest.mark.parametrize(("other", "due"), [("TK.0922", 400), ("KO.0921", None), ("0921", 500)])
def test_a_networks_code_is_passed_over_unless_it_tells_stations_apart(
    full, inbox, command, other, due
):
    sites = write(inbox / "sites.csv", f"STID,VS30\nTK.0921,400\n{other},500\nTST002,600\n")
    said = run(command[0], full, *command[1:], sites)
    assert vs30_by_station(full) == {"0921": due, "TST002": 600}
    assert ("as TK.0921 is with 0921" in said) == (due == 400)
