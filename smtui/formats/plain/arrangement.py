"""Which columns of a sheet are time and which are series, by the layout or by their look."""

from dataclasses import replace

import numpy as np

from smtui.errors import UsageError
from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.plain.doubts import Doubt, quoted, way
from smtui.formats.plain.series import Arrangement, Column, codes_for, missing, unbroken
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.times import coarse_interval, even_interval, is_counter, rises
from smtui.formats.plain.wrapping import (
    RUN_ON,
    are_pairs,
    numbers_cards,
    pairs,
    runs_on,
    without_card_numbers,
    wrapped,
)
from smtui.model.options import PlainLayout
from smtui.text.display import count_of

_TIME_CODES = {"t": "", "time": "", "ms": "ms"}
_SERIES_CODES = ("a", "acc", "vel", "disp")


def check_codes(codes: tuple[str, ...]) -> None:
    for code in codes:
        if code.lower() not in (*_TIME_CODES, *_SERIES_CODES, "-") and not orientation(code):
            raise UsageError(
                f"in --layout, {quoted(code)} is no kind of column. Use t for time, a for samples, "
                "a direction such as N, E, Up or 067, or - to pass one over"
            )
    if codes and all(code == "-" or code in _TIME_CODES for code in codes):
        raise UsageError(
            "in --layout, columns names no samples. Mark them with a, as in columns=t:a"
        )


def arrange(sheet: Sheet, layout: PlainLayout) -> Arrangement:
    every = [Column(at + 1, each, sheet.values[:, at]) for at, each in enumerate(sheet.headings)]
    filled = [each for each in every if not each.is_empty]
    if not filled:
        raise Doubt("it holds no samples", sheet.line(0), [])
    if layout.columns or layout.pairs or layout.wrapped:
        found = _as_told(sheet, every, filled, layout)
    else:
        found = _without_stubs(sheet, filled)
        for each in every:
            if each.number - 1 in sheet.passed:
                found.passed.append(each.name)
            elif each.heading.text and each not in filled:
                found.passed.append(f"{each.name}, which is empty")
    found.passed.extend(sheet.left_out)
    time = found.time and replace(found.time, values=unbroken(sheet, found.time))
    series = [replace(each, values=unbroken(sheet, each)) for each in found.series]
    if time and time.per_row == series[0].per_row:
        _check_lengths(sheet, time, series)
    return replace(found, time=time, series=series)


