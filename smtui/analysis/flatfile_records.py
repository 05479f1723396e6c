"""The rows of a flatfile that are measured from waveforms: one version of each recording."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from smtui.analysis.columns import record_codes
from smtui.analysis.flatfile_rows import Motions, each_once, numbers_of
from smtui.analysis.record_names import named
from smtui.catalog.lineage import copies_among, corners_in, of_type, relatives
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection, Source
from smtui.errors import describe
from smtui.identity.keys import stem_of_copy
from smtui.model.component import Component, Record, are_level
from smtui.model.field import Value
from smtui.model.measures import spectral_name
from smtui.model.report import Report
from smtui.model.screening import (
    PENDING,
    REJECTED,
    SCREENING,
    longest_usable,
    lowest_usable,
    review_named,
)
from smtui.model.table import Rows, TextColumn
from smtui.processing.combined import combined_motion
from smtui.processing.modify import processed
from smtui.processing.screening.record import screen
from smtui.processing.screening.verdict import Decision
from smtui.text.display import count_of
from smtui.workers.executor import Executor

_REFUSED = "records refused by processing"
_REJECTED = "records rejected in review"
_UNPAIRED = "records without two horizontals of acceleration"

Row = dict[str, Value]


@dataclass(frozen=True)
class _Version:
    """The components of one version of a recording."""

    rows: tuple[int, ...]  # of the source, the horizontals first
    original: int
    stored: tuple[Row, ...]  # their columns of processing


@dataclass(frozen=True)
class _Outcome:
    values: dict[str, float] | None = None
    was_raw: bool = False
    reason: str = ""  # what is in doubt
    failure: str = ""


def measured_motions(
    source: Source,
    rows: Rows,
    periods: Sequence[float],
    component: str,
    executor: Executor,
    report: Report,
) -> Motions:
    """For each recording that has one of these rows, in their order."""
    left_out: dict[str, list[int]] = defaultdict(list)
    versions = list(_versions(source, rows, left_out, report))
    every = np.array([row for version in versions for row in version.rows], dtype=np.intp)
    handles = Selection(source, every).handles()
    items = ((tuple(islice(handles, len(each.rows))), each.stored) for each in versions)
    outcomes = executor.map(partial(_measure, tuple(periods), component), items)
    kept: list[tuple[_Version, dict[str, float]]] = []
    reasons, doubtful, raw = [], [], 0
    for done, (version, outcome) in enumerate(zip(versions, outcomes, strict=True), 1):
        if outcome.failure:
            report.failures.append(outcome.failure)
        elif outcome.values is None:
            left_out[_REFUSED].append(version.rows[0])
        else:
            kept.append((version, outcome.values))
            raw += outcome.was_raw
            reasons.append(outcome.reason)
            if outcome.reason and not any("REVIEW" in each for each in version.stored[:2]):
                doubtful.append(version.rows[0])
        report.on_progress(done, len(versions))
    for why, own in left_out.items():
        advice = ". Their REASON says why" * (why == _REFUSED)
        report.skipped[f"{why} ({named(source.table, own)}){advice}"] += len(own)
    if raw:
        report.notices.append(
            f"{count_of(raw, 'raw record')} had no processed copy, and took automatic corners. "
            "To see or keep those, run: smtui process SOURCE"
        )
    if doubtful:
        report.notices.append(
            f"{count_of(len(doubtful), 'record')} passed with a doubt that nobody has reviewed "
            f"({named(source.table, doubtful)}). REASON says what it is"
        )
    names = dict.fromkeys(name for _, values in kept for name in values)
    return Motions(
        np.array([version.rows[0] for version, _ in kept], dtype=np.intp),
        np.array([version.original for version, _ in kept], dtype=np.intp),
        TextColumn.of([component] * len(kept)),
        {name: np.array([values.get(name, np.nan) for _, values in kept]) for name in names},
        np.array([version.rows[1] for version, _ in kept], dtype=np.intp),
        TextColumn.of(reasons),
    )


def _versions(
    source: Source, chosen: Rows, left_out: dict[str, list[int]], report: Report
) -> Iterator[_Version]:
    """The latest processed copy, else the agency's corrected series, else the raw one.

    A selected version comes first, unless it is raw: that stands for whatever was made of it.
    """
    family = Selection(source, relatives(source, chosen))
    rows = family.source_rows()
    recordings = dict(zip(rows.tolist(), record_codes(family).tolist(), strict=True))
    # The keys alone cannot tell the copies of two sensors whose names start alike.
    originals = {copy.row: copy.original for copy in copies_among(source, rows)}
    for row in originals:
        while originals[row] in originals:
            originals[row] = originals[originals[row]]
        recordings[row] = recordings[originals[row]]
    fields = [field for each in SCREENING if (field := family.find(each.name))]
    stored = dict(zip(rows.tolist(), family.dicts(None, fields), strict=True))
    level = are_level(numbers_of(source.table, "VERANG", rows))
    horizontal = set(rows[level].tolist())
    corrected, sensors = of_type(source, "A"), source.table.texts("INSTRID")
    usable = corrected | of_type(source, "A-UC", "V-UC")
    members: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row in rows[usable[rows]].tolist():
        members[recordings[row]][int(source.record_numbers[row])].append(row)
    selected = set(chosen.tolist())

    def rank(own: list[int]) -> tuple[bool, int, bool]:
        key = str(sensors.values[sensors.codes[own[0]]])
        copy = int(key.rpartition("P")[2]) if stem_of_copy(key) else 0
        return corrected[own[0]] and not selected.isdisjoint(own), copy, corrected[own[0]]

    pending = []
    for recording, first in {recordings[row]: row for row in chosen.tolist()}.items():
        found = members[recording].values()
        judged = [stored[row] for own in found for row in own if row in horizontal]
        paired = [own for own in found if len(horizontal.intersection(own)) == 2]
        if any(review_named(str(each.get("REVIEW", ""))) == REJECTED for each in judged):
            left_out[_REJECTED].append(first)
            continue
        pending += [first] * any(PENDING in str(each.get("REASON")) for each in judged)
        if any(each.get("PASSED") == 0 for each in judged):
            left_out[_REFUSED].append(first)
        elif not paired:
            left_out[_UNPAIRED].append(first)
        else:
            best = sorted(max(paired, key=rank), key=lambda row: row not in horizontal)
            best = best[:2] if corrected[best[0]] else best  # the vertical helps to pick P
            columns = tuple(stored[row] for row in best)
            yield _Version(tuple(best), originals.get(best[0], best[0]), columns)
    if pending:
        report.notices.append(
            f"warning: what was typed for {named(source.table, pending)} is not yet applied. "
            "Press R and P in the app, or run: smtui process DB --into DB"
        )


def _measure(
    periods: tuple[float, ...], component: str, item: tuple[tuple[Handle, ...], tuple[Row, ...]]
) -> _Outcome:
    """Runs in a worker."""
    handles, stored = item
    try:
        components = [handle.load() for handle in handles]
        pair, was_raw = components[:2], not components[0].corrected
        reason = each_once(str(row.get("REASON", "")) for row in stored[:2])
        pick = stored[0].get("PICK")
        if was_raw:
            decisions = {h.recid: Decision.stored(r) for h, r in zip(handles, stored, strict=True)}
            verdicts = screen(Record(tuple(components)), decisions)[:2]
            if not all(each.passed for each in verdicts):
                return _Outcome()
            pair = list(map(processed, pair, verdicts))
            reason, pick = each_once(each.reason for each in verdicts), verdicts[0].pick
        values, spectrum = combined_motion(Record(tuple(pair)), periods, component)
    except Exception as error:
        fault = describe(error).removeprefix(f"{handles[0].recid}: ")
        return _Outcome(failure=f"{handles[0].recid}: {fault}")
    values |= {"PICK": pick} if isinstance(pick, float) else {}
    values |= dict(zip(map(spectral_name, periods), spectrum.tolist(), strict=True))
    return _Outcome(values | _band(pair, () if was_raw else stored), was_raw, reason)


def _band(pair: Sequence[Component], stored: Sequence[Row]) -> dict[str, float]:
    """The narrower of the two. The samples' history counts first, then what the columns say."""

    def stated(name: str) -> list[float]:
        return [at for row in stored if isinstance(at := row.get(name), float) and at > 0]

    highpass, lowpass = corners_in([line for each in pair for line in each.history])
    highpass = highpass or max(stated("HIGHPASS"), default=None)
    lowpass = lowpass or min(stated("LOWPASS"), default=None)
    band = {"LOWPASS": lowpass} if lowpass else {}
    if highpass:
        band |= {"HIGHPASS": highpass, "TMAX": longest_usable(highpass)}
        band["FMIN"] = lowest_usable(highpass)
    if (longest := min(stated("TMAX"), default=np.inf)) < band.get("TMAX", np.inf):
        band |= {"TMAX": longest, "FMIN": round(1 / longest, 10)}
    return band
