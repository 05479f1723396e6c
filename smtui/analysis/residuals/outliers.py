"""Records so far from the rest that the instrument is to be doubted before the ground."""

from collections.abc import Sequence

import numpy as np

from smtui.analysis.record_names import in_a_line, record_names
from smtui.analysis.residuals.result import MeasureResiduals
from smtui.model.table import Floats, Mask, Rows, Table
from smtui.text.display import count_of

LIMIT = 3.5  # standard deviations: one sound record in 2,000 is further
_FEWEST = 3  # records of an earthquake, for their median to outvote one of them
_SIGMA_OVER_MAD = 1.4826
_MOST_NAMED = 4


def departures(total: Floats, events: Rows) -> Floats:
    """Each residual less the median of its earthquake's, which an outlier cannot drag along."""
    counts = np.bincount(events)
    ordered, starts = total[np.lexsort((total, events))], np.cumsum(counts) - counts
    medians = (ordered[starts + (counts - 1) // 2] + ordered[starts + counts // 2]) / 2
    return np.asarray(total - np.where(counts >= _FEWEST, medians, np.median(total))[events])


def are_outliers(apart: Floats, sigma: Floats) -> Mask:
    """In the model's sigma, or in the records' own robust scatter where that is wider."""
    scatter = _SIGMA_OVER_MAD * np.median(np.abs(apart))
    return np.asarray(np.abs(apart) > LIMIT * np.maximum(sigma, scatter))


def outlier_warnings(
    table: Table, found: Sequence[MeasureResiduals], event: str | None, site: str | None
) -> list[str]:
    """The furthest first, each at the first measure that shows it."""
    worst: dict[int, tuple[float, str]] = {}
    for each in found:
        for row, apart in zip(each.rows[each.outliers], each.apart[each.outliers], strict=True):
            worst.setdefault(int(row), (float(apart), each.measure.name))
    if not worst:
        return []
    rows = np.array(sorted(worst, key=lambda row: -abs(worst[row][0])))
    names = record_names(table, rows, event, site)
    told = (
        f"{name} ({measure} {np.exp(abs(apart)):,.0f} times {'higher' if apart > 0 else 'lower'})"
        for name, (apart, measure) in zip(names, map(worst.__getitem__, rows), strict=True)
    )
    is_one = len(rows) == 1
    advice = "Check its gain and units; it is" if is_one else "Check gains and units; they are"
    return [
        f"warning: {count_of(len(rows), 'outlier')}, over {LIMIT:g} sigma from the other records: "
        f"{in_a_line(told, _MOST_NAMED)}. {advice} in the fit until rejected or left out by a query"
    ]
