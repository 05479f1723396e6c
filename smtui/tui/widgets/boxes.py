"""Boxes to type or choose in, and rows of them."""

import glob
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.actions import SkipAction
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.widgets import Input

from smtui.text.display import printable
from smtui.tui.shell.view import Line

_EDITING = {binding.key: binding.action for binding in Binding.make_bindings(Input.BINDINGS)}


class TextBox(Input):
    """One line of text. It posts `Input.Changed`."""

    DEFAULT_CSS = """
    TextBox, TextBox:ansi {
        width: 1fr;
        & > .input--cursor, & > .input--selection {
            background: ansi_default; color: ansi_default; text-style: reverse;
        }
    }
    """

    def __init__(self, value: str = "", placeholder: str = "", name: str | None = None) -> None:
        # Textual selects on focus by a message, which can arrive after keys that were typed ahead.
        super().__init__(value, placeholder, select_on_focus=False, compact=True, name=name)
        self.cursor_blink = False

    def enter(self) -> None:
        """Take the focus, with the text selected so that typing replaces it."""
        self.screen.set_focus(self)
        self.select_all()

    def put(self, text: str, cursor: int | None = None) -> None:
        self.value = text
        self.cursor_position = len(text) if cursor is None else cursor

    def type_text(self, text: str) -> None:
        self.replace(printable(text.strip("\r\n")), *self.selection)

    async def edit(self, event: events.Key) -> None:
        if event.is_printable and event.character:
            self.type_text(event.character)
        elif event.key == "ctrl+u":
            self.put("")
        elif event.key in _EDITING:
            await self.app.run_action(_EDITING[event.key], self)


class PathBox(TextBox):
    PLACES: ClassVar = ("File names",)

    def action_complete(self) -> None:
        """Add what the matching names share. With nothing to add, Tab moves on as usual."""
        typed = os.path.expanduser(self.value)  # noqa: PTH111  (keeps a trailing slash)
        names = glob.glob(glob.escape(typed) + "*")  # noqa: PTH207
        if not typed or self.selected_text or typed in names:
            raise SkipAction
        if len(added := os.path.commonprefix(names)[len(typed) :]) == 0:
            raise SkipAction
        is_folder = len(names) == 1 and os.path.isdir(names[0])  # noqa: PTH112
        self.put(self.value + printable(added) + os.sep * is_folder)


class Choice(Line, can_focus=True):
    """One of a few words, all in view."""

    PLACES: ClassVar = ("Choices",)
    DEFAULT_CSS = "Choice { width: 1fr; }"

    class Changed(Message):
        pass

    def __init__(self, choices: Sequence[str], value: str = "") -> None:
        super().__init__()
        self.choices = tuple(choices)
        self.value = value or self.choices[0]

    def enter(self) -> None:
        self.screen.set_focus(self)

    def put(self, value: str) -> None:
        self.value = value
        self.refresh()
        self.post_message(self.Changed())

    def action_turn(self, step: int) -> None:
        self.put(self.choices[(self.choices.index(self.value) + step) % len(self.choices)])

    def render(self) -> Text:
        style = "reverse" if self.has_focus else "bold"
        words = [
            Text(f"[{printable(word)}]", style)
            if word == self.value
            else Text(f" {printable(word)} ")
            for word in self.choices
        ]
        first, last, at = 0, len(words), self.choices.index(self.value)
        while last - first > 1 and sum(
            w.cell_len for w in words[first:last]
        ) > self.size.width - 2 * (last - first < len(words)):
            first, last = (first + 1, last) if at - first > last - 1 - at else (first, last - 1)
        return Text().join(
            [Text("‹" * bool(first)), *words[first:last], Text("›" * (last < len(words)))]
        )


@dataclass(frozen=True)
class Entry:
    """One row of a form: a text box, a box for a path, or a choice."""

    name: str
    label: str
    value: str = ""
    hint: str = ""  # shown in the box while it is empty
    choices: Sequence[str] = ()
    is_path: bool = False


class Boxes(Vertical):
    """Labelled rows. Changes post `Input.Changed` and `Choice.Changed`."""

    PLACES: ClassVar = ("Boxes",)
    DEFAULT_CSS = """
    Boxes { height: auto; scrollbar-size: 0 0; }
    Boxes .row { height: 1; }
    Boxes .row:focus-within .label { text-style: bold underline; color: ansi_cyan; }
    """

    def __init__(self, entries: Iterable[Entry]) -> None:
        super().__init__()
        self.entries = tuple(entries)
        self.boxes = {entry.name: _box_for(entry) for entry in self.entries}

    def compose(self) -> ComposeResult:
        return self.rows(self.entries)

    def rows(self, entries: Sequence[Entry]) -> ComposeResult:
        width = max(len(entry.label) for entry in self.entries) + 2
        for entry in entries:
            label = Line(entry.label, classes="label")
            label.styles.width = len(entry.label)
            label.styles.margin = (0, width - len(entry.label), 0, 0)
            yield Horizontal(label, self.boxes[entry.name], classes="row")

    @property
    def values(self) -> dict[str, str]:
        return {name: box.value.strip() for name, box in self.boxes.items()}

    @property
    def current(self) -> str:
        """The name of the box that has the focus, else of the first."""
        focused = (name for name, box in self.boxes.items() if box is self.screen.focused)
        return next(focused, self.entries[0].name)

    def enter(self, name: str = "") -> None:
        box = self.boxes[name or self.entries[0].name]
        box.enter()
        box.scroll_visible(animate=False)

    def action_step(self, step: int) -> None:
        names = list(self.boxes)
        self.enter(names[(names.index(self.current) + step) % len(names)])


def _box_for(entry: Entry) -> TextBox | Choice:
    if entry.choices:
        return Choice(entry.choices, entry.value)
    return (PathBox if entry.is_path else TextBox)(entry.value, entry.hint, entry.name)
