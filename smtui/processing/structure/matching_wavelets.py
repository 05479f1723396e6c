"""The wavelets that spectral matching adds, and what each does to each oscillator."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from smtui.model.table import Floats
from smtui.processing.oscillator import Bank, Indexes

_WIDTHS = 3.5  # of its envelope, either side, at which a wavelet is cut
_EDGE_SECONDS = 1.0
_FORGOTTEN = 7.0  # an impulse is followed until it has decayed by exp(-7)
_CHUNK = 1024  # samples


@dataclass(frozen=True, eq=False)
class _Pieces:
    """Short series, each of which starts at its own sample of the record."""

    firsts: Indexes
    series: list[Floats]

    @cached_property
    def ends(self) -> Indexes:
        return np.asarray(np.add(self.firsts, [each.size for each in self.series]))

    def within(self, start: int) -> tuple[Indexes, NDArray[np.float32]]:
        """Which of them reach into the chunk from `start`, and their samples there.

        Single precision is enough to choose a step by.
        """
        which = np.flatnonzero((self.firsts < start + _CHUNK) & (self.ends > start))
        rows = np.zeros((which.size, _CHUNK), np.float32)
        for row, index, first in zip(
            rows, which.tolist(), self.firsts[which].tolist(), strict=True
        ):
            part = self.series[index][max(start - first, 0) : start + _CHUNK - first]
            row[max(first - start, 0) :][: part.size] = part
        return which, rows


@dataclass(frozen=True, eq=False)
class Placed:
    """A wavelet for each of the oscillators' crests, timed to it."""

    wavelets: _Pieces
    impulses: _Pieces  # what each earlier sample adds to the oscillator at that crest
    count: int

    def responses(self) -> Floats:
        """The displacement at each crest (rows) under each wavelet (columns)."""
        found = np.zeros((len(self.impulses.series), len(self.wavelets.series)))
        for start in range(int(self.wavelets.firsts.min()), self.count, _CHUNK):
            columns, wavelets = self.wavelets.within(start)
            if columns.size:
                rows, impulses = self.impulses.within(start)
                found[np.ix_(rows, columns)] += impulses @ wavelets.T
        return found

    def added_to(self, rows: Floats, amounts: Floats) -> Floats:
        """`amounts` has a row for each wavelet, with its share for each row of the motion."""
        result, pieces = rows.copy(), self.wavelets
        for first, wavelet, shares in zip(pieces.firsts, pieces.series, amounts, strict=True):
            result[:, first : first + wavelet.size] += shares[:, None] * wavelet
        return result


class Wavelets:
    """For these oscillators, in a record of `count` samples."""

    def __init__(self, bank: Bank, count: int) -> None:
        self._count = count
        ramp = min(_EDGE_SECONDS / bank.dt, count / 4)
        inward = np.minimum(np.arange(count), np.arange(count)[::-1])
        self._taper = np.square(np.sin(np.pi / 2 * np.minimum(inward / ramp, 1)))
        self._clear = math.ceil(ramp)
        self._shapes, self._leads, self._impulses = [], [], []
        for period, pole in zip(bank.periods.tolist(), bank.poles.tolist(), strict=True):
            # Its oscillator peaks this long after the wavelet's middle.
            lag = math.atan2(pole.imag, -pole.real) / pole.imag
            width = 1.178 * period**0.93
            lead = math.floor((_WIDTHS * width + lag) / bank.dt)
            time = np.arange(-lead, (_WIDTHS * width - lag) / bank.dt) * bank.dt + lag
            envelope = np.exp(-np.square(time / width))
            wavelet = envelope * np.cos(pole.imag * time)
            self._shapes.append(np.array([wavelet, envelope, envelope * time]))
            self._leads.append(lead)
            ago = np.arange(min(count, math.ceil(_FORGOTTEN / -pole.real / bank.dt)))[::-1]
            self._impulses.append(-np.exp(pole * bank.dt * ago).imag * (bank.dt / pole.imag))
        self._whole = [_balanced(each) for each in self._shapes]

    def placed(self, owners: Indexes, crests: Indexes) -> Placed:
        firsts = crests - np.take(self._leads, owners)
        wavelets = []
        for owner, first in zip(owners.tolist(), firsts.tolist(), strict=True):
            wavelet = self._whole[owner]
            end = first + wavelet.size
            if first < self._clear or end > self._count - self._clear:
                shapes = self._shapes[owner][:, max(-first, 0) : self._count - first]
                wavelet = _balanced(shapes * self._taper[max(first, 0) : end])
            wavelets.append(wavelet)
        impulses = [self._impulses[owner] for owner in owners.tolist()]
        earliest = crests + 1 - np.array([each.size for each in impulses])
        return Placed(
            _Pieces(np.maximum(firsts, 0), wavelets), _Pieces(earliest, impulses), self._count
        )


def _balanced(shapes: Floats) -> Floats:
    """The first row, less the multiples of the others that leave it no area and no moment.

    Then its velocity and displacement end at zero.
    """
    moments = np.array([shapes.sum(axis=1), shapes @ np.linspace(-1, 1, shapes.shape[1])])
    return np.asarray(shapes[0] - np.linalg.solve(moments[:, 1:], moments[:, 0]) @ shapes[1:])
