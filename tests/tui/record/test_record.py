import csv
import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from smtui.sources.opening import open_source, sample_folder
from smtui.tui.shell.keys import KEYS
from tests.cli.test_select import smtui
from tests.tui.driving import running


@pytest.fixture
def rows(dos):
    return open_source([dos[0]])


def named(session):
    return sorted(set(re.findall(r"\w+\.(?:NS|EW|UD)", session.text)))


def copied(session):
    return shlex.split(session.app.clipboard)[1:]


async def test_three_components_and_then_each_alone(rows):
    async with running(rows) as session:
        await session.press("j", "enter")
        seen = [named(session)]
        for _ in range(4):
            await session.press("c")
            seen.append(named(session))
    every = ["GAZ76KAR.EW", "GAZ76KAR.NS", "GAZ76KAR.UD"]
    assert seen == [every, ["GAZ76KAR.EW"], ["GAZ76KAR.UD"], ["GAZ76KAR.NS"], every]


async def test_the_read_out_is_the_stored_sample(rows, dos):
    samples = dos[1]["GAZ76KAR.NS"]
    at = int(np.abs(samples).argmax())
    async with running(rows) as session:
        await session.press("enter")
        assert f"peak {samples[at]:.5g} cm/s2 at {at / 100:.2f} s" in session.text
        await session.type("P...")
        assert f"│ {samples[at + 3]:.5g} cm/s2 at {(at + 3) / 100:.2f} s" in session.text
        await session.press("0")
        assert not re.search(r"│ \S+ cm/s2 at", session.text)


async def test_zoom_and_pan_stay_within_the_record(rows):
    async with running(rows) as session:
        await session.type("\n++" + "L" * 30)
        pane = session.app.screen.pane
        assert pane.limits()[0][0] == pytest.approx((14.99 * 0.75, 14.99))
        await session.type("v2")
        assert pane.limits()[0][0] == pytest.approx((14.99 * 0.75, 14.99))
        await session.type("-----")
        assert pane.limits()[0][0] == pytest.approx((0, 14.99))


async def test_moving_by_records_moves_the_catalogs_cursor(rows):
    async with running(rows) as session:
        await session.type("\nn")
        assert "Бухара" in session.lines[0]
        await session.type("nn")
        assert "no further record" in session.text
        await session.press("escape")
        assert "row 7" in session.text


@pytest.mark.parametrize(
    "keys, sign",
    [
        ("v", r"velocity \(cm/s\)"),
        ("2", r"displacement \(cm\)"),
        ("3", r"Konno-Ohmachi  FAS \(cm/s\)"),
        ("3rr", r"Fourier amplitude, raw"),
        ("3ttt", "H/V"),
        ("3K", r"Kamchatka: horizontal, on rock, Mw 7.1 at 9.53 km"),
        ("4", r"5% damping  PSA \(cm/s2\)"),
        ("4tt", r"SD \(cm\)"),
        ("4tttttt", "RotD50"),
        ("4s\t0.02\n", "2% damping"),
        ("5", "D5_95 15.50 s"),
        ("6", r"North \(cm/s2\)"),
    ],
)
async def test_each_chart_and_the_command_that_draws_it_again(keys, sign):
    async with running(open_source([sample_folder()]), lean=True) as session:
        await session.type("\n" + keys)
        assert re.search(sign, session.text)
        await session.press("y")
        result = smtui(*copied(session))
    assert result.exit_code == 0
    assert re.search(sign, result.stdout)


async def test_the_soil_tab():
    async with running(open_source([sample_folder()]), lean=True) as session:
        await session.type("\n8")
        assert "Vs30 1464 m/s" in session.text
        await session.press("n")
        assert "TOW2 has no soil profile" in session.text


async def test_measures_have_units_and_attributes_are_all_there(rows, dos):
    async with running(rows, size=(100, 120), lean=True) as session:
        await session.type("\n7")
        peaks = (np.abs(dos[1][f"GAZ76KAR.{name}"]).max() for name in ("NS", "EW", "UD"))
        assert ["PGA", *(f"{peak:.1f}" for peak in peaks), "cm/s2"] in [
            line.split()[:5] for line in session.lines
        ]
        await session.press("9")
        assert "ИФЗ" in session.text
        assert "1976-05-17 02:58:45.500 UTC" in session.text


async def test_marked_rows_overlay_and_their_numbers_can_be_saved(rows):
    async with running(rows, lean=True) as session:
        await session.type("jjj jj g\n4")
        assert named(session) == ["GAZ76BUK.NS", "GAZ76KAR.NS", "UNKEQU.NS"]
        await session.type("e\n")
        await session.press("o")
        assert named(session) == ["GAZ76KAR.EW", "GAZ76KAR.NS", "GAZ76KAR.UD"]
    saved = list(csv.DictReader(Path("response.csv").read_text().splitlines()))
    assert {row["RECID"] for row in saved} == {"GAZ76BUK.NS", "GAZ76KAR.NS", "UNKEQU.NS"}


async def test_a_chart_saves_as_an_image_and_never_over_another(rows):
    async with running(rows, lean=True) as session:
        await session.type("\nwa.svg\nwa.svg\n")
        assert "a.svg exists" in session.text
        assert "--force" not in session.text
    assert "Каракыр" in Path("a.svg").read_text()


async def test_absent_samples_leave_the_attributes(rows, dos):
    (dos[0] / "Data" / "gazli.w").unlink()
    async with running(rows, lean=True) as session:
        await session.press("enter")
        for tab in "1234567":
            await session.press(tab)
            assert "GAZLI.W" in session.text.upper()
        await session.press("9")
        assert "Газли" in session.text


@pytest.mark.parametrize("size", [(80, 24), (20, 5)])
@pytest.mark.sweep
async def test_every_key_is_safe_on_every_tab(rows, size):
    places = ("Record charts", "Traces", "Spectra", "Fourier spectra")
    keys = [key.keys.split()[0] for key in KEYS if key.place in places]
    async with running(rows.select("stid=EQU"), size=size, lean=True) as session:
        await session.press("enter")
        for tab in "123456789":
            await session.type(tab + "".join(k for k in keys if len(k) == 1 and k != "s") + "lhcy")
        assert session.app.screen.tab == "attributes"


@pytest.mark.parametrize("query", ["", "horang=0"])
async def test_keys_act_on_the_component_in_view(rows, query):
    async with running(rows.select(query)) as session:
        await session.type("\ncc m")
        assert "MODIFY GAZ76KAR.EW" in session.lines[0]
        await session.press("escape")
        assert "marked" in session.lines[0]
        assert [row["RECID"] for row in session.app.browser.browsing.marked.dicts()] == [
            "GAZ76KAR.EW"
        ]
        await session.press("n")
        assert named(session) == ["GAZ76BUK.NS" if query else "GAZ76KAR.UD"]


async def test_a_page_starts_at_its_top(rows):
    async with running(rows) as session:
        await session.type("\n7G9")
        assert "RECID" in session.lines[3]
