"""From a sheet of numbers to components, and the line that says how they were understood."""

from dataclasses import replace

import numpy as np

from smtui.formats.parsing.orientation import orientation
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.uneven import Series, from_pairs
from smtui.formats.plain import checks
from smtui.formats.plain.arrangement import arrange
from smtui.formats.plain.doubts import Doubt, figure, guess, way
from smtui.formats.plain.folding import unfolded
from smtui.formats.plain.headings import is_attribute, is_raw, is_spectrum
from smtui.formats.plain.interval import Timing, find_timing, likely_intervals
from smtui.formats.plain.scale import find_scale, scaled_apart
from smtui.formats.plain.series import Arrangement, Column, codes_for
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.sizes import Size, check_derived, find_sizes, likely_units
from smtui.formats.plain.titles.statement import Kind
from smtui.model.options import ReadOptions
from smtui.model.units import MOTIONS
from smtui.text.display import printable

_MOST_NAMED = 6  # components, in the line that says what was understood


def interpret(file: RawFile, sheet: Sheet, options: ReadOptions) -> list[Reading]:
    """Raises `Doubt` for whatever neither the sheet nor the options settle."""
    sheet, layout = unfolded(sheet, options.plain_layout)
    if not options.forces_record:
        _refuse_other_tables(file, sheet)
    found, counted = checks.fit_count(sheet, arrange(sheet, layout), layout)
    found = _with_titled_direction(sheet, found)
    if found.time is None and not (layout.last or layout.count):
        checks.check_blocks(sheet)
    timing, some_sizes = find_timing(sheet, found, options), find_sizes(sheet, found, options)
    sizes = [size for size in some_sizes if size]
    if timing is None or len(sizes) < len(some_sizes):
        raise _lacking(file, sheet, found, timing, some_sizes, options)
    checks.check_bare_numbers(sheet, found, timing.dt, layout)
    for column in () if layout.count else found.series:
        checks.check_gaps(sheet, column)
    if not layout.units:
        check_derived(sheet, found, sizes, timing.dt)
    found = scaled_apart(found, layout)
    scale, scale_source = find_scale(sheet, found, sizes, timing.dt, layout)
    lasts, duration_notices = checks.check_duration(sheet, found, timing, counted, layout)
    peaks, peak_notices = checks.check_peaks(sheet, found, sizes, scale, layout)
    notices = [*timing.notices, *(size.notice for size in sizes), *duration_notices, *peak_notices]
    notices += [found.notice, *checks.oddities(sheet, found, sizes, scale)]
    borne_out = [
        name for name, fits in (("count", counted), ("duration", lasts), ("peak", peaks)) if fits
    ]
    found = replace(found, manner=found.manner or sheet.manner)
    understood = _understood(found, timing, sizes, (scale, scale_source), borne_out)
    readings = []
    for column, size in zip(found.series, sizes, strict=True):
        series = _evenly(file, sheet, column, timing)
        component = make_component(
            series.samples * (size.unit.factor * scale),
            series.dt,
            size.unit.motion + ("-UC" if sheet.raw or is_raw(column.heading.text) else ""),
            column.heading.direction | {"COMMENT": series.remark},
            channel=_channel(column, len(sizes)),
            notices=tuple(f"{file.name}: {notice}." for notice in dict.fromkeys(notices) if notice),
        )
        readings.append(Reading(component, understood=f"{file.name}: {understood}."))
    return readings


def _refuse_other_tables(file: RawFile, sheet: Sheet) -> None:
    headings = [each for each in sheet.headings if each.text]
    are_sure = headings and (sheet.aligned or not sheet.may_be_title)
    if len(sheet.headings) < 2 or (not are_sure and sheet.swings):
        return
    if any(each.is_time for each in headings) and any(each.is_motion for each in headings):
        headings = [each for each in headings[:2] if not each.motion]  # others are passed over
    texts = [each.text for each in headings]
    if any(map(is_spectrum, texts if are_sure else texts or "".join(sheet.title[-1:]).split()[:1])):
        raise file.not_a_record("a spectrum", "spectra")
    if any(map(is_attribute, texts)):
        raise file.not_a_record("a table of attributes", "table")


