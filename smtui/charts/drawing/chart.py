"""A chart as plain data, which `terminal` draws as text and `image` saves to a file.

Values are always in the data's own units, on a log axis too. What cannot be placed (NaN,
infinity, zero or less on a log axis) is left out by whoever draws, and breaks a line there.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.floating[Any]]

# A place in the palette, or a role. Each place has its own marker as well as its own colour.
Colour: TypeAlias = int | Literal["plain", "muted", "accent"]
Marker: TypeAlias = Literal[
    "auto", "dot", "circle", "triangle", "square", "diamond", "cross", "star"
]


@dataclass(frozen=True)
class Axis:
    label: str = ""  # with its unit: "Time (s)"
    log: bool = False
    limits: tuple[float, float] | None = None  # low, high; None fits the data
    ticks: tuple[tuple[float, str], ...] | None = None  # places and labels; None is round numbers
    downward: bool = False  # a vertical axis on which values grow down the page
    longitude: bool = False  # values may run past 180, and are labelled 170E, 180, 170W
    latitude: bool = False  # labelled 10S, 0, 10N
    include: tuple[float, ...] = ()  # values that fitted limits must reach, such as 0


def unit_in(label: str) -> str:
    """The unit in the brackets that end an axis's label, if there are any."""
    return label.rpartition("(")[2][:-1] if label.endswith(")") else ""


@dataclass(frozen=True, eq=False)
class Line:
    """Points joined in order. NaN lifts the pen, so one line can hold many polylines."""

    x: Numbers
    y: Numbers
    label: str = ""  # in the legend, if given
    colour: Colour = 0
    dashed: bool = False
    backdrop: bool = False  # under the rest, and with no say in the axes' limits: a coastline


@dataclass(frozen=True, eq=False)
class Trace:
    """Evenly spaced samples: a line that needs no array of times, however long it is."""

    y: Numbers
    step: float
    start: float = 0.0
    label: str = ""
    colour: Colour = 0


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves, shaded under everything else: a sigma, a range."""

    x: Numbers  # rising
    low: Numbers
    high: Numbers
    label: str = ""
    colour: Colour = "muted"


@dataclass(frozen=True, eq=False)
class Shade:
    """A value for each of some points, shown by colour and, without colour, by tone or shape."""

    values: Numbers  # NaN is a point with no value
    label: str = ""  # of the scale, with its unit
    log: bool = False
    diverging: bool = False  # about 0, as suits residuals


@dataclass(frozen=True, eq=False)
class Points:
    x: Numbers
    y: Numbers
    label: str = ""
    colour: Colour = 0
    marker: Marker = "auto"
    sizes: Numbers | None = None  # from 0 (smallest) to 1 (largest); drawn as circles
    shade: Shade | None = None
    names: tuple[str, ...] = ()  # one for each point, written beside it where there is room
    size_key: tuple[tuple[float, str], ...] = ()  # sizes and their meanings, for an image's legend


@dataclass(frozen=True, eq=False)
class Bars:
    """Bar i stands from `edges[i]` to `edges[i + 1]`. For categories, give the axis `ticks`."""

    edges: Numbers
    heights: Numbers
    label: str = ""
    colour: Colour = 0
    highlight: int | None = None  # this bar gets a fill and a colour of its own
    gap: bool = False  # part the bars, as suits categories


@dataclass(frozen=True, eq=False)
class Heat:
    """`values[j, i]` fills from `x_edges[i]` and `y_edges[j]` to the next. NaN is left blank."""

    x_edges: Numbers
    y_edges: Numbers
    values: Numbers
    label: str = ""  # of the colour scale, with its unit
    limits: tuple[float, float] | None = None


@dataclass(frozen=True)
class Mark:
    """One labelled point, such as a peak."""

    x: float
    y: float
    text: str = ""
    colour: Colour = "accent"
    symbol: bool = True  # False writes the text alone, centred on the point
    flush_right: bool = False  # text alone ends at the point instead


@dataclass(frozen=True)
class Rule:
    """A line right across the chart, upright at `x` or level at `y`: a cursor, a zero line."""

    x: float | None = None
    y: float | None = None
    colour: Colour = "muted"


@dataclass(frozen=True, eq=False)
class Land:
    """The ground of a map, which also gets a scale bar. Only whoever draws knows what is in view.

    `in_view` takes the limits of longitude and of latitude. It gives the land's closed outlines
    and the coast, each as rows of longitude and latitude with NaN between lines.
    """

    in_view: Callable[[tuple[float, float], tuple[float, float]], tuple[Numbers, Numbers]]


Series: TypeAlias = Line | Trace | Band | Points | Bars | Heat | Mark | Rule | Land


@dataclass(frozen=True, eq=False)
class Chart:
    """One pair of axes. Later series are drawn over earlier ones."""

    series: tuple[Series, ...]
    x: Axis = Axis()
    y: Axis = Axis()
    title: str = ""
    note: str = ""  # a fact shown opposite the title: the peak, a read-out
    # The length on the page of one unit of y over that of one unit of x: 1 for particle motion,
    # 1/cos(latitude) for a map. The limits are widened to keep it. None fills the space.
    aspect: float | None = None
    empty: str = "Nothing to draw"  # shown when no series has a point that can be placed


@dataclass(frozen=True, eq=False)
class Figure:
    """Charts in a grid, filled row by row."""

    charts: tuple[Chart, ...]
    title: str = ""
    columns: int = 1
    share_x: bool = False  # the same limits down each column, labelled once, at the foot
    share_y: bool = False  # the same limits along each row, labelled once, at the left
    caption: str = ""  # under the charts: what was left out, how it was processed
    footnote: str = ""  # in an image only, which leaves its notices and credits behind
