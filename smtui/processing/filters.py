"""The Butterworth band-pass, instrument correction and baselines.

The filter is the usual digital one (bilinear transform, prewarped corners). Its exact response is
applied in the frequency domain between zero pads, which gives what its second-order sections give
and needs no SciPy.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smtui.errors import DataError, UsageError
from smtui.model.table import Floats
from smtui.processing.calculus import shape_spectrum
from smtui.processing.series import checked, fast_length, running_mean
from smtui.processing.steps import DEFAULT_ORDER, Steps
from smtui.system.limits import MAX_SAMPLES

_PAD_DECAY = 16.0  # a pad lasts until the slowest pole has decayed by exp(-16), or 1e-7
_LEAST_PAD = 64
_CACHED_LENGTH = 1 << 18
_PRESET_LOW, _PRESET_HIGH, _PRESET_NYQUIST = 0.1, 25.0, 0.8


@dataclass(frozen=True)
class Butterworth:
    """A filter for one sampling interval. Corners are in Hz; None leaves that side open."""

    dt: float
    low: float | None
    high: float | None
    order: int = DEFAULT_ORDER
    causal: bool = False

    @classmethod
    def design(
        cls, dt: float, low: float | None, high: float | None, order: int, causal: bool
    ) -> "Butterworth":
        """Check the corners. A high corner at Nyquist itself leaves the high-pass alone."""
        Steps(band=(low, high), order=order)
        nyquist = 0.5 / dt
        if low and high and math.isclose(high, nyquist, rel_tol=1e-6):
            high = None
        top = high or low or 0.0
        if top >= nyquist * (1 - 1e-6):
            raise DataError(
                f"the corner at {top:g} Hz is at or past the Nyquist frequency, {nyquist:g} Hz. "
                f"Give a lower corner, such as {_PRESET_NYQUIST * nyquist:g} Hz"
            )
        return cls(dt, low or None, high, order, causal)

    @classmethod
    def preset(cls, dt: float) -> "Butterworth":
        high = min(_PRESET_HIGH, _PRESET_NYQUIST * 0.5 / dt)
        if high <= _PRESET_LOW:
            raise DataError(
                f"samples {dt:g} s apart hold nothing of the preset's band. Give a --band instead"
            )
        return cls(dt, _PRESET_LOW, high)

    def padded(self, samples: Floats, level: float | None = None) -> tuple[Floats, int]:
        """The filtered samples with the leading pad, and that pad's length.

        The `level` is taken from the samples first, and is by default their mean.
        """
        level = float(samples.mean()) if level is None else level
        pad = pad_length(self)
        lead = 0 if self.causal else pad
        length = fast_length(lead + samples.size + pad)
        series = np.zeros(length)
        np.subtract(samples, level, out=series[lead : lead + samples.size])
        spectrum = np.fft.rfft(series)
        spectrum *= _cached_gain(self, length) if length <= _CACHED_LENGTH else _gain(self, length)
        return np.fft.irfft(spectrum, length, out=series)[: lead + samples.size], lead

    def warp(self, corner: float) -> float:
        return math.tan(math.pi * corner * self.dt)

    def prototype_poles(self) -> NDArray[np.complex128]:
        turns = (2 * np.arange(self.order) + self.order + 1) / (2 * self.order)
        return np.asarray(np.exp(1j * np.pi * turns))


@lru_cache(maxsize=32)
def pad_length(design: Butterworth) -> int:
    poles = design.prototype_poles()
    if design.low and design.high:
        low, high = design.warp(design.low), design.warp(design.high)
        half = poles * (high - low) / 2
        root = np.sqrt(half**2 - low * high)
        poles = np.concatenate((half + root, half - root))
    else:
        poles = poles * design.warp(design.low or design.high or 0.0)
    radius = float(np.abs((1 + poles) / (1 - poles)).max())
    decay = -math.log(max(radius, 0.1))  # for each sample
    if decay * MAX_SAMPLES < 2 * _PAD_DECAY:
        raise DataError(
            f"this band rings for longer than the limit of {MAX_SAMPLES:,} samples. "
            "Raise the low corner, widen the band or lower the order"
        )
    return max(_LEAST_PAD, math.ceil(_PAD_DECAY / decay))


def _gain(design: Butterworth, length: int) -> NDArray[Any]:
    warped = np.tan(np.pi * np.arange(length // 2 + 1) / length)
    # Map each frequency to the low-pass prototype's. Clipping keeps 0 Hz and Nyquist finite.
    warped[0] = 1e-30
    if design.low and design.high:
        low, high = design.warp(design.low), design.warp(design.high)
        mapped = (warped - low * high / warped) / (high - low)
    elif design.low:
        mapped = -design.warp(design.low) / warped
    else:
        mapped = warped / design.warp(design.high or 0.0)
    mapped = np.clip(mapped, -1e14, 1e14)
    if not design.causal:
        return np.asarray(1 / (1 + np.square(mapped) ** design.order))
    gain = np.ones(mapped.size, dtype=np.complex128)
    for pole in design.prototype_poles():
        gain /= 1j * mapped - pole
    return gain


_cached_gain = lru_cache(maxsize=4)(_gain)


def band_pass(
    samples: ArrayLike,
    dt: float,
    low: float | None,
    high: float | None,
    *,
    order: int = DEFAULT_ORDER,
    causal: bool = False,
) -> Floats:
    """Remove the mean and apply a Butterworth filter, with zero phase unless `causal`.

    Corners are in Hz, and None leaves that side open. Zero phase is a forward and a backward pass
    between zero pads, so the gain at a corner is 1/2; a causal filter's is 1/sqrt(2).
    """
    values = checked(samples, dt)
    filtered, lead = Butterworth.design(dt, low, high, order, causal).padded(values)
    return filtered[lead:].copy()


def correct_instrument(samples: Floats, dt: float, frequency: float, damping: float) -> Floats:
    """Divide by an accelerograph's response, 1 / (1 - r^2 + 2i damping r) with r = f/frequency."""
    if samples.size < 2:
        return samples

    def inverse(hertz: Floats) -> NDArray[Any]:
        return 1 - (hertz / frequency) ** 2 + 2j * damping * hertz / frequency

    line, rise = np.linspace(samples[0], samples[-1], samples.size, retstep=True)
    lag = damping / (np.pi * frequency)  # s
    return np.asarray(shape_spectrum(samples, dt, inverse) + line + lag * rise / dt)


def detrend(samples: ArrayLike, order: int = 1) -> Floats:
    """Remove the least-squares polynomial of this order; 0 is the mean."""
    if order < 0:
        raise UsageError(f"a polynomial cannot have order {order}. Give 0 or more")
    rest = checked(samples).copy()
    time = np.linspace(-1, 1, rest.size)
    # Forsythe's recurrence gives polynomials that are orthogonal over these very samples, so each
    # is removed in turn with no matrix to solve or to hold.
    previous, current, previous_norm = np.zeros(rest.size), np.ones(rest.size), 1.0
    for _ in range(min(order + 1, rest.size)):
        norm = float(current @ current)
        rest -= (rest @ current) / norm * current
        previous, current = current, time * current - norm / previous_norm * previous
        previous_norm = norm
    return rest


def remove_baseline(samples: Floats, dt: float, seconds: float) -> Floats:
    """Remove a centred running mean."""
    half_width = round(min(seconds / dt / 2, samples.size))
    if half_width < 1:
        raise DataError(
            f"a running mean of {seconds:g} s would remove the whole record. "
            "Give several times the longest period to keep"
        )
    return samples - running_mean(samples, half_width)
