"""The sampling interval, from the layout, a column of times, the title or --dt, in that order."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from smtui.formats.plain.doubts import Doubt, Way, guess, quoted, way
from smtui.formats.plain.headings import Heading, seconds_in
from smtui.formats.plain.series import Arrangement, Column, codes_for
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.times import (
    coarse_interval,
    even_interval,
    first_break,
    is_usual_interval,
    unwound,
)
from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.vocabulary import folded
from smtui.model.options import SHORTEST_INTERVAL, ReadOptions
from smtui.model.table import Floats

_DAY = 86400.0
_GIVE_IT = "Give the interval as dt in a --layout"


@dataclass(frozen=True, eq=False)
class Timing:
    dt: float  # the mean step, where the times are uneven
    source: str  # in words
    uneven: Floats | None = None
    is_given: bool = False  # by the user
    notices: tuple[str, ...] = ()


def agree(first: float, second: float, slack: float = 0.0) -> bool:
    # 0.0167 may stand for 1/60, but 0.01 does not stand for 0.008.
    return abs(first - second) <= max(1e-4 * second, min(slack, 0.03 * second))


def find_timing(sheet: Sheet, found: Arrangement, options: ReadOptions) -> Timing | None:
    """None where nothing gives an interval."""
    if dt := options.plain_layout.dt:
        return Timing(dt, "the layout", is_given=True)
    count = len(found.series[0].values)
    stated = _stated(sheet, count)
    timing: Timing | None
    if found.time is not None and len(found.time.values) > 1:
        timing = _from_times(sheet, found, found.time, stated, options)
    else:
        timing = _from_words(sheet, stated, count, options)
    if timing and options.dt and not agree(options.dt, timing.dt):
        notice = f"the file's own interval of {timing.dt:g} s is used, not that of --dt"
        return replace(timing, notices=(notice,))
    return timing


def _stated(sheet: Sheet, count: int) -> list[Statement]:
    """The intervals under a label, less what the record had before it was resampled."""
    stated = [
        each
        for each in sheet.stated(Kind.INTERVAL)
        if each.sure or each.measure or each.value != count  # 'NPTS, DT: 1000 0.01'
    ]
    present = [each for each in stated if not _is_former(each)]
    return present or stated


def _is_former(said: Statement) -> bool:
    return "orig" in said.label or words.FORMER.end(said.label)


def _ways(intervals: Iterable[float]) -> list[Way]:
    """Those that a record is likely to have come first."""
    possible = [dt for dt in dict.fromkeys(intervals) if SHORTEST_INTERVAL <= dt < 100]
    return [
        way(f"{1 / dt:.6g} samples a second", dt=dt)
        for dt in sorted(possible, key=lambda dt: not 1e-4 <= dt <= 0.1)
    ]


def _from_times(
    sheet: Sheet, found: Arrangement, column: Column, stated: list[Statement], options: ReadOptions
) -> Timing:
    times = unwound(column.values)
    even = even_interval(times)
    coarse = None if even else coarse_interval(times)
    even = even or coarse
    step = (even or float(np.median(np.diff(times)))) * column.per_row / found.series[0].per_row
    size = _worth_of_time(sheet, column, step, stated, options)
    if size is None:
        ways = _ways([*_hinted(sheet), *_in_other_units(step), step])
        if even is None:
            codes = codes_for(sheet, column, found.series).replace("t", "ms")
            ways.insert(0, way("milliseconds", columns=codes))
        raise Doubt(
            f"the times go up by {step:g}, and their unit is not named", sheet.line(0), ways
        )
    if even is None:
        if (at := first_break(times)) is not None or column.per_row != found.series[0].per_row:
            raise _broken(sheet, column, times * size, at or 0, step * size)
        return Timing(step * size, "uneven times", times * size)
    dt = step if size == 1 and step == even else float(f"{step * size:.15g}")
    meant = [each for each in stated if each.sure and not _is_former(each)]
    if coarse and not (meant or (options.dt and agree(options.dt, dt))):
        fault = "the times repeat, as if they were rounded, or were those of several series"
        ways = [way(f"one series, {1 / dt:.6g} samples a second", dt=dt)]
        raise Doubt(fault, sheet.line(0), ways, f"Give the interval, as in --dt {dt:g}")
    if meant and not any(agree(each.value, dt, each.slack) for each in meant):
        said = meant[0]
        fault = (
            f"{said.quote} gives an interval of {said.value:g} s, but the times are {dt:g} s apart"
        )
        ways = [way("as the times have it", dt=dt), way("as that line has it", dt=said.value)]
        raise Doubt(fault, said.line, ways)
    if not SHORTEST_INTERVAL <= dt < 1000:
        raise Doubt(
            f"the times are {dt:g} s apart", sheet.line(0), _ways(_in_other_units(dt)), _GIVE_IT
        )
    return Timing(dt, "the times")


def _in_other_units(step: float) -> list[float]:
    """The intervals that it stands for in a small unit, or in a spreadsheet's days."""
    small = [step * size for size in (1e-3, 1e-6, 1e-9) if step * size >= 1e-4]
    rate = 1 / (step * _DAY) if step > 0 else 0
    is_usual = 0.99 < rate <= 10000 and abs(rate - round(rate)) < 1e-3 * rate
    return [*small, 1 / round(rate)] if is_usual else small


