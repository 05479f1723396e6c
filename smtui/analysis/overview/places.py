"""Epicentres and stations, and the part of the Earth in view."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from smtui.analysis.columns import (
    MAGNITUDE,
    Sieve,
    first_rows,
    groups_of,
    renumber,
    slices,
    unit_of,
    unused_name,
)
from smtui.analysis.terms import Term
from smtui.errors import DataError, UsageError
from smtui.model.field import Field
from smtui.model.geo import distance
from smtui.model.table import BLOCK_ROWS, Column, Floats, Mask, MemoryTable, Rows, Table, TextColumn

SHOWN = ("both", "events", "stations")
_NARROWEST = 0.002  # degrees: about 200 m
_COORDINATES = {
    "event": (("EVLAT", "EVLON"), ("LATITUDE", "LONGITUDE"), ("LAT", "LON"), ("LAT", "LONG")),
    "station": (("STLAT", "STLON"),),
}
_KEYS = {"event": ("EVID", "EVNAME"), "station": ("STID", "STNAME")}


@dataclass(frozen=True)
class View:
    """In degrees. `east` exceeds `west`, so it passes 180 in a view across that meridian."""

    west: float
    east: float
    south: float
    north: float

    @classmethod
    def of(cls, west: float, east: float, south: float, north: float) -> "View":
        """From edges as typed, where 170 to -170 and 170 to 190 are the same."""
        if not (-90 <= south < north <= 90 and west != east and max(abs(west), abs(east)) <= 540):
            raise UsageError("a view is WEST,EAST,SOUTH,NORTH in degrees, with south below north")
        width = min(east - west, 360) if east > west else (east - west) % 360 or 360
        return cls.around(west + width / 2, (south + north) / 2, width, north - south)

    @classmethod
    def around(cls, longitude: float, latitude: float, width: float, height: float) -> "View":
        width, height = min(max(width, _NARROWEST), 360), min(max(height, _NARROWEST), 180)
        west = (longitude - width / 2 + 180) % 360 - 180
        south = min(max(latitude - height / 2, -90), 90 - height)
        return cls(*(round(edge, 4) for edge in (west, west + width, south, south + height)))

    @property
    def centre(self) -> tuple[float, float]:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def size(self) -> tuple[float, float]:
        return self.east - self.west, self.north - self.south

    def zoomed(self, factor: float) -> "View":
        return self.around(*self.centre, *(side / factor for side in self.size))

    def panned(self, right: float, up: float) -> "View":
        """Moved by these fractions of its own size."""
        (longitude, latitude), (width, height) = self.centre, self.size
        return self.around(longitude + right * width, latitude + up * height, width, height)

    def unwrap(self, longitudes: Floats) -> Floats:
        """The same meridians, counted east from the view's west edge."""
        turns: Floats = np.floor((longitudes - self.west) / 360)
        return longitudes - 360 * turns

    def holds(self, latitudes: Floats, longitudes: Floats) -> Mask:
        across = self.unwrap(longitudes) <= self.east
        return across & (latitudes >= self.south) & (latitudes <= self.north)

    def __str__(self) -> str:
        return ",".join(f"{edge:.10g}" for edge in (self.west, self.east, self.south, self.north))


@dataclass(frozen=True, eq=False)
class Places:
    """Each epicentre, or each station, once."""

    kind: str
    fields: tuple[Field, Field]  # latitude, longitude
    rows: Rows  # the first row of each in the table
    latitudes: Floats
    longitudes: Floats
    magnitudes: Floats
    counts: Rows
    members: Rows  # for each row of the table, its place, or -1

    def count_in(self, view: View) -> int:
        return int(np.count_nonzero(view.holds(self.latitudes, self.longitudes)))

    def query(self, view: View) -> str:
        """For the rows whose place is in view, with longitudes counted to 180 or to 360."""
        from smtui.query.compose import between, combine

        latitude, longitude = self.fields
        least, most = self.longitudes.min(), self.longitudes.max()
        turns = [(round(view.west + k, 4), round(view.east + k, 4)) for k in (-720, -360, 0, 360)]
        spans = [span for span in turns if span[0] <= most and span[1] >= least] or turns[2:3]
        across = " or ".join(between(longitude, *span) for span in spans)
        return combine(between(latitude, view.south, view.north), across)


