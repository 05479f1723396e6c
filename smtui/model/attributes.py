"""The one table of attributes.

It drives the writer, the query language, the filter form, completion, the CAF header and the help.
"""

from dataclasses import replace
from typing import Any

from smtui.model.field import Code, Field

MISSING_ETIME = -2177452800.0  # 1901-01-01
MISPRINTED_ETIME = -217745800.0  # the paper drops a digit
POSITIONS = (("EVLAT", "EVLON"), ("STLAT", "STLON"))  # missing only where both are 0
POINTERS = ("INDFILE", "INTDIR")  # say where samples are stored, not what they are


def _text(name: str, width: int, description: str, **more: Any) -> Field:
    return Field(name, "text", width, description=description, **more)


def _number(name: str, width: int, decimals: int, unit: str, about: str, **more: Any) -> Field:
    more.setdefault("missing", 0.0)
    return Field(name, "number", width, decimals, unit, about, **more)


def _codes(*entries: str) -> tuple[Code, ...]:
    return tuple(Code(value, tuple(names)) for value, *names in (e.split("|") for e in entries))


def _group(group: str, *fields: Field) -> tuple[Field, ...]:
    return tuple(replace(field, group=group) for field in fields)


FAULTS = _codes(
    "1|strike-slip", "2|normal", "3|normal-oblique", "4|reverse|thrust", "5|reverse-oblique"
)
DISTANCES = _codes(
    "D1|hypocentre|hypocenter|hypocentral",
    "D2|epicentre|epicenter|epicentral",
    "D3|aftershocks|aftershock zone",
    "D4|rupture|surface rupture",
)
STRUCTURES = _codes(
    "FR|free field|free-field|free", "BU|building", "DA|dam", "BR|bridge", "UT|utility", "MI|other"
)
SOIL_CLASSES = _codes("1|rock|hard", "2|intermediate", "3|soft|soft sediments|sediments")
DATATYPES = _codes(
    "A|acceleration",
    "V|velocity",
    "D|displacement",
    "A-UC|uncorrected acceleration",
    "V-UC|uncorrected velocity",
    "D-UC|uncorrected displacement",
)

# fmt: off
PARAMETERS: tuple[Field, ...] = (
    *_group(
        "Event",
        _text("EVID", 8, "Event key", smcat=True, searched=True),
        Field("DATE", "date", 8, 0, "", "Origin date, UTC", missing=0.0, smcat=True),
        Field("TIME", "time", 10, 3, "", "Origin time, UTC", missing=0.0, smcat=True),
        _number("EVLAT", 9, 4, "deg", "Epicentre latitude, north positive", smcat=True),
        _number("EVLON", 9, 4, "deg", "Epicentre longitude, east positive", smcat=True,
                aliases=("EVLONG",)),
        _number("EVDEPTH", 9, 4, "km", "Focal depth", smcat=True, aliases=("DEPTH",)),
        _number("MO", 6, 2, "", "Magnitude: ML, else Mw", smcat=True, aliases=("MAG", "M", "M0")),
        _text("MTYPE", 15, "Magnitude type and source"),
        _text("FAULT", 15, "Fault mechanism", smcat=True, codes=FAULTS),
        _number("INTMAX", 2, 0, "", "Greatest intensity", smcat=True),
        _text("INTSCL", 15, "Scale of INTMAX"),
        _text("EVNAME", 40, "Earthquake name", smcat=True, searched=True),
    ),
    *_group(
        "Station",
        _text("STID", 8, "Station key", smcat=True, searched=True, aliases=("STCODE",)),
        _number("STLAT", 9, 4, "deg", "Station latitude, north positive", smcat=True),
        _number("STLON", 9, 4, "deg", "Station longitude, east positive", smcat=True,
                aliases=("STLONG",)),
        _number("DIST", 9, 4, "km", "Distance to the source", smcat=True),
        _text("DISTTYPE", 15, "What DIST is measured to", codes=DISTANCES),
        _number("STINT", 2, 0, "", "Intensity at the site", smcat=True),
        _text("STINTSCL", 15, "Scale of STINT"),
        _text("STRUCT", 15, "Structure that houses the sensor", smcat=True, codes=STRUCTURES),
        _number("FLOOR", 3, 0, "", "Floor: -1 foundation, 1 ground, 99 roof", smcat=True),
        _text("SOIL", 15, "Soil class", smcat=True, codes=SOIL_CLASSES),
        _text("STNAME", 60, "Station name", smcat=True, searched=True),
    ),
    *_group(
        "Instrument",
        _text("INSTRID", 8, "Sensor key", smcat=True, searched=True),
        _number("FREQ", 6, 2, "Hz", "Natural frequency of the sensor"),
        _number("DAMP", 6, 4, "", "Damping of the sensor, as a fraction"),
        _text("INSTRTYPE", 15, "Instrument model", smcat=True),
    ),
    *_group(
        "Waveform",
        _text("RECID", 12, "Component key", smcat=True, searched=True),
        _text("INDFILE", 12, "Index table"),
        _text("INTDIR", 12, "Folder of the index table", aliases=("INDDIR",)),
        _number("NSAMP", 8, 0, "", "Number of samples", aliases=("SAMPLES",)),
        _number("SMPRATE", 11, 7, "s", "Sampling interval"),
        _number("HORANG", 6, 1, "deg", "Azimuth, clockwise from north", smcat=True, missing=-1.0),
        _number("VERANG", 6, 1, "deg", "Angle from up: 0 up, 90 horizontal", smcat=True,
                missing=-1.0),
        _text("DATATYPE", 8, "Motion; -UC is uncorrected", smcat=True, codes=DATATYPES),
        _number("MAXACC", 10, 4, "cm/s2", "Peak acceleration", smcat=True),
        _number("MAXVEL", 10, 4, "cm/s", "Peak velocity", smcat=True),
        _number("MAXDISP", 10, 4, "cm", "Peak displacement", smcat=True),
        _number("RMS", 10, 4, "cm/s2", "Root-mean-square acceleration in the strong window"),
        _text("COMMENT", 80, "Remarks"),
    ),
)
# fmt: on

