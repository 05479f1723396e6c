"""`update --rupture`: the distances from an earthquake's stations to its rupture, as columns."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from smtui.catalog.selection import Selection
from smtui.errors import DataError, UsageError
from smtui.formats.rupture import read_rupture
from smtui.model.field import Field
from smtui.model.report import Report
from smtui.model.rupture import Rupture
from smtui.store.current_version import CurrentVersion, folder_of
from smtui.store.editing import Edit, Edited, update_rows
from smtui.text.display import count_of, printable

Distances = dict[str, dict[str, float]]  # RRUP and RJB, by key

FIELDS = (
    Field("RRUP", unit="km", description="Closest distance to the rupture"),
    Field("RJB", unit="km", description="Distance to the rupture's surface projection"),
)
FAR_EPICENTRE = 50  # km


def update_rupture(edit: Edit, path: Path, report: Report) -> Edited:
    """Store RRUP and RJB for the rows that match. DIST stays as it is."""
    rupture = read_rupture(path)
    folder_of(edit.database)
    rows = Selection(CurrentVersion(edit.database, edit.options).source)
    for query in edit.where:
        rows = rows.select(query)
    if not len(rows):
        raise DataError("no rows match, so there is nothing to measure. Widen the query")
    events = rows.texts("EVID").distinct().values.tolist()
    if len(events) > 1 and not edit.everything:
        raise UsageError(
            f"a rupture is one earthquake's, and these rows are of {len(events):,}. Choose it, as "
            f"in --where evid={printable(events[-1])}, or give --all if they are the same one"
        )
    places = np.column_stack([rows.numbers("STLAT"), rows.numbers("STLON")])
    placed = np.flatnonzero(np.isfinite(places).all(axis=1))
    if not len(placed):
        raise DataError("none of these rows has a station's position. Set STLAT and STLON first")
    recids = rows.texts("RECID")[placed].tolist()
    values = distances_to(rupture, dict(zip(recids, places[placed].tolist(), strict=True)))
    if unplaced := len(rows) - len(recids):
        report.notices.append(f"left out {count_of(unplaced, 'row')}: no position for the station")
    report.notices += _cautions(rupture, rows, path)
    return update_rows(edit, values, FIELDS, report)


def distances_to(rupture: Rupture, places: Mapping[str, Sequence[float]]) -> Distances:
    """From each latitude and longitude. A place that recurs is measured once."""
    if not places:
        return {}
    sites, site_of = np.unique(np.array(list(places.values())), axis=0, return_inverse=True)
    rrup, rjb = (each.round(3)[site_of].tolist() for each in rupture.distances(*sites.T))
    return {key: {"RRUP": a, "RJB": b} for key, a, b in zip(places, rrup, rjb, strict=True)}


def _cautions(rupture: Rupture, rows: Selection, path: Path) -> list[str]:
    cautions = []
    if rupture.is_point:
        cautions.append(f"{path} is a point, so RRUP is hypocentral and RJB is epicentral")
    epicentres = np.column_stack([rows.numbers("EVLAT"), rows.numbers("EVLON")])
    epicentres = np.unique(epicentres[np.isfinite(epicentres).all(axis=1)], axis=0)
    if (apart := rupture.distances(*epicentres.T)[1].max(initial=0)) > FAR_EPICENTRE:
        cautions.append(
            f"the epicentre is {apart:,.0f} km from this rupture: check that {path} is this "
            "earthquake's"
        )
    return cautions
