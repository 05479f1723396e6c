from smtui.sources.opening import open_source
from tests.quakes import write_network
from tests.tui.driving import running


async def test_r_reviews_from_the_cursor_and_the_catalog_then_shows_the_database(inbox):
    async with running(open_source([write_network(inbox)]), lean=True) as session:
        await session.type("GR")
        assert "Review WEAK" in session.text
        await session.type("Pmine\n")
        await session.press("escape")
        assert "mine" in session.lines[0] and "15 of 15" in session.text
