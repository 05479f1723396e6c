"""One row for each record, with the horizontal motion that a model is to be compared with."""

from collections.abc import Sequence

import numpy as np

from smtui.analysis.columns import first_known
from smtui.analysis.flatfile import flatfile
from smtui.analysis.models.ground_motion.model import HORIZONTALS, PGA, PGV
from smtui.analysis.residuals.measures import Measure
from smtui.catalog.selection import Selection
from smtui.errors import DataError
from smtui.model.screening import USABLE_RATIO
from smtui.model.table import Floats, Table
from smtui.workers.library_call import Work

_PEAKS = {PGA: ("PGA", "MAXACC", "ACCEL", "ACC"), PGV: ("PGV", "MAXVEL")}


def records_of(
    selection: Selection, periods: Sequence[float], horizontal: str, work: Work
) -> Table:
    """A plain table's rows are taken as they stand."""
    if selection.source.is_catalog:
        return flatfile(selection, periods, horizontal, jobs=work)
    work.report.notices.append(
        f"{selection.source.name} is a plain table, so each row is taken as one record, and its "
        f"motion as {HORIZONTALS[horizontal]} of the horizontals"
    )
    if (
        any(selection.find(Measure(each).name) for each in periods)
        and np.isnan(longest_periods(selection)).any()
    ):
        work.report.notices.append("a row with no TMAX, FMIN or HIGHPASS is used at every period")
    return selection


def observed_values(table: Table, measure: Measure) -> Floats:
    name = first_known(table, _PEAKS.get(measure.period, (measure.name,)))
    if name is None:
        return np.full(len(table), np.nan)
    if (unit := table.field(name).unit) not in ("", measure.unit):
        raise DataError(f"{name} is in {unit}, and the models are in {measure.unit}")
    return table.numbers(name)


def longest_periods(table: Table) -> Floats:
    """TMAX, or NaN where it is not known."""

    def positive(name: str) -> Floats:
        field = table.find(name)
        if field is None or field.kind != "number":
            return np.full(len(table), np.nan)
        return np.where(table.numbers(name) > 0, table.numbers(name), np.nan)

    longest = positive("TMAX")
    for other in (1 / positive("FMIN"), 1 / (USABLE_RATIO * positive("HIGHPASS"))):
        longest = np.where(np.isnan(longest), other, longest)
    return longest
