"""A user's table of corrections, such as one of stations, matched to the catalog by a key."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from smtui.catalog.parameters import Catalog
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError, UsageError
from smtui.formats.tables.lazy import LazyTable
from smtui.identity import keys
from smtui.model.attributes import ATTRIBUTES, soil_class
from smtui.model.field import Field, Value
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.model.table import Column, Rows, Table
from smtui.store.assignments import OF_THE_SAMPLES, is_measure, parse_value
from smtui.store.current_version import rows_of
from smtui.store.drafts import Assignments
from smtui.store.extra_columns import column_names
from smtui.system.pipes import as_called, as_file, named_as_given
from smtui.text.display import count_of, number_text

Key = tuple[str, ...]


class Lookup:
    """`key` names the columns to match by. STID=CODE matches STID with the table's CODE."""

    def __init__(
        self, path: Path, key: Sequence[str], catalog: Table, options: ReadOptions, report: Report
    ) -> None:
        path, self._catalog, self._report = as_file(path), catalog, report
        self._path = as_called(str(path))
        with named_as_given(report):
            self._table = _open(path, options)
        pairs = [(name.partition("=")[0], name.rpartition("=")[2]) for name in key]
        self._catalog_keys = [catalog.field(ours).name for ours, _ in pairs]
        self._own_keys = [self._key_field(theirs) for _, theirs in pairs]
        self._columns = self._match_columns()
        self.fields = [self._target(name, own) for name, own in self._columns.items()]
        if not self.fields:
            raise DataError(f"{self._path} has no column to take, other than its key")
        self._entries = self._read()

    def matches(self, rows: Rows) -> dict[int, Assignments]:
        """What the table says of each of these rows that it has a line for."""
        found: dict[int, Assignments] = {}
        unused = dict.fromkeys(self._entries)
        own = rows_of(self._catalog, rows, {*self._catalog_keys, "SOIL"})
        prefixed = self._with_networks()
        for number, row in zip(rows.tolist(), own, strict=True):
            key = tuple(_spelled(row.get(name, "")) for name in self._catalog_keys)
            # A spreadsheet turns the code 0921 into the number 921.
            for tried in (
                key,
                tuple(part.lstrip("0") for part in key),
                (prefixed.get(key[0], ""),),
            ):
                if tried in self._entries:
                    found[number] = _with_soil(self._entries[tried], row)
                    unused.pop(tried, None)
                    break
        if unused:
            shown = ", ".join("/".join(key) for key in list(unused)[:5])
            self._report.notices.append(
                f"{self._path}: {count_of(len(unused), 'line')} matched no row: "
                f"{shown}{', ...' if len(unused) > 5 else ''}"
            )
        return found

    def _with_networks(self) -> dict[str, str]:
        """The table's CI.CCC by the catalog's CCC, unless the catalog has a CI.CCC too."""
        if self._catalog_keys != ["STID"]:
            return {}
        held = set(map(_spelled, self._catalog.texts("STID").distinct().values.tolist()))
        if found := keys.without_networks([code for (code,) in self._entries], held):
            self._tell(keys.networks_notice(found))
        return found

    def _key_field(self, name: str) -> Field:
        known = self._catalog.find(name)
        for each in (name, *((known.name, *known.aliases) if known else ())):
            if field := self._table.find(each):
                return field
        raise UsageError(
            f"{self._path} has no column {name.upper()} to match by. Its columns are "
            f"{', '.join(field.name for field in self._table.fields[:12])}. "
            f"Name one with --key {name.upper()}=COLUMN"
        )

    def _match_columns(self) -> dict[str, Field]:
        """The table's fields by the names that they take in the database."""
        columns: dict[str, Field] = {}
        others, ignored = [], []
        for field in self._table.fields:
            known = self._catalog.find(field.name)
            if field in self._own_keys:
                continue
            if known and known.name in (*OF_THE_SAMPLES, "RECID"):
                ignored.append(known.name)
            elif known and not is_measure(known.name) and known.name not in columns:
                columns[known.name] = field
            else:
                others.append(field)
        added = column_names(others, [f.name.upper() for f in others if is_measure(f.name)])
        if ignored:
            self._tell(f"{', '.join(ignored)} cannot be changed, and left as they are")
        if new := [name for name in added if not self._catalog.find(name)]:
            self._tell(f"{count_of(len(new), 'new column')}: {', '.join(new)}")
        return columns | added

    def _target(self, name: str, own: Field) -> Field:
        return self._catalog.find(name) or replace(own, name=name)

    def _read(self) -> dict[Key, Assignments]:
        entries: dict[Key, dict[str, Value | None]] = {}
        lines = self._table.lines if isinstance(self._table, LazyTable) else None
        for number, line in enumerate(self._table.dicts()):
            place = f"row {number + 1}" if lines is None else f"line {lines[number]}"
            key = tuple(_spelled(line.get(field.name, "")) for field in self._own_keys)
            if not all(key):
                self._report.skipped["lines with a blank key"] += 1
                continue
            entry = entries.setdefault(key, {})
            for field, own in zip(self.fields, self._columns.values(), strict=True):
                if own.name not in line:
                    continue
                try:
                    value = parse_value(field, line[own.name])
                except UsageError as error:
                    raise DataError(f"{self._path}, {place}: {error}") from None
                if entry.setdefault(field.name, value) != value:
                    raise DataError(
                        f"{self._path}, {place}: {'/'.join(key)} is given a second, "
                        f"different {field.name}. Keep one, or match by more columns"
                    )
        for notice in self._table.notices:
            self._tell(notice.removeprefix(f"{self._path}: "))
        return dict(entries)

    def _tell(self, notice: str) -> None:
        self._report.notices.append(f"{self._path}: {notice}")


def _open(path: Path, options: ReadOptions) -> Table:
    if not path.is_file():
        raise DataError(
            f"{path}: there is no such file. --from takes a CSV, workbook or .dbf table"
        )
    if path.suffix.lower() != ".dbf":
        from smtui.catalog.typed_cells import read_cells
        from smtui.formats.tables.delimited import read_csv

        return read_cells(read_csv(path, options), for_correcting=True)
    table = DbaseTable(path, options.encoding)
    # dBASE programs write 0 for a number that is not known, as the catalog does.
    return _Listed(Catalog(table)) if any(f.name in ATTRIBUTES for f in table.fields) else table


class _Listed(Table):
    """A catalog that answers only to the fields that it really has."""

    def __init__(self, catalog: Catalog) -> None:
        self.fields = catalog.fields
        self._catalog = catalog

    def __len__(self) -> int:
        return len(self._catalog)

    def read(self, field: Field, rows: Rows | None) -> Column:
        return self._catalog.read(field, rows)


def _spelled(value: Value) -> str:
    return keys.fold(value.strip()) if isinstance(value, str) else number_text(value, 15)


def _with_soil(entry: Assignments, row: dict[str, Value]) -> Assignments:
    vs30 = entry.get("VS30")
    if isinstance(vs30, float) and vs30 > 0 and "SOIL" not in entry and "SOIL" not in row:
        return {**entry, "SOIL": soil_class(vs30)}
    return entry
