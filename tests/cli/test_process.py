import shutil

import pytest

from smtui.errors import Cancelled
from smtui.importing import processed
from smtui.importing.process import process
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.workers.executor import SERIAL
from smtui.workers.library_call import Work
from tests.cli.records import column, rows, write_component
from tests.cli.test_select import smtui
from tests.quakes import DT, P, quake, write_network, write_raw

STORED = "STID,INSTRID,DATATYPE,HORANG,PICK,HIGHPASS,LOWPASS,TMAX,FMIN,PASSED,REASON,REVIEW,MAXACC"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("process")
    assert smtui("process", write_network(folder / "raw"), "--into", folder / "db").exit_code == 0
    return folder


@pytest.fixture
def done(made, db):
    return shutil.copytree(made / "db", db)


def state(db):
    return sorted(map(str, rows("select", db, "--columns", STORED)))


def count(db, query):
    return int(smtui("select", db, "--where", query, "--count").stdout)


def test_a_row_for_each_component_and_nothing_stored(made):
    result = smtui("process", made / "raw")
    assert "3 records: 2 passed (1 with a doubt), 1 refused. Nothing was stored" in result.stderr
    found = {row["RECID"]: row for row in rows("process", made / "raw")}
    good, late, weak = (found[f"{name}.N"] for name in ("GOOD", "LATE", "WEAK"))
    assert len(found) == 9 and good["PICK"] == pytest.approx(P, abs=0.1)
    assert good["TMAX"] == pytest.approx(1 / (1.25 * good["HIGHPASS"])) == 1 / good["FMIN"]
    assert (good["PASSED"], good["REASON"]) == (True, None)
    assert late["PASSED"] and "no noise" in late["REASON"]
    assert (weak["PASSED"], weak["HIGHPASS"]) == (False, None)


def test_the_columns_are_on_raw_rows_and_copies_and_can_be_queried(done):
    assert count(done, "datatype=A-UC") == 9 and count(done, "passed datatype=A tmax>1") == 6
    assert count(done, "not passed reason~noise") == 3 and count(done, "missing(review)") == 15
    assert smtui("verify", done).exit_code == 0


def test_every_way_to_the_filtered_record_gives_the_same(made, tmp_path):
    assert smtui("process", made / "raw", "--out", tmp_path / "out").exit_code == 0
    flags = "--periods", "1,9", "--columns", "STID,HIGHPASS,TMAX,PGA,PGV,T1_000,T9_000"
    stored, *others = (rows("flatfile", s, *flags) for s in (made / "db", made / "raw", tmp_path))
    assert column(stored, "STID") == ["GOOD", "LATE"]
    for other in others:
        assert other[1]["T9_000"] is None
        for name in ("HIGHPASS", "TMAX", "PGA", "PGV", "T1_000"):
            assert column(other, name) == pytest.approx(column(stored, name), rel=1e-4)
    (step,) = rows("measure", made / "raw", "-w", "recid=GOOD.N", "--band", "auto")
    (copy,) = rows("select", made / "db", "-w", "stid=GOOD datatype=A horang=0")
    assert step["PGD"] == pytest.approx(copy["PGD"], rel=1e-4)


@pytest.mark.parametrize("how", [["db"], ["db", "--again"], ["raw"], ["db", "-w", "datatype=A"]])
def test_a_rerun_writes_nothing(made, done, how):
    before = (done / "SMTUI.INI").read_text()
    source = done if how[0] == "db" else made / "raw"
    assert smtui("process", source, *how[1:], "--into", done).exit_code == 0
    assert (done / "SMTUI.INI").read_text() == before


def test_one_undo_takes_it_all_back(made, db):
    from smtui.store.undoing import step_through

    smtui("import", db, made / "raw")
    smtui("process", db, "--into", db)
    step_through(db, Report())
    assert len(open_source([db])) == 9 and not open_source([db]).find("PASSED")


