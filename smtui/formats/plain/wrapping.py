"""Series that run on from row to row, alone or in pairs with their times."""

from dataclasses import replace

import numpy as np

from smtui.formats.plain.doubts import Doubt, way
from smtui.formats.plain.headings import Heading
from smtui.formats.plain.series import Arrangement, Column, codes_for, unbroken
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.times import is_counter, rises
from smtui.formats.plain.titles.statement import Kind
from smtui.model.table import Floats

RUN_ON = "one series that runs on from row to row"
_MOST_BARE_COLUMNS = 3


def _table(columns: list[Column], rows: int | None = None) -> Floats:
    return np.column_stack([each.values[:rows] for each in columns])


def are_pairs(columns: list[Column]) -> bool:
    if len(columns) < 4 or len(columns) % 2:
        return False
    times = _table(columns[::2], 500).ravel()
    steps = np.diff(times[~np.isnan(times)])
    return (
        len(steps) > 2
        and bool((steps > 0).mean() > 0.8)
        and not rises(_table(columns, 500).ravel())
    )


def pairs(sheet: Sheet, columns: list[Column]) -> Arrangement:
    numbers = unbroken(sheet, Column(1, Heading(), _table(columns).ravel(), len(columns)))
    if len(numbers) % 2:
        last = sheet.line(len(sheet.values))
        raise Doubt(
            "the last time has no sample",
            last,
            [way("without that line", last=last)] if last else [],
            "Fill it in",
        )
    pairs = numbers.reshape(-1, 2)
    pairs = pairs[: len(pairs) - int(pairs[::-1].any(axis=1).argmax())]  # zeros fill the last line
    headings = (
        [each.heading for each in columns[:2]]
        if len(columns) > 1 and not sheet.may_be_title
        else [Heading()] * 2
    )
    time, series = (Column(at + 1, headings[at], pairs[:, at], len(columns) / 2) for at in (0, 1))
    return Arrangement([series], time, "pairs of time and value")


def wrapped(columns: list[Column]) -> Arrangement:
    heading = columns[0].heading if len(columns) == 1 else Heading()
    manner = f"{len(columns)} a row" if len(columns) > 1 else "row after row"
    return Arrangement([Column(1, heading, _table(columns).ravel(), len(columns))], None, manner)


def numbers_cards(columns: list[Column]) -> bool:
    """Whether each row ends with its own number, as SHAKE's do."""
    numbers = columns[-1].values[:-1]
    return (
        len(numbers) > 2
        and is_counter(numbers)
        and not is_counter(columns[0].values[:-1])
        and len(columns) > 4
    )


def without_card_numbers(columns: list[Column]) -> list[Column]:
    table = _table(columns)
    last = np.flatnonzero(~np.isnan(table[-1]))[-1]
    if table[-1, last] == table[-2, -1] + 1:
        table[-1, last] = np.nan
    return [replace(each, values=table[:, at]) for at, each in enumerate(columns[:-1])]


def runs_on(sheet: Sheet, time: Column | None, series: list[Column]) -> bool | None:
    """With no headings, the columns are components, or one series. Asks unless the file shows.

    None for two or three in which neither order is smoother, which are taken for components.
    """
    rows, width = len(sheet.values), len(series)
    total = rows * width - sum(bool(np.isnan(each.values[-1])) for each in series)
    counts = {each.value for each in sheet.stated(Kind.COUNT, Kind.BARE)}
    by_order = "rows" if rows == 1 else _smoother_order(_loudest(series))
    by_count = "columns" if rows in counts else ""
    if any(total - width < each <= total for each in counts - {rows}):
        # A count may also be of all the components' samples together.
        by_count = "" if by_order == "columns" else "rows"
    is_ragged = total % width and not sheet.aligned and not time
    verdicts = {by_order, by_count} - {""} or {"rows" if is_ragged else ""}
    has_names = sheet.may_be_title and sheet.aligned
    if verdicts == {"columns"} or (verdicts == {""} and (time or has_names)):
        return False
    if verdicts == {"rows"} and (time is None or by_count):
        return True
    if verdicts == {""} and width <= _MOST_BARE_COLUMNS and not _leans_to_rows(_loudest(series)):
        return None
    codes = codes_for(sheet, time, series)
    ways = [way(f"{width} components", columns=codes)]
    one = way("one series", wrapped="", columns=None if width == len(sheet.headings) else codes)
    ways.insert(0 if width > 3 or by_order == "rows" else 1, one)
    fault = f"its {width} columns{' beside the time' * bool(time)} may be components, or {RUN_ON}"
    raise Doubt(fault, sheet.line(0), ways)


def _loudest(series: list[Column]) -> Floats:
    """The rows about the largest sample, which are enough to show the order."""
    middle = int(np.nanargmax(np.abs(series[0].values)))
    rows = slice(max(middle - 10000, 0), middle + 10000)
    return np.column_stack([each.values[rows] for each in series])


def _leans_to_rows(table: Floats) -> bool:
    """Whether the order of reading is the smoother one, by little but by more than chance."""
    whole = table[~np.isnan(table).any(axis=1)]
    if len(whole) < 8:
        return False
    down, across = (np.abs(np.diff(whole, axis=axis)).mean() for axis in (0, 1))
    around = np.abs(whole[1:, 0] - whole[:-1, -1]).mean()
    return bool(max(across, around) < max(0.7, 1 - 2.5 / len(whole) ** 0.5) * down)


def _smoother_order(table: Floats) -> str:
    """Ground motion changes little from one sample to the next, which shows the way it runs."""
    whole = table[~np.isnan(table).any(axis=1)]
    if len(whole) < 8 or (whole == whole[0]).all():
        return ""
    down = np.abs(np.diff(whole, axis=0)).mean()
    steps = np.abs(np.diff(whole, axis=1)).mean(axis=0)
    around = np.abs(whole[1:, 0] - whole[:-1, -1]).mean()  # from a row's end to the next row
    across = steps.mean()
    # In one series, the step to the next row is like any other.
    alike = max(*steps, around) < (1.5 + 12 / len(whole) ** 0.5) * min(*steps, around)
    if max(across, around) < 0.7 * down and alike:
        return "rows"
    sizes = np.abs(whole).mean(axis=0)
    unequal = sizes.max() > (1.2 + 8 / len(whole) ** 0.5) * sizes.min()
    return "columns" if down < 0.7 * around or across < 0.5 * around or unequal else ""
