"""A figure as lines of styled text, for a terminal of any size."""

import math

from rich.text import Text

from smtui.charts.drawing import legend
from smtui.charts.drawing.chart import Bars, Figure, unit_in
from smtui.charts.drawing.glyphs import Glyphs
from smtui.charts.drawing.ink import PEAK, Ink
from smtui.charts.drawing.layout import Panel, arrange
from smtui.charts.drawing.plot_area import PlotArea
from smtui.charts.drawing.scale import Span, has_data
from smtui.charts.drawing.sheet import Sheet, cells_of, safe
from smtui.text.grid import clip

_SHORT_TITLE = 18  # cells


def draw(
    figure: Figure,
    width: int,
    height: int,
    glyphs: Glyphs = "braille",
    colour: bool = True,
    *,
    own_colours: bool = False,
) -> list[Text]:
    """Exactly `height` lines, none wider than `width`. It is safe to call from any thread.

    `own_colours` keeps to the terminal's own sixteen.
    """
    ink = Ink(glyphs, colour, own_colours)
    sheet = Sheet(max(0, width), max(0, height), ascii_only=glyphs == "ascii")
    layout = arrange(figure, width, height, ink)
    sheet.write(0, 0, layout.title, "bold" * colour)
    for panel in layout.panels:
        if not has_data(panel.chart):
            _draw_head(sheet, panel, ink)
            _draw_centred(sheet, panel, panel.top + panel.rows // 2, panel.chart.empty)
            continue
        _draw_upright_axis(sheet, panel, ink)
        _draw_level_axis(sheet, panel, ink)
        PlotArea(sheet, panel, ink).draw()
        _draw_head(sheet, panel, ink)
    for row, line in enumerate(layout.caption, height - len(layout.caption)):
        sheet.write(row, 0, line, ink.style("muted"))
    return sheet.lines()


def limits_in_view(figure: Figure, width: int, height: int) -> list[tuple[Span, Span]]:
    """Each chart's x and y limits as drawn: a map is widened to keep its shape."""
    return [(p.x.limits, p.y.limits) for p in arrange(figure, width, height, Ink()).panels]


def _draw_head(sheet: Sheet, panel: Panel, ink: Ink) -> None:
    if not panel.head:
        return
    chart, row = panel.chart, panel.top - panel.head
    start, end = panel.left - panel.margin, panel.left + panel.columns
    # The note gives way to the title, and the axis's name to both.
    note_room = min(cells_of(chart.note), end - start - min(cells_of(chart.title), 24) - legend.GAP)
    note_start = end - note_room if note_room >= 4 else end + legend.GAP
    limit = min(end, note_start - legend.GAP)
    label = chart.y.label
    # The unit matters more than the axis's name, and than the end of a long title.
    unit = unit_in(label)
    room = limit - start
    if unit and room - cells_of(unit) - legend.GAP >= _SHORT_TITLE:
        room -= cells_of(unit) + legend.GAP
    column = sheet.write(row, start, chart.title, "bold" * ink.colour, room)
    column += legend.GAP * bool(chart.title)
    if unit and cells_of(label) > limit - column:
        label = unit if cells_of(unit) <= limit - column else ""  # part of a unit is a wrong one
    column = sheet.write(row, column, label, "", limit - column)
    sheet.write(row, note_start, chart.note, "", end - note_start)
    if chart.note.startswith(PEAK) and note_start < end:
        sheet.write(row, note_start, PEAK, ink.style("accent"))
    for number, line in enumerate(panel.legend):
        right = limit if number == 0 else end
        at = max(start, right - legend.width_of(line))
        for entry in line:
            for text, style in entry.pieces:
                at = sheet.write(row + number, at, text, style, right - at)
            at += legend.GAP


def _draw_centred(sheet: Sheet, panel: Panel, row: int, text: str) -> None:
    start = panel.left + max(0, panel.columns - cells_of(text)) // 2
    sheet.write(row, start, text, "", panel.left + panel.columns - start)


def _draw_upright_axis(sheet: Sheet, panel: Panel, ink: Ink) -> None:
    if not panel.margin:
        return
    frame, faint, column = ink.characters.frame, ink.style("muted"), panel.left - 1
    for row in range(panel.top, panel.top + panel.rows):
        sheet.write(row, column, frame[0], faint)
    # Bars stand on the axis line, so their zero is written beside it.
    lowest = (
        panel.rows - 1 + (panel.foot > 0 and any(isinstance(s, Bars) for s in panel.chart.series))
    )
    taken = set()
    for tick in panel.y_ticks:
        below = (tick.fraction if panel.chart.y.downward else 1 - tick.fraction) * panel.rows
        row = max(0, min(math.floor(below + 1e-6), lowest))
        room = panel.margin - 1
        # A number that is cut short would be a wrong number.
        if row not in taken and (cells_of(tick.label) <= room or panel.chart.y.ticks):
            taken.add(row)
            start = column - min(room, cells_of(tick.label))
            sheet.write(panel.top + row, start, tick.label, "", room)
            sheet.write(panel.top + row, column, frame[3], faint)


def _draw_level_axis(sheet: Sheet, panel: Panel, ink: Ink) -> None:
    if not panel.foot:
        return
    frame, faint, axis = ink.characters.frame, ink.style("muted"), panel.chart.x
    row, end = panel.top + panel.rows, panel.left + panel.columns
    corner = frame[2] * bool(panel.margin)
    sheet.write(row, panel.left - len(corner), corner + frame[1] * panel.columns, faint)
    is_inline = panel.foot == 1  # the numbers stand in the axis line, each after its tick
    # In the axis line, among the numbers, the name must leave them room.
    name = _fitted(axis.label, panel.columns * 2 // 3 - 1 if is_inline else panel.columns - 1)
    name = f" {name}" if name else ""
    name_start = end - cells_of(name)
    last = name_start if is_inline else end
    free = panel.left - panel.margin
    for tick in panel.x_ticks:
        column = panel.left + max(0, min(int(tick.fraction * panel.columns), panel.columns - 1))
        text = _shortened(tick.label, panel) if axis.ticks else tick.label
        width = cells_of(text)
        start = column + 1 if is_inline else min(column - (width - 1) // 2, end - width)
        start = max(start, panel.left - panel.margin)
        if text and free <= start and start + width <= last:
            sheet.write(row, column, frame[4], "")
            free = sheet.write(row + (not is_inline), start, text) + 1
        elif not text and not is_inline:
            sheet.write(row, column, frame[5], faint)
    if panel.foot == 3:
        _draw_centred(sheet, panel, row + 2, _fitted(axis.label, panel.columns))
    elif name_start < end:
        # Beside the numbers where they leave room, and else in the axis line.
        sheet.write(row + (not is_inline and free < name_start), name_start, name)


def _fitted(label: str, room: int) -> str:
    """An axis's name, which loses its words before its unit."""
    label, unit = safe(label), safe(f"({unit_in(label)})" if unit_in(label) else "")
    if cells_of(label) <= room:
        return label
    words = room - cells_of(unit) - bool(unit)
    if words < 4:
        return unit if cells_of(unit) <= room else ""
    return f"{clip(label.removesuffix(unit).rstrip(), words)} {unit}".rstrip()


def _shortened(label: str, panel: Panel) -> str:
    """A category's name, cut to its share of the axis."""
    room = max(6, panel.columns // len(panel.x_ticks) - 1)
    is_number = not any(each.isalpha() for each in label.replace("e", ""))
    return label if is_number else clip(safe(label), room)
