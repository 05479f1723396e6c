"""Levels, edits and selections that last."""

import shlex

import numpy as np
import pytest

import smtui
from smtui.sources.opening import open_source
from tests.agency_files import contents, imported, knet_record, knet_text, peer_text, shaking, write
from tests.cli.test_select import smtui as run
from tests.terminal import ENTER, ESCAPE, Terminal
from tests.tui.driving import running


@pytest.fixture
def filled(db, inbox):
    """Two earthquakes: one at two stations, and one at the first of those."""
    later = {"origin": "2019/02/02 10:00:00", "event": (41.2, 141.5, 10, 5.1)}
    records = knet_record(inbox), knet_record(inbox, "TST002", place=(41.0, 141.5))
    imported(db, *records[0], *records[1], *knet_record(inbox / "b", **later), measures=True)
    return db


def values(db, name, query=""):
    return [row.get(name) for row in smtui.open(db).select(query).dicts()]


async def test_levels_count_their_own_rows_and_enter_goes_down(filled):
    async with running(open_source([filled])) as session:
        for sign in ("3 of 3 records", "2 of 2 stations", "2 of 2 earthquakes"):
            await session.type("b")
            assert sign in session.text
        assert "2 records at 2 stations" in session.text
        await session.type("j\n")
        assert "1 of 3 records" in session.text
        await session.press("escape")
        assert session.lines[-2].split() == ["2", "of", "2", "earthquakes", "row", "2"]
        await session.type("/stid=TST002\nt")
        assert "TST002" in session.text and "TST001" not in session.text


async def test_an_edit_reaches_every_row_that_shares_the_attribute(filled):
    async with running(open_source([filled]).select("stid=TST002"), lean=True) as session:
        await session.type("lllE6,4\n")
        assert values(filled, "MO") == [6.4] * 6 + [5.1] * 3
        assert "3 of 9  stid=TST002" in session.text
        await session.type("Eabc\n")
        assert "Error" in session.text and "Esc back" in session.text
        await session.press("escape", "z")
        assert values(filled, "MO")[0] == 6.2
        await session.type("Zx0Esoil\nrock\n")
    assert values(filled, "MO")[0] == 6.4
    assert values(filled, "SOIL") == [None] * 3 + ["1"] * 3 + [None] * 3


async def test_marked_rows_are_edited_and_removed_together(filled):
    before = contents(filled)
    async with running(open_source([filled]), lean=True) as session:
        await session.type(" j Ecomment\n[b]odd\n")
        assert values(filled, "COMMENT")[:4] == ["[b]odd", None, "[b]odd", None]
        await session.type("y")
        command = shlex.split(session.app.clipboard)
        assert run(*command[1:], "--count").stdout == "2\n"
        await session.type("D\n")
        assert "7 of 7" in session.text
        await session.type("Hzz")
        assert session.text.count("undone") == 2
    assert contents(filled) == before


async def test_removal_says_what_goes_and_passes_over_marks_that_are_out_of_sight(filled):
    async with running(open_source([filled]), lean=True) as session:
        await session.type(" b/stid=TST002 verang=0\nD")
        assert "Remove 1 of the 3 components of record 18-TST002.UP?" in session.text


async def test_the_record_view_edits_too(filled):
    async with running(open_source([filled]), lean=True) as session:
        await session.type("\nEstname\nOhma\n")
        assert "Ohma" in session.lines[0]
        await session.type("z")
        assert "Ohma" not in session.lines[0] and "Undid" in session.text


async def test_loose_files_are_made_a_database_before_an_edit(inbox, tmp_path):
    knet_record(inbox)
    async with running(open_source([inbox]), lean=True) as session:
        await session.type(f"lllE{tmp_path / 'new'}\n7\n")
    assert values(tmp_path / "new", "MO") == [7.0] * 3


async def test_the_view_is_kept_though_rows_have_gone(filled):
    async with running(open_source([filled]), lean=True) as session:
        await session.type("G bblsscstid \n")
        columns = session.app.browser.browsing.sight.columns
    smtui.remove(filled, "stid=TST002")
    async with running(open_source([filled]), lean=True) as session:
        browsing = session.app.browser.browsing
        assert "1 of 1 stations" in session.text
        assert (browsing.sight.columns, browsing.sight.shown.order) == (columns, ("-STNAME",))
        assert browsing.marked.texts("RECID").tolist() == ["19-TST001.UP"]


