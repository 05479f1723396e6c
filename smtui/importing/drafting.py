"""Reading one file or one stored row into drafts. This is the part of an import that workers do."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from smtui.catalog.originals import Original, originals_of
from smtui.catalog.segments import SAMPLE_TYPE, Handle
from smtui.errors import DataError, SmtuiError, describe
from smtui.formats.archives.walk import Entry
from smtui.formats.fdsn.earthquakes import holds_earthquakes, read_earthquakes
from smtui.formats.parsing.reading import NotARecord, RawFile, Reading
from smtui.formats.plain import reader as plain
from smtui.formats.recognition import HEAD_BYTES, check_length, looks_like_table
from smtui.formats.registry import Format, detect_format, is_agencys, read_file
from smtui.formats.soils.files import holds_profiles, read_profiles
from smtui.formats.tables.flatfiles.peer_search import is_report
from smtui.identity import keys
from smtui.importing.earthquakes import EventFile, rupture_in
from smtui.importing.parcel import Parcel
from smtui.model.attributes import ATTRIBUTES
from smtui.model.component import Component
from smtui.model.rupture import Rupture
from smtui.model.soil import Profile
from smtui.store.drafts import Assignments, Draft, Provenance, digest, draft_of

# The part of a file's name that tells a record's components apart: site_NS.txt, site.HNZ.txt.
_DIRECTIONS = r"[BEH][HLN][ENZ123]|N-?S|E-?W|U-?D|UP|DWN|H[12]|[ENZUVLTXY]|NORTH|EAST|VERT\w*"
_NAME_WIDTH = ATTRIBUTES["STNAME"].width
_SHORT_GAP = 20.0  # s


@dataclass(frozen=True)
class Drafter:
    assignments: Assignments
    archive: bool = True  # False for a throw-away database, which only points to its originals
    measured: bool = False  # the rows get their measures in this same import

    def file(self, entry: Entry) -> Parcel:
        try:
            parcel = self._file(entry)
        except NotARecord as error:
            refusal = str(error) if entry.named else ""
            parcel = Parcel(passed_over=error.reason, refusal=refusal, file=_original(entry))
        except SmtuiError as error:
            parcel = Parcel(failure=str(error))
        except MemoryError as error:
            parcel = Parcel(failure=f"{entry.name}: {describe(error)}")
        parcel.packed = bool(entry.member)
        return parcel

    def component(self, component: Component) -> Parcel:
        try:
            source = Provenance(component.recid or "a component", scope="components")
            return Parcel([draft_of(component, source, self.assignments)])
        except DataError as error:
            return Parcel(failure=str(error))

    def row(self, root: Path, scope: str, handle: Handle) -> Parcel:
        """A row of another database, with its originals."""
        assert handle.segment
        try:
            component = handle.load()
            draft = draft_of(component, Provenance(handle.recid, scope=scope), self.assignments)
        except DataError as error:
            return Parcel(failure=f"{scope}: {error}")
        draft.digest = handle.segment.digest or draft.digest
        parcel = Parcel([draft])
        if handle.segment.crc32 is None:  # doubts about a foreign file are news
            parcel.notices += [f"{scope}: {handle.recid}: {each}" for each in component.notices]
        try:
            originals = originals_of(handle, root)
            parcel.contents = [original.read() for original in originals if self.archive]
            parcel.originals = originals
        except DataError as error:
            parcel.notices.append(f"{scope}: {handle.recid} comes without its original: {error}")
        return parcel

    def _file(self, entry: Entry) -> Parcel:
        if not entry.member:
            check_length(entry.path, entry.options)
        received = entry.read()  # a workbook is read as CSV, and archived as it came
        file = replace(entry, data=received).load()
        reader = detect_format(file)
        if not (reader and is_agencys(reader)):
            if holds_profiles(file):
                return self._soils(entry, file, received)
            rupture, fault = rupture_in(file)
            if rupture or holds_earthquakes(file):
                return _described(entry, file, rupture, fault)
            if fault and entry.named:
                raise DataError(fault)
        if not entry.named and _is_table(file, reader):
            return Parcel(table=_original(entry))
        if is_report(file.head):
            raise file.not_a_record("a search's report, which lists none of these files")
        watched = _Watched(entry)
        readings = read_file(replace(file, folder=watched), reader)
        keyed = reader is not None and reader.__name__.endswith(".caf")
        parcel = Parcel(originals=[_original(entry)])
        parcel.notices += filter(None, [readings[0].understood])
        content = digest(file.data.translate(None, b"\r\n"))
        for number, reading in enumerate(readings):
            draft = self._draft(reading, file, keyed)
            if not keyed:  # some readers take attributes from the file's name, which can change
                draft.digest = digest(
                    f"{content} {number} {reading.component.dt}".encode(), draft.data
                )
            parcel.drafts.append(draft)
            parcel.notices += [f"{file.name}: {notice}" for notice in draft.notes["notices"]]
        _join_pieces(parcel.drafts)
        needed = watched.needed(readings)
        parcel.originals += needed
        parcel.contents = [received, *needed.values()] if self.archive else []
        return parcel

    def _soils(self, entry: Entry, file: RawFile, received: bytes) -> Parcel:
        profiles, notices = read_profiles(file)
        return Parcel(
            originals=[_original(entry)],
            contents=[received] if self.archive else [],
            notices=notices,
            profiles=assigned(profiles, self.assignments, file.name),
        )

    def _draft(self, reading: Reading, file: RawFile, keyed: bool) -> Draft:
        folder = file.name.removesuffix(file.basename)
        source = Provenance(file.name, keyed, folder=folder, sensor=reading.sensor)
        draft = draft_of(reading.component, source, self.assignments, self.measured)
        if keyed or (draft.site.label and draft.origin.is_known):
            return draft
        # With nothing else to go by, files of one folder whose names differ only in the direction
        # are one record.
        stem = file.basename.rpartition(".")[0] or file.basename
        if reading.component.direction != "unknown":
            label = re.escape(reading.component.channel)
            stem = re.sub(rf"[-_. ]+({_DIRECTIONS}|0*{label})$", "", stem, flags=re.IGNORECASE)
        if not draft.site.label:
            draft.site = replace(draft.site, name=stem)
            if draft.site.label != stem.upper():  # the key cannot spell the file's name
                draft.row.setdefault("STNAME", stem.encode()[:_NAME_WIDTH].decode(errors="ignore"))
            if trigger := draft.origin.trigger:
                trigger = replace(trigger, station=draft.site.label)
                draft.origin = replace(draft.origin, trigger=trigger)
        if not draft.origin.is_known:
            facts = draft.site.label, stem, draft.row["NSAMP"], draft.row["SMPRATE"]
            code = f"EV{keys.tag(repr((*facts, draft.origin.day)), 6)}"
            draft.origin = replace(draft.origin, code=code, scope=folder or ".")
        return draft


class _Watched:
    """A folder that remembers which files a reader took from it."""

    def __init__(self, entry: Entry) -> None:
        self._entry = entry
        self._taken: dict[Original, bytes] = {}

    def files(self, pattern: str) -> Iterator[tuple[str, bytes]]:
        for entry in self._entry.beside(pattern):
            data = self._taken[_original(entry)] = entry.read()
            yield entry.name, data

    def needed(self, readings: list[Reading]) -> dict[Original, bytes]:
        """A reader may search many stations' files: those that name its own are the ones kept."""
        code = readings[0].component.text("STID").rpartition(".")[2].encode()
        named = {file: data for file, data in self._taken.items() if b'"%s"' % code in data}
        return named or self._taken


