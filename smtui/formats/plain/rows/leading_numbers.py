"""First lines of numbers that hold no samples, but a count, an interval or the columns' numbers."""

import re

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.formats.plain.cells import Dialect, is_blank, is_row
from smtui.formats.plain.doubts import Doubt, quoted, way
from smtui.formats.plain.rows.body import Body
from smtui.formats.plain.rows.grid import Grid
from smtui.formats.plain.times import is_usual_interval
from smtui.model.options import PlainLayout
from smtui.model.table import Floats

_NEIGHBOURS = 20
_MOST_NUMBERS = 4


def first_full_row(file: RawFile, body: Body, layout: PlainLayout, flat: bool) -> int:
    """Past any first lines that are not shaped like the rest. In a `flat` file, shapes vary."""
    if len(body.sample) < 3 or body.text_columns or layout.transposed:
        return body.start
    if flat:
        odd = 0 if layout.skip == body.start else _lines_of_sizes(body)
    else:
        odd = next((at for at, cells in enumerate(body.sample[:4]) if _fits(cells, body)), 0)
    near = range(body.start, min(body.start + 12, body.stop))
    rows = [at for at in near if not is_blank(file.lines[at])]
    return (
        rows[odd]
        if odd < len(rows) and all(is_row(file.lines[at]) for at in rows[:odd])
        else body.start
    )


def _fits(cells: list[str], body: Body) -> bool:
    if any(map(body.dialect.is_text, cells)):
        return False
    usual = body.sample[min(4, len(body.sample) - 2)]
    filled, due = (sum(map(bool, each)) for each in (cells, usual))
    is_padded = filled < due and filled <= 3 and len(cells) > 2 and all(cells[:filled])
    return filled == due or (len(cells) == body.width and not is_padded)


def _lines_of_sizes(body: Body) -> int:
    """How many first lines hold just a count and an interval, above numbers with decimals."""
    if not any(body.dialect.decimal in cell for cells in body.sample[2:] for cell in cells):
        return 0
    for lines in (1, 2):
        cells = [cell for each in body.sample[:lines] for cell in each if cell]
        has_count = any(cell.isdigit() and int(cell[:12]) >= 10 for cell in cells)
        has_interval = any(is_usual_interval(body.dialect.number(cell) or 0) for cell in cells)
        if len(cells) <= 3 and has_count and has_interval:
            return lines
    return 0


def count_leading_rows(file: RawFile, grid: Grid, dialect: Dialect, pinned: bool) -> int:
    """How many first rows of the right shape are no samples. If `pinned`, only the certain ones."""
    values = grid.values
    width = int((~np.isnan(values[:_NEIGHBOURS])).any(axis=0).sum())
    if len(values) < 3 or not width or values.shape[1] > 64:
        return 0
    cells = [dialect.cells(file.lines[int(line)]) for line in grid.lines[: _NEIGHBOURS + 3]]
    if not pinned and _numbers_the_columns(cells, values):
        return 1
    most = min(_MOST_NUMBERS // width, 3, len(values) - 2)
    total = int(np.count_nonzero(~np.isnan(values))) if most else 0
    has_decimals = all(dialect.decimal in "".join(each) for each in cells[3:])
    for rows in range(most, 0, -1):
        top, rest, numbers = values[:rows], values[rows:], total - rows * width
        counts = [
            float(top[row, column])
            for row, column in np.argwhere(np.isin(top, (len(rest), numbers, numbers / 2)))
            if _stands_out(top[row, column], rest[:, column], 2)
            or (top[row, column] >= 10 and cells[row][column].isdigit() and has_decimals)
        ]
        if counts and any(map(is_usual_interval, top.ravel())):
            return rows
        if counts and counts[-1] >= 10 and counts[-1] in top[-1] and not pinned:
            return rows
    if most and not pinned and len(values) >= 12:
        _ask_about_odd_rows(file, grid, cells, most)
    return 0


def is_numbering(cells: list[str]) -> bool:
    """Whether they are 0, 1, 2, as pandas heads columns that have no names."""
    numbers = cells[1:] if cells[:1] == [""] else cells
    return bool(numbers) and numbers == [str(at) for at in range(len(numbers))]


def _numbers_the_columns(cells: list[list[str]], values: Floats) -> bool:
    """The rows below such headings have an index that starts at 0, or decimals in every cell."""
    if not is_numbering(cells[0]):
        return False
    if not cells[0][0]:
        return bool(values[1, 0] == 0 and values[2, 0] > 0)
    if not all(re.search("[.e]", cell) for row in cells[1:] for cell in row):
        return False
    return len(cells[0]) > 2 or cells[1] == ["0.0"] or (len(cells[0]) == 2 and not values[1, 0])


def _stands_out(value: float, column: Floats, times: float) -> bool:
    """Whether it lies far outside the range of the samples that follow it."""
    near = column[:_NEIGHBOURS]
    near = near[~np.isnan(near)]
    return bool(len(near) and abs(value - np.median(near)) > times * np.ptp(near))


def _ask_about_odd_rows(file: RawFile, grid: Grid, cells: list[list[str]], most: int) -> None:
    """A count that does not fit, or an interval alone, cannot be told from a sample for sure."""
    values = grid.values
    odd = next((row for row in range(most) if not _is_odd(row, values, cells, most)), most)
    if not odd:
        return
    line, after = int(grid.lines[0]), int(grid.lines[odd])
    interval = [float(each) for each in values[:odd].ravel() if is_usual_interval(each)][:1]
    what = f"a count, though {len(values) - odd:,} rows follow"
    if interval == [values[0, 0]]:
        what = "the interval"
    settings = {"dt": interval[0]} if interval else {}
    ways = [way("as no sample", skip=after, **settings), way("as a sample", skip=line)]
    raise Doubt(f"{quoted(file.lines[line])} may be a sample, or {what}", line, ways)


def _is_odd(row: int, values: Floats, cells: list[list[str]], first_sure: int) -> bool:
    """Whether it has a number that could be a count or an interval, and is unlike those below."""
    for column, cell in enumerate(cells[row][: values.shape[1]]):
        value, rest = float(values[row, column]), values[first_sure:, column]
        is_count = value >= 10 and value == int(value)
        if not (is_count or (is_usual_interval(value) and values.shape[1] == 1)):
            continue
        tails = {_tail(each[column]) for each in cells[first_sure:] if column < len(each)}
        times = 2 if abs(value - len(values)) <= 3 else 10
        unlike = len(tails) == 1 and _tail(cell) not in tails
        unlike |= times == 2 and not _tail(cell) and 0 not in tails
        if (unlike or _stands_out(value, rest, times)) and np.nan_to_num(rest).any():
            return True
    return False


def _tail(cell: str) -> int:
    return len(cell.lstrip("+-0123456789"))
