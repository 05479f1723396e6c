"""Selections that the user has named, which a query calls up as @NAME.

They are kept for each source in the user's state folder, so a read-only source can have them too.
"""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from smtui.errors import SmtuiError, UsageError
from smtui.model.field import Field, Value
from smtui.model.table import Mask, MemoryTable, Table
from smtui.query.evaluate import matches
from smtui.query.scanner import REFERENCE
from smtui.system.state import all_states, read_state, write_state
from smtui.text.display import count_of

if TYPE_CHECKING:
    from smtui.catalog.selection import Selection, Source

_KIND = "selections"
_FIELDS = (Field("NAME", "text"), Field("ROWS", decimals=0), Field("QUERY", "text"))


class Definition(TypedDict, total=False):
    """A query, which is asked afresh each time, or the keys of particular rows."""

    query: str
    uses: dict[str, Any]  # the definitions that the query's own names had when it was saved
    key: str
    values: list[str]


def definitions(source: "Source") -> dict[str, Definition]:
    return dict(read_state(_KIND, source.identity).get("names", {}))


def remember(name: str, selection: "Selection", *, as_rows: bool = False) -> str:
    """Name a selection's query, or else its very rows. Returns what to tell the user."""
    name, source = _checked(name), selection.source
    if as_rows:
        key = _key_of(source.table)
        definition = Definition(key=key, values=_keys(selection, key))
    else:
        used: dict[str, Any] = {}

        def note(inner: str) -> Mask:
            used[inner] = _find(source, inner, [])
            return np.zeros(len(source.table), dtype=bool)

        matches(source.whole, selection.query, note)
        definition = Definition(query=selection.query, uses=used)
    known = definitions(source)
    write_state(_KIND, source.identity, {"names": known | {name: definition}})
    old = known.get(name, definition)
    replaced = f", in place of {_in_words(old)}" if old != definition else ""
    return f"@{name} is {_in_words(definition)}{replaced}"


def forget(name: str, source: "Source") -> None:
    known = definitions(source)
    if known.pop(name := _checked(name), None) is None:
        raise _unknown(name, source, known)
    write_state(_KIND, source.identity, {"names": known})


def rows_named(source: "Source", name: str, notices: list[str]) -> Mask:
    """For every row of the source."""
    return _rows(source, name, _find(source, name, notices), notices)


def listing(source: "Source") -> Table:
    rows = []
    for name, definition in sorted(definitions(source).items()):
        row: dict[str, Value] = {"NAME": f"{name}", "QUERY": _in_words(definition)}
        try:
            row["ROWS"] = int(_rows(source, name, definition, []).sum())
        except SmtuiError:
            row["QUERY"] = f"{row['QUERY']} (no longer fits this source)"
        rows.append(row)
    return MemoryTable.from_dicts(_FIELDS, rows)


def _find(source: "Source", name: str, notices: list[str]) -> Definition:
    """This source's own; else another's, as after a folder has been moved or imported."""
    if name in (own := definitions(source)):
        return own[name]
    others = [state for state in all_states(_KIND) if name in state.get("names", {})]
    if not others:
        raise _unknown(name, source, own)
    if any(state["names"][name] != others[0]["names"][name] for state in others):
        places = ", ".join(str(state["source"]) for state in others)
        raise UsageError(f"{source.name} has no @{name}, and it means different things in {places}")
    notices.append(f"@{name} is the selection that was named in {others[0]['source']}")
    found: Definition = others[0]["names"][name]
    return found


def _rows(source: "Source", name: str, definition: Definition, notices: list[str]) -> Mask:
    if "query" in definition:
        uses = definition["uses"]
        found = matches(
            source.whole, definition["query"], lambda n: _rows(source, n, uses[n], notices)
        )
        return found.mask
    wanted, keys = set(definition["values"]), _keys(source.whole, definition["key"])
    if gone := len(wanted.difference(keys)):
        notices.append(f"{gone:,} of the {len(wanted):,} rows of @{name} are not in {source.name}")
    return np.fromiter(map(wanted.__contains__, keys), bool, len(keys))


def _key_of(table: Table) -> str:
    """A column that tells every row apart; else '', and rows go by their numbers."""
    texts = [field for field in table.fields if field.kind == "text"]
    for field in sorted(texts, key=lambda field: field.name != "RECID")[:1]:
        if len(set(table.texts(field.name).tolist())) == len(table):
            return field.name
    return ""


def _keys(selection: "Selection", key: str) -> list[str]:
    return selection.texts(key).tolist() if key else [*map(str, selection.source_rows().tolist())]


def _in_words(definition: Mapping[str, Any]) -> str:
    if "query" in definition:
        return str(definition["query"]) or "every row"
    values = definition["values"]
    shown = f" ({', '.join(values[:3])}{', ...' * (len(values) > 3)})" * bool(definition["key"])
    return count_of(len(values), "chosen row") + shown


def _checked(name: str) -> str:
    name = name.strip().removeprefix("@")
    if not REFERENCE.fullmatch(f"@{name}"):
        hint = re.sub(r"[^\w-]+", "-", name).strip("-") or "near-rock"
        raise UsageError(f"a selection's name has only letters, digits, - and _, such as {hint}")
    return name.lower()


def _unknown(name: str, source: "Source", known: Iterable[str]) -> UsageError:
    nearest = difflib.get_close_matches(name, known, n=3, cutoff=0)
    hint = f"It has @{', @'.join(nearest)}" if nearest else "It has none yet"
    return UsageError(f"no selection of {source.name} is named @{name}. {hint}")
