"""The P arrival: the change in variance that Akaike's criterion finds in the record's energy."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from smtui.model import geo
from smtui.model.component import Component
from smtui.model.table import Floats
from smtui.processing.alignment import align
from smtui.processing.filters import Butterworth

_BAND = (1.0, 20.0)  # Hz
_BLIND_SECONDS = 60.0
_BLIND_SHARE = 0.05  # of the energy, by when P has surely come
_BLIND_MARGIN = 0.5  # s
_SKIPPED = (0.3, 0.1)  # s at the start and the end of the search
_CONTRAST_SECONDS = 2.0


@dataclass(frozen=True)
class Pick:
    seconds: float  # from the first sample
    timed: bool  # found where the origin time and the distance put it


def energy(components: Sequence[Component], series: Sequence[Floats]) -> tuple[Floats, float]:
    """The sum of the squares in the band where P stands out, and its sampling interval."""
    # A step at the first sample would ring, so the level is the first second's.
    levelled = [
        samples - samples[: round(1 / each.dt)].mean()
        for each, samples in zip(components, series, strict=True)
    ]
    rows, dt, _ = align(components, levelled)
    design = Butterworth(dt, _BAND[0], min(_BAND[1], 0.4 / dt), order=2, causal=True)
    total = np.zeros(rows.shape[1])
    for row in rows:
        total += np.square(design.padded(row, level=0.0)[0])
    return total, dt


def expected_arrival(component: Component) -> tuple[float, float] | None:
    """The seconds from the first sample between which P should come, if the clocks can say."""
    origin, km = _origin_time(component), _hypocentral(component)
    if origin is None or km is None or component.start is None:
        return None
    travel = min(km / 5.8, km / 8 + 6)  # through the crust, or along the top of the mantle
    centre, reach = origin + travel - component.start, 3 + 0.1 * travel
    return centre - reach, centre + reach


def pick_p(power: Floats, dt: float, expected: tuple[float, float] | None) -> Pick | None:
    """Within the `expected` seconds where the record holds them, else before its strong part."""
    if expected and (found := _onset(power, dt, *expected)) is not None:
        return Pick(found, timed=True)
    end = strong_start(power, dt) + _BLIND_MARGIN
    found = _onset(power, dt, end - _BLIND_SECONDS, end)
    return None if found is None else Pick(found, timed=False)


def strong_start(power: Floats, dt: float) -> float:
    """The second by which 5% of the energy has come, not counting that of the steady noise."""
    sums = np.cumsum(power - np.quantile(by_second(power, dt), 0.25))
    return int(np.flatnonzero(sums < _BLIND_SHARE * sums[-1]).max(initial=0)) * dt


def by_second(power: Floats, dt: float) -> Floats:
    width = round(1 / dt)
    return np.asarray(power[: power.size // width * width].reshape(-1, width).mean(axis=1))


def contrast(power: Floats, dt: float, seconds: float) -> float:
    """The amplitude just after an instant, over that just before."""
    at, reach = round(seconds / dt), round(_CONTRAST_SECONDS / dt)
    before, after = power[max(at - reach, 0) : at], power[at : at + reach]
    if not before.size or not after.size:
        return 1.0
    return math.sqrt(after.mean() / before.mean()) if before.any() else math.inf


def _onset(power: Floats, dt: float, first: float, last: float) -> float | None:
    start = max(round(first / dt), 0)
    part = power[start : max(round(last / dt), 0)]
    counts = np.arange(max(round(_SKIPPED[0] / dt), 1), part.size - max(round(_SKIPPED[1] / dt), 1))
    if not counts.size or not part.any():
        return None
    sums, floor = np.cumsum(part), 1e-12 * part.mean()
    before = sums[counts - 1] / counts + floor
    after = np.maximum(sums[-1] - sums[counts - 1], 0) / (part.size - counts) + floor
    criterion = counts * np.log(before) + (part.size - counts) * np.log(after)
    return (start + int(counts[criterion.argmin()])) * dt


def _origin_time(component: Component) -> float | None:
    """In seconds from 1970. A time that is only to the minute, as K-NET's is, says too little."""
    date, time = component.number("DATE"), component.number("TIME")
    if date is None or time is None or time % 100 == 0:
        return None
    try:
        day = datetime(int(date // 10000), int(date // 100 % 100), int(date % 100), tzinfo=UTC)
    except ValueError:
        return None
    return day.timestamp() + time // 10000 * 3600 + time // 100 % 100 * 60 + time % 100


def _hypocentral(component: Component) -> float | None:
    places = [component.number(name) for name in ("STLAT", "STLON", "EVLAT", "EVLON")]
    known = [place for place in places if place is not None]
    depth = component.number("EVDEPTH") or 0.0
    if len(known) == len(places):
        return math.hypot(float(geo.distance(*known)), depth)
    km = component.number("DIST")
    return km if km is None or component.text("DISTTYPE") == "D1" else math.hypot(km, depth)
