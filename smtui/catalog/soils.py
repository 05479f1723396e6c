"""SOILS.DBF, read: each station's profile, and the soil fields of a catalog's rows.

The table has a row for each layer. A Vs30 that a survey states has a row with no depths.
The fields are worked out when asked for, so they follow whichever came later, record or profile.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

import numpy as np

from smtui.model.attributes import ATTRIBUTES
from smtui.model.field import Field, Value
from smtui.model.soil import LAYER_FIELDS, SOIL_FIELDS, SOIL_TYPES, VS30, Layer, Profile
from smtui.model.table import Column, MemoryTable, Rows, Table, cells, make_column

STORED_FIELDS = (ATTRIBUTES["STID"], *LAYER_FIELDS, VS30)
NO_RECORDS = "there are soil profiles and no records. See them with: smtui soil"
_PROPERTIES = ("N", "VP", "VS", "DEN")


def soil_columns(catalog: Table, soils: Table) -> Table:
    """Row for row with the catalog. Its SOIL is the class that Vs30 implies."""
    return _SoilColumns(catalog, soils)


def profile(soils: Table, stid: str) -> Profile | None:
    return _stations(soils).profile(stid)


def all_profiles(soils: Table) -> list[Profile]:
    stations = _stations(soils)
    return [found for key in stations.rows if (found := stations.profile(key))]


def stored_table(profiles: Iterable[Profile]) -> Table:
    """Profiles as SOILS.DBF holds them, which is also how a CSV file may give them."""
    rows: list[dict[str, Value | None]] = []
    for each in profiles:
        rows += ({"STID": each.stid, **layer.row()} for layer in each.layers)
        if each.stated_vs30 is not None:
            rows.append({"STID": each.stid, "VS30": each.stated_vs30})
    return MemoryTable.from_dicts(STORED_FIELDS, rows)


def station_table(profiles: Iterable[Profile]) -> Table:
    """A row of soil fields for each profile."""
    rows = [{"STID": each.stid, **each.facts()} for each in profiles]
    return MemoryTable.from_dicts((ATTRIBUTES["STID"], ATTRIBUTES["SOIL"], *SOIL_FIELDS), rows)


def station_key(stid: str) -> str:
    return stid.strip().upper()


class _Stations:
    def __init__(self, soils: Table) -> None:
        self._soils = soils
        self._facts: dict[str, dict[str, Value]] = {}

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        if (field := self._soils.find("STID")) and field.kind == "text":
            for row, stid in enumerate(self._soils.texts("STID").tolist()):
                rows[station_key(stid)].append(row)
        rows.pop("", None)
        return dict(rows)

    @cached_property
    def _columns(self) -> dict[str, Column]:
        """Another program's table of this name may lack any of them."""
        own = [f for f in STORED_FIELDS if (its := self._soils.find(f.name)) and its.kind == f.kind]
        self._soils.load(field.name for field in own)
        return {field.name: self._soils.column(field.name) for field in own}

    def profile(self, stid: str) -> Profile | None:
        if not (rows := self.rows.get(station_key(stid))):
            return None
        own = {name: cells(column[np.array(rows)]) for name, column in self._columns.items()}
        layers, stated = [], None
        for values in zip(*own.values(), strict=True):
            row = dict(zip(own, values, strict=True))
            numbers = {name: value for name, value in row.items() if isinstance(value, float)}
            stated = numbers["VS30"] if numbers.get("VS30", 0) > 0 else stated
            if "TOP" in numbers:
                extent = numbers["TOP"], numbers.get("BOTTOM", math.inf)
                kind = str(row.get("TYPE") or "").upper()
                known = kind if kind in SOIL_TYPES else ""
                layers.append(Layer(*extent, known, *map(numbers.get, _PROPERTIES)))
        layers.sort(key=lambda layer: layer.top)
        return Profile(str(own["STID"][0]), tuple(layers), stated) if layers or stated else None

    def facts(self, stid: str) -> dict[str, Value]:
        if (key := station_key(stid)) not in self.rows:
            return {}
        if key not in self._facts:
            found = self.profile(key)
            self._facts[key] = found.facts() if found else {}
        return self._facts[key]


@lru_cache(maxsize=2)
def _stations(soils: Table) -> _Stations:
    return _Stations(soils)


class _SoilColumns(Table):
    def __init__(self, catalog: Table, soils: Table) -> None:
        self._catalog = catalog
        self._soils = soils
        self._stations = _stations(soils)
        top = soils.find("TOP")
        # With no layers anywhere the other fields still answer, but would only be blank columns.
        layered = top and top.kind == "number" and not np.isnan(soils.numbers("TOP")).all()
        self.fields = SOIL_FIELDS if layered else (VS30,)

    def __len__(self) -> int:
        return len(self._catalog)

    @property
    def known_fields(self) -> tuple[Field, ...]:
        return (*SOIL_FIELDS, ATTRIBUTES["SOIL"])

    @property
    def notices(self) -> Sequence[str]:
        return self._soils.notices

    def read(self, field: Field, rows: Rows | None) -> Column:
        stations = self._catalog.texts("STID", rows)
        if len(stations) < len(stations.values):
            stations = stations.distinct()
        facts = map(self._stations.facts, stations.values.tolist())
        return make_column(field, (each.get(field.name) for each in facts))[stations.codes]
