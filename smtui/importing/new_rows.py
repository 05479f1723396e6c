"""Adding rows to a database.

Drafts wait in a spool on disk while a few facts about each stay in memory. Keys are settled only
when all have come, so that they do not depend on the order of the files.
"""

import pickle
import sys
import zlib
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice
from typing import IO, Any, TypeVar

from smtui.identity import keys
from smtui.identity.recids import name_rows, possible_starts, record_of
from smtui.identity.records import Member, settle
from smtui.identity.stations import station_keys
from smtui.importing.attribution import Attribution
from smtui.importing.earthquakes import Earthquakes
from smtui.importing.parcel import Parcel
from smtui.importing.passed_over import ALREADY_THERE, PassedOver
from smtui.importing.ruptures import Ruptures
from smtui.importing.stated_columns import stated_numbers
from smtui.model.report import Report
from smtui.model.units import PEAKS
from smtui.store.archive import Archive, Received
from smtui.store.current_version import CurrentVersion, member_of
from smtui.store.drafts import KEYS, Assignments, Draft, Row, peaks_of
from smtui.store.next_version import revise_catalog
from smtui.store.transaction import Transaction
from smtui.store.wave_sets import SetWriter, new_sets
from smtui.text.display import count_of, first_few

Shared = TypeVar("Shared", bound=Hashable)
Peaks = Mapping[Hashable, Mapping[str, Member]]  # the A, V and D series of each line of a record

_BLOCK = 256
_EXAMPLES = 3


