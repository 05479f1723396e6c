"""Dates and times as people type them into a catalog, or as a spreadsheet leaves them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from smtui.formats.parsing.header import ZONES, full_year

DAY = 86400

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_ZONES = {name: hours for name, hours in ZONES.items() if name != "CST"}  # China has one too
_CLOCK = (
    r"(?P<hour>\d\d?)[:h] ?(?P<minute>\d\d)(?:[:m] ?(?P<second>\d\d?(?:[.,]\d*)?)s?)?"
    r"(?: ?(?P<half>[AP])\.?M\.?)?"
    rf"(?: ?\(?(?P<zone>{'|'.join(_ZONES)})?"
    r" ?(?:(?P<sign>[-+])(?P<ahead>\d\d?)(?::?(?P<more>\d\d))?)?\)?)?"
)
_TIME = re.compile(_CLOCK, re.IGNORECASE)
_MOMENT = re.compile(rf"(?P<day>.*?[^\s,])(?:(?:T|,? (?:at )?|_){_CLOCK})?", re.IGNORECASE)
_PARTS = re.compile(r"(\d+|[a-z]{3,9})([-/., ]+)(\d+|[a-z]{3,9})[-/., ']+(\d{1,4})\.?")
_ANOTHER_ZONE = re.compile(r"\b[A-Z]{1,4}T\b|MSK|WIB|(?i:\blo[ck]al|мест|мск|yerel|beijing|utc.)")
_SERIALS = (10_000, 47_848)  # 1927 to 2030, as days from the spreadsheets' start
_START = date(1899, 12, 30)


@dataclass(frozen=True)
class Clock:
    seconds: float  # from midnight
    zone: float | None = None  # hours ahead of UTC


@dataclass
class Dates:
    """A column's cells, read. A cell that is in neither `days` nor `doubtful` is not a date."""

    days: dict[str, date] = field(default_factory=dict)
    clocks: dict[str, Clock] = field(default_factory=dict)
    doubtful: set[str] = field(default_factory=set)  # nothing settles the order of their parts
    assumed: dict[str, str] = field(default_factory=dict)  # each rule that was used, and a cell


def read_dates(cells: Sequence[str]) -> Dates:
    """The order of day, month and year is the one that fits the most cells."""
    dates, readings = Dates(), {}
    # Beside 760517, 10126 is more likely to be 2001-01-26 than a serial number.
    takes_serials = not any(re.fullmatch(r"\d{6}", cell) for cell in cells)
    for cell in cells:
        text = " ".join(cell[:200].split())
        if serial := takes_serials and re.fullmatch(r"(\d{5})(?:[.,](\d+))?", text):
            if _SERIALS[0] <= int(serial[1]) <= _SERIALS[1]:
                dates.days[cell] = _START + timedelta(int(serial[1]))
                if share := float(f"0.{serial[2] or 0}"):
                    dates.clocks[cell] = Clock(round(share * DAY, 3))
                dates.assumed.setdefault("as a spreadsheet's count of days", cell)
        elif (found := _MOMENT.fullmatch(text)) and (days := _days(found["day"])):
            if clock := _clock(found):
                dates.clocks[cell] = clock
            if clock or not found["hour"]:
                readings[cell] = days
    votes = Counter(order for days in readings.values() for order in days if order)
    orders = [order for order, count in votes.items() if count == max(votes.values())]
    for cell, days in readings.items():
        meant = {days.get("") or days.get(order) for order in orders or [""]}
        if len(meant) > 1 or (day := meant.pop()) is None:
            dates.doubtful.add(cell)
            continue
        dates.days[cell] = day
        if str(day.year) not in cell:
            dates.assumed.setdefault("to be of the years 1931 to 2030", cell)
    return dates


def read_clock(text: str) -> Clock | None:
    found = _TIME.fullmatch(" ".join(text[:200].split()))
    return _clock(found) if found else None


def zone_of(heading: str) -> float | None:
    """Hours ahead of UTC, from a heading's JST or UTC+9. NaN for a zone that is not known."""
    text = re.sub(r"(?i)\b(h+:?m+(:?s+)?|[dmy]+([-/.][dmy]+){2}|time)\b|[,;]", " ", heading).strip()
    if text and (clock := read_clock(f"0:00 {text}")) and clock.zone is not None:
        return clock.zone
    return math.nan if _ANOTHER_ZONE.search(text) else None


def _clock(found: re.Match[str]) -> Clock | None:
    if not found["hour"]:
        return None
    hour, minute = int(found["hour"]), int(found["minute"])
    second = float((found["second"] or "0").replace(",", "."))
    if hour > (12 if found["half"] else 23) or minute > 59 or second >= 61:
        return None
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].upper() == "P")
    zone: float | None = _ZONES.get((found["zone"] or "").upper())
    if found["sign"]:
        ahead = int(found["ahead"]) + int(found["more"] or 0) / 60
        if ahead > 14 or zone:
            return None
        zone = -ahead if found["sign"] == "-" else ahead
    return Clock(hour * 3600 + minute * 60 + second, zone)


def _days(text: str) -> dict[str, date]:
    """The days that it can mean, by the order of its parts. The key is blank where that is sure."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower())
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)|(\d{4})年(\d\d?)月(\d\d?)日", text):
        text = "-".join(filter(None, packed.groups()))
    if not (found := _PARTS.fullmatch(text)):
        return {}
    first, gap, second, last = found.groups()
    dmy, mdy, ymd = (last, second, first), (last, first, second), (first, second, last)
    if len(first) == 4 and first.isdigit():
        orders = {"": ymd}
    elif not first.isdigit():
        orders = {"": mdy}
    elif not second.isdigit() or (gap == "." and (len(last) == 4 or int(first) <= 31)):
        orders = {"": dmy}
    else:
        orders = {"dmy": dmy, "mdy": mdy}
        orders |= {"ymd": ymd} if len(first) == len(second) == len(last) == 2 else {}
    days = {order: _day(*parts) for order, parts in orders.items()}
    return {order: day for order, day in days.items() if day}


def _day(year: str, month: str, day: str) -> date | None:
    names = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(month)]
    try:
        found = date(full_year(int(year)), names[0] if names else int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if len(year) in (2, 4) and found.year >= 1000 else None


def day_number(day: date) -> float:
    return day.year * 10000.0 + day.month * 100 + day.day


def time_number(seconds: float) -> float:
    minutes = min(seconds // 60, 24 * 60 - 1)  # a leap second is the 60th
    return round(minutes // 60 * 10000 + minutes % 60 * 100 + seconds - minutes * 60, 6)


def in_utc(day: float, time: float, zone: float) -> tuple[float, float]:
    local_seconds = time // 10000 * 3600 + time // 100 % 100 * 60 + time % 100
    days, seconds = divmod(local_seconds - zone * 3600, DAY)
    if not math.isnan(day + days) and day < 99991231:
        local = date(int(day // 10000), int(day // 100 % 100), int(day % 100))
        day = day_number(local + timedelta(days))
    return day, time_number(seconds)
