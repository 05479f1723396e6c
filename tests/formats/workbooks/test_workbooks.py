import datetime as dt
import math
import zipfile

import numpy as np
import pytest

import smtui
from smtui.analysis.suites.target_file import read_target
from smtui.errors import DataError
from tests.cli.records import column, rows
from tests.cli.test_select import smtui as run
from tests.formats.workbooks.made import altered, workbook

KINDS = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
CATALOG = [
    ["RECID", "STID", "DATE", "TIME", "MO", "STNAME", "RATIO"],
    ["A.N", "007", dt.date(1976, 5, 17), dt.time(2, 58, 41), 6.8, 'Газли, "A"\nwest', 1 / 3],
    ["B.N", 12, dt.date(1989, 10, 18), dt.time(0, 4, 15), 7, None, 1.25e-17],
]
SAMPLES = [0.1 * math.sin(n / 3) for n in range(60)]
RECORD = [["Time (s)", "Acc (g)"], *([n / 100, value] for n, value in enumerate(SAMPLES))]
SHEET = "xl/worksheets/sheet1.xml"


@KINDS
def test_a_catalog_keeps_every_digit_its_dates_and_its_text(tmp_path, kind):
    first, second = rows("select", workbook(tmp_path / f"t.{kind}", CATALOG), "--encoding", "cp866")
    assert list(first.values())[1:] == ["007", "1976-05-17", 25841, 6.8, 'Газли, "A" west', 1 / 3]
    assert list(second.values())[1:] == ["12", "1989-10-18", 415, 7, None, 1.25e-17]


@KINDS
@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_a_record(tmp_path, kind):
    component = smtui.open(workbook(tmp_path / f"r.{kind}", RECORD)).component(0)
    assert component.dt == pytest.approx(0.01)
    assert component.samples == pytest.approx(np.array(SAMPLES) * 980.665, rel=1e-6)


@KINDS
def test_a_line_in_a_message_is_the_sheets_row(tmp_path, kind):
    table = [[], [], [None, "name", "x"], *([None, "a", n] for n in range(9)), [None, "b", "1..2"]]
    assert "line 13: '1..2'" in run("select", workbook(tmp_path / f"t.{kind}", table)).stderr


def test_a_number_is_not_taken_for_thousands_because_of_a_text_cell(tmp_path):
    path = workbook(tmp_path / "t.xlsx", [["name", "x", "y"], ["a", 1.234, "6,5"]])
    assert rows("select", path) == [{"NAME": "a", "X": 1.234, "Y": 6.5}]


def test_several_sheets_are_never_chosen_among(tmp_path):
    path = workbook(tmp_path / "t.xlsx", **{"My list": CATALOG, "Empty": [], "Run": RECORD})
    refused = run("select", path)
    assert refused.exit_code == 1
    assert "one of My list, Run, as in: --layout 'sheet=My list'" in refused.stderr
    assert column(rows("select", path, "--layout", "sheet=my list"), "MO") == [6.8, 7]
    assert column(rows("select", path, "--layout", "sheet=3"), "NSAMP") == [60]
    assert "no sheet 'Other'" in run("select", path, "--layout", "sheet=Other").stderr
    assert len(rows("select", path, "--layout", "sheet=Run,table")) == 60


def test_in_folders_and_archives_and_under_any_name(tmp_path, inbox):
    inbox.mkdir()
    workbook(inbox / "r.xlsx", RECORD).rename(inbox / "r.dat")
    workbook(inbox / "notes.ods", A=CATALOG, B=CATALOG)
    (inbox / "~$r.xlsx").write_bytes(b"\x04user")
    result = run("select", inbox, "--count")
    assert (result.exit_code, result.stdout, "sheet must be" in result.stderr) == (0, "1\n", True)
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.write(workbook(tmp_path / "t.xls", CATALOG), "in/t.xls")
    assert column(rows("select", tmp_path / "t.zip"), "MO") == [6.8, 7]


