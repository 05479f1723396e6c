"""A text table's attributes, read as people type them. Every cell that is lost is named."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from smtui.catalog.coerce import impossible_dates
from smtui.catalog.possible import RANGES, Dropped, impossible, why_impossible
from smtui.catalog.typed_dates import (
    DAY,
    Clock,
    day_number,
    in_utc,
    read_clock,
    read_dates,
    time_number,
    zone_of,
)
from smtui.catalog.typed_numbers import has_side, heading_factor, magnitude_scale, typed_number
from smtui.dbase.formatting import exact_decimals
from smtui.formats.tables.columns import MISSING_CODES, TextTable
from smtui.formats.tables.headings import known_field
from smtui.formats.tables.lazy import Maker
from smtui.formats.tables.values import is_gap, is_number, number_style, read_numbers
from smtui.model.attributes import ATTRIBUTES, attribute
from smtui.model.field import Field
from smtui.model.table import Column, Floats, Mask, TextColumn
from smtui.text.display import number_text, printable

# What stands where a number is not known, or is known only roughly.
_NOT_A_FIGURE = re.compile(
    r"(?i)([<>≤≥~≈]=?|ca?\.? |approx\.?) ?[-\d.,]+|[-\d.,]+ ?[?+*]|unk\w*\.?"
)
_PLAIN = Field("")
_PLAIN_NAMES = {"MAGNITUDE": "MO", "DEPTH": "EVDEPTH", "DISTANCE": "DIST"}
_PLAIN_NAMES |= dict.fromkeys(("LAT", "LATITUDE", "LATITUD"), "STLAT")
_PLAIN_NAMES |= dict.fromkeys(("LON", "LONG", "LONGITUDE", "LONGITUD"), "STLON")


def read_cells(table: TextTable, *, for_correcting: bool = False) -> TextTable:
    """The table with numbers, dates and times in each column whose name promises them.

    A table `for_correcting` keeps its impossible values, for its reader to refuse.
    """
    reader = _Reader(table, for_correcting)
    for field in table.fields:
        known = reader.known.get(field.name)
        if known and known.kind == "number":
            reader.numbers(field, known)
        elif for_correcting and not known:
            reader.other_numbers(field)
    reader.origin_time()
    return reader.finish()


def read_plain_cells(table: TextTable) -> TextTable:
    """A table that is no catalog, with numbers for such as 36.82 S and 760 m/s. No cell is lost."""
    reader = _Reader(table, for_correcting=False)
    for field in table.fields:
        known = reader.known.get(field.name)
        if known is None and (name := _PLAIN_NAMES.get(field.name.upper())):
            known = replace(ATTRIBUTES[name], unit=field.unit or ATTRIBUTES[name].unit)
        if known and known.kind == "number":
            reader.whole_numbers(field, known)
    return reader.finish() if reader.has_changed else table


class _Reader:
    def __init__(self, table: TextTable, for_correcting: bool) -> None:
        self._table, self._for_correcting = table, for_correcting
        self._columns: dict[str, tuple[Field, Column | Maker]] = {
            field.name: (field, partial(table.read, field)) for field in table.fields
        }
        self._notices: list[str] = []
        self._retyped: list[str] = []
        # The table's own field for each name that we know. A true name beats an alias.
        self._own: dict[str, Field] = {}
        self.known: dict[str, Field] = {}
        exact = {field.name.upper() for field in table.fields}
        for field in table.fields:
            known = attribute(field.name) or known_field(field.name)
            if known and (known.name == field.name.upper() or known.name not in exact):
                is_ours = (
                    known.name in ATTRIBUTES or known.name in RANGES or _is_measured(field, table)
                )
                if is_ours and self._own.setdefault(known.name, field) is field:
                    self.known[field.name] = known

    def finish(self) -> TextTable:
        old = self._table
        stale = tuple(
            f" in {name} is not a number, so the column is text" for name in self._retyped
        )
        notices = [notice for notice in old.notices if not notice.endswith(stale)]
        return old.with_columns(list(self._columns.values()), [*notices, *self._notices])

    @property
    def has_changed(self) -> bool:
        return bool(self._notices or self._retyped)

    def numbers(self, field: Field, known: Field) -> None:
        if field.kind != "text" and known.name not in RANGES:
            return
        given = self._table.read(field, None)
        values = self._parsed(field, known, given) if isinstance(given, TextColumn) else given
        values = self._as_headed(field, known, given, values)
        if known.missing:  # as -1 is for an angle
            values = np.where(values == known.missing, np.nan, values)
        if not self._for_correcting:
            values = self._possible(field, known, values)
        if values is not given:
            self._put(field, values)
        if known.name == "MO" and isinstance(given, TextColumn):
            self._scales(given, values)

    def whole_numbers(self, field: Field, known: Field) -> None:
        """As `numbers`, but a column with a cell that cannot be read stays text."""
        is_ours = field.name in self.known
        if field.kind == "number" and is_ours and field.unit:
            given = self._table.read(field, None)
            if (values := self._as_headed(field, known, given, np.asarray(given))) is not given:
                self._put(field, values)
        if field.kind != "text" or not isinstance(
            given := self._table.read(field, None), TextColumn
        ):
            return
        cells = [cell for cell in given.values.tolist() if not is_gap(cell)]
        typed = [x for x in cells if not is_number(x) and not np.isnan(typed_number(x, known))]
        unread = {cell for cell in cells if not is_number(cell)}.difference(typed)
        if not typed or len(unread) > len(cells) / 2:
            return
        if unread:
            row = int(np.isin(given.values, list(unread))[given.codes].argmax())
            cell = printable(str(given.values[given.codes[row]])[:40])
            where = f"line {self._table.lines[row]}: '{cell}'"
            self._retyped.append(field.name)
            self._tell(f"{where} in {field.name} is not a number, so the column is text")
            return
        values = self._parsed(field, known, given)
        values = self._as_headed(field, known, given, values) if is_ours else values
        self._put(replace(field, unit=known.unit), values)
        self._tell(f"'{printable(typed[0])}' in {field.name} and its like are read as numbers")
        if known.name == "MO":
            self._scales(given, values)

    def _as_headed(self, field: Field, known: Field, given: Column, values: Floats) -> Floats:
        """By what the heading has in brackets, such as (W), where it is no unit of ours."""
        if not field.unit or not (known.unit == "deg" or known.name == "DAMP"):
            return values
        factor, heading = heading_factor(field.unit, known), printable(field.description)
        if factor is None:
            self._tell(
                f"'{field.unit}' in the heading {heading} is not understood, and is not used"
            )
        if factor is None or factor == 1:
            return values
        is_bare = ~np.isnan(values)
        if isinstance(given, TextColumn):
            has_own = [has_side(cell) or "%" in cell for cell in given.values.tolist()]
            is_bare &= ~np.array(has_own, bool)[given.codes]
        if factor == -1 and not (values[is_bare] > 0).any():
            return values  # they have their signs already
        in_doubt = is_bare & (np.isnan(factor) | ((factor == -1) & (values < 0)))
        self._drop(field, in_doubt, f"cannot be read under the heading {heading}")
        if not np.isnan(factor):
            self._tell(f"{heading} is converted" + " to north and east positive" * (factor == -1))
        return np.where(in_doubt, np.nan, np.where(is_bare, np.round(values * factor, 9), values))

    def other_numbers(self, field: Field) -> None:
        """A column that we do not know is numbers if its odd cells stand in for some."""
        if field.kind not in ("text", "number"):
            return
        given = self._table.read(field, None)
        if isinstance(given, TextColumn):
            cells = [cell for cell in given.values.tolist() if not is_gap(cell)]
            odd = [cell for cell in cells if not is_number(cell)]
            if 0 < len(odd) < len(cells) and all(map(_NOT_A_FIGURE.fullmatch, odd)):
                self._put(field, self._parsed(field, _PLAIN, given))
        elif (coded := np.isin(given, MISSING_CODES)).any():
            self._drop(field, coded, "is a code for unknown")
            self._put(field, np.where(coded, np.nan, given))

    def origin_time(self) -> None:
        """DATE and TIME in UTC. A date's own time serves where TIME has none."""
        day_field, time_field = self._own.get("DATE"), self._own.get("TIME")
        unknown = np.full(len(self._table), np.nan)
        dates, *dated = self._dates(day_field) if day_field else (unknown, unknown, unknown)
        times, zones = self._times(time_field) if time_field else (unknown, unknown)
        zones = np.where(np.isnan(zones), dated[1], zones)
        times, dates = np.where(np.isnan(times), dated[0], times), dates.copy()
        times, zones = self._in_headed_zone(time_field, day_field, times, zones)
        for row in np.flatnonzero(np.abs(zones) > 0).tolist():
            dates[row], times[row] = in_utc(dates[row], times[row], zones[row])
        if day_field:
            self._columns[day_field.name] = (
                replace(day_field, kind="date", decimals=0, unit=""),
                dates,
            )
        if time_field or not np.isnan(times).all():
            field = replace(time_field or Field("TIME"), kind="time", unit="")
            self._columns[field.name] = field, times

    def _in_headed_zone(
        self, time_field: Field | None, day_field: Field | None, times: Floats, zones: Floats
    ) -> tuple[Floats, Floats]:
        """A heading's zone serves where a cell has none."""
        for field in (each for each in (time_field, day_field) if each and each.unit):
            zone, bare = zone_of(field.unit), np.isnan(zones) & ~np.isnan(times)
            if zone is None or not bare.any():
                continue
            if np.isnan(zone):
                advice = f". Give the hours, as in {field.name} (UTC+9)"
                reason = f"is in the zone '{field.unit}', which is not known"
                self._drop(time_field or field, bare, reason, advice)
                return np.where(bare, np.nan, times), zones
            if zone:
                self._tell(f"{printable(field.description)} is converted to UTC")
            return times, np.where(bare, zone, zones)
        return times, zones

    def _dates(self, field: Field) -> tuple[Floats, Floats, Floats]:
        """With the time and the zone of each cell that has them."""
        given = self._table.read(field, None)
        if not isinstance(given, TextColumn) and not impossible_dates(given).any():
            unknown = np.full(len(given), np.nan)
            return given, unknown, unknown
        column = _as_text(given)
        cells = column.values.tolist()
        read = read_dates(cells)
        days = [day_number(read.days[cell]) if cell in read.days else np.nan for cell in cells]
        clocks = [read.clocks.get(cell) if cell in read.days else None for cell in cells]
        for rule, cell in read.assumed.items():
            self._tell(f"'{printable(cell)}' in {field.name} and its like are taken {rule}")
        in_doubt = np.array([cell in read.doubtful for cell in cells], bool)
        unread = np.isnan(days) & ~in_doubt & [not is_gap(c) and c != "0" for c in cells]
        self._retyped.append(field.name)
        self._drop(field, unread[column.codes], "is not a date")
        advice = ". Write dates as YYYY-MM-DD"
        self._drop(field, in_doubt[column.codes], "may have the day or the month first", advice)
        return np.array(days)[column.codes], *_spread(clocks, column)

    def _times(self, field: Field) -> tuple[Floats, Floats]:
        given = self._table.read(field, None)
        times, zones = given, np.full(len(given), np.nan)
        if isinstance(given, TextColumn):
            clocks, zones = _spread([read_clock(cell) for cell in given.values.tolist()], given)
            times = np.where(np.isnan(clocks), self._parsed(field, _PLAIN, given, clocks), clocks)
        times = np.asarray(times)
        if field.kind == "number" and 0 < np.fmax.reduce(times, initial=0) < 1:
            self._tell(f"{field.name} is taken as a spreadsheet's fractions of a day")
            times = np.array([time_number(round(share * DAY, 3)) for share in times.tolist()])
        if not self._for_correcting:
            times = self._possible(field, ATTRIBUTES["TIME"], times)
        return times, zones

    def _parsed(
        self, field: Field, known: Field, given: TextColumn, read: Floats | None = None
    ) -> Floats:
        """`read` has a number for each row that needs none from here."""
        cells = given.values.tolist()
        style = number_style(list(filter(is_number, cells)))
        marks = style.marks if style else frozenset()

        def number(cell: str) -> float:
            if not is_number(cell):
                return typed_number(cell, known)
            return float(read_numbers([cell], min(marks) if len(marks) == 1 else _mark(cell))[0])

        values = np.array([number(cell) for cell in cells])
        values[np.isinf(values)] = np.nan
        unread = (np.isnan(values) & [not is_gap(cell) for cell in cells])[given.codes]
        unread &= True if read is None else np.isnan(read)
        self._retyped.append(field.name)
        self._drop(field, unread, "is not a number" if read is None else "is not a time")
        coded = np.isin(values := values[given.codes], MISSING_CODES)
        self._drop(field, coded, "is a code for unknown")
        return np.where(coded, np.nan, values)

    def _scales(self, given: TextColumn, values: Floats) -> None:
        """A magnitude's own scale serves where MTYPE has none."""
        scales = np.array([magnitude_scale(cell) for cell in given.values.tolist()])[given.codes]
        scales[np.isnan(values)] = ""
        if (scales != "").any():
            field = self._own.get("MTYPE")
            own = _as_text(self._table.read(field, None)).tolist() if field else scales.tolist()
            field = replace(field or Field("MTYPE"), kind="text")
            types = TextColumn.of(a or b for a, b in zip(own, scales.tolist(), strict=True))
            self._columns[field.name] = field, types

    def _put(self, field: Field, values: Floats) -> None:
        decimals = exact_decimals(np.append(values[~np.isnan(values)], 0.0))
        if known := self.known.get(field.name):
            field = replace(field, unit=known.unit or field.unit.strip("%"))
        self._columns[field.name] = (
            replace(field, kind="number", width=0, decimals=decimals),
            values,
        )

    def _possible(self, field: Field, known: Field, values: Floats) -> Floats:
        if not (rows := impossible(known, values)).any():
            return values
        self._drop(field, rows, why_impossible(known))
        return np.where(rows, np.nan, values)

    def _drop(self, field: Field, chosen: Mask, reason: str, advice: str = "") -> None:
        if len(rows := np.flatnonzero(chosen)):
            cells = _as_text(self._table.read(field, None)[rows]).tolist()
            reason += ", and is passed over" if self._for_correcting else ", and is left missing"
            dropped = Dropped(field.name, reason, dict(zip(rows.tolist(), cells, strict=True)))
            self._tell(dropped.told("line", self._table.lines[rows].tolist()) + advice)

    def _tell(self, notice: str) -> None:
        self._notices.append(f"{self._table.name}: {notice}")


def _is_measured(field: Field, table: TextTable) -> bool:
    """Whether a column with a measure's name is of numbers, rather than the user's own words."""
    if field.kind != "text":
        return True
    cells = [cell for cell in table.texts(field.name).tolist() if not is_gap(cell)]
    return 2 * sum(bool(re.match(r"[-+<>~]? ?\.?\d", cell)) for cell in cells) > len(cells)


def _mark(cell: str) -> str:
    return "," if "," in cell and "." not in cell else "."


def _as_text(column: Column) -> TextColumn:
    if isinstance(column, TextColumn):
        return column
    numbers, codes = np.unique(column, return_inverse=True)
    return TextColumn.of("" if np.isnan(n) else number_text(n, 15) for n in numbers.tolist())[codes]


def _spread(clocks: list[Clock | None], column: TextColumn) -> tuple[Floats, Floats]:
    """Each row's time and zone, from those of the column's different cells."""
    times = np.array([clock and time_number(clock.seconds) for clock in clocks], float)
    zones = np.array([clock and clock.zone for clock in clocks], float)
    return times[column.codes], zones[column.codes]
