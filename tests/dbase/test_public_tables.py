"""Tables from many programs, read with no flags."""

import json

import dbfread
import pytest

from smtui.dbase.table import DbaseTable
from smtui.model.table import cells
from smtui.text.display import date_text
from tests.cli.records import rows


@pytest.fixture(scope="module")
def tables(public_data):
    folder = public_data / "dbf"
    expected = json.loads((folder / "expected.json").read_text("utf-8"))["files"]
    assert len(expected) >= 24
    return [(DbaseTable(folder / name), facts) for name, facts in expected.items()]


def test_rows_names_and_spot_values(tables):
    for table, facts in tables:
        if facts["live_rows"] is None:
            continue
        names = [name for name in facts["field_names"] if name != "_NullFlags"]
        assert len(table) == facts["live_rows"], table.path
        assert [field.name.replace("Point_ID_2", "Point_ID") for field in table.fields] == names
        for spot in facts["spots"]:
            field = table.field(spot["field"])
            value = cells(table.read(field, None))[spot["row"]]
            value = date_text(value) if field.kind == "date" else value
            assert value == spot["value"], (table.path, spot)


def test_select_gives_the_expected_values_with_no_flags(tables):
    for table, facts in tables:
        found = rows("select", table.path)
        assert facts["live_rows"] in (len(found), None), table.path
        for spot in facts.get("spots", ()):
            assert found[spot["row"]][spot["field"].upper()] == spot["value"], (table.path, spot)


def test_encodings(tables):
    for table, facts in tables:
        if facts.get("encoding", "ascii") != "ascii":
            is_ascii = not any("text read as" in notice for notice in table.notices)
            assert is_ascii or table.encoding == facts["encoding"].replace("latin-1", "cp1252")


def test_every_cell_agrees_with_dbfread_where_that_reads(tables):
    compared = 0
    for table, facts in tables:
        if facts.get("dbfread_with_defaults") != "reads" or table.path.stem in (
            "mazovia",
            "dbase_8b",
        ):
            continue
        peer = list(dbfread.DBF(table.path, table.encoding, recfactory=list))
        for place, field in enumerate(table.fields):
            theirs = [row[place][1] for row in peer]
            for ours, other in zip(cells(table.read(field, None)), theirs, strict=True):
                compared += 1
                if hasattr(other, "hour"):
                    assert ours[:13] == other.isoformat(" ")[:13]
                elif hasattr(other, "year"):
                    assert date_text(ours) == other.isoformat()
                elif isinstance(other, str):
                    assert (ours or "") == other.rstrip(" \0")
                else:
                    assert ours == (None if other is None else float(other))
    assert compared > 40_000


def test_dbase_2_4_and_7(public_data):
    old = next(DbaseTable(public_data / "dbf/dbase_02.dbf").dicts())
    assert (old["EMP_NMBR"], old["LAST"], old["PAYRATE"]) == (2, "Stegman", 6)
    new = next(DbaseTable(public_data / "dbf/dbase_8c.dbf").dicts())
    assert (new["ID"], new["Name"], new["Length_CM"]) == (1, "Clown Triggerfish", 100)
    memos = DbaseTable(public_data / "dbf/dbase_8b.dbf").texts("MEMO").tolist()
    assert (memos[1], memos[4]) == ("Second memo", "Fifth memo")
