import os
import struct
from concurrent.futures import ThreadPoolExecutor

import dbf
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from smtui.dbase import columns, rowfile
from smtui.dbase import table as table_module
from smtui.dbase.table import DbaseTable
from smtui.dbase.writer import write_table
from smtui.errors import DataError, UsageError
from smtui.model.field import Field
from smtui.model.table import MemoryTable, TextColumn, cells
from tests.dbase.handmade import dbf_bytes, one_column

PAIR = [("NAME", "C", 6, 0), ("MO", "N", 6, 2)]
ROWS = [b" Gazli   6.80", b"*Gone    1.00", b" Spitak123.45"]
BOTH = [{"NAME": "Gazli", "MO": 6.8}, {"NAME": "Spitak", "MO": 123.45}]


@pytest.fixture
def opened(tmp_path):
    def opened(data, encoding=None, name="t.dbf"):
        (tmp_path / name).write_bytes(data)
        return DbaseTable(tmp_path / name, encoding)

    return opened


@pytest.fixture
def bytes_read(monkeypatch):
    sizes, fill = [], rowfile.OpenFile.fill

    def counted(self, buffer, offset):
        sizes.append(len(buffer))
        fill(self, buffer, offset)

    monkeypatch.setattr(rowfile.OpenFile, "fill", counted)
    return sizes


def numbered(count, deleted=()):
    rows = [
        b"%c%-8d%7d%s" % (42 if n in deleted else 32, n % 7, n, b"x" * 99) for n in range(count)
    ]
    return dbf_bytes([("KIND", "C", 8, 0), ("N", "N", 7, 0), ("REST", "C", 99, 0)], rows)


@pytest.mark.parametrize(
    "data",
    [
        dbf_bytes(PAIR, ROWS),
        dbf_bytes(PAIR, ROWS, end=b""),
        dbf_bytes(PAIR, ROWS, padding=5),
        dbf_bytes(PAIR, ROWS, end=b"\x1a" + b"Old     9.00" + ROWS[0]),
        dbf_bytes(PAIR, ROWS, end=b"\0" * 100),
        dbf_bytes(PAIR, [row.replace(b" ", b"\0", 1) if row[0] == 32 else row for row in ROWS]),
        dbf_bytes([("NAME", "C", 6, 2), PAIR[1]], ROWS),
    ],
    ids=["clean", "no mark", "long rows", "packed", "padded", "flag 0", "stray decimals"],
)
def test_every_live_row_aligned(opened, data):
    table = opened(data, name="a[1].dbf")
    assert list(table.dicts()) == BOTH
    assert not table.notices


@pytest.mark.parametrize("count", [0, 1, 7, 2**32 - 1])
def test_a_wrong_count_gives_the_whole_rows_and_a_warning(opened, count):
    table = opened(dbf_bytes(PAIR, ROWS, count=count))
    assert list(table.dicts()) == BOTH
    assert "header counts" in table.notices[0]


@pytest.mark.parametrize("mark", [b"", b"\x1a"])
def test_a_file_cut_anywhere_gives_whole_rows_or_an_error(opened, mark):
    data = dbf_bytes(PAIR, ROWS, end=b"")
    for size in range(len(data)):
        try:
            table = opened(data[:size] + mark)
        except DataError as error:
            assert "t.dbf" in str(error)
        else:
            assert list(table.dicts()) in ([], BOTH[:1])
            assert table.notices


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 300), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_mutated_file_reads_or_is_refused(opened, changes):
    fields = [*PAIR, ("DAY", "D", 8, 0), ("I", "I", 4, 0, 2), ("M", "M", 4, 0), ("F", "0", 1, 0)]
    data = bytearray(dbf_bytes(fields, [r + b"19760517" + b"\1" * 9 for r in ROWS], version=0x30))
    for place, byte in changes:
        data[place] = byte
    try:
        table = opened(bytes(data))
    except DataError as error:
        assert "t.dbf" in str(error)
    else:
        assert len(list(table.dicts())) == len(table)


@pytest.mark.parametrize(
    ("data", "what"),
    [(b"", "empty"), (b"RECID,MO\n" * 9, "is text"), (b"PK\x03\x04" + b"\0" * 99, "zip archive")],
)
def test_what_is_not_a_table_is_named(opened, data, what):
    with pytest.raises(DataError, match=what):
        opened(data)


def test_rows_that_have_slipped_are_refused(opened):
    data = numbered(20)
    with pytest.raises(DataError, match="do not line up"):
        opened(data[:200] + b"\r" + data[200:])


