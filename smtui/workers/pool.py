"""Local worker processes, each a fresh interpreter on the end of two pipes.

`multiprocessing` does not serve here. Forking is unsafe beside the app's threads, spawning runs
the caller's script again and needs a real stderr, and its workers outlive a parent that is killed.
"""

import os
import pickle
import subprocess
import sys
from concurrent.futures import Future
from contextlib import suppress
from queue import SimpleQueue
from threading import Lock, Thread

from smtui.errors import SmtuiError, describe
from smtui.system.threads import ONE_THREAD
from smtui.workers.chunks import Chunk, Outcome, dumps

_SECONDS_PER_WORKER = 0.25  # of finished work, before a gradual pool takes on one more
_PIPE_BYTES = 1 << 20
# Else glibc gives each chunk's memory back, and the next chunk pays to fault it in again.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(32 << 20), "MALLOC_MMAP_THRESHOLD_": str(8 << 20)}


class _Died(Exception):
    """A worker ended with a chunk in hand. The argument says how."""


class _Worker:
    """One process at a time: started when first needed, and again if it dies."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = Lock()
        self._stopped = False

    def run(self, chunk: Chunk) -> Outcome:
        with self._lock:
            if self._stopped:
                raise SmtuiError("the work was stopped")
            process = self._process = self._process or _start()
        assert process.stdin
        assert process.stdout
        try:
            process.stdin.write(dumps(chunk))
            process.stdin.flush()
            outcome: Outcome = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            code = self.release()
            raise _Died(f"signal {-code}" if code < 0 else f"exit code {code}") from None
        return outcome

    def stop(self) -> None:
        """From any thread. The thread that runs the worker then releases it."""
        with self._lock:
            self._stopped = True
            if self._process:
                self._process.kill()

    def release(self) -> int:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return 0
        with suppress(OSError), process:  # closes the pipes, at which a worker leaves
            pass
        return process.wait()


def _start() -> "subprocess.Popen[bytes]":
    # An empty entry is the current folder, which -P keeps out unless the parent has it.
    path = os.pathsep.join(entry or os.curdir for entry in sys.path)
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "smtui.workers.child_process"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**_KEEP_MEMORY, **os.environ, **ONE_THREAD, "PYTHONPATH": path},
        start_new_session=True,  # out of reach of the terminal's Ctrl-C
    )
    if sys.platform == "linux":
        import fcntl

        for pipe in (process.stdin, process.stdout):
            with suppress(OSError):  # only for speed, and the system may refuse
                fcntl.fcntl(pipe or 0, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
    return process


class Pool:
    """Up to `jobs` workers. A gradual pool grows with the work, which spares a large machine."""

    chunk_seconds = 0.1

    def __init__(self, jobs: int, gradual: bool = False) -> None:
        self._jobs = jobs
        self._gradual = gradual
        self._seconds = 0.0
        self._queue: SimpleQueue[tuple[Chunk, Future[Outcome]] | None] = SimpleQueue()
        self._workers: list[tuple[_Worker, Thread]] = []

    @property
    def size(self) -> int:
        earned = 2 + int(self._seconds / _SECONDS_PER_WORKER)
        return min(self._jobs, earned) if self._gradual else self._jobs

    def pack(self, value: object) -> bytes:
        return dumps(value)

    def submit(self, chunk: Chunk) -> "Future[Outcome]":
        if not self._jobs:
            raise SmtuiError("the work was stopped")
        future: Future[Outcome] = Future()
        self._queue.put((chunk, future))
        if len(self._workers) < self.size:
            worker = _Worker()
            thread = Thread(target=self._serve, args=(worker,), daemon=True)
            thread.start()
            self._workers.append((worker, thread))
        return future

    def close(self) -> None:
        self._jobs = 0
        for worker, _ in self._workers:
            worker.stop()
            self._queue.put(None)
        for _, thread in self._workers:
            thread.join()

    def _serve(self, worker: _Worker) -> None:
        while task := self._queue.get():
            chunk, future = task
            if not future.set_running_or_notify_cancel():
                continue
            try:
                outcome = _run_with_retry(worker, chunk)
            except Exception as error:
                future.set_exception(_explain(error))
            else:
                self._seconds += outcome.seconds
                future.set_result(outcome)
        worker.release()


def _run_with_retry(worker: _Worker, chunk: Chunk) -> Outcome:
    for _ in range(2):
        with suppress(_Died):
            return worker.run(chunk)
    return worker.run(chunk)


def _explain(error: Exception) -> Exception:
    if isinstance(error, _Died):
        return SmtuiError(
            f"a worker process died three times on the same work ({error}), perhaps for lack of "
            "memory. Run again with --jobs 1"
        )
    if isinstance(error, OSError):
        return SmtuiError(f"cannot start a worker: {describe(error)}. Run again with --jobs 1")
    return error
