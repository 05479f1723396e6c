"""A table whose columns are made when they are first read."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from smtui.model.field import Field
from smtui.model.table import Column, Rows, Table

Maker: TypeAlias = Callable[[Rows | None], Column]  # of those rows, or of all

_FEW_ROWS = 256  # a screenful is made afresh each time, and so costs no whole column


class LazyTable(Table):
    """Each column is given as itself or as its maker. `lines` are the file's, one for each row."""

    def __init__(
        self,
        columns: Sequence[tuple[Field, Column | Maker]],
        lines: Rows,
        notices: Sequence[str] = (),
    ) -> None:
        self.fields = tuple(field for field, _ in columns)
        self.lines = lines
        self._columns = {field.name: column for field, column in columns}
        self._notices = tuple(notices)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def notices(self) -> Sequence[str]:
        return self._notices

    def read(self, field: Field, rows: Rows | None) -> Column:
        column = self._columns[field.name]
        if callable(column):
            if rows is not None and len(rows) <= _FEW_ROWS < len(self):
                return column(rows)
            column = self._columns[field.name] = column(None)
        return column if rows is None else column[rows]

    def peek(self, field: Field, rows: Rows | None) -> Column:
        """As `read`, for a caller that keeps what it makes of the column, so that this need not."""
        column = self._columns[field.name]
        return column(rows) if callable(column) else self.read(field, rows)