def test_the_order_of_evidence_for_the_encoding(opened, tmp_path):
    def read(page, driver=0, given=None):
        table = opened(one_column("C", ["Газли, Узбекистан".encode(page)], driver=driver), given)
        return table.texts("X").tolist()[0] == "Газли, Узбекистан", table

    for page, driver in [("cp866", 0), ("cp866", 0x57), ("cp866", 1), ("cp1251", 0x65)]:
        right, table = read(page, driver)
        assert right
        assert f"read as {page}" in table.notices[0]
    assert read("utf-8", 0x57)[0]
    assert read("mac-cyrillic", 0x96)[0]
    (tmp_path / "T.Cpg").write_text("ISO 88595\n")
    assert read("iso8859-5", 0x65)[0]
    assert read("koi8-r", 0x65, "koi8-r")[0]
    with pytest.raises(UsageError, match="cannot be in utf-16"):
        read("cp866", given="utf-16")


def test_a_stray_byte_in_a_utf8_table_spoils_one_cell_and_is_told(opened):
    table = opened(one_column("C", ["México".encode(), b"Caf\xe9"]))
    assert table.texts("X").tolist() == ["México", "Caf\ufffd"]
    assert "1 value of X (first in row 2) not wholly utf-8" in table.notices[-1]


def test_a_tie_between_code_pages_goes_to_cp866(opened):
    assert opened(one_column("C", [b"\xff"])).encoding == "cp866"


def test_text_that_first_leaves_ascii_deep_in_the_file(opened):
    table = opened(one_column("C", [b"x" * 200] * 9000 + ["Спитак".encode("cp866")]))
    assert table.texts("X").tolist()[-1] == "Спитак"


def test_unreadable_values_are_counted_once_however_they_are_read(opened):
    table = opened(one_column("N", [b"0", b"***", b"   ", b"."]))
    for rows in (np.array([1]), np.array([3, 1]), None):
        table.numbers("X", rows)
    assert cells(table.numbers("X")) == [0, None, None, None]
    assert ["2 values of X (first in row 2)" in notice for notice in table.notices] == [True]


def test_names_are_made_distinct_and_queryable(opened):
    fields = [("A", "C", 1, 0), ("a", "C", 1, 0), ("A_2", "C", 1, 0), ("ZIP:CODE", "C", 1, 0)]
    row = next(opened(dbf_bytes(fields, [b" 1234"])).dicts())
    assert row == {"A": "1", "a_3": "2", "A_2": "3", "ZIP_CODE": "4"}


def test_clippers_long_text(opened):
    table = opened(dbf_bytes([("T", "C", 44, 1), PAIR[1]], [b" " + b"x" * 300 + b"  6.80"]))
    assert list(table.dicts()) == [{"T": "x" * 300, "MO": 6.8}]


def test_visual_foxpro_types_as_another_library_writes_them(tmp_path):
    specs = "name C(8) null; count I null; price Y; ratio B; moment T; note M; sure L"
    peer = dbf.Table(str(tmp_path / "v.dbf"), specs, dbf_type="vfp", codepage="cp1251")
    with peer:
        peer.append(("Газли", -5, 12.25, 0.1, dbf.DateTime(1976, 5, 17, 2, 58, 41), "долго", True))
        peer.append((dbf.Null, dbf.Null, 0, 0.0, None, "", False))
    first, second = DbaseTable(tmp_path / "v.dbf").dicts()
    assert list(first.values()) == ["Газли", -5, 12.25, 0.1, "1976-05-17 02:58:41", "долго", 1]
    assert second == {"PRICE": 0, "RATIO": 0, "SURE": 0}


def test_varying_text(opened):
    fields = [("V", "V", 4, 0), ("_NullFlags", "0", 1, 0)]
    table = opened(dbf_bytes(fields, [b" ab \2\1", b" abcd\0"], version=0x32))
    assert table.texts("V").tolist() == ["ab", "abcd"]


def test_dbase_2_and_7(opened):
    head = struct.pack("<BH3xH", 2, 1, 5) + struct.pack("<11scB2xB", b"MO", b"N", 4, 1) + b"\r"
    assert list(opened(head.ljust(521, b"\0") + b"  6.8\x1a").dicts()) == [{"MO": 6.8}]
    head = struct.pack("<4BIHH56x", 4, 99, 1, 1, 1, 117, 5)
    head += struct.pack("<32scB14x", b"A long field name", b"I", 4) + b"\r"
    assert list(opened(head + b" \x7f\xff\xff\xfe").dicts()) == [{"A_long_field_name": -2}]


def test_memos_and_a_missing_memo_file(opened, tmp_path):
    data = one_column("M", [b"         1", b"", b"9"], version=0x83)
    assert "memo file" in opened(data).notices[0]
    (tmp_path / "t.DBT").write_bytes(b"\0" * 512 + b"A long note\x1a\x1a")
    table = opened(data)
    assert table.texts("X").tolist() == ["A long note", "", ""]
    assert "1 value of X" in table.notices[0]


