"""What the user can tell a reader that a file does not say."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from smtui.errors import UsageError

SHORTEST_INTERVAL, LONGEST_INTERVAL = 1e-7, 1000.0  # s: what SMPRATE can hold

# Each setting of a layout, in the order in which they are written, with an example of its value.
_EXAMPLES = {
    "sheet": "2",
    "variable": "acc",
    "skip": "3",
    "last": "2000",
    "decimal": "comma",
    "width": "10",
    "pairs": "",
    "wrapped": "",
    "transposed": "",
    "columns": "t:N:E:-",
    "count": "2000",
    "dt": "0.01",
    "units": "g",
    "scale": "0.01",
    "table": "",
}
_ALIASES = {"unit": "units", "column": "columns", "cols": "columns", "var": "variable"}
_FLAGS = "|".join(name for name, example in _EXAMPLES.items() if not example)
_NAME = re.compile(r"[\s,;]*([^\s,;=]+)\s*(=\s*)?")
_QUOTED = re.compile(r"""(["'])(.*?)\1(?=[\s,;]|$)""")
_NEXT = re.compile(rf"[\s,;]+(?=[^\s,;=]+\s*=|(?:{_FLAGS})(?:[\s,;]|$))|[\s,;]*$", re.I)
_NEXT_AFTER_NAME = re.compile(rf"\s*,|[\s;]+(?=(?:{'|'.join(_EXAMPLES)})\s*=)|\s*$", re.I)
_PER_SECOND = {"": 1, "s": 1, "sec": 1, "ms": 1000}


@dataclass(frozen=True)
class PlainLayout:
    """What a layout says of a plain record. Whatever it leaves out is taken from the file."""

    variable: str = ""  # of a MATLAB file; several are parted by colons
    skip: int | None = None  # lines at the top that are not looked at
    last: int | None = None  # the last line that is, from 1
    decimal: str = ""  # a point or a comma
    width: int | None = None  # characters in each number, where they may touch
    pairs: bool = False
    wrapped: bool = False
    transposed: bool = False  # each row is a series
    columns: tuple[str, ...] = ()
    count: int | None = None
    dt: float | None = None  # s
    units: tuple[str, ...] = ()  # one for all the series, or one for each
    scale: tuple[float, ...] = ()  # likewise


@dataclass(frozen=True)
class ReadOptions:
    """Raises `UsageError` for an impossible interval or layout."""

    encoding: str | None = None
    dt: float | None = None  # s, for plain columns of numbers
    units: str | None = None  # for files that name none
    sample_type: str | None = None  # a NumPy type such as >f4, for foreign .W files
    layout: str | None = None  # as typed: skip=3,columns=t:N:E,units=g

    def __post_init__(self) -> None:
        if self.dt is not None and not SHORTEST_INTERVAL <= self.dt < LONGEST_INTERVAL:
            raise UsageError(
                f"--dt is {self.dt:g}, which is no sampling interval. Give seconds, such as 0.01"
            )
        if self.layout:
            _plain_layout(self.layout_items)

    @property
    def layout_items(self) -> dict[str, str]:
        """The layout's settings by name. One without a value, such as `table`, has ''."""
        return _items(self.layout or "")

    @property
    def plain_layout(self) -> PlainLayout:
        return _plain_layout(self.layout_items)

    @property
    def forces_table(self) -> bool:
        return "table" in self.layout_items

    @property
    def forces_record(self) -> bool:
        """Whether the layout says something that only a record can have."""
        return not self.forces_table and self.plain_layout != PlainLayout()


def layout_text(items: Mapping[str, str]) -> str:
    """Settings as they are typed after --layout."""

    def written(name: str, value: str) -> str:
        if name in ("sheet", "variable") and re.search(r"""[,;=]|^[\s"']|\s$""", value):
            value = f"'{value}'" if '"' in value else f'"{value}"'
        return f"{name}={value}" if value else name

    return ",".join(written(name, items[name]) for name in _EXAMPLES if name in items)


def _items(text: str) -> dict[str, str]:
    items: dict[str, str] = {}
    at = 0
    while found := _NAME.match(text, at):
        name, value, at = _ALIASES.get(found[1].lower(), found[1].lower()), "", found.end()
        if name not in _EXAMPLES:
            raise _unknown(found[1])
        if found[2] and (quoted := _QUOTED.match(text, at)):
            value, at = quoted[2], quoted.end()
        elif found[2]:
            end = (_NEXT_AFTER_NAME if name in ("sheet", "variable") else _NEXT).search(text, at)
            assert end
            value, at = text[at : end.start()], end.end()
        if bool(value) != bool(_EXAMPLES[name]):
            raise _wrong(name, "takes no value" if value else "needs a value")
        if items.setdefault(name, value) != value:
            raise UsageError(f"--layout gives {name} twice. Keep one")
    if text[at:].strip(" \t\n,;"):
        raise _unknown(text[at:].strip(" \t\n,;"))
    return items


def _unknown(word: str) -> UsageError:
    from difflib import get_close_matches

    near = get_close_matches(word.lower(), _EXAMPLES, 1)
    advice = f"Did you mean {near[0]}?" if near else f"Use {', '.join(_EXAMPLES)}"
    return UsageError(f"--layout has no setting '{word[:40]}'. {advice}")


def _wrong(name: str, fault: str) -> UsageError:
    return UsageError(f"in --layout, {name} {fault}, as in {layout_text({name: _EXAMPLES[name]})}")


def _plain_layout(items: Mapping[str, str]) -> PlainLayout:
    if len(orders := [name for name in ("pairs", "wrapped", "transposed") if name in items]) > 1:
        raise UsageError(f"--layout has both {orders[0]} and {orders[1]}. Keep one")
    if "table" in items and (others := [name for name in items if name not in ("table", "sheet")]):
        raise UsageError(f"--layout has table, but {others[0]} is for a record. Keep one")
    marks = {"": "", "point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
    if (decimal := marks.get(items.get("decimal", "").lower())) is None:
        raise _wrong("decimal", "is point or comma")
    layout = PlainLayout(
        variable=items.get("variable", ""),
        skip=_whole(items, "skip", 0),
        last=_whole(items, "last", 1),
        decimal=decimal,
        width=_whole(items, "width", 1),
        pairs="pairs" in items,
        wrapped="wrapped" in items,
        transposed="transposed" in items,
        columns=_list(items, "columns", r"\s*[:,]\s*|\s+"),
        count=_whole(items, "count", 1),
        dt=_interval(items["dt"]) if "dt" in items else None,
        units=_list(items, "units", r"\s*:\s*"),
        scale=tuple(map(_number, _list(items, "scale", r"\s*:\s*"))),
    )
    if not all(0 < abs(each) < math.inf for each in layout.scale):
        raise _wrong("scale", "is a number other than 0")
    if layout.last is not None and layout.last <= (layout.skip or 0):
        raise UsageError("in --layout, skip and last leave no line between them")
    return layout


def _whole(items: Mapping[str, str], name: str, least: int) -> int | None:
    if name not in items:
        return None
    if not re.fullmatch("[0-9]{1,12}", items[name]) or int(items[name]) < least:
        raise _wrong(name, f"is a whole number from {least}")
    return int(items[name])


def _list(items: Mapping[str, str], name: str, gap: str) -> tuple[str, ...]:
    words = tuple(re.split(gap, items[name].strip())) if name in items else ()
    if not all(words):
        raise _wrong(name, "has a word between each two colons")
    return words


def _number(text: str) -> float:
    """From 0.01, 0,01, 1/100 or 10^-2. NaN for anything else, such as 1,000."""
    if re.search(r"(?<![\d.,])[1-9]\d{0,2},\d{3}(?!\d)", text):
        return math.nan
    plain = re.sub(r"(?<![\d.])10(\^|\*\*)", "1e", text.replace(",", ".").replace("−", "-"))
    top, slash, bottom = plain.partition("/")
    try:
        return float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _interval(text: str) -> float:
    found = re.fullmatch(r"(.*?)\s*(s|sec|ms|hz|)", text.strip().lower(), re.S)
    assert found
    number = _number(found[1])
    dt = (1 / number if number else 0) if found[2] == "hz" else number / _PER_SECOND[found[2]]
    if not SHORTEST_INTERVAL <= dt < LONGEST_INTERVAL:
        raise _wrong("dt", "is the sampling interval in seconds")
    return dt
