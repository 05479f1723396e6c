"""Filter corners: as wide as the signal stands over the noise, and the displacement allows."""

from dataclasses import dataclass

import numpy as np

from smtui.model.table import Floats
from smtui.processing.filters import Butterworth, detrend
from smtui.processing.motion import integrals
from smtui.processing.screening.noise import THRESHOLD, Spectra
from smtui.processing.series import peak

HIGHEST_HIGHPASS = 0.5  # Hz; a record that needs more than this to hold still is refused
TAPER = 0.05  # of the length, at each end
USUAL_MAGNITUDE = 5.0  # stands in for an unknown one

_NEEDED_TO = 5.0  # Hz
_TOP, _TOP_NYQUIST = 40.0, 0.75
_DRIFT_ORDER = 5
_DRIFT_SHARE = 0.02
_RAISE = 1.1
_DRIFT_SAMPLES = 2048  # are plenty to fit a polynomial of low order


@dataclass(frozen=True)
class Band:
    highpass: float
    lowpass: float


def tidy(hertz: float) -> float:
    """Three digits, so that the corner which is shown is the one that is used."""
    return float(f"{hertz:.3g}")


def highest_lowpass(dt: float) -> float:
    return min(_TOP, round(_TOP_NYQUIST * 0.5 / dt, 6))


def needed_band(magnitude: float, dt: float) -> Band:
    """From Brune's corner frequency, for 10 bar and 3.7 km/s, up to 5 Hz."""
    moment = 10 ** (1.5 * magnitude + 16.05)  # dyne cm
    corner = 4.906e6 * 3.7 * (10 / moment) ** (1 / 3)
    return Band(min(max(corner, 0.1), 2.0), min(_NEEDED_TO, highest_lowpass(dt)))


def band_without_noise(magnitude: float, dt: float) -> Band:
    return Band(0.5 if magnitude < 3.5 else 0.3 if magnitude <= 5.5 else 0.1, highest_lowpass(dt))


def weakest(spectra: Spectra, needed: Band) -> tuple[float, float]:
    """The least ratio of signal to noise in the band, and its frequency."""
    inside = _inside(spectra, needed)
    at = inside.start + int(spectra.ratio[inside].argmin())
    return float(spectra.ratio[at]), float(spectra.frequencies[at])


def clear_band(spectra: Spectra, needed: Band, dt: float) -> Band | None:
    """The run of frequencies over the threshold about the best of the needed band, if any is."""
    inside, hertz = _inside(spectra, needed), spectra.frequencies
    best = inside.start + int(spectra.ratio[inside].argmax())
    under = np.flatnonzero(spectra.ratio < THRESHOLD)
    first = int(under[under <= best].max(initial=-1)) + 1
    last = int(under[under >= best].min(initial=hertz.size)) - 1
    if first >= last:
        return None
    return Band(tidy(hertz[first]), min(tidy(hertz[last]), highest_lowpass(dt)))


def _inside(spectra: Spectra, band: Band) -> slice:
    first, last = np.searchsorted(spectra.frequencies, (band.highpass, band.lowpass))
    first = min(first, spectra.frequencies.size - 1)
    return slice(int(first), int(max(last, first + 1)))


def tapered(samples: Floats, dt: float, quiet: float) -> Floats:
    """Without the mean and with half-cosine ends, the first of which lasts at most `quiet` s.

    An end that is off the level would make the filter ring, which reads as drift.
    """
    result: Floats = samples - samples.mean()
    seconds = TAPER * samples.size * dt
    for end, length in ((result, min(seconds, quiet)), (result[::-1], seconds)):
        count = round(length / dt)
        end[:count] *= np.sin(np.pi / 2 * np.arange(count) / max(count, 1)) ** 2
    return result


def displacement(acc: Floats, dt: float, band: Band) -> Floats:
    """Of the filtered acceleration, integrated from the start of the filter's pad."""
    filtered, lead = Butterworth(dt, band.highpass, band.lowpass).padded(acc)
    return integrals(filtered, dt, (0.0, 0.0))[1][lead:]


def drifts(acc: Floats, dt: float, band: Band) -> bool:
    """Whether the polynomial that best fits the displacement reaches 2% of its peak."""
    moved = displacement(acc, dt, band)
    width = max(1, moved.size // _DRIFT_SAMPLES)
    means = moved[: moved.size // width * width].reshape(-1, width).mean(axis=1)
    return peak(means - detrend(means, _DRIFT_ORDER)) > _DRIFT_SHARE * peak(moved)


def steady_highpass(series: list[tuple[Floats, float]], band: Band) -> float | None:
    """The first corner, from the band's upwards, at which none of these series drifts."""
    highpass = band.highpass
    while highpass < band.lowpass:
        tried = Band(highpass, band.lowpass)
        if not any(drifts(*each, tried) for each in series):
            return highpass
        if highpass >= HIGHEST_HIGHPASS:
            break
        highpass = min(tidy(highpass * _RAISE), HIGHEST_HIGHPASS)
    return None
