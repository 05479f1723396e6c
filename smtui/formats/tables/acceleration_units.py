"""The unit that a heading or a title gives a column of accelerations, multiplier and all."""

import re
from collections.abc import Iterable

from smtui.formats.parsing.unit_names import parse_unit, plain_signs

_BRACKETED = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_SHARE = re.compile(r"(?<![\d.,])\d+(?:[.,]\d+)? ?%")  # a damping or a probability
_ARGUMENT = re.compile(r"(?i)\W*(t\w?)?\W*|.*(=|damp|year|yr|mean|median|mce|rotd|\d%).*")
_TIMES = r"(?<![a-z])[x*] ?\d|\d ?[x*](?![a-z])|10 ?(\^|\*\*)"
_MULTIPLIER = re.compile(
    rf"(?i){_TIMES}|/ ?\d|1e[-+]?\d|(?<![a-z\d.,])(0?[.,]0*1|10+)(?![\d.,]| ?-?(y|%))"
    r"|tenth|hundred|thousand|milli|micro|percent|%|(?<![a-z])(ln|log)"
)


def unit_in_heading(heading: str) -> str:
    """As it is written, or nothing. Raises `ValueError` if something else may scale the values."""
    text = _SHARE.sub(" ", plain_signs(heading)[:200]).strip()
    brackets = list(_BRACKETED.finditer(text))
    parts = (part for found in brackets for part in (found[1], *re.split("[,;] ", found[1])))
    tails = (text[gap.end() :] for gap in re.finditer(r"(?<=[^\d\s.,])[\s,_/]+(?!\d{2,} )", text))
    for unit in (*parts, *tails):
        if name := _as_unit(unit):
            before, _, after = text.rpartition(unit)
            if _MULTIPLIER.search(f"{before} {after}"):
                raise ValueError(heading)
            return name
    if unknown := [found[1] for found in brackets if not _ARGUMENT.fullmatch(found[1])]:
        return unknown[-1]
    if _MULTIPLIER.search(text):
        raise ValueError(heading)
    return ""


def unit_in_titles(lines: Iterable[str]) -> str:
    """As from 'Spectrum in g' or 'Units: 0.01 g', and not from 'PGA = 0.3 g'."""
    for line in (plain_signs(each)[:400] for each in lines):
        said = re.findall(
            r"(?i)(?=\b(?:in|units?\s*[:=]?)\s+(.+?)(?:[,;.]\s|\sand\s|[,;.]?$))", line
        )
        names = filter(None, map(_as_unit, (*_BRACKETED.findall(line), *said)))
        for name in names:
            if (unit := parse_unit(name)) and unit.motion == "A":
                if re.search(_TIMES, line.replace(name, " ")):
                    raise ValueError(line)
                return name
    return ""


def _as_unit(text: str) -> str:
    """Names of columns have cm_s2 or cms2 for cm/s2."""
    text = re.sub(r"(?i)^in\s+", "", text.strip())
    if text.upper() == "M" or not text:
        return ""
    spellings = text, re.sub(r"(?i)^(c?m)_?(s2|ss)$", r"\1/s2", text), text.replace("_", "/")
    return next(filter(parse_unit, spellings), "")
