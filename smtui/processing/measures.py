"""Intensity measures of a record, by the names in model/measures.py. None of this loads SciPy."""

import math
from contextlib import suppress

import numpy as np

from smtui.errors import DataError, UsageError
from smtui.model import geo
from smtui.model.component import Component, Record
from smtui.model.field import Value
from smtui.model.matched import is_matched
from smtui.model.table import Floats
from smtui.model.units import PEAKS, G
from smtui.processing.alignment import align
from smtui.processing.calculus import running_integral
from smtui.processing.intensity import intensity_of_level, jma_level, msk_intensity
from smtui.processing.motion import acceleration_of, velocity_and_displacement
from smtui.processing.pulses import pulse_measures
from smtui.processing.quality import drifts, is_clipped, quality_flags
from smtui.processing.response import response_spectrum
from smtui.processing.series import is_dead, peak
from smtui.processing.windows import STRONG, crossings

WINDOWS = ("whole", "strong")

_BRACKET = 0.05 * G
_CAVSTD_LEVEL, _CAV5_LEVEL = 0.025 * G, 5.0
_TM_BAND, _TM_SECONDS = (0.25, 20.0), 20.0  # Hz; the least length of the transform
_HOUSNER_PERIODS = np.arange(10, 251, 2) / 100
_ASI_PART = slice(np.searchsorted(_HOUSNER_PERIODS, 0.5, "right"))
_PSA_PERIODS = {"PSA02": 0.2, "PSA10": 1.0, "PSA30": 3.0}
_PERIODS = np.append(_HOUSNER_PERIODS, list(_PSA_PERIODS.values()))
_FAINTEST = 1e-100  # cm/s2: squares of less than this are lost to underflow


def catalog_peaks(component: Component) -> dict[str, float]:
    """MAXACC, MAXVEL, MAXDISP and RMS, as far as this component gives them.

    The peak of its own type includes any offset. The rest are the measures PGV, PGD and RMS, so
    only live acceleration has them.
    """
    own = component.peak
    found = {PEAKS[component.motion]: own} if math.isfinite(own) else {}
    acc = _live_acceleration(component)
    if acc is None:
        return found
    energy = running_integral(np.square(acc), component.dt)
    first, last = crossings(energy, STRONG)
    found["RMS"] = math.sqrt(_mean_between(energy, first, last, component.dt))
    with suppress(DataError):
        velocity, displacement = velocity_and_displacement(component, acc)
        found |= {"MAXVEL": peak(velocity), "MAXDISP": peak(displacement)}
    return found


def measure_record(
    record: Record, *, window: str = "whole", pulse: bool = False
) -> list[dict[str, Value]]:
    """Every measure of each component, in order. What is undefined is left out.

    `window` is what the Fourier measures see: the whole record or the strong window. Velocity and
    displacement have no measures, and a dead or gappy channel only its QUALITY and the record's.
    """
    if window not in WINDOWS:
        raise UsageError(f"'{window}' is not a window for measures. Choose whole or strong")
    live = {each: _live_acceleration(each) for each in record.components}
    shared: dict[str, Value] = {**_record_measures(record, live)}
    if pulse:
        with suppress(DataError):
            shared |= pulse_measures(record)
    rows: list[dict[str, Value]] = []
    for component in record.components:
        if component.motion != "A":
            rows.append({})
            continue
        acc = live[component]
        own = _unusable(component) if acc is None else _component_measures(component, acc, window)
        rows.append({**own, **shared, **_source_measures(component)})
    return rows


def _live_acceleration(component: Component) -> Floats | None:
    try:
        acc = acceleration_of(component)
    except DataError:
        return None
    return None if is_dead(acc) or peak(acc) < _FAINTEST else acc


def _unusable(component: Component) -> dict[str, Value]:
    try:
        acceleration_of(component)
    except DataError:
        return {"QUALITY": "invalid"}
    return {"QUALITY": "dead"}


