"""Which of some listed earthquakes a record is of."""

import math
from collections.abc import Sequence

from smtui.identity.event_accounts import DAY, Origin, Trigger, is_same, km_between

_FASTEST, _SLOWEST = 8.0, 2.5  # km/s: P under the crust, and the last strong surface waves
_CODA = 60.0  # s after those in which a record may still start
_FURTHEST = 1500.0  # km
_LEEWAY = 600.0  # s, for a clock or a window, where the user has named the one earthquake
_SAME_ORIGIN = 120.0  # s between two accounts of an origin time
_CLEAR_LEAD = 0.5  # in magnitude, allowing for distance


def cause_of(own: Origin, listed: Sequence[Origin], *, named: bool) -> Origin | None:
    """`listed` have times and epicentres. If the user `named` them, a record needs no clock."""
    only = named and len(listed) == 1
    if own.seconds is not None:
        fitting = [each for each in listed if abs(_time(each) - own.seconds) <= _SAME_ORIGIN]
        fitting = fitting if only else [each for each in fitting if is_same(own, each)]
        return fitting[0] if len(fitting) == 1 else None
    if trigger := own.trigger:
        fitting = [each for each in listed if _reaches(each, trigger, _LEEWAY if only else 0)]
        return _strongest(fitting, trigger)
    # A date without a time is often the local one.
    return listed[0] if only and (own.day is None or _is_about(own.day, listed[0])) else None


def _time(origin: Origin) -> float:
    return origin.seconds or 0.0


def _is_about(day: int, origin: Origin) -> bool:
    return abs(_time(origin) - (day + 0.5) * DAY) < 1.1 * DAY


def _km(origin: Origin, trigger: Trigger) -> float:
    return km_between(origin.place, trigger.place) if origin.place and trigger.place else 0.0


def _reaches(origin: Origin, trigger: Trigger, leeway: float) -> bool:
    if abs(trigger.start - _time(origin)) > trigger.end - trigger.start + DAY / 8:
        return False
    km = _km(origin, trigger)
    first, last = _time(origin) + km / _FASTEST, _time(origin) + km / _SLOWEST + _CODA
    during = first - leeway <= trigger.end and trigger.start <= last + leeway
    return during and (km <= _FURTHEST or leeway > 0)


def _strongest(fitting: list[Origin], trigger: Trigger) -> Origin | None:
    """A main shock's record holds its first aftershocks too, but they are small beside it."""

    def strength(origin: Origin) -> float:
        return (origin.magnitude or 0) - 1.5 * math.log10(_km(origin, trigger) + 10)

    ranked = sorted(fitting, key=strength, reverse=True)
    if len(ranked) > 1 and strength(ranked[0]) - strength(ranked[1]) < _CLEAR_LEAD:
        return None
    return ranked[0] if ranked else None
