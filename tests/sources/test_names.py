"""Sources that are not files: standard input, named pipes and the bundled data."""

import gzip
import io
import json
import os
import threading
import zipfile

import pytest
from click.testing import CliRunner

import smtui
from smtui.cli.main import cli
from smtui.sources.bundled import BUNDLED
from smtui.sources.opening import sample_folder
from tests.cli.records import column, rows
from tests.cli.test_select import smtui as run
from tests.formats.workbooks.made import workbook

TABLE = b"RECID,STID,MO\nA,S,6.5\nB,T,5\n"
RECORD = b"Time (s),Acc (g)\n" + b"".join(b"%g,%g\n" % (n / 100, n % 3 - 1) for n in range(40))


def piped(data, *words):
    return CliRunner().invoke(cli, list(map(str, words)), input=data)


def piped_rows(data):
    return json.loads(piped(data, "select", "-", "--format", "json").stdout)


def test_a_table_in_any_form(tmp_path):
    (tmp_path / "t.csv").write_bytes(TABLE)
    run("select", tmp_path / "t.csv", "--save", tmp_path / "t.dbf")
    book = workbook(tmp_path / "t.xlsx", [["RECID", "MO"], ["A", 6.5], ["B", 5]])
    for data in (TABLE, gzip.compress(TABLE), (tmp_path / "t.dbf").read_bytes(), book.read_bytes()):
        assert column(piped_rows(data), "MO") == [6.5, 5]


def test_a_record_and_an_archive_of_them(tmp_path):
    assert column(piped_rows(RECORD), "MAXACC") == [980.665]
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.csv", RECORD), archive.writestr("b.csv", RECORD[:-8])
    assert len(piped_rows(packed.getvalue())) == 2
    assert piped(RECORD, "export", "-", "--to", "original", "--out", tmp_path).exit_code == 0
    assert (tmp_path / "stdin").read_bytes() == RECORD


@pytest.mark.parametrize(
    "data",
    [b"", TABLE + b"C,U,5,4\n", b"Title\n" + TABLE, RECORD + b"x,y\n1,1\n", b"PK\x03\x04cut"],
)
def test_messages_call_it_standard_input(data):
    told = piped(data, "select", "-").stderr
    assert ("standard input" in told, "smtui-" in told) == (True, False)


def test_corrections_can_be_piped(tmp_path, db):
    (tmp_path / "t.csv").write_bytes(TABLE)
    run("import", db, tmp_path / "t.csv")
    assert piped(b"STID,MO\nT,5.5\n", "update", db, "--from", "-").exit_code == 0
    assert column(rows("select", db), "MO") == [6.5, 5.5]


def test_a_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[TABLE], daemon=True).start()
    assert column(rows("select", pipe), "MO") == [6.5, 5]


def test_a_pipe_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("smtui.system.pipes.MAX_FILE_BYTES", 10)
    assert "standard input is over the limit" in piped(TABLE, "select", "-").stderr


def test_bundled_names_open_unless_a_file_has_the_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert all((sample_folder() / each.file).exists() for each in BUNDLED.values())
    assert rows("select", "sample") == rows("select")
    flatfile = smtui.open("ridgecrest")
    assert (len(flatfile), flatfile.source.name, list(flatfile.notices)) == (2995, "ridgecrest", [])
    assert set(flatfile.texts("COMPONENT").tolist()) == {"rotd50"}
    (tmp_path / "ridgecrest").write_bytes(TABLE)
    assert len(smtui.open("ridgecrest")) == 2


def test_a_pipe_and_a_bundled_name_can_be_imported(tmp_path, db):
    assert piped(TABLE, "import", db, "-").exit_code == 0
    assert [each.read_bytes() for each in db.glob("ARCHIVE/*/stdin")] == [TABLE]
    assert run("import", db, "sample", "--no-measures").exit_code == 0
    assert len(smtui.open(db)) == 2 + len(smtui.open("sample"))


def test_messages_name_a_packed_table_as_its_user_knows_it(tmp_path, db):
    (path := tmp_path / "t.csv.gz").write_bytes(gzip.compress(TABLE + b"C,U,69\n"))
    for words in (["select"], ["import", db]):
        assert "note: t.csv.gz/t.csv: line 4: '69'" in run(*words, path).stderr
