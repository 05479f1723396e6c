"""Plain columns of numbers, as people save them from a spreadsheet or a script.

Such a file has no signature and no fixed meaning. So all that it says is accounted for, and
whatever it leaves open is asked for. Every import loads this module, so the rest waits for a file.
"""

import re

from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.plain.cells import is_blank, is_row
from smtui.formats.plain.rows.first_row import LONGEST_TITLE, find_start

NAME = "plain columns"


def detect(file: RawFile) -> bool:
    if file.options.forces_record:
        return not re.search("[\0-\x06]", file.head.rstrip("\0"))
    lines = [line for line in file.head.split("\n")[: 2 * LONGEST_TITLE] if not is_blank(line)]
    if _has_rows(file, lines):
        return True
    from smtui.formats.plain.first_look import has_rows_among_words

    return has_rows_among_words(file)


def _has_rows(file: RawFile, lines: list[str]) -> bool:
    start = find_start(lines, 0, len(lines))
    if start is None:
        return False
    rows = [is_row(line) for line in lines[start : start + 50]]
    if len(rows) == 1:
        whole = file.options.dt and file.head.endswith("\n")
        return bool(whole) or len(re.findall(r"[\s,;]+", lines[start])) > 8
    # A read-me may hold a few numbers, but not a run of them that outweighs its prose.
    return sum(rows) >= max(2, 0.6 * len(rows), min(start / 2, 30))


def read(file: RawFile) -> list[Reading]:
    from smtui.formats.plain.text import read_text

    return read_text(file)
