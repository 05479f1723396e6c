"""Velocity and displacement through a zero-phase band-pass, with no FFT and no pads to filter.

Filter and trapezoidal rule together are one rational function of s = (z - 1)/(z + 1). Its partial
fractions are a few modes that decay forwards in time and their mirror images, so a block of
samples and the modes' states at its two ends give its whole result in one matrix product.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from smtui.model.table import Floats
from smtui.processing.filters import Butterworth, pad_length
from smtui.processing.oscillator import Complexes, chain
from smtui.processing.series import fast_length

_BLOCK = 32  # samples


@dataclass(frozen=True, eq=False)
class _Modes:
    ratio: Complexes  # their decay over a step
    decay: Complexes  # over a block: the forward modes, and then the backward ones
    weights: Floats  # from a block's samples to what it adds to them
    shares: Complexes  # from their states to each integral at the next sample
    kernels: tuple[Floats, Floats]  # from its samples, their states and the errors, to each one


def filtered_integrals(acc: Floats, design: Butterworth) -> tuple[Floats, Floats]:
    """The integrals of `design.padded`, after its pad, for a series or for each row of several.

    The series has no mean, and the design has zero phase and both corners.
    """
    modes, size, pad = _modes(design), acc.shape[-1], pad_length(design)
    rows, (whole, rest), width = acc.reshape(-1, size), divmod(size, _BLOCK), modes.ratio.size
    count = whole + bool(rest)
    blocks = np.empty((len(rows), count, _BLOCK + 4 * width + 2))
    blocks[:, :whole, :_BLOCK] = rows[:, : size - rest].reshape(len(rows), whole, _BLOCK)
    blocks[:, whole:] = 0
    blocks[:, whole:, :rest] = rows[:, None, size - rest :]
    stacked = blocks.reshape(len(rows) * count, -1)
    added = (stacked[:, :_BLOCK] @ modes.weights).view(np.complex128).reshape(len(rows), count, -1)
    # So few modes are quicker chained with time as the last axis.
    states = np.zeros((len(rows), 2 * width, count + 1), dtype=np.complex128).swapaxes(1, 2)
    states[:, 1:, :width], states[:, 1:, width:] = added[:, :, :width], added[:, ::-1, width:]
    chain(states.swapaxes(0, 1), modes.decay)
    held = blocks[:, :, _BLOCK:-2].view(np.complex128)
    held[:, :, :width], held[:, :, width:] = states[:, :-1, :width], states[:, -2::-1, width:]

    # Integration starts from rest where the leading pad does. A trace of motion is left there, and
    # the FFT wraps another round from the far end: both count as errors of the starting values.
    wrapped = states[:, -1, :width] * modes.ratio ** (
        fast_length(size + 2 * pad) - pad - count * _BLOCK
    )
    early = states[:, -1, width:] * modes.ratio ** (pad - 1)
    speed = ((wrapped - early) @ modes.shares[0]).real[:, None]
    offset = ((wrapped + early) @ modes.shares[1]).real[:, None]
    blocks[:, :, -2] = speed
    blocks[:, :, -1] = offset + speed * (np.arange(pad, pad + size, _BLOCK) * design.dt)
    velocity, displacement = (
        (stacked @ each).reshape(*acc.shape[:-1], -1)[..., :size] for each in modes.kernels
    )
    return velocity, displacement


@lru_cache(maxsize=16)
def _modes(design: Butterworth) -> _Modes:
    low, high = design.warp(design.low or 0.0), design.warp(design.high or 0.0)
    half = design.prototype_poles()[: design.order // 2] * (high - low) / 2
    root = np.sqrt(half**2 - low * high)
    poles = np.concatenate((half + root, half - root))  # one of each conjugate pair
    gaps = poles[:, None] - np.concatenate((poles, poles.conj(), -poles, -poles.conj()))
    np.fill_diagonal(gaps, 1)
    residues = ((high - low) * poles) ** (2 * design.order) / gaps.prod(axis=1)

    ratio = (1 + poles) / (1 - poles)
    powers = np.vander(ratio, _BLOCK + 1, increasing=True).T.copy()
    weights = np.concatenate((powers[-2::-1], powers[:-1]), axis=1)
    lags = np.subtract.outer(np.arange(_BLOCK), np.arange(_BLOCK))  # of a sample after a result
    ones, delays = np.ones(_BLOCK), np.arange(_BLOCK) * design.dt
    kernels, shares = [], []
    for times, errors in ((1, (-ones, 0 * ones)), (2, (-delays, -ones))):
        at_once = 2 * residues * (design.dt / 2 / poles) ** times / (1 - poles)
        later = at_once * (1 + ratio) * powers[:-1]  # 1 to _BLOCK steps after a sample
        impulse = np.append(at_once.sum().real, later.sum(axis=1).real)
        forward, mirror = np.where(lags <= 0, impulse[np.abs(lags)], 0), (-1) ** times
        free = later.conj().view(np.float64).T
        kernels.append(
            np.vstack((forward + mirror * forward.T, free, mirror * free[:, ::-1], *errors))
        )
        shares.append(later[0])
    decay = np.tile(powers[-1], 2)
    return _Modes(
        ratio, decay, weights.view(np.float64), np.array(shares), (kernels[0], kernels[1])
    )
