"""The NGA-West2 and ESM flatfiles as catalogs: one row a record, and no waveforms."""

from smtui.formats.tables import flatfile_esm, flatfile_nga
from smtui.formats.tables.flatfile_mapping import Mapping
from smtui.model.table import Table


def as_catalog(table: Table) -> Table | None:
    """The flatfile under the catalog's names and in its units. None for any other table."""
    for flatfile in (flatfile_nga, flatfile_esm):
        mapping = Mapping(table, flatfile.MISSING)
        if flatfile.detect(mapping):
            flatfile.fill(mapping)
            return mapping.finish(flatfile.short_name)
    return None
