"""One key binding."""

from dataclasses import dataclass

STUDIES_PLACE = "Analyses"

_NAMES = {
    "escape": "Esc",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "shift+tab": "Shift-Tab",
    "ctrl+c": "Ctrl-C",
}


@dataclass(frozen=True)
class Key:
    """`place` names a part of the app: a widget or screen lists its own in `PLACES`.

    `keys` are characters, or Textual's names for other keys, with spaces between. `action` calls
    that widget's `action_` method. A key with a `hint` shows in the footer, as space allows.
    """

    place: str
    keys: str
    action: str
    title: str
    hint: str = ""
    while_typing: bool = False  # a character that acts even in a text box
    shown_as: str = ""  # in the footer, where one hint speaks for a few keys
    job: str = ""  # in a menu or the help, the heading over this key and those after it

    @property
    def labels(self) -> list[str]:
        return [_NAMES.get(k, k.capitalize() if len(k) > 1 else k) for k in self.keys.split()]

    @property
    def badge(self) -> str:
        return self.shown_as or self.labels[0]


EVERYWHERE = "Everywhere"
