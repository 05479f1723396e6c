"""Columns that are lined up with blanks, where a cell may have blanks in it or be empty."""

import re
from collections.abc import Sequence
from itertools import pairwise

from smtui.formats.tables.values import is_gap, is_value

_LONGEST_LINE = 1000


def cut_line(line: str, cuts: Sequence[int]) -> list[str]:
    """Nothing if a word lies across a cut."""
    if any(line[cut : cut + 1].strip() for cut in cuts):
        return []
    return [line[start:stop].strip() for start, stop in pairwise((0, *cuts, len(line)))]


def find_cuts(lines: Sequence[str]) -> tuple[int, ...]:
    """Where the columns under the first line's headings part.

    Nothing unless they have names and values, and parting the lines at every blank would fail.
    """
    if len(lines) < 3 or any(
        len(line) > _LONGEST_LINE or re.search('[\t"]', line) for line in lines
    ):
        return ()
    cuts = _cuts(lines)
    headings, *rows = (cut_line(line, cuts) for line in lines)
    if not cuts or any(map(is_value, headings)) or "  " not in lines[0].strip():
        return ()
    if all(len(line.split()) == len(headings) for line in lines[1:]):
        return ()
    columns = [[cell for cell in column if not is_gap(cell)] for column in zip(*rows, strict=True)]
    has_values = any(len(column) > 1 and all(map(is_value, column)) for column in columns)
    has_names = any(c and not any(is_value(cell.split()[0]) for cell in c) for c in columns)
    return cuts if has_values and has_names else ()


def _cuts(lines: Sequence[str]) -> tuple[int, ...]:
    """Between each two headings, the middle of the widest gap that runs through every line."""
    length = max(map(len, lines))
    padded = [line.rstrip().ljust(length) for line in lines]
    used = "".join(" " if "".join(down).isspace() else "x" for down in zip(*padded, strict=True))
    cuts: list[int] = []
    words = list(re.finditer(r"\S+", lines[0]))
    for left, right in pairwise(words):
        gaps = [found.span() for found in re.finditer(" +", used[left.end() : right.start()])]
        if not gaps or right[0][0] in "([":  # a heading of two words, or one with its unit
            continue
        start, stop = max(gaps, key=lambda gap: (gap[1] - gap[0], gap[0]))
        cut = left.end() + (start + stop - 1) // 2
        sides = slice(cuts[-1] if cuts else 0, cut), slice(cut, right.end())
        if stop - start > 1 or all(any(line[s].strip() for line in lines[1:]) for s in sides):
            cuts.append(cut)
    return tuple(cuts)
