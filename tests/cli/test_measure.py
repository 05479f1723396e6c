import itertools
import signal
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from smtui.batch.run import measure_table
from smtui.model.measures import MEASURES
from smtui.sources.opening import open_source
from smtui.store import measures_table as measuring
from smtui.store.measures_table import store_measures
from tests.cli.records import column, rows, shaking, sine, write_component, write_record
from tests.cli.test_select import smtui
from tests.conftest import ROOT

PLACE = {"EVLAT": 40, "EVLON": 63, "STLAT": 41, "STLON": 63, "EVDEPTH": 10, "MO": 6}


@pytest.fixture
def database(tmp_path):
    """Four records, with no measures stored."""
    for seed in range(4):
        write_record(tmp_path / "in", f"S{seed}", shaking(seed), **PLACE)
    assert smtui("import", tmp_path / "db", tmp_path / "in", "--no-measures").exit_code == 0
    return tmp_path / "db"


def test_every_measure_is_given_and_a_sine_has_its_closed_forms(tmp_path):
    (row,) = rows("measure", write_component(tmp_path, "X", sine(100, 2, 0.005, 20), 0.005))
    assert list(row) == ["RECID", *(field.name for field in MEASURES)]
    expected = {"PGA": 100, "IARI": 100_000, "CAVALL": 4000 / np.pi, "FMA": 2, "D5_95": 18}
    assert {name: row[name] for name in expected} == approx(expected, rel=2e-3)
    assert row["PHA"] is None


def test_a_dead_channel_gives_two_results_and_a_flag(tmp_path):
    found = rows("measure", write_record(tmp_path, "S", shaking(1) * [[1], [1], [0]]))
    flagged = {row["RECID"]: (row["PGA"] is None, row["QUALITY"] == "dead") for row in found}
    assert flagged == {"S.N": (False, False), "S.E": (False, False), "S.Z": (True, True)}


def test_a_records_measures_use_partners_outside_the_selection(database):
    (row,) = rows("measure", database, "--where", "recid=S2.Z")
    assert row["PHA"] == approx(np.hypot(*shaking(2)[:2]).max())


def test_the_strong_window_changes_only_the_fourier_measures(database):
    flags = ("measure", database, "--where", "recid=S0.N")
    (whole,), (strong,) = rows(*flags), rows(*flags, "--window", "strong")
    changed = {name for name in whole if whole[name] != strong[name]}
    assert {"SP"} <= changed <= {"AMF", "FMA", "PPER", "SP", "SN", "FWM", "FWM2", "FME", "TM"}


def test_a_damaged_component_fails_alone(database):
    (samples,) = database.glob("WAVE/*.W")
    samples.write_bytes(b"oops" + samples.read_bytes()[4:])
    assert len(rows("measure", database, exit_code=1)) == 11
    assert "checksum" in smtui("measure", database).stderr


def test_the_table_of_measures_is_row_for_row_with_a_sorted_selection(database):
    selection = open_source([database]).sort("-MAXACC")
    table = measure_table(selection)
    assert table.texts("RECID").tolist() == selection.texts("RECID").tolist()
    assert table.numbers("PGA") == approx(selection.numbers("MAXACC"), abs=1e-4)


def test_loose_files_can_be_queried_by_their_measures(database):
    peak = np.abs(shaking(3)[2]).max()
    found = rows("select", database.parent / "in", "--where", f"abs(pva-{peak})<0.001")
    assert set(column(found, "STID")) == {"S3"}


def test_stored_measures_are_the_computed_ones_and_can_be_queried(database):
    computed = rows("measure", database)
    assert rows("measure", database, "--store") == [approx(row, abs=1e-4) for row in computed]
    strongest = max(column(computed, "PHA"))
    assert len(rows("select", database, "--where", f"pha>{strongest - 0.001}")) == 3
    assert "0 components; 12 had them already" in smtui("measure", database, "--store").stderr
    assert "of 12 components" in smtui("measure", database, "--store", "--again").stderr
    assert "takes no steps" in smtui("measure", database, "--store", "--scale", 2).stderr


