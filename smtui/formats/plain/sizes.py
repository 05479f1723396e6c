"""The unit of each series: the layout's, else its heading's, the title's, or that of --units."""

import re
from dataclasses import dataclass, replace

import numpy as np

from smtui.errors import UsageError
from smtui.formats.parsing.unit_names import KNOWN_UNITS, Unit, parse_unit
from smtui.formats.plain.doubts import Doubt, figure, guess, quoted, way
from smtui.formats.plain.multipliers import multiplier_in
from smtui.formats.plain.series import Arrangement, Column, codes_for, for_each, units_for
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.vocabulary import folded, motion_in, topic_of
from smtui.formats.plain.unit_doubts import (
    check_percent,
    check_unit_words,
    from_volts,
    unread_words,
)
from smtui.model.options import ReadOptions
from smtui.model.table import Floats
from smtui.model.units import MOTIONS, UNITS

_LENGTHS = {"cm": 1.0, "m": 100.0, "mm": 0.1, "in": 2.54, "ft": 30.48}


@dataclass(frozen=True)
class Size:
    name: str  # of the unit, as it is spelled
    unit: Unit
    source: str  # in words; nothing for its own heading
    is_given: bool = False  # by the user
    notice: str = ""


def known_unit(name: str, flag: str) -> Unit:
    if (unit := parse_unit(name)) is None:
        raise UsageError(f"the unit {quoted(name)} of {flag} is unknown. Use {KNOWN_UNITS}")
    return unit


def find_sizes(sheet: Sheet, found: Arrangement, options: ReadOptions) -> list[Size | None]:
    """None for a series that nothing gives a unit."""
    names, series = options.plain_layout.units, found.series
    if len(names) not in (0, 1, len(series)):
        fault = f"the layout has {len(names)} units for {len(series)} series"
        raise Doubt(fault, None, [way("the first for all", units=names[0])], "Give one for each")
    if names:
        return list(map(_given, names * len(series), series))
    if not options.plain_layout.scale:
        _ask_about_multipliers(sheet, found)
    check_unit_words(sheet, found, options)
    sizes = [_size(sheet, found, column, options) for column in series]
    for column, size in zip(series, sizes, strict=True):
        if size:
            _check_motion(sheet, found, column, size)
            check_percent(sheet, found, size.name)
    return sizes


def _given(name: str, column: Column) -> Size:
    unit, notice = known_unit(name, "--layout"), ""
    if parse_unit(column.heading.unit) not in (None, unit):
        notice = f"{column.name} is read in {name}, as the layout says"
    if column.motion not in ("", unit.motion):
        notice = f"{column.name} is read as {MOTIONS[unit.motion]}, as the layout says"
    return Size(name, unit, "the layout", True, notice)


def multiplied(size: float) -> str:
    return "the numbers as they are" if size == 1 else f"the numbers times {size:.6g}"


def _ask_about_multipliers(sheet: Sheet, found: Arrangement) -> None:
    """'Acc x1000 (g)' is written for thousandths of g, and for thousands."""
    marked = {x: x.heading.multiplier for x in found.series if x.heading.multiplier}
    if any(re.search(r"(?i)\b([yz] ?\d|x ?1(?![\d.,]))", x.heading.name) for x in found.series):
        # An axis and a sensor.
        marked = {x: by for x, by in marked.items() if not re.search(r"\bx \d\b", x.heading.text)}
    texts, line = {x: x.heading.text for x in marked}, sheet.heading_line
    for said in _unknown_units(sheet):
        if not marked and (factor := multiplier_in(said.label)):
            marked, line = dict.fromkeys(found.series, factor), said.line
            texts = dict.fromkeys(found.series, said.text)
    if not marked:
        return
    names = [_unit_in(texts.get(x, ""), x) for x in found.series]
    units = {"units": for_each(names)} if all(names) else {}
    first, factor = next(iter(marked.items()))
    ways = []
    for power in (*sorted((1, -1), key=lambda power: factor**power), 0):
        scale = for_each([figure(marked.get(x, 1.0) ** power) for x in found.series])
        meaning = multiplied(factor**power) + f" in {first.name}" * (":" in scale)
        ways.append(way(meaning, scale=scale, **units))
    raise Doubt(f"the multiplier in {quoted(texts[first])} may be meant either way", line, ways)


def _unit_in(text: str, column: Column) -> str:
    """The unit beside a multiplier. The column's own comes before that of a title."""
    own = column.heading.unit if parse_unit(column.heading.unit) else ""
    parts = re.split(r"[\s()\[\]*:=]|[x/](?= ?\d)", folded(text))
    names = [part for part in parts if parse_unit(part) and part != "in"]
    return names[-1] if names and (text == column.heading.text or not own) else own


def _unknown_units(sheet: Sheet) -> list[Statement]:
    return [each for each in sheet.stated(Kind.UNIT) if each.measure is None]


