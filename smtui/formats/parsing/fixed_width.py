"""Blocks of numbers in fixed-width fields. Every fault is named with its line."""

import re
from dataclasses import dataclass

import numpy as np

from smtui.formats.parsing.aligned import aligned_decimals
from smtui.formats.parsing.blank_separated import (
    check_last_number,
    parse_block,
    parse_word,
    read_by_line,
)
from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.sampling import check_count
from smtui.model.table import Floats
from smtui.system.limits import MAX_SAMPLES

_FORTRAN_FORMAT = re.compile(
    r"\(\s*(?:\dP\s*,?\s*)?(\d{0,3})\s*\(?\s*(?:\dP)?(I|F|ES|E|G|D)\s*(\d{1,2})(?:\.(\d{1,2}))?"
    r"(?:E\d)?\s*\)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """`per_line` fields of `width` characters. `decimals` apply to a field with no point."""

    per_line: int
    width: int
    decimals: int = 0
    indent: int = 0  # blanks before the first field

    def lines_for(self, count: int) -> int:
        return -(-count // self.per_line)


def fortran_layout(text: str) -> Layout | None:
    """The first Fortran format in the text, such as (10I8), (8f9.6) or (1P5E16.8)."""
    found = _FORTRAN_FORMAT.search(text)
    if not found or not int(found[1] or 1) or not int(found[3]):
        return None
    decimals = 0 if found[2] in "Ii" else int(found[4] or 0)
    return Layout(int(found[1] or 1), int(found[3]), decimals)


def read_fixed(
    file: RawFile, start: int, count: int, layout: Layout, what: str = "samples"
) -> tuple[Floats, int]:
    """Exactly `count` numbers from line `start` on, and the line after them.

    Fields may touch. Text past a line's last field (a card number) is ignored, and so are zeros
    that fill the last line.
    """
    if count > 2 * MAX_SAMPLES:  # pairs of time and value count twice
        check_count(file, count, start - 1)
    stop = start + layout.lines_for(count)
    if stop > len(file.lines):
        raise file.error(
            f"the file ends before the {count:,} {what} that it states", len(file.lines) - 1
        )
    blocks = [np.empty(0)]
    for first, last in file.lines.batches(start, stop):
        wanted = min(count, (last - start) * layout.per_line) - (first - start) * layout.per_line
        block = _fixed_at_once(file.lines.ascii(first, last), wanted, layout)
        blocks.append(_fixed_by_line(file, first, wanted, layout, what) if block is None else block)
    return np.concatenate(blocks), stop


def expect_end(file: RawFile, line: int) -> None:
    """Refuses text after the last block: the stated count is wrong, or two files are joined."""
    if line < len(file.lines):
        raise file.error("the file goes on past the samples that its header states", line)


def _fixed_at_once(text: bytes, count: int, layout: Layout) -> Floats | None:
    """The usual case: full lines of right-aligned plain numbers. Otherwise None."""
    length, width = layout.per_line * layout.width, layout.width
    rows = text.split(b"\n")
    if layout.indent:
        if b"".join([row[: layout.indent] for row in rows]).strip():
            return None
        rows = [row[layout.indent :] for row in rows]
    if b"".join([row[length : length + 1] for row in rows]).strip():
        return None
    packed = b"".join([row[:length] for row in rows]).rstrip()
    if len(packed) != count * width or (layout.decimals and packed.count(b".") != count):
        return None
    if (values := aligned_decimals(packed, width)) is not None:
        return values
    spaced = np.full((count, width + 1), ord(" "), np.uint8)
    spaced[:, :width] = np.frombuffer(packed, np.uint8).reshape(count, width)
    if (spaced[:, width - 1] <= ord(" ")).any():
        return None
    values = parse_block(spaced.tobytes())
    return values if values is not None and len(values) == count else None


def _fixed_by_line(file: RawFile, start: int, count: int, layout: Layout, what: str) -> Floats:
    lines = file.lines.ascii(start, start + layout.lines_for(count)).expandtabs().split(b"\n")
    dues = [min(layout.per_line, count - row * layout.per_line) for row in range(len(lines))]
    sliced = [_sliced(text, due, layout) for text, due in zip(lines, dues, strict=True)]
    # A block that was respaced throughout is sound. One line out of step has lost or gained digits.
    mostly_aligned = sliced.count(None) * 2 < len(sliced)
    values: list[float] = []
    for line, (aligned, due) in enumerate(zip(sliced, dues, strict=True), start):
        row = aligned or _respaced(file, line, start)
        if len(row) < due and line == len(file.lines) - 1:
            raise file.error(f"the file ends inside its {what}", line)
        if len(row) < due or any(row[due:]):
            raise file.error(f"there are {len(row)} {what} on the line where {due} are due", line)
        if not aligned and mostly_aligned:
            raise file.error(f"the {what} are not in their columns", line)
        values += row[:due]
    return np.array(values)


def _sliced(text: bytes, due: int, layout: Layout) -> list[float] | None:
    """The fields of one line, if the first `due` are all numbers that end at their field's end."""
    length = layout.per_line * layout.width
    if text[: layout.indent].strip():
        return None
    text = text[layout.indent :]
    if text[length : length + 1].isdigit() and len(text.rstrip()) < length + 4:
        return None  # the line has been pushed to the right
    used = text[:length].rstrip()
    fields = [used[at : at + layout.width] for at in range(0, len(used), layout.width)]
    if len(fields) < due or len(used) % layout.width:
        return None
    row = []
    for each in fields:
        value = parse_word(each)
        if value is None or each.endswith(b" "):
            return None
        row.append(value if b"." in each else value / 10**layout.decimals)
    return row


def _respaced(file: RawFile, line: int, start: int) -> list[float]:
    """A line that is not aligned as stated: whole numbers with blanks between them still read."""
    if line == len(file.lines) - 1:
        check_last_number(file, start)
    return list(read_by_line(file, line, line + 1))
