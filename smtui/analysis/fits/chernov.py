"""Chernov's method, applied to the user's own records."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import first_rows, group_means, record_codes, renumber
from smtui.analysis.fits.curves import Against
from smtui.analysis.fits.observed_spectra import observe, usable_rows
from smtui.analysis.fits.regression import (
    ESTIMATE_FIELDS,
    FREQUENCY,
    LOG_FAS,
    Fit,
    Residuals,
    estimate,
    least_squares,
)
from smtui.analysis.models.chernov import (
    BOUNDARY,
    FREQUENCIES,
    SOILS,
    check_choices,
    describe_choices,
    log_decay,
)
from smtui.analysis.models.seismic_source import STRESS_DROP
from smtui.catalog.selection import Selection
from smtui.model.field import Field, Value
from smtui.model.table import Floats, Mask, MemoryTable, Rows
from smtui.text.display import count_of
from smtui.workers.library_call import Jobs, working

BIN_WIDTH = 0.2  # of log10 D
FEWEST_RECORDS = 3  # behind a level, or either side of a ratio
_OUTLIER = np.log10(4)
_FIELDS = (
    ESTIMATE_FIELDS[0],
    Field("SOIL", "text"),
    Field("MAG", decimals=0),
    Field("DIST", unit="km", description="Geometric centre of the bin"),
    Field("FREQUENCY", unit="Hz"),
    *ESTIMATE_FIELDS[1:],
    Field("SIGMA", unit="log10"),
)

_Row = dict[str, Value | None]


@dataclass(frozen=True, eq=False)
class _Values:
    """The spectra at one frequency."""

    levels: Floats  # log10 FAS
    near: Floats  # the same, taken back to the near zone by the published decay
    soils: Rows  # places in SOILS
    magnitudes: Floats
    distances: Floats
    records: Rows

    def __getitem__(self, kept: Mask) -> "_Values":
        return _Values(*(column[kept] for column in vars(self).values()))

    @property
    def classes(self) -> Rows:
        """Whole magnitudes: 7 is 6.5 to 7.4."""
        return np.floor(self.magnitudes + 0.5).astype(np.int64)

    @property
    def rings(self) -> Rows:
        return np.floor(np.log10(self.distances) / BIN_WIDTH + 1e-9).astype(np.int64)

    def bins(self, by_distance: bool = True) -> Rows:
        rings = self.rings - self.rings.min() if by_distance else 0
        return renumber((self.soils * 100 + self.classes) * 1000 + rings)


@dataclass(frozen=True, eq=False)
class _Statistics:
    means: Floats
    sigmas: Floats
    errors: Floats
    counts: Rows
    records: Rows

    @classmethod
    def of(cls, bins: Rows, values: Floats, records: Rows) -> "_Statistics":
        """A record's two horizontals are alike, so the standard error counts records."""
        means, counts = group_means(bins, values), np.bincount(bins)
        distinct = np.bincount(bins[first_rows(renumber(bins * (records.max() + 1) + records))])
        squares = np.bincount(bins, (values - means[bins]) ** 2)
        sigmas = np.sqrt(squares / np.where(distinct > 1, counts - 1, np.nan))
        return cls(means, sigmas, sigmas / np.sqrt(distinct), counts, distinct)

    def row(self, term: str, at: int) -> _Row:
        found = estimate(term, self.means[at], self.errors[at], int(self.counts[at]))
        return found | {"SIGMA": self.sigmas[at]}


