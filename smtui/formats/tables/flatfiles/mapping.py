"""Building a catalog from a flatfile's columns, so that none of them is lost."""

import math
import re
from collections import abc
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from numpy.dtypes import StringDType

from smtui.dbase.formatting import exact_decimals
from smtui.dbase.names import LONGEST_NAME, distinct_names
from smtui.formats.tables.columns import TextTable, is_any_of, scaled
from smtui.formats.tables.lazy import LazyTable, Maker
from smtui.formats.tables.values import is_number, read_numbers
from smtui.model.attributes import ATTRIBUTES, attribute, soil_class
from smtui.model.field import Field
from smtui.model.flatfile import AS_GIVEN, FLATFILE_FIELDS, REPEATED
from smtui.model.measures import MEASURES, spectral_field, spectral_name
from smtui.model.screening import USABLE_RATIO
from smtui.model.soil import VS30
from smtui.model.table import Column, Floats, Rows, Table, TextColumn, missing_in
from smtui.text.display import count_of, number_text, printable

_KNOWN = {field.name: field for field in (*MEASURES, VS30)} | ATTRIBUTES | FLATFILE_FIELDS


@lru_cache(maxsize=4096)
def fold(heading: str) -> str:
    """A heading less its case, blanks and signs, which differ from one release to the next."""
    return re.sub(r"[\W_]+", "", heading).lower()


