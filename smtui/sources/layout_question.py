"""The file that a failed opening needs a layout for, so that the app can ask for one."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from smtui.errors import SmtuiError
from smtui.formats.archives.walk import walk
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.registry import read_file
from smtui.formats.workbooks.sheets import UnchosenSheet, content_of
from smtui.model.options import ReadOptions, layout_text
from smtui.model.report import Report
from smtui.sources.bundled import locate
from smtui.system.pipes import as_called

if TYPE_CHECKING:
    from smtui.formats.plain.doubts import NeedsLayout

_MOST_FILES = 50
_LONGEST_LINE = 400


class LayoutQuestion:
    """`file` is as it came, so a workbook with all its sheets."""

    def __init__(self, file: RawFile, refusal: "NeedsLayout", shown: RawFile | None) -> None:
        self.file, self.refusal = file, refusal
        self._shown = shown  # the text that was last read
        self.is_of_sheets = shown is None

    def options_with(self, layout: str) -> ReadOptions:
        return replace(self.file.options, layout=layout or None)

    def read_with(self, layout: str) -> list[Reading]:
        """Nothing where it is then a table."""
        options = self.options_with(layout)
        data = content_of(self.file.data, self.file.name, options)
        self._shown = file = replace(self.file, data=data, options=options)
        if "sheet" in options.layout_items or options.forces_table:
            from smtui.formats.recognition import HEAD_BYTES, looks_like_table

            if looks_like_table(data[:HEAD_BYTES], options):
                return []
        return read_file(file)

    def again(self, options: ReadOptions, error: SmtuiError) -> "LayoutQuestion":
        """After an answer that reads the file, and yet does not open it."""
        fault = str(error).removeprefix(f"{self.file.name}: ").rstrip(".")
        refusal = type(self.refusal)(str(error), fault)
        return LayoutQuestion(replace(self.file, options=options), refusal, self._shown)

    def lines(self, numbers: Iterable[int]) -> dict[int, str]:
        """Those that it has, by their numbers from 0. A MATLAB file has its variables instead."""
        from smtui.formats.plain.matlab.variables import is_mat, read_variables

        lines: Sequence[str] = ()
        if (file := self._shown) and is_mat(file.data):
            lines = [each.summary for each in read_variables(file)]
        elif file:
            lines = file.lines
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
            file = RawFile(as_called(entry.name), entry.read(), options, entry)
            shown = replace(file, data=content_of(file.data, entry.name, options))
            read_file(shown)
        except NeedsLayout as refusal:
            return LayoutQuestion(file, refusal, shown)
        except UnchosenSheet as unchosen:
            given = options.layout_items
            sheets = {layout_text(given | {"sheet": x}): f"sheet {x}" for x in unchosen.sheets}
            fault = "it has no such sheet" if "sheet" in given else "it has several sheets"
            return LayoutQuestion(file, NeedsLayout(str(unchosen), fault, None, sheets), None)
        except SmtuiError:
            continue
    return None
