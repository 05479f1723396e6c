"""Importing anything that a user names."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from smtui.importing import run
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.sources.bundled import locate
from smtui.system.pipes import named_as_given


def import_sources(
    folder: Path, paths: Sequence[Path], options: ReadOptions, *, report: Report, **settings: Any
) -> run.Imported:
    """As `importing.run.import_sources`, where a path may be a bundled name, `-` or a pipe."""
    with named_as_given(report):
        places = [locate(path) for path in paths]
        return run.import_sources(folder, places, options, report=report, **settings)
