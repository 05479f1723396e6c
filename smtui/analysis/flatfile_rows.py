"""The motions in a flatfile's rows, and taking them from a source that is a flatfile already."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from smtui.model.measures import spectral_field, spectral_name
from smtui.model.report import Report
from smtui.model.screening import USABLE_RATIO
from smtui.model.table import Floats, Rows, Table, TextColumn
from smtui.text.display import count_of

_PEAKS = ("PGA", "PGV", "PGD")


@dataclass(frozen=True, eq=False)
class Motions:
    rows: Rows  # of the source, one for each record
    originals: Rows  # the raw row of each, where that is a processed copy
    components: TextColumn
    columns: dict[str, Floats]
    partners: Rows  # the row of each one's other horizontal, or its own
    reasons: TextColumn  # what is in doubt

    def column(self, name: str) -> Floats:
        return self.columns.get(name, np.full(len(self.rows), np.nan))

    @classmethod
    def joined(cls, parts: Sequence["Motions"]) -> "Motions":
        names = dict.fromkeys(name for part in parts for name in part.columns)
        return cls(
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.originals for part in parts]),
            TextColumn.of(text for part in parts for text in part.components.tolist()),
            {name: np.concatenate([part.column(name) for part in parts]) for name in names},
            np.concatenate([part.partners for part in parts]),
            TextColumn.of(text for part in parts for text in part.reasons.tolist()),
        )

    @staticmethod
    def tabulated(table: Table) -> list[float]:
        """The periods at which a table has pseudo-accelerations, in rising order."""
        names = (f.name for f in table.fields if f.kind == "number" and spectral_field(f.name))
        return sorted(filter(None, (float(name[1:].replace("_", ".")) for name in names)))


def numbers_of(table: Table, name: str, rows: Rows) -> Floats:
    """Missing throughout, where the table has no such numbers."""
    field = table.find(name)
    if field is None or field.kind == "text":
        return np.full(len(rows), np.nan)
    return table.numbers(name, rows)


def texts_of(table: Table, name: str, rows: Rows) -> TextColumn:
    """Blank throughout, where the table has no such texts."""
    field = table.find(name)
    if field is None or field.kind != "text":
        return TextColumn.of([""])[np.zeros(len(rows), dtype=np.intp)]
    return table.texts(name, rows)


def each_once(texts: Iterable[str], separator: str = "; ") -> str:
    """What several components say, as one text."""
    parts = (part.strip() for text in texts for part in text.split(separator.strip()))
    return separator.join(dict.fromkeys(filter(None, parts)))


def given_motions(
    table: Table, rows: Rows, periods: Sequence[float], component: str, report: Report
) -> Motions:
    """From rows without waveforms. Periods between those of the table are interpolated."""
    lone = ~np.isnan(table.numbers("HORANG", rows))
    lone |= np.abs(table.numbers("VERANG", rows) - 90) > 45
    refused = ~lone & (numbers_of(table, "PASSED", rows) == 0)
    report.skipped["a single component, with no waveform"] += int(lone.sum())
    report.skipped["PASSED is false"] += int(refused.sum())
    rows = rows[~lone & ~refused]
    own = Motions.tabulated(table)
    names = [*_PEAKS, *map(spectral_name, own)]
    columns = _other_horizontal(table, rows, names, component)
    held = TextColumn.of([component] * len(rows)) if columns else _stated_components(table, rows)
    columns = columns or {name: numbers_of(table, name, rows) for name in names}
    known = np.any([~np.isnan(column) for column in columns.values()], axis=0)
    report.skipped["no waveform, peak or spectrum"] += int((~known).sum())
    columns |= {name: numbers_of(table, name, rows) for name in ("D5_75", "D5_95", "ARIAS", "PICK")}
    columns |= _usable_band(table, rows)
    if known.any():
        columns |= _interpolated(columns, own, periods, report)
    for other, count in Counter(held[known].tolist()).items():
        if other != component:
            report.notices.append(
                f"the source gives {count_of(count, 'record')} only as "
                f"{other or 'a horizontal that it does not name'}, not as {component}"
            )
    kept = {name: column[known] for name, column in columns.items()}
    rows = rows[known]
    return Motions(rows, rows, held[known], kept, rows, texts_of(table, "REASON", rows))


def _stated_components(table: Table, rows: Rows) -> TextColumn:
    column = texts_of(table, "COMPONENT", rows)
    return TextColumn(column.codes, np.strings.lower(column.values))


def _other_horizontal(
    table: Table, rows: Rows, names: Sequence[str], component: str
) -> dict[str, Floats]:
    """ESM's flatfile gives RotD100 and each horizontal as recorded, beside its RotD50."""
    if component == "rotd50" or not all(map(table.find, ("U_PGA", "V_PGA", "MAX_PGA"))):
        return {}
    columns = {}
    for name in names:
        largest = numbers_of(table, f"MAX_{name}" if name in _PEAKS else f"MAX{name}", rows)
        # Its peaks have signs.
        one, other = (np.abs(numbers_of(table, f"{side}_{name}", rows)) for side in "UV")
        found = {"geomean": np.sqrt(one * other), "larger": np.maximum(one, other)}
        columns[name] = found.get(component, largest)
        if name not in _PEAKS:
            # Its flatfile of displacements has the same headings, and only RotD50 is converted.
            squared = (2 * np.pi / float(name[1:].replace("_", "."))) ** 2
            columns[name] = columns[name] * (squared if _holds_displacements(table, names) else 1)
    return columns


def _holds_displacements(table: Table, names: Sequence[str]) -> bool:
    """RotD100 is never under RotD50, unless they are different quantities."""
    shortest, rows = names[len(_PEAKS)], np.arange(min(len(table), 256))
    largest, median = (numbers_of(table, name, rows) for name in (f"MAX{shortest}", shortest))
    return bool(np.sum(largest < median / 2) > np.sum(largest >= median / 2))


def _usable_band(table: Table, rows: Rows) -> dict[str, Floats]:
    def positive(name: str) -> Floats:
        values = numbers_of(table, name, rows)
        return np.where(values > 0, values, np.nan)

    highpass = positive("HIGHPASS")
    lowest, longest = positive("FMIN"), positive("TMAX")
    lowest = np.where(np.isnan(lowest), 1 / longest, lowest)
    lowest = np.where(np.isnan(lowest), USABLE_RATIO * highpass, lowest).round(10)
    return {
        "HIGHPASS": highpass,
        "LOWPASS": positive("LOWPASS"),
        "FMIN": lowest,
        "TMAX": np.where(np.isnan(longest), (1 / lowest).round(6), longest),
    }


def _interpolated(
    columns: dict[str, Floats], own: Sequence[float], periods: Sequence[float], report: Report
) -> dict[str, Floats]:
    """Straight between the logarithms, and never beyond the table's periods."""
    absent = [each for each in periods if each not in own]
    between = [each for each in absent if own and own[0] < each < own[-1]]
    beyond = [each for each in absent if each not in between]
    for some, fate in ((between, "interpolated"), (beyond, "missing")):
        if some:
            listed = ", ".join(f"{each:g}" for each in some[:6]) + ", ..." * (len(some) > 6)
            report.notices.append(f"the source has no ordinates at {listed} s, so they are {fate}")
    found = {}
    for period in between:
        after = int(np.searchsorted(own, period))
        low, high = own[after - 1], own[after]
        weight = np.log(period / low) / np.log(high / low)
        below, above = (columns[spectral_name(each)] for each in (low, high))
        with np.errstate(invalid="ignore"):
            found[spectral_name(period)] = below ** (1 - weight) * above**weight
    return found
