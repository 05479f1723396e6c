"""A model's residuals, and their tables: the terms, the earthquakes, the stations, the records."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.columns import first_known, first_rows
from smtui.analysis.fits.partition import GroupTerms, Partition
from smtui.analysis.fits.regression import ESTIMATE_FIELDS, estimate
from smtui.analysis.models.ground_motion.model import METRICS
from smtui.analysis.residuals.inputs import Inputs
from smtui.analysis.residuals.measures import Measure, measure_named
from smtui.errors import DataError, UsageError
from smtui.model.field import Field, Value
from smtui.model.out_units import BY_ROW, UNIT
from smtui.model.table import (
    Column,
    Floats,
    Mask,
    MemoryTable,
    Rows,
    Table,
    TextColumn,
    concatenate,
)

DEVIATIONS = ("tau", "phi_s2s", "phi_ss", "phi", "sigma")
_MEASURE = (Field("MEASURE", "text"), Field("PERIOD", unit="s"))
MW = Field("MW", description="Moment magnitude")
VS30 = Field("VS30", unit="m/s", description="Vs30")


@dataclass(frozen=True, eq=False)
class MeasureResiduals:
    measure: Measure
    rows: Rows  # of the records that have it
    observed: Floats
    median: Floats  # the model's
    sigma: Floats
    parts: Partition
    apart: Floats  # each residual less its earthquake's median
    outliers: Mask

    @property
    def total(self) -> Floats:
        return np.asarray(np.log(self.observed / self.median))

    @property
    def bias(self) -> float:
        return float(self.parts.fixed[0])

    @property
    def within(self) -> Floats:
        """Less the bias and the event's term."""
        return self.total - self.bias - (self.parts.events.by_row if self.parts.events else 0)

    def value(self, term: str) -> float:
        """NaN for a deviation that these records cannot give."""
        if term not in ("bias", *DEVIATIONS):
            raise KeyError(f"there is no term {term}, only bias, {', '.join(DEVIATIONS)}")
        if term in self.parts.deviations:
            return self.parts.deviations[term][0].value
        return self.bias if term == "bias" else np.nan

    def estimates(self) -> list[dict[str, Value | None]]:
        bias = estimate("bias", self.bias, float(self.parts.fixed_errors[0]), len(self.rows))
        return [bias, *self.parts.deviation_rows(DEVIATIONS)]


