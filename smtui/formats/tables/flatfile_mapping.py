"""Building a catalog from a flatfile's columns, so that none of them is lost."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from smtui.dbase.formatting import exact_decimals
from smtui.dbase.names import LONGEST_NAME, distinct_names
from smtui.formats.tables.columns import TextTable, scaled
from smtui.formats.tables.values import is_number, read_numbers
from smtui.model.attributes import ATTRIBUTES, attribute, soil_class
from smtui.model.field import Field
from smtui.model.measures import MEASURES, spectral_field
from smtui.model.soil import VS30
from smtui.model.table import Column, Floats, MemoryTable, Table, TextColumn, missing_in
from smtui.text.display import count_of, number_text, printable

_KNOWN = {field.name: field for field in (*MEASURES, VS30)} | ATTRIBUTES
_DISTANCES = {
    "REPI": "Epicentral distance, as the flatfile gives it",
    "RHYPO": "Hypocentral distance, as the flatfile gives it",
    "RJB": "Distance to the rupture's surface projection (Joyner-Boore)",
    "RRUP": "Closest distance to the rupture",
}
_KNOWN |= {name: Field(name, unit="km", description=about) for name, about in _DISTANCES.items()}


def fold(heading: str) -> str:
    """A heading less its case, blanks and signs, which differ from one release to the next."""
    return re.sub(r"[\W_]+", "", heading).lower()


class Mapping:
    def __init__(self, table: Table, missing: tuple[float, ...]) -> None:
        needless = table.remarks if isinstance(table, TextTable) else ()
        self.notices = [notice for notice in table.notices if notice not in needless]
        self._table = table
        self._missing = missing
        self._sources = {fold(f.description or f.name): f for f in reversed(table.fields)}
        self._used: set[str] = set()
        self._made: dict[str, tuple[Field, Column]] = {}

    def __len__(self) -> int:
        return len(self._table)

    def has(self, heading: str) -> bool:
        return fold(heading) in self._sources

    @property
    def headings(self) -> list[str]:
        return [field.description or field.name for field in self._table.fields]

    def numbers(self, heading: str) -> Floats:
        """NaN for the missing codes, and throughout where the flatfile lacks the column."""
        if not self.has(heading):
            return np.full(len(self), np.nan)
        column = self._clean(self._sources[fold(heading)])
        if not isinstance(column, TextColumn):
            return column
        texts = column.values.tolist()
        numbers = np.array([read_numbers([t], ".")[0] if is_number(t) else np.nan for t in texts])
        if unread := column[np.isnan(numbers[column.codes]) & ~column.missing()].tolist():
            self.notices.append(
                f"{heading}: {count_of(len(unread), 'value')}, such as "
                f"'{printable(unread[0][:24])}', could not be read, and taken as missing"
            )
        return np.asarray(numbers[column.codes], float)

    def texts(self, heading: str) -> list[str]:
        if not self.has(heading):
            return [""] * len(self)
        column = self._clean(self._sources[fold(heading)])
        if isinstance(column, TextColumn):
            return column.tolist()
        return ["" if np.isnan(number) else number_text(number, 15) for number in column.tolist()]

    def take(self, name: str, heading: str, factor: float = 1.0) -> None:
        """A column under its name here. `factor` brings it to that name's unit."""
        if not self.has(heading):
            return
        field, source = _field(name), self._sources[fold(heading)]
        if field.kind == "text":
            texts = self.texts(heading)
            self.put(name, texts)
            is_whole = all(len(text.encode()) <= field.width for text in texts)
        else:
            # The CSV reader has already converted a heading such as 'PGA (g)'.
            factor = 1.0 if source.unit == field.unit else factor
            numbers = self.numbers(heading)
            self.put(name, numbers if factor == 1 else scaled(numbers, factor))
            known = numbers[~np.isnan(numbers)]
            is_whole = len(known) == np.count_nonzero(~missing_in(self._clean(source)))
            if name in ATTRIBUTES:  # a stored catalog rounds, and takes 0 for missing
                is_whole &= bool(known.all() and (known.round(field.decimals or 0) == known).all())
        if not is_whole:
            return  # the attribute cannot hold it all, so the flatfile's own column stays too
        made, column = self._made[name]
        self._made[name] = replace(made, aliases=(*made.aliases, *_aliases(source))), column
        self._used.add(source.name)

    def put(self, name: str, values: Floats | Iterable[str]) -> None:
        field = _field(name)
        if not isinstance(values, np.ndarray):
            column = TextColumn.of(values)
            longest = max((len(text.encode()) for text in column.values.tolist()), default=0)
            self._made[name] = replace(field, width=max(field.width, longest)), column
        elif field.kind == "number" and name in ATTRIBUTES:
            decimals = exact_decimals(np.append(values[~np.isnan(values)], 0.0))
            self._made[name] = replace(field, width=0, decimals=decimals), values
        else:
            self._made[name] = field, values

    def drop(self, *headings: str) -> None:
        """These say nothing that the attributes made from them do not."""
        self._used.update(self._sources[fold(h)].name for h in headings if self.has(h))

    def finish(self, short_name: Callable[[str], str | None]) -> Table:
        """Add what follows from the rest, then every column not yet used."""
        self.put("DATATYPE", ["A"] * len(self))
        for peak, measure in (("MAXACC", "PGA"), ("MAXVEL", "PGV"), ("MAXDISP", "PGD")):
            if measure in self._made:
                self.put(peak, np.asarray(self._made[measure][1]))
        if "VS30" in self._made:
            velocities = np.asarray(self._made["VS30"][1]).tolist()
            self.put("SOIL", [soil_class(vs30) if vs30 > 0 else "" for vs30 in velocities])
        order = [name for name in ATTRIBUTES if name in self._made]
        order += [name for name in self._made if name not in ATTRIBUTES]
        made = [self._made[name] for name in order]
        rest = [field for field in self._table.fields if field.name not in self._used]
        wanted = [short_name(f.description or f.name) or f.name.upper() for f in rest]
        wanted = [f"{n[:6]}_SRC" if attribute(n) or n in _KNOWN else n for n in wanted]
        names = distinct_names([*order, *wanted], LONGEST_NAME)[len(order) :]
        for source, name in zip(rest, names, strict=True):
            made.append((replace(source, name=name, aliases=_aliases(source)), self._clean(source)))
        return MemoryTable([field for field, _ in made], [c for _, c in made], self.notices)

    def _clean(self, field: Field) -> Column:
        column = self._table.read(field, None)
        if not isinstance(column, TextColumn):
            return np.where(np.isin(column, self._missing), np.nan, column)
        codes = {spelled for code in self._missing for spelled in (f"{code:.0f}", f"{code:.1f}")}
        texts = ("" if text in codes else text for text in column.values.tolist())
        return TextColumn.of(texts)[column.codes]


def _field(name: str) -> Field:
    if re.fullmatch(r"S\d+_\d{3}", name):
        return Field(name, unit="cm/s2", description="Pseudo-acceleration, not at 5% damping")
    return _KNOWN.get(name) or spectral_field(name) or Field(name)


def _aliases(source: Field) -> tuple[str, ...]:
    """The flatfile's own names for a column, unless they mean something else here."""
    names = dict.fromkeys((source.name.upper(), *source.aliases))
    return tuple(name for name in names if not attribute(name) and name not in _KNOWN)
