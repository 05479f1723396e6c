"""From a key to its action, by the table of keys."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from textual import events
from textual.dom import DOMNode

from smtui.tui.shell.keys import Key, keys_of

if TYPE_CHECKING:
    from smtui.tui.shell.view import View


def active_keys(view: "View") -> Iterator[tuple[Key, DOMNode]]:
    """The keys that apply now, each with its owner: the focused widget's first, the app's last."""
    for node in (view.focused or view).ancestors_with_self:
        places = getattr(node, "PLACES", ())
        yield from ((key, node) for place in places for key in keys_of(place))
        if getattr(node, "KEEPS_KEYS", False):
            return


def is_typing(view: "View") -> bool:
    return hasattr(view.focused, "type_text")


async def deliver(view: "View", event: events.Key | events.Paste) -> None:
    box = view.focused if is_typing(view) else None
    if isinstance(event, events.Paste):
        if box:
            box.type_text(event.text)  # type: ignore[attr-defined]
        return
    view.before_key()
    character = event.character if event.is_printable else None
    name = character if character and character != " " else event.key
    for key, owner in list(active_keys(view)):
        applies = name in key.keys.split() and (key.while_typing or not (box and character))
        # An action that raises SkipAction leaves the key to the next in line.
        if applies and await view.app.run_action(key.action, owner):
            break
    else:
        if box:
            await box.edit(event)  # type: ignore[attr-defined]
    if view.is_attached:
        view.show_keys()
