"""EXTRA.DBF: the columns of a source that are not among the catalog's 40, joined by RECID."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from smtui.catalog import layout
from smtui.dbase.writer import write_table
from smtui.identity import keys
from smtui.model.attributes import ATTRIBUTES, attribute
from smtui.model.field import Field, Value
from smtui.model.table import Column, MemoryTable, Rows, Table, cells, make_column
from smtui.store.current_version import CurrentVersion
from smtui.store.transaction import Transaction
from smtui.text.display import show

_NAME_WIDTH = 10  # dBASE's limit


@dataclass(frozen=True)
class Layer:
    """Values for some RECIDs. They replace what EXTRA had for those, in these columns."""

    table: Table
    columns: Mapping[str, Field]  # the table's own fields, by their names in EXTRA
    rows: Rows
    recids: Sequence[str]


def column_names(fields: Sequence[Field], reserved: Collection[str] = ()) -> dict[str, Field]:
    """Names that dBASE takes, and that do not hide an attribute or anything `reserved`."""
    taken = keys.KeySet(field.name for field in fields if _is_valid(field.name))
    named = {}
    for field in fields:
        name = field.name.upper()
        if name in reserved or attribute(name):
            name = taken.claim(keys.with_suffix(name, "_SRC", _NAME_WIDTH), _numbered)
        elif not _is_valid(name):
            words = "_".join(filter(None, map(keys.plain, re.split(r"[\W_]+", name))))
            words = words if words[:1].isalpha() else f"F{words}"
            name = taken.claim(words[:_NAME_WIDTH].rstrip("_"), _numbered)
        named[name] = field
    return named


def restage_extra(
    change: Transaction, held: CurrentVersion, layers: Sequence[Layer], gone: Collection[str] = ()
) -> list[str]:
    """Stage EXTRA with the layers laid over it, less the RECIDs that are `gone`. Gives notices."""
    old = held.side(layout.EXTRA)
    if old is not None:
        own = old.texts("RECID").tolist()
        rows = np.array([row for row, key in enumerate(own) if key not in gone], dtype=np.intp)
        if not layers and len(rows) == len(own):
            return []
        columns = {field.name.upper(): field for field in old.fields if field != old.field("RECID")}
        layers = [Layer(old, columns, rows, [own[row] for row in rows.tolist()]), *layers]
    if not layers:
        return []
    recids = dict.fromkeys(recid for layer in layers for recid in layer.recids)
    places = {recid: place for place, recid in enumerate(recids)}
    targets = [np.array([places[key] for key in each.recids], dtype=np.intp) for each in layers]
    fields = [Field("RECID", "text", max([ATTRIBUTES["RECID"].width, *map(len, recids)]))]
    built: list[Column] = [make_column(fields[0], recids)]
    for layer in layers:
        layer.table.load(field.name for field in layer.columns.values())
    for name in dict.fromkeys(name for layer in layers for name in layer.columns):
        field, column = _merged(name, layers, targets, len(places))
        fields.append(field)
        built.append(column)
    return write_table(change.stage(layout.EXTRA), MemoryTable(fields, built))


def _merged(
    name: str, layers: Sequence[Layer], targets: Sequence[Rows], length: int
) -> tuple[Field, Column]:
    having = [pair for pair in zip(layers, targets, strict=True) if name in pair[0].columns]
    kinds = {layer.columns[name].kind for layer, _ in having}
    # Where sources disagree about what a column holds, text keeps all that they say.
    field = Field(name, kinds.pop() if len(kinds) == 1 else "text")
    merged = np.full(length, None if field.kind == "text" else np.nan)
    for layer, target in having:
        own = layer.columns[name]
        column = layer.table.read(own, None)[layer.rows]
        if field.kind == "text":
            merged[target] = [_as_text(own, value) for value in cells(column)]
        else:
            merged[target] = column
    return field, make_column(field, merged.tolist()) if field.kind == "text" else merged


def _as_text(field: Field, value: Value | None) -> Value | None:
    return show(field, value) if isinstance(value, float) else value


def _is_valid(name: str) -> bool:
    return re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,9}", name) is not None


def _numbered(name: str, number: int) -> str:
    return keys.with_suffix(name, f"_{number + 1}", _NAME_WIDTH)
