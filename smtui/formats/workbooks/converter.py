"""The process that turns a sheet into CSV. It imports nothing of smtui's, so it starts at once.

calamine lays a sheet out as a full grid, and aborts the process if that cannot be allocated. A
few bytes can ask for a grid of billions of cells, so it works apart from smtui and within limits.

The arguments are the most bytes and seconds to use, the workbook, and the sheet's name or number
if one is wanted. The answer is a line of JSON, and then the CSV.
"""

import csv
import io
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import chain, pairwise
from typing import Any, TextIO

OUT_OF_MEMORY = 3  # the exit status


def main(most_bytes: str, most_seconds: str, path: str, wanted: str = "") -> int:
    _limit(AS=int(most_bytes), CPU=int(most_seconds), CORE=0)
    with io.TextIOWrapper(sys.stdout.buffer, "utf-8", "replace", newline="") as out:
        try:
            from python_calamine import CalamineWorkbook

            book = CalamineWorkbook.from_path(path)
            names, sheet = _choose(book, wanted)
        except MemoryError:
            return OUT_OF_MEMORY
        except BaseException as error:  # a panic in Rust is no Exception
            print(json.dumps({"error": type(error).__name__, "detail": str(error)[:200]}), file=out)
            return 0
        print(json.dumps({"sheets": names, "chosen": sheet is not None}), file=out)
        try:
            if sheet is not None and sheet.height:
                _write(sheet, out)
        except MemoryError:
            return OUT_OF_MEMORY
    return 0


def _limit(**limits: int) -> None:
    with suppress(ImportError):
        import resource

        for name, most in limits.items():
            kind = getattr(resource, f"RLIMIT_{name}")
            held = resource.getrlimit(kind)[0]
            most = most if held == resource.RLIM_INFINITY else min(most, held)
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def _choose(book: Any, wanted: str) -> tuple[list[str], Any]:
    """The sheets that there are to choose from, and the one that is wanted or the only one."""
    names = [each.name for each in book.sheets_metadata if str(each.typ).endswith("WorkSheet")]
    if wanted:
        named = [name for name in names if name == wanted]
        named += [name for name in names if name.strip().casefold() == wanted.casefold()]
        named += [name for number, name in enumerate(names, 1) if str(number) == wanted]
        return names, book.get_sheet_by_name(named[0]) if named else None
    filled, only = [], None
    for name in names:
        if (sheet := book.get_sheet_by_name(name)).height:
            filled.append(name)
            only = sheet if len(filled) == 1 else None
    return filled, only


def _write(sheet: Any, out: TextIO) -> None:
    """A line for each row, so that a line's number in a message is the row's."""
    writer = csv.writer(out, lineterminator="\n")
    for row in _with_midnights(sheet.iter_rows()):
        cells = [_text(cell) for cell in row] if row.count("") < len(row) else []
        if len(cells) == 1:  # a text file that was pasted into one column keeps its own separators
            out.write(f"{cells[0]}\n")
        else:
            writer.writerow(cells)


def _with_midnights(rows: Iterator[list[Any]]) -> Iterator[list[Any]]:
    """calamine gives a moment at midnight as a date. Among the times of samples it is one too."""
    above: list[Any] = []
    for row, below in pairwise(chain(rows, [[]])):
        if date in map(type, row):
            for at, cell in enumerate(row):
                near = [
                    x for x in (*above[at : at + 1], *below[at : at + 1]) if type(x) is datetime
                ]
                if type(cell) is date and near:
                    midnight = datetime(cell.year, cell.month, cell.day)
                    if any(abs(each - midnight) <= timedelta(seconds=1) for each in near):
                        row[at] = midnight
        yield (above := row)


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")  # the fewest digits that give this very number
    if isinstance(cell, str):
        return cell if cell.isprintable() else " ".join(cell.splitlines())
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell).lower()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