@given(st.sets(st.integers(0, 299)), st.lists(st.integers(0, 10**6), max_size=40))
def test_any_rows_in_any_order_among_deleted_ones(opened, monkeypatch, deleted, picks):
    monkeypatch.setattr(rowfile, "_BLOCK_BYTES", 2000)
    monkeypatch.setattr(rowfile, "_GAP_BYTES", 500)
    table = opened(numbered(301, deleted))
    live = np.array([n for n in range(301) if n not in deleted])
    rows = np.array(picks, int) % len(live)
    assert table.numbers("N", rows).tolist() == live[rows].tolist()
    assert table.raw("N", rows).astype(int).tolist() == live[rows].tolist()
    assert table.numbers("N").tolist() == live.tolist()
    assert table.texts("KIND").tolist() == [str(n % 7) for n in live]


def test_a_column_of_keys_past_what_is_remembered(opened, monkeypatch):
    monkeypatch.setattr(columns, "_REMEMBERED", 50)
    monkeypatch.setattr(rowfile, "_BLOCK_BYTES", 300)
    monkeypatch.setattr(table_module, "_BATCH_ROWS", 30)
    keys = [f"K{n}" if n % 200 else f"Ключ{n}" for n in range(700)] + ["same"] * 100
    assert opened(one_column("C", [key.encode() for key in keys])).texts("X").tolist() == keys


def test_reads_touch_only_what_they_need(opened, bytes_read):
    table = opened(numbered(20_000))
    for rows in (np.array([19_000, 5, 9000]), np.arange(4000, 8096)):
        bytes_read.clear()
        assert len(list(table.dicts(rows))) == len(rows)
        assert sum(bytes_read) == 115 * len(rows)
    bytes_read.clear()
    table.load(["N", "KIND"])
    assert (table.numbers("N")[-1], table.texts("KIND").tolist()[-1]) == (19_999, "0")
    assert sum(bytes_read) == 115 * 20_000


def test_the_cache_of_columns_is_bounded(opened, monkeypatch, bytes_read):
    monkeypatch.setattr(table_module, "COLUMN_CACHE_BYTES", 9000)
    table = opened(numbered(1000))
    bytes_read.clear()
    for name in ("N", "N", "KIND", "N"):
        table.column(name)
    assert sum(bytes_read) == 3 * 115 * 1000


def test_a_row_deleted_by_a_program_that_keeps_the_files_time_is_gone(tmp_path):
    path, count = tmp_path / "big.dbf", 25_000
    write_table(path, MemoryTable([Field("N", "number", 200, 0)], [np.arange(count)]))
    before = path.stat()
    with path.open("r+b") as file:
        file.seek(65)
        file.write(b"*")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert DbaseTable(path).numbers("N").tolist() == list(range(1, count))


def test_threads_read_one_snapshot_after_the_file_is_replaced(opened, tmp_path):
    table = opened(numbered(5000))
    (tmp_path / "new").write_bytes(numbered(3))
    (tmp_path / "new").replace(table.path)
    wanted = [np.arange(n, 5000, 97) if n % 5 else None for n in range(40)]
    with ThreadPoolExecutor(4) as pool:
        for rows, got in zip(
            wanted, pool.map(lambda r: table.numbers("N", r), wanted), strict=True
        ):
            assert np.array_equal(got, np.arange(5000) if rows is None else rows)


def test_a_file_cut_while_open_is_an_error(opened):
    table = opened(numbered(100))
    os.truncate(table.path, 500)
    with pytest.raises(DataError, match="cut short while it was open"):
        table.numbers("N")


def test_the_cache_holds_a_query_on_three_numbers_and_a_code_of_a_million_rows(
    monkeypatch, tmp_path, bytes_read
):
    count = 100_000
    monkeypatch.setattr(table_module, "COLUMN_CACHE_BYTES", table_module.COLUMN_CACHE_BYTES // 10)
    fields = [*(Field(name, "number", 6, 0) for name in "ABC"), Field("SOIL", "text", 1)]
    soils = TextColumn.of(["1", "2"] * (count // 2))
    write_table(tmp_path / "t.dbf", MemoryTable(fields, [*[np.arange(count)] * 3, soils]))
    table = DbaseTable(tmp_path / "t.dbf")
    bytes_read.clear()
    table.load(field.name for field in fields)
    for field in fields * 2:
        table.column(field.name)
    assert sum(bytes_read) == count * table.header.row_length


def test_a_column_of_a_few_codes_may_gain_another_late(tmp_path):
    texts = ["D1", "", "D2"] * 30_000 + ["D", "D3", "D1"]
    write_table(tmp_path / "T.DBF", MemoryTable([Field("KIND", "text", 15)], [texts]))
    assert DbaseTable(tmp_path / "T.DBF").texts("KIND").tolist() == texts
