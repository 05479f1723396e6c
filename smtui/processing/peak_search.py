"""Oscillators' peaks, found by filling in only the few blocks whose bounds could hold one."""

from itertools import pairwise

import numpy as np

from smtui.model.table import Floats
from smtui.processing.oscillator import BLOCK, SPAN, Bank, Complexes, Ground, Indexes, inputs

_SPANS_AT_ONCE = 96
_BLOCKS_AT_ONCE = 2048
_SUBSTEPPED_AT_ONCE = 1 << 14  # blocks times substeps
_STIFF = 0.7  # radians a step
_FEW = 24  # blocks to a peak, which are filled in sooner than they are bounded again
_EDGES = np.arange(SPAN + 1)[:, None]
# From a block's samples to the velocity gained by the end of each step, for an interval of 1.
_GAINS = (np.tri(BLOCK, BLOCK + 3) + np.tri(BLOCK, BLOCK + 3, 1) - np.eye(1, BLOCK + 3)).T / 2


def peaks(bank: Bank, ground: Ground, starts: Complexes, derivative: int) -> Floats:
    """The largest abs(output) in each row of each oscillator (columns), from the `span_states`."""
    search, by_row = _Search(bank, ground, derivative), (ground.rows, ground.spans_each, -1)
    search.sizes(starts).reshape(by_row).max(axis=1, out=search.found)
    # The modulus of q grows no faster than abs(a), and not at all once damping outweighs that.
    moduli, areas = np.abs(starts), ground.span_areas.sum(axis=1)
    reach = np.maximum(moduli, ground.span_peaks.max(axis=1)[:, None] * bank.memory)
    np.minimum(reach, moduli + areas[:, None], out=reach)
    # The strongest go first, so that the peaks which they give rule out more of the rest.
    ranked = np.argsort(-areas.reshape(ground.rows, -1)).T
    spans = (ranked + np.arange(0, areas.size, ground.spans_each)).ravel()
    for most in (_SPANS_AT_ONCE, spans.size):
        if spans.size:
            spans = spans[(reach.reshape(by_row) > search.found[:, None]).any(axis=2).take(spans)]
        now, spans = spans[:most], spans[most:]
        for first in range(0, now.size, _SPANS_AT_ONCE):
            search.within(np.sort(now[first : first + _SPANS_AT_ONCE]), starts)
    return search.found * search.scale


