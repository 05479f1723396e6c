"""Where each part of a figure goes in a window. As room runs out, the labels go before the data."""

from typing import NamedTuple

from rich.cells import chop_cells

from smtui.charts.drawing import legend, ticks
from smtui.charts.drawing.chart import Bars, Chart, Figure, Heat, Trace
from smtui.charts.drawing.ink import Ink
from smtui.charts.drawing.scale import Scale, fit_figure
from smtui.charts.drawing.sheet import cells_of, safe
from smtui.charts.drawing.ticks import Tick

_CELL_ASPECT = 2.0  # a cell's height over its width
_GUTTER = 2
_LEAST_ROWS = 2


class Panel(NamedTuple):
    """One chart's place. `top`, `left`, `rows` and `columns` are the cells inside its axes."""

    chart: Chart
    x: Scale
    y: Scale
    top: int
    left: int
    rows: int
    columns: int
    margin: int  # cells to the left, for the upright axis and its labels
    head: int  # lines above: the heading, and then the legend if it does not fit there
    foot: int  # lines below: the axis, its numbers and its name, sharing lines if they must
    legend: list[list[legend.Entry]]
    x_ticks: list[Tick]
    y_ticks: list[Tick]


class Layout(NamedTuple):
    title: str
    panels: list[Panel]
    caption: list[str]


def heading(chart: Chart) -> str:
    return "  ".join(part for part in (chart.title, chart.y.label) if part)