@dataclass(frozen=True, eq=False)
class ModelResiduals:
    """All in natural logarithms. `found["PGA", "bias"]` is one term's value."""

    source: Table  # one row for each record
    keys: tuple[str | None, str | None]  # the columns of earthquakes and stations
    inputs: Inputs
    measures: tuple[MeasureResiduals, ...]
    outside: dict[str, Mask]  # the rows beyond the model's range, by the reason
    notices: tuple[str, ...]

    def __getitem__(self, key: tuple[str, str]) -> float:
        return self.of(key[0]).value(key[1].lower())

    def of(self, measure: str) -> MeasureResiduals:
        wanted = measure_named(measure)
        for each in self.measures:
            if each.measure == wanted:
                return each
        names = ", ".join(each.measure.name for each in self.measures)
        raise UsageError(f"there are no residuals of {wanted.name}, only of {names}")

    @property
    def has_positions(self) -> bool:
        return first_known(self.source, ("STLAT",)) is not None

    @property
    def distance(self) -> Field:
        words = METRICS[self.inputs.metric]
        return Field(self.inputs.metric, unit="km", description=words[0].upper() + words[1:])

    @property
    def table(self) -> Table:
        """For each measure, rows of TERM, VALUE, STDERR and COUNT."""
        return self._stacked(lambda each: MemoryTable.from_dicts(ESTIMATE_FIELDS, each.estimates()))

    @property
    def overview(self) -> Table:
        """The same with one row for each measure, and only the terms that were found."""
        every = self.measures
        numbers = {"bias": [each.bias for each in every]}
        numbers["stderr"] = [float(each.parts.fixed_errors[0]) for each in every]
        for name in DEVIATIONS:
            if any(name in each.parts.deviations for each in every):
                numbers[name] = [each.value(name) for each in every]
        fields = (Field(name.upper(), decimals=3) for name in numbers)
        names, counts = [each.measure.name for each in every], [len(each.rows) for each in every]
        columns: list[ArrayLike] = [names, counts, *np.round(list(numbers.values()), 3)]
        return MemoryTable((_MEASURE[0], ESTIMATE_FIELDS[-1], *fields), columns)

    @property
    def event_terms(self) -> Table:
        return self._terms("event", lambda parts: parts.events, {MW: self.inputs.mag.values})

    @property
    def station_terms(self) -> Table:
        columns = {VS30: self.inputs.vs30.values}
        places = filter(None, map(self.source.find, ("STLAT", "STLON")))
        columns |= {field: self.source.numbers(field.name) for field in places}
        return self._terms("station", lambda parts: parts.stations, columns)

    @property
    def records(self) -> Table:
        """RESIDUAL is ln(OBSERVED / PREDICTED): the bias + EVENT_TERM + SITE_TERM + REMAINDER."""
        inputs = self.inputs
        keys = list(filter(None, map(self.source.find, ("RECID", *filter(None, self.keys)))))
        known: dict[Field, Column] = {key: self.source.read(key, None) for key in keys}
        if not self.source.find("RECID"):
            known = {Field("ROW", decimals=0): np.arange(1.0, len(self.source) + 1), **known}
        known |= {MW: inputs.mag.values, self.distance: inputs.dist.values}
        known[VS30] = inputs.vs30.values
        remarks = {
            Field("STAND_INS", "text"): self._named({x.name: x.stood_in for x in inputs.each}),
            Field("OUTSIDE", "text"): self._named(self.outside),
        }

        def listed(each: MeasureResiduals) -> Table:
            parts, absent = each.parts, np.full(len(each.rows), np.nan)
            numbers = {
                "RESIDUAL": each.total,
                "EPSILON": each.total / each.sigma,
                "EVENT_TERM": parts.events.by_row if parts.events else absent,
                "SITE_TERM": parts.stations.by_row if parts.stations else absent,
                "REMAINDER": parts.remainders,
            }
            columns = {field: column[each.rows] for field, column in known.items()}
            columns[Field("OBSERVED", group=BY_ROW)] = each.observed
            columns[Field("PREDICTED", group=BY_ROW)] = each.median
            columns[UNIT] = TextColumn.of([each.measure.unit])[np.zeros_like(each.rows)]
            columns |= {Field(name): values for name, values in numbers.items()}
            columns |= {field: column[each.rows] for field, column in remarks.items()}
            columns[Field("OUTLIER", "logical")] = each.outliers.astype(np.float64)
            return MemoryTable(list(columns), list(columns.values()))

        return self._stacked(listed)

    def _named(self, masks: dict[str, Mask]) -> TextColumn:
        """For each row, the names of the masks that hold it."""
        bits = np.zeros(len(self.source), dtype=np.int64)
        for place, mask in enumerate(masks.values()):
            bits |= mask.astype(np.int64) << place
        kinds, codes = np.unique(bits, return_inverse=True)
        texts = ("; ".join(n for at, n in enumerate(masks) if kind >> at & 1) for kind in kinds)
        return TextColumn.of(texts)[codes]

    def _terms(
        self,
        kind: str,
        pick: Callable[[Partition], GroupTerms | None],
        columns: dict[Field, Floats],
    ) -> Table:
        def listed(each: MeasureResiduals) -> Table | None:
            if (terms := pick(each.parts)) is None:
                return None
            groups, fitted = terms.groups, terms.fitted
            firsts = each.rows[first_rows(groups.codes)]
            own = [groups.values, fitted.values, fitted.errors, groups.counts]
            own += [values[firsts] for values in columns.values()]
            return MemoryTable((groups.field, *ESTIMATE_FIELDS[1:], *columns), own)

        if not any(pick(each.parts) for each in self.measures):
            lack = self.measures[0].parts.lacking(kind)
            raise DataError(f"{lack}. For each record's residual, use --list records")
        return self._stacked(listed)

    def _stacked(self, make: Callable[[MeasureResiduals], Table | None]) -> Table:
        parts = []
        for each in self.measures:
            if (own := make(each)) is not None:
                period = each.measure.period if each.measure.period > 0 else np.nan
                names = TextColumn.of([each.measure.name])[np.zeros(len(own), dtype=np.int32)]
                columns = [
                    names,
                    np.full(len(own), period),
                    *(own.read(f, None) for f in own.fields),
                ]
                parts.append(MemoryTable((*_MEASURE, *own.fields), columns))
        return concatenate(parts)
