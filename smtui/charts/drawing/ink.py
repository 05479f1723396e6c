"""The characters and colours that charts are drawn with."""

from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from smtui.charts.drawing.chart import Colour
from smtui.charts.drawing.glyphs import Glyphs
from smtui.charts.drawing.pen import BRAILLE_BITS, BRAILLE_BLANK

# Middle tones of the 256-colour cube, which stand out from both black and white.
PALETTE = ("#0087d7", "#d75f00", "#00875f", "#af5faf", "#af8700", "#008787", "#875fff", "#d75f87")
ACCENT = "#ff005f"
MARKERS = ("circle", "triangle", "square", "cross", "wedge", "saltire", "ring", "star")
PEAK = "♦"

_OWN_PALETTE = ("cyan", "magenta", "green", "blue", "yellow", "red")
# From dark to light, so that the order survives in grey.
_HEAT = (16, 17, 54, 55, 91, 127, 162, 167, 203, 208, 214, 220, 227, 230)
# For the classes of shaded points: in the 256-colour cube, and in the terminal's own colours.
_RISING = ("#0087d7", "#00af87", "#afaf00", "#ff8700", "#ff0000"), "blue cyan green yellow red"
_DIVERGING = ("#005fff", "#00afd7", "#8a8a8a", "#ff8700", "#ff0000"), "blue cyan default yellow red"


class Characters(NamedTuple):
    bits: NDArray[np.uint8]  # the bit of each dot of a cell, as [row, column]
    dots: str  # by the sum of those bits
    markers: str  # as MARKERS, and then the diamond
    sizes: str
    bar: str  # from empty to full
    highlight: str
    shades: str
    frame: str  # upright, level, corner, tick at the left, tick below, minor tick, dash
    rising: str  # the classes of shaded points, and then a point with no value
    diverging: str
    band: str


_CHARACTERS: dict[Glyphs, Characters] = {
    "braille": Characters(
        BRAILLE_BITS,
        " " + "".join(chr(BRAILLE_BLANK + bits) for bits in range(1, 256)),
        "●▲■+▼x○*♦", "·oO@", " ▁▂▃▄▅▆▇█", "▒", " ░▒▓█", "│─└┤┬┬╌",
        "○◔◑◕●x", "▼▽○△▲x", "░",
    ),
    "blocks": Characters(
        np.array([[1], [2]], dtype=np.uint8),
        " ▀▄█", "o▲■+▼x=*♦", "·oO@", " ▄█", "▒", " ░▒▓█", "│─└┤┬┬-",
        "12345x", "▼vo^▲x", "░",
    ),
    "ascii": Characters(
        np.array([[1], [2], [4]], dtype=np.uint8),
        " '-'.:,|", "o^#+vx=%*", ".oO@", " _#", "@", " .:-=+*#@", "|-++++.",
        "12345x", "Vvo^Ax", "/",
    ),
}  # fmt: skip


class Ink(NamedTuple):
    glyphs: Glyphs = "braille"
    colour: bool = True
    own_colours: bool = False  # only the terminal's own sixteen

    @property
    def characters(self) -> Characters:
        return _CHARACTERS[self.glyphs]

    @property
    def has_many_colours(self) -> bool:
        return self.colour and not self.own_colours and self.glyphs == "braille"

    @property
    def heat_colours(self) -> tuple[str, ...]:
        return tuple(f"color({number})" for number in _HEAT) if self.has_many_colours else ()

    def style(self, colour: Colour) -> str:
        if colour == "plain" or not self.colour:
            return ""
        if colour == "muted":
            return "dim"
        if colour == "accent":
            return f"bold {ACCENT if self.has_many_colours else 'red'}"
        palette = PALETTE if self.has_many_colours else _OWN_PALETTE
        return palette[colour % len(palette)]

    def shades(self, diverging: bool) -> list[tuple[str, str]]:
        """The character and style of each class of shaded points, and then of no value."""
        many, own = _DIVERGING if diverging else _RISING
        styles = many if self.has_many_colours else own.split() if self.colour else [""] * len(many)
        symbols = self.characters.diverging if diverging else self.characters.rising
        return list(zip(symbols, (*styles, ""), strict=True))

    def marker(self, colour: Colour, shape: str = "auto") -> str:
        """The character that stands for a series, so that colour is never needed to tell it."""
        markers = self.characters.markers
        if shape in MARKERS:
            return markers[MARKERS.index(shape)]
        if shape == "dot" or (shape == "auto" and colour == "muted"):
            return self.characters.sizes[0]
        if shape == "diamond" or colour == "accent":
            return markers[-1]
        if isinstance(colour, str):
            return markers[MARKERS.index("star")]
        every = markers[:-1] + "".join(c for c in ascii_lowercase if c not in markers)
        return every[colour % len(every)]
