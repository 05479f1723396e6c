"""What a suite passes on to the record view's spectral matching."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from smtui.tui.rows.subject import Subject

if TYPE_CHECKING:
    from smtui.processing.structure.adjustment import Adjustment


@dataclass(frozen=True)
class Aim:
    texts: Mapping[str, str]  # the pane's settings
    matched: "Callable[[Subject], Adjustment] | None" = None  # where the suite has done that
    command: str = ""  # that gives the suite
