"""Files that describe earthquakes, and the rows of an import that gain them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from smtui.catalog.originals import Original
from smtui.errors import DataError
from smtui.formats.archives.walk import Entry
from smtui.formats.fdsn.earthquakes import KINDS, Earthquake, read_earthquakes
from smtui.formats.parsing.reading import RawFile
from smtui.formats.rupture import may_be_rupture, parse_rupture
from smtui.identity.causes import cause_of
from smtui.identity.event_accounts import SAME_KEY, Origin, Trigger, differ, gap, is_same, origin_of
from smtui.importing.passed_over import ALREADY_THERE, leave_out
from smtui.model.attributes import PARAMETERS
from smtui.model.report import Report
from smtui.model.rupture import Rupture
from smtui.store.drafts import EPICENTRE, HYPOCENTRE, Assignments, Row, distance_of
from smtui.text.display import count_of, date_text, time_text

OF_EVENT = tuple(each.name for each in PARAMETERS if each.group == "Event" and each.name != "EVID")

_UNUSED = "earthquakes that no record needs or fits. To insist on one, give --event FILE"
_UNFITTED = (
    "fits no record that the database has. To insist on it, import the records again and "
    "give --event FILE"
)
_NO_OWNER = (
    "is not clearly the rupture of one earthquake here. If it is, name that one: "
    "smtui update DB --where evid=EVID --rupture FILE"
)


class Account(NamedTuple):
    origin: Origin
    row: Row
    earthquake: Earthquake


@dataclass(frozen=True, eq=False)
class EventFile:
    original: Original
    data: bytes
    earthquakes: list[Earthquake]
    rupture: Rupture | None = None
    is_source: bool = False  # the user named it among the sources

    def accounts(self, assignments: Assignments | None = None) -> Iterator[Account]:
        for earthquake in self.earthquakes:
            stated = {**earthquake.facts, **(assignments or {})}
            row = {k: v for k in earthquake.facts if (v := stated[k]) is not None and v != ""}
            yield Account(origin_of(row, None, keyed=False), row, earthquake)


def read_event_file(path: Path) -> EventFile:
    """The file of `--event`."""
    earthquakes = read_earthquakes(file := Entry(path).load())
    if not earthquakes:
        raise DataError(
            f"{file.name} holds no earthquake with a time and an epicentre. Give {KINDS}"
        )
    return EventFile(Original(path.absolute()), file.data, earthquakes, rupture_in(file)[0])


def rupture_in(file: RawFile) -> tuple[Rupture | None, str]:
    """The rupture, or why what looks like one cannot be read."""
    try:
        return parse_rupture(file.data, file.name) if may_be_rupture(file) else None, ""
    except DataError as error:
        return None, str(error)


def nearest_accounts(held: Mapping[str, Origin], listed: Sequence[Origin]) -> dict[str, Origin]:
    """By EVID, the listed account of the same earthquake. The likest are paired first."""
    by_day: dict[int | None, list[str]] = defaultdict(list)
    for evid, origin in held.items():
        by_day[origin.day].append(evid)
    pairs = [
        (not shares_id, gap(held[evid], own), evid, place)
        for place, own in enumerate(listed)
        for step in (-1, 0, 1)
        for evid in by_day[(own.day or 0) + step]
        if (shares_id := own.label == evid and not differ(held[evid], own, SAME_KEY))
        or is_same(replace(held[evid], code=""), own)
    ]
    found: dict[str, int] = {}
    taken: set[int] = set()
    for *_, evid, place in sorted(pairs):
        if evid not in found and place not in taken:
            taken.add(found.setdefault(evid, place))
    return {evid: listed[place] for evid, place in found.items()}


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
        self._known: set[EventFile] = set()  # they describe what the database has
        self._measured: list[EventFile] = []  # their ruptures gave distances
        if named:
            self.add(named)

    def __bool__(self) -> bool:
        return bool(self._files)

    @property
    def used(self) -> list[EventFile]:
        given = (self._accounts[each][1] for each in self._gained)
        return list(dict.fromkeys((*given, *self._measured)))

    @property
    def listed(self) -> list[Origin]:
        if not self._accounts:
            self._list_accounts()
        return list(self._accounts)

    @property
    def has_sources(self) -> bool:
        return any(each.is_source for each in self._files)

    def ruptures(self, alone: bool) -> list[EventFile]:
        """A point says no more than the hypocentre does, so it is taken only when it is `alone`."""
        return [x for x in self._files if x.rupture and (alone or not x.rupture.is_point)]

    def note_rupture(self, file: EventFile, changes: int) -> None:
        """It is of an earthquake that the database has."""
        self._known.add(file)
        self._measured += [file] * bool(changes)

    def add(self, file: EventFile) -> None:
        if not self._named or file.original != self._named.original or not self._files:
            self._files.append(file)

    def cause(self, own: Origin) -> Origin | None:
        """The listed earthquake for a row with this account of its own, counted as one row."""
        if not self._named and (own.day is not None or own.keyed):
            return None
        if own not in self._causes:
            self._causes[own] = cause_of(own, self.listed, named=bool(self._named))
        if found := self._causes[own]:
            self._gained[found] += 1
        else:
            self._missed += 1
        return found

    def fitting(self, trigger: Trigger) -> Origin | None:
        """The same, uncounted, for a record that the user has not put with the file."""
        return cause_of(Origin(trigger=trigger), self.listed, named=False)

    def count(self, cause: Origin) -> None:
        self._gained[cause] += 1

    def recognise(self, held: Iterable[Origin]) -> dict[str, Origin]:
        """By EVID, the listed earthquakes that the database has already."""
        found = nearest_accounts({x.code: x for x in held if x.day is not None}, self.listed)
        files = (self._accounts[each][1] for each in found.values())
        self._known.update(file for file in files if not file.rupture)
        return found

    def revises(self, cause: Origin) -> bool:
        """A rupture's own account is a sketch: its magnitude has no type."""
        file = self._accounts[cause][1]
        return file.is_source and not file.rupture

    def account(self, cause: Origin) -> Row:
        return self._accounts[cause][0]

    def facts(self, account: Row, row: Row) -> Row:
        """What changes in a row that is of this earthquake. `--set` has the last word."""
        facts = {"MTYPE": "", **account} if "MO" in account else account
        stated = {**facts, **self._assignments}
        facts = {k: v for k in facts if k != "EVID" and (v := stated[k]) is not None}
        kind = str(row.get("DISTTYPE", ""))
        if "DIST" not in self._assignments and (
            "DIST" not in row or kind in (HYPOCENTRE, EPICENTRE)
        ):
            facts |= distance_of(row | facts, kind) or {"DIST": math.nan, "DISTTYPE": ""}
        return facts

    def tell(self, report: Report, alone: bool) -> None:
        """`alone`, a file that gives nothing has failed."""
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
        idle = [each for each in self._files if each not in used and each is not self._named]
        if alone:
            report.skipped[ALREADY_THERE] += len(self._known.intersection(idle))
        unused = []
        for file in (each for each in idle if each not in self._known):
            if alone:
                report.failures.append(_misfit(file))
            elif file.rupture and not file.rupture.is_point:
                report.notices.append(_misfit(file))
            elif not file.rupture or not used:
                unused.append(file.original.name)
        if unused:
            leave_out(report, _UNUSED, unused)

    def _list_accounts(self) -> None:
        """Where two files describe one earthquake, the fuller account is taken."""
        by_minute: dict[int, list[Origin]] = {}
        files = [self._named] if self._named else self._files
        every = ((each, file) for file in files for each in file.accounts(self._assignments))
        for (origin, row, earthquake), file in sorted(
            every, key=lambda x: _fullness(x[0].earthquake)
        ):
            minute = int(earthquake.time // 60)
            near = (each for at in (-1, 0, 1) for each in by_minute.get(minute + at, ()))
            others = (each for each in near if self._accounts[each][1] is not file)
            if not any(is_same(origin, each) for each in others):
                self._accounts[origin] = row, file
                by_minute.setdefault(minute, []).append(origin)


def _misfit(file: EventFile) -> str:
    rows = [each.row for each in file.accounts()]
    which = f" (the earthquake {_in_words(rows[0])})" if len(rows) == 1 else ""
    return f"{file.original.name}{which} {_NO_OWNER if file.rupture else _UNFITTED}"


def _fullness(earthquake: Earthquake) -> tuple[bool, bool, str]:
    return not earthquake.magnitude_type, earthquake.time % 1 == 0, repr(earthquake)


def _in_words(row: Row) -> str:
    when = (
        text(float(row[k])) for k, text in (("DATE", date_text), ("TIME", time_text)) if k in row
    )
    size = f", {str(row.get('MTYPE', 'M')).split()[0]} {row['MO']:g}" if "MO" in row else ""
    return f"of {' '.join(when)}{size}"
