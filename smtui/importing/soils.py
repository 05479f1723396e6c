"""SOILS.DBF, written: the profiles of an import laid over those that the database has."""

from collections.abc import Collection
from dataclasses import replace

from smtui.catalog import layout
from smtui.catalog.soils import NO_RECORDS, STORED_FIELDS, all_profiles, station_key, stored_table
from smtui.dbase.writer import write_table
from smtui.errors import WriteError
from smtui.identity import keys
from smtui.importing.new_rows import NewRows
from smtui.importing.parcel import Parcel
from smtui.importing.passed_over import ALREADY_THERE
from smtui.model.report import Report
from smtui.model.soil import Profile
from smtui.model.table import Table
from smtui.store.archive import Received
from smtui.store.current_version import CurrentVersion
from smtui.store.transaction import Transaction
from smtui.text.display import count_of, first_few

_EXAMPLES = 5


class SoilImport:
    """Collects the profiles of an import's sources, and stages them once keys are settled."""

    def __init__(self, new_rows: NewRows, report: Report) -> None:
        self.has_layers = False  # after `write`: else the stations gained only a Vs30
        self._new_rows = new_rows
        self._report = report
        self._files: list[tuple[list[Profile], list[Received]]] = []
        self._databases: list[tuple[str, list[Profile]]] = []

    def add_file(self, parcel: Parcel) -> None:
        self._report.notices += parcel.notices
        names = (original.name for original in parcel.originals)
        received = list(map(self._new_rows.archive.receive, names, parcel.contents))
        self._files.append((parcel.profiles, received))

    def add_database(self, scope: str, soils: Table) -> None:
        self._databases.append((scope, all_profiles(soils)))

    def write(self, change: Transaction, held: CurrentVersion) -> tuple[int, list[Received]]:
        """Returns how many stations' soil is new or changed, and the files that changed it."""
        if not self._files and not self._databases:
            return 0, []
        before = {station_key(each.stid): each for each in _held_profiles(held)}
        members = self._new_rows.members
        stations = {
            *held.table.texts("STID").distinct().values.tolist(),
            *(m.stid for m in members),
        }
        after, spelling = before | self._of_databases(before), _spellings(stations)
        spelling |= self._without_networks(spelling)
        originals = []
        for profiles, received in self._files:
            news = [_lay_over(after, profile, spelling) for profile in profiles]
            self._report.skipped[ALREADY_THERE] += news.count(False)
            originals += received if any(news) else []
        changed = [key for key, each in after.items() if each != before.get(key)]
        if not changed:
            return 0, []
        self.has_layers = any(
            after[key].layers != (before[key].layers if key in before else ()) for key in changed
        )
        notices = self._report.notices
        if replaced := [after[key].stid for key in changed if key in before]:
            notices.append(f"the soil of {_listed(replaced)} replaces what the database had")
        if not stations:
            notices.append(NO_RECORDS)
        elif absent := [after[key].stid for key in changed if key not in spelling]:
            notices.append(f"the database has no record yet from {_listed(absent)}")
        table = stored_table(after[key] for key in sorted(after))
        notices += write_table(change.stage(layout.SOILS), table)
        return len(changed), originals

    def _without_networks(self, spelling: dict[str, str]) -> dict[str, str]:
        """The catalog's CCC for a table's CI.CCC."""
        codes = {station_key(each.stid) for profiles, _ in self._files for each in profiles}
        if found := keys.without_networks(sorted(codes), spelling):
            self._report.notices.append(keys.networks_notice(found))
        return {code: spelling[own] for own, code in found.items()}

    def _of_databases(self, held: dict[str, Profile]) -> dict[str, Profile]:
        """Under the keys that their stations got. They never replace what is here."""
        found: dict[str, Profile] = {}
        for scope, profiles in self._databases:
            for profile in profiles:
                stid = self._new_rows.station_keys.get((scope, profile.stid), profile.stid)
                moved = replace(profile, stid=stid)
                own = held.get(station_key(stid)) or found.setdefault(station_key(stid), moved)
                if replace(own, stid=stid) != moved:
                    self._report.notices.append(f"{scope}: {stid} keeps the soil that it has here")
        return found


def _held_profiles(held: CurrentVersion) -> list[Profile]:
    if (old := held.source.soils) is None:
        return []
    if {field.name.upper() for field in old.fields} != {field.name for field in STORED_FIELDS}:
        raise WriteError(
            f"{held.folder / layout.SOILS} has other fields than smtui writes, and they would "
            "be lost. Rename it"
        )
    return all_profiles(old)


def _lay_over(held: dict[str, Profile], new: Profile, spelling: dict[str, str]) -> bool:
    """Whether it changes anything.

    A bare Vs30 leaves the layers alone. Layers with speeds do away with an older Vs30.
    """
    short = keys.shorten(new.stid)
    new = replace(new, stid=spelling.get(station_key(short), short))
    if old := held.get(station_key(new.stid)):
        new = replace(
            new,
            stid=old.stid,
            layers=new.layers or old.layers,
            stated_vs30=old.stated_vs30 if new.vs30 is None else new.stated_vs30,
        )
    held[station_key(new.stid)] = new
    return new != old


def _spellings(stations: Collection[str]) -> dict[str, str]:
    """The catalog's own spelling of each code. A spreadsheet turns 0921 into 921."""
    shortened = {station_key(stid).lstrip("0"): stid for stid in sorted(stations) if stid.isdigit()}
    return shortened | {station_key(stid): stid for stid in stations}


def _listed(stids: list[str]) -> str:
    shown = first_few(stids, _EXAMPLES)
    return f"{count_of(len(stids), 'station')} ({shown})"
