"""Columns as the analyses need them: as groups, as quantities, and with unusable rows counted."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smtui.errors import DataError, UsageError
from smtui.model.field import Field, Value
from smtui.model.table import Column, Floats, Mask, Rows, Table, TextColumn, missing_in
from smtui.text.display import count_of, show

BLOCK = 65536  # rows worked on at once, so that temporary arrays stay small

# What a plain table may call the catalog's attributes.
MAGNITUDE = ("MO", "MAG", "MW", "MAGNITUDE", "M")
DISTANCE = ("DIST", "HYPO", "R", "DISTANCE", "RJB", "RRUP")
PEAK = ("MAXACC", "PGA", "ACCEL", "ACC")
EVENT = ("EVID", "EVENT", "EVENT_ID", "EQID")
STATION = ("STID", "STATION", "STATION_CODE")


@dataclass(frozen=True, eq=False)
class Groups:
    """A column as categories in sorted order. Row i is in group `codes[i]`, or in none if -1."""

    field: Field
    codes: Rows
    values: Column  # one for each group

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def counts(self) -> Rows:
        return np.bincount(self.codes + 1, minlength=len(self) + 1)[1:]

    def keys(self) -> list[Value]:
        keys: list[Value] = list(self.values.tolist())
        return keys

    def texts(self) -> list[str]:
        return [show(self.field, key) for key in self.keys()]

    def labels(self) -> list[str]:
        """Each value as shown, with its name if it is a code: "1 rock"."""
        texts = self.texts()
        if not self.field.codes or self.field.name == "DATATYPE":
            return texts
        return [f"{text} {self.field.code_name(text) or ''}".strip() for text in texts]

    def only(self, chosen: Sequence[int]) -> "Groups":
        """Just these groups, in this order. The rows of the others are in none."""
        places = np.array(chosen, dtype=np.intp)
        renumbered = np.full(len(self) + 1, -1, dtype=np.int32)
        renumbered[places] = np.arange(len(places))
        return Groups(self.field, renumbered[self.codes], self.values[places])

    def ignoring_case(self) -> "Groups":
        """Texts that differ only in letter case as one group."""
        if not isinstance(self.values, TextColumn) or len(self) > BLOCK:
            return self
        first: dict[str, int] = {}
        texts = self.values.tolist()
        twins = [first.setdefault(text.casefold(), code) for code, text in enumerate(texts)]
        if len(first) == len(self):
            return self
        merged = np.array([*twins, -1], dtype=np.int32)[self.codes]
        return Groups(self.field, merged, self.values).only(list(first.values()))

    def commonest(self, most: int) -> "Groups":
        if len(self) <= most:
            return self
        return self.only(sorted(np.argsort(-self.counts, kind="stable")[:most].tolist()))


def groups_of(table: Table, name: str, keep: Mask | None = None) -> Groups:
    field = table.field(name)
    column = table.read(field, None)
    if keep is not None:
        column = column[keep]
    if isinstance(column, TextColumn):
        column = column.distinct()
        blank = int(len(column.values) > 0 and column.values[0] == "")
        values = column.values[blank:]
        return Groups(field, column.codes - blank, TextColumn(np.arange(len(values)), values))
    numbers = np.unique(column)
    numbers = numbers[~np.isnan(numbers)]
    codes = np.searchsorted(numbers, column).astype(np.int32)
    codes[np.isnan(column)] = -1
    return Groups(field, codes, numbers)


def first_known(table: Table, names: Sequence[str]) -> str | None:
    """The first of these columns that the table has, and that holds a value."""
    top = np.arange(min(len(table), 64))  # which nearly always settles it, and loads no column
    for field in filter(None, map(table.find, names)):
        if not all(missing_in(table.read(field, rows)).all() for rows in (top, None)):
            return field.name
    return None


def column_for(table: Table, given: str | None, usual: Sequence[str], what: str, flag: str) -> str:
    """The column that the user named, else the usual one for that role."""
    if given:
        return table.field(given).name
    require_rows(table)
    if name := first_known(table, usual):
        return name
    raise DataError(f"no row has {what} ({usual[0]}). Name the column that holds it with {flag}")


def require_rows(table: Table) -> None:
    if not len(table):
        raise DataError("no rows are selected. Widen the query")


def quantity(table: Table, name: str) -> Floats:
    """A column for arithmetic: dates become years, and times hours."""
    field = table.field(name)
    if field.kind == "text":
        raise UsageError(f"{field.name} holds text, and a number is needed here")
    values = table.numbers(name)
    if field.kind == "date":
        return values // 10000 + (values // 100 % 100 - 1) / 12 + (values % 100 - 1) / 372
    if field.kind == "time":
        return values // 10000 + values // 100 % 100 / 60 + values % 100 / 3600
    return values


def unit_of(field: Field) -> str:
    return {"date": "year", "time": "h"}.get(field.kind, field.unit)


def unused_name(name: str, taken: list[str]) -> str:
    """Column names are compared, and exported, in upper case."""
    while name.upper() in map(str.upper, taken):
        name += "_"
    return name


def slices(length: int, size: int = BLOCK) -> Iterator[slice]:
    return (slice(start, start + size) for start in range(0, length, size))


class Sieve:
    """The rows that can be used. Each row that cannot is counted once, under its first fault."""

    def __init__(self, table: Table, noun: str = "row") -> None:
        require_rows(table)
        self.noun = noun
        self.keep: Mask = np.ones(len(table), dtype=bool)
        self.left_out: Counter[str] = Counter()

    def __len__(self) -> int:
        return int(np.count_nonzero(self.keep))

    def drop(self, bad: Mask, reason: str) -> None:
        if count := int(np.count_nonzero(bad & self.keep)):
            self.left_out[reason] += count
            self.keep &= ~bad

    def need(self, column: Column, name: str, *, positive: bool = False) -> None:
        """Drop the rows where this column is missing, or has no logarithm."""
        if isinstance(column, TextColumn):
            self.drop(column.missing(), f"no {name}")
            return
        self.drop(~np.isfinite(column), f"no {name}")
        if positive:
            self.drop(column <= 0, f"{name} is not above 0")

    def remarks(self) -> list[str]:
        return [f"left out {count_of(n, self.noun)}: {why}" for why, n in self.left_out.items()]

    def lacking(self, what: str) -> DataError:
        """The error for too little data, with where the rest went."""
        return DataError("; ".join([what, *self.remarks()]))

    def require(self, count: int, purpose: str) -> None:
        if len(self) < count:
            usable = f"{len(self):,} of {len(self.keep):,} can be used"
            raise self.lacking(f"{purpose} needs at least {count_of(count, 'row')}, and {usable}")


def is_vertical(table: Table) -> Mask:
    """A row of unknown orientation is not."""
    field = table.find("VERANG")
    if field and field.kind == "number":
        return np.abs(table.numbers("VERANG") - 90) > 45
    return np.zeros(len(table), dtype=bool)


def drop_verticals(table: Table, sieve: Sieve, unless_all: bool = False) -> None:
    """For models of horizontal motion. `unless_all` keeps them if the user chose nothing else."""
    vertical = is_vertical(table)
    if not (unless_all and vertical[sieve.keep].all()):
        sieve.drop(vertical, "vertical components")


def offset_notices(table: Table, name: str, rows: Rows | Mask) -> list[str]:
    """The catalog's peak of a weak, uncorrected record can be mostly the recorder's offset."""
    field = table.find("DATATYPE")
    if name != "MAXACC" or not field or field.kind != "text":
        return []
    types = table.texts("DATATYPE")
    count = int(np.count_nonzero((types.values == "A-UC")[types.codes[rows]]))
    notice = f"MAXACC includes any offset in {count_of(count, 'uncorrected row')}; PGA does not"
    return [notice] if count else []


def record_codes(table: Table, keep: Mask | None = None) -> Rows:
    """A number from 0 that the rows of one recording share, processed or not."""
    length = len(table) if keep is None else int(np.count_nonzero(keep))
    if not (table.find("EVID") and table.find("STID")):
        return np.arange(length)
    codes: Rows = np.zeros(length, dtype=np.int64)
    alone = np.zeros(length, dtype=bool)
    keys = list(filter(table.find, ("EVID", "STID", "INSTRID")))
    table.load(keys)
    for name in keys:
        groups = groups_of(table, name, keep)
        own = _sensors(groups) if name == "INSTRID" else groups.codes
        codes = renumber(codes * (len(groups) + 1) + own + 1)
        if name != "INSTRID":
            alone |= groups.codes < 0
    codes[alone] = length + np.flatnonzero(alone)
    return renumber(codes)


def _sensors(groups: Groups) -> Rows:
    """The codes of INSTRID, in which a processed copy counts as its original, if that is clear."""
    from smtui.identity.keys import DEFAULT_SENSOR, stem_for_copies, stem_of_copy

    names = [*map(str, groups.keys()), DEFAULT_SENSOR]  # code -1, a blank, comes last
    copies = {code: stem for code, name in enumerate(names) if (stem := stem_of_copy(name))}
    if not copies:
        return groups.codes
    originals = defaultdict(list)
    for code in np.unique(groups.codes).tolist():
        if code not in copies:
            originals[stem_for_copies(names[code])].append(code)
    merged = np.append(np.arange(len(groups)), -1)
    for code, stem in copies.items():
        if len(originals[stem]) == 1:
            merged[code] = originals[stem][0]
    return merged[groups.codes]


def renumber(keys: Rows) -> Rows:
    """Keys that are not negative as 0, 1, 2 and so on, in the same order."""
    span = int(keys.max(initial=0)) + 1
    if span > 4 * len(keys):
        return np.unique(keys, return_inverse=True)[1]
    used = np.zeros(span, dtype=bool)
    used[keys] = True
    return np.asarray((np.cumsum(used) - 1)[keys])


def group_means(codes: Rows, values: Floats) -> Floats:
    """The mean of each group. Every code up to the largest must be in use."""
    return np.asarray(np.bincount(codes, values) / np.bincount(codes))


def first_rows(codes: Rows) -> Rows:
    """The first row of each group. Every code up to the largest must be in use."""
    firsts = np.empty(int(codes.max(initial=-1)) + 1, dtype=np.int32)
    firsts[codes[::-1]] = np.arange(len(codes) - 1, -1, -1, dtype=np.int32)
    return firsts
