"""Attributes in words, for axes and titles. A label ends with its unit, in brackets."""

from collections.abc import Iterable

from smtui.analysis.columns import unit_of
from smtui.analysis.terms import Term
from smtui.model.field import Field

# Where the table of attributes says more than an axis has room for, or less than it needs.
_WORDS = {
    "EVID": "Earthquake",
    "EVNAME": "Earthquake",
    "DATE": "Date",
    "TIME": "Time of day",
    "EVLAT": "Epicentre latitude",
    "EVLON": "Epicentre longitude",
    "MO": "Magnitude",
    "MTYPE": "Magnitude type",
    "STID": "Station",
    "STNAME": "Station",
    "STLAT": "Station latitude",
    "STLON": "Station longitude",
    "DIST": "Distance",
    "DISTTYPE": "Kind of distance",
    "STRUCT": "Structure",
    "FLOOR": "Floor",
    "INSTRID": "Sensor",
    "RECID": "Component",
    "HORANG": "Sensor azimuth",
    "VERANG": "Sensor angle from up",
    "DATATYPE": "Motion",
    "RMS": "RMS acceleration",
    "VRMS": "RMS velocity",
    "LAMB": "Mean-square acceleration",
    "PHA": "Peak horizontal acceleration",
    "PVA": "Peak vertical acceleration",
    "JMA": "JMA intensity",
    "MSK": "MSK intensity",
    "DBRACKET": "Bracketed duration",
    "CAV": "Strong-window CAV; others' CAV is CAVALL",
    "CAVALL": "Cumulative absolute velocity",
    "IANG": "Ang's index",
    "IFAJFAR": "Fajfar's index",
    "IHOUSEST": "Estimated Housner intensity",
    "PPER": "Predominant period",
    "SN": "Normalised spectral area",
    "FWM2": "Squared mean frequency",
    "AZIMUTH": "Back azimuth",
    "QUALITY": "Quality flags",
    "VS30": "Vs30",
    "RJB": "Joyner-Boore distance",
    "RRUP": "Rupture distance",
}
_LONGEST = 44


def words_for(field: Field) -> str:
    """A column of the user's own has no description, and keeps its name."""
    if not field.description:
        return field.name
    words = _WORDS.get(field.name, field.description)
    return words if len(words) <= _LONGEST else field.name


def label_for(field: Field, words: str = "") -> str:
    words, unit = words or words_for(field), unit_of(field)
    return f"{words} ({unit})" if unit else words


def label_for_term(term: Term, words: str = "") -> str:
    """A function's values are in no unit, so its argument's stands inside the brackets."""
    if term.name == term.field.name:
        return label_for(term.field, words)
    inner, unit = words or words_for(term.field), unit_of(term.field)
    inner = f"{inner} in {unit}" if unit else inner
    power = f"^{term.power}" if term.power > 1 else ""
    return f"{term.function}[{inner}]{power}"


def in_sentence(words: str) -> str:
    """Without its capital, unless it starts with an abbreviation or somebody's name."""
    first = words.partition(" ")[0]
    is_name = (
        "'" in first
        or first in ("Arias", "Park", "Joyner-Boore")
        or not first.replace("-", "").isalpha()
    )
    return words if is_name or not first[1:].islower() else words[0].lower() + words[1:]


def sentences(remarks: Iterable[str]) -> str:
    """Notices as a caption. One letter alone is a coefficient's name, and keeps its case."""
    return ". ".join(
        remark if remark[1:2] == " " else remark[0].upper() + remark[1:]
        for remark in remarks
        if remark
    )
