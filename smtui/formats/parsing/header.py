"""What headers have in common: numbers, positions, dates, times and magnitudes.

A fact that cannot be read is None, and `make_component` leaves it out.
"""

import math
import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import TypeAlias

from smtui.model.attributes import soil_class
from smtui.model.field import Value

Facts: TypeAlias = dict[str, Value | None]
Date: TypeAlias = tuple[int, int, int]  # year, month, day

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[Ee][-+]?\d{1,3})?"
# Hours ahead of UTC.
ZONES = {"UTC": 0, "GMT": 0, "UT": 0, "Z": 0, "JST": 9, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6}
ZONES |= {"CST": -6, "CDT": -5, "EST": -5, "EDT": -4, "AKST": -9, "AKDT": -8, "HST": -10}

_NUMBER = re.compile(NUMBER)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SPANISH_MONTHS = {"ene": 1, "abr": 4, "ago": 8, "set": 9, "dic": 12}
_CLOCK = re.compile(r"(?<![\d:])(\d{1,2}): ?(\d{1,2})(?:: {0,2}(\d{1,2}(?:\.\d*)?|\.\d+))?")
_NUMERIC_DATE = re.compile(r"(?<![\d.:])(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})(?![\d:])")
_MONTH_FIRST = re.compile(r"\b([A-Za-z]{3,10})\.? +(\d{1,2})(?:, *| +)(\d{4})\b")
_DAY_FIRST = re.compile(
    r"\b(\d{1,2})[- /]*(?:de )?([A-Za-z]{3,10})[-., /]*(?:del? )?(\d{4}|\d\d)\b"
)
_PACKED_DATE = re.compile(r"(?<![\d.])(\d{4})(\d\d)(\d\d)(?!\d)")
_ISO_TIME = re.compile(r"(\d{4}-\d\d?-\d\d?)(?:[T ]([\d:.]+))? ?(?:Z|UTC|([-+])(\d\d):?(\d\d)?)?")


def numbers(text: str) -> list[float]:
    return [value for word in re.findall(NUMBER, text) if math.isfinite(value := float(word))]


def number(text: str | None) -> float | None:
    """The first number in the text."""
    for word in _NUMBER.finditer(text or ""):
        if math.isfinite(value := float(word[0])):
            return value
    return None


def find(pattern: str, text: str) -> str:
    """The pattern's first group, in any letter case and trimmed, or nothing."""
    found = re.search(pattern, text, re.IGNORECASE)
    return (found[1] or "").strip() if found else ""


def number_after(label: str, text: str) -> float | None:
    """The number that follows a label (a pattern) and any '=' or ':'."""
    return number(find(rf"(?:{label})\s*(?:[=:]\s*)?({NUMBER})", text))


def last_digit(word: str) -> float:
    """The worth of a printed number's last digit: 0.001 for 4.383, 10 for 1.23E+03."""
    mantissa, _, exponent = word.strip().upper().partition("E")
    return float(f"1e{int(exponent or 0) - len(mantissa.partition('.')[2])}")


def degrees(text: str) -> float | None:
    """Signed degrees from -118.3, 118.3W or 118 18 00 W."""
    parts = [abs(float(word)) for word in re.findall(r"\d+\.?\d*|\.\d+", text)][:3]
    if not parts:
        return None
    hemisphere = find(r"(?<![A-Z])([NSEWO])(?![A-Z])", text).upper()  # O is Spanish: oeste
    negative = hemisphere in ("S", "W", "O") or text.lstrip().startswith("-")
    return (-1 if negative else 1) * math.fsum(part / 60**place for place, part in enumerate(parts))


def position(prefix: str, latitude: float | None, longitude: float | None) -> Facts:
    """EVLAT and EVLON, or STLAT and STLON. Nothing if either is impossible, or both are 0."""
    if latitude is None or longitude is None or not (latitude or longitude):
        return {}
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        return {}
    east = longitude - 360 if longitude > 180 else longitude
    return {f"{prefix}LAT": latitude, f"{prefix}LON": east}


def full_year(year: int) -> int:
    """Two digits are 1931 to 2030: the first accelerogram dates from 1933."""
    return year if year >= 100 else year + (1900 if year > 30 else 2000)


def date_in(text: str, order: str = "mdy") -> Date | None:
    """The first date in the text. `order` (mdy, dmy or ymd) settles 01/02/03 and 01/02/2003."""
    for found in _NUMERIC_DATE.finditer(text):
        parts = int(found[1]), int(found[3]), int(found[4])
        arranged = "ymd" if len(found[1]) == 4 else order
        if arranged == "ymd" and len(found[4]) == 4:
            arranged = "dmy"
        if date := _date(*(parts[arranged.index(letter)] for letter in "ymd")):
            return date
    for pattern, month, day in ((_MONTH_FIRST, 1, 2), (_DAY_FIRST, 2, 1)):
        for found in pattern.finditer(text):
            if date := _date(int(found[3]), _month(found[month]), int(found[day])):
                return date
    packed = _PACKED_DATE.search(text)
    return _date(*map(int, packed.groups())) if packed else None


