"""A MATLAB file: its arrays are columns under their names, and its scalars and texts a title."""

import math
import re
import struct
import zlib
from functools import lru_cache, partial

import numpy as np

from smtui.formats.parsing.reading import RawFile, Reading
from smtui.formats.parsing.sampling import check_count
from smtui.formats.plain.doubts import Doubt, quoted, read_or_ask, way
from smtui.formats.plain.headings import Heading, read_heading
from smtui.formats.plain.interpretation import interpret
from smtui.formats.plain.matlab.variables import Variable, read_variables
from smtui.formats.plain.sheet import MOST_COLUMNS, Sheet
from smtui.formats.plain.text import check_layout
from smtui.formats.plain.titles.lines import read_statements
from smtui.model.options import ReadOptions
from smtui.model.table import Floats

_FEWEST_SAMPLES = 8  # a shorter array is a setting, unless the layout names it
_MOST_LISTED = 8
_DAMAGE = (
    ValueError,
    LookupError,
    RuntimeError,
    ArithmeticError,
    OSError,
    struct.error,
    zlib.error,
)


def read_arrays(file: RawFile) -> list[Reading]:
    check_layout(file.options)
    try:
        variables = read_variables(file)
    except _DAMAGE:
        raise file.error("the MATLAB file is cut or damaged") from None
    sheet_of = lru_cache(maxsize=1)(partial(_sheet, file, variables))

    def attempt(options: ReadOptions) -> list[Reading]:
        return interpret(file, sheet_of(options.plain_layout.variable), options)

    return read_or_ask(file, attempt)


def _sheet(file: RawFile, variables: list[Variable], names: str) -> Sheet:
    arrays = [each for each in variables if each.load and math.prod(each.shape) > 1]
    chosen = _named(arrays, names) if names else _only_choice(file, variables, arrays)
    try:
        tables = [_table(file, each) for each in chosen]
        title = [line for each in variables if _is_beside(each, chosen) and (line := _line(each))]
    except (*_DAMAGE, StopIteration):
        raise file.error("the MATLAB file is cut or damaged") from None
    values = tables[0]
    if len(tables) > 1:
        values = np.full(
            (max(map(len, tables)), sum(x.shape[1] for x in tables)), np.nan, order="F"
        )
        for table, end in zip(tables, np.cumsum([x.shape[1] for x in tables]), strict=True):
            values[: len(table), end - table.shape[1] : end] = table
    headings = [
        _heading(each) if table.shape[1] == 1 else Heading(f"{each.name}(:,{at + 1})", f"C{at + 1}")
        for each, table in zip(chosen, tables, strict=True)
        for at in range(table.shape[1])
    ]
    said = read_statements((None, line) for line in title)
    left_out = [quoted(each.name) for each in arrays if each not in chosen and _is_long(each)]
    return Sheet(values, None, headings, said, left_out=() if names else tuple(left_out))


def _heading(variable: Variable) -> Heading:
    return read_heading(variable.name.rpartition(".")[2])


def _parent(variable: Variable) -> str:
    return variable.name[: variable.name.rfind(".") + 1]


def _is_beside(variable: Variable, chosen: list[Variable]) -> bool:
    """Whether it is in their structure, or in one around it."""
    return any(each.name.startswith(_parent(variable)) for each in chosen)


def _line(variable: Variable) -> str:
    name = variable.name.rpartition(".")[2]
    if variable.load and math.prod(variable.shape) == 1:
        value = variable.load().ravel()[0]
        # A single is spelled with its own few digits, so that its 0.01 stays that.
        return f"{name} = {value if value.dtype == np.float32 else format(value, '.15g')!s}"
    return f"{name}: {variable.text}" if variable.text else ""


def _is_long(variable: Variable) -> bool:
    return max(variable.shape) >= _FEWEST_SAMPLES and sum(each > 1 for each in variable.shape) <= 2


def _listed(arrays: list[Variable]) -> str:
    names = [each.summary for each in arrays[:_MOST_LISTED]]
    return ", ".join(names) + ", ..." * (len(arrays) > _MOST_LISTED)


def _named(arrays: list[Variable], names: str) -> list[Variable]:
    chosen = []
    for name in re.split(r"\s*:\s*", names):
        found = [each for each in arrays if each.name == name]
        found = found or [each for each in arrays if each.name.lower() == name.lower()]
        if not found:
            raise _which(f"it has no array {quoted(name)}, but {_listed(arrays) or 'none'}", arrays)
        chosen.append(found[0])
    return chosen


def _only_choice(
    file: RawFile, variables: list[Variable], arrays: list[Variable]
) -> list[Variable]:
    """The one array, or those of one length whose names say what they are."""
    long = list(filter(_is_long, arrays))
    if not long:
        objects = [each.name for each in variables if not (each.load or each.text)]
        if objects:
            fault = f"{quoted(objects[0])} is a table, a timeseries or the like, not plain numbers"
            raise file.error(fault, None, "Save its numbers as plain arrays, or write them as CSV")
        raise file.not_a_record("a MATLAB file with no long array of numbers")
    times = [each for each in long if _heading(each).is_time]
    motions = [each for each in long if _heading(each).is_motion]
    others = [each for each in long if each not in times]
    series = others if len(others) == 1 else motions
    if series != others and any(len(each.name) < 3 for each in series):
        series = []  # 'a' beside 'b' says nothing
    times = [each for each in times if series and max(each.shape) == max(series[0].shape)]
    if len({(max(each.shape), _parent(each)) for each in series}) != 1 or len(times) > 1:
        raise _which(f"it has several arrays that may be the record: {_listed(long)}", long)
    return times + series


def _which(fault: str, arrays: list[Variable]) -> Doubt:
    ways = []
    for each in filter(_is_long, arrays):
        alike = [
            x for x in arrays if max(x.shape) == max(each.shape) and _parent(x) == _parent(each)
        ]
        times = [x.name for x in alike if _heading(x).is_time]
        if each.name not in times:
            ways.append(way(each.name, variable=":".join([*times[:1], each.name])))
    return Doubt(fault, None, ways, "Save the record alone")


def _table(file: RawFile, variable: Variable) -> Floats:
    """With its samples running down, which are taken to be the longer way."""
    assert variable.load
    check_count(file, max(variable.shape))
    if (
        math.prod(variable.shape) > MOST_COLUMNS * max(variable.shape)
        or sum(x > 1 for x in variable.shape) > 2
    ):
        raise file.error(
            f"{_listed([variable])} is no table of up to {MOST_COLUMNS} series",
            None,
            "Save the record alone",
        )
    values = np.atleast_2d(variable.load().squeeze())
    return (values.T if values.shape[1] > len(values) else values).astype(np.float64, copy=False)
