"""The values of an operand over a run of rows."""

import numpy as np
from numpy.dtypes import StringDType

from smtui.model.attributes import WARNINGS
from smtui.model.field import Field
from smtui.model.table import Column, Floats, Mask, Strings, Table, TextColumn, missing_in
from smtui.query import text
from smtui.query.functions import CALLABLE
from smtui.query.tree import Arithmetic, Attribute, Call, Constant, Operand

_KEPT_BYTES = 8_000_000
_OPERATIONS = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "%": np.mod,
    "^": np.power,
}


def is_warning(field: Field) -> bool:
    """A row with no flag is known not to be clipped. A user's own namesake has no such rule."""
    return field.name in WARNINGS and field.kind == "text" and bool(field.description)


class Values:
    """A constant comes as one row, which NumPy spreads over the others."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns: dict[str, Column] = {}
        self.gaps: dict[str, Mask] = {}  # the missing values of each column read that has any
        self.used: set[str] = set()

    def trim(self) -> None:
        """Between comparisons: a table may make a column afresh, and many would add up."""
        while sum(column.nbytes for column in self._columns.values()) > _KEPT_BYTES:
            del self._columns[next(iter(self._columns))]

    def _column(self, field: Field) -> Column:
        if field.name not in self._columns:
            self._columns[field.name] = column = self._table.read(field, None)
            if not is_warning(field) and (gap := missing_in(column)).any():
                self.gaps[field.name] = gap
        self.used.add(field.name)
        return self._columns[field.name]

    def numbers(self, operand: Operand, rows: slice) -> Floats:
        """NaN where missing or undefined, as after a division by zero."""
        if isinstance(operand, Constant):
            return np.array([operand.value], dtype=np.float64)
        if isinstance(operand, Attribute):
            return np.asarray(self._column(operand.field))[rows]
        if isinstance(operand, Call):
            return _finite(self._call(operand, rows))
        result = self.numbers(operand.first, rows)
        for operator, other in operand.rest:
            left, right = result, self.numbers(other, rows)
            result = _finite(_OPERATIONS[operator](left, right))
            if operator == "^":  # NumPy has 1 for both NaN^0 and 1^NaN
                result[np.isnan(left + right)] = np.nan
        return result

    def _call(self, call: Call, rows: slice) -> Floats:
        function = CALLABLE[call.name]
        if call.arguments[0].kind == "text":
            column = self.texts(call.arguments[0], rows)
            return text.each(column.values, function.apply, np.float64)[column.codes]
        return np.array(function.apply(*[self.numbers(each, rows) for each in call.arguments]))

    def texts(self, operand: Operand, rows: slice) -> TextColumn:
        if isinstance(operand, Constant):
            return TextColumn.of([str(operand.value)])
        if isinstance(operand, Arithmetic):
            return self._joined(operand, rows)
        if isinstance(operand, Attribute):
            whole = self._column(operand.field)
            assert isinstance(whole, TextColumn)
            return _narrowed(whole[rows])
        column = self.texts(operand.arguments[0], rows)
        counts = [int(self.numbers(count, rows)[0]) for count in operand.arguments[1:]]
        apply = CALLABLE[operand.name].apply
        changed = text.each(column.values, lambda value: apply(value, *counts), StringDType())
        return TextColumn(column.codes, changed)

    def _joined(self, operand: Arithmetic, rows: slice) -> TextColumn:
        joined, missing = np.array([""], dtype=StringDType()), np.zeros(1, dtype=bool)
        for part in (operand.first, *(other for _, other in operand.rest)):
            values = _spread(self.texts(part, rows))
            joined = np.strings.add(joined, values)
            if not isinstance(part, Constant):
                missing = missing | (values == "")
        joined[missing] = ""
        return _one_each(joined)


def _narrowed(column: TextColumn) -> TextColumn:
    """Without more values than rows, as a run of rows from a column of keys would have."""
    if len(column.values) <= len(column):
        return column
    first, last = int(column.codes.min()), int(column.codes.max())
    if last - first < 2 * len(column):
        return TextColumn(column.codes - first, column.values[first : last + 1])
    return _one_each(_spread(column))


def _spread(column: TextColumn) -> Strings:
    """One string for each row."""
    return column.values[column.codes]


def _one_each(values: Strings) -> TextColumn:
    return TextColumn(np.arange(len(values)), values)


def _finite(numbers: Floats) -> Floats:
    numbers[np.isinf(numbers)] = np.nan
    return numbers
