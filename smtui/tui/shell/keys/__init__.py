"""The one table of key bindings. It drives the keyboard, the footer, the help and the palette."""

from smtui.tui.shell.keys import catalog, common, record, review, studies, suite
from smtui.tui.shell.keys.key import EVERYWHERE, STUDIES_PLACE, Key

__all__ = ["EVERYWHERE", "KEYS", "STUDIES_PLACE", "Key", "keys_of"]

KEYS = tuple(key for part in (catalog, record, review, studies, suite, common) for key in part.KEYS)


def keys_of(place: str) -> list[Key]:
    return [key for key in KEYS if key.place == place]
