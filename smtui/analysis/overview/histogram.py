"""Histograms of any attribute. Each bar knows the query that selects exactly its rows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

import numpy as np

from smtui.analysis.columns import (
    DISTANCE,
    MAGNITUDE,
    PEAK,
    Sieve,
    first_known,
    groups_of,
    require_rows,
)
from smtui.errors import DataError, UsageError
from smtui.model.field import Field, Value
from smtui.model.table import Floats, MemoryTable, Table
from smtui.text.display import count_of, number_text, show

MOST_BARS = 1000
_USUAL_BARS = 16
_MOST_CATEGORIES = 40
_USUAL = (DISTANCE, MAGNITUDE, PEAK, ("SOIL",))


@dataclass(frozen=True)
class Bar:
    """The rows with one `value`, or those from `low` up to but not including `high`."""

    label: str
    count: int
    value: Value | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Histogram:
    field: Field
    bars: tuple[Bar, ...]
    log: bool = False
    notices: tuple[str, ...] = ()

    @property
    def continuous(self) -> bool:
        """Whether the bars stand on a numeric axis, rather than over labels."""
        return self.field.kind == "number" and self.bars[0].value is None

    def query(self, bar: Bar) -> str:
        from smtui.query.compose import between, equals

        if bar.value is not None:
            return equals(self.field, [bar.value])
        return between(self.field, bar.low, bar.high, include_high=False)


def usual_attributes(table: Table) -> list[str]:
    """Zhizhin's four (distance, magnitude, peak acceleration, soil), or a plain table's first."""
    require_rows(table)
    table.load(role[0] for role in _USUAL if table.find(role[0]))
    names = [name for role in _USUAL if (name := first_known(table, role))]
    if names:
        return names
    numbers_first = sorted(table.fields, key=lambda field: field.kind != "number")
    filled = (field.name for field in numbers_first if first_known(table, [field.name]))
    return list(islice(filled, 4)) or [table.fields[0].name]


def absent_of_usual(table: Table) -> list[str]:
    absent = (role[0] for role in _USUAL if not first_known(table, role))
    return [f"no histogram of {name}: no row has one" for name in absent]


def histogram(
    table: Table,
    name: str,
    *,
    bins: int | None = None,
    step: float | None = None,
    log: bool = False,
) -> Histogram:
    """Bars with round edges, unless `bins` or `step` is given. With `log` a step is in decades."""
    _check(bins, step)
    field = table.field(name)
    log = log and field.kind == "number"
    sieve = Sieve(table)
    sieve.need(table.read(field, None), field.name, positive=log)
    if not len(sieve):
        raise sieve.lacking(f"there is nothing to count for {field.name}")
    notices = sieve.remarks()
    if field.kind in ("text", "logical"):
        return Histogram(field, *_categories(table, name, bins or _MOST_CATEGORIES, notices))
    values = table.numbers(name)
    low = float(values.min(where=sieve.keep, initial=np.inf))
    high = float(values.max(where=sieve.keep, initial=-np.inf))
    if field.kind == "date":
        edges, labels = _calendar(low, high, bins or 2 * _USUAL_BARS)
    elif field.kind == "time":
        edges = [hour * 10000.0 for hour in range(25)]
        labels = [f"{hour:02d}h" for hour in range(24)]
    else:
        edges = (_log_edges if log else _even_edges)(low, high, bins, step, field.decimals)
        labels = [f"{number_text(a, 10)} to {number_text(b, 10)}" for a, b in pairwise(edges)]
    bars = (
        Bar(label, count, low=start, high=end)
        for label, count, (start, end) in zip(
            labels, _counts(values, edges), pairwise(edges), strict=True
        )
    )
    return Histogram(field, tuple(bars), log, tuple(notices))


def histogram_table(histograms: Sequence[Histogram]) -> Table:
    fields = [
        Field("ATTRIBUTE", "text"),
        Field("BAR", "text"),
        Field("LOW"),
        Field("HIGH"),
        Field("COUNT", decimals=0),
    ]
    rows: list[dict[str, Value | None]] = [
        {
            "ATTRIBUTE": each.field.name,
            "BAR": bar.label,
            "LOW": bar.low if each.continuous else None,
            "HIGH": bar.high if each.continuous else None,
            "COUNT": bar.count,
        }
        for each in histograms
        for bar in each.bars
    ]
    return MemoryTable.from_dicts(fields, rows)


def _check(bins: int | None, step: float | None) -> None:
    if bins is not None and step is not None:
        raise UsageError("give either the number of bars (--bins) or their width (--step)")
    if bins is not None and not 1 <= bins <= MOST_BARS:
        raise UsageError(f"the number of bars must be from 1 to {MOST_BARS:,}, not {bins}")
    if step is not None and not 0 < step < math.inf:
        raise UsageError(f"the width of a bar must be above 0, not {step:g}")


def _categories(
    table: Table, name: str, most: int, notices: list[str]
) -> tuple[tuple[Bar, ...], bool, tuple[str, ...]]:
    every = groups_of(table, name).ignoring_case()  # as a query compares them
    shown = every.commonest(most)
    if rest := int(every.counts.sum() - shown.counts.sum()):
        rarer = count_of(len(every) - len(shown), "rarer value")
        notices.append(f"left out {count_of(rest, 'row')}: {rarer} of {every.field.name}")
    bars = map(Bar, shown.labels(), shown.counts.tolist(), shown.keys())
    return tuple(bars), False, tuple(notices)


def _counts(values: Floats, edges: list[float]) -> list[int]:
    # NumPy closes the last bar on the right, so one more is added and dropped.
    counts: list[int] = np.histogram(values, [*edges, np.inf])[0][:-1].tolist()
    return counts


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least this."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least * (1 - 1e-9))


def _decimal(number: float, digits: int = 14) -> float:
    """As it would be typed: 0.3, not 0.30000000000000004."""
    return float(f"{number:.{digits}g}")


def _even_edges(
    low: float, high: float, bins: int | None, step: float | None, decimals: int | None
) -> list[float]:
    if not math.isfinite(4 * max(abs(low), abs(high))):
        raise DataError(f"values from {low:g} to {high:g} are too large to count in bars")
    # Bars narrower than this could not be told apart in a query.
    finest = max(max(abs(low), abs(high)) * 1e-9, 1e-300)
    if bins and high - low > finest * bins:
        inner = [_decimal(low + (high - low) * k / bins, 11) for k in range(1, bins)]
        return [low, *inner, _decimal(high + finest, 11)]
    if step is None:
        spread = high - low or abs(high) or 1.0
        step = round_step(max(spread / _USUAL_BARS, finest, 1.0 if decimals == 0 else 0.0))
    if step < finest or (high - low) / step > MOST_BARS:
        raise UsageError(f"bars {step:g} wide would number over {MOST_BARS:,}. Widen them")
    multiples = range(math.floor(low / step) - 1, math.floor(high / step) + 3)
    return _covering([_decimal(k * step) for k in multiples], low, high)


def _log_edges(
    low: float, high: float, bins: int | None, step: float | None, decimals: int | None
) -> list[float]:
    start, end = math.log10(low), math.log10(high)
    if start < -300 or end > 300 or (step or 0) > 3:
        raise UsageError("on a log axis a step is at most 3 decades, and values lie within 1e300")
    if step is None and not bins and 1.5 < end - start < 7:
        decades = range(math.floor(start) - 1, math.floor(end) + 2)
        return _covering([float(f"{k}e{power}") for power in decades for k in (1, 2, 5)], low, high)
    if bins and end - start > 1e-3:
        inner = [_decimal(10 ** (start + (end - start) * k / bins), 8) for k in range(1, bins)]
        return [low, *inner, _decimal(high * (1 + 1e-9), 11)]
    step = max(step or min(round_step(max(end - start, 0.1) / _USUAL_BARS), 3), 0.005)
    if (end - start) / step > MOST_BARS:
        raise UsageError(f"bars {step:g} decades wide would number over {MOST_BARS:,}. Widen them")
    multiples = range(math.floor(start / step) - 2, math.floor(end / step) + 3)
    return _covering([_decimal(10 ** min(k * step, 308), 3) for k in multiples], low, high)


def _covering(edges: list[float], low: float, high: float) -> list[float]:
    first, last = np.searchsorted(edges, [low, high], side="right")
    return edges[first - 1 : last + 1]


def _calendar(low: float, high: float, most: int) -> tuple[list[float], list[str]]:
    """Edges as YYYYMMDD: by month where they fit, else by a round number of years."""
    first, last = (int(date) // 10000 * 12 + int(date) // 100 % 100 - 1 for date in (low, high))
    if last - first < most:
        edges = [m // 12 * 10000.0 + (m % 12 + 1) * 100 + 1 for m in range(first, last + 2)]
        return edges, [show(Field("", "date"), edge)[:7] for edge in edges[:-1]]
    step = int(round_step(max((last // 12 - first // 12 + 1) / most, 1)))
    years = range(first // 12 // step * step, last // 12 + step + 1, step)
    labels = [f"{year}-{year + step - 1}" if step > 1 else str(year) for year in years[:-1]]
    return [year * 10000.0 + 101 for year in years], labels
