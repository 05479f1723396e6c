"""What a chart of many rows mixes that should not be mixed, said in a notice."""

from collections.abc import Collection

import numpy as np

from smtui.analysis.columns import groups_of, is_vertical
from smtui.analysis.copies import superseded
from smtui.catalog.selection import Selection
from smtui.model.field import Field
from smtui.model.measures import GEOMETRY
from smtui.model.table import Mask, Table
from smtui.text.display import count_of

_DISTANCES = {
    "D1": "hypocentral",
    "D2": "epicentral",
    "D3": "aftershock-zone",
    "D4": "rupture",
}
_MOST_LISTED = 5
_UNSTATED = "unstated"
_PEAKS = ("MAXACC", "MAXVEL", "MAXDISP", "RMS")
# One value for all of a record's components.
_OF_THE_RECORD = ("PHA", "PVA", "JMA", "MSK", "IHOUSEST", *(each.name for each in GEOMETRY))


def distance_kinds(table: Table, keep: Mask) -> dict[str, int]:
    """The number of these rows with each kind of DIST, such as epicentral."""
    field = table.find("DISTTYPE")
    if field is None or field.kind != "text":
        return {}
    groups = groups_of(table, field.name, keep).ignoring_case()
    names = (_DISTANCES.get(text.upper(), text) for text in groups.texts())
    kinds = dict(zip(names, groups.counts.tolist(), strict=True))
    blank = int(np.count_nonzero(groups.codes < 0))
    return kinds | ({_UNSTATED: blank} if blank else {})


def distance_words(kinds: Collection[str]) -> str:
    """DIST by its kind, where all the rows agree on one."""
    is_known = len(kinds) == 1 and set(kinds) <= set(_DISTANCES.values())
    return f"{next(iter(kinds))} distance".capitalize() if is_known else "Distance"


def unlike_distances(kinds: dict[str, int]) -> list[str]:
    counts = [f"{count:,} {kind}" for kind, count in kinds.items()]
    listed = ", ".join(counts[:_MOST_LISTED]) + " and others" * (len(counts) > _MOST_LISTED)
    return [f"unlike distances are pooled: {listed}"] if len(kinds) > 1 else []


def depends_on_direction(field: Field) -> bool:
    is_motion = field.name in _PEAKS or field.group == "Measures"
    return is_motion and field.kind == "number" and field.name not in _OF_THE_RECORD


def pooled_by(table: Table, fields: Collection[Field]) -> list[str]:
    """The columns that the notices of a chart of `fields` read, to be loaded with its own."""
    names = ["DISTTYPE"] * any(each.name == "DIST" for each in fields)
    names += ["VERANG"] * any(map(depends_on_direction, fields))
    return list(filter(table.find, [*names, "INSTRID", "DATATYPE"]))


def pooling_notices(
    table: Table, keep: Mask, fields: Collection[Field], kinds: dict[str, int], by: str = ""
) -> list[str]:
    """For a chart of `fields` over the kept rows, with these kinds of distance on an axis.

    What the attribute `by` tells apart is not pooled.
    """
    notices = []
    if by != "DISTTYPE":
        for notice in unlike_distances(kinds):
            notices.append(f"{notice}. Select one DISTTYPE, or use R or HYPO")
    if by != "VERANG" and any(map(depends_on_direction, fields)):
        verticals = int(np.count_nonzero(is_vertical(table) & keep))
        if verticals and (rest := int(np.count_nonzero(keep)) - verticals):
            both = f"{count_of(verticals, 'vertical')} and {count_of(rest, 'horizontal')}"
            notices.append(f"{both} are pooled. Select verang=90 for horizontals alone")
    if by not in ("INSTRID", "DATATYPE") and (twice := _counted_twice(table, keep)):
        notices.append(
            f"raw and processed copies are both counted, in {count_of(twice, 'repeated row')}. "
            "Select one kind by DATATYPE or INSTRID"
        )
    return notices


def _counted_twice(table: Table, keep: Mask) -> int:
    """A raw row whose copy was left out, for want of a value, is counted only once."""
    if not keep.all() and isinstance(table, Selection):
        return int(np.count_nonzero(superseded(table.subset(np.flatnonzero(keep)))))
    return int(np.count_nonzero(superseded(table) & keep))
