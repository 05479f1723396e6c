"""Round numbers along an axis, and their labels."""

import math
from collections.abc import Iterator
from itertools import count, pairwise
from typing import NamedTuple

from smtui.charts.drawing.chart import Axis
from smtui.charts.drawing.scale import Scale, placed
from smtui.text.grid import width_of

_ROUND = (1.0, 2.0, 5.0)
_FAIRLY_ROUND = (3.0, 4.0)  # worth having only where a few rows must be used well
_DEGREES = (1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 90.0, 180.0)
_SLACK = 1e-9
_MOST_WASTE = 1.35  # how far a log axis may be widened to put its decades on whole rows


class Tick(NamedTuple):
    fraction: float  # of the way from the low end to the high end
    label: str  # empty for a minor tick


def across(axis: Axis, scale: Scale, cells: int) -> list[Tick]:
    """Ticks for a level axis: as many as leave their labels well apart."""
    if axis.ticks is not None:
        return _given(axis, scale)
    for ticks in _choices(axis, scale, cells / 8):
        named = [tick for tick in ticks if tick.label]
        if all(
            (b.fraction - a.fraction) * cells >= (width_of(a.label) + width_of(b.label)) / 2 + 3
            for a, b in pairwise(named)
        ):
            return ticks
    return []


def upright(axis: Axis, scale: Scale, rows: int) -> list[Tick]:
    """Ticks for an upright axis whose limits are settled."""
    if axis.ticks is not None:
        return _given(axis, scale)
    apart = _rows_apart(rows)
    for ticks in _choices(axis, scale, rows / apart):
        named = [tick for tick in ticks if tick.label]
        if all((b.fraction - a.fraction) * rows >= apart * 0.99 for a, b in pairwise(named)):
            return named
    return []