def test_soils_targets_and_corrections(tmp_path, db):
    soil = workbook(tmp_path / "s.ods", [["STID", "Bottom", "Vs"], ["A", 10, 100], ["A", 30, 400]])
    assert column(rows("soil", soil), "VS") == [100, 400]
    target = workbook(tmp_path / "g.xls", [["T", "Sa (g)"], [0.1, 0.5], [1, 0.25]])
    assert read_target(target).psa == pytest.approx([490.3325, 245.16625])
    run("import", db, catalog := workbook(tmp_path / "c.xlsx", CATALOG))
    assert [each.read_bytes() for each in db.glob("ARCHIVE/*/*")] == [catalog.read_bytes()]
    sites = workbook(tmp_path / "v.xlsx", A=RECORD, B=[["STID", "VS30"], [12, 250.5]])
    assert run("update", db, "--from", sites, "--layout", "sheet=B").exit_code == 0
    assert column(rows("select", db), "VS30") == [None, 250.5]


@KINDS
def test_a_cut_workbook_is_named_as_damaged(tmp_path, kind):
    path = workbook(tmp_path / f"t.{kind}", CATALOG)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(DataError, match="damaged or cut short"):
        smtui.open(path)


def test_a_stated_size_counts_for_nothing(tmp_path):
    path = workbook(tmp_path / "t.xlsx", CATALOG)
    altered(path, SHEET, lambda xml: xml.replace(b'ref="A1:G3"', b'ref="A1:XFD1048576"'))
    assert len(smtui.open(path)) == 2


def test_a_grid_too_large_to_hold_is_refused(tmp_path):
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    stray = workbook(tmp_path / "t.xlsx", CATALOG)
    altered(stray, SHEET, lambda xml: xml.replace(b"</sheetData>", far))
    repeated = workbook(tmp_path / "t.ods", [[1.5]])
    rows_ = b'<table:table-row table:number-rows-repeated="1000000">'
    cells = b'<table:table-cell table:number-columns-repeated="16000" '
    altered(repeated, "content.xml", lambda xml: xml.replace(b"<table:table-row>", rows_))
    altered(repeated, "content.xml", lambda xml: xml.replace(b"<table:table-cell ", cells))
    for path in (stray, repeated):
        with pytest.raises(DataError, match="limit"):
            smtui.open(path)


def test_a_workbook_that_expands_too_far_is_refused_alone_or_in_an_archive(tmp_path, monkeypatch):
    for module in ("workbooks.sheets", "archives.unpack"):
        monkeypatch.setattr(f"smtui.formats.{module}.ARCHIVE_RATIO_FLOOR_BYTES", 10**6)
        monkeypatch.setattr(f"smtui.formats.{module}.MAX_ARCHIVE_RATIO", 20)
    path = altered(workbook(tmp_path / "t.xlsx", CATALOG), SHEET, lambda xml: xml + b" " * 10**6)
    with pytest.raises(DataError, match="expands over the limit"):
        smtui.open(path)
    altered(workbook(path, RECORD), SHEET, lambda xml: xml + b" " * 600_000)
    with zipfile.ZipFile(tmp_path / "t.zip", "w") as archive:
        archive.write(path, "a.xlsx"), archive.write(path, "b.xlsx")
    assert "t.zip expands over the limit" in run("select", tmp_path / "t.zip").stderr


def test_the_archive_keeps_a_workbook_as_it_came(tmp_path, db):
    record = workbook(tmp_path / "r.xlsx", RECORD)
    soil = workbook(tmp_path / "s.ods", A=RECORD, Sheet1=[["STID", "Bottom", "Vs"], ["A", 30, 400]])
    assert run("import", db, record, soil, "--layout", "sheet=Sheet1").exit_code == 0
    kept = {each.name: each.read_bytes() for each in db.glob("ARCHIVE/*/*")}
    assert kept == {each.name: each.read_bytes() for each in (record, soil)}


def test_a_target_on_one_of_several_sheets(tmp_path):
    path = workbook(
        tmp_path / "t.xlsx", Notes=[["Site 4"]], Aim=[["T", "Sa (g)"], [1, 0.5], [2, 0.25]]
    )
    words = ("match", "ridgecrest", "--target", path, "--layout", "sheet=Aim", "--spectra")
    assert rows(*words)[0]["TARGET"] == pytest.approx(490.3325)
