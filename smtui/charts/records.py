"""Components against time."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from smtui.charts.drawing.chart import Axis, Chart, Figure, Mark, Rule, Series, Trace
from smtui.charts.drawing.ink import PEAK
from smtui.charts.drawing.scale import Span, visible_part
from smtui.model.component import Component
from smtui.model.field import Value
from smtui.model.units import MOTIONS
from smtui.text.display import MISSING, date_text, number_text

TIME = "Time (s)"
_FARTHEST_START = 3600.0  # s; components that start further apart do not share a clock
# What a file that names no earthquake is given, as against a user's EVENT001 or EV000123.
_MADE_UP_KEY = re.compile(r"EV(?!ENT|T?\d+$)[0-9A-Z]{6}")


def traces(
    components: Sequence[Component],
    *,
    title: str = "",
    caption: str = "",
    window: Span | None = None,
    cursor: float | None = None,
    same_scale: bool = False,
    names: Sequence[str] = (),
) -> Figure:
    """One chart for each component, on one time axis, with its peak marked.

    `window` and `cursor` are in seconds from the earliest first sample.
    """
    starts = start_times(components)
    lines = [
        Trace(each.samples, each.dt, start, colour=number)
        for number, (each, start) in enumerate(zip(components, starts, strict=True))
    ]
    reaches = [_reach(line, window) for line in lines]
    if same_scale:
        reaches = [tuple(value for reach in reaches for value in reach)] * len(lines)
    charts = [
        _trace_chart(each, line, name or name_of(each), reach, window, cursor)
        for each, line, reach, name in zip(
            components, lines, reaches, names or [""] * len(lines), strict=True
        )
    ]
    return Figure(tuple(charts), title, share_x=True, caption=caption)


def start_times(components: Sequence[Component]) -> list[float]:
    """Seconds from the earliest first sample to each component's, where all are known."""
    starts = [each.start for each in components if each.start is not None]
    if len(starts) < max(1, len(components)) or not max(starts) - min(starts) <= _FARTHEST_START:
        return [0.0] * len(components)
    return [round(start - min(starts), 6) for start in starts]


def name_of(component: Component) -> str:
    return labelled(component.recid, component.direction)


def labelled(recid: str, direction: str) -> str:
    """A key with its direction, if that is known and the key does not end with it."""
    is_said = direction == "unknown" or recid.upper().endswith(f".{direction.upper()}")
    return recid if is_said else f"{recid} {direction}".strip()


def title_of(rows: Sequence[Mapping[str, Value]]) -> str:
    """The earthquake and the station in a line, as far as all the rows share them."""
    row = rows[0] if rows else {}
    same_event, same_station = (
        all(each.get(key) == row.get(key) for each in rows) for key in ("EVID", "STID")
    )
    has_distance = same_event and same_station and "DIST" in row
    parts = (
        event_title(row) if same_event else "",
        str(row.get("STNAME", row.get("STID", ""))) if same_station else "",
        f"{number_text(float(row['DIST']), 3)} km" if has_distance else "",
    )
    return ", ".join(filter(None, parts))


def event_title(row: Mapping[str, Value]) -> str:
    name = str(row.get("EVNAME", row.get("EVID", "")))
    if "EVNAME" not in row and _MADE_UP_KEY.fullmatch(name):
        name = ""
    date = date_text(float(row["DATE"])) if "DATE" in row else ""
    parts = (
        "" if name == date.replace("-", "") else name,  # a key that was made from the date
        date,
        f"M {number_text(float(row['MO']), 3)}" if "MO" in row else "",
    )
    return " ".join(filter(None, parts))


def processing_of(components: Sequence[Component]) -> str:
    """The steps that made these samples, which a saved figure has no other way to tell."""
    histories = {each.history for each in components}
    if len(histories) > 1:
        names = (line.partition(" ")[0] for each in components for line in each.history)
        return f"Processed, not all alike: {', '.join(dict.fromkeys(names))}"
    return f"Processed: {'; '.join(*histories)}" if any(histories) else ""


def duration_of(components: Sequence[Component]) -> float:
    """Seconds from the earliest first sample to the latest last one."""
    both = zip(components, start_times(components), strict=True)
    return max((start + each.dt * (len(each.samples) - 1) for each, start in both), default=0.0)


def peak_times(components: Sequence[Component]) -> list[float]:
    """A component with no peak gives its start."""
    both = zip(components, start_times(components), strict=True)
    return [start + each.dt * (peak_index(each) or 0) for each, start in both]


def peak_index(component: Component) -> int | None:
    """Where the largest finite sample is. None if there is none, or if all are zero."""
    samples = component.samples
    if samples.size and not np.isfinite([samples.min(), samples.max()]).all():
        samples = np.where(np.isfinite(samples), samples, 0)
    if not samples.any():
        return None
    return int(max(sorted((samples.argmax(), samples.argmin())), key=lambda at: abs(samples[at])))


def time_text(seconds: float, dt: float) -> str:
    """With the decimals that tell one sample from the next."""
    decimals = len(f"{dt:.4f}".rstrip("0").partition(".")[2]) if dt >= 1e-4 else 7
    return f"{seconds:.{decimals}f} s"


def _reach(line: Trace, window: Span | None) -> tuple[float, ...]:
    """Limits that put zero in the middle, unless an offset keeps the trace to one side of it."""
    shown = line.y[visible_part(line, window)]
    if shown.size and not np.isfinite([shown.min(), shown.max()]).all():
        shown = shown[np.isfinite(shown)]
    if not shown.size:
        return ()
    low, high = float(shown.min()), float(shown.max())
    return (low, high, -low, -high) if low < 0 < high else (low, high)


def _trace_chart(
    component: Component,
    line: Trace,
    name: str,
    reach: tuple[float, ...],
    window: Span | None,
    cursor: float | None,
) -> Chart:
    series: list[Series] = [line]
    note = "every sample is 0" if component.samples.size and not component.samples.any() else ""
    if (index := peak_index(component)) is not None:
        time, value = line.start + index * line.step, float(line.y[index])
        note = (
            f"{PEAK} peak {number_text(value, 5)} {component.unit} at {time_text(time, line.step)}"
        )
        if window is None or window[0] <= time <= window[1]:
            series.append(Mark(time, value))
        else:
            note = note.removeprefix(f"{PEAK} ")
    label = f"{MOTIONS[component.motion]} ({component.unit})"
    if cursor is not None:
        series.append(Rule(x=cursor, colour="accent"))
        note = f"{note}  │ {_read_out(line, cursor, component.unit)}"
    x, y = Axis(TIME, limits=window), Axis(label, include=reach)
    return Chart(tuple(series), x, y, name, note, empty="No samples to draw")


def _read_out(line: Trace, cursor: float, unit: str) -> str:
    index = round((cursor - line.start) / line.step)
    if not 0 <= index < len(line.y) or not np.isfinite(line.y[index]):
        return f"{MISSING} at {time_text(cursor, line.step)}"
    time = time_text(line.start + index * line.step, line.step)
    return f"{number_text(float(line.y[index]), 5)} {unit} at {time}"
