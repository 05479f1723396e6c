"""Headers made of `label: value` lines, whatever the case, spacing and punctuation of a label."""

import re
import unicodedata
from collections.abc import Iterable

from smtui.formats.parsing.header import NUMBER, last_digit, number
from smtui.formats.parsing.reading import RawFile

_LONGEST_HEADER = 400  # lines
_ROW_OF_NUMBERS = re.compile(r"\s*[-+]?\.?\d[-+\d.,EeDd\s]*")


class Labels:
    """Values by the start of their label. A line with a blank label continues the one before."""

    def __init__(self, lines: Iterable[str], mark: str = ":") -> None:
        self._values: dict[str, str] = {}
        self._places: dict[str, tuple[int, str]] = {}
        key = ""
        for line, text in enumerate(lines):
            label, found, value = text.partition(mark)
            if found and label.strip():
                key = _key(label)
                self._values.setdefault(key, value.strip())
                self._places.setdefault(key, (line, label))
            elif found and key:
                self._values[key] = f"{self._values[key]} {value.strip()}".strip()

    def text(self, *labels: str) -> str:
        return self._values.get(self._find(labels), "")

    def number(self, *labels: str) -> float | None:
        return number(self.text(*labels))

    def matching(self, pattern: str) -> list[str]:
        """The values whose labels, as capitals and digits alone, start with this pattern."""
        return [value for key, value in self._values.items() if re.match(pattern, key)]

    def line(self, *labels: str) -> int | None:
        return self._places.get(self._find(labels), (None, ""))[0]

    def label(self, *labels: str) -> str:
        """The label as the file spells it, where it holds a unit or a time zone."""
        return self._places.get(self._find(labels), (None, ""))[1]

    def _find(self, labels: Iterable[str]) -> str:
        for wanted in map(_key, labels):
            if wanted in self._values:
                return wanted
            if found := next((key for key in self._values if key.startswith(wanted)), ""):
                return found
        return "?"


def first_numbers(file: RawFile, start: int = 0) -> int:
    """The first line that holds only numbers, where a header of no fixed length ends."""
    for line, text in enumerate(file.lines[start : start + _LONGEST_HEADER], start):
        if _ROW_OF_NUMBERS.fullmatch(text):
            return line
    raise file.error("there are no samples after the header", len(file.lines) - 1)


def stated_peak(text: str, factor: float = 1.0) -> tuple[float | None, float]:
    """The largest size among the numbers in the text, and the worth of its last digit."""
    words = re.findall(NUMBER, text)
    if not words:
        return None, 0.0
    word = max(words, key=lambda each: abs(float(each)))
    return abs(float(word)) * factor, last_digit(word) * factor


def _key(label: str) -> str:
    return re.sub("[^A-Z0-9]", "", unicodedata.normalize("NFKD", label).upper())
