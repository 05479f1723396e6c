"""Oscillators' peaks, found by filling in only the few blocks whose bounds could hold one."""

from itertools import pairwise

import numpy as np

from smtui.model.table import Floats
from smtui.processing.oscillator import BLOCK, SPAN, Bank, Complexes, Ground, Indexes, inputs

_SPANS_AT_ONCE = 64
_BLOCKS_AT_ONCE = 4096
_SUBSTEPPED_AT_ONCE = 1 << 14  # blocks times substeps
_STIFF = 0.7  # radians a step


def peaks(bank: Bank, ground: Ground, starts: Complexes, derivative: int) -> Floats:
    """The largest abs(output) of each oscillator over the record, from its `span_states`."""
    output = bank.output(derivative)
    size = np.abs(output)
    found: Floats = np.abs((starts * output).real).max(axis=0)
    # The modulus of q grows no faster than abs(a), and not at all once damping outweighs that.
    moduli, areas = np.abs(starts), ground.span_areas.sum(axis=1)
    level = found / size
    loud = moduli + areas[:, None] > level
    loud &= (moduli > level) | (ground.span_peaks.max(axis=1)[:, None] > level * -bank.poles.real)
    spans = np.flatnonzero(loud.any(axis=1))
    # The strongest go first, so that the peaks which they give rule out more of the rest.
    spans = spans[np.argsort(-areas[spans])]
    for first in range(0, spans.size, _SPANS_AT_ONCE):
        _search(bank, ground, starts, spans[first : first + _SPANS_AT_ONCE], derivative, found)
    return found


def _search(
    bank: Bank, ground: Ground, starts: Complexes, spans: Indexes, derivative: int, found: Floats
) -> None:
    """Raise `found` to the peaks within these spans."""
    output, width = bank.output(derivative), found.size
    size = np.abs(output)
    states = bank.block_states(ground.spans[spans], starts[spans]).reshape(-1, width)
    blocks = (np.arange(SPAN + 1)[:, None] + spans * SPAN).ravel()
    states[blocks > ground.whole] = 0  # past the record's end
    # A displacement is the imaginary part, over wd.
    ends = np.abs((states * output).real if derivative else states.imag).max(axis=0)
    np.maximum(found, ends if derivative else ends * size, out=found)

    reach = np.abs(states[: -spans.size])
    reach += ground.span_areas[spans].T.reshape(-1, 1)
    passing = np.flatnonzero((reach > found / size).T)
    owner = passing // len(reach)
    row = passing - owner * len(reach)
    block, place = blocks[row], row * width + owner
    start = states.take(place)
    if block.max(initial=-1) >= ground.whole:
        _fill_last(bank, ground, derivative, owner, block, start, found)
        whole = block < ground.whole
        owner, block, place, start = owner[whole], block[whole], place[whole], start[whole]
    end = states.take(place + spans.size * width)
    kept = np.flatnonzero(_ceiling(bank, ground, output, block, owner, start, end) > found[owner])
    count = min(_BLOCKS_AT_ONCE, _SUBSTEPPED_AT_ONCE // int(bank.substeps.max()))
    for first in range(0, kept.size, count):
        part = kept[first : first + count]
        _fill(bank, derivative, owner[part], inputs(ground, block[part], start[part]), found)


def _fill_last(
    bank: Bank,
    ground: Ground,
    derivative: int,
    owner: Indexes,
    block: Indexes,
    start: Complexes,
    found: Floats,
) -> None:
    """The record's last block is short, and has no bound."""
    last = block == ground.whole
    if ground.rest and last.any():
        rows = inputs(ground, block[last], start[last])
        _fill(bank, derivative, owner[last], rows, found, ground.rest)


def _fill(
    bank: Bank, derivative: int, owner: Indexes, rows: Floats, found: Floats, steps: int = BLOCK
) -> None:
    """Raise `found` to the peaks within blocks, whose `rows` come in order of their owners."""
    firsts = np.flatnonzero(np.concatenate(([True], owner[1:] != owner[:-1])))
    owners, values = owner[firsts], np.empty((owner.size, BLOCK))
    kernels = bank.own_kernels(derivative)
    edges = pairwise((*firsts.tolist(), owner.size))
    for index, (first, end) in zip(owners.tolist(), edges, strict=True):
        if (kernel := kernels[index]).ndim == 2:
            rows[first:end].dot(kernel, values[first:end])
        else:
            between = rows[first:end] @ kernel
            np.abs(between, out=between).max(axis=0, out=values[first:end])
    sizes = np.abs(values, out=values)[:, :steps].ravel()
    found[owners] = np.maximum(found[owners], np.maximum.reduceat(sizes, firsts * steps))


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
    kicks = np.abs(bank.powers[:, : BLOCK - 1]).sum(axis=1) / np.square(bank.omega)
    levels: Floats = np.abs(output)[owner] * (np.abs(free) + kicks[owner] * bend[block])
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
