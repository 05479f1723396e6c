"""Intensity measures of a record, by the names in model/measures.py. None of this loads SciPy."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from smtui.errors import DataError, UsageError
from smtui.model import geo
from smtui.model.component import Component, Record
from smtui.model.field import Value
from smtui.model.matched import is_matched
from smtui.model.table import Floats
from smtui.model.units import PEAKS
from smtui.processing.alignment import align
from smtui.processing.filtered_motion import filtered_integrals
from smtui.processing.filters import Butterworth
from smtui.processing.measures.in_time import Energy, acceleration_measures, velocity_measures
from smtui.processing.measures.intensity import intensity_of_rows, msk_intensity
from smtui.processing.measures.spectral import fourier_measures, response_measures
from smtui.processing.motion import acceleration_of, velocity_and_displacement
from smtui.processing.quality import drifts, is_clipped, quality_flags
from smtui.processing.series import peak

WINDOWS = ("whole", "strong")

_SAMPLES_AT_ONCE = 3 << 17  # of components that are measured together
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
    found["RMS"] = math.sqrt(Energy(acc[None], component.dt).mean_square[0])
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
    return measure_records([record], window=window, pulse=pulse)[0]


def measure_records(
    records: Sequence[Record], *, window: str = "whole", pulse: bool = False
) -> list[list[dict[str, Value]]]:
    """`measure_record` of each. Short components of one length are far quicker taken together."""
    if window not in WINDOWS:
        raise UsageError(f"'{window}' is not a window for measures. Choose whole or strong")
    live = {each: _live_acceleration(each) for record in records for each in record.components}
    own = _own_measures({each: acc for each, acc in live.items() if acc is not None}, window)
    found = []
    for record in records:
        shared: dict[str, Value] = {**_record_measures(record, live)}
        if pulse:
            from smtui.processing.measures.pulses import pulse_measures

            with suppress(DataError):
                shared |= pulse_measures(record)
        found.append(
            [
                {**(own.get(each) or _unusable(each)), **shared, **_source_measures(each)}
                if each.motion == "A"
                else {}
                for each in record.components
            ]
        )
    return found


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


def _own_measures(live: dict[Component, Floats], window: str) -> dict[Component, dict[str, Value]]:
    """Those that need nothing but the component's samples."""
    kinds: dict[tuple[int, float, bool], list[Component]] = {}
    for each, acc in live.items():
        kinds.setdefault((acc.size, each.dt, each.corrected), []).append(each)
    found: dict[Component, dict[str, Value]] = {}
    for (size, _, _), alike in kinds.items():
        most = max(1, _SAMPLES_AT_ONCE // size)
        for part in (alike[first : first + most] for first in range(0, len(alike), most)):
            rows = np.array([live[each] for each in part]) if len(part) > 1 else live[part[0]][None]
            found |= zip(part, _measures_of_rows(part, rows, window), strict=True)
    return found


def _measures_of_rows(alike: list[Component], rows: Floats, window: str) -> list[dict[str, Value]]:
    dt = alike[0].dt
    energy, sizes = Energy(rows, dt), np.abs(rows)
    columns = acceleration_measures(sizes, energy)
    flags = quality_flags(rows, sizes, dt, columns["RMS"])
    del sizes
    with suppress(DataError):
        columns |= _integral_measures(alike, rows, energy, flags)
    columns |= _strong_fourier(rows, energy) if window == "strong" else fourier_measures(rows, dt)
    columns |= response_measures(rows, dt)
    table, found = np.array(list(columns.values())).T, []
    for component, values, own in zip(alike, table.tolist(), flags, strict=True):
        if "CLIPPED" in component.extras and "clipped" not in own and is_clipped(component):
            own.insert(0, "clipped")
        if is_matched(component):
            own.append("matched")
        pairs = zip(columns, values, strict=True)
        row: dict[str, Value] = {name: value for name, value in pairs if not math.isnan(value)}
        found.append(row | {"QUALITY": ",".join(own)} if own else row)
    return found


def _integral_measures(
    alike: list[Component], rows: Floats, energy: Energy, flags: list[list[str]]
) -> dict[str, Floats]:
    """Those of velocity and displacement. Adds to the `flags` of the rows that drift."""
    if not alike[0].corrected:
        return velocity_measures(*filtered_integrals(rows, Butterworth.preset(energy.dt)), energy)
    velocity, displacement = np.full((2, *rows.shape), np.nan)
    for place, component in enumerate(alike):
        with suppress(DataError):
            velocity[place], displacement[place] = velocity_and_displacement(component, rows[place])
            # It is integrated as it is, though its agency may have filtered each integral.
            if drifts(displacement[place]):
                flags[place].append("drift")
    return velocity_measures(velocity, displacement, energy)


def _strong_fourier(rows: Floats, energy: Energy) -> dict[str, Floats]:
    windows = zip(rows, energy.first.tolist(), energy.last.tolist(), strict=True)
    found = [
        fourier_measures(acc[None, math.floor(first) : math.ceil(last) + 1], energy.dt)
        for acc, first, last in windows
    ]
    return {name: np.concatenate([each[name] for each in found]) for name in found[0]}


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
            found["JMA"] = intensity_of_rows(rows, dt)
            found["MSK"] = msk_intensity(found["JMA"])
    return found


def _source_measures(component: Component) -> dict[str, float]:
    """R, HYPO and AZIMUTH, and the Housner intensity that the K-NET database expects from them."""
    place = [component.number(name) for name in ("STLAT", "STLON", "EVLAT", "EVLON")]
    known = [value for value in place if value is not None and math.isfinite(value)]
    found = {}
    if len(known) == len(place):
        found["R"], found["AZIMUTH"] = _distance_and_azimuth(*known)
        if (depth := component.number("EVDEPTH")) is not None:
            found["HYPO"] = math.hypot(found["R"], depth)
    stated = component.number("DIST") if component.text("DISTTYPE").upper() == "D1" else None
    hypocentral, magnitude = found.get("HYPO", stated or 0), component.number("MO")
    if magnitude is not None and abs(magnitude) < 100 and hypocentral > 0:
        exponent = 0.759 * magnitude - 0.867 * math.log10(hypocentral) - 2.498
        found["IHOUSEST"] = 2.4 * 10**exponent
    return found


@lru_cache(maxsize=1)  # a record's components come one after another
def _distance_and_azimuth(*place: float) -> tuple[float, float]:
    return float(geo.distance(*place)), float(geo.azimuth(*place))
