"""A source's level, columns, sort, marks and unit, kept between runs and across a change to it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from smtui.catalog.levels import COMPONENT, LEVELS
from smtui.catalog.selection import Selection
from smtui.errors import SmtuiError
from smtui.model.units import OUT_UNITS, STORED_UNITS
from smtui.system.state import read_state, write_state
from smtui.tui.rows.browsing import Browsing

_KIND = "views"


def view_of(browsing: Browsing) -> dict[str, Any]:
    return {
        "level": browsing.sight.level.name,
        "units": browsing.units,
        "columns": dict(browsing.chosen_columns),
        "sort": {level: order for level, order in browsing.orders.items() if order},
        "marks": keyed_rows(browsing.everything, sorted(browsing.marks)),
    }


def is_plain(view: Mapping[str, Any]) -> bool:
    rest = (view.get(name) for name in ("columns", "sort", "marks"))
    usual = {"level": COMPONENT.name, "units": STORED_UNITS}
    return all(view.get(name, value) == value for name, value in usual.items()) and not any(rest)


def last_view(selection: Selection) -> dict[str, Any]:
    try:
        return read_state(_KIND, selection.source.identity)
    except SmtuiError:
        return {}


def keep_view(browsing: Browsing) -> None:
    """A home that cannot be written only loses the keeping."""
    with suppress(SmtuiError, OSError):
        view = view_of(browsing)
        if not is_plain(view) or last_view(browsing.selection):
            write_state(_KIND, browsing.selection.source.identity, view)


def restored(
    selection: Selection, view: Mapping[str, Any], columns: Sequence[str] = ()
) -> Browsing:
    """As much of the view as still fits. An order or columns that were asked for come first."""
    browsing = Browsing.of(selection, columns)
    with suppress(
        TypeError, ValueError, AttributeError, KeyError
    ):  # the file has been tampered with
        chosen = {level: [*map(str, names)] for level, names in view.get("columns", {}).items()}
        orders = {level: [*map(str, keys)] for level, keys in view.get("sort", {}).items()}
        browsing.marks = set(rows_now(browsing.everything, view.get("marks", [])))
        browsing.units = view["units"] if view.get("units") in OUT_UNITS else STORED_UNITS
        browsing.chosen_columns = chosen | browsing.chosen_columns
        browsing.orders = orders | (browsing.orders if selection.order else {})
        is_asked = selection.order or columns or not selection.source.is_catalog
        level = COMPONENT if is_asked else LEVELS[view.get("level", COMPONENT.name)]
        if orders.get(COMPONENT.name) and not selection.order:
            selection = browsing.filtered(selection.query)
        browsing.sight = browsing.look(selection, level)
    return browsing


def keyed_rows(everything: Selection, rows: Sequence[int]) -> list[tuple[int, str]]:
    """Each row with what it is known by: its RECID, or else its first cell."""
    return list(zip(rows, _keys(everything, np.array(rows, dtype=np.intp)), strict=True))


def rows_now(everything: Selection, keyed: Sequence[Sequence[Any]]) -> list[int]:
    """Where those rows are, though others have come or gone."""
    inside = [(int(row), key) for row, key in keyed if 0 <= row < len(everything)]
    there = _keys(everything, np.array([row for row, _ in inside], dtype=np.intp))
    stayed = {row: key for (row, key), now in zip(inside, there, strict=True) if key == now}
    moved = {key for row, key in keyed if key and row not in stayed}
    if not moved or not everything.find("RECID"):
        return list(stayed)
    return [*stayed, *(row for row, key in enumerate(_keys(everything, None)) if key in moved)]


def _keys(everything: Selection, rows: np.ndarray | None) -> list[str]:
    if rows is not None and not len(rows):
        return []
    field = everything.find("RECID") or everything.fields[0]
    return [*map(str, everything.read(field, rows).tolist())]
