"""The next version of the catalog.

It keeps its name, its code page and its fields, and a cell that is not changed keeps its bytes.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from smtui.dbase.table import DbaseTable
from smtui.dbase.writer import TableWriter
from smtui.errors import DataError
from smtui.model.attributes import ATTRIBUTES, PARAMETERS, POINTERS
from smtui.model.field import Field, Value
from smtui.model.table import MemoryTable, Rows
from smtui.store.current_version import CurrentVersion, damage_of
from smtui.store.drafts import KEYS, Assignments
from smtui.store.transaction import Transaction
from smtui.text.display import date_text, number_text, time_text

_NEVER_CUT = (*KEYS, *POINTERS, "DATATYPE")
_LONGEST_TEXT = 254


def revise_catalog(
    change: Transaction,
    held: CurrentVersion,
    *,
    keep: Rows | None = None,
    patches: Mapping[int, Assignments] | None = None,
    added: Iterable[Sequence[Assignments]] | None = None,
) -> list[str]:
    """Stage the rows to `keep`, then the blocks of `added` ones. Returns notices.

    `patches` are new values by row number, so they do not go with `keep`.
    """
    old, patches = held.catalog, patches or {}
    if old is not None and (damage := damage_of(old)):
        raise DataError(f"{damage}, or save its whole rows with: smtui import NEW {held.folder}")
    written = {name for patch in patches.values() for name in patch}
    fields = _fields(held, written | set(ATTRIBUTES if added is not None else ()))
    path, encoding = change.stage(held.name), "utf-8" if old is None else old.encoding
    with TableWriter(path, list(fields.values()), encoding) as writer:
        if old is not None:
            writer.copy_rows(old, keep)
        for block in added or ():
            writer.append(_table(fields, block, encoding))
    return writer.notices + (_patch(change, path, fields, patches) if patches else [])


def amend_catalog(
    change: Transaction, held: CurrentVersion, patches: Mapping[int, Assignments]
) -> list[str]:
    """Change cells of a catalog that is staged with added rows. Returns notices."""
    return _patch(change, change.stage(held.name), _fields(held, set(ATTRIBUTES)), patches)


def _fields(held: CurrentVersion, written: Collection[str]) -> dict[str, Field]:
    """The stored fields by the names that they go by, and any attribute that needs a new one."""
    fields: dict[str, Field] = {}
    if (old := held.catalog) is not None:
        for known, own in zip(held.table.fields, old.fields, strict=False):
            fields[known.name] = _kept(old, own, known.name, known.name in written)
    return fields | {f.name: f for f in PARAMETERS if f.name in written and f.name not in fields}


def _kept(old: DbaseTable, own: Field, name: str, is_written: bool) -> Field:
    if own.kind == "text" and not own.width:
        return _memo_as_text(old, own)
    known = ATTRIBUTES.get(name)
    if known is None:
        return own
    if name in _NEVER_CUT and is_written:
        return replace(own, kind="text", width=max(own.width, known.width), decimals=None)
    # With a description, the writer rounds to the field's decimals without remark.
    missing = known.missing if own.kind == "number" else None
    return replace(own, missing=missing, description=known.description)


def _memo_as_text(old: DbaseTable, own: Field) -> Field:
    texts = old.texts(own.name).values.tolist()
    longest = max((len(text.encode(old.encoding, "replace")) for text in texts), default=0)
    unread = not longest and any(cell.strip(b" 0\0") for cell in old.raw(own.name).tolist())
    if longest > _LONGEST_TEXT or unread:
        raise DataError(
            f"{old.path}: the memo field {own.name} would not survive a rewrite, so nothing was "
            f"changed. Work on a copy: smtui import NEW {old.path.parent}"
        )
    return replace(own, width=max(longest, 10))


def _table(fields: Mapping[str, Field], rows: Sequence[Assignments], encoding: str) -> MemoryTable:
    stored = [
        {
            field.name: _stored(name, field, row[name])
            for name, field in fields.items()
            if name in row
        }
        for row in rows
    ]
    for key in (str(row[name]) for row in rows for name in KEYS if row.get(name)):
        if not key.isascii() and key.encode(encoding, "replace").decode(encoding) != key:
            raise DataError(f"the key {key} cannot be written in this catalog's {encoding}")
    return MemoryTable.from_dicts(list(fields.values()), stored)


def _stored(name: str, field: Field, value: Value | None) -> Value | None:
    """A value as this table holds the attribute: DATE may be text there, and SOIL a number."""
    if value is None or isinstance(value, str) == (field.kind == "text"):
        return value or None if isinstance(value, str) else value
    if isinstance(value, str):
        try:
            return float(value) if value else None
        except ValueError:
            raise DataError(f"{field.name} holds numbers in this catalog, not '{value}'") from None
    texts = [number_text(value, 10)]
    if name in ("DATE", "TIME"):
        texts.insert(0, date_text(value) if name == "DATE" else time_text(value))
    elif name in ATTRIBUTES:
        texts = [number_text(round(value, ATTRIBUTES[name].decimals), 15)]
    for text in texts:
        if len(text) <= field.width:
            return text
    raise DataError(f"{name} = {texts[0]} does not fit the {field.width} characters of its field")


def _patch(
    change: Transaction, path: Path, fields: Mapping[str, Field], patches: Mapping[int, Assignments]
) -> list[str]:
    """Write single cells into the staged table."""
    rows: dict[str, list[int]] = defaultdict(list)
    for row, patch in patches.items():
        for name in patch:
            rows[name].append(row)
    staged, notices = DbaseTable(path), []
    header = staged.header
    with path.open("r+b") as file:
        for name, own_rows in rows.items():
            offset = header.length + header.slots[list(fields).index(name)].offset
            values = [{name: patches[row][name]} for row in own_rows]
            draft = change.scratch(path.name)
            notices += _encode(draft, {name: fields[name]}, values, staged.encoding)
            cells = DbaseTable(draft)
            for row, cell in zip(own_rows, cells.raw(cells.fields[0].name).tolist(), strict=True):
                file.seek(offset + row * header.row_length)
                file.write(cell)
            cells.close()
    staged.close()
    return notices


def _encode(
    path: Path, fields: Mapping[str, Field], values: Sequence[Assignments], encoding: str
) -> list[str]:
    try:
        with TableWriter(path, list(fields.values()), encoding) as writer:
            writer.append(_table(fields, values, encoding))
    except DataError as error:  # the row's number in this draft would mislead
        raise DataError(re.sub(r", row \d+:", ":", str(error), count=1)) from None
    return writer.notices
