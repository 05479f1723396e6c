"""Flags for records that need a look before use. They are screens, not verdicts."""

import numpy as np

from smtui.model.component import Component
from smtui.model.table import Floats
from smtui.processing.series import peak

_FLAT = 1e-3  # of the peak: samples this near an extreme are at it
_FLAT_SAMPLES = 3
_STEEPER = 1.5  # than a rounded crest
_SPIKE_RATIO = 3.0  # over everything else nearby
_SPIKE_SHARE = 0.25  # of the peak: smaller spikes do little to the measures
_SPIKE_BLOCK = 32
_SPIKES_TRIED = 16
_OPENING_SECONDS = 1.0
_LATE_RATIO = 0.5
_DRIFT = 0.4  # of the peak


def quality_flags(acc: Floats, dt: float, strong_rms: float) -> list[str]:
    """Which of clipped, spike and late apply to a live channel without its offset."""
    found = {
        "clipped": _has_flat_crest(acc),
        "spike": has_spike(acc),
        "late": _starts_late(acc, dt, strong_rms),
    }
    return [flag for flag, applies in found.items() if applies]


def is_clipped(component: Component) -> bool:
    """Whether its counts neared the digitiser's limit, as the reader saw, or a crest is flat."""
    if component.extras.get("CLIPPED", "no").strip().lower() not in ("no", "false", "0"):
        return True
    samples = component.samples.astype(np.float64)
    return _has_flat_crest(samples - samples.mean())


def drifts(integral: Floats) -> bool:
    """Whether velocity or displacement stays far from rest through its last tenth."""
    level = float(integral[-max(1, integral.size // 10) :].mean())
    return abs(level) > _DRIFT * peak(integral)


def _has_flat_crest(acc: Floats) -> bool:
    pga = peak(acc)
    return _flat_topped(acc, pga) or _flat_topped(-acc, pga)


def _flat_topped(acc: Floats, pga: float) -> bool:
    """A run of samples at the maximum, entered or left more steeply than a rounded crest can be."""
    top, tolerance = float(acc.max()), _FLAT * pga
    at_top = np.flatnonzero(acc >= top - tolerance)
    if at_top.size < _FLAT_SAMPLES or top < pga / 2:
        return False
    breaks = np.flatnonzero(np.diff(at_top) > 1)
    firsts, lasts = at_top[np.append(0, breaks + 1)], at_top[np.append(breaks, -1)]
    lengths = lasts - firsts + 1
    beside = np.minimum(acc[np.maximum(firsts - 1, 0)], acc[np.minimum(lasts + 1, acc.size - 1)])
    # A parabola that stays within one level for n samples falls this far one sample later.
    fall = ((lengths + 3) / np.maximum(lengths - 1, 1)) ** 2
    levels = ((top - beside) / fall)[lengths >= _FLAT_SAMPLES].max(initial=0) / _STEEPER
    return bool(levels > tolerance and levels > _resolution(acc, tolerance))


def _resolution(acc: Floats, tolerance: float) -> float:
    """The usual step out of a level stretch, away from the extremes.

    A coarse recorder's trace is all such stairs, so its flat crests mean nothing.
    """
    steps = np.abs(np.diff(acc))
    inner = (acc < acc.max() - tolerance) & (acc > acc.min() + tolerance)
    stairs = steps[1:][(steps[:-1] <= tolerance) & (steps[1:] > tolerance) & inner[1:-1]]
    return float(np.median(stairs)) if stairs.size else 0.0


def has_spike(acc: Floats) -> bool:
    """One to three samples that tower over the 32 on each side."""
    sizes, pga = np.abs(acc), peak(acc)
    if sizes.size < 2 * _SPIKE_BLOCK:
        return False
    tops = np.maximum.reduceat(sizes, np.arange(0, sizes.size, _SPIKE_BLOCK))
    beside = np.concatenate(([0.0], tops, [0.0]))
    # A spike can spill into one neighbouring block, but not into both.
    alone = tops > _SPIKE_RATIO * np.minimum(beside[:-2], beside[2:])
    blocks = np.flatnonzero(alone & (tops >= _SPIKE_SHARE * pga))
    for first in blocks[np.argsort(-tops[blocks])[:_SPIKES_TRIED]] * _SPIKE_BLOCK:
        at = first + int(sizes[first : first + _SPIKE_BLOCK].argmax())
        before = sizes[max(at - _SPIKE_BLOCK, 0) : max(at - 1, 0)].max(initial=0)
        after = sizes[at + 2 : at + _SPIKE_BLOCK + 1].max(initial=0)
        if sizes[at] > _SPIKE_RATIO * max(before, after):
            return True
    return False


def _starts_late(acc: Floats, dt: float, strong_rms: float) -> bool:
    """The first second is already about as strong as the strong window."""
    opening = acc[: max(2, round(_OPENING_SECONDS / dt))]
    return bool(opening.std() >= _LATE_RATIO * strong_rms)
