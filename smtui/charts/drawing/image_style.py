"""Colours, markers and words as an image has them."""

import re

from numpy.typing import ArrayLike

from smtui.charts.drawing.chart import Colour
from smtui.charts.drawing.ink import MARKERS, PALETTE, PEAK
from smtui.charts.drawing.scale import placed
from smtui.model.table import Floats
from smtui.text.display import printable

_SHAPES = dict(zip(MARKERS, "o^sPvXh*", strict=True)) | {"dot": ".", "diamond": "D"}
_ROLES = {"plain": "0.1", "muted": "0.6", "accent": "#d7004f"}
_POWER = re.compile(r"(?:(?<=\bcm)|(?<=/s)|(?<=/m)|(?<=\bHz))[234](?![\d.]\d|\w)")
_RAISED = str.maketrans("234", "²³⁴")
_MINUS = re.compile(r"(?:(?<=[ (])|^)-(?=\d)")
_PLAIN_WORD = re.compile(r"(?!ln\b|sqrt\b|log\b)[a-z]{3,}(?= |$)")


def shown(values: ArrayLike, log: bool) -> Floats:
    """The values, with NaN for those that the axis cannot show."""
    return 10 ** placed(values, log) if log else placed(values, log)


def colour_of(colour: Colour) -> str:
    return _ROLES[colour] if isinstance(colour, str) else PALETTE[colour % len(PALETTE)]


def marker_of(colour: Colour, shape: str = "auto") -> str:
    if shape == "auto":
        roles = {"plain": "star", "muted": "dot", "accent": "diamond"}
        shape = roles[colour] if isinstance(colour, str) else MARKERS[colour % len(MARKERS)]
    return _SHAPES[shape]


def typeset(text: str, capital: bool = False) -> str:
    """With raised powers and true minus signs. The sign of a peak is hollow, as its mark is."""
    text = _POWER.sub(lambda power: power[0].translate(_RAISED), printable(text))
    text = _MINUS.sub("−", text).replace(PEAK, "◇").replace("log10", "log₁₀")
    return text[0].upper() + text[1:] if capital and _PLAIN_WORD.match(text) else text
