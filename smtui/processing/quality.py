"""Flags for records that need a look before use. They are screens, not verdicts."""

from itertools import compress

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


def quality_flags(rows: Floats, sizes: Floats, dt: float, strong_rms: Floats) -> list[list[str]]:
    """Which of clipped, spike and late apply to each live row, which has no offset.

    `sizes` are the rows' absolute values.
    """
    opening = rows[:, : max(2, round(_OPENING_SECONDS / dt))]
    found = {
        "clipped": _flat_crests(rows),
        "spike": _spikes(sizes),
        # The first second is already about as strong as the strong window.
        "late": (opening.std(axis=1) >= _LATE_RATIO * strong_rms).tolist(),
    }
    return [list(compress(found, own)) for own in zip(*found.values(), strict=True)]


def is_clipped(component: Component) -> bool:
    """Whether its counts neared the digitiser's limit, as the reader saw, or a crest is flat."""
    if component.extras.get("CLIPPED", "no").strip().lower() not in ("no", "false", "0"):
        return True
    samples = component.samples.astype(np.float64)
    return _flat_crests((samples - samples.mean())[None])[0]


def drifts(integral: Floats) -> bool:
    """Whether velocity or displacement stays far from rest through its last tenth."""
    level = float(integral[-max(1, integral.size // 10) :].mean())
    return abs(level) > _DRIFT * peak(integral)


def _flat_crests(rows: Floats) -> list[bool]:
    highs, lows = rows.max(axis=1), rows.min(axis=1)
    pgas = np.maximum(highs, -lows)
    at_top, at_foot = (
        rows >= (highs - _FLAT * pgas)[:, None],
        rows <= (lows + _FLAT * pgas)[:, None],
    )
    return [
        (int(np.count_nonzero(top)) >= _FLAT_SAMPLES and _flat_topped(acc, pga))
        or (int(np.count_nonzero(foot)) >= _FLAT_SAMPLES and _flat_topped(-acc, pga))
        for acc, pga, top, foot in zip(rows, pgas.tolist(), at_top, at_foot, strict=True)
    ]


def _flat_topped(acc: Floats, pga: float) -> bool:
    """A run of samples at the maximum, entered or left more steeply than a rounded crest can be."""
    top, tolerance = float(acc.max()), _FLAT * pga
    if top < pga / 2:
        return False
    at_top = np.flatnonzero(acc >= top - tolerance)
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
    return _spikes(np.abs(acc)[None])[0]


def _spikes(sizes: Floats) -> list[bool]:
    if sizes.shape[1] < 2 * _SPIKE_BLOCK:
        return [False] * len(sizes)
    starts = np.arange(0, sizes.shape[1], _SPIKE_BLOCK)
    beside = np.zeros((len(sizes), starts.size + 2))
    tops = np.maximum.reduceat(sizes, starts, axis=1, out=beside[:, 1:-1])
    # A spike can spill into one neighbouring block, but not into both.
    alone = tops > _SPIKE_RATIO * np.minimum(beside[:, :-2], beside[:, 2:])
    alone &= tops >= _SPIKE_SHARE * tops.max(axis=1, keepdims=True)
    found = [False] * len(sizes)
    for row in np.flatnonzero(alone.any(axis=1)).tolist():
        blocks = np.flatnonzero(alone[row])
        tried = blocks[np.argsort(-tops[row, blocks])[:_SPIKES_TRIED]]
        found[row] = any(_towers(sizes[row], first) for first in starts[tried].tolist())
    return found


def _towers(sizes: Floats, first: int) -> bool:
    """Whether the largest sample of the block that starts here is a spike."""
    at = first + int(sizes[first : first + _SPIKE_BLOCK].argmax())
    before = sizes[max(at - _SPIKE_BLOCK, 0) : max(at - 1, 0)].max(initial=0)
    after = sizes[at + 2 : at + _SPIKE_BLOCK + 1].max(initial=0)
    return bool(sizes[at] > _SPIKE_RATIO * max(before, after))
