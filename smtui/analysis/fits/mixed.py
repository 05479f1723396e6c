"""A linear model of any column, with a random term for each earthquake and each station."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.analysis.columns import (
    EVENT,
    PEAK,
    Sieve,
    column_for,
    groups_of,
    unused_name,
)
from smtui.analysis.fits.curves import Against
from smtui.analysis.fits.design import design_of
from smtui.analysis.fits.linear import usual_terms
from smtui.analysis.fits.partition import GroupTerms, Partition, partition
from smtui.analysis.fits.regression import ESTIMATE_FIELDS, FITTED, Fit, Residuals, estimate
from smtui.analysis.terms import parse_term
from smtui.errors import DataError, UsageError
from smtui.model.field import Field
from smtui.model.table import MemoryTable, Table
from smtui.text.display import count_of

_MOST_CELLS = 20_000_000  # of the design, which is held whole


@dataclass(frozen=True, eq=False, kw_only=True)
class MixedFit(Fit):
    """Its residuals are what is left after the event and station terms."""

    parts: Partition

    @property
    def event_terms(self) -> Table:
        return _listed(self.parts.events, self.parts.lacking("event"))

    @property
    def station_terms(self) -> Table:
        return _listed(self.parts.stations, self.parts.lacking("station"))


def fit_mixed(
    table: Table,
    y: str | None = None,
    x: Sequence[str] = (),
    *,
    event: str | None = None,
    site: str | None = None,
) -> MixedFit:
    """Fit y = terms + event + station + remainder, by restricted maximum likelihood.

    `event` and `site` name the columns that tell earthquakes and stations apart. Without `site`
    there are no station terms. Without `y`, ln of the peak is fitted to magnitude and log distance.
    """
    x = [x] if isinstance(x, str) else x
    if not y:
        y = f"ln({column_for(table, None, PEAK, 'a peak acceleration', '--y')})"
        x = x or usual_terms(table)
    response, terms = parse_term(table, y), [parse_term(table, text) for text in x]
    keys = [column_for(table, event, EVENT, "an event key", "--event")]
    keys += [table.field(site).name] if site else []
    if len(set(keys)) < len(keys):
        raise UsageError(f"--event and --site both name {keys[0]}. Leave --site out")
    sieve = Sieve(table)
    for key in keys:
        sieve.need(table.column(key), key)
    design = design_of(table, response, terms, sieve)
    names, observed = design.names if terms else ["bias"], design.observed
    if len(observed) * len(names) > _MOST_CELLS:
        raise DataError(f"rows times terms is over {_MOST_CELLS:,}, the limit. Select fewer rows")
    events, *stations = (groups_of(table, key, sieve.keep) for key in keys)
    matrix = design.matrix(slice(None))
    parts = partition(observed, matrix, names, events, stations[0] if site else None)
    rows = list(map(estimate, names, parts.fixed, parts.fixed_errors, design.counts))
    split = ("phi_s2s", "phi_ss") if site else ()
    rows += parts.deviation_rows(("tau", *split, "phi", "sigma"))
    notices = (
        f"fitted {count_of(len(observed), 'row')} of {count_of(len(events), 'earthquake')}"
        + "".join(f" at {count_of(len(each), 'station')}" for each in stations),
        *parts.notices,
        *design.notices,
        *sieve.remarks(),
    )
    against = (Against(FITTED, observed - parts.remainders), *design.against())
    fixed = " + ".join(term.name for term in terms) or "bias"
    return MixedFit(
        f"{response.name} on {fixed}, with a term for each {' and each '.join(keys)}",
        MemoryTable.from_dicts(ESTIMATE_FIELDS, rows),
        Residuals(response, parts.remainders, against, np.flatnonzero(sieve.keep)),
        notices,
        design.curves(parts.fixed),
        parts=parts,
    )


def _listed(terms: GroupTerms | None, lack: str) -> Table:
    if terms is None:
        raise DataError(lack)
    groups, fields = terms.groups, ESTIMATE_FIELDS[1:]
    name = unused_name(groups.field.name, [field.name for field in fields])
    key = groups.field if name == groups.field.name else Field(name, groups.field.kind)
    columns = (groups.values, terms.fitted.values, terms.fitted.errors, groups.counts)
    return MemoryTable((key, *fields), columns)
