"""Enter on a row of the summary."""

from smtui.sources.opening import open_source
from tests.tui.driving import running
from tests.tui.studies.test_studies import table_source


async def test_a_row_above_the_chart_narrows_the_catalog_and_keeps_its_query():
    async with running(open_source([])) as session:
        await session.type("/verang=90\na1")
        await session.press("down", "enter")
        assert "6 of 68" in session.text
        assert "verang=90 EVNAME='Ridgecrest'" in session.text


async def test_the_missing_and_the_total_of_a_long_summary(tmp_path):
    events = table_source(tmp_path, ["EVNAME,MO", ",5", ",4", *(f"E{n},6" for n in range(30))])
    async with running(events) as session:
        await session.press("a", "1", "G", "enter")
        assert "32 of 32" in session.text
        await session.press("a", "1", "tab", "enter")
        assert "no row is in view" in session.text
        await session.press("tab", "G", "up", "enter")
        assert "2 of 32" in session.text and "missing(EVNAME)" in session.text
