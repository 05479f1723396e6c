"""Bilinear oscillators, all stepped at once, and each only while it can still yield.

    u'' + 2 z w u' + w^2 (alpha u + (1 - alpha) q) = -a,   q <- clip(q + du, -uy, uy)

The recurrence is exact for free elastic vibration. Its usual form in u[n] and u[n-1] is written
here in u and its last step, which keeps long periods accurate.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from smtui.model.table import Floats, Mask
from smtui.processing.oscillator import BLOCK, Bank, Complexes, Ground, Indexes
from smtui.processing.peak_search import ceiling

STEPS_PER_PERIOD = 40

_CHUNK = 32, 384  # the fewest and most steps between looks at which oscillators are finished
_HISTORY = 1 << 17  # displacements held at once, unless the fewest steps need more
_MARGIN = 1.02  # on bounds of the exact solution, which stepping follows only closely

# Given the oscillators that are still going and their peaks so far, says which are still wanted.
Sieve = Callable[[Indexes, Floats], Mask]


@dataclass
class _Going:
    """The oscillators that are being stepped."""

    number: Indexes
    lane: Indexes  # which period
    limit: Floats  # uy
    u: Floats
    du: Floats
    q: Floats
    peak: Floats

    def only(self, kept: Mask) -> "_Going":
        return _Going(*(getattr(self, each.name)[kept] for each in fields(self)))


class Yielding:
    """One record under oscillators of these periods, whose strengths are given later."""

    def __init__(self, acc: Floats, ground: Ground, bank: Bank, hardening: float) -> None:
        self._acc, self._hardening = acc, hardening
        wanted = STEPS_PER_PERIOD * ground.dt / bank.periods
        self._substeps = np.ceil(wanted * (1 - 1e-9)).astype(np.intp)
        turn = bank.poles * ground.dt / self._substeps
        self._root: Complexes = np.exp(turn)
        self._decay = np.exp(2 * turn.real)
        self._stiffness = np.square(np.abs(np.expm1(turn)))
        self._gain = -self._stiffness / np.square(bank.omega) / 6
        self._fading = np.exp(np.arange(_CHUNK[1], -1, -1)[:, None] * turn)

        # The elastic response tells when an oscillator first yields, and when it no longer can.
        states, output = bank.states(ground), bank.output(0)
        self._elastic = states * output
        block, owner = np.divmod(np.arange(ground.whole * output.size), output.size)
        bounds = ceiling(bank, ground, states, output, block, owner).reshape(-1, output.size)
        last = (np.abs(states[-1]) + ground.area[-1]) * np.abs(output)
        bounds = _MARGIN * np.vstack((bounds, last))
        self._until = np.maximum.accumulate(bounds)
        self._after = np.maximum.accumulate(bounds[::-1])[::-1]

    def peaks(self, lanes: Indexes, limits: Floats, sieve: Sieve | None = None) -> Floats:
        """The peak displacement of each oscillator: of period number `lanes`, yielding at `limits`.

        One that the sieve drops gives its peak until then.
        """
        weakest = np.full(self._root.size, np.inf)
        np.minimum.at(weakest, lanes, limits)
        # Starting before the elastic peak, too, gives the peak of one that never yields.
        first = (self._until < np.minimum(weakest, np.abs(self._elastic.real).max(axis=0))).sum(0)
        at = first * BLOCK * self._substeps
        u, du = self._start(first)
        # The complex amplitude of one that stays elastic.
        linear: Any = u - self._root.conj() * (u - du)
        found = np.zeros(lanes.size)
        going = _Going(np.arange(lanes.size), lanes, limits, u[lanes], du[lanes], u[lanes], found)
        while going.number.size:
            count = int(np.clip(_HISTORY // going.number.size, *_CHUNK))
            live, places = np.unique(going.lane, return_inverse=True)
            forces = self._forces(live, at[live], count)
            fading = self._fading[-count - 1 :, live]
            linear[live] = fading[0] * linear[live] + (fading[1:] * forces).sum(axis=0)
            left = ((self._acc.size - 1) * self._substeps - at)[going.lane]
            self._step(going, forces.take(places, axis=1), left)
            found[going.number] = going.peak
            at += count
            wanted = (left > count) & self._may_grow(going, linear, at)
            going = going.only(wanted & sieve(going.number, going.peak) if sieve else wanted)
        return found

    def _start(self, blocks: Indexes) -> tuple[Floats, Floats]:
        """The elastic u at the start of these blocks, and the du that carries it on."""
        state, sample = self._elastic[blocks, np.arange(blocks.size)], blocks * BLOCK
        now = self._acc[sample]
        before = np.where(sample, now + (self._acc[sample - 1] - now) / self._substeps, now)
        # The state holds the step before already, and the first force will count it again.
        twice = self._gain * (before + 2 * now) / self._decay
        return state.real, (state - state / self._root).real - twice

    def _forces(self, lanes: Indexes, at: Indexes, count: int) -> Floats:
        """What the ground adds to each of the next steps (rows) at each period (columns)."""
        times = (np.arange(-1, count + 1)[:, None] + at) / self._substeps[lanes]
        np.clip(times, 0, self._acc.size - 1, out=times)
        samples = times.astype(np.intp)
        acc = self._acc[samples]
        acc += (times - samples) * (self._acc.take(samples + 1, mode="clip") - acc)
        return np.asarray((acc[:-2] + 4 * acc[1:-1] + acc[2:]) * self._gain[lanes])

    def _step(self, going: _Going, rows: Floats, left: Indexes) -> None:
        """Each row of forces becomes the displacements after it. `left` steps end the record."""
        stiffness, decay = self._stiffness[going.lane], self._decay[going.lane]
        hard, plastic = self._hardening * stiffness, (1 - self._hardening) * stiffness
        u, du, q, high, low = going.u, going.du, going.q, going.limit, -going.limit
        spring, hardens = np.empty(u.size), self._hardening > 0
        add, subtract, multiply = np.add, np.subtract, np.multiply
        least, greatest = np.minimum, np.maximum
        for row in rows:
            multiply(du, decay, du)
            add(du, row, du)
            subtract(du, multiply(q, plastic, spring), du)
            if hardens:
                subtract(du, multiply(u, hard, spring), du)
            u = add(u, du, row)
            greatest(least(add(q, du, q), high, out=q), low, out=q)
        going.u = u.copy()
        if left.min() < len(rows):
            rows[np.arange(len(rows))[:, None] >= left] = 0
        going.peak = np.maximum(going.peak, np.maximum(rows.max(axis=0), -rows.min(axis=0)))

    def _may_grow(self, going: _Going, linear: Complexes, at: Indexes) -> Mask:
        """While it does not yield, its force is the elastic one's plus a free vibration."""
        lane, slip = going.lane, going.u - going.q
        blocks = np.minimum(at // (BLOCK * self._substeps), len(self._after) - 1)
        force, root = going.q + self._hardening * slip, self._root[lane]
        free = np.abs(force - root.conj() * (force - going.du) - linear[lane]) / root.imag
        reach, slip = self._after[blocks[lane], lane] + free, np.abs(slip)
        yields = reach + self._hardening * slip > going.limit
        return np.asarray(yields | (reach + (1 - self._hardening) * slip > going.peak))