def _worth_of_time(
    sheet: Sheet, column: Column, step: float, stated: list[Statement], options: ReadOptions
) -> float | None:
    """Seconds in one unit of the time column. With no unit, long steps may be ms or a count."""
    heading = column.heading if column.heading.is_time else Heading()
    known = [dt for dt in (*(each.value for each in stated if each.sure), options.dt) if dt]
    size = seconds_in(heading.unit) if heading.unit else None
    if factor := heading.multiplier:
        fault = f"the multiplier in {quoted(heading.text)} may be meant either way"
        raise Doubt(
            fault, sheet.heading_line, _ways(step * (size or 1) * x for x in (factor, 1 / factor))
        )
    if heading.unit and size is None and not (step == 1 and known):
        fault = f"the unit of time {quoted(heading.unit)} is unknown"
        raise Doubt(fault, sheet.heading_line, _ways([*known, step, *_in_other_units(step)]))
    titled = {each.measure.size for each in sheet.stated(Kind.TIME_UNIT) if each.measure}
    if size or len(titled) == 1:
        return size or titled.pop()
    for dt in known:
        if step == 1 or any(agree(each, dt) for each in (step, *_in_other_units(step))):
            return 1.0 if agree(step, dt) else dt / step
    may_be_days = 0 < step < 1e-6 or (step < 1e-4 and _in_other_units(step))
    return 1.0 if step < 1 and not may_be_days else None


def _broken(sheet: Sheet, column: Column, times: Floats, at: int, usual: float) -> Doubt:
    line = sheet.line(column.row(at + 1))
    mean = float(f"{abs(times[-1] - times[0]) / (len(times) - 1):.4g}")
    ways = [guess("if the rows are evenly spaced", dt=float(f"{usual:.6g}") if usual > 0 else mean)]
    if line is not None and column.per_row == 1:
        ways += [way("only the rows above it", last=line)] * (at > 0)
        ways += [way("only the rows from it on", skip=line)] * (at + 2 < len(times))
    fault = f"the time goes from {times[at]:.10g} to {times[at + 1]:.10g} s"
    fault += f", where the usual step is {usual:.6g} s"
    restarts = at == 0 or times[at + 1] <= times[0]  # the rows as a whole are then no series
    return Doubt(fault, line, ways[1:] or ways if restarts else ways, "Mend the rows")


def _from_words(
    sheet: Sheet, stated: list[Statement], count: int, options: ReadOptions
) -> Timing | None:
    beside = _beside_the_count(sheet, count)
    if stated:
        return _from_labelled(sheet, stated, beside, options)
    if len({each.value for each in beside}) == 1:
        return Timing(beside[0].value, beside[0].place)
    loose = sheet.stated(Kind.LOOSE_INTERVAL)
    if loose and not options.dt and (changed := _resampling(sheet, loose[0], labelled=False)):
        change, fault, intervals = changed
        ways = [replace(each, is_guess=not change.value) for each in _ways(intervals)]
        raise Doubt(f"{change.quote} {fault}", change.line, ways, _GIVE_IT)
    if options.dt:
        notices = tuple(
            f"--dt is used, though {each.quote} may give an interval of {each.value:g} s"
            for each in loose[:1]
            if not any(agree(other.value, options.dt, other.slack) for other in loose)
            and not sheet.stated(Kind.RESAMPLING)
        )
        return Timing(options.dt, "--dt", is_given=True, notices=notices)
    if loose and all(agree(each.value, loose[0].value) for each in loose):
        said = loose[0]
        # Filters have corners at 25 and 50 Hz, so under an unknown label it must be higher.
        is_frequency = said.dimension == "frequency"
        longest = 0.01 if is_frequency and any(map(str.isalpha, said.label)) else 0.02
        if is_usual_interval(said.value) and said.value <= longest:
            return Timing(said.value, said.place)
    if loose:
        fault = f"{loose[0].quote} may or may not give the sampling interval"
        raise Doubt(
            fault, loose[0].line, _ways(each.value for each in loose), "Give it as in --dt 0.01"
        )
    return None


