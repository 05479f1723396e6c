"""A map's land and scale bar on matplotlib's axes."""

from typing import Any

import numpy as np

from smtui.charts.drawing.chart import Chart, Land, Points
from smtui.charts.drawing.ground import scale_bar
from smtui.charts.drawing.scale import Scale

_LAND, _COAST = "#e8e6df", "0.4"
_CORNERS = {
    "lower left": (0, 0),
    "lower right": (1, 0),
    "upper left": (0, 1),
    "upper right": (1, 1),
}


def add_land(axes: Any, chart: Chart, land: Land, x: Scale, y: Scale) -> None:
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    outlines, coast = land.in_view(x.limits, y.limits)
    known = ~np.isnan(outlines[:, 0])
    if known.any():
        codes = np.where(np.append(False, known[:-1]), Path.LINETO, Path.MOVETO)
        shape = Path(outlines[known], codes[known])
        axes.add_patch(PathPatch(shape, facecolor=_LAND, linewidth=0, zorder=0.2))
    axes.plot(coast[:, 0], coast[:, 1], color=_COAST, linewidth=0.5, zorder=1)
    axes.spines[:].set_visible(True)
    axes.grid(color="0.8", linewidth=0.3)
    if bar := scale_bar(x, y):
        _add_scale_bar(axes, *bar, _emptiest_corner(chart, x, y))


def _add_scale_bar(axes: Any, part: float, text: str, corner: str) -> None:
    from matplotlib.offsetbox import AnchoredOffsetbox, AuxTransformBox, TextArea, VPacker
    from matplotlib.patches import Rectangle

    line = AuxTransformBox(axes.transAxes)
    line.add_artist(Rectangle((0, 0), part, 0.007, facecolor="0.1", linewidth=0))
    both = VPacker(children=[TextArea(text, textprops={"size": 8}), line], align="center", sep=3)
    bar = AnchoredOffsetbox(corner, child=both, pad=0.3, borderpad=0.6)
    bar.patch.set(alpha=0.7, linewidth=0)
    bar.set_zorder(2.5)
    axes.add_artist(bar)


def _emptiest_corner(chart: Chart, x: Scale, y: Scale) -> str:
    layers = [each for each in chart.series if isinstance(each, Points)]

    def hidden(corner: str) -> int:
        right, top = _CORNERS[corner]
        apart = ((abs(x.fraction(p.x) - right), abs(y.fraction(p.y) - top)) for p in layers)
        return sum(int(np.count_nonzero((across < 0.33) & (up < 0.13))) for across, up in apart)

    return min(_CORNERS, key=hidden)
