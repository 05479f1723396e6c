"""Turning the rows of a plain table into an array, a block of lines at a time."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.sampling import check_count
from smtui.formats.plain.cells import MARKS, TOUCHING, Dialect, is_blank
from smtui.model.table import Floats, Rows

_LINES_AT_ONCE = 16384
_PLAIN_TEXT = b'0123456789+-.Ee \t\n,;|"'


@dataclass(frozen=True, eq=False)
class Grid:
    values: Floats  # of shape (rows, columns), with NaN for a blank cell
    lines: Rows  # the line of each row
    comments: list[int] = field(default_factory=list)  # lines among the rows

    def transposed(self) -> "Grid":
        values = self.values[:, ~np.isnan(self.values).all(axis=0)].T
        return Grid(values, np.full(len(values), self.lines[0], np.int32))


class BadRow(Exception):
    """A line that does not fit. `column` holds no number, or is None if the row is too wide."""

    def __init__(self, line: int, column: int | None, cells: list[str]) -> None:
        super().__init__()
        self.line, self.column, self.cells = line, column, cells


def read_grid(
    file: RawFile, start: int, stop: int, dialect: Dialect, width: int, passed: Collection[int] = ()
) -> Grid:
    """Narrow rows are filled with blanks, and so are the columns that are `passed` over."""
    values = np.empty((stop - start, width), order="F")
    lines = np.empty(stop - start, np.int32)
    comments, total = [], 0
    for first, last in _blocks(start, stop):
        block = _at_once(file, first, last, dialect, width, passed)
        block = block or _by_line(file, first, last, dialect, width, passed)
        rows = slice(total, total := total + len(block.lines))
        values[rows], lines[rows] = block.values, block.lines
        comments += block.comments
        check_count(file, max(total, 1), first)
    return Grid(values[:total], lines[:total], comments)


def read_flat(file: RawFile, start: int, stop: int, dialect: Dialect) -> Grid:
    """Every number in the order of reading, as one column, however many each line has."""
    values, lines, comments, total = [], [], [], 0
    for first, last in _blocks(start, stop):
        width = len(dialect.cells(file.lines[first]))
        block = _at_once(file, first, last, dialect, width, ())
        for each in [block] if block else _each_line(file, first, last, dialect):
            filled = ~np.isnan(each.values)
            if dialect.separator:  # a blank between two numbers is a missing one
                later = np.maximum.accumulate(filled[:, ::-1], axis=1)[:, ::-1]
                filled = np.maximum.accumulate(filled, axis=1) & later
            values.append(each.values[filled])
            lines.append(np.repeat(each.lines, filled.sum(axis=1)))
            comments += each.comments
            total += len(values[-1])
        check_count(file, max(total // 2, 1), first)
    return Grid(np.concatenate(values).reshape(-1, 1), np.concatenate(lines), comments)


def _each_line(file: RawFile, first: int, last: int, dialect: Dialect) -> Iterator[Grid]:
    for line in range(first, last):
        yield _by_line(file, line, line + 1, dialect, len(dialect.cells(file.lines[line])) or 1, ())


def _blocks(start: int, stop: int) -> Iterator[tuple[int, int]]:
    """The last line, which is often short, stands alone so that the rest go the quick way."""
    for first in range(start, stop - 1, _LINES_AT_ONCE):
        yield first, min(first + _LINES_AT_ONCE, stop - 1)
    yield stop - 1, stop


def _at_once(
    file: RawFile, first: int, last: int, dialect: Dialect, width: int, passed: Collection[int]
) -> Grid | None:
    """The usual case, where every row has plain numbers in the same columns. Otherwise None."""
    data, separator = file.lines.ascii(first, last), dialect.separator
    if dialect.decimal == ",":
        if b"." in data or separator == ",":
            return None
        data = data.replace(b",", b".")
    if not passed and data.translate(None, _PLAIN_TEXT + b"Dd"):
        return None
    text = data.decode()
    if not passed and ("D" in text or "d" in text):
        text = text.replace("D", "E").replace("d", "E")
    rows, lines = text.split("\n"), np.arange(first, last, dtype=np.int32)
    if dialect.width:
        rows, separator = [",".join(dialect.cells(row)) for row in rows], ","
    found = _loaded(rows, separator, width, passed)
    if found is None or len(found) < len(rows):
        kept = [at for at, row in enumerate(rows) if row.strip(MARKS)]
        rows, lines = [rows[at] for at in kept], lines[kept]
        if separator is None:
            rows = TOUCHING.sub(" -", "\n".join(rows)).split("\n")
        found = _loaded(rows, separator, width, passed)
    return None if found is None or len(found) != len(lines) else Grid(found, lines)


def _loaded(
    rows: list[str], separator: str | None, width: int, passed: Collection[int]
) -> Floats | None:
    cells = Dialect(separator).cells(rows[0]) if rows else []
    filled = [column for column, cell in enumerate(cells) if cell and column not in passed]
    if not filled or filled[-1] >= width or (separator is None and len(cells) > width):
        return None
    unused = [column for column in range(len(cells)) if column not in filled]
    if unused and not _are_unused(
        rows, separator, len(cells), [c for c in unused if c not in passed]
    ):
        return None
    try:
        found = np.loadtxt(
            rows,
            delimiter=separator,
            comments=None,
            quotechar='"',
            ndmin=2,
            usecols=filled if unused else None,
        )
    except ValueError:
        return None
    if found.shape[1] != len(filled) or not np.isfinite(found).all():
        return None
    if len(filled) == width:
        return found
    values = np.full((len(found), width), np.nan)
    values[:, filled] = found
    return values


def _are_unused(rows: list[str], separator: str | None, width: int, empty: list[int]) -> bool:
    """Whether all rows are of one width, with nothing in these columns: a spreadsheet's margins."""
    if any(row.startswith("#") for row in rows):
        return False
    if not empty and separator:
        return all(row.count(separator) == width - 1 for row in rows)
    return all(
        len(cells := row.split(separator)) == width and not any(cells[at].strip() for at in empty)
        for row in rows
    )


def _by_line(
    file: RawFile, first: int, last: int, dialect: Dialect, width: int, passed: Collection[int]
) -> Grid:
    rows, lines, comments = [], [], []
    for line, text in enumerate(file.lines[first:last], first):
        if is_blank(text) or not (cells := dialect.cells(text)):
            continue
        if cells[0].startswith("#") and dialect.is_text(cells[0]):  # not a spreadsheet's #N/A
            comments.append(line)
            continue
        row = [
            math.nan if at in passed else dialect.number(cell)
            for at, cell in enumerate(cells[:width])
        ]
        if None in row:
            raise BadRow(line, row.index(None), cells)
        # A last column of remarks may hold the separator.
        if any(cells[width:]) and not (width - 1 in passed and dialect.is_text(cells[width - 1])):
            raise BadRow(line, None, cells)
        rows.append(row + [math.nan] * (width - len(row)))
        lines.append(line)
    return Grid(np.array(rows, np.float64).reshape(-1, width), np.array(lines, np.int32), comments)
