"""Checking the series against what the file states of them: count, duration and peak."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from smtui.formats.plain.doubts import Doubt, either_side, way
from smtui.formats.plain.interval import Timing
from smtui.formats.plain.scale import is_explained
from smtui.formats.plain.series import Arrangement, Column, codes_for, units_for
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.sizes import Size, known_unit
from smtui.formats.plain.times import (
    even_interval,
    is_usual_interval,
)
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.vocabulary import motion_in
from smtui.model.options import PlainLayout
from smtui.model.units import UNITS, G

_USUAL_UNITS = {
    "A": ("g", "cm/s2", "m/s2", "mg", "in/s2", "ft/s2"),
    "V": ("cm/s", "m/s", "mm/s", "in/s"),
    "D": ("cm", "m", "mm", "in"),
}
_MARKS_OF_GAPS = (99, 999, 9999, 99999, 999999, 999.9, 999.99, 9999.99, 99.99, 12345, 32768)
_STRONGEST = 20 * G  # five times the strongest ground motion on record


def fit_count(sheet: Sheet, found: Arrangement, layout: PlainLayout) -> tuple[Arrangement, bool]:
    """Less any zeros that fill it past the stated count; and whether a count bears it out."""
    count, everything = found.count, way("all of them", count=found.count)
    if layout.count and layout.count > count:
        raise Doubt(f"it has {count:,} samples, fewer than the layout's count", None, [everything])
    if layout.count:
        return _cut(found, layout.count), False
    labelled = [each for each in sheet.stated(Kind.COUNT) if each.sure]
    stated = labelled + [x for x in sheet.stated(Kind.BARE) if x.value == int(x.value) > 9]
    if any(each.value in found.totals for each in (*stated, *sheet.stated(Kind.COUNT))):
        return found, True
    for due in (int(each.value) for each in stated):
        if count / 2 <= due < count and not any(each.values[due:].any() for each in found.series):
            return _cut(found, due), True
    for said in labelled:
        # A logger that writes in blocks states the length of one.
        if not (found.time and count % said.value == 0 and said.label.strip() == "samples"):
            ways = [way(f"the first {said.value:,.0f}", count=said.value)] * (said.value < count)
            fault = f"there are {count:,} samples where the title gives {said.value:,.0f}"
            fault += f", in {said.quote}"
            raise Doubt(fault, said.line, [everything, *ways], "Fetch the file again if it is cut")
    return found, False


def _cut(found: Arrangement, count: int) -> Arrangement:
    series, time = [replace(x, values=x.values[:count]) for x in found.series], found.time
    if time:
        times = math.ceil(count * time.per_row / series[0].per_row)
        time = replace(time, values=time.values[:times])
    return replace(found, series=series, time=time)


def check_bare_numbers(sheet: Sheet, found: Arrangement, dt: float, layout: PlainLayout) -> None:
    """A line of numbers outside the rows may be a count, a scale, or samples that were lost."""
    bare, start = sheet.stated(Kind.BARE), sheet.line(0)
    explained = [each for each in bare if each.value and is_explained(each, found, dt)]
    small = (0, 1, len(found.series), found.series[0].per_row, len(sheet.headings)) * bool(
        explained
    )
    # RspMatch gives the count, the interval, and how many zeros it put in front.
    is_matched = (
        len(bare) == 3 and explained == bare[:2] and "match" in "".join(sheet.title).lower()
    )
    for said in bare:
        is_year = re.fullmatch(r"(19|20)\d\d", said.text.strip()) and said.line != (start or 0) - 1
        is_overruled = (layout.dt and 0 < said.value <= 0.1) or (layout.count and said.value > 9)
        if (
            said in explained
            or said.value in small
            or is_matched
            or is_year
            or is_overruled
            or (explained and layout.scale)
        ):
            continue
        ways = [way("without that line", skip=start)]
        if said.is_aside:
            ways = [way("without the cells at the side", columns=_own_columns(sheet, found))]
        if (explained or said.is_aside) and said.value:
            ways.append(way("as a scale", scale=said.value))
        elif found.time is None and len(found.series) == 1:
            ways.append(way("as samples", skip=said.line, wrapped=""))
        fault = f"the number {said.value:g} in {said.quote} is not explained"
        raise Doubt(fault, said.line, ways)


def _own_columns(sheet: Sheet, found: Arrangement) -> str:
    rest = ":-" * (sheet.outer_width - len(sheet.headings))
    return codes_for(sheet, found.time, found.series) + rest


def check_duration(
    sheet: Sheet, found: Arrangement, timing: Timing, counted: bool, layout: PlainLayout
) -> tuple[bool, list[str]]:
    """Whether a stated duration bears the reading out, and any notice."""
    stated, count = sheet.stated(Kind.DURATION), len(found.series[0].values)
    span = count * timing.dt if timing.uneven is None else float(np.ptp(timing.uneven))
    if any(
        abs(each.value - span) <= 2 * each.slack + 2 * timing.dt
        or (not each.sure and each.value == count)
        for each in stated
    ):
        return True, []
    for said in (each for each in stated if each.sure):
        fault = f"the samples last {span:.6g} s, which does not fit {said.quote}"
        # A shorter time may be that of the strong shaking, where more vouches for the samples.
        if (
            layout.dt
            or layout.count
            or (said.value < span and (found.time or (counted and not timing.is_given)))
        ):
            return False, [fault]
        implied = [
            dt
            for dt in (said.value / count, said.value / max(count - 1, 1))
            if is_usual_interval(dt)
        ]
        ways = [way("as they are", count=count), *(way("to fit it", dt=dt) for dt in implied)]
        raise Doubt(fault, said.line, ways[::-1], "Fetch the file again if it is cut")
    return False, []


def check_peaks(
    sheet: Sheet, found: Arrangement, sizes: list[Size], scale: float, layout: PlainLayout
) -> tuple[bool, list[str]]:
    """Whether a stated peak bears the reading out, and any notice. A wrong unit is refused."""
    misses = []
    for said in sheet.stated(Kind.PEAK):
        motion = said.dimension or _motion_of(said)
        own = [x for x in zip(found.series, sizes, strict=True) if motion in ("", x[1].unit.motion)]
        if not own or not said.value:
            continue
        extremes = [
            abs(float(extreme) * scale) * size.unit.factor
            for column, size in own
            for extreme in (column.values.max(), column.values.min())
        ]
        if _is_among(said, extremes, own[0][1], scale):
            return True, []
        if said.sure and motion and "min" not in said.label:
            misses.append((said, max(extremes), own[0][1]))
    return False, [_missed(*miss, found, scale, layout) for miss in misses[:1]]


def _is_among(said: Statement, extremes: list[float], size: Size, scale: float) -> bool:
    """A peak with no unit may be in that of the numbers, or in any usual one."""
    usual = [size.unit.factor * abs(scale), *map(_factor, _USUAL_UNITS[size.unit.motion][:3])]
    return any(
        abs(extreme - abs(said.value) * worth) <= said.slack * worth + 0.01 * extreme
        for extreme in extremes
        for worth in ([said.measure.size] if said.measure else usual)
    )


def _missed(
    said: Statement, peak: float, size: Size, found: Arrangement, scale: float, layout: PlainLayout
) -> str:
    """A notice, as the record may have been filtered or scaled; unless it is far out."""
    motion = size.unit.motion
    fault = f"the samples peak at {peak:.5g} {UNITS[motion]}, which does not fit {said.quote}"
    ratio = abs(said.value) * said.measure.size / peak if said.measure and peak else 1.0
    slack = 0.01 + said.slack / abs(said.value)
    fitting = [
        x for x in _USUAL_UNITS[motion] if abs(_factor(x) / size.unit.factor / ratio - 1) < slack
    ]
    is_near = 0.9 < ratio < 1.1 or (0.2 < ratio < 5 and not fitting)
    if is_near or layout.units or layout.scale:
        return f"{fault}. Check the file against its source"
    alike = found.headed_in(size.unit)
    ways = [way(f"in {x}, which fits", units=units_for(found, alike, x)) for x in fitting[:1]]
    ways = ways or [way("scaled to fit", scale=float(f"{ratio * scale:.3g}"))]
    raise Doubt(fault, said.line, [*ways, way(f"in {size.name} all the same", scale=scale)])


def _factor(name: str) -> float:
    return known_unit(name, "a peak").factor


def _motion_of(said: Statement) -> str:
    short = next((motion for motion in "AVD" if f"pg{motion.lower()}" in said.label), "")
    return short or motion_in(said.label)


def check_gaps(sheet: Sheet, column: Column) -> None:
    """Refuses a value that marks a gap or the end: a stated one, or a usual one that stands out."""
    values, peak = column.values, column.peak
    marks = [each.value for each in sheet.stated(Kind.GAP) if each.value]
    odd = np.isin(values, marks) if marks else np.zeros(0, bool)
    is_mark = peak in _MARKS_OF_GAPS or 1e20 < peak < 1e39 or values[-1] == peak == len(values) - 1
    if is_mark and len(values) > 20 and not odd.any():
        odd = np.abs(values) == peak
        odd &= 0 < 2 * np.abs(values[~odd]).max(initial=0) < peak
    if odd.any():
        at = int(odd.argmax())
        ways = [way("only the samples before it", count=at)] * (at > 1)
        fault = f"{values[at]:g} may mark a gap or the end, and be no sample"
        raise Doubt(
            fault, sheet.line(column.row(at)), [*ways, way("as a sample", count=len(values))]
        )


def check_blocks(sheet: Sheet) -> None:
    """With no times to join them, blank lines may part two series, or set a total apart."""
    lines = sheet.lines
    if lines is None or len(lines) < 20 or len(lines) > lines[-1] - lines[0]:
        return
    starts = np.flatnonzero(np.diff(lines) > 1) + 1
    sizes = np.diff([0, *starts[:12], len(lines)])
    if 0 < len(starts) < 12 and (len(set(sizes)) == 1 or (len(starts) == 1 and sizes[1] <= 2)):
        line = int(lines[starts[0] - 1]) + 1
        ways = either_side(line, int(lines[0]), int(lines[starts[0]]))[: 1 + (sizes[1] > 2)]
        ways.append(way("all as one series", last=int(lines[-1]) + 1))
        raise Doubt("the numbers after this gap may be no part of the series", line, ways)


def oddities(sheet: Sheet, found: Arrangement, sizes: list[Size], scale: float) -> Iterator[str]:
    """Notices of what is possible, but more likely a mistake."""
    peaks = [
        x.peak * y.unit.factor
        for x, y in zip(found.series, sizes, strict=True)
        if y.unit.motion == "A"
    ]
    if _STRONGEST < (peak := max(peaks, default=0) * abs(scale)) < math.inf:
        yield f"the samples reach {peak / G:.3g} g, far more than any ground motion. Check the unit"
    if found.time:
        return
    lines, values = sheet.lines, found.series[0].values
    if lines is not None and len(lines) <= lines[-1] - lines[0]:
        skipped = np.diff(lines) > 1
        if skipped.any() and not skipped.all():
            line = lines[skipped.argmax()] + 2
            yield f"line {line} holds no numbers and is passed over, not taken for a gap"
    rising = len(found.series) == 1 and len(values) > 2 and 0 <= values[0] < values[1] < values[2]
    if rising and even_interval(values):
        yield "the only column rises evenly, as a column of times would"
