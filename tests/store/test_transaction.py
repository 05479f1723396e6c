import json
import os
import subprocess
import sys
import threading

import pytest
from click.testing import CliRunner

from smtui.catalog import layout
from smtui.catalog.open_table import find_catalog
from smtui.cli.main import cli
from smtui.errors import Cancelled, DataError, WriteError
from smtui.importing.run import import_sources
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.store.transaction import Transaction, is_being_written
from tests.agency_files import contents, faults, files, imported, knet_record, rows, write
from tests.conftest import ROOT

COMMANDS = {
    "create": ["import", "{}", "NEW", "--no-measures"],
    "import": ["import", "{}", "NEW"],
    "update": ["update", "{}", "--where", "horang=0", "--set", "evid=X", "--set", "stlat=40"],
    "remove": ["remove", "{}", "--where", "horang=0"],
    "undo": ["undo", "{}"],
}


def seen(folder):
    try:
        return contents(folder)
    except DataError:
        assert not (folder.exists() and find_catalog(folder))
        return None


@pytest.mark.parametrize(
    ("how", "write"),
    [
        *(("kill", name) for name in COMMANDS),
        *((how, "import") for how in ("full", "limit", "ctrl-c")),
        ("full", "undo"),
    ],
)
@pytest.mark.sweep
def test_a_write_stopped_at_any_step_leaves_the_old_or_the_new(tmp_path, how, write):
    north, east, up = knet_record(tmp_path / "in")
    db, out = tmp_path / "db", tmp_path / "out"
    if write != "create":
        imported(db, north, east, measures=True)
    command = [str(up) if part == "NEW" else part for part in COMMANDS[write]]
    if write == "undo":  # of a write that changed one table and made another
        stations = tmp_path / "stations.csv"
        stations.write_text("STID,STNAME,OWNER\nTST001,Ohma,NIED\n")
        CliRunner().invoke(cli, ["update", str(db), "--from", str(stations)])
    else:
        command += ["--jobs", "1"]
    out.mkdir()
    subprocess.run(
        [sys.executable, "-m", "tests.store.interrupt", how, db, out, *command],
        cwd=ROOT,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        check=True,
    )
    old, new = seen(db), seen(out / "whole")
    assert old != new
    outcomes, endings = {}, list(out.glob("*.json"))
    for path in endings:
        folder, ending = path.with_suffix(""), json.loads(path.read_text())
        state = frozenset(files(folder).items()), (folder / "COMMIT").exists()
        if state not in outcomes:  # many steps leave the very same files
            outcomes[state] = found = seen(folder)
            assert found in (old, new), path.name
            assert found == old or faults(folder, measures=False) == []
            if write == "undo" and found == new:
                assert CliRunner().invoke(cli, ["redo", str(folder)]).exit_code == 0
                assert files(folder).keys() == files(db).keys()
                assert seen(folder) == old
                continue
            again = CliRunner().invoke(cli, [part.replace("{}", str(folder)) for part in command])
            assert again.exit_code == 0, again.output
            assert files(folder) == files(out / "whole"), path.name
        assert "unexpected" not in ending["said"]
        if how in ("full", "limit"):
            assert (ending["code"], outcomes[state]) in ((0, new), (1, old)), ending
            assert not ending["code"] or "Nothing was changed. Free some space" in ending["said"]
    assert 8 < len(endings) < 300
    assert {found == new for found in outcomes.values()} == {False, True}
    assert faults(out / "whole") == []


def test_writers_at_once_take_turns_while_a_reader_sees_only_whole_versions(tmp_path):
    db = tmp_path / "db"
    imported(db, *knet_record(tmp_path / "first"), measures=True)
    early = open_source([db])
    script = (
        "import sys; from pathlib import Path\n"
        "from smtui.importing.run import import_sources\n"
        "for folder in sys.argv[2:]: import_sources(Path(sys.argv[1]), [Path(folder)])"
    )
    batches = [
        [knet_record(tmp_path / f"{side}{n}", f"{side}{n}")[0].parent for n in range(4)]
        for side in "AB"
    ]
    writers = [subprocess.Popen([sys.executable, "-c", script, db, *each]) for each in batches]
    sizes = []
    while any(writer.poll() is None for writer in writers):
        found = contents(db)
        assert all("JMA" in row and samples for row, samples in found.values())
        sizes.append(len(found))
    assert [writer.returncode for writer in writers] == [0, 0]
    assert sizes == sorted(sizes)
    assert {size % 3 for size in sizes} == {0}
    assert len(rows(db)) == 27
    assert faults(db) == []
    assert len(list(early.components())) == len(early.numbers("PGA")) == 3


def test_a_writer_that_waits_can_be_cancelled(tmp_path):
    def cancel(done, total):
        raise Cancelled

    def second():
        with pytest.raises(Cancelled), Transaction(tmp_path, Report(cancel)):
            pass
        outcome.append(is_being_written(tmp_path))

    outcome = []
    with Transaction(tmp_path) as change:
        change.stage("A.TXT").write_text("first")
        thread = threading.Thread(target=second)
        thread.start()
        thread.join()
    assert outcome == [True]
    assert not is_being_written(tmp_path)
    assert (tmp_path / "A.TXT").read_text() == "first"
    assert layout.read_manifest(tmp_path).generation == 1


def test_a_cancelled_import_changes_nothing(tmp_path):
    db = tmp_path / "db"
    imported(db, *knet_record(tmp_path / "a"))
    before = files(db)
    for allowed in range(5):  # while reading, writing and measuring
        calls = iter(range(allowed))

        def progress(done, total, calls=calls):
            if next(calls, None) is None:
                raise Cancelled

        with pytest.raises(Cancelled):
            import_sources(db, knet_record(tmp_path / "b", "TST002"), report=Report(progress))
        assert files(db) == before


@pytest.mark.parametrize("name", ["STAGE", "COMMIT"])
def test_a_folder_of_the_users_with_one_of_our_names_is_left_alone(tmp_path, name):
    own = write(tmp_path / name / "thesis.txt", "mine")
    with pytest.raises(WriteError, match="not made by smtui"), Transaction(tmp_path):
        pass
    assert own.read_text() == "mine"


@pytest.mark.parametrize("name", ["../x", "/x", "WAVE/../../x", "..\\x"])
def test_nothing_is_staged_outside(tmp_path, name):
    with pytest.raises(WriteError), Transaction(tmp_path / "db") as change:
        change.stage(name)
