"""A fitted model as lines through its data: against one column, for a few classes of another."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from smtui.analysis.terms import Term
from smtui.model.field import Field
from smtui.model.table import Floats, Rows

_CLASSES = 3
_POINTS = 80
_SAMPLE = 20_000  # values, from which a class's middle is found


class Against(NamedTuple):
    """A column that is worth plotting against."""

    field: Field
    values: Floats
    log: bool = False


@dataclass(frozen=True, eq=False)
class Curves:
    x: Against
    y: Term
    observed: Floats  # of the term
    by: Field | None
    classes: Rows  # each row's place in `middles`
    middles: list[float]  # the value of `by` for which each line is drawn
    lines: list[tuple[Floats, Floats]]


def classes_of(values: Floats) -> tuple[Rows, list[float]]:
    """Up to three classes of equal width: each value's, and each one's median, rounded."""
    distinct = np.unique(values[:: len(values) // _SAMPLE + 1])
    if len(distinct) <= _CLASSES:
        edges = (distinct[1:] + distinct[:-1]) / 2
    else:
        edges = np.linspace(distinct[0], distinct[-1], _CLASSES + 1)[1:-1]
    classes = np.searchsorted(edges, values).astype(np.int8)
    used = np.bincount(classes) > 0
    classes = (np.cumsum(used) - 1).astype(np.int8)[classes]
    middles = []
    for code in range(np.count_nonzero(used)):
        members = values[classes == code]
        middle = np.quantile(members[:: len(members) // _SAMPLE + 1], 0.5, method="nearest")
        middles.append(float(f"{middle:.{3 if abs(middle) < 100 else 6}g}"))
    return classes, middles


def spanning(values: Floats, log: bool) -> Floats:
    """Even steps over the values that the axis can show."""
    shown = values[values > 0] if log else values
    if not len(shown):
        return shown
    return (np.geomspace if log else np.linspace)(shown.min(), shown.max(), _POINTS)


def curves_of(
    x: Against,
    y: Term,
    observed: Floats,
    by: Against | None,
    model: Callable[[Floats, float], Floats],
) -> Curves:
    """`model` gives y from values of x and one of `by`. A line spans its own class's data."""
    classes, middles = classes_of(np.zeros(len(observed)) if by is None else by.values)
    spans = [spanning(x.values[classes == code], x.log) for code in range(len(middles))]
    lines = [(span, model(span, middle)) for span, middle in zip(spans, middles, strict=True)]
    return Curves(x, y, observed, by and by.field, classes, middles, lines)
