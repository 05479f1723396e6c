"""RotD: percentiles, over all horizontal directions, of the peak response (Boore, 2010)."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError, UsageError
from smtui.model.component import Component, Record
from smtui.model.table import Floats
from smtui.processing import oscillator
from smtui.processing.alignment import align, horizontal_pair
from smtui.processing.motion import acceleration_of
from smtui.processing.oscillator import BLOCK, Bank, Complexes, Ground, Indexes
from smtui.processing.peak_search import ceiling
from smtui.processing.response import DEFAULT_DAMPING, check_oscillators, flexible
from smtui.processing.series import checked, is_dead

_ANGLES = np.radians(np.arange(180))
_DIRECTIONS = np.column_stack((np.cos(_ANGLES), np.sin(_ANGLES)))
_PROBES = _DIRECTIONS[::30]
_POINTS_AT_ONCE = 1 << 15
_PROJECTED_AT_ONCE = 512


def rotd(
    acc1: ArrayLike,
    acc2: ArrayLike,
    dt: float,
    periods: ArrayLike,
    damping: float = DEFAULT_DAMPING,
    percentile: ArrayLike = 50,
) -> Floats:
    """Pseudo-acceleration at a percentile of 180 directions, 1 degree apart, for each period.

    `acc1` and `acc2` are at right angles and start together; the shorter is continued with zeros.
    Several percentiles, such as (0, 50, 100), give one row each at no further cost.
    """
    wanted = check_oscillators(periods, damping)
    percentiles = np.asarray(percentile, dtype=np.float64)
    if not ((percentiles >= 0) & (percentiles <= 100)).all():
        raise UsageError("RotD takes a percentile from 0 to 100, such as 50")
    series = checked(acc1, dt), checked(acc2, dt)
    pair = np.zeros((2, max(each.size for each in series)))
    for row, samples in zip(pair, series, strict=True):
        row[: samples.size] = samples
    grounds, moving = (Ground(pair[0], dt), Ground(pair[1], dt)), flexible(wanted, dt)
    peaks = np.zeros((wanted.size, len(_DIRECTIONS)))
    if moving.size < wanted.size:
        for first in range(0, pair.shape[1], _POINTS_AT_ONCE):
            _widen(peaks[0], pair[:, first : first + _POINTS_AT_ONCE])
        peaks[1:] = peaks[0]
    for part, bank in oscillator.banks(wanted[moving], damping, grounds[0]):
        peaks[moving[part]] = _directional_peaks(bank, grounds) * np.square(bank.omega)[:, None]
    result = np.percentile(peaks, percentiles, axis=1)
    return np.asarray(result).reshape(percentiles.shape + np.shape(periods))


def record_rotd(
    record: Record, periods: ArrayLike, damping: float = DEFAULT_DAMPING, percentile: ArrayLike = 50
) -> Floats:
    """`rotd` of a record's two horizontals, set on one time axis and at right angles."""
    pair = horizontal_pair(record, "RotD")
    series = [acceleration_of(each) for each in pair]
    if any(is_dead(acc) for acc in series):
        raise DataError("a horizontal is dead, so there is no RotD. Choose another record")
    (one, other), dt, _ = align(pair, series)
    along, across = skew_of(*pair)
    return rotd(one, (other - one * along) / across, dt, periods, damping, percentile)


def skew_of(one: Component, other: Component) -> tuple[float, float]:
    """The cosine and sine of the angle between two horizontals. If unknown, it is a right angle."""
    first, second = one.number("HORANG"), other.number("HORANG")
    if first is None or second is None or (second - first) % 180 == 90:
        return 0.0, 1.0
    apart = np.radians(second - first)
    if not abs(np.sin(apart)) >= 0.5:
        raise DataError(
            f"the horizontals point to {first:g} and {second:g} degrees, too near parallel "
            "for RotD. Correct HORANG with 'smtui update'"
        )
    return float(np.cos(apart)), float(np.sin(apart))


