"""What the cells of a text table hold: numbers, dates, times, truth values or text."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from smtui.formats.parsing.header import full_year
from smtui.model.field import Kind
from smtui.model.table import Floats

# In a column of text only these mean "missing": 'none' and 'na' may be real categories there.
TEXT_GAPS = frozenset({"NA", "N/A", "n/a", "#N/A", "NaN", "NULL"})
_GAPS = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "-", "--", "–", "—", "?", "."}
    | {"#n/a", "#div/0!", "#value!", "#num!", "#ref!", "#н/д", "н/д", "<na>", "\\n"}
    | {"inf", "-inf", "+inf", "infinity", "-infinity"}
)
_SPACES = " '’\xa0\u202f\u2009"
_EXPONENT = r"(?:[eE][-+]?\d{1,3}|[dD][-+]\d{1,3})?"
_WHOLE = re.compile(rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?:[{_SPACES}]\d{{3}})+){_EXPONENT}", re.ASCII)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)  # decimals, or thousands
_MARKED = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+){_EXPONENT}",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_SIGNS = str.maketrans("−–－．０１２３４５６７８９", "---.0123456789")  # typeset and full-width
_CLOCK = r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?: ?([AP])M)?"
_TIME = re.compile(_CLOCK, re.IGNORECASE)
_DAY = r"(\w{1,9})[-/. ]+(\w{1,9})[-/., ]+(\d{1,4})"
_MOMENT = re.compile(rf"{_DAY}(?:[T ]+({_CLOCK})(?:Z|\+00:?00| ?UTC)?)?", re.IGNORECASE)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_TRUTHS = {"true": 1.0, "false": 0.0}


class Ambiguous(Exception):
    """A cell that can be read in two ways, where nothing else in its column decides."""

    def __init__(self, cell: str, doubt: str, advice: str) -> None:
        super().__init__(cell, doubt, advice)
        self.cell, self.doubt, self.advice = cell, doubt, advice


@dataclass(frozen=True)
class NumberStyle:
    """What a column's own cells show of their decimal mark."""

    marks: frozenset[str]  # those that some cell proves
    doubtful: str  # the first cell such as 1,234, or nothing


def is_gap(cell: str) -> bool:
    return cell.lower() in _GAPS or (len(cell) > 2 and not cell.strip("-"))


def is_number(cell: str) -> bool:
    cell = cell.translate(_SIGNS)
    return bool(_MARKED["."].fullmatch(cell) or _MARKED[","].fullmatch(cell))


def is_value(cell: str) -> bool:
    """Whether a cell is something that a heading is not."""
    is_date = cell[-1:].isdigit() and (found := _MOMENT.fullmatch(cell)) and _days(found)
    return bool(cell in TEXT_GAPS or is_number(cell) or is_date or _TIME.fullmatch(cell))


def may_be_other(cell: str) -> bool:
    """Whether it may be a date, a time or a truth value."""
    is_date = (found := _MOMENT.fullmatch(cell)) and _days(found)
    return bool(is_date or _TIME.fullmatch(cell) or cell.lower() in _TRUTHS)


def is_code(cell: str) -> bool:
    """Digits that a number would not keep: a leading zero, or more than a float holds."""
    return cell.isdigit() and (len(cell) > 15 or (cell[0] == "0" and len(cell) > 1))


def number_style(cells: Iterable[str]) -> NumberStyle | None:
    """None unless every cell is a number."""
    marks, doubtful = set(), ""
    for cell in cells:
        typed, cell = cell, cell if cell.isascii() else cell.translate(_SIGNS)
        if _EITHER.fullmatch(cell):
            doubtful = doubtful or typed
        elif not _WHOLE.fullmatch(cell):
            mark = next((mark for mark in ".," if _MARKED[mark].fullmatch(cell)), None)
            if mark is None:
                return None
            marks.add(mark)
    return NumberStyle(frozenset(marks), doubtful)


def read_numbers(cells: Sequence[str], decimal: str) -> Floats:
    """`decimal` is tried first, so it settles the cells that could be read either way."""
    tables = {
        mark: str.maketrans(f"{mark}dD", ".ee", other + _SPACES) for mark, other in (".,", ",.")
    }
    other = ",."[decimal == ","]
    cells = [cell if cell.isascii() else cell.translate(_SIGNS) for cell in cells]
    marks = (decimal if _MARKED[decimal].fullmatch(cell) else other for cell in cells)
    return np.array([float(c.translate(tables[m])) for c, m in zip(cells, marks, strict=True)])