def fit_chernov(
    selection: Selection,
    *,
    with_soil_3: bool = False,
    boundary: float = BOUNDARY,
    stress_drop: float = STRESS_DROP,
    window: str = "whole",
    mag: str | None = None,
    dist: str | None = None,
    jobs: Jobs = 1,
) -> Fit:
    """Bin the spectra by soil, whole magnitude and distance, at each of 18 frequencies.

    TERM is `level` (log10 FAS in the near zone), `slope` (its rise with magnitude), `mean` (log10
    FAS in a bin) or `ratio` (soft over hard in a bin). Hard is SOIL 1 and soft is SOIL 2.
    """
    check_choices(boundary, stress_drop)
    usable = usable_rows(selection, "Chernov", mag, dist, ("D4", "D1"))
    sieve, column = usable.sieve, selection.texts("SOIL")
    hard, soft, softest = ((column.values == code)[column.codes] for code in "123")
    sieve.drop(~(hard | soft | softest), "no SOIL class")
    sieve.drop(softest & (not with_soil_3), "SOIL 3, which is soft only with --with-soil-3")
    sieve.require(FEWEST_RECORDS, "the Chernov fit")
    with working(jobs) as work:
        seen = observe(selection, usable, FREQUENCIES, window, *work)
    soils, records = hard[seen.rows].astype(np.int64), record_codes(selection)[seen.rows]
    rows: list[_Row] = []
    parts: list[Floats] = []
    dropped = 0
    for frequency, levels in zip(FREQUENCIES.tolist(), seen.levels.T, strict=True):
        place = (seen.magnitudes, seen.distances)
        decays = [log_decay(*place, frequency, soil, boundary, stress_drop) for soil in SOILS]
        values = _Values(levels, levels - np.choose(soils, decays), soils, *place, records)
        values, outliers = _without_outliers(values[np.isfinite(levels)])
        dropped += outliers
        if len(values.levels):
            found = (*_levels(values), *_slopes(values), *_means_and_ratios(values))
            rows += [{"FREQUENCY": round(frequency, 4), **row} for row in found]
            parts.append(_misses(values, frequency))
    terms = {row["TERM"] for row in rows}
    if "level" not in terms:
        raise sieve.lacking(
            f"the Chernov fit needs at least {FEWEST_RECORDS} records of one soil class and whole "
            "magnitude"
        )
    rows.sort(key=_order)
    misses, magnitudes, distances, frequencies = np.hstack(parts)
    against = (
        Against(Field("DISTANCE", unit="km", description="Distance"), distances, True),
        Against(selection.field(usable.magnitude), magnitudes),
        Against(FREQUENCY, frequencies, True),
    )
    notices = (
        f"binned {count_of(int((soils == 0).sum()), 'spectrum', 'spectra')} on soft soil and "
        f"{int(soils.sum()):,} on hard; dropped {count_of(dropped, 'value')} over 4 times off "
        "the bin's mean",
        *(why for term, why in _LACKING.items() if term not in terms),
        describe_choices(boundary, stress_drop),
        *usable.notices,
        *sieve.remarks(),
    )
    return Fit(
        "log10 FAS (cm/s): near-zone level, its slope with M, bin means; soft/hard ratio",
        MemoryTable.from_dicts(_FIELDS, rows),
        Residuals(LOG_FAS, misses, against),
        notices,
    )


_LACKING = {
    "slope": "no slope: it needs 3 magnitudes on one soil, in 2 or more whole-magnitude classes",
    "ratio": f"no ratio: no bin has {FEWEST_RECORDS} records on each of soft and hard soil",
}


def _order(row: _Row) -> tuple[Value | int, ...]:
    term = ("level", "slope", "ratio", "mean").index(str(row["TERM"]))
    return (term, row.get("SOIL") or "", row.get("MAG") or 0, row.get("DIST") or 0)


def _without_outliers(values: _Values) -> tuple[_Values, int]:
    if not len(values.levels):
        return values, 0
    bins = values.bins()
    kept = np.abs(values.levels - group_means(bins, values.levels)[bins]) <= _OUTLIER
    return values[kept], int(np.count_nonzero(~kept))


def _levels(values: _Values) -> Iterator[_Row]:
    bins, classes = values.bins(by_distance=False), values.classes
    found = _Statistics.of(bins, values.near, values.records)
    for at, first in enumerate(first_rows(bins)):
        if found.records[at] >= FEWEST_RECORDS:
            yield found.row("level", at) | {
                "SOIL": SOILS[values.soils[first]],
                "MAG": classes[first],
            }


def _slopes(values: _Values) -> Iterator[_Row]:
    """One point for each magnitude, as an event's records say the same about the slope."""
    for code, soil in enumerate(SOILS):
        own = values[values.soils == code]
        magnitudes, points = np.unique(own.magnitudes, return_inverse=True)
        if len(magnitudes) >= 3 and np.ptp(own.classes):
            design = np.column_stack([np.ones(len(magnitudes)), magnitudes])
            line = least_squares([(design, group_means(points, own.near))], ["intercept", "M"])
            found = estimate("slope", line.values[1], line.errors[1], len(magnitudes))
            yield found | {"SOIL": soil, "SIGMA": line.sigma}


def _means_and_ratios(values: _Values) -> Iterator[_Row]:
    bins = values.bins()
    found, firsts = _Statistics.of(bins, values.levels, values.records), first_rows(bins)
    keys = zip(values.soils[firsts], values.classes[firsts], values.rings[firsts], strict=True)
    places = {key: at for at, key in enumerate(keys)}
    for (soil, magnitude, ring), at in places.items():
        where = {"MAG": magnitude, "DIST": float(f"{10 ** ((ring + 0.5) * BIN_WIDTH):.4g}")}
        yield found.row("mean", at) | where | {"SOIL": SOILS[soil]}
        pair = [at, places.get((soil + 1, magnitude, ring), -1)]
        if pair[1] >= 0 and found.records[pair].min() >= FEWEST_RECORDS:
            ratio = 10 ** (found.means[pair[0]] - found.means[pair[1]])
            error = ratio * np.log(10) * np.hypot(*found.errors[pair])
            yield estimate("ratio", ratio, error, int(found.counts[pair].sum())) | where


def _misses(values: _Values, frequency: float) -> Floats:
    bins = values.bins(by_distance=False)
    found = _Statistics.of(bins, values.near, values.records)
    columns = [values.near - found.means[bins], values.magnitudes, values.distances]
    fitted = found.records[bins] >= FEWEST_RECORDS
    return np.array([*columns, np.full(len(bins), frequency)])[:, fitted]
