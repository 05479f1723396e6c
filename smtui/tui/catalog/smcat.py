"""SMCAT's filter form. It writes a query, so that using it teaches the language."""

from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

from rich.text import Text
from textual.actions import SkipAction
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from smtui.catalog.selection import Selection
from smtui.catalog.value_lists import Inventory, inventory
from smtui.errors import QueryError, UsageError, describe
from smtui.model.attributes import PARAMETERS
from smtui.model.field import Field
from smtui.model.table import Table
from smtui.query.boxes import to_boxes, to_query
from smtui.query.compose import equals
from smtui.text.display import count_of, printable, show
from smtui.tui.catalog.query_history import remember
from smtui.tui.rows.browsing import Browsing
from smtui.tui.shell.view import Line, View
from smtui.tui.shell.work import Latest
from smtui.tui.widgets.boxes import Boxes, Entry, TextBox
from smtui.tui.widgets.picker import Item, Picker

SMCAT = tuple(field for field in PARAMETERS if field.smcat)

_OTHER = "(other)"
_OTHER_GROUP = "Any other condition"
_SIDES = (("Event", "Instrument", _OTHER_GROUP), ("Station", "Waveform"))
_MOST_ROWS_FOR_HINTS = 50_000  # past this, only the box in use is described
_MOST_PLAIN_FIELDS = 32
_REST = 0.05  # s
_HOW = {
    "number": "6..7, >=6 or 5,6",
    "date": "1976, 1971..1979 or >=1976-05-17",
    "time": "02:00..03:30",
    "logical": "true or false",
    "text": "a value, a list such as a,b, or CE*",
}


class _Groups(Boxes):
    """The boxes in two columns, under headings."""

    def __init__(self, sides: Sequence[dict[str, list[Entry]]]) -> None:
        super().__init__(entry for side in sides for group in side.values() for entry in group)
        self._sides = sides

    def compose(self) -> ComposeResult:
        with Horizontal(id="sides"):
            for side in self._sides:
                with Vertical(classes="side"):
                    for heading, entries in side.items():
                        yield Line(heading, classes="group")
                        yield from self.rows(entries)

    def across(self, step: int) -> None:
        left, right = ([e.name for group in side.values() for e in group] for side in self._sides)
        here, there = (left, right) if step > 0 else (right, left)
        if self.current in here and there:
            self.enter(there[min(here.index(self.current), len(there) - 1)])


