"""The response spectra of the records that could join a suite: computed, or read from a table."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from smtui.analysis.columns import Sieve, drop_verticals
from smtui.catalog.selection import RecordGroup, Selection
from smtui.errors import DataError
from smtui.model.component import Component, Record
from smtui.model.report import Report
from smtui.model.table import Floats, Mask, Rows, Table
from smtui.processing.motion import acceleration_of
from smtui.processing.response import response_spectrum
from smtui.processing.rotated import record_rotd
from smtui.workers.executor import Executor

SPECTRA = ("rotd50", "geomean", "component")

_ORDINATE = re.compile(r"T(\d+)_(\d+)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Candidates:
    """Each is a record, or a component alone. `positions` has a row of the selection for each."""

    positions: Rows
    log_psa: Callable[[Rows | slice], Floats]  # ln PSA by candidate and period; NaN if unknown
    paired: Mask  # whether two horizontals made the spectrum
    sieve: Sieve


def ordinates(table: Table) -> dict[float, str]:
    """A flatfile's columns of 5% pseudo-acceleration, by rising period: T0_200 is for 0.2 s."""
    named = ((_ORDINATE.fullmatch(f.name), f) for f in table.fields if f.kind == "number")
    periods = {float(f"{found[1]}.{found[2]}"): field.name for found, field in named if found}
    return {period: periods[period] for period in sorted(periods) if period > 0}


def has_waveforms(selection: Selection) -> bool:
    """An imported flatfile is a database whose rows point to no samples."""
    if selection.source.root is None:
        return False
    return not (ordinates(selection) and selection.texts("INDFILE").missing().all())


def from_table(table: Table, periods: Floats) -> Candidates:
    """Between the table's periods, values are interpolated on log axes."""
    columns = ordinates(table)
    known, names = np.array(list(columns)), list(columns.values())
    above, below = np.searchsorted(known, periods), np.searchsorted(known, periods, "right") - 1
    spans = np.log(known[above] / known[below])
    shares = np.log(periods / known[below]) / np.where(spans > 0, spans, 1)
    needed = np.union1d(above, below)
    table.load(names[place] for place in needed)
    values = [table.numbers(names[place]) for place in needed]
    sieve = Sieve(table)
    for column in values:
        sieve.drop(~(np.isfinite(column) & (column > 0)), "no spectrum over these periods")
    positions = np.flatnonzero(sieve.keep)
    above, below = np.searchsorted(needed, above), np.searchsorted(needed, below)

    def log_psa(chosen: Rows | slice) -> Floats:
        logs = np.log([column[positions[chosen]] for column in values]).T
        return np.asarray(logs[:, below] * (1 - shares) + logs[:, above] * shares)

    return Candidates(positions, log_psa, np.zeros(len(positions), dtype=bool), sieve)


def from_waveforms(
    selection: Selection, periods: Floats, spectrum: str, executor: Executor, report: Report
) -> Candidates:
    sieve = Sieve(selection)
    types = selection.texts("DATATYPE")
    others = np.array([text[:1] in ("V", "D") for text in types.values.tolist()])[types.codes]
    sieve.drop(others, "velocity or displacement")
    drop_verticals(selection, sieve, unless_all=True)
    rows = np.flatnonzero(sieve.keep)
    failed, dead = np.zeros((2, len(selection)), dtype=bool)
    found: list[_Spectrum] = []
    done = 0
    work = partial(_record_spectra, periods, spectrum)
    for results in executor.map(work, selection.subset(rows).record_groups()):
        for each in results:
            done += len(each.positions)
            if each.fault:
                report.failures.append(each.fault)
            if each.psa is None:
                (failed if each.fault else dead)[rows[list(each.positions)]] = True
            else:
                found.append(each)
        report.on_progress(done, len(rows))
    sieve.drop(failed, "could not be read or processed")
    sieve.drop(dead, "a dead channel")
    logs = np.log([each.psa for each in found if each.psa is not None]).reshape(-1, len(periods))
    positions = rows[[each.positions[0] for each in found]]
    paired = np.array([each.paired for each in found], dtype=bool)
    return Candidates(positions, logs.__getitem__, paired, sieve)


@dataclass(frozen=True, eq=False)
class _Spectrum:
    positions: tuple[int, ...]
    paired: bool
    psa: Floats | None = None  # None for a dead channel or a fault
    fault: str = ""


def _record_spectra(periods: Floats, spectrum: str, group: RecordGroup) -> list[_Spectrum]:
    """One spectrum for a record with two horizontals, else one for each selected component."""
    angles = (handle.attributes.get("VERANG") for handle in group.handles)
    level = [i for i, a in enumerate(angles) if isinstance(a, float) and abs(a - 90) <= 1]
    parts = [((place,), (at,)) for place, at in zip(group.chosen, group.positions, strict=True)]
    if spectrum != "component" and len(level) == 2 and set(group.chosen) <= set(level):
        return [_spectrum(periods, spectrum, group, tuple(level), group.positions)]
    return [_spectrum(periods, spectrum, group, *part) for part in parts]


def _spectrum(
    periods: Floats,
    spectrum: str,
    group: RecordGroup,
    places: tuple[int, ...],
    positions: tuple[int, ...],
) -> _Spectrum:
    paired, recid = len(places) == 2, group.handles[places[0]].recid
    try:
        components = tuple(group.handles[place].load() for place in places)
        if any(len(each.samples) < 2 or np.ptp(each.samples) == 0 for each in components):
            return _Spectrum(positions, paired)
        return _Spectrum(positions, paired, _psa(components, periods, spectrum))
    except DataError as error:
        named = any(str(error).startswith(handle.recid) for handle in group.handles)
        return _Spectrum(positions, paired, fault=str(error) if named else f"{recid}: {error}")


def _psa(components: tuple[Component, ...], periods: Floats, spectrum: str) -> Floats:
    if len(components) == 2 and spectrum == "rotd50":
        return record_rotd(Record(components), periods)
    each = [response_spectrum(acceleration_of(one), one.dt, periods) for one in components]
    return np.asarray(np.exp(np.log(each).mean(axis=0)))
