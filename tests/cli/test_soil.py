"""Profiles from a file into a database, and out again as rows, fields and a chart."""

import re

import dbfread
import pytest

from smtui.model.soil import SOIL_FIELDS
from tests.cli.records import column, rows, shaking, write_record
from tests.cli.test_select import smtui
from tests.conftest import ROOT
from tests.formats.soils.test_soils import CSV, KIKNET

PLACES = {"EVLAT": 40, "EVLON": 140, "EVDEPTH": 10, "STLAT": 40.2, "STLON": 140, "DATE": 19960511}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """AKT001 has records and layers, BARE only records, and ABSH01 only layers."""
    folder = tmp_path_factory.mktemp("soil")
    for seed, station in enumerate(("BARE", "AKT001")):
        write_record(folder / "records", station, shaking(seed), MO=6.1, **PLACES)
    (folder / "layers").mkdir()
    (folder / "layers/logs.csv").write_text(CSV)
    (folder / "layers/ABSH01.txt").write_text(KIKNET)
    for source in ("layers", "records"):
        assert smtui("import", folder / "db", folder / source).exit_code == 0
    return folder


def stations(*arguments):
    return column(rows("soil", *arguments, "--stations"), "STID")


def test_layers_are_stored_as_plain_dbase_and_listed(folder):
    stored = [dict(row) for row in dbfread.DBF(folder / "db/SOILS.DBF") if row["STID"] == "AKT001"]
    assert stored == rows("soil", folder / "db", "--where", "stid=akt001")
    assert column(stored, "BOTTOM") == [2.5, 8, None]
    assert column(stored, "N") == [0, 6, None]


def test_every_soil_field_answers_a_query_on_records(folder):
    (station,) = rows("soil", folder / "db", "--where", "mag>6", "--stations")
    assert station["VS30"] == round(30 / (2.5 / 120 + 5.5 / 180 + 22 / 800), 2)
    for name in (*(field.name for field in SOIL_FIELDS), "SOIL"):
        found = rows("select", folder / "db", "--where", f"{name}={station[name]}")
        assert column(found, "STID") == ["AKT001"] * 3, name
    assert column(rows("select", folder / "db", "-w", "missing(vs)"), "STID") == ["BARE"] * 3


def test_stations_with_no_record_answer_to_what_they_have(folder):
    assert stations(folder / "db") == ["AKT001", "ABSH01"]
    assert stations(folder / "db", "--where", "vs30>500") == ["ABSH01"]
    assert stations(folder / "db", "--where", "pga>0") == ["AKT001"]
    assert "no soil profile for 1 station" in smtui("soil", folder / "db").stderr
    assert smtui("soil", folder / "layers", "--where", "vs300>1").exit_code == 2


def test_files_need_no_import(folder):
    assert stations(folder / "layers/ABSH01.txt") == ["ABSH01"]
    assert stations(folder / "layers", folder / "records") == ["AKT001", "ABSH01"]
    assert smtui("soil", folder / "layers").stderr == ""
    assert "smtui soil" in smtui("select", folder / "layers/ABSH01.txt").stderr


def test_a_file_that_names_no_station_is_shown_and_not_imported(tmp_path):
    (path := tmp_path / "soil.csv").write_text("depth_ft,vs\n10,200\n100,400\n")
    assert column(rows("soil", path), "BOTTOM") == [3.048, 30.48]
    assert "--set STID" in smtui("import", tmp_path / "db", path).stderr


@pytest.mark.parametrize("name", ["saved.csv", "saved.dbf"])
def test_saved_layers_read_back_the_same(folder, tmp_path, name):
    assert smtui("soil", folder / "db", "--save", tmp_path / name).exit_code == 0
    assert rows("soil", tmp_path / name) == rows("soil", folder / "db")


def test_importing_again_changes_nothing_and_new_layers_replace_the_old(folder, tmp_path):
    logs, other = folder / "layers/logs.csv", tmp_path / "site.csv"
    assert "added 1 soil profile" in smtui("import", tmp_path / "db", logs).output
    assert "added nothing" in smtui("import", tmp_path / "db", logs).output
    other.write_text("thickness,vs\n40,900\n")
    assert "replaces" in smtui("import", tmp_path / "db", other, "--set", "stid=akt001").stderr
    assert column(rows("soil", tmp_path / "db"), "VS") == [900]


def test_the_chart_has_a_panel_for_each_property(folder):
    result = smtui("soil", folder / "db", "--plot", "--glyphs", "ascii", "--width", "80")
    assert result.stdout.isascii()
    assert result.stdout.startswith("Soil at AKT001: Vs30 380 m/s (intermediate site)")
    assert re.search(r"Soil +N-value +Vp \(m/s\) +Vs \(m/s\) +Den \(g/cm3\)", result.stdout)
    assert result.stdout.count("Depth (m)") == 1
    assert "drew 1 of 2 profiles" in result.stderr
    assert "Soil at ABSH01" in smtui("soil", folder / "db", "--plot", "--limit", "2").stdout


def test_the_chart_is_saved_as_an_image(folder, tmp_path):
    assert smtui("soil", folder / "db", "--save", tmp_path / "column.svg").stdout == ""
    assert "Soil at AKT001" in (tmp_path / "column.svg").read_text()


def test_what_cannot_be_given_is_explained(folder):
    for arguments, code, message in [
        ((folder / "records",), 1, "has no soil profiles"),
        ((folder / "db", "--where", "stid=bare", "--plot"), 1, "no selected station has layers"),
        ((folder / "db", "--plot", "--format", "json"), 2, "would spoil the json"),
    ]:
        result = smtui("soil", *arguments)
        assert (result.exit_code, message in result.stderr) == (code, True)


def test_each_field_of_the_knet_database_has_a_counterpart_that_can_be_queried(folder):
    text = (ROOT / "docs/reference/soils.md").read_text("utf-8")
    listed = re.findall(r"^\| (\d+) \| (\w+) \| (\w+) \|", text, re.MULTILINE)
    assert [int(number) for number, _, _ in listed] == list(range(1, 51))
    names = [ours for _, _, ours in listed] + [theirs for _, theirs, _ in listed[:38]]
    query = " ".join(f"not missing({name})" for name in names)
    assert column(rows("select", folder / "db", "--where", query), "STID") == ["AKT001"] * 3
