"""The catalog that lists an export's files."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from smtui.formats.writers.tables import write_csv
from smtui.model.attributes import PARAMETERS, POINTERS
from smtui.model.field import Field, Value
from smtui.model.table import MemoryTable, Table
from smtui.system.files import new_file

CATALOG_NAME = "catalog.csv"
LISTED = tuple(field for field in PARAMETERS if field.name not in POINTERS)

_FIELDS = (
    Field("FILE", "text", description="The file that holds the samples"),
    *LISTED,
    Field("UNITS", "text", description="The unit of the samples in that file"),
)


def write_catalog(rows: Iterator[dict[str, Value]], folder: Path, force: bool) -> None:
    """The catalog appears last, so a folder that has one holds a finished export."""

    def parts() -> Iterator[Table]:
        yield MemoryTable.from_dicts(_FIELDS, [])
        while block := list(islice(rows, 256)):
            yield MemoryTable.from_dicts(_FIELDS, block)

    with (
        new_file(folder / CATALOG_NAME, force) as draft,
        draft.open("w", encoding="utf-8", newline="") as stream,
    ):
        write_csv(parts(), stream)
