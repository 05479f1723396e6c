"""Plain columns of numbers, as people save them from a spreadsheet or a script.

Such a file has no signature and says little, so whatever it leaves open is asked for.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_interval
from smtui.formats.parsing.unit_names import Unit, parse_unit, require_unit
from smtui.formats.plain.cells import (
    check_ending,
    end_of_rows,
    find_dialect,
    is_blank,
    is_row,
    read_grid,
)
from smtui.formats.plain.headings import (
    Heading,
    Title,
    is_attribute,
    is_raw,
    is_spectrum,
    read_headings,
    read_title,
)
from smtui.formats.plain.series import Column, arrange, unbroken
from smtui.formats.plain.times import Clock, even_interval, is_counter, read_clock
from smtui.model.table import Floats, Rows
from smtui.model.units import MOTIONS
from smtui.text.display import printable

NAME = "plain columns"

_LONGEST_TITLE = 200  # lines
_USUAL_TITLE = 8  # more lines than this are some agency's header, which may hold a scale factor


def detect(file: RawFile) -> bool:
    lines = [line for line in file.head.split("\n")[: 2 * _LONGEST_TITLE] if not is_blank(line)]
    start = _first_row(lines)
    if start is None:
        return False
    rows = [is_row(line) for line in lines[start : start + 50]]
    if len(rows) == 1:
        whole = file.options.dt and file.head.endswith("\n")
        return bool(whole) or len(re.findall(r"[\s,;]+", lines[start])) > 8
    # A read-me may hold a few numbers, but not a run of them that outweighs its prose.
    return sum(rows) >= max(2, 0.6 * len(rows), min(start / 2, 30))


def read(file: RawFile) -> list[Reading]:
    start = _first_row(file.lines[: 2 * _LONGEST_TITLE]) or 0
    above = [line for line in file.lines[:start] if not is_blank(line)]
    above = [line for line in above if not re.fullmatch(r"sep=.|[-=_*#+|`\s]+", line.strip())]
    notices: list[str] = []
    columns, lines = _read_columns(file, start, above, notices)
    title = read_title(above)
    clock, columns = _take_time(file, columns, lines)
    if clock is None:
        columns = arrange(file, columns, lines, notices)
    _require_settings(file, title, clock, columns)
    dt = clock.dt if clock else check_interval(file, title.dt or file.options.dt)
    if file.options.dt and dt and abs(file.options.dt / dt - 1) > 1e-4:
        notices.append(f"the file's own interval of {dt:g} s is used, not that of --dt")
    if len(above) > _USUAL_TITLE:
        notices.append(f"read as plain columns, past {len(above)} lines of text. Check the scale")
    readings = []
    for column in columns:
        values = unbroken(file, column, lines)
        if title.count not in (None, len(values)):
            fault = f"there are {len(values):,} samples where the title gives {title.count:,}"
            raise file.error(fault, int(lines[-1]), "Correct the title, or fetch the file again")
        unit = _unit(file, column.heading, title, notices)
        series = clock.series(file, values) if clock else None
        raw = is_raw(column.heading.text) or any(map(is_raw, above[:-1]))
        component = make_component(
            (series.samples if series else values) * unit.factor,
            series.dt if series else dt or 0,
            unit.motion + ("-UC" if raw else ""),
            column.heading.direction | {"COMMENT": series.remark if series else None},
            channel=_channel(column, len(columns)),
            notices=tuple(f"{file.name}: {notice}." for notice in dict.fromkeys(notices)),
        )
        readings.append(Reading(component))
    return readings


def _first_row(lines: Sequence[str]) -> int | None:
    return next((at for at, line in enumerate(lines[:_LONGEST_TITLE]) if is_row(line)), None)


def _read_columns(
    file: RawFile, start: int, above: list[str], notices: list[str]
) -> tuple[list[Column], Rows]:
    """The columns that hold anything, and the line of each row."""
    last_words = above[-1] if above else ""
    if _is_damaged_row(last_words):
        fault = f"'{printable(last_words.strip()[:40])}' is neither a heading nor a row of numbers"
        raise file.error(fault, max(start - 1, 0), "Correct that line")
    stop = end_of_rows(file, start)
    if stop < len(file.lines):
        notices.append(f"the text from line {stop + 1} on is not read")
    dialect = find_dialect(file, start, last_words)
    if stop == len(file.lines):
        check_ending(file, start, dialect)
    grid = read_grid(file, start, stop, dialect)
    short = np.isnan(grid.values[:-1, -1])
    if dialect.separator is None and short.any():  # blanks cannot show which column lacks it
        raise file.error("a number is missing", int(grid.lines[short.argmax()]), "Fill it in")
    headings = read_headings(above, dialect, grid.values.shape[1])
    columns = [
        Column(number, heading, values)
        for number, (heading, values) in enumerate(zip(headings, grid.values.T, strict=True), 1)
        if not np.isnan(values).all()
    ]
    kept = {column.number for column in columns}
    for number, heading in enumerate(headings, 1):
        if heading.text and number not in kept:
            notices.append(f"the column '{printable(heading.text)}' is empty")
    _refuse_other_tables(file, [column.heading.text for column in columns], last_words)
    return columns, grid.lines


def _is_damaged_row(line: str) -> bool:
    """A first row with a slip in it must not be lost as a title."""
    if read_title([line]).dt:
        return False
    starts_as_one = re.match(r'[\s"]*[-+−]?\d*[.,]\d+(?! ?[^\W\d]{2})', line)
    return bool(starts_as_one or re.fullmatch(r"\S* ?\S*\d\.\d+([,;\t][-+]?[\d.]+)+", line))


def _refuse_other_tables(file: RawFile, headings: list[str], last_words: str) -> None:
    if len(headings) < 2:
        return
    words = headings if any(headings) else last_words.split()[:1]
    if any(map(is_spectrum, words)):
        raise file.not_a_record("a spectrum", "spectra")
    if any(map(is_attribute, headings)):
        raise file.not_a_record("a table of attributes", "table")


def _take_time(
    file: RawFile, columns: list[Column], lines: Rows
) -> tuple[Clock | None, list[Column]]:
    """The time column, if there is one, and the columns of samples."""
    first = columns[0]
    if len(columns) > 1 and first.heading.is_counter and is_counter(first.values):
        columns = columns[1:]
    # T is also the transverse component, so it is time only where it comes first and rises.
    named = [
        column
        for column in columns
        if column.heading.is_time
        and (column.heading.text.upper() != "T" or (column is columns[0] and _rises(column.values)))
    ]
    first = columns[0]
    silent = not (first.heading.motion or parse_unit(first.heading.unit))
    if not named and silent and len(columns) > 1 and len(lines) > 1 and _rises(first.values):
        if even_interval(first.values) and not is_counter(first.values):
            named = [replace(first, heading=Heading())]
        elif len(lines) >= 10:
            fault = "the first column keeps rising, but it is not plainly time in seconds"
            raise file.error(
                fault, int(lines[0]), "If it is, head it 'Time (s)'. If not, remove it"
            )
    if not named:
        return None, columns
    time, others = named[0], [c for c in columns if c.number not in {n.number for n in named}]
    if not others or any(not np.array_equal(time.values, other.values) for other in named[1:]):
        fault = "it has several different time columns" if others else "it has only a time column"
        raise file.error(fault, int(lines[0]), "Save one time column and its samples in each file")
    if time.heading.seconds is None:
        fault = f"the unit of time '{printable(time.heading.unit)}' is unknown"
        raise file.error(fault, max(int(lines[0]) - 1, 0), "Use s or ms")
    times = unbroken(file, time, lines) * time.heading.seconds
    if any(not np.isnan(column.values[len(times) :]).all() for column in others):
        raise file.error("the time is blank", int(lines[len(times)]), "Fill it in")
    if len(others) == 1 and np.isnan(others[0].values[len(times) - 1]):
        raise file.error("the row has a time but no sample", int(lines[len(times) - 1]))
    return (read_clock(file, times, lines) if len(times) > 1 else None), others


def _rises(values: Floats) -> bool:
    """As times do, even with a row repeated, left blank or out of order."""
    steps = np.diff(values[~np.isnan(values)])
    return bool((steps > 0).sum() > 0.6 * len(steps) and (steps < 0).sum() <= len(steps) / 20)


def _require_settings(
    file: RawFile, title: Title, clock: Clock | None, columns: list[Column]
) -> None:
    """Asks for the interval and the unit in one message."""
    options, headings = file.options, [column.heading for column in columns]
    lacks = {}
    if not (clock or title.dt or options.dt):
        lacks["sampling interval"] = "--dt 0.01"
    if not (title.unit or options.units or all(heading.unit for heading in headings)):
        lacks["unit"] = "--units g"
    foreign = all(each.name and not (each.motion or each.direction) for each in headings)
    if len(lacks) == 2 and len(columns) > 1 and foreign:
        raise file.not_a_record("a table whose headings name no time and no motion", "table")
    if lacks:
        advice = f"Give {'them' if len(lacks) == 2 else 'it'} as in: {' '.join(lacks.values())}"
        raise file.error(f"it names no {' and no '.join(lacks)}", None, advice)


def _unit(file: RawFile, heading: Heading, title: Title, notices: list[str]) -> Unit:
    """The heading's unit, else the title's, else that of --units."""
    stated = [name for name in (heading.unit, title.unit) if name]
    name = next((name for name in stated if parse_unit(name)), "")
    given = parse_unit(file.options.units or "")
    if stated and not name and given:
        notices.append(
            f"'{printable(stated[0][:40])}' is no unit that is known, so --units is used"
        )
    unit = require_unit(file, name or ("" if given or not stated else stated[0]))
    if given not in (None, unit):
        notices.append(f"the file's own unit, {printable(name)}, is used, not that of --units")
    if heading.motion not in ("", unit.motion) and len(heading.name) > 2:
        fault = f"'{printable(heading.text)}' is not {MOTIONS[unit.motion]}, as its unit would mean"
        raise file.error(fault, None, "Put each column's own unit in its heading, as in 'Acc (g)'")
    return unit


def _channel(column: Column, count: int) -> str:
    heading = column.heading
    if heading.label or count == 1:
        return heading.label
    return heading.name or f"C{column.number}"
