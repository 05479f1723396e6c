"""`residuals` and `update --rupture`, from the command line and in the app."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from smtui.sources.opening import open_source, sample_folder
from tests.cli.records import rows
from tests.cli.test_select import smtui
from tests.store.test_rupture_distances import RIDGECREST, text_of
from tests.tui.driving import running


def test_each_measure_has_its_terms_and_the_notes_go_to_stderr():
    words = ("residuals", "ridgecrest", "--where", "mag>5", "--y", "PGA,T1_000")
    found = rows(*words)
    assert [(row["MEASURE"], row["TERM"]) for row in found] == [
        (measure, term)
        for measure in ("PGA", "T1_000")
        for term in ("bias", "tau", "phi_s2s", "phi_ss", "phi", "sigma")
    ]
    assert len(rows(*words, "--list", "events")) == 2 * found[1]["COUNT"]
    shown = smtui(*words, "--chart", "vs30", "--chart-y", "1")
    assert re.search(rf"T1_000 +{found[6]['COUNT']} +{found[6]['VALUE']:.3f}", shown.stdout)
    assert "PSA at 1 s against Boore" in shown.stdout and "fault is unknown" in shown.stderr


def test_a_stored_rupture_ends_the_stand_in(tmp_path, db):
    shutil.copytree(sample_folder(), db)
    (path := tmp_path / "rupture.json").write_text(text_of(RIDGECREST), "utf-8")
    words = ("residuals", db, "--where", "evname~ridge", "--y", "PGA", "--list", "records")
    assert all("distance" in row["STAND_INS"] for row in rows(*words))
    assert smtui("update", db, "--rupture", path, "--set", "mo=7").exit_code == 2
    assert "updated 9" in smtui("update", db, "--where", "evname~ridge", "--rupture", path).output
    stored = {row["STID"]: row["RJB"] for row in rows("select", db, "--where", "evname~ridge")}
    after = rows(*words)
    assert {row["STID"]: row["RJB"] for row in after} == pytest.approx(stored)
    assert not any("distance" in row["STAND_INS"] for row in after)


async def test_keys_turn_the_chart_and_the_measure_and_the_command_follows():
    async with running(open_source([Path("ridgecrest")]).select("mag>5")) as session:
        await session.press("a", "r")
        assert "PGA against Boore" in session.text and "Within-event residual" in session.text
        await session.press("l", "j")
        assert "PGV against Boore" in session.text and "Event term" in session.text
        await session.press("y")
        command = shlex.split(session.app.clipboard)[1:]
    again = smtui(*command).stdout
    assert "PGV against Boore" in again and "Event term" in again
