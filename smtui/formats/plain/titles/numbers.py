"""What each number in a line of text is: an interval, a count, a scale, a peak, or an aside.

It is judged by its dimension first, so 'Sampling rate: 0.01 s' is an interval.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from smtui.formats.plain.titles import vocabulary as words
from smtui.formats.plain.titles.quantities import (
    OF_SENSOR,
    Measure,
    Quantity,
    is_power_of_ten,
    leading_measure,
    quantities,
)
from smtui.formats.plain.titles.statement import Kind, Statement
from smtui.formats.plain.titles.vocabulary import last_clause, last_words, topic_of

MARKS = " \t=:,;#%!*/'<>-"

_LONGEST_INTERVAL = 0.25  # s; a longer time is taken for an interval only under its label
_A_LINE = re.compile(r"\W*((per|an?|each|(on|in|to) (a|each)|por|/) ?(line|row|card)|across)")
_A_PART = re.compile(
    r"\b(first|last|pre|post|pad\w*|zeros?|add\w*|per|window|fft|orig\w*)\b|^ of $"
)
_OF_A_PART = re.compile(r"\W*(of +)?(pad|zero|add|were|removed|before|pre|moving|window|smooth)")
_NO_PEAK = re.compile(r"\b(at|time|target|design|ratio|factor|period|freq\w*)\b|@")


def stated_numbers(text: str, blank: Statement, decimal: str) -> Iterator[Statement]:
    """From folded text. A number that has no bearing on the samples gives no statement."""
    found = list(quantities(text, decimal))
    ends, starts = [0, *(x.end for x in found)], [*(x.start for x in found), len(text)]
    topic = label = ""
    for place, quantity in enumerate(found):
        between = text[ends[place] : quantity.start]
        closes_clause = place and re.fullmatch(r" [^,;=:]*[,;] ", between)  # '100 Hz sampling, 50'
        before = "" if closes_clause else last_clause(between)
        after = text[quantity.end : starts[place + 1]]
        in_list = topic in ("peak", "filter", "scale") or (topic == "aside" and between == ":")
        if closes_clause or before.strip(MARKS) or not in_list:
            label = before
            topic = _topic(label, after, text, quantity)
        measure = quantity.measure or _measure_in(label)
        said = replace(
            blank, value=quantity.value, slack=quantity.slack, measure=measure, label=label
        )
        if judged := _judged(said, quantity, topic, after):
            yield judged


def _topic(label: str, after: str, text: str, quantity: Quantity) -> str:
    """What a number's label is about. It may also follow: '0.01 s time step', '500 ! npts'."""
    if special := _by_sign(label, after, text, quantity):
        return special
    topic = topic_of(last_words(label, 7))
    if topic == "aside" and not topic_of(last_words(label.strip(MARKS), 2)):
        topic = ""  # an aside explains only the number beside it
    labels_next = re.search(r"[=:]\W*$", after) and not text.endswith(after)
    may_follow = quantity.measure or not label.strip(MARKS)
    if topic in ("", "aside") and may_follow and not labels_next and not re.search("[=:]", label):
        next_words = after.lstrip(" \t=:!#%/(<-").removeprefix("is the ")
        for name, labels in words.LABELS.items():
            if name != "aside" and labels.begin(next_words):
                return name
    return topic or ("filter" if words.FILTER.are_in(text) else "")


def _by_sign(label: str, after: str, text: str, quantity: Quantity) -> str:
    """The topic that a letter or a sign gives: 'N = 2000', 'x 1000', 'g = 9.81', '1 count ='."""
    before = text[: quantity.start]
    if re.search(r"(?<![\w.])np?\W*[=:]\W*$", label) and not re.search(r"\b[ew] *[=:]", text):
        return "count" if quantity.value >= 20 else "aside"
    if re.search(r"(?<![\w*])[x*] ?$", label) and before.strip(" *"):
        is_size = before.rstrip(" x*")[-1:].isdigit()  # 3 x 4
        is_name = before.endswith("x") and quantity.value in range(10)  # x2
        is_name |= bool(re.match(r"0\d\d\b", text[quantity.start :]))  # an axis and its azimuth
        return "aside" if is_size or is_name else "scale"
    is_operand = re.search(r"(?<![\d/*])[*/÷]$|÷ $", before) or re.match(r"x\b| ?倍| times", after)
    if is_operand and quantity.value != 1 and is_power_of_ten(quantity.value):
        return "scale"
    if re.search(r"(?<![\w/])1? ?g *= *$", before):
        return "aside"
    if re.search(r"\b(count|lsb|digit|bit|unit) *= *$", before) and quantity.measure:
        return "gain"
    if quantity.measure and words.RESAMPLED.are_in(text) and re.search(r"\b(to|at|a) *$", label):
        return "rate"
    return ""


