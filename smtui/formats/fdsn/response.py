"""What one count is worth, from a channel's response in StationXML.

Counts are divided by one number, so the samples are of the motion to which the sensor's response
is flat. That need not be the motion in which the response is stated: an accelerometer stated per
metre has a response that rises as the square of frequency.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from smtui.formats.fdsn.elements import child, children, number_of, text_of
from smtui.formats.parsing import header
from smtui.formats.parsing.unit_names import Unit, parse_unit
from smtui.model.table import Floats
from smtui.model.units import MOTIONS
from smtui.text.display import number_text, printable

_DERIVATIVES = "DVA"
_BAND = np.geomspace(0.05, 40, 60)  # Hz, in which a sensor's plateau is looked for
_LEVEL = 0.25  # the most by which a slope on log axes strays on a plateau
_AGREEMENT = 0.05  # between the overall sensitivity and the stages' product


@dataclass(frozen=True)
class Calibration:
    unit: Unit | None = None  # what one count is worth; None unless it is ground motion
    lack: str = "no unit"  # what stands in the way, where there is no unit
    remarks: tuple[str, ...] = ()  # each follows the channel's name in a notice


@dataclass(frozen=True)
class _Filter:
    """An analogue stage's zeros and poles, in Hz."""

    zeros: tuple[complex, ...]
    poles: tuple[complex, ...]

    def log_gain(self, frequencies: Floats) -> Floats:
        at = 1j * frequencies[:, None]
        zeros, poles = (np.log(abs(at - np.array(roots))) for roots in (self.zeros, self.poles))
        return np.asarray(zeros.sum(axis=1) - poles.sum(axis=1))


def calibration(channel: Element) -> Calibration:
    stages = children(channel, "Response/Stage")
    overall = child(channel, "Response/InstrumentSensitivity")
    if overall is not None and (value := number_of(overall, "Value")):
        name, frequency = text_of(overall, "InputUnits/Name"), number_of(overall, "Frequency")
        remarks = _disagreement(value, name, frequency, stages)
    elif stages and (value := _product(stages, number_of(stages[0], "StageGain/Frequency"))):
        name, frequency = _units(stages[0])[0], number_of(stages[0], "StageGain/Frequency")
        remarks = ("has no overall sensitivity, so the product of its stages' gains is used.",)
    else:
        return Calibration(lack="no value")
    stated = parse_unit(name)
    if stated is None:
        return Calibration(lack=printable(name[:40]) or "no unit")
    filters = [found for stage in stages if (found := _filter(stage))]
    is_accelerometer = channel.get("code", "")[1:2].upper() == "N"
    motion = _flat_motion(filters, stated.motion) or ("A" if is_accelerometer else stated.motion)
    if order := _DERIVATIVES.index(motion) - _DERIVATIVES.index(stated.motion):
        if not frequency or not 1e-6 < frequency < 1e6:
            return Calibration(lack=f"it is per {printable(name)}, at no stated frequency")
        value /= (math.tau * frequency) ** order
        remarks += (
            f"records {MOTIONS[motion]}, so its sensitivity per {printable(name)} at "
            f"{frequency:g} Hz is converted to suit.",
        )
    if is_accelerometer and motion != "A":
        remarks += (
            f"is named as an accelerometer, but its response is flat to {MOTIONS[motion]}, "
            "so it is read as that. Check the StationXML.",
        )
    return Calibration(Unit(motion, stated.factor / value), "", remarks)


def pendulum(channel: Element) -> header.Facts:
    """FREQ and DAMP of an accelerometer that acts as a pendulum: its lowest pair of poles."""
    first = next(filter(None, map(_filter, children(channel, "Response/Stage"))), None)
    if first is None or any(first.zeros):
        return {}
    pole = min(first.poles, key=abs, default=0j)
    if not pole.imag:
        return {}
    return header.transducer(round(abs(pole), 2), round(-pole.real / abs(pole), 4))


def _filter(stage: Element) -> _Filter | None:
    kind = text_of(stage, "PolesZeros/PzTransferFunctionType").upper()
    if "LAPLACE" not in kind:
        return None
    zeros, poles = (
        tuple(
            complex(number_of(root, "Real") or 0, number_of(root, "Imaginary") or 0)
            / (1 if "HERTZ" in kind else math.tau)
            for root in children(stage, f"PolesZeros/{tag}")
        )
        for tag in ("Zero", "Pole")
    )
    return _Filter(zeros, poles) if zeros or poles else None


def _flat_motion(filters: Sequence[_Filter], stated: str) -> str | None:
    """The motion to which the response is flat over the widest band, if it has a shape at all."""
    if not filters:
        return None
    with np.errstate(all="ignore"):
        gains = np.sum([each.log_gain(_BAND) for each in filters], axis=0)
        slopes = np.diff(gains) / np.diff(np.log(_BAND)) + _DERIVATIVES.index(stated)
    widths = {m: int((abs(slopes - order) < _LEVEL).sum()) for order, m in enumerate(_DERIVATIVES)}
    # A long-period seismometer falls off through most of the band, and no sensor is of
    # displacement unless it is stated so.
    return max((stated, "V", "A"), key=widths.__getitem__)


def _units(stage: Element) -> tuple[str, str]:
    return text_of(stage, "*/InputUnits/Name"), text_of(stage, "*/OutputUnits/Name")


def _product(stages: Sequence[Element], frequency: float | None) -> float | None:
    """Of the stages' gains, each carried from its own frequency to this one."""
    product, digitiser = 1.0, None
    for stage in stages:
        gain, own = number_of(stage, "StageGain/Value"), number_of(stage, "StageGain/Frequency")
        takes, gives = (name.lower().startswith("count") for name in _units(stage))
        if gain is None:
            return None
        if takes and gain == digitiser:
            continue  # some networks repeat the digitiser's gain in a filter that follows it
        digitiser = gain if gives and not takes else digitiser
        if (shape := _filter(stage)) and frequency and own:
            with np.errstate(all="ignore"):
                gain *= float(np.exp(np.diff(shape.log_gain(np.array([own, frequency]))))[0])
        product *= gain
    return product if product and math.isfinite(product) else None


def _disagreement(
    value: float, name: str, frequency: float | None, stages: Sequence[Element]
) -> tuple[str, ...]:
    if not stages or (product := _product(stages, frequency)) is None:
        return ()
    overall, first = parse_unit(name), parse_unit(_units(stages[0])[0])
    if overall and first and overall.motion == first.motion:
        product *= overall.factor / first.factor
    if abs(abs(product / value) - 1) <= _AGREEMENT:
        return ()
    return (
        f"has an overall sensitivity of {number_text(value)}, but its stages' gains multiply to "
        f"{number_text(product)}. The overall one is used. Ask the network which is right.",
    )
