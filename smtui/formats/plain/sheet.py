"""A table of numbers, its headings, and all else that its file states."""

from dataclasses import dataclass, field

from smtui.formats.plain.headings import Heading
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.model.table import Floats, Rows

MOST_COLUMNS = 256


@dataclass(frozen=True, eq=False)
class Sheet:
    values: Floats  # of shape (rows, columns), with NaN for a blank cell
    lines: Rows | None  # the line of each row, in a text
    headings: list[Heading]
    said: list[Statement]
    heading_line: int | None = None
    hints: list[Statement] = field(default_factory=list)  # from lines that the layout skips
    passed: frozenset[int] = frozenset()  # columns that were not read
    may_be_title: bool = False  # the headings may be a title of as many words
    aligned: bool = True  # False where only blanks part the cells, so a lost one shifts the rest
    title: tuple[str, ...] = ()
    raw: bool = False
    left_out: tuple[str, ...] = ()  # in words: a MATLAB file's other arrays, or cells at the side
    manner: str = ""  # in words, where the file does not have it as one table of columns
    outer_width: int = 0  # in columns, with any cells at the side
    shows_percent: bool = False  # its workbook has cells that show 0.5 as 50%

    def line(self, row: int) -> int | None:
        return None if self.lines is None else int(self.lines[min(row, len(self.lines) - 1)])

    def stated(self, *kinds: Kind) -> list[Statement]:
        return [each for each in self.said if each.kind in kinds]

    @property
    def swings(self) -> bool:
        """Whether its numbers go below zero, as motion does and a spectrum does not."""
        later = self.values[:, 1:]
        return later.size >= 20 and bool(0.1 < (later < 0).mean() < 0.9)
