import re
import shlex
from pathlib import Path

import numpy as np
import pytest

from smtui.sources.opening import open_source
from tests.cli.test_export import samples_in
from tests.cli.test_select import smtui
from tests.tui.driving import running

TO_SCALE = ["down"] * 7  # from Band, where the panel opens


@pytest.fixture
def rows(dos):
    return open_source([dos[0]])


async def test_before_and_after_follow_the_settings(rows, dos):
    samples = dos[1]["GAZ76KAR.NS"]
    peak = float(samples[np.abs(samples).argmax()])
    async with running(rows, lean=True) as session:
        await session.press("m", *TO_SCALE, "2")
        assert f"peak {peak:.5g}" in session.text
        assert f"peak {2 * peak:.5g}" in session.text
        for sign in ("cm/s at", " cm at", "Fourier amplitude", "Pseudo-acceleration"):
            await session.press("v")
            assert sign in session.text


async def test_an_impossible_setting_says_what_to_change(rows):
    async with running(rows, lean=True) as session:
        await session.type("m\n")
        assert "no step is set" in session.text
        await session.type("1,80")
        assert "Nyquist" in session.text
        await session.press("x")
        assert "Nyquist" not in session.text


async def test_the_result_is_exported_as_the_copied_command_would(rows, dos):
    async with running(rows, lean=True) as session:
        await session.press("m", *TO_SCALE, "2", "y")
        assert smtui(*shlex.split(session.app.clipboard)[1:]).exit_code == 0
        await session.type("\nout\n")
        assert "Exported 3 files" in session.text
    for path in Path("out").glob("*.caf"):
        assert np.array_equal(samples_in(path), 2 * dos[1][path.stem])
        assert path.read_bytes() == (Path("modified") / path.name).read_bytes()


async def test_a_whole_selection_is_stored_as_new_rows_and_the_query_is_kept(dos):
    assert smtui("import", "db", dos[0]).exit_code == 0
    async with running(open_source([Path("db")]).select("mo>6"), lean=True) as session:
        await session.type("\nm1,10\n")
        await session.press("down", "left", "down", "left")
        await session.press("enter")
        assert "Stored 6 new rows in db" in session.text
        assert "12 of 15  mo>6" in session.text
    assert "band low=1 high=10" in open_source([Path("db")]).component(-1).history[0]


async def test_the_steps_are_kept_for_the_next_record(rows):
    async with running(rows, lean=True) as session:
        await session.type("m1,10")
        await session.press("escape", "G", "m")
        assert "UNKEQU.UD" in session.lines[0]
        assert "1,10" in session.text


async def test_the_box_in_use_stays_in_a_short_window(rows):
    async with running(rows, size=(80, 14), lean=True) as session:
        await session.press("m", *TO_SCALE, "7", "7")
        assert re.search(r"Scale +77", session.text)


async def test_a_narrow_spectrum_keeps_its_unit(rows):
    async with running(rows, lean=True) as session:
        await session.type("mvvv")
        assert re.search(r"Fourier amplitude.* cm/s .*peak", session.text)
