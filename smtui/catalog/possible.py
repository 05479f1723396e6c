"""The values that a catalog's columns can have, and the cells that are outside them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from smtui.model.attributes import POSITIONS
from smtui.model.field import Field
from smtui.model.table import Floats, Mask, Table
from smtui.text.display import number_text, printable

_ROUND_THE_EARTH = 20040  # km
RANGES: dict[str, tuple[float, float]] = {
    "EVLAT": (-90, 90), "STLAT": (-90, 90), "EVLON": (-180, 360), "STLON": (-180, 360),
    "EVDEPTH": (-10, 800), "MO": (-5, 10), "MW": (-5, 10), "FREQ": (0, 999), "DAMP": (0, 9),
    "HORANG": (-180, 360), "VERANG": (0, 180), "INTMAX": (0, 12), "STINT": (0, 12),
    "VS30": (0, 6000), "NSAMP": (0, np.inf), "SMPRATE": (0, np.inf),
    **dict.fromkeys(("DIST", "REPI", "RHYPO", "RJB", "RRUP"), (0, _ROUND_THE_EARTH)),
}  # fmt: skip
_MOST_NAMED = 50  # cells of a column


@dataclass(frozen=True)
class Dropped:
    """Cells of one column that are of no use, for one reason."""

    name: str
    reason: str
    cells: dict[int, str]  # by row, from 0

    def told(self, place: str = "row", numbers: Iterable[int] | None = None) -> str:
        """`numbers` are what each of the rows is called, if not its own number from 1."""
        places = defaultdict(list)
        named = list(self.cells.items())[:_MOST_NAMED]
        for number, (_, cell) in zip(numbers or (row + 1 for row, _ in named), named, strict=False):
            places[printable(cell[:40])].append(f"{place} {number}")
        listed = "; ".join(f"{', '.join(where)}: '{cell}'" for cell, where in places.items())
        more = len(self.cells) - len(named)
        return f"{listed}{f' and {more:,} more' if more else ''} in {self.name} {self.reason}"


def impossible(field: Field, values: Floats) -> Mask:
    if field.kind == "time":
        return (
            (values < 0) | (values >= 240000) | (values // 100 % 100 >= 60) | (values % 100 >= 61)
        )
    low, high = RANGES.get(field.name, (-np.inf, np.inf))
    return (values < low) | (values > high)


def why_impossible(field: Field) -> str:
    if field.kind == "time":
        return "is no time of day"
    low, high = RANGES[field.name]
    if high == np.inf:
        return f"is below {low:g}"
    return f"is outside {low:g} to {high:g}{f' {field.unit}' if field.unit else ''}"


def impossible_cells(table: Table) -> Iterator[Dropped]:
    fields = [
        f for f in table.fields if f.kind == "time" or (f.kind == "number" and f.name in RANGES)
    ]
    for field in fields:
        values = table.numbers(field.name)
        if cells := _cells(values, impossible(field, values)):
            yield Dropped(field.name, why_impossible(field), cells)


def half_positions(table: Table) -> Iterator[Dropped]:
    """Each latitude or longitude whose other half is missing or impossible."""
    for pair in POSITIONS:
        values = {name: table.numbers(name) for name in pair}
        sound = {n: ~np.isnan(v) & ~impossible(table.field(n), v) for n, v in values.items()}
        for name, other in (pair, pair[::-1]):
            if cells := _cells(values[name], sound[name] & ~sound[other]):
                yield Dropped(name, f"is no position without {other}", cells)


def _cells(values: Floats, chosen: Mask) -> dict[int, str]:
    rows = np.flatnonzero(chosen)
    return dict(
        zip(rows.tolist(), (number_text(v, 15) for v in values[rows].tolist()), strict=True)
    )
