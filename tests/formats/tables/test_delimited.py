"""CSV tables as people save them."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.recognition import looks_like_table
from smtui.formats.tables.delimited import read_csv
from smtui.formats.writers.tables import plain_rows, write_csv
from tests.cli.records import column, rows

CLEAN = """name,date,mag,dist
Газли,1976-05-17,6.8,5.25
"Spitak, north",1988-12-07,6.9,1234.5
Рача,1991-04-29,,-0.5
"""
ROWS = [
    {"NAME": "Газли", "DATE": "1976-05-17", "MAG": 6.8, "DIST": 5.25},
    {"NAME": "Spitak, north", "DATE": "1988-12-07", "MAG": 6.9, "DIST": 1234.5},
    {"NAME": "Рача", "DATE": "1991-04-29", "MAG": None, "DIST": -0.5},
]


def written(separator, change=str, **dialect):
    stream = io.StringIO()
    cells = ([change(cell) for cell in row] for row in csv.reader(io.StringIO(CLEAN)))
    csv.writer(stream, delimiter=separator, **dialect).writerows(cells)
    return stream.getvalue()


SAVED = {
    "clean": CLEAN,
    "decimal commas": written(";", lambda cell: cell.replace(".", ",")),
    "quoted decimal commas": written(",", lambda cell: cell.replace(".", ",")),
    "tabs": written("\t"),
    "bars": written("|"),
    "all quoted": written(",", quoting=csv.QUOTE_ALL),
    "blanks": written(" ", lambda cell: cell or "NA"),
    "padded": written(";", lambda cell: f" {cell}  "),
    "old Mac": CLEAN.replace("\n", "\r"),
    "DOS": CLEAN.replace("\n", "\r\n") + "\x1a",
    "no last line end": CLEAN.rstrip(),
    "declared separator": "sep=;\n" + written(";"),
    "titles": "Strong earthquakes, 1976-1991\nCompiled: 2020-01-01\n\n" + CLEAN,
    "padded title": "Strong earthquakes,,,\n,,,\n" + CLEAN + ",,,\n",
    "comments": "# from the archive\n" + CLEAN.replace("Рача", "# checked\nРача"),
    "units row": CLEAN.replace("dist\n", "dist\n,,,km\n"),
    "footer": CLEAN + "Total,,,1239.25\n",
    "two files joined": CLEAN.replace("Рача", "name,date,mag,dist\nРача"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "typeset minus": CLEAN.replace("-0.5", "−0.5"),
    "missing code": CLEAN.replace(",,", ",-999,"),
    "spreadsheet error": CLEAN.replace(",,", ",#N/A,"),
    "dates": CLEAN.replace("1976-05-17", "17.05.1976").replace("1988-12-07", "7 Dec 1988"),
}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        table = read_csv(tmp_path / "t.csv")
        return list(plain_rows(table)), " ".join(table.notices)

    return read


@pytest.mark.parametrize("style", SAVED)
def test_every_way_of_saving_gives_the_same_rows(tmp_path, style):
    (tmp_path / "t.csv").write_bytes(SAVED[style].encode())
    assert rows("select", tmp_path / "t.csv") == ROWS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp866", "cp1251"])
def test_encodings(read, encoding):
    found, notices = read(CLEAN, encoding)
    assert found == ROWS
    assert (f"read as {encoding}" in notices) == encoding.startswith("cp")


def test_a_unit_in_a_heading_is_converted_or_keeps_the_column_apart(read):
    found, _ = read("STID,PGA (g),PGV [m/s],DIST (mi)\nA,0.1,0.25,10\n")
    assert found == [{"STID": "A", "PGA": 98.0665, "PGV": 25, "DIST_MI": 10}]


def test_a_row_of_units_is_used_only_where_its_columns_are_clear(read):
    assert read("N,PGA (g),PGV\n-,g,m/s\n1,0.1,0.5\n")[0] == [{"N": 1, "PGA": 98.0665, "PGV": 50}]
    assert read("PGV MO VS\n      (m/s)\n10.5 6.5 300\n12.5 6.1 400\n")[0][0]["PGV"] == 10.5


def test_codes_stay_text_and_zero_is_a_value(read):
    found, _ = read("STID,zip,serial,MO\n921,01234,12345678901234567,0\n")
    assert found == [{"STID": "921", "ZIP": "01234", "SERIAL": "12345678901234567", "MO": 0}]


def test_a_mark_before_three_digits_goes_by_the_other_cells(read):
    assert column(read('a,b\n"1,234",0.5\n')[0], "A") == [1234]
    assert column(read("a;b\n1,234;0,5\n")[0], "A") == [1.234]
    assert column(read("a;b\n1.234;0,5\n")[0], "A") == [1234]
    with pytest.raises(DataError, match=r"line 2: '1,234' in a.*decimals or for thousands"):
        read('a,b\n"1,234",5\n')


def test_the_order_of_day_and_month_is_never_guessed(read):
    assert read("day,n\n01/02/2003,1\n02/13/2003,2\n")[0][0]["DAY"] == "2003-01-02"
    assert read("day,n\n01/02/2003,1\n13/02/2003,2\n")[0][0]["DAY"] == "2003-02-01"
    found, notices = read("day,n\n01/02/2003,1\n")
    assert (found[0]["DAY"], "day or the month first" in notices) == ("01/02/2003", True)


def test_one_mistyped_number_is_named(read):
    _, notices = read("n,mag\n" + "1,6.5\n" * 9 + "2,6..5\n")
    assert "line 11: '6..5' in mag is not a number" in notices


@pytest.mark.parametrize("station", ["END", "SUM", "Source du Lez", "Mean Creek"])
def test_a_last_station_is_not_taken_for_a_footer(read, station):
    found, notices = read(f"STID,MO,DIST\nA,5,1\n{station},6,\nSource: our archive,,\n")
    assert (column(found, "STID"), "line 4 is taken for a footer" in notices) == (
        ["A", station],
        True,
    )


def test_a_row_that_the_file_ends_inside_is_left_out(read):
    found, notices = read(CLEAN[: CLEAN.index("-29")])
    assert (found, "ends inside line 4" in notices) == (ROWS[:2], True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (CLEAN.replace('"', "") + "X,1990-01-01,5,5\n", "line 3: there are 5 cells under 4"),
        (CLEAN.replace('north"', "north"), "line 3: a quotation mark"),
        ("a,b\n1,\0\0\0\n", "line 2: this is not text"),
    ],
)
def test_a_damaged_table_is_refused_by_line(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text)


@pytest.mark.parametrize(
    "head",
    [
        b"time,acc\n0,1.5\n0.01,2.5\n0.02,1\n",
        b"0 1.5\n0.01 2.5\n",
        b"Read me first.\nThe records are in the folders.\n",
    ],
)
def test_samples_and_prose_are_not_tables(head):
    assert not looks_like_table(head)


@given(
    st.lists(
        st.tuples(
            st.from_regex(r'[=+@]?[xé][a-z,;" ]{0,6}x', fullmatch=True), st.floats(-1e9, 1e9)
        ),
        min_size=1,
        max_size=6,
    )
)
def test_what_we_write_reads_back_the_same(read, tmp_path, cells):
    stream = io.StringIO()
    csv.writer(stream).writerows([("STNAME", "X", "MO"), *((*pair, 6.5) for pair in cells)])
    wanted = [{"STNAME": name, "X": number, "MO": 6.5} for name, number in cells]
    assert read(stream.getvalue())[0] == wanted
    write_csv([read_csv(tmp_path / "t.csv")], stream := io.StringIO())
    assert read(stream.getvalue())[0] == wanted


@given(st.text('a1,;."\n\t #-', max_size=40))
def test_any_text_reads_or_is_refused_by_name(read, text):
    try:
        assert len(read(text)[0]) <= text.count("\n") + 1
    except DataError as error:
        assert "t.csv" in str(error)


def test_the_table_of_joyner_and_boore(public_data):
    path = public_data / "flatfiles/attenu.csv"
    with path.open(newline="") as file:
        raw = list(csv.DictReader(file))
    found = rows("select", path)
    for name in ("event", "mag", "dist", "accel"):
        assert column(found, name.upper()) == [float(row[name]) for row in raw]
    assert column(found, "STATION") == [row["station"].replace("NA", "") or None for row in raw]
