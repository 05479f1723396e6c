"""Which flatfile a table is, if any."""

from smtui.formats.tables.columns import TextTable
from smtui.formats.tables.flatfiles import esm, gmprocess, nga
from smtui.formats.tables.flatfiles.mapping import Mapping
from smtui.model.table import Table


def as_catalog(table: TextTable) -> Table | None:
    """The flatfile under the catalog's names and in its units. None for any other table."""
    if table.find("RECID") and table.find("DATATYPE"):
        return None  # smtui saved it, so its units are converted already
    for flatfile in (nga, esm, gmprocess):
        mapping = Mapping(table, flatfile.MISSING, flatfile.SHORT_NAMES)
        if flatfile.detect(mapping):
            flatfile.fill(mapping)
            return mapping.finish()
    return None
