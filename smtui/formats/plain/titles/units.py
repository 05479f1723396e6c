"""The units that a line of text gives the samples, as against those of a depth or a peak."""

import re
from collections.abc import Iterator
from dataclasses import replace

from smtui.formats.parsing.unit_names import parse_unit
from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.quantities import Measure, leading_measure, measure_of
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.vocabulary import (
    folded,
    last_clause,
    last_words,
    motion_in,
    topic_of,
)
from smtui.model.units import MOTIONS, G

Span = tuple[Statement, int, int]

_AFTER_LABEL = re.compile(
    r"(?: +(?:label|name|used|medida|mesure|misura|измерени\w+|de|di|the|data|for|"
    r"(?:of +)?(?:acc|vel|dis|acel|time|measure)\w*)\b)*"
    r"((?: +(?:of|are|is|in|en)(?= *[:=(\[]| +\S)|[ \t]*[=:,;\t]|\s+-(?= ))*)[\s=:,;]*"
)
_NEXT_IN_LIST = re.compile(r"[\s,;]+(?:and +)?(?=[^\s\d,;])")
_MULTIPLIER = re.compile(r"[)\] (]*(?:[x*/]|times|over|(?=10\^))[ (]*(?=[\d.])[-+\d.,^e*]+\)?")
_START = re.compile(r"[(\[]|(?<![a-zа-я\d/^.*%-])(?=[^\s\d])(?!(?:of|an?|the) )")
_AFTER_SIZES = re.compile(r"\b(dt|npts|time step) *[=:]? *[\d.e-]+( ?s|\s*secs?)? +$")
_VALUE = re.compile(r"[)\]]?\s*[=:,\t ][\s=:,]*[-+]?\.?\d")


def stated_units(text: str, blank: Statement) -> tuple[list[Statement], str]:
    """The statements, and the folded text without their units."""
    said: list[Statement] = []
    for find in (_labelled, _mentioned):
        for statement, start, end in list(find(text, blank)):
            said.append(statement)
            text = text[:start] + ";".ljust(end - start) + text[end:]
    return said, text


def _labelled(text: str, blank: Statement) -> Iterator[Span]:
    """'Units: g', 'in units of 0.01 g', 'Units: s, g, cm/s'."""
    for label in words.UNITS.all_in(text):
        link = _AFTER_LABEL.match(text, label.end())
        assert link
        before, at = last_words(last_clause(text[: label.start()]), 2), link.end()
        is_aside = topic_of(before) in ("aside", "filter") and not motion_in(before)
        if re.search(r"\bper$|/$", before) or (is_aside and "record" not in before):
            continue
        of_time = words.TIME.are_in(f"{before} {link[0]}") and not motion_in(before)
        former = words.FORMER.are_in(before)
        found = leading_measure(text, at)
        if link[1] and text[at:].strip(" .") == "in":  # elsewhere it is no inch
            found = Measure("D", 2.54, "in"), len(text)
        if found is None and link[1] and not (of_time or former):
            yield from _unknown(text, at, blank)
        while found:
            measure, end = found
            if measure.dimension == "time":
                yield replace(blank, kind=Kind.TIME_UNIT, measure=measure), at, end
            elif measure.dimension in MOTIONS:
                kind = Kind.MENTION if former else Kind.UNIT
                yield _whole(replace(blank, kind=kind, sure=not former), measure, text, at, end)
            elif not of_time:
                yield replace(blank, kind=Kind.UNIT, label=measure.name), at, end
            gap = _NEXT_IN_LIST.match(text, end)
            found = leading_measure(text, at := gap.end()) if gap else None
            if found and (
                found[0].dimension not in ("time", *MOTIONS) or re.match(" *=", text[found[1] :])
            ):
                break  # as in 'Units: m/s2, g = 9.81'


def _unknown(text: str, at: int, blank: Statement) -> Iterator[Span]:
    name = re.split(r"[;\t]|,(?!\d)|  ", text[at:])[0].strip(" .")
    if not re.fullmatch(r"[1-9]\d?|\W*", name):  # 'Unit: 3' is a building
        has_number = re.search(r"^[^a-z]*\d|[x*/] ?\d", name)
        *before, last = name.split()
        unit = None if has_number else parse_unit(last)
        unread = " ".join(before) if unit and unit.motion == "A" else ""
        said = replace(blank, kind=Kind.UNIT, label=name, unread=unread)
        is_plain = unread and not _unread(unread, blank)[0]  # 'Units: fractions of g'
        if not is_plain:
            yield said, at, at + (len(name) if has_number or unread else 1)


def _whole(said: Statement, measure: Measure, text: str, start: int, end: int) -> Span:
    """A unit that a multiplier follows is not yet known."""
    if more := _MULTIPLIER.match(text, end):
        label = text[start : more.end()].strip()
        return replace(said, kind=Kind.UNIT, label=label), start, more.end()
    return replace(said, measure=measure, label=measure.name), start, end


