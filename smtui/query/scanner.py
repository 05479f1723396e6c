"""A cursor over the text of a query, and the small patterns of the language.

There is no separate pass that cuts tokens, because `1976-05-17`, `A-UC` and `CE*` are single
values after one attribute and arithmetic after another.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from smtui.errors import QueryError
from smtui.system.limits import MAX_QUERY_BYTES, MAX_QUERY_DEPTH
from smtui.text.display import printable

# What word processors and other keyboards put in place of plain characters. One for one, so
# that positions hold.
_PLAIN = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"), ord(" ")),
    **dict.fromkeys(map(ord, "‐‑‒–—−"), ord("-")),
    **str.maketrans("×÷∼˜⩽⩾", "*/~~≤≥"),
}
_SINGLE, _DOUBLE = "'‘’", '"“”'
CLOSERS = {
    "'": "'", '"': '"', "‘": _SINGLE, "’": _SINGLE, "‚": _SINGLE,
    "“": _DOUBLE, "”": _DOUBLE, "„": _DOUBLE, "«": "»", "「": "」", "[": "]", "`": "`",
}  # fmt: skip
OPERATORS = {
    "<=": "<=", "=<": "<=", "≤": "<=", ">=": ">=", "=>": ">=", "≥": ">=", "==": "==",
    "<>": "!=", "!=": "!=", "≠": "!=", "#": "!=", "!~": "!~",
    "<": "<", ">": ">", "=": "=", "~": "~", "$": "$",
}  # fmt: skip


def pattern(source: str) -> re.Pattern[str]:
    return re.compile(source, re.IGNORECASE)


DOTTED = r"\.(?:and|or|not)\."
_OPERATOR = "|".join(map(re.escape, OPERATORS))
_ALONE = rf"(?![^\s(\[`{_SINGLE}{_DOUBLE}«])(?!\s*(?:{_OPERATOR}))"  # else a name, or part of one

OPERATOR = pattern(_OPERATOR)
AND = pattern(rf"\.and\.|&&?|and{_ALONE}")
OR = pattern(rf"\.or\.|\|\|?|or{_ALONE}")
NOT = pattern(rf"\.not\.|!(?![=~])|not{_ALONE}")
RANGE = pattern(r"\.\.\.?|…")
NAME = pattern(r"[^\W\d]\w*")
WORD = pattern(rf"(?:(?!{DOTTED}|\.\.)[^\s()<>=!#~$,&|≤≥≠…])+")
REFERENCE = pattern(r"@(\w[\w-]{0,63})")
OPEN, CLOSE, COMMA = pattern(r"\("), pattern(r"\)"), pattern(",")

_SPACE = pattern(r"\s*")
_UNREADABLE = pattern(r"(?!\s)[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_LANDMARK = pattern(rf"[()]|(?<!\w)[{re.escape(''.join(CLOSERS))}]")
_QUOTED = {
    opener: re.compile(
        rf"((?:[^{opener}]|{opener}{opener})*+){opener}"  # a doubled quote stands for itself
        if opener == closers
        else rf"((?:[^{re.escape(closers)}]|(?<=\w)['’](?=\w))*+)[{re.escape(closers)}]"
    )
    for opener, closers in CLOSERS.items()
}


def quoted_at(text: str, position: int) -> tuple[str, int] | None:
    """The text inside the quotes that open here, and where they end. None if they never close."""
    opener = text[position]
    found = _QUOTED[opener].match(text, position + 1)
    if not found:
        return None
    inside = found[1].replace(opener * 2, opener) if opener == CLOSERS[opener] else found[1]
    return inside, found.end()


class Scanner:
    """Spaces are skipped before each thing that is read, never after."""

    def __init__(self, query: str) -> None:
        size = len(query)
        if size > MAX_QUERY_BYTES or len(query.encode(errors="replace")) > MAX_QUERY_BYTES:
            raise QueryError(
                f"the query is longer than the limit of {MAX_QUERY_BYTES // 1000} kB. "
                "Use ranges (a..b), lists (a,b,c) or wildcards (*)"
            )
        self.original = query
        self.text = query.translate(_PLAIN)
        self.position = 0
        self.notices: list[str] = []
        self._depth = 0
        if found := _UNREADABLE.search(query):
            raise self.fault(
                "this is a control character, or text in another encoding", found.start()
            )

    def here(self) -> int:
        """Where the next thing starts."""
        return self.after_spaces(self.position)

    def after_spaces(self, position: int) -> int:
        found = _SPACE.match(self.text, position)
        return found.end() if found else position

    def at_end(self) -> bool:
        return self.here() == len(self.text)

    def peek(self, wanted: re.Pattern[str], position: int | None = None) -> re.Match[str] | None:
        start = self.after_spaces(self.position if position is None else position)
        return wanted.match(self.text, start)

    def take(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        if found := self.peek(wanted):
            self.position = found.end()
        return found

    def touching(self, wanted: re.Pattern[str]) -> re.Match[str] | None:
        """What follows with no space between."""
        return wanted.match(self.text, self.position)

    def take_operator(self) -> str | None:
        found = self.take(OPERATOR)
        return OPERATORS[found[0]] if found else None

    def take_word(self) -> str | None:
        found = self.take(WORD)
        return self.original[found.start() : found.end()] if found else None

    def opener(self) -> str:
        """The quote that comes next, if one does."""
        start = self.here()
        character = self.original[start : start + 1]
        return character if character in CLOSERS else ""

    def take_quoted(self) -> str | None:
        if not (opener := self.opener()):
            return None
        found = quoted_at(self.original, self.here())
        if not found:
            raise self.fault(f"this {opener} is never closed")
        inside, self.position = found
        return inside

    def take_text(self) -> str | None:
        """Quoted text, or a word."""
        return self.take_quoted() if self.opener() else self.take_word()

    def close_bracket(self, opened: int) -> None:
        if not self.take(CLOSE):
            if self.at_end():
                raise self.fault("this bracket is never closed", opened)
            raise self.expected("a closing bracket")

    @cached_property
    def bracket_ends(self) -> dict[int, int]:
        """For each opening bracket, the position after its partner."""
        ends: dict[int, int] = {}
        opened: list[int] = []
        position = 0
        while found := _LANDMARK.search(self.text, position):
            position = found.end()
            if found[0] == "(":
                opened.append(found.start())
            elif found[0] != ")":
                quoted = quoted_at(self.text, found.start())
                position = quoted[1] if quoted else len(self.text)
            elif opened:
                ends[opened.pop()] = position
        return ends

    @contextmanager
    def deeper(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MAX_QUERY_DEPTH:
            raise self.fault(f"the query is nested past the limit of {MAX_QUERY_DEPTH} levels")
        try:
            yield
        finally:
            self._depth -= 1

    def since(self, start: int) -> str:
        """What was read from `start`, fit for a message."""
        return excerpt(self.original[start : self.position].strip())

    def fault(self, reason: str, position: int | None = None) -> QueryError:
        return QueryError(reason, self.original, self.here() if position is None else position)

    def expected(self, what: str) -> QueryError:
        if self.at_end():
            return self.fault(f"the query ends where {what} should come")
        found = self.peek(OPERATOR) or self.peek(WORD)
        return self.fault(
            f"expected {what}, not '{excerpt(found[0] if found else self.text[self.here()])}'"
        )


def excerpt(text: str) -> str:
    return printable(text if len(text) <= 40 else text[:37] + "...")