def read_others(cells: Sequence[str]) -> tuple[Kind, Floats | list[str]] | None:
    """Truth values, times or dates, if every cell is one. A date with a time stays text, as ISO."""
    readers: dict[Kind, Callable[[str], float | None]] = {
        "logical": lambda cell: _TRUTHS.get(cell.lower()),
        "time": _time,
    }
    for kind, reader in readers.items():
        if all(reader(cell) is not None for cell in cells):
            return kind, np.array([reader(cell) for cell in cells])
    return _read_moments(cells)


def date_order(spelled: str) -> str:
    """dmy, mdy or ymd from a heading's dd/mm/yyyy. Otherwise nothing."""
    found = re.fullmatch(r"([dmy])\1*[-/. ]([dmy])\2*[-/. ]([dmy])\3*", spelled.lower())
    order = "".join(found.groups()) if found else ""
    return order if order in ("dmy", "mdy", "ymd") else ""


def as_iso(cell: str, order: str) -> str:
    """A date of three numbers in this order, with its year first. Anything else as it is."""
    found = re.fullmatch(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})", cell)
    if not found or len(found[1]) == 4:
        return cell
    year, month, day = (int(found[order.index(part) + 1]) for part in "ymd")
    try:
        return date(full_year(year), month, day).isoformat()
    except ValueError:
        return f"{cell} (not {order})"  # so that it is not read in another order


def _read_moments(cells: Sequence[str]) -> tuple[Kind, Floats | list[str]] | None:
    readings, clocks = [], []
    for cell in cells:
        found = _MOMENT.fullmatch(cell)
        if not found or not (days := _days(found)) or (clock := _time(found[4] or "0:00")) is None:
            return None
        readings.append(days)
        clocks.append(clock)
    orders = [o for o in ("dmy", "mdy") if all(o in days or "" in days for days in readings)]
    chosen = [[days.get("") or days[order] for days in readings] for order in orders]
    if not chosen or chosen[0] != chosen[-1]:
        cell = next(
            c
            for c, d in zip(cells, readings, strict=True)
            if len(set(d.values())) > 1 or not chosen
        )
        raise Ambiguous(cell, "may have the day or the month first", "Write dates as YYYY-MM-DD")
    if not any(clocks):
        return "date", np.array([d.year * 10000.0 + d.month * 100 + d.day for d in chosen[0]])
    digits = [f"{clock:013.6f}".rstrip("0").rstrip(".") for clock in clocks]
    return "text", [f"{d} {t[:2]}:{t[2:4]}:{t[4:]}" for d, t in zip(chosen[0], digits, strict=True)]


def _days(found: re.Match[str]) -> dict[str, date]:
    """The days that it can mean, by the order of its parts. The key is blank where that is sure."""
    first, second, last = found[1], found[2], found[3]
    if len(first) == 4 and first.isdigit():
        orders = {"": (first, second, last)}
    elif len(last) != 4:
        return {}  # nothing gives the century
    elif not first.isdigit():
        orders = {"": (last, first, second)}
    elif not second.isdigit() or found[0][len(first)] == ".":
        orders = {"": (last, second, first)}
    else:
        orders = {"dmy": (last, second, first), "mdy": (last, first, second)}
    days = {}
    for order, (year, month, day) in orders.items():
        names = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(month.lower())]
        try:
            days[order] = date(int(year), names[0] if names and month[2:] else int(month), int(day))
        except ValueError:
            continue
    return days


def _time(cell: str) -> float | None:
    """HHMMSS.SSS, as the catalog holds a time."""
    if not (found := _TIME.fullmatch(cell)):
        return None
    hours, minutes, seconds = int(found[1]), int(found[2]), (found[3] or "00").replace(",", ".")
    if found[4]:
        hours = hours % 12 + 12 * (found[4].upper() == "P")
    valid = hours < 24 and minutes < 60 and math.floor(float(seconds)) <= 60
    return float(f"{hours}{minutes:02d}{seconds}") if valid else None
