"""A row on its way into a database: all of it but its keys, which depend on the other rows."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from smtui.catalog.segments import SAMPLE_TYPE
from smtui.errors import DataError
from smtui.identity.event_accounts import Origin, Trigger, origin_of
from smtui.identity.stations import Site, site_of
from smtui.model import geo
from smtui.model.attributes import ATTRIBUTES, POINTERS
from smtui.model.component import Component, Samples
from smtui.model.field import Field, Value
from smtui.model.units import PEAKS
from smtui.text.display import number_text

Row = dict[str, Value]
Assignments = Mapping[str, Value | None]  # None makes an attribute missing

KEYS = ("RECID", "EVID", "STID", "INSTRID")
FROM_SAMPLES = ("MAXACC", "MAXVEL", "MAXDISP", "RMS")
HYPOCENTRE, EPICENTRE = "D1", "D2"

_STRONGEST = 5000  # cm/s2: the filtered integrals of less are sure to fit their fields
_PLACES = ("STLAT", "STLON", "EVLAT", "EVLON")


@dataclass(frozen=True)
class Provenance:
    """Where a row came from, as far as that bears on its keys."""

    name: str  # for messages
    keyed: bool = True  # its keys are a database's own, rather than an agency's codes
    scope: str = ""  # the table, or the call, whose keys are known to agree with each other
    folder: str = ""
    sensor: str = ""


@dataclass
class Draft:
    row: Row  # catalog attributes, with the keys as given
    source: Provenance
    data: bytes = b""  # the .W segment; empty for a row without a waveform
    start: float | None = None
    channel: str = ""
    notes: dict[str, Any] = field(default_factory=dict)
    digest: str = ""  # the same whenever this same series is met again
    estimated: tuple[str, ...] = ()  # peaks that we worked out, which an agency's series replace
    awaited: tuple[str, ...] = ()  # peaks that are left for its measures to give
    origin: Origin = field(default_factory=Origin)
    site: Site = field(default_factory=Site)


def draft_of(
    component: Component, source: Provenance, assignments: Assignments, measured: bool = False
) -> Draft:
    """Raises `DataError` where it cannot be stored as it is. It may be `measured` afterwards."""
    with np.errstate(over="ignore"):
        samples = np.ascontiguousarray(component.samples, SAMPLE_TYPE)
    if not len(samples) or not 0 < component.dt < math.inf:
        raise DataError(f"{source.name}: it has no samples, or no sampling interval")
    row = {name: value for name, value in component.attributes.items() if name in ATTRIBUTES}
    row |= {"NSAMP": float(len(samples)), "SMPRATE": component.dt, "DATATYPE": component.datatype}
    notes = {
        "history": list(component.history),
        "extras": dict(component.extras),
        "notices": [notice.removeprefix(f"{source.name}: ") for notice in component.notices],
    }
    draft = Draft(row, source, samples.tobytes(), component.start, component.channel, notes)
    if source.keyed:  # an agency's series is known by its file, and its reader gives the digest
        identity = sorted(row.items()), component.start, component.channel, component.history
        draft.digest = digest(repr(identity).encode(errors="replace"), draft.data)
    _assign(draft, assignments)
    if str(row.get("DATATYPE", ""))[:1] != component.motion:
        raise DataError(
            f"{source.name}: its samples are in {component.unit}, so DATATYPE cannot be set to "
            f"{row.get('DATATYPE', 'nothing')}"
        )
    _add_peaks(draft, Component(samples, component.dt, str(row["DATATYPE"]), row), measured)
    return _finished(draft)


def bare_draft(row: Row, mark: str, source: Provenance, assignments: Assignments) -> Draft:
    """The draft of a row that has no waveform."""
    draft = Draft(row, source, digest=mark)
    _assign(draft, assignments)
    return _finished(draft)


def digest(*parts: bytes) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(part)
    return hashed.hexdigest()[:20]


def distance_of(row: Mapping[str, Value], kind: str = "") -> Row:
    """DIST and DISTTYPE: of `kind`, else to the hypocentre, or the epicentre without a depth."""
    if not all(name in row for name in _PLACES):
        return {}
    km = _km(*(float(row[name]) for name in _PLACES))
    if kind != EPICENTRE and row.get("EVDEPTH"):
        found: Row = {"DIST": math.hypot(km, float(row["EVDEPTH"])), "DISTTYPE": HYPOCENTRE}
    else:
        found = {"DIST": km, "DISTTYPE": EPICENTRE}
    return found if fits(ATTRIBUTES["DIST"], float(found["DIST"])) else {}


def peak_time(samples: Samples, start: float, dt: float) -> float | None:
    """When a series strays furthest from its mean. A dead one has no such time."""
    highest, lowest, mean = int(samples.argmax()), int(samples.argmin()), float(samples.mean())
    if not samples[highest] > samples[lowest]:
        return None
    return start + dt * (highest if samples[highest] - mean >= mean - samples[lowest] else lowest)


def fits(field: Field, number: float) -> bool:
    if abs(number) < 10 ** (field.width - (field.decimals or 0) - 3):  # room for a sign and a carry
        return True
    return math.isfinite(number) and len(f"{number:.{field.decimals}f}") <= field.width


@lru_cache(maxsize=64)  # a record's components come one after another
def _km(*places: float) -> float:
    return float(geo.distance(*places))


def _assign(draft: Draft, assignments: Assignments) -> None:
    for name, value in {**assignments, **dict.fromkeys(POINTERS)}.items():
        if value is None:
            draft.row.pop(name, None)
        else:
            draft.row[name] = value
    if any(name in assignments for name in (*_PLACES, "EVDEPTH")) and "DIST" not in assignments:
        kind = str(draft.row.get("DISTTYPE"))
        draft.row |= distance_of(draft.row, kind) if kind in (HYPOCENTRE, EPICENTRE) else {}


def peaks_of(draft: Draft) -> dict[str, float]:
    from smtui.processing.measures.record import catalog_peaks

    samples, row = np.frombuffer(draft.data, SAMPLE_TYPE), draft.row
    return catalog_peaks(Component(samples, float(row["SMPRATE"]), str(row["DATATYPE"]), row))


def _add_peaks(draft: Draft, component: Component, measured: bool) -> None:
    row, own, peak = draft.row, PEAKS[component.motion], component.peak
    if own in row and not math.isclose(abs(float(row[own])), peak, rel_tol=0.02, abs_tol=1e-4):
        # The samples were edited after these were worked out.
        for name in FROM_SAMPLES:
            row.pop(name, None)
    row[own] = peak
    if all(name in row for name in FROM_SAMPLES):
        return
    if measured and component.datatype == "A-UC" and peak < _STRONGEST:
        draft.awaited = tuple(name for name in FROM_SAMPLES if name not in row)
        return
    found = {name: value for name, value in peaks_of(draft).items() if name not in row}
    draft.estimated = tuple(found)
    for name, value in found.items():
        if fits(ATTRIBUTES[name], value):
            row[name] = value
        else:
            draft.notes["notices"].append(f"{name} is left out, as {value:.3g} does not fit it")


def _finished(draft: Draft) -> Draft:
    row, source = draft.row, draft.source
    for name, value in row.items():
        known = ATTRIBUTES[name]
        if known.kind != "text" and not fits(known, float(value)):
            raise DataError(
                f"{source.name}: {name} is {number_text(float(value))}, which does not fit the "
                f"catalog's {known.width} characters. Check the value and its unit"
            )
    if "DIST" not in row:
        row |= distance_of(row, str(row.get("DISTTYPE", "")))
    draft.site = site_of(row, keyed=source.keyed, scope=source.scope)
    trigger = None
    if draft.start is not None:
        end = draft.start + float(row["NSAMP"]) * float(row["SMPRATE"])
        peak = None
        if draft.data and "TIME" not in row:
            samples = np.frombuffer(draft.data, SAMPLE_TYPE)
            peak = peak_time(samples, draft.start, float(row["SMPRATE"]))
        trigger = Trigger(draft.start, end, draft.site.label.upper(), draft.site.place, peak)
    try:
        draft.origin = origin_of(row, trigger, keyed=source.keyed, scope=source.scope)
    except (ValueError, OverflowError):
        raise DataError(f"{source.name}: {row['DATE']:.0f} is not a date. Set DATE") from None
    return draft