def _join_pieces(drafts: list[Draft]) -> None:
    """Pieces of a channel that only a short gap parts are of one earthquake."""
    runs: list[list[Draft]] = []
    for draft in drafts:
        if draft.origin.is_bare and "between gaps" in str(draft.row.get("COMMENT")):
            last = runs[-1][-1] if runs else None
            if last and _follows(draft, last):
                runs[-1].append(draft)
            else:
                runs.append([draft])
    for run in runs:
        first, final = run[0].origin.trigger, run[-1].origin.trigger
        loudest = max(run, key=lambda each: np.ptp(np.frombuffer(each.data, SAMPLE_TYPE)))
        if first and final and (peak := loudest.origin.trigger):
            whole = replace(first, end=final.end, peak=peak.peak)
            for draft in run:
                draft.origin = replace(draft.origin, trigger=whole)


def _follows(draft: Draft, last: Draft) -> bool:
    one, other = last.origin.trigger, draft.origin.trigger
    is_same_channel = (draft.site, draft.channel) == (last.site, last.channel)
    return bool(
        one and other and is_same_channel and one.start < other.start < one.end + _SHORT_GAP
    )


def _original(entry: Entry) -> Original:
    return Original(entry.path.absolute(), entry.member)


def _described(entry: Entry, file: RawFile, rupture: Rupture | None, fault: str) -> Parcel:
    try:
        found = read_earthquakes(file) if holds_earthquakes(file) else []
    except DataError as error:
        raise NotARecord(str(error), "damaged, or not an earthquake's description") from None
    if not found and not rupture:
        raise file.not_a_record("a file with no record, and no earthquake's time and epicentre")
    if fault and entry.named:
        raise DataError(fault)
    described = EventFile(_original(entry), file.data, found, rupture, entry.named)
    return Parcel(described=described, notices=[fault] if fault else [])


def _is_table(file: RawFile, reader: Format | None) -> bool:
    """Whether it would be opened as a table of attributes, had the user named it."""
    if reader and reader.NAME != plain.NAME and not file.options.forces_table:
        return False
    return is_report(file.head) or looks_like_table(file.data[:HEAD_BYTES], file.options)


def assigned(profiles: list[Profile], assignments: Assignments, name: str) -> list[Profile]:
    """A file's profiles under the station that --set names, if it names one."""
    if stid := assignments.get("STID"):
        if len(profiles) > 1:
            raise DataError(f"{name} has the profiles of several stations, so leave out --set STID")
        return [replace(profiles[0], stid=str(stid))]
    if not all(profile.stid for profile in profiles):
        raise DataError(f"{name} does not name its station. Add: --set STID=CODE")
    return profiles
