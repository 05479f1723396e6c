"""Working on a suite in the app."""

import csv
import json
import re
import shlex

import pytest

from tests.analysis.fits.synthetic import database
from tests.analysis.suites.libraries import records
from tests.cli.test_select import smtui
from tests.tui.driving import running

TO_EC8 = "am\t\t3\tll\t0.8\n"


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    return database(tmp_path_factory.mktemp("suite") / "db", records(5))


def members(session):
    """Each one's mark, key and factor, as the screen has them."""
    return re.findall(r"^([ *])(E\dS\dAN) +([\d.]+) ", session.text, re.MULTILINE)


async def test_the_verdict_follows_each_change(rows):
    async with running(rows) as session:
        await session.type(TO_EC8)
        first = members(session)
        assert session.lines[1].startswith("Meets Eurocode 8: the least ratio is 0.9")
        assert len(first) == 3
        for sign in (
            "floor",
            "target",
            "mean",
            "Period (s)",
            "Rule: Eurocode 8",
            "d drop",
            "c swap",
        ):
            assert sign in session.text

        await session.type(" jd")
        kept, dropped = first[0][1], first[1][1]
        assert f"Out: {dropped}" in session.text
        assert ("*", kept) in [each[:2] for each in members(session)]

        before = {key for _, key, _ in members(session)}
        await session.type("Gc")
        assert "In place of" in session.text
        await session.type("\n")
        after = members(session)
        assert len(before ^ {key for _, key, _ in after}) == 2
        assert dropped not in {key for _, key, _ in after}

        await session.type("y")
        words = shlex.split(session.app.clipboard.removesuffix(" --plot"))[1:]
        again = json.loads(smtui(*words, "--format", "json").stdout)
        assert [(x["RECID"], round(x["SCALE"], 3)) for x in again] == [
            (key, float(scale)) for _, key, scale in after
        ]

        await session.type("dd")
        assert session.lines[1].startswith("Does not meet Eurocode 8: it has 2 pairs of the 3")
        await session.type("zzzzz")
        assert members(session) == first


async def test_a_member_opens_and_the_rule_can_be_changed_and_the_suite_exported(
    rows, tmp_path, monkeypatch
):
    monkeypatch.setattr("smtui.studies.suites.find_spec", lambda name: None)
    async with running(rows) as session:
        await session.type(TO_EC8 + "j")
        second = members(session)[1][1]
        await session.type("\n")
        assert "Fourier" in session.text
        assert second[:-1] + "Z" in session.text
        await session.press("escape")
        await session.type("R\t1.2\n")
        assert "Meets Eurocode 8 as changed by" in session.text
        assert "ratio is 1.2" in session.text
        await session.type("v")
        assert "must reach 1.2 of the target" in " ".join(session.text.split())
        await session.press("escape")
        session.app.units = "m/s2"
        await session.type(f"e{tmp_path}\t\n")
        assert "Exported 9 scaled components" in session.text
    with (tmp_path / "suite.csv").open() as file:
        assert {row["UNITS"] for row in csv.DictReader(file)} == {"m/s2"}


async def test_the_export_dialog_opens_on_the_apps_unit(rows, tmp_path):
    async with running(rows.select("stid=S0")) as session:
        session.app.units = "g"
        await session.type(f"e{tmp_path}\n")
        assert "in g" in session.text
    assert "UNITS     = g" in (tmp_path / "E0S0AN.caf").read_text()
