"""Dates and times as people write them. Each stands for a span: 1976 is the whole year."""

import datetime
import re
from dataclasses import dataclass

_YEAR_FIRST = re.compile(r"(\d{4})(?:([-/.])(\d\d?)(?:\2(\d\d?))?)?")
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)?")
_YEAR_LAST = re.compile(r"(?:(\d\d?)\.)?(\d\d?)\.(\d{4})")
_EITHER_WAY = re.compile(r"0?([1-9]\d?)[-/]0?\1[-/](\d{4})")  # such as 01/01/1980
_CLOCK = re.compile(r"(\d\d?)(?::(\d\d)(?::(\d\d)(\.\d+)?)?)?")
_PACKED_CLOCK = re.compile(r"(\d\d?)(\d\d)(\d\d)(\.\d*)?")
_LAST_FRACTION = 0.9999999


@dataclass(frozen=True)
class Span:
    """From `first` to `last`, both included, as YYYYMMDD or HHMMSS.SSS."""

    first: float
    last: float


def read_date(text: str) -> Span:
    """Raises ValueError with what to write instead."""
    text = text.strip().strip("{^}")
    if found := _YEAR_FIRST.fullmatch(text):
        year, _, month, day = found.groups()
    elif found := _PACKED.fullmatch(text):
        year, month, day = found.groups()
        # dBASE users bound a numeric DATE by days that cannot be: 19760000, 19761299.
        if day in ("00", "99") and (month == "99" or int(month) <= 12):
            return Span(float(text), float(text))
    elif found := _YEAR_LAST.fullmatch(text):
        day, month, year = found.groups()
    elif found := _EITHER_WAY.fullmatch(text):
        day, month, year = found[1], found[1], found[2]
    else:
        raise ValueError(_date_hint(text))
    try:
        datetime.date(int(year), int(month or 1), int(day or 1))
    except ValueError:
        raise ValueError("the calendar has no such date") from None
    start = int(year) * 10000
    first = start + int(month or 1) * 100 + int(day or 1)
    return Span(first, start + int(month or 12) * 100 + int(day or 31))


def _date_hint(text: str) -> str:
    if found := re.fullmatch(r"(\d{4})-(\d{4})", text):
        return f"write a range with two dots, as {found[1]}..{found[2]}"
    if re.fullmatch(r"\d\d?[-/]\d\d?[-/]\d{4}", text):
        return "either number could be the month. Write it as 1976-05-17 or 17.05.1976"
    if ":" in text:
        return "give the time of day apart, as in DATE=1976-05-17 TIME>=02:58"
    return "write a date as 1976-05-17, 17.05.1976 or 19760517, a month as 1976-05, or a year"


def read_time(text: str) -> Span:
    """Raises ValueError with what to write instead."""
    clock = _CLOCK.fullmatch(text.strip())
    found = clock or _PACKED_CLOCK.fullmatch(text.strip())
    if not found:
        raise ValueError("write a time as 02:58:41, 02:58 or 025841")
    hour, minute, second, fraction = found.groups()
    first = float(f"{hour}{minute or '00'}{second or '00'}{fraction or ''}")
    if first > 240000 or int(minute or 0) > 59 or int(second or 0) > 60:  # 60 is a leap second
        raise ValueError("the clock has no such time")
    if fraction or not clock:  # HHMMSS is the stored number itself
        return Span(first, first)
    return Span(first, first + (0 if second else 60 if minute else 5960) + _LAST_FRACTION)
