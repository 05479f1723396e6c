"""Correcting a value, and removing rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from smtui.catalog import layout
from smtui.catalog.levels import Groups, rolled_up
from smtui.catalog.selection import Selection, Source
from smtui.errors import SmtuiError, UsageError
from smtui.model.attributes import ATTRIBUTES, shared_by
from smtui.model.field import Field, Value
from smtui.model.report import Report
from smtui.model.table import Rows, cells
from smtui.sources.bundled import locate
from smtui.sources.opening import open_source, sample_folder
from smtui.store import editing
from smtui.store.assignments import parse_assignments
from smtui.text.display import count_of, show
from smtui.text.readable import readable
from smtui.tui.dialogs.export import typed_path, unused_name
from smtui.tui.shell.work import Task
from smtui.tui.widgets.boxes import Entry
from smtui.tui.widgets.form import Form
from smtui.tui.widgets.picker import Item, Picker

if TYPE_CHECKING:
    from smtui.tui.catalog.browser import Browser

_NOUNS = {"EVID": "earthquake", "STID": "station"}
# A sensor's place and kind are the same for all the components of its record.
_OF_THE_RECORD = (
    "DIST",
    "DISTTYPE",
    "STINT",
    "STINTSCL",
    "STRUCT",
    "FLOOR",
    "INSTRID",
    "INSTRTYPE",
)
_TO_UNDO = "z undoes it"


@dataclass(frozen=True)
class Editor:
    browser: "Browser"
    row: int | None = None  # of the source. None is the marked rows, else the cursor's
    then: Callable[[], Any] | None = None  # once the change is on screen

    @property
    def whole(self) -> Selection:
        return self.browser.browsing.everything

    @property
    def has_marks(self) -> bool:
        """Marks that are all out of sight, as yesterday's may be, do not stand for the cursor."""
        browsing = self.browser.browsing
        if self.row is not None or not browsing.marks:
            return False
        return bool(np.isin(list(browsing.marks), browsing.selection.source_rows()).any())

    def _cautions(self) -> list[str]:
        source, said = self.whole.source, []
        if self.has_marks and (
            hidden := np.isin(self.rows(), self.browser.selection.source_rows(), invert=True).sum()
        ):
            said.append(f"The query hides {hidden:,} of the marked rows")
        if source.root and not layout.read_manifest(source.root):
            said.append(
                "This rewrites another program's catalog in place. Import it to work on a copy"
            )
        return said

    def rows(self) -> Rows:
        browsing = self.browser.browsing
        if self.row is not None:
            return np.array([self.row])
        if self.has_marks:
            return np.array(sorted(browsing.marks))
        return browsing.sight.members(self.browser.table.row)

    async def edit(self, name: str) -> None:
        """Where the column cannot be set, such as RECID or a count, another is offered."""
        app = self.browser.app
        if database_of(self.whole.source) is None:
            await app.push_screen(self._copy_dialog(partial(self.edit, name)))
        elif (field := self.whole.find(name)) and self._can_set(field):
            app.work("Reading", lambda task: self._reach(field), partial(self._ask, field))
        else:
            row = next(self.whole.dicts(self.rows()[:1]))
            items = [
                Item(
                    each.name,
                    each.name,
                    f"{readable(each, row.get(each.name))[:22]:<22} {each.description}",
                )
                for each in {**ATTRIBUTES, **{f.name: f for f in self.whole.fields}}.values()
                if self._can_set(each)
            ]
            await app.push_screen(
                Picker("Edit which value?", items, lambda names: self.edit(names[0]))
            )

    def _can_set(self, field: Field) -> bool:
        try:
            parse_assignments([f"{field.name}="], self.whole.source.table)
        except SmtuiError:
            return False
        return field.name != "RECID"

    def _reach(self, field: Field) -> tuple[Rows, str, list[Value | None]]:
        """The rows that share the attribute with those chosen, in words too, and their values."""
        whole, rows = self.whole, self.rows()
        marked = "the marked " if self.has_marks else ""
        # A key changes on all its rows, unless some are marked to be moved to another.
        key = shared_by(field.name) or (field.name if field.name in _NOUNS and not marked else "")
        whose = f"{marked}rows" if len(rows) > 1 or marked else ""
        if key and (names := sorted(set(whole.texts(key, rows).tolist()) - {""})):
            column = whole.texts(key)
            shared = np.array([each in names for each in column.values.tolist()])[column.codes]
            rows = np.union1d(rows, np.flatnonzero(shared))
            many = f"the {count_of(len(names), _NOUNS[key])} of {marked or 'these '}rows"
            whose = f"{_NOUNS[key]} {names[0]}" if len(names) == 1 else many
        elif key or field.name in (*_OF_THE_RECORD, *_NOUNS):
            numbers = whole.source.record_numbers
            rows = np.flatnonzero(np.isin(numbers, numbers[rows]))
            whose = f"{marked}records" if marked else "this record"
        whose = whose or whole.texts("RECID", rows).tolist()[0]
        return rows, whose, list(dict.fromkeys(cells(whole.column(field.name, rows))))

    async def _ask(self, field: Field, reach: tuple[Rows, str, list[Value | None]]) -> None:
        rows, whose, values = reach
        text = "" if len(values) > 1 or values[0] is None else _as_typed(field, values[0])

        def submit(form: Form) -> None:
            typed = form.values["value"]
            wanted = parse_assignments([f"{field.name}={typed}"], self.whole.source.table)
            edit = self._edit_of(rows, f"set {field.name} of {whose}")
            fields = [self.whole.field(name) for name in wanted]
            said = f"{field.name} is now {typed or 'missing'}"

            def write(report: Report) -> str:
                done = editing.update_rows(
                    edit, dict.fromkeys(edit.recids or (), wanted), fields, report
                )
                return (
                    f"{said} in {count_of(done.changed, 'row')}; {_TO_UNDO}"
                    if done.changed
                    else "Nothing changed"
                )

            self._write(form, write)

        about = [field.description, f"It changes in {count_of(len(rows), 'row')}"]
        about += [f"They hold {len(values):,} different values now"] * (len(values) > 1)
        about += [", ".join(code.names[0] for code in field.codes).capitalize()]
        about += self._cautions()
        entry = Entry("value", field.heading, text, "missing")
        heading = f"Edit {field.name} of {whose}"
        await self.browser.app.push_screen(
            Form(heading, [entry], submit, ". ".join(filter(None, about)) + ".")
        )

    async def remove(self) -> None:
        app = self.browser.app
        if database_of(self.whole.source) is None:
            await app.push_screen(self._copy_dialog(self.remove))
            return
        rows, level = self.rows(), self.browser.browsing.sight.level
        name = self.whole.texts(level.key or "RECID", rows[:1]).tolist()[0] or "(unnamed)"
        whose = "the marked rows" if self.has_marks else f"{level.noun} {name}"
        groups = rolled_up(self.whole, level).source.table
        if not self.has_marks and isinstance(groups, Groups):
            size = len(groups.members(groups.places_of(rows[:1].tolist())))
            whose = (
                f"{len(rows)} of the {size} components of {whose}" if len(rows) < size else whose
            )
        edit, count = self._edit_of(rows, f"remove {whose}"), count_of(len(rows), "row")

        def write(report: Report) -> str:
            return f"Removed {count_of(editing.remove(edit, report).changed, 'row')}; {_TO_UNDO}"

        recids = ", ".join(sorted(edit.recids or ())[:4]) + ", ..." * (len(rows) > 4)
        about = ". ".join([f"Enter takes out {count}: {recids}", *self._cautions(), _TO_UNDO]) + "."
        await app.push_screen(
            Form(f"Remove {whose}?", [], partial(self._write, write=write), about)
        )

    def _edit_of(self, rows: Rows, what: str) -> editing.Edit:
        source, recids = self.whole.source, self.whole.texts("RECID", rows).tolist()
        if "" in recids:
            raise UsageError("a row with no RECID can be changed only by a query: use smtui update")
        edit = editing.Edit(source.paths[0], everything=True, options=source.options, what=what)
        return replace(edit, recids=frozenset(recids))

    def _write(self, form: Form, write: Callable[[Report], str]) -> None:
        async def finish(outcome: tuple[str, Report]) -> None:
            await form.close()
            self.browser.reopen(outcome[1], outcome[0], self.then)

        form.app.work("Storing", lambda task: (write(task.report), task.report), finish)

    def _copy_dialog(self, resume: Callable[[], Any]) -> Form:
        from smtui.importing.run import import_sources

        source = self.whole.source
        if not source.is_catalog:
            raise UsageError(f"{source.name} is a plain table, and only a catalog can be edited")

        def submit(form: Form) -> None:
            folder = typed_path(form.values["folder"], "a folder")

            def run(task: Task) -> tuple[Selection, Report]:
                with task.executor() as executor:
                    paths = [*map(locate, source.paths)] or [sample_folder()]
                    import_sources(
                        folder, paths, source.options, executor=executor, report=task.report
                    )
                return open_source([folder]), task.report

            async def finish(outcome: tuple[Selection, Report]) -> None:
                await form.close()
                then = resume if self.row is None else self.then  # a row's number may have changed
                self.browser.reopen(outcome[1], f"Made the database {folder}", then, outcome[0])

            form.app.work("Importing", run, finish)

        entry = Entry("folder", "Folder", unused_name("mydb"), is_path=True)
        about = f"Only a database of your own can be changed. Enter makes one from {source.name}."
        return Form("Make a database to edit", [entry], submit, about)


def _as_typed(field: Field, value: Value) -> str:
    """With every stored digit, so that Enter alone changes nothing."""
    return (
        readable(field, value)
        if isinstance(value, str)
        else show(replace(field, decimals=15), value)
    )


def database_of(source: Source) -> Path | None:
    is_sample = source.root is not None and source.root == sample_folder().resolve()
    return source.database if source.paths and not is_sample else None
