"""What a line says was done to the samples: resampled, normalised, reversed, or scaled in words."""

import re
from dataclasses import replace

from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.vocabulary import folded, motion_in

_NUMERALS = {
    2: "other|second|alternate|odd|even|two|half|dos|deux|due|dois|zweite[rn]?|второй",
    3: "third|three|tres|trois|tre|dritte[rn]?|третий",
    4: "fourth|four|cuatro|quatre|quattro|quatro|vierte[rn]?|четв[её]ртый",
    5: "fifth|five|cinco|cinq|cinque|funfte[rn]?|пятый",
    8: "eighth|eight",
    10: "tenth|ten|diez|dix|dieci|dez|zehnte[rn]?|десятый",
}
_NUMERAL = rf"([2-9]|\d\d|n|{'|'.join(_NUMERALS.values())})(?:-?(?:st|nd|rd|th|й)|\.)?"
_POINT = (
    r"(?:data )?(?:point|sample|value|row|line|reading|step|one|muestra|punto|valeur|echantillon"
    r"|campione|amostra|wert|messwert|punkt|отсч[её]т)s?"
)
_THINNED = re.compile(
    rf"\b(?:every|each|jede[rn]?|каждый) {_NUMERAL} {_POINT}\b"
    rf"|\b(?:one|1|un[aoe]?|uma?) (?:{_POINT} )?"
    r"(?:in|out of|of(?= every)|de cada|em cada|sur|su|ogni) "
    rf"(?:every )?{_NUMERAL}(?: {_POINT})?\b"
    rf"|\b(alternate|odd|even)(?:.numbered)? {_POINT}"
    rf"|\b(half) (?:of )?the (?:(?:sampl\w+ )?rate|{_POINT})"
)
_BY_A_FACTOR = re.compile(r"(?:\b(?:by|por|par|de|di|um|of)|fa[ck]?t\w+|x|\bв)\W*$")
_SCALED_IN_WORDS = re.compile(
    r"\b(multipl[iy]\w*|divid\w+|divis[eoi]\w*) +(\w+ +){0,2}(by|por|par|per)\b|\bscaled +by\b"
    r"|\b(multipliziert|geteilt|dividiert|halved|doubled|tripled|half.(scale|amplitude))\b"
    r"|(умнож|раздел)\w+ на\b"
)
_DENIAL = re.compile(r"\b(not|non|no(?!\W*\d)|none|false|nicht|не)\b|[=:] *0(?![\d.,])")
_BY_GRAVITY = re.compile(r"\b(by|to|por|par|a|auf|на)\W+(\w+ +){0,3}(g|gravity)\b")


def with_changes(text: str, blank: Statement, numbers: list[Statement]) -> list[Statement]:
    """The statements of a folded line's numbers, and those of what was done to the samples."""
    said = _with_resampling(text, blank, numbers)
    if not numbers and _SCALED_IN_WORDS.search(text):
        factor = words.multiple_in(text) or 0.0
        said.append(replace(blank, kind=Kind.SCALE, value=factor, sure=False, label=text))
    is_normalised = words.NORMALISED.are_in(text) and not _DENIAL.search(text)
    if is_normalised and not _BY_GRAVITY.search(folded(blank.text)):
        said.append(replace(blank, kind=Kind.NORMALISED))
    if _is_reversed(text):
        said.append(replace(blank, kind=Kind.SCALE, value=-1.0, sure=False, label=text))
    return said


def _with_resampling(text: str, blank: Statement, numbers: list[Statement]) -> list[Statement]:
    """The factor of 'downsampled by a factor of 5' is no scale."""
    change = replace(blank, kind=Kind.RESAMPLING)
    thinned = _THINNED.search(text)
    if thinned and (re.search(_POINT, thinned[0]) or re.search(r"\b(kept|keep|rate)\b", text)):
        others = [each for each in numbers if each.kind not in (Kind.NUMBER, Kind.COUNT)]
        counts = [each for each in numbers if each.kind is Kind.COUNT and each.value > 20]
        factor = _numeral(next(filter(None, thinned.groups())))
        return [*others, *counts, replace(change, value=factor, sure=False)]
    if not words.RESAMPLED.are_in(text):
        return numbers
    factors = [each for each in numbers if _is_of_resampling(each)]
    spelled = re.search(rf"\b(?:by|of) {_NUMERAL}\b", text)
    factor = factors[0].value if factors else _numeral(spelled[1]) if spelled else 0.0
    if factor and words.UPSAMPLED.are_in(text):
        factor = 1 / factor
    is_number = factors or (spelled and not spelled[1].isdigit())
    others = [each for each in numbers if each not in factors]
    return [*others, replace(change, value=factor if is_number else 0.0)]


def _is_of_resampling(said: Statement) -> bool:
    if said.kind not in (Kind.NUMBER, Kind.SCALE) or said.measure or not 1 < said.value <= 100:
        return False
    if re.search(r"scal|multipl|divi|gain|ampl(?!e|ing)", said.label):
        return False
    return said.kind is Kind.NUMBER or bool(
        words.RESAMPLED.are_in(said.label) or _BY_A_FACTOR.search(said.label)
    )


def _numeral(word: str) -> float:
    spelled = (number for number, names in _NUMERALS.items() if re.fullmatch(names, word))
    return float(word if word.isdigit() else next(spelled, 0))


def _is_reversed(text: str) -> bool:
    """A reverse fault and an inverted pendulum say nothing of the sign."""
    is_denied = _DENIAL.search(text)
    if (words.REVERSED.are_in(text) or re.search("upside.down", text)) and not is_denied:
        about = (words.POLARITY, words.DATA, words.COMPONENT)
        is_of_samples = any(each.are_in(text) for each in about) or motion_in(text)
        return bool(is_of_samples or re.search("axis|sensor|signal", text) or len(text.split()) < 2)
    for label in words.POLARITY.all_in(text):
        value = re.split(r"[,;] ", text[label.end() :].lstrip(" \t=:,;"))[0]
        if re.match(r" *[=:,;\t]", text[label.end() :]) and value:
            return not (words.UNREVERSED.are_in(value) or re.match(r"\+|[01]\b", value))
        if re.search(r"\b(revers|invers|opposite|chang|switch|negativ|wrong)", text):
            return not is_denied
    return False
