"""Which earthquake each row of an import is of, and what the database's own rows learn from it.

A row that names no earthquake gains one from a file, or from the other rows of its EVID. A row
that names one is revised only by a file that is imported alone.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np

from smtui.catalog.lineage import has_waveform
from smtui.identity import keys
from smtui.identity.event_accounts import Origin
from smtui.identity.events import event_keys
from smtui.identity.records import Member
from smtui.importing.earthquakes import OF_EVENT, Earthquakes
from smtui.model.attributes import ATTRIBUTES
from smtui.model.report import Report
from smtui.model.table import Mask, Rows
from smtui.store.current_version import CurrentVersion, rows_of
from smtui.store.drafts import Assignments, Row
from smtui.store.following import for_copies
from smtui.text.display import count_of, first_few, printable

_READ = (*OF_EVENT, "EVID", "STID", "INSTRID", "STLAT", "STLON", "DIST", "DISTTYPE")


class Attribution:
    def __init__(self, held: CurrentVersion, earthquakes: Earthquakes, report: Report) -> None:
        self.patches: dict[int, Row] = {}  # what held rows gain
        self.came_again: dict[int, Origin] = {}  # held rows whose files name no earthquake
        self._held = held
        self._earthquakes = earthquakes
        self._report = report
        self._accounts: dict[int, Row] = {}  # what each new row gains, by its number
        self._gains: dict[int, Origin] = {}  # the listed earthquake of held rows that had none

    def settle(
        self,
        members: Sequence[Member],
        assignments: Assignments,
        row_of: Callable[[Member], Row],
        *,
        revise: bool,
    ) -> list[tuple[str, str]]:
        """Give the members their EVIDs. Returns each key that came with them, and what it is now.

        A key that the user sets is taken as it is. One that nothing suggests stays blank.
        """
        if self._earthquakes:
            self._give_listed(members, revise)
        origins = {m.origin for m in members if m.origin and m.origin.is_known}
        origins.update(self._gains.values())
        evids: dict[Origin, str] = {}
        if "EVID" not in assignments:
            held = self._held
            evids = event_keys(held.origins(origins), origins, held.evids) if origins else {}
            for member in members:
                member.evid = evids.get(member.origin, "") if member.origin else ""
            for row, cause in self._gains.items():
                self.patches[row]["EVID"] = evids[cause]
        self._share(members, row_of)
        self.patches |= for_copies(self._held.source, self.patches)
        self._keep_records_apart()
        return [(origin.code, key) for origin, key in evids.items() if origin.keyed]

    def facts(self, member: Member, row: Row) -> Row:
        """What a new row gains."""
        account = self._accounts.get(member.number)
        return self._earthquakes.facts(account, row) if account else {}

    def _give_listed(self, members: Sequence[Member], revise: bool) -> None:
        quakes, held = self._earthquakes, self._held
        for member in members:
            if member.origin and (cause := quakes.cause(member.origin)):
                member.origin, self._accounts[member.number] = cause, quakes.account(cause)
        undated = self._undated()
        for row, origin in sorted(self.came_again.items()):
            if undated[row] and (cause := quakes.cause(origin)):
                self._gains[row] = cause
        known = list(held.origins(quakes.listed)) if len(held.table) else []
        causes = {
            (origin.code, origin.trigger.station): quakes.fitting(origin.trigger)
            for origin in known
            if origin.day is None and origin.trigger
        }
        for row, own in self._rows(undated & self._of({evid for evid, _ in causes})):
            cause = causes.get((str(own["EVID"]), str(own.get("STID", "")).upper()))
            if cause and row not in self._gains:
                self._gains[row] = cause
                quakes.count(cause)
        for row, own in self._rows(np.array(sorted(self._gains), dtype=np.intp)):
            self.patches[row] = quakes.facts(quakes.account(self._gains[row]), own)
        for evid, cause in quakes.recognise(known).items():
            for row, own in (
                self._rows(self._of({evid})) if revise and quakes.revises(cause) else ()
            ):
                facts = quakes.facts(quakes.account(cause), own)
                if row not in self.patches and (news := _news(facts, own)):
                    self.patches[row] = news
                    quakes.count(cause)

    def _share(self, members: Sequence[Member], row_of: Callable[[Member], Row]) -> None:
        """Records that were placed by their clocks take the earthquake that they have joined."""
        lacking: dict[str, list[Member]] = defaultdict(list)
        knowing: dict[str, Member] = {}
        for member in members:
            if member.evid and member.origin and not member.keyed:
                if member.origin.is_bare:
                    lacking[member.evid].append(member)
                elif member.origin.seconds is not None and member.origin.place:
                    known = knowing.setdefault(member.evid, member)
                    if member.origin is not known.origin:  # whatever the order of the files
                        knowing[member.evid] = min(known, member, key=lambda m: repr(m.origin))
        if not lacking and not knowing:
            return
        undated = self._undated()
        undated[list(self.patches)] = False
        waiting = list(self._rows(undated & self._of(set(knowing)))) if undated.any() else []
        accounts = self._held_accounts(set(lacking))
        for evid in {*lacking, *(str(own["EVID"]) for _, own in waiting)} & knowing.keys():
            row = row_of(knowing[evid])
            accounts.setdefault(evid, _of_event(row | self.facts(knowing[evid], row)))
        gained: dict[str, int] = defaultdict(int)
        for evid in lacking.keys() & accounts.keys():
            self._accounts |= {member.number: accounts[evid] for member in lacking[evid]}
            gained[evid] += len(lacking[evid])
        for number, own in waiting:
            if own.keys().isdisjoint(OF_EVENT):
                self.patches[number] = self._earthquakes.facts(accounts[str(own["EVID"])], own)
                gained[str(own["EVID"])] += 1
        if gained:
            shown = first_few(sorted(gained), 3)
            self._report.notices.append(
                f"{count_of(sum(gained.values()), 'row')} that named no earthquake took the origin "
                f"and magnitude of the one that was being recorded ({printable(shown)})"
            )

    def _held_accounts(self, evids: set[str]) -> dict[str, Row]:
        """What the database says of each of these earthquakes, once it is patched."""
        if not evids:
            return {}
        table = self._held.table
        chosen = self._of(evids) & ~np.isnan(table.numbers("DATE"))
        rows = np.flatnonzero(chosen)
        firsts = rows[np.unique(table.texts("EVID").codes[rows], return_index=True)[1]]
        accounts: dict[str, Row] = {}
        for row, own in self._rows(np.union1d(firsts, np.array(list(self.patches), np.intp))):
            if "DATE" in (after := own | self.patches.get(row, {})) and after.get("EVID") in evids:
                accounts.setdefault(str(after["EVID"]), _of_event(after))
        return accounts

    def _keep_records_apart(self) -> None:
        """A station that triggered twice must not have its two records made one by a new EVID."""
        moved = {row: str(patch["EVID"]) for row, patch in self.patches.items() if "EVID" in patch}
        if not moved:
            return
        concerned = self._of(set(moved.values()))
        concerned[list(moved)] = True
        sensors: dict[tuple[str, str], dict[tuple[str, str], list[int]]] = defaultdict(dict)
        for row, own in sorted(self._rows(concerned), key=lambda each: each[0] in moved):
            evid, stid, instrid = (str(own.get(k, "")) for k in ("EVID", "STID", "INSTRID"))
            sensors[moved.get(row, evid), stid].setdefault((evid, instrid), []).append(row)
        for own_sensors in sensors.values():
            taken, seen = {keys.fold(name) for _, name in own_sensors}, set()
            for (_, name), rows in own_sensors.items():
                if keys.fold(name) in seen:
                    free = next(x for x in _variants(name) if keys.fold(x) not in taken)
                    taken.add(keys.fold(free))
                    for row in filter(moved.__contains__, rows):
                        self.patches[row]["INSTRID"] = free
                seen.add(keys.fold(name))

    def _undated(self) -> Mask:
        return np.asarray(
            np.isnan(self._held.table.numbers("DATE")) & has_waveform(self._held.source)
        )

    def _of(self, evids: set[str]) -> Mask:
        return self._held.table.texts("EVID").passing(evids.__contains__)

    def _rows(self, rows: Rows | Mask) -> Iterator[tuple[int, Row]]:
        numbers = np.flatnonzero(rows) if rows.dtype == bool else rows.astype(np.intp)
        return zip(numbers.tolist(), rows_of(self._held.table, numbers, _READ), strict=True)


def _of_event(row: Row) -> Row:
    return {name: row[name] for name in OF_EVENT if row.get(name, "") != ""}


def _news(facts: Row, row: Row) -> Row:
    """Those that the catalog does not hold already, to its own decimals."""

    def differs(name: str) -> bool:
        new = facts[name]
        if isinstance(new, str):
            return new != row.get(name, "")
        if name not in row:
            return not math.isnan(new) and new != ATTRIBUTES[name].missing
        return not abs(new - float(row[name])) <= 0.6 * 10 ** -(ATTRIBUTES[name].decimals or 0)

    return facts if any(map(differs, facts)) else {}


def _variants(instrid: str) -> Iterator[str]:
    if stem := keys.stem_of_copy(instrid):
        return (keys.copy_numbered(stem, number) for number in count(1))
    base = keys.unnumbered(instrid) or keys.DEFAULT_SENSOR
    return (keys.numbered(base, number) for number in count(1))
