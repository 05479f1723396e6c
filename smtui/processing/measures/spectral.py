"""The measures of Fourier and response spectra. Each has a value for each row, or else NaN."""

import math

import numpy as np

from smtui.model.table import Floats
from smtui.processing.measures.transforms import fft_moduli
from smtui.processing.response import DEFAULT_DAMPING, spectra_of_rows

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


def response_measures(rows: Floats, dt: float) -> dict[str, Floats]:
    psa = spectra_of_rows(rows, dt, _PERIODS, DEFAULT_DAMPING, ("psa",))["psa"]
    named = {name: psa[:, place] for name, place in _PSA_PLACES.items()}
    return named | {"ASI": psa @ _ASI_WEIGHTS, "IHOUSNER": psa @ _HOUSNER_WEIGHTS}


def fourier_measures(rows: Floats, dt: float) -> dict[str, Floats]:
    moduli, spacing = fft_moduli(rows), 1 / (rows.shape[1] * dt)
    top = 1 + moduli[:, 1:].argmax(axis=1)  # 0 Hz is an offset, and has no period
    highest = moduli[np.arange(len(rows)), top]
    weights = np.ones((2, moduli.shape[1]))  # for an integral, and its first moment
    weights[1] = np.arange(moduli.shape[1])
    weights[:, [0, -1]] /= 2  # the trapezoidal rule
    squares = np.square(moduli)
    (total, moment), (energy, energy_moment) = (
        np.vecdot(weights[:, None], each) for each in (moduli, squares)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = moment / total * spacing
        found = {
            "AMF": highest * dt,
            "FMA": top * spacing,
            "PPER": 1 / (top * spacing),
            "SP": total * dt * spacing,
            "SN": total * spacing / highest,
            "FWM": mean,
            "FWM2": mean**2,
            "FME": energy_moment / energy * spacing,
            "TM": _mean_period(rows, dt, squares),
        }
    if highest.all():
        return found
    return {name: np.where(highest > 0, values, np.nan) for name, values in found.items()}


def _mean_period(rows: Floats, dt: float, squares: Floats) -> Floats:
    """`squares` are those of the moduli of the rows' FFT."""
    length = max(rows.shape[1], math.ceil(_TM_SECONDS / max(dt, 1e-5) - 1e-6))
    low, high = (each * length * dt for each in _TM_BAND)
    first = max(1, math.ceil(low - 1e-6))
    band = slice(first, math.floor(high + 1e-6) + 1)
    if length > rows.shape[1]:  # row by row, as the padding can be far longer than they are
        squares = np.square([np.abs(np.fft.rfft(row, length)[band]) for row in rows])
    else:
        squares = squares[:, band]
    periods = length * dt / np.arange(first, first + squares.shape[1], dtype=np.float64)
    return np.asarray(squares @ periods / squares.sum(axis=1))
