"""A flatfile: one row a record, with its earthquake, station, distances and horizontal motion."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from smtui.analysis.flatfile_rows import Motions, each_once, given_motions, numbers_of, texts_of
from smtui.catalog.lineage import has_waveform
from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError
from smtui.model.attributes import ATTRIBUTES, PARAMETERS
from smtui.model.field import Field
from smtui.model.measures import GEOMETRY, MEASURES, spectral_field, spectral_name
from smtui.model.report import Report
from smtui.model.screening import FLATFILE, SCREENING
from smtui.model.soil import VS30
from smtui.model.table import Column, Floats, Rows, Table, TextColumn
from smtui.text.display import count_of, printable
from smtui.workers.library_call import Jobs, working

COMPONENTS = ("rotd50", "rotd100", "geomean", "larger")
# Those of the NGA projects, which the ground-motion models tabulate.
PERIODS = (
    0.01, 0.02, 0.03, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0,
    4.0, 5.0, 7.5, 10.0,
)  # fmt: skip

_KNOWN = {each.name: each for each in (*MEASURES, *SCREENING, *FLATFILE, VS30)}
_PLACED = ("MW", "REPI", "RHYPO", "RJB", "RRUP", "VS30")
_OF_MOTION = ("HIGHPASS", "LOWPASS", "TMAX", "FMIN", "PGA", "PGV", "PGD", "D5_75", "D5_95", "ARIAS")
_COPIED = (
    "RECID",
    *(each.name for each in PARAMETERS if each.group in ("Event", "Station")),
    "INSTRID",
)
_OF_ONE_COMPONENT = {*_KNOWN, *(each.name for each in PARAMETERS if each.group == "Waveform")} - {
    each.name for each in GEOMETRY
}
# On request: those of processing, and the texts of both horizontals with what parts their items.
_JOINED = {"REVIEW": "; ", "MANUAL": ",", "QUALITY": ","}
_OF_VERDICT = ("PICK", "PASSED", "REASON", *_JOINED)
_MOMENT = re.compile(r"\bMW\w*=(\d+\.?\d*)", re.IGNORECASE)  # as in the MTYPE "ML Mw=6.1"
_LONGEST_PERIOD = 1000.0  # s


def flatfile(
    selection: Selection,
    periods: Iterable[float] | None = None,
    component: str = "rotd50",
    *,
    jobs: Jobs = 1,
) -> Table:
    """One row for each record, in cm, s and km. Ordinates past a record's TMAX are missing.

    `periods` are by default the 21 of the NGA projects, or a flatfile's own. `component` is rotd50,
    rotd100, geomean or larger; the column COMPONENT says which each row holds, as a flatfile may
    have only another. Raw records that have no processed copy are processed on the way.
    """
    component = component.strip().lower()
    if component not in COMPONENTS:
        raise UsageError(
            f"'{printable(component)}' is not a component. Choose from {', '.join(COMPONENTS)}"
        )
    source, rows = selection.source, selection.source_rows()
    if not source.is_catalog:
        raise DataError(
            f"{source.name} is a plain table. A flatfile is made from records, or from a flatfile"
        )
    if not len(rows):
        raise DataError("no rows are selected. Widen the query")
    recorded = has_waveform(source)[rows]
    with working(jobs) as (executor, report):
        wanted = _periods(selection, periods, bool(recorded.any()), report)
        parts = []
        if recorded.any():
            from smtui.analysis.flatfile_records import measured_motions

            parts += [measured_motions(source, rows[recorded], wanted, component, executor, report)]
        if not recorded.all():
            parts += [given_motions(source.table, rows[~recorded], wanted, component, report)]
        motions = Motions.joined(parts)
        if not len(motions.rows):
            reasons = [f"{count:,}: {reason}" for reason, count in report.skipped.items() if count]
            reasons = reasons or report.failures[:1]
            raise DataError(f"no record is left for a flatfile ({'; '.join(reasons)})")
        report.done = len(motions.rows)
        return _assembled(source.table, motions, wanted, report)


def _periods(
    selection: Selection, periods: Iterable[float] | None, has_records: bool, report: Report
) -> tuple[float, ...]:
    if periods is None:
        return PERIODS if has_records else tuple(Motions.tabulated(selection))
    given = [float(each) for each in periods]
    if wrong := [each for each in given if not 0.001 <= each <= _LONGEST_PERIOD]:
        raise UsageError(
            f"a flatfile's periods run from 0.001 to {_LONGEST_PERIOD:g} s, not {wrong[0]:g}. "
            "PGA is always there"
        )
    if any(not math.isclose(each, round(each, 3)) for each in given):
        report.notices.append("periods are rounded to 0.001 s, as their columns' names are")
    return tuple(dict.fromkeys(round(each, 3) for each in given))


def _assembled(table: Table, motions: Motions, periods: Sequence[float], report: Report) -> Table:
    made: dict[str, Column] = {**_placed(table, motions), "COMPONENT": motions.components}
    made |= {name: motions.column(name) for name in _OF_MOTION}
    longest = motions.column("TMAX")
    for period in periods:
        name = spectral_name(period)
        made[name] = np.where(period > longest * (1 + 1e-6), np.nan, motions.column(name))
    if periods and (unlimited := int(np.isnan(longest).sum())):
        report.notices.append(
            f"the filter of {count_of(unlimited, 'record')} is not known, so TMAX is missing and "
            "no period is left out"
        )
    return _Flatfile(table, motions, made)


def _placed(table: Table, motions: Motions) -> dict[str, Floats]:
    """Nothing stands in for what is unknown. A processed copy has what was given to its raw row."""
    rows = motions.rows
    found = {name: numbers_of(table, name, rows) for name in _PLACED}

    def fill(name: str, values: Floats) -> None:
        found[name] = np.where(np.isnan(found[name]), values, found[name])

    if not np.array_equal(rows, motions.originals):
        for name in _PLACED:
            fill(name, numbers_of(table, name, motions.originals))
    kinds, scales = table.texts("DISTTYPE", rows), table.texts("MTYPE", rows)
    for name, geometry, kind in (("REPI", "R", "D2"), ("RHYPO", "HYPO", "D1")):
        fill(name, numbers_of(table, geometry, rows))
        stated = (kinds.values == kind)[kinds.codes]
        fill(name, np.where(stated, table.numbers("DIST", rows), np.nan))
    fill("RHYPO", np.hypot(found["REPI"], table.numbers("EVDEPTH", rows)).round(4))
    labels = scales.values.tolist()
    beside = [float(given[1]) if (given := _MOMENT.search(each)) else np.nan for each in labels]
    fill("MW", np.array(beside)[scales.codes])
    is_moment = np.array([each.strip().upper().startswith("MW") for each in labels])[scales.codes]
    fill("MW", np.where(is_moment, table.numbers("MO", rows), np.nan))
    return found


class _Flatfile(Table):
    """It answers to the source's other columns too, but for those that describe one component."""

    def __init__(self, source: Table, motions: Motions, made: dict[str, Column]) -> None:
        self._source, self._motions, self._rows, self._made = source, motions, motions.rows, made
        copied = (replace(source.field(name), aliases=ATTRIBUTES[name].aliases) for name in _COPIED)
        self.fields = (*copied, *(spectral_field(name) or _KNOWN[name] for name in made))

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def known_fields(self) -> tuple[Field, ...]:
        hidden = {*_OF_ONE_COMPONENT, *_COPIED}
        others = (each for each in self._source.known_fields if each.name not in hidden)
        verdict = (_KNOWN[name] for name in _OF_VERDICT)
        return (*(x for x in others if not spectral_field(x.name)), *verdict, *self.fields)

    def _of_verdict(self, name: str) -> Column:
        motions = self._motions
        if name == "PASSED":
            return np.ones(len(self))  # or it would not be here
        if name in ("PICK", "REASON"):
            return motions.column(name) if name == "PICK" else motions.reasons
        both = (texts_of(self._source, name, x).tolist() for x in (motions.rows, motions.partners))
        return TextColumn.of(each_once(pair, _JOINED[name]) for pair in zip(*both, strict=True))

    def read(self, field: Field, rows: Rows | None) -> Column:
        if field.name in _OF_VERDICT and field.name not in self._made:
            self._made[field.name] = self._of_verdict(field.name)
        if (column := self._made.get(field.name)) is not None:
            return column if rows is None else column[rows]
        return self._source.column(field.name, self._rows if rows is None else self._rows[rows])
