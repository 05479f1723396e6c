"""Spectral matching over a selection: its settings, its columns and its rows."""

from dataclasses import dataclass

from smtui.batch.results import Result
from smtui.batch.run import LeftOut, Task
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component, Record
from smtui.model.field import Field
from smtui.model.table import Floats
from smtui.processing.alignment import horizontal_pair
from smtui.processing.structure.adjustment import Adjustment, adjust_components

_CHANGES = {
    "PGA": Field("PGARATIO", decimals=3, description="PGA over the scaled seed's"),
    "PGV": Field("PGVRATIO", decimals=3, description="PGV over the scaled seed's"),
    "PGD": Field("PGDRATIO", decimals=3, description="PGD over the scaled seed's"),
    "ARIAS": Field("ARIASRATIO", decimals=3, description="Arias intensity over the scaled seed's"),
    "D5_95": Field("D595RATIO", decimals=3, description="D5_95 over the seed's"),
    "CORRELATION": Field("VELCORR", decimals=3, description="Of its velocity with the seed's"),
    "DRIFT": Field("DRIFT", decimals=4, description="Its last displacement over PGD"),
}
FIELDS = (
    ATTRIBUTES["RECID"],
    Field("SCALE", description="The factor on the seed"),
    Field("MEANMISFIT", decimals=4, description="As a fraction of the target"),
    Field("MAXMISFIT", decimals=4, description="As a fraction of the target"),
    *_CHANGES.values(),
)


@dataclass(frozen=True, eq=False)
class Adjusted:
    """One component or pair, with a row for each component."""

    adjustment: Adjustment
    results: list[Result]


@dataclass(frozen=True, eq=False)
class AdjustRequest:
    name: str  # of the target
    periods: Floats
    psa: Floats
    pair: bool = False

    @property
    def task(self) -> Task[Adjusted]:
        return Task(self._adjusted, whole_record=self.pair, acceleration_only=True)

    def _adjusted(self, record: Record, chosen: dict[Component, int]) -> list[Adjusted]:
        if self.pair and all(each.is_vertical for each in chosen):
            raise LeftOut("--pair matches horizontals, so the vertical was left out")
        seeds = horizontal_pair(record, "--pair") if self.pair else tuple(chosen)
        done = adjust_components(seeds, self.periods, self.psa, self.name)
        shared = {
            "SCALE": [float(f"{done.scale:.6g}")],
            "MEANMISFIT": [round(float(done.misfits.mean()), 4)],
            "MAXMISFIT": [round(float(done.misfits.max()), 4)],
        }
        results = []
        for seed, after, changes in zip(seeds, done.after, done.changes, strict=True):
            own = {f.name: [round(changes[key], f.decimals)] for key, f in _CHANGES.items()}
            results.append(Result.of(after, chosen.get(seed, min(chosen.values())), shared | own))
        return [Adjusted(done, results)]
