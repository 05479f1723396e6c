"""How the columns of a plain table make series: one each, or one that runs on from row to row."""

from dataclasses import dataclass, replace

import numpy as np

from smtui.formats.parsing.reading import RawFile
from smtui.formats.plain.headings import Heading
from smtui.formats.plain.times import even_interval
from smtui.model.table import Floats, Rows

_MOST_BARE_COLUMNS = 3


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1, as the user counts
    heading: Heading
    values: Floats


def arrange(file: RawFile, columns: list[Column], lines: Rows, notices: list[str]) -> list[Column]:
    """With no time and no headings, the columns are components, or one series wrapped in rows."""
    skipped = np.diff(lines) > 1
    if skipped.any() and not skipped.all():
        line = lines[skipped.argmax()] + 2
        notices.append(f"line {line} holds no numbers and is passed over, not taken for a gap")
    first = columns[0]
    if len(columns) == 1:
        if first.values[0] == len(lines) - 1 > max(10, 2 * np.abs(first.values[1:]).max(initial=0)):
            notices.append("the first number is taken for the count of samples")
            return [replace(first, values=first.values[1:])]
        if len(lines) > 2 and first.values[0] >= 0 and even_interval(first.values):
            notices.append("the only column rises evenly, as a column of times would")
        return columns
    if any(column.heading.text for column in columns):
        return columns
    table = np.column_stack([column.values for column in columns])
    few = len(columns) <= _MOST_BARE_COLUMNS
    order = "rows" if len(table) == 1 else _smoother_order(table) or ("columns" if few else "")
    if order == "rows":
        notices.append(f"the numbers run on from row to row, {len(columns)} a row: one series")
        return [replace(first, values=_run_on(file, table, lines))]
    if order == "columns":
        notices.append(f"the {len(columns)} columns have no headings: each is read as a component")
        return columns
    raise file.error(
        f"its {len(columns)} columns may be components, or one series that runs on from row to row",
        int(lines[0]),
        "Give each column a heading, or put one number on each line",
    )


def _smoother_order(table: Floats) -> str:
    """Ground motion changes little from one sample to the next, which shows the way it runs."""
    whole = table[: len(table) - int(np.isnan(table[-1]).any())]
    if len(whole) < 8:
        return ""
    down = np.abs(np.diff(whole, axis=0)).mean()
    across = np.abs(np.diff(whole, axis=1)).mean()
    around = np.abs(whole[1:, 0] - whole[:-1, -1]).mean()  # from a row's end to the next row
    if max(across, around) < 0.7 * down:
        return "rows"
    return "columns" if down < 0.7 * around or across < 0.5 * around else ""


def _run_on(file: RawFile, table: Floats, lines: Rows) -> Floats:
    column = Column(1, Heading(), table.ravel())
    return unbroken(file, column, np.repeat(lines, table.shape[1]))


def unbroken(file: RawFile, column: Column, lines: Rows) -> Floats:
    """The column down to its last number. A blank before that is refused."""
    blank = np.isnan(column.values)
    count = len(blank) - int(blank[::-1].argmin())
    if blank[:count].any():
        line = int(lines[blank.argmax()])
        raise file.error("a number is missing", line, "Fill it in, or cut the record short of it")
    return column.values[:count]
