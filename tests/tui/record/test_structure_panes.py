import csv
import re

import pytest
from pytest import approx

from smtui.processing import constant_strength, sliding_block
from smtui.sources.opening import open_source
from tests.cli.records import write_record
from tests.cli.test_select import smtui
from tests.processing.shaking import pulse, shaking
from tests.tui.driving import running
from tests.tui.record.test_record import copied

NORTH = shaking(1) + pulse(1.5, 60, 1200)


@pytest.fixture
def rows(inbox, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_record(inbox, "ST", [NORTH, shaking(2), 0 * NORTH])
    return open_source([inbox]).sort("HORANG")


async def test_inelastic_spectra_are_set_saved_and_copied(rows, tmp_path):
    async with running(rows) as session:
        await session.type("\nI")
        assert "Yield strength over weight" in session.text and "ductility 4" in session.text
        await session.type("sh\t\t3\t5%\t\t0.5,1\n")
        assert "Constant strength, 5% damping, 5% hardening" in session.text
        await session.type("e\ny")
        assert "ST.N: Peak over yield" in smtui(*copied(session)).stdout
    with (tmp_path / "inelastic.csv").open() as file:
        saved = [float(row["DUCTILITY"]) for row in csv.DictReader(file)]
    assert saved == approx(constant_strength(NORTH, 0.01, [0.5, 1], 3, 0.05, 0.05).ductility, 1e-4)


async def test_the_block_and_the_pulse(rows):
    async with running(rows) as session:
        await session.type("\nBt")
        assert f"normal: {sliding_block(NORTH, 0.01, 0.15):.3g} cm" in session.text
        await session.type("s0\n")
        assert "is impossible" in session.text
        await session.type(".05,0.1\n")
        assert "Yield acceleration (g)" in session.text
        await session.type("c")
        assert "dead" in session.text
        await session.type("VP")
        assert "A pulse of period" in session.text
        assert re.search(r"│ \S+ cm/s, \S+ cm/s at \d\.\d\d s", session.text)


async def test_matching_shows_before_and_after_and_exports_the_result(rows, tmp_path):
    async with running(rows) as session:
        await session.type("\nAe")
        assert "Press s and give a target" in session.text and "nothing is matched" in session.text
        await session.type("sasce7:sds=0.5,sd1=0.25\t0.3,0.7\tl\n")
        for sign in ("RotD100", "before", "after", "Velocity", "Displacement"):
            assert sign in session.text
        done = session.app.screen.pane.done
        await session.type("ttte\ny")
        await session.press("0")
        assert "Misfit" in session.text
        assert "Velocity N" in session.text and "Acceleration" not in session.text
        assert session.app.screen.pane.done is done and "--pair" in copied(session)
    assert len(open_source([tmp_path / "matched"]).select("quality~matched")) == 2
