"""Catalog cells as people type them: each is read rightly, or named with its line and value."""

import datetime as dt
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtui
from smtui.catalog.typed_dates import read_dates
from smtui.dbase.writer import write_table
from smtui.model.attributes import ATTRIBUTES
from smtui.model.table import MemoryTable
from tests.cli.records import column, rows
from tests.cli.test_select import smtui as run


@pytest.fixture
def catalog(tmp_path):
    """Writes a catalog with these columns, whose first row is on line 2."""

    def write(**columns):
        lines = [("RECID", *columns)]
        lines += [(f"R{n}", *row) for n, row in enumerate(zip(*columns.values(), strict=True))]
        (tmp_path / "t.csv").write_text("".join(";".join(line) + "\n" for line in lines), "utf-8")
        return tmp_path / "t.csv"

    return write


def selected(path):
    result = run("select", path, "--format", "json")
    return json.loads(result.stdout), result.stderr


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("MO", {"6.9 Mw": 6.9, "ML=5,2": 5.2, "M7": 7, "6.1 (Ms)": 6.1, "n.d.": None, "6.7": 6.7}),
        ("STLON", {"121.572 W": -121.572, "E 13.4": 13.4, "121°34'12\" W": -121.57, "-5°": -5}),
        ("EVLAT", {"36 58.5 S": -36.975, "N36.5°": 36.5, "-33:30:00": -33.5, "−1.5": -1.5}),
        ("DIST", {"12 km": 12, "1500 m": 1.5, "10mi": 16.09344, "-": None}),
        ("MAXACC", {"0.1 g": 98.0665, "250 gal": 250, "1.5 m/s2": 150}),
        ("INTMAX", {"VIII": 8, "ix": 9, "7": 7}),
        ("HORANG", {"90°": 90, "-1": None}),
        ("DATE", {"17 May 1976": "1976-05-17", "May 1st, 1976": "1976-05-01", "?": None}),
        ("DATE", {"19760517": "1976-05-17", "1976/5/7": "1976-05-07", "7.5.1976": "1976-05-07"}),
        ("TIME", {"8:37 PM": 203700, "12:05 a.m.": 500, "2h58m41.5s": 25841.5, "25841": 25841}),
    ],
)
def test_cells_that_are_read(catalog, name, cells):
    found, told = selected(catalog(**{name: cells}))
    assert (column(found, name), told) == (pytest.approx(list(cells.values())), "")


@pytest.mark.parametrize(
    ("name", "sound", "cells"),
    [
        ("DIST", "28.6", ["~18", "<5", "5-10", "12 gal", "-4"]),
        ("MO", "6.7", ["69", "6.9/7.1", "big"]),
        ("STLAT", "37.8", ["-121.572", "36.9 W", "-36.9 N", "36 75 N"]),
        ("HORANG", "90", ["400"]),
        ("VS30", "257", [">760"]),
        ("DATE", "1976-05-17", ["1976-02-30", "1976", "spring 1976", "1976-05-17 25:00"]),
        ("DATE", "19760517", ["19761317", "760517"]),
        ("TIME", "02:58:41", ["25:00", "13:00 PM", "noon", "27000"]),
    ],
)
def test_each_cell_that_is_dropped_is_named(catalog, name, sound, cells):
    found, told = selected(catalog(**{name: [sound, *cells]}, EVID="E" * (len(cells) + 1)))
    assert [value is None for value in column(found, name)] == [False] + [True] * len(cells)
    assert all(f"line {line}: '{cell}'" in told for line, cell in enumerate(cells, 3)), told


