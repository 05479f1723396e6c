"""The keys of a suite of records."""

from smtui.tui.shell.keys.key import Key

# fmt: off
KEYS: tuple[Key, ...] = (
    Key("A suite", "enter", "open", "Open this record", "open"),
    Key("A suite", "d", "drop", "Drop this record, and choose again around those kept", "drop"),
    Key("A suite", "space", "keep", "Keep this record in every later choice, or let it go", "keep"),
    Key("A suite", "c", "swap", "Swap this record for one that you pick", "swap"),
    Key("A suite", "z", "undo", "Take back the last drop, keep or swap"),
    Key("A suite", "e", "export", "Export the suite, with its table and report", "export"),
    Key("A suite", "v", "verdict", "Read the rule, the verdict and the notes in full"),
    Key("A suite", "R", "rule", "Change the numbers of the code's rule"),
)
# fmt: on
