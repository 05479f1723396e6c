"""A suite of scaled records, and its export."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from smtui.analysis.columns import DISTANCE, EVENT, MAGNITUDE, STATION
from smtui.analysis.suites.candidates import has_waveforms
from smtui.analysis.suites.target import Target
from smtui.batch.export import FORMATS, export_components
from smtui.catalog.selection import Selection
from smtui.errors import UsageError
from smtui.formats.writers.tables import save_table
from smtui.model.component import Component, Record
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.table import Column, Floats, Mask, MemoryTable, Table
from smtui.processing.modify import modify_each
from smtui.processing.steps import Steps
from smtui.system.files import refuse_existing
from smtui.text.display import count_of
from smtui.workers.executor import SERIAL
from smtui.workers.library_call import Work, working

EXPORT_FORMATS = tuple(name for name in FORMATS if name != "original")
SUITE_NAME, SPECTRA_NAME = "suite.csv", "spectra.csv"

_DESCRIBING = (EVENT, STATION, MAGNITUDE, DISTANCE, ("EVNAME",))


@dataclass(frozen=True, eq=False)
class Suite:
    """The chosen records, best first."""

    rows: Selection  # one row of each
    paired: Mask  # whether that row stands for its whole record
    scales: Floats
    misfits: Floats
    periods: Floats
    spectra: Floats  # scaled 5% pseudo-acceleration in cm/s2, by record and period
    target: Target
    candidates: int
    notices: tuple[str, ...]

    @property
    def mean(self) -> Floats:
        """The geometric mean of the scaled spectra."""
        return np.asarray(np.exp(np.log(self.spectra).mean(axis=0)))

    @property
    def headline(self) -> str:
        ratios = self.mean / self.target.at(self.periods)
        return (
            f"{len(self.rows)} of {count_of(self.candidates, 'record')}; their mean is "
            f"{ratios.min():.2f} to {ratios.max():.2f} of the target over "
            f"{self.periods[0]:.3g} to {self.periods[-1]:.3g} s"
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
        for names in _DESCRIBING:
            if field := next(filter(None, map(rows.find, names)), None):
                columns[field] = rows.read(field, None)
        return MemoryTable(list(columns), list(columns.values()))

    @property
    def spectra_table(self) -> Table:
        """A row for each period: the target, the mean, and each scaled record by its rank."""
        names = ["TARGET", "MEAN", *(f"RANK{rank + 1}" for rank in range(len(self.rows)))]
        fields = [Field("PERIOD", unit="s"), *(Field(name, unit="cm/s2") for name in names)]
        target = self.target.at(self.periods)
        return MemoryTable(fields, [self.periods, target, self.mean, *self.spectra])

    def export(
        self,
        folder: str | PathLike[str],
        to: str = "caf",
        *,
        force: bool = False,
        report: Report | None = None,
    ) -> int:
        """Write the scaled components, suite.csv and spectra.csv. Returns how many components."""
        place = Path(folder).expanduser()
        check_export(place, to, force)
        with working(Work(SERIAL, report) if report else 1) as (_, told):
            told.done = 0
            if has_waveforms(self.rows):
                export_components(self._scaled(told), place, to, force=force, report=told)
            else:
                told.notices.append("this source has no waveforms: fetch the records that it lists")
            save_table([self.spectra_table], place / SPECTRA_NAME, force)
            save_table([self.table], place / SUITE_NAME, force)
        return told.done

    def _scaled(self, report: Report) -> Iterator[Component]:
        """A record's components share its factor. Raw ones lose their mean, as when matched."""
        for place, (paired, scale) in enumerate(zip(self.paired, self.scales, strict=True)):
            rows = self.rows
            record = rows.record(place) if paired else Record((rows.component(place),))
            raw = not record.components[0].corrected
            steps = Steps(detrend=0 if raw else None, scale=float(f"{scale:.6g}"))
            if raw:
                report.notices.append(
                    "the suite has uncorrected records, with only their mean removed. "
                    "Filter them before analysis: smtui modify --preset standard"
                )
            for original, outcome in zip(
                record.components, modify_each(record, steps), strict=True
            ):
                if isinstance(outcome, Component):
                    yield outcome
                else:
                    report.failures.append(f"{original.recid}: {outcome}")


def check_export(folder: Path, to: str, force: bool) -> None:
    """Refuse what cannot be written before the work is done, rather than after."""
    if to not in EXPORT_FORMATS:
        raise UsageError(
            f"cannot export a suite to '{to}'. Choose from {', '.join(EXPORT_FORMATS)}"
        )
    for name in (SUITE_NAME, SPECTRA_NAME):
        refuse_existing(folder / name, force)