class Mapping:
    """`short_names` are for the headings that ten letters would leave alike or unclear."""

    def __init__(
        self, table: TextTable, missing: tuple[float, ...], short_names: abc.Mapping[str, str]
    ) -> None:
        self.name, self.file_name = table.name, table.file_name
        self.notices = [notice for notice in table.notices if notice not in table.remarks]
        self.short_names = {fold(heading): name for heading, name in short_names.items()}
        # Where a flatfile could once be opened only as a plain table, scripts know those names.
        self.keeps_own_names = False
        self._table = table
        self._missing = missing
        self._sources = {fold(f.description or f.name): f for f in reversed(table.fields)}
        self._used: set[str] = set()
        self._made: dict[str, tuple[Field, Column | Maker]] = {}

    def __len__(self) -> int:
        return len(self._table)

    def has(self, heading: str) -> bool:
        return fold(heading) in self._sources

    def first(self, *headings: str) -> str:
        """Of the headings that releases have given one column, the one that is here."""
        return next(filter(self.has, headings), headings[0])

    @property
    def headings(self) -> list[str]:
        return [field.description or field.name for field in self._table.fields]

    def numbers(self, heading: str) -> Floats:
        """NaN for the missing codes, and throughout where the flatfile lacks the column."""
        if not self.has(heading):
            return np.full(len(self), np.nan)
        column = self._clean(self._sources[fold(heading)], None)
        if not isinstance(column, TextColumn):
            return column
        texts = column.values.tolist()
        numbers = np.array([read_numbers([t], ".")[0] if is_number(t) else np.nan for t in texts])
        if len(unread := np.flatnonzero(np.isnan(numbers[column.codes]) & ~column.missing())):
            line, cell = self._table.lines[unread[0]], texts[column.codes[unread[0]]]
            self.tell(
                f"{heading}: {count_of(len(unread), 'value')}, such as line {line}: "
                f"'{printable(cell[:24])}', could not be read, and taken as missing"
            )
        return np.asarray(numbers[column.codes], float)

    def texts(self, heading: str) -> list[str]:
        return self.words(heading).tolist()

    def words(self, heading: str, change: Callable[[str], str] = str) -> TextColumn:
        """As text, with `change` made to each different value."""
        if not self.has(heading):
            return TextColumn.of([change("")])[np.zeros(len(self), np.int32)]
        column = self._clean(self._sources[fold(heading)], None)
        if isinstance(column, TextColumn):
            return text_column(map(change, column.values.tolist()), column.codes)
        numbers, codes = np.unique(column, return_inverse=True)
        if (numbers == numbers.round()).all() and (np.abs(numbers) < 1e15).all():
            return text_column(map(change, map(str, numbers.astype(int).tolist())), codes)
        texts = ("" if math.isnan(each) else number_text(each, 15) for each in numbers.tolist())
        return text_column(map(change, texts), codes)

    def tell(self, notice: str) -> None:
        if (notice := f"{self.name}: {notice}") not in self.notices:
            self.notices.append(notice)

    def take(self, name: str, heading: str, factor: float = 1.0) -> None:
        """A column under its name here. `factor` brings it to that name's unit."""
        if not self.has(heading):
            return
        field, source = _field(name), self._sources[fold(heading)]
        # The CSV reader has already converted a heading such as 'PGA (g)'.
        factor = 1.0 if source.unit == field.unit else factor
        if field.kind == "text":
            self.put(name, self.words(heading))
            is_whole = self._made[name][0].width <= field.width
        elif source.kind == "number" and name not in ATTRIBUTES:
            self._made[name] = field, partial(self._converted, source, factor)
            is_whole = True
        else:
            numbers = self.numbers(heading)
            self.put(name, numbers if factor == 1 else scaled(numbers, factor))
            known = numbers[~np.isnan(numbers)]
            is_whole = len(known) == np.count_nonzero(~missing_in(self._clean(source, None)))
            if name in ATTRIBUTES:  # a stored catalog rounds, and takes 0 for missing
                is_whole &= bool(known.all() and (known.round(field.decimals or 0) == known).all())
        if not is_whole:
            return  # the attribute cannot hold it all, so the flatfile's own column stays too
        made, column = self._made[name]
        self._made[name] = replace(made, aliases=(*made.aliases, *_aliases(source))), column
        self._used.add(source.name)

    def put(self, name: str, values: Floats | TextColumn | list[str]) -> None:
        field = _field(name)
        if not isinstance(values, np.ndarray):
            column = values if isinstance(values, TextColumn) else TextColumn.of(values)
            longest = max(map(len, map(str.encode, column.values.tolist())), default=0)
            self._made[name] = replace(field, width=max(field.width, longest)), column
        elif field.kind == "number" and name in ATTRIBUTES:
            decimals = exact_decimals(np.append(values[~np.isnan(values)], 0.0))
            self._made[name] = replace(field, width=0, decimals=decimals), values
        else:
            self._made[name] = field, values

    def made(self, name: str) -> Floats:
        """A column of numbers that has been taken or put. NaN throughout if none has."""
        column = self._made[name][1] if name in self._made else np.full(len(self), np.nan)
        return np.asarray(column(None) if callable(column) else column)

    def drop(self, *headings: str) -> None:
        """These say nothing that the attributes made from them do not."""
        self._used.update(self._sources[fold(h)].name for h in headings if self.has(h))

    def keep(self, *headings: str) -> None:
        """These stay under their own names too, though they have been taken."""
        self._used -= {self._sources[fold(h)].name for h in headings if self.has(h)}

    def put_component(self, names: TextColumn) -> None:
        self.put("COMPONENT", names)
        angles = [{"": np.nan, "vertical": 0.0}.get(name, 90.0) for name in names.values.tolist()]
        self.put("VERANG", np.array(angles)[names.codes])

    def throughout(self, text: str) -> TextColumn:
        return text_column([text], np.zeros(len(self), np.int32))

    def spectrum_letter(self, damping: float) -> str:
        """What the names of the ordinates start with, for a damping in percent."""
        if damping != 5:
            self.tell(
                f"the spectra are for {damping:g}% damping, so they are named S1_000 and so on. "
                "Matching needs the flatfile for 5%"
            )
        return "T" if damping == 5 else "S"

    def take_spectrum(
        self, periods: abc.Mapping[str, float], factor: float, damping: float
    ) -> None:
        """The columns with these headings and periods."""
        for heading, period in periods.items():
            self.take(self.spectrum_letter(damping) + spectral_name(period)[1:], heading, factor)

    def finish(self) -> Table:
        """Add what follows from the rest, then every column not yet used."""
        self._put_what_follows()
        order = [name for name in ATTRIBUTES if name in self._made]
        order += [name for name in self._made if name not in ATTRIBUTES]
        made = [self._made[name] for name in order]
        rest = [field for field in self._table.fields if field.name not in self._used]
        wanted = [self.short_names.get(fold(f.description)) or f.name.upper() for f in rest]
        wanted = [
            f"{n[:6]}_SRC" if attribute(n) or n in self._made or _is_measured(n) else n
            for n in wanted
        ]
        names = distinct_names([*order, *wanted], LONGEST_NAME)[len(order) :]
        short = {field.name: name for field, name in zip(rest, names, strict=True)}
        for source in self._table.fields:
            if field := self._own_field(source, short.get(source.name)):
                made.append((field, partial(self._clean, source)))
        return LazyTable(made, self._table.lines, self.notices)

    def _put_what_follows(self) -> None:
        self.put("DATATYPE", self.throughout("A"))
        for peak, measure in (("MAXACC", "PGA"), ("MAXVEL", "PGV"), ("MAXDISP", "PGD")):
            if measure in self._made:
                self.put(peak, self.made(measure))
        if "VS30" in self._made:
            speeds, codes = np.unique(self.made("VS30"), return_inverse=True)
            classes = TextColumn.of(soil_class(v) if v > 0 else "" for v in speeds.tolist())
            self.put("SOIL", classes[codes])
        if "HIGHPASS" in self._made and "FMIN" not in self._made:
            self.put("FMIN", scaled(self.made("HIGHPASS"), USABLE_RATIO))
        if "FMIN" in self._made:
            lowest = self.made("FMIN")
            self.put("TMAX", scaled(1 / np.where(lowest > 0, lowest, np.nan), 1))

    def _own_field(self, source: Field, short: str | None) -> Field | None:
        """`short` is None for a column that has been taken."""
        own = source.name.upper()
        if self.keeps_own_names and own not in self._made and not attribute(own):
            aliases = (short, *source.aliases) if short else source.aliases
            return replace(source, name=own, aliases=aliases, group=AS_GIVEN if short else REPEATED)
        return replace(source, name=short, aliases=_aliases(source)) if short else None

    def _converted(self, source: Field, factor: float, rows: Rows | None) -> Floats:
        numbers = np.asarray(self._clean(source, rows))
        return numbers if factor == 1 else scaled(numbers, factor)

    def _clean(self, field: Field, rows: Rows | None) -> Column:
        column = self._table.peek(field, rows)
        if not self._missing:
            return column
        if not isinstance(column, TextColumn):
            return np.where(is_any_of(column, self._missing), np.nan, column)
        codes = {spelled for code in self._missing for spelled in (f"{code:.0f}", f"{code:.1f}")}
        texts = ("" if text in codes else text for text in column.values.tolist())
        return text_column(texts, column.codes)


def text_column(texts: Iterable[str], codes: Rows) -> TextColumn:
    return TextColumn(codes, np.array(list(texts), StringDType()))


def _field(name: str) -> Field:
    if re.fullmatch(r"S\d+_\d{3}", name):
        return Field(name, unit="cm/s2", description="Pseudo-acceleration, not at 5% damping")
    if re.fullmatch(r"[UVW]_[TS]\d+_\d{3}", name):
        return Field(name, unit="cm/s2", description="Pseudo-acceleration of one channel")
    return _KNOWN.get(name) or spectral_field(name) or Field(name)


def _is_measured(name: str) -> bool:
    """Whether the name promises what a flatfile's own column of that name may not keep."""
    return name in _KNOWN and (name not in FLATFILE_FIELDS or _KNOWN[name].unit == "km")


def _aliases(source: Field) -> tuple[str, ...]:
    """The flatfile's own names for a column, unless they mean something else here."""
    names = dict.fromkeys((source.name.upper(), *source.aliases))
    return tuple(name for name in names if not attribute(name) and name not in _KNOWN)
