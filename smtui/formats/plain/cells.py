"""The numbers of a plain table, however a spreadsheet or a person has spelled and parted them."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from smtui.formats.parsing import header
from smtui.formats.parsing.reading import RawFile
from smtui.formats.parsing.sampling import check_count
from smtui.model.table import Floats, Rows
from smtui.text.display import printable

_LINES_AT_ONCE = 16384
_SAMPLE_ROWS = 400
_MOST_COLUMNS = 256
_MOST_FOOTER_LINES = 8

_VALUE = r"[-+−–]?(?:\d[\d.,'\xa0\u202f]*|[.,]\d+)(?:[EeDd][-+−]?\d+)?"
_CLOCK = r"(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?Z?"
_GAP = r"(?i:[-+]?(?:nan|inf)|n/?a|#[a-z/0]+[!?]?|null)"
_WORD = re.compile(rf"(?:{_CLOCK}|{_VALUE}|{_GAP})(?=[\s;|\",]|$)")
_MARKS = ' \t;|",\xa0\u3000'
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([.,'\xa0\u202f ])\d{3})(?:\1\d{3})*(?:[.,]\d*)?")
_PLAIN = re.compile(header.NUMBER)
_PLAIN_TEXT = b'0123456789+-.Ee \t\n,;|"'
_FOOTER = re.compile(
    r"\W*(#|```|end\b|eof|total|sum|max|min|mean|average|peak|pga|source|note|итог|всего)", re.I
)


@dataclass(frozen=True)
class Dialect:
    separator: str | None  # None is any run of blanks
    decimal: str = "."

    def cells(self, line: str) -> list[str]:
        if self.separator is None:
            return re.findall(r'[^ \t\u3000"]+', line.strip())
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.separator)]
        row = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        return [cell.strip() for cell in row]

    def number(self, cell: str) -> float | None:
        """The cell's value, NaN for a blank, or None for anything else. A clock gives seconds."""
        if not cell:
            return math.nan
        if re.fullmatch(_CLOCK, cell):
            clock = header.clock_in(cell.replace(",", ".").replace("T", " "))
            return header.epoch(header.date_in(cell[:10]), clock) if "-" in cell else clock
        text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell)).upper().replace("D", "E")
        if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != self.decimal:
            text = text.replace(grouped[1], "")
        elif self.decimal == "," and "." in text:
            return None
        text = text.replace(self.decimal, ".")
        return float(text) if _PLAIN.fullmatch(text) and math.isfinite(float(text)) else None


@dataclass(frozen=True, eq=False)
class Grid:
    values: Floats  # of shape (rows, columns), with NaN for a blank cell
    lines: Rows  # the line of each row


def is_blank(line: str) -> bool:
    return not line.strip(_MARKS)


def is_row(line: str) -> bool:
    """Whether the line holds numbers and nothing else."""
    line = unicodedata.normalize("NFKC", line[:2001])
    if len(line) > 2000:
        line = line[:2000].rpartition(next((mark for mark in _MARKS if mark in line), " "))[0]
    if re.search(r"[\d.,']{400}|\d{40}", line) and re.search(r"[^\d\s.,;|'\"Ee+-]", line):
        return False  # spares a search that would take quadratic time
    rest, found = _WORD.subn("", line)
    return bool(found) and is_blank(rest)


