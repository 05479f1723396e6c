"""Any factor that the numbers have still to be multiplied by. It is asked about unless plain."""

import re
from dataclasses import replace

from smtui.formats.parsing.unit_names import Unit, parse_unit
from smtui.formats.plain.doubts import Doubt, Way, guess, way
from smtui.formats.plain.interval import agree
from smtui.formats.plain.series import Arrangement
from smtui.formats.plain.sheet import Sheet
from smtui.formats.plain.sizes import Size, multiplied
from smtui.formats.plain.titles.lines import read_statements
from smtui.formats.plain.titles.quantities import is_power_of_ten
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.vocabulary import NORMALISED, folded
from smtui.model.options import PlainLayout
from smtui.model.units import G

_GRAVITIES = (G, G / 100, G / 2.54, G / 30.48)  # in cm, m, inches and feet
_INSTRUCTION = re.compile(r"\b(multiply|divide|be +(multiplied|divided))\b")
_TARGET = re.compile(r"\d +(?:to +(?:get|obtain|give|convert +to)|for) +(?:\w+ +in +)?([^,;]+)")
_JUST_A_SCALE = re.compile(r"\W*(scal\w+|multiplier|(scal\w+|calibration)? ?factor)\W*")


def scaled_apart(found: Arrangement, layout: PlainLayout) -> Arrangement:
    """With each series times its own factor, where the layout gives them unlike ones."""
    if len(layout.scale) not in (0, 1, len(found.series)):
        fault = f"the layout has {len(layout.scale)} scales for {len(found.series)} series"
        ways = [way("the first for all", scale=layout.scale[0])]
        raise Doubt(fault, None, ways, "Give one for each")
    if len(set(layout.scale)) < 2:
        return found
    pairs = list(zip(found.series, layout.scale, strict=True))
    told = (f"{column.name} times {factor:.6g}" for column, factor in pairs if factor != 1)
    return replace(
        found,
        series=[replace(column, values=column.values * factor) for column, factor in pairs],
        manner=", ".join(filter(None, (found.manner, *told))),
    )


def find_scale(
    sheet: Sheet, found: Arrangement, sizes: list[Size], dt: float, layout: PlainLayout
) -> tuple[float, str]:
    """The factor, and where it is stated, if anywhere."""
    if layout.scale:  # unlike ones are in the series by now
        return layout.scale[0] if len(set(layout.scale)) == 1 else 1.0, "the layout"
    size = sizes[0]
    whole = all(not (x.values[:64] % 1).any() and not (x.values % 1).any() for x in found.series)
    stated, common = _stated(sheet, sizes, whole), sheet.stated(Kind.FACTOR)
    _check_normalised(sheet, found, size)
    if len(common) == 1 and not stated:
        return common[0].value, common[0].place
    stated += common
    for said in stated:
        factor = _settled(sheet, found, said, size, whole)
        if factor is None or any(each.value != said.value for each in stated):
            fault = f"{said.quote} may or may not have been applied to the numbers"
            raise Doubt(fault, said.line, _ways(said, size, whole))
        return factor, said.place
    if layout.units and layout.dt:  # the user has said it all
        return 1.0, ""
    for said in sheet.stated(Kind.DECIMALS):
        if whole and said.value and any(each.peak for each in found.series):
            ways = [way(multiplied(each), scale=each) for each in (10.0**-said.value, 1)]
            raise Doubt(
                f"the format in {said.quote} implies decimals that are not there", said.line, ways
            )
    for said in sheet.stated(Kind.NUMBER):
        # Where another line gives the interval, one that only equals it is something else.
        is_second = (
            any(x.line != said.line for x in sheet.stated(Kind.INTERVAL)) and "=" in said.label
        )
        is_second &= said.value not in found.totals
        if _looks_like_a_scale(said, whole) and (is_second or not is_explained(said, found, dt)):
            fault = (
                f"the number {said.value:g} in {said.quote} is not explained, and may be a scale"
            )
            raise Doubt(fault, said.line, _ways(said, size, whole))
    return 1.0, ""


def _stated(sheet: Sheet, sizes: list[Size], whole: bool) -> list[Statement]:
    """Where the file gives its decimals a unit, volts or counts per g only describe the sensor."""
    is_physical = not whole and all(each.measure for each in sheet.stated(Kind.UNIT))
    is_physical &= not any(each.source == "--units" for each in sizes)
    return [
        each
        for each in sheet.stated(Kind.SCALE)
        if (not is_physical or each.place == sizes[0].source if each.measure else each.value != 1)
    ]


def _check_normalised(sheet: Sheet, found: Arrangement, size: Size) -> None:
    """Numbers that were divided by their peak are in no unit. They peak at 1, or a line says so."""
    peak = max(each.peak for each in found.series)
    peaks = {
        abs(each.value) * each.measure.size / size.unit.factor / peak: each
        for each in sheet.stated(Kind.PEAK)
        if peak and each.value and each.measure and each.dimension == size.unit.motion
    }
    others = [
        ratio for ratio, said in peaks.items() if not agree(ratio, 1, said.slack / peak + 0.01)
    ]
    headings = [x.heading.text for x in found.series if NORMALISED.are_in(folded(x.heading.text))]
    said_above = [*sheet.said, *read_statements((sheet.heading_line, x) for x in headings)]
    normalised = [each for each in said_above if each.kind is Kind.NORMALISED]
    if peak == 1 and others and (normalised or len(others) == len(peaks)):
        said = peaks[others[0]]
        fault = f"the numbers peak at just 1, which does not fit {said.quote}"
    elif normalised and len(others) == len(peaks):
        said = normalised[0]
        fault = f"{said.quote} leaves open whether the numbers are in {size.name}"
    else:
        return
    ways = [way("scaled to the stated peak", scale=float(f"{each:.6g}")) for each in others[:1]]
    raise Doubt(
        fault, said.line, [*ways, guess(f"if they are in {size.name} as they stand", scale=1)]
    )