def _directional_peaks(bank: Bank, grounds: tuple[Ground, Ground]) -> Floats:
    """The peak displacement of each oscillator (rows) in each direction (columns)."""
    output = bank.output(0)
    states = [bank.states(ground) for ground in grounds]
    # The blocks' ends already reach some way in every direction. Only blocks and points that pass
    # the least of those reaches can matter.
    ends = np.stack([(each * output).real.T for each in states], axis=1)
    outermost = np.abs(_PROBES @ ends).argmax(axis=2)
    corners = np.take_along_axis(ends, outermost[:, None, :], axis=2)
    peaks: Floats = np.abs(corners.transpose(0, 2, 1) @ _DIRECTIONS.T).max(axis=1)
    floors = peaks.min(axis=1)
    kernels, edges = bank.kernels(0), [0, *np.cumsum(bank.substeps).tolist()]
    for index, blocks in enumerate(open_blocks(bank, grounds, states, floors)):
        own = kernels[edges[index] : edges[index + 1]]
        for points in _points(grounds, states, index, blocks, own):
            far = np.einsum("ij,ij->j", points, points) > floors[index] ** 2
            _widen(peaks[index], points.compress(far, axis=1))
    return peaks


def open_blocks(
    bank: Bank, grounds: Sequence[Ground], states: list[Complexes], floors: Floats
) -> list[Indexes]:
    """For each oscillator, the blocks that may pass its floor, and then the last, short block."""
    output, whole = bank.output(0), grounds[0].whole
    both = list(zip(grounds, states, strict=True))
    reach = sum(np.square(np.abs(each) + ground.area[:, None]) for ground, each in both)
    passing = np.asarray(reach > np.square(floors / np.abs(output))).T.copy()
    owner, block = np.nonzero(passing[:, :whole])
    squares = sum(np.square(ceiling(bank, *each, output, block, owner)) for each in both)
    passing[owner, block] = squares > np.square(floors)[owner]
    passing[:, whole] = True
    return [row.nonzero()[0] for row in passing]


def _points(
    grounds: tuple[Ground, Ground],
    states: list[Complexes],
    index: int,
    blocks: Indexes,
    kernels: Floats,
) -> Iterator[Floats]:
    """One oscillator's path through these blocks, as columns of two coordinates."""
    chunk = max(1, _POINTS_AT_ONCE // (BLOCK * len(kernels)))
    for first in range(0, blocks.size, chunk):
        chosen = blocks[first : first + chunk]
        points = np.empty((2, len(kernels), chosen.size, BLOCK))
        for ground, each, target in zip(grounds, states, points, strict=True):
            np.matmul(oscillator.inputs(ground, chosen, each[chosen, index]), kernels, out=target)
        if first + chunk >= blocks.size:
            points[:, :, -1, grounds[0].rest :] = 0  # past the record's end
        yield points.reshape(2, -1)


def _widen(peaks: Floats, points: Floats) -> None:
    """Raise each direction's peak to the points' reach, rotating only those near their hull."""
    if points.shape[1] > _PROJECTED_AT_ONCE // 2:
        # The outermost points in a few directions, with their mirror images, make a polygon.
        along = _PROBES @ points
        outermost = np.abs(along).argmax(axis=1)
        corners = points[:, outermost] * np.copysign(1, along[range(len(_PROBES)), outermost])
        sides = np.concatenate((corners[:, 1:], -corners[:, :1]), axis=1) - corners
        normals = sides[::-1].T * (1, -1)
        # The margin drops points that only rounding puts outside, as when the path is a line.
        limits = np.abs(np.vecdot(normals, corners.T)) + 1e-14 * np.abs(corners).max() ** 2
        outside = (np.abs(normals @ points) > limits[:, None]).any(axis=0)
        points = np.concatenate((corners, points.compress(outside, axis=1)), axis=1)
    for first in range(0, points.shape[1], _PROJECTED_AT_ONCE):
        reach = points[:, first : first + _PROJECTED_AT_ONCE].T @ _DIRECTIONS.T
        np.maximum(peaks, np.abs(reach, out=reach).max(axis=0), out=peaks)
