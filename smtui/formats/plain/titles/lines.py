"""Reading the lines of text around the samples, so that every number and unit is accounted for."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from smtui.formats.parsing.orientation import orientation
from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.changes import with_changes
from smtui.formats.plain.titles.numbers import MARKS, stated_numbers
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.units import stated_units
from smtui.formats.plain.titles.vocabulary import folded, topic_of

_LONGEST_LINE = 1000
_NO_QUANTITY = re.compile(
    r"(?:https?://|www\.|doi:? ?|[a-z]:\\)\S+|\S{1,40}@\w+\.\S+"
    r"|(?<![\d.])\d{1,4}([-/.])\d\d?\1\d{1,4}(?!\d|\.\d)t?"  # a date
    r"|(?<![\d.])\d\d?:\d\d(?!\d)(?::\d\d(?:[.,]\d+)?)?z?"  # a time of day
)
_ASIDE = re.compile(r"\bd ?5-[79]5\b|\bvs ?30\b")
_FORTRAN = re.compile(
    r"(?<![\w.])(?:1p,?)?\d{0,2}\(?(?:[fe]\d\d?\.(\d\d?)|(?<=[,(\d])i\d\d?)(?![\w.])"
)
_COMMON_FACTOR = re.compile(r"\s*1\.0+e[-+]\d{2,3} \*\s*")
# MATLAB's, at the start of a line or after a statement. It is not the sign for percent.
_COMMENT_MARK = re.compile(r"^(\s*(?=%+\s)|.*=.*;\s*|.*=\s*\[\s*(?!.*\]))%+")
_BY_A_NUMERAL = re.compile(r"\b(in|en|em|by|as|are|times|por|par|per|mit|в|на) .*|.*分[の之].*")
_NAMES_SAMPLES = re.compile(r" +(time|hist|record|data|series|values|trace|in\b)|\W*$| *;")


def read_statements(lines: Iterable[tuple[int | None, str]], decimal: str = ".") -> list[Statement]:
    """From lines and their numbers. `decimal` is the mark that the samples have."""
    said: list[Statement] = []
    previous = ""
    for line, whole in lines:
        text = whole[:_LONGEST_LINE]
        blank = Statement(Kind.NUMBER, line, text)
        if _COMMON_FACTOR.fullmatch(text):
            said.append(replace(blank, kind=Kind.FACTOR, value=float(text.strip(" \t*"))))
            continue
        plain = _plain(_under_labels(previous, _COMMENT_MARK.sub(r"\1 # ", text)))
        decimals = filter(None, _FORTRAN.findall(plain))
        said += [replace(blank, kind=Kind.DECIMALS, value=int(each)) for each in decimals]
        units, plain = stated_units(_FORTRAN.sub(" format ", plain), blank)
        said += [*units, *with_changes(plain, blank, list(stated_numbers(plain, blank, decimal)))]
        said += [*_motions(plain, blank), *_directions(blank)]
        scaled = _BY_A_NUMERAL.search(plain) if words.DATA.are_in(plain) else None
        if multiple := words.multiple_in(plain if units else scaled[0] if scaled else ""):
            said.append(replace(blank, kind=Kind.SCALE, value=multiple, sure=False, label=plain))
        previous = text
    return said


def _plain(text: str) -> str:
    text = folded(re.sub(r"\bMs\b", "mag", text))  # Ms is a magnitude, and ms a time
    return _ASIDE.sub(" site ", _NO_QUANTITY.sub(" date ", re.sub('["`]', " ", text)))


def _under_labels(above: str, text: str) -> str:
    """A line of numbers under a line of their labels, as one line."""
    has_unit = words.UNITS.are_in(folded(above)) and re.match(r"\W*\d", text)
    has_words = re.search(r"[^\W\d_]{2}|(?<![\w.])[x×]", text) and not has_unit
    if has_words or re.search(r"(?<![\w(])\d", above):
        return text
    for gap in (r"\s*[,;\t]\s*", r"\s+", r"\n"):
        labels, values = (re.split(gap, each.strip(MARKS)) for each in (above, text))
        topics = [topic_of(folded(each)) for each in labels]
        is_known = any(each not in ("", "aside", "filter") for each in topics)
        is_known |= 2 * sum(map(bool, topics)) >= len(labels) > 1
        if len(labels) == len(values) and is_known and not re.search(r"\d\s+\d", "|".join(values)):
            return "; ".join(map("{} = {}".format, labels, values))
    return text


def _motions(text: str, blank: Statement) -> Iterator[Statement]:
    """Where the line says what the samples are, as 'Velocity time history' does."""
    for motion, names in words.MOTIONS.items():
        for found in names.all_in(text):
            qualified = topic_of(words.last_words(text[: found.start()], 1)) == "peak"
            qualified |= text[: found.start()].rstrip().endswith(("wave", "from", "initial"))
            if len(found[0]) > 3 and not qualified and _NAMES_SAMPLES.match(text, found.end()):
                yield replace(blank, kind=Kind.MOTION, label=motion)


def _directions(blank: Statement) -> Iterator[Statement]:
    """From 'Component: NS' or 'north component'."""
    text = folded(blank.text)
    for found in words.COMPONENT.all_in(text):
        after = re.match(r"[\s.=:,;\"]*([\w-]+)", text[found.end() :])
        before = re.search(r"(north.south|east.west|[\w-]+) +$", text[: found.start()][-20:])
        if not found[0].startswith("comp") or (after and re.search("[=:]", after[0])):
            before = None
        for name in (word[1].upper() for word in (after, before) if word):
            counts = found[0].startswith(("cha", "can", "azi"))  # a channel, or a bearing
            is_angle = re.fullmatch(r"0|90|[0-3]\d\d", name) and not counts
            if (is_angle or not re.fullmatch(r"[-\d]*", name)) and orientation(name):
                yield replace(blank, kind=Kind.DIRECTION, label=name)
                break
