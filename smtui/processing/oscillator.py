"""Damped oscillators under piecewise-linear ground acceleration, solved exactly in blocks.

With the pole s = -zeta w + i wd, the oscillator u'' + 2 zeta w u' + w^2 u = -a is the first-order
equation q' = s q + a, and every quantity of interest is Re(c q) for some constant c: the "output".
One matrix product gives each span's effect on its end state for all periods, and a scan chains
them. A second gives the states between the blocks of any span that is wanted. A third, with a
"kernel", fills in the outputs within any block.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from smtui.model.table import Floats
from smtui.system.memory import reuse_work_arrays

Complexes: TypeAlias = NDArray[np.complex128]
Indexes: TypeAlias = NDArray[np.intp]

BLOCK = 32  # steps
SPAN = 8  # blocks
POINTS_PER_PERIOD = 10
MAX_SUBSTEPS = 200  # reached at a period of dt/20, where the mass all but follows the ground

_STATES_AT_ONCE = 1 << 19
_KERNELS_AT_ONCE = 320
# So many polynomials follow a vibration through so many radians, to 1e-12.
_MOMENTS, _SMOOTH_TURN = 40, 32.0
_SERIES = np.array([[1 / math.factorial(n + k) for k in range(1, 5)] for n in range(18)], complex)

reuse_work_arrays()


def phi_functions(z: Complexes) -> Complexes:
    """Rows 1 to 4 of phi_k(z) = sum of z^n / (n + k)!: the integrals of exp against powers."""
    small = np.abs(z) < 1
    # The closed forms cancel near 0, which long periods reach.
    result = (np.vander(np.where(small, z, 0), len(_SERIES), increasing=True) @ _SERIES).T
    if not small.all():
        large = z[~small]
        value = np.exp(large)
        for k in range(4):
            result[k, ~small] = value = (value - 1 / math.factorial(k)) / large
    return np.asarray(result)


class Ground:
    """Acceleration cut into blocks that share their end samples. The last is short or empty.

    Several rows of acceleration follow one another, each in spans of its own.
    """

    def __init__(self, acc: Floats, dt: float) -> None:
        self.dt, self.rows = dt, acc.size // acc.shape[-1]
        self.whole, self.rest = divmod(acc.shape[-1] - 1, BLOCK)
        self.spans_each = self.whole // SPAN + 1
        count = (self.rows - 1) * self.spans_each * SPAN + self.whole + 1
        padded = np.zeros(self.rows * self.spans_each * SPAN * BLOCK + 1)
        padded[:-1].reshape(self.rows, -1)[:, : acc.shape[-1]] = acc
        # Two spare columns take an oscillator's state, so one product gives its whole response.
        blocks = np.zeros((padded.size // BLOCK, BLOCK + 3))
        blocks[:, :BLOCK] = padded[:-1].reshape(-1, BLOCK)
        blocks[:, BLOCK] = padded[BLOCK::BLOCK]
        self.blocks, self.spans = blocks[:count], blocks.reshape(-1, SPAN, BLOCK + 3)
        self.by_span, sizes = padded[:-1].reshape(-1, SPAN * BLOCK), np.abs(padded)
        # The integral and the peak of abs(a) in each block, by span and then in one row.
        ends, starts = sizes[BLOCK::BLOCK], np.arange(0, sizes.size - 1, BLOCK)
        area = sizes[:-1].reshape(-1, BLOCK) @ np.full(BLOCK, dt)
        area += dt / 2 * (ends - sizes[:-1:BLOCK])
        peak = np.maximum(np.maximum.reduceat(sizes[:-1], starts), ends)
        self.span_areas, self.span_peaks = area.reshape(-1, SPAN), peak.reshape(-1, SPAN)
        self.area, self.peak = area[:count], peak[:count]

    @cached_property
    def roughness(self) -> tuple[Floats, Floats, Floats]:
        """In each block: the first slope, the steepest, and the greatest change between two."""
        slopes = np.diff(self.blocks[:, : BLOCK + 1].T.copy(), axis=0) / self.dt
        return slopes[0], np.abs(slopes).max(axis=0), np.abs(np.diff(slopes, axis=0)).max(axis=0)


@dataclass(frozen=True, eq=False)
class Bank:
    """Oscillators of one damping at one sampling interval."""

    periods: Floats
    damping: float
    dt: float
    _kernels: dict[int, Floats] = field(default_factory=dict)
    _own_kernels: dict[int, list[Floats]] = field(default_factory=dict)

    @cached_property
    def omega(self) -> Floats:
        return 2 * np.pi / self.periods

    @cached_property
    def poles(self) -> Complexes:
        return np.asarray(self.omega * complex(-self.damping, math.sqrt(1 - self.damping**2)))

    @cached_property
    def substeps(self) -> Indexes:
        """How many points of each step are looked at for the peak."""
        return _substeps(self.periods, self.dt)

    @cached_property
    def most_substeps(self) -> int:
        return int(self.substeps.max())

    @cached_property
    def memory(self) -> Floats:
        """The seconds in which free vibration falls to 1/e. All but endless without damping."""
        return np.asarray(1 / np.maximum(-self.poles.real, 1e-200))

    @cached_property
    def kicks(self) -> Floats:
        """The most vibration that a unit change of slope at every step of a block leaves."""
        return np.asarray(np.abs(self.powers[:, : BLOCK - 1]).sum(axis=1) / np.square(self.omega))

    @cached_property
    def owner(self) -> Indexes:
        """Whose each kernel is. An oscillator has one for each substep."""
        return np.repeat(np.arange(self.periods.size), self.substeps)

    @cached_property
    def powers(self) -> Complexes:
        """Free decay over 0 to BLOCK steps, one row an oscillator."""
        return np.vander(np.exp(self.poles * self.dt), BLOCK + 1, increasing=True)

    @cached_property
    def step(self) -> tuple[Complexes, Complexes]:
        """What the samples at a step's start and end add to the state at its end."""
        return _step_weights(self.poles, self.dt, 1.0)

    @cached_property
    def impulse(self) -> Complexes:
        """What a sample adds to the state 0 to BLOCK steps later."""
        early, late = self.step
        lasting = (early + self.powers[:, 1] * late)[:, None] * self.powers[:, :-1]
        return np.concatenate((late[:, None], lasting), axis=1)

    @cached_property
    def block_weights(self) -> Floats:
        """What each sample of a block adds to its end state, as real and imaginary columns."""
        weights = self.impulse.T[::-1].copy()
        weights[0] = self.step[0] * self.powers[:, BLOCK - 1]
        return weights.view(np.float64)

    @cached_property
    def _outputs(self) -> list[Complexes]:
        return [1j / self.poles.imag * self.poles**derivative for derivative in range(3)]

    def output(self, derivative: int) -> Complexes:
        """The c of relative displacement (0), relative velocity (1), absolute acceleration (2)."""
        return self._outputs[derivative]

    @cached_property
    def span_weights(self) -> tuple[Floats, Floats]:
        """The same for a span's end state, without the share of the sample at that end.

        The last oscillators may be so slow that a few moments of the span stand for its samples.
        The first matrix gives the others' columns and then those moments, which the second takes.
        """
        by_block = self.impulse[:, 1] * np.vander(self.powers[:, BLOCK], SPAN).T
        by_sample = np.multiply(by_block[:, None], self.powers.T[-2::-1], order="C")
        weights = by_sample.reshape(SPAN * BLOCK, -1).view(np.float64)
        is_quick = self.omega * (SPAN * BLOCK * self.dt) > _SMOOTH_TURN
        quick = 2 * int(np.flatnonzero(is_quick).max(initial=-1) + 1)
        if weights.shape[1] - quick < 2 * _MOMENTS:
            return weights, np.empty((0, 0))
        return np.hstack((weights[:, :quick], _polynomials())), _polynomials().T @ weights[
            :, quick:
        ]

    @cached_property
    def span_decay(self) -> Complexes:
        return np.asarray(self.powers[:, BLOCK] ** SPAN)

    def span_states(self, ground: Ground) -> Complexes:
        """The state at the start of each span (rows) of each oscillator (columns), from rest."""
        # The share of the sample at each start.
        own = (ground.by_span[:, :1] * self.step[1].view(np.float64)).view(np.complex128)
        states = np.empty_like(own)
        (first, second), added = self.span_weights, states[1:].view(np.float64)
        quick, found = first.shape[1] - len(second), ground.by_span[:-1] @ first
        added[:, :quick] = found[:, :quick]
        np.matmul(found[:, quick:], second, out=added[:, quick:])
        each = ground.spans_each
        states[::each] = -own[::each]
        chain(states.reshape(ground.rows, each, -1).swapaxes(0, 1), self.span_decay)
        states += own
        return states

    def block_states(self, spans: Floats, starts: Complexes) -> Complexes:
        """From their first states: those at each edge of a block (first axis) in these spans."""
        states = np.empty((SPAN + 1, *starts.shape), dtype=np.complex128)
        states[0] = starts
        samples = spans.transpose(1, 0, 2)[:, :, : BLOCK + 1].reshape(-1, BLOCK + 1)
        samples.dot(self.block_weights, states[1:].view(np.float64).reshape(len(samples), -1))
        # Whole arrays of one shape multiply several times faster than a row against a matrix.
        decay, carried = np.empty_like(starts), np.empty_like(starts)
        decay[:] = self.powers[:, BLOCK].copy()
        for before, after in pairwise(states):
            after += np.multiply(before, decay, out=carried)
        return states

    def states(self, ground: Ground) -> Complexes:
        """The state at the start of each block (rows) of each oscillator (columns), from rest."""
        states = self.block_states(ground.spans, self.span_states(ground))[:-1]
        return states.transpose(1, 0, 2).reshape(-1, self.periods.size)[: ground.whole + 1]

    def kernels(self, derivative: int) -> Floats:
        """Matrices from a block's samples and state to its outputs, one for each substep.

        Interpolating the input linearly changes nothing but the instants at which the response is
        looked at. An oscillator's last kernel looks at the end of each step.
        """
        if derivative not in self._kernels:
            self._kernels[derivative] = self._build_kernels(self.output(derivative))
        return self._kernels[derivative]

    def own_kernels(self, derivative: int) -> list[Floats]:
        """For each oscillator, its one kernel, or the stack of those for its substeps."""
        if derivative not in self._own_kernels:
            kernels, edges = self.kernels(derivative), [0, *np.cumsum(self.substeps).tolist()]
            stacks = (kernels[first:end] for first, end in pairwise(edges))
            self._own_kernels[derivative] = [each if len(each) > 1 else each[0] for each in stacks]
        return self._own_kernels[derivative]

    def _build_kernels(self, output: Complexes) -> Floats:
        owner = self.owner
        count = self.substeps[owner]
        fraction = (np.arange(owner.size) - np.cumsum(self.substeps)[owner] + count + 1) / count
        early, late = _step_weights(self.poles[owner], self.dt, fraction)
        scale = output[owner]
        carried = (scale * np.exp(self.poles[owner] * self.dt * fraction))[:, None]
        by_lag = np.zeros((owner.size, 2 * BLOCK))
        by_lag[:, BLOCK - 1] = (scale * late).real
        by_lag[:, BLOCK:] = (carried * self.impulse[owner, :BLOCK]).real
        by_lag[:, BLOCK] += (scale * early).real
        free = carried * self.powers[owner, :BLOCK]
        kernels = np.empty((owner.size, BLOCK + 3, BLOCK))
        kernels[:, : BLOCK + 1] = sliding_window_view(by_lag, BLOCK, axis=1)[:, ::-1]
        # The state already holds the first sample's share of the step before.
        kernels[:, 0] -= (free * self.step[1][owner, None]).real
        kernels[:, BLOCK + 1] = free.real
        kernels[:, BLOCK + 2] = -free.imag
        return kernels