@pytest.mark.parametrize("write", ["store_components", "update_rows"])
@pytest.mark.parametrize("call", [1, 2])
@pytest.mark.sweep
def test_a_run_that_is_cut_at_any_write_resumes(made, db, monkeypatch, write, call):
    calls, real = [], getattr(processed, write)

    def cut(*arguments, **more):
        calls.append(write)
        if len(calls) == call:
            raise Cancelled
        return real(*arguments, **more)

    monkeypatch.setattr(processed, "_FIRST_BATCH", 1)
    monkeypatch.setattr(processed, write, cut)
    with pytest.raises(Cancelled):
        process(open_source([made / "raw"]), into=db, jobs=Work(SERIAL, Report()))
    result = smtui("process", db, "--into", db)
    assert ("1 record had been processed" in result.stderr) == (call == 2)
    assert state(db) == state(made / "db")


def test_a_damaged_record_is_named_and_the_rest_are_done(made, db):
    smtui("import", db, made / "raw")
    with next(db.glob("WAVE/*.W")).open("r+b") as file:
        file.write(b"oops")
    result = smtui("process", db, "--into", db)
    assert result.exit_code == 1 and "GOOD.E: the samples" in result.stderr
    assert count(db, "datatype=A stid=LATE") == 3 and count(db, "missing(passed)") == 3


def test_values_typed_into_the_columns_are_decisions_that_last(done):
    smtui("update", done, "-w", "recid=GOOD.N", "--set", "HIGHPASS=0.4")
    smtui("update", done, "-w", "stid=LATE datatype=A", "--set", "REVIEW=rejected")
    smtui("update", done, "-w", "stid=WEAK", "--set", "REVIEW=accepted")
    for flags in ([], ["--again"]):
        assert smtui("process", done, "--into", done, *flags).exit_code == 0
        found = {row["STID"]: row for row in rows("flatfile", done, "--periods", "1")}
        assert set(found) == {"GOOD", "WEAK"} and found["GOOD"]["TMAX"] == 2
        assert count(done, "datatype=A") == 6
    smtui("update", done, "-w", "stid=LATE", "--set", "REVIEW=")
    smtui("process", done, "--into", done)
    assert count(done, "datatype=A") == 9


def test_a_magnitude_that_comes_later_is_used(inbox, db):
    smtui("process", write_raw(inbox, "S", quake(2, p=-3.5), MO=None), "--into", db)
    assert count(db, "highpass=0.3 reason~'no magnitude'") == 6
    smtui("update", db, "--set", "MO=6")
    smtui("process", db, "--into", db)
    assert count(db, "highpass=0.1") == len(open_source([db])) == 6


def test_only_the_selected_records_go_to_another_database_with_their_columns(done, tmp_path):
    table, other = tmp_path / "sites.csv", tmp_path / "other"
    table.write_text("STID,VS30\nGOOD,410\n")
    smtui("update", done, "--from", table, "--key", "STID")
    assert smtui("process", done, "-w", "recid=GOOD.Z", "--into", other).exit_code == 0
    assert count(other, "stid=GOOD vs30=410 passed") == len(open_source([other])) == 6


def test_sensors_with_alike_names_and_rows_with_no_keys_keep_their_own_copies(inbox, db):
    for number, sensor in enumerate(["MAIN-2", "MAIN-3"]):
        write_raw(inbox, f"S{number}", quake(number), STID="S", INSTRID=sensor)
    write_component(inbox, "LONE", quake(5)[0], DT, DATATYPE="A-UC")
    for source in (inbox, db):
        assert smtui("process", source, "--into", db, "--again").exit_code == 0
        assert count(db, "datatype=A passed") == 7 and len(open_source([db])) == 14
    assert len(rows("flatfile", db, "--periods", "1")) == 2


def test_corrected_records_are_filtered_again_only_if_they_are_all_there_is(inbox):
    write_raw(inbox, "DONE", quake(1), DATATYPE="A")
    assert "corrected ones are filtered again" in smtui("process", inbox).stderr
    result = smtui("process", write_raw(inbox, "RAW", quake(2)))
    assert "left out 3: corrected already" in result.stderr and "DONE" not in result.stdout


