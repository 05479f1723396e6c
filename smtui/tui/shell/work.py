"""Work that runs off the UI thread."""

import asyncio
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, TypeVar

from textual.dom import DOMNode

from smtui.errors import Cancelled
from smtui.model.report import Report

if TYPE_CHECKING:
    from smtui.workers.executor import Executor

Result = TypeVar("Result")

_REFRESH = 0.2  # s; work that is quicker than this shows no progress at all
_BAR = 20


class Task:
    """One piece of work that the user waits for. Pass its `report` and `executor()` to a batch."""

    def __init__(
        self, label: str, show: Callable[[str], None], jobs: int | None, scheduler: str | None
    ) -> None:
        self.report = Report(self._on_progress)
        self.is_shown = False
        self._label = label
        self._show = show
        self._settings = (jobs, scheduler)
        self._progress = (0, 0)
        self._cancelled = False

    def executor(self) -> "AbstractContextManager[Executor]":
        from smtui.workers.executor import open_executor

        return open_executor(*self._settings)

    def cancel(self) -> None:
        self._cancelled = True

    def check(self) -> None:
        """For work that reports no progress: stop here if the user has cancelled."""
        if self._cancelled:
            raise Cancelled

    async def run(self, function: Callable[["Task"], Result]) -> "asyncio.Future[Result]":
        """Wait for the function to end, one way or another, showing its progress."""
        outcome = asyncio.ensure_future(asyncio.to_thread(function, self))
        while (await asyncio.wait([outcome], timeout=_REFRESH))[1]:
            self.is_shown = True
            self._show(self._line())
        return outcome

    def _on_progress(self, done: int, total: int) -> None:
        self.check()
        self._progress = (done, total)

    def _line(self) -> str:
        done, total = self._progress
        if self._cancelled:
            return f"{self._label}: cancelling…"
        if not total:
            return f"{self._label}… {f'{done:,} done  ' if done else ' '}Esc cancels"
        filled = min(_BAR, _BAR * done // total)
        bar = "█" * filled + "░" * (_BAR - filled)
        return f"{self._label} {bar} {done:,} of {total:,}  Esc cancels"


class Latest:
    """Work that nobody waits for, such as a live count: only the newest request is answered."""

    def __init__(self, owner: DOMNode, rest: float = 0.0) -> None:
        self._owner = owner
        self._rest = rest  # s without a newer request before one is started
        self._due = 0.0
        self._wanted: tuple[Callable[[], Any], Callable[[Any], None]] | None = None
        self._running = False

    def ask(
        self,
        run: Callable[[], Result],
        then: Callable[[Result | Exception], None],
        at_once: bool = False,
    ) -> None:
        """Call `run` in a thread, and `then` here with its result or its exception."""
        self._wanted, self._due = (run, then), time.monotonic() + (0 if at_once else self._rest)
        if not self._running:
            self._running = True
            self._owner.run_worker(self._serve, group="latest")  # type: ignore[arg-type]

    def drop(self) -> None:
        self._wanted = None

    async def _serve(self) -> None:
        try:
            while wanted := self._wanted:
                if (wait := self._due - time.monotonic()) > 0:
                    await asyncio.sleep(wait)
                    continue
                run, then = wanted
                try:
                    result = await asyncio.to_thread(run)
                except Exception as error:
                    result = error
                if self._wanted is wanted:
                    self._wanted = None
                    then(result)
        finally:
            self._running = False
