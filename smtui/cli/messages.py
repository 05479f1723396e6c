"""What goes to stderr: notices, failures and progress."""

import sys
import time
from collections.abc import Iterable

from smtui.model.report import Report
from smtui.text.display import count_of, printable_lines

_PATIENCE = 0.5  # s before a bar appears
_REFRESH = 0.2  # s
_BAR = 24
_MOST_NOTICES = 40


def tell(message: str) -> None:
    print(printable_lines(message), file=sys.stderr)


def complain(message: str) -> None:
    tell(f"error: {message}")


def tell_notices(notices: Iterable[str]) -> None:
    distinct = list(dict.fromkeys(notices))
    for notice in distinct[:_MOST_NOTICES]:
        tell(notice if notice.startswith("warning:") else f"note: {notice}")
    if len(distinct) > _MOST_NOTICES:
        tell(f"note: and {count_of(len(distinct) - _MOST_NOTICES, 'more note')}")


def tell_report(report: Report) -> None:
    """Notices are capped. Counts of what was left out, and failures, never are."""
    tell_notices(report.notices)
    tell_notices(Report(skipped=report.skipped).remarks())
    for failure in dict.fromkeys(report.failures):
        complain(failure)


class ProgressBar:
    """A `Report.on_progress` that draws one line, on a terminal, once the work has proved slow."""

    def __init__(self) -> None:
        self._enabled = sys.stderr.isatty()
        self._due = time.monotonic() + _PATIENCE
        self._drawn = 0

    def __call__(self, done: int, total: int) -> None:
        if not self._enabled or time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _REFRESH
        line = f"{done:,} done"
        if total:
            filled = min(_BAR, _BAR * done // total)
            line = f"[{'#' * filled}{'.' * (_BAR - filled)}] {done:,} of {total:,}"
        self._write(line)

    def clear(self) -> None:
        if self._drawn:
            self._write("")

    def stop(self) -> None:
        self.clear()
        self._enabled = False

    def _write(self, line: str) -> None:
        sys.stderr.write(f"\r{line:<{self._drawn}}\r")
        sys.stderr.flush()
        self._drawn = len(line)