@pytest.mark.parametrize("is_imported", [True, False])
async def test_a_clipped_component_says_so_unasked(db, inbox, is_imported):
    counts = np.round(200000 * shaking("clipped", 2000)).clip(-60000, 60000)
    path = write(inbox / "a.NS", knet_text(counts=counts))
    if is_imported:
        imported(db, path, measures=True)
    async with running(open_source([db if is_imported else path]), lean=True) as session:
        assert "clipped" in session.lines[3]
        await session.type("\n")
        assert "clipped" in session.lines[0]


async def test_units_reach_tables_charts_and_the_copied_command():
    async with running(open_source([])) as session:
        await session.type("U")
        assert "0.511" in session.lines[3] and "peak 0.5108 g" in session.text
        await session.type("/maxacc>0.3\n")
        assert "compared in cm/s2" in session.text
        await session.type("y")
        assert session.app.clipboard.endswith("--out-units g")


async def test_opening_again_in_another_way_keeps_the_source_and_the_query(dos):
    async with running(open_source([dos[0]]).select("stid=KAR"), lean=True) as session:
        await session.press("o", "down")
        await session.type("cp1251\n")
        assert "3 of 9  stid=KAR" in session.text and "Газли" not in session.text


async def test_a_unit_is_kept_for_its_own_source_only(filled):
    async with running(open_source([filled]), lean=True) as session:
        await session.type("U")
    for paths, units in (([filled], "g"), ([], "cm/s2")):
        async with running(open_source(paths), lean=True) as session:
            assert session.app.units == units


async def test_a_flatfile_is_one_of_the_exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    imported(
        tmp_path / "db",
        write(tmp_path / "a_N.AT2", peer_text(shaking(1), "Q, 6/20/1990, A, 0")),
        write(tmp_path / "a_E.AT2", peer_text(shaking(2), "Q, 6/20/1990, A, 90")),
    )
    async with running(open_source([tmp_path / "db"]), lean=True) as session:
        await session.type("Ue\th\n\n")
        assert "Saved 1 record to flatfile.csv" in session.text
    assert "T0_200 (g)" in (tmp_path / "flatfile.csv").read_text()


async def test_modifys_result_is_kept_for_the_other_tabs():
    async with running(open_source([]), lean=True) as session:
        await session.type("m")
        session.app.view.boxes.enter("scale")
        await session.type("2k")
        assert "peak 1001.8" in session.text and "After scale 2" in session.lines[0]
        await session.type("7")
        assert "1002" in session.text
        await session.type("1M")
        assert "peak 500.92" in session.text


async def test_the_help_is_searched_and_a_message_leaves_the_way_out():
    async with running(open_source([]), lean=True) as session:
        await session.type("u")
        assert session.lines[-1].split() == ["Unmarked", "0", "rows", "q", "quit"]
        await session.type("?/undo")
        assert "Undo the latest write" in session.text and "Type a query" not in session.text
        await session.press("escape")
        assert "Type a query" in session.text


def test_from_an_earthquake_to_an_edit_and_a_selection_that_lasts(filled):
    with Terminal(filled) as terminal:
        terminal.wait_for("9 of 9")
        terminal.send("bbb")
        terminal.wait_for("2 of 2 earthquakes")
        terminal.send(ENTER)
        terminal.wait_for("2 of 3 records")
        terminal.send(f"j{ENTER}")
        terminal.wait_for(r"18-TST002\.UP")
        terminal.send(ESCAPE)
        terminal.wait_for("2 of 3 records")
        terminal.send(f"lllE6.9{ENTER}")
        terminal.wait_for("MO is now 6.9 in 6 rows")
        assert values(filled, "MO")[0] == 6.9
        terminal.send("z")
        terminal.wait_for("Undid")
        terminal.send(f" Sfar{ENTER}")
        terminal.wait_for("@far is 3 chosen rows")
        terminal.send("q")
        assert terminal.wait_for_exit() == 0
    assert values(filled, "MO")[0] == 6.2
    with Terminal(filled) as terminal:
        terminal.wait_for("3 of 3 records  3 components marked")
        terminal.send(f"@{ENTER}")
        terminal.wait_for("1 of 3 records.*@far")
    assert set(values(filled, "STID", "@far")) == {"TST002"}
