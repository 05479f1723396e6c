import re
import shlex

import pytest

from smtui.model.attributes import PARAMETERS
from smtui.sources.opening import open_source
from smtui.tui.shell.keys import KEYS
from tests.cli.test_select import smtui
from tests.dos import dos_database, write_table
from tests.tui.driving import running

BRAILLE = re.compile("[\u2801-\u28ff]")


@pytest.fixture
def rows(dos):
    return open_source([dos[0]])


def keys_shown(session):
    return re.findall(r"^[ *](\w+\.\w\w) ", session.text, re.MULTILINE)


async def test_the_first_screen(rows):
    async with running(rows) as session:
        assert session.lines[1].split()[0] == "RECID"
        assert keys_shown(session)[0] == "GAZ76KAR.NS"
        assert "9 of 9" in session.text
        assert "Каракыр · 3.3 km away · rock site" in session.text
        assert BRAILLE.search(session.text)
        await session.press("v")
        assert not BRAILLE.search(session.text)


async def test_keys_typed_ahead_all_land_where_they_should(rows, tmp_path):
    async with running(rows) as session:
        await session.type("/stid=BUK\nj j e" + "two\n")
        assert "3 of 9  2 marked  stid=BUK" in session.text
        assert "Exported 2 files" in session.text
    written = sorted(path.name for path in (tmp_path / "two").iterdir())
    assert written == ["GAZ76BUK.EW.caf", "GAZ76BUK.UD.caf", "catalog.csv"]


async def test_a_bad_query_gets_a_caret_and_can_be_mended(rows):
    async with running(rows) as session:
        await session.type("/mo>6 dsit<5\n")
        assert "Did you mean DIST?" in session.text
        line = next(n for n, text in enumerate(session.lines) if "dsit<5" in text)
        assert session.lines[line + 1].index("^") == session.lines[line].index("dsit")
        await session.press(*["backspace"] * 5)
        await session.type("ist<5\n")
        assert "3 of 9" in session.text
        await session.press("x")
        assert "9 of 9" in session.text


async def test_completion_and_history(rows):
    async with running(rows) as session:
        await session.type("/stna\t~Бух\n")
        assert re.search("3 of 9  stname~Бух", session.text, re.IGNORECASE)
    async with running(rows) as session:
        await session.press("/", "up", "enter")
        assert "3 of 9" in session.text


async def test_sorting_goes_up_down_and_back(rows):
    async with running(rows, size=(100, 30), lean=True, columns=["RECID", "DIST"]) as session:
        stations = []
        await session.press("l")
        for _ in range(3):
            await session.press("s")
            stations.append([key[-6:-3] for key in keys_shown(session)[::3]])
        assert stations == [["KAR", "BUK", "EQU"], ["BUK", "KAR", "EQU"], ["KAR", "BUK", "EQU"]]


async def test_the_copied_command_gives_the_same_rows(rows):
    async with running(rows, lean=True) as session:
        await session.type("/soil='1' or dist>100\nssc" + "operator \ny")
        assert "Copied: smtui select" in session.text
        printed = smtui(*shlex.split(session.app.clipboard)[1:]).stdout.splitlines()
        assert [line.split()[0] for line in printed[2:]] == keys_shown(session)
        assert printed[0].endswith("OPERATOR")


async def test_the_form_has_all_28_attributes_and_writes_the_query(rows):
    async with running(rows) as session:
        await session.press("f")
        names = [field.name for field in PARAMETERS if field.smcat]
        assert len(names) == 28
        assert all(re.search(rf"\b{name}\b", session.text) for name in names)
        await session.type("\t" * 6 + ">6")
        assert "6 of 9  MO>6" in session.text
        await session.press("right", "down", "space")
        assert re.search(r"1 rock +3 rows", session.text)
        await session.press("down", "enter", "enter")
        assert "3 of 9  MO>6 SOIL=3" in session.text
        await session.press("f")
        assert re.search(r"MO +>6", session.text)


async def test_a_failed_export_keeps_the_dialog_open(rows, tmp_path):
    (tmp_path / "file").write_text("mine")
    async with running(rows) as session:
        await session.type("efile\n")
        assert "a file is in the way" in session.text
        await session.type("2\n")
        assert "Exported 9 files to file2" in session.text


async def test_a_damaged_row_is_named_and_the_rest_work(tmp_path):
    def edit(row, entry):
        row["stname"] = "[bold]A\x1b[2JB[/]"
        if row["recid"] == "GAZ76KAR.NS":
            entry["offset"] = 10**8

    dos_database(tmp_path / "db", edit=edit)
    async with running(open_source([tmp_path / "db"])) as session:
        assert "past the end" in " ".join(session.text.split())
        assert "[bold]A?[2JB[/]" in session.text
        await session.press("j")
        assert BRAILLE.search(session.text)


async def test_a_plain_table(tmp_path):
    people = [{"name": f"N{n}", "age": n} for n in range(300)]
    write_table(tmp_path / "t.dbf", "NAME C(8); AGE N(3,0)", people)
    async with running(open_source([tmp_path / "t.dbf"])) as session:
        await session.press("G")
        assert "N299" in session.text
        await session.press("enter")
        assert re.search(r"AGE +299", session.text)
        await session.press("escape", "escape")
        await session.type("f\t<1\ne\n")
    assert (tmp_path / "selection.csv").read_text() == "NAME,AGE\nN0,0\n"


async def test_open_and_import(rows, tmp_path):
    (tmp_path / "one.caf").write_text("CAF 1\nNSAMP=2\nSMPRATE=0.01\nDATATYPE=A\nDATA\n1 2\nEND\n")
    async with running(rows) as session:
        await session.type("onothing\n")
        assert "no such file" in session.text
        await session.press("ctrl+u")
        await session.type("on\t\n")
        assert "1 of 1" in session.text
        await session.type("i\n")
        assert "Added 1 component" in session.text
    assert (tmp_path / "database" / "CATALOG.DBF").exists()


async def test_escape_cancels_work_and_drops_the_keys_that_waited(rows):
    def endless(task):
        while True:
            task.report.on_progress(1, 4)

    async with running(rows) as session:
        session.app.work("Waiting", endless, print)
        while "1 of 4" not in session.text:
            await session.pilot.pause()
        await session.press("space", "escape")
        assert "Cancelled" in session.text
        assert "marked" not in session.text


async def test_the_help_has_every_key_and_the_palette_runs_them(rows):
    async with running(rows, size=(120, 600), lean=True) as session:
        await session.press("?")
        assert [key.title for key in KEYS if key.title not in session.text] == []
        await session.press("escape")
        await session.type(":last row\n")
        assert "row 9" in session.text


@pytest.mark.parametrize("size", [(20, 5), (1, 1), (40, 12)])
@pytest.mark.sweep
async def test_every_screen_survives_a_tiny_window(rows, size):
    async with running(rows, size=size) as session:
        for key in ("/", "f", "c", "e", "o", "i", "?", ":", "!", "enter", "m", "a"):
            await session.press(key)
            assert session.app.screen is not session.app.browser
            await session.press("escape")
        await session.press("G", "$", "escape")
        assert session.app.is_running


async def test_every_key_is_safe_with_nothing_selected(rows):
    async with running(rows.select("mo>9")) as session:
        assert "No row matches" in session.text
        await session.press("j", "G", "l", "pagedown", "s", "space", "enter", "m", "a", "e")
        assert "No row is selected" in session.text
