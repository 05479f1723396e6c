"""Release 0.1.0 itself, taken from the repository's history, against the code as it is now."""

import io
import json
import os
import shlex
import subprocess
import sys
import tarfile

import pytest

from tests.agency_files import contents, faults, knet_record
from tests.cli.test_select import smtui
from tests.conftest import ROOT

RELEASE = "1b9b7be"

# Runs many commands in one process of the release, and prints what each gave.
DRIVER = """
import json, sys
from click.testing import CliRunner
import smtui
from smtui.cli.main import cli
assert smtui.__version__ == "0.1.0", smtui.__file__
results = (CliRunner().invoke(cli, words) for words in json.load(sys.stdin))
print(json.dumps([[each.exit_code, each.stdout, each.stderr] for each in results]))
"""
BUILDING = [
    "import db first",
    "import db soil.csv",
    "update db --from stations.csv",
    "modify db --where stid=TST001 --preset standard --into db",
    *(f"export db --out {to} --to {to}" for to in ("caf", "csv", "at2")),
]
NEAR = "--where 'dist<13 verang=90'"
ASKING = [
    "select db",
    "select db --where 'owner=ИФЗ vs30>100' --sort=-PGA",
    "soil db",
    "measure db",
    "select caf",
    "select csv --columns NSAMP,SMPRATE,DATATYPE,MAXACC,HORANG,VERANG",
    "select at2 --columns NSAMP,SMPRATE,DATATYPE,MAXACC,HORANG,VERANG",
    "select",
    f"measure {NEAR}",
    f"spectrum {NEAR} --smooth konno --frequencies 0.5,1,5",
    f"spectrum {NEAR} --kind hv --frequencies 0.5,1,5",
    f"response {NEAR} --periods 0,0.1,1,3 --damping 0.02,0.05 --energy",
    f"response {NEAR} --band 0.2,20 --rotd 50,100 --periods 0.2,1",
    "summary --by SOIL",
    "hist --x MO,DIST",
    "map",
    "scatter --x DIST --y PGA --log xy --by EVNAME",
    "correlate --x 'MO,log(PGA),log(PGV)'",
    "fit --y 'log(PGA)' --x 'MO,log(HYPO)'",
    "fit --model joyner-boore --y PGV --depth 7",
    "predict kamchatka --mag 7 --dist 50",
    "predict chernov --mag 6 --dist 30",
    "match --where evname~napa --target ec8:ag=0.2,ground=B --count 3",
]


@pytest.fixture(scope="module")
def release(tmp_path_factory, tool):
    """Gives a function that runs commands with the release, in a folder."""
    archive = [tool("git"), "-C", ROOT, "archive", RELEASE, "smtui", "sample_data"]
    packed = subprocess.run(archive, capture_output=True)
    if packed.returncode:
        pytest.skip(f"this checkout lacks commit {RELEASE}")
    home = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as files:
        files.extractall(home, filter="data")

    def run(lines, folder):
        words = json.dumps([shlex.split(line) for line in lines])
        environment = os.environ | {"PYTHONPATH": str(home), "OPENBLAS_NUM_THREADS": "1"}
        command = [sys.executable, "-c", DRIVER]
        said = subprocess.check_output(command, input=words, text=True, cwd=folder, env=environment)
        for line, (code, _, complaint) in zip(lines, results := json.loads(said), strict=True):
            assert code == 0, f"{line}\n{complaint}"
        return [output for _, output, _ in results]

    return run


def test_what_the_release_made_and_said_still_holds(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder, station in (("first", "TST001"), ("first", "TST002"), ("later", "TST003")):
        knet_record(tmp_path / folder, station, count=2000)
    knet_record(tmp_path / "last", "TST004")
    (tmp_path / "soil.csv").write_text("STID,THICKNESS,VS\nTST001,10,200\nTST001,30,500\n")
    (tmp_path / "stations.csv").write_text("STID,OWNER\nTST001,ИФЗ\n", "utf-8")
    asking = [f"{line} --format json" for line in ASKING]
    answers = release([*BUILDING, *asking], tmp_path)[len(BUILDING) :]

    for line, answer in zip(asking, answers, strict=True):
        then, now = json.loads(answer), json.loads(smtui(*shlex.split(line)).stdout)
        assert len(then) == len(now) > 0, line
        for old, new in zip(then, now, strict=True):
            for key, value in old.items():
                same = pytest.approx(value, rel=1e-5) if isinstance(value, float) else value
                assert new[key] == same, f"{key} of {line}"

    before = contents(tmp_path / "db")
    assert faults(tmp_path / "db") == []
    assert "added nothing" in smtui("import", "db", "first", "caf").stderr
    for line in ("import db later", "update db --where stid=TST002 --set soil=rock", "undo db"):
        assert smtui(*line.split()).exit_code == 0, line
    after = contents(tmp_path / "db")
    assert len(after) == len(before) + 3
    for recid, (row, samples) in before.items():
        assert (after[recid][0] | row, after[recid][1]) == (after[recid][0], samples)
    assert faults(tmp_path / "db") == []

    # The format is the same, so the release can go on with it too.
    *_, count = release(["import db last", "verify db", "select db --count"], tmp_path)
    assert int(count) == len(after) + 3
    assert "older smtui" in smtui("undo", "db").stderr
    assert faults(tmp_path / "db") == []
