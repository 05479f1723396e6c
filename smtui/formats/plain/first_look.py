"""Whether the start of a text is that of a record, where its words make it look like a table."""

from smtui.errors import DataError
from smtui.formats.parsing.reading import RawFile
from smtui.formats.plain.cells import is_blank
from smtui.formats.plain.doubts import Doubt
from smtui.formats.plain.headings import is_spectrum
from smtui.formats.plain.rows.first_row import LONGEST_TITLE
from smtui.formats.plain.rows.labelled_rows import find_labelled_rows
from smtui.formats.plain.rows.margins import find_margins
from smtui.formats.plain.rows.text_sheet import read_sheet
from smtui.formats.plain.rows.with_words import find_mixed_rows
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.times import coarse_interval, even_interval, unwound
from smtui.formats.plain.titles.statement import Kind
from smtui.formats.plain.titles.vocabulary import DATA, TIME, folded
from smtui.model.options import PlainLayout, ReadOptions
from smtui.text.encoding import decode_head, decode_text

_HEAD_BYTES = 16384


def legible(head: bytes, options: ReadOptions) -> bytes:
    """The start of a text as UTF-8, so that headings in a code page can be understood."""
    if "\ufffd" not in decode_head(head)[:-1]:
        return head
    try:
        return decode_text(head.rpartition(b"\n")[0] or head, options.encoding).text.encode()
    except DataError:
        return head  # reading it will name the fault


def has_rows_among_words(file: RawFile) -> bool:
    """Whether its start has rows of samples, though with labels or with words beside them."""
    head = RawFile("", legible(file.data[:_HEAD_BYTES], file.options)).head
    lines = [line for line in head.split("\n")[: 2 * LONGEST_TITLE] if not is_blank(line)]
    return bool(
        find_mixed_rows(lines, 0, len(lines), told=False)
        or find_labelled_rows(lines, 0, len(lines), told=False)
        or _has_margins(lines)
    )


def is_plainly_record(head: bytes) -> bool:
    """Whether the start of a text has even times and headings of motion, or just swings."""
    text = RawFile("", head).head
    lines = text.split("\n")
    if find_labelled_rows(lines, 0, len(lines), told=False):
        return True
    try:
        sheet = read_sheet(RawFile("", text.encode()), PlainLayout(last=max(len(lines) - 2, 2)))
    except Doubt:
        return _has_margins(lines) and any(TIME.are_in(folded(line)) for line in lines[:3])
    except DataError:
        return False
    headings = sheet.headings
    clocks = [at for at, each in enumerate(headings) if each.is_time or "step" in each.name.lower()]
    times = [unwound(sheet.values[:, at]) for at in clocks]
    if len(sheet.values) > 2 and any(even_interval(x) or coarse_interval(x) for x in times):
        motions = [each for each in headings if each.is_motion and not is_spectrum(each.text)]
        has_values = sheet.swings and any(DATA.end(folded(each.name)) for each in headings)
        named = [each.text for each in headings if each.text]
        if headings[clocks[0]].is_time:
            return bool(motions or has_values) and not any(map(is_spectrum, named[:2]))
        if any(each.unit for each in motions) and _goes_below_zero(sheet):
            return True
    if sheet.left_out and all(each.is_motion for each in headings if each.text):
        return _goes_below_zero(sheet)
    words = [len(each.name.split()) for each in headings]
    is_sentence = (sheet.title and not sheet.aligned) or max(words) > 3
    is_titled = not any(words) or bool(sheet.may_be_title and is_sentence)
    states = any(each.sure and not each.is_aside for each in sheet.stated(Kind.INTERVAL))
    return states or (is_titled and sheet.swings and not sheet.passed)


def _goes_below_zero(sheet: Sheet) -> bool:
    columns = (sheet.values[:, at] for at, each in enumerate(sheet.headings) if each.is_motion)
    return any((each < 0).any() for each in columns)


def _has_margins(lines: list[str]) -> bool:
    margins = find_margins(lines, 0, len(lines))
    return margins is not None and margins.is_of_motion
