"""The record that a screen is about, and which of its components."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from smtui.catalog.selection import Selection
from smtui.charts.records import title_of
from smtui.model.component import Component, Record
from smtui.query.compose import equals
from smtui.tui.rows.browsing import command_line


@dataclass(frozen=True, eq=False)
class Subject:
    """Its properties read files, so ask for them off the UI thread first."""

    record_rows: Selection
    place: int  # of the current component among those rows
    single: bool = False  # show that component alone

    @classmethod
    def at(cls, selection: Selection, position: int, single: bool = False) -> "Subject":
        rows = selection.partners(position)
        own = selection.source_rows([position])[0]
        return cls(rows, int(np.searchsorted(rows.source_rows(), own)), single)

    @cached_property
    def record(self) -> Record:
        return self.record_rows.record(self.place)

    @cached_property
    def component(self) -> Component:
        return self.record_rows.component(self.place)

    @property
    def components(self) -> tuple[Component, ...]:
        return (self.component,) if self.single else self.record.components

    @property
    def rows(self) -> Selection:
        return self.record_rows.subset([self.place]) if self.single else self.record_rows

    @property
    def source_row(self) -> int:
        """Of the current component."""
        return int(self.record_rows.source_rows([self.place])[0])

    @cached_property
    def title(self) -> str:
        return title_of(list(self.record_rows.dicts()))

    def alone(self) -> "Subject":
        return replace(self, single=True)

    def turned(self) -> "Subject":
        """With the next component as the current one."""
        return replace(self, place=(self.place + 1) % len(self.record_rows))


def command_for(command: str, rows: Selection, *flags: str) -> str:
    """The shell command for just these rows."""
    keys = [str(row.get("RECID", "")) for row in rows.dicts(None, [rows.field("RECID")])]
    return command_line(command, replace(rows, query=equals(rows.field("RECID"), keys)), *flags)


def next_record(selection: Selection, position: int, step: int) -> int:
    """The nearest row, in that direction, of another record. Else the same position."""
    numbers = selection.source.record_numbers[selection.source_rows()]
    ahead = numbers[position::step] != numbers[position]
    return position + step * int(ahead.argmax())
