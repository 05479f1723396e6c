"""The numbered integers and reals of a header, as the agencies' manuals number them: from 1."""

import math
import re
from dataclasses import dataclass

from smtui.formats.parsing import header
from smtui.formats.parsing.fixed_width import Layout, read_fixed
from smtui.formats.parsing.reading import RawFile

_UNPRINTABLE = re.compile(r"\*+| *[-+]?(nan|inf|infinity)", re.IGNORECASE)


@dataclass(frozen=True)
class Slots:
    values: tuple[float, ...]
    null: float | None = None

    def __getitem__(self, slot: int) -> float | None:
        """The value, or None where it is the null or the header is too short to have it."""
        if not 1 <= slot <= len(self.values):
            return None
        value = self.values[slot - 1]
        is_null = self.null is not None and math.isclose(value, self.null, rel_tol=1e-6)
        return None if is_null or math.isnan(value) else value


def read_slots(
    file: RawFile, start: int, count: int, layout: Layout, null: float | None = None
) -> tuple[Slots, int]:
    """A block of header values, and the line after it.

    A value too large for its field may be printed as stars, or push the rest of its line along.
    """
    lines = file.header(start, layout.lines_for(count))
    values: list[float] = []
    for line, text in enumerate(lines, start):
        due = min(layout.per_line, count - len(values))
        fields = [text[at * layout.width : (at + 1) * layout.width] for at in range(due)]
        if any(unprintable := [bool(_UNPRINTABLE.fullmatch(each)) for each in fields]):
            pairs = zip(fields, unprintable, strict=True)
            row = [None if lost else header.number(each) for each, lost in pairs]
            values += [math.nan if value is None else value for value in row]
        else:
            values += read_fixed(file, line, due, layout, "header values")[0].tolist()
    return Slots(tuple(values), null), start + len(lines)
