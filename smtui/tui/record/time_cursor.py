"""Zoom and a read-out cursor for any figure that has charts against time."""

from dataclasses import replace

from smtui.charts.drawing.chart import Chart, Figure, Rule, Trace, unit_in
from smtui.charts.records import TIME, time_text
from smtui.text.display import number_text
from smtui.tui.widgets.viewport import Viewport


def time_viewport(figure: Figure, of: object) -> Viewport:
    """The whole of its first trace, with the cursor to appear at that one's peak."""
    trace = next(each for chart in figure.charts for each in _traces(chart))
    peak = trace.start + trace.step * int(abs(trace.y).argmax())
    span = trace.start, trace.start + trace.step * (len(trace.y) - 1)
    return Viewport(span, trace.step, peak, of=of)


def in_time_view(figure: Figure, viewport: Viewport) -> Figure:
    charts = (_in_view(each, viewport) if each.x.label == TIME else each for each in figure.charts)
    return replace(figure, charts=tuple(charts))


def _traces(chart: Chart) -> list[Trace]:
    return [each for each in chart.series if isinstance(each, Trace)]


def _in_view(chart: Chart, viewport: Viewport) -> Chart:
    chart, at = replace(chart, x=replace(chart.x, limits=viewport.window)), viewport.cursor
    if at is None:
        return chart
    unit = unit_in(chart.y.label) or chart.y.label
    values = (each.y[round((at - each.start) / each.step)] for each in _traces(chart))
    amounts = ", ".join(f"{number_text(float(value), 4)} {unit}" for value in values)
    note = f"│ {amounts} at {time_text(at, viewport.step)}"
    return replace(chart, series=(*chart.series, Rule(x=at, colour="accent")), note=note)
