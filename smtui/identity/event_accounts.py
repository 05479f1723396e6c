"""What a source says of an earthquake, and whether two such accounts agree.

Agencies round origins differently, so the same earthquake is known by nearness. In doubt two are
kept apart: that is easily mended with `update`, and a wrong merge is not even seen.
"""

import datetime
import re
from collections.abc import Mapping
from dataclasses import dataclass

from smtui.identity import keys
from smtui.model import geo
from smtui.model.field import Value

Place = tuple[float, float]

DAY = 86400
EPOCH = datetime.date(1970, 1, 1).toordinal()
COMCAT_ID = re.compile(r"[A-Za-z]{2}\w{8}")  # a network's two letters, then its own number
_ASIDE = re.compile(r", *[A-Z]{2}$|\bEARTHQUAKE\b")  # Loma Prieta, CA is Loma Prieta


@dataclass(frozen=True)
class _Tolerance:
    seconds: float
    km: float
    magnitude: float


_TO_THE_SECOND = _Tolerance(8, 75, 1.0)  # two agencies' solutions for a large offshore event
_ONE_TO_THE_MINUTE = _Tolerance(59.999, 50, 0.7)  # K-NET prints no seconds
_BOTH_TO_THE_MINUTE = _Tolerance(0, 20, 0.4)
_ROUNDED_MINUTE = _Tolerance(60, 20, 0.4)  # 23:16:54 is 2316 to PEER, and 2317 to CSMIP
_TO_THE_DAY = _Tolerance(600, 10, 0.3)  # the seconds are between the records' first samples
_SAME_NAME = _Tolerance(600, 50, 0.7)
SAME_KEY = _Tolerance(120, 200, 2.0)
TRIGGERS = _Tolerance(60, 300, 0)  # between stations, where the files say nothing of the event
_P_SPEED, _S_SPEED = 6.0, 3.0  # km/s through the crust
_LEAD, _LAG = 90.0, 10.0  # s by which a record may start before the P wave, or after the S wave
_SAME_SITE = 25.0  # km
REACH = TRIGGERS.km / _S_SPEED + _LAG  # s: the most between an origin and its record's start


@dataclass(frozen=True, slots=True)
class Trigger:
    """When and where a record was made: all that there is to go by without an origin time."""

    start: float
    end: float
    station: str
    place: Place | None
    peak: float | None = None  # when it shook hardest

    def holds(self, time: float | None) -> bool:
        return time is not None and self.start <= time <= self.end


@dataclass(frozen=True, slots=True)
class Origin:
    """What one source says of an earthquake."""

    code: str = ""  # the agency's id, or an EVID
    keyed: bool = False  # `code` is an EVID, from a catalog or a CAF file
    day: int | None = None  # from 1970
    seconds: float | None = None  # from 1970 UTC
    place: Place | None = None
    magnitude: float | None = None
    name: str = ""
    trigger: Trigger | None = None
    scope: str = ""  # the table or folder within which `code` is known to mean one earthquake

    @property
    def is_known(self) -> bool:
        """Whether anything here tells one earthquake from another."""
        return bool(self.code or self.name or self.trigger or self.place or self.seconds)

    @property
    def is_bare(self) -> bool:
        """Whether the record's own time and place are all that is known."""
        return bool(self.trigger) and self.day is None and not (self.name or self.place)

    @property
    def label(self) -> str:
        """The code as it is compared: cut to a key, as the catalog would hold it."""
        code = self.code[2:] if COMCAT_ID.fullmatch(self.code) else self.code
        return code and keys.shorten(code)


def place_of(row: Mapping[str, Value], latitude: str, longitude: str) -> Place | None:
    if latitude in row and longitude in row:
        return round(float(row[latitude]), 4), round(float(row[longitude]), 4)
    return None