def _size(sheet: Sheet, found: Arrangement, column: Column, options: ReadOptions) -> Size | None:
    name, given = column.heading.unit, options.units and known_unit(options.units, "--units")
    unknown = [(each.label, each.line) for each in _unknown_units(sheet)]
    if parse_unit(name):
        size: Size | None = _from_heading(sheet, found, column)
    elif re.search(r"(?i)\d|/|count|volt|^m?v$", name) and not sheet.stated(Kind.SCALE):
        size = None  # it is meant as a unit, so the title's is not this column's
    else:
        size = _from_title(sheet, found, column, options)
    if size and given and given != size.unit:
        return replace(
            size, notice=f"the file's own unit, {size.name}, is used, not that of --units"
        )
    if size:
        return size
    unknown[:0] = [(name, sheet.heading_line)] * bool(name)
    if given:
        notice = unknown and f"{quoted(unknown[0][0])} is no unit that is known, so --units is used"
        return Size(options.units or "", given, "--units", True, notice or "")
    if (size := _from_a_number(sheet, found, column)) or not unknown:
        return size
    ways = [guess(f"if it is {each}", units=each) for each in likely_units(sheet, found)]
    ways = from_volts(sheet, unknown[0][0]) or ways
    if clear := [each for each in found.series if parse_unit(each.heading.unit)]:
        ways.insert(0, way("without that column", columns=codes_for(sheet, found.time, clear)))
    raise Doubt(
        f"the unit {quoted(unknown[0][0])} is unknown", unknown[0][1], ways, f"Use {KNOWN_UNITS}"
    )


def _from_heading(sheet: Sheet, found: Arrangement, column: Column) -> Size:
    heading, unit = column.heading, known_unit(column.heading.unit, "a heading")
    stated = [*sheet.stated(Kind.UNIT), *filter(_is_of_the_data, sheet.stated(Kind.MENTION))]
    stated = [each for each in stated if each.dimension == unit.motion]
    own = {parse_unit(each.heading.unit) for each in found.series}
    if stated and not any(parse_unit(each.label) in own for each in stated):
        fault = f"{stated[0].quote} gives another unit than the heading {quoted(heading.text)}"
        alike = found.headed_in(unit)
        ways = [
            way("as the heading has it", units=units_for(found, alike, heading.unit)),
            way("as that line has it", units=units_for(found, alike, stated[0].label)),
        ]
        raise Doubt(fault, stated[0].line, ways)
    return Size(heading.unit, unit, "")


def _is_of_the_data(said: Statement) -> bool:
    """As 'values are in g' is, and 'range of the accelerometer in g' is not."""
    text = folded(said.text)
    is_about_them = (motion_in(text) or words.DATA.are_in(text)) and not topic_of(text)
    is_about_them = is_about_them and not (words.FORMER.are_in(text) or "convert" in text)
    return bool(said.sure and not said.unread and is_about_them and words.IN.are_in(text))


def _from_title(
    sheet: Sheet, found: Arrangement, column: Column, options: ReadOptions
) -> Size | None:
    labelled, mentioned = (_for_column(sheet, found, column, x) for x in (Kind.UNIT, Kind.MENTION))
    said = labelled + [x for x in mentioned if not labelled or x.dimension == labelled[0].dimension]
    units = {unit: each for each in reversed(said) if (unit := parse_unit(each.label))}
    given = parse_unit(options.units or "")
    if given and given in units:
        return Size(units[given].label, given, units[given].place)
    in_passing = bool(said) and not labelled and not motion_in(folded(said[0].text))
    if len(units) > 1 or (given and in_passing and len(said[0].text.split()) > 2):
        names = [*(each.label for each in said), *filter(None, [options.units if given else None])]
        fault = f"{said[-1].quote} leaves open which unit the samples are in"
        ways = [way(f"in {name}", units=units_for(found, [column], name)) for name in names]
        raise Doubt(fault, said[-1].line, ways)
    if said and all(each.unread for each in said):
        raise unread_words(said[0].unread, said[0].label, said[0].line, found)
    return next((Size(each.label, unit, each.place) for unit, each in units.items()), None)


def _for_column(sheet: Sheet, found: Arrangement, column: Column, kind: Kind) -> list[Statement]:
    """A title may give a unit for each motion, or list one for each column."""
    said = [each for each in sheet.stated(kind) if each.measure and each.sure]
    is_list = len(said) == len(found.series) > 1 and len({each.line for each in said}) == 1
    if (
        is_list
        and not column.motion
        and (kind is Kind.UNIT or said[0].dimension != said[1].dimension)
    ):
        return [said[found.series.index(column)]]
    return [each for each in said if each.dimension == column.motion] or said


