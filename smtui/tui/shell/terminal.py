"""For terminals that can show fewer glyphs than the charts and borders use."""

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from smtui.charts.drawing.glyphs import Glyphs, shown_in


class FewerGlyphs(LineFilter):
    """The last word on what is drawn, so that no widget can let another character through."""

    def __init__(self, glyphs: Glyphs) -> None:
        super().__init__()
        self._glyphs = glyphs

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            each if each.text.isascii() else Segment(shown_in(self._glyphs, each.text), each.style)
            for each in segments
        ]
