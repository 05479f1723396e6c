import json
import re
import shlex

import pytest

from smtui.sources.opening import open_source
from smtui.tui.shell.keys import STUDIES_PLACE, keys_of
from tests.cli.records import rows
from tests.cli.test_select import smtui
from tests.tui.driving import running

# What each key's screen shows of the sample.
SHOWN = {
    "1": "Nisqually +1 +13 +39",
    "2": r"DIST \(km\) 30 to 35: 12 rows",
    "3": "In view: 3 events, 23 stations",
    "4": r"log10\(MAXACC\) against log10\(DIST\): slope",
    "5": r"MAXACC +0\.35 +-0\.39 +1\.00",
    "6": "intercept",
    "7": "a and b rest on only 3 events",
    "8": "No result: the Kamchatka fit needs records of at least 4 events",
    "9": "Near-zone FAS",
    "M": "with a term for each EVID",
    "r": "bias .*, from 23 records",
    "P": "Mw 6.5 at 20 km",
    "K": "0.5 +5.62",
    "C": "Chernov: M 7 at 100 km",
    "m": "Target +ec8:",
}


@pytest.fixture(scope="module")
def sample():
    return open_source([])


def table_source(folder, lines):
    path = folder / "table.csv"
    path.write_text("\n".join(lines))
    return open_source([path])


def copied(session):
    program, *words = shlex.split(session.app.clipboard)
    assert program == "smtui"
    return words


@pytest.mark.parametrize(("size", "glyphs"), [((80, 24), "ascii"), ((160, 48), "braille")])
@pytest.mark.sweep
async def test_each_analysis_is_one_key_from_any_other(sample, size, glyphs):
    assert [key.keys for key in keys_of(STUDIES_PLACE)] == list(SHOWN)
    async with running(sample, size, glyphs=glyphs) as session:
        await session.press("a")
        for key, pattern in SHOWN.items():
            await session.press(key)
            assert re.search(pattern, session.text), key
            assert "No chart" not in session.text
        await session.press("escape", "escape")
        assert "Analysis of 68 rows" in session.text
        await session.press("escape")
        assert "68 of 68" in session.text


async def test_the_menu_answers_to_arrows_and_keeps_the_query(sample):
    async with running(sample) as session:
        await session.type("/evname~ridge\na")
        await session.press("down", "down", "enter")
        assert "Map: 9 rows where evname~ridge" in session.text
        assert "1 event, 3 stations" in session.text


async def test_a_bar_becomes_the_filter(sample):
    async with running(sample) as session:
        await session.type("/verang=90\na2")
        await session.press("right")
        low, high, count = re.search(r"(\d+) to (\d+): (\d+) rows", session.text).groups()
        await session.press("enter")
        assert f"{count} of 68" in session.text
    assert smtui("select", "-w", f"verang=90 dist={low}..{high}", "--count").stdout == f"{count}\n"


async def test_a_bar_chosen_among_the_numbers_becomes_the_filter(sample):
    async with running(sample) as session:
        await session.press("a", "2", "tab", "G")
        assert "SOIL 2 intermediate: 20 rows" in session.text
        await session.press("enter")
        assert "20 of 68" in session.text


async def test_zooming_finds_a_place_and_the_view_becomes_the_filter(sample):
    async with running(sample) as session:
        await session.press("a", "3", "+", "+", "+")
        assert "In view: 1 event, 7 stations" in session.text
        await session.press("0")
        assert "In view: 3 events" in session.text
        await session.press("+", "+", "+", "y")
        assert len(rows(*copied(session))) == 8
        await session.press("enter")
        assert "20 of 68" in session.text


async def test_the_map_pans_and_filters_across_the_180th_meridian(tmp_path):
    places = table_source(tmp_path, ["EVID,EVLAT,EVLON", "W,52,178", "E,53,-178", "FAR,52,20"])
    async with running(places) as session:
        await session.type("a3s170,-170,48,57\n")
        assert "In view: 2 events" in session.text
        assert re.search(r"\dE +180 +\d+W", session.text)
        await session.press("right", "right", "right")
        assert "In view: 0 events" in session.text
        await session.press("left", "left", "left", "enter")
        assert "2 of 3" in session.text


async def test_a_bad_setting_stays_in_its_form_under_the_forms_name_for_it(sample):
    async with running(sample) as session:
        await session.type("a2sMO\tmany\n")
        assert "'Bars' takes a whole number, not 'many'" in session.text
        await session.press("ctrl+u", "2", "enter")
        assert "MO 6.56 to 7.1" in session.text
        await session.press("1", "2", "y")
        assert copied(session) == ["hist", "--x", "MO", "--bins", "2"]


async def test_the_copied_command_and_the_export_give_the_numbers_on_screen(sample, tmp_path):
    async with running(sample) as session:
        await session.type("/verang=90\na6slog(PGV)\n")
        await session.press("tab", "y")
        found = rows(*copied(session))
        assert f"{found[1]['VALUE']:.6g}" in session.text
        assert found[0]["COUNT"] == 46
        await session.type("efit.json\n")
    assert json.loads((tmp_path / "fit.json").read_text()) == found


async def test_a_long_summary_opens_on_its_numbers(tmp_path):
    events = table_source(tmp_path, ["EVNAME,MO", *(f"Event {n},6" for n in range(10, 40))])
    async with running(events) as session:
        await session.press("a", "1")
        assert re.search(r"Event 25 +1", session.text)
        await session.press("tab")
        assert "the largest 12 of 30" in session.text


async def test_without_a_result_every_key_is_a_message(tmp_path):
    async with running(table_source(tmp_path, ["A,B", "1,2"])) as session:
        await session.press("a", "3")
        assert "nothing can be mapped" in session.text
        for study in "32":
            await session.press(study, "s")
            await session.type("nothing\n")
            await session.press("escape")
        await session.press("3")
        for key in ("+", "0", "left", "enter", "tab", "e", "w"):
            await session.press(key)
            assert "no result yet" in session.text


async def test_a_suite_is_matched_charted_and_exported(sample, tmp_path):
    async with running(sample) as session:
        await session.type("/evname~ridge\namasce7:sds=1,sd1=0.6\t\t\t2\n")
        assert "2 of 3 records" in session.text
        assert "ASCE 7" in session.text
        await session.type("esuite\n")
        assert "Exported 6 scaled components" in session.text
        await session.type("wsuite.svg\n")
    assert len(list((tmp_path / "suite").glob("*.caf"))) == 6
    assert "ASCE 7" in (tmp_path / "suite.svg").read_text()
