"""Values as people type them for `--set`, in the form that the catalog stores."""

import math
import re
from collections.abc import Iterable

import numpy as np

from smtui.catalog import layout
from smtui.catalog.coerce import coerce
from smtui.catalog.joins import JoinedByKey
from smtui.catalog.parameters import Catalog
from smtui.catalog.possible import RANGES
from smtui.catalog.typed_numbers import magnitude_scale
from smtui.errors import UsageError
from smtui.identity import keys
from smtui.model.attributes import ATTRIBUTES, PARAMETERS, POINTERS
from smtui.model.field import Field, Value
from smtui.model.measures import LATER_MEASURES, MEASURES, PULSE_MEASURES
from smtui.model.soil import VS30
from smtui.model.table import MemoryTable, Table, TextColumn
from smtui.store.drafts import KEYS, fits
from smtui.text.display import number_text

OF_THE_SAMPLES = ("NSAMP", "SMPRATE", *POINTERS)

_RANGES = RANGES | {"HORANG": (0, 360)}
_EXAMPLES = {"date": "a date such as 1976-05-17", "time": "a time such as 02:58:41"}
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_MEASURES = {name for field in MEASURES for name in (field.name, *field.aliases)} - {"RMS"}


def parse_assignments(texts: Iterable[str], table: Table | None = None) -> dict[str, Value | None]:
    """NAME=VALUE pairs, by the attribute's own name. Nothing after the = makes it missing."""
    table = MemoryTable.from_dicts(PARAMETERS, []) if table is None else table
    parsed: dict[str, Value | None] = {}
    for text in texts:
        name, equals, typed = (part.strip() for part in text.partition("="))
        if not equals or not name:
            raise UsageError(f"--set takes NAME=VALUE, such as SOIL=rock, not '{text}'")
        if _is_worked_out(name.upper(), table):
            raise UsageError(f"{name.upper()} is worked out from the data, so it cannot be set")
        field = settable_field(table, name)
        if field.name in OF_THE_SAMPLES:
            raise UsageError(f"{field.name} describes the stored samples, so it cannot be set")
        if len(typed) > 1 and typed[0] == typed[-1] and typed[0] in "'\"":
            typed = typed[1:-1].strip()
        parsed[field.name] = parse_value(field, typed)
        if field.name == "MO" and (scale := magnitude_scale(typed)):
            parsed.setdefault("MTYPE", scale)
    return parsed


def settable_field(table: Table, name: str) -> Field:
    """A catalog gains the column VS30 with its first value."""
    if name.upper() == VS30.name and isinstance(table, Catalog) and not table.find(name):
        return VS30
    return table.field(name)


def is_measure(name: str) -> bool:
    return name.upper() in _MEASURES


def _is_worked_out(name: str, table: Table) -> bool:
    """A column of the user's own may be older than the measure that now has its name."""
    is_newer = name in LATER_MEASURES or any(name == each.name for each in PULSE_MEASURES)
    if not (is_newer and isinstance(table, Catalog) and table.find(name)):
        return is_measure(name)
    joined = (each.side for each in table.sides if isinstance(each, JoinedByKey))
    return any(side.path.name.upper() == layout.MEASURES and side.find(name) for side in joined)


def parse_value(field: Field, typed: Value) -> Value | None:
    """Raises `UsageError` for what the field cannot hold."""
    field = ATTRIBUTES.get(field.name, field)
    if typed == "":
        return None
    if field.kind == "text":
        return _text(field, typed if isinstance(typed, str) else number_text(typed, 15))
    if field.kind == "logical" and isinstance(typed, str):
        if typed.upper() not in ("T", "TRUE", "Y", "YES", "1", "F", "FALSE", "N", "NO", "0"):
            raise UsageError(f"{field.name} takes true or false, not '{typed}'")
        return float(typed[0].upper() in "TY1")
    if isinstance(typed, str) and _THOUSANDS_OR_DECIMAL.fullmatch(typed):
        raise UsageError(f"{field.name}: {typed} can be read two ways. Use a point, or no comma")
    given = (
        TextColumn.of([typed.replace("−", "-")]) if isinstance(typed, str) else np.array([typed])
    )
    if isinstance(typed, str) and typed == "0":
        given = np.zeros(1)
    if not isinstance(given, TextColumn) and field.kind == "date" and given[0] == 0:
        return None
    number = float(np.asarray(coerce(given, field, zero_is_missing=False)[0])[0])
    if math.isnan(number) or (field.kind == "time" and not _is_time(number)):
        shown = typed if isinstance(typed, str) else number_text(typed, 15)
        raise UsageError(
            f"{field.name} takes {_EXAMPLES.get(field.kind, 'a number')}, not '{shown}'"
        )
    return _checked(field, number)


def _is_time(number: float) -> bool:
    return 0 <= number < 240000 and number // 100 % 100 < 60 and number % 100 < 61


def _checked(field: Field, number: float) -> float | None:
    is_attribute = field.name in ATTRIBUTES
    if is_attribute and number == field.missing and not field.name.endswith(("LAT", "LON")):
        return None
    low, high = _RANGES.get(field.name, (-math.inf, math.inf))
    if not low <= number <= high:
        unit = f" {field.unit}" if field.unit else ""
        raise UsageError(
            f"{field.name} runs from {low} to {high}{unit}, so it cannot be {number:g}"
        )
    if not is_attribute:
        return number
    if not fits(field, number):
        raise UsageError(f"{number:g} does not fit the {field.width} characters of {field.name}")
    if field.decimals == 0 and not number.is_integer():
        raise UsageError(f"{field.name} takes a whole number, not {number:g}")
    return number


def _text(field: Field, typed: str) -> str:
    if field.name in KEYS and not keys.is_usable(typed, field.width):
        raise UsageError(
            f"{field.name} cannot be '{typed}': a key is up to {field.width} letters, digits, "
            "dots and dashes"
        )
    if not field.codes:
        return typed
    for code in field.codes:
        if _loosely(typed) in map(_loosely, (code.value, *code.names)):
            return code.value
    choices = ", ".join(f"{code.value} ({code.names[0]})" for code in field.codes)
    raise UsageError(f"{field.name} cannot be '{typed}'. Choose from {choices}")


def _loosely(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()
