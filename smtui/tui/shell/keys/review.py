"""The keys of the review of picks and corners."""

from smtui.tui.shell.keys.key import Key

# fmt: off
KEYS: tuple[Key, ...] = (
    Key("Review", "P", "process", "Process all these records into a database", "process"),
    Key("Review", "a", "decide('accepted')", "Accept the record as it is shown", "accept"),
    Key("Review", "r", "decide('rejected')", "Reject the record", "reject"),
    Key("Review", "d", "doubtful(1)", "Next record that is doubtful or refused", "doubt"),
    Key("Review", "D", "doubtful(-1)", "Previous record that is doubtful or refused"),
    Key("Review", "n down j", "record(1)", "Next record", "next"),
    Key("Review", "p up k", "record(-1)", "Previous record"),
    Key("Review", "left h", "pick(-1)", "Move the pick earlier", "pick", shown_as="h/l"),
    Key("Review", "right l", "pick(1)", "Move the pick later"),
    Key("Review", "H", "pick(-10)", "Move the pick ten steps earlier"),
    Key("Review", "L", "pick(10)", "Move the pick ten steps later"),
    Key("Review", "[", "corner('highpass', -1)", "Lower the high-pass corner", "band",
        shown_as="[]{}"),
    Key("Review", "]", "corner('highpass', 1)", "Raise the high-pass corner"),
    Key("Review", "{", "corner('lowpass', -1)", "Lower the low-pass corner"),
    Key("Review", "}", "corner('lowpass', 1)", "Raise the low-pass corner"),
    Key("Review", "c tab", "component", "The next component; horizontals share a band",
        "component"),
    Key("Review", "+ =", "zoom(1)", "Zoom in on the pick, for finer steps", "zoom", shown_as="+/-"),
    Key("Review", "- _", "zoom(-1)", "Zoom out"),
    Key("Review", "z", "undo(False)", "Undo the last move, or the database's last write", "undo"),
    Key("Review", "Z", "undo(True)", "Redo it"),
    Key("Review", "x", "decide('')", "Clear your decisions on this record", "clear"),
    Key("Review", "e", "flatfile", "Save a flatfile of these records", "flatfile"),
    Key("Review", "escape", "leave", "Store what was moved, and go back", "back"),
    Key("Review", "q", "quit", "Store what was moved, and quit", "quit"),
)
# fmt: on
