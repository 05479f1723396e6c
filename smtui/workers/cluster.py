"""Batches on a Dask cluster whose workers have smtui and see the same files."""

import copyreg
import io
import logging
import pickle
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from time import monotonic
from typing import Any

from smtui import __version__
from smtui.errors import SmtuiError, UsageError, missing_extra
from smtui.text.display import printable
from smtui.workers.chunks import Chunk, Item, Outcome, Result, map_in_chunks, run_chunk

CONNECT_SECONDS = 5.0
WORKERLESS_SECONDS = 60.0  # long enough for a worker to be started again
_LOOK_SECONDS = 1.0  # between counts of the workers
_EXAMPLE = "as `dask scheduler` prints it, such as tcp://HOST:8786"


class Cluster:
    """Dask itself gives the work of a lost worker to another."""

    chunk_seconds = 0.5

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise missing_extra("cluster", "--scheduler") from None
        self.address = printable(address)
        if not address.strip():  # to Dask, no address is a request to start a cluster
            raise UsageError(f"--scheduler needs an address, {_EXAMPLE}")
        # Dask logs tracebacks for faults that reach the user as messages, even after the client
        # has closed. Its client's log has a level of its own.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self._client = self._connect(distributed.Client, address.strip())
        self._threads = 0
        self._counted = -_LOOK_SECONDS

    def _connect(self, client: Callable[..., Any], address: str) -> Any:
        try:
            return client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (ValueError, TypeError):
            raise UsageError(f"'{self.address}' is not an address. Give it {_EXAMPLE}") from None
        except (OSError, RuntimeError):
            raise SmtuiError(
                f"no Dask scheduler answers at {self.address}. Check that it is running and "
                "that this is its address, or leave out --scheduler to work on this machine"
            ) from None

    def map(self, function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        return map_in_chunks(self, function, iter(items))

    @property
    def size(self) -> int:
        return max(1, self.threads())

    def threads(self) -> int:
        if monotonic() - self._counted >= _LOOK_SECONDS:
            with self.explained():
                self._threads = sum(self._client.nthreads().values())
            self._counted = monotonic()
        return self._threads

    @staticmethod
    def pack(value: object) -> bytes:
        """A worker has its own current folder, so paths travel whole."""
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        pickler.dispatch_table = {**copyreg.dispatch_table, type(Path()): _whole_path}
        pickler.dump(value)
        return stream.getvalue()

    def submit(self, chunk: Chunk) -> "_Task":
        # As bytes, which Dask passes on without looking inside.
        with self.explained():
            future = self._client.submit(_run, __version__, pickle.dumps(chunk), pure=False)
        return _Task(self, future)

    @contextmanager
    def explained(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except (SmtuiError, TimeoutError):
            raise
        except KilledWorker:
            raise SmtuiError(
                f"workers of {self.address} died again and again on the same work, perhaps for "
                "lack of memory. See their logs"
            ) from None
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise SmtuiError(
                    f"the cluster at {self.address} could not run the work ({error}). The "
                    f"scheduler and every worker need smtui {__version__} installed"
                ) from None
            raise SmtuiError(
                f"lost the Dask scheduler at {self.address}. Start it again, and run this again"
            ) from None

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self._client.close(timeout=CONNECT_SECONDS)


class _Task:
    def __init__(self, cluster: Cluster, future: Any) -> None:
        self._cluster = cluster
        self._future = future

    def result(self) -> Outcome:
        staffed = monotonic()
        while monotonic() - staffed < WORKERLESS_SECONDS:
            with suppress(TimeoutError), self._cluster.explained():
                outcome: Outcome = pickle.loads(self._future.result(timeout=_LOOK_SECONDS))
                self._future.release()
                return outcome
            if self._cluster.threads():
                staffed = monotonic()
        address = self._cluster.address
        raise SmtuiError(
            f"the Dask scheduler at {address} has had no workers for {WORKERLESS_SECONDS:g} s. "
            f"Start some with: dask worker {address}"
        )

    def cancel(self) -> None:
        """Dask drops work that no client holds."""
        self._future.release()


def _whole_path(path: Path) -> tuple[type[Path], tuple[str]]:
    return Path, (str(path.absolute()),)


def _run(version: str, chunk: bytes) -> bytes:
    if version != __version__:
        raise SmtuiError(
            f"a worker has smtui {__version__} and this machine {version}. "
            "Install the same version on both"
        )
    return pickle.dumps(run_chunk(pickle.loads(chunk)))
