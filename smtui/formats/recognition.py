"""Whether a text is a table of attributes or a record, and not too long a one, from its start."""

import re
from pathlib import Path

from smtui.formats.tables.layout import (
    BLANKS,
    Layout,
    find_layout,
    plain_text,
)
from smtui.formats.tables.values import is_number
from smtui.model.attributes import attribute
from smtui.model.options import ReadOptions
from smtui.system.limits import MAX_FILE_BYTES, MAX_SAMPLES
from smtui.text.encoding import decode_head

HEAD_BYTES = 65536  # enough for `looks_like_table`
_DEFAULTS = ReadOptions()
_TIME = re.compile(r"(?i)time|\bt\b")
_BINARY = re.compile("[\0-\x06]")


def looks_like_table(head: bytes, options: ReadOptions = _DEFAULTS) -> bool:
    """Whether the start of a file is that of a table of attributes, not of a record's samples.

    An interval, a unit or a record's layout among the options makes it a record, and the layout
    `table` makes any text a table.
    """
    text = plain_text(decode_head(head))
    if options.forces_table:
        return not _BINARY.search(text)
    if options.forces_record:
        from smtui.formats.plain.text import check_layout

        check_layout(options)
    if options.dt or options.units or options.forces_record:
        return False
    if _BINARY.search(text) or text.lstrip().startswith(("<", "{", "[")):
        return False
    if "\ufffd" in text[:-1]:
        from smtui.formats.plain.first_look import legible

        text = plain_text(decode_head(head := legible(head, options)))
    layout = find_layout(text.rpartition("\n")[0] if text.count("\n") > 2 else text)
    if layout is None or not layout.has_headings:
        return False
    known = sum(attribute(heading) is not None for heading in layout.headings)
    is_wide = layout.separator != BLANKS and (known >= 3 or len(layout.headings) > 40)
    is_in_rows = len(layout.headings) > 40 and all(map(is_number, layout.headings[2:20]))
    if is_wide and not (is_in_rows or _TIME.search(" ".join(filter(None, layout.headings[:3])))):
        return True  # the reader of plain columns need not even be loaded
    from smtui.formats.plain.first_look import is_plainly_record

    return (is_wide or _is_no_record(head, layout, known)) and not is_plainly_record(head)


def _is_no_record(head: bytes, layout: Layout, known: int) -> bool:
    from smtui.formats.parsing.reading import RawFile
    from smtui.formats.parsing.unit_names import parse_unit
    from smtui.formats.plain import reader as plain
    from smtui.formats.plain.cells import Dialect
    from smtui.formats.plain.headings import find_headings, is_attribute, is_spectrum
    from smtui.formats.registry import detect_format
    from smtui.formats.soils import nied

    file = RawFile("", head)
    reader = detect_format(file)
    if (reader is not None and reader.NAME != plain.NAME) or nied.detect(file):
        return False
    named = known or any(is_attribute(h) or is_spectrum(h) for h in layout.headings)
    if len(layout.headings) == 1:
        return bool(known)
    if reader is None:  # prose has commas and blanks too, but not the same number on each line
        brief = all(len(heading.split()) <= 8 for heading in layout.headings)
        return brief and layout.regularity >= (
            0.4 if named and layout.separator != BLANKS else 0.75
        )
    headings, _ = find_headings(["\t".join(layout.headings)], Dialect("\t"), len(layout.headings))
    units = [parse_unit(h.unit) for h in headings if h.direction and not is_attribute(h.text)]
    has_motion = any(h.motion for h in headings) or any(units)
    if any(heading.is_time for heading in headings[:2]) and has_motion:
        return sum(map(is_attribute, layout.headings)) > 1
    of_samples = [h.is_time or h.is_counter or h.motion or h.direction or h.unit for h in headings]
    is_series = all(of_samples) or headings[0].is_time or layout.separator == BLANKS
    return bool(named and layout.title_lines <= 8) or not is_series


def check_length(path: Path, options: ReadOptions) -> None:
    """Refuses plain columns with too many samples, before the file is taken into memory."""
    try:
        # A sample takes a digit and a blank at least.
        if 2 * MAX_SAMPLES < path.stat().st_size <= MAX_FILE_BYTES:
            from smtui.formats.parsing.reading import RawFile
            from smtui.formats.plain import reader as plain
            from smtui.formats.plain.length import check_stream
            from smtui.formats.registry import detect_format

            with path.open("rb") as stream:
                reader = detect_format(RawFile(str(path), stream.read(HEAD_BYTES), options))
                if reader is not None and reader.NAME == plain.NAME:
                    stream.seek(0)
                    check_stream(str(path), stream, options)
    except OSError:
        pass  # reading it will name the fault
