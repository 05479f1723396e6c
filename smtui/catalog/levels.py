"""A selection seen as records, stations or earthquakes: one row each, with counts and ranges."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from smtui.catalog.ordering import group_numbers
from smtui.catalog.selection import Selection, Source
from smtui.errors import DataError, UsageError
from smtui.model.attributes import shared_by
from smtui.model.field import Field
from smtui.model.table import Column, Floats, Mask, Rows, Table, TextColumn
from smtui.model.units import PEAKS


@dataclass(frozen=True)
class Level:
    name: str  # as --by takes it
    noun: str
    key: str = ""  # the attribute that its rows share
    usual: tuple[str, ...] = ()  # the columns shown
    more: tuple[str, ...] = ()  # and the rest of those that CSV and JSON have


# fmt: off
COMPONENT = Level("component", "component")
RECORD = Level(
    "record", "record", "",
    ("RECID", "DATE", "EVNAME", "MO", "STID", "DIST", "PGA", "SOIL", "COMPONENTS", "VERSION",
     "STNAME"),
    ("EVID", "INSTRID", "DATATYPE", "MAXACC", "QUALITY", "REASON"),
)
STATION = Level(
    "station", "station", "STID",
    ("STID", "STNAME", "SOIL", "EVENTS", "RECORDS", "PGA", "MINDIST", "MAXDIST", "MINMO", "MAXMO",
     "VS30", "STLAT", "STLON"),
    ("COMPONENTS", "MAXACC", "QUALITY"),
)
EVENT = Level(
    "event", "earthquake", "EVID",
    ("EVID", "DATE", "EVNAME", "MO", "STATIONS", "PGA", "MINDIST", "MAXDIST", "RECORDS", "TIME",
     "EVDEPTH", "EVLAT", "EVLON"),
    ("MTYPE", "FAULT", "COMPONENTS", "MAXACC", "QUALITY"),
)
# fmt: on
LEVELS = {level.name: level for level in (COMPONENT, RECORD, STATION, EVENT)}

_COUNTS = {"COMPONENTS": COMPONENT, "RECORDS": RECORD, "STATIONS": STATION, "EVENTS": EVENT}
_RANGES: dict[str, tuple[str, np.ufunc]] = {
    f"{end}{name}": (name, extreme)
    for name in ("DIST", "MO")
    for end, extreme in (("MIN", np.fmin), ("MAX", np.fmax))
}
OWN_FIELDS = (
    *(Field(name, decimals=0, description=f"Number of {x.noun}s") for name, x in _COUNTS.items()),
    Field("MINDIST", unit="km", description="Least distance", group="Ranges"),
    Field("MAXDIST", unit="km", description="Greatest distance", group="Ranges"),
    Field("MINMO", decimals=2, description="Least magnitude", group="Ranges"),
    Field("MAXMO", decimals=2, description="Greatest magnitude", group="Ranges"),
    Field("PGA", unit="cm/s2", description="Greatest peak acceleration", group="Measures"),
)
_PER_COMPONENT = ("HORANG", "VERANG", "INDFILE", "INTDIR")


def level_named(name: str) -> Level:
    plain = name.lower().removesuffix("s").replace("earthquake", "event")
    if plain not in LEVELS:
        raise UsageError(f"--by is record, station or event, not '{name}'")
    return LEVELS[plain]


def rolled_up(selection: Selection, level: Level) -> Selection:
    """A row for each record, station or earthquake that has a selected row. It can be sorted."""
    if level is COMPONENT:
        return selection
    source = selection.source
    if not source.is_catalog:
        raise DataError(f"{source.name} is a plain table, with no {level.noun}s to tell apart")
    return Selection(Source(source.name, source.paths, Groups(selection, level), source.options))


def components_of(shown: Selection) -> Selection:
    """The selected components that these rows, of any level, stand for."""
    groups = shown.source.table
    if not isinstance(groups, Groups):
        return shown
    return Selection(groups.source, groups.members(shown.source_rows()))


def count_all(source: Source, level: Level) -> int:
    if level is COMPONENT:
        return len(source.table)
    return int(_numbers(source, level).max(initial=-1)) + 1


def _numbers(source: Source, level: Level) -> Rows:
    """From 0, for every row of the source. Rows without the key are one group."""
    if level.key not in source.numbering:
        keys = [(source.table.texts(level.key), False)] if level.key else _record_keys(source.table)
        source.numbering[level.key] = group_numbers(keys, len(source.table))
    return source.numbering[level.key]


def _record_keys(table: Table) -> Iterator[tuple[TextColumn, bool]]:
    """An agency's acceleration, velocity and displacement are one record here."""
    table.load(("EVID", "STID", "INSTRID", "DATATYPE"))
    yield from ((table.texts(name), name != "INSTRID") for name in ("EVID", "STID", "INSTRID"))
    types = table.texts("DATATYPE")
    states = TextColumn.of(name[1:] for name in types.values.tolist())
    yield TextColumn(states.codes[types.codes], states.values), False


