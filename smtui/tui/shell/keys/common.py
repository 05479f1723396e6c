"""The keys of dialogs, lists and pages, and those that work everywhere."""

from smtui.tui.shell.keys.key import EVERYWHERE, Key

# fmt: off
KEYS: tuple[Key, ...] = (
    Key("Dialogs", "enter", "submit", "Do it", "run"),
    Key("Boxes", "tab down", "step(1)", "Next box", "next"),
    Key("Boxes", "shift+tab up", "step(-1)", "Previous box"),
    Key("Choices", "right l space", "turn(1)", "Next choice", "change"),
    Key("Choices", "left h", "turn(-1)", "Previous choice"),
    Key("File names", "tab", "complete", "Complete the name of a file"),

    Key("Lists", "enter", "accept", "Take the choice", "done"),
    Key("Lists", "down", "move(1)", "Next item"),
    Key("Lists", "up", "move(-1)", "Previous item"),
    Key("Lists", "pagedown", "move(10)", "Ten items on"),
    Key("Lists", "pageup", "move(-10)", "Ten items back"),
    Key("Tick lists", "space", "tick", "Tick or untick this item", "tick", True),

    Key("Searched pages", "/", "search", "Show only the lines that hold some words", "search"),
    Key("Searching", "enter", "read", "Read what was found", "read"),
    Key("Searching", "escape", "stop", "Show the whole page again", "back"),
    Key("Searching", "down", "scroll(1)", "Down a line"),
    Key("Searching", "up", "scroll(-1)", "Up a line"),
    Key("Pages", "down j", "scroll(1)", "Down a line", "scroll"),
    Key("Pages", "up k", "scroll(-1)", "Up a line"),
    Key("Pages", "pagedown space", "page(1)", "Down a page", "page"),
    Key("Pages", "pageup b", "page(-1)", "Up a page"),
    Key("Pages", "g home", "page(-1000000)", "To the top"),
    Key("Pages", "G end", "page(1000000)", "To the end"),

    Key(EVERYWHERE, "escape", "back", "Go back, or cancel the work in hand", "back"),
    Key(EVERYWHERE, "? f1", "help", "Help: keys, queries and attributes", "help"),
    Key(EVERYWHERE, ":", "palette", "Find any action by name"),
    Key(EVERYWHERE, "U", "units", "Show amounts in g, in m/s2, or in cm/s2"),
    Key(EVERYWHERE, "!", "notes", "Read the notes and errors so far"),
    Key(EVERYWHERE, "q ctrl+c", "quit", "Quit", "quit"),
)
# fmt: on
