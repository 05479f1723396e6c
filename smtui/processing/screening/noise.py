"""The spectra of the signal and of the noise before it."""

from dataclasses import dataclass

import numpy as np

from smtui.model.table import Floats
from smtui.processing.series import fast_length, fft_frequencies
from smtui.processing.smoothing import konno_ohmachi
from smtui.processing.windows import taper

THRESHOLD = 3.0  # of signal over noise
LEAD = 1.0  # s before the pick at which the noise ends and the signal starts
LEAST_NOISE = 3.0  # s

_MOST_NOISE = 30.0  # s
_LEAST_SIGNAL = 30.0  # s
_BANDWIDTH = 20.0
_STEPS_IN_A_DECADE = 80


@dataclass(frozen=True)
class Windows:
    """In seconds from the first sample. The noise ends where the signal starts."""

    noise: float
    signal: float
    end: float

    @classmethod
    def around(cls, pick: float, magnitude: float | None, length: float) -> "Windows":
        split = max(min(pick, length) - LEAD, 0.0)
        lasts = length if magnitude is None else max(30 * magnitude - 30, _LEAST_SIGNAL)
        return cls(max(split - _MOST_NOISE, 0.0), split, min(split + lasts, length))

    @property
    def has_noise(self) -> bool:
        return self.signal - self.noise >= LEAST_NOISE - 1e-9


@dataclass(frozen=True, eq=False)
class Spectra:
    """Smoothed Fourier amplitudes in cm/s. The noise is scaled to the signal's duration."""

    frequencies: Floats
    signal: Floats
    noise: Floats | None

    @property
    def ratio(self) -> Floats:
        assert self.noise is not None
        return np.asarray(self.signal / np.maximum(self.noise, 1e-30 * self.signal.max() + 1e-300))


def spectra(acc: Floats, dt: float, windows: Windows, centres: Floats | None = None) -> Spectra:
    """At `centres`, or from the reciprocal of the record's length up to Nyquist."""
    first, split, last = (round(at / dt) for at in (windows.noise, windows.signal, windows.end))
    parts = [acc[split:last], acc[first:split]][: 1 + windows.has_noise]
    length = fast_length(max(part.size for part in parts))
    amplitudes = [dt * np.abs(np.fft.rfft(taper(part - part.mean()), length)) for part in parts]
    hertz = fft_frequencies(length, dt)
    if centres is None:
        centres = _centres(max(1 / (acc.size * dt), hertz[1]), hertz[-1])
    signal, *noise = konno_ohmachi(hertz, amplitudes, centres, bandwidth=_BANDWIDTH)
    # Steady noise has amplitudes that grow as the root of its duration.
    scaled = noise[0] * np.sqrt(parts[0].size / parts[1].size) if noise else None
    return Spectra(centres, signal, scaled)


def _centres(lowest: float, highest: float) -> Floats:
    """The same frequencies for every record, so that corners do not depend on its length."""
    first, last = _STEPS_IN_A_DECADE * np.log10([lowest, highest])
    return np.asarray(10 ** (np.arange(np.ceil(first), np.floor(last) + 1) / _STEPS_IN_A_DECADE))
