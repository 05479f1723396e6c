"""The keys of the review of picks and corners."""

from smtui.tui.shell.keys.key import Key

# fmt: off
KEYS: tuple[Key, ...] = (
)
# fmt: on
