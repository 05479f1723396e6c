"""The record that a screen is about, and which of its components."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from smtui.catalog.selection import Selection
from smtui.charts.records import title_of
from smtui.model.component import Component, Record
from smtui.processing.steps import Steps
from smtui.query.compose import equals
from smtui.tui.rows.browsing import command_line
from smtui.tui.rows.facts import flags_of


@dataclass(frozen=True, eq=False)
class Subject:
    """Its properties read files, so ask for them off the UI thread first."""

    record_rows: Selection
    place: int  # of the current component among those rows
    single: bool = False  # show that component alone
    steps: Steps = field(default_factory=Steps)  # MODIFY's, where its result is kept

    @classmethod
    def at(cls, selection: Selection, position: int, single: bool = False) -> "Subject":
        rows = selection.partners(position)
        own = selection.source_rows([position])[0]
        return cls(rows, int(np.searchsorted(rows.source_rows(), own)), single)

    @cached_property
    def record(self) -> Record:
        record = self.record_rows.record(self.place)
        if not self.steps:
            return record
        from smtui.processing.modify import modify_each

        results = modify_each(record, self.steps)
        for failure in (each for each in results if not isinstance(each, Component)):
            raise failure
        return Record(tuple(each for each in results if isinstance(each, Component)))

    @cached_property
    def component(self) -> Component:
        stored = self.record_rows.component(self.place)
        if not self.steps:
            return stored
        return next(each for each in self.record.components if each.recid == stored.recid)

    @cached_property
    def flags(self) -> str:
        """What is wrong with the components in view, by direction."""
        rows, found = self.rows, []
        for position, row in enumerate(rows.dicts(None, [rows.field("RECID")])):
            name = str(row.get("RECID", "")).rpartition(".")[2]
            found += [(flags, name)] if (flags := flags_of(rows, position)) else []
        if len(found) == len(rows) and len({flags for flags, _ in found}) == 1:
            return found[0][0]
        return ", ".join(f"{name} {flags}" for flags, name in found)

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
        is_copy = self.record_rows.texts("VERSION").tolist()[0] == "processed"
        return "Processed copy: " * is_copy + title_of(list(self.record_rows.dicts()))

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
