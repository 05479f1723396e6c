"""Reading a query against a table, whose columns decide what its words mean.

query      = all { OR all }
all        = term { [AND] term }
term       = NOT term | "(" query ")" | test | comparison | word
comparison = operand operator values | value operator operand [ operator value ]
"""

import math

from smtui.model.table import Table
from smtui.query.functions import MISSING_TESTS, PLACE_TESTS
from smtui.query.names import Names
from smtui.query.number_comparison import NumericComparison
from smtui.query.operands import DIGITS, UNIT, OperandReader
from smtui.query.scanner import (
    AND,
    CLOSE,
    COMMA,
    NOT,
    OPEN,
    OPERATOR,
    OPERATORS,
    OR,
    REFERENCE,
    WORD,
    Scanner,
    pattern,
)
from smtui.query.text_comparison import TextComparison
from smtui.query.tree import (
    And,
    Attribute,
    Call,
    Condition,
    Constant,
    Missing,
    Named,
    Not,
    Operand,
    Or,
    Query,
    Search,
    compare,
)

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_CONSTANT_TRUTH = pattern(r"\.([tf])\.")
_ARITHMETIC = pattern(r"[-+*/%^]")
_LONE_ARITHMETIC = pattern(r"(?:\*\*|[-+*/%^])(?=[\s(\d])")
_WRITTEN_VALUE = pattern(
    rf"(?:[-+]?{DIGITS}(?:\s?(?:{UNIT}))?|\d[\d.:/-]*+|\{{[^}}\s]*+\}})(?=\s*(?:{OPERATOR.pattern}))"
)
_SEPARATOR = pattern(r"[^\s)&|.]")


def parse(table: Table, text: str) -> Query:
    """Raises QueryError, which points at the fault."""
    return _Parser(table, text).query()


