"""The series that a sheet holds."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from smtui.formats.parsing.unit_names import Unit, parse_unit
from smtui.formats.plain.doubts import Doubt, Way, quoted, way
from smtui.formats.plain.headings import Heading
from smtui.formats.plain.sheet import Sheet
from smtui.model.table import Floats


@dataclass(frozen=True, eq=False)
class Column:
    number: int  # from 1, as the user counts
    heading: Heading
    values: Floats
    per_row: float = 1  # how many of its values each row of the sheet holds

    def row(self, index: int) -> int:
        return int(index // self.per_row)

    @property
    def is_empty(self) -> bool:
        return bool(np.isnan(self.values[0]) and np.isnan(self.values).all())

    @property
    def name(self) -> str:
        text = self.heading.text
        return f"the column {quoted(text)}" if text else f"column {self.number}"

    @property
    def motion(self) -> str:
        """A, V or D where the heading names it. One letter, such as 'a', may be any column."""
        return self.heading.motion if len(self.heading.name) > 2 else ""

    @property
    def peak(self) -> float:
        return max(float(self.values.max()), -float(self.values.min()))


@dataclass(frozen=True, eq=False)
class Arrangement:
    series: list[Column]
    time: Column | None = None
    manner: str = ""  # in words, unless each series is simply a column
    passed: list[str] = field(default_factory=list)  # the columns that are left out
    notice: str = ""

    @property
    def count(self) -> int:
        return max(len(each.values) for each in self.series)

    @property
    def totals(self) -> tuple[int, ...]:
        """What a stated count may be: of a series, of all of them, or of times and samples."""
        return self.count, self.count * len(self.series), self.count * (2 if self.time else 1)

    def headed_in(self, unit: Unit | None) -> list[Column]:
        return [each for each in self.series if parse_unit(each.heading.unit) == unit]


def codes_for(sheet: Sheet, time: Column | None, series: list[Column]) -> str:
    """The value of `columns` that takes just these."""
    codes = {each.number: "a" for each in series} | ({time.number: "t"} if time else {})
    return ":".join(codes.get(at + 1, "-") for at in range(len(sheet.headings)))


def for_each(values: list[str]) -> str:
    """The value of `units` or `scale` that gives each series its own."""
    return ":".join(values if len(set(values)) > 1 else values[:1])


def units_for(found: Arrangement, about: Collection[Column], name: str) -> str:
    """The value of `units` that gives these columns the unit, and leaves the others their own."""
    return for_each(
        [
            each.heading.unit if each not in about and parse_unit(each.heading.unit) else name
            for each in found.series
        ]
    )


def unbroken(sheet: Sheet, column: Column) -> Floats:
    """The column down to its last number. A blank before that is refused."""
    blank = np.isnan(column.values)
    count = len(blank) - int(blank[::-1].argmin())
    if blank[:count].any():
        ways = (
            [way("all the numbers as one series", wrapped="")]
            if column.per_row > 1 and not sheet.aligned
            else []
        )
        raise missing(sheet, column.row(int(blank.argmax())), ways)
    return column.values[:count]


def missing(
    sheet: Sheet, row: int, ways: list[Way] | None = None, fault: str = "a number is missing"
) -> Doubt:
    line, ways = sheet.line(row), ways or []
    if line is not None:
        ways += [way("only the rows above it", last=line)] * (row > 1)
        ways += [way("only the rows below it", skip=line + 1)] * (row + 2 < len(sheet.values))
    return Doubt(
        fault if line is not None else f"{fault} in row {row + 1:,}", line, ways, "Fill it in"
    )
