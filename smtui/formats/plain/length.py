"""Refusing a plain file that has too many samples, without holding it in memory."""

import io
from typing import BinaryIO

import numpy as np

from smtui.errors import SmtuiError
from smtui.formats.parsing.reading import RawFile
from smtui.formats.plain.arrangement import arrange
from smtui.formats.plain.doubts import Doubt
from smtui.formats.plain.rows.text_sheet import read_sheet
from smtui.model.options import ReadOptions
from smtui.system.limits import MAX_SAMPLES
from smtui.text.encoding import wide_encoding

_CHUNK_BYTES = 1 << 18
_MARGIN = 1.001  # nearer to the limit than this, the samples are counted as they are read


def check_bytes(file: RawFile) -> None:
    if len(file.data) > 2 * MAX_SAMPLES:
        check_stream(file.name, io.BytesIO(file.data), file.options)


def check_stream(name: str, stream: BinaryIO, options: ReadOptions) -> None:
    """The first rows show how many words make a sample, and the rest are only counted."""
    head = stream.read(_CHUNK_BYTES)
    layout = options.plain_layout
    if layout.last or layout.width or not (words_each := _words_in_a_sample(head, options)):
        return
    code = {"utf-16-le": "<u2", "utf-16-be": ">u2"}.get(wide_encoding(head) or "", "u1")
    allowed, words = MAX_SAMPLES * _MARGIN * words_each + (layout.skip or 0), 0
    chunk = head
    while chunk and words <= allowed:
        words += _count_words(chunk, code)
        chunk = stream.read(_CHUNK_BYTES)
    if words > allowed:
        fault = f"it is over the limit of {MAX_SAMPLES // 10**6} million samples in a component"
        raise RawFile(name, b"").error(fault, None, "Split the record into shorter ones")


def _count_words(data: bytes, code: str = "u1") -> int:
    codes = np.frombuffer(data, code, len(data) // np.dtype(code).itemsize)
    inside = (codes > ord("*")) & (codes != ord(",")) & (codes != ord(";"))
    return int(np.count_nonzero(inside[:-1] > inside[1:]))


def _words_in_a_sample(head: bytes, options: ReadOptions) -> float | None:
    """Of the longest series. None where the first rows cannot be read."""
    text = RawFile("", head, options).head
    text = text.rpartition("\n" if text.count("\n") > 1 else " ")[0] + "\n"
    file, layout = RawFile("", text.encode()), options.plain_layout
    try:
        sheet = read_sheet(file, layout)
    except (Doubt, SmtuiError):
        return None
    try:
        samples = arrange(sheet, layout).count
    except Doubt:  # rows of zeros show nothing, and many columns are likely to be one series
        samples = sheet.values.size if len(sheet.headings) > 3 else len(sheet.values)
    return _count_words(file.lines.ascii(sheet.line(0) or 0, len(file.lines)) + b"\n") / samples
