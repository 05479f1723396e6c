"""Chernov's model of how Fourier spectra on soft and hard soils fall with distance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.models.seismic_source import (
    STRESS_DROP,
    check_positive,
    check_scenario,
    corner_frequency,
    frequencies_of,
)
from smtui.errors import UsageError
from smtui.model.field import Field
from smtui.model.table import Floats, MemoryTable, Table

FREQUENCIES = np.geomspace(0.28, 22, 18)  # Hz
SOILS = ("soft", "hard")
ZONES = ("near", "transition", "far", "farther", "farthest")
FAR_ZONE_END = 50.0  # km
BOUNDARY = 100.0  # km, between the last two zones: ours, as the paper gives none

_TRANSITION_SHARE = {"soft": 0.349, "hard": 0.794}  # of the far zone's slope
_MAGNITUDE_SLOPE = {"soft": (-0.367, 0.547), "hard": (-0.345, 0.559)}  # his equation 2


@dataclass(frozen=True, eq=False)
class ChernovSpectrum:
    """The paper gives no absolute level, so `decay` is relative to the near zone's."""

    frequencies: Floats  # Hz
    zone: str
    decay: Floats
    magnitude_slope: Floats  # of log10 FAS in the near zone
    near_radius: float  # km
    transition_radius: float  # km
    notices: tuple[str, ...]

    @property
    def table(self) -> Table:
        fields = [
            Field("FREQUENCY", unit="Hz"),
            Field("ZONE", "text"),
            Field("DECAY"),
            Field("MAGSLOPE"),
        ]
        zones = [self.zone] * len(self.frequencies)
        return MemoryTable(fields, [self.frequencies, zones, self.decay, self.magnitude_slope])


def predict_chernov(
    mag: float,
    dist: float,
    frequencies: ArrayLike | None = None,
    *,
    soil: str = "soft",
    boundary: float = BOUNDARY,
    stress_drop: float = STRESS_DROP,
) -> ChernovSpectrum:
    """The decay at a distance to the source in km, on "soft" or "hard" soil."""
    check_scenario(mag, dist)
    check_choices(boundary, stress_drop)
    if (soil := soil.lower()) not in SOILS:
        raise UsageError(f"the soil is soft or hard, not '{soil}'")
    wanted = FREQUENCIES if frequencies is None else frequencies_of(frequencies)
    near, transition = (float(radius) for radius in zone_radii(mag))
    edges = (near, transition, FAR_ZONE_END, boundary)
    per_decade, at_one_hertz = _MAGNITUDE_SLOPE[soil]
    notices = (
        f"DECAY is relative to the near zone, out to {near:.2g} km; "
        f"the transition zone ends at {transition:.2g} km",
        describe_choices(boundary, stress_drop),
        *_range_warnings(mag, dist, wanted),
    )
    return ChernovSpectrum(
        wanted,
        ZONES[sum(dist > edge for edge in edges)],
        10 ** log_decay(mag, dist, wanted, soil, boundary, stress_drop),
        per_decade * np.log10(wanted) + at_one_hertz,
        near,
        transition,
        notices,
    )


def zone_radii(magnitude: ArrayLike) -> tuple[Floats, Floats]:
    """Where the near zone and the transition zone end, in km: his equations 1 and 3."""
    size = np.asarray(magnitude, dtype=np.float64)
    near = np.where(size >= 4.5, 0.185 * size - 0.595, 0.258 * size - 0.925)
    transition = np.where(size >= 4.5, 0.250 * size - 0.391, 0.290 * size - 0.569)
    # Past M 8.36 the formula would run through the far zone, whose end is fixed.
    return 10**near, np.minimum(10**transition, FAR_ZONE_END)


def log_decay(
    magnitude: ArrayLike,
    distance: ArrayLike,
    frequency: ArrayLike,
    soil: str,
    boundary: float = BOUNDARY,
    stress_drop: float = STRESS_DROP,
) -> Floats:
    """log10 of the level over the near zone's. The first three arguments broadcast."""
    near, transition = zone_radii(magnitude)

    def decades(start: ArrayLike, end: ArrayLike) -> Floats:
        return np.asarray(np.log10(np.clip(np.asarray(distance), start, end) / start))

    crossed = (
        _TRANSITION_SHARE[soil] * decades(near, transition)
        + decades(transition, FAR_ZONE_END)
        + 0.659 * decades(FAR_ZONE_END, boundary)
        + 2 * decades(boundary, np.inf)
    )
    return crossed * _far_slope(np.maximum(frequency, corner_frequency(magnitude, stress_drop)))


def check_choices(boundary: float, stress_drop: float) -> None:
    check_positive("the stress drop", stress_drop)
    if not FAR_ZONE_END <= boundary < np.inf:
        raise UsageError(
            f"the boundary lies past the far zone: give 50 km or more, not {boundary:g}"
        )


def describe_choices(boundary: float, stress_drop: float) -> str:
    return (
        f"the last zone's start ({boundary:g} km) and the stress drop ({stress_drop:g} bar) "
        "are ours, not Chernov's"
    )


def _far_slope(frequency: Floats) -> Floats:
    """d log S / d log D in the far zone: his equation 4."""
    decade = np.log10(frequency)
    high = np.where(frequency <= 10, -0.478 * decade - 0.975, -1.138 * decade - 0.322)
    return np.where(frequency < 3.6, -0.253 * decade - 1.113, high)


def _range_warnings(magnitude: float, distance: float, frequencies: Floats) -> list[str]:
    warnings = []
    if not 2.5 <= magnitude <= 7.3:
        warnings.append(f"M {magnitude:g} is outside the model's data, M 2.5 to 7.3")
    if distance > 658:
        warnings.append(f"{distance:g} km is outside the model's data, which end at 658 km")
    if frequencies.min() < FREQUENCIES[0] or frequencies.max() > FREQUENCIES[-1]:
        warnings.append("some frequencies are outside the model's data, 0.28 to 22 Hz")
    return warnings
