"""Processing over a selection: load, modify, then a task, with each failure kept to itself.

Work goes record by record, in the order in which records first appear, where a step or the task
needs a component's partners. Otherwise it goes row by row.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from smtui.batch.results import Result
from smtui.catalog.batches import in_batches
from smtui.catalog.segments import Handle
from smtui.catalog.selection import RecordGroup, Selection
from smtui.errors import DataError, UsageError, describe
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component, Record
from smtui.model.field import Field
from smtui.model.measures import MEASURES, PULSE_MEASURES
from smtui.model.report import Report
from smtui.model.table import Column, MemoryTable, Table, TextColumn
from smtui.processing.steps import Steps
from smtui.workers.executor import SERIAL, Executor

Value = TypeVar("Value")
_Job = tuple[Record, dict[Component, int]]

MEASURE_FIELDS = (ATTRIBUTES["RECID"], *MEASURES)
NO_STEPS = Steps()
NOT_ACCELERATION = "velocity or displacement, not acceleration (see --differentiate)"


class LeftOut(Exception):
    """A task has nothing to give for this item, which is no failure. The argument says why."""


@dataclass(frozen=True)
class Task(Generic[Value]):
    """What to make of processed samples. `function` must be fit to send to a worker."""

    # Given a record, and the position in the selection of each of its selected components.
    function: Callable[[Record, dict[Component, int]], list[Value]]
    whole_record: bool = False  # else it is called for each component alone
    acceleration_only: bool = False
    # What `function` gives for each of several whole records, where that is quicker in one go.
    together: Callable[[list[_Job]], list[list[Value]]] | None = None


@dataclass
class _Outcome(Generic[Value]):
    rows: int
    values: list[Value] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    skipped: int = 0


def run(
    selection: Selection,
    task: Task[Value],
    steps: Steps = NO_STEPS,
    *,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Iterator[Value]:
    """The task's values as they come. A source with no waveforms is refused at once."""
    selection.source.waves  # noqa: B018
    # A window is one span for the whole record, so it must not depend on which rows are selected.
    if task.whole_record or steps.need_partners:
        groups = selection.record_groups()
    else:
        groups = (RecordGroup((each,), (0,), (at,)) for at, each in enumerate(selection.handles()))
    if task.together and not steps:  # which can make a record far longer than it is stored
        batches = executor.map(partial(_process_together, task), in_batches(groups))
        outcomes = (outcome for batch in batches for outcome in batch)
        return _reported(outcomes, selection, report or Report())
    return _reported(
        executor.map(partial(_process, task, steps), groups), selection, report or Report()
    )


def _reported(
    outcomes: Iterator[_Outcome[Value]], selection: Selection, report: Report
) -> Iterator[Value]:
    """Holding the selection keeps a throw-away database on disk until the last worker is done."""
    seen = 0
    for outcome in outcomes:
        report.failures += outcome.failures
        report.notices += outcome.notices
        if outcome.skipped:
            report.skipped[NOT_ACCELERATION] += outcome.skipped
        report.done += len(outcome.values)
        seen += outcome.rows
        report.on_progress(seen, len(selection))
        yield from outcome.values


def _process(task: Task[Value], steps: Steps, group: RecordGroup) -> _Outcome[Value]:
    """Runs in a worker."""
    outcome: _Outcome[Value] = _Outcome(len(group.chosen))
    for job in _jobs(task, steps, group, outcome):
        _apply(task, *job, outcome)
    return outcome


def _process_together(task: Task[Value], groups: list[RecordGroup]) -> list[_Outcome[Value]]:
    assert task.together
    outcomes: list[_Outcome[Value]] = [_Outcome(len(group.chosen)) for group in groups]
    jobs = [
        (job, outcome)
        for group, outcome in zip(groups, outcomes, strict=True)
        for job in _jobs(task, NO_STEPS, group, outcome)
    ]
    try:
        found = task.together([job for job, _ in jobs])
    except Exception:  # one by one, the failure is kept to its own record
        for job, outcome in jobs:
            _apply(task, *job, outcome)
    else:
        for (_, outcome), values in zip(jobs, found, strict=True):
            outcome.values += values
    return outcomes


def _jobs(
    task: Task[Value], steps: Steps, group: RecordGroup, outcome: _Outcome[Value]
) -> list[_Job]:
    """What the task is to be given of this record. The `outcome` is told of the rest."""
    if task.acceleration_only and all(_ends_otherwise(each, steps) for each in group.handles):
        outcome.skipped = outcome.rows
        return []
    positions = dict(zip(group.chosen, group.positions, strict=True))
    chosen: dict[Component, int] = {}
    sound = []
    for place, item in enumerate(_modified(group.handles, steps)):
        if isinstance(item, str):
            # A partner outside the selection is no failure, but explains what is missing.
            (outcome.failures if place in positions else outcome.notices).append(item)
            continue
        sound.append(item)
        if place in positions:
            chosen[item] = positions[place]
            outcome.notices += [f"{item.recid}: {notice}" for notice in item.notices]
    if not task.whole_record:
        return [(Record((each,)), {each: position}) for each, position in chosen.items()]
    return [(Record(tuple(sound)), chosen)] if chosen else []


