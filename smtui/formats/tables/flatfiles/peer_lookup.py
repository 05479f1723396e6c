"""What the report of a search says of the records that PEER sent with it."""

import re
from collections.abc import Iterable
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile
from smtui.model.component import Component
from smtui.model.field import Value
from smtui.text.display import number_text

_REPORTS = "*search*.csv"
_NUMBERED = re.compile(r"RSN_?0*(\d+)_", re.IGNORECASE)
_ATTRIBUTES = ("MO", "MTYPE", "FAULT", "DIST", "DISTTYPE", "SOIL")
_COLUMNS = ("MW", "RJB", "RRUP", "VS30", "FMIN")


def with_search_results(component: Component, file: RawFile) -> Component:
    """The component with its magnitude, distances, mechanism, Vs30 and lowest usable frequency.

    The report lies in the file's folder or zip. What is not an attribute goes among the extras.
    """
    for report in file.beside(_REPORTS):
        try:
            rows = _rows(report.data, report.name)
        except DataError as error:
            notice = f"it comes without its magnitude and distances: {error}"
            return replace(component, notices=(*component.notices, notice))
        numbered = _NUMBERED.match(file.basename)
        if row := rows.get(_stem(file.basename)) or (numbered and rows.get(f"RSN{numbered[1]}")):
            given = {name: row[name] for name in _ATTRIBUTES if name in row}
            extras = {name: number_text(float(row[name]), 15) for name in _COLUMNS if name in row}
            return replace(
                component,
                attributes={**given, **component.attributes},
                extras={**component.extras, **extras},
            )
    return component


def is_named_with_its_records(path: Path, paths: Iterable[Path]) -> bool:
    """As the shell names a whole download. The report then describes them, and adds no rows."""
    if not fnmatchcase(path.name.lower(), _REPORTS):
        return False
    return any(each.parent == path.parent and _NUMBERED.match(each.name) for each in paths)


@lru_cache(maxsize=4)
def _rows(data: bytes, name: str) -> dict[str, dict[str, Value]]:
    """By RECID, and by the name of each of the record's files."""
    from smtui.formats.tables.flatfiles.peer_search import Report, is_report

    if not is_report(text := RawFile(name, data).text):
        return {}
    rows: dict[str, dict[str, Value]] = {}
    for row in Report(text, name).records(spectra=False).dicts():
        files = (_stem(str(row[each])) for each in ("FILE_H1", "FILE_H2", "FILE_V") if each in row)
        rows |= dict.fromkeys((str(row["RECID"]), *files), row)
    return rows


def _stem(name: str) -> str:
    """The VT2 and DT2 of a channel differ from its AT2 only in their suffix."""
    return re.split(r"[/\\]", name)[-1].upper().rpartition(".")[0]
