"""One earthquake: its peaks against distance, and its traces in order of distance."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from smtui.analysis.overview.earthquake import Earthquake
from smtui.analysis.overview.pooling import distance_words, unlike_distances
from smtui.catalog.selection import Selection
from smtui.charts.density import thin
from smtui.charts.drawing.chart import Axis, Chart, Figure, Mark, Points, Series, Trace
from smtui.charts.drawing.scale import Span, visible_part
from smtui.charts.records import event_title, processing_of, start_times
from smtui.charts.wording import label_for, sentences
from smtui.errors import DataError
from smtui.model.component import Component
from smtui.model.report import Report
from smtui.model.table import Floats, Rows
from smtui.model.units import MOTIONS
from smtui.processing.steps import Steps
from smtui.text.display import count_of, number_text

MOST_TRACES = 40  # on a saved page
_LINES_A_TRACE = 2
_FRAME_LINES = 6  # the heading, the time axis and the caption
_HALF_LANE = 0.48
_HALF_DOT = 0.04  # of a lane; a zero between two dots would draw a quiet trace twice as thick
_PEAKS_MARGIN = 0.21  # of the time axis, left clear for the peaks' values
# Seconds from the origin within which a record's clock is believed.
_EARLIEST, _LATEST = -600.0, 3600.0


def peaks_figure(selection: Selection) -> Figure:
    """The horizontal peaks of the selection's first earthquake, against distance."""
    quake = Earthquake.first_of(selection)
    title = _title(quake)
    if quake.distance is None or quake.peak is None:
        lacking = "distance" if quake.distance is None else "peak acceleration"
        return Figure((Chart((), title=title, empty=f"No row has a {lacking}"),))
    rows = np.flatnonzero((quake.distances >= 0) & (quake.peaks > 0))
    x, y = quake.distances[rows], quake.peaks[rows]
    log_x, log_y = _is_wide(x), _is_wide(y)
    kept = thin(x, y, log_x=log_x, log_y=log_y)
    kinds = quake.kinds_of_distance(rows)
    chart = Chart(
        (Points(x[kept], y[kept]),),
        Axis(label_for(quake.distance, distance_words(kinds) if kinds else ""), log_x),
        Axis(label_for(quake.peak), log_y, include=() if log_y else (0,)),
        title,
        count_of(len(rows), "vertical" if quake.is_vertical else "horizontal"),
        empty="No row has both a distance and a peak acceleration",
    )
    remarks = [*_other_earthquakes(quake), *unlike_distances(kinds)]
    if lacking_one := len(quake.rows) - len(rows):
        remarks.append(f"left out {count_of(lacking_one, 'row')} with no distance or no peak")
    return Figure((chart,), caption=sentences(remarks))