def test_workers_give_the_same(made):
    assert rows("process", made / "raw", "--jobs", "2") == rows("process", made / "raw")


def test_the_flatfile_gives_the_verdict_of_both_horizontals(made, inbox, db):
    three = quake(1)
    three[1, 2000] = 2000.0
    write_raw(inbox, "SPIKE", three)
    smtui("process", inbox, "--into", db)
    asked = "--periods", "1", "--columns", "STID,PICK,PASSED,REASON,REVIEW,MANUAL,QUALITY"
    for source in (inbox, db):
        (row,) = rows("flatfile", source, *asked)
        assert row["PASSED"] is True and row["REVIEW"] is None and "spike" in row["REASON"]
        assert row["PICK"] == pytest.approx(P, abs=0.1) and "spike" in row["QUALITY"]
    smtui("update", db, "-w", "recid=SPIKE.N", "--set", "review=ok")
    assert rows("flatfile", db, *asked)[0]["REVIEW"] == "accepted"


@pytest.mark.parametrize("setting", ["review=reject", "review=' Rejected'", "passed=false"])
def test_a_rejection_is_taken_however_it_is_spelled(done, setting):
    smtui("update", done, "-w", "stid=GOOD datatype=A", "--set", setting)
    assert count(done, "review=rejected") == 6
    assert "rejected in review (GOOD)" in smtui("flatfile", done).stderr


@pytest.mark.parametrize(
    ("setting", "fault"),
    [
        ("review=maybe", "REVIEW is accepted or rejected"),
        ("highpass=50", "cannot have HIGHPASS 50"),
        ("lowpass=0.01", "its band must rise"),
        ("pick=340", "lasts 50 s"),
        ("manual=all", "MANUAL lists"),
    ],
)
def test_an_impossible_decision_is_refused_and_changes_nothing(made, done, setting, fault):
    result = smtui("update", done, "-w", "stid=GOOD", "--set", setting)
    assert result.exit_code == 2 and fault in result.stderr
    assert state(done) == state(made / "db")


def test_a_typed_pick_is_the_whole_records_until_it_is_cleared(made, done):
    told = smtui("update", done, "-w", "stid=GOOD datatype=A verang=0", "--set", "pick=12").stderr
    assert "updated 1 of 15 rows\n" in told and "--into" in told
    assert "typed for GOOD is not yet applied" in smtui("flatfile", done).stderr
    smtui("process", done, "--into", done, "--again")
    assert count(done, "pick=12 manual=pick missing(reason)") == 6
    smtui("update", done, "-w", "recid=GOOD.N", "--set", "pick=")
    smtui("process", done, "--into", done)
    assert state(done) == state(made / "db")


def test_an_acceptance_that_is_cleared_gives_the_refusal_back(made, done):
    for review, copies in (("yes", 9), ("", 6)):
        smtui("update", done, "-w", "stid=WEAK datatype=A-UC", "--set", f"review={review}")
        smtui("process", done, "--into", done)
        assert count(done, "datatype=A") == copies


def test_a_users_own_review_column_is_left_alone(made, db, tmp_path):
    (table := tmp_path / "notes.csv").write_text("STID,REVIEW\nGOOD,ask the operator\n")
    smtui("import", db, made / "raw")
    assert smtui("update", db, "--from", table).exit_code == 0
    assert count(db, "review~operator") == 3


@pytest.mark.parametrize("setting", ["evid=OTHER", "stid=MOVED", "evlat=36", "mo=6.5"])
def test_a_copy_follows_an_update_of_its_raw_rows(done, setting):
    told = smtui("update", done, "-w", "stid=GOOD datatype=A-UC", "--set", setting).stderr
    assert "updated 3 of 15 rows\n" in told and count(done, setting) == 6
    placed = rows("select", done, "-w", setting, "--columns", "EVID,STID,MO,DIST,R")
    assert all(row == placed[0] for row in placed)
    smtui("process", done, "--into", done, "--again")
    assert len(open_source([done])) == 15 and smtui("verify", done).exit_code == 0
