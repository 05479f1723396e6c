"""A query once it is read: operands have a value in each row, conditions a truth.

Runs of AND, OR and arithmetic are flat tuples, so a tree is only as deep as its brackets.
"""

from dataclasses import dataclass
from typing import TypeAlias

from smtui.model.field import Field, Kind, Value


@dataclass(frozen=True)
class Constant:
    value: Value
    kind: Kind = "number"


@dataclass(frozen=True)
class Attribute:
    field: Field

    @property
    def kind(self) -> Kind:
        return self.field.kind


@dataclass(frozen=True)
class Arithmetic:
    """`first`, then each operator and operand of `rest` in turn."""

    first: "Operand"
    rest: tuple[tuple[str, "Operand"], ...]
    kind: Kind = "number"


@dataclass(frozen=True)
class Call:
    name: str
    arguments: tuple["Operand", ...]
    kind: Kind = "number"


Operand: TypeAlias = Constant | Attribute | Arithmetic | Call


@dataclass(frozen=True)
class Relation:
    """One of < <= = >= >, or for text `~` (holds the operand) and `$` (lies within it)."""

    operator: str
    operand: Operand


@dataclass(frozen=True)
class Members:
    """Any of these numbers, or of these folded texts."""

    values: frozenset[Value]


@dataclass(frozen=True)
class Pattern:
    """Folded text that is these pieces in order, with anything between them."""

    pieces: tuple[str, ...]


Test: TypeAlias = Relation | Members | Pattern
Case: TypeAlias = tuple[Test, ...]


@dataclass(frozen=True)
class Advice:
    """A notice for when a comparison finds no row, given only if `instead` would find one."""

    text: str
    instead: "Condition | None" = None


@dataclass(frozen=True)
class Comparison:
    """True where `subject` passes every test of any one case."""

    subject: Operand
    cases: tuple[Case, ...]
    advice: Advice | None = None


@dataclass(frozen=True)
class Missing:
    subject: Operand


@dataclass(frozen=True)
class Search:
    """A bare word. Unlike a comparison it is never unknown: a blank name does not hold it."""

    word: str
    fields: tuple[Field, ...]


@dataclass(frozen=True)
class Named:
    """@NAME: a selection that the user has saved."""

    name: str
    position: int


@dataclass(frozen=True)
class Not:
    part: "Condition"


@dataclass(frozen=True)
class And:
    parts: tuple["Condition", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Condition", ...]


Condition: TypeAlias = Comparison | Missing | Search | Named | Not | And | Or


@dataclass(frozen=True)
class Query:
    condition: Condition
    fields: tuple[Field, ...]  # every column that it reads
    notices: tuple[str, ...]


def compare(subject: Operand, operator: str, operand: Operand) -> Comparison:
    return Comparison(subject, ((Relation(operator, operand),),))