class SmcatForm(View):
    PLACES: ClassVar = ("SMCAT form",)
    DEFAULT_CSS = """
    SmcatForm _Groups { height: 1fr; overflow-y: auto; }
    SmcatForm #sides, SmcatForm .side { height: auto; }
    SmcatForm .side { padding: 0 1; }
    SmcatForm .group { text-style: bold; }
    SmcatForm .row { padding-left: 1; }
    SmcatForm #about { height: 2; padding: 0 1; }
    SmcatForm #result { text-style: reverse; }
    """

    def __init__(self, browsing: Browsing, applied: Callable[[Selection], None]) -> None:
        super().__init__("SMCAT: select by attributes")
        self._browsing = browsing
        self._applied = applied
        self._table = browsing.everything
        is_catalog = self._table.source.is_catalog
        self._fields = SMCAT if is_catalog else self._table.fields[:_MOST_PLAIN_FIELDS]
        typed, rest = to_boxes(self._fields, browsing.selection.query)
        self._boxes = _Groups(_arrange(self._fields, is_catalog, typed, rest))
        self._about = Line(id="about")
        self._result = Line(id="result")
        self._counting, self._describing = Latest(self, _REST), Latest(self, _REST)

    def body(self) -> Iterable[Widget]:
        return self._boxes, self._about, self._result

    def on_mount(self) -> None:
        self._boxes.enter()
        self.on_input_changed()
        if len(self._table) <= _MOST_ROWS_FOR_HINTS:
            names = [field.name for field in self._fields]
            Latest(self).ask(lambda: _inventories(self._table, names), self._show_hints)

    @property
    def _query(self) -> str:
        values = self._boxes.values
        return to_query(self._fields, values, values[_OTHER])

    @property
    def _field(self) -> Field | None:
        return next((field for field in self._fields if field.name == self._boxes.current), None)

    def _box(self, name: str = "") -> TextBox:
        box = self._boxes.boxes[name or self._boxes.current]
        assert isinstance(box, TextBox)
        return box

    def on_descendant_focus(self) -> None:
        field = self._field
        if field is None:
            self._about.show("Any other condition, in the query language\nsuch as msk>=7 dur<10")
            return
        about = field.description or field.name
        about += f", in {field.unit}" if field.unit else ""
        how = f"Type {_HOW[field.kind]}; 'missing' finds rows with no value"
        if field.codes:
            how = ", ".join(f"{code.value} {code.names[0]}" for code in field.codes)
        self._about.show(Text.assemble(printable(about), "\n", (how, "dim")))
        if not self._box().placeholder:
            self._describing.ask(lambda: [inventory(self._table, field.name)], self._show_hints)

    def _show_hints(self, found: list[Inventory] | Exception) -> None:
        for each in [] if isinstance(found, Exception) else found:
            unit = f" {each.field.unit}" if each.field.unit and each.counts else ""
            self._box(each.field.name).placeholder = each.sketch + printable(unit)

    def on_input_changed(self) -> None:
        query = self._query

        def show_count(count: int | Exception) -> None:
            if isinstance(count, Exception):
                reason = count.reason if isinstance(count, QueryError) else describe(count)
                self._result.show(f" ? of {len(self._table)}  {printable(reason)}")
            else:
                total = (f" {count} of {len(self._table)}", "bold")
                self._result.show(Text.assemble(total, "  ", printable(query)))

        self._counting.ask(lambda: len(self._table.select(query)), show_count)

    def action_across(self, step: int) -> None:
        box = self._box()
        at_edge = box.cursor_at_end if step > 0 else box.cursor_at_start
        if box.value and (box.selected_text or not at_edge):
            raise SkipAction
        self._boxes.across(step)

    def action_pick(self) -> None:
        box, field = self._box(), self._field
        if field is None or box.value != box.selected_text:
            raise SkipAction  # a space in the middle of typing
        values = self._boxes.values
        others = to_query(self._fields, values | {field.name: ""}, values[_OTHER])

        def count() -> Inventory:
            try:
                return inventory(self._table.select(others), field.name)
            except QueryError:
                return inventory(self._table, field.name)

        self.app.work("Listing values", lambda task: count(), self._offer)

    async def _offer(self, found: Inventory) -> None:
        field, values = found.field, list(found.counts)
        if not values:
            raise UsageError(f"none of these rows has a value of {field.name}")

        def accept(chosen: list[str]) -> None:
            query = equals(field, [values[int(place)] for place in chosen])
            typed = query[query.index("=") :]
            self._box(field.name).put(typed if typed[1] == "=" or "'" in typed else typed[1:])
            self._box(field.name).enter()

        items = [
            Item(
                str(place),
                f"{show(field, value)} {field.code_name(str(value)) or field.unit}".strip(),
                count_of(found.counts[value], "row"),
            )
            for place, value in enumerate(values)
        ]
        cut = f": {len(values):,} of {found.distinct:,}" if found.distinct > len(values) else ""
        await self.app.push_screen(Picker(f"Values of {field.name}{cut}", items, accept, []))

    def action_apply(self) -> None:
        query = self._query

        async def finish(selection: Selection) -> None:
            remember(selection.query)
            await self.close()
            self._applied(selection)

        self.app.work("Selecting", lambda task: self._browsing.filtered(query), finish)


def _inventories(table: Table, names: Sequence[str]) -> list[Inventory]:
    table.load(names)
    return [inventory(table, name) for name in names]


def _arrange(
    fields: Sequence[Field], is_catalog: bool, typed: dict[str, str], rest: str
) -> list[dict[str, list[Entry]]]:
    groups = {_OTHER_GROUP: [Entry(_OTHER, "Query", rest, "such as msk>=7" * is_catalog)]}
    sides: Sequence[Sequence[str]] = _SIDES
    if not is_catalog:
        sides = (("Columns", _OTHER_GROUP), ("More columns",))
    for place, field in enumerate(fields):
        group = field.group if is_catalog else sides[place >= _MOST_PLAIN_FIELDS // 2][0]
        entry = Entry(field.name, field.name[:16], typed.get(field.name, ""))
        groups.setdefault(group, []).append(entry)
    return [{name: groups[name] for name in side if name in groups} for side in sides]
