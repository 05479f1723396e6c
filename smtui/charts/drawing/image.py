"""A figure as a PNG, SVG or PDF file, through matplotlib."""

import logging
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from smtui.charts.drawing import ticks
from smtui.charts.drawing.chart import Axis, Bars, Chart, Figure, Heat, Land, Points, Trace
from smtui.charts.drawing.image_points import add_names
from smtui.charts.drawing.image_series import add_series
from smtui.charts.drawing.image_style import axis_name, typeset
from smtui.charts.drawing.scale import Scale, fit_figure, has_data
from smtui.errors import UsageError, missing_extra
from smtui.system.files import new_file
from smtui.text.display import printable

SUFFIXES = (".png", ".svg", ".pdf")

_LOCK = threading.Lock()  # matplotlib's settings are the whole process's
_WIDTH = 7.5  # inches: a journal's page, so that the type needs no shrinking
_DPI = 300
_CAPTION_LETTERS = 17  # to the inch
_LABEL_LETTERS = 14
_LANE = 0.24  # inches for each name down an axis
_MARGIN = 0.04
_MOST_LEGEND_INSIDE = 6
_POWER_OF_TEN = re.compile(r"([\d.]+)e(-?\d+)")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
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
    "legend.fontsize": 8,
    "legend.edgecolor": "0.8",
    "legend.fancybox": False,
    "legend.framealpha": 0.95,
    "legend.handlelength": 2.8,
    "figure.constrained_layout.w_pad": 0.07,
    "figure.constrained_layout.h_pad": 0.05,
    "pdf.fonttype": 42,  # journals refuse Type 3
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
    with styled() as notices, new_file(path, force) as draft:
        compose(figure).savefig(draft, dpi=_DPI, format=path.suffix[1:].lower())
    return notices


@contextmanager
def styled() -> Iterator[list[str]]:
    """Pages are composed and saved inside this. Its list has their notices afterwards."""
    # Its advice, such as that it is building a font cache, would land on the app's screen.
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib

    notices: list[str] = []
    with _LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        settings: Any = _SETTINGS | {"font.family": _fonts()}
        with matplotlib.rc_context(settings):
            yield notices
    if any("missing from" in str(warning.message) for warning in caught):
        notices.append(
            "some characters are in no installed font, and show as boxes. Install Noto Sans CJK"
        )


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
    scales = fit_figure(figure) if count else []
    scales = [_as_drawn(chart, *both) for chart, both in zip(figure.charts, scales, strict=True)]
    remarks = [line for text in (figure.caption, figure.footnote) for line in text.split("\n")]
    lines = [
        part for text in remarks for part in textwrap.wrap(text, int(_WIDTH * _CAPTION_LETTERS))
    ]
    height = _height(figure, scales, across, down) + 0.14 * len(lines)
    page: Any = Page(figsize=(_WIDTH, height), layout="constrained")
    named, label_letters = [], max(int(_LABEL_LETTERS * (height - 0.8) / down), 12)
    for index, (chart, (x, y)) in enumerate(zip(figure.charts, scales, strict=True)):
        axes = page.add_subplot(down, across, index + 1)
        _draw_chart(axes, chart, x, y, across)
        axes.set_ylabel(textwrap.fill(axes.get_ylabel(), label_letters, break_long_words=False))
        if figure.share_x and index + across < count:
            axes.tick_params(labelbottom=False, which="both")
            axes.set_xlabel("")
        if figure.share_y and index % across:
            axes.tick_params(labelleft=False, which="both")
            axes.set_ylabel("")
        if any(isinstance(each, Points) and each.names for each in chart.series):
            named.append((axes, chart))
    if figure.title:
        title = "\n".join(textwrap.wrap(typeset(figure.title), 80))
        page.suptitle(title, x=0.01, ha="left", fontweight="bold", fontsize=10.5)
    if lines:
        page.supxlabel("\n".join(map(typeset, lines)), x=0.01, ha="left", size=7.5, color="0.3")
    if across == 1:
        page.align_ylabels()
    if any(chart.aspect for chart in figure.charts) or named:
        # Axes of a fixed shape settle only in a second pass, and names need them settled.
        for _ in range(2):
            page.get_layout_engine().execute(page)
            for axes in page.axes:
                axes.apply_aspect()
    for axes, chart in named:
        add_names(axes, chart)
    return page


def _has_shape(chart: Chart) -> bool:
    return bool(chart.aspect and 1e-6 < chart.aspect < 1e6)


def _as_drawn(chart: Chart, x: Scale, y: Scale) -> tuple[Scale, Scale]:
    if not (chart.y.limits or any(isinstance(series, Heat) for series in chart.series)):
        margin = _MARGIN * y.length
        y = Scale(y.low - margin * (y.low != 0 or y.log), y.high + margin, y.log)
    if chart.aspect and _has_shape(chart):
        # From square to twice as wide, however the data lie.
        x = x.widened(y.length * chart.aspect)
        y = y.widened(x.length / chart.aspect / 2)
    return x, y


