"""Opening a database, a dBASE table or a CSV table where it lies."""

from itertools import chain
from pathlib import Path

from smtui.catalog import layout
from smtui.catalog.joins import JoinedByKey
from smtui.catalog.parameters import Catalog, is_catalog
from smtui.catalog.selection import Source
from smtui.dbase.table import DbaseTable
from smtui.errors import DataError
from smtui.model.options import ReadOptions
from smtui.model.table import Table

_DEFAULTS = ReadOptions()


def open_table(path: Path, options: ReadOptions = _DEFAULTS) -> Source | None:
    """A database, a dBASE table or a CSV table. None for anything else, such as record files."""
    if path.is_dir():
        name = find_catalog(path, options.encoding)
        return None if name is None else open_database(path, name, path, options)
    if path.suffix.lower() != ".dbf":
        return _open_text_table(path, options)
    table = DbaseTable(path, options.encoding)
    if not is_catalog(table):
        return Source(path.name, (path,), table, options)
    if table.find("COMPONENT") and (flatfile := _completed(table)) is not table:
        return Source(path.name, (path,), Catalog(flatfile), options, is_catalog=True)
    table.close()
    return open_database(path.parent, path.name, path, options)


def find_catalog(folder: Path, encoding: str | None = None, asked: bool = True) -> str | None:
    """The name of the folder's catalog, known by its fields. None if this is not a database.

    A folder that nobody `asked` for does not become one because a selection was saved in it.
    """
    if layout.read_manifest(folder) and (
        layout.child(folder / layout.COMMIT, layout.CATALOG) or layout.child(folder, layout.CATALOG)
    ):
        return layout.CATALOG
    names = sorted(p.name for p in folder.iterdir() if p.suffix.lower() == ".dbf" and p.is_file())
    usual = [name for name in names if name.upper() == layout.CATALOG]
    if usual and is_catalog(DbaseTable(folder / usual[0], encoding)):
        return usual[0]
    if names and not asked and not any(chain(folder.glob("*.[wW]"), folder.glob("*/*.[wW]"))):
        names = [name for name in names if not layout.child(folder, f"{name[:-4]}.cpg")]
    catalogs = {name: table for name in names if (table := _as_catalog(folder / name, encoding))}
    linked = [name for name, table in catalogs.items() if table.find("INDFILE")] or list(catalogs)
    if len(linked) > 1:
        raise DataError(f"{folder} holds several catalogs ({', '.join(linked)}). Name one of them")
    return linked[0] if linked else None


def _as_catalog(path: Path, encoding: str | None) -> Table | None:
    try:
        table = DbaseTable(path, encoding)
    except DataError:
        return None
    return Catalog(table) if is_catalog(table) else None


def open_database(folder: Path, name: str, given: Path, options: ReadOptions) -> Source:
    snapshot = layout.snapshot(folder, options.encoding, name)
    base = snapshot.catalog
    if base is None:
        raise DataError(f"{folder} has no {name}")
    catalog = Catalog(base)
    for side in (snapshot.extra, snapshot.measures):
        if side is not None and side.find("RECID") and base.find("RECID"):
            catalog.join(JoinedByKey(base, side))
    if snapshot.soils is not None:
        from smtui.catalog.soils import soil_columns

        catalog.join(soil_columns(catalog, snapshot.soils))
    return Source(
        name=given.resolve().name,
        paths=(given,),
        table=catalog,
        options=options,
        is_catalog=True,
        root=folder.resolve(),
        soils=snapshot.soils,
    )


def _open_text_table(path: Path, options: ReadOptions) -> Source | None:
    from smtui.formats.recognition import HEAD_BYTES, looks_like_table
    from smtui.formats.tables.delimited import read_csv
    from smtui.formats.tables.flatfiles import peer_search
    from smtui.formats.tables.flatfiles.known import as_catalog
    from smtui.formats.tables.text_file import read_text
    from smtui.formats.workbooks.sheets import head_of
    from smtui.text.encoding import decode_head

    if not path.is_file():
        raise DataError(f"{path} is not an ordinary file. Save it to one first")
    head = head_of(path, options, HEAD_BYTES)
    flatfile: Table | None
    if peer_search.is_report(decode_head(head)):
        file = read_text(path, options)
        flatfile = peer_search.Report(file.text, file.name).records()
    elif not looks_like_table(head, options):
        return None
    elif (flatfile := as_catalog(table := read_csv(path, options))) is None:
        from smtui.catalog.typed_cells import read_cells, read_plain_cells

        if not is_catalog(table):
            return Source(path.name, (path,), read_plain_cells(table), options)
        flatfile = _completed(read_cells(table))
    return Source(path.name, (path,), Catalog(flatfile, stored=False), options, is_catalog=True)


def _completed(table: Table) -> Table:
    from smtui.formats.tables.flatfiles.own import Completed, is_own_flatfile

    return Completed(table) if is_own_flatfile(table) else table
