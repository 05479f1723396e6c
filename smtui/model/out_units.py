"""The unit in which results are shown. What is stored and computed stays in cm and s."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from smtui.errors import UsageError
from smtui.model.field import Field
from smtui.model.table import Column, Rows, Table, TextColumn
from smtui.model.units import OUT_UNITS, STORED_UNITS, G

# For a table whose rows differ in unit: a column of this group is in the row's UNIT.
BY_ROW = "Unit by row"
UNIT = Field("UNIT", "text", group=BY_ROW)

_CENTIMETRES = re.compile(r"cm(\d(?:\.\d+)?)?(/s[\d.]*)?")
_SPELLINGS = {"gal": "cm/s2", "m/s/s": "m/s2", "cm/s/s": "cm/s2", "si": "m/s2"}


def out_units(name: str | None) -> str:
    """One of `OUT_UNITS`, however it was typed."""
    plain = (name or STORED_UNITS).strip().lower().replace("^", "").replace("²", "2")
    if (plain := _SPELLINGS.get(plain, plain)) not in OUT_UNITS:
        raise UsageError(f"--out-units is g, m/s2 or cm/s2, not '{name}'")
    return plain


def conversion(unit: str, wanted: str) -> tuple[float, str]:
    """The factor for values in `unit`, and their new unit.

    With g only accelerations change, as in PEER's files. With m/s2 every centimetre does.
    """
    if wanted == "g" and unit == "cm/s2":
        return 1 / G, "g"
    if wanted == "m/s2" and (found := _CENTIMETRES.fullmatch(unit)):
        return 1 / 100 ** float(found[1] or 1), unit[1:]
    return 1.0, unit


def in_units(table: Table, wanted: str) -> Table:
    return table if wanted == STORED_UNITS else _Converted(table, wanted)


class _Converted(Table):
    def __init__(self, table: Table, wanted: str) -> None:
        self._table, self._wanted = table, wanted
        self.fields = tuple(map(self._field, table.fields))

    def __len__(self) -> int:
        return len(self._table)

    @property
    def known_fields(self) -> tuple[Field, ...]:
        return tuple(map(self._field, self._table.known_fields))

    @property
    def notices(self) -> Sequence[str]:
        return self._table.notices

    def explain_unknown(self, name: str) -> str:
        return self._table.explain_unknown(name)

    def load(self, names: Iterable[str]) -> None:
        self._table.load(names)

    def read(self, field: Field, rows: Rows | None) -> Column:
        own = self._table.field(field.name)
        column, (factor, _) = self._table.read(own, rows), conversion(own.unit, self._wanted)
        if own.group == BY_ROW:
            units = self._table.texts(UNIT.name, rows)
            found = [conversion(unit, self._wanted) for unit in units.values.tolist()]
            if isinstance(column, TextColumn):
                return TextColumn.of(unit for _, unit in found)[units.codes]
            return np.asarray(column * np.array([each for each, _ in found])[units.codes])
        return column if isinstance(column, TextColumn) or factor == 1 else column * factor

    def _field(self, field: Field) -> Field:
        unit = conversion(field.unit, self._wanted)[1]
        return field if unit == field.unit else replace(field, unit=unit, width=0, decimals=None)
