"""Which columns to show when the user has not chosen."""

import re

import numpy as np

from smtui.catalog.selection import Selection
from smtui.model.attributes import WARNINGS
from smtui.model.table import BLOCK_ROWS, missing_in

_USUAL = (
    "RECID", "DATE", "EVNAME", "MO", "STID", "DIST", "SOIL", "MAXACC",
    "DATATYPE", "HORANG", "VERANG", "MAXVEL", "MAXDISP", "STNAME",
)  # fmt: skip
_MOST_SEARCHED = 50_000  # rows
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")
_NAME = re.compile(r"(?<![\w.=~,*-])[^\W\d]\w*(?=\s*[<>=!#~)])")


def default_columns(selection: Selection) -> list[str]:
    """A catalog's usual columns and those it is filtered or sorted by; all of a plain table."""
    usual = usual_columns(selection)
    return list(
        dict.fromkeys([*usual[:1], *telling_columns(selection), *usual, *columns_in_use(selection)])
    )


def usual_columns(selection: Selection) -> list[str]:
    present, table = [field.name for field in selection.fields], selection.source.table
    if level := getattr(table, "level", None):
        return [name for name in level.usual if name in present]
    if not selection.source.is_catalog or len(present) <= len(_USUAL):
        return sorted(present, key=lambda name: name != "RECID")
    return [name for name in _USUAL if name in present]


def telling_columns(selection: Selection) -> list[str]:
    """Those that come up front unasked: VERSION among processed copies, and any warning."""
    stored = {field.name for field in selection.fields if field.description}
    stored.update(selection.source.flagged)
    # Other rows are not worth a pass through a large file, so its first ones speak for it.
    rows = (
        None
        if len(selection.source.table) <= _MOST_SEARCHED
        else np.arange(min(len(selection), BLOCK_ROWS))
    )
    names = []
    if stored >= {"INSTRID", "DATATYPE"} and selection.find("VERSION"):
        found = selection.texts("VERSION", rows)
        names += ["VERSION"] * bool((found.values == "processed")[found.codes].any())
    warnings = (name for name in WARNINGS if name in stored)
    return names + [name for name in warnings if not missing_in(selection.column(name, rows)).all()]


def columns_in_use(selection: Selection) -> list[str]:
    """The attributes that the query compares and the sort goes by."""
    words = [*_NAME.findall(_QUOTED.sub("", selection.query)), *selection.order]
    fields = (selection.find(word.lstrip("-")) for word in words)
    return list(dict.fromkeys(field.name for field in fields if field))
