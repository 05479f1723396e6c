"""Files that describe earthquakes, and the rows of an import that gain them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from smtui.catalog.originals import Original
from smtui.errors import DataError
from smtui.formats.archives.walk import Entry
from smtui.formats.fdsn.earthquakes import KINDS, Earthquake, read_earthquakes
from smtui.identity.causes import cause_of
from smtui.identity.event_accounts import Origin, is_same, origin_of
from smtui.importing.passed_over import leave_out
from smtui.model.report import Report
from smtui.store.drafts import EPICENTRE, HYPOCENTRE, Assignments, Row, distance_of
from smtui.text.display import count_of, date_text, time_text

_UNUSED = "earthquakes that no record needs or fits. To insist on one, give --event FILE"


@dataclass(frozen=True, eq=False)
class EventFile:
    original: Original
    data: bytes
    earthquakes: list[Earthquake]


def read_event_file(path: Path) -> EventFile:
    """The file of `--event`."""
    earthquakes = read_earthquakes(file := Entry(path).load())
    if not earthquakes:
        raise DataError(
            f"{file.name} holds no earthquake with a time and an epicentre. Give {KINDS}"
        )
    return EventFile(Original(path.absolute()), file.data, earthquakes)


class Earthquakes:
    """One that the user names goes to any record that it fits, and overrides the record's own.

    One that lies among the records goes only to those that name no earthquake.
    """

    def __init__(self, assignments: Assignments, named: EventFile | None = None) -> None:
        self._assignments = assignments
        self._named = named
        self._files: list[EventFile] = []
        self._accounts: dict[Origin, tuple[Row, EventFile]] = {}
        self._causes: dict[Origin, Origin | None] = {}
        self._gained: Counter[Origin] = Counter()
        self._missed = 0
        if named:
            self.add(named)

    def __bool__(self) -> bool:
        return bool(self._files)

    @property
    def used(self) -> list[EventFile]:
        return list(dict.fromkeys(self._accounts[each][1] for each in self._gained))

    def add(self, file: EventFile) -> None:
        if not self._named or file.original != self._named.original or not self._files:
            self._files.append(file)

    def cause(self, own: Origin) -> Origin | None:
        """The listed earthquake for a row with this account of its own, counted as one row."""
        if not self._named and (own.day is not None or own.keyed):
            return None
        if not self._accounts:
            self._list_accounts()
        if own not in self._causes:
            self._causes[own] = cause_of(own, list(self._accounts), named=bool(self._named))
        if found := self._causes[own]:
            self._gained[found] += 1
        else:
            self._missed += 1
        return found

    def facts(self, cause: Origin, row: Row) -> Row:
        """What changes in a row that is of this earthquake. `--set` has the last word."""
        facts = {k: v for k, v in self._accounts[cause][0].items() if k != "EVID"}
        kind = str(row.get("DISTTYPE", ""))
        if "DIST" not in self._assignments and (
            "DIST" not in row or kind in (HYPOCENTRE, EPICENTRE)
        ):
            facts |= distance_of(row | facts, kind) or {"DIST": math.nan, "DISTTYPE": ""}
        return facts

    def tell(self, report: Report) -> None:
        for cause, count in self._gained.items():
            row, file = self._accounts[cause]
            report.notices.append(
                f"{file.original.name} gives {count_of(count, 'row')} the earthquake "
                f"{_in_words(row)}"
            )
        if self._missed and self._named:
            report.notices.append(
                f"{self._named.original.name} is not applied to {count_of(self._missed, 'row')}, "
                "recorded at another time or fitting several of its earthquakes. "
                "To overrule a wrong clock, also give the origin with --set date= and --set time="
            )
        used = self.used
        unused = (each for each in self._files if each not in used and each is not self._named)
        if names := [each.original.name for each in unused]:
            leave_out(report, _UNUSED, names)

    def _list_accounts(self) -> None:
        """Where two files describe one earthquake, the fuller account is taken."""
        by_minute: dict[int, list[Origin]] = {}
        for earthquake, file in sorted(self._listed(), key=lambda each: _fullness(each[0])):
            stated = {**earthquake.facts, **self._assignments}
            row = {k: v for k in earthquake.facts if (v := stated[k]) is not None and v != ""}
            origin, minute = origin_of(row, None, keyed=False), int(earthquake.time // 60)
            near = (each for at in (-1, 0, 1) for each in by_minute.get(minute + at, ()))
            others = (each for each in near if self._accounts[each][1] is not file)
            if not any(is_same(origin, each) for each in others):
                self._accounts[origin] = row, file
                by_minute.setdefault(minute, []).append(origin)

    def _listed(self) -> Iterable[tuple[Earthquake, EventFile]]:
        files = [self._named] if self._named else self._files
        return ((earthquake, file) for file in files for earthquake in file.earthquakes)


def _fullness(earthquake: Earthquake) -> tuple[bool, bool, str]:
    return not earthquake.magnitude_type, earthquake.time % 1 == 0, repr(earthquake)


def _in_words(row: Row) -> str:
    when = (
        text(float(row[k])) for k, text in (("DATE", date_text), ("TIME", time_text)) if k in row
    )
    size = f", {str(row.get('MTYPE', 'M')).split()[0]} {row['MO']:g}" if "MO" in row else ""
    return f"of {' '.join(when)}{size}"
