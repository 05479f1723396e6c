"""Lines that break the rows of a plain text: cut, mistyped, or the start of something else."""

import re

from smtui.formats.parsing.reading import RawFile
from smtui.formats.plain.cells import Dialect, is_row
from smtui.formats.plain.doubts import Doubt, either_side, quoted, way
from smtui.formats.plain.headings import Heading, read_heading
from smtui.formats.plain.rows.body import Body
from smtui.formats.plain.rows.first_row import is_damaged_row
from smtui.formats.plain.rows.grid import BadRow
from smtui.formats.plain.sheet import MOST_COLUMNS
from smtui.formats.plain.titles.lines import read_statements
from smtui.formats.plain.titles.statement import Kind

Text = list[tuple[int, str]]  # lines, each with its number

_OF_A_SERIES = (Kind.INTERVAL, Kind.COUNT, Kind.UNIT, Kind.DURATION, Kind.DIRECTION)
_DECIMAL = r"[-+]?\d*[.,]\d+(?:[Ee][-+]?\d+)?"
_BESIDE_A_NOTE = re.compile(rf"\s*(?:{_DECIMAL}[,;\t] *){{2,}}[,;\t]")


def check_around(above: Text, below: Text) -> None:
    """Refuses a first row that would be lost as a title, and a download that breaks off."""
    if above and not is_row(above[-1][1]):
        line, text = above[-1][0], above[-1][1].rstrip(",;\t ")
        ends_as_row = re.fullmatch(r"\S* ?\S*\d\.\d+([,;\t][-+]?[\d.]+)+", text[:300].strip())
        ends_as_row = ends_as_row or re.search(r"^[^\s,;]*([,;\t]-?\d+\.\d+){2}", text[:300])
        if len(above) > 1 and read_heading(re.split("[,;\t]", above[-2][1])[0]).is_time:
            ends_as_row = ends_as_row or re.search(r"^[^,;\t]*\d[,;\t]-?\d+\.\d+$", text[:300])
        is_damaged = (is_damaged_row(text) or ends_as_row) and all(
            each.kind in (Kind.NUMBER, Kind.SCALE)
            for each in read_statements(above[-2:])
            if each.line == line
        )
        if is_damaged or _BESIDE_A_NOTE.match(text[:300]):
            fault = f"{quoted(text)} is neither a heading nor a row of numbers"
            raise Doubt(fault, line, [way("without it", skip=line + 1)], "Correct that line")
    for line, text in below:
        if re.match(r"\s*<[/!]?[a-zA-Z]+[ >]|.*[\0-\x06]", text[:300]):
            ways = [way("as far as they go", last=below[0][0])]
            raise Doubt(f"the rows break off at {quoted(text)}", line, ways, "Fetch the file again")


def check_comments(among: Text, start: int) -> None:
    """A comment among the rows may be the title of another series."""
    for line, text in among:
        if (
            re.search(r"(?i)\b(chan|comp|record|series|block)", text)
            or read_heading(text.lstrip("# ")).is_motion
            or any(each.kind in _OF_A_SERIES for each in read_statements([(line, text)]))
        ):
            fault, advice = f"{quoted(text)} may start another series", "Save each in its own file"
            raise Doubt(fault, line, either_side(line, start, line), advice)


def check_width(file: RawFile, body: Body) -> None:
    """Before memory is taken for the table."""
    widest, rows = max(body.width, len(body.sample[0])), body.stop - body.start
    if widest > MOST_COLUMNS and rows > 1:
        fault = f"there are {widest:,} columns, over the limit of {MOST_COLUMNS}"
        ways = [way("a series in each row", transposed=""), way("one series", wrapped="")]
        raise Doubt(fault, body.start, ways, "Give each series a column")
    if body.width * rows > 4 * len(file.text) + 10**6:
        raise file.error("most rows are far narrower than the first", body.start, "Mend that row")


def check_ending(file: RawFile, start: int, dialect: Dialect) -> None:
    """Refuses a file that stops inside its last row, as far as the rows before it can show."""
    end = len(file.lines) - 1
    lines = [] if file.lines.ended else file.lines[max(start, end - 50) :]
    *earlier, last = [dialect.cells(line) for line in lines if is_row(line)] or [[]]
    if not earlier or not last:
        return
    tails = {len(_tail(row[len(last) - 1])) for row in earlier if len(row) >= len(last)}
    # A few typed numbers may be alike by chance, but not to four places.
    habit = len(tails) == 1 and (len(earlier) >= 10 or min(tails) > 4)
    fewer = dialect.separator is not None and len(last) < len(earlier[-1])
    if fewer or (habit and len(_tail(last[-1])) < min(tails)):
        fault = f"the file seems to be cut inside its last row, {quoted(lines[-1])}"
        ways = [way("without that row", last=end), way("with it", last=end + 1)]
        raise Doubt(fault, end, ways, "Fetch it again")


def _tail(cell: str) -> str:
    """What follows a number's whole part."""
    return cell.lstrip("+-−0123456789")


def bad_row(file: RawFile, body: Body, headings: list[Heading], bad: BadRow) -> Doubt:
    line, text = bad.line, file.lines[bad.line]
    is_title = all(body.dialect.is_text(cell) for cell in bad.cells[:1]) and not is_damaged_row(
        text
    )
    ways = either_side(line, body.start, line if is_title or bad.column is None else line + 1)
    is_headed = any(each.text for each in headings)
    codes = ["t" if each.is_time else "-" if each.is_beside_motion else "a" for each in headings]
    if not is_headed and len(codes) > 1 and _rises(body):
        codes[0] = "t"
    if bad.column is None:
        if body.dialect.is_text(bad.cells[len(headings)]) and len(codes) > 1:
            ways.insert(0, way("without the remarks", columns=":".join([*codes, "-"])))
        elif "t" not in codes and not is_headed:
            ways.append(way("all as one series", wrapped=""))
        fault = f"there are {len(bad.cells)} columns in {quoted(text)}, and {len(codes)} above it"
        return Doubt(fault, line, ways, "Give every row the same columns")
    if not is_title and (is_headed or "t" in codes) and codes[bad.column :][:1] == ["a"]:
        codes[bad.column] = "-"
        if "a" in codes:
            ways.insert(0, way(f"without column {bad.column + 1}", columns=":".join(codes)))
    what = quoted(text if is_title else bad.cells[bad.column][:24])
    return Doubt(f"{what} stands where a number is due", line, ways, "Correct that line")


def _rises(body: Body) -> bool:
    firsts = [body.dialect.number(cells[0]) or 0.0 for cells in body.sample[:20]]
    return len(firsts) > 2 and firsts == sorted(set(firsts))