@dataclass(frozen=True, eq=False)
class Shading:
    """A value for each place of a map's last layer. A category's values are places in `labels`."""

    term: Term
    values: Floats
    about: str = ""  # how a place's rows became one value
    labels: tuple[str, ...] = ()
    diverging: bool = False

    @property
    def column(self) -> Column:
        if not self.labels:
            return self.values
        return TextColumn.of([*self.labels, ""])[np.nan_to_num(self.values, nan=-1).astype(int)]


@dataclass(frozen=True, eq=False)
class Map:
    source: Table
    layers: tuple[Places, ...]
    notices: tuple[str, ...]
    shading: Shading | None = None

    @cached_property
    def whole_view(self) -> View:
        """Everything, with a margin, the shorter way round the Earth."""
        longitudes = np.sort(np.concatenate([each.longitudes % 360 for each in self.layers]))
        gaps = np.diff(longitudes, append=longitudes[0] + 360)
        width, east = 360 - float(gaps.max()), float(longitudes[gaps.argmax()])
        south = min(float(each.latitudes.min()) for each in self.layers)
        north = max(float(each.latitudes.max()) for each in self.layers)
        size = (max(side * 1.2, 0.5) for side in (width, north - south))
        return View.around(east - width / 2, (south + north) / 2, *size)

    def query(self, view: View) -> str:
        """For the rows whose epicentre or station, of those shown, is in view."""
        queries = [each.query(view) for each in self.layers]
        return queries[0] if len(queries) == 1 else " or ".join(f"({q})" for q in queries)

    def keeping_a_place(self, view: View) -> View:
        """This view, or if it is empty, one as large around the place nearest its centre."""
        latitudes = np.concatenate([each.latitudes for each in self.layers])
        longitudes = np.concatenate([each.longitudes for each in self.layers])
        if view.holds(latitudes, longitudes).any():
            return view
        longitude, latitude = view.centre
        nearest = int(np.argmin(distance(latitude, longitude, latitudes, longitudes)))
        return View.around(float(longitudes[nearest]), float(latitudes[nearest]), *view.size)

    def table(self, view: View | None = None) -> Table:
        """The places, or those in a view."""
        parts = [self._columns(each, view) for each in self.layers]
        fields = [
            *(Field(name, "text") for name in ("KIND", "KEY", "NAME")),
            *(Field(name, decimals=4, unit="deg") for name in ("LAT", "LON")),
            Field("MO", decimals=2),
            Field("COUNT", decimals=0),
        ]
        if self.shading:
            term = self.shading.term
            name = unused_name(term.name, [field.name for field in fields])
            unit = unit_of(term.field) if term.name == term.field.name else ""
            fields.append(Field(name, "text" if self.shading.labels else "number", unit=unit))
        return MemoryTable(fields, [_joined(column) for column in zip(*parts, strict=True)])

    def _columns(self, places: Places, view: View | None) -> list[Column]:
        kept = slice(None) if view is None else view.holds(places.latitudes, places.longitudes)
        rows = places.rows[kept]
        everywhere = np.zeros(len(rows), dtype=np.int32)
        texts = [
            self.source.texts(name)[rows]
            if (field := self.source.find(name)) and field.kind == "text"
            else TextColumn.of([""])[everywhere]
            for name in _KEYS[places.kind]
        ]
        counts = places.counts.astype(np.float64)
        numbers = (places.latitudes, places.longitudes, places.magnitudes, counts)
        columns: list[Column] = [TextColumn.of([places.kind])[everywhere], *texts]
        columns += [x[kept] for x in numbers]
        if shading := self.shading:
            if places is not self.layers[-1]:
                shading = replace(shading, values=np.full(len(places.rows), np.nan))
            columns.append(shading.column[kept])
        return columns

    def names(self, places: Places, chosen: Rows) -> list[str]:
        """A station's key, or an earthquake's name. Where one is missing, the other serves."""
        names = [""] * len(chosen)
        for name in _KEYS[places.kind][:: 1 if places.kind == "station" else -1]:
            if (field := self.source.find(name)) and field.kind == "text":
                texts = self.source.texts(name, places.rows[chosen]).tolist()
                names = [first or second for first, second in zip(names, texts, strict=True)]
        return names


