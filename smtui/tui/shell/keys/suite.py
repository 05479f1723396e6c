"""The keys of a suite of records."""

from smtui.tui.shell.keys.key import Key

# fmt: off
KEYS: tuple[Key, ...] = (
)
# fmt: on
