"""What a column's heading says: its name, and its unit."""

import re

from smtui.dbase.names import plain_name
from smtui.formats.parsing.unit_names import parse_unit
from smtui.model.attributes import ATTRIBUTES, attribute
from smtui.model.field import Field
from smtui.model.flatfile import FLATFILE_FIELDS
from smtui.model.measures import MEASURES, spectral_field
from smtui.model.soil import VS30
from smtui.model.units import UNITS
from smtui.text.display import printable

_KNOWN = {name: f for f in (*MEASURES, VS30) for name in (f.name, *f.aliases)} | ATTRIBUTES
_KNOWN |= {name: FLATFILE_FIELDS[name] for name in ("MW", "REPI", "RHYPO", "RJB", "RRUP")}
_WITH_UNIT = re.compile(r"(.*?\S)\s*[(\[]([^()\[\]]{1,14})[)\]]", re.DOTALL)


def known_field(name: str) -> Field | None:
    return _KNOWN.get(name.upper()) or attribute(name) or spectral_field(name.upper())


def read_heading(heading: str) -> tuple[Field, float]:
    """The field for a heading such as 'PGA (g)', and the factor to the unit that it is given in.

    An attribute's name promises its unit, so a column in another is converted or named apart.
    """
    heading = printable(" ".join(heading.split()))
    found = _WITH_UNIT.fullmatch(heading)
    name, unit = (plain_name(found[1]), found[2].strip()) if found else (plain_name(heading), "")
    known, factor = known_field(name), 1.0
    if known and unit and known.unit and unit.lower().replace("sec", "s") != known.unit.lower():
        motion = parse_unit(unit)
        if motion and UNITS[motion.motion] == known.unit:
            unit, factor = known.unit, motion.factor
        elif known.unit != "deg":
            name = plain_name(heading)
    aliases = {heading.upper(), plain_name(heading).upper()} - {name.upper(), ""}
    return Field(name, unit=unit, description=heading, aliases=tuple(sorted(aliases))), factor