def _from_a_number(sheet: Sheet, found: Arrangement, column: Column) -> Size | None:
    """The unit of a count, or that of a stated peak which is one of the samples."""
    for said in sheet.stated(Kind.SCALE, Kind.PEAK):
        if said.measure is None or (unit := parse_unit(said.measure.name)) is None:
            continue
        peaks = [each.peak for each in found.series if each.motion == column.motion]
        misses = [abs(abs(said.value) - x) - min(said.slack, 0.05 * x) - 1e-3 * x for x in peaks]
        if said.dimension in ("per count", "counts per") or (
            said.kind is Kind.PEAK and min(misses) < 0
        ):
            return Size(said.measure.name, unit, said.place)
    return None


def _as_unit_of(motion: str, name: str) -> str:
    """The unit of this motion with the same length as another: m/s2 for m/s."""
    mended = re.sub(r"/s.*", "", name) + UNITS[motion].removeprefix("cm")
    unit = parse_unit(mended)
    return mended if unit and unit.motion == motion else UNITS[motion]


def _check_motion(sheet: Sheet, found: Arrangement, column: Column, size: Size) -> None:
    """The unit must suit what the column is said to be."""
    motion, name = size.unit.motion, size.name
    if column.motion not in ("", motion):
        fitting = [each for each in found.series if each.motion in ("", motion)]
        mended = _as_unit_of(column.motion, name)
        each_own = [name if x in fitting else _as_unit_of(x.motion, name) for x in found.series]
        ways = [way(f"only the {MOTIONS[motion]}", columns=codes_for(sheet, found.time, fitting))]
        ways = ways[: len(fitting)]
        ways.append(
            guess(
                f"if it is in {mended}",
                units=":".join(each_own) if size.source else units_for(found, [column], mended),
            )
        )
        ways.append(way(f"in {name} all the same", units=units_for(found, [column], name)))
        fault = (
            f"{quoted(column.heading.text)} is not {MOTIONS[motion]}, as the unit {name} would mean"
        )
        raise Doubt(fault, sheet.heading_line, ways)
    titled = sheet.stated(Kind.MOTION)
    if titled and size.source and not column.motion and all(x.label != motion for x in titled):
        fault = f"{titled[0].quote} does not suit {name}, which is a unit of {MOTIONS[motion]}"
        names = (_as_unit_of(titled[0].label, name), name)
        ways = [way(f"in {each}", units=units_for(found, [column], each)) for each in names]
        raise Doubt(fault, titled[0].line, ways)


def check_derived(sheet: Sheet, found: Arrangement, sizes: list[Size], dt: float) -> None:
    """Programs print velocity and displacement beside acceleration, often with no headings."""
    for at, (first, second) in enumerate(zip(found.series[:6], found.series[1:], strict=False)):
        unit, name = sizes[at].unit, sizes[at].name
        if unit != sizes[at + 1].unit or unit.motion != "A" or second.heading.is_motion:
            continue
        worth = unit.factor * _integral_over(first.values, second.values, dt)
        lengths = [
            x for x, size in (*_LENGTHS.items(), ("", unit.factor)) if abs(worth / size - 1) < 0.03
        ]
        if lengths:
            names = [*[name] * (at + 1), f"{lengths[0]}/s", *[lengths[0]] * len(sizes)]
            ways = [way("as velocity", units=":".join(names[: len(sizes)]))] * bool(lengths[0])
            codes = codes_for(sheet, found.time, found.series[: at + 1])
            ways += [
                way("only the acceleration", columns=codes),
                way("all as acceleration", units=units_for(found, [second], name)),
            ]
            fault = f"column {second.number} is the integral of column {first.number}"
            raise Doubt(f"{fault}, so it may be velocity", sheet.line(0), ways)


def _integral_over(first: Floats, second: Floats, dt: float) -> float:
    """The ratio of the first's integral to the second, or 0 where they are not in proportion."""
    count = min(len(first), len(second), 200_000)
    rate, mean = np.diff(second[:count]) / dt, (first[1:count] + first[: count - 1]) / 2
    if count < 50 or not rate @ mean > 0.98 * np.sqrt((rate @ rate) * (mean @ mean)):
        return 0.0
    return float((mean @ mean) / (rate @ mean))


def likely_units(sheet: Sheet, found: Arrangement) -> list[str]:
    """Values for `units`: what the file hints at, else what the size of the numbers suggests."""
    said = (*sheet.hints, *sheet.said)
    hinted = [x.label for x in said if x.kind in (Kind.UNIT, Kind.MENTION) and x.measure][:2]
    peak = max(each.peak for each in found.series)
    usual = ["g", "m/s2"] if peak < 2.5 else ["m/s2", "cm/s2"] if peak < 12 else ["cm/s2"]
    choices = []
    for name in hinted or usual:
        names = [
            each.heading.unit
            if parse_unit(each.heading.unit)
            else UNITS[each.motion]
            if each.motion in ("V", "D")
            else name
            for each in found.series
        ]
        choices.append(for_each(names))
    return list(dict.fromkeys(choices))
