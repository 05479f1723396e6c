"""Which columns to show when the user has not chosen."""

import re

from smtui.catalog.selection import Selection

_USUAL = (
    "RECID", "DATE", "EVNAME", "MO", "STID", "DIST", "SOIL", "MAXACC",
    "DATATYPE", "HORANG", "VERANG", "MAXVEL", "MAXDISP", "STNAME",
)  # fmt: skip
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")
_NAME = re.compile(r"(?<![\w.=~,*-])[^\W\d]\w*(?=\s*[<>=!#~)])")


def default_columns(selection: Selection) -> list[str]:
    """A catalog's usual columns and those it is filtered or sorted by; all of a plain table."""
    present = [field.name for field in selection.fields]
    usual = [name for name in _USUAL if name in present]
    if not selection.source.is_catalog or len(present) <= len(_USUAL):
        return sorted(present, key=lambda name: name != "RECID")
    return list(dict.fromkeys([*usual, *columns_in_use(selection)]))


def columns_in_use(selection: Selection) -> list[str]:
    """The attributes that the query compares and the sort goes by."""
    words = [*_NAME.findall(_QUOTED.sub("", selection.query)), *selection.order]
    fields = (selection.find(word.lstrip("-")) for word in words)
    return list(dict.fromkeys(field.name for field in fields if field))
