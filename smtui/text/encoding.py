"""The one place where bytes become text."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass

from smtui.errors import DataError, UsageError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# What GIS programs put in a .cpg file, where Python does not know the name.
_SPELLINGS = {"65001": "utf-8", "ansi": "cp1252", "oem": "cp437", "system": "cp1252"}
# Latin, Greek and Cyrillic letters, and the signs of units and of typography.
_EVERYDAY = re.compile("[\xa0°±²³µ·«»À-žȘ-țΆ-ώЁ-џ–—‘’“”…€№−]")
_EAST_ASIAN = "[\u3041-\u30ff\u4e00-\u9fff]"  # slow to compile, and seldom needed


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    guessed: bool  # a legacy code page, judged from the text: the user should be told


def codec_name(name: str) -> str:
    """Python's name for an encoding as people write it: 866, ANSI 1251, UTF8, 88591."""
    key = name.strip(" \t\r\n\x00\ufeff").lower()
    key = _SPELLINGS.get(key, key)
    if found := re.fullmatch(r"(?:iso)?[ _-]?8859[ _-]?(\d+)", key):
        key = f"iso8859-{found[1]}"
    elif found := re.fullmatch(r"(?:ansi|oem|dos|win|windows|cp)?[ _-]?(\d{3,4})", key):
        key = f"cp{found[1]}"
    try:
        b"    ".decode(key, "replace")  # refuses codecs that are not for text, such as base64
        return codecs.lookup(key).name
    except (LookupError, ValueError):
        raise UsageError(
            f"'{name.strip()}' is not an encoding. Try utf-8, cp866, cp1251, cp1252 or shift_jis"
        ) from None


def decode_text(data: bytes, encoding: str | None = None, prefer: Sequence[str] = ()) -> Decoded:
    """Decode by the byte-order mark, else by `encoding`, else by what the bytes look like.

    `prefer` names legacy code pages that are taken unless another clearly reads better.
    """
    for mark, marked in _MARKS:
        if data.startswith(mark):
            return _decode_marked(data[len(mark) :], marked, prefer)
    if encoding:
        name = codec_name(encoding)
        return _decode_strictly(data, wide_encoding(data) or name if name == "utf-16" else name)
    if wide := wide_encoding(data):
        return _decode_marked(data, wide, prefer)
    try:
        return Decoded(data.decode("utf-8"), "utf-8", guessed=False)
    except UnicodeDecodeError:
        name = detect_encoding(data, prefer)
        text = _mended_utf8(data) if name == "utf-8" else data.decode(name, "replace")
        return Decoded(text, name, guessed=True)


def decode_head(head: bytes) -> str:
    """The start of a file, for telling what it is. It may end inside a character."""
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    return head.decode(marked or wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff")


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark, known by the zero half of each ASCII character."""
    head = data[:4096].rstrip(b"\0")
    if 0 not in head:
        return None
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(2, len(head) // 10) or min(even, odd) * 8 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def detect_encoding(data: bytes, prefer: Sequence[str] = ()) -> str:
    """UTF-8 if the bytes are that, give or take a few strays; else the likeliest code page."""
    if _is_mostly_utf8(data):
        return "utf-8"
    from smtui.text.code_pages import likeliest

    return likeliest(data, [codec_name(name) for name in prefer])


def _is_mostly_utf8(data: bytes) -> bool:
    """A code page makes some valid UTF-8 by chance, but seldom the letters that people use."""
    text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    whole = len(text) - len(text.encode("ascii", "ignore")) - damaged
    if whole < damaged or whole >= 8 * damaged:
        return whole >= damaged
    return len(_EVERYDAY.findall(text)) + len(re.findall(_EAST_ASIAN, text)) // 2 >= damaged


def _mended_utf8(data: bytes) -> str:
    """A stray byte in UTF-8 is most often a letter that was pasted from a Western code page."""
    return re.sub(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"),
        data.decode("utf-8", "surrogateescape"),
    )


def _decode_marked(data: bytes, encoding: str, prefer: Sequence[str]) -> Decoded:
    if encoding == "utf-8":  # an editor can put the mark on text in another code page
        return decode_text(data, None, prefer)
    if len(data) % 2 and data[-1] in b"\n\x1a\0":  # added by a tool that knows only bytes
        data = data[:-1]
    try:
        return Decoded(data.decode(encoding).lstrip("\ufeff"), encoding, guessed=False)
    except UnicodeDecodeError as error:
        raise DataError(
            f"the {encoding.upper()} text is cut or damaged at byte {error.start}. "
            "Save the file again"
        ) from None


def _decode_strictly(data: bytes, encoding: str) -> Decoded:
    try:
        return Decoded(data.decode(encoding), encoding, guessed=False)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise DataError(
            f"line {line} is not {encoding} text. Name another --encoding, or leave it out"
        ) from None
