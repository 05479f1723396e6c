"""NIED's CSV of K-NET and KiK-net: headings over values, each behind '#', then a row a sample."""

import re
from itertools import pairwise

import numpy as np

from smtui.errors import DataError
from smtui.formats.parsing import header
from smtui.formats.parsing.blank_separated import check_last_number, parse_block, parse_word
from smtui.formats.parsing.channels import channel_direction, sensor_name
from smtui.formats.parsing.reading import RawFile, Reading, make_component
from smtui.formats.parsing.sampling import check_count, check_interval
from smtui.formats.parsing.timed_rows import check_times
from smtui.formats.parsing.unit_names import require_unit
from smtui.model.table import Floats
from smtui.text.display import printable

NAME = "K-NET/KiK-net CSV"

_TITLE = re.compile(r'(.*\n)?\s*"?# ?(K-?NET|KiK-?net) CSV', re.IGNORECASE)
_LONGEST_HEADER = 60
_JST = header.ZONES["JST"]
_COLUMN = re.compile(r"([^(]*)(?:\((.*)\))?\s*")
_HEADING = r"^(origin|latitude|longitude|depth|magnitude|code|sampling|duration)"
_KIKNET = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


def detect(file: RawFile) -> bool:
    return bool(_TITLE.match(file.head[:300]))


def read(file: RawFile) -> list[Reading]:
    file = file.preferring("cp932")
    top = file.header(0, min(len(file.lines), _LONGEST_HEADER))
    found = (re.match(r'(?i)\s*"?# ?Time"? *([,;\t])', text) for text in top)
    line, mark = next(((at, each[1]) for at, each in enumerate(found) if each), (0, ""))
    if not mark:
        raise file.error("the line of headings that starts '#Time' is absent", len(top) - 1)
    rows = [_cells(text, mark if mark in text else ",") for text in top[: line + 1]]
    stated = _stated([row for row in rows if row])
    rate, duration = (header.number(stated.get(name)) for name in ("sampling", "duration"))
    dt = check_interval(file, 1 / rate if rate else None, line)
    count = check_count(file, None if duration is None else round(duration / dt, 0), line)
    headings = rows[-1][2:]
    if not headings:
        raise file.error("no column of samples is headed", line)
    table = _table(file, line + 1, len(headings) + 1, mark)
    if len(table) != count:
        fault = f"there are {len(table):,} rows of samples where the header gives {count:,}"
        raise file.error(fault, len(file.lines) - 1)
    check_times(file, table[:, 0], dt, line + 1)
    clock = _cells(file.header(line + 1, 1)[0], mark)[0]
    # A spreadsheet saves the clock without its seconds.
    start = header.instant(clock, "ymd", _JST) if clock.count(":") == 2 else None
    readings = []
    for heading, values in zip(headings, table.T[1:], strict=True):
        named = _COLUMN.fullmatch(heading)
        label = named[1].strip().replace("-", "") if named else heading
        channel = _KIKNET.get(label, label)
        unit = require_unit(file, (named and named[2]) or "", line)
        component = make_component(
            (values - values.mean()) * unit.factor,  # the recorder's offset is still in them
            dt,
            f"{unit.motion}-UC",
            _facts(stated) | channel_direction(channel),
            start=start,
            channel=channel,
        )
        readings.append(Reading(component, sensor_name("", channel)))
    return readings


def _cells(line: str, mark: str) -> list[str]:
    """A spreadsheet adds quotes and empty cells, and may use a decimal comma."""
    text = line.replace('"', "").strip().lstrip("#").rstrip(f"{mark} ")
    text = text if mark == "," else text.replace(",", ".")
    return [cell.strip() for cell in text.split(mark)] if text else []


def _stated(rows: list[list[str]]) -> dict[str, str]:
    """Values by the first word of the heading above them. The station's position is marked."""
    stated: dict[str, str] = {}
    for names, values in pairwise(rows):
        words = [header.find(_HEADING, name).lower() for name in names]
        if words[0] in ("origin", "code", "sampling", "duration"):
            prefix = "station " if words[0] == "code" else ""
            stated |= {prefix + word: text for word, text in zip(words, values, strict=False)}
    return stated


def _facts(stated: dict[str, str]) -> header.Facts:
    def number(name: str) -> float | None:
        return header.number(stated.get(name))

    return {
        **header.origin(header.instant(stated.get("origin", ""), "ymd", _JST)),
        **header.position("EV", number("latitude"), number("longitude")),
        "EVDEPTH": number("depth"),
        **header.magnitude({"MJ": number("magnitude")}, "JMA"),
        "STID": stated.get("station code"),
        **header.position("ST", number("station latitude"), number("station longitude")),
    }


def _table(file: RawFile, start: int, columns: int, mark: str) -> Floats:
    """The numbers that follow each row's clock time."""
    stop, separator = len(file.lines), mark.encode()
    check_count(file, stop - start, start - 1)
    blocks = []
    for first, last in file.lines.batches(start, stop):
        text = file.lines.ascii(first, last).replace(b'"', b"")
        text = text if mark == "," else text.replace(b",", b".")
        rows = [row.partition(separator)[2].rstrip(separator + b" ") for row in text.split(b"\n")]
        even = all(row.count(separator) == columns - 1 or not row for row in rows)
        block = parse_block(b" ".join(rows).replace(separator, b" ")) if even else None
        if block is None or len(block) != columns * sum(map(bool, rows)):
            raise _fault(file, first, [row.split(separator) for row in rows], columns)
        for line in (at for at, row in enumerate(rows, first) if not row):
            if file.lines[line].strip(f'{mark} "\t'):
                raise file.error("a row of samples is due", line)
        blocks.append(block)
    last_rows = file.lines.ascii(max(start, stop - 60), stop).replace(b'"', b"").split(b"\n")
    ends = b"\n".join(row.rpartition(separator)[2].strip() for row in last_rows)
    if not file.lines.ended:
        check_last_number(RawFile(file.name, b"\n" * max(start, stop - 60) + ends), start)
    return np.concatenate(blocks).reshape(-1, columns)


def _fault(file: RawFile, first: int, rows: list[list[bytes]], columns: int) -> DataError:
    for line, cells in enumerate(rows, first):
        if len(cells) != columns and any(cells):
            return file.error(f"there are {len(cells)} numbers where {columns} are due", line)
        for cell in cells if any(cells) else ():
            if parse_word(cell) is None:
                word = printable(cell[:24].decode())
                return file.error(f"'{word}' stands where a number is due", line)
    return file.error("the samples cannot be read", first)
