"""The rows of one earthquake, or of one station, should say the same of it."""

from collections.abc import Iterator, Mapping

import numpy as np

from smtui.model.attributes import shared_by
from smtui.model.field import Value
from smtui.model.table import Table, cells
from smtui.text.display import count_of, show

_EXAMPLES = 3
_MOST_CHECKED = 50  # pairs of a key and a value


def disagreements(table: Table, patches: Mapping[int, Mapping[str, Value | None]]) -> Iterator[str]:
    """A warning wherever patches leave other rows of the same key with another value."""
    for name in {name for patch in patches.values() for name in patch}:
        if not (key := shared_by(name)) or not table.find(name):
            continue
        rows = np.array([row for row, p in patches.items() if name in p and key not in p], np.intp)
        keys = table.texts(key)
        values = (patches[row][name] for row in rows.tolist())
        others = np.ones(len(table), dtype=bool)
        others[rows] = False
        pairs = dict.fromkeys(zip(keys[rows].tolist(), values, strict=True))
        for own, value in [pair for pair in pairs if pair[0]][:_MOST_CHECKED]:
            family = np.flatnonzero(others & (keys.values == own)[keys.codes])
            theirs = np.array(cells(table.column(name, family)), dtype=object)
            if len(apart := family[theirs != value]):
                recids = table.texts("RECID", apart[:_EXAMPLES]).tolist()
                old = show(table.field(name), theirs[theirs != value][0])
                yield (
                    f"warning: {key} {own} now has two values of {name}. It is still "
                    f"{'missing' if old == '-' else old} in {count_of(len(apart), 'other row')} "
                    f"({', '.join(recids)}{', ...' * (len(apart) > _EXAMPLES)}). "
                    f"To change them all, select {key}={own}"
                )
