"""What the user has typed, kept for as long as the app runs."""

from collections.abc import Hashable
from typing import Any
from weakref import WeakKeyDictionary

from textual.app import App

_KEPT: WeakKeyDictionary[App[Any], dict[Hashable, dict[str, Any]]] = WeakKeyDictionary()


def remembered(app: App[Any], *key: Hashable) -> dict[str, Any]:
    """What is kept under this key, to read and to change."""
    return _KEPT.setdefault(app, {}).setdefault(key, {})
