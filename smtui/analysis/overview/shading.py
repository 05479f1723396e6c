"""One value for each place on a map, from the values of its rows."""

from dataclasses import replace

import numpy as np

from smtui.analysis.columns import Sieve, drop_verticals, groups_of, is_vertical, offset_notices
from smtui.analysis.copies import superseded
from smtui.analysis.overview.places import Map, Shading
from smtui.analysis.overview.pooling import depends_on_direction
from smtui.analysis.overview.scatter import MOST_GROUPS
from smtui.analysis.terms import Term, parse_term
from smtui.model.field import Field
from smtui.model.table import Floats
from smtui.text.display import count_of


def shaded_by_column(places: Map, text: str) -> Map:
    """The stations, or the epicentres if those alone are shown, shaded by a column or a term.

    A place takes the greatest value of its rows, or for a category that of its first.
    """
    table, layer = places.source, places.layers[-1]
    term, sieve = parse_term(table, text), Sieve(table)
    term.sift(table, sieve)
    sieve.drop(layer.members < 0, "no position")
    if not len(sieve):
        raise sieve.lacking(f"no {layer.kind} on the map has a value of {term.name}")
    shading = (
        _categories(places, term, sieve) if term.categorical else _greatest(places, term, sieve)
    )
    notices = offset_notices(table, term.field.name, sieve.keep)
    if lacking := int(np.count_nonzero(np.isnan(shading.values))):
        notices.append(f"no {term.name} for {count_of(lacking, layer.kind)}")
    return replace(places, shading=shading, notices=(*places.notices, *notices))


def shaded_by_mean(places: Map, values: Floats, field: Field, diverging: bool = False) -> Map:
    """`values` has one for each row of the map's table, and NaN for a row that takes no part."""
    layer = places.layers[-1]
    used = np.isfinite(values) & (layer.members >= 0)
    counts = np.bincount(layer.members[used], minlength=len(layer.rows))
    sums = np.bincount(layer.members[used], values[used], len(layer.rows))
    means = sums / np.where(counts > 0, counts, np.nan)
    about = f"each {layer.kind}'s mean" if counts.max() > 1 else ""
    return replace(places, shading=Shading(Term(field), means, about, diverging=diverging))


def _greatest(places: Map, term: Term, sieve: Sieve) -> Shading:
    table, layer = places.source, places.layers[-1]
    which = "value"
    if depends_on_direction(term.field):
        if (current := sieve.keep & ~superseded(table)).any():
            sieve.keep = current
        drop_verticals(table, sieve, unless_all=True)
        if table.find("VERANG"):
            which = "vertical" if is_vertical(table)[sieve.keep].any() else "horizontal"
    members, values = layer.members[sieve.keep], term.apply(term.column(table)[sieve.keep])
    greatest = np.full(len(layer.rows), np.nan)
    np.fmax.at(greatest, members, values)
    has_choice = which != "value" or bool((values != greatest[members]).any())
    return Shading(term, greatest, f"each {layer.kind}'s greatest {which}" * has_choice)


def _categories(places: Map, term: Term, sieve: Sieve) -> Shading:
    layer = places.layers[-1]
    groups = groups_of(places.source, term.field.name, sieve.keep)
    shown = groups.commonest(MOST_GROUPS - (len(groups) > MOST_GROUPS))
    labels = (*shown.labels(), "(other)")
    codes = np.where(shown.codes < 0, len(shown), shown.codes)
    members = layer.members[sieve.keep]
    values = np.full(len(layer.rows), np.nan)
    values[members[::-1]] = codes[::-1]
    varies = bool((codes != values[members]).any())
    return Shading(term, values, f"each {layer.kind}'s first row" * varies, labels)
