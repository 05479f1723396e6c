"""A target spectrum from a table of periods and accelerations."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from smtui.analysis.suites.target import Target
from smtui.errors import DataError, UsageError
from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.recognition import looks_like_table
from smtui.formats.tables.acceleration_units import unit_in_heading, unit_in_titles
from smtui.formats.tables.delimited import read_csv
from smtui.formats.tables.flatfiles import peer_search
from smtui.formats.tables.text_file import read_text
from smtui.formats.workbooks.sheets import head_of
from smtui.model.field import Field
from smtui.model.options import ReadOptions, layout_text
from smtui.model.table import Floats, Table
from smtui.text.display import printable
from smtui.text.encoding import decode_head

_DEFAULTS = ReadOptions()
_HEAD_BYTES = 65536
_NEGATIVE = re.compile(r"(?<![eEdD])-[\d.]")
_TIME = re.compile(r"(?i)time|tiempo|время")
_PERIOD = re.compile(r"(?i)period|per[ií]od|период|周期|^t[n1]?(?![^\W_])")
_PLAIN = re.compile(r"[-+]?\d*[.,]?\d*([eE][-+]?\d+)?")
_SECONDS = ("", "s", "sec", "secs", "second", "seconds", "с", "сек", "t")
_OURS = ("PSA", "ROTD50", "TARGET")  # columns that smtui writes, always in cm/s2
_ACCELERATION = re.compile(r"(?i)^(p?s_?[ae]|rotd\d+)(?![^\W_])|acc|уск")
_WITHIN = re.compile(r"(?i)(?<![^\W_])(p?s_?a|rotd\d+)(?![^\W_])")  # as in MCER Sa (g)
_OTHER = re.compile(r"(?i)^(p?s[vd]|fas)(?![^\W_])|freq|hz|vel|disp|част|гц")
_NOT_A_SPECTRUM = re.compile(
    r"(?i)sigma|std|deviation|ratio(?!n)|(?<![^\W_])(pga|p?s[vd])(?![^\W_])"
)
_MOST_LISTED = 12
_SURELY_NOT_IN_GAL = 20.0  # a target that peaks below this is likely in g or m/s2
_ADVICE = "Give two columns with headings, such as: PERIOD,PSA (g)"


def holds_spectrum(path: Path, options: ReadOptions = _DEFAULTS) -> bool:
    """Whether a file is a table rather than a record, whose samples would swing both ways."""
    options = _for_target(path, options)
    head = head_of(path, options, _HEAD_BYTES)
    is_table = looks_like_table(head, options) or peer_search.is_report(decode_head(head))
    if is_table or (len(head) == _HEAD_BYTES and _NEGATIVE.search(decode_head(head)[2000:])):
        return is_table
    try:
        table = read_csv(path, options)
    except DataError:
        return not head.strip()
    if len(head) == _HEAD_BYTES and _TIME.search(table.fields[0].description):
        return False
    numbers = [table.numbers(field.name) for field in table.fields if field.kind == "number"]
    is_by_period = len(head) < _HEAD_BYTES and bool(_PERIOD.search(table.fields[0].description))
    is_plain = len(table.fields) == len(numbers) and (len(numbers) <= 2 or is_by_period)
    return is_plain and not (np.array(numbers) < 0).any()


def read_target(
    path: str | Path, units: str | None = None, options: ReadOptions = _DEFAULTS, column: str = ""
) -> Target:
    """Periods in s, and 5% pseudo-acceleration in the unit that its heading or `units` names.

    Of several columns, `column` is one's heading, a part of that, or its place, as in #3.
    """
    options = _for_target(path := Path(path), options)
    if peer_search.is_report(decode_head(head_of(path, options, _HEAD_BYTES))):
        if aim := peer_search.Report(read_text(path, options).text, str(path)).target():
            return _trimmed(path.name, *aim, [])
        raise DataError(f"{path} is of a search that had no target at 5% damping. {_ADVICE}")
    table = read_csv(path, options)
    period = _period_column(table, path)
    value, others = _value_column(table, period, column.strip(), path)
    periods, psa = _numbers(table, period, path), _numbers(table, value, path)
    if (damping := table.find("DAMPING")) and damping.kind == "number":
        if not (usual := np.isin(table.numbers("DAMPING"), (0.05, 5))).any():
            raise DataError(f"{path}: records are matched at 5% damping, and no row has that")
        periods, psa = periods[usual], psa[usual]
    filled = ~(np.isnan(periods) & np.isnan(psa))
    known = periods[psa > 0]
    inside = (periods >= known.min(initial=np.inf)) & (periods <= known.max(initial=0))
    gaps = filled & (np.isnan(periods) | (np.isnan(psa) & (inside | (len(known) < 2))))
    if gaps.any():
        raise DataError(f"{path}, row {gaps.argmax() + 1}: a number is missing. Fill or remove it")
    periods, psa = np.unique([periods[filled], np.nan_to_num(psa[filled])], axis=1)
    if (twice := np.diff(periods) == 0).any():
        raise DataError(
            f"{path} has two values at {periods[twice.argmax()]:g} s. Give one spectrum"
        )
    factor, notices = _unit(value, table.asides, units, float(psa.max(initial=0)), path)
    if others and not column:
        notices.append(
            f"the target is the column {_listed([value])}. {_choice(others, table, path)}"
        )
    name = f"{path.name}, {printable(value.description)}" if others or column else path.name
    return _trimmed(name, periods, psa * factor, [*table.notices, *notices])


def _for_target(path: Path, options: ReadOptions) -> ReadOptions:
    """The options are the SOURCE's. Only their sheet applies, and only where one must be named."""
    if sheet := options.layout_items.get("sheet"):
        try:
            head_of(path, _DEFAULTS, _HEAD_BYTES)
        except DataError:
            return ReadOptions(layout=layout_text({"sheet": sheet}))
    return _DEFAULTS


