"""A dialog for choosing from a list, which typing narrows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from rich.text import Text
from textual.widget import Widget

from smtui.text.display import printable
from smtui.text.grid import clip, width_of
from smtui.tui.shell.view import Dialog, Line
from smtui.tui.widgets.boxes import TextBox

_FRAME_LINES = 8


@dataclass(frozen=True)
class Item:
    value: str
    label: str
    detail: str = ""


class Picker(Dialog):
    """Calls `accept` with the values chosen: one, or those ticked if `ticked` is given."""

    DEFAULT_CSS = "Picker #items { margin-top: 1; }"

    def __init__(
        self,
        heading: str,
        items: Sequence[Item],
        accept: Callable[[list[str]], Any],
        ticked: Sequence[str] | None = None,
    ) -> None:
        super().__init__(heading)
        self.PLACES = ("Lists",) if ticked is None else ("Tick lists", "Lists")  # type: ignore[misc]
        self._items = items
        self._accept = accept
        self._ticked = None if ticked is None else list(ticked)
        self._search = TextBox(placeholder="Type to narrow the list")
        self._list = Line(id="items")
        self._searched = ""
        self._shown = list(items)
        self._cursor = self._top = 0

    def body(self) -> Iterable[Widget]:
        return self._search, self._list

    def on_mount(self) -> None:
        self._search.enter()
        self._draw()

    def on_resize(self) -> None:
        self._draw()

    def on_input_changed(self) -> None:
        self._draw()

    def _matches(self) -> list[Item]:
        wanted = self._search.value.casefold().strip()
        if wanted != self._searched:
            found = [
                item
                for item in self._items
                if all(word in f"{item.label} {item.detail}".casefold() for word in wanted.split())
            ]
            found.sort(key=lambda item: item.label.casefold() != wanted)
            self._shown = sorted(found, key=lambda i: not i.label.casefold().startswith(wanted))
            self._searched, self._cursor, self._top = wanted, 0, 0
        return self._shown

    def _draw(self) -> None:
        items = self._matches()
        height = max(1, min(len(self._items), self.app.size.height - _FRAME_LINES))
        if not self._top <= self._cursor < self._top + height:
            self._top = max(0, min(self._cursor - height // 2, len(items) - height))
        page = items[self._top : self._top + height]
        width = min(52, max((width_of(printable(item.label)) for item in page), default=0))
        lines = [self._line(item, width, place) for place, item in enumerate(page, self._top)]
        self._list.styles.height = height
        self._list.show(Text("\n").join(lines) if lines else "Nothing matches")
        position = f"{self._cursor + 1:,} of {len(items):,}" if len(items) > height else ""
        self.query_one("#box").border_subtitle = position

    def _line(self, item: Item, width: int, place: int) -> Text:
        tick = "" if self._ticked is None else "[x] " if item.value in self._ticked else "[ ] "
        label = clip(printable(item.label), width)
        text = f"{tick}{label}{' ' * (width - width_of(label))}  {printable(item.detail)}"
        return Text(text, "reverse" if place == self._cursor else "")

    def action_move(self, step: int) -> None:
        count = len(self._matches())
        self._cursor = max(0, min(self._cursor + step, count - 1))
        self._draw()

    def action_tick(self) -> None:
        if (items := self._matches()) and self._ticked is not None:
            value = items[self._cursor].value
            if value in self._ticked:
                self._ticked.remove(value)
            else:
                self._ticked.append(value)
            self._search.select_all()
            self._draw()

    async def action_accept(self) -> None:
        """With nothing ticked, Enter takes the item under the cursor."""
        items = self._matches()
        if chosen := self._ticked or [item.value for item in items[self._cursor :][:1]]:
            await self.close()
            await self.app.attempt(self._accept, chosen)