def _mentioned(text: str, blank: Statement) -> Iterator[Span]:
    """'given in g', 'Acceleration (cm/s2)', 'Kobe NS gal'."""
    after_in = {x.end() for x in words.IN.all_in(text) if text[x.end() : x.end() + 1] == " "}
    done = 0
    for at in sorted({found.start() for found in _START.finditer(text)} | after_in):
        if at < done or not (found := leading_measure(text, at)):
            continue
        measure, done = found
        clause, rest = last_clause(text[:at] + "x")[:-1], text[done:]
        introduced = at in after_in or text[at] in "(["
        if measure.dimension == "A" and _AFTER_SIZES.search(clause):
            yield _whole(replace(blank, kind=Kind.MENTION), measure, text, at, done)
            continue
        if measure.dimension == "time":
            subject = re.sub(r" (in|en|em|в)\s*$", "", clause)
            if introduced and words.TIME.end(subject) and not _VALUE.match(rest):
                yield replace(blank, kind=Kind.TIME_UNIT, measure=measure), at, done
        if measure.dimension not in MOTIONS or _has_a_number(clause, rest, introduced):
            continue
        former = words.FORMER.end(clause) or "orig" in last_words(clause, 4)
        former = former or words.FORMER.end(re.sub(r" (in|en|em|в) *$", "", clause))
        sure = not former and topic_of(clause) not in ("peak", "scale", "gain")
        unread, qualifies = ("", False) if introduced or not sure else _unread(clause, blank)
        said = replace(blank, kind=Kind.MENTION, sure=sure, unread=unread)
        if qualifies and measure.dimension == "A" and not re.match(r" ?\w", rest):
            yield replace(said, kind=Kind.UNIT, label=f"{unread} {measure.name}"), at, done
        elif _is_of_samples(measure, clause, rest, introduced):
            yield _whole(said, measure, text, at, done)
            if measure.name[0] == "%" and not introduced and _may_be_a_comment(text, at):
                yield _whole(said, Measure("A", G, "g"), text, at, done)


def _may_be_a_comment(text: str, at: int) -> bool:
    """MATLAB's comments start with the sign for percent."""
    return not motion_in(last_words(text[:at], 1)) or text.lstrip().startswith("%")


def _unread(clause: str, blank: Statement) -> tuple[str, bool]:
    """Unknown words that lead up to a unit, and whether they are built as 'in sixteenths of'."""
    clause = re.split(r"[(\[:=]", clause)[-1] if clause.strip()[-1:] not in ")]" else ""
    last = clause.split()[-4:]
    opens = [at for at, word in enumerate(last) if words.IN.end(word)]
    has_of = bool(last) and words.OF.end(last[-1])
    near = last[opens[-1] + 1 :] if opens else last[-1 - has_of :]
    unknown = [word for word in near if not _is_known(word)]
    if not unknown:
        return "", False
    is_name = all(re.search(rf"\b{re.escape(word)}", blank.text) is None for word in unknown)
    is_name &= blank.text.isascii()
    if is_name and not (opens or has_of):
        return "", False  # 'Kobe gal'
    of_data = motion_in(folded(blank.text)) or words.DATA.are_in(folded(blank.text))
    is_of_a_place = re.fullmatch(r"cent(er|re)|direction|value|axis", unknown[-1])
    qualifies = (opens and has_of) or (of_data and (has_of or (opens and not is_name)))
    return " ".join(near), bool(qualifies and not is_of_a_place)


def _is_known(word: str) -> bool:
    word = word.strip(".")
    kinds = words.NEUTRAL, words.OF, words.DATA, words.UNITS, words.COMPONENT, words.TIME
    if not word[-1:].isalpha() or motion_in(word) or measure_of(word):
        return True
    return any(each.end(word) for each in kinds)


def _has_a_number(clause: str, rest: str, introduced: bool) -> bool:
    """Whether the unit is that of a number beside it: '0.3 g', 'Depth (m): 10', 'g = 9.81'."""
    topic, last = topic_of(clause), last_words(clause, 1)
    if re.search(r"(?<![a-z\d])\d*[.,]\d+(e[-+]?\d+)?$", last) and (
        topic == "peak" or not introduced
    ):
        return True
    if last[-1:].isdigit() and not introduced and not re.fullmatch(r"(19|20)\d\d", last):
        return True
    is_label = topic in ("peak", "aside", "filter", "scale", "gain")
    return bool((is_label and _VALUE.match(rest)) or re.match(" *=", rest))


def _is_of_samples(measure: Measure, clause: str, rest: str, introduced: bool) -> bool:
    """A short name such as g or m may be anything, and a length is more often a depth."""
    is_last = not re.match(r" ?[\w]", rest)
    alone = is_last and not any(map(str.isalpha, clause))
    of_data = bool(motion_in(clause) or words.DATA.are_in(clause))
    is_aside = topic_of(last_words(clause, 2)) == "aside"
    if measure.dimension == "A":
        return (
            len(measure.name) > 2 or alone or of_data or (introduced and is_last and not is_aside)
        )
    if "/" in measure.name:
        return alone or (of_data and not is_aside)
    return of_data and introduced and is_last and not is_aside