def clock_in(text: str) -> float | None:
    """The first time of day in the text, in seconds from midnight."""
    found = _CLOCK.search(text)
    if not found:
        return None
    hour, minute, second = int(found[1]), int(found[2]), float(found[3] or 0)
    return hour * 3600 + minute * 60 + second if hour < 24 and minute < 60 and second < 61 else None


def with_colon(text: str) -> str:
    """Makes a time such as '- 2317 UTC' one that `clock_in` reads."""
    return re.sub(r"- *(\d\d?)(\d\d)(?= *[A-Z]{2,4}\b)", r" \1:\2", text)


def zone_in(text: str) -> float | None:
    """Hours ahead of UTC, from a label such as PDT or GMT+08."""
    if offset := re.search(r"(?:GMT|UTC)([-+])(\d\d?)(?::?(\d\d))?\b", text, re.IGNORECASE):
        return (int(offset[2]) + int(offset[3] or 0) / 60) * (-1 if offset[1] == "-" else 1)
    return next((ZONES[word] for word in re.findall("[A-Z]+", text.upper()) if word in ZONES), None)


def epoch(date: Date | None, clock: float | None, zone: float = 0) -> float | None:
    """Seconds from 1970 UTC of a local date and time of day, `zone` hours ahead of UTC."""
    if date is None or clock is None or (valid := _date(*date)) is None:
        return None
    return (datetime(*valid, tzinfo=UTC) - _EPOCH).total_seconds() + clock - zone * 3600


@lru_cache(maxsize=32)  # the files of an earthquake repeat its time, and of a record theirs
def instant(text: str, order: str = "mdy", zone: float = 0) -> float | None:
    """Seconds from 1970 UTC of the date and time in the text, `zone` hours ahead of UTC."""
    return epoch(date_in(text, order), clock_in(text), zone)


def iso_instant(text: str) -> float | None:
    """Seconds from 1970 UTC of a time such as 2020-01-01T09:00:00+09:00. With no zone it is UTC."""
    found = _ISO_TIME.fullmatch(text.strip().upper())
    if not found:
        return None
    zone = (int(found[4] or 0) + int(found[5] or 0) / 60) * (-1 if found[3] == "-" else 1)
    return epoch(date_in(found[1]), clock_in(found[2] or "0:0"), zone)


def origin(seconds: float | None, date: Date | None = None) -> Facts:
    """DATE and TIME from seconds from 1970 UTC; failing that, DATE alone from `date`."""
    if seconds is None:
        return {"DATE": float(date[0] * 10000 + date[1] * 100 + date[2])} if date else {}
    at = _EPOCH + timedelta(milliseconds=round(seconds * 1000))
    time = round(at.hour * 10000 + at.minute * 100 + at.second + at.microsecond / 1e6, 3)
    return origin(None, (at.year, at.month, at.day)) | {"TIME": time}


def magnitude(by_type: Mapping[str, float | None], source: str = "") -> Facts:
    """MO is ML, else Mw, else the first given. MTYPE names it, then the others that fit."""
    known = {kind: value for kind, value in by_type.items() if value and -3 < value < 10}
    if not known:
        return {}
    first, *others = sorted(known, key=lambda kind: {"ML": 0, "MW": 1}.get(kind.upper(), 2))
    label = first
    for part in (*(f"{kind}={known[kind]:g}" for kind in others), source.strip()):
        if len(f"{label} {part}".strip()) <= 15:  # the width of MTYPE
            label = f"{label} {part}".strip()
    return {"MO": known[first], "MTYPE": label}


def magnitude_type(name: str) -> str:
    """A scale's name as it is usually spelled: Mww from mww, ML from Ml. mb and mB differ."""
    usual = {"ML": "ML", "MJ": "MJ", "MJMA": "MJ", "MB": "mB" if name == "mB" else "mb"}
    if name.upper().startswith(("MW", "MS", "MD")) or len(name) == 1:
        return name.capitalize()
    return usual.get(name.upper(), name)


def soil(vs30: float | None) -> Facts:
    """SOIL from Vs30 in m/s."""
    return {"SOIL": soil_class(vs30)} if vs30 and 20 < vs30 < 5000 else {}


def distance(epicentral: float | None = None, hypocentral: float | None = None) -> Facts:
    """DIST and DISTTYPE from the distances that a header states, in km."""
    for kind, km in (("D2", epicentral), ("D1", hypocentral)):
        if km and 0 < km <= 20040:
            return {"DIST": km, "DISTTYPE": kind}
    return {}


def transducer(
    frequency: float | None = None, damping: float | None = None, period: float | None = None
) -> Facts:
    """FREQ and DAMP from a natural frequency in Hz or period in s, and a fraction of critical."""
    frequency = frequency or (1 / period if period else None)
    return {
        "FREQ": frequency if frequency and 0 < frequency < 1000 else None,
        "DAMP": damping if damping and 0 < damping < 10 else None,
    }


def _month(name: str) -> int:
    short = name[:3].lower()
    return _MONTHS.index(short) + 1 if short in _MONTHS else _SPANISH_MONTHS.get(short, 0)


def _date(year: int, month: int, day: int) -> Date | None:
    try:
        date = datetime(full_year(year), month, day)
    except (ValueError, OverflowError):
        return None
    return (date.year, month, day) if year >= 0 and 1800 < date.year < 2200 else None
