"""The Kamchatka model of horizontal Fourier spectra (Petukhin, Gusev and others)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.models.seismic_source import (
    SHEAR_VELOCITY,
    check_scenario,
    corner_frequency,
    frequencies_of,
    seismic_moment,
)
from smtui.errors import UsageError
from smtui.model.field import Field
from smtui.model.table import Floats, MemoryTable, Table

FREQUENCIES = np.array([0.5, 1, 2, 3, 5, 10, 16])  # Hz
HINGE = 6.5  # the magnitude at which the two slopes meet
REFERENCE_DISTANCE = 100.0  # km
Q0, Q_EXPONENT = 250.0, 0.8
BASES = ("regression", "table", "theory")

# The paper's Table 1, in log10 of cm/s, by frequency.
_SLOPE_BELOW = np.array([0.93, 0.86, 0.78, 0.61, 0.57, 0.40, 0.15])
_SLOPE_ABOVE = np.array([0.44, 0.54, 0.60, 0.55, 0.54, 0.53, 0.39])
_ROCK_LEVEL = np.array([0.53, 0.66, 0.77, 0.68, 0.58, 0.28, -0.19])
_SIGMA = np.array([0.38, 0.30, 0.32, 0.30, 0.27, 0.27, 0.30])
_SITE_TERMS = {
    "rock": np.zeros(7),
    "KBG": np.array([0.97, 0.78, 0.46, 0.26, 0.10, -0.41, -0.45]),
    "PET": np.array([-0.17, -0.16, 0.02, -0.13, -0.18, -0.34, -0.27]),
    "KRI": np.array([0.44, 0.62, 0.51, 0.65, 0.86, 0.70, 0.66]),
}
SITES = tuple(_SITE_TERMS)

# The rows of its Table 2 for 100 km, in cm/s, for Mw 5, 6, 7 and 8.
_TABLE_AT_100_KM = np.array(
    [
        [0.14, 0.27, 0.49, 0.73, 0.68, 1.14, 0.53],
        [1.06, 1.65, 2.40, 2.50, 2.14, 1.45, 0.59],
        [5.67, 8.43, 11.18, 8.72, 6.77, 2.96, 0.93],
        [20.94, 35.35, 49.07, 31.02, 21.75, 9.76, 2.10],
    ]
)

_DENSITY = 2.7  # g/cm3
_FMAX = 10.0  # Hz
# Radiation pattern, free surface, and the share of one horizontal: the paper gives none of them.
_RADIATION = 0.55 * 2 * 0.5**0.5

_CAUTION = "the authors call this model a description, not yet fit for forecasts"
_OUR_CONSTANTS = (
    "constants that the paper leaves out are ours: radiation 0.55, free surface 2, one horizontal "
    "0.707, log10 M0 = 1.5 Mw + 16.05, and an 8th-power cut at fmax"
)


@dataclass(frozen=True, eq=False)
class KamchatkaSpectrum:
    """The median smoothed spectrum of one horizontal component."""

    frequencies: Floats  # Hz
    fas: Floats  # cm/s
    sigma: Floats  # of log10 FAS; NaN for the theoretical spectrum
    notices: tuple[str, ...]

    @property
    def lower(self) -> Floats:
        """One sigma below the median."""
        return self.fas / 10**self.sigma

    @property
    def upper(self) -> Floats:
        return self.fas * 10**self.sigma

    @property
    def table(self) -> Table:
        fields = [
            Field("FREQUENCY", unit="Hz"),
            Field("FAS", unit="cm/s"),
            Field("SIGMA", unit="log10"),
        ]
        return MemoryTable(fields, [self.frequencies, self.fas, self.sigma])


def predict_kamchatka(
    mag: float,
    dist: float,
    frequencies: ArrayLike | None = None,
    *,
    site: str = "rock",
    basis: str = "regression",
) -> KamchatkaSpectrum:
    """The spectrum for a moment magnitude and a hypocentral distance in km.

    `basis` is "regression" (the paper's Table 1), "table" (its Table 2) or "theory" (its
    equation 2). `site` is "rock" or one of its stations: KBG, PET or KRI.
    """
    check_scenario(mag, dist)
    if dist < 0.001:
        raise UsageError("the hypocentral distance must be at least 0.001 km")
    if (basis := basis.lower()) not in BASES:
        raise UsageError(f"the basis is one of {', '.join(BASES)}, not '{basis}'")
    site_term = _site_term(site)
    wanted = FREQUENCIES if frequencies is None else frequencies_of(frequencies)
    notices = (*_range_warnings(mag, dist), _CAUTION)
    if basis == "theory":
        if site_term.any():
            raise UsageError("the theoretical spectrum is for rock only: leave out the site")
        fas = _theoretical(mag, dist, wanted)
        return KamchatkaSpectrum(wanted, fas, wanted * np.nan, (*notices, _OUR_CONSTANTS))
    on_rock = _from_table(mag) if basis == "table" else _from_regression(mag)
    level = _between_frequencies(on_rock + site_term, wanted)
    fas = 10 ** (level + log_distance_factor(mag, dist, wanted))
    return KamchatkaSpectrum(wanted, fas, _between_frequencies(_SIGMA, wanted), notices)


def log_distance_factor(
    magnitude: ArrayLike,
    distance: ArrayLike,
    frequency: ArrayLike,
    q0: float = Q0,
    q_exponent: float = Q_EXPONENT,
) -> Floats:
    """log10 of the spectrum at `distance` over that at 100 km. Arguments broadcast."""
    here = _log_path(magnitude, distance, frequency, q0, q_exponent)
    return here - _log_path(magnitude, REFERENCE_DISTANCE, frequency, q0, q_exponent)


def _log_path(
    magnitude: ArrayLike, distance: ArrayLike, frequency: ArrayLike, q0: float, q_exponent: float
) -> Floats:
    """Spreading from an incoherent disc, in 1/km, and loss on the way.

    The paper's equation 4 has the radius under the root, which does not tend to 1/R.
    """
    path, hertz = np.asarray(distance, np.float64), np.asarray(frequency, np.float64)
    radius = 0.4 * 10 ** (0.5 * np.asarray(magnitude, np.float64) - 1.85)  # km
    spreading = np.sqrt(np.log1p((radius / path) ** 2)) / radius
    quality = q0 * np.maximum(hertz, 1) ** q_exponent
    loss = np.pi * hertz * path / (quality * SHEAR_VELOCITY)
    return np.asarray(np.log10(spreading) - loss / np.log(10))


def _from_regression(magnitude: float) -> Floats:
    slope = _SLOPE_BELOW if magnitude < HINGE else _SLOPE_ABOVE
    return np.asarray(_ROCK_LEVEL + slope * (magnitude - HINGE))


def _from_table(magnitude: float) -> Floats:
    """Linear in log10 between whole magnitudes; the end segments continue past 5 and 8."""
    row = min(max(int(magnitude) - 5, 0), 2)
    below, above = np.log10(_TABLE_AT_100_KM[row : row + 2])
    return np.asarray(below + (above - below) * (magnitude - 5 - row))


def _theoretical(magnitude: float, distance: float, frequencies: Floats) -> Floats:
    source = seismic_moment(magnitude) / (1 + (frequencies / corner_frequency(magnitude)) ** 2)
    medium = _RADIATION / (4 * np.pi * _DENSITY * (SHEAR_VELOCITY * 1e5) ** 3)  # km to cm
    path = 10 ** _log_path(magnitude, distance, frequencies, Q0, Q_EXPONENT) / 1e5
    cut = (1 + (frequencies / _FMAX) ** 8) ** -0.5
    return np.asarray(medium * source * (2 * np.pi * frequencies) ** 2 * path * cut)


def _between_frequencies(values: Floats, wanted: Floats) -> Floats:
    outside = wanted[(wanted < FREQUENCIES[0]) | (wanted > FREQUENCIES[-1])]
    if len(outside):
        raise UsageError(
            f"the Kamchatka model covers 0.5 to 16 Hz, not {outside[0]:g} Hz. "
            "Its theoretical spectrum (--basis theory) has no such limit"
        )
    return np.asarray(np.interp(np.log(wanted), np.log(FREQUENCIES), values))


def _site_term(site: str) -> Floats:
    for name, term in _SITE_TERMS.items():
        if name.upper() == site.upper():
            return term
    raise UsageError(f"the site is one of {', '.join(SITES)}, not '{site}'")


def _range_warnings(magnitude: float, distance: float) -> list[str]:
    warnings = []
    if not 4.5 <= magnitude <= 7.8:
        warnings.append(f"Mw {magnitude:g} is outside the model's data, Mw 4.5 to 7.8")
    if not 30 <= distance <= 250:
        warnings.append(f"{distance:.4g} km is outside the model's data, 30 to 250 km")
    return warnings
