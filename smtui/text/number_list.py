"""A typed list of numbers, such as periods or frequencies."""

import math
import re

_MOST = 100_000
_PER_DECADE = 30
_SPAN = re.compile(r"(.+?)\.\.(.+?)(?::(\d{1,9}))?")


def read_numbers(text: str, percent: bool = False) -> tuple[float, ...]:
    """Each number once. Raises ValueError, saying what is wrong."""
    return tuple(dict.fromkeys(n for item in _items(text) for n in _numbers(item, percent)))


def _numbers(item: str, percent: bool) -> list[float]:
    if not (span := _SPAN.fullmatch(item)):
        return [_number(item, percent)]
    low, high = _number(span[1], percent), _number(span[2], percent)
    if not 1e-12 < low < high < 1e12:
        raise ValueError(f"{item} must rise from above 0, since it is spaced by logarithm")
    count = int(span[3]) if span[3] else 1 + math.ceil(_PER_DECADE * math.log10(high / low))
    if not 2 <= count <= _MOST:
        raise ValueError(f"{item} must have from 2 to {_MOST:,} values")
    return [float(f"{low * (high / low) ** (n / (count - 1)):.12g}") for n in range(count)]


def _number(text: str, takes_percent: bool) -> float:
    percent = takes_percent and text.endswith("%")
    try:
        number = float(text[: -1 if percent else None].replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"'{text[:40]}' is not a number")
    return number / 100 if percent else number


def _items(text: str) -> list[str]:
    """Between semicolons a comma is a decimal mark. Otherwise commas and spaces separate."""
    items = re.findall(r"[^;\s]+" if ";" in text else r"[^,\s]+", text.strip(" []"))
    if not items:
        raise ValueError("the list is empty")
    if ";" not in text and (items.count("0") > 1 or re.search(r"(?<![.\d])\d+,0\d", text)):
        raise ValueError("commas separate values, and decimals take a point")
    return items
