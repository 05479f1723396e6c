"""Soil profiles in a CSV table: a row for each layer, or for each station's Vs30."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from smtui.formats.parsing.reading import RawFile
from smtui.formats.soils.layers import Listed, check_vs30, stack, station_in_name
from smtui.formats.soils.units import UNITS, split_heading, unit_in_prose
from smtui.formats.tables.columns import make_table
from smtui.formats.tables.delimited import split_table
from smtui.formats.tables.layout import find_layout, plain_text
from smtui.formats.tables.values import is_gap, is_number, read_numbers
from smtui.model.soil import Profile
from smtui.model.table import Table, cells
from smtui.text.display import number_text, printable

# Each column's headings, the documented one first, less case, blanks, signs and the unit.
_HEADINGS = {
    "stid": "stid stcode stationcode stationid station sitecode site code",
    "top": "top topdepth depthtop from depthfrom",
    "bottom": "bottom bottomdepth depthbottom base to depthto",
    "depth": "depth",
    "thickness": "thickness thick h",
    "type": "type soiltype soil lithology",
    "n_value": "n nvalue spt nspt sptn pen",
    "vp": "vp",
    "vs": "vs",
    "density": "den density rho",
    "vs30": "vs30",
}
_DEPTHS = ("top", "bottom", "depth", "thickness")
_PROPERTIES = ("n_value", "vp", "vs", "density")
_OF_RECORDS = {"recid", "evid", "eventid", "event", "mo", "mag", "dist", "maxacc", "pga"}
_OF_RECORDS |= {"esmeventid", "earthquakeid", "recordsequencenumber"}
_QUANTITIES = dict.fromkeys(_DEPTHS, "depths") | dict.fromkeys(("vp", "vs", "vs30"), "speeds")
_QUANTITIES["density"] = "densities"


def detect(file: RawFile) -> bool:
    layout = find_layout(plain_text(file.head))
    names = [split_heading(heading)[0] for heading in layout.headings] if layout else []
    if not _OF_RECORDS.isdisjoint(names):
        return False
    places = _places(names)
    return _is_layered(places) or {"stid", "vs30"} <= places.keys()


def read(file: RawFile, notices: list[str]) -> list[Profile]:
    parted, remarks = split_table(plain_text(file.text), file.name)
    places = _places([split_heading(heading)[0] for heading in parted.headings])
    layered = _is_layered(places)
    places = {k: place for k, place in places.items() if layered or k in ("stid", "vs30")}
    notices += remarks
    if unused := [h for at, h in enumerate(parted.headings) if h and at not in places.values()]:
        notices.append(f"these columns are not part of a profile: {printable(', '.join(unused))}")
    # Plain names, so that the reader of tables converts nothing and keeps STID as text.
    chosen = replace(
        parted,
        headings=[key.upper() if key == "stid" else f"_{key}" for key in places],
        columns=[parted.columns[place] for place in places.values()],
    )
    table, lines = make_table(chosen, ()), (parted.lines - 1).tolist()
    notices += [n.removeprefix(f"{file.name}: ") for n in table.notices if n not in table.remarks]
    headings = {key: parted.headings[place] for key, place in places.items()}
    factors = _factors(file, headings, parted.asides, notices)
    numbers = {
        key: _numbers(file, table, key, heading, factors.get(key, 1.0), lines)
        for key, heading in headings.items()
        if key not in ("stid", "type")
    }
    types = cells(table.column("_type")) if "type" in places else [None] * len(lines)
    listed: dict[str, list[Listed]] = defaultdict(list)
    stated: dict[str, float] = {}
    for row, stid in enumerate(_stations(file, table, lines, carry=layered)):
        own = {key: values[row] for key, values in numbers.items()}
        if (vs30 := own.pop("vs30", None)) and (vs30 := check_vs30(file, vs30, lines[row])):  # noqa: SIM102
            if stated.setdefault(stid, vs30) != vs30:
                fault = f"{printable(stid)} is given a second, different VS30"
                raise file.error(fault, lines[row], "Keep one")
        if types[row] or any(value is not None for value in own.values()):
            depth = own.pop("depth", None)
            own |= {} if "bottom" in own else {"bottom": depth}
            kind = types[row]
            spelled = number_text(kind) if isinstance(kind, float) else kind or ""
            listed[stid].append(Listed(lines[row], type=spelled, **own))
    if "depth" in places and not {"top", "bottom"} & places.keys():
        listed = {stid: _depths_settled(layers) for stid, layers in listed.items()}
    return [
        Profile(
            stid, stack(file, listed[stid], notices) if stid in listed else (), stated.get(stid)
        )
        for stid in dict.fromkeys((*listed, *stated))
    ]


def _factors(
    file: RawFile, headings: dict[str, str], asides: Sequence[str], notices: list[str]
) -> dict[str, float]:
    """To our units: by a column's heading, else by a title or a note."""
    units = {}
    for key, quantity in _QUANTITIES.items():
        if key not in headings:
            continue
        unit, ours = split_heading(headings[key])[1], next(iter(UNITS[quantity]))
        if unit and unit not in UNITS[quantity]:
            fault = f"the unit of '{printable(headings[key])}' is unknown"
            raise file.error(fault, None, f"Use {ours}")
        try:
            units[key] = unit or unit_in_prose(quantity, asides)
        except ValueError as doubt:
            advice = f"Put it in the heading, as in: {printable(headings[key])} ({ours})"
            raise file.error(str(doubt), None, advice) from None
        if units[key] not in (unit, ours):
            notices.append(f"the {quantity} are in {units[key]}, as a title or a note says")
    bare = [headings[key] for key, unit in units.items() if not unit and key != "density"]
    if bare and any("ft" in unit for unit in units.values()):
        notices.append(
            f"no unit is given for {printable(', '.join(bare))}, so metres are assumed, though "
            "other columns are in feet. If that is wrong, put the unit in the heading"
        )
    return {key: UNITS[_QUANTITIES[key]].get(unit, 1.0) for key, unit in units.items()}


