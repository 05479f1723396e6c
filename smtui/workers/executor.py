"""Where a batch runs: in this process, in local worker processes, or on a Dask cluster."""

import math
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Protocol

from smtui.errors import UsageError
from smtui.workers.chunks import Item, Result

if TYPE_CHECKING:
    from smtui.workers.pool import Pool


_START_SECONDS = 0.3  # about what a worker takes to start and import NumPy
_MOST_IMPORT_SECONDS = 1.5  # and at most what it takes to import SciPy or ObsPy
_MOST_AHEAD = 24  # items


class Executor(Protocol):
    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """The results in order, taking only a bounded number of items ahead.

        `function` is top-level or a partial of one. It may run twice for an item whose worker
        died, so what it writes must be safe to write again. Its exceptions are raised here.
        """
        ...


class _Serial:
    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        return (function(item) for item in items)


SERIAL: Executor = _Serial()


class _Ahead(Iterator[Item]):
    """Items that can be looked ahead at. A fault among them waits for its turn."""

    def __init__(self, items: Iterable[Item]) -> None:
        self._items = iter(items)
        self._taken: deque[Item] = deque()
        self._end: Exception | None = None

    def has(self, count: int) -> bool:
        try:
            while self._end is None and len(self._taken) < count:
                self._taken.append(next(self._items))
        except Exception as end:
            self._end = end
        return len(self._taken) >= count

    def __next__(self) -> Item:
        if self.has(1):
            return self._taken.popleft()
        raise self._end or StopIteration


class _Local:
    """Worker processes. If `patient`, work stays here until it has cost as much as they would."""

    def __init__(self, jobs: int, patient: bool) -> None:
        self._jobs = jobs
        self._patient = patient
        self._pool: Pool | None = None

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        remaining = _Ahead(items)
        if self._patient and (yield from self._map_here(function, remaining)):
            return
        from smtui.workers.chunks import map_in_chunks
        from smtui.workers.pool import Pool

        self._pool = self._pool or Pool(self._jobs, gradual=self._patient)
        yield from map_in_chunks(self._pool, function, remaining)

    def _map_here(
        self, function: Callable[[Item], Result], items: "_Ahead[Item]"
    ) -> Generator[Result, None, bool]:
        """Returns whether the items ran out before workers were worth starting."""
        allowance, spent = _START_SECONDS, 0.0
        for number, item in enumerate(items):
            start = perf_counter()
            result = function(item)
            seconds = perf_counter() - start
            # The first item pays for imports, as each worker would have to.
            allowance -= seconds if number else seconds - 2 * min(seconds, _MOST_IMPORT_SECONDS)
            spent += seconds if number else 0
            yield result
            if self._pool:
                return False
            if allowance < 0:  # two workers gain nothing on less work than their two starts
                enough = math.ceil(2 * _START_SECONDS * number / max(spent, 1e-9))
                if items.has(min(max(enough, 2), _MOST_AHEAD)):
                    return False
        return True

    def close(self) -> None:
        if self._pool:
            self._pool.close()


@contextmanager
def open_executor(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Executor]:
    """`jobs` processes, a cluster, or by default every core once the work has proved long."""
    if jobs is not None and jobs < 1:
        raise UsageError(f"--jobs must be 1 or more, not {jobs}")
    if scheduler is not None:
        if jobs is not None:
            raise UsageError("--jobs is for this machine and --scheduler for a cluster: give one")
        from smtui.workers.cluster import Cluster

        with closing(Cluster(scheduler)) as cluster:
            yield cluster
    elif (count := jobs or usable_cores()) == 1:
        yield SERIAL
    else:
        with closing(_Local(count, patient=jobs is None)) as local:
            yield local


def usable_cores() -> int:
    """The cores that this process may run on, within its container's quota."""
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    with suppress(OSError, ValueError, ZeroDivisionError):  # no quota is written "max"
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        cores = min(cores, math.ceil(int(quota) / int(period)))
    return max(cores, 1)
