"""A table read as the relation PARAMETERS: the paper's names, and its missing values as missing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from smtui.catalog.coerce import coerce
from smtui.catalog.possible import Dropped
from smtui.model import geo
from smtui.model.attributes import ATTRIBUTES, PARAMETERS, POSITIONS, attribute
from smtui.model.field import Field
from smtui.model.flatfile import FLATFILE_FIELDS
from smtui.model.measures import GEOMETRY, MEASURES, PULSE_MEASURES, spectral_field
from smtui.model.screening import SCREENING
from smtui.model.soil import SOIL_FIELDS, VS30
from smtui.model.table import Column, Floats, Rows, Table, TextColumn, blank_column, cells

_MEASURES = {field.name: field for field in (*MEASURES, *PULSE_MEASURES, VS30, *SCREENING)}
_OTHER_COORDINATE = {a: b for pair in POSITIONS for a, b in (pair, pair[::-1])}
_PLACES = ("STLAT", "STLON", "EVLAT", "EVLON")
_GEOMETRY_BLOCK = 65536


def is_catalog(table: Table) -> bool:
    """Whether the fields are PARAMETERS', rather than WAVEFORM's or a plain table's."""
    names = {field.name.upper() for field in table.fields}
    known = {found.name for name in names if (found := attribute(name))}
    if "DATFILE" in names and "INDFILE" not in names:
        return False
    if "RECID" in known:
        return len(known - {"RMS"}) >= 2 or "COMPONENT" in names
    return len(known) >= 8 and bool(known & {"EVID", "STID"})


