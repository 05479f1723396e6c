"""The records that could join a suite, and the screen that leaves out those unfit for one."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import Sieve
from smtui.catalog.segments import Handle
from smtui.catalog.selection import Selection
from smtui.model.table import Floats, Mask, Rows, Table

# How a record's horizontals make one spectrum, in words.
SPECTRUM_NAMES = {
    "rotd50": "RotD50",
    "geomean": "geometric mean",
    "component": "single components",
    "rotd100": "RotD100",
    "srss": "SRSS",
    "mean": "arithmetic mean",
}
SPECTRA = tuple(SPECTRUM_NAMES)
FLAGGED = {"dead": "a dead channel", "clipped": "clipped", "spike": "spiked"}
REFUSED = "refused by the screening (PASSED is false)"
SECOND_COPY = "a second copy of one recording"
NO_SEED = "uncorrected, so no seed for --adjust (filter with smtui process --into DB)"
UNSELECTED = "the query leaves out the other horizontal"

_ORDINATE = re.compile(r"T(\d+)_(\d+)", re.IGNORECASE)
_ROUNDING = 1.001  # of a lowest usable frequency, as tables print it


class Screen(Sieve):
    """A sieve whose doubts are overruled for the `forced` rows, or for all if `lenient`."""

    def __init__(self, table: Table, forced: Mask | None = None, lenient: bool = False) -> None:
        super().__init__(table)
        self.forced = np.zeros(len(table), dtype=bool) if forced is None else forced
        self.lenient = lenient
        self.overruled: dict[str, Mask] = {}
        self._dropped: list[tuple[str, Mask]] = []

    def drop(self, bad: Mask, reason: str) -> None:
        if (lost := bad & self.keep & self.forced).any():
            self._dropped.append((reason, lost))
        super().drop(bad, reason)

    def doubt(self, bad: Mask, reason: str) -> None:
        spared = bad & (self.forced | self.lenient)
        self.excuse(spared, reason)
        self.drop(bad & ~spared, reason)

    def excuse(self, bad: Mask, reason: str) -> None:
        """These rows stay, and any that joins the suite is named with its fault."""
        if bad.any():
            self.overruled[reason] = bad | self.overruled.get(reason, False)

    def why_lost(self, rows: Rows) -> str:
        """The last fault that took out any of these forced rows."""
        return next((why for why, lost in reversed(self._dropped) if lost[rows].any()), "")


@dataclass(frozen=True, eq=False)
class Candidates:
    """Each is a record, or a component alone. `positions` has a row of the selection for each."""

    positions: Rows
    log_psa: Callable[[Rows | slice], Floats]  # ln PSA by candidate and period; NaN if unknown
    log_psa_at: Callable[[Rows, Floats], Floats]  # that of a few candidates, at other periods
    paired: Mask  # whether two horizontals made the spectrum
    sieve: Screen
    spectrum: str  # a key of SPECTRUM_NAMES, or a table's own word; empty if it does not say
    pga: Floats  # cm/s2, the mean of the horizontals'; NaN if unknown
    durations: Floats  # s: the geometric mean of the horizontals' D5_95; NaN if unknown
    matched: Mask  # whether it is spectrally matched, and so not as recorded
    handles: Sequence[tuple[Handle, ...]] = ()  # of each one's horizontals, if it has samples


def ordinates(table: Table, pattern: re.Pattern[str] = _ORDINATE) -> dict[float, str]:
    """A flatfile's columns of 5% pseudo-acceleration, by rising period: T0_200 is for 0.2 s."""
    named = ((pattern.fullmatch(f.name), f) for f in table.fields if f.kind == "number")
    periods = {float(f"{found[1]}.{found[2]}"): field.name for found, field in named if found}
    return {period: periods[period] for period in sorted(periods) if period > 0}


def has_waveforms(selection: Selection) -> bool:
    """An imported flatfile is a database whose rows point to no samples."""
    if selection.source.root is None:
        return False
    return not (ordinates(selection) and selection.texts("INDFILE").missing().all())


def numbers_in(table: Table, name: str) -> Floats:
    """A column that the table may lack."""
    field = table.find(name)
    return table.numbers(name) if field and field.kind != "text" else np.full(len(table), np.nan)


def is_unusable(fmin: Floats, longest: float) -> Mask:
    return np.asarray(fmin * longest > _ROUNDING)


def unusable_to(longest: float) -> str:
    return f"not usable to {longest:.3g} s (FMIN)"


def listed_faults(table: Table, longest: float, with_flags: bool = True) -> dict[str, Mask]:
    """The rows that the table's own columns call unfit, by reason."""
    faults = {}
    if with_flags and (field := table.find("QUALITY")) and field.kind == "text":
        flags = table.texts("QUALITY")
        for flag, reason in FLAGGED.items():
            flagged = [flag in text.lower() for text in flags.values.tolist()]
            faults[reason] = np.array(flagged, dtype=bool)[flags.codes]
    faults[REFUSED] = numbers_in(table, "PASSED") == 0
    with np.errstate(divide="ignore"):
        fmin = np.fmax(numbers_in(table, "FMIN"), 1 / numbers_in(table, "TMAX"))
    return faults | {unusable_to(longest): is_unusable(fmin, longest)}
