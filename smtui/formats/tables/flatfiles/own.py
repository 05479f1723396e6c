"""smtui's own flatfile, which has the catalog's names and units already."""

from collections.abc import Iterable, Sequence

import numpy as np

from smtui.model.attributes import ATTRIBUTES, soil_class
from smtui.model.field import Field
from smtui.model.measures import spectral_field
from smtui.model.table import Column, Rows, Table, TextColumn

_DISTANCES = {"RRUP": "D4", "RHYPO": "D1", "REPI": "D2"}
# Each attribute that a flatfile implies, and the columns that it can come from.
_IMPLIED = {
    "DIST": tuple(_DISTANCES),
    "DISTTYPE": tuple(_DISTANCES),
    "SOIL": ("VS30",),
    "MAXACC": ("PGA",),
    "MAXVEL": ("PGV",),
    "MAXDISP": ("PGD",),
}


def is_own_flatfile(table: Table) -> bool:
    names = {field.name.upper() for field in table.fields}
    measured = "PGA" in names or any(map(spectral_field, names))
    return measured and {"RECID", "COMPONENT"} <= names and "INDFILE" not in names


class Completed(Table):
    """The flatfile, and those of the attributes that it implies and does not have."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._numbers = {f.name.upper(): f for f in table.fields if f.kind == "number"}
        names = [name for name, of in _IMPLIED.items() if any(n in self._numbers for n in of)]
        names = [n for n in names if not (table.find(n) or table.find(n.removesuffix("TYPE")))]
        self._implied = {name: Field(name, ATTRIBUTES[name].kind) for name in names}
        self.fields = (*table.fields, *self._implied.values())

    def __len__(self) -> int:
        return len(self._table)

    @property
    def notices(self) -> Sequence[str]:
        return self._table.notices

    def load(self, names: Iterable[str]) -> None:
        self._table.load([name for name in names if name not in self._implied])

    def read(self, field: Field, rows: Rows | None) -> Column:
        if field.name not in self._implied:
            return self._table.read(field, rows)
        names = [name for name in _IMPLIED[field.name] if name in self._numbers]
        columns = [np.asarray(self._table.read(self._numbers[name], rows)) for name in names]
        known = [column >= 0 for column in columns]
        if field.name == "DISTTYPE":
            return TextColumn.of(np.select(known, [_DISTANCES[n] for n in names], "").tolist())
        values = np.select(known, columns, np.nan)
        if field.name == "SOIL":
            return TextColumn.of(soil_class(vs30) if vs30 > 0 else "" for vs30 in values.tolist())
        return values