def test_a_magnitudes_scale_is_kept(catalog):
    assert column(selected(catalog(MO=["6.9 MW", "5", "mb 4"]))[0], "MTYPE") == ["Mw", None, "mb"]
    found, _ = selected(catalog(MAG=["6.9 Mw", "5 ML"], MTYPE=["Mw GCMT", ""]))
    assert column(found, "MTYPE") == ["Mw GCMT", "ML"]


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [
        ({"DATE": ["1989-10-18 00:04:15"]}, ("1989-10-18", 415)),
        ({"DATE": ["1995-01-17T05:46:52+09:00"]}, ("1995-01-16", 204652)),
        ({"DATE": ["17 Oct 1989, 5:04:15 PM PDT"]}, ("1989-10-18", 415)),
        ({"DATE": ["1995-01-17"], "TIME": ["05:46:52 JST"]}, ("1995-01-16", 204652)),
        ({"DATE": ["5/18/40"], "TIME": ["8:37 PM"]}, ("1940-05-18", 203700)),
        ({"DATE": ["4/5/11", "28/2/01"], "TIME": ["1:00", ""]}, ("2011-05-04", 10000)),
        ({"DATE": ["27897.75"]}, ("1976-05-17", 180000)),
        ({"DATE": ["27897"], "TIME": ["0.125"]}, ("1976-05-17", 30000)),
    ],
)
def test_an_origin_time_is_in_utc(catalog, db, columns, wanted):
    run("import", db, path := catalog(**columns))
    for first in (selected(path)[0][0], rows("select", db)[0]):
        assert (first["DATE"], first["TIME"]) == wanted


def test_what_is_assumed_of_a_date_is_said_and_what_is_doubtful_is_not_read(catalog):
    assert "1931 to 2030" in selected(catalog(DATE=["17-May-76"]))[1]
    assert "count of days" in selected(catalog(DATE=["27897"]))[1]
    found, told = selected(catalog(DATE=["1/2/03", "4/5/06"]))
    assert (column(found, "DATE"), "line 3: '4/5/06' in DATE may" in told) == ([None] * 2, True)


@given(
    st.lists(st.dates(dt.date(1931, 1, 1), dt.date(2030, 12, 31)), min_size=1, max_size=4),
    st.sampled_from(["%m/%d/%y", "%d/%m/%y", "%y-%m-%d", "%d.%m.%y", "%d-%b-%y", "%B %d, %Y"]),
)
def test_a_date_is_right_or_in_doubt(days, form):
    cells = [day.strftime(form) for day in days]
    read = read_dates(cells)
    assert all(c in read.doubtful or read.days[c] == d for c, d in zip(cells, days, strict=True))


def test_half_a_position_is_none(catalog, db):
    places = {"STLAT": ["42.377", "-121.5", "51.5"], "STLON": ["", "36.9", "0"]}
    told = run("import", db, catalog(**places, EVLAT=["42"] * 3, EVLON=["13"] * 3)).stderr
    assert "line 2: '42.377' in STLAT is no position without STLON" in told
    found = [(row["STLAT"], row["STLON"], row["DIST"] is None) for row in rows("select", db)]
    assert found == [(None, None, True), (None, None, True), (51.5, 0, False)]
    run("update", db, "-w", "recid=R2", "--set", "stlon=")
    assert rows("select", db)[2]["STLON"] is None
    run("select", catalog(**places), "--save", db.with_suffix(".dbf"))
    assert rows("select", db.with_suffix(".dbf"))[0]["STLON"] is None


def foreign(folder, **columns):
    folder.mkdir()
    table = MemoryTable([ATTRIBUTES[name] for name in columns], list(columns.values()))
    write_table(folder / "CATALOG.DBF", table)
    return folder


@pytest.mark.filterwarnings("ignore::smtui.SmtuiWarning")
def test_verify_finds_impossible_values_and_an_import_leaves_them_out(tmp_path, db):
    old = foreign(tmp_path / "old", RECID=["A", "B"], MO=[69, 6], TIME=[0, 256100], HORANG=[400, 0])
    faults = " ".join(smtui.verify(old))
    assert all(each in faults for each in ("A: MO = 69 is", "A: HORANG = 400", "B: TIME = 256100"))
    assert "row 1: '69' in MO is outside -5 to 10" in run("import", db, old).stderr
    assert (column(rows("select", db), "MO"), run("verify", db).exit_code) == ([None, 6], 0)


@pytest.mark.parametrize(("other", "code"), [(2.6, 1), (6.3, 0)])
def test_verify_reports_one_earthquake_with_two_magnitudes(tmp_path, other, code):
    keys = {"RECID": ["A", "B", "C", "D"], "EVID": ["E1", "E2", "E1", "E1"]}
    result = run("verify", foreign(tmp_path / "old", **keys, MO=[6.2, 5, other, 6.2]))
    assert (result.exit_code, result.stderr.count("has two magnitudes")) == (code, 1)
    assert all(each in result.stderr for each in ("EVID E1", f"{other} (C)", "6.2 (A, D)"))