def _trimmed(name: str, periods: Floats, psa: Floats, notices: list[str]) -> Target:
    """Programs fill the periods past a spectrum's ends with zeros or blanks."""
    given = np.flatnonzero(psa > 0)
    if 2 <= len(given) < len(psa) and given[-1] - given[0] == len(given) - 1:
        periods, psa = periods[given], psa[given]
        notices.append(
            f"{name} has values above 0 from {periods[0]:g} to {periods[-1]:g} s, and only those "
            "are used"
        )
    return Target(name, periods, psa, notices=tuple(notices))


def _period_column(table: Table, path: Path) -> Field:
    fields = table.fields
    periods = [field for field in fields if _PERIOD.search(field.description)]
    if not periods and len(fields) == 2 and not _OTHER.search(fields[0].description):
        periods = [fields[0]]
    if not len(table):
        raise DataError(f"{path} has headings and no rows. Add a row for each period")
    if not periods:
        raise DataError(f"{path} has no column of periods. {_ADVICE}")
    if periods[0].unit.lower() not in _SECONDS:
        raise DataError(f"{path}: the periods are in '{periods[0].unit}'. Give them in s")
    return periods[0]


def _value_column(table: Table, period: Field, asked: str, path: Path) -> tuple[Field, list[Field]]:
    """The column of the target, and the others that could have been."""
    others = [field for field in table.fields if field != period]
    ours = [field for name in _OURS for field in others if field.name.upper() == name]
    plain = [field for field in others if _ACCELERATION.search(field.description)]
    likely = [field for field in others if field in plain or _may_be_acceleration(field)]
    numbers = [x for x in others if x.kind == "number" and not _OTHER.search(x.description)]
    if asked:
        values = _named(asked, others, table)
    elif ours:
        return ours[0], []
    else:
        values = plain if len(plain) == 1 else likely
        if (
            not values
            and len(others) == 1
            and (others[0].unit or not _OTHER.search(others[0].name))
        ):
            values = others
    if len(values) == 1:
        return values[0], [field for field in likely if field != values[0]]
    if not (offered := values or likely or numbers):
        raise DataError(f"{path} has no column of spectral acceleration. {_ADVICE}")
    if asked:
        fault = f"has {'several columns' if values else 'no column'} like '{printable(asked)}'"
        raise UsageError(f"{path} {fault}. {_choice(offered, table, path)}")
    fault = "has several columns of" if values else "has no column headed as"
    raise DataError(f"{path} {fault} spectral acceleration. {_choice(offered, table, path)}")


