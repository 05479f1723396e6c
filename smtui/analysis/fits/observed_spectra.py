"""The smoothed Fourier spectra of a selection's horizontals, which both papers' methods fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from smtui.analysis.columns import Sieve, drop_verticals
from smtui.analysis.copies import SET_ASIDE, SUPERSEDED, set_aside, superseded
from smtui.catalog.selection import RecordGroup, Selection
from smtui.errors import DataError, UsageError
from smtui.model.component import Component, Record
from smtui.model.report import Report
from smtui.model.table import Floats, Mask, Rows, Table
from smtui.processing.fourier import component_spectrum
from smtui.processing.modify import modify_each
from smtui.processing.steps import Steps
from smtui.text.display import count_of
from smtui.workers.executor import Executor

_STEPS = {"s": Steps(detrend=0, window="s"), "whole": Steps(detrend=0)}


@dataclass(frozen=True, eq=False)
class Usable:
    """The rows that a spectral fit can take, with a magnitude and a distance for every row."""

    sieve: Sieve
    magnitude: str  # the column's name
    magnitudes: Floats
    distances: Floats
    notices: list[str]


@dataclass(frozen=True, eq=False)
class Observed:
    rows: Rows
    levels: Floats  # log10 FAS, by row and frequency; NaN where the record cannot show it
    magnitudes: Floats
    distances: Floats


def usable_rows(
    selection: Selection, model: str, mag: str | None, dist: str | None, kinds: Sequence[str]
) -> Usable:
    """`kinds` are the values of DISTTYPE for which DIST is the distance that the model wants."""
    if selection.source.root is None:
        raise DataError(
            f"the {model} fit works on Fourier spectra, and {selection.source.name} has no "
            "waveforms. For a table, use --model linear or joyner-boore"
        )
    sieve = Sieve(selection)
    drop_verticals(selection, sieve)
    magnitude = selection.field(mag or "MO").name
    magnitudes = selection.numbers(magnitude)
    sieve.need(magnitudes, magnitude)
    sieve.drop((magnitudes <= 0) | (magnitudes > 10), f"{magnitude} is not from 0 to 10")
    if dist:
        distances, guessed = selection.numbers(dist), np.zeros(len(selection), dtype=bool)
    else:
        distances, guessed = _source_distances(selection, kinds)
    sieve.need(distances, dist or "distance", positive=True)
    sieve.drop(superseded(selection), SUPERSEDED)
    sieve.drop(set_aside(selection), SET_ASIDE)
    notices = [
        f"{count_of(count, 'row')} {what}"
        for rows, what in (
            (guessed, "had no hypocentre, so DIST stands for the distance to the source"),
            (np.isnan(selection.numbers("VERANG")), "of unknown direction counted as horizontal"),
        )
        if (count := int(np.count_nonzero(rows & sieve.keep)))
    ]
    return Usable(sieve, magnitude, magnitudes, distances, notices)


def observe(
    selection: Selection,
    usable: Usable,
    frequencies: Floats,
    window: str,
    executor: Executor,
    report: Report,
) -> Observed:
    """One bad component is counted, and named in the report, and the rest go on."""
    if window not in _STEPS:
        raise UsageError(f"the window is s or whole, not '{window}'")
    sieve, rows = usable.sieve, np.flatnonzero(usable.sieve.keep)
    levels = np.full((len(selection), len(frequencies)), np.nan)
    failed = np.zeros(len(selection), dtype=bool)
    work = partial(_record_levels, frequencies, _STEPS[window])
    done = 0
    for results in executor.map(work, selection.subset(rows).record_groups()):
        for position, result in results:
            if isinstance(result, str):
                report.failures.append(result)
                failed[rows[position]] = True
            else:
                levels[rows[position]] = result
        done += len(results)
        report.on_progress(done, len(rows))
    sieve.drop(failed, "could not be read or processed")
    sieve.drop(np.isnan(levels).all(axis=1), "dead, or too short")
    sieve.require(1, "the fit")
    rows = np.flatnonzero(sieve.keep)
    if gaps := int(np.isnan(levels[rows]).sum()):
        usable.notices.append(
            f"left out {count_of(gaps, 'spectral value')}: past Nyquist, or slower than the window"
        )
    return Observed(rows, levels[rows], usable.magnitudes[rows], usable.distances[rows])


def _source_distances(table: Table, kinds: Sequence[str]) -> tuple[Floats, Mask]:
    """DIST where it is of the right kind, else HYPO, else DIST whatever it is, which is marked."""
    stated, hypocentral, types = (
        table.numbers("DIST"),
        table.numbers("HYPO"),
        table.texts("DISTTYPE"),
    )
    right = np.array([text in kinds for text in types.values.tolist()])[types.codes]
    right &= ~np.isnan(stated)
    guessed = ~right & np.isnan(hypocentral)
    return np.where(right | guessed, stated, hypocentral), guessed


def _record_levels(
    frequencies: Floats, steps: Steps, group: RecordGroup
) -> list[tuple[int, Floats | str]]:
    """For each selected component, log10 FAS or why there is none. They share one window."""
    results: list[tuple[int, Floats | str]] = []
    live: dict[int, Component] = {}
    for place, position in zip(group.chosen, group.positions, strict=True):
        try:
            component = group.handles[place].load()
        except DataError as error:
            results.append((position, str(error)))
            continue
        if len(component.samples) > 1 and np.ptp(component.samples) != 0:
            live[position] = component
        else:
            results.append((position, frequencies * np.nan))
    outcomes = modify_each(Record(tuple(live.values())), steps) if live else []
    for (position, original), outcome in zip(live.items(), outcomes, strict=True):
        if isinstance(outcome, DataError):
            results.append((position, f"{original.recid}: {outcome}"))
        else:
            results.append((position, _levels(outcome, frequencies)))
    return results


def _levels(component: Component, frequencies: Floats) -> Floats:
    fas = component_spectrum(component, "fas", "log-rms", frequencies)[1]
    resolved = frequencies * len(component.samples) * component.dt >= 1
    return np.log10(np.where(resolved & (fas > 0), fas, np.nan))
