"""Writing queries, for the filter form and for charts that become filters."""

import re
from collections.abc import Iterable

from smtui.model.field import Field, Value
from smtui.query.names import spell
from smtui.query.scanner import CLOSERS, OPERATOR, quoted_at
from smtui.text.display import date_text, time_text

_SAFE_WORD = re.compile(r"[\w*]+(?:[-./:][\w*]+)*")
_MAY_BE_A_NAME = re.compile(r"[^\W\d]\w*")
_KEYWORD = re.compile(r"(?i)(?:^|\.)(?:and|or|not)(?:$|\.)")
_OUTLINE = re.compile(rf"(?i)(?<!\w)[{re.escape(''.join(CLOSERS))}]|[()|]|(?<!\w)or(?!\w)")
_NO_VALUE = ("-", "missing")


def quote(text: str) -> str:
    mark = '"' if "'" in text and '"' not in text else "'"
    return mark + re.sub(r"[\x00-\x08\x0e-\x1b\x7f-\x9f]", "*", text).replace(mark, mark * 2) + mark


def literal(field: Field, value: Value) -> str:
    """A value as a query has it, with every digit."""
    if field.kind == "text":
        return _word(field, str(value), after_equals=True)
    number = float(value)
    if field.kind == "date":
        return date_text(number)
    if field.kind == "time":
        return time_text(number) + ("" if number % 1 else ".0")
    if field.kind == "logical":
        return "true" if number else "false"
    return repr(number + 0.0).removesuffix(".0")


def _word(field: Field, text: str, after_equals: bool) -> str:
    """Quoted unless it is safe bare. After =, a bare word could be the name of a column."""
    coded = any(text in (code.value, *code.names) for code in field.codes)
    risky = after_equals and not coded and _MAY_BE_A_NAME.fullmatch(text)
    return (
        text if _SAFE_WORD.fullmatch(text) and not (risky or _KEYWORD.search(text)) else quote(text)
    )


def equals(field: Field, values: Iterable[Value | None]) -> str:
    """Rows that hold any of these values, where None is missing. No values give no query."""
    given = list(dict.fromkeys(None if value == "" else value for value in values))
    present = [value for value in given if value is not None]
    name = spell(field.name)
    parts = [f"missing({name})"] if None in given else []
    if present:
        exact = any("*" in str(value) for value in present)
        comma = "," if field.kind == "text" or field.decimals == 0 else ", "  # never like 6,5
        listed = comma.join(literal(field, value) for value in present)
        parts.insert(0, f"{name}{'==' if exact else '='}{listed}")
    return f"({' or '.join(parts)})" if len(parts) > 1 else "".join(parts)


def between(
    field: Field, low: Value | None, high: Value | None, *, include_high: bool = True
) -> str:
    """Rows from `low` to `high`. None leaves that end open."""
    name = spell(field.name)
    if low is not None and high is not None and include_high:
        return f"{name}={literal(field, low)}..{literal(field, high)}"
    ends = ((">=", low), ("<=" if include_high else "<", high))
    return " ".join(f"{name}{op}{literal(field, end)}" for op, end in ends if end is not None)


def term(field: Field, typed: str) -> str:
    """The query for what was typed in a form's box: `5..6`, `>=6`, `1,2`, `gazli`, `missing`.

    Names (EVNAME, STNAME) match in part, and other text as a whole.
    """
    typed, name = typed.strip(), spell(field.name)
    if not typed:
        return ""
    if typed.lower() in _NO_VALUE:
        return f"missing({name})"
    found = OPERATOR.match(typed)
    operator, rest = (found[0], typed[found.end() :].strip()) if found else ("", typed)
    if field.kind != "text":
        # Each further operator starts a condition of its own, as in `>=5 <7`.
        rest = re.sub(rf"\s*({OPERATOR.pattern})\s*", lambda op: f" {name}{op[1]}", rest)
        return f"{name}{operator or '='}{rest}"
    is_name = field.name.endswith("NAME") or field.name == "COMMENT"
    operator = operator or ("~" if is_name and "*" not in rest else "=")
    if not rest or (rest[0] in CLOSERS and rest[0] != "[" and quoted_at(rest, 0)):
        return f"{name}{operator}{rest}"
    # A name may hold a comma, as in "Gazli, USSR". Keys and codes do not.
    items = [rest] if is_name else [item.strip() for item in rest.split(",") if item.strip()]
    return (
        name + operator + ",".join(_text_item(field, item, "~" not in operator) for item in items)
    )


def _text_item(field: Field, item: str, ranges: bool) -> str:
    ends = item.split("..") if ranges and item.count("..") == 1 else [item]
    return "..".join(end.strip() and _word(field, end.strip(), ranges) for end in ends)


def combine(*queries: str) -> str:
    """The queries joined by AND, each in brackets if it has an OR outside any."""
    parts = [query.strip() for query in queries if query.strip()]
    if len(parts) == 1:
        return parts[0]
    bracketed = [f"({part})" if _needs_brackets(part) else part for part in parts]
    # A space would let a term that starts with a sign, a digit or a unit join the one before.
    return "".join(
        part if not index else (" " if _starts_afresh(part) else " and ") + part
        for index, part in enumerate(bracketed)
    )


def _starts_afresh(query: str) -> bool:
    return bool(re.match(rf"[(`@]|[^\W\d]\w*(?:\(|\s*(?:{OPERATOR.pattern}))", query))


def _needs_brackets(query: str) -> bool:
    depth = position = 0
    while found := _OUTLINE.search(query, position):
        position = found.end()
        if found[0] in CLOSERS:
            quoted = quoted_at(query, found.start())
            position = quoted[1] if quoted else len(query)
        elif found[0] in "()":
            depth += 1 if found[0] == "(" else -1
        elif not depth:
            return True
    return False
