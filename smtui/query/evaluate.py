"""Which rows of a table match a query.

A comparison with a missing value is neither true nor false. So each condition is asked either
"where are you true?" or "where are you false?", and NOT swaps the question.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from smtui.errors import QueryError, UsageError
from smtui.model.table import Floats, Mask, Table, TextColumn
from smtui.query import text
from smtui.query.parser import parse
from smtui.query.scanner import OPERATOR, excerpt
from smtui.query.tree import (
    And,
    Arithmetic,
    Attribute,
    Call,
    Comparison,
    Condition,
    Constant,
    Members,
    Missing,
    Named,
    Not,
    Operand,
    Pattern,
    Relation,
    Search,
    Test,
)
from smtui.query.values import Values, is_warning
from smtui.text.display import count_of

_BLOCK = 131072  # rows at a time, which bounds what arithmetic and text take on the way
_MOST_NOTICES = 5
_FEW = 8  # up to this many numbers, comparing with each beats a search
_ROUNDING = 1e-13  # relative: 6.1 + 0.1 is to equal 6.2
_RELATIONS = {
    "<": np.less,
    "<=": np.less_equal,
    "=": np.equal,
    ">=": np.greater_equal,
    ">": np.greater,
}


@dataclass(frozen=True, eq=False)
class Matches:
    mask: Mask
    notices: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()


def matches(table: Table, text: str, named: Callable[[str], Mask] | None = None) -> Matches:
    """The rows for which the query is true; all of them for a blank one. Raises QueryError.

    `named` gives the rows of @NAME.
    """
    query = parse(table, text)
    table.load([field.name for field in query.fields])
    evaluator = _Evaluator(table, text, named)
    with np.errstate(all="ignore"):
        mask, unknown = evaluator.where(query.condition, True)
    notices = tuple(dict.fromkeys([*query.notices, *evaluator.notices]))[:_MOST_NOTICES]
    if unknown is None or not unknown.any():
        return Matches(mask, notices)
    names = " or ".join(name for name, gap in evaluator.gaps.items() if (gap & unknown).any())
    rows = count_of(int(np.count_nonzero(unknown)), "row has", "rows have")
    return Matches(mask, notices, (f"{rows} no {names}",))


class _Evaluator:
    def __init__(self, table: Table, text: str, named: Callable[[str], Mask] | None) -> None:
        self._length = len(table)
        self._values = Values(table)
        self.gaps = self._values.gaps
        self._text = text
        self._named = named and cache(named)
        self.notices: list[str] = []

    def where(self, condition: Condition, truth: bool) -> tuple[Mask, Mask | None]:
        """The rows in which the condition is known to be `truth`, and any left open by a gap."""
        if isinstance(condition, Not):
            return self.where(condition.part, not truth)
        if isinstance(condition, Comparison):
            self._values.used.clear()
            found = self._comparison(condition, truth)
            gaps = [self.gaps[name] for name in self._values.used if name in self.gaps]
            return found, _merge(gaps, every=False) & ~found if gaps else None
        if isinstance(condition, Missing):
            return np.equal(self._in_blocks(partial(self._missing, condition.subject)), truth), None
        if isinstance(condition, Search):
            return np.equal(self._search(condition), truth), None
        if isinstance(condition, Named):
            return np.equal(self._rows_named(condition), truth), None
        every = isinstance(condition, And) == truth
        join = np.logical_and if every else np.logical_or
        result, possible = np.full(self._length, every), None
        for part in condition.parts:
            found, unknown = self.where(part, truth)
            if unknown is not None and possible is None:
                possible = result.copy()
            if possible is not None:
                join(possible, found if unknown is None else found | unknown, possible)
            join(result, found, result)
        return result, None if possible is None else possible & ~result

    def _rows_named(self, named: Named) -> Mask:
        try:
            if self._named is None:
                raise UsageError("a named selection cannot be used here")
            return self._named(named.name)
        except UsageError as error:
            raise QueryError(str(error), self._text, named.position) from None

    def _in_blocks(self, test: Callable[[slice], Mask]) -> Mask:
        result = np.empty(self._length, dtype=bool)
        for start in range(0, self._length, _BLOCK):
            rows = slice(start, start + _BLOCK)
            result[rows] = test(rows)
        self._values.trim()
        return result

    def _missing(self, subject: Operand, rows: slice) -> Mask:
        if subject.kind != "text":
            return np.isnan(self._values.numbers(subject, rows))
        column = self._values.texts(subject, rows)
        blank: Mask = np.strings.strip(column.values) == ""
        return blank.take(column.codes)

    def _search(self, search: Search) -> Mask:
        cases = ((Pattern(text.pieces_of(search.word, anywhere=True)),),)
        found = np.zeros(self._length, dtype=bool)
        for field in search.fields:
            found |= self._comparison(Comparison(Attribute(field), cases), True)
        if self._length and not found.any():
            hint = ". A condition takes no quotes round it" if OPERATOR.search(search.word) else ""
            self.notices.append(f"no name or key holds '{excerpt(search.word)}'{hint}")
        return found

    def _comparison(self, comparison: Comparison, truth: bool) -> Mask:
        found = self._in_blocks(partial(self._compare, comparison, truth))
        advice = comparison.advice
        wanted = truth and self._length and len(self.notices) < _MOST_NOTICES
        if advice and wanted and not found.any():
            helps = advice.instead is None or self.where(advice.instead, True)[0].any()
            self.notices += [advice.text] if helps else []
        return found

    def _compare(self, comparison: Comparison, truth: bool, rows: slice) -> Mask:
        subject = comparison.subject
        if subject.kind == "text":
            column = self._values.texts(subject, rows)
            column = TextColumn(column.codes, text.folded(column.values))
            blank_counts = isinstance(subject, Attribute) and is_warning(subject.field)
            test = partial(self._test_text, column, truth, blank_counts, rows)
        else:
            numbers = self._values.numbers(subject, rows)
            test = partial(self._test_numbers, numbers, _is_computed(subject), truth, rows)
        cases = (_merge(map(test, case), every=truth) for case in comparison.cases)
        return _merge(cases, every=not truth)

    def _test_numbers(
        self, numbers: Floats, computed: bool, truth: bool, rows: slice, test: Test
    ) -> Mask:
        if isinstance(test, Members):
            found = _among(numbers, np.sort(np.array(list(test.values))), computed)
            return found if truth else ~(found | np.isnan(numbers))
        assert isinstance(test, Relation)
        other = self._values.numbers(test.operand, rows)
        if computed or _is_computed(test.operand):
            numbers = np.where(_close(numbers, other), other, numbers)
        found = _RELATIONS[test.operator](numbers, other)
        return found if truth else ~(found | np.isnan(numbers) | np.isnan(other))

    def _test_text(
        self, column: TextColumn, truth: bool, blank_counts: bool, rows: slice, test: Test
    ) -> Mask:
        values = column.values
        if isinstance(test, Members):
            found = text.among(values, test.values)
        elif isinstance(test, Pattern):
            found = text.fitting(values, test.pieces)
        else:
            operand = self._values.texts(test.operand, rows)
            other = text.as_strings(text.folded(operand.values)[operand.codes])
            values = text.as_strings(values)
            if not isinstance(test.operand, Constant):
                values = values[column.codes]
                found = _relate_text(values, test.operator, other)
                return np.asarray((found == truth) & (values != "") & (other != ""))
            found = _relate_text(values, test.operator, other)
        known: Mask = (found == truth) & (
            (values != values.dtype.type()) | (blank_counts and not truth)
        )
        return known.take(column.codes)


def _merge(masks: Iterable[Mask], every: bool) -> Mask:
    remaining = iter(masks)
    result = next(remaining)
    for mask in remaining:
        result = result & mask if every else result | mask
    return result


def _is_computed(operand: Operand) -> bool:
    return isinstance(operand, Arithmetic | Call)


def _close(numbers: Floats, others: Floats) -> Mask:
    return np.abs(numbers - others) <= _ROUNDING * np.abs(others)


def _among(numbers: Floats, wanted: Floats, computed: bool) -> Mask:
    same = _close if computed else np.equal
    if len(wanted) <= _FEW:
        return _merge((same(numbers, number) for number in wanted), every=False)
    nearest = np.searchsorted(wanted[:-1] / 2 + wanted[1:] / 2, numbers)
    return np.asarray(same(numbers, wanted[nearest]))


def _relate_text(values: np.ndarray, operator: str, other: np.ndarray) -> Mask:
    if operator in "~$":
        whole, part = (values, other) if operator == "~" else (other, values)
        return np.strings.find(whole, part) >= 0
    return np.asarray(_RELATIONS[operator](values, other))