def _component_measures(component: Component, acc: Floats, window: str) -> dict[str, Value]:
    dt = component.dt
    energy = running_integral(np.square(acc), dt)
    first, last = crossings(energy, STRONG)
    found = _time_measures(acc, dt, energy, first, last)
    flags = quality_flags(acc, dt, found["RMS"])
    if "CLIPPED" in component.extras and "clipped" not in flags and is_clipped(component):
        flags.insert(0, "clipped")
    with suppress(DataError):
        velocity, displacement = velocity_and_displacement(component, acc)
        squares = running_integral(np.square(velocity), dt)
        found["PGV"], found["PGD"] = peak(velocity), peak(displacement)
        found["VRMS"] = math.sqrt(_mean_between(squares, first, last, dt))
        found["SED"] = float(squares[-1])
        found["IFAJFAR"] = found["PGV"] * found["D5_95"] ** 0.25
        # Corrected data is integrated as it is, though its agency may have filtered each integral.
        if component.corrected and drifts(displacement):
            flags.append("drift")
    if is_matched(component):
        flags.append("matched")
    seen = acc[math.floor(first) : math.ceil(last) + 1] if window == "strong" else acc
    found |= _fourier_measures(seen, dt) | _response_measures(acc, dt)
    return {**found, "QUALITY": ",".join(flags)} if flags else {**found}


def _time_measures(
    acc: Floats, dt: float, energy: Floats, first: float, last: float
) -> dict[str, float]:
    at5, at75, at95 = crossings(energy, (0.05, 0.75, 0.95))
    sizes = np.abs(acc)
    absolute = running_integral(sizes, dt)
    bracketed = np.flatnonzero(sizes >= _BRACKET)
    duration, significant = (last - first) * dt, (at95 - at5) * dt
    mean_square = _mean_between(energy, first, last, dt)
    return {
        "PGA": float(sizes.max()),
        "DUR": duration,
        "D5_95": significant,
        "D5_75": (at75 - at5) * dt,
        "DBRACKET": float(bracketed[-1] - bracketed[0]) * dt if bracketed.size else 0.0,
        "RMS": math.sqrt(mean_square),
        "LAMB": mean_square,
        "IARI": float(energy[-1]),
        "ARIAS": math.pi / (2 * G) * float(energy[-1]),
        "CAV": _mean_between(absolute, first, last, dt) * duration,
        "CAVALL": float(absolute[-1]),
        "CAVSTD": _standardised_cav(sizes, absolute, dt),
        "CAV5": float(np.trapezoid(sizes * (sizes >= _CAV5_LEVEL), dx=dt)),
        "IANG": math.sqrt(mean_square) * significant**0.25,
        "ICHAR": _mean_between(energy, at5, at95, dt) ** 0.75 * math.sqrt(significant),
    }


def _standardised_cav(sizes: Floats, absolute: Floats, dt: float) -> float:
    """Neighbouring windows share the sample between them."""
    seconds = np.arange(0, sizes.size - 1, max(1 / dt, 1))
    edges = np.unique(np.append(np.rint(seconds), sizes.size - 1)).astype(np.intp)
    highest = np.maximum(np.maximum.reduceat(sizes, edges[:-1]), sizes[edges[1:]])
    return float(np.diff(absolute[edges])[highest >= _CAVSTD_LEVEL].sum())


def _mean_between(integral: Floats, first: float, last: float, dt: float) -> float:
    """The mean of a quantity between two fractional samples, from its running integral."""

    def value(place: float) -> float:
        index = min(int(place), integral.size - 2)
        return float(integral[index] + (place - index) * (integral[index + 1] - integral[index]))

    return max(value(last) - value(first), 0.0) / ((last - first) * dt)


