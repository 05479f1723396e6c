"""A suite of scaled records."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from smtui.analysis.suites.candidates import has_waveforms
from smtui.analysis.suites.conditional import Conditional
from smtui.analysis.suites.describing import describing_columns
from smtui.analysis.suites.hand_over import hand_over, scaled_record
from smtui.analysis.suites.naming import names_of
from smtui.analysis.suites.target import Target
from smtui.analysis.suites.verdict import Verdict
from smtui.catalog.selection import Selection
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.table import Column, Floats, Mask, MemoryTable, Table
from smtui.processing.motion import acceleration_of, integrals
from smtui.text.display import count_of
from smtui.workers.executor import SERIAL
from smtui.workers.library_call import Work, working

if TYPE_CHECKING:
    from smtui.analysis.suites.search import Search
    from smtui.processing.structure.adjustment import Adjustment

_CHANGES = ("PGV", "PGD", "ARIAS")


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
        return self._mean_of(self.spectra)

    @property
    def mean_before(self) -> Floats:
        return self._mean_of(self.spectra_before)

    def _mean_of(self, spectra: Floats) -> Floats:
        if self.is_arithmetic:
            return np.asarray(spectra.mean(axis=0))
        return np.asarray(np.exp(np.log(spectra).mean(axis=0)))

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
    def is_adjusted(self) -> bool:
        """Whether this search matched its members spectrally, and so has their seeds."""
        return self.search.plan.adjust

    @property
    def spectra_before(self) -> Floats:
        """Of the seeds, with the same factors, at the periods of `search.plan`."""
        logs = self.search.pool.found.log_psa(np.array(self.choice.members))
        return np.asarray(np.exp(logs) * self.scales[:, None])

    def adjustments(self, place: int) -> tuple["Adjustment", ...]:
        """A matched member before and after, as it is handed over: its pair, or each horizontal."""
        return self.search.adjusted[self.choice.members[place]].at(float(self.scales[place]))

    @cached_property
    def warning(self) -> str:
        """What to know before the records go into a model. It reads the uncorrected ones."""
        if not has_waveforms(self.rows):
            return ""
        return ". Also, ".join(filter(None, (self._uncorrected(), self._doubted())))

    def _doubted(self) -> str:
        fields = list(filter(None, map(self.rows.find, ("REASON", "REVIEW"))))
        doubts = [
            f"{name} ({row['REASON']})"
            for name, row in zip(names_of(self.rows), self.rows.dicts(None, fields), strict=True)
            if "REASON" in row and "REVIEW" not in row
        ]
        return f"nobody has reviewed the doubt in {', '.join(doubts)}" * bool(doubts)

    def _uncorrected(self) -> str:
        kinds, names = self.rows.texts("DATATYPE").tolist(), names_of(self.rows)
        ends = {names[at]: self._drift(at) for at, x in enumerate(kinds) if x.endswith("-UC")}
        if not ends:
            return ""
        listed = (f"{name} {_length(ends[name])}" for name in sorted(ends, key=lambda x: -ends[x]))
        return (
            f"the suite has {count_of(len(ends), 'uncorrected record')}, with only the mean "
            f"removed. The ground ends this far from where it began: {', '.join(listed)}. "
            "Filter them first: smtui process --into DB"
        )

    def _drift(self, place: int) -> float:
        """In cm: the last displacement of whichever component strays furthest, as exported."""
        record = scaled_record(self, place, Report())
        ends = (integrals(acceleration_of(x), x.dt, (0.0, 0.0))[1][-1] for x in record)
        return float(max(map(abs, ends), default=0.0))

    @cached_property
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
        members = list(self.choice.members)
        for name in _CHANGES if self.is_adjusted else ():
            ratios = [self.search.adjusted[each].change(name) for each in members]
            columns[Field(f"{name}RATIO", decimals=2)] = np.round(ratios, 2)
        columns |= describing_columns(rows, self.search.pool.found.durations[members])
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
        if self.is_adjusted:
            known, before = np.log(self.search.plan.periods), np.log(self.mean_before)
            mean = np.exp(np.interp(np.log(self.periods), known, before))
            columns[Field("MEAN_BEFORE", unit="cm/s2")] = mean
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


def _length(cm: float) -> str:
    return f"{cm / 100:.1f} m" if cm >= 100 else f"{cm:.1f} cm"
