"""Which records are of one earthquake, and its EVID."""

import datetime
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

from smtui.identity import keys
from smtui.identity.event_accounts import (
    COMCAT_ID,
    DAY,
    EPOCH,
    REACH,
    SAME_KEY,
    TRIGGERS,
    Origin,
    Trigger,
    differ,
    facts_of,
    gap,
    is_one_recording,
    is_same,
    km_between,
    numbered_apart,
    was_recorded,
)

_HOUR = 3600


@dataclass(eq=False)
class _Earthquake:
    origin: Origin  # the fullest account of it
    key: str = ""
    given: dict[str, str] = field(default_factory=dict)  # its code in each scope of this import
    stations: set[str] = field(default_factory=set)


def event_keys(
    held: Iterable[Origin], incoming: Iterable[Origin], others: Iterable[str] = ()
) -> dict[Origin, str]:
    """The EVID for each incoming origin. `held` are the database's, with EVIDs as their codes.

    `others` are EVIDs that are in use for earthquakes that none of the incoming can be.
    """
    register = _Register()
    taken = keys.KeySet(others)
    for origin in held:
        register.hold(origin)
        taken.add(origin.code)
    ordered = sorted(set(incoming), key=_precedence)
    # A recording that is held already goes first, so that those which share its id follow it.
    ordered.sort(key=lambda each: not (each.keyed or (each.code and register.recording(each))))
    found = {origin: register.place(origin) for origin in ordered}
    for quake in sorted(dict.fromkeys(found.values()), key=lambda quake: not quake.origin.keyed):
        quake.key = quake.key or taken.claim(*_wanted_key(quake.origin))
    return {origin: quake.key for origin, quake in found.items()}


def _precedence(origin: Origin) -> tuple[bool, bool, bool, bool, float, str]:
    """Given keys and full accounts first, then in order of time: never the order of the files."""
    when = origin.seconds or (origin.trigger.start if origin.trigger else (origin.day or 0) * DAY)
    coarse = origin.seconds is None or origin.seconds % 60 == 0
    return not origin.keyed, origin.seconds is None, not origin.code, coarse, when, repr(origin)