class Groups(Table):
    """In the order in which they first appear in the file. Counts are of the selected rows.

    A measure is the greatest of the group's. An attribute is that of its first row.
    """

    def __init__(self, selection: Selection, level: Level) -> None:
        self.level, self.source = level, selection.source
        self._all = self.source.whole
        self._rows = None if len(selection) == len(self._all) else np.sort(selection.source_rows())
        numbers = self._selected(_numbers(self.source, level))
        firsts = np.full(int(numbers.max(initial=-1)) + 1, len(numbers), dtype=np.int32)
        np.minimum.at(firsts, numbers, np.arange(len(numbers), dtype=np.int32))
        firsts = np.sort(firsts[firsts < len(numbers)])
        self._places = np.full(count_all(self.source, level), -1, dtype=np.int32)
        self._places[numbers[firsts]] = np.arange(len(firsts), dtype=np.int32)
        self.firsts = firsts if self._rows is None else self._rows[firsts]  # rows of the source
        self._computed: dict[str, Column] = {}
        known = {field.name: field for field in self.known_fields}
        stored = {field.name for field in (*self._all.fields, *OWN_FIELDS)} | {
            "VERSION",
            *self.source.flagged,
        }
        self.fields = tuple(known[n] for n in (*level.usual, *level.more) if n in stored)

    def __len__(self) -> int:
        return len(self.firsts)

    @cached_property
    def known_fields(self) -> tuple[Field, ...]:
        own = {field.name: field for field in OWN_FIELDS}
        theirs = (f for f in self._all.known_fields if f.name not in own and self._applies(f))
        return (*theirs, *own.values())

    def explain_unknown(self, name: str) -> str:
        if self._all.find(name):
            return f"{name.upper()} differs among the rows of one {self.level.noun}"
        return super().explain_unknown(name)

    def _applies(self, field: Field) -> bool:
        if self.level is RECORD:
            return field.name not in _PER_COMPONENT
        return _is_measure(field) or self.level.key in (field.name, shared_by(field.name))

    def members(self, places: Iterable[int]) -> Rows:
        """The source's selected rows in these groups."""
        found = np.flatnonzero(np.isin(self._groups(), list(places)))
        return found if self._rows is None else self._rows[found]

    def places_of(self, source_rows: Iterable[int]) -> Rows:
        """The group of each row, or -1."""
        return self._places[_numbers(self.source, self.level)[np.fromiter(source_rows, np.intp)]]

    def load(self, names: Iterable[str]) -> None:
        fields = [field for name in names if (field := self.find(name))]
        ranged = (_RANGES[field.name][0] for field in fields if field.name in _RANGES)
        peaks = ["MAXACC"] * any(field.name == "PGA" for field in fields)
        if "PGA" not in self._computed:
            self._all.load([*ranged, *peaks])
        for field in fields:
            self._whole(field)

    def read(self, field: Field, rows: Rows | None) -> Column:
        if (column := self._whole(field)) is not None:
            return column if rows is None else column[rows]
        firsts = self.firsts if rows is None else self.firsts[rows]
        return replace(self._all, rows=firsts).read(self._all.field(field.name), None)

    def _whole(self, field: Field) -> Column | None:
        """A column that takes all the rows of each group to work out."""
        if field.name not in self._computed and (compute := self._method(field)):
            self._computed[field.name] = compute()
        return self._computed.get(field.name)

    def _method(self, field: Field) -> Callable[[], Column] | None:
        name = field.name
        if name in _COUNTS:
            return lambda: self._count(_COUNTS[name])
        if name in _RANGES:
            return lambda: self._extreme(self._all.numbers(_RANGES[name][0]), _RANGES[name][1])
        if name == "PGA":
            return lambda: self._extreme(self._peaks(), np.fmax)
        if name == "QUALITY":
            return self._flags
        if name == "REASON" and field.kind == "text":
            return lambda: self._any_text(name)
        if _is_measure(field):
            return lambda: self._extreme(self._all.numbers(name), np.fmax)
        return None

    def _selected(self, column: np.ndarray) -> np.ndarray:
        return column if self._rows is None else column[self._rows]

    def _groups(self) -> Rows:
        return np.asarray(self._places[self._selected(_numbers(self.source, self.level))])

    def _extreme(self, values: Floats, extreme: np.ufunc) -> Floats:
        result = np.full(len(self), np.nan)
        extreme.at(result, self._groups(), self._selected(values))
        return result

    def _peaks(self) -> Floats:
        """The stored PGA, which has no offset in it, and else the catalog's peak."""
        peaks = self._all.numbers("MAXACC")
        if not any(field.name == "PGA" for field in self._all.fields):
            return peaks
        measured = self._all.numbers("PGA")
        return np.where(np.isnan(measured), peaks, measured)

    def _count(self, what: Level) -> Floats:
        groups = self._groups()
        if what is COMPONENT:
            return np.bincount(groups, minlength=len(self)).astype(float)
        numbers = self._selected(_numbers(self.source, what))
        if what is RECORD:  # which lies wholly in one group
            homes = np.full(count_all(self.source, what), len(self), dtype=np.int32)
            homes[numbers] = groups
            return np.bincount(homes, minlength=len(self) + 1)[:-1].astype(float)
        named: Mask = ~self._selected(self._all.texts(what.key).missing())
        pairs = groups[named].astype(np.int64)
        pairs *= (span := count_all(self.source, what))
        pairs += numbers[named]
        pairs.sort()
        distinct = np.concatenate([pairs[:1], pairs[1:][pairs[1:] != pairs[:-1]]])
        return np.bincount(distinct // span, minlength=len(self)).astype(float)

    def _any_text(self, name: str) -> TextColumn:
        """The first that is not blank."""
        column = self._all.texts(name)
        codes, blank = self._selected(column.codes), self._selected(column.missing())
        found = column.codes[self.firsts]
        found[self._groups()[~blank][::-1]] = codes[~blank][::-1]
        return TextColumn(found, column.values)

    def _flags(self) -> TextColumn:
        """Every flag that any row has."""
        column = self._all.texts("QUALITY").distinct()
        texts = [text.replace(",", " ").split() for text in column.values.tolist()]
        words = sorted({word for text in texts for word in text})[:62]
        bits = [sum(1 << at for at, word in enumerate(words) if word in text) for text in texts]
        found = np.zeros(len(self), dtype=np.int64)
        np.bitwise_or.at(
            found, self._groups(), np.array(bits, np.int64)[self._selected(column.codes)]
        )
        kinds, codes = np.unique(found, return_inverse=True)
        names = (",".join(w for at, w in enumerate(words) if k >> at & 1) for k in kinds.tolist())
        return TextColumn(codes, TextColumn.of(names).values)


def _is_measure(field: Field) -> bool:
    is_place = field.name in ("R", "HYPO", "AZIMUTH") or shared_by(field.name)
    is_amount = field.kind == "number" or field.name == "QUALITY"
    return field.name in PEAKS.values() or (
        field.group == "Measures" and is_amount and not is_place
    )
