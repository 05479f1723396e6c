"""A strong-motion database for the terminal.

The public surface is `__all__` here, in `smtui.processing` and in `smtui.analysis`. Each name
loads on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from smtui.errors import DataError, QueryError, SmtuiError, SmtuiWarning, UsageError, WriteError

if TYPE_CHECKING:
    from smtui import analysis, processing
    from smtui.analysis.flatfile import flatfile
    from smtui.analysis.residuals.comparison import residuals
    from smtui.importing.process import process
    from smtui.library import (
        export,
        hand_over,
        history,
        import_sources,
        measure,
        modify,
        open,
        plot,
        redo,
        remember,
        remove,
        save,
        select_by,
        undo,
        update,
        verify,
    )
    from smtui.network.library import fetch, find_earthquakes
    from smtui.processing.steps import Steps

__version__ = "0.2.0"

__all__ = [
    "DataError",
    "QueryError",
    "SmtuiError",
    "SmtuiWarning",
    "Steps",
    "UsageError",
    "WriteError",
    "analysis",
    "export",
    "fetch",
    "find_earthquakes",
    "flatfile",
    "hand_over",
    "history",
    "import_sources",
    "measure",
    "modify",
    "open",
    "plot",
    "process",
    "processing",
    "redo",
    "remember",
    "remove",
    "residuals",
    "save",
    "select_by",
    "undo",
    "update",
    "verify",
]

_HOMES = {
    "flatfile": "analysis.flatfile",
    "process": "importing.process",
    "residuals": "analysis.residuals.comparison",
}


def __getattr__(name: str) -> Any:
    if name in ("analysis", "processing"):
        return import_module(f"{__name__}.{name}")
    if name in ("fetch", "find_earthquakes"):
        return getattr(import_module(f"{__name__}.network.library"), name)
    if name in __all__:
        return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'library')}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