def find_dialect(file: RawFile, start: int, heading: str) -> Dialect:
    """From rows at the start, the middle and the end, as a record may open with bare zeros."""
    total = len(file.lines)
    places = sorted({start, max(start, total // 2), max(start, total - _SAMPLE_ROWS)})
    lines = (line for at in places for line in file.lines[at : at + _SAMPLE_ROWS])
    rows = [line.strip(" ") for line in lines if is_row(line)]
    text = "\n".join(rows)
    bare = re.sub(r'"[^"\n]*"', "0.0", re.sub(_CLOCK, "0", text))
    separator = next((mark for mark in ";|\t" if mark in bare), None)
    if separator == "\t" and re.search(r"\d +[-+\d]", bare):
        separator = None
    if separator is None and "," in bare and _commas_part_cells(file, start, bare, heading):
        separator = ","
    cells = [cell for row in rows for cell in Dialect(separator).cells(row)]
    return Dialect(separator, _decimal_mark(file, start, cells))


def _commas_part_cells(file: RawFile, start: int, text: str, heading: str) -> bool:
    if re.search(r"\.|,(?!\d)|,\d+,", text):
        return True
    if re.search(r"\d +[-+−\d]", text):
        return False  # blanks part the cells
    # One comma in each row, between digits: 0,25 is one number or two.
    if re.search(r",0\d|-0,|,\d+[Ee]", text):
        return False
    if heading:
        return len([cell for cell in Dialect(",").cells(heading) if cell]) == 2
    raise file.error(
        f"'{printable(text.split()[0])}' may be one number with a decimal comma, or two numbers",
        start,
        "Add a heading for each column",
    )


def _decimal_mark(file: RawFile, start: int, cells: Sequence[str]) -> str:
    with_comma = [cell for cell in cells if "," in cell]
    both = [cell for cell in with_comma if "." in cell]
    if both:
        return "," if both[0].rfind(",") > both[0].rfind(".") else "."
    if not with_comma:
        return "."
    if not all(re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+", cell) for cell in with_comma):
        return ","
    if any("." in cell or cell.count(",") > 1 for cell in cells):
        return "."
    raise file.error(
        f"the comma in '{with_comma[0]}' may mark decimals or thousands",
        start,
        "Save the numbers with a decimal point and no mark for thousands",
    )


def end_of_rows(file: RawFile, start: int) -> int:
    """The line after the last row, leaving out a short footer such as a total or an end mark."""
    stop = len(file.lines)
    for line in range(stop - 1, max(start, stop - 1 - _MOST_FOOTER_LINES), -1):
        text = file.lines[line]
        if is_row(text):
            break
        after_gap = is_blank(file.lines[line - 1]) and re.search(r"[^\W\d]{3}", text)
        if _FOOTER.match(text) or after_gap:
            stop = line
    return stop


def check_ending(file: RawFile, start: int, dialect: Dialect) -> None:
    """Refuses a file that stops inside its last row, as far as the rows before it can show."""
    if "\n" in file.text[len(file.text.rstrip(" \t\n\x00\x1a")) :]:
        return
    lines = file.lines[max(start, len(file.lines) - 50) :]
    *earlier, last = [dialect.cells(line) for line in lines if is_row(line)] or [[]]
    if not earlier or not last:
        return
    tails = {len(_tail(row[len(last) - 1])) for row in earlier if len(row) >= len(last)}
    # A few typed numbers may be alike by chance, but not to four places.
    habit = len(tails) == 1 and (len(earlier) >= 10 or min(tails) > 4)
    fewer = dialect.separator is not None and len(last) < len(earlier[-1])
    if fewer or (habit and len(_tail(last[-1])) < min(tails)):
        advice = "If that row is whole, end it with a line break"
        raise file.error(
            "the file seems to be cut inside its last row", len(file.lines) - 1, advice
        )


def _tail(cell: str) -> str:
    """What follows a number's whole part."""
    return cell.lstrip("+-−0123456789")


def read_grid(file: RawFile, start: int, stop: int, dialect: Dialect) -> Grid:
    """Rows narrower than the first are filled with blanks. A wider one is refused."""
    width = len(dialect.cells(file.lines[start]))
    if width > _MOST_COLUMNS and stop - start > 1:
        fault = f"there are {width:,} columns, over the limit of {_MOST_COLUMNS}"
        raise file.error(fault, start, "Give each series a column, with its samples running down")
    if width * (stop - start) > 4 * len(file.text) + 10**6:
        raise file.error("most rows are far narrower than the first", start, "Mend that row")
    blocks, total = [], 0
    for first in range(start, stop, _LINES_AT_ONCE):
        last = min(first + _LINES_AT_ONCE, stop)
        blocks.append(
            _at_once(file, first, last, dialect, width)
            or _by_line(file, first, last, dialect, width)
        )
        total += len(blocks[-1].lines)
        check_count(file, total, first)
    values = np.concatenate([block.values for block in blocks])
    return Grid(values, np.concatenate([block.lines for block in blocks]))


def _at_once(file: RawFile, first: int, last: int, dialect: Dialect, width: int) -> Grid | None:
    """The usual case, where every row has plain numbers in the same columns. Otherwise None."""
    text = file.lines.ascii(first, last)
    if dialect.decimal == ",":
        if b"." in text or dialect.separator == ",":
            return None
        text = text.replace(b",", b".")
    if text.translate(None, _PLAIN_TEXT):
        return None
    every = text.decode().split("\n")
    kept = [at for at, row in enumerate(every) if row.strip(_MARKS)]
    rows = [every[at] for at in kept]
    cells = dialect.cells(rows[0]) if rows else []
    filled = [column for column, cell in enumerate(cells) if cell]
    if len(cells) != width or not filled:
        return None
    if len(filled) < width:  # a spreadsheet's margins of empty columns
        left, right = ((dialect.separator or "") * n for n in (filled[0], width - 1 - filled[-1]))
        if not all(row.startswith(left) and row.endswith(right) for row in rows):
            return None
        rows = [row[len(left) : len(row) - len(right)] for row in rows]
    try:
        found = np.loadtxt(rows, delimiter=dialect.separator, comments=None, quotechar='"', ndmin=2)
    except ValueError:
        return None
    if found.shape != (len(rows), len(filled)) or not np.isfinite(found).all():
        return None
    values = np.full((len(rows), width), np.nan)
    values[:, filled] = found
    return Grid(values, np.array(kept, np.int32) + first)


def _by_line(file: RawFile, first: int, last: int, dialect: Dialect, width: int) -> Grid:
    rows, lines = [], []
    for line, text in enumerate(file.lines[first:last], first):
        if is_blank(text) or (text.lstrip().startswith("#") and not is_row(text)):
            continue
        cells = dialect.cells(text)
        if any(cells[width:]):
            fault = f"there are {len(cells)} columns, where the first row of numbers has {width}"
            raise file.error(fault, line, "Give every row the same columns")
        row = [dialect.number(cell) for cell in cells[:width]]
        if None in row:
            fault = f"'{printable(cells[row.index(None)][:24])}' stands where a number is due"
            raise file.error(fault, line, "Correct that cell")
        rows.append(row + [math.nan] * (width - len(row)))
        lines.append(line)
    return Grid(np.array(rows, np.float64).reshape(-1, width), np.array(lines, np.int32))