def section_figure(
    selection: Selection,
    *,
    height: int | None = None,
    window: Span | None = None,
    motion: str = "",
    same_scale: bool = False,
    steps: Steps | None = None,
    report: Report | None = None,
) -> Figure:
    """The stronger horizontal of each record of the selection's first earthquake, nearest on top.

    `height` is the terminal's lines, or None for a saved page. Where there are more records than
    fit, they are thinned evenly, and only those shown are read. `motion` is A, V or D.
    """
    from smtui.charts.motions import how_derived

    quake, report = Earthquake.first_of(selection), report or Report()
    every = quake.strongest_of_each_record()
    most = MOST_TRACES if height is None else max(2, (height - _FRAME_LINES) // _LINES_A_TRACE)
    chosen = every[np.linspace(0, len(every) - 1, min(most, len(every))).round().astype(np.intp)]
    rows, stored, shown = _read(quake, chosen, steps or Steps(), motion, report)
    starts, time, unclocked = _clock(shown)
    lines = [Trace(_level(each), each.dt, start) for each, start in zip(shown, starts, strict=True)]
    series, limits = _lanes(lines, [each.unit for each in shown], window, same_scale)
    kinds = quake.kinds_of_distance(rows)
    names = [
        name + "*" * late for name, late in zip(_names(quake, rows, shown), unclocked, strict=True)
    ]
    top = -0.5 if height is None else -0.5 - _HALF_DOT
    lanes = Axis(limits=(top, top + len(rows)), ticks=tuple(enumerate(names)), downward=True)
    note = count_of(len(every), "record")
    note = f"{len(rows)} of {note}" if len(rows) < len(every) else note
    what = " and ".join(dict.fromkeys(MOTIONS[each.motion] for each in shown))
    remarks = [
        f"{'vertical' if quake.is_vertical else 'stronger horizontal'} {what}, "
        + ("to one scale" if same_scale else "each scaled to the peak at its right"),
        *(["thinned evenly, in order of distance"] if len(chosen) < len(every) else []),
        *([f"{len(chosen) - len(rows)} could not be read"] if len(rows) < len(chosen) else []),
        *(["* has no clock, or a wrong one, and starts at 0"] if any(unclocked) else []),
        *(unlike_distances(kinds) or _kind_of_distance(quake, kinds)),
        *_other_earthquakes(quake),
        how_derived(stored, shown),
    ]
    chart = Chart(series, Axis(time, limits=limits), lanes, _title(quake), note)
    return Figure((chart,), caption=sentences(remarks), footnote=processing_of(stored))


def lines_for_section(figure: Figure) -> int:
    """The most lines of a terminal that a section has a use for."""
    return _FRAME_LINES + 5 * len(figure.charts[0].y.ticks or ())


def _title(quake: Earthquake) -> str:
    fields = filter(None, map(quake.rows.find, ("EVID", "EVNAME", "DATE", "MO")))
    known = [field for field in fields if field.description]  # not a plain table's namesake
    return event_title(next(quake.rows.dicts(np.arange(1), known))) if known else ""


def _is_wide(values: Floats) -> bool:
    """Whether a log axis would look any different from a linear one."""
    return bool(len(values) and values.min() > 0 and values.max() > 3 * values.min())


def _other_earthquakes(quake: Earthquake) -> list[str]:
    return [f"left out {count_of(quake.others, 'other earthquake')}"] if quake.others else []


def _kind_of_distance(quake: Earthquake, kinds: dict[str, int]) -> list[str]:
    words = distance_words(kinds) if kinds or not quake.distance else quake.distance.description
    return [f"{words}s"] if words.endswith(" distance") else []


def _read(
    quake: Earthquake, chosen: Rows, steps: Steps, motion: str, report: Report
) -> tuple[Rows, list[Component], list[Component]]:
    """The rows that can be drawn, their components after the steps, and those as `motion`."""
    from smtui.batch.run import modified_components

    rows, stored, shown = [], [], []
    for row in chosen.tolist():
        for each in modified_components(quake.rows.subset([row]), steps, report=report):
            try:
                shown.append(_as_motion(each, motion))
            except DataError as error:
                report.failures.append(f"{each.recid}: {error}")
                continue
            rows.append(row)
            stored.append(each)
    if not rows:
        raise DataError("; ".join(["no record can be drawn", *report.failures[:1]]))
    return np.array(rows), stored, shown


def _as_motion(component: Component, motion: str) -> Component:
    if motion in ("", component.motion):
        return component
    from smtui.processing.modify import motion_of

    return motion_of(component, motion)


def _level(component: Component) -> Floats:
    """An uncorrected channel's offset is the instrument's, and would push it out of its lane."""
    samples = np.where(np.isfinite(component.samples), component.samples, np.nan)
    has_offset = not component.corrected and not np.isnan(samples).all()
    return samples - np.nanmean(samples, dtype=np.float64) if has_offset else samples


def _clock(components: Sequence[Component]) -> tuple[list[float], str, list[bool]]:
    """Each one's first sample on the time axis, that axis's label, and which have no clock."""
    origin = _origin(components[0])
    if origin is not None:
        delays = [None if each.start is None else each.start - origin for each in components]
        wrong = [delay is None or not _EARLIEST <= delay <= _LATEST for delay in delays]
        if not all(wrong):
            starts = [
                0.0 if bad else delay or 0.0 for delay, bad in zip(delays, wrong, strict=True)
            ]
            # K-NET's files, for one, give no seconds.
            what = "the origin's minute" if origin % 60 == 0 else "the origin"
            return starts, f"Time from {what} (s)", wrong
    starts = start_times(components)
    what = "the earliest record's start" if any(starts) else "each record's start"
    return starts, f"Time from {what} (s)", [False] * len(starts)


def _origin(component: Component) -> float | None:
    from smtui.identity.event_accounts import origin_of

    try:
        return origin_of(component.attributes, None, keyed=False).seconds
    except ValueError:  # an old catalog's date may have no day
        return None


def _lanes(
    lines: Sequence[Trace], units: Sequence[str], window: Span | None, same_scale: bool
) -> tuple[tuple[Series, ...], Span]:
    """Each trace about its own whole number, with its peak in view written at the right."""
    parts = [visible_part(line, window) for line in lines]
    peaks = [
        float(np.fmax.reduce(np.abs(line.y[part]), initial=0.0))
        for line, part in zip(lines, parts, strict=True)
    ]
    ends = [line.start + line.step * (len(line.y) - 1) for line in lines]
    if window and (window[0] > max(ends) or window[1] < min(line.start for line in lines)):
        raise DataError(f"no record has samples from {window[0]:g} to {window[1]:g} s")
    first, last = window or (min(line.start for line in lines), max(ends))
    edge = last + _PEAKS_MARGIN * (last - first)
    series: list[Series] = []
    for lane, (line, part, peak, unit) in enumerate(zip(lines, parts, peaks, units, strict=True)):
        alike = [other for other, own in zip(peaks, units, strict=True) if own == unit]
        gain = _HALF_LANE / ((max(alike) if same_scale else peak) or 1.0)
        # The axis runs down the page, and positive motion up it.
        y = (lane - gain * line.y[part]).astype(np.float32)
        series.append(Trace(y, line.step, line.start + part.start * line.step))
        if len(y) > 1:
            text = f"{number_text(peak, 3)} {unit}"
            series.append(Mark(edge, lane, text, "plain", symbol=False, flush_right=True))
    return tuple(series), (first, edge)


def _names(quake: Earthquake, rows: Rows, components: Sequence[Component]) -> list[str]:
    """The station, its sensor if it has several, the direction and the distance."""
    stations = quake.stations(rows)
    times = Counter(stations)
    unit = quake.distance.unit if quake.distance else ""
    names = []
    for station, each, distance in zip(stations, components, quake.distances[rows], strict=True):
        sensor = each.text("INSTRID") if times[station] > 1 else ""
        direction = each.direction if len(each.direction) <= 4 else ""
        far = f"{distance:.{1 if distance < 99.95 else 0}f} {unit}" if distance >= 0 else ""
        names.append(" ".join(filter(None, (station, sensor, direction, far))).strip())
    return names
