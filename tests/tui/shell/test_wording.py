from dataclasses import fields

import pytest

from smtui.model.options import ReadOptions
from smtui.processing.steps import OPTIONS
from smtui.sources.opening import open_source
from smtui.tui.shell.wording import BOXES, in_app_words
from tests.dos import dos_database
from tests.tui.driving import running


@pytest.mark.parametrize(
    "message, worded",
    [
        ("use --band or --preset standard", "use Band or Preset (press m)"),
        ("If not, give --encoding.", "If not, give Encoding (press o in the catalog)"),
        ("or replace it with --force", "or replace it by choosing 'replace'"),
        ("not acceleration (see --differentiate)", "not acceleration. Use Differentiate (press m)"),
        ("Run smtui modify --preset standard", "Run smtui modify --preset standard"),
        ("my--band.csv and a/--dt: no such file", "my--band.csv and a/--dt: no such file"),
        ("Run again with --jobs 1", "Run again with --jobs 1"),
    ],
)
def test_flags_become_boxes(message, worded):
    assert in_app_words(message) == worded


def test_every_step_and_reading_option_has_its_box():
    assert set(BOXES) == {each.name for each in (*OPTIONS, *fields(ReadOptions))}


async def test_the_modify_panel_names_its_own_boxes(dos):
    async with running(open_source([dos[0]]), size=(140, 30), lean=True) as session:
        assert "give Encoding (press o in the catalog)" in session.text
        await session.press("m", "down", "4", "enter")
        assert session.text.count("Order describes the filter. Give Band too, such as 0.1,25") == 2
        assert "press m" not in session.text


async def test_a_damaged_component_is_noted_once_and_with_no_flag(tmp_path):
    def cut(row, entry):
        entry["offset"] += 10**7 * (row["recid"] == "GAZ76KAR.EW")

    dos_database(tmp_path / "db", edit=cut)
    async with running(open_source([tmp_path / "db"]), size=(200, 30)) as session:
        for keys in ("j", "\n", "2", "3", "4", "6", "7", "eout\n"):
            await session.type(keys)
            assert " --" not in session.text
        assert "Exported 2 files to out, in cm/s2. Error: GAZ76KAR.EW" in session.text
        await session.press("!")
        assert session.text.count("run past the end") == 1
        assert "error: GAZ76KAR.EW" in session.text
