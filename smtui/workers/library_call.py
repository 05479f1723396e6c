"""How a library function runs its batch, and tells its caller what a command would print."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeAlias

from smtui.errors import SmtuiWarning
from smtui.model.report import Report
from smtui.workers.executor import Executor, open_executor


class Work(NamedTuple):
    """A front end's own executor, and the report that it will show."""

    executor: Executor
    report: Report


# Programs give a number of processes, or None for every core.
Jobs: TypeAlias = int | Work | None


@contextmanager
def working(jobs: Jobs = 1) -> Iterator[Work]:
    """For the public function itself to enter, so that warnings point at its caller's line."""
    if isinstance(jobs, Work):
        yield jobs
        return
    report = Report()
    try:
        with open_executor(jobs) as executor:
            yield Work(executor, report)
    finally:
        for message in (*report.failures, *report.remarks()):
            warnings.warn(message, SmtuiWarning, stacklevel=4)