def _places(names: Sequence[str]) -> dict[str, int]:
    found = {key: [n for n in known.split() if n in names] for key, known in _HEADINGS.items()}
    return {key: names.index(spelled[0]) for key, spelled in found.items() if spelled}


def _is_layered(places: dict[str, int]) -> bool:
    """An earthquake has a depth and a type too, so those two alone are not enough."""
    sure = {"top", "bottom", "thickness"} & places.keys()
    if sure and {"type", *_PROPERTIES} & places.keys():
        return True
    return "depth" in places and bool({"vp", "vs"} & places.keys())


def _numbers(
    file: RawFile, table: Table, key: str, heading: str, factor: float, lines: Sequence[int]
) -> list[float | None]:
    numbers: list[float | None] = []
    for line, cell in zip(lines, cells(table.column(f"_{key}")), strict=True):
        if isinstance(cell, str):
            is_open = key in _DEPTHS and re.fullmatch(r"(?i)inf\w*|∞|half.?space", cell)
            if not (is_open or is_gap(cell) or is_number(cell)):
                fault = f"'{printable(cell[:24])}' under {printable(heading)} is not a number"
                raise file.error(fault, line, "Correct that cell")
            cell = float(read_numbers([cell], ".")[0]) if is_number(cell) else None
        numbers.append(cell if cell is None or cell < 0 else round(cell * factor, 6))
    return numbers


def _stations(file: RawFile, table: Table, lines: Sequence[int], *, carry: bool) -> list[str]:
    """A station's code may stand on its first layer only. Its first spelling is the one kept."""
    if not table.find("STID"):
        return [station_in_name(file)] * len(lines)
    stations: list[str] = []
    spellings: dict[str, str] = {}
    for line, code in zip(lines, table.texts("STID").tolist(), strict=True):
        if not code and not (carry and stations):
            raise file.error("the row names no station", line, "Fill in its STID")
        stations.append(spellings.setdefault(code.upper(), code) if code else stations[-1])
    return stations


def _depths_settled(layers: list[Listed]) -> list[Listed]:
    """A bare DEPTH is of the bottom, as NIED gives it, unless the first is 0."""
    if layers[0].bottom != 0:
        return layers
    return [replace(layer, top=layer.bottom, bottom=None) for layer in layers]