def on_rows(scale: Scale, rows: int, offset: float) -> tuple[Scale, list[Tick]] | None:
    """The scale, widened as little as will put round numbers on evenly spaced rows.

    Each number then lies `offset` of the way up its row.
    """
    if scale.log and scale.length < 2 and rows >= 12:
        return None  # there is room for the 2s and the 5s, which fall on no even rows
    best: tuple[float, Scale, float] | None = None
    for apart in range(_rows_apart(rows), max(2, min(rows // 2 + 1, 13))):
        for step, penalty in _row_steps(scale, apart * scale.length / rows):
            size = step / apart
            first = math.floor(scale.low / size + offset)
            spare = rows - (math.ceil(scale.high / size + offset - _SLACK) - first)
            if spare >= 0:
                # Data that starts at zero should not seem to reach below it.
                low = (first - (0 if scale.low == 0 else spare // 2) - offset) * size
                cost = size * penalty * (1 + 0.02 * abs(apart - 3))
                if best is None or cost < best[0]:
                    best = (cost, Scale(low, low + rows * size, scale.log), step)
    if best is None:
        return None
    _, wider, step = best
    if scale.log and step > 1 and rows >= _rows_apart(rows) * scale.length:
        return None  # a tick at every decade is worth more than even spacing
    ticks = _powers(wider, step) if scale.log else _multiples(Axis(), wider, step)
    if len(ticks) < 2 or (scale.log and wider.length > _MOST_WASTE * scale.length):
        return None
    return wider, ticks


def _rows_apart(rows: int) -> int:
    return 1 if rows < 5 else 2


def _row_steps(scale: Scale, least: float) -> Iterator[tuple[float, float]]:
    """Steps of `least` or a little more, each with the price of its being less than round."""
    power = 10.0 ** math.floor(math.log10(least))
    for size in (power, 10 * power):
        for mantissa in (*_ROUND, *_FAIRLY_ROUND):
            step = max(1.0, size * mantissa) if scale.log else size * mantissa
            if step >= least * (1 - _SLACK):
                yield step, 1.0 if mantissa in _ROUND or scale.log else 1.2


def _choices(axis: Axis, scale: Scale, most: float) -> Iterator[list[Tick]]:
    """Sets of ticks, from about `most` of them to fewer and fewer."""
    most = max(most, 2.0)
    if scale.log and scale.length >= 0.7:
        if scale.length < 2:
            yield _within_decades(scale, named=_ROUND)
        if scale.length <= most / 1.5:
            yield _within_decades(scale, named=(1.0,))
        for step in round_steps(max(1.0, scale.length / most / 2)):
            yield _powers(scale, step)
        return
    linear = Scale(*scale.limits)
    if not linear.length > 0:
        return
    least = linear.length / most
    degrees = (axis.longitude or axis.latitude) and 1 <= least <= _DEGREES[-1]
    for step in (s for s in _DEGREES if s >= least) if degrees else round_steps(least):
        ticks = _multiples(axis, linear, step)
        values = [linear.low + tick.fraction * linear.length for tick in ticks]
        places = scale.fraction(values).tolist()
        yield [Tick(at, tick.label) for at, tick in zip(places, ticks, strict=True) if at == at]


def round_steps(least: float) -> Iterator[float]:
    """1, 2 and 5 times the powers of ten, from `least` up."""
    for exponent in count(math.floor(math.log10(least))):
        for mantissa in _ROUND:
            if (step := mantissa * 10.0**exponent) >= least * (1 - _SLACK):
                yield step


def _indices(scale: Scale, step: float) -> range:
    return range(math.ceil(scale.low / step - 1e-6), math.floor(scale.high / step + 1e-6) + 1)


def _multiples(axis: Axis, scale: Scale, step: float) -> list[Tick]:
    size = max(abs(scale.low), abs(scale.high))
    values = [index * step for index in _indices(scale, step)]
    return [Tick((v - scale.low) / scale.length, label(axis, v, step, size)) for v in values]


def _powers(scale: Scale, step: float) -> list[Tick]:
    exponents = [round(index * step) for index in _indices(scale, step)]
    return [Tick((e - scale.low) / scale.length, power_label(1, e)) for e in exponents]


def _within_decades(scale: Scale, named: tuple[float, ...]) -> list[Tick]:
    ticks = (
        Tick(
            (exponent + math.log10(mantissa) - scale.low) / scale.length,
            power_label(mantissa, exponent) if mantissa in named else "",
        )
        for exponent in range(math.floor(scale.low), math.floor(scale.high) + 2)
        for mantissa in _ROUND
    )
    return [tick for tick in ticks if -1e-6 <= tick.fraction <= 1 + 1e-6]


def _given(axis: Axis, scale: Scale) -> list[Tick]:
    ticks = (
        Tick((float(placed(value, scale.log)) - scale.low) / scale.length, text)
        for value, text in axis.ticks or ()
    )
    shown = [tick for tick in ticks if -_SLACK <= tick.fraction <= 1 + _SLACK]
    return sorted(shown, key=lambda tick: tick.fraction)


def power_label(mantissa: float, exponent: int) -> str:
    if -3 <= exponent <= 4:
        return f"{mantissa * 10.0**exponent:g}"
    return f"{mantissa:g}e{exponent}"


def label(axis: Axis, value: float, step: float, size: float) -> str:
    """A tick's text, with just the digits that `step` needs on an axis that reaches `size`."""
    if axis.longitude:
        value = (value + 180) % 360 - 180
        side = "" if abs(value) in (0, 180) else "E" if value > 0 else "W"
        return label(Axis(), abs(value), step, 180) + side
    if axis.latitude:
        side = "N" if value > 0 else "S" if value else ""
        return label(Axis(), abs(value), step, 90) + side if abs(value) <= 90 else ""
    last_digit = math.floor(math.log10(step) + _SLACK)
    if value == 0:
        return "0"
    if 1e-3 <= size < 1e6 or (size >= 1 and last_digit < 4):
        return f"{value:.{max(0, -last_digit)}f}"
    digits = max(0, math.floor(math.log10(abs(value)) + _SLACK) - last_digit)
    mantissa, _, exponent = f"{value:.{digits}e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.') if digits else mantissa}e{int(exponent)}"