def _factor(said: Statement, size: Size) -> float:
    if said.measure is None:
        return said.value
    per = 1 / said.value if said.dimension in ("counts per", "volts per") else said.value
    return per * (said.measure.size / size.unit.factor)


def _settled(
    sheet: Sheet, found: Arrangement, said: Statement, size: Size, whole: bool
) -> float | None:
    """The factor, where the rest of the file shows whether it is still to be applied."""
    if not said.value:
        return None
    factor = _factor(said, size)
    if factor == -1:
        return None  # no peak can show the sign
    target = _target(said)
    if (
        target
        and target != size.unit
        and _is_near(size.unit.factor / target.factor, _instructed(said))
    ):
        return 1.0  # 'in g (multiply by 9.81 for m/s2)'
    if by_peak := _fitting_the_peak(sheet, found.series[0].peak, size, factor):
        return by_peak
    if said.measure:
        return factor if whole and said.dimension in ("per count", "counts per") else None
    text = folded(said.text)
    if re.search(r"\b(scaled|applied)\b", text) and not re.search(r"\b(be|not|must|time)\b", text):
        # A record is scaled for a design by a modest factor. A round one changes the unit.
        is_round = is_power_of_ten(abs(factor)) or _is_gravity(factor) or _is_gravity(1 / factor)
        return 1.0 if 0.05 < abs(factor) < 20 and not (is_round or whole) else None
    is_base_unit = size.unit.factor in (1, 100, G) and not re.search(r"^\W*\d|/10", size.name)
    is_plain = said.sure and _JUST_A_SCALE.fullmatch(said.label) and is_base_unit
    return factor if whole and is_plain and abs(factor) <= 0.1 else None


def _target(said: Statement) -> Unit | None:
    """The unit that the factor leads to, as in 'multiply by 981 to get cm/s2'."""
    found = _TARGET.search(folded(said.text))
    return parse_unit(found[1].strip(" .)")) if found else None


def _instructed(said: Statement) -> float:
    """What the numbers are to be multiplied by, if the line tells the reader to do so. Else 0."""
    found = _INSTRUCTION.search(folded(said.text))
    return (
        0.0 if not (found and said.value) else 1 / said.value if "div" in found[0] else said.value
    )


def _fitting_the_peak(sheet: Sheet, peak: float, size: Size, factor: float) -> float | None:
    """A peak that a modest factor would give may be that of a later, scaled copy."""
    factors = (1.0,) if 0.2 < abs(factor) < 5 else (1.0, factor, 1 / factor)
    for said in sheet.stated(Kind.PEAK):
        if said.measure and said.dimension == size.unit.motion and "orig" not in said.label:
            worth = said.measure.size / size.unit.factor
            stated, slack = abs(said.value) * worth, said.slack * worth
            for each in factors:
                if abs(peak * abs(each) - stated) <= slack + 0.005 * stated:
                    return each
    return None


def _is_gravity(value: float) -> bool:
    return any(_is_near(each, value) for each in _GRAVITIES)


def _is_near(exact: float, rounded: float) -> bool:
    return abs(rounded / exact - 1) < 0.002


def _ways(said: Statement, size: Size, whole: bool) -> list[Way]:
    factor = _factor(said, size) if said.value else 1.0
    factors = [factor]
    if said.measure is None and (whole or not 0.2 < abs(factor) < 5):
        factors = sorted((factor, 1 / factor), key=abs)
    elif said.measure is None and not said.sure:  # 'multiplied by 2' may be there to be undone
        factors.append(1 / factor)
    factors = [*factors, 1] if whole else [1, *factors]
    if (due := _instructed(said)) and _target(said) in (None, size.unit):
        factors = [due, 1]
    return [way(multiplied(x), scale=x) for x in factors]


def _looks_like_a_scale(said: Statement, whole: bool) -> bool:
    value, labelled = abs(said.value), bool(re.search(r"[=:]\W*$", said.label))
    if value in (0, 1):
        return False
    if said.is_aside and re.fullmatch(r"([kcfαλ]|cf|coef\w*|alpha|lambda)\W*", said.label):
        return True
    if said.measure:
        return (is_power_of_ten(value) and value < 0.1) or (whole and value < 0.01)
    if is_power_of_ten(value):
        has_power = bool(re.search(r"\d[e^]", folded(said.text)))
        return value < 0.1 or (labelled and value != 10) or has_power
    return labelled and ((whole and value < 0.1) or _is_gravity(value))


def is_explained(said: Statement, found: Arrangement, dt: float) -> bool:
    """Whether a number with no label is the interval, the rate, the count, the length or a peak."""
    value = abs(said.value)
    if any(abs(value - each.peak) <= min(said.slack, 0.02 * value) for each in found.series):
        return True
    is_interval = agree(value, dt, said.slack) or agree(value, 1 / dt)
    is_length = value in found.totals or abs(value - (found.count - 0.5) * dt) <= 0.51 * dt
    return said.measure is None and (is_interval or is_length)