def _measure_in(label: str) -> Measure | None:
    """The unit that ends a label, as in 'dt (ms) =' or 'sample_rate_hz:'."""
    label = label.rstrip(MARKS)
    for found in re.finditer(r"[(\[]|(?<=[\s,/])\S", label):
        if (unit := leading_measure(label, found.start())) and unit[1] == len(label):
            is_word = unit[0].dimension in ("count", "other") or unit[0].name in ("min", "m")
            return None if is_word and label[-1] not in ")]" else unit[0]
    return None


def _judged(said: Statement, quantity: Quantity, topic: str, after: str) -> Statement | None:
    dimension = said.dimension
    if dimension in ("time", "interval", "frequency", "rate"):
        return _of_time(said, quantity, topic)
    if dimension in OF_SENSOR:
        return replace(said, kind=Kind.SCALE)
    if dimension == "other":
        return None
    if dimension == "count" or (topic == "count" and not dimension):
        return _of_count(said, quantity, topic, after)
    if topic == "peak":
        return None if _NO_PEAK.search(said.label) else replace(said, kind=Kind.PEAK)
    if topic in ("scale", "gain"):
        is_model = re.search(rf"\bX{said.value:g}\b", said.text) and not is_power_of_ten(said.value)
        return None if is_model else _of_scale(said, topic, after)
    if dimension:
        return said if dimension == "A" and not topic else None
    if topic in ("interval", "rate") or (topic == "step" and 0 < said.value <= 0.1):
        timed = _of_time(said, quantity, topic)
        return (
            replace(timed, sure=False)
            if timed and re.match(r" ?(per\b|/ ?[a-z])", after)
            else timed
        )
    if not topic and re.search(r"\bfre[qck]\w*\W*$", said.label):
        return _of_time(replace(said, measure=Measure("frequency", 1, "hz")), quantity, topic)
    if topic == "duration":
        return replace(said, kind=Kind.DURATION, sure=False)
    if topic == "gap":
        return replace(said, kind=Kind.GAP)
    return None if topic else said


def _of_scale(said: Statement, topic: str, after: str) -> Statement | None:
    """It is `sure` if no more words qualify it, as 'to get g' would."""
    if said.measure and re.search(r"\bto\b", said.label):  # scaled to 0.3 g
        return replace(said, kind=Kind.PEAK, sure=False)
    if not said.value or (said.dimension == "D" and topic == "scale"):
        return None
    if said.measure:
        return replace(said, kind=Kind.SCALE, measure=replace(said.measure, dimension="per count"))
    return replace(
        said, kind=Kind.SCALE, sure=topic == "scale" and not any(map(str.isalpha, after))
    )


def _of_count(said: Statement, quantity: Quantity, topic: str, after: str) -> Statement | None:
    if (
        topic == "filter"
        or _A_PART.search(said.label)
        or _OF_A_PART.match(after)
        or _A_LINE.match(after)
    ):
        return None
    value = max(quantity.value, quantity.other or 0)
    if value != int(value) or value < 1:
        return replace(said, measure=None)
    return replace(said, kind=Kind.COUNT, value=value, sure=topic != "aside" and value > 1)


def _of_time(said: Statement, quantity: Quantity, topic: str) -> Statement | None:
    dimension, size = said.dimension, said.measure.size if said.measure else 1.0
    if not quantity.value > 1e-12:
        return None
    if topic == "duration" and dimension == "time":
        return replace(said, kind=Kind.DURATION, value=said.value * size, slack=said.slack * size)
    is_rate = dimension in ("frequency", "rate") or (not dimension and topic == "rate")
    values = [each * size for each in (quantity.value, quantity.other) if each]
    dt, *others = (1 / each if is_rate else float(f"{each:.15g}") for each in values)
    said = replace(said, value=dt, slack=0 if is_rate else said.slack * size)
    is_short = dt <= _LONGEST_INTERVAL
    labelled = {topic, dimension} & {"interval", "rate"} or (
        topic == "step" and is_short and not is_rate
    )
    if not labelled:
        return (
            replace(said, kind=Kind.LOOSE_INTERVAL) if is_short and topic in ("", "step") else None
        )
    sure = (
        dt >= 5e-5
        and (is_short or not others)
        and (dt <= 1 if is_rate else dt < 1 or bool(dimension))
    )
    if not dimension:  # it may be in ms, or be a rate under an interval's label, or the reverse
        others += [1 / dt] if is_rate else [dt / 1000, 1 / dt]
    return replace(said, kind=Kind.INTERVAL, others=tuple(others), sure=sure)
