""".xlsx, .xls and .ods files, known by their content, and the text of one of their sheets."""

import codecs
import io
import os
import re
import shlex
import sys
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from smtui.errors import DataError
from smtui.formats.parsing.reading import NotARecord
from smtui.formats.parsing.unit_names import fraction_in
from smtui.model.options import ReadOptions, layout_text
from smtui.system.limits import (
    ARCHIVE_RATIO_FLOOR_BYTES,
    MAX_ARCHIVE_RATIO,
    MAX_FILE_BYTES,
    too_large,
)
from smtui.text.display import first_few, printable

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".ods")  # of those that are zip files

_CONVERTER = Path(__file__).with_name("converter.py")
_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_PARTS = {"xl/workbook.xml", "xl/workbook.bin"}
_OPEN_SPREADSHEET = b"application/vnd.oasis.opendocument.spreadsheet"
_STREAMS = [f"{name}\0".encode("utf-16-le") for name in ("Workbook", "Book")]
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
# What the converter may use: a floor, and then so much for each byte of the unpacked workbook.
_LEAST_BYTES, _BYTES_A_BYTE = 400_000_000, 16
_LEAST_SECONDS, _BYTES_A_SECOND = 10, 1_000_000
_TITLE_BYTES = 16384
_OF_PROSE = re.compile(r"(?i)note|read ?me|info|about|cover|summary")
_TOO_LARGE = "Delete any stray cell far from the rest, or save the sheet as CSV"


class PercentSheet(bytes):
    """The text of a sheet that names a percentage, in a workbook that shows 0.5 as 50%."""


class UnchosenSheet(NotARecord):
    """`sheets` has the names to choose from."""

    sheets: Sequence[str] = ()


def content_of(data: bytes, name: str, options: ReadOptions) -> bytes:
    """A workbook's sheet as CSV, and any other file as it is."""
    if not is_workbook(data, name):
        return data
    return sheet_text(data, name, options.layout_items.get("sheet", ""))


def head_of(path: Path, options: ReadOptions, size: int) -> bytes:
    """The start of what `content_of` gives."""
    with path.open("rb") as file:
        head = file.read(size)
        if not may_be_workbook(head, path.name):
            return head
        if path.stat().st_size > MAX_FILE_BYTES:
            raise too_large(str(path))
        return content_of(head + file.read(), str(path), options)[:size]


def may_be_workbook(start: bytes, name: str) -> bool:
    """From a file's first bytes. An office document's zip starts with a part of a known name."""
    if not start.startswith(_ZIP):
        return start.startswith(_COMPOUND)
    parts = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/", b"mimetype")
    return name.lower().endswith(SUFFIXES) or start[30:].startswith(parts)


def is_workbook(data: bytes, name: str) -> bool:
    if not may_be_workbook(data[:64], name):
        return False
    if name.lower().endswith((*SUFFIXES, ".xls")):
        return True
    if data.startswith(_COMPOUND):
        return any(stream in data for stream in _STREAMS)
    return _OPEN_SPREADSHEET in data[:200] or not _PARTS.isdisjoint(_sizes(data))


def unpacked_size(data: bytes) -> int:
    return max(sum(_sizes(data).values()), len(data))


@lru_cache(maxsize=1)  # a file is asked in turn whether it holds soils, a table or a record
def sheet_text(data: bytes, name: str, sheet: str) -> bytes:
    """CSV in UTF-8, with a byte-order mark so that no --encoding applies to it."""
    import json

    if data.startswith(_COMPOUND) and _ENCRYPTED in data:
        raise DataError(f"{name} needs a password. Save it without one")
    line, _, text = _convert(data, name, sheet).partition(b"\n")
    answer = json.loads(line)
    if answer.get("error") == "PasswordError":
        raise DataError(f"{name} needs a password. Save it without one")
    if answer.get("error") == "ModuleNotFoundError":
        raise DataError(f"{name}: reading workbooks needs python-calamine. Install smtui again")
    if re.search("(?i)limit|maximum|too (many|large)", answer.get("detail", "")):
        raise DataError(f"{name} spans more cells than the limit for a sheet. {_TOO_LARGE}")
    if "error" in answer:
        raise DataError(
            f"{name}: the workbook is damaged or cut short ({printable(answer['detail'])}). "
            "Open it in a spreadsheet, and save it again"
        )
    if not answer["chosen"]:
        raise _unchosen(name, sheet, answer["sheets"])
    if not text.strip():
        raise NotARecord(f"{name}: the sheet is empty. Name another with --layout sheet=NAME")
    start = text[:_TITLE_BYTES].decode(errors="replace").lower()
    if "%" in start or fraction_in(start) == 0.01:
        from smtui.formats.workbooks.percent_cells import has_percent_cells

        if has_percent_cells(data, _kind(data)):
            return PercentSheet(codecs.BOM_UTF8 + text)
    return codecs.BOM_UTF8 + text


def _convert(data: bytes, name: str, sheet: str) -> bytes:
    import subprocess
    import tempfile

    size = unpacked_size(data)
    if size > max(ARCHIVE_RATIO_FLOOR_BYTES, MAX_ARCHIVE_RATIO * len(data)):
        raise DataError(
            f"{name} expands over the limit of {MAX_ARCHIVE_RATIO}-fold past "
            f"{ARCHIVE_RATIO_FLOOR_BYTES // 10**6} MB. If you trust it, save the sheet as CSV"
        )
    if size > MAX_FILE_BYTES:
        raise too_large(name)
    most_bytes = _LEAST_BYTES + _BYTES_A_BYTE * size
    limits = str(most_bytes), str(_LEAST_SECONDS + size // _BYTES_A_SECOND)
    # calamine says what is wrong with a workbook only when a suffix tells it the kind.
    with tempfile.TemporaryDirectory(prefix="smtui-") as folder:
        (copy := Path(folder, f"book.{_kind(data)}")).write_bytes(data)
        done = subprocess.run(
            [sys.executable, "-P", "-S", _CONVERTER, *limits, copy, sheet],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
    if done.returncode:
        raise DataError(
            f"{name}: its cells are spread too far, or are too many, to read within the limit of "
            f"{most_bytes // 10**6:,} MB and {limits[1]} s for a workbook of its size. {_TOO_LARGE}"
        )
    return done.stdout


def _kind(data: bytes) -> str:
    if data.startswith(_COMPOUND):
        return "xls"
    parts = _sizes(data)
    return "ods" if "content.xml" in parts else "xlsb" if "xl/workbook.bin" in parts else "xlsx"


def _sizes(data: bytes) -> dict[str, int]:
    """Of the parts of a zip file. Nothing for any other file, or a damaged one."""
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as parts:
            return {part.filename: part.file_size for part in parts.infolist()}
    except (zipfile.BadZipFile, OSError, ValueError, RuntimeError, EOFError):
        return {}


def _unchosen(name: str, wanted: str, sheets: list[str]) -> DataError:
    if not sheets:
        return NotARecord(f"{name} is empty: none of its sheets has a cell")
    listed = printable(first_few(sheets, 20))
    likeliest = min(sheets, key=lambda each: bool(_OF_PROSE.search(each)))
    example = shlex.quote(layout_text({"sheet": printable(likeliest)}))
    fault = f"has no sheet '{printable(wanted)}'" if wanted else "has several sheets"
    error = UnchosenSheet(
        f"{name} {fault}. Name one of {listed}, as in: --layout {example}",
        "workbooks in which a sheet must be named, with --layout sheet=NAME",
    )
    error.sheets = sheets
    return error
