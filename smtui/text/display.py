"""Values as text for people. Text from files stays text: no control character gets through."""

import math
import re
from collections.abc import Sequence

from smtui.model.field import Field, Value

MISSING = "-"

# C0 and C1 controls, line separators, the marks that reorder text, and undecodable bytes.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """One line that is safe for a terminal: breaks become spaces, other controls a '?'."""
    return _UNSAFE.sub(lambda found: " " if found[0] in "\t\r\n" else "?", text)


def printable_lines(text: str) -> str:
    return "\n".join(printable(line) for line in text.split("\n"))


def date_text(number: float) -> str:
    year, rest = divmod(int(number), 10000)
    return f"{year:04d}-{rest // 100:02d}-{rest % 100:02d}"


def time_text(number: float) -> str:
    hours, rest = divmod(round(number * 1000), 10_000_000)
    minutes, milliseconds = divmod(rest, 100_000)
    seconds = f"{milliseconds / 1000:06.3f}".rstrip("0").rstrip(".")
    return f"{hours:02d}:{minutes:02d}:{seconds}"


def number_text(number: float, digits: int = 6) -> str:
    """At most `digits` significant digits, with no exponent for everyday sizes."""
    if number and math.isfinite(number) and 10 ** (digits - 1) <= abs(number) < 1e15:
        return f"{number:.0f}"
    return f"{number + 0.0:.{digits}g}"


def show(field: Field, value: Value | None) -> str:
    """A cell as it appears on screen. A stored number keeps every digit that was stored."""
    if value is None:
        return MISSING
    if isinstance(value, str):
        return printable(value)
    if field.kind == "date":
        return date_text(value)
    if field.kind == "time":
        return time_text(value)
    if field.kind == "logical":
        return "true" if value else "false"
    return number_text(value, 6 if field.decimals is None else 15)


def count_of(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def first_few(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)