class _Parser:
    def __init__(self, table: Table, text: str) -> None:
        self._scanner = Scanner(text)
        self._names = Names(table)
        self._reader = OperandReader(self._scanner, self._names)

    def query(self) -> Query:
        scanner = self._scanner
        condition = And(()) if scanner.at_end() else self._any()
        if not scanner.at_end():
            raise scanner.fault("this bracket closes nothing")
        return Query(condition, tuple(self._reader.used.values()), tuple(scanner.notices))

    def _any(self) -> Condition:
        parts = [self._all()]
        while self._scanner.take(OR):
            parts.append(self._all())
        return parts[0] if len(parts) == 1 else Or(tuple(parts))

    def _all(self) -> Condition:
        scanner = self._scanner
        parts = [self._term()]
        while not (scanner.at_end() or scanner.peek(OR) or scanner.peek(CLOSE)):
            if scanner.peek(COMMA):
                raise scanner.fault(
                    "a comma makes a list only after =. A space or AND joins conditions"
                )
            stuck = scanner.touching(_SEPARATOR) and scanner.text[scanner.position - 1] != ")"
            if scanner.peek(OPERATOR):
                raise scanner.fault("each comparison needs its own attribute, as in MO>5 MO<7")
            if not scanner.take(AND) and stuck:
                raise scanner.expected("a space, AND or OR")
            parts.append(self._term())
        return parts[0] if len(parts) == 1 else And(tuple(parts))

    def _term(self) -> Condition:
        scanner = self._scanner
        start = scanner.here()
        self._reader.begin_comparison()
        if scanner.take(NOT):
            with scanner.deeper():
                return Not(self._term())
        if scanner.peek(OPEN) and not self._operand_ends_at(scanner.bracket_ends.get(start)):
            scanner.take(OPEN)
            with scanner.deeper():
                inside = self._any()
            scanner.close_bracket(start)
            return inside
        if scanner.at_end() or any(map(scanner.peek, (AND, OR, CLOSE, COMMA))):
            raise scanner.expected("a condition")
        if found := scanner.take(_CONSTANT_TRUTH):
            return And(()) if found[1] in "tT" else Or(())
        if found := scanner.take(REFERENCE):
            return Named(found[1].lower(), start)
        function = self._reader.function_ahead()
        if function in MISSING_TESTS:
            return self._missing()
        if function in PLACE_TESTS:
            return self._near(function)
        if function or self._column_ahead() or scanner.peek(OPEN):
            return self._comparison(self._reader.sum(), start)
        return self._from_text()

    def _operand_ends_at(self, end: int | None) -> bool:
        """Whether a bracket that ends here held arithmetic, as in (a+b)/2, and not conditions."""
        if end is None:
            return False
        return bool(self._scanner.peek(OPERATOR, end) or self._scanner.peek(_ARITHMETIC, end))

    def _column_ahead(self) -> bool:
        """Whether the term starts with an attribute, and not with a word such as R-109."""
        scanner = self._scanner
        if scanner.opener() == "`":
            return True
        column, word = self._names.at(scanner), scanner.peek(WORD)
        return bool(column and (not word or word.end() <= column[1]))

    def _from_text(self) -> Condition:
        """A term that starts with something written out: a word to find, or a comparison."""
        scanner = self._scanner
        start, quoted = scanner.here(), bool(scanner.opener())
        if scanner.take(_WRITTEN_VALUE):
            return self._turned(start)
        text = scanner.take_text()
        if text is None:
            raise scanner.expected("an attribute" if scanner.peek(OPERATOR) else "a condition")
        operator = scanner.peek(OPERATOR)
        if operator and operator[0] == "$" and (quoted or "+" not in text):
            return self._part_of(text)
        if operator and quoted:
            field = self._names.find(text)
            if field:
                return self._comparison(self._reader.attribute(field), start)
            return self._turned(start)
        if operator or scanner.peek(_LONE_ARITHMETIC) or scanner.touching(OPEN):
            scanner.position = start
            return self._comparison(self._reader.sum(), start)
        if not quoted and not any(map(str.isalnum, text)) and text != "*":
            scanner.position = start
            raise scanner.expected("a condition")
        return self._search(text, start)

    def _search(self, word: str, start: int) -> Condition:
        fields = self._names.searched
        if not fields:
            raise self._scanner.fault(
                "this table has no text to search. Compare a column instead", start
            )
        self._reader.used.update((field.name, field) for field in fields)
        return Search(word, fields)

    def _part_of(self, part: str) -> Condition:
        self._scanner.take(OPERATOR)
        start = self._scanner.here()
        whole = self._reader.sum()
        if whole.kind != "text":
            raise self._scanner.fault(f"$ looks in text, and this is a {whole.kind}", start)
        return TextComparison(self._reader, whole).holding(part)

    def _turned(self, start: int) -> Condition:
        """`5 < MO`, perhaps with `< 7`. The value is read last, when its kind is known."""
        scanner = self._scanner
        value_end, place = scanner.position, scanner.here()
        operator = scanner.take_operator() or ""
        if operator == "$":
            scanner.position = place
            return self._part_of(scanner.original[start:value_end])
        if scanner.original[start] in "'\"[" and not self._subject_ahead():
            raise scanner.fault(
                self._names.explain_unknown(scanner.text[start + 1 : value_end - 1]), start
            )
        subject = self._reader.sum()
        resume, scanner.position = scanner.position, start
        first = self._values(subject, _TURNED.get(operator, operator), place, alone=False)
        if scanner.here() != place:
            raise scanner.expected("a comparison")
        scanner.position = resume
        second = scanner.peek(OPERATOR)
        if operator in _TURNED and second and OPERATORS[second[0]] in _TURNED:
            return And((first, self._comparison(subject, start)))
        return first

    def _subject_ahead(self) -> bool:
        return bool(self._column_ahead() or self._reader.function_ahead() or self._scanner.opener())

    def _comparison(self, subject: Operand, start: int) -> Condition:
        scanner = self._scanner
        place, written = scanner.here(), scanner.since(start)
        if operator := scanner.take_operator():
            return self._values(subject, operator, place)
        if subject.kind == "logical":
            return compare(subject, "=", Constant(1.0))
        example = {"text": "=...", "date": ">=1976", "time": ">=12:00"}.get(subject.kind, ">=1")
        hint = " To search for the word, quote it" if isinstance(subject, Attribute) else ""
        raise scanner.fault(
            f"{written} needs a comparison, as in {written}{example}.{hint}".rstrip(".")
        )

    def _values(self, subject: Operand, operator: str, place: int, alone: bool = True) -> Condition:
        if operator in ("!=", "!~"):
            return Not(self._values(subject, operator[1], place))
        if subject.kind != "text":
            if operator in "~$":
                hint = "Use =, <, > or a range such as 5..6"
                raise self._scanner.fault(
                    f"{operator} looks in text, not a {subject.kind}. {hint}", place
                )
            numbers = NumericComparison(self._reader, subject)
            return numbers.ordered(operator, alone) if operator in _TURNED else numbers.equal()
        texts = TextComparison(self._reader, subject)
        if operator in _TURNED:
            return texts.ordered(operator, alone)
        if operator in "~$":
            return texts.contains() if operator == "~" else texts.within()
        parts = texts.equal(wildcards=operator == "=")
        return parts[0] if len(parts) == 1 else Or(tuple(parts))

    def _missing(self) -> Condition:
        """With several attributes, any of them. A quoted name is a name here."""
        start = self._scanner.here()
        parts: list[Condition] = []
        for argument in self._reader.arguments():
            if isinstance(argument, Constant):
                field = self._names.find(str(argument.value))
                if not field:
                    raise self._scanner.fault(
                        "missing() takes an attribute, as in missing(MO)", start
                    )
                argument = self._reader.attribute(field)
            parts.append(Missing(argument))
        return Or(tuple(parts))

    def _near(self, function: str) -> Condition:
        scanner, name = self._scanner, function.lower()
        start = scanner.here()
        fields = [self._names.find(column) for column in PLACE_TESTS[function]]
        place = [self._reader.attribute(f) for f in fields if f and f.kind == "number"]
        if len(place) < 2:
            needed = " and ".join(PLACE_TESTS[function])
            raise scanner.fault(f"{name}() needs the columns {needed}, which this table lacks")
        self._reader.allow_unit("km")
        arguments = self._reader.arguments()
        if len(arguments) != 3 or any(argument.kind != "number" for argument in arguments):
            hint = f"as in {name}(40.3, 63.5, 100). Decimals take a point"
            raise scanner.fault(f"{name}() takes a latitude, a longitude and km, {hint}", start)
        limits = (("latitude", -90, 90), ("longitude", -180, 360), ("distance", 0, math.inf))
        for argument, (what, least, most) in zip(arguments, limits, strict=True):
            if isinstance(argument, Constant) and not least <= float(argument.value) <= most:
                order = f"The order is {name}(latitude, longitude, km)"
                raise scanner.fault(f"{argument.value:g} cannot be a {what}. {order}", start)
        return compare(Call("distance", (*place, *arguments[:2])), "<=", arguments[2])