def origin_of(
    row: Mapping[str, Value], trigger: Trigger | None, *, keyed: bool, scope: str = ""
) -> Origin:
    day = seconds = None
    if "DATE" in row:
        year, rest = divmod(int(row["DATE"]), 10000)
        day = datetime.date(year, *divmod(rest, 100)).toordinal() - EPOCH
        if "TIME" in row:
            hours, clock = divmod(float(row["TIME"]), 10000)
            seconds = round(day * DAY + hours * 3600 + clock // 100 * 60 + clock % 100, 3)
    return Origin(
        code=str(row.get("EVID", "")),
        keyed=keyed and "EVID" in row,
        day=day,
        seconds=seconds,
        place=place_of(row, "EVLAT", "EVLON"),
        magnitude=float(row["MO"]) if "MO" in row else None,
        name="".join(filter(str.isalnum, _ASIDE.sub("", str(row.get("EVNAME", ""))[:40].upper()))),
        trigger=trigger if seconds is None else None,
        scope=scope,
    )


def facts_of(origin: Origin) -> tuple[object, ...]:
    return origin.day, origin.seconds, origin.place, origin.magnitude, origin.name


def is_same(one: Origin, other: Origin) -> bool:
    if one.day is None and other.day is not None:
        return False
    placed = one.place is not None and other.place is not None
    named = bool(one.name) and one.name == other.name
    if one.seconds is not None and other.seconds is not None:
        if facts_of(one) == facts_of(other):
            return True
        coarse = (one.seconds % 60 == 0) + (other.seconds % 60 == 0)
        tolerance = (_TO_THE_SECOND, _ONE_TO_THE_MINUTE, _BOTH_TO_THE_MINUTE)[coarse]
        if coarse == 2 and named:
            tolerance = _ROUNDED_MINUTE
        enough = placed or named or abs(one.seconds - other.seconds) < 1
        return enough and not differ(one, other, tolerance) and not numbered_apart(one, other)
    if numbered_apart(one, other):
        return False
    if named:
        return not differ(one, other, _SAME_NAME)
    return placed and not (one.name and other.name) and not differ(one, other, _TO_THE_DAY)


def was_recorded(origin: Origin, trigger: Trigger | None) -> bool:
    """Whether the record starts, or peaks, just as this earthquake's waves reach its station."""
    if origin.seconds is None or not (origin.place and trigger and trigger.place):
        return False
    km = km_between(origin.place, trigger.place)
    first, last = origin.seconds + km / _P_SPEED, origin.seconds + km / _S_SPEED + _LAG
    starts_then = first - _LEAD <= trigger.start <= last and first <= trigger.end
    peaks_then = trigger.peak is not None and trigger.start <= first <= trigger.peak <= last
    return km <= TRIGGERS.km and (starts_then or peaks_then)


def is_one_recording(one: Trigger, other: Trigger) -> bool:
    """Whether two cuts of a station's recording hold one shaking: each has the other's peak."""
    apart = one.place and other.place and km_between(one.place, other.place) > _SAME_SITE
    return one.holds(other.peak) and other.holds(one.peak) and not apart


def numbered_apart(one: Origin, other: Origin) -> bool:
    """Two ids of one pattern are one agency's, and it has told the earthquakes apart."""
    if not one.code or not other.code or keys.fold(one.label) == keys.fold(other.label):
        return False
    return re.sub(r"\d", "0", one.code) == re.sub(r"\d", "0", other.code)


def differ(one: Origin, other: Origin, tolerance: _Tolerance) -> bool:
    if one.seconds is not None and other.seconds is not None:
        if abs(one.seconds - other.seconds) > tolerance.seconds:
            return True
    elif one.day is not None and other.day is not None and one.day != other.day:
        return True
    elif one.trigger and other.trigger:
        # A shared id outweighs the recorders' clocks, which are often wrong.
        apart = abs(one.trigger.start - other.trigger.start)
        if apart > tolerance.seconds and tolerance is not SAME_KEY:
            return True
    if one.place and other.place and km_between(one.place, other.place) > tolerance.km:
        return True
    if one.magnitude is None or other.magnitude is None:
        return False
    return abs(one.magnitude - other.magnitude) > tolerance.magnitude + 1e-9


def gap(one: Origin, other: Origin) -> tuple[bool, float]:
    """How unlike two accounts are, in km: a second counts as 3 and a magnitude unit as 50."""
    km = km_between(one.place, other.place) if one.place and other.place else 0.0
    km += 50 * abs(one.magnitude - other.magnitude) if one.magnitude and other.magnitude else 0.0
    if one.seconds is None or other.seconds is None:
        return True, km
    return False, km + 3 * abs(one.seconds - other.seconds)


def km_between(one: Place, other: Place) -> float:
    return 0.0 if one == other else float(geo.distance(*one, *other))
