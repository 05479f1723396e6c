"""ln(observed / predicted) for each record, divided into bias, event and station terms."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from smtui.analysis.columns import EVENT, STATION, Groups, Sieve, first_known, groups_of
from smtui.analysis.fits.partition import partition
from smtui.analysis.models.ground_motion.model import METRICS, PGA, PGV, Model
from smtui.analysis.models.ground_motion.prediction import USUAL_PERIODS
from smtui.analysis.models.ground_motion.registry import model_named
from smtui.analysis.record_names import in_a_line, record_names
from smtui.analysis.residuals.inputs import Choices, Inputs, inputs_of
from smtui.analysis.residuals.measures import Measure, measure_named
from smtui.analysis.residuals.observed import longest_periods, observed_values, records_of
from smtui.analysis.residuals.outliers import are_outliers, departures, outlier_warnings
from smtui.analysis.residuals.result import MeasureResiduals, ModelResiduals
from smtui.catalog.selection import Selection
from smtui.errors import DataError
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.table import Mask, Rows, Table
from smtui.text.display import count_of
from smtui.workers.library_call import Jobs, Work, working

FEWEST = 3  # records, for a bias and a scatter about it
_ALL = Field("EVENT")  # where no column names the earthquakes
_WRONG_UNIT = 3.9  # a bias of 50 times


def residuals(
    selection: Selection,
    model: str = "bssa14",
    y: Sequence[str] = (),
    *,
    mag: str | None = None,
    dist: str | None = None,
    metric: str = "",
    vs30: float | None = None,
    fault: str = "",
    setting: str = "crust",
    region: str = "global",
    in_range: bool = False,
    event: str | None = None,
    site: str | None = None,
    jobs: Jobs = 1,
) -> ModelResiduals:
    """Compare records, or a flatfile, with bssa14, akkar14, bindi14 or zhao06.

    `y` names measures such as PGA and T1_000; by default, all the usual ones that can be had.
    `mag`, `dist`, `event` and `site` name columns. `vs30` and `fault` are for rows that have none.
    `in_range` leaves out the records outside the model's range, which are otherwise only counted.
    """
    chosen, names = model_named(model), [y] if isinstance(y, str) else y
    asked = list(dict.fromkeys(map(measure_named, names)))
    if asked:
        chosen.check(np.array([each.period for each in asked]))
    choices = Choices(mag, dist, metric, vs30, fault, setting.lower(), region.lower())
    sieve = Sieve(selection)
    inputs_of(selection, chosen, choices).sift(sieve)  # before the long work
    sieve.require(1, f"a comparison with {chosen.name}")
    with working(jobs) as (executor, outer):
        report = Report(outer.on_progress, failures=outer.failures)
        periods = _periods(selection, chosen, asked)
        table = records_of(selection, periods, chosen.horizontal, Work(executor, report))
    inputs, sieve = inputs_of(table, chosen, choices), Sieve(table, "record")
    inputs.sift(sieve)
    keys = _keys(table, event, site)
    for key in filter(None, keys):
        sieve.need(table.column(key), key)
    lacking = _lacking(table, sieve, keys)
    outside = _outside(inputs, sieve)
    for why, rows in outside.items() if in_range else ():
        sieve.drop(rows, f"outside the model's range, with {why}")
    measures = asked or [Measure(each) for each in (PGA, PGV, *periods) if chosen.covers(each)]
    found, gaps = _each_measure(table, inputs, sieve, measures, keys, bool(asked))
    if not found:
        raise DataError("; ".join([*gaps[:3], *sieve.remarks(), *report.remarks()]))
    used = np.unique(np.concatenate([each.rows for each in found]))
    notices = (
        *lacking,
        *_wrong_units(found),
        *outlier_warnings(table, found, *keys),
        *inputs.notices(used, "record"),
        *(
            f"outside the model's range: {count_of(count, 'record')} with {why}"
            for why, rows in outside.items()
            if (count := int(np.count_nonzero(rows[used])))
        ),
        *[f"this is the model's form for the {METRICS[inputs.metric]}"]
        * (inputs.metric != chosen.metrics[0]),
        *["no column names the earthquakes (EVID), so all rows count as one's"] * (not keys[0]),
        *_by_measure(((each.measure, why) for each in found for why in each.parts.notices), found),
        *gaps,
        *(each for each in sieve.remarks() if not any(each in told for told in lacking)),
        *report.remarks(),
    )
    return ModelResiduals(table, keys, inputs, tuple(found), outside, notices)


def _lacking(table: Table, sieve: Sieve, keys: tuple[str | None, str | None]) -> list[str]:
    """Records that want only an attribute are a loss that can be mended, so this comes first."""
    if not sieve.left_out:
        return []
    names = in_a_line(record_names(table, np.flatnonzero(~sieve.keep), *keys))
    return [f"warning: {'; '.join(sieve.remarks())} ({names})"]


def _periods(selection: Selection, model: Model, asked: Sequence[Measure]) -> list[float]:
    """A flatfile is not stretched to a usual period that it lacks."""
    if asked:
        return [each.period for each in asked if each.period > 0]
    usual = USUAL_PERIODS[model.covers(USUAL_PERIODS)].tolist()
    listed = [each for each in usual if selection.find(Measure(each).name)]
    return listed or (usual if selection.source.root else [])


def _keys(table: Table, event: str | None, site: str | None) -> tuple[str | None, str | None]:
    return (
        table.field(event).name if event else first_known(table, EVENT),
        table.field(site).name if site else first_known(table, STATION),
    )


def _outside(inputs: Inputs, sieve: Sieve) -> dict[str, Mask]:
    rows = np.flatnonzero(sieve.keep)
    found = {}
    for why, beyond in inputs.model.outside(inputs.scenario(rows)).items():
        found[why] = np.zeros(len(sieve.keep), dtype=bool)
        found[why][rows] = beyond
    return found


def _each_measure(
    table: Table,
    inputs: Inputs,
    sieve: Sieve,
    measures: Sequence[Measure],
    keys: tuple[str | None, str | None],
    are_asked: bool,
) -> tuple[list[MeasureResiduals], list[str]]:
    """The measures that have enough records, and notices of what was left out."""
    found: list[MeasureResiduals] = []
    longest = longest_periods(table)
    past, absent, too_few = {}, {}, {}
    events, stations = (groups_of(table, key) if key else None for key in keys)
    for measure in measures:
        values = observed_values(table, measure)
        is_past = sieve.keep & (measure.period > longest * (1 + 1e-6))
        rows = np.flatnonzero(sieve.keep & ~is_past & (values > 0) & np.isfinite(values))
        late = int(np.count_nonzero(is_past))
        if not (are_asked or late or len(rows)):
            continue
        past[measure], absent[measure] = late, len(sieve) - late - len(rows)
        if len(rows) < FEWEST:
            too_few[measure] = len(rows)
            continue
        motion = inputs.model.predict(inputs.scenario(rows), measure.period)
        median, sigma = motion.median[:, 0], motion.sigma[:, 0]
        total = np.log(values[rows] / median)
        own = _among(events, rows), stations and _among(stations, rows)
        parts = partition(total, np.ones((len(rows), 1)), ["bias"], *own)
        apart = departures(total, own[0].codes)
        odd = are_outliers(apart, sigma)
        found.append(
            MeasureResiduals(measure, rows, values[rows], median, sigma, parts, apart, odd)
        )
    few = [f"{count} of {each.name}" for each, count in too_few.items()]
    gaps = [
        f"residuals need at least {FEWEST} records, and there are {_few(few)}" if few else "",
        _counted("left out past the longest usable period:", past),
        _counted("left out for want of a value:", absent),
    ]
    if not past:
        gaps.append(f"residuals need {FEWEST} records with PGA, PGV or PSA, and there are none")
    return found, list(filter(None, gaps))


def _among(groups: Groups | None, rows: Rows) -> Groups:
    if groups is None:
        return Groups(_ALL, np.zeros(len(rows), dtype=np.int32), np.ones(1))
    own = replace(groups, codes=groups.codes[rows])
    return own.only(np.flatnonzero(own.counts).tolist())


def _counted(words: str, counts: dict[Measure, int]) -> str:
    listed = [(each, count) for each, count in counts.items() if count]
    parts = [f"{count:,} of {each.name}" for each, count in listed]
    if len(parts) > 4:
        total = count_of(sum(count for _, count in listed), "value")
        return f"{words} {total} in all, from {parts[0]} to {parts[-1]}"
    return f"{words} {', '.join(parts)}" if parts else ""


def _by_measure(
    remarks: Iterable[tuple[Measure, str]], found: Sequence[MeasureResiduals]
) -> list[str]:
    """Each remark once, with its measures unless it holds for all."""
    measures: dict[str, list[str]] = {}
    for measure, remark in remarks:
        measures.setdefault(remark, []).append(measure.name)
    return [
        remark if len(names) == len(found) else f"{remark} ({_few(names)})"
        for remark, names in measures.items()
    ]


def _few(names: Sequence[str]) -> str:
    return ", ".join(names[:3]) + f" and {len(names) - 3} more measures" * (len(names) > 3)


def _wrong_units(found: Sequence[MeasureResiduals]) -> list[str]:
    names = [each.measure.name for each in found if abs(each.bias) > _WRONG_UNIT]
    warning = f"the records are over 50 times off the model in {_few(names)}"
    return [f"{warning}: check that they are in cm and s"] if names else []
