"""A rupture among the files of an import gives RRUP and RJB to the rows of its earthquake."""

from collections.abc import Mapping, Sequence

import numpy as np

from smtui.identity.event_accounts import Origin, origin_of, place_of
from smtui.identity.records import Member
from smtui.importing.earthquakes import OF_EVENT, EventFile, nearest_accounts
from smtui.model.report import Report
from smtui.model.rupture import Rupture
from smtui.store.current_version import CurrentVersion, rows_of
from smtui.store.drafts import Row
from smtui.store.rupture_distances import FAR_EPICENTRE, Distances, distances_to
from smtui.text.display import count_of, printable


class Ruptures:
    """For the database as it will be, with its `patches` and its new `members`."""

    def __init__(
        self, held: CurrentVersion, patches: Mapping[int, Row], members: Sequence[Member]
    ) -> None:
        self._held, self._members = held, members
        self._evids = held.table.texts("EVID").tolist()
        for row, patch in patches.items():
            self._evids[row] = str(patch.get("EVID", self._evids[row]))
        dated = [*np.flatnonzero(~np.isnan(held.table.numbers("DATE"))).tolist(), *patches]
        rows = np.array(list({self._evids[row]: row for row in dated}.values()), dtype=np.intp)
        self._origins = {m.evid: m.origin for m in members if m.origin and m.origin.place}
        for row, own in zip(rows.tolist(), rows_of(held.table, rows, OF_EVENT), strict=True):
            self._origins[self._evids[row]] = origin_of(
                own | patches.get(row, {}), None, keyed=False
            )
        self._origins.pop("", None)

    def distances(self, file: EventFile, report: Report, *, replace: bool) -> Distances | None:
        """What it changes, or None if it is no one earthquake's. It may `replace` stored values."""
        assert file.rupture
        if not (evid := self._evid(file, file.rupture)):
            return None
        table, stored = self._held.table, {}
        names = [name for name in ("RRUP", "RJB") if table.find(name)]
        rows = np.flatnonzero(np.array([each == evid for each in self._evids], dtype=bool))
        places = {m.recid: m.site.place for m in self._members if m.evid == evid and m.site}
        for own in rows_of(table, rows, ("RECID", "STLAT", "STLON", *names)):
            if "RECID" in own and (replace or own.keys().isdisjoint(names)):
                places[str(own["RECID"])] = place_of(own, "STLAT", "STLON")
                stored[str(own["RECID"])] = {name: own.get(name) for name in names}
        found = distances_to(file.rupture, {key: place for key, place in places.items() if place})
        found = {recid: own for recid, own in found.items() if own != stored.get(recid)}
        if found:
            point = ". It is a point, so they are hypocentral and epicentral"
            report.notices.append(
                f"{file.original.name} gives RRUP and RJB to {count_of(len(found), 'row')} of the "
                f"earthquake {printable(evid)}{point * file.rupture.is_point}"
            )
        return found

    def _evid(self, file: EventFile, rupture: Rupture) -> str:
        """By the origin that the file states, else the one epicentre that is near."""
        placed = {evid: origin.place for evid, origin in self._origins.items() if origin.place}
        apart = distances_to(rupture, placed)
        near = {k: self._origins[k] for k, own in apart.items() if own["RJB"] <= FAR_EPICENTRE}
        stated: list[Origin] = [each.origin for each in file.accounts()]
        fitting = list(nearest_accounts(near, stated) if stated else near)
        return fitting[0] if len(fitting) == 1 else ""
