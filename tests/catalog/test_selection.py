import math

from hypothesis import given
from hypothesis import strategies as st

from smtui.catalog.selection import Selection, Source
from smtui.model.field import Field
from smtui.model.options import ReadOptions
from smtui.model.table import MemoryTable
from smtui.sources.opening import open_source
from tests.dos import dos_database

FIELDS = (Field("N"), Field("T", "text"))
ROWS = st.lists(
    st.fixed_dictionaries(
        {
            "N": st.none() | st.sampled_from([-1.5, 0, 2, math.inf]),
            "T": st.none() | st.text("aAbЯя東 ", min_size=1, max_size=2),
        }
    )
)


@given(ROWS, st.permutations("NT"), st.lists(st.booleans(), min_size=2, max_size=2))
def test_sorting_is_stable_with_missing_values_last(rows, names, descending):
    expected = list(range(len(rows)))
    for name, down in reversed(list(zip(names, descending, strict=True))):
        keys = {n: rows[n][name] for n in expected if rows[n][name] is not None}
        keys = {n: key.casefold() if name == "T" else key for n, key in keys.items()}
        expected = sorted(keys, key=keys.get, reverse=down) + [n for n in expected if n not in keys]
    table = Selection(Source("", (), MemoryTable.from_dicts(FIELDS, rows), ReadOptions()))
    keys = ["-" * down + name.lower() for name, down in zip(names, descending, strict=True)]
    assert table.sort(*keys).source_rows().tolist() == expected


def test_a_record_includes_partners_outside_the_selection(dos):
    rows = open_source([dos[0]]).select("verang=90").sort("-dist", "horang")
    assert [c.recid for c in rows.record(0).components] == [
        "GAZ76BUK.NS",
        "GAZ76BUK.EW",
        "GAZ76BUK.UD",
    ]
    groups = list(rows.record_groups())
    assert [group.positions for group in groups] == [(0, 1), (2, 3), (4, 5)]
    for group in groups:
        chosen = [group.handles[place].recid for place in group.chosen]
        assert chosen == [rows.component(position).recid for position in group.positions]


def test_rows_with_no_station_are_not_lumped_together(tmp_path):
    dos_database(tmp_path, edit=lambda row, entry: row.update(stid=""))
    assert [len(group.handles) for group in open_source([tmp_path]).record_groups()] == [1] * 9


def test_a_large_table_finds_the_same_partners(dos, monkeypatch):
    numbered = open_source([dos[0]])
    expected = [numbered.partners(row).source_rows().tolist() for row in range(len(numbered))]
    monkeypatch.setattr("smtui.catalog.selection._MOST_NUMBERED", 0)
    large = open_source([dos[0]])
    assert [large.partners(row).source_rows().tolist() for row in range(len(large))] == expected
