from smtui.sources.bundled import sample_folder
from smtui.sources.opening import open_source
from tests.tui.driving import running


async def test_the_bundled_sample_is_not_offered_to_import_into():
    async with running(open_source([sample_folder()])) as session:
        await session.type("i")
        assert "Into database" in " ".join(session.text.split())
