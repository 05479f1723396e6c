import csv
import io
import json
import subprocess

import dbfread
import pytest
from click.testing import CliRunner

from smtui.cli.main import cli
from tests.dos import dos_database, write_table
from tests.terminal import PROGRAM


def smtui(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments])


def test_count_is_the_bare_number(dos):
    assert (
        smtui("select", dos[0], "--where", "mag>6", "--where", "dist<80", "--count").stdout == "3\n"
    )


def test_the_table_has_units_and_dashes(dos):
    result = smtui("select", dos[0], "--columns", "recid,mag,dist", "--sort=-DIST,-RECID")
    lines = result.stdout.splitlines()
    assert [line.split() for line in lines[:3]] == [
        ["RECID", "MO", "DIST"],
        ["km"],
        ["GAZ76BUK.UD", "6.8", "105.5"],
    ]
    assert lines[-1].split() == ["UNKEQU.EW", "-", "-"]


def test_json_has_every_column_and_null_for_missing(dos):
    rows = json.loads(smtui("select", dos[0], "--format", "json").stdout)
    first, last = rows[0], rows[-1]
    assert (first["DATE"], first["NSAMP"], first["SOIL"]) == ("1976-05-17", 1500, "1")
    assert (first["OPERATOR"], last["MO"], last["DATE"], last["STLAT"]) == ("ИФЗ", None, None, 0)


def test_an_empty_selection_is_still_valid_output(dos):
    nothing = ("select", dos[0], "--where", "mo>9", "--columns", "MO,DIST", "--format")
    assert json.loads(smtui(*nothing, "json").stdout) == []
    assert smtui(*nothing, "csv").stdout == "MO,DIST\n"


@pytest.mark.parametrize("suffix", ["csv", "json", "dbf"])
def test_save_replaces_nothing_without_force(dos, tmp_path, suffix):
    target = tmp_path / f"rows.{suffix}"
    target.write_text("mine")
    refused = smtui("select", dos[0], "--save", target)
    assert (refused.exit_code, target.read_text()) == (1, "mine")
    assert "--force" in refused.stderr
    assert smtui("select", dos[0], "--limit", 2, "--save", target, "--force").exit_code == 0
    rows = {
        "csv": lambda: list(csv.DictReader(io.StringIO(target.read_text("utf-8")))),
        "json": lambda: json.loads(target.read_text("utf-8")),
        "dbf": lambda: list(dbfread.DBF(target, encoding="utf-8")),
    }[suffix]()
    assert [(row["STNAME"], float(row["MO"])) for row in rows] == [("Каракыр", 6.8)] * 2
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("suffix", ["csv", "dbf"])
def test_a_saved_catalog_reads_back_the_same(dos, tmp_path, suffix):
    smtui("select", dos[0], "--save", tmp_path / f"rows.{suffix}")
    again = smtui("select", tmp_path / f"rows.{suffix}", "--format", "json")
    assert json.loads(again.stdout) == json.loads(smtui("select", dos[0], "-f", "json").stdout)


@pytest.mark.parametrize("style", ["table", "csv", "json"])
def test_text_from_files_stays_text(tmp_path, style):
    dos_database(tmp_path, edit=lambda row, entry: row.update(stname="=1+1 [red]\x1b[2J\x07"))
    output = smtui("select", tmp_path, "--format", style).stdout
    assert "[red]" in output
    assert not {"\x1b", "\x07"} & set(output)
    assert ("'=1+1" in output) == (style == "csv")


@pytest.mark.parametrize(
    "arguments, code, cause",
    [
        (["--where", "magg>5"], 2, "Did you mean MAG?"),
        (["--columns", "DSIT"], 2, "Did you mean DIST?"),
        (["--sort", "nothing"], 2, "no attribute 'nothing'"),
        (["--where", "msk>5"], 2, "--store"),
        (["--save", "rows.xls"], 2, ".csv, .json or .dbf"),
        (["--encoding", "klingon"], 2, "klingon"),
        (["absent.dbf"], 1, "absent.dbf: there is no such file"),
    ],
)
def test_faults_are_named(dos, arguments, code, cause):
    result = smtui("select", dos[0], *arguments)
    assert (result.exit_code, result.stdout) == (code, "")
    assert cause in result.stderr


def test_with_no_source_it_says_which_it_took(dos, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "bundled sample" in smtui("select", "--count").stderr
    monkeypatch.chdir(dos[0])
    result = smtui("select", "--count")
    assert result.stdout == "9\n"
    assert "this folder" in result.stderr


def test_a_mistyped_command_is_not_taken_for_a_file():
    assert "Did you mean select?" in smtui("selct").stderr


def test_without_a_terminal_the_app_points_to_select():
    result = smtui()
    assert result.exit_code == 2
    assert "smtui select" in result.stderr


def test_a_closed_pipe_ends_quietly(tmp_path):
    write_table(tmp_path / "t.dbf", "TEXT C(200)", [{"text": "x" * 200}] * 2000)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([PROGRAM, "select", tmp_path / "t.dbf"], **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize("typed, offered", [("sum", "summary"), ("select --wh", "--where")])
def test_bash_completes_commands_and_flags(tool, typed, offered):
    script = (
        f'eval "$({PROGRAM} completion bash)"; COMP_WORDS=(smtui {typed}); '
        f"COMP_CWORD={len(typed.split())}; _smtui_completion {PROGRAM}; echo ${{COMPREPLY[@]}}"
    )
    result = subprocess.run([tool("bash"), "-c", script], capture_output=True, text=True)
    assert result.stdout.split() == [offered]