def _without_stubs(sheet: Sheet, filled: list[Column]) -> Arrangement:
    """A few numbers in a column, beside far longer ones, are a note and no record."""
    most = min(len(sheet.values) // 5, 10)
    stubs = {x: count for x in filled if (count := np.count_nonzero(~np.isnan(x.values))) < most}
    if len(stubs) in (0, len(filled)):
        return _as_it_looks(sheet, filled)
    found = _as_it_looks(sheet, [each for each in filled if each not in stubs])
    stub, count = next(iter(stubs.items()))
    ways = [way("without such columns", columns=codes_for(sheet, found.time, found.series))]
    raise Doubt(f"{stub.name} has only {count_of(int(count), 'number')}", sheet.line(0), ways)


def _as_told(
    sheet: Sheet, every: list[Column], filled: list[Column], layout: PlainLayout
) -> Arrangement:
    codes = [code for code in layout.columns if code != "-"]
    if layout.wrapped or layout.pairs:
        takes_all = len(layout.columns) == len(codes) <= 1 + layout.pairs
        taken = [] if takes_all else _coded(sheet, every, filled, layout)
        if layout.pairs:
            found = pairs(sheet, [each for _, each in taken] or filled)
        else:
            time, series = _parted(sheet, taken, filled)
            found = replace(wrapped(series or filled), time=time)
        return replace(found, series=[_directed(found.series[0], codes[-1] if codes else "a")])
    time, series = _parted(sheet, _coded(sheet, every, filled, layout), filled)
    return Arrangement(series, time)


def _coded(
    sheet: Sheet, every: list[Column], filled: list[Column], layout: PlainLayout
) -> list[tuple[str, Column]]:
    """The columns that the layout takes, each with its code. Empty margins need none."""
    codes, unaided = layout.columns, way("as the file suggests", columns=None)
    present = [each for each in every if each in filled or each.number - 1 in sheet.passed]
    columns = every if len(codes) == len(every) else present
    if len(codes) != len(columns):
        fitted = ":".join([*codes, *"-" * len(every)][: len(every)])
        meaning = "the others passed over" if len(codes) < len(every) else "as far as they go"
        ways = [way(meaning, columns=fitted), *[way(RUN_ON, wrapped="")] * (len(codes) == 1)]
        fault = f"it has {count_of(len(every), 'column')}, and the layout names {len(codes)}"
        raise Doubt(fault, sheet.line(0), [*ways, unaided])
    taken = [(code, each) for code, each in zip(codes, columns, strict=True) if code != "-"]
    for _, column in taken:
        if column not in filled:
            raise Doubt(f"column {column.number} holds no numbers", sheet.line(0), [unaided])
    return taken


def _parted(
    sheet: Sheet, taken: list[tuple[str, Column]], filled: list[Column]
) -> tuple[Column | None, list[Column]]:
    """The time and the series. T is also the transverse component, so it is time if it rises."""
    clocks, series = [], []
    for code, column in taken:
        if code.lower() in _TIME_CODES and (code != "T" or rises(column.values)):
            unit = _TIME_CODES[code.lower()] or column.heading.unit * column.heading.is_time
            clocks.append(
                replace(column, heading=replace(column.heading, name="time", unit=unit, motion=""))
            )
        else:
            series.append(_directed(column, code))
    if clocks and not series:
        raise _only_time(sheet, clocks)
    return (_one_clock(sheet, clocks, filled) if clocks else None), series


def _directed(column: Column, code: str) -> Column:
    if code.lower() in _SERIES_CODES or not orientation(code):
        return column
    return replace(
        column, heading=replace(column.heading, direction=orientation(code), label=code.upper())
    )


def _as_it_looks(sheet: Sheet, columns: list[Column]) -> Arrangement:
    is_headed = any(each.heading.text for each in columns) and not sheet.may_be_title
    if are_pairs(columns):
        return pairs(sheet, columns)
    if not is_headed and numbers_cards(columns):
        return wrapped(without_card_numbers(columns))
    time, series = _take_time(sheet, columns)
    beside = [each for each in series if each.heading.is_beside_motion or _is_a_label(each)]
    others = [each for each in series if each not in beside]
    if not any(each.heading.is_motion or (time and not is_headed) for each in others):
        beside = []
    series = [each for each in series if each not in beside]
    if is_one := len(series) > 1 and not is_headed and runs_on(sheet, time, series):
        return replace(wrapped(series), time=time)
    notice = (
        f"the {len(series)} columns have no headings, so each is read as a component. "
        "If they are one series, add --layout wrapped"
    )
    if not sheet.aligned and len(columns) > 1 and (short := np.isnan(columns[-1].values)).any():
        raise missing(sheet, int(short.argmax()))  # blanks cannot show which column lacks it
    return Arrangement(
        series, time, passed=[each.name for each in beside], notice=notice * (is_one is None)
    )


def _is_a_label(column: Column) -> bool:
    """One whole number throughout, as a channel has, or a headed count of the rows."""
    first, heading = column.values[0], column.heading
    if heading.is_motion or len(column.values) < 10 or not first or first % 1:
        return False
    step = 1 if heading.text and heading.is_counter else 0
    return bool(column.values[1] == first + step and (np.diff(column.values) == step).all())


def _take_time(sheet: Sheet, columns: list[Column]) -> tuple[Column | None, list[Column]]:
    """The time column, if there is one, and the columns of samples."""
    first = columns[0].heading
    if (
        len(columns) > 1
        and not (first.is_time or first.is_motion)
        and is_counter(columns[0].values)
    ):
        columns = columns[1:]
    # T is also the transverse component, so it is time only where it rises.
    clocks = [
        each
        for each in columns
        if each.heading.is_time
        and (
            each.heading.name.upper() != "T"
            or each.heading.unit
            or (rises(each.values) and (each is columns[0] or len(each.values) >= 10))
        )
    ]
    if not clocks and len(columns) > 1:
        clocks = _unheaded_times(sheet, columns)
    others = [each for each in columns if each not in clocks]
    if not others:
        raise _only_time(sheet, clocks)
    return (_one_clock(sheet, clocks, columns) if clocks else None), others


def _only_time(sheet: Sheet, clocks: list[Column]) -> Doubt:
    ways = [way("as samples", columns=codes_for(sheet, None, clocks))]
    return Doubt("it has only a time column", sheet.line(0), ways)


def _unheaded_times(sheet: Sheet, columns: list[Column]) -> list[Column]:
    """Those that rise evenly. In a few rows a motion may too, so then only the first counts."""
    is_long = len(sheet.values) >= 10
    rising = [
        each
        for each in (columns if is_long else columns[:1])
        if not (parse_unit(each.heading.unit) or (each.heading.motion and not sheet.may_be_title))
        and rises(each.values[:500])
        and rises(each.values)
    ]
    even = [
        each
        for each in rising
        if even_interval(each.values[~np.isnan(each.values)]) or coarse_interval(each.values)
    ]
    first, *others = columns
    if is_long and first in rising and first not in even:
        fault = "the first column keeps rising, but not evenly, so it may or may not be time"
        ways = [
            way("time", columns=codes_for(sheet, first, others)),
            way("something else", columns=codes_for(sheet, None, others)),
        ]
        raise Doubt(fault, sheet.line(0), ways)
    return even[:1] if len(even) == len(columns) else even


def _one_clock(sheet: Sheet, clocks: list[Column], columns: list[Column]) -> Column:
    """It may be given twice, as the time of day and as seconds from the start."""
    time = min(clocks, key=lambda each: abs(each.values[0]))
    apart = (
        each.values - each.values[0] - (time.values - time.values[0])
        for each in clocks
        if each is not time
    )
    numbers, ways = {each.number for each in clocks}, []
    others = [each for each in columns if each.number not in numbers]
    # Tables side by side that cover different times are no components of one record.
    are_tables = all(any(x.number == each + 1 for x in others) for each in numbers)
    middle = (time.values[0] + np.nanmax(time.values)) / 2
    is_later = are_tables and any(each.values[0] > middle for each in clocks)
    if not is_later and all(np.abs(np.nan_to_num(each)).max() < 1e-5 for each in apart):
        return time
    for clock in clocks:
        end = min(
            (each for each in numbers if each > clock.number), default=len(sheet.headings) + 1
        )
        own = [each for each in others if clock.number < each.number < end] or others
        ways.append(
            way(f"by the time in column {clock.number}", columns=codes_for(sheet, clock, own))
        )
    raise Doubt("it has several different time columns", sheet.line(0), ways)


def _check_lengths(sheet: Sheet, time: Column, series: list[Column]) -> None:
    longest = max(len(each.values) for each in series)
    if longest > len(time.values):
        raise missing(sheet, time.row(len(time.values)), fault="the time is blank")
    if len(series) == 1 and longest < len(time.values):
        raise missing(sheet, time.row(longest), fault="the row has a time but no sample")
