"""An ordered, lazy map over workers, local or remote, in chunks sized to the work.

A chunk is long enough to hide the cost of sending it, and small enough to keep memory flat.
"""

import pickle
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from time import perf_counter
from typing import Any, Protocol, TypeVar

from smtui.errors import SmtuiError, describe

Item = TypeVar("Item")
Result = TypeVar("Result")

_CHUNK_BYTES = 1_000_000
_CHUNK_ITEMS = 64
_CHUNKS_AHEAD = 3  # for each worker


@dataclass(frozen=True)
class Chunk:
    """A function and its items. They stay pickled until they reach the worker."""

    function: bytes
    items: tuple[bytes, ...]


@dataclass(frozen=True)
class Outcome:
    """Pickled results, for the items before the first that raised `error`."""

    results: tuple[bytes, ...]
    error: bytes | None
    seconds: float


class Pending(Protocol):
    def result(self) -> Outcome: ...

    def cancel(self) -> object: ...


class Workers(Protocol):
    chunk_seconds: float  # the work that makes a chunk worth sending

    @property
    def size(self) -> int:
        """How many chunks can run at once."""
        ...

    def pack(self, value: object) -> bytes: ...

    def submit(self, chunk: Chunk) -> Pending: ...


def run_chunk(chunk: Chunk) -> Outcome:
    """What a worker does."""
    start = perf_counter()
    results: list[bytes] = []
    error = None
    try:
        function = pickle.loads(chunk.function)
        for item in chunk.items:
            results.append(dumps(function(pickle.loads(item))))
    except Exception as failure:
        error = _portable(failure)
    return Outcome(tuple(results), error, perf_counter() - start)


def dumps(value: object) -> bytes:
    return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)


def _portable(error: Exception) -> bytes:
    """The exception itself where it survives pickling, else its message."""
    try:
        pickle.loads(data := dumps(error))
    except Exception:
        return dumps(SmtuiError(describe(error)))
    return data


class _Feed:
    """Cuts items into chunks. A fault in the items waits until the results before it are out."""

    def __init__(
        self, pack: Callable[[object], bytes], function: object, items: Iterator[Any]
    ) -> None:
        self._pack = pack
        self._function = pack(function)
        self._items = items
        self._count = 1
        self.error: Exception | None = None

    def take(self) -> Chunk | None:
        taken: list[bytes] = []
        size = 0
        try:
            while not self.error and len(taken) < self._count and size < _CHUNK_BYTES:
                taken.append(self._pack(next(self._items)))
                size += len(taken[-1])
        except Exception as error:
            self.error = error
        return Chunk(self._function, tuple(taken)) if taken else None

    def learn(self, outcome: Outcome, wanted_seconds: float) -> None:
        size = sum(map(len, outcome.results))
        room = min(wanted_seconds / max(outcome.seconds, 1e-6), _CHUNK_BYTES / max(size, 1))
        self._count = max(1, min(int(len(outcome.results) * min(room, 4)), _CHUNK_ITEMS))


def map_in_chunks(
    workers: Workers, function: Callable[[Any], Any], items: Iterator[Any]
) -> Iterator[Any]:
    feed = _Feed(workers.pack, function, items)
    pending: deque[Pending] = deque()
    try:
        while True:
            while len(pending) < _CHUNKS_AHEAD * workers.size and (chunk := feed.take()):
                pending.append(workers.submit(chunk))
            if not pending:
                break
            outcome = pending[0].result()
            pending.popleft()
            feed.learn(outcome, workers.chunk_seconds)
            yield from map(pickle.loads, outcome.results)
            if outcome.error:
                raise pickle.loads(outcome.error)
    finally:
        for unwanted in pending:
            unwanted.cancel()
    if feed.error and not isinstance(feed.error, StopIteration):
        raise feed.error
