"""A layout wins over whatever the file says."""

import numpy as np
import pytest

from smtui.errors import UsageError
from smtui.formats.recognition import looks_like_table
from smtui.model.options import ReadOptions
from tests.formats.harness import components
from tests.formats.plain.printed import (
    COUNT,
    GAL,
    THREE,
    TIMES,
    G,
    column,
    is_right,
    refusal,
    table,
)

PAIRS = np.column_stack((TIMES, GAL)).ravel()
RAGGED = "".join(column(part, 9) for part in np.split(GAL, [3, 10, 30, 31]))
WORDS = ["a b", "c"] * (COUNT // 2)
READ_BY = {
    "skip=3,dt=0.01,units=gal,scale=0.5": "Units: g\nScale: 7\ndt = 1\n" + column(GAL * 2),
    "dt=0.01,units=gal": "Time (s),Vel (m/s)\n" + table(TIMES**2, GAL),
    "units=gal,dt=10ms": "dt = 5\nUnits: g x 100\nPGA = 3 g\nDuration: 9 s\n" + column(GAL),
    "scale=-1": "Time,Acc x10^-3 (gal)\n" + table(TIMES, -GAL),
    "columns=t:-:a:-,units=g": "Period,Mag,Dist,Depth\n" + table(TIMES, GAL, GAL / G, GAL),
    "columns=-:a:-:t,units=gal": table(WORDS, GAL, ["#N/A"] * COUNT, TIMES, separator=";"),
    "columns=t:a:-,units=gal": table(TIMES, GAL, ["", "", "", "odd one"] * 60, separator=" "),
    "columns=ms:a,units=gal": table(TIMES * 1000, GAL),
    "columns=t:a,units=gal,decimal=comma": table(TIMES, GAL, separator=" ").replace(".", ","),
    "pairs,units=gal": "".join(column(part, 6) for part in np.split(PAIRS, [4, 22])),
    "pairs,columns=-:t:a:t:a,units=gal": table(range(120), *PAIRS.reshape(-1, 4).T),
    "wrapped,dt=0.01,units=gal": RAGGED,
    "wrapped,columns=t:a:a:a,units=gal": table(TIMES[::3], *GAL.reshape(-1, 3).T),
    "wrapped,width=6,scale=0.01,dt=0.01,units=gal": column(np.round(GAL * 100), 10, "%06d"),
    "transposed,units=gal": table(*np.column_stack((TIMES, GAL))),
    "skip=301,last=541,dt=0.01,units=gal": "Words 12\n" * 300 + "1 2\n" + column(GAL) + "7\n8\n",
    "count=240,dt=0.01,units=gal": "NPTS = 9\n" + column(np.append(GAL, [1, 2])),
}


@pytest.mark.parametrize("layout", READ_BY)
def test_a_layout_wins(layout):
    assert is_right(components(READ_BY[layout], layout=layout, dt=0.5))


def test_columns_give_directions_and_keep_the_headings_units():
    text = "Time,X (g),Y (gal),Z (g)\n" + table(TIMES, THREE[0] / G, THREE[1], THREE[2] / G)
    found = components(text, layout="columns=t:067:T:down")
    assert is_right(found, THREE)
    assert [each.direction for each in found] == ["067", "Horizontal", "Down"]
    (found,) = components(column(GAL, 8), layout="wrapped,columns=E,dt=0.01,units=gal")
    assert found.direction == "E"


def test_columns_that_do_not_match_the_file_are_refused():
    message, readings = refusal(table(TIMES, *THREE), layout="columns=t:N,units=gal")
    assert "it has 4 columns, and the layout names 2" in message
    assert is_right(readings[0])


def test_skipped_lines_are_not_used_but_suggest_the_answer():
    message, readings = refusal("dt = 0.005\nUnits: m/s2\n" + column(GAL / 100), layout="skip=2")
    assert "outside the lines that are skipped" in message
    assert is_right(readings[0], dt=0.005)


@pytest.mark.parametrize(
    ("layout", "message"),
    [("columns=t:q", "'q' is no kind"), ("columns=t:-", "no samples"), ("units=ell", "'ell'")],
)
def test_a_layout_that_no_file_could_have_is_bad_usage(layout, message):
    with pytest.raises(UsageError, match=message):
        looks_like_table(b"1\n2\n", ReadOptions(layout=layout))


def test_a_layout_chooses_between_table_and_record():
    record, catalog = b"Time,Acc (g)\n0,1\n0.01,2\n0.02,1\n", b"mag,dist,pga\n6,10,1\n7,20,2\n"
    assert [looks_like_table(each) for each in (record, catalog)] == [False, True]
    assert looks_like_table(record, ReadOptions(layout="table"))
    assert not looks_like_table(catalog, ReadOptions(layout="columns=-:-:a"))


@pytest.mark.parametrize(
    ("text", "is_table"),
    [
        ("Time (s),Acc (g),Remarks\n" + table(TIMES, GAL, ["checked"] * COUNT), False),
        ("Time,NS,EW,UD\n" + table(TIMES, *THREE), False),
        ("Time,X (g),Y (g),Z (g)\n" + table(TIMES, *THREE), False),
        ("There are 240 values\nspaced at 0.01 s\n" + column(GAL, 4), False),
        ("An earthquake of January 16, 1995\n" + table(TIMES, GAL), False),
        ("Station,Time,Acc (g)\n" + table(["ABC"] * COUNT, np.abs(GAL), np.abs(GAL)), True),
        ("Station,Acc (g)\n" + table(["ABC"] * COUNT, np.abs(GAL)), True),
        ("RECID,FREQUENCY,FAS\n" + table(["A.B.N"] * COUNT, TIMES, np.abs(GAL)), True),
    ],
    ids=lambda value: str(value).partition("\n")[0],
)
def test_words_among_the_numbers_make_a_table_unless_time_runs_evenly(text, is_table):
    assert looks_like_table(text.encode()) == is_table
