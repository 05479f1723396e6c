"""The dialog that asks how a plain file is to be read."""

from pathlib import Path

import pytest

from smtui.sources.opening import open_source
from tests.formats.plain.printed import GAL, THREE, TIMES, column, table
from tests.formats.plain.test_matlab import saved
from tests.formats.workbooks.made import workbook
from tests.terminal import ENTER, ESCAPE, Terminal
from tests.tui.driving import running

SCALED = "A [b]title[/b]\nUnits: gal\ndt = 0.01\nScale factor: 2.5\n" + column(GAL)


@pytest.fixture
def sample():
    Path("scaled.txt").write_text(SCALED)
    return open_source([])


async def test_opening_asks_and_the_chart_follows_the_reading(sample):
    async with running(sample) as session:
        await session.type("oscaled.txt\n")
        for part in (
            "How is scaled.txt",
            "1  A [b]title[/b]",
            "4> Scale factor",
            "[none yet]",
            "Esc",
        ):
            assert part in session.text
        await session.press("enter")
        assert "How is scaled.txt" in session.text
        await session.press("right")
        assert "peak 100" in session.text
        await session.press("right")
        assert "peak 250" in session.text
        assert "times 2.5; 240 samples at 0.01 s" in session.text
        await session.press("enter")
        selection = session.app.browser.selection
        assert selection.source.options.layout == "scale=2.5"
        assert next(iter(selection.handles())).load().peak == 250
        assert len(session.app.screen_stack) == 1


async def test_settings_are_typed_and_a_wrong_one_keeps_the_dialog_open(sample):
    Path("bare.csv").write_text(table(TIMES, *THREE))
    async with running(sample) as session:
        await session.type("ibare.csv\n")
        await session.press("right")
        assert "This is a guess" in session.text
        await session.type("\t\tt:N\n")
        assert "it has 4 columns, and the layout names 2. Try columns=t:N:-:-" in " ".join(
            session.text.split()
        )
        await session.type(":E:-\n")
        assert "Added 2 components" in session.text
        found = [each.load() for each in open_source([Path("database")]).handles()]
        assert sorted((each.direction, each.peak) for each in found) == [("E", 200), ("N", 100)]


async def test_the_layout_box_spares_the_question_and_escape_goes_back_to_it(sample):
    Path("two.mat").write_bytes(saved({"a": GAL, "b": 2 * GAL, "dt": 0.01, "units": "gal"}))
    async with running(sample) as session:
        await session.type("otwo.mat\n")
        assert "2  b (1x240)" in session.text
        await session.press("escape")
        await session.type("\t\t\t\tvariable=b\n")
        assert next(iter(session.app.browser.selection.handles())).load().peak == 200


def test_the_app_asks_at_launch_and_leaving_gives_the_refusal(sample, tmp_path):
    with Terminal("scaled.txt", cwd=tmp_path) as terminal:
        terminal.wait_for("none yet")
        terminal.send("\t" * 5 + "1e9" + ENTER)  # it reads, but fits no catalog
        terminal.wait_for("does not fit")
        terminal.send("\t" * 4 + "1" + ENTER)
        terminal.wait_for("1 of 1")
        terminal.send("q")
        assert terminal.wait_for_exit() == 0
    with Terminal("scaled.txt", cwd=tmp_path) as terminal:
        terminal.wait_for("How is")
        terminal.send(ESCAPE)
        terminal.wait_for("--layout scale=2.5")
        assert terminal.wait_for_exit() == 1


async def test_a_workbooks_sheets_are_offered(sample):
    record = [["Time (s)", "Acc (gal)"], *zip(TIMES.tolist(), GAL.tolist(), strict=True)]
    workbook(Path("book.xlsx"), Kobe=record, Events=[["mag", "dist"], [6, 10], [7, 20]])
    async with running(sample) as session:
        await session.type("obook.xlsx\n")
        for part in ("[sheet Kobe]", "Time (s),Acc (gal)", "peak 100"):
            assert part in session.text
        await session.press("right")
        assert "mag,dist" in session.text
        assert "Read as a table" in session.text
        await session.press("enter")
        assert len(session.app.browser.selection) == 2
