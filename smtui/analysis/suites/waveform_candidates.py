"""Candidates whose spectra are computed from their samples."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from smtui.analysis.columns import drop_verticals, is_vertical, record_codes
from smtui.analysis.copies import SUPERSEDED, superseded
from smtui.analysis.suites.candidates import (
    FLAGGED,
    NO_SEED,
    SECOND_COPY,
    UNSELECTED,
    Candidates,
    Screen,
    is_unusable,
    listed_faults,
    unusable_to,
)
from smtui.catalog.segments import Handle
from smtui.catalog.selection import RecordGroup, Selection
from smtui.errors import DataError
from smtui.identity.keys import stem_of_copy
from smtui.model.component import Component, Record, are_level, is_level
from smtui.model.matched import is_matched
from smtui.model.report import Report
from smtui.model.screening import lowest_usable
from smtui.model.table import Floats, Mask, Rows
from smtui.processing.motion import acceleration_of
from smtui.processing.quality import has_spike, is_clipped
from smtui.processing.response import response_spectrum
from smtui.processing.rotated import record_rotd
from smtui.processing.windows import crossings, husid
from smtui.workers.executor import Executor

_HIGH_PASS = re.compile(r"band low=([\d.]+(?:e-\d+)?)")
_LEAST_CYCLES = 2  # of the longest period, in a record that is to be spectrally matched
# Filters leave these periods alone, so two versions of a recording agree at them.
_FINGERPRINT = np.geomspace(0.15, 1.5, 8)
_ALIKE = 0.03  # in ln PSA, at every one of them


@dataclass(frozen=True, eq=False)
class _Spectrum:
    positions: tuple[int, ...]
    handles: tuple[Handle, ...]
    psa: Floats | None = None  # None for a dead channel or a fault
    fault: str = ""
    flags: frozenset[str] = frozenset()
    fmin: float = 0.0
    pga: float = np.nan
    duration: float = np.nan
    fingerprint: tuple[float, ...] = ()
    matched: bool = False


def from_waveforms(
    selection: Selection,
    periods: Floats,
    spectrum: str,
    executor: Executor,
    report: Report,
    sieve: Screen,
    pairs_only: bool = False,
    as_seeds: bool = False,
) -> Candidates:
    _screen_rows(selection, sieve, float(periods[-1]), spectrum != "component")
    if spectrum != "component":
        _screen_halves(selection, sieve, pairs_only)
    if as_seeds:
        types = selection.texts("DATATYPE")
        sieve.drop((types.values == "A-UC")[types.codes], NO_SEED)
        seconds = (selection.numbers("NSAMP") - 1) * selection.numbers("SMPRATE")
        sieve.drop(seconds < _LEAST_CYCLES * periods[-1], "too short to match over this range")
    rows = np.flatnonzero(sieve.keep)
    found: list[_Spectrum] = []
    done = 0
    work = partial(_record_spectra, periods, spectrum, pairs_only)
    for results in executor.map(work, selection.subset(rows).record_groups()):
        found += results
        done += sum(len(each.positions) for each in results)
        report.failures += [each.fault for each in results if each.fault]
        report.on_progress(done, len(rows))

    def rows_of(some: Sequence[_Spectrum]) -> Mask:
        mask = np.zeros(len(selection), dtype=bool)
        mask[rows[[place for each in some for place in each.positions]]] = True
        return mask

    def remaining() -> list[_Spectrum]:
        return [each for each in found if sieve.keep[rows[each.positions[0]]]]

    sieve.drop(rows_of([each for each in found if each.fault]), "could not be read or processed")
    if pairs_only:
        sieve.drop(rows_of([x for x in found if len(x.handles) < 2]), "not a pair of horizontals")
    sieve.drop(rows_of([each for each in found if each.psa is None]), FLAGGED["dead"])
    for flag, reason in FLAGGED.items():
        sieve.doubt(rows_of([each for each in found if flag in each.flags]), reason)
    unusable = is_unusable(np.array([each.fmin for each in found]), float(periods[-1]))
    too_short = [each for each, bad in zip(found, unusable, strict=True) if bad]
    sieve.doubt(rows_of(too_short), unusable_to(float(periods[-1])))
    sieve.doubt(_clipped_before_processing(selection, sieve.keep), FLAGGED["clipped"])
    found = remaining()
    forced = [bool(sieve.forced[rows[each.positions[0]]]) for each in found]
    sieve.drop(rows_of(_second_copies(found, forced)), SECOND_COPY)
    found = remaining()
    logs = np.log([each.psa for each in found if each.psa is not None]).reshape(-1, len(periods))
    sources = [each.handles for each in found]

    def log_psa_at(chosen: Rows, wanted: Floats) -> Floats:
        loaded = (tuple(handle.load() for handle in sources[each]) for each in chosen)
        return np.asarray(np.log([spectrum_of(each, wanted, spectrum) for each in loaded]))

    return Candidates(
        rows[[each.positions[0] for each in found]],
        logs.__getitem__,
        log_psa_at,
        np.array([len(each.handles) == 2 for each in found], dtype=bool),
        sieve,
        spectrum,
        np.array([each.pga for each in found]),
        np.array([each.duration for each in found]),
        np.array([each.matched for each in found], dtype=bool),
        sources,
    )


def spectrum_of(components: Sequence[Component], periods: Floats, spectrum: str) -> Floats:
    """Of one component, or of two horizontals made one."""
    if len(components) == 2 and spectrum.startswith("rotd"):
        return record_rotd(Record(tuple(components)), periods, percentile=int(spectrum[4:]))
    each = np.array([response_spectrum(acceleration_of(x), x.dt, periods) for x in components])
    if spectrum == "srss":
        return np.asarray(np.linalg.norm(each, axis=0))
    return np.asarray(
        each.mean(axis=0) if spectrum == "mean" else np.exp(np.log(each).mean(axis=0))
    )


def mean_peak(components: Sequence[Component]) -> float:
    return float(np.mean([np.abs(acceleration_of(each)).max() for each in components]))


def _duration(components: Sequence[Component]) -> float:
    ends = (crossings(husid(acceleration_of(x), x.dt), (0.05, 0.95)) for x in components)
    seconds = [(last - first) * x.dt for (first, last), x in zip(ends, components, strict=True)]
    return float(np.exp(np.log(seconds).mean()))


def _screen_halves(selection: Selection, sieve: Screen, is_strict: bool) -> None:
    """Pairs of which one horizontal is selected.

    Where no pair is whole, the query picks records by a component, as RECID or HORANG does.
    """
    source, rows = selection.source, selection.source_rows()
    numbers, level = source.record_numbers, are_level(source.table.numbers("VERANG"))
    held = np.bincount(numbers, level)[numbers[rows]]
    chosen = np.bincount(numbers[rows], level[rows])[numbers[rows]]
    is_paired = level[rows] & (held == 2)
    halves = is_paired & (chosen == 1)
    is_by_whole_pairs = (is_paired & (chosen == 2) & ~sieve.forced).any()
    (sieve.doubt if is_strict and is_by_whole_pairs else sieve.excuse)(halves, UNSELECTED)


def _screen_rows(selection: Selection, sieve: Screen, longest: float, by_record: bool) -> None:
    """By what the catalog says, before any sample is read."""
    types = selection.texts("DATATYPE")
    others = np.array([text[:1] in ("V", "D") for text in types.values.tolist()])[types.codes]
    sieve.drop(others, "velocity or displacement")
    drop_verticals(selection, sieve, unless_all=True)
    sieve.drop(superseded(selection) & ~sieve.forced, SUPERSEDED)
    source, rows = selection.source, selection.source_rows()
    # Files opened directly have no stored flags: asking for them would measure every record.
    for reason, bad in listed_faults(source.table, longest, not source.temporary).items():
        if by_record and bad.any():  # a pair is unfit if either horizontal is, selected or not
            numbers = source.record_numbers
            bad = bad | np.isin(numbers, numbers[bad & ~is_vertical(source.table)])
        sieve.doubt(bad[rows], reason)


def _clipped_before_processing(selection: Selection, keep: Mask) -> Mask:
    """The processed copies of clipped records. A filter rounds off the flat tops that show it."""
    sensors = selection.texts("INSTRID")
    if not (is_copy := sensors.passing(stem_of_copy) & keep).any():
        return np.zeros(len(selection), dtype=bool)
    source, rows = selection.source, selection.source_rows()
    codes, types = record_codes(source.table), source.table.texts("DATATYPE")
    raw = (types.values == "A-UC")[types.codes] & ~is_vertical(source.table)
    raw = np.flatnonzero(raw & np.isin(codes, codes[rows[is_copy]]))
    clipped = np.array([_is_clipped(each) for each in Selection(source, raw).handles()], dtype=bool)
    return np.asarray(is_copy & np.isin(codes[rows], codes[raw[clipped]]))


def _is_clipped(handle: Handle) -> bool:
    try:
        return is_clipped(handle.load())
    except DataError:
        return False


def _flags(component: Component) -> list[str]:
    found = {"clipped": is_clipped(component), "spike": has_spike(acceleration_of(component))}
    return [flag for flag, applies in found.items() if applies]


def _second_copies(found: Sequence[_Spectrum], forced: Sequence[bool]) -> list[_Spectrum]:
    """Those whose motion another has too, whatever keys they came under. A corrected one stays.

    At one station it is enough that the shapes agree, as they do for a scaled export.
    """

    def precedence(index: int) -> tuple[bool, bool]:
        segment = found[index].handles[0].segment
        return not forced[index], bool(segment and segment.datatype.endswith("-UC"))

    copies = []
    for length in {len(each.fingerprint) for each in found}:
        alike = [index for index, each in enumerate(found) if len(each.fingerprint) == length]
        order = [found[index] for index in sorted(alike, key=precedence)]
        prints = np.array([each.fingerprint for each in order])
        slopes = prints[:, -1] - prints[:, 0]
        for place, own in enumerate(order):
            near = np.flatnonzero(np.abs(slopes[:place] - slopes[place]) < 2 * _ALIKE)
            gaps = prints[near] - prints[place]
            same_shape = np.ptp(gaps, axis=1) < 2 * _ALIKE
            if any(
                np.abs(gap).max() < _ALIKE or _station(own) == _station(order[other])
                for other, gap in zip(near[same_shape], gaps[same_shape], strict=True)
            ):
                copies.append(own)
    return copies


def _station(spectrum: _Spectrum) -> object:
    return spectrum.handles[0].attributes.get("STID", spectrum)


def _record_spectra(
    periods: Floats, spectrum: str, pairs_only: bool, group: RecordGroup
) -> list[_Spectrum]:
    """One spectrum for a record with two horizontals, else one for each selected component."""
    angles = (handle.attributes.get("VERANG") for handle in group.handles)
    level = [i for i, a in enumerate(angles) if is_level(a)]
    if spectrum != "component" and len(level) == 2 and set(group.chosen) <= set(level):
        pair = tuple(group.handles[place] for place in level)
        return [_spectrum(periods, spectrum, pair, group.positions)]
    parts = [
        ((group.handles[i],), (at,)) for i, at in zip(group.chosen, group.positions, strict=True)
    ]
    if pairs_only:
        return [_Spectrum(positions, handles) for handles, positions in parts]
    return [_spectrum(periods, spectrum, *part) for part in parts]


def _spectrum(
    periods: Floats, spectrum: str, handles: tuple[Handle, ...], positions: tuple[int, ...]
) -> _Spectrum:
    try:
        components = [handle.load() for handle in handles]
        if any(len(each.samples) < 2 or np.ptp(each.samples) == 0 for each in components):
            return _Spectrum(positions, handles)
        history = [line for each in components for line in each.history]
        corners = [float(found[1]) for found in map(_HIGH_PASS.match, history) if found]
        by_azimuth = sorted(components, key=lambda each: (each.number("HORANG") or 0) % 180)
        prints = [spectrum_of([each], _FINGERPRINT, "component") for each in by_azimuth]
        return _Spectrum(
            positions,
            handles,
            spectrum_of(components, periods, spectrum),
            flags=frozenset(flag for each in components for flag in _flags(each)),
            fmin=lowest_usable(max(corners, default=0.0)),
            pga=mean_peak(components),
            duration=_duration(components),
            fingerprint=tuple(np.log(prints).ravel().tolist()),
            matched=any(map(is_matched, components)),
        )
    except DataError as error:
        named = any(str(error).startswith(handle.recid) for handle in handles)
        fault = str(error) if named else f"{handles[0].recid}: {error}"
        return _Spectrum(positions, handles, fault=fault)
