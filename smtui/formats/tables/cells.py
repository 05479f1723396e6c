"""A text table as it was parted, before anything is made of it."""

from collections.abc import Sequence
from dataclasses import dataclass

from smtui.formats.tables.grid import Grid
from smtui.model.table import Floats, Rows

CELL_END = "\0"  # joins a column's cells, which take far less memory as one string


class Surveyed:
    """A column that is still in its file's bytes. As a `str`, it is its cells joined."""

    def __init__(self, grid: Grid, place: int) -> None:
        self._grid, self._place = grid, place
        self.is_odd = bool(grid.survey.is_odd[place])
        self.decimals = grid.survey.decimals(place)

    def has_negatives(self) -> bool:
        return self._grid.has_negatives(self._place)

    def joined(self, rows: Rows | None) -> str:
        return self._grid.joined(self._place, rows)

    def numbers(self, rows: Rows | None) -> Floats:
        """Of a column that is not odd."""
        return self._grid.numbers(self._place, rows)

    def __str__(self) -> str:
        return self.joined(None)


@dataclass(frozen=True, eq=False)
class Cells:
    name: str  # of the file, for messages
    separator: str
    headings: Sequence[str]
    columns: Sequence[str | Surveyed]  # each one's cells, joined by CELL_END
    lines: Rows  # on which each row ends
    asides: Sequence[str] = ()  # its titles, comments and footers
    is_sheet: bool = False  # of a workbook, whose numbers have a decimal point