def _may_be_acceleration(field: Field) -> bool:
    unit = parse_unit(field.unit) if field.unit else None
    is_so = bool(_WITHIN.search(field.description) or (unit and unit.motion == "A"))
    return is_so and field.kind == "number" and not _NOT_A_SPECTRUM.search(field.description)


def _named(asked: str, fields: list[Field], table: Table) -> list[Field]:
    """By the whole heading, else its place in the file, else whole words of it, else any part."""

    def words(text: str) -> str:
        return " ".join(re.findall(r"[^\W_]+", text.casefold()))

    wanted, headings = words(asked), {field: words(field.description) for field in fields}
    ways = (
        [field for field in fields if wanted == headings[field]],
        [field for field in fields if wanted == words(field.name)],
        [field for field in fields if asked == f"#{table.fields.index(field) + 1}"],
        [field for field in fields if f" {wanted} " in f" {headings[field]} " and asked[0] != "#"],
        [field for field in fields if wanted and wanted in headings[field] and asked[0] != "#"],
    )
    return next(filter(None, ways), [])


def _listed(fields: Sequence[Field]) -> str:
    more = f" and {len(fields) - _MOST_LISTED} more" if len(fields) > _MOST_LISTED else ""
    return ", ".join(f"'{printable(x.description)}'" for x in fields[:_MOST_LISTED]) + more


def _choice(fields: Sequence[Field], table: Table, path: Path) -> str:
    """With an example that picks the last of them."""
    last = fields[-1]
    tried = (*re.findall(r"[^\W_]+", last.description), f"#{table.fields.index(last) + 1}")
    word = next(x for x in tried if _named(x, list(table.fields), table) == [last] or x[0] == "#")
    which = "one of " * (len(fields) > 1)
    return f"To take {which}{_listed(fields)}, name it after a colon, as in {path}:{word}"


def _numbers(table: Table, field: Field, path: Path) -> Floats:
    if field.kind == "number":
        return table.numbers(field.name)
    texts = table.texts(field.name).tolist() if field.kind == "text" else []
    odd = (
        f", such as '{x}' in row {at}" for at, x in enumerate(texts, 1) if not _PLAIN.fullmatch(x)
    )
    raise DataError(
        f"{path}: the column {field.description} holds text{next(odd, '')}. "
        "Give plain numbers, with any unit in the heading: PSA (g)"
    )


def _unit(
    field: Field, titles: Sequence[str], given: str | None, peak: float, path: Path
) -> tuple[float, list[str]]:
    """The factor to cm/s2. A guess would make every scale factor wrong, so it is always told."""
    try:
        stated = unit_in_heading(field.description) or unit_in_titles(titles)
    except ValueError as doubt:
        raise DataError(
            f"{path}: '{printable(str(doubt)[:60])}' may scale the values up or down. Head the "
            "column with the whole unit alone, such as PSA (g) or PSA (0.01 g)"
        ) from None
    if name := stated or given:
        unit = parse_unit(name)
        if unit is None or unit.motion != "A":
            fault = f"'{name}' is not a unit of acceleration. Use g, cm/s2 or m/s2"
            raise DataError(f"{path}: {fault}") if stated else UsageError(fault)
        if given and parse_unit(given) != unit:
            raise UsageError(f"{path} is in {stated}, as it says. Leave out --target-units")
        # A heading such as ACC (g) names a measure, so the table has converted it already.
        return 1.0 if field.unit == "cm/s2" else unit.factor, []
    is_weak, is_ours = peak < _SURELY_NOT_IN_GAL, field.name.upper() in _OURS
    if is_weak and not is_ours:
        raise UsageError(
            f"{path} names no unit, and its peak of {peak:g} is unlikely to be in cm/s2. "
            "Say which with --target-units, such as --target-units g"
        )
    told = f"{path.name} names no unit, so it is taken as cm/s2 (if not, give --target-units)"
    return 1.0, [told] if is_weak or not is_ours else []
