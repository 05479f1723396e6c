"""The numbers of a plain table, however a spreadsheet or a person has spelled and parted them."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from smtui.formats.parsing import header
from smtui.formats.plain.doubts import Doubt, quoted, way
from smtui.model.options import PlainLayout

MARKS = ' \t;|",\xa0\u3000'

_VALUE = r"[-+−–]?(?:\d[\d.,'\xa0\u202f]*|[.,]\d+)(?:[EeDd][-+−]?\d+)?"
_CLOCK = re.compile(
    r"(?:(\d{4}[-/]\d\d[-/]\d\d|\d\d?[./]\d\d?[./]\d{4})[T ])?"
    r"(?:(\d\d?):|(?=\d\d:\d\d[.,]))(\d\d):(\d\d(?:[.,]\d+)?)(?:Z|[-+]\d\d:?\d\d)?"
)
_GAP = re.compile(r"(?i:[-+]?(?:nan|inf)|n/?a|#n/a|#[a-z/0]+[!?]|null)")
_WORD = re.compile(rf"(?:{_CLOCK.pattern}|{_VALUE}|{_GAP.pattern})(?=[\s;|\",]|$)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:([.,'\xa0\u202f ])\d{3})(?:\1\d{3})*(?:[.,]\d*)?")
_PLAIN = re.compile(header.NUMBER)
# Fortran leaves no blank before a number that fills its field.
TOUCHING = re.compile(r"(?<=\d)-(?=\d*\.\d)")
_DOTTED_DATE = re.compile(r"(?<![\d.])\d\d?\.\d\d?\.(?:19|20)\d\d(?![\d.]|[ T]\d\d?:)")
_USUAL_ROW = re.compile(rf"[ \t]*{header.NUMBER}(?:[ \t,;]+{header.NUMBER}){{0,20}}[ \t,;]*")
_RUN_TOGETHER = re.compile(r"\.\d{2,}\.\d")


@dataclass(frozen=True)
class Dialect:
    separator: str | None  # None is any run of blanks
    decimal: str = "."
    width: int | None = None  # of each field, where nothing parts them

    def cells(self, line: str) -> list[str]:
        if self.width:
            line = line.rstrip()
            return [line[at : at + self.width].strip() for at in range(0, len(line), self.width)]
        if self.separator is None:
            line = TOUCHING.sub(" -", line.strip())
            if ":" in line:  # a date and its time are one cell
                line = re.sub(r"(\d[-/.]\d\d?[-/.]\d+) (?=\d\d?:)", r"\1T", line)
            return re.findall(r'[^ \t\u3000"]+', line)
        if '"' not in line:
            return [cell.strip() for cell in line.split(self.separator)]
        try:
            row = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
        except csv.Error:
            return [line]
        return [cell.strip() for cell in row]

    def number(self, cell: str) -> float | None:
        """The cell's value, NaN for a blank, or None for anything else. A clock gives seconds."""
        if not cell:
            return math.nan
        if ":" in cell:
            return _seconds(cell)
        text = cell
        if self.decimal != "." or not _PLAIN.fullmatch(text):
            text = (
                re.sub("[−–]", "-", unicodedata.normalize("NFKC", cell)).upper().replace("D", "E")
            )
            if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != self.decimal:
                text = text.replace(grouped[1], "")
            elif self.decimal == "," and "." in text:
                return None
            if not _PLAIN.fullmatch(text := text.replace(self.decimal, ".")):
                return None
        return value if math.isfinite(value := float(text)) else None

    def is_text(self, cell: str) -> bool:
        """Whether it is words, and no number nor a mark for a missing one."""
        return self.number(cell) is None and not _GAP.fullmatch(cell)


def _seconds(cell: str) -> float | None:
    if not (found := _CLOCK.fullmatch(cell)):
        return None
    hour, minute, second = int(found[2] or 0), int(found[3]), float(found[4].replace(",", "."))
    midnight = _midnight(found[1]) if found[1] else 0.0
    if midnight is None or hour > 23 or minute > 59 or second >= 61:
        return None
    return midnight + (hour * 3600 + minute * 60 + second)


@lru_cache(maxsize=16)
def _midnight(date: str) -> float | None:
    return header.epoch(header.date_in(date, "dmy") or header.date_in(date, "mdy"), 0)


def is_blank(line: str) -> bool:
    return not line.strip(MARKS)


def is_row(line: str) -> bool:
    """Whether the line holds numbers and nothing else."""
    if len(line) < 300 and _USUAL_ROW.fullmatch(line):
        return True
    line = unicodedata.normalize("NFKC", line[:2001])
    if len(line) > 2000:
        line = line[:2000].rpartition(next((mark for mark in MARKS if mark in line), " "))[0]
    if re.search(r"[\d.,']{400}|\d{40}", line) and re.search(r"[^\d\s.,;|'\"Ee+-]", line):
        return False  # spares a search that would take quadratic time
    if _DOTTED_DATE.search(line):
        return False
    rest, found = _WORD.subn("", TOUCHING.sub(" -", line))
    return bool(found) and is_blank(rest)


def find_dialect(rows: Sequence[str], line: int, heading: str, layout: PlainLayout) -> Dialect:
    """From rows of numbers, the first of which is at `line`, and the text just above them."""
    if layout.width:
        return Dialect(None, layout.decimal or ".", layout.width)
    text = "\n".join(row.strip(" ")[:20000] for row in rows)
    bare = re.sub(r'"[^"\n]*"', "0.0", _CLOCK.sub("0", text) if ":" in text else text)
    separator = next((mark for mark in ";|\t" if mark in bare), None)
    if separator == "\t" and re.search(r"\d +[-+\d]", bare):
        separator = None
    if separator is None and "," in bare:
        parted = layout.decimal == "." or (
            not layout.decimal and _commas_part_cells(line, bare, heading, layout)
        )
        separator = "," if parted or (layout.decimal and '"' in text) else None
    if separator is None and _RUN_TOGETHER.search(bare) and (width := _field_width(rows)):
        return Dialect(None, ".", width)
    if "," not in text or (separator == "," and '"' not in text):
        return Dialect(separator)
    cells = [cell for row in text.split("\n") for cell in Dialect(separator).cells(row)]
    return Dialect(separator, layout.decimal or decimal_mark(cells, line))


def _field_width(rows: Sequence[str]) -> int | None:
    """The one distance between the points of every row, if there is one."""
    widths = {len(between) + 1 for row in rows for between in row.split(".")[1:-1]}
    return widths.pop() if len(widths) == 1 else None


def _commas_part_cells(line: int, text: str, heading: str, layout: PlainLayout) -> bool:
    if re.search(r"\.|,(?!\d)|,\d+,", text):
        return True
    if re.search(r"\d +[-+−\d]", text):
        return False  # blanks part the cells
    # One comma in each row, between digits: 0,25 is one number or two.
    if re.search(r",0\d|-0,|,\d+[Ee]", text):
        return False
    if layout.columns:
        return len(layout.columns) == 2
    if heading:
        return len([cell for cell in Dialect(",").cells(heading) if cell]) == 2
    raise Doubt(
        f"{quoted(text.split()[0])} may be one number with a decimal comma, or two numbers",
        line,
        [way("one number", decimal="comma"), way("two numbers", decimal="point")],
    )


def decimal_mark(cells: Sequence[str], line: int) -> str:
    cells = [cell for cell in cells if ":" not in cell]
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
    raise Doubt(
        f"the comma in {quoted(with_comma[0])} may mark decimals or thousands",
        line,
        [way("decimals", decimal="comma"), way("thousands", decimal="point")],
    )
