"""Where the rows of samples start and stop among the other lines of a text."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from smtui.formats.plain.cells import Dialect, find_dialect, is_blank, is_row
from smtui.formats.plain.rows.first_row import RowTest, find_start, is_damaged_row
from smtui.formats.plain.rows.with_words import find_mixed_rows
from smtui.model.options import PlainLayout

_LONGEST_FOOTER = 100  # lines
_SAMPLE_ROWS = 60


@dataclass(frozen=True)
class Body:
    start: int  # the first row
    stop: int  # the line after the last
    dialect: Dialect
    width: int
    text_columns: frozenset[int]
    sample: list[list[str]]  # the cells of the first rows


def find_body(lines: Sequence[str], layout: PlainLayout, told: bool) -> Body | None:
    """None if there are no rows. `told` is whether the user has said that this is a record."""
    first, stop = layout.skip or 0, min(layout.last or len(lines), len(lines))
    mixed = None if layout.width else find_mixed_rows(lines, first, stop, told)
    test = mixed.fits if mixed else _in_fields(layout) if layout.width else is_row
    pinned = layout.skip is not None and first < stop and test(lines[first])
    start = first if pinned else find_start(lines, first, stop, test)
    if start is None:
        return None
    ends = range(stop - 1, max(start, stop - _LONGEST_FOOTER) - 1, -1)
    stop = next((at + 1 for at in ends if test(lines[at]) or is_damaged_row(lines[at])), stop)
    rows = [line for line in _sampled(lines, start, stop) if test(line)]
    if mixed:
        sample = [mixed.dialect.cells(row) for row in rows[:_SAMPLE_ROWS]]
        return Body(start, stop, mixed.dialect, mixed.width, mixed.text_columns, sample)
    heading = next((line for line in reversed(lines[first:start]) if not is_blank(line)), "")
    # The first few may be a count and an interval, which are spelled their own way.
    dialect = find_dialect(rows[3:] if len(rows) > 8 else rows, start, heading, layout)
    sample = [dialect.cells(row) for row in rows[:_SAMPLE_ROWS]]
    return Body(start, stop, dialect, _usual_width(sample, dialect), frozenset(), sample)


def _in_fields(layout: PlainLayout) -> RowTest:
    fields = Dialect(None, layout.decimal or ".", layout.width)
    return lambda line: not is_blank(line) and None not in map(fields.number, fields.cells(line))


def _sampled(lines: Sequence[str], start: int, stop: int) -> list[str]:
    """From the start, the middle and the end, as a record may open with bare zeros."""
    places = (start, (start + stop) // 2, max(start, stop - _SAMPLE_ROWS))
    numbers = {at for place in places for at in range(place, min(place + _SAMPLE_ROWS, stop))}
    return [lines[at] for at in sorted(numbers)]


def _usual_width(sample: list[list[str]], dialect: Dialect) -> int:
    widths, first = Counter(map(len, sample[:-1] or sample)), sample[0]
    width = max(widths, key=lambda each: (widths[each], each == len(first)))
    has_margin = dialect.separator and len(first) > width and not any(first[width:])
    return len(first) if has_margin else width