def test_storing_resumes_after_a_kill_without_redoing_finished_work(database):
    script = (
        "import itertools, os, signal\n"
        "from smtui.catalog import batches\n"
        "from smtui.cli.main import run\n"
        "from smtui.store import measures_table as measuring\n"
        "batches.BATCH_SAMPLES = 1\n"
        "measure, calls = measuring.measure_groups, itertools.count()\n"
        "def fatal(group, pulse):\n"
        "    return measure(group, pulse) if next(calls) < 3 else os.kill(os.getpid(), 9)\n"
        "measuring.measure_groups = fatal\n"
        "measuring.time.monotonic = itertools.count(step=1000).__next__\n"  # a checkpoint each
        "run()"
    )
    command = [sys.executable, "-c", script, "measure", database, "--store", "--jobs", "1"]
    assert subprocess.run(command, check=False).returncode == -signal.SIGKILL
    assert "3 components; 9 had them already" in smtui("measure", database, "--store").stderr
    assert smtui("verify", database).exit_code == 0


def test_ctrl_c_keeps_what_is_done(database, monkeypatch):
    measure, calls = measuring.measure_groups, itertools.count()

    def interrupted(group, pulse):
        if next(calls) == 2:
            raise KeyboardInterrupt
        return measure(group, pulse)

    monkeypatch.setattr(measuring, "measure_groups", interrupted)
    monkeypatch.setattr("smtui.catalog.batches.BATCH_SAMPLES", 1)
    with pytest.raises(KeyboardInterrupt):
        store_measures(open_source([database]))
    assert store_measures(open_source([database])) == 6
    assert_fresh(database)


def assert_fresh(database):
    """What is stored is what measuring now gives. Returns that."""
    names = ",".join(["RECID", *(field.name for field in MEASURES)])
    computed = rows("measure", database)
    stored = {row["RECID"]: row for row in rows("select", database, "--columns", names)}
    catalogs = {"RMS": None}  # a query reads the catalog's field of that name, as imported
    for row in computed:
        assert stored.pop(row["RECID"]) | catalogs == approx(row | catalogs, abs=1e-4)
    assert not stored
    return computed


@pytest.mark.parametrize(
    "edit",
    [
        "update -w stid=S1 --set mo=7",
        "update -w stid=S1 --set mo=",
        "update -w stid=S1 --set stlat=40.5",
        "update -w stid=S1 --set evdepth=90",
        "update -w stid=S1 --set datatype=A-UC",
        "update -w recid=S1.E --set datatype=A-UC",
        "update -w recid=S1.E --set verang=0",
        "update -w recid=S1.E --set instrid=I2",
        "update -w recid=S1.E --set stid=S2",  # leaves one record and crowds another
        "update -w recid=S1.Z --set evid=EV2",
        "remove -w recid=S1.N",
        "modify -w stid=S1 --scale 2 --into DB",
        "modify -w stid=S1 --band 0.5,10 --into DB",
    ],
)
def test_no_measure_is_stale_after_its_row_or_a_partner_changes(database, edit):
    before = rows("measure", database, "--store")
    command, *flags = (database if word == "DB" else word for word in edit.split())
    result = smtui(command, database, *flags)
    assert result.exit_code == 0, result.stderr
    assert assert_fresh(database) != [approx(row, abs=1e-4) for row in before]


@pytest.mark.parametrize("flags", [(), ("--no-measures",)])
def test_a_partner_that_arrives_later_completes_the_records_measures(tmp_path, flags):
    folder, database = write_record(tmp_path / "in", "S", shaking(1), **PLACE), tmp_path / "db"
    smtui("import", database, folder / "S.N.caf", folder / "S.Z.caf")
    assert column(assert_fresh(database), "JMA") == [None, None]
    smtui("import", database, folder / "S.E.caf", *flags)
    assert None not in column(assert_fresh(database), "JMA")


def test_the_sample_ships_with_todays_measures():
    assert len(assert_fresh(ROOT / "sample_data")) > 60


def test_a_row_that_changed_after_it_was_selected_gets_its_new_measures(database):
    selection = open_source([database])
    smtui("update", database, "--where", "stid=S1", "--set", "mag=7")
    smtui("remove", database, "--where", "stid=S0")
    assert store_measures(selection) == 9
    stored = column(rows("select", database), "IHOUSEST")
    assert stored == approx(column(rows("measure", database), "IHOUSEST"))
    assert stored[0] / stored[-1] == approx(10**0.759)
