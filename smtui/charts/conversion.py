"""Any figure in other units, or on linear axes. An axis says its unit at the end of its label."""

import re
from dataclasses import replace
from functools import partial

from smtui.charts.drawing.chart import Axis, Bars, Chart, Figure, Heat, Rule, Series, Trace
from smtui.model.out_units import conversion
from smtui.model.units import STORED_UNITS
from smtui.text.display import number_text

_UNIT = r"cm[\d.]*(?:/s(?:\d(?:\.\d+)?)?)?"
_LABELLED = re.compile(rf"(?:(?<=\()|^)({_UNIT})(?=\)$|$)")
_AMOUNT = re.compile(rf"(?<![\w.])(-?\d+(?:\.\d+)?(?:e[-+]\d+)?) ({_UNIT})(?![\w/])")


def shown_as(figure: Figure, units: str = STORED_UNITS, linear: bool = False) -> Figure:
    if units != STORED_UNITS:
        title, caption = (_text(units, each) for each in (figure.title, figure.caption))
        charts = tuple(_chart(each, units) for each in figure.charts)
        figure = replace(figure, charts=charts, title=title, caption=caption)
    if linear:
        charts = tuple(replace(c, x=_linear(c.x), y=_linear(c.y)) for c in figure.charts)
        figure = replace(figure, charts=charts)
    return figure


def bare(figure: Figure) -> Figure:
    """For a page that has its own caption. Panels keep the titles that tell them apart."""
    is_one = len(figure.charts) == 1
    charts = tuple(replace(c, title="" if is_one else c.title, note="") for c in figure.charts)
    return replace(figure, charts=charts, title="", caption="", footnote="")


def _linear(axis: Axis) -> Axis:
    return replace(axis, log=False, include=(*axis.include, 0.0)) if axis.log else axis


def _chart(chart: Chart, units: str) -> Chart:
    (across, x), (up, y) = _axis(chart.x, units), _axis(chart.y, units)
    series = tuple(_series(each, across, up, units) for each in chart.series)
    title, note = _text(units, chart.title), _text(units, chart.note)
    return replace(chart, series=series, x=x, y=y, title=title, note=note)


def _label(label: str, units: str) -> tuple[float, str]:
    if not (found := _LABELLED.search(label)):
        return 1.0, label
    factor, unit = conversion(found[1], units)
    return factor, label[: found.start()] + unit + label[found.end() :]


def _axis(axis: Axis, units: str) -> tuple[float, Axis]:
    factor, label = _label(axis.label, units)
    if factor == 1 or axis.ticks:  # ticks of its own are written in the stored unit
        return 1.0, axis
    limits = axis.limits and (axis.limits[0] * factor, axis.limits[1] * factor)
    include = tuple(value * factor for value in axis.include)
    return factor, replace(axis, label=label, limits=limits, include=include)


def _series(series: Series, across: float, up: float, units: str) -> Series:
    if isinstance(series, Heat):
        factor, label = _label(series.label, units)
        limits = series.limits and (series.limits[0] * factor, series.limits[1] * factor)
        return Heat(
            series.x_edges * across, series.y_edges * up, series.values * factor, label, limits
        )
    if isinstance(series, Trace):
        return replace(series, y=series.y * up)
    if isinstance(series, Bars):
        return replace(series, edges=series.edges * across, heights=series.heights * up)
    if isinstance(series, Rule):
        return replace(series, x=series.x and series.x * across, y=series.y and series.y * up)
    factors = {"x": across, "y": up, "low": up, "high": up}
    own = vars(series)
    changes = {name: own[name] * factor for name, factor in factors.items() if name in own}
    changes |= {name: _text(units, own[name]) for name in ("label", "text") if name in own}
    if shade := own.get("shade"):
        factor, label = _label(shade.label, units)
        changes["shade"] = replace(shade, values=shade.values * factor, label=label)
    return replace(series, **changes)


def _text(units: str, text: str) -> str:
    return _AMOUNT.sub(partial(_amount, units), text)


def _amount(units: str, found: re.Match[str]) -> str:
    factor, unit = conversion(found[2], units)
    if factor == 1:
        return found[0]
    digits = len(re.sub(r"e.*|\D", "", found[1]).lstrip("0"))
    return f"{number_text(float(found[1]) * factor, max(3, digits))} {unit}"
