"""A table's file as UTF-8 with LF line ends, whatever it was saved as."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path

from smtui.errors import DataError
from smtui.formats.tables.layout import (
    plain_text,
)
from smtui.formats.workbooks.sheets import PercentSheet, content_of, is_workbook
from smtui.model.options import ReadOptions
from smtui.system.limits import MAX_FILE_BYTES
from smtui.system.pipes import as_called
from smtui.text.encoding import decode_text

_BLOCK_BYTES = 1 << 20


@dataclass(frozen=True)
class TextFile:
    name: str  # for messages
    data: bytes  # UTF-8, with LF line ends
    is_sheet: bool
    notices: list[str]
    shows_percent: bool = False  # its workbook has cells that show 0.5 as 50%

    @property
    def text(self) -> str:
        return self.data.decode()


def read_text(path: Path, options: ReadOptions) -> TextFile:
    name = as_called(str(path))
    if path.stat().st_size > MAX_FILE_BYTES:
        raise DataError(f"{name} is over the limit of {MAX_FILE_BYTES // 10**9} GB. Split it")
    data = path.read_bytes()
    is_sheet = is_workbook(data, path.name)
    data = content_of(data, str(path), options)
    shows_percent = isinstance(data, PercentSheet)
    if not options.encoding and _is_plain_utf8(data):
        if b"\r" in data and not re.search(rb"\r(?!\n)", data):
            data = data.replace(b"\r", b"")  # much quicker than the next
        elif b"\r" in data:
            data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        return TextFile(name, data.removeprefix(codecs.BOM_UTF8), is_sheet, [], shows_percent)
    try:
        decoded = decode_text(data, options.encoding)
    except DataError as error:
        raise DataError(f"{name}: {error}") from None
    said = f"text read as {decoded.encoding}. If it looks wrong, give --encoding"
    data = plain_text(decoded.text).encode(errors="replace")
    return TextFile(name, data, is_sheet, [said] if decoded.guessed else [], shows_percent)


def _is_plain_utf8(data: bytes) -> bool:
    """Whether decoding would change nothing, found without a second copy of it all."""
    if b"\0" in data or data.endswith(b"\x1a") or data.startswith(codecs.BOM_UTF8 * 2):
        return False
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for at in range(0, 0 if data.isascii() else len(data), _BLOCK_BYTES):
            decoder.decode(data[at : at + _BLOCK_BYTES], at + _BLOCK_BYTES >= len(data))
    except UnicodeDecodeError:
        return False
    return True
