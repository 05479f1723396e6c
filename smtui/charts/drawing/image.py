"""A figure as a PNG, SVG or PDF file, through matplotlib."""

import logging
import textwrap
import threading
import warnings
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from smtui.charts.drawing import ticks
from smtui.charts.drawing.chart import Axis, Chart, Figure, Heat
from smtui.charts.drawing.image_series import add_series
from smtui.charts.drawing.scale import Scale, fit_figure, has_data
from smtui.errors import UsageError, missing_extra
from smtui.system.files import new_file
from smtui.text.display import printable

SUFFIXES = (".png", ".svg", ".pdf")

_LOCK = threading.Lock()  # matplotlib's settings are the whole process's
_WIDTH = 9.0  # inches
_DPI = 150
_MARGIN = 0.04
_MOST_LEGEND_INSIDE = 6
_WIDE_FONTS = ("Noto Sans CJK JP", "IPAexGothic", "IPAGothic", "Hiragino Sans", "Yu Gothic")
_SETTINGS = {
    "text.parse_math": False,  # a $ in a station's name stays a $
    "text.usetex": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.6,
    "agg.path.chunksize": 5000,
    "svg.hashsalt": "smtui",
}


def check_name(path: Path) -> None:
    """Refuse now what `save` would refuse after the work."""
    if path.suffix.lower() not in SUFFIXES:
        raise UsageError(
            f"cannot tell an image's format from the name {path}: use .png, .svg or .pdf"
        )
    if find_spec("matplotlib") is None:
        raise missing_extra("images", "Saving a chart as an image")


def save(figure: Figure, path: Path, force: bool = False) -> list[str]:
    """Write the file that the suffix names, whole or not at all. Gives notices."""
    check_name(path)
    # Its advice, such as that it is building a font cache, would land on the app's screen.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib

    with _LOCK, new_file(path, force) as draft, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        settings: Any = _SETTINGS | {"font.family": _fonts()}
        with matplotlib.rc_context(settings):
            compose(figure).savefig(draft, dpi=_DPI, format=path.suffix[1:].lower())
    if any("missing from" in str(warning.message) for warning in caught):
        return [
            "some characters are in no installed font, and show as boxes. Install Noto Sans CJK"
        ]
    return []


@cache
def _fonts() -> list[str]:
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed)]


def compose(figure: Figure) -> Any:
    """The matplotlib figure. It is made without pyplot, so no window or global state is touched."""
    from matplotlib.figure import Figure as Page

    count = len(figure.charts)
    across = max(1, min(figure.columns, count))
    down = max(1, -(-count // across))
    height = 5.6 if down == 1 else min(0.9 + down * (1.9 if figure.share_x else 3.1), 40)
    page = Page(figsize=(_WIDTH, height), layout="constrained")
    scales = fit_figure(figure) if count else []
    for index, (chart, (x, y)) in enumerate(zip(figure.charts, scales, strict=True)):
        axes = page.add_subplot(down, across, index + 1)
        _draw_chart(axes, chart, x, y)
        if figure.share_x and index + across < count:
            axes.tick_params(labelbottom=False, which="both")
            axes.set_xlabel("")
        if figure.share_y and index % across:
            axes.tick_params(labelleft=False, which="both")
            axes.set_ylabel("")
    if figure.title:
        page.suptitle(_typeset(figure.title), x=0.01, ha="left", fontweight="bold", fontsize=11)
    if figure.caption:
        lines = [part for line in figure.caption.split("\n") for part in textwrap.wrap(line, 140)]
        page.supxlabel("\n".join(map(_typeset, lines)), x=0.01, ha="left", size=8, color="0.35")
    return page


def _typeset(text: str) -> str:
    for plain, raised in (("cm2/", "cm²/"), ("/s2", "/s²"), ("/s3", "/s³"), ("/cm3", "/cm³")):
        text = text.replace(plain, raised)
    return printable(text)


def _draw_chart(axes: Any, chart: Chart, x: Scale, y: Scale) -> None:
    axes.set_title(_typeset(chart.title), loc="left", fontweight="bold")
    axes.set_title(_typeset(chart.note), loc="right", fontsize=9)
    if not has_data(chart):
        axes.set_axis_off()
        axes.text(0.5, 0.5, printable(chart.empty), ha="center", transform=axes.transAxes)
        return
    axes.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    keys = add_series(axes, chart, x, _typeset)
    if not (chart.y.limits or any(isinstance(series, Heat) for series in chart.series)):
        margin = _MARGIN * y.length
        y = Scale(y.low - margin * (y.low != 0 or y.log), y.high + margin, y.log)
    if chart.aspect and 1e-6 < chart.aspect < 1e6:
        # No thinner than 1 to 2 either way, however the data lie.
        x = x.widened(y.length * chart.aspect / 2)
        y = y.widened(x.length / chart.aspect / 2)
        axes.set_aspect(chart.aspect)
    axes.set(xlim=x.limits, ylim=y.limits[:: -1 if chart.y.downward else 1])
    _set_axis(axes.xaxis, chart.x, x)
    _set_axis(axes.yaxis, chart.y, y)
    if sum(len(text) for _, text in chart.x.ticks or ()) > 70:
        for text in axes.get_xticklabels():
            text.set(rotation=40, ha="right", rotation_mode="anchor")
    if keys:
        outside = len(keys) > _MOST_LEGEND_INSIDE
        place = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if outside else {"loc": "best"}
        axes.legend(*zip(*keys, strict=True), fontsize=8, edgecolor="0.85", **place)


def _set_axis(drawn: Any, axis: Axis, scale: Scale) -> None:
    drawn.set_label_text(_typeset(axis.label))
    if axis.ticks is None and not (scale.log or axis.longitude or axis.latitude):
        return
    named = [tick for tick in ticks.across(axis, scale, 70) if tick.label]
    places = scale.low + scale.length * np.array([tick.fraction for tick in named])
    drawn.set_ticks(10**places if scale.log else places, [printable(t.label) for t in named])
    drawn.set_minor_formatter("")
    if scale.log and scale.length < 10:
        drawn.grid(which="minor", color="0.96")
    elif scale.log:
        drawn.set_ticks([], minor=True)
