"""Telling the first row of samples from the lines above it."""

import re
from collections.abc import Callable, Sequence

from smtui.formats.plain.cells import is_blank, is_row

LONGEST_TITLE = 200  # lines

RowTest = Callable[[str], bool]

_MOST_TITLE_ROWS = 4  # lines of numbers in a run that may still belong to the title
_STARTS_AS_ROW = re.compile(r'"?[-+−]?\d*[.,]\d+(?![\d.,]*[\s=:!#%/(-]*[^\W\d]{2}|\d* ?[sg]\b)')
_DATE_OR_AMOUNT = re.compile(r"\d+([-/.])\d+\1\d+|\d+ ?[^\W\d]{1,2}")


def find_start(lines: Sequence[str], first: int, stop: int, test: RowTest = is_row) -> int | None:
    """The first row, past any few lines of numbers that more words follow."""
    window = lines[first : min(stop, first + LONGEST_TITLE + 20)]
    run: list[int] = []
    earlier = None
    for at, line in enumerate(window, first):
        if test(line):
            run.append(at)
            if len(run) > _MOST_TITLE_ROWS:
                break
        elif run and not is_blank(line):
            if is_damaged_row(line):
                break
            if earlier is None or len(run) >= len(earlier):
                earlier = run
            run = []
    best = run if run and len(run) >= len(earlier or ()) else earlier
    return best[0] if best else None


def is_damaged_row(line: str) -> bool:
    """A row with a slip in it must not be lost as a title or a footer."""
    line = line[:300].strip()
    if _DATE_OR_AMOUNT.fullmatch(line):
        return False
    if _STARTS_AS_ROW.match(line) or line in ("-", "+", ".", "-."):
        return True
    strays = re.sub(r'[-+\d.,;|"\sEe]', "", line)
    return bool(re.match(r'"?[-+]?\d', line)) and len(strays) <= 2
