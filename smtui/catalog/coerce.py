"""Other people's columns in the catalog's form: DATE as text, SOIL as a number, and so on."""

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np

from smtui.model.field import Field
from smtui.model.table import Column, Floats, Mask, Rows, TextColumn
from smtui.text.display import number_text

_YEAR_FIRST = re.compile(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)|(\d{4})[-/.](\d\d?)[-/.](\d\d?)")
_DAY_FIRST = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4})")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d?(?:[.,]\d*)?))?")
_NONE: Rows = np.empty(0, np.intp)
_DAYS = np.array([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def coerce(column: Column, field: Field, zero_is_missing: bool) -> tuple[Column, Rows]:
    """The column as `field` holds it, and the places of the values that could not be read."""
    if field.kind == "text":
        return (column if isinstance(column, TextColumn) else _as_text(column)), _NONE
    unread = _NONE
    if isinstance(column, TextColumn):
        from smtui.catalog.typed_numbers import typed_number

        parse = _PARSERS.get(field.kind, partial(typed_number, field=field))
        parsed = np.array([parse(text.strip()) for text in column.values.tolist()], dtype=float)
        unread = np.flatnonzero((np.isnan(parsed) & (column.values != ""))[column.codes])
        column = parsed[column.codes]
    if zero_is_missing and field.missing is not None:
        column = _without(column, column == field.missing)
    if field.kind == "date" and (impossible := impossible_dates(column)).any():
        column, unread = _without(column, impossible), np.append(unread, np.flatnonzero(impossible))
    return column, unread


def _without(column: Floats, missing: Mask) -> Floats:
    return np.where(missing, np.nan, column) if missing.any() else column


def _as_text(numbers: Floats) -> TextColumn:
    distinct, codes = np.unique(numbers, return_inverse=True)
    labels = TextColumn.of(
        "" if number == 0 or math.isnan(number) else number_text(number, 15)
        for number in distinct.tolist()
    )
    return labels[codes]


def _number(text: str) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


def _date(text: str) -> float:
    # 01/02/1976 is left unread: nothing says which is the month.
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, found.groups())
    elif found := _DAY_FIRST.fullmatch(text):
        day, month, year = found.groups()
    else:
        return 0.0 if text == "0" else math.nan
    return float(int(year) * 10000 + int(month) * 100 + int(day))


def _time(text: str) -> float:
    if found := _CLOCK.fullmatch(text):
        return int(found[1]) * 10000 + int(found[2]) * 100 + _number(found[3] or "0")
    return _number(text)


_PARSERS: dict[str, Callable[[str], float]] = {"date": _date, "time": _time}


def impossible_dates(dates: Floats) -> Mask:
    whole = np.clip(np.nan_to_num(dates, nan=20000101), 0, 1e9).astype(np.int32)
    year, month, day = whole // 10000, whole // 100 % 100, whole % 100
    leap_day = (month == 2) & (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    length = _DAYS.astype(np.int8).take(month, mode="clip") + leap_day
    return np.asarray((year < 1000) | (year > 9999) | (month > 12) | (day < 1) | (day > length))
