import shutil

import pytest

from smtui.analysis.flatfile import flatfile
from smtui.importing.process import process
from smtui.model.report import Report
from smtui.sources.opening import open_source
from smtui.tui.review.screen import open_review
from smtui.workers.executor import SERIAL
from smtui.workers.library_call import Work
from tests.quakes import quake, write_network, write_raw
from tests.tui.driving import running


def quietly():
    return Work(SERIAL, Report())


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    process(open_source([write_network(folder / "raw")]), into=folder / "db", jobs=quietly())
    return folder


@pytest.fixture
def done(made, db):
    return shutil.copytree(made / "db", db)


async def review(session, position=0):
    changes = []
    open_review(session.app, session.app.browser.selection, position, changes.append)
    await session.settle()
    return changes


def flat(db):
    table = flatfile(open_source([db]), [1], jobs=quietly())
    return {row["STID"]: row for row in table.dicts()}


async def test_decisions_reach_the_flatfile_survive_a_rerun_and_are_undone(done):
    before = flat(done)
    async with running(open_source([done])) as session:
        changes = await review(session)
        for sign in (
            "1 of 3, 2 in doubt",
            "PASSED",
            "P 14.96 s",
            "signal",
            "3 x noise",
            "displacement",
        ):
            assert sign in session.text
        await session.type("]]]]]z{h")
        assert "0.16* to 16* Hz" in session.text and "not stored" in session.text
        await session.type("d")
        assert "DOUBTFUL" in session.text and "No noise before P" in session.text
        await session.type("rda")
        assert "ACCEPTED" in session.text and "in doubt" not in session.lines[0]
        decided = flat(done)
        assert set(decided) == {"GOOD", "WEAK"}
        assert (decided["GOOD"]["TMAX"], decided["GOOD"]["LOWPASS"]) == (5, 16)
        await session.type("zzz")
        assert "Undid: adjust GOOD.E" in session.text and "1 of 3" in session.text
        assert flat(done) == before
        await session.type("ZZZ")
        await session.press("escape")
        assert session.app.view is session.app.browser and len(changes[0]) == 15
    process(open_source([done]), into=done, again=True, jobs=quietly())
    assert flat(done) == decided
    assert len(open_source([done]).select("manual~pick")) == 6


async def test_files_are_processed_reviewed_and_saved_without_leaving_the_app(made, tmp_path):
    async with running(open_source([made / "raw"]), size=(160, 48)) as session:
        changes = await review(session, 3)
        assert ">LATE        not processed" in session.text and "P process" in session.text
        await session.type("dla]")
        assert "Press P to make one" in session.text and "not yet in one" not in session.text
        await session.type("P")
        assert "not yet in one" in session.text
        await session.type("mine\n")
        assert "3 records: 2 passed" in session.text and ">WEAK        refused" in session.text
        await session.type("e\n")
        assert "Saved 2 records to flatfile.csv" in session.text
        await session.press("escape")
    assert changes[0].source.database == tmp_path / "mine"
    assert open_source([tmp_path / "flatfile.csv"]).texts("STID").tolist() == ["GOOD", "LATE"]


async def test_a_copy_leads_to_its_raw_record_and_quitting_stores_a_move(done):
    async with running(open_source([done]).select("datatype=A"), glyphs="ascii") as session:
        await review(session, 3)
        assert "Review LATE.E" in session.text and session.text.isascii()
        await session.type("cc]")
        assert "Up 0.125* to" in session.text
        await session.pilot.press("q")
        await session.app.workers.wait_for_complete()
    moved = open_source([done]).select("highpass=0.125")
    assert moved.numbers("VERANG").tolist() == [0, 0]


async def test_a_damaged_record_is_a_message_and_the_next_still_opens(done):
    with min(done.glob("WAVE/*.W")).open("r+b") as file:
        file.write(b"oops")
    async with running(open_source([done])) as session:
        await review(session)
        await session.type("a]+c")
        assert "cannot be read" in session.text and "fail their checksum" in session.text
        await session.type("n")
        assert "DOUBTFUL" in session.text


async def test_a_record_with_a_dead_horizontal_is_refused_and_cannot_be_accepted_whole(inbox, db):
    three = quake(1)
    three[1] = 3.0
    process(open_source([write_raw(inbox, "DEAD", three)]), into=db, jobs=quietly())
    async with running(open_source([db])) as session:
        await review(session)
        assert "REFUSED" in session.text
        await session.type("a")
        assert "PARTIAL" in session.text and "E (dead channel) cannot be accepted" in session.text
