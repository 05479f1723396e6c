"""Which stored rows are processed copies of which, as their own histories tell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.catalog.ordering import group_numbers
from smtui.catalog.selection import Selection, Source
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


def relatives(source: Source, rows: Rows) -> Rows:
    """Every row with a waveform that has the earthquake and the station of one of these."""
    keys = ((source.table.texts(name), False) for name in ("EVID", "STID"))
    families = group_numbers(keys, len(source.table))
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
