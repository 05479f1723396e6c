"""Whether a workbook shows cells as percentages, which calamine does not tell."""

import io
import re
import zipfile
import zlib

_MOST_BYTES = 8_000_000  # of a part
_BUILT_IN = {9, 10}  # 0% and 0.00%
_XLS_FORMAT = re.compile(rb"\x1e\x04.\0(..)(.)\0([\0\1])", re.DOTALL)
_XLS_STYLE = re.compile(rb"\xe0\0\x14\0..(..)(.)", re.DOTALL)


def has_percent_cells(data: bytes, kind: str) -> bool:
    """In any of its sheets. True where its formats cannot be read."""
    if kind == "xls":
        return _in_xls(data[:_MOST_BYTES])
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as parts:
            name = "content.xml" if kind == "ods" else "xl/styles.xml"
            if name not in parts.namelist():
                return kind == "xlsb"
            with parts.open(name) as part:
                text = part.read(_MOST_BYTES).decode(errors="replace")
    except (zipfile.BadZipFile, zlib.error, OSError, ValueError, RuntimeError, EOFError):
        return True
    return 'value-type="percentage"' in text if kind == "ods" else _in_xlsx(text)


def _is_percent(code: str) -> bool:
    """A sign in quotes is only printed, and does not multiply."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", code.replace("&quot;", '"'))


def _in_xlsx(styles: str) -> bool:
    formats = set(_BUILT_IN)
    for tag in re.findall(r"<(?:\w{1,9}:)?numFmt [^>]{1,500}", styles):
        number = re.search(r'numFmtId="(\d{1,9})"', tag)
        code = re.search(r'formatCode="([^"]*)"', tag)
        if number and code and _is_percent(code[1]):
            formats.add(int(number[1]))
    of_cells = styles.partition("cellXfs")[2].partition("cellXfs")[0]
    return any(int(each) in formats for each in re.findall(r'numFmtId="(\d{1,9})"', of_cells))


def _in_xls(data: bytes) -> bool:
    formats = set(_BUILT_IN)
    for found in _XLS_FORMAT.finditer(data):
        is_wide = found[3] == b"\1"
        code = data[found.end() : found.end() + found[2][0] * (1 + is_wide)]
        if _is_percent(code.decode("utf-16-le" if is_wide else "latin-1", "replace")):
            formats.add(int.from_bytes(found[1], "little"))
    return any(
        int.from_bytes(number, "little") in formats and not flags[0] & 4  # 4 marks a named style
        for number, flags in _XLS_STYLE.findall(data)
    )
