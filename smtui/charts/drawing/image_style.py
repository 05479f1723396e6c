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
_IN_FULL = {"POWER": "Power", "ENERGY": "Energy", "Den": "Density"}
_SPELLED_OUT = {
    "FAS": "Fourier amplitude",
    "PSA": "Pseudo-acceleration",
    "PSV": "Pseudo-velocity",
    "SA": "Absolute acceleration",
    "SV": "Relative velocity",
    "SD": "Relative displacement",
    "H/V": "Spectral ratio",
}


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


def typeset(text: str) -> str:
    """With raised powers and true minus signs. The sign of a peak is hollow, as its mark is."""
    text = _POWER.sub(lambda power: power[0].translate(_RAISED), printable(text))
    text = _MINUS.sub("−", text).replace(PEAK, "◇").replace("log10", "log₁₀")
    return text.replace("D5_95", "D₅₋₉₅")


def axis_name(label: str) -> str:
    """A page has room to spell out what a terminal shortens."""
    name = label.partition(" (")[0]
    if name in _SPELLED_OUT:
        return typeset(f"{_SPELLED_OUT[name]}, {label}")
    label = _IN_FULL.get(name, name) + label[len(name) :]
    return typeset(label[0].upper() + label[1:] if _PLAIN_WORD.match(label) else label)
