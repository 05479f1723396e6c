"""A long table that was cut in parts and set side by side, to fit a page."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from smtui.formats.plain.sheet import Sheet
from smtui.model.options import PlainLayout
from smtui.model.table import Floats

_FEWEST_ROWS = 5


def unfolded(sheet: Sheet, layout: PlainLayout) -> tuple[Sheet, PlainLayout]:
    """The parts one under another, where the times or the numbering of each carry on the last's."""
    values = sheet.values
    if layout.wrapped or layout.pairs or len(values) < _FEWEST_ROWS or values.shape[1] < 4:
        return sheet, layout
    filled = np.flatnonzero(~np.isnan(values[0])).tolist()
    for width in (each for each in range(2, len(filled) // 2 + 1) if not len(filled) % each):
        parts = [filled[at : at + width] for at in range(0, len(filled), width)]
        if not all(_carries_on(values[:, a[0]], values[:, b[0]]) for a, b in pairwise(parts)):
            continue
        headings = [[sheet.headings[at] for at in part] for part in parts]
        codes = _codes(layout, parts, values.shape[1])
        are_alike = all(
            each == headings[0] or not any(x.text for x in each) for each in headings[1:]
        )
        has_more = not np.isnan(np.delete(values, filled, axis=1)).all()
        if codes is None or has_more or not are_alike:
            break
        whole = np.vstack([values[:, part] for part in parts])
        lines = None if sheet.lines is None else np.tile(sheet.lines, len(parts))
        manner = f"in {len(parts)} parts side by side"
        sheet = replace(
            sheet,
            values=whole,
            lines=lines,
            headings=headings[0],
            passed=frozenset(),
            manner=manner,
        )
        return sheet, replace(layout, columns=codes)
    return sheet, layout


def _carries_on(first: Floats, second: Floats) -> bool:
    step = (first[-1] - first[0]) / (len(first) - 1)
    steps = first[1] - first[0], second[0] - first[-1]
    return bool(step > 0 and all(abs(each - step) < 0.3 * step for each in steps)) and bool(
        (np.diff(first) > 0).all()
    )


def _codes(layout: PlainLayout, parts: list[list[int]], width: int) -> tuple[str, ...] | None:
    """Those of one part. None where the layout tells the parts apart."""
    codes = layout.columns
    if len(codes) == width:
        each = {tuple(codes[at] for at in part) for part in parts}
        return each.pop() if len(each) == 1 else None
    return codes if len(codes) in (0, len(parts[0])) else None