def arrange(figure: Figure, width: int, height: int, ink: Ink) -> Layout:
    if not figure.charts or width < 1 or height < 1:
        return Layout(figure.title, [], [])
    across = max(1, min(figure.columns, len(figure.charts)))
    down = -(-len(figure.charts) // across)
    title = figure.title if height >= 3 * down + 4 else ""
    spare = height - bool(title) - 4 * down - 2
    caption = _wrap(figure.caption, width, max(0, min(spare // 3 + 1, spare, 4)))
    each_width = (width - _GUTTER * (across - 1)) // across
    if each_width < 1:
        return Layout(title, [], caption)
    panels = _stack(figure, across, each_width, height - bool(title) - len(caption), ink)
    panels = [panel._replace(top=panel.top + bool(title)) for panel in panels]
    return Layout(title, _set_axes(figure, panels, across, each_width, ink), caption)


def _wrap(text: str, width: int, most: int) -> list[str]:
    lines: list[str] = []
    for paragraph in filter(None, map(safe, text.split("\n"))):
        lines.append("")
        for word in paragraph.split():
            if lines[-1] and cells_of(lines[-1]) + 1 + cells_of(word) > width:
                lines.append("")
            lines[-1:] = chop_cells(f"{lines[-1]} {word}".lstrip(), max(2, width))
    # What is left over runs on in the last line, where it is cut with a mark.
    return (
        [*lines[: most - 1], " ".join(lines[most - 1 :])] if 0 < most < len(lines) else lines[:most]
    )


def _stack(figure: Figure, across: int, width: int, height: int, ink: Ink) -> list[Panel]:
    """Share out the lines. Every row of charts gets the same number for its data."""
    charts, scales = figure.charts, fit_figure(figure)
    bands = [range(at, min(at + across, len(charts))) for at in range(0, len(charts), across)]
    each = height // len(bands)
    legends = [legend.entries(chart, ink) for chart in charts]
    legends = [[] if at and now == legends[at - 1] else now for at, now in enumerate(legends)]
    heads = [_head(chart, now, width, each) for chart, now in zip(charts, legends, strict=True)]
    above = [max(heads[at][0] for at in band) for band in bands]
    room = height if figure.share_x else each
    foot = (
        3
        if room >= 24 or (room >= 16 and len(bands) == 1)
        else 2
        if room >= 10
        else 1
        if room >= 3
        else 0
    )
    below = [foot * (not figure.share_x or band is bands[-1]) for band in bands]
    if height - sum(above) - sum(below) < len(bands) * _LEAST_ROWS:
        above = [min(lines, 1) for lines in above]
    if height - sum(above) - sum(below) < len(bands):
        above = [0] * len(bands)
    if height - sum(below) < len(bands):
        below = [0] * len(bands)
    rows = max(1, (height - sum(above) - sum(below)) // len(bands))
    panels, top = [], 0
    for band, head, foot in zip(bands, above, below, strict=True):
        if top + head + rows > height:
            break
        for column, at in enumerate(band):
            left, lines = column * (width + _GUTTER), heads[at][1][:head]
            place = (top + head, left, rows, width, 0, head, foot)
            panels.append(Panel(charts[at], *scales[at], *place, lines, [], []))
        top += head + rows + foot
    return panels


def _head(
    chart: Chart, entries: list[legend.Entry], width: int, height: int
) -> tuple[int, list[list[legend.Entry]]]:
    """The number of lines above a chart, and the legend's entries on each."""
    used = sum(cells_of(text) + legend.GAP for text in (heading(chart), chart.note) if text)
    if used + legend.width_of(entries) <= width:
        return int(bool(used or entries)), [entries]
    lines = legend.wrap(entries, width, max(1, height // 5))
    if used:
        lines.insert(0, [])
    return len(lines), lines


def _set_axes(
    figure: Figure, panels: list[Panel], across: int, width: int, ink: Ink
) -> list[Panel]:
    """Choose the ticks. Charts in one column get one margin, so that their axes line up."""
    settled = list(panels)
    for column in range(across):
        labelled = column == 0 or not figure.share_y
        margin = 1 if width >= 4 else 0
        # The margin depends on the labels, and on a map the labels depend on the margin.
        for _ in range(3):
            stack = [_with_ticks(panel, margin, labelled, ink) for panel in panels[column::across]]
            widest = max((cells_of(t.label) for p in stack for t in p.y_ticks), default=0)
            needed = min(widest + 1, max(1, width // 3)) if margin else 0
            if needed <= margin:
                break
            margin = needed
        settled[column::across] = stack
    return settled


def _with_ticks(panel: Panel, margin: int, labelled: bool, ink: Ink) -> Panel:
    chart, x, y, columns = panel.chart, panel.x, panel.y, panel.columns - margin
    snapped = None
    if chart.aspect and 1e-6 < chart.aspect < 1e6:
        shape = panel.rows * _CELL_ASPECT / chart.aspect / columns  # units of y for one of x
        x, y = x.widened(y.length / shape), y.widened(x.length * shape)
    elif _is_list(chart) and (apart := min(int(panel.rows / y.length), 3)):
        # Each name on a row of its own, evenly spaced, and in the middle of a dot.
        first = y.low + 0.5 - ((panel.rows - apart * (y.length - 1)) // 2 + 0.4) / apart
        y = Scale(first, first + panel.rows / apart)
    elif _may_widen(chart):
        from_floor = y.low == 0 and any(isinstance(each, Bars) for each in chart.series)
        # Zero in the middle of a dot keeps a quiet trace one dot thick.
        dots = len(ink.characters.bits)
        snapped = ticks.on_rows(y, panel.rows, 0.0 if from_floor else (dots // 2 + 0.5) / dots)
    y, y_ticks = snapped or (y, ticks.upright(chart.y, y, panel.rows))
    return panel._replace(
        x=x,
        y=y,
        left=panel.left + margin,
        columns=columns,
        margin=margin,
        x_ticks=ticks.across(chart.x, x, columns),
        y_ticks=y_ticks if labelled else [Tick(tick.fraction, "") for tick in y_ticks],
    )


def _is_list(chart: Chart) -> bool:
    """Whether it is names down the side, with no trace that needs all the height between them."""
    names = chart.y.ticks or ()
    has_lanes = chart.y.downward and chart.y.limits == (-0.5, len(names) - 0.5)
    return has_lanes and not any(isinstance(each, Trace) for each in chart.series)


def _may_widen(chart: Chart) -> bool:
    axis = chart.y
    is_set = axis.limits or axis.ticks is not None or axis.latitude or axis.longitude
    return not is_set and not any(isinstance(each, Heat) for each in chart.series)