def _from_labelled(
    sheet: Sheet, stated: list[Statement], beside: list[Statement], options: ReadOptions
) -> Timing:
    """Where the words may be meant in several ways, a --dt that is one of them settles it."""
    said = min(stated, key=lambda each: (not each.sure, each.slack))
    doubt = None
    if not said.sure:
        doubt = said, "may be meant in more ways than one", [said.value, *said.others]
    for other in (*stated, *(each for each in beside if each.kind is Kind.BARE)):
        meanings = [other.value] if other.sure else [other.value, *other.others]
        if not (doubt or any(agree(value, said.value, other.slack) for value in meanings)):
            fault = f"gives another interval than the {said.value:g} s of {said.place}"
            doubt = other, fault, [said.value, *meanings]
    if not (doubt := doubt or _resampling(sheet, said)):
        return Timing(said.value, said.place)
    other, fault, intervals = doubt
    for dt in (options.dt, *(each.value for each in beside if not said.sure)):
        if dt and any(agree(value, dt, said.slack) for value in intervals):
            return Timing(dt, "--dt" if dt == options.dt else said.place)
    raise Doubt(f"{other.quote} {fault}", other.line, _ways(intervals))


def _resampling(
    sheet: Sheet, said: Statement, labelled: bool = True
) -> tuple[Statement, str, list[float]] | None:
    """'200 Hz, decimated by 2' may give the rate before or after."""
    changes = sheet.stated(Kind.RESAMPLING)
    is_former = _is_former(said) or not labelled or bool(re.search("record|acqui", said.label))
    is_result = words.RESAMPLED.are_in(folded(said.text)) and re.search(r"\bto\W*$", said.label)
    if is_result or not any(each.value or is_former or not each.sure for each in changes):
        return None
    changed = [said.value * each.value for each in changes if each.value]
    fault = f"leaves open whether the interval is still {said.value:g} s"
    return changes[0], fault, [*changed, said.value] if is_former else [said.value, *changed]


def _beside_the_count(sheet: Sheet, count: int) -> list[Statement]:
    """Small numbers with no label that stand with the count of the samples: '1000 0.01'."""
    numbers = sheet.stated(Kind.BARE, Kind.NUMBER, Kind.COUNT, Kind.INTERVAL)
    counts = [each for each in numbers if each.value == count and each.line is not None]
    return [
        each
        for each in sheet.stated(Kind.BARE, Kind.NUMBER)
        if each.measure is None
        and (
            is_usual_interval(each.value) if each.kind is Kind.NUMBER else 1e-4 <= each.value <= 0.1
        )
        and any(
            other.line == each.line or (each.kind is Kind.BARE and other.kind is not Kind.NUMBER)
            for other in counts
        )
        and (each.kind is Kind.BARE or not any(map(str.isalpha, each.label)))
    ]


def _hinted(sheet: Sheet) -> list[float]:
    return [each.value for each in sheet.hints if each.kind is Kind.INTERVAL and each.sure]


def likely_intervals(sheet: Sheet, count: int) -> list[float]:
    """What the file hints at, where it states no interval."""
    said = [*sheet.said, *sheet.hints]
    numbers = [
        each.value for each in said if each.kind in (Kind.NUMBER, Kind.BARE, Kind.LOOSE_INTERVAL)
    ]
    rates = [
        1 / each.value for each in said if each.kind is Kind.BARE and 20 <= each.value != count
    ]
    spans = [
        each.value / steps
        for each in said
        if each.kind is Kind.DURATION
        for steps in (count, max(count - 1, 1))
    ]
    return list(
        dict.fromkeys(
            [
                *_hinted(sheet),
                *(float(f"{dt:.9g}") for dt in (*spans, *numbers, *rates) if is_usual_interval(dt)),
            ]
        )
    )