class _Search:
    """Holds the largest `sizes` so far in each row of each oscillator (columns)."""

    def __init__(self, bank: Bank, ground: Ground, derivative: int) -> None:
        self._bank, self._ground, self._derivative = bank, ground, derivative
        self._output = bank.output(derivative)
        self.scale: Floats = np.abs(self._output)
        self.found = np.empty((ground.rows, self.scale.size))

    def sizes(self, states: Complexes) -> Floats:
        """abs(output) over abs(c). For a displacement that is the imaginary part of q."""
        if self._derivative:
            return np.asarray(np.abs((states * (self._output / self.scale)).real))
        return np.abs(states.imag)

    def within(self, spans: Indexes, starts: Complexes) -> None:
        """Search these spans, which are in rising order."""
        bank, ground, found, width = self._bank, self._ground, self.found.ravel(), self.scale.size
        samples, (row, nth) = ground.spans[spans], np.divmod(spans, ground.spans_each)
        states = bank.block_states(samples, starts[spans])
        left = ground.whole - nth * SPAN - _EDGES  # the whole blocks after each edge
        states[left < 0] = 0
        places = row[:, None] * width + np.arange(width)
        np.maximum.at(found, places.ravel(), self.sizes(states).max(axis=0).ravel())

        reach = np.abs(states[:-1])
        reach += self._growth(samples, ground.span_areas[spans])
        passing = reach > self.found[row]
        passing[left[:-1] < (0 if ground.rest else 1)] = False
        held = passing.ravel().nonzero()[0]
        # By oscillator and then by row. Small integers sort several times faster.
        keys = row[:, None] + np.arange(0, found.size, ground.rows)
        keys = np.tile(keys.astype(np.min_scalar_type(found.size)).ravel(), SPAN)
        held = held[keys.take(held).argsort(kind="stable")]
        at = held // width
        owner, block = held - at * width, (spans * SPAN + _EDGES).take(at)
        place, start = np.tile(row * width, SPAN).take(at) + owner, states.take(held)

        wanted = left.take(at) > 0
        last = (~wanted).nonzero()[0]  # a row's last block is short, and has no ceiling
        if held.size > _FEW * width * (row[-1] - row[0] + 1):
            end = states[1:].take(held)
            levels = _ceiling(bank, ground, self._output, block, owner, start, end)
            wanted &= levels > found[place] * self.scale[owner]
        count = min(_BLOCKS_AT_ONCE, _SUBSTEPPED_AT_ONCE // bank.most_substeps)
        for chosen, steps in ((wanted.nonzero()[0], BLOCK), (last, ground.rest)):
            for part in (chosen[first : first + count] for first in range(0, chosen.size, count)):
                self._fill(
                    owner[part], place[part], inputs(ground, block[part], start[part]), steps
                )

    def _growth(self, samples: Floats, areas: Floats) -> Floats:
        """How far the sizes may pass the modulus of q at its start, in each block of some spans.

        The integral of abs(a) is one limit. A displacement has another, closer at long periods: the
        velocity that the ground gains is real, and q less that grows no faster than w times it.
        """
        if self._derivative:
            return areas.T[:, :, None]
        omega, dt = self._bank.omega, self._bank.dt
        gains = np.abs(samples.reshape(-1, BLOCK + 3) @ _GAINS) @ np.full(BLOCK, dt**2)
        travel = gains.reshape(areas.shape) + areas * (dt / 6)  # it curves between samples
        slow = omega * travel.sum() < areas.sum()
        limits = np.array([areas, travel]).T.reshape(-1, 2) @ np.array([~slow, slow * omega])
        return np.asarray(limits.reshape(SPAN, len(areas), -1))

    def _fill(self, owner: Indexes, place: Indexes, rows: Floats, steps: int) -> None:
        """Search the first steps of blocks. Those of one owner, and of one place, lie together."""
        sizes = _filled(self._bank, self._derivative, owner, rows)[:, :steps].ravel()
        found, firsts = self.found.ravel(), _firsts(place)
        tops = np.maximum.reduceat(sizes, firsts * steps) / self.scale[owner[firsts]]
        np.maximum.at(found, place[firsts], tops)


def _firsts(runs: Indexes) -> Indexes:
    return np.concatenate(([True], runs[1:] != runs[:-1])).nonzero()[0]


def _filled(bank: Bank, derivative: int, owner: Indexes, rows: Floats) -> Floats:
    """The largest abs(output) in each step of blocks whose `rows` come in order of their owners."""
    firsts, values = _firsts(owner), np.empty((owner.size, BLOCK))
    kernels = bank.own_kernels(derivative)
    edges = pairwise((*firsts.tolist(), owner.size))
    for index, (first, end) in zip(owner[firsts].tolist(), edges, strict=True):
        if (kernel := kernels[index]).ndim == 2:
            rows[first:end].dot(kernel, values[first:end])
        else:
            between = rows[first:end] @ kernel
            np.abs(between, out=between).max(axis=0, out=values[first:end])
    return np.abs(values, out=values)


def ceiling(
    bank: Bank, ground: Ground, states: Complexes, output: Complexes, block: Indexes, owner: Indexes
) -> Floats:
    """A level that abs(output) cannot pass within each of these whole blocks."""
    place = block * output.size + owner
    ends = states.take(place), states.take(place + output.size)
    return _ceiling(bank, ground, output, block, owner, *ends)


def _ceiling(
    bank: Bank,
    ground: Ground,
    output: Complexes,
    block: Indexes,
    owner: Indexes,
    start: Complexes,
    end: Complexes,
) -> Floats:
    stiff = bank.omega * ground.dt > _STIFF
    if not stiff.any():
        return _supple_ceiling(bank, ground, output, block, owner, start, end)
    levels, stiff = np.empty(block.size), stiff[owner]
    levels[stiff] = _stiff_ceiling(bank, ground, output, block[stiff], owner[stiff], start[stiff])
    rest = block[~stiff], owner[~stiff], start[~stiff], end[~stiff]
    levels[~stiff] = _supple_ceiling(bank, ground, output, *rest)
    return levels


def _stiff_ceiling(
    bank: Bank, ground: Ground, output: Complexes, block: Indexes, owner: Indexes, start: Complexes
) -> Floats:
    """A stiff oscillator follows the ground: q is -a/s - a'/s^2 and a free vibration.

    Each change of slope adds that change over w^2 to the vibration, which decays meanwhile.
    """
    inverse, (first, steepest, bend) = 1 / bank.poles, ground.roughness
    each = inverse[owner]
    free = start + (first[block] * each + ground.blocks[block, 0]) * each
    levels: Floats = np.abs(output)[owner] * (np.abs(free) + bank.kicks[owner] * bend[block])
    levels += np.abs((output * inverse).real)[owner] * ground.peak[block]
    levels += np.abs((output * inverse**2).real)[owner] * steepest[block]
    return levels


def _supple_ceiling(
    bank: Bank,
    ground: Ground,
    output: Complexes,
    block: Indexes,
    owner: Indexes,
    start: Complexes,
    end: Complexes,
) -> Floats:
    """The modulus of q changes no faster than abs(a) and its decay allow, from either end.

    That is loose at long periods, where instead the output stays near the chord between the
    block's ends, as its curvature is limited.
    """
    scale, area, before = output[owner], ground.area[block], np.abs(start)
    undecayed = (np.abs(end) + area) / np.abs(bank.powers[:, BLOCK])[owner]
    envelope = np.abs(output)[owner] * np.minimum(before + area, (before + undecayed) / 2)
    forcing = np.abs((output * bank.poles).real)[owner] * ground.peak[block]
    sag = (BLOCK * ground.dt) ** 2 / 8 * (np.square(bank.omega)[owner] * envelope + forcing)
    chord = np.maximum(np.abs((scale * start).real), np.abs((scale * end).real))
    return np.asarray(np.minimum(envelope, chord + sag + np.abs(scale.real) * area))
