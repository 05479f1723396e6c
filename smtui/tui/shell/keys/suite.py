"""The keys of a suite of records."""

from smtui.tui.shell.keys.key import Key

# fmt: off
KEYS: tuple[Key, ...] = (
    Key("A suite", "enter", "open", "Open this record; if matched, before and after", "open"),
    Key("A suite", "d", "drop", "Drop this record, and choose again around those kept", "drop"),
    Key("A suite", "space", "keep", "Keep this record in every later choice, or let it go", "keep"),
    Key("A suite", "c", "swap", "Swap this record for one that you pick", "swap"),
    Key("A suite", "/", "query", "Filter the candidates, and choose again", "filter"),
    Key("A suite", "z", "undo", "Take back the last drop, keep or swap"),
    Key("A suite", "e", "export", "Export the suite, with its table and report", "export"),
    Key("A suite", "t", "turn", "Chart the spectra, or their ratios to the target", "chart"),
    Key("A suite", "v", "verdict", "Read the rule, the verdict and the notes in full"),
    Key("A suite", "R", "rule", "Change the numbers of the code's rule"),
)
# fmt: on
