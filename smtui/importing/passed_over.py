"""The files of an import that gave no record, told by name when all have been read."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from smtui.catalog.originals import Original
from smtui.model.report import Report
from smtui.text.display import printable

ALREADY_THERE = "already in the database"

_ALL_NAMED = 8
_FIRST_NAMED = 5


class PassedOver:
    """A file that a record turns out to need, as miniSEED needs its StationXML, is not told."""

    def __init__(self) -> None:
        self._reasons: dict[Original, str] = {}
        self._refusals: dict[Original, str] = {}
        self._used: set[Original] = set()

    def note(self, file: Original, reason: str, refusal: str = "") -> None:
        """`refusal` is for a file that the user named, which is a failure if nothing needs it."""
        self._reasons[file] = reason
        if refusal:
            self._refusals[file] = refusal

    def use(self, files: Iterable[Original]) -> None:
        self._used.update(files)

    def tell(self, report: Report) -> None:
        names = defaultdict(list)
        for file, reason in self._reasons.items():
            if file in self._used:
                continue
            if file in self._refusals:
                report.failures.append(self._refusals[file])
            else:
                names[reason].append(file.name)
        for reason, own in names.items():
            leave_out(report, reason, own)


def leave_out(report: Report, reason: str, names: Sequence[str]) -> None:
    """Count these files, and name as many as read well in one line."""
    shown = names if len(names) <= _ALL_NAMED else names[:_FIRST_NAMED]
    more = f" and {len(names) - len(shown):,} more" if len(shown) < len(names) else ""
    what, stop, advice = reason.partition(". ")
    report.skipped[printable(f"{what} ({', '.join(shown)}{more}){stop}{advice}")] += len(names)
