"""What a write did to the rows, in the user's terms, found by comparing the tables."""

from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from smtui.catalog import layout
from smtui.catalog.parameters import Catalog
from smtui.dbase.table import DbaseTable
from smtui.model.field import Field
from smtui.model.table import BLOCK_ROWS, Rows, Table, TextColumn, cells
from smtui.store.history import Change, Step
from smtui.store.recipes import Difference
from smtui.text.display import show

MOST_CHANGES = 100  # listed for one step


def describe(
    step: Step,
    pairs: Mapping[str, tuple[Path | None, Path | None]],
    differences: Mapping[str, Difference],
) -> None:
    """Fill in the step's counts and its old and new values. `pairs` are new file and old."""
    added: set[str] = set()
    removed: set[str] = set()
    changed: set[str] = set()
    counts: Counter[tuple[str, str, str]] = Counter()
    firsts: dict[tuple[str, str, str], str] = {}
    tables = (name for name in pairs if name.upper().endswith(".DBF") and name != layout.SOILS)
    for name in sorted(tables, key=lambda name: name in layout.SIDE_TABLES):
        is_catalog = name not in layout.SIDE_TABLES
        if name == layout.MEASURES and len(pairs) > 2:
            continue  # they only follow what else was changed
        differs = Difference() if _has_deleted_rows(pairs[name][1]) else differences[name]
        new = _Version(pairs[name][0], differs.present, None, is_catalog)
        own = new.encoding if is_catalog else None
        old = _Version(pairs[name][1], differs.other, own, is_catalog)
        keys = [key for key in new.rows if key not in added and (key in old.rows or not is_catalog)]
        if is_catalog:
            added, removed = set(new.rows) - set(old.rows), set(old.rows) - set(new.rows)
        if name == layout.MEASURES:
            changed.update(keys)
            continue
        for start in range(0, len(keys), BLOCK_ROWS):
            for key, change in _changes(old, new, keys[start : start + BLOCK_ROWS]):
                changed.add(key)
                if change in counts or len(counts) < MOST_CHANGES:
                    counts[change] += 1
                    firsts.setdefault(change, key.partition("\0")[0])
                else:
                    step.unlisted += 1
    step.added, step.removed, step.changed = len(added), len(removed), len(changed)
    step.added_keys, step.removed_keys = (
        [key.partition("\0")[0] for key in sorted(keys)[:MOST_CHANGES]] for keys in (added, removed)
    )
    step.changes = [Change(*change, rows, firsts[change]) for change, rows in counts.most_common()]


def _has_deleted_rows(path: Path | None) -> bool:
    """Then a row's place in the file is not its place in the table."""
    return path is not None and len(table := DbaseTable(path, "latin-1")) != table.header.count


class _Version:
    """The rows of one version that the other lacks, by RECID."""

    def __init__(
        self, path: Path | None, places: Rows | None, encoding: str | None, is_catalog: bool
    ) -> None:
        self.rows: dict[str, int] = {}
        self.table: Table | None = None
        self.encoding = encoding
        if path is None:
            return
        stored = DbaseTable(path, encoding)
        self.table, self.encoding = Catalog(stored) if is_catalog else stored, stored.encoding
        places = np.arange(len(stored)) if places is None else places[places < len(stored)]
        recids = stored.texts("RECID", places).tolist() if stored.find("RECID") else []
        for index, place in enumerate(places.tolist()):
            key = (recids[index] if recids else "") or f"row {place + 1}"
            while key in self.rows:
                key += "\0"
            self.rows[key] = place

    def values(self, field: Field, keys: list[str]) -> np.typing.NDArray[np.generic]:
        """As text or numbers, with '' or NaN where this version lacks the row or the column."""
        result = np.full(len(keys), "" if field.kind == "text" else np.nan, dtype=object)
        own = self.table.find(field.name) if self.table is not None else None
        places = np.array([self.rows.get(key, -1) for key in keys], dtype=np.intp)
        if self.table is not None and own and (places >= 0).any():
            column = self.table.read(own, places[places >= 0])
            if field.kind == "text" and not isinstance(column, TextColumn):
                result[places >= 0] = ["" if v is None else show(own, v) for v in cells(column)]
            elif (field.kind == "text") == isinstance(column, TextColumn):
                result[places >= 0] = column.tolist()
        return result if field.kind == "text" else result.astype(float)


def _changes(
    old: _Version, new: _Version, keys: list[str]
) -> Iterator[tuple[str, tuple[str, str, str]]]:
    for field in new.table.fields if new.table is not None else ():
        if field.name == "RECID":
            continue
        before, after = old.values(field, keys), new.values(field, keys)
        differs = (before != after) & ((before == before) | (after == after))
        for index in np.flatnonzero(differs).tolist():
            texts = (_text(field, each[index]) for each in (before, after))
            yield keys[index], (field.name, next(texts), next(texts))


def _text(field: Field, value: str | float) -> str:
    if isinstance(value, str):
        return field.code_name(value) or value if field.name in ("SOIL", "FAULT") else value
    return "" if np.isnan(value) else show(field, float(value))
