"""Velocity and displacement through a zero-phase band-pass, with no pads and no FFT.

Filter and trapezoidal rule together are one rational function of s = (z - 1)/(z + 1). Its partial
fractions are a few modes that decay forwards in time and their mirror images, so a block of
samples and the modes' states at its two ends give its whole result in one matrix product.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from smtui.model.table import Floats
from smtui.processing.filters import Butterworth
from smtui.processing.oscillator import Complexes, chain

_BLOCK = 32  # samples


@dataclass(frozen=True, eq=False)
class _Modes:
    decay: Complexes  # over a block: the forward modes, and then the backward ones
    weights: Floats  # from a block's samples to what it adds to them
    kernels: tuple[Floats, Floats]  # from its samples and their states, to each integral


def filtered_integrals(acc: Floats, design: Butterworth) -> tuple[Floats, Floats]:
    """Of `acc` between endless zeros. The design has zero phase and both corners."""
    modes = _modes(design)
    count, width = -(-acc.size // _BLOCK), modes.decay.size // 2
    padded = np.zeros((count, _BLOCK))
    padded.ravel()[: acc.size] = acc
    added = (padded @ modes.weights).view(np.complex128)
    states = np.zeros_like(added, order="F")  # so few modes are quicker chained along time
    states[1:, :width], states[1:, width:] = added[:-1, :width], added[:0:-1, width:]
    chain(states, modes.decay)
    added[:, :width], added[:, width:] = states[:, :width], states[::-1, width:]
    rows = np.concatenate((padded, added.view(np.float64)), axis=1)
    velocity, displacement = ((rows @ each).ravel()[: acc.size] for each in modes.kernels)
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
    kernels = []
    for times in (1, 2):
        at_once = 2 * residues * (design.dt / 2 / poles) ** times / (1 - poles)
        later = at_once * (1 + ratio) * powers[:-1]  # 1 to _BLOCK steps after a sample
        impulse = np.append(at_once.sum().real, later.sum(axis=1).real)
        forward, mirror = np.where(lags <= 0, impulse[np.abs(lags)], 0), (-1) ** times
        free = later.conj().view(np.float64).T
        kernels.append(np.vstack((forward + mirror * forward.T, free, mirror * free[:, ::-1])))
    return _Modes(np.tile(powers[-1], 2), weights.view(np.float64), (kernels[0], kernels[1]))
