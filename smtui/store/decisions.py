"""A pick, a corner or a verdict that is typed into its column, stored as the review would."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from smtui.catalog.lineage import copies_among, has_waveform, of_type, relatives
from smtui.catalog.selection import Selection, Source
from smtui.errors import UsageError
from smtui.model.component import is_level
from smtui.model.field import Value
from smtui.model.screening import (
    ACCEPTED,
    LOWEST_HIGHPASS,
    PENDING,
    REJECTED,
    SCREENING,
    SETTABLE,
    review_named,
)
from smtui.model.table import has_number
from smtui.store.drafts import Assignments
from smtui.text.display import count_of, printable

Patch = dict[str, Value | None]

_VALUES = tuple(name.upper() for name in SETTABLE)
_DECIDING = (*_VALUES, "REVIEW", "PASSED", "MANUAL")
_FOLLOWING = ("TMAX", "FMIN", "REASON")


def as_decisions(
    source: Source, wanted: Mapping[int, Assignments], notices: list[str]
) -> Mapping[int, Assignments]:
    """`wanted`, with each decision on all the rows that share it, and marked as a person's."""
    names = {*_DECIDING, *_FOLLOWING}
    rows = np.array([row for row, own in wanted.items() if not names.isdisjoint(own)], np.intp)
    # Until `process` has run, a column of one of these names is the user's own.
    if not len(rows) or not (judged := has_number(source.table, "PASSED")).any():
        return wanted
    result: dict[int, Patch] = defaultdict(dict, {row: {**own} for row, own in wanted.items()})
    for row in rows.tolist():
        if text := result[row].get("REVIEW"):
            result[row]["REVIEW"] = _review(str(text))
    if lost := [n for n in _FOLLOWING if any(n in wanted[r] for r in rows[judged[rows]].tolist())]:
        notices.append(
            f"warning: process works out {' and '.join(lost)}, and will replace what is typed. "
            "To decide for yourself, set PICK, HIGHPASS, LOWPASS or REVIEW"
        )
    rows = rows[((judged | of_type(source, "A-UC", "V-UC")) & has_waveform(source))[rows]]
    family = _Family(source, Selection(source, relatives(source, rows)))
    decided: dict[int, Patch] = defaultdict(dict)
    for row in rows.tolist():
        for other, name, value in family.shared(row, result[row]):
            decided[other][name] = value
        for name in _DECIDING:
            result[row].pop(name, None)
    changed = {row: patch for row, own in decided.items() if (patch := family.marked(row, own))}
    for row, patch in changed.items():
        for each in (row, *family.copies[row]):
            result[each] = patch | result[each]
    if records := len(set(source.record_numbers[list(changed)].tolist())):
        notices.append(
            f"the decision on {count_of(records, 'record')} is stored. To bring the filtered "
            "copies into line, press R and P in the app, or run: smtui process DB --into DB"
        )
    return dict(result)


def _review(text: str) -> str:
    if review := review_named(text):
        return review
    raise UsageError(f"REVIEW is {ACCEPTED} or {REJECTED}, or blank, and not '{printable(text)}'")


def _manual(text: Value | None) -> set[str]:
    return set(str(text or "").upper().replace(",", " ").split())


class _Family:
    """The raw rows of some recordings, and the copies that `process` made of them."""

    def __init__(self, source: Source, family: Selection) -> None:
        rows = family.source_rows().tolist()
        fields = list(filter(None, (family.find(each.name) for each in SCREENING)))
        self._stored = dict(zip(rows, family.dicts(None, fields), strict=True))
        self._handles = dict(zip(rows, family.handles(), strict=True))
        self._numbers = source.record_numbers
        self._records: dict[int, list[int]] = defaultdict(list)
        for row in rows:
            self._records[int(self._numbers[row])].append(row)
        self._originals: dict[int, int] = {}
        self.copies: dict[int, list[int]] = defaultdict(list)
        for copy in copies_among(source, family.source_rows()):
            if copy.is_automatic:
                self._originals[copy.row] = copy.original
                self.copies[copy.original].append(copy.row)

    def shared(self, row: int, typed: Patch) -> Iterator[tuple[int, str, Value | None]]:
        """The raw rows that each typed value is for: a record has one pick, and one band for its
        horizontals."""
        row = self._originals.get(row, row)
        if "PASSED" in typed:
            passed = typed["PASSED"]
            typed = {
                "REVIEW": None if passed is None else ACCEPTED if passed else REJECTED,
                **typed,
            }
        yield from ((row, name, typed[name]) for name in ("REVIEW", "MANUAL") if name in typed)
        for other in self._records[int(self._numbers[row])]:
            if "PICK" in typed:
                pick = typed["PICK"]
                if isinstance(pick, float) and other != row:
                    pick = round(max(pick + self._lead(other, row), 0.0), 3)
                yield other, "PICK", pick
            if other == row or (self._is_level(row) and self._is_level(other)):
                yield from ((other, name, typed[name]) for name in _VALUES[1:] if name in typed)

    def marked(self, row: int, decided: Patch) -> Patch:
        """What to store of a raw row's decision. Nothing, if that is how it stands."""
        stored = self._stored[row]
        manual = _manual(decided.get("MANUAL", stored.get("MANUAL")))
        if "MANUAL" in decided and not manual <= set(_VALUES):
            raise UsageError(f"MANUAL lists which of {', '.join(SETTABLE)} a person has set")
        for name in decided.keys() & _VALUES:
            manual = manual - {name} if decided[name] is None else manual | {name}
        patch = decided | {"MANUAL": ",".join(n for n in SETTABLE if n.upper() in manual) or None}
        if all(stored.get(name) == value for name, value in patch.items()):
            return {}
        self._check(row, decided)
        if "PASSED" in stored and PENDING not in (reason := str(stored.get("REASON", ""))):
            patch["REASON"] = "; ".join(filter(None, (PENDING, reason)))
        return patch

    def _check(self, row: int, decided: Patch) -> None:
        handle = self._handles[row]
        if (segment := handle.segment) is None:
            return
        pick, length = decided.get("PICK"), segment.count * segment.dt
        if isinstance(pick, float) and not 0 <= pick < length:
            raise UsageError(f"{handle.recid} lasts {length:g} s, so PICK cannot be {pick:g}")
        if all(decided.get(name) is None for name in _VALUES[1:]):
            return
        after = {**self._stored[row], **decided}
        corners = {name: at for name in _VALUES[1:] if isinstance(at := after.get(name), float)}
        edges = [*corners.values(), 0.5 / segment.dt]
        if edges[0] < LOWEST_HIGHPASS or (np.diff(edges) <= 0).any():
            band = " and ".join(f"{name} {at:g}" for name, at in corners.items())
            raise UsageError(
                f"{handle.recid} cannot have {band}: its band must rise from HIGHPASS to LOWPASS, "
                f"between {LOWEST_HIGHPASS:g} and {edges[-1]:g} Hz"
            )

    def _is_level(self, row: int) -> bool:
        return is_level(self._handles[row].attributes.get("VERANG"))

    def _lead(self, row: int, other: int) -> float:
        """The seconds by which one row starts before another."""
        first, second = (getattr(self._handles[x].segment, "start", None) for x in (row, other))
        return 0.0 if first is None or second is None else float(second - first)
