"""Slips that must not cost data, or pass unremarked."""

import subprocess

import pytest

from tests.agency_files import files, imported, knet_record, knet_text, rows, shaking, write
from tests.cli.test_select import smtui as run
from tests.terminal import PROGRAM


@pytest.fixture
def filled(db, inbox):
    imported(db, *knet_record(inbox), *knet_record(inbox, "TST002"), measures=True)
    return db


@pytest.mark.parametrize(
    "words",
    [
        ["update", "DB", "--where", "", "--set", "stid=X"],
        ["update", "DB", "--where= ", "--set", "stid=X"],
        ["remove", "DB", "-w", "", "--all"],
        ["export", "DB", "--band", "", "--out", "DB/out"],
        ["modify", "DB", "--scale", "2", "--into", ""],
        ["import", "DB", ""],
    ],
)
def test_an_empty_value_is_refused(filled, words):
    before = files(filled)
    result = run(*(word.replace("DB", str(filled)) for word in words))
    assert (result.exit_code, "is empty" in result.stderr) == (2, True)
    assert files(filled) == before


def test_one_name_among_blanks_is_not_levelled(filled):
    run("update", filled, "--where", "stid=TST001", "--set", "stname=Ohma")
    assert "--all" in run("update", filled, "--set", "stname=X").stderr
    assert run("update", filled, "--set", "evname=Aomori").exit_code == 0


@pytest.mark.parametrize("name", ["CATALOG.DBF", "measures.dbf", "EXTRA.DBF", "WAVE/S0000001.DBF"])
def test_no_output_is_saved_over_a_databases_table(filled, name):
    before = files(filled)
    assert "database's own" in run("select", filled, "--save", filled / name, "--force").stderr
    assert files(filled) == before
    for _ in range(2):
        assert run("select", filled, "--save", filled / "mine.dbf", "--force").exit_code == 0


@pytest.mark.parametrize("name", ["param.dbf", "index/gazli.dbf"])
def test_nor_over_another_programs(dos, name):
    assert "database's own" in run("select", dos[0], "--save", dos[0] / name, "--force").stderr


def test_a_rerun_does_not_process_its_own_output(filled):
    words = ("modify", filled, "--scale", 2, "--into", filled)
    run(*words)
    again = run(*words)
    assert len(rows(filled)) == 12
    assert "processed copies" in again.stderr
    assert "VERSION" in run("select", filled).stdout
    run(*words, "--where", "version=processed")
    assert len(rows(filled)) == 18


def test_two_magnitudes_for_one_earthquake_get_a_warning(filled):
    said = run("update", filled, "--where", "stid=TST001", "--set", "mo=2.6").stderr
    assert "still 6.2 in 3 other rows (18-TST002.N" in said
    assert (
        "warning" not in run("update", filled, "--where", "stid=TST002", "--set", "mo=2.6").stderr
    )


def test_rows_that_a_missing_value_keeps_out_are_counted(dos):
    assert "3 rows have no DIST" in run("select", dos[0], "--where", "dist<100").stderr
    for query in ("dist<100 stid=KAR", "dist<100 or missing(dist)"):
        assert "have no" not in run("select", dos[0], "--where", query).stderr


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("--help >/dev/full", "No space"),
        ("select >/dev/full", "No space"),
        ("select >&-", "closed"),
    ],
)
def test_output_that_cannot_be_written_is_named(line, said):
    result = subprocess.run(f"{PROGRAM} {line}", shell=True, capture_output=True, text=True)
    last = result.stderr.splitlines()[-1]
    assert (result.returncode, "standard output" in last, said in last) == (1, True, True)


def test_a_huge_limit_is_no_limit():
    assert run("select", "--limit", "9" * 20, "--count").stdout == "68\n"


def test_a_folder_of_downloads_is_not_taken_for_the_database(inbox, tmp_path):
    knet_record(inbox), knet_record(tmp_path / "more", "TST002")
    before = files(inbox)
    assert "Name the database first" in run("import", inbox, tmp_path / "more").stderr
    assert files(inbox) == before


def test_rows_with_no_flag_are_not_clipped_and_a_chart_warns_of_those_that_are(filled, inbox):
    counts = (200000 * shaking("clipped", 2000)).round().clip(-60000, 60000)
    imported(filled, write(inbox / "c.NS", knet_text("TST003", counts=counts)), measures=True)
    for query in ("not quality~clipped", "quality!~clipped"):
        result = run("select", filled, "--where", query, "--count")
        assert (result.stdout, result.stderr) == ("6\n", "")
    assert "1 clipped or spiked row" in run("map", filled, "--y", "PGA").stderr
