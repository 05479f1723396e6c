"""`match` to a code from the shell, and what it hands over."""

import csv
import json
import runpy
import shlex
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from smtui.processing import response_spectrum
from smtui.sources.opening import open_source
from tests.analysis.fits.synthetic import record
from tests.analysis.suites.libraries import DT, broad, database, records
from tests.cli.test_select import smtui

EC8 = ("--target", "ec8:ag=0.2,ground=B", "--code", "ec8", "--period", "0.8")
NAME = 'a"b\'c\\ $x [exit 3] {"""} ; Газли'

# An oscillator with a spring in each direction, shaken by the first record.
MODEL = """
import json, math, sys
import openseespy.opensees as ops
import motions

found = []
for period in json.loads(sys.argv[1]):
    omega = 2 * math.pi / period
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 2)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 0.0, "-mass", 1.0, 1.0)
    ops.fix(1, 1, 1)
    ops.uniaxialMaterial("Elastic", 1, omega**2, 2 * 0.05 * omega)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, 1, "-dir", 1, 2)
    dt, steps = motions.excite(1, "in", dofs=(1, 2))
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("FullGeneral")
    ops.algorithm("Linear")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peaks = [0.0, 0.0]
    for _ in range(steps):
        ops.analyze(8, dt / 8)
        peaks = [max(peak, abs(now)) for peak, now in zip(peaks, ops.nodeDisp(2))]
    found.append([peak * omega**2 * 2.54 for peak in peaks])
print(json.dumps(found))
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suites") / "db"
    database(folder, [replace(x, attributes={**x.attributes, "STNAME": NAME}) for x in records(4)])
    return folder


@pytest.fixture(scope="module")
def handed(source):
    out = source.parent / "the suite"
    flags = ("--where", "dist<99", "--out", out, "--to", "opensees", "--out-units", "g")
    return out, smtui("match", source, *EC8, "--count", 3, *flags)


def listed(folder):
    return list(csv.DictReader((folder / "suite.csv").read_text("utf-8").splitlines()))


def test_the_rule_and_the_verdict_follow_the_table(handed):
    *_, rule, verdict = handed[1].stdout.splitlines()
    assert handed[1].exit_code == 0
    assert rule.startswith("Rule: Eurocode 8: at least 3 pairs.")
    assert "0.9 of the target at every period from 0.16 to 1.6 s" in rule
    assert verdict.startswith("Meets Eurocode 8: the least ratio is 0.9")


def test_a_rule_that_is_not_met_gives_exit_1_and_leaves_the_json_whole(source):
    result = smtui("match", source, *EC8[:3], "asce7", "--period", "0.8", "--format", "json")
    assert (result.exit_code, len(json.loads(result.stdout))) == (1, 4)
    assert "Does not meet ASCE 7-16: it has 4 pairs of the 11 needed" in result.stderr


def test_the_table_tells_all_that_a_model_needs_of_each_file(handed, source):
    for row in listed(handed[0]):
        own = open_source([source]).select(f"stid={row['STID']}").components()
        for name, component in zip(("FILE_H1", "FILE_H2", "FILE_V"), own, strict=True):
            expected = component.samples * float(row["SCALE"]) / 980.665
            assert np.loadtxt(handed[0] / row[name]) == pytest.approx(expected, rel=1e-6)
        assert (row["SMPRATE"], row["NSAMP"], row["UNITS"]) == ("0.02", "798", "g")
        assert all(row[name] for name in ("EVNAME", "DIST", "STNAME"))


def test_opensees_gives_our_own_spectrum_back(handed, source):
    pytest.importorskip("openseespy")
    periods = [0.2, 0.6, 1.5]
    command = [sys.executable, "-B", "-c", MODEL, json.dumps(periods)]
    done = subprocess.run(command, cwd=handed[0], capture_output=True, text=True, check=True)
    row = listed(handed[0])[0]
    north, east, _ = open_source([source]).select(f"stid={row['STID']}").components()
    ours = [response_spectrum(x.samples * float(row["SCALE"]), DT, periods) for x in (north, east)]
    assert np.transpose(json.loads(done.stdout.splitlines()[0])) == pytest.approx(
        np.array(ours), rel=0.01
    )


def test_names_stay_text_in_both_loaders(handed, tool):
    out, row = handed[0], listed(handed[0])[1]
    assert runpy.run_path(str(out / "motions.py"))["MOTIONS"][row["FILE_V"]]["station"] == NAME
    script = f"""
        fconfigure stdout -encoding utf-8
        proc timeSeries args {{ puts [join $args |] }}
        proc pattern args {{ puts $args }}
        source {{{out / "motions.tcl"}}}
        puts [motions::excite 2 m {{0 1}}]
        puts [dict get $motions::motions {row["FILE_V"]} station]
    """
    done = subprocess.run([tool("tclsh")], input=script, capture_output=True, encoding="utf-8")
    assert done.stdout.splitlines() == [
        f"Path|102|-dt|0.02|-filePath|{out / row['FILE_H2']}|-factor|9.80665",
        "UniformExcitation 102 1 -accel 102",
        "0.02 798",
        NAME,
    ]


def test_the_report_has_the_verdict_the_table_and_a_command_that_gives_the_suite(handed):
    pages = pytest.importorskip("pypdf").PdfReader(handed[0] / "report.pdf").pages
    first, spectra, traces = (" ".join(page.extract_text().split()) for page in pages)
    for line in handed[1].stdout.splitlines()[-2:]:
        assert line.removeprefix("Rule: ") in first
    for row in listed(handed[0]):
        assert f"{row['RECID']} {float(row['SCALE']):g}" in first
        assert row["RECID"] in traces
    assert "floor" in spectra
    assert "Structure's period: 0.8 s." in first
    assert "Filter: dist<99" in first
    assert NAME in first
    words = shlex.split(first.partition("makes this suite")[2].partition(" --out ")[0])
    again = json.loads(smtui(*words[1:], "--format", "json").stdout)
    assert [str(row["SCALE"]) for row in again] == [row["SCALE"] for row in listed(handed[0])]


def test_without_the_images_extra_the_rest_is_written_and_no_stale_report_stays(
    source, tmp_path, monkeypatch
):
    monkeypatch.setattr("smtui.studies.suites.find_spec", lambda name: None)
    for name in ("report.pdf", "verdict.txt"):
        (tmp_path / name).write_text("of another suite")
    match = ("match", source, *EC8[:2], "--count", 1, "--out", tmp_path)
    assert "exists" in smtui(*match).stderr
    result = smtui(*match, "--force")
    assert (result.exit_code, len(listed(tmp_path))) == (0, 1)
    assert "'images' extra" in result.stderr
    assert not [*tmp_path.glob("*.pdf"), *tmp_path.glob("*.txt")]
    other = smtui(*match, "--force", "--drop", listed(tmp_path)[0]["RECID"])
    assert "still has 3 files of an earlier export" in other.stderr


def test_the_files_of_a_record_start_together_and_the_warning_comes_first(tmp_path, monkeypatch):
    monkeypatch.setattr("smtui.studies.suites.find_spec", lambda name: None)
    north, east = record("E", "S", [broad(1), broad(2)], "A-UC")
    database(tmp_path / "db", [replace(north, start=1e9), replace(east, start=1e9 + 1)])
    result = smtui("match", tmp_path / "db", *EC8[:2], "--out", tmp_path / "o", "--to", "opensees")
    (row,) = listed(tmp_path / "o")
    late = np.loadtxt(tmp_path / "o" / row["FILE_H2"]) / float(row["SCALE"])
    assert late == pytest.approx(np.append(np.zeros(50), broad(2) - broad(2).mean()), abs=1e-3)
    assert result.stderr.count("1 uncorrected record") == 1
    assert f"began: {row['RECID']} " in result.stderr
    assert result.stderr.index("uncorrected") < result.stderr.index("exported 2")


def test_a_doubt_left_by_processing_is_told_while_choosing(tmp_path):
    database(tmp_path / "db", record("E", "S", [broad(1), broad(2)], "A"))
    (tmp_path / "doubts.csv").write_text("STID,REASON\nS,the displacement drifts\n")
    smtui("update", tmp_path / "db", "--from", tmp_path / "doubts.csv")
    assert "(the displacement drifts)" in smtui("match", tmp_path / "db", *EC8[:2]).stderr


def test_a_matched_suites_report_has_before_and_after(tmp_path):
    station = "Hollister Differential Array, north end"
    database(tmp_path / "db", record("E", "S", [broad(0), broad(1)], STNAME=station))
    flags = ("--spectrum", "rotd100", "--periods", "0.3,0.5", "--count", 1, "--adjust")
    smtui("match", tmp_path / "db", *EC8[:2], *flags, "--out", tmp_path / "o")
    pages = pytest.importorskip("pypdf").PdfReader(tmp_path / "o/report.pdf").pages
    first, spectra, traces, changes = (" ".join(x.extract_text().split()) for x in pages)
    (row,) = listed(tmp_path / "o")
    assert " ".join(f"{float(row[x + 'RATIO']):.2f}" for x in ("PGV", "PGD", "ARIAS")) in first
    assert all(word in first for word in station.split())
    assert "records before" in spectra and "mean after" in spectra
    assert "No vertical" in traces
    assert changes.count("Displacement") == 2
