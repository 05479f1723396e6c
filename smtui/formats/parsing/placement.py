"""STRUCT and FLOOR from the words with which a header places a sensor."""

import re

from smtui.formats.parsing.header import Facts, find

FOUNDATION, GROUND_FLOOR, ROOF = -1.0, 1.0, 99.0

_FREE_FIELD = re.compile(r"\bfree[- ]?field\b|\bff\b", re.IGNORECASE)
_STRUCTURES = {
    "BU": r"\b(bldg?|building|\d+-stor(e?y|ies))\b",
    "BR": r"\b(bridge|overpass|overcrossing|undercrossing|viaduct|interchange)\b",
    "DA": r"\bdam\b",
}


def placement(location: str, station: str, structure: str | None = None) -> Facts:
    """From a sensor's place ('3rd Floor: Center') and the station's name or stated structure.

    A name counts only beside a place, since stations on open ground are named after dams too.
    """
    if _FREE_FIELD.search(location):
        return {"STRUCT": "FR"}
    if structure is None and location:
        named = (code for code, words in _STRUCTURES.items() if re.search(words, station, re.I))
        structure = next(named, None)
    floor = _floor(location) if structure in (None, "BU") else None
    return {"STRUCT": "BU" if floor else structure, "FLOOR": floor}


def _floor(location: str) -> float | None:
    if storey := find(r"\b(\d{1,2})(?:st|nd|rd|th) +(?:floor|flr?|level)\b", location):
        return float(storey)
    if storey := find(r"\b(?:floor|flr) +(\d{1,2})\b", location):
        return float(storey)
    for words, floor in (
        (r"\b(roof)\b", ROOF),
        (r"\b(sub-?basement)\b", FOUNDATION - 1),
        (r"\b(basement|bsmt)\b", FOUNDATION),
        (r"\b((?:ground|first) +(?:floor|flr?))\b", GROUND_FLOOR),
    ):
        if find(words, location):
            return floor
    return None
