"""The flags that commands share. Each decorator adds flags and passes the command one value."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from smtui.cli.messages import ProgressBar, tell_report
from smtui.model.options import ReadOptions
from smtui.model.report import Report

if TYPE_CHECKING:
    from smtui.catalog.selection import Selection
    from smtui.workers.executor import Executor

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def _out_units(context: click.Context, option: click.Parameter, name: str | None) -> str:
    from smtui.model.out_units import out_units

    return out_units(name)


PATH = click.Path(path_type=Path, readable=False)

sources_argument = click.argument("sources", nargs=-1, type=PATH, metavar="[SOURCE]...")
where_option = click.option(
    "--where", "-w", multiple=True, metavar="EXPR", help="Keep the rows that match a query."
)
out_units_option = click.option(
    "--out-units",
    metavar="g|m/s2|cm/s2",
    callback=_out_units,
    help="The unit of results. With m/s2, velocity and displacement are in metres too.",
)
force_option = click.option("--force", is_flag=True, help="Replace files that exist.")


@dataclass(frozen=True)
class Work:
    """Where a batch runs, and what it reports to."""

    executor: "Executor"
    report: Report
    progress: ProgressBar


@dataclass(frozen=True)
class Job(Work):
    """Work on the rows that SOURCE and --where name."""

    selection: "Selection"


def stack(*decorators: Decorator) -> Decorator:
    """Decorators as one, listed in the order of the help."""

    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def split_list(text: str | None) -> list[str]:
    return [item.strip() for item in (text or "").split(",") if item.strip()]


def read_options(command: Command) -> Command:
    """Passes `options: ReadOptions`."""

    @stack(
        click.option("--encoding", metavar="NAME", help="Code page of the text, such as cp866."),
        click.option(
            "--dt",
            type=click.FloatRange(0, min_open=True),
            metavar="S",
            help="Sampling interval, for a file that gives none.",
        ),
        click.option("--units", metavar="UNIT", help="Unit, for a file that names none: g, cm/s2."),
        click.option(
            "--layout",
            metavar="SETTINGS",
            help="How to read a plain file, such as skip=3,columns=t:N:E:-,units=g.",
        ),
        click.option(
            "--sample-type", metavar="TYPE", help="Samples in a foreign .W file: '>f4', '<i2'."
        ),
    )
    @wraps(command)
    def wrapper(**values: Any) -> None:
        flags = {each.name: values.pop(each.name) for each in fields(ReadOptions)}
        command(options=ReadOptions(**flags), **values)

    return wrapper


executor_flags = stack(
    click.option(
        "--jobs",
        "-j",
        type=click.IntRange(1),
        metavar="N",
        help="Processes to use. By default every core, for long work.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)


def work_options(command: Command) -> Command:
    """Passes `work: Work`. Afterwards tells the report, and exits with 1 if any item failed."""

    @executor_flags
    @wraps(command)
    def wrapper(jobs: int | None, scheduler: str | None, **values: Any) -> None:
        with working(jobs, scheduler) as work:
            command(work=work, **values)

    return wrapper


@contextmanager
def working(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Work]:
    from smtui.store.history import one_step
    from smtui.workers.executor import open_executor

    progress = ProgressBar()
    report = Report(progress)
    meta = click.get_current_context().meta
    meta["progress"] = progress
    try:
        with one_step(meta.get("typed", "")), open_executor(jobs, scheduler) as executor:
            yield Work(executor, report, progress)
    finally:
        progress.clear()
        tell_report(report)
    if report.failures:
        raise click.exceptions.Exit(1)


def source_options(command: Command) -> Command:
    """SOURCE, --where and the flags for reading and working. Passes `job: Job`."""

    @stack(sources_argument, where_option, read_options, work_options)
    @wraps(command)
    def wrapper(
        sources: Sequence[Path],
        where: Sequence[str],
        options: ReadOptions,
        work: Work,
        **values: Any,
    ) -> None:
        selection = open_selection(sources, where, options, work)
        try:
            command(job=Job(work.executor, work.report, work.progress, selection), **values)
        finally:
            work.report.notices[:0] = selection.notices

    return wrapper


def open_selection(
    sources: Sequence[Path], where: Sequence[str], options: ReadOptions, work: Work
) -> "Selection":
    from smtui.sources.opening import open_source

    selection = open_source(sources, options, executor=work.executor, report=work.report)
    work.progress.clear()
    work.report.done = 0
    for query in where:
        selection = selection.select(query)
    return selection