def _wanted_key(origin: Origin) -> tuple[str, keys.Variant]:
    day = origin.day
    if day is None and origin.trigger:
        day = int(origin.trigger.start // DAY)
    fits = keys.is_usable(origin.code, keys.KEY_WIDTH) or COMCAT_ID.fullmatch(origin.code)
    if fits or (origin.code and day is None):
        return origin.label, keys.numbered
    if day is not None and 0 < day + EPOCH <= datetime.date.max.toordinal():
        # 20180124, then 180124B for the second of that day.
        date = datetime.date.fromordinal(day + EPOCH)
        return f"{date:%Y%m%d}", lambda key, number: keys.with_suffix(key[2:], keys.serial(number))
    return keys.shorten(origin.name or f"EV{keys.tag(repr(origin.place), 6)}"), keys.numbered


class _Register:
    """Earthquakes, filed so that each new origin is compared with few of them."""

    def __init__(self) -> None:
        self._filed: dict[Hashable, list[_Earthquake]] = defaultdict(list)
        self._scoped: dict[tuple[str, str], _Earthquake] = {}
        self._triggers: dict[Hashable, list[tuple[Trigger, _Earthquake]]] = defaultdict(list)
        self._peaks: dict[Hashable, list[tuple[Trigger, _Earthquake]]] = defaultdict(list)

    def hold(self, origin: Origin) -> None:
        same = [q for q in self._filed["code", keys.fold(origin.label)] if q.key == origin.code]
        self._note(origin, same[0] if same else self._file(_Earthquake(origin, origin.code)))

    def place(self, origin: Origin) -> _Earthquake:
        quake = self._scoped.get((origin.scope, origin.code)) or self._find(origin)
        quake = quake or self._file(_Earthquake(origin))
        if origin.scope and origin.code:
            self._scoped[origin.scope, origin.code] = quake
        if origin.keyed:
            quake.given[origin.scope] = keys.fold(origin.code)
        elif origin.scope:
            quake.given[""] = origin.scope
        self._note(origin, quake)
        return quake

    def recording(self, origin: Origin) -> _Earthquake | None:
        """That of this same recording, as another agency has cut it, where the file has no time."""
        own = origin.trigger
        if own is None or own.peak is None or origin.keyed:
            return None
        for other, quake in self._peaks.get((own.station, int(own.peak // _HOUR)), ()):
            told_apart = not quake.key and numbered_apart(origin, quake.origin)
            if is_one_recording(own, other) and not told_apart:
                return quake
        return None

    def _find(self, origin: Origin) -> _Earthquake | None:
        def allowed(quake: _Earthquake) -> bool:
            # Where one source tells two earthquakes apart, so do we.
            if origin.keyed:
                return quake.given.get(origin.scope) in (None, keys.fold(origin.code))
            return not origin.scope or quake.given.get("", origin.scope) == origin.scope

        if origin.code:
            for quake in filter(allowed, self._filed["code", keys.fold(origin.label)]):
                if not differ(origin, quake.origin, SAME_KEY) and not _renamed(origin, quake):
                    return quake
        if (recorded := self.recording(origin)) and allowed(recorded):
            return recorded
        nearby = [quake for quake in dict.fromkeys(self._near(origin)) if allowed(quake)]
        same = [quake for quake in nearby if is_same(origin, quake.origin)]
        if origin.seconds is not None and same:
            return min(same, key=lambda quake: gap(origin, quake.origin))
        if len(same) == 1:
            return same[0]
        exact = (quake for quake in same if facts_of(quake.origin) == facts_of(origin))
        if origin.trigger and not (origin.code or origin.name or origin.place):
            return next(exact, None) or self._by_trigger(origin.trigger, nearby)
        return next(exact, None) or self._awaited(origin)

    def _awaited(self, origin: Origin) -> _Earthquake | None:
        """The one earthquake, known so far only by its records, that this origin explains."""
        if origin.seconds is None or origin.keyed:
            return None
        waiting = dict.fromkeys(self._within_reach("trigger", origin.seconds))
        found = [q for q in waiting if q.origin.is_bare and was_recorded(origin, q.origin.trigger)]
        if len(found) != 1:
            return None
        found[0].origin = origin
        return self._file(found[0])

    def _within_reach(self, shelf: str, seconds: float) -> Iterator[_Earthquake]:
        for minute in _minutes_about(seconds, REACH):
            yield from self._filed.get((shelf, minute), ())

    def _by_trigger(self, own: Trigger, nearby: list[_Earthquake]) -> _Earthquake | None:
        for minute in _minutes_about(own.start):
            for other, quake in self._triggers[own.station, minute]:
                overlap = own.start <= other.end and other.start <= own.end
                if overlap and abs(own.start - other.start) <= TRIGGERS.seconds:
                    return quake
        timed = (q for at in _moments(own) for q in self._within_reach("minute", at))
        causes = [q for q in dict.fromkeys(timed) if was_recorded(q.origin, own)]
        if len(causes) == 1 and own.station not in causes[0].stations:
            return causes[0]
        for quake in nearby:
            first = quake.origin.trigger
            if first and first.place and own.place and own.station not in quake.stations:
                soon = abs(own.start - first.start) <= TRIGGERS.seconds
                if soon and km_between(own.place, first.place) <= TRIGGERS.km:
                    return quake
        return None

    def _file(self, quake: _Earthquake) -> _Earthquake:
        origin = quake.origin
        if origin.seconds is not None:
            self._filed["minute", int(origin.seconds // 60)].append(quake)
        elif origin.trigger:
            for minute in {int(at // 60) for at in _moments(origin.trigger)}:
                self._filed["trigger", minute].append(quake)
        if origin.day is not None:
            self._filed["timed" if origin.seconds is not None else "day", origin.day].append(quake)
        elif origin.name or origin.place:
            self._filed["undated", origin.name or origin.place].append(quake)
        return quake

    def _note(self, origin: Origin, quake: _Earthquake) -> None:
        if origin.code:
            # A key that was numbered to make it distinct still answers to the code it came from.
            for label in {origin.label, keys.unnumbered(origin.label)}:
                if quake not in self._filed["code", keys.fold(label)]:
                    self._filed["code", keys.fold(label)].append(quake)
        if trigger := origin.trigger:
            self._triggers[trigger.station, int(trigger.start // 60)].append((trigger, quake))
            quake.stations.add(trigger.station)
            if trigger.station and trigger.peak is not None:
                for hour in {int((trigger.peak + side) // _HOUR) for side in (-REACH, REACH)}:
                    self._peaks[trigger.station, hour].append((trigger, quake))

    def _near(self, origin: Origin) -> Iterator[_Earthquake]:
        shelves: list[Hashable] = [("day", origin.day)]
        if origin.seconds is not None:
            shelves += [("minute", minute) for minute in _minutes_about(origin.seconds)]
        else:
            shelves += [("timed", origin.day), ("undated", origin.name or origin.place)]
        if origin.trigger:
            shelves += [("trigger", minute) for minute in _minutes_about(origin.trigger.start)]
        for shelf in shelves:
            yield from self._filed.get(shelf, ())


def _moments(trigger: Trigger) -> tuple[float, ...]:
    return (trigger.start,) if trigger.peak is None else (trigger.start, trigger.peak)


def _minutes_about(seconds: float, reach: float = 60) -> range:
    return range(int((seconds - reach) // 60), int((seconds + reach) // 60) + 1)


def _renamed(origin: Origin, quake: _Earthquake) -> bool:
    """Whether a shared code is chance: E1 and E1-2 are one only if their origins say so."""
    if quake.key and keys.fold(quake.key) != keys.fold(origin.label):
        return not is_same(origin, quake.origin) and facts_of(origin) != facts_of(quake.origin)
    undated = origin.day is None or quake.origin.day is None
    return undated and bool(origin.name and quake.origin.name) and origin.name != quake.origin.name