def banks(periods: Floats, damping: float, ground: Ground) -> Iterator[tuple[slice, Bank]]:
    """The periods in groups small enough to keep memory bounded."""
    most = min(max(1, _STATES_AT_ONCE // len(ground.blocks)), periods.size)
    for part in _parts(periods.tobytes(), float(ground.dt), most):
        yield part, _bank(periods[part].tobytes(), float(damping), float(ground.dt))


@lru_cache(maxsize=3)
def _parts(periods: bytes, dt: float, most: int) -> list[slice]:
    kernels, edges = np.cumsum(_substeps(np.frombuffer(periods), dt)), [0]
    while (first := edges[-1]) < kernels.size:
        room = (kernels[first - 1] if first else 0) + _KERNELS_AT_ONCE
        edges.append(min(first + most, int(np.searchsorted(kernels, room, "right"))))
    return [slice(*ends) for ends in pairwise(edges)]


@lru_cache(maxsize=3)
def _bank(periods: bytes, damping: float, dt: float) -> Bank:
    """A batch asks for the same oscillators record after record."""
    return Bank(np.frombuffer(periods), damping, dt)


@cache
def _polynomials() -> Floats:
    """Orthonormal over a span's samples, one to a column."""
    angles = np.arccos(np.linspace(-1, 1, SPAN * BLOCK))
    return np.asarray(np.linalg.qr(np.cos(np.outer(angles, np.arange(_MOMENTS))))[0])


def _substeps(periods: Floats, dt: float) -> Indexes:
    wanted = np.ceil(POINTS_PER_PERIOD * dt / periods * (1 - 1e-9))
    return np.asarray(np.clip(wanted, 1, MAX_SUBSTEPS), dtype=np.intp)


def _step_weights(poles: Complexes, dt: float, fraction: Any) -> tuple[Complexes, Complexes]:
    phi = phi_functions(poles * dt * fraction)
    late = dt * fraction**2 * phi[1]
    return dt * fraction * phi[0] - late, late


def chain(states: Complexes, decay: Complexes) -> None:
    """In place, states[n] += decay * states[n - 1] for each n in turn, by halving the problem."""
    if len(states) > 1:
        states[1::2] += decay * states[:-1:2]
        chain(states[1::2], decay * decay)
        states[2::2] += decay * states[1:-1:2]


def inputs(ground: Ground, blocks: Indexes, start: Complexes) -> Floats:
    """These blocks' samples beside the states at their starts: what a kernel multiplies."""
    rows = ground.blocks.take(blocks, axis=0)
    rows[..., BLOCK + 1] = start.real
    rows[..., BLOCK + 2] = start.imag
    return rows
