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
from smtui.model.units import PEAKS
from smtui.processing.alignment import align
from smtui.processing.intensity import intensity_of_level, jma_level, msk_intensity
from smtui.processing.motion import acceleration_of, velocity_and_displacement
from smtui.processing.pulses import pulse_measures
from smtui.processing.quality import drifts, is_clipped, quality_flags
from smtui.processing.series import peak
from smtui.processing.spectral_measures import fourier_measures, response_measures
from smtui.processing.time_measures import Energy, acceleration_measures, velocity_measures
from smtui.processing.transforms import fft_moduli

WINDOWS = ("whole", "strong")

_LONGEST_SHARED = 1 << 18  # samples; longer components go one by one, to save memory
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
    found["RMS"] = math.sqrt(Energy(acc, component.dt).mean_square)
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
    moduli = _shared_moduli(live) if window == "whole" else {}
    rows: list[dict[str, Value]] = []
    for component in record.components:
        if component.motion != "A":
            rows.append({})
            continue
        if (acc := live[component]) is None:
            own = _unusable(component)
        else:
            own = _component_measures(component, acc, window, moduli.get(component))
        rows.append({**own, **shared, **_source_measures(component)})
    return rows


def _live_acceleration(component: Component) -> Floats | None:
    try:
        acc = acceleration_of(component)
    except DataError:
        return None
    high, low = acc.max(), acc.min()
    return None if high == low or max(high, -low) < _FAINTEST else acc


def _unusable(component: Component) -> dict[str, Value]:
    try:
        acceleration_of(component)
    except DataError:
        return {"QUALITY": "invalid"}
    return {"QUALITY": "dead"}


def _shared_moduli(live: dict[Component, Floats | None]) -> dict[Component, Floats]:
    """Those of one length share an FFT, which costs far less than one each."""
    by_length: dict[int, dict[Component, Floats]] = {}
    for each, acc in live.items():
        if acc is not None and acc.size <= _LONGEST_SHARED:
            by_length.setdefault(acc.size, {})[each] = acc
    moduli: dict[Component, Floats] = {}
    for alike in by_length.values():
        moduli |= zip(alike, fft_moduli(np.array(list(alike.values()))), strict=True)
    return moduli


def _component_measures(
    component: Component, acc: Floats, window: str, moduli: Floats | None
) -> dict[str, Value]:
    dt, energy = component.dt, Energy(acc, component.dt)
    found = acceleration_measures(acc, energy)
    flags = quality_flags(acc, dt, found["RMS"])
    if "CLIPPED" in component.extras and "clipped" not in flags and is_clipped(component):
        flags.insert(0, "clipped")
    with suppress(DataError):
        velocity, displacement = velocity_and_displacement(component, acc)
        found |= velocity_measures(velocity, displacement, energy)
        # Corrected data is integrated as it is, though its agency may have filtered each integral.
        if component.corrected and drifts(displacement):
            flags.append("drift")
    if is_matched(component):
        flags.append("matched")
    seen = acc[math.floor(energy.first) : math.ceil(energy.last) + 1] if window == "strong" else acc
    found |= fourier_measures(seen, dt, fft_moduli(seen[None])[0] if moduli is None else moduli)
    found |= response_measures(acc, dt)
    return {**found, "QUALITY": ",".join(flags)} if flags else {**found}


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
