"""Importing anything that a user names."""

from collections.abc import Sequence
from pathlib import Path

from smtui.importing import run
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.sources.bundled import locate
from smtui.store.drafts import Assignments
from smtui.system.pipes import named_as_given
from smtui.workers.executor import SERIAL, Executor


def import_sources(
    folder: Path,
    paths: Sequence[Path],
    options: ReadOptions,
    *,
    assignments: Assignments | None = None,
    measures: bool = True,
    executor: Executor = SERIAL,
    report: Report,
) -> run.Imported:
    """As `importing.run.import_sources`, where a path may be a bundled name, `-` or a pipe."""
    with named_as_given(report):
        return run.import_sources(
            folder,
            [locate(path) for path in paths],
            options,
            assignments=assignments,
            measures=measures,
            executor=executor,
            report=report,
        )
