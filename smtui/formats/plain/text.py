"""Reading a plain text as a record."""

import re
from dataclasses import replace

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.plain.arrangement import check_codes
from smtui.formats.plain.doubts import Doubt, read_or_ask
from smtui.formats.plain.headings import is_spectrum
from smtui.formats.plain.interpretation import interpret
from smtui.formats.plain.length import check_bytes
from smtui.formats.plain.rows.text_sheet import TextSheets, read_sheet
from smtui.formats.plain.sizes import known_unit
from smtui.formats.plain.times import even_interval
from smtui.formats.plain.titles.statement import Kind
from smtui.model.options import PlainLayout, ReadOptions, layout_text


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


def is_plainly_record(head: bytes) -> bool:
    """Whether the start of a text has even times and headings of motion, or just swings."""
    file = RawFile("", head)
    whole_lines = max(file.head.count("\n") - 1, 2)
    try:
        sheet = read_sheet(RawFile("", file.head.encode()), PlainLayout(last=whole_lines))
    except (Doubt, DataError):
        return False
    times = [sheet.values[:, at] for at, each in enumerate(sheet.headings) if each.is_time]
    if times and len(sheet.values) > 2 and even_interval(times[0]):
        texts = [each.text for each in sheet.headings]
        return any(each.is_motion for each in sheet.headings) and not any(map(is_spectrum, texts))
    words = [len(each.name.split()) for each in sheet.headings]
    is_sentence = (sheet.title and not sheet.aligned) or max(words) > 3
    is_titled = not any(words) or bool(sheet.may_be_title and is_sentence)
    states = any(each.sure for each in sheet.stated(Kind.INTERVAL))
    return states or (is_titled and sheet.swings and not sheet.passed)
