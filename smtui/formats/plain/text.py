"""Reading a plain text as a record."""

import re
from dataclasses import replace

from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.plain.arrangement import check_codes
from smtui.formats.plain.doubts import read_or_ask
from smtui.formats.plain.interpretation import interpret
from smtui.formats.plain.length import check_bytes
from smtui.formats.plain.rows.text_sheet import TextSheets
from smtui.formats.plain.sizes import known_unit
from smtui.model.options import ReadOptions, layout_text


def read_text(file: RawFile) -> list[Reading]:
    check_layout(file.options)
    check_bytes(file)
    file = _as_named(file)
    sheets = TextSheets(file)
    return read_or_ask(
        file, lambda options: interpret(file, sheets.under(options.plain_layout), options)
    )


def _as_named(file: RawFile) -> RawFile:
    """DEEPSOIL's layout has no place for a unit, so our export for it ends its names in .g.txt."""
    first = file.basename.endswith(".g.txt") and re.match(r"(\d{1,9}) (\d+\.\d+)\n", file.head)
    if not first or file.options.layout or file.text.strip().count("\n") != int(first[1]):
        return file
    layout = layout_text({"skip": "1", "columns": "t:a", "units": "g", "dt": first[2]})
    return replace(file, options=replace(file.options, layout=layout))


def check_layout(options: ReadOptions) -> None:
    """Raises `UsageError` for a kind of column or a unit that no file could have."""
    layout = options.plain_layout
    check_codes(layout.columns)
    for name in layout.units:
        known_unit(name, "--layout")
