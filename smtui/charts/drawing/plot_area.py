"""A chart's series, drawn into the cells inside its axes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from smtui.charts.drawing.chart import (
    Band,
    Bars,
    Chart,
    Heat,
    Land,
    Line,
    Mark,
    Points,
    Rule,
    Shade,
    Trace,
)
from smtui.charts.drawing.ink import Ink
from smtui.charts.drawing.layout import Panel
from smtui.charts.drawing.legend import is_sized, letter_of, marked_lines, shape_of
from smtui.charts.drawing.pen import stroke
from smtui.charts.drawing.reduce import greatest_by_cell, heat_scale, owner_by_cell, trace_points
from smtui.charts.drawing.scale import is_backdrop
from smtui.charts.drawing.sheet import SPACE, Sheet, cells_of
from smtui.model.table import Floats, Mask

_MARKER_SPACING = 24  # cells between the letters that name a line
_DASH = 3  # dots
_STIPPLE = 8  # dots between those that mark the land


def _codes(characters: str) -> NDArray[np.uint32]:
    return np.frombuffer(characters.encode("utf-32-le"), dtype="<u4")


class PlotArea:
    def __init__(self, sheet: Sheet, panel: Panel, ink: Ink) -> None:
        self._sheet, self._panel, self._ink = sheet, panel, ink
        self._chart: Chart = panel.chart
        self._rows, self._columns = panel.rows, panel.columns
        inside = np.s_[panel.top : panel.top + panel.rows, panel.left : panel.left + panel.columns]
        self._codes, self._styles = sheet.codes[inside], sheet.styles[inside]
        self._bits = np.zeros(self._codes.shape, dtype=np.uint8)
        self._down, self._along = ink.characters.bits.shape  # dots in a cell
        self._taken = np.zeros(self._codes.shape, dtype=bool)  # by a point

    def draw(self) -> None:
        series = self._chart.series
        for each in sorted(series, key=lambda s: (not is_backdrop(s), self._is_symbols(s))):
            if isinstance(each, Line | Trace):
                self._line(each)
            elif isinstance(each, Land):
                self._land(each)
            elif isinstance(each, Points):
                self._points(each)
            elif isinstance(each, Bars):
                self._bars(each)
            elif isinstance(each, Heat):
                self._heat(each)
        named = marked_lines(self._chart)
        for number, line in enumerate(named):
            self._name_line(line, letter_of(line, named), (number + 0.5) / len(named))
        for rule in (each for each in series if isinstance(each, Rule)):
            self._rule(rule)
        for band in (each for each in reversed(series) if isinstance(each, Band)):
            self._band(band)
        # Text is last: it may hold wide characters, which nothing else knows how to cover.
        for mark in (each for each in series if isinstance(each, Mark)):
            self._mark(mark)
        self._letter()

    def _is_symbols(self, series: object) -> bool:
        """These go over every line, so that a fitted line hides no point."""
        return isinstance(series, Points) and shape_of(series, self._chart) != "dot"

    def _x(self, values: ArrayLike) -> Floats:
        """Cells from the left."""
        return self._panel.x.fraction(values) * self._columns

    def _y(self, values: ArrayLike) -> Floats:
        """Cells from the top."""
        fraction = self._panel.y.fraction(values)
        return (fraction if self._chart.y.downward else 1 - fraction) * self._rows

    def _locate(
        self, x: ArrayLike, y: ArrayLike, down: int = 1, along: int = 1
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], Mask]:
        """The row and column of each point in view, and which points those are."""
        across, below = np.atleast_1d(self._x(x)), np.atleast_1d(self._y(y))
        seen = np.abs(across - self._columns / 2) <= self._columns / 2 + 1e-6
        seen &= np.abs(below - self._rows / 2) <= self._rows / 2 + 1e-6
        rows = (below[seen] * down).astype(np.intp).clip(0, self._rows * down - 1)
        return rows, (across[seen] * along).astype(np.intp).clip(0, self._columns * along - 1), seen

    def _style(self, series: Line | Trace | Band | Points | Bars | Rule) -> int:
        return self._sheet.style_number(self._ink.style(series.colour))

    def _xy(self, line: Line | Trace) -> tuple[ArrayLike, ArrayLike]:
        if isinstance(line, Line):
            return line.x, line.y
        return trace_points(line, self._panel.x.limits, self._columns * self._along)

    def _stroke(self, line: Line | Trace) -> Mask:
        x, y = self._xy(line)
        size = self._columns * self._along, self._rows * self._down
        return stroke(self._x(x) * self._along, self._y(y) * self._down, *size)

    def _line(self, line: Line | Trace) -> None:
        dots = self._stroke(line)
        if isinstance(line, Line) and line.dashed:
            columns, rows = np.nonzero(dots.T)
            gaps = np.arange(len(rows)) // _DASH % 2 == 1
            dots[rows[gaps], columns[gaps]] = False
        self._lay(dots, self._style(line), line.colour == "muted")

    def _land(self, land: Land) -> None:
        """The coast, and a sparse stipple that tells the land from the sea."""
        from smtui.charts.drawing.ground import on_land

        x, y = self._panel.x, self._panel.y
        outlines, coast = land.in_view(x.limits, y.limits)
        dots = self._stroke(Line(coast[:, 0], coast[:, 1]))
        if self._ink.glyphs == "braille":
            height, width = dots.shape
            rows, columns = np.arange(1, height, _STIPPLE), np.arange(0, width, _STIPPLE // 2)
            longitudes = x.low + x.length * (columns + 0.5) / width
            inland = on_land(outlines, longitudes, y.high - y.length * (rows + 0.5) / height)
            inland &= np.indices(inland.shape).sum(axis=0) % 2 == 0
            dots[np.ix_(rows, columns)] |= inland
        self._lay(dots, self._sheet.style_number(self._ink.style("muted")), faint=True)

    def _band(self, band: Band) -> None:
        """It fills the cells that nothing else has used."""
        x, edges = self._x(band.x), (self._y(band.low), self._y(band.high))
        order = np.argsort(x)[: np.count_nonzero(~np.isnan(x))]
        if not len(order):
            return
        middles = np.arange(self._columns) + 0.5
        one, other = (np.interp(middles, x[order], y[order], np.nan, np.nan) for y in edges)
        rows = np.arange(self._rows)[:, None] + 0.5
        free = (rows >= np.minimum(one, other)) & (rows <= np.maximum(one, other))
        free &= self._codes == SPACE
        self._codes[free] = ord(self._ink.characters.band)
        style = self._ink.style(band.colour)
        self._styles[free] = self._sheet.style_number(style and f"dim {style}")

    def _letter(self) -> None:
        """The scale bar, and then the points' names, those of the last series first."""
        series = self._chart.series
        named = [each for each in reversed(series) if isinstance(each, Points) and each.names]
        is_map = any(isinstance(each, Land) for each in series)
        if not (named or is_map):
            return
        from smtui.charts.drawing.ground import scale_bar
        from smtui.charts.drawing.lettering import Lettering

        lettering = Lettering(self._sheet, self._panel, self._ink, self._taken)
        if is_map and (bar := scale_bar(self._panel.x, self._panel.y)):
            lettering.scale_bar(*bar)
        for points in named:
            rows, columns, seen = self._locate(points.x, points.y)
            crowd = np.zeros(self._codes.shape, dtype=np.intp)
            np.add.at(crowd, (rows, columns), 1)
            if 2 * np.count_nonzero(crowd == 1) < len(rows):
                continue  # in a view so wide, the few that stand alone would seem to matter most
            style = "" if points.shade else self._ink.style(points.colour)
            for row, column, at in zip(rows, columns, np.flatnonzero(seen), strict=True):
                # One symbol that stands for several points takes none of their names.
                if points.names[at] and crowd[row, column] == 1:
                    lettering.name(int(row), int(column), points.names[at], style)

    def _lay(self, dots: Mask, style: int, faint: bool) -> None:
        """Add dots. A cell has one colour, so faint ones give way to any that come later."""
        cells = dots.reshape(self._rows, self._down, self._columns, self._along)
        bits = (cells * self._ink.characters.bits[:, None, :]).sum(axis=(1, 3), dtype=np.uint8)
        used = bits != 0
        if faint:
            used &= self._bits == 0
        else:
            bits = self._bits = self._bits | bits
        self._codes[used] = _codes(self._ink.characters.dots)[bits[used]]
        self._styles[used] = style

    def _name_line(self, line: Line | Trace, letter: str, phase: float) -> None:
        """Its letter a few times along it, out of step with those of its neighbours."""
        x, y = self._xy(line)
        rows, columns, _ = self._locate(x, y)
        wanted = max(1, min(self._columns // _MARKER_SPACING, 3))
        for target in (np.arange(wanted) + phase) / wanted if len(rows) else ():
            # By position across the chart, unless the line is mostly upright.
            places = columns if np.ptp(columns) >= np.ptp(rows) else rows
            at = np.abs(places - (places.min() + target * np.ptp(places))).argmin()
            if not self._taken[rows[at], columns[at]]:
                self._codes[rows[at], columns[at]] = ord(letter)
                self._styles[rows[at], columns[at]] = self._style(line)

    def _points(self, points: Points) -> None:
        if points.shade:
            self._shaded(points, points.shade)
            return
        shape = shape_of(points, self._chart)
        if shape == "dot" and self._ink.glyphs == "braille":
            rows, columns, _ = self._locate(points.x, points.y, self._down, self._along)
            dots = np.zeros((self._rows * self._down, self._columns * self._along), dtype=bool)
            dots[rows, columns] = True
            self._lay(dots, self._style(points), points.colour == "muted")
            return
        rows, columns, seen = self._locate(points.x, points.y)
        self._taken[rows, columns] = True
        if points.sizes is None or not is_sized(points):
            self._codes[rows, columns] = ord(self._ink.marker(points.colour, shape))
        else:
            ramp = _codes(self._ink.characters.sizes)
            sizes = np.nan_to_num(points.sizes[seen]).clip(0, 0.999) * len(ramp)
            largest = np.zeros(self._codes.shape, dtype=np.intp)
            np.maximum.at(largest, (rows, columns), sizes.astype(np.intp))
            self._codes[rows, columns] = ramp[largest[rows, columns]]
        self._styles[rows, columns] = self._style(points)

    def _shaded(self, points: Points, shade: Shade) -> None:
        from smtui.charts.drawing.shading import classify, drawing_order

        order = drawing_order(shade)
        rows, columns, seen = self._locate(points.x[order], points.y[order])
        symbols, styles = zip(*self._ink.shades(shade.diverging), strict=True)
        levels = classify(shade)[order][seen]
        self._codes[rows, columns] = _codes("".join(symbols))[levels]
        self._styles[rows, columns] = np.array([*map(self._sheet.style_number, styles)])[levels]
        self._taken[rows, columns] = True

    def _bars(self, bars: Bars) -> None:
        if len(bars.heights) == 0:
            return
        characters, scale = self._ink.characters, self._panel.y
        edges, parts = self._x(bars.edges), len(characters.bar) - 1
        tops = scale.fraction(np.where(bars.heights == 0, np.nan, bars.heights)) * self._rows
        tops = greatest_by_cell(tops, edges, self._columns)
        floor = 0.0 if scale.log else float(scale.fraction(0.0)) * self._rows
        floor = float(np.round(np.clip(floor, 0, self._rows)))
        owners = owner_by_cell(edges, self._columns)
        if bars.gap:
            wide = np.diff(edges)[owners] >= 2
            tops[wide & (owners != np.append(owners[1:], -1))] = np.nan
        level = np.arange(self._rows)[::-1, None]
        fill = np.round(np.nan_to_num(tops - level).clip(0, 1) * parts).astype(np.intp)
        fill = np.where(level >= floor, fill, np.where(level + 0.5 >= tops, parts, 0))
        # The smallest count still shows.
        fill = np.where((level == floor) & (tops > floor), np.maximum(fill, 1), fill)
        self._codes[fill > 0] = _codes(characters.bar)[fill[fill > 0]]
        self._styles[fill > 0] = self._style(bars)
        if bars.highlight is not None and 0 <= bars.highlight < len(bars.heights):
            chosen = owners == bars.highlight
            middle = (edges[bars.highlight] + edges[bars.highlight + 1]) / 2
            if not chosen.any() and 0 <= middle < self._columns:
                chosen[int(middle)] = True
            lit = chosen & (fill > 0)
            self._codes[lit & (2 * fill >= parts)] = ord(characters.highlight)
            self._styles[lit] = self._sheet.style_number(self._ink.style("accent"))
            row = self._panel.top + self._rows
            for column in np.flatnonzero(chosen).tolist():
                self._sheet.write(row, self._panel.left + column, "▲", self._ink.style("accent"))

    def _heat(self, heat: Heat) -> None:
        if heat.values.size == 0:
            return
        colours = self._ink.heat_colours
        rows = self._rows * (2 if colours else 1)
        levels = heat_scale(heat).fraction(heat.values)
        levels = greatest_by_cell(levels, self._panel.y.fraction(heat.y_edges) * rows, rows)
        levels = greatest_by_cell(levels.T, self._x(heat.x_edges), self._columns).T
        levels = levels if self._chart.y.downward else levels[::-1]
        known, steps = ~np.isnan(levels), len(colours or self._ink.characters.shades)
        levels = (np.nan_to_num(levels).clip(0, 0.999) * steps).astype(np.intp)
        if not colours:
            self._codes[known] = _codes(self._ink.characters.shades)[levels[known]]
            return
        # A half block shows two values in a cell: one as its colour and one as its background.
        known = known[::2] | known[1::2]
        styles = [[self._sheet.style_number(f"{a} on {b}") for b in colours] for a in colours]
        self._codes[known] = ord("▀")
        self._styles[known] = np.array(styles)[levels[::2], levels[1::2]][known]

    def _rule(self, rule: Rule) -> None:
        """A rule gives way to the data that it crosses."""
        frame = self._ink.characters.frame
        for value, is_upright in ((rule.x, True), (rule.y, False)):
            if value is None:
                continue
            place = float(self._x(value) if is_upright else self._y(value))
            length = self._columns if is_upright else self._rows
            if -1e-6 <= place <= length + 1e-6:
                at = min(int(place), length - 1)
                run = np.s_[:, at] if is_upright else np.s_[at, :]
                free = self._codes[run] == SPACE
                self._codes[run][free] = ord(frame[0] if is_upright else frame[-1])
                self._styles[run][free | (rule.colour == "accent")] = self._style(rule)

    def _mark(self, mark: Mark) -> None:
        rows, columns, seen = self._locate(mark.x, mark.y)
        if not seen[0]:
            return
        row, column, width = self._panel.top + int(rows[0]), int(columns[0]), cells_of(mark.text)
        left, style = self._panel.left, self._ink.style(mark.colour)
        if mark.symbol:
            start = column + 2 if column + 2 + width <= self._columns else column - 1 - width
        elif mark.flush_right:
            start = column + 1 - width
        else:
            start = min(column - width // 2, self._columns - width)
        start = max(0, start)
        self._sheet.write(row, left + start, mark.text, style, self._columns - start)
        if mark.symbol:
            self._sheet.write(row, left + column, self._ink.marker(mark.colour), style)
