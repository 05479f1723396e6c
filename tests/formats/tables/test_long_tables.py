"""A long table is left in its bytes and decoded on demand, with the same result as a short one."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from smtui.errors import DataError
from smtui.formats.tables import delimited, grid
from smtui.formats.tables.delimited import read_csv
from smtui.model.table import cells

PRINTED = st.builds(
    lambda form, number: form % number,
    st.sampled_from(["%.0f", "%.1f", "%.3f", "%.6g", "%.2e", "%.4E", "%+.2f", "%.17g", "%r"]),
    st.floats(-1e4, 1e4) | st.floats(-1e18, 1e18) | st.integers(-1000, 1000).map(float),
)
GAPS = st.sampled_from(["", "NA", "nan", "-", "-999", "n.d.", " "])
NEAR_NUMBERS = st.text("0019..-+eE", max_size=6) | st.sampled_from(["1234567890123456", "1e400"])
WORDS = st.sampled_from(
    ["a b", "x,y", 'say "so"', "Газли", "'=1", "1,5", "1976-05-17", "#1", "2:30"]
)
KINDS = [PRINTED, PRINTED | GAPS, NEAR_NUMBERS, PRINTED | NEAR_NUMBERS, WORDS | GAPS]
TABLES = st.lists(st.sampled_from(KINDS), min_size=2, max_size=4).flatmap(
    lambda kinds: st.lists(st.tuples(st.just("r"), *kinds), min_size=1, max_size=6)
)


def outcome(path, monkeypatch, least):
    monkeypatch.setattr(delimited, "_LEAST_IN_PLACE", least)
    try:
        table = read_csv(path)
    except DataError as error:
        return str(error)
    columns = [repr(cells(table.read(field, None))) for field in table.fields]
    fields = [replace(field, width=0) for field in table.fields]
    return fields, columns, table.notices, table.lines.tolist()


@settings(max_examples=80)
@given(TABLES, st.sampled_from(",;\t"), st.sampled_from(["", "\n\n", "Source: our own survey\n"]))
@example([("r", "1.50", "1.e2"), ("name", "PGA", "x"), ("r", "-.5", "120e-1")], ",", "")
@example([("r", "1", "2"), ("", "", ""), ("# r", "", ""), ("Total", "3", "4")], ",", "")
@example([("r", "1.234", "1,5"), ("r", "2.345", "2,5")], ";", "")
@example([("r", "1", "two\nlines"), ("r", "2", "x")], ",", "")
def test_both_ways_of_reading_agree(tmp_path, monkeypatch, rows, separator, end):
    monkeypatch.setattr(grid, "_CHUNK", 40)
    headings = ["name", "PGA", "x", "y", "z"][: len(rows[0])]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows([headings, *rows])
    (path := tmp_path / "t.csv").write_bytes(f"A title\n{text.getvalue()}{end}".encode())
    assert outcome(path, monkeypatch, 0) == outcome(path, monkeypatch, 10**9)


def test_only_what_is_asked_for_is_decoded(tmp_path, monkeypatch):
    numbers = np.random.default_rng(1).normal(size=(3000, 12)).round(4) * 10.0 ** np.arange(-6, 6)
    headings = ",".join(f"C{place}" for place in range(12))
    np.savetxt(path := tmp_path / "t.csv", numbers, "%.6g", ",", header=headings, comments="")
    decoded, decode = [], grid.Grid._numbers
    monkeypatch.setattr(grid.Grid, "_numbers", lambda *a: decoded.append(len(a[1])) or decode(*a))
    table, wanted = read_csv(path), np.loadtxt(path, delimiter=",", skiprows=1)
    assert table.numbers("C3", np.array([2999, 5])).tolist() == wanted[[2999, 5], 3].tolist()
    assert max(decoded) < 300
    assert np.array_equal([table.numbers(f"C{place}") for place in range(12)], wanted.T)


def test_a_row_that_slips_far_down_is_still_named(tmp_path):
    (tmp_path / "t.csv").write_text("a,b\n" + "1.25,x\n" * 20_000 + "1,2,3\n" + "2,y\n" * 10)
    with pytest.raises(DataError, match="line 20002: there are 3 cells"):
        read_csv(tmp_path / "t.csv")
