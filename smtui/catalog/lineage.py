"""Which stored rows are processed copies of which, as their own histories tell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.catalog.ordering import group_numbers
from smtui.catalog.selection import Selection, Source
from smtui.identity.keys import stem_of_copy
from smtui.model.table import Mask, Rows

COPY_OF = "COPY_OF"  # the extra that names a copy's original

_CORNER = re.compile(r"\b(low|high)=(\d[\d.e+-]*)")
_AUTOMATIC = re.compile(r"(differentiate .*\n)?taper .* until=.*\nband .*")


@dataclass(frozen=True)
class Copy:
    row: int
    original: int
    history: tuple[str, ...]  # since the original

    @property
    def is_automatic(self) -> bool:
        """Whether it is what `process` makes of its original, and nothing more."""
        return _AUTOMATIC.fullmatch("\n".join(self.history)) is not None


def corners_in(history: Sequence[str]) -> tuple[float | None, float | None]:
    """The high-pass and low-pass corners of the narrowest band that these steps have left."""
    found = [pair for line in history if line.startswith("band ") for pair in _CORNER.findall(line)]
    low, high = ([float(at) for side, at in found if side == name] for name in ("low", "high"))
    return max(low, default=None), min(high, default=None)


def has_waveform(source: Source) -> Mask:
    if source.root is None or not source.is_catalog:
        return np.zeros(len(source.table), dtype=bool)
    return ~source.table.texts("INDFILE").missing()


def of_type(source: Source, *datatypes: str) -> Mask:
    types = source.table.texts("DATATYPE")
    wanted = [text.strip().upper() in datatypes for text in types.values.tolist()]
    return np.array(wanted, dtype=bool)[types.codes]


def is_copy(source: Source) -> Mask:
    """By INSTRID, such as MAIN-P1."""
    return source.table.texts("INSTRID").passing(stem_of_copy)


def _families(source: Source) -> Rows:
    keys = ((source.table.texts(name), False) for name in ("EVID", "STID"))
    return group_numbers(keys, len(source.table))


def relatives(source: Source, rows: Rows) -> Rows:
    """Every row with a waveform that has the earthquake and the station of one of these."""
    families = _families(source)
    return np.flatnonzero(np.isin(families, families[rows]) & has_waveform(source))


def copies_among(source: Source, rows: Rows) -> list[Copy]:
    """Those of these rows whose originals are among them too."""
    if not len(rows):
        return []
    known: dict[tuple[object, ...], tuple[int, int]] = {}
    claims = []
    for row, handle in zip(rows.tolist(), Selection(source, rows).handles(), strict=True):
        notes = handle.segment.notes() if handle.segment else {}
        history = tuple(notes.get("history", ()))
        family = handle.attributes.get("EVID"), handle.attributes.get("STID")
        known[*family, handle.recid] = row, len(history)
        if history and (name := notes.get("extras", {}).get(COPY_OF)):
            claims.append((row, (*family, name), history))
    return [
        Copy(row, known[key][0], history[known[key][1] :])
        for row, key, history in claims
        if key in known and known[key][1] < len(history)
    ]


def strays(source: Source) -> dict[int, int]:
    """The original of each copy that was given other keys, and is alone under them."""
    copies, families = is_copy(source) & has_waveform(source), _families(source)
    rows = np.flatnonzero(copies & ~np.isin(families, families[~copies]))
    if not len(rows):
        return {}
    places = {recid: row for row, recid in enumerate(source.table.texts("RECID").tolist())}
    found = {}
    for row, handle in zip(rows.tolist(), Selection(source, rows).handles(), strict=True):
        own = handle.segment
        original = places.get(own.notes().get("extras", {}).get(COPY_OF)) if own else None
        if own is None or original is None or families[original] == families[row]:
            continue
        # A RECID from another database may be another recording's here. The clock tells.
        other = source.handles(np.array([original]))[0].segment
        marks = ((x.start, x.count, x.channel) for x in (own, other) if x and x.start is not None)
        if len(both := list(marks)) == 2 and both[0] == both[1]:
            found[row] = original
    return found
