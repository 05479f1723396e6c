"""Arithmetic in a heading or a unit, which may or may not have been done to the numbers."""

import re

from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.quantities import is_power_of_ten, quantities
from smtui.formats.plain.titles.vocabulary import folded, motion_in

_TIMES = re.compile(r" ?(x(?![a-z])|[*·倍])")
_YEAR = re.compile(r"(19|20)\d\d")
ANGLE = re.compile(r"0|0?90|[0-3]\d\d")


def multiplier_in(heading: str) -> float | None:
    heading = re.sub(r"(?<=[)\]]) *x(?=\d)|·|(?<=\d)x(?=[A-Za-z]{3})", "*", heading)
    text = folded(heading)
    for each in quantities(text):
        before, after, value = text[: each.start].rstrip(" ("), text[each.end :], abs(each.value)
        written, dimension = text[each.start : each.end], each.measure and each.measure.dimension
        if dimension not in (None, "A") or value in (0, 1) or _is_year(before, written):
            continue
        if value == 10 and (power := re.match(r"-\d\b", after)):  # a raised -3 that has dropped
            return float(f"1e{power[0]}")
        marked = re.search(r"(?<![a-z])x$|[*/]$", before) or _TIMES.match(after)
        leads = (
            not before and is_power_of_ten(value) and motion_in("".join(after.split()[:1]))
        )  # 100 Acc
        if leads or (re.search(r"\bin$", before) and not (after or _YEAR.fullmatch(written))):
            return value
        is_name = value == int(value) and (value <= 12 or ANGLE.fullmatch(written))  # x2, X 090
        if _is_operand(heading, written) or words.SCALE.are_in(before):
            is_name = False
        is_power = is_power_of_ten(value)
        if (marked or words.SCALE.are_in(before)) and (is_power or not is_name):
            return 1 / value if before.endswith("/") else value
        if is_power and (value < 1 or dimension or re.search("[e^]", written)):
            return value
    is_negated = re.search(r"^-(1 ?[x*] ?)?[^\W\d]{3}|[x*] ?\(?-1\b", text)
    if is_negated or words.REVERSED.are_in(text):
        return -1.0
    if part := re.search(r"\bhalf\b(?!.(space|height|way))|(?<![\d\s]) ?%", text):
        return 0.01 if "%" in part[0] else 0.5
    return words.multiple_in(text)


def _is_operand(heading: str, number: str) -> bool:
    """Whether the sign beside the number is one of arithmetic. The x of 'X 090' is an axis."""
    if re.fullmatch(r"0\d\d|90|180|270|360", number):
        return False
    number = re.escape(number)
    after = rf"(?:[*×·]|\sx |(?i:acc\w*|\ba|[)\]]) ?/) ?{number}(?!\d)"
    return bool(re.search(rf"{after}|(?<![\w.]){number} ?(?:[*×·]|x )", heading))


def _is_year(before: str, number: str) -> bool:
    """As in Kobe/1995."""
    return bool(_YEAR.fullmatch(number) and number != "2000" and before.endswith("/"))
