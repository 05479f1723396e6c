"""What values a column holds, for pick-lists and hints."""

from dataclasses import dataclass

import numpy as np

from smtui.model.field import Field, Value
from smtui.model.table import Table, TextColumn
from smtui.text.display import show

MOST_VALUES = 2000


@dataclass(frozen=True)
class Inventory:
    field: Field
    counts: dict[Value, int]  # the first MOST_VALUES, in order
    distinct: int
    last: Value | None
    missing: int

    @property
    def sketch(self) -> str:
        """The range of a number, or the first few texts, as they could be typed."""
        values = list(self.counts)
        if not values:
            return "(none)"
        if self.field.kind == "text" or len(values) == 1:
            names = (self.field.code_name(str(v)) or show(self.field, v) for v in values[:12])
            return ", ".join(names)
        return f"{show(self.field, values[0])}..{show(self.field, self.last)}"


def inventory(table: Table, name: str) -> Inventory:
    column = table.column(name)
    if isinstance(column, TextColumn):
        counts = np.bincount(column.codes, minlength=len(column.values))
        used = np.flatnonzero((counts > 0) & (column.values != ""))
        found: dict[Value, int] = {}
        for code in used[: MOST_VALUES * 10].tolist():
            text = str(column.values[code])
            found[text] = found.get(text, 0) + int(counts[code])
        distinct = len(found) + max(0, len(used) - MOST_VALUES * 10)
        ordered = sorted(found, key=lambda text: str(text).casefold())
        listed = {text: found[text] for text in ordered[:MOST_VALUES]}
        last, present = ordered[-1] if ordered else None, int(counts[used].sum())
    else:
        values, counts = np.unique(column[~np.isnan(column)], return_counts=True)
        listed = dict(zip(values[:MOST_VALUES].tolist(), counts.tolist(), strict=False))
        distinct, present = len(values), int(counts.sum())
        last = float(values[-1]) if distinct else None
    return Inventory(table.field(name), listed, distinct, last, len(column) - present)