def _height(figure: Figure, scales: list[tuple[Scale, Scale]], across: int, down: int) -> float:
    """In inches, without the caption."""
    if down != 1 or not scales:
        return min(0.8 + down * (1.7 if figure.share_x else 2.7), 40)
    chart, (x, y) = figure.charts[0], scales[0]
    if chart.aspect and _has_shape(chart):
        has_scale = any(isinstance(each, Points) and each.shade for each in chart.series)
        return (
            _WIDTH / across - (1.7 if has_scale else 1.0)
        ) * y.length * chart.aspect / x.length + 0.9
    if chart.y.downward and chart.y.ticks:
        lane = _LANE * (2 if any(isinstance(each, Trace) for each in chart.series) else 1)
        return min(max(1.2 + lane * len(chart.y.ticks), 2.6), 9.5)
    if across > 1 and not chart.y.downward:
        return 3.9
    return 3.0 if figure.share_x and chart.x.label.startswith("Time") else 4.9


def _draw_chart(axes: Any, chart: Chart, x: Scale, y: Scale, across: int) -> None:
    _set_titles(axes, chart, across)
    if not has_data(chart):
        axes.set_axis_off()
        axes.text(0.5, 0.5, printable(chart.empty), ha="center", transform=axes.transAxes)
        return
    axes.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    axes.set(xlim=x.limits, ylim=y.limits[:: -1 if chart.y.downward else 1])
    keys = add_series(axes, chart, x, y)
    if _has_shape(chart):
        axes.set_aspect(chart.aspect)
    _set_axis(axes.xaxis, chart.x, x, 70 if across == 1 else 90 // across)
    _set_axis(axes.yaxis, chart.y, y, 70)
    axes.set(xlim=x.limits, ylim=y.limits[:: -1 if chart.y.downward else 1])
    if any(isinstance(each, Bars) for each in chart.series) and not y.log:
        axes.locator_params("y", integer=y.length > 1)
    names = [len(text) for _, text in chart.x.ticks or ()]
    if is_slanted := max(names, default=0) * len(names) > 90 / across:
        for text in axes.get_xticklabels():
            text.set(rotation=40, ha="right", rotation_mode="anchor")
    if keys:
        place = _legend_place(chart, keys, across)
        if is_slanted and "borderaxespad" in place:  # in ems, as a slanted letter drops by 0.45
            place["borderaxespad"] += 0.45 * max(names)
        axes.legend(*zip(*keys, strict=True), **place)


def _set_titles(axes: Any, chart: Chart, across: int) -> None:
    """The note stands opposite the title, or under it where the two would meet."""
    title, note = typeset(chart.title), typeset(chart.note)
    room = 96 / across - 10
    title = "\n".join(textwrap.wrap(title, max(12, int(room / 1.15))))
    is_tight = bool(note) and 1.25 * len(title) + len(note) > room
    axes.set_title(title + "\n" * (is_tight and bool(title)), loc="left", fontweight="bold")
    axes.set_title(note, loc="right", fontsize=8.5)


def _legend_place(chart: Chart, keys: list[tuple[Any, str]], across: int) -> dict[str, Any]:
    """Outside the axes where it would hide data, or where its keys would pass for points."""
    if any(isinstance(each, Land) for each in chart.series):
        under = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 2.4}
        return under | {"ncols": min(len(keys), 4), "frameon": False, "handlelength": 1.5}
    points = [each for each in chart.series if isinstance(each, Points)]
    is_long = len(keys) > _MOST_LEGEND_INSIDE
    if across > 1 and (is_long or points):
        under = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.2}
        return under | {"ncols": 2 if across == 2 or is_long else 1, "frameon": False}
    if is_long or any(each.label for each in points):
        return {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    return {"loc": "best"}


def _set_axis(drawn: Any, axis: Axis, scale: Scale, cells: int) -> None:
    drawn.set_label_text(axis_name(axis.label))
    if axis.ticks is None and not (scale.log or axis.longitude or axis.latitude):
        return
    named = [tick for tick in ticks.across(axis, scale, cells) if tick.label]
    places = scale.low + scale.length * np.array([tick.fraction for tick in named])
    labels = [printable(tick.label) for tick in named]
    if axis.longitude or axis.latitude:
        labels = [re.sub(r"(?<=\d)(?=[NSEW]?$)", "°", label) for label in labels]
    elif axis.ticks is None:
        labels = [_POWER_OF_TEN.sub(_raised, label) for label in labels]
    else:
        drawn.grid(visible=False)
    drawn.set_ticks(10**places if scale.log else places, labels)
    drawn.set_minor_formatter("")
    if scale.log and scale.length < 10:
        drawn.grid(which="minor", color="0.96")
    elif scale.log:
        drawn.set_ticks([], minor=True)


def _raised(found: re.Match[str]) -> str:
    factor = "" if found[1] == "1" else f"{found[1]}×"
    return f"{factor}10{found[2].translate(_RAISED)}"
