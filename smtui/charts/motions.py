"""Other views of ground motion: A, V and D together, the Husid curve and particle motion."""

from collections.abc import Sequence

import numpy as np

from smtui.charts.drawing.chart import Axis, Chart, Figure, Line, Mark, Rule, Series, Trace
from smtui.charts.drawing.ink import PEAK
from smtui.charts.drawing.scale import Span, visible_part
from smtui.charts.records import TIME, name_of, start_times, time_text
from smtui.errors import DataError
from smtui.model.component import Component, Record
from smtui.model.table import Floats
from smtui.model.units import MOTIONS
from smtui.processing.alignment import align, horizontal_pair
from smtui.processing.modify import motion_of
from smtui.processing.motion import acceleration_of
from smtui.processing.rotation import rotate_pair
from smtui.processing.series import checked, is_dead
from smtui.processing.steps import PRESET
from smtui.processing.windows import crossings, husid
from smtui.text.display import number_text

_SIGNIFICANT = (0.05, 0.95)


def as_motions(components: Sequence[Component], motions: str) -> list[Component]:
    """Each component as each of these motions, such as "AVD"."""
    return [
        each if each.motion == m else motion_of(each, m) for each in components for m in motions
    ]


def how_derived(stored: Sequence[Component], shown: Sequence[Component]) -> str:
    """What was done to the stored samples to show these, in a sentence or two."""
    motions = {each.motion for each in stored}
    derived = [each for each in shown if each.motion not in motions]
    through = [each for each in derived if any(f"preset={PRESET}" in line for line in each.history)]
    if through and not all(each.corrected for each in stored):
        names = " and ".join(dict.fromkeys(each.motion for each in through))
        how = [f"Uncorrected record: {names} through the {PRESET} preset, {_band(through[0])}"]
    else:
        names = " and ".join(dict.fromkeys(each.motion for each in derived))
        how = [f"{names} from the {_state(stored)}"] if names else []
    old = {notice for each in stored for notice in each.notices}
    fresh = (notice for each in shown for notice in each.notices if notice not in old)
    return "; ".join((*how, *dict.fromkeys(fresh)))


def _state(stored: Sequence[Component]) -> str:
    """An agency's corrected record was filtered too, though its history does not say how."""
    motion, bands = MOTIONS[stored[0].motion], {_band(each) for each in stored}
    if all(bands):
        return f"filtered {motion}" + f", {next(iter(bands))}" * (len(bands) == 1)
    is_raw = not any(bands) and not any(each.corrected for each in stored)
    return f"stored {motion}, {'unfiltered' if is_raw else 'with no further filter'}"


def _band(component: Component) -> str:
    """The corners of the last filter in its history, if there is one."""
    line = next((each for each in reversed(component.history) if each.startswith("band ")), "")
    settings = dict(word.partition("=")[::2] for word in line.split())
    low, high = settings.get("low"), settings.get("high")
    if low and high:
        return f"{low} to {high} Hz"
    return f"above {low} Hz" if low else f"below {high} Hz" if high else ""


def husid_figure(
    components: Sequence[Component], *, window: Span | None = None, cursor: float | None = None
) -> Figure:
    """The share of Arias intensity that has arrived, with the significant duration."""
    series: list[Series] = [Rule(y=100 * share) for share in _SIGNIFICANT]
    dead = []
    for number, (each, start) in enumerate(zip(components, start_times(components), strict=True)):
        acc = acceleration_of(as_motions([each], "A")[0])
        if is_dead(acc):
            dead.append(name_of(each))
            continue
        shares = husid(acc, each.dt)
        first, last = crossings(shares, _SIGNIFICANT)
        fact = f"D5_95 {(last - first) * each.dt:.2f} s"
        if cursor is not None:
            at = min(max(0, round((cursor - start) / each.dt)), len(shares) - 1)
            fact = f"{100 * shares[at]:.1f}%"
        series.append(Trace(100 * shares, each.dt, start, f"{name_of(each)}: {fact}", number))
    note = "" if cursor is None else f"│ at {time_text(cursor, components[0].dt)}"
    axes = Axis(TIME, limits=window), Axis("Arias intensity (%)", include=(0, 100))
    series.append(Rule(x=cursor, colour="accent"))
    chart = Chart(tuple(series), *axes, "Husid curve", note, empty="Every channel is dead")
    caption = f"Dead, and left out: {', '.join(dead)}" if dead else ""
    return Figure((chart,), caption=caption, footnote="The level lines are at 5% and 95%")


def particle_figure(components: Sequence[Component], *, window: Span | None = None) -> Figure:
    """The ground's path in plan and, where there is a vertical, from the south."""
    record = Record(tuple(components))
    pair = horizontal_pair(record, "particle motion")
    if all(each.number("HORANG") is not None for each in pair):
        turned = rotate_pair(*pair, 0.0)
        north, east = sorted(turned, key=lambda each: each.number("HORANG") or 0)
        names = ["East", "North"]
    else:
        north, east = pair
        names = [name_of(east), name_of(north)]
    three = [east, north, *record.verticals[:1]]
    rows, dt, delay = align(three, [checked(each.samples, each.dt) for each in three], shared=True)
    # An uncorrected channel's offset is the instrument's, not the ground's.
    rows = rows - [[0.0 if c.corrected else row.mean()] for c, row in zip(three, rows, strict=True)]
    part = visible_part(Trace(rows[0], dt, delay), window)
    first, rows = delay + part.start * dt, rows[:, part]
    if not rows.size:
        raise DataError("the components share no samples in this span of time. Widen it")
    unit = east.unit
    paths = [_path(rows[0], rows[1], names, unit, "Plan")]
    if len(three) == 3:
        up = rows[2] * (-1 if three[2].direction == "Down" else 1)
        paths.append(_path(rows[0], up, [names[0], "Up"], unit, "Side"))
    span = f"{time_text(first, dt)} to {time_text(first + (rows.shape[1] - 1) * dt, dt)}"
    times = " and ".join(dict.fromkeys(time_text(first + at * dt, dt) for _, at in paths))
    caption = f"{MOTIONS[east.motion].capitalize()}, {span}. Greatest ({PEAK}) at {times}"
    return Figure(tuple(chart for chart, _ in paths), columns=len(paths), caption=caption)


def _path(x: Floats, y: Floats, names: Sequence[str], unit: str, title: str) -> tuple[Chart, int]:
    """The chart, and the sample that lies farthest from rest."""
    lengths = np.hypot(x, y)
    at = int(lengths.argmax())
    reach = (-float(lengths[at]), float(lengths[at]))
    series = (Line(x, y), Mark(float(x[at]), float(y[at])))
    across, up = (Axis(f"{name} ({unit})", include=reach) for name in names)
    note = f"{PEAK} {number_text(reach[1], 3)} {unit}"
    return Chart(series, across, up, title, note, aspect=1.0), at
