"""The measures of one component's Fourier and response spectra."""

import math

import numpy as np

from smtui.model.table import Floats
from smtui.processing.response import response_spectrum

_TM_BAND = 0.25, 20.0  # Hz
_TM_SECONDS = 20.0  # a shorter record is padded to this
_HOUSNER_PERIODS = np.arange(10, 251, 2) / 100
_PSA_PERIODS = {"PSA02": 0.2, "PSA10": 1.0, "PSA30": 3.0}
_PERIODS = np.append(_HOUSNER_PERIODS, 3.0)
_PSA_PLACES = {name: _PERIODS.tolist().index(each) for name, each in _PSA_PERIODS.items()}


def _trapezoid_weights(longest: float) -> Floats:
    gaps = np.diff(_PERIODS) * (_PERIODS[1:] <= longest)
    return np.asarray((np.append(gaps, 0) + np.append(0, gaps)) / 2)


_ASI_WEIGHTS = _trapezoid_weights(0.5)
_HOUSNER_WEIGHTS = _trapezoid_weights(_HOUSNER_PERIODS[-1]) * _PERIODS / (2 * np.pi)


def response_measures(acc: Floats, dt: float) -> dict[str, float]:
    psa = response_spectrum(acc, dt, _PERIODS)
    named = {name: float(psa[place]) for name, place in _PSA_PLACES.items()}
    return named | {"ASI": float(psa @ _ASI_WEIGHTS), "IHOUSNER": float(psa @ _HOUSNER_WEIGHTS)}


def fourier_measures(acc: Floats, dt: float, moduli: Floats) -> dict[str, float]:
    """`moduli` are those of the real FFT of `acc`."""
    spacing = 1 / (acc.size * dt)
    top = 1 + int(moduli[1:].argmax())  # 0 Hz is an offset, and has no period
    highest = float(moduli[top])
    if not highest > 0:
        return {}
    bins, weighted = np.arange(moduli.size, dtype=np.float64), moduli.copy()
    weighted[0] /= 2  # the trapezoidal rule
    weighted[-1] /= 2
    total = float(weighted.sum())
    mean = float(weighted @ bins) / total * spacing
    weighted *= moduli
    return {
        "AMF": highest * dt,
        "FMA": top * spacing,
        "PPER": 1 / (top * spacing),
        "SP": total * dt * spacing,
        "SN": total * spacing / highest,
        "FWM": mean,
        "FWM2": mean**2,
        "FME": float(weighted @ bins / weighted.sum()) * spacing,
    } | _mean_period(acc, dt, moduli)


def _mean_period(acc: Floats, dt: float, moduli: Floats) -> dict[str, float]:
    length = max(acc.size, math.ceil(_TM_SECONDS / max(dt, 1e-5) - 1e-6))
    if length > acc.size:
        moduli = np.abs(np.fft.rfft(acc, length))
    low, high = (each * length * dt for each in _TM_BAND)
    first = max(1, math.ceil(low - 1e-6))
    squares = np.square(moduli[first : math.floor(high + 1e-6) + 1])
    if not (total := float(squares.sum())) > 0:
        return {}
    periods = length * dt / np.arange(first, first + squares.size, dtype=np.float64)
    return {"TM": float(squares @ periods) / total}
