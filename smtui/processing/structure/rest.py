"""Making a motion start and end at rest, with as little change as will do it."""

from collections.abc import Sequence

import numpy as np

from smtui.model.table import Floats
from smtui.processing.motion import integrals
from smtui.processing.quality import drifts
from smtui.processing.series import peak

_EASING_SECONDS = 0.5, 4.0


def starting_at_rest(acc: Floats, dt: float, initial: Sequence[float]) -> Floats:
    """A motion that soon joins the one which starts with this velocity and displacement."""
    if not any(initial) or acc.size < 16:
        return acc
    result, count = acc.copy(), _easing(integrals(acc, dt, initial)[1], dt, initial[0])
    result[:count] += _pulse(count, dt, initial[0], initial[1] + initial[0] * (count - 1) * dt)
    return result


def ending_at_rest(acc: Floats, dt: float) -> Floats:
    """Drift is taken out along the whole record, and what is left in its last seconds."""
    displacement = integrals(acc, dt, (0.0, 0.0))[1]
    if drifts(displacement):
        lines = np.array([np.ones(acc.size), np.linspace(-1, 1, acc.size)])
        curves = np.transpose([integrals(each, dt, (0.0, 0.0))[1] for each in lines])
        acc = acc - np.linalg.lstsq(curves, displacement)[0] @ lines
    velocity, displacement = integrals(acc, dt, (0.0, 0.0))
    result, count = acc.copy(), _easing(displacement, dt, velocity[-1])
    result[-count:] -= _pulse(count, dt, velocity[-1], displacement[-1])
    return result


def _easing(displacement: Floats, dt: float, velocity: float) -> int:
    """How many samples to take over it: fewer where the ground would run far meanwhile."""
    seconds = np.clip(peak(displacement) / abs(velocity) if velocity else np.inf, *_EASING_SECONDS)
    return min(max(round(float(seconds) / dt), 4), displacement.size // 4)


def _pulse(count: int, dt: float, velocity: float, displacement: float) -> Floats:
    """Smooth acceleration, zero at both ends, that takes the ground from rest to these."""
    across = np.linspace(-1, 1, count)
    shapes = np.array([np.ones(count), across]) * (1 - np.square(across))
    reached = np.transpose([_ends(each, dt) for each in shapes])
    return np.asarray(np.linalg.solve(reached, (velocity, displacement)) @ shapes)


def _ends(acc: Floats, dt: float) -> tuple[float, float]:
    velocity, displacement = integrals(acc, dt, (0.0, 0.0))
    return velocity[-1], displacement[-1]
