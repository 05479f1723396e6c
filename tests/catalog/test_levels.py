import json
from collections import defaultdict
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import smtui
from smtui.catalog.parameters import Catalog
from smtui.catalog.selection import Source
from smtui.model.attributes import PARAMETERS
from smtui.model.options import ReadOptions
from smtui.model.table import MemoryTable
from tests.cli.test_select import smtui as run

ROW = st.fixed_dictionaries(
    {
        "EVID": st.sampled_from(["A", "B", "C", ""]),
        "STID": st.sampled_from(["X", "Y", "Z", ""]),
        "INSTRID": st.sampled_from(["MAIN", "DEEP"]),
        "DIST": st.sampled_from([None, 5.0, 20.0, 80.0]),
        "MAXACC": st.floats(1, 900),
    }
)


def record_of(number, row):
    return (row["EVID"], row["STID"], row["INSTRID"]) if row["EVID"] and row["STID"] else number


@given(st.lists(ROW, max_size=25), st.sampled_from(["record", "station", "event"]), st.booleans())
def test_a_level_agrees_with_grouping_by_hand(rows, level, is_filtered):
    table = Catalog(MemoryTable.from_dicts(PARAMETERS, rows))
    whole = Source("t", (Path("t"),), table, ReadOptions(), is_catalog=True).whole
    chosen = whole.select("maxacc>300" * is_filtered).sort("-MAXACC")
    groups = defaultdict(list)
    for number, row in enumerate(rows):
        if row["MAXACC"] > 300 or not is_filtered:
            keys = {"record": record_of(number, row), "station": row["STID"], "event": row["EVID"]}
            groups[keys[level]].append((number, row))
    found = smtui.select_by(chosen, level)
    names = ("COMPONENTS", "RECORDS", "STATIONS", "EVENTS", "PGA", "MINDIST", "MAXDIST")
    for got, members in zip(
        found.dicts(None, [*map(found.field, names)]), groups.values(), strict=True
    ):
        distances = [row["DIST"] for _, row in members if row["DIST"]]
        assert got == {
            "COMPONENTS": len(members),
            "RECORDS": len({record_of(*each) for each in members}),
            "STATIONS": len({row["STID"] for _, row in members} - {""}),
            "EVENTS": len({row["EVID"] for _, row in members} - {""}),
            "PGA": max(row["MAXACC"] for _, row in members),
            **({"MINDIST": min(distances), "MAXDIST": max(distances)} if distances else {}),
        }


def test_the_samples_earthquakes_from_the_shell():
    rows = json.loads(run("select", "--by", "event", "--sort=-STATIONS", "-f", "json").stdout)
    assert [(row["EVNAME"], row["STATIONS"], row["COMPONENTS"]) for row in rows] == [
        ("Nisqually", 13, 39), ("South Napa", 7, 20), ("Ridgecrest", 3, 9)
    ]  # fmt: skip
    assert run("select", "--by", "stations", "--where", "dist<13", "--count").stdout == "4\n"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--by", "sensor"], "record, station or event"),
        (["--by", "event", "-c", "STID"], "differs"),
    ],
)
def test_what_a_level_cannot_give_is_named(words, said):
    result = run("select", *words)
    assert (result.exit_code, said in result.stderr) == (2, True)
