"""Working on a suite in the app."""

import csv
import json
import re
import shlex

import pytest

from tests.analysis.suites.libraries import database, flatfile, records
from tests.cli.test_select import smtui
from tests.tui.driving import running

TO_EC8 = "am\tll\t0.8\t3\n"


@pytest.fixture(scope="module")
def rows(tmp_path_factory):
    return database(tmp_path_factory.mktemp("suite") / "db", records(5))


def members(session):
    """Each one's mark, key and factor, as the screen has them."""
    return re.findall(r"^([ *])(E\dS\dAN) +([\d.]+) ", session.text, re.MULTILINE)


async def test_the_verdict_follows_each_change(rows):
    async with running(rows, lean=True) as session:
        await session.type(TO_EC8)
        first = members(session)
        assert session.lines[1].startswith("Meets Eurocode 8: the least ratio is 0.9")
        assert len(first) == 3
        for sign in (
            "floor",
            "Ratio to Eurocode 8",
            "mean",
            "Period (s)",
            "Rule: Eurocode 8",
            "d drop",
            "c swap",
            "s settings",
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
        assert "".join(session.app.clipboard.split()) in "".join(session.text.split())
        words = shlex.split(session.app.clipboard.removesuffix(" --plot"))[1:]
        again = json.loads(smtui(*words, "--format", "json").stdout)
        assert [(x["RECID"], round(x["SCALE"], 3)) for x in again] == [
            (key, float(scale)) for _, key, scale in after
        ]

        await session.type("d")  # neither the dropped one nor the one swapped out comes back
        assert session.lines[1].startswith("Does not meet Eurocode 8: it has 2 pairs of the 3")
        await session.type("zzzz")
        assert members(session) == first
        await session.pilot.resize_terminal(160, 48)
        await session.settle()
        assert re.search(
            r"MISFIT +MO +DIST +D5_95.*records.* 6\.5 +1\d\.0 +\d\.\d ", session.text, re.S
        )


async def test_a_member_opens_and_the_rule_can_be_changed_and_the_suite_exported(
    rows, tmp_path, monkeypatch
):
    monkeypatch.setattr("smtui.studies.suites.find_spec", lambda name: None)
    async with running(rows, lean=True) as session:
        await session.type(TO_EC8 + "j")
        second = members(session)[1][1]
        await session.type("\n")
        assert "Fourier" in session.text
        assert second[:-1] + "Z" in session.text
        await session.type("As")
        assert re.search(r"Target +ec8:ag=0.2,ground=B.*\n.*Periods, s +0.16,1.6", session.text)
        await session.press("escape", "escape")
        await session.type("R\t1.2\n")
        assert "Meets Eurocode 8 as changed by" in session.text
        assert "ratio is 1.2" in session.text
        await session.type("v")
        assert "must reach 1.2 of the target" in " ".join(session.text.split())
        await session.press("escape")
        session.app.browser.browsing.units = "m/s2"
        await session.type(f"e{tmp_path}\tl\n")
        assert "Exported 9 scaled components" in session.text
        await session.type("e")
        assert "[csv]" in session.text
    with (tmp_path / "suite.csv").open() as file:
        assert {row["UNITS"] for row in csv.DictReader(file)} == {"m/s2"}


async def test_settings_keeps_and_drops_outlast_a_filter_here_or_in_the_catalog(rows):
    async with running(rows, lean=True) as session:
        await session.type(TO_EC8)
        kept, dropped, _ = (key for _, key, _ in members(session))
        await session.type(f" jd/stid!={kept[2:4]} stid!={dropped[2:4]}\n")
        assert "9 rows where stid!=" in session.lines[0]
        assert ("*", kept) in [each[:2] for each in members(session)]
        await session.type(" /dist>99\n")
        assert "Error: no rows are selected" in session.text
        assert "9 rows where stid!=" in session.lines[0]
        await session.type(" ")
        await session.press("escape", "escape")
        assert "9 of 15  stid!=" in session.text
        await session.type("xam")
        assert re.search(rf"\[ec8\].*0\.8.*Keep +{kept} .*Drop +{dropped} ", session.text, re.S)


async def test_the_cursor_goes_to_the_box_that_an_error_is_about():
    async with running(flatfile(1)) as session:
        for keys, box in (
            ("amec8:ag=x\tl\t0.8\n", "target"),
            ("ec8:ag=0.2\t\t \n", "period"),
            ("0.8, 1.1\tmany\n", "count"),
            ("11" + "\t" * 9 + "nobody\n", "drop"),
        ):
            await session.type(keys)
            assert session.app.screen.boxes.current == box, session.text
        assert "[asce7]" in session.text
        assert "has no RECID 'nobody'" in session.text


async def test_a_matched_member_opens_on_its_before_and_after(rows, tmp_path):
    async with running(rows.select("stid=S0"), lean=True) as session:
        await session.type("am\tl\t0.5\t1\tl\t\t\t\t0.3,0.5\n")
        assert re.search(r"before.*after.*PGV x[\d.]+ · PGD x[\d.]+ · Arias x", session.text, re.S)
        suite = session.app.screen.suite
        await session.type("\n")
        assert re.search(r"RotD100.*before.*target.*after", session.text, re.S)
        (shown,) = suite.adjustments(0)
        assert session.app.screen.pane.done.after[0].peak == shown.after[0].peak
        session.app.browser.browsing.units = "g"
        await session.type(f"e{tmp_path}\n")
        assert "Exported 2 matched components" in session.text
    assert "UNITS     = g" in (tmp_path / "E0S0AN.caf").read_text()