def _ends_otherwise(handle: Handle, steps: Steps) -> bool:
    """Whether the row will be velocity or displacement after the steps."""
    if handle.segment is None:
        return False
    integrals = "AVD".find(handle.segment.datatype[:1]) + (steps.integrate or 0)
    return integrals > (steps.differentiate or 0)


def _modified(handles: tuple[Handle, ...], steps: Steps) -> list[Component | str]:
    """Each component after the steps, or why there is none."""
    items: list[Component | str] = []
    for handle in handles:
        try:
            items.append(handle.load())
        except DataError as error:
            items.append(str(error))
    if not steps:
        return items
    from smtui.processing.modify import modify_each

    loaded = {place: item for place, item in enumerate(items) if isinstance(item, Component)}
    try:
        changed: list[Component | Exception] = [*modify_each(Record(tuple(loaded.values())), steps)]
    except UsageError:
        raise
    except Exception as error:
        changed = [error] * len(loaded)
    for place, item in zip(loaded, changed, strict=True):
        recid = handles[place].recid
        items[place] = f"{recid}: {describe(item)}" if isinstance(item, Exception) else item
    return items


def _apply(
    task: Task[Value], record: Record, chosen: dict[Component, int], outcome: _Outcome[Value]
) -> None:
    recid = next(iter(chosen)).recid
    try:
        outcome.values += task.function(record, chosen)
    except LeftOut as reason:
        outcome.notices.append(f"{recid}: {reason}")
    except UsageError:  # a setting, which would fail every item alike
        raise
    except Exception as error:
        outcome.failures.append(f"{recid}: {describe(error)}")


def modified_components(
    selection: Selection, steps: Steps, *, executor: Executor = SERIAL, report: Report | None = None
) -> Iterator[Component]:
    """The selected components after the steps. Rotation finds a partner that is not selected."""
    return run(selection, Task(_themselves), steps, executor=executor, report=report)


def _themselves(record: Record, chosen: dict[Component, int]) -> list[Component]:
    return list(chosen)


def modified_record(selection: Selection, position: int, steps: Steps) -> Record:
    """The whole record of one row, after the steps."""
    report = Report()
    for record in run(selection.subset([position]), Task(_itself, True), steps, report=report):
        return record
    raise DataError("; ".join(report.failures))


def _itself(record: Record, chosen: dict[Component, int]) -> list[Record]:
    return [record]


def measure_fields(pulse: bool = False) -> tuple[Field, ...]:
    return (*MEASURE_FIELDS, *PULSE_MEASURES) if pulse else MEASURE_FIELDS


def measure_results(
    selection: Selection,
    steps: Steps = NO_STEPS,
    *,
    pulse: bool = False,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Iterator[Result]:
    """One row of measures for each component of acceleration."""
    steps, window = steps.for_measures()
    task = Task(
        partial(_measure, window, pulse),
        whole_record=True,
        acceleration_only=True,
        together=partial(_measure_together, window, pulse),
    )
    return run(selection, task, steps, executor=executor, report=report)


def _measure(
    window: str, pulse: bool, record: Record, chosen: dict[Component, int]
) -> list[Result]:
    return _measure_together(window, pulse, [(record, chosen)])[0]


def _measure_together(window: str, pulse: bool, jobs: list[_Job]) -> list[list[Result]]:
    from smtui.processing.measures.record import measure_records

    records = [record for record, _ in jobs]
    found = {
        each: row
        for record, rows in zip(
            records, measure_records(records, window=window, pulse=pulse), strict=True
        )
        for each, row in zip(record.components, rows, strict=True)
    }
    names = [field.name for field in measure_fields(pulse)[1:]]
    return [
        [
            Result.of(each, position, {name: [found[each].get(name)] for name in names})
            for each, position in chosen.items()
        ]
        for _, chosen in jobs
    ]


def measure_table(
    selection: Selection,
    steps: Steps = NO_STEPS,
    *,
    pulse: bool = False,
    executor: Executor = SERIAL,
    report: Report | None = None,
) -> Table:
    """RECID and every measure, row for row with the selection. What is undefined is missing."""
    fields = measure_fields(pulse)
    numeric = [each.name for each in fields if each.kind != "text"]
    numbers = np.full((len(numeric), len(selection)), np.nan)
    texts = {each.name: [""] * len(selection) for each in MEASURES if each.kind == "text"}
    for result in measure_results(selection, steps, pulse=pulse, executor=executor, report=report):
        numbers[:, result.position] = [result.columns[name][0] for name in numeric]
        for name, column in texts.items():
            column[result.position] = result.columns[name][0] or ""
    columns: dict[str, Column] = dict(zip(numeric, numbers, strict=True))
    columns["RECID"] = selection.texts("RECID")
    columns |= {name: TextColumn.of(column) for name, column in texts.items()}
    return MemoryTable(fields, [columns[each.name] for each in fields])