def _with_titled_direction(sheet: Sheet, found: Arrangement) -> Arrangement:
    """The direction that the title gives a lone series."""
    labels = [each.label for each in sheet.stated(Kind.DIRECTION)]
    column = found.series[0]
    if (
        len(found.series) > 1
        or column.heading.direction
        or not labels
        or any(orientation(x) != orientation(labels[0]) for x in labels)
    ):
        return found
    heading = replace(column.heading, direction=orientation(labels[0]), label=labels[0])
    return replace(found, series=[replace(column, heading=heading)])


def _lacking(
    file: RawFile,
    sheet: Sheet,
    found: Arrangement,
    timing: Timing | None,
    sizes: list[Size | None],
    options: ReadOptions,
) -> Exception:
    """Asks for the interval and the unit in one message."""
    lacks = {} if timing else {"sampling interval": "--dt 0.01"}
    lacks |= {} if all(sizes) else {"unit": "--units g"}
    headings = [column.heading for column in found.series]
    foreign = all(each.name and not (each.motion or each.direction) for each in headings)
    foreign &= sheet.aligned or not sheet.swings
    if len(lacks) == 2 and len(headings) > 1 and foreign and not options.forces_record:
        return file.not_a_record("a table whose headings name no time and no motion", "table")
    intervals = (
        [None] if timing else likely_intervals(sheet, len(found.series[0].values))[:2] or [0.01]
    )
    ways = []
    if any(sizes) and not all(sizes):
        clear = [column for column, size in zip(found.series, sizes, strict=True) if size]
        ways.append(
            way("only the columns that have a unit", columns=codes_for(sheet, found.time, clear))
        )
    for units in [None] if all(sizes) else likely_units(sheet, found):
        for dt in intervals:
            settings = {"dt": figure(dt) if dt else None, "units": units}
            meaning = " and ".join(
                [f"{settings['dt']} s apart"] * bool(dt) + [f"in {units}"] * bool(units)
            )
            ways.append(
                guess(f"if they are {meaning}", **{name: x for name, x in settings.items() if x})
            )
    advice = f"Give {'them' if len(lacks) == 2 else 'it'} as in {' '.join(lacks.values())}"
    where = " outside the lines that are skipped" if sheet.hints else ""
    return Doubt(f"it names no {' and no '.join(lacks)}{where}", None, ways, advice)


def _evenly(file: RawFile, sheet: Sheet, column: Column, timing: Timing) -> Series:
    if timing.uneven is None:
        return Series(column.values, timing.dt)
    pairs = np.column_stack((timing.uneven[: len(column.values)], column.values)).ravel()
    return from_pairs(file, pairs, sheet.line(0) or 0, max(round(2 * column.per_row), 1))


def _channel(column: Column, count: int) -> str:
    heading = column.heading
    if heading.label or count == 1:
        return heading.label
    return heading.name or f"C{column.number}"


def _understood(
    found: Arrangement,
    timing: Timing,
    sizes: list[Size],
    scale: tuple[float, str],
    borne_out: list[str],
) -> str:
    groups: dict[str, list[str]] = {}
    for column, size in zip(found.series, sizes, strict=True):
        what = f"{MOTIONS[size.unit.motion]} in {size.name}{_from(size.source)}"
        groups.setdefault(what, []).append(_channel(column, len(sizes)))
    parts = [
        f"{_some(names) if len(groups) == 1 or len(names) > 1 else ''} {what}".strip()
        for what, names in groups.items()
    ]
    if scale[0] != 1:
        parts.append(f"times {scale[0]:.6g}{_from(scale[1])}")
    elif _from(scale[1]):
        parts.append(f"not scaled again by {scale[1]}")
    spacing = (
        f"{timing.dt:.6g} s{_from(timing.source)}" if timing.uneven is None else "uneven times"
    )
    manner = f", {found.manner}," if found.manner else ""
    clauses = [f"read as {', '.join(parts)}", f"{found.count:,} samples{manner} at {spacing}"]
    if borne_out:
        clauses.append(f"the stated {' and '.join(borne_out)} agree{'s' * (len(borne_out) == 1)}")
    if found.passed:
        clauses.append(f"passed over {_some(found.passed)}")
    return printable("; ".join(clauses))


def _from(source: str) -> str:
    """The user need not be told what they typed."""
    return "" if source in ("", "the layout", "--dt", "--units") else f" (from {source})"


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
