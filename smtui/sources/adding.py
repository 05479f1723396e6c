"""Importing anything that a user names."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from smtui.catalog.open_table import find_catalog
from smtui.errors import UsageError
from smtui.formats.parsing.reading import RawFile
from smtui.formats.plain import reader as plain
from smtui.formats.recognition import HEAD_BYTES
from smtui.formats.registry import detect_format
from smtui.importing import run
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.sources.bundled import locate
from smtui.system.pipes import named_as_given

_MOST_LOOKED_AT = 10


def import_sources(
    folder: Path, paths: Sequence[Path], options: ReadOptions, *, report: Report, **settings: Any
) -> run.Imported:
    """As `importing.run.import_sources`, where a path may be a bundled name, `-` or a pipe."""
    with named_as_given(report):
        places = [locate(path) for path in paths]
        _refuse_downloads(folder, places)
        return run.import_sources(folder, places, options, report=report, **settings)


def _refuse_downloads(folder: Path, sources: Sequence[Path]) -> None:
    """With the database's name forgotten, it would be made among the first source's files."""
    if not folder.is_dir() or any(
        path.resolve().is_relative_to(folder.resolve()) for path in sources
    ):
        return
    if find_catalog(folder):
        return
    for path in islice(filter(Path.is_file, sorted(folder.iterdir())), _MOST_LOOKED_AT):
        with path.open("rb") as file:
            reader = detect_format(RawFile(path.name, file.read(HEAD_BYTES)))
        if reader and reader.NAME != plain.NAME:
            raise UsageError(
                f"{folder} holds record files ({path.name}), and is not a database. Name the "
                f"database first, as in: smtui import mydb {folder}"
            )
