"""A suite of scaled records."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from smtui.analysis.columns import DISTANCE, EVENT, MAGNITUDE, STATION
from smtui.analysis.suites.candidates import has_waveforms
from smtui.analysis.suites.conditional import Conditional
from smtui.analysis.suites.hand_over import hand_over
from smtui.analysis.suites.target import Target
from smtui.analysis.suites.verdict import Verdict
from smtui.catalog.selection import Selection
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.table import Column, Floats, Mask, MemoryTable, Table
from smtui.text.display import count_of
from smtui.workers.executor import SERIAL
from smtui.workers.library_call import Work, working

if TYPE_CHECKING:
    from smtui.analysis.suites.search import Search

_DESCRIBING = (EVENT, STATION, MAGNITUDE, DISTANCE, ("VS30",), ("EVNAME",))


@dataclass(frozen=True)
class Choice:
    """Candidates of a search, by their places in it."""

    members: tuple[int, ...]
    kept: frozenset[int] = frozenset()
    dropped: frozenset[int] = frozenset()


@dataclass(frozen=True, eq=False)
class Suite:
    """The chosen records, best first."""

    rows: Selection  # one row of each
    paired: Mask  # whether that row stands for its whole record
    scales: Floats
    misfits: Floats  # at each record's own best factor, before any that they all share
    periods: Floats
    spectra: Floats  # scaled 5% pseudo-acceleration in cm/s2, by record and period
    target: Target
    candidates: int
    notices: tuple[str, ...]
    verdict: Verdict | None  # under a code
    matched: Mask  # whether it is spectrally matched, and so not as recorded
    search: "Search"
    choice: Choice  # with its members in the order of `rows`

    @property
    def is_arithmetic(self) -> bool:
        return self.verdict is not None or self.search.plan.is_weighted

    @property
    def mean(self) -> Floats:
        """Of the scaled spectra: arithmetic under a code or with weights, and else geometric."""
        if self.is_arithmetic:
            return np.asarray(self.spectra.mean(axis=0))
        return np.asarray(np.exp(np.log(self.spectra).mean(axis=0)))

    @property
    def spreads(self) -> tuple[Floats, Floats] | None:
        """The deviation of ln PSA in the target and in the suite, where the suite aims at that."""
        if not isinstance(self.target, Conditional) or self.verdict:
            return None
        return self.target.spread(self.periods), np.log(self.spectra).std(axis=0)

    @property
    def headline(self) -> str:
        ratios = self.mean / self.target.at(self.periods)
        text = (
            f"{len(self.rows)} of {count_of(self.candidates, 'record')}; their mean is "
            f"{ratios.min():.2f} to {ratios.max():.2f} of the target over "
            f"{self.periods[0]:.3g} to {self.periods[-1]:.3g} s"
        )
        if spreads := self.spreads:
            text += (
                f", and their spread within {np.abs(spreads[0] - spreads[1]).max():.2f} of its own"
            )
        return text

    @property
    def warning(self) -> str:
        """What to know before the records go into a model."""
        if not has_waveforms(self.rows):
            return ""
        raw = sum(kind.endswith("-UC") for kind in self.rows.texts("DATATYPE").tolist())
        if not raw:
            return ""
        return (
            f"the suite has {count_of(raw, 'uncorrected record')}, exported with only the mean "
            "removed, so displacement may drift. Filter them first: smtui process --into DB"
        )

    @property
    def table(self) -> Table:
        rows = self.rows
        columns: dict[Field, Column] = {Field("RANK", decimals=0): np.arange(1.0, len(rows) + 1)}
        if key := rows.find("RECID"):
            columns[key] = rows.read(key, None)
        else:
            columns[Field("ROW", decimals=0)] = (rows.source_rows() + 1).astype(np.float64)
        columns |= {Field("SCALE"): self.scales, Field("MISFIT"): self.misfits}
        if self.search.plan.is_weighted:
            columns[Field("MSE")] = np.square(self.misfits)
        if self.matched.any():
            columns[Field("MATCHED", "logical")] = self.matched.astype(np.float64)
        for names in _DESCRIBING:
            if field := next(filter(None, map(rows.find, names)), None):
                columns[field] = rows.read(field, None)
        return MemoryTable(list(columns), list(columns.values()))

    @property
    def spectra_table(self) -> Table:
        """A row for each period: the target, the mean, and each scaled record by its rank."""
        target = self.target.at(self.periods)
        curves = {"TARGET": target, "MEAN": self.mean}
        curves |= {f"RANK{rank}": each for rank, each in enumerate(self.spectra, 1)}
        curves |= {"FLOOR": self.verdict.rule.floor * target} if self.verdict else {}
        columns = {Field("PERIOD", unit="s"): self.periods}
        columns |= {Field(name, unit="cm/s2"): each for name, each in curves.items()}
        columns |= dict(zip((Field("TARGET_SD"), Field("SD")), self.spreads or (), strict=False))
        return MemoryTable(list(columns), list(columns.values()))

    def export(
        self,
        folder: str | PathLike[str],
        to: str = "caf",
        *,
        force: bool = False,
        report: Report | None = None,
        out_units: str = "cm/s2",
    ) -> int:
        """Write the scaled components, suite.csv and spectra.csv. Returns how many components."""
        with working(Work(SERIAL, report) if report else 1) as (_, told):
            hand_over(self, Path(folder).expanduser(), to, out_units, force, told)
        return told.done
