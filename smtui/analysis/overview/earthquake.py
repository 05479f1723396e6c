"""One earthquake's rows: their distances and peaks, and the component that stands for a record."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from smtui.analysis.columns import (
    DISTANCE,
    EVENT,
    PEAK,
    STATION,
    first_known,
    first_rows,
    groups_of,
    is_vertical,
    record_codes,
    renumber,
    require_rows,
)
from smtui.analysis.copies import superseded
from smtui.analysis.overview.pooling import distance_kinds
from smtui.catalog.selection import Selection
from smtui.model.field import Field
from smtui.model.table import Floats, Rows


@dataclass(frozen=True, eq=False)
class Earthquake:
    """Its horizontals, each recording once; or its verticals, if nothing else was selected."""

    rows: Selection
    is_vertical: bool
    others: int  # earthquakes that were selected too, and are left out

    @classmethod
    def first_of(cls, selection: Selection) -> "Earthquake":
        require_rows(selection)
        others = 0
        if key := first_known(selection, EVENT):
            codes = groups_of(selection, key).codes
            others = int(renumber(codes + 1).max())
            selection = selection.subset(np.flatnonzero(codes == codes[0]))
        vertical = is_vertical(selection)
        kept = (vertical == vertical.all()) & ~superseded(selection)
        return cls(selection.subset(np.flatnonzero(kept)), bool(vertical.all()), others)

    @cached_property
    def distance(self) -> Field | None:
        return self._numeric(DISTANCE)

    @cached_property
    def peak(self) -> Field | None:
        return self._numeric(PEAK)

    @cached_property
    def distances(self) -> Floats:
        return self._numbers(self.distance)

    @cached_property
    def peaks(self) -> Floats:
        """PGA where it is measured, since MAXACC includes an uncorrected record's offset."""
        peaks = np.abs(self._numbers(self.peak))
        if self.peak and self.peak.name == "MAXACC":
            measured = self._numbers(self._numeric(("PGA",)))
            return np.where(np.isnan(measured), peaks, measured)
        return peaks

    def stations(self, rows: Rows) -> list[str]:
        name = first_known(self.rows, (*STATION, "STNAME", "RECID"))
        if name is None:
            return [""] * len(rows)
        groups = groups_of(self.rows.subset(rows), name)
        texts = [*groups.texts(), ""]
        return [texts[code] for code in groups.codes]

    def kinds_of_distance(self, rows: Rows) -> dict[str, int]:
        if self.distance is None or self.distance.name != "DIST":
            return {}
        known = rows[np.isfinite(self.distances[rows])]
        return distance_kinds(self.rows.subset(known), np.ones(len(known), dtype=bool))

    def strongest_of_each_record(self) -> Rows:
        """Nearest first. Acceleration is taken where a record has other motions too."""
        records = record_codes(self.rows)
        motions = np.zeros(len(records))
        if (field := self.rows.find("DATATYPE")) and field.kind == "text":
            types = self.rows.texts("DATATYPE")
            motions = np.array(["AVD".find(name[:1].upper()) for name in types.values])[types.codes]
        order = np.lexsort((-np.nan_to_num(self.peaks), motions))
        chosen = np.sort(order[first_rows(records[order])])
        return chosen[np.argsort(self.distances[chosen], kind="stable")]

    def _numeric(self, names: tuple[str, ...]) -> Field | None:
        numeric = [f.name for f in map(self.rows.find, names) if f and f.kind == "number"]
        name = first_known(self.rows, numeric)
        return self.rows.field(name) if name else None

    def _numbers(self, field: Field | None) -> Floats:
        return self.rows.numbers(field.name) if field else np.full(len(self.rows), np.nan)
