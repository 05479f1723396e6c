"""Values that cannot be right, in a database whose files are sound."""

from collections.abc import Iterator

import numpy as np

from smtui.catalog.possible import half_positions, impossible_cells
from smtui.model.table import Table
from smtui.text.display import count_of, number_text, printable

_AGENCIES_DIFFER = 1.0  # the most by which two scales or agencies part, on one earthquake
_EXAMPLES = 3
_MOST_NAMED = 50


def value_faults(table: Table) -> Iterator[str]:
    recids = table.texts("RECID")
    for found in impossible_cells(table):
        rows = np.array(list(found.cells)[:_MOST_NAMED])
        for row, recid in zip(rows.tolist(), recids[rows].tolist(), strict=True):
            where = f"--where recid={printable(recid) or '...'} --set {found.name.lower()}=VALUE"
            yield (
                f"{printable(recid) or f'row {row + 1}'}: {found.name} = {found.cells[row]} "
                f"{found.reason}. To correct it: smtui update DATABASE {where}"
            )
        if more := len(found.cells) - len(rows):
            yield f"{found.name} {found.reason} in {count_of(more, 'more row')}"
    yield from (told for spread, told in _two_magnitudes(table) if spread > _AGENCIES_DIFFER)


def value_remarks(table: Table) -> Iterator[str]:
    yield from (found.told() for found in half_positions(table))
    slight = [told for spread, told in _two_magnitudes(table) if spread <= _AGENCIES_DIFFER]
    yield from slight[:_MOST_NAMED]
    if more := len(slight[_MOST_NAMED:]):
        yield f"MO differs within {count_of(more, 'more earthquake')}"


def _two_magnitudes(table: Table) -> Iterator[tuple[float, str]]:
    """For each earthquake whose rows differ in MO: by how much, and which they are."""
    events, magnitudes = table.texts("EVID").distinct(), table.numbers("MO")
    least, most = np.full((2, len(events.values)), np.nan)
    np.fmin.at(least, events.codes, magnitudes)
    np.fmax.at(most, events.codes, magnitudes)
    rows = np.flatnonzero(((most > least) & (events.values != ""))[events.codes])
    rows = rows[np.argsort(events.codes[rows], kind="stable")]
    for own in np.split(rows, np.flatnonzero(np.diff(events.codes[rows])) + 1) if len(rows) else ():
        event, parts = events.codes[own[0]], []
        for magnitude in (least[event], most[event]):
            having = own[magnitudes[own] == magnitude]
            recids = ", ".join(table.texts("RECID", having[:_EXAMPLES]).tolist())
            more = ", ..." * (len(having) > _EXAMPLES)
            parts.append(f"{number_text(magnitude)} ({printable(recids)}{more})")
        evid = printable(events.values[event])
        yield (
            round(most[event] - least[event], 6),
            f"EVID {evid} has two magnitudes: MO is {' and '.join(parts)}. To settle it: "
            f"smtui update DATABASE --where evid={evid} --set mo=VALUE",
        )
