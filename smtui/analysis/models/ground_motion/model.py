"""What the ground-motion models share: their tables, their ranges, and any period from those."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from smtui.analysis.models.ground_motion.scenario import Cases, Scenario, cases_of
from smtui.errors import UsageError
from smtui.model.table import Floats, Mask, Rows

PGA, PGV = 0.0, -1.0  # as periods
METRICS = {
    "RJB": "Joyner-Boore distance",
    "RRUP": "rupture distance",
    "RHYPO": "hypocentral distance",
    "REPI": "epicentral distance",
}
HORIZONTALS = {"rotd50": "RotD50", "geomean": "the geometric mean"}

_RIGID = 0.01  # s: the period at and below which PSA is PGA, unless a table says otherwise
_BLOCK_CELLS = 65536  # small enough for an equation's temporaries to stay in the cache

Coefficients: TypeAlias = Mapping[str, Floats]  # by name, a value for each period
# From the cases, the coefficients of the periods wanted and those of PGA: the logarithm of the
# median in cm and s, tau and phi. Each must broadcast to rows by periods.
Equation: TypeAlias = Callable[[Cases, Coefficients, Coefficients], tuple[Floats, Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Motion:
    """Each array has the scenario's shape, and then an axis of periods."""

    periods: Floats  # s; PGA is 0 and PGV is -1
    median: Floats  # cm/s2, and cm/s for PGV
    tau: Floats  # between events, in natural logarithms
    phi: Floats  # within an event

    @property
    def sigma(self) -> Floats:
        return np.asarray(np.hypot(self.tau, self.phi))


@dataclass(frozen=True, eq=False)
class Model:
    """A row of the registry. Its coefficients are in the CSV of its name, beside this file."""

    name: str
    title: str
    equation: Equation
    horizontal: str  # a key of HORIZONTALS
    ranges: Mapping[str, tuple[float, float]]  # the authors', of mag, dist, vs30 and depth
    uses: tuple[str, ...] = ()  # which of depth, z1, setting and region change its answer
    has_unspecified: bool = False  # else an unknown mechanism is taken as strike-slip
    # Further limits, as the words for a case that breaks one and the test for it.
    limits: Mapping[str, Callable[[Cases], Mask]] = field(default_factory=dict)

    @property
    def metrics(self) -> tuple[str, ...]:
        """The distances for which it has coefficients. The first is its own."""
        return tuple(_tables(self.name))

    @property
    def periods(self) -> Floats:
        """Those of its table, less PGA and PGV."""
        periods = self._table("")["period"]
        return periods[periods > 0]

    def covers(self, periods: ArrayLike) -> Mask:
        wanted, known = np.asarray(periods, dtype=np.float64), self._table("")["period"]
        return np.asarray((wanted >= 0) & (wanted <= known[-1]) | (wanted == known[0]))

    def predict(self, scenario: Scenario, periods: ArrayLike) -> Motion:
        """At 5% damping. Between the table's periods, logarithms are interpolated in ln T."""
        wanted = np.atleast_1d(np.asarray(periods, dtype=np.float64))
        self.check(wanted)
        table, cases = self._table(scenario.metric), cases_of(scenario)
        below, above, weight = _neighbours(table["period"], wanted)
        used, places = np.unique([below, above], return_inverse=True)
        below, above = places.reshape(2, -1)
        own = {name: values[used] for name, values in table.items()}
        pga = {name: values[table["period"] == PGA] for name, values in table.items()}
        is_plain = not weight.any() and np.array_equal(below, np.arange(len(used)))
        results = np.empty((3, len(cases), len(wanted)))
        step = max(1, _BLOCK_CELLS // len(used))
        for start in range(0, len(cases), step):
            block = cases[start : start + step]
            for result, found in zip(results, self.equation(block, own, pga), strict=True):
                if not is_plain:
                    found = found[..., below] * (1 - weight) + found[..., above] * weight
                result[start : start + step] = found
            medians = results[0, start : start + step]
            np.exp(medians, out=medians)
        return Motion(wanted, *results.reshape(3, *cases.shape, len(wanted)))

    def check(self, periods: Floats) -> None:
        if periods.ndim != 1 or not len(periods):
            raise UsageError("periods must be a list of numbers")
        for period in periods[~self.covers(periods)]:
            if period == PGV:
                raise UsageError(f"{self.name} has no PGV")
            raise UsageError(
                f"{self.name} has periods from 0 to {self.periods[-1]:g} s, not {period:g}"
            )

    def outside(self, scenario: Scenario) -> dict[str, Mask]:
        """The cases beyond the authors' range, by what is wrong with them, such as "Mw below 4"."""
        cases = cases_of(scenario)
        words = {"mag": "Mw {}", "dist": "distance {} km", "vs30": "Vs30 {} m/s"}
        found = {}
        for name, (low, high) in self.ranges.items():
            values, phrase = getattr(cases, name), words.get(name, name + " {} km")
            found[phrase.format(f"below {low:g}")] = values < low
            found[phrase.format(f"above {high:g}")] = values > high
        found |= {phrase: test(cases) for phrase, test in self.limits.items()}
        return {phrase: rows.reshape(cases.shape) for phrase, rows in found.items() if rows.any()}

    def check_metric(self, metric: str) -> None:
        if metric and metric.upper() not in self.metrics:
            raise UsageError(f"{self.name} takes {' or '.join(self.metrics)}, not {metric.upper()}")

    def _table(self, metric: str) -> Coefficients:
        self.check_metric(metric)
        return _tables(self.name)[metric.upper() or self.metrics[0]]


@cache
def _tables(name: str) -> dict[str, Coefficients]:
    """By metric. Rows rise in period."""
    lines = Path(__file__).with_name(f"{name}.csv").read_text("utf-8").splitlines()
    (_, *names), *rows = (line.split(",") for line in lines if not line.startswith("#"))
    tables: dict[str, Coefficients] = {}
    for metric in dict.fromkeys(row[0] for row in rows):
        columns = np.array([row[1:] for row in rows if row[0] == metric], dtype=np.float64).T
        tables[metric] = dict(zip(names, columns, strict=True))
    return tables


def _neighbours(known: Floats, wanted: Floats) -> tuple[Rows, Rows, Floats]:
    """For each period, the table's rows on either side, and the weight of the second."""
    above = np.searchsorted(known, wanted)
    below = np.where(known[above] == wanted, above, above - 1)
    low, high, at = (np.log(np.maximum(t, _RIGID)) for t in (known[below], known[above], wanted))
    weight = np.divide(at - low, high - low, out=np.zeros(len(wanted)), where=high > low)
    return below, above, weight