ATTRIBUTES: dict[str, Field] = {field.name: field for field in PARAMETERS}
_BY_ALIAS = {alias: field for field in PARAMETERS for alias in field.aliases}

# The paper's index relation. Our own fields follow these: see catalog/layout.py.
WAVEFORM: tuple[Field, ...] = (
    *(ATTRIBUTES[name] for name in ("RECID", "EVID", "STID", "INSTRID")),
    _text("DATFILE", 12, "File of samples"),
    _text("DATDIR", 12, "Its folder"),
    _number("OFFSET", 10, 0, "bytes", "Where the samples start", missing=None),
    _number("ETIME", 15, 3, "s", "First sample, from 1970 UTC", missing=MISSING_ETIME),
    *(ATTRIBUTES[name] for name in ("NSAMP", "SMPRATE", "HORANG", "VERANG")),
    _number("UNITS", 4, 0, "", "1 cm/s2, 2 cm/s, 3 cm"),
    _number("CRC", 4, 0, "", "CRC-32 of the samples, modulo 10000", missing=None),
    ATTRIBUTES["COMMENT"],
)


def attribute(name: str) -> Field | None:
    """The catalog attribute with this name or alias, in any letter case."""
    key = name.strip().upper()
    return ATTRIBUTES.get(key) or _BY_ALIAS.get(key)


def soil_class(vs30: float) -> str:
    """SOIL from Vs30 in m/s."""
    return "1" if vs30 > 700 else "2" if vs30 >= 250 else "3"


# Columns in which a blank says that all is well, and not that the value is unknown.
WARNINGS = ("QUALITY", "REASON")

_OF_EVENT = (
    "DATE", "TIME", "EVLAT", "EVLON", "EVDEPTH", "MO", "MTYPE", "MW", "FAULT", "INTMAX", "INTSCL",
    "EVNAME",
)  # fmt: skip
_OF_STATION = ("STLAT", "STLON", "STNAME", "SOIL", "VS30")


def shared_by(name: str) -> str | None:
    """EVID for an earthquake's attribute, STID for a station's, and None for a row's own."""
    return "EVID" if name in _OF_EVENT else "STID" if name in _OF_STATION else None