@pytest.mark.parametrize("name", ["VS30", "DIST", "Z1"])
def test_one_odd_cell_leaves_a_joined_column_a_number(catalog, tmp_path, db, name):
    run("import", db, catalog(STID=["KAR", "GIL", "TAR"]))
    (tmp_path / "s.csv").write_text(f"STID,{name}\nKAR,-999\nGIL,>760\nTAR,257\n")
    told = run("update", db, "--from", tmp_path / "s.csv").stderr
    assert all(each in told for each in ("line 2: '-999'", "line 3: '>760'")), told
    assert column(rows("select", db, "-w", f"{name}<300"), "STID") == ["TAR"]


def test_setting_half_a_position_makes_no_place(catalog, db):
    run("import", db, catalog(EVLAT=["42"], EVLON=["13"]))
    run("update", db, "--set", "stlat=42.5")
    assert [rows("select", db)[0][name] for name in ("STLAT", "STLON")] == [42.5, None]
    run("update", db, "--set", "stlon=0")
    assert rows("select", db)[0]["STLON"] == 0


@pytest.mark.parametrize(
    ("heading", "cells", "values"),
    [
        ("STLAT (S)", ["33.45", "10 N", "-5"], [-33.45, 10, None]),
        ("STLON (°W)", ["70.66", "0"], [-70.66, 0]),
        ("STLON [deg west]", ["-70.66", "-71"], [-70.66, -71]),
        ("EVLAT (deg N)", ["33.45", "-5"], [33.45, -5]),
        ("EVLAT (N/S)", ["33.45", "-5"], [33.45, -5]),
        ("EVLAT (GPS)", ["33.45"], [33.45]),
        ("EVLAT (rad)", ["0.5"], [28.64788976]),
        ("EVLAT (dd.mm)", ["33.27"], [None]),
        ("DAMP (%)", ["5", "60%"], [0.05, 0.6]),
        ("TIME", ["0437", "1430", "45", "05:46:52"], [43700, 143000, 4500, 54652]),
        ("TIME", ["437", "54652"], [437, 54652]),
        ("TIME", ["437.0"], [437]),
        ("TIME", ["000437"], [437]),
        ("TIME (hhmmss)", ["0437"], [437]),
        ("TIME (UTC+9)", ["14:46", "14:46 UTC"], [54600, 144600]),
        ("TIME (UTC)", ["14:46"], [144600]),
        ("TIME (local)", ["14:46"], [None]),
        ("TIME (CET)", ["14:46"], [None]),
        ("DATE (yy.mm.dd)", ["06.05.07"], ["2006-05-07"]),
        ("DATE (mm/dd/yyyy)", ["03/04/2010", "13/04/2010"], ["2010-03-04", None]),
    ],
)
def test_a_headings_qualifier_is_used_or_named(catalog, heading, cells, values):
    found, told = selected(catalog(**{heading: cells}))
    assert column(found, heading.split()[0]) == pytest.approx(values)
    assert ("left missing" in told) == (None in values)
    assert ("not understood" in told) == ("GPS" in heading)


def test_a_headings_zone_moves_the_date_too(catalog):
    (row,), _ = selected(catalog(DATE=["1995-01-17"], **{"TIME (JST)": ["05:46:52"]}))
    assert (row["DATE"], row["TIME"]) == ("1995-01-16", 204652)


def test_a_plain_table_reads_typed_numbers_and_loses_no_cell(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "STID,STLAT,Longitude,VS30,Magnitude,Depth,Street\n"
        "A,36.82 S,70°30′W,760 m/s,Mw 6.9,12 km,5 N\nB,10,3,360,7,deep,6 S\n",
        "utf-8",
    )
    found, told = selected(path)
    names = "STLAT", "LONGITUDE", "VS30", "MAGNITUDE", "DEPTH", "STREET"
    assert [found[0][name] for name in names] == [-36.82, -70.5, 760, 6.9, "12 km", "5 N"]
    assert "line 3: 'deep' in Depth is not a number" in told
    assert run("select", path, "--where", "stlat<0 and vs30>400", "--count").stdout.strip() == "1"
