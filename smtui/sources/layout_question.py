"""The file that a failed opening needs a layout for, so that the app can ask for one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from smtui.errors import SmtuiError
from smtui.formats.archives.walk import walk
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.registry import read_file
from smtui.model.options import ReadOptions
from smtui.model.report import Report
from smtui.sources.bundled import locate
from smtui.system.pipes import as_called

if TYPE_CHECKING:
    from smtui.formats.plain.doubts import NeedsLayout

_MOST_FILES = 50
_LONGEST_LINE = 400


@dataclass(frozen=True)
class LayoutQuestion:
    file: RawFile
    refusal: "NeedsLayout"

    def options_with(self, layout: str) -> ReadOptions:
        return replace(self.file.options, layout=layout or None)

    def read_with(self, layout: str) -> list[Reading]:
        return read_file(replace(self.file, options=self.options_with(layout)))

    def lines(self, numbers: Iterable[int]) -> dict[int, str]:
        """Those that it has, by their numbers from 0. A MATLAB file has its variables instead."""
        from smtui.formats.plain.matlab.variables import is_mat, read_variables

        lines: Sequence[str]
        if is_mat(self.file.data):
            lines = [each.summary for each in read_variables(self.file)]
        else:
            lines = self.file.lines
        return {at: lines[at][:_LONGEST_LINE] for at in numbers if 0 <= at < len(lines)}


def layout_question(
    paths: Sequence[Path], options: ReadOptions, error: SmtuiError, report: Report
) -> LayoutQuestion | None:
    """For the first file that needs a layout, after opening these paths has failed."""
    if not any("--layout" in message for message in (str(error), *report.failures)):
        return None
    from smtui.formats.plain.doubts import NeedsLayout

    for entry in islice(walk(map(locate, paths), options, Report()), _MOST_FILES):
        try:
            file = entry.load()
            read_file(file := replace(file, name=as_called(file.name)))
        except NeedsLayout as refusal:
            return LayoutQuestion(file, refusal)
        except SmtuiError:
            continue
    return None