class NewRows:
    """One import: `add` each parcel, then `settle_keys`, then `write`."""

    def __init__(
        self,
        change: Transaction,
        held: CurrentVersion,
        spool: IO[bytes],
        report: Report,
        earthquakes: Earthquakes,
    ) -> None:
        self.members: list[Member] = []  # after `settle_keys`, those to be stored, in row order
        self.folder = change.folder
        self.scratch = change.scratch
        self.archive = Archive(change)
        self.sets: list[str] = []
        self.awaited: list[tuple[str, ...]] = []  # after `write`, the peaks that each row lacks
        self.stated: dict[str, dict[str, float]] = {}  # after `write`: RRUP and so on, by RECID
        self.station_keys: dict[tuple[str, str], str] = {}  # by scope and STID as given
        self._change = change
        self._held = held
        self._spool = spool
        self._report = report
        self._offsets = array("q")
        self._earthquakes = earthquakes
        self._passed_over = PassedOver()
        self._digests: set[str] = set()
        self._attribution = Attribution(held, earthquakes, report)
        self._has_read_rows = False
        self.patches: dict[int, Row] = {}  # after `settle_keys`, what held rows gain
        self._shared: dict[Any, Any] = {}
        self._partners: list[Member] = []
        self._parcels = 0

    def add(self, parcel: Parcel) -> list[Member]:
        """The members for those of its drafts that are not known already."""
        self._parcels += 1
        if parcel.failure:
            self._report.failures.append(parcel.failure)
        self._has_read_rows |= bool(parcel.drafts)
        if parcel.described:
            self._earthquakes.add(parcel.described)
            self._report.notices += parcel.notices
        elif parcel.file:
            self._passed_over.note(parcel.file, parcel.passed_over, parcel.refusal)
        self._passed_over.use(parcel.originals[1:])
        drafts = [draft for draft in parcel.drafts if self._is_new(draft)]
        self._digests.update(draft.digest for draft in drafts if draft.digest)
        self._report.skipped[ALREADY_THERE] += len(parcel.drafts) - len(drafts)
        if not drafts:
            return []
        self._report.notices += parcel.notices
        names = (original.name for original in parcel.originals)
        received = list(map(self.archive.receive, names, parcel.contents))
        outside = [] if received else [[str(o.path), *o.member] for o in parcel.originals]
        for draft in drafts:
            draft.notes["outside"] = outside
            self.members.append(self._member(draft))
            self._offsets.append(self._spool.tell())
            pickle.dump((draft, received), self._spool, pickle.HIGHEST_PROTOCOL)
        return self.members[-len(drafts) :]

    def settle_keys(self, assignments: Assignments) -> None:
        self._digests.clear()
        self._passed_over.tell(self._report)
        # Files of earthquakes that are named with no record are meant for the database's rows.
        alone = self._earthquakes.has_sources and not self._has_read_rows
        evids = self._attribution.settle(
            self.members, assignments, lambda member: self._spooled(member)[0].row, revise=alone
        )
        self._tell_renamed("EVID", evids)
        self.patches = self._attribution.patches
        if self.members:
            self._settle_stations(assignments)
            self._settle_records()
        self._settle_ruptures(alone)
        self._earthquakes.tell(self._report, alone and len(self._held.table) > 0)

    def _settle_records(self) -> None:
        families: dict[tuple[str, str], list[Member]] = defaultdict(list)
        for member in self.members:
            families[member.evid, member.stid].append(member)
        held: dict[tuple[str, str], list[Member]] = defaultdict(list)
        for member in self._held.members(families):
            held[member.evid, member.stid].append(member)
            self._partners.append(member)
        kept = [m for pair in sorted(families) for m in settle(held.get(pair, ()), families[pair])]
        self._report.skipped[ALREADY_THERE] += len(self.members) - len(kept)
        partners = {record_of(member): member.recid for member in self._partners}
        taken = self._held.recids_starting(possible_starts(kept, partners))
        renamed = name_rows(taken, kept, partners)
        self._tell_renamed("RECID", [(old, m.recid) for old, m in renamed if not m.history])
        self.members = _in_row_order(kept)

    def write(self, tables: Sequence[Received] = ()) -> None:
        """Stage the samples, the originals and the catalog."""
        peaks: dict[Hashable, dict[str, Member]] = defaultdict(dict)
        for member in (*self._partners, *self.members):
            if member.datatype[:1] in PEAKS and member.crc is not None:
                peaks[record_of(member), member.axis][member.datatype[0]] = member
        patches = self.patches
        for member in self._partners:
            if filled := _companion_peaks(member, peaks, new_only=True):
                patches.setdefault(member.number, {}).update(filled)
        with new_sets(self._change, self._report.notices) as sets:
            described = (
                self.archive.receive(f.original.name, f.data) for f in self._earthquakes.used
            )
            for table in (*tables, *described):
                self.archive.keep(table, sets.name)
            rows = (self._store(member, sets, peaks) for member in self.members)
            self._report.notices += revise_catalog(
                self._change, self._held, patches=patches, added=self._in_blocks(rows)
            )
        self.archive.write_checksums(sets.name)
        self.sets = sets.written

    def _in_blocks(self, rows: Iterator[Row]) -> Iterator[list[Row]]:
        done = 0
        while block := list(islice(rows, _BLOCK)):
            yield block
            done += len(block)
            self._report.on_progress(done, len(self.members))

    def peaks_of(self, place: int) -> dict[str, float]:
        """Those of one of `members`, from its samples."""
        return peaks_of(self._spooled(self.members[place])[0])

    def _spooled(self, member: Member) -> tuple[Draft, list[Received]]:
        self._spool.seek(self._offsets[member.number])
        draft, received = pickle.load(self._spool)  # our own file, written under this same lock
        return draft, received

    def _store(self, member: Member, sets: SetWriter, peaks: Peaks) -> Row:
        draft, received = self._spooled(member)
        row: Row = draft.row
        if member.history and row.get("RECID", member.recid) != member.recid:
            draft.notes["extras"].setdefault("COPY_OF", row["RECID"])
        row |= zip(KEYS, (member.recid, member.evid, member.stid, member.instrid), strict=True)
        row |= self._attribution.facts(member, row)
        if stated := stated_numbers(draft.notes.get("extras", {})):
            self.stated[member.recid] = self.stated.get(member.recid, {}) | stated
        for name, peak in _companion_peaks(member, peaks).items():
            if name in draft.estimated or name not in row or not member.keyed:
                row[name] = peak
        self.awaited.append(self._share(tuple(name for name in draft.awaited if name not in row)))
        if draft.data:
            row |= sets.add(draft, [self.archive.keep(file, sets.name) for file in received])
        else:
            sets.add_bare(draft)
        return row

    def _is_new(self, draft: Draft) -> bool:
        if draft.digest in self._digests:
            return False
        row = self._held.row_with(draft.digest, bare=not draft.data)
        if row is not None and draft.data and "DATE" not in draft.row:
            self._attribution.came_again[row] = self._share(draft.origin)
        return row is None

    def _member(self, draft: Draft) -> Member:
        source = draft.source
        member = member_of(len(self._offsets), draft.row)
        if source.sensor and not member.instrid:
            member.instrid = source.sensor.upper()
        member.instrid = member.instrid and sys.intern(keys.shorten(member.instrid))
        member.evid, member.stid = sys.intern(member.evid), sys.intern(member.stid)
        member.datatype, member.channel = sys.intern(member.datatype), sys.intern(draft.channel)
        member.start, member.file = draft.start, self._parcels
        member.crc = zlib.crc32(draft.data) if draft.data else None
        member.history = self._share(tuple(draft.notes.get("history", ())))
        member.keyed, member.scope = source.keyed, sys.intern(source.scope)
        member.folder = sys.intern(source.folder)
        member.origin, member.site = self._share(draft.origin), self._share(draft.site)
        return member

    def _share(self, value: Shared) -> Shared:
        shared: Shared = self._shared.setdefault(value, value)
        return shared

    def _settle_ruptures(self, alone: bool) -> None:
        if not (files := self._earthquakes.ruptures(alone)):
            return
        ruptures = Ruptures(self._held, self.patches, self.members)
        for file in files:
            if (found := ruptures.distances(file, self._report, replace=alone)) is not None:
                self._earthquakes.note_rupture(file, len(found))
                self.stated |= found

    def _settle_stations(self, assignments: Assignments) -> None:
        if "STID" not in assignments:
            sites = {m.site for m in self.members if m.site and m.site.label}
            stids = station_keys(self._held.sites(sites), sites)
            self._tell_renamed("STID", [(s.code, key) for s, key in stids.items() if s.keyed])
            self.station_keys = {(site.scope, site.code): key for site, key in stids.items()}
            for member in self.members:
                member.stid = stids.get(member.site, "") if member.site else ""

    def _tell_renamed(self, name: str, pairs: Sequence[tuple[str, str]]) -> None:
        if changed := [f"{old} is now {new}" for old, new in dict.fromkeys(pairs) if old != new]:
            shown = first_few(changed, _EXAMPLES)
            self._report.notices.append(
                f"{count_of(len(changed), name)} changed to suit this database: {shown}"
            )


def _companion_peaks(member: Member, peaks: Peaks, new_only: bool = False) -> Row:
    companions = peaks.get((record_of(member), member.axis), {})
    return {
        PEAKS[motion]: other.peak
        for motion, other in companions.items()
        if motion != member.datatype[:1] and not (new_only and other.held)
    }


def _in_row_order(members: list[Member]) -> list[Member]:
    """As they came, but with the rows of a record that came in several files together."""
    members.sort(key=lambda member: member.number)
    firsts: dict[Hashable, int] = {}
    places = {
        member: (member.number, 0)
        if member.scope
        else (firsts.setdefault(record_of(member), member.number), "AVD".find(member.datatype[:1]))
        for member in members
    }
    return sorted(members, key=places.__getitem__)
