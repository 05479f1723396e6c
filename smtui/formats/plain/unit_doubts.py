"""Units that are known, and yet may not be those of the numbers."""

import re

from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.plain.doubts import Doubt, Way, guess, quoted, way
from smtui.formats.plain.series import Arrangement, units_for
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.titles.lines import read_statements
from smtui.formats.plain.titles.statement import Kind
from smtui.model.options import ReadOptions


def unread_words(words: str, unit: str, line: int | None, found: Arrangement) -> Doubt:
    fault = f"{quoted(words)} before the unit {unit} is not understood, and may change it"
    ways = [guess(f"if it is plain {unit}", units=units_for(found, (), unit))]
    return Doubt(fault, line, ways, "Give the unit, as in --layout units=g/100")


def check_unit_words(sheet: Sheet, found: Arrangement, options: ReadOptions) -> None:
    """Refuses a heading with two units, and such as 'in sixteenths of g' anywhere."""
    said = sheet.stated(Kind.UNIT)
    for heading in (each.heading for each in found.series):
        if others := heading.other_units:
            alike = [each for each in found.series if each.heading.other_units == others]
            names = (*others, heading.unit)
            ways = [way(f"in {name}", units=units_for(found, alike, name)) for name in names]
            raise Doubt(f"{quoted(heading.text)} has two units", sheet.heading_line, ways)
        if len(heading.name.split()) > 2:
            said += read_statements([(sheet.heading_line, heading.text)])
    for each in said:
        if each.kind is Kind.UNIT and each.unread and not options.units:
            unit = each.label.removeprefix(f"{each.unread} ")
            raise unread_words(each.unread, unit, each.line, found)


def check_percent(sheet: Sheet, found: Arrangement, unit: str) -> None:
    """A spreadsheet holds 0.32 where it shows 32%, so under '%g' its numbers are then in g."""
    if sheet.shows_percent and parse_unit(unit) == parse_unit("%g") and "0" not in unit:
        fault = (
            f"the workbook formats cells as percentages, so {quoted(unit)} may be meant as shown"
        )
        alike = found.headed_in(parse_unit(unit))
        ways = [
            way("0.32 is shown as 32%", units=units_for(found, alike, "g")),
            way("0.32 is shown as 0.32", units=units_for(found, alike, "%g")),
        ]
        raise Doubt(fault, sheet.heading_line, ways)


def from_volts(sheet: Sheet, unit: str) -> list[Way]:
    """For numbers in volts, by the sensitivity that the file states."""
    volts = re.fullmatch(r"(?i)(m|milli)?(v|volts?)", unit)
    ways = []
    for said in sheet.stated(Kind.SCALE) if volts else ():
        if volts and said.measure and said.value and "volt" in said.dimension:
            own = parse_unit(said.measure.name)
            assert own
            per_volt = 1 / said.value if said.dimension == "volts per" else said.value
            scale = per_volt * said.measure.size / own.factor / (1000 if volts[1] else 1)
            meaning = f"by the sensitivity in {said.place}"
            ways.append(way(meaning, units=said.measure.name, scale=scale))
    return ways