class Catalog(Table):
    """The stored attributes, then the columns of the tables joined to them, row for row.

    In a dBASE catalog 0 stands for missing (`stored`); a flatfile has its own codes, already read.
    `on_demand` tables can be asked by name, but are not listed among `fields`.
    """

    def __init__(self, base: Table, *, stored: bool = True) -> None:
        self.base = base
        self._stored = stored
        self._unread: dict[str, dict[int, str]] = {}  # by attribute and row
        self._own = _match_fields(base)
        self._joined: dict[str, tuple[Table, Field]] = {}
        self._gap_fillers: dict[str, list[tuple[Table, Field]]] = {}
        self._sides: list[Table] = []
        self._on_demand: list[Field] = []
        self.fields = tuple(_describe(name, field) for name, field in self._own.items())

    def join(self, side: Table, *, on_demand: bool = False) -> None:
        """Add a row-aligned table's columns. A name that is already here keeps its meaning."""
        self._sides.append(side)
        listed = set(side.fields)
        for field in side.known_fields:
            if field.kind == "number" or field.name == "SOIL":
                self._gap_fillers.setdefault(field.name, []).append((side, field))
            if field.name in self._own or field.name in self._joined or field.name in ATTRIBUTES:
                continue
            self._joined[field.name] = (side, field)
            described = _describe(field.name, field)
            if on_demand or field not in listed:
                self._on_demand.append(described)
            else:
                self.fields += (described,)
        self.__dict__.pop("_by_name", None)

    @property
    def sides(self) -> Sequence[Table]:
        return self._sides

    def __len__(self) -> int:
        return len(self.base)

    @property
    def known_fields(self) -> tuple[Field, ...]:
        listed = {field.name: field for field in (*self.fields, *self._on_demand)}
        # A column of `process` is stored only once some row has a value in it.
        implied = (*PARAMETERS, *GEOMETRY, *(SCREENING if "PASSED" in listed else ()))
        absent = (field for field in implied if field.name not in listed)
        return (*listed.values(), *absent)

    @property
    def notices(self) -> Sequence[str]:
        unread = [
            Dropped(name, "could not be read, and is taken as missing", found).told()
            for name, found in self._unread.items()
        ]
        return [*self.base.notices, *unread, *(n for side in self._sides for n in side.notices)]

    def explain_unknown(self, name: str) -> str:
        if any(name.upper() in (field.name, *field.aliases) for field in MEASURES):
            return (
                f"{name.upper()} is a measure, and this catalog has none stored. "
                "Run: smtui measure SOURCE --store"
            )
        if any(name.upper() == field.name for field in PULSE_MEASURES):
            return (
                f"{name.upper()} describes a velocity pulse, and none has been sought here. "
                "Run: smtui measure SOURCE --pulse --store"
            )
        if any(name.upper() == field.name for field in SCREENING):
            return (
                f"{name.upper()} comes from processing, and this catalog has none stored. "
                "Run: smtui process SOURCE --into DATABASE"
            )
        if any(name.upper() == field.name for field in SOIL_FIELDS):
            return (
                f"{name.upper()} comes from soil profiles, and this catalog has none. "
                "Run: smtui import DATABASE PROFILES.csv"
            )
        return super().explain_unknown(name)

    def load(self, names: Iterable[str]) -> None:
        wanted = {field.name for name in names if (field := self.find(name))}
        if any(field.name in wanted for field in GEOMETRY):
            wanted.update(_PLACES)
        self.base.load([field.name for name, field in self._own.items() if name in wanted])
        for side in self._sides:
            joined = [self._joined[name] for name in wanted if name in self._joined]
            if of_side := [field.name for table, field in joined if table is side]:
                side.load(of_side)

    def read(self, field: Field, rows: Rows | None) -> Column:
        if field.name in _OTHER_COORDINATE:
            return self._coordinate(field.name, rows)
        if field.name == "SOIL":
            return self._soil_class(field, rows)
        if field.name in self._own:
            return self._own_column(field, rows, self._stored)
        # Worked out afresh, so that they follow a catalog edited in another program.
        if field in GEOMETRY:
            return self._filled(self._geometry(field.name, rows), field, rows, given_only=True)
        if field.name in self._joined:
            side, own = self._joined[field.name]
            column = side.read(own, rows)
            return self._filled(np.asarray(column), field, rows) if own.kind == "number" else column
        return blank_column(field, len(self) if rows is None else len(rows))

    def _filled(
        self, column: Floats, field: Field, rows: Rows | None, given_only: bool = False
    ) -> Floats:
        """A flatfile's PGA or VS30 and the ones that we work out are one column, row by row."""
        fillers = self._gap_fillers.get(field.name, [])
        if given_only:  # our stored geometry is only ever a copy of what was just worked out
            fillers = [pair for pair in fillers if not pair[0].find("IARI")]
        for side, own in fillers if given_only else fillers[1:]:
            if (gaps := np.isnan(column)).any():
                column = np.where(gaps, np.asarray(side.read(own, rows)), column)
        return column

    def _soil_class(self, field: Field, rows: Rows | None) -> Column:
        """The catalog's own class, else the one that the station's Vs30 implies."""
        if "SOIL" in self._own:
            column = self._own_column(field, rows, self._stored)
        else:
            column = blank_column(field, len(self) if rows is None else len(rows))
        for side, own in self._gap_fillers.get("SOIL", ()):
            if isinstance(column, TextColumn) and (gaps := column.missing()).any():
                implied = side.texts(own.name, rows)
                codes = np.where(gaps, implied.codes + len(column.values), column.codes)
                column = TextColumn(codes, np.concatenate((column.values, implied.values)))
        return column

    def _own_column(self, field: Field, rows: Rows | None, zero_is_missing: bool) -> Column:
        column = self.base.read(self._own[field.name], rows)
        if field.name not in ATTRIBUTES:
            return column
        coerced, unread = coerce(column, field, zero_is_missing)
        if len(unread):
            shown = (c if isinstance(c, str) else f"{c:.15g}" for c in cells(column[unread]))
            places = (unread if rows is None else rows[unread]).tolist()
            self._unread.setdefault(field.name, {}).update(zip(places, shown, strict=True))
        return coerced

    def _plain_numbers(self, name: str, rows: Rows | None) -> Floats:
        if name not in self._own:
            return np.full(len(self) if rows is None else len(rows), np.nan)
        return np.asarray(self._own_column(ATTRIBUTES[name], rows, zero_is_missing=False))

    def _coordinate(self, name: str, rows: Rows | None) -> Floats:
        """The equator and the prime meridian are places: only 0, 0 is missing."""
        own = self._plain_numbers(name, rows)
        if not self._stored or not (zero := own == 0).any():
            return own
        other = self._plain_numbers(_OTHER_COORDINATE[name], rows)
        return np.where(zero & ((other == 0) | np.isnan(other)), np.nan, own)

    def _geometry(self, name: str, rows: Rows | None) -> Floats:
        self.base.load([self._own[n].name for n in _PLACES if rows is None and n in self._own])
        places = [self.numbers(place, rows) for place in _PLACES]
        result = np.empty(len(places[0]))
        measure = geo.azimuth if name == "AZIMUTH" else geo.distance
        for start in range(0, len(result), _GEOMETRY_BLOCK):
            block = slice(start, start + _GEOMETRY_BLOCK)
            result[block] = measure(*(place[block] for place in places))
        del places
        if name == "HYPO":
            np.hypot(result, self.numbers("EVDEPTH", rows), out=result)
        return result.round(4, out=result)


def _match_fields(base: Table) -> dict[str, Field]:
    """The table's fields by the names that they go by here. A true name beats an alias."""
    exact = {field.name.upper() for field in base.fields}
    matched: dict[str, Field] = {}
    for field in base.fields:
        name = field.name.upper()
        known = attribute(name)
        if known and known.name not in exact and known.name not in matched:
            name = known.name
        matched[name] = field
    return matched


def _describe(name: str, own: Field) -> Field:
    if known := ATTRIBUTES.get(name):
        if known.kind == "text":
            return replace(known, width=max(known.width, own.width))
        if own.kind == "number" and (own.decimals is None or own.decimals > (known.decimals or 0)):
            # More digits than the paper's field holds: keep them.
            return known if known.kind != "number" else replace(known, width=0, decimals=None)
        return known
    if (shared := FLATFILE_FIELDS.get(name)) and shared.kind == own.kind and not own.unit:
        return replace(own, name=name, unit=shared.unit, description=shared.description)
    measure = _MEASURES.get(name) or spectral_field(name)
    return measure if measure and measure.kind == own.kind else replace(own, name=name)
