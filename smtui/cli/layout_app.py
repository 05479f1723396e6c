"""The app with one screen, which asks how the file that it was started on is to be read."""

from textual.screen import Screen

from smtui.charts.drawing.glyphs import Glyphs
from smtui.model.options import ReadOptions
from smtui.sources.bundled import sample_folder
from smtui.sources.layout_question import LayoutQuestion
from smtui.sources.opening import open_source
from smtui.tui.app import SmtuiApp
from smtui.tui.dialogs.layout import LayoutScreen


class LayoutApp(SmtuiApp):
    """After it has run, `answer` has the options, or None if the user left."""

    def __init__(
        self, question: LayoutQuestion, glyphs: Glyphs = "braille", lean: bool = False
    ) -> None:
        super().__init__(open_source([sample_folder()]), glyphs=glyphs, lean=lean)  # for the help
        self.answer: ReadOptions | None = None
        self._question = question

    def get_default_screen(self) -> Screen[None]:
        return LayoutScreen(self._question, self._take)

    def _take(self, _: LayoutScreen, options: ReadOptions) -> None:
        self.answer = options
        self.exit()

    async def action_back(self) -> None:
        if len(self.screen_stack) > 1:
            await super().action_back()
        else:
            self.exit()
