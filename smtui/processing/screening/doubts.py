"""What can be told against a record from its shape in time, before any spectrum is taken."""

import math
import re
from functools import cached_property

import numpy as np

from smtui.model.component import Component
from smtui.model.table import Floats
from smtui.processing.quality import is_clipped
from smtui.processing.screening.picking import Pick, by_second, contrast, strong_start
from smtui.processing.series import LARGEST_SAMPLE, is_dead, peak

_LEAST_SECONDS = 3.0
_LONGEST_INTERVAL = 0.1  # s; the band that P is sought in starts at 1 Hz
_EARTHQUAKE = 2.5  # the loudest second's amplitude, over that of the quiet ones
_FLOOR = 1.3  # steady noise keeps its amplitude within this factor
_CODA = 2.0  # the amplitude before a pick, over that at the record's end
_SHARP = 10.0  # P out of true noise is this much louder; S out of P's coda is not
_UNCLEAR = 2.5
_TRIGGER_LEVEL = 1.0  # cm/s2, more than an accelerograph's own noise
_TRIGGER_SECONDS = 10.0  # from a trigger on P to S, at 80 km
_STILL_SHAKING = 0.2  # of the loudest second's amplitude
_LAST_SECONDS = 5  # over which a lull at the very end counts for little
_LULL = 0.05  # of the loudest second's amplitude
_RENEWED = 4.0  # times the quietest second since then
_LONGER = 1.5
_PIECE = re.compile(r"Piece (\d+) of (\d+), between gaps")  # a reader's COMMENT


def unusable(component: Component) -> str:
    """Why no filter could make anything of a channel. Nothing, if one could."""
    samples = component.samples
    if samples.size * component.dt < _LEAST_SECONDS:
        return f"shorter than {_LEAST_SECONDS:g} s"
    if component.dt > _LONGEST_INTERVAL * 1.001:
        return f"fewer than {1 / _LONGEST_INTERVAL:g} samples a second"
    if not np.isfinite(samples).all() or component.peak > LARGEST_SAMPLE:
        return "gaps in the samples"
    return "dead channel" if is_dead(samples) else ""


def sensor_fault(components: list[Component]) -> str:
    """What is wrong with all the channels of a sensor, if it is wrong with one."""
    if clipped := [each.direction for each in components if is_clipped(each)]:
        return f"clipped ({', '.join(clipped)})"
    if any(each.motion == "V" and _is_short_period(each.channel) for each in components):
        return "short-period seismometer, not corrected for its response"
    return ""


def _is_short_period(channel: str) -> bool:
    """By SEED's band code."""
    return len(channel) == 3 and channel[0] in "GDES" and channel[1] in "HLP"


class Shape:
    """The amplitude of a record, second by second."""

    def __init__(self, power: Floats, dt: float) -> None:
        self._power, self._dt = power, dt
        self._levels = np.sqrt(by_second(power, dt))

    @property
    def is_steady(self) -> bool:
        """Whether it is noise from end to end, or mostly noise and never far above it."""
        quiet, usual = np.quantile(self._levels, (0.1, 0.5))
        return bool(peak(self._levels) < _EARTHQUAKE * quiet * (2 if usual < _FLOOR * quiet else 1))

    def starts_in_shaking(self, pick: Pick, expected: tuple[float, float] | None) -> bool:
        """Whether what comes before the pick is the earthquake too, as after a late trigger."""
        if pick.timed or contrast(self._power, self._dt, pick.seconds) >= _SHARP:
            return False
        before = float(np.median(self._levels[: max(1, math.floor(pick.seconds))]))
        is_fading = float(np.median(self._levels[:3])) > _FLOOR * before
        return (
            (expected is not None and expected[0] < 0)
            or before > _CODA * float(np.median(self._levels[-3:]))
            or (before > _TRIGGER_LEVEL and (is_fading or pick.seconds < _TRIGGER_SECONDS))
        )

    def doubts_of_pick(self, pick: Pick, expected: tuple[float, float] | None) -> list[str]:
        found = {
            "P is not where the origin time puts it": expected is not None and not pick.timed,
            "unclear P": contrast(self._power, self._dt, pick.seconds) < _UNCLEAR,
            "shaking before the pick": strong_start(self._power, self._dt) < pick.seconds - 1,
        }
        return [doubt for doubt, applies in found.items() if applies][:1]

    @cached_property
    def ends_in_shaking(self) -> bool:
        """Its end is loud, and well over the quiet stretches that it has elsewhere."""
        last = max(self._levels[-2:].mean(), self._levels[-_LAST_SECONDS:].mean())
        quiet = np.quantile(self._levels, 0.1)
        return bool(last > max(_STILL_SHAKING * peak(self._levels), _SHARP * quiet))

    @cached_property
    def shakes_again(self) -> bool:
        """Whether it dies away and then comes back, enough to lengthen the 5-95% duration."""
        levels, loudest = self._levels, int(self._levels.argmax())
        lulls = loudest + np.flatnonzero(levels[loudest:] < _LULL * levels[loudest])
        if not lulls.size:
            return False
        after = levels[lulls[0] :]
        comes_back = (after > np.maximum(_RENEWED * np.minimum.accumulate(after), after[0])).any()
        return bool(comes_back) and _lasts(levels) > _LONGER * _lasts(levels[: lulls[0]]) + 2


def _lasts(levels: Floats) -> int:
    """The seconds from 5% to 95% of the energy."""
    sums = np.cumsum(np.square(levels))
    return int(np.ptp(sums.searchsorted(sums[-1] * np.array([0.05, 0.95]))))


def piece_of(component: Component) -> tuple[int, int] | None:
    """Which piece it is of a channel with gaps, from 1, and of how many."""
    found = _PIECE.search(component.text("COMMENT"))
    return (int(found[1]), int(found[2])) if found else None


def gap_fault(
    component: Component, pick: float | None, expected: tuple[float, float] | None, shape: Shape
) -> str:
    """A piece stands for its channel only if it holds P and the shaking that follows."""
    number, count = piece_of(component) or (1, 1)
    if number > 1 and (pick is None or (expected is not None and expected[1] < 0)):
        return "a gap in the shaking: this piece starts after P"
    if number < count and shape.ends_in_shaking:
        return "a gap in the shaking: this piece ends there"
    return "a piece between gaps, with no P in it" if count > 1 and pick is None else ""