def _fourier_measures(acc: Floats, dt: float) -> dict[str, float]:
    amplitudes = dt * np.abs(np.fft.rfft(acc))
    spacing = 1 / (acc.size * dt)
    top = 1 + int(amplitudes[1:].argmax())  # 0 Hz is an offset, and has no period
    highest = float(amplitudes[top])
    if not highest > 0:
        return {}
    hertz = np.arange(amplitudes.size) * spacing
    weighted = amplitudes.copy()
    weighted[[0, -1]] /= 2  # the trapezoidal rule
    total = float(weighted.sum())
    mean = float(weighted @ hertz) / total
    weighted *= amplitudes
    return {
        "AMF": highest,
        "FMA": top * spacing,
        "PPER": 1 / (top * spacing),
        "SP": total * spacing,
        "SN": total * spacing / highest,
        "FWM": mean,
        "FWM2": mean**2,
        "FME": float(weighted @ hertz / weighted.sum()),
    } | _mean_period(acc, dt, amplitudes)


def _mean_period(acc: Floats, dt: float, amplitudes: Floats) -> dict[str, float]:
    length = max(acc.size, math.ceil(_TM_SECONDS / max(dt, 1e-5) - 1e-6))
    if length > acc.size:
        amplitudes = np.abs(np.fft.rfft(acc, length))
    low, high = (each * length * dt for each in _TM_BAND)
    first = max(1, math.ceil(low - 1e-6))
    squares = np.square(amplitudes[first : math.floor(high + 1e-6) + 1])
    if not squares.any():
        return {}
    periods = length * dt / np.arange(first, first + squares.size)
    return {"TM": float(squares @ periods / squares.sum())}


def _response_measures(acc: Floats, dt: float) -> dict[str, float]:
    psa = response_spectrum(acc, dt, _PERIODS)
    psv = psa[: _HOUSNER_PERIODS.size] * _HOUSNER_PERIODS / (2 * np.pi)
    named = dict(zip(_PSA_PERIODS, psa[_HOUSNER_PERIODS.size :].tolist(), strict=True))
    named["ASI"] = float(np.trapezoid(psa[_ASI_PART], _HOUSNER_PERIODS[_ASI_PART]))
    return named | {"IHOUSNER": float(np.trapezoid(psv, _HOUSNER_PERIODS))}


def _record_measures(record: Record, live: dict[Component, Floats | None]) -> dict[str, float]:
    def usable(components: tuple[Component, ...], count: int) -> list[Floats]:
        series = [acc for each in components if (acc := live[each]) is not None]
        return series if len(series) == len(components) == count else []

    horizontals, vertical = usable(record.horizontals, 2), usable(record.verticals, 1)
    found = {"PVA": peak(vertical[0])} if vertical else {}
    with suppress(DataError):
        if horizontals:
            rows = align(record.horizontals, horizontals)[0]
            found["PHA"] = math.sqrt(np.einsum("ij,ij->j", rows, rows).max())
        if horizontals and vertical:
            rows, dt, _ = align(record.horizontals + record.verticals, horizontals + vertical)
            found["JMA"] = intensity_of_level(jma_level(rows, dt))
            found["MSK"] = msk_intensity(found["JMA"])
    return found


def _source_measures(component: Component) -> dict[str, float]:
    """R, HYPO and AZIMUTH, and the Housner intensity that the K-NET database expects from them."""
    place = [component.number(name) for name in ("STLAT", "STLON", "EVLAT", "EVLON")]
    known = [value for value in place if value is not None and math.isfinite(value)]
    found = {}
    if len(known) == len(place):
        found = {"R": float(geo.distance(*known)), "AZIMUTH": float(geo.azimuth(*known))}
        if (depth := component.number("EVDEPTH")) is not None:
            found["HYPO"] = math.hypot(found["R"], depth)
    stated = component.number("DIST") if component.text("DISTTYPE").upper() == "D1" else None
    hypocentral, magnitude = found.get("HYPO", stated or 0), component.number("MO")
    if magnitude is not None and abs(magnitude) < 100 and hypocentral > 0:
        exponent = 0.759 * magnitude - 0.867 * math.log10(hypocentral) - 2.498
        found["IHOUSEST"] = 2.4 * 10**exponent
    return found