def locate(table: Table, show: str = "both") -> Map:
    kinds = [kind for kind in _COORDINATES if show in ("both", kind + "s")]
    table.load(filter(table.find, (_KEYS[kind][0] for kind in kinds)))
    layers, notices = [], []
    for kind in kinds:
        pair = next((p for p in _COORDINATES[kind] if all(map(table.find, p))), None)
        if pair is None:
            continue
        sieve = Sieve(table)
        key = _KEYS[kind][0]
        codes = groups_of(table, key).codes if table.find(key) else np.full(len(table), -1)
        latitudes, longitudes = _positions(table, pair, codes)
        place = "epicentre" if kind == "event" else "station position"
        sieve.drop(np.isnan(latitudes) | np.isnan(longitudes), f"no {place}")
        sieve.drop(~_possible(latitudes, longitudes), f"an impossible {place}")
        notices += sieve.remarks()
        if len(sieve):
            firsts, members = _distinct(codes, latitudes, longitudes, sieve.keep)
            counts = np.bincount(members[sieve.keep])
            fields = (table.field(pair[0]), table.field(pair[1]))
            sizes = _magnitudes(table, firsts) if kind == "event" else np.full(len(firsts), np.nan)
            position = latitudes[firsts], longitudes[firsts]
            layers.append(Places(kind, fields, firsts, *position, sizes, counts, members))
    if not layers:
        wanted = ", or ".join(" and ".join(_COORDINATES[kind][0]) for kind in kinds)
        raise DataError("; ".join([f"nothing can be mapped: no row has {wanted}", *notices]))
    return Map(table, tuple(layers), tuple(notices))


def _possible(latitudes: Floats, longitudes: Floats) -> Mask:
    return (np.abs(latitudes) <= 90) & (np.abs(longitudes) <= 360)


def _positions(table: Table, pair: tuple[str, str], codes: Rows) -> tuple[Floats, Floats]:
    """Each row's place. A key's first row speaks for the rest, which then need not be decoded."""
    firsts = first_rows(codes + 1)[1:]
    known = np.full((2, len(firsts) + 1), np.nan)  # the last is for rows with no key
    for block in slices(len(firsts), BLOCK_ROWS):  # so that one reading of the rows gives both
        known[:, :-1][:, block] = [table.numbers(name, firsts[block]) for name in pair]
    latitudes, longitudes = known[0][codes], known[1][codes]
    if len(rest := np.flatnonzero(~_possible(latitudes, longitudes))):
        latitudes[rest], longitudes[rest] = (table.numbers(name, rest) for name in pair)
    return latitudes, longitudes


def _distinct(codes: Rows, latitudes: Floats, longitudes: Floats, keep: Mask) -> tuple[Rows, Rows]:
    """Each place's first row, and each row's place. Rows with no key are one if they coincide."""
    rows, codes = np.flatnonzero(keep), codes[keep]
    if (blank := codes < 0).any():
        north, east = latitudes[rows[blank]] + 90, longitudes[rows[blank]] + 360
        spots = (north * 1e4).round().astype(np.int64) * 10**7 + (east * 1e4).round().astype(int)
        codes[blank] = codes.max() + 1 + renumber(spots)
    codes = renumber(codes)
    members = np.full(len(keep), -1, dtype=np.int32)
    members[rows] = codes
    return rows[first_rows(codes)], members


def _magnitudes(table: Table, rows: Rows) -> Floats:
    for field in filter(None, map(table.find, MAGNITUDE)):
        if field.kind == "number" and np.isfinite(values := table.numbers(field.name, rows)).any():
            return values
    return np.full(len(rows), np.nan)


def _joined(parts: tuple[Column, ...]) -> Column:
    texts = [part for part in parts if isinstance(part, TextColumn)]
    if not texts:
        return np.concatenate([np.asarray(part) for part in parts])
    starts = np.cumsum([0, *(len(part.values) for part in texts)])
    codes = [part.codes + start for part, start in zip(texts, starts, strict=False)]
    return TextColumn(np.concatenate(codes), np.concatenate([part.values for part in texts]))
