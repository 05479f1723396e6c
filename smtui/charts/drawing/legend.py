"""What tells a chart's series apart, and the key that says so."""

from typing import NamedTuple

from smtui.charts.drawing.chart import Band, Bars, Chart, Heat, Line, Points, Shade, Trace
from smtui.charts.drawing.ink import Ink
from smtui.charts.drawing.reduce import heat_scale
from smtui.charts.drawing.sheet import cells_of
from smtui.text.display import number_text

_MOST_MARKERS = 300  # past this many points, dots show their shape better
GAP = 2
_LETTERS = "abcdefghjkmnpqrstuwyz"  # none that looks like a marker or a stroke


class Entry(NamedTuple):
    pieces: tuple[tuple[str, str], ...]  # text and style

    @property
    def width(self) -> int:
        return sum(cells_of(text) for text, _ in self.pieces)


def marked_lines(chart: Chart) -> list[Line | Trace]:
    """The lines that need a letter or dashes, since only their colour would tell them apart."""
    lines = [
        each
        for each in chart.series
        if isinstance(each, Trace)
        or (isinstance(each, Line) and not (each.dashed or each.backdrop))
    ]
    named = [line for line in lines if line.label and line.colour != "muted"]
    return named if len(lines) > 1 else []


def letter_of(line: Line | Trace, marked: list[Line | Trace]) -> str:
    """A letter names a line, where a symbol would pass for a measured point."""
    labels = list(dict.fromkeys(each.label for each in marked))
    return _LETTERS[labels.index(line.label) % len(_LETTERS)]


def is_sized(points: Points) -> bool:
    """Whether a terminal shows their sizes, which it can do only for circles."""
    return points.sizes is not None and points.marker != "star"


def shape_of(points: Points, chart: Chart) -> str:
    if points.marker != "auto" or points.sizes is not None:
        return "auto" if points.marker == "dot" and points.sizes is not None else points.marker
    alone = sum(isinstance(each, Points) for each in chart.series) == 1
    return "dot" if alone and len(points.x) > _MOST_MARKERS else "auto"


def entries(chart: Chart, ink: Ink) -> list[Entry]:
    marked, frame = marked_lines(chart), ink.characters.frame
    found = []
    for series in chart.series:
        if isinstance(series, Heat):
            found.append(_colour_scale(series, ink))
        elif isinstance(series, Points) and series.shade:
            found += _classes(series.shade, ink)
        elif isinstance(series, Line | Trace | Band | Points | Bars) and series.label:
            if isinstance(series, Bars):
                sample = ink.characters.bar[-1]
            elif isinstance(series, Band):
                sample = ink.characters.band * 2
            elif isinstance(series, Points) and is_sized(series):
                sample = ink.characters.sizes
            elif isinstance(series, Points):
                sample = ink.marker(series.colour, shape_of(series, chart))
            elif series in marked:
                sample = frame[1] + letter_of(series, marked)
            else:
                sample = "- -" if isinstance(series, Line) and series.dashed else frame[1] * 2
            found.append(Entry(((sample, ink.style(series.colour)), (f" {series.label}", ""))))
    return list(dict.fromkeys(found))


def _colour_scale(heat: Heat, ink: Ink) -> Entry:
    low, high = (number_text(value, 3) for value in heat_scale(heat).limits)
    ramp = [("█", colour) for colour in ink.heat_colours] or [(ink.characters.shades, "")]
    return Entry(((f"{low} ", ""), *ramp, (f" {high} {heat.label}".rstrip(), "")))


def _classes(shade: Shade, ink: Ink) -> list[Entry]:
    """The symbols with the edges between them, as in `o < 5 < O < 10 < @`."""
    from smtui.charts.drawing.shading import CLASSES, classify, edges_of, levels_of

    shades, edges = ink.shades(shade.diverging), edges_of(shade)
    first, *rest = (shades[level] for level in levels_of(edges))
    pieces = [first]
    for edge, symbol in zip(edges, rest, strict=True):
        pieces += [(f" < {number_text(edge, 10)} < ", ""), symbol]
    scale = [Entry(((f"{shade.label}:", ""),))] * bool(shade.label) + [Entry(tuple(pieces))]
    has_gaps = bool((classify(shade) == CLASSES).any())
    return scale + [Entry((shades[CLASSES], (" no value", "")))] * has_gaps


def wrap(legend: list[Entry], width: int, most_lines: int) -> list[list[Entry]]:
    """Entries in lines. Those that there is no room for are counted at the end."""
    lines: list[list[Entry]] = []
    for entry in legend:
        if not lines or width_of([*lines[-1], entry]) > width:
            lines.append([])
        lines[-1].append(entry)
    if len(lines) <= most_lines or most_lines <= 0:
        return lines[: max(0, most_lines)]
    lines = lines[:most_lines]
    while len(lines[-1]) > 1 and width_of(lines[-1]) + GAP + len("+99 more") > width:
        lines[-1].pop()
    lines[-1].append(Entry(((f"+{len(legend) - sum(map(len, lines))} more", ""),)))
    return lines


def width_of(line: list[Entry]) -> int:
    return sum(entry.width + GAP for entry in line) - GAP if line else 0
