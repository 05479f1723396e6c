"""Velocity pulses in any horizontal direction, by the method of Shahi and Baker (2014)."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from smtui.errors import DataError
from smtui.model.component import Record
from smtui.model.field import Value
from smtui.model.table import Floats
from smtui.processing.alignment import align, horizontal_pair
from smtui.processing.measures.daubechies import PERIOD_PER_SCALE, coefficients, wavelet
from smtui.processing.motion import acceleration_of, velocity_and_displacement
from smtui.processing.rotated import skew_of
from smtui.processing.series import checked, is_dead, peak

_PERIODS = 0.25, 15.0  # s
_INTERVALS = 1e-4, 0.1  # s
_SCALES = 50
_CANDIDATES = 5
_WAVELETS = 10
_NEAR = 0.4  # of the scale
_LATE = 0.05, 0.17  # the pulse's share of its energy, and the record's at that time


@dataclass(frozen=True, eq=False)
class Pulse:
    """The first candidate that is a pulse, or else the one with the highest indicator.

    `angle` is in degrees from the first component towards the second, from 0 to below 180.
    `velocity` is the ground's in that direction, and `extracted` the part that is the pulse.
    """

    is_pulse: bool
    period: float
    angle: float
    indicator: float
    late: bool
    velocity: Floats
    extracted: Floats
    dt: float


def find_pulse(acc1: ArrayLike, acc2: ArrayLike, dt: float) -> Pulse:
    """Classify two corrected horizontals in cm/s2, at right angles and cut to the shorter."""
    series = checked(acc1, dt), checked(acc2, dt)
    count = min(each.size for each in series)
    return _classify(np.cumsum([each[:count] for each in series], axis=1) * dt, dt)


def _classify(rows: Floats, dt: float) -> Pulse:
    """The velocities are running sums, as the method's authors take them.

    Those are half a sample ahead of the trapezoidal rule's, which can move the period by 1%.
    """
    count = rows.shape[1]
    if not _INTERVALS[0] <= dt <= _INTERVALS[1]:
        raise DataError(
            f"pulses are sought in samples {_INTERVALS[0]:g} to {_INTERVALS[1]:g} s apart, not "
            f"{dt:g} s. Add --resample 0.01"
        )
    if count < 8 or peak(rows) < 1e-100:
        raise DataError("the ground does not move, so it has no pulse. Choose another record")
    least, greatest = (each / PERIOD_PER_SCALE / dt for each in _PERIODS)
    first = math.floor(least)
    scales = (first + math.ceil((greatest - first) / _SCALES) * np.arange(_SCALES + 1)).tolist()
    strength, best = np.zeros(count), np.zeros(count, dtype=np.intp)
    for index, scale in enumerate(scales):
        squares = np.square(coefficients(rows, scale, 0, count)).sum(axis=0)
        best[squares > strength] = index
        np.maximum(strength, squares, out=strength)
    tried: list[Pulse] = []
    while len(tried) < _CANDIDATES and strength.any():
        at = int(strength.argmax())
        index = int(best[at])
        around = range(scales[max(index - 1, 0)], scales[min(index + 1, _SCALES)] + 1)
        tried.append(_candidate(rows, dt, at, scales[index], around))
        if tried[-1].is_pulse:
            return tried[-1]
        strength[np.abs(np.arange(count) - at) < _NEAR * scales[index]] = 0
    return max(tried, key=lambda each: each.indicator)


def record_pulse(record: Record) -> tuple[Pulse, float | None]:
    """The pulse of a record's horizontals, and its azimuth from 0 to below 180 if theirs is known.

    Velocity is as PGV takes it: through the preset, where the record is uncorrected.
    """
    pair, velocities = horizontal_pair(record, "a search for pulses"), []
    for each in pair:
        acc = acceleration_of(each)
        if is_dead(acc):
            raise DataError("a horizontal is dead, so no pulse is sought. Choose another record")
        velocities.append(velocity_and_displacement(each, acc)[0] + acc * each.dt / 2)
    (one, other), dt, _ = align(pair, velocities, shared=True)
    along, across = skew_of(*pair)
    found = _classify(np.array([one, (other - one * along) / across]), dt)
    first, second = (each.number("HORANG") for each in pair)
    if first is None or second is None:
        return found, None
    anticlockwise = (second - first) % 360 == 270
    azimuth = round(first + (-found.angle if anticlockwise else found.angle), 6) % 360
    if azimuth >= 180:
        found = replace(found, velocity=-found.velocity, extracted=-found.extracted)
    return found, azimuth % 180


def pulse_measures(record: Record) -> dict[str, Value]:
    found, azimuth = record_pulse(record)
    measures: dict[str, Value] = {"PULSE": float(found.is_pulse), "PULSEIND": found.indicator}
    if found.is_pulse:
        measures |= {"TP": found.period} | ({} if azimuth is None else {"PULSEDIR": azimuth})
    return measures


def _candidate(rows: Floats, dt: float, at: int, coarse: int, scales: range) -> Pulse:
    along, across = coefficients(rows, coarse, at, at + 1)[:, 0]
    angle = math.atan2(across, along) % math.pi
    velocity = math.cos(angle) * rows[0] + math.sin(angle) * rows[1]
    scale = max(scales, key=lambda each: abs(coefficients(velocity, each, at, at + 1)[0]))
    extracted, reach = np.zeros(velocity.size), math.ceil(_NEAR * scale)
    for number in range(_WAVELETS):
        first, end = max(at - reach, 0), min(at + reach + 1, velocity.size)
        near = coefficients(velocity - extracted, scale, first, end)
        place = int(np.abs(near).argmax())
        extracted += near[place] * wavelet(velocity.size, scale, first + place)
        at = at if number else first + place
    indicator = _indicator(velocity, velocity - extracted)
    whole, own = np.cumsum(np.square(velocity)), np.cumsum(np.square(extracted))
    early = int(np.searchsorted(own, _LATE[0] * own[-1], "right"))
    late = bool(early and whole[early - 1] >= _LATE[1] * whole[-1])
    period = round(PERIOD_PER_SCALE * scale * dt, 9)
    is_pulse = indicator > 0 and not late
    return Pulse(is_pulse, period, math.degrees(angle), indicator, late, velocity, extracted, dt)


def _indicator(velocity: Floats, residual: Floats) -> float:
    pgv, energy_left = peak(velocity), float(residual @ residual / (velocity @ velocity))
    p = (0.63 * peak(residual) / pgv + 0.777 * energy_left - 1.208421) / 0.2462717
    v = (pgv - 11.58861) / 18.88015
    return -7.817 - 0.5679 * p**2 - 0.1516 * v**2 - 3.0253 * p - 1.7396 * v - 2.7156 * p * v
