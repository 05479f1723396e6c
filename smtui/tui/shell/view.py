"""What every screen has: a title, a line for messages and a footer of keys."""

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import Screen
from textual.widget import Widget

from smtui.model.units import STORED_UNITS
from smtui.text.display import printable, printable_lines
from smtui.tui.shell.keyboard import active_keys, is_typing
from smtui.tui.shell.keys import Key

if TYPE_CHECKING:
    from smtui.tui.app import SmtuiApp

ACCENT = "bold cyan"  # keys, and nothing else
WARNING = "bold yellow"
ERROR = "bold red"


class Line(Widget):
    """Text that is never read as markup, and is redrawn only when it changes."""

    DEFAULT_CSS = "Line { height: 1; text-wrap: nowrap; text-overflow: ellipsis; }"

    def __init__(self, text: str | Text = "", id: str | None = None, classes: str = "") -> None:
        self.text = _as_text(text)
        super().__init__(id=id, classes=classes)

    def render(self) -> Text:
        return self.text

    def show(self, text: str | Text) -> None:
        if (text := _as_text(text)) != self.text:
            self.text = text
            self.refresh(layout=self.styles.is_auto_height or self.styles.is_auto_width)


class Bar(Line):
    """A line in reverse video, from edge to edge."""

    DEFAULT_CSS = "Bar { text-style: reverse; }"

    def render(self) -> Text:
        return self.text + " " * (self.size.width - self.text.cell_len)


def _as_text(text: str | Text) -> Text:
    return Text(printable_lines(text)) if isinstance(text, str) else text


class View(Screen[None], inherit_bindings=False):
    """A full screen. Give it a `body`, rows in the table of keys, and their place in `PLACES`.

    Open one with `await app.push_screen(view)` and leave with `await view.close()`. Results go
    through a callback given to the constructor, so that they arrive before the next key does.
    Move the focus with `set_focus`, which acts at once.
    """

    PLACES: ClassVar[tuple[str, ...]] = ()
    AUTO_FOCUS = ""
    DEFAULT_CSS = """
    View { overflow: hidden hidden; }
    View:ansi.-screen-suspended { text-style: none; }
    View #message { display: none; height: auto; max-height: 12; padding: 0 1; }
    View #message { text-wrap: wrap; text-overflow: fold; }
    """
    app: "SmtuiApp"
    box_names: Collection[str] = ()  # of its boxes, which a message may name

    def __init__(self, heading: str = "") -> None:
        super().__init__()
        self.said = ("", "")
        self.title_line = Bar(id="title")
        self.message_line = Line(id="message")
        self.key_line = Line(id="keys")
        self.set_heading(heading)

    def body(self) -> Iterable[Widget]:
        return ()

    def compose(self) -> ComposeResult:
        yield self.title_line
        yield from self.body()
        yield self.message_line
        yield self.key_line

    def on_resize(self) -> None:
        self.set_heading(*self._heading)
        self.show_keys()

    def on_screen_resume(self) -> None:
        self.show_keys()

    def set_heading(self, heading: str, aside: str = "", warning: str = "") -> None:
        """`aside` stands at the right, and the heading gives way to it."""
        self._heading = (heading, aside, warning)
        flag = f" {printable(warning)} " * bool(warning)
        line = Text.assemble((" smtui ", "bold"), (flag, WARNING), " ", printable(heading))
        if aside:
            line.truncate(
                max(0, self.app.size.width - len(aside) - 3), overflow="ellipsis", pad=True
            )
            line.append(f"  {aside} ")
        self.title_line.show(line)

    async def close(self) -> None:
        if self.app.screen is self and len(self.app.screen_stack) > 1:
            await self.app.pop_screen()

    def say(self, message: str = "", error: str = "") -> None:
        """Show a message, an error or both, until the next key."""
        self.said = (message, error)
        text = Text(printable_lines(message))
        text.highlight_regex(r"\b[Ww]arning:.*", WARNING)
        if error:
            text.append(". " * bool(message)).append(f"Error: {printable_lines(error)}", ERROR)
        # A short message takes the place of the other keys, so that nothing on screen moves.
        way_out = _hints(self._ways_out(self.footer_keys())[:1]) if text else Text()
        room = (self.key_line.size.width or self.message_line.size.width) - 2 - way_out.cell_len
        shares_line = 0 < text.cell_len < room and "\n" not in text.plain
        if shares_line:
            text.append(" " * (room - text.cell_len)).append_text(way_out)
        self.message_line.show(text)
        self.message_line.display = bool(text)
        self.key_line.display = not shares_line

    def copy(self, command: str) -> None:
        """Shown too, since not every terminal lets a program set its clipboard (OSC 52)."""
        if self.app.units != STORED_UNITS:
            command += f" --out-units {self.app.units}"
        self.app.copy_to_clipboard(command)
        self.say(f"Copied: {command}")

    def show_units(self) -> None:
        """Tables and charts follow `app.units` by themselves. Other amounts are redone here."""

    def show_progress(self, line: str) -> None:
        self.say(line)

    def before_key(self) -> None:
        self.say("")

    def footer_keys(self) -> list[Key]:
        """The keys worth a hint now. A screen may drop those that would do nothing."""
        shown: dict[str, Key] = {}
        for key, _ in active_keys(self):
            typed = len(key.labels[0]) == 1 and is_typing(self) and not key.while_typing
            if key.hint and not typed:
                shown.setdefault(key.labels[0], key)
        return list(shown.values())

    def show_keys(self) -> None:
        """As many hints as fit. A way out and the way to the help always do."""
        keys = self.footer_keys()
        width = self.key_line.size.width or self.app.size.width
        kept = self._ways_out(keys)
        for key in reversed([key for key in keys if key not in kept]):
            if sum(len(each.badge) + len(each.hint) + 3 for each in keys) - 1 > width:
                keys.remove(key)
        self.key_line.show(_hints(keys))

    @staticmethod
    def _ways_out(keys: list[Key]) -> list[Key]:
        by_hint = {key.hint: key for key in keys}
        return list(filter(None, (by_hint.get("back", by_hint.get("quit")), by_hint.get("help"))))


def _hints(keys: Iterable[Key]) -> Text:
    return Text(" ").join(Text.assemble(" ", (key.badge, ACCENT), f" {key.hint}") for key in keys)


class Dialog(View):
    """A box over the screen beneath."""

    DEFAULT_CSS = """
    Dialog, Dialog:ansi { align: center middle; background: transparent; }
    Dialog #box {
        width: 76; max-width: 100%; height: auto; max-height: 100%; padding: 0 1;
        border: solid ansi_cyan; border-title-style: bold; border-title-color: ansi_default;
        background: ansi_default;
    }
    Dialog #message, Dialog #keys { margin-top: 1; padding: 0; }
    """

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = Text(printable(self.heading))
            yield from self.body()
            yield self.message_line
            yield self.key_line
