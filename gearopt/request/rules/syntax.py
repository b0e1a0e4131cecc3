"""A rule as a tree. `not` has no node: the parser turns what it denies into its opposite."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

_OPPOSITES = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "==": "!=", "!=": "==", "and": "or", "or": "and"}


@dataclass(frozen=True)
class Arithmetic:
    operator: str  # + - * %
    left: "Term"
    right: "Term"


Term: TypeAlias = Fraction | str | Arithmetic
"""A number, a name, or arithmetic on two terms."""


@dataclass(frozen=True)
class Comparison:
    operator: str  # < <= > >= == !=
    left: Term
    right: Term

    @property
    def difference(self) -> Term:
        """What is compared with zero."""
        return Arithmetic("-", self.left, self.right)


@dataclass(frozen=True)
class Junction:
    operator: str  # and, or
    parts: tuple["Condition", ...]


Condition: TypeAlias = Comparison | Junction


@dataclass(frozen=True)
class Rule:
    """A condition, and the text that it was read from."""

    text: str
    condition: Condition

    def __str__(self) -> str:
        return self.text

    @property
    def names(self) -> frozenset[str]:
        return names_in(self.condition)


def names_in(node: Condition | Term) -> frozenset[str]:
    if isinstance(node, Junction):
        return frozenset().union(*map(names_in, node.parts))
    if isinstance(node, Arithmetic | Comparison):
        return names_in(node.left) | names_in(node.right)
    return frozenset([node] if isinstance(node, str) else [])


def opposite(condition: Condition) -> Condition:
    if isinstance(condition, Comparison):
        return Comparison(_OPPOSITES[condition.operator], condition.left, condition.right)
    return Junction(_OPPOSITES[condition.operator], tuple(map(opposite, condition.parts)))


def clauses(condition: Condition) -> list[Condition]:
    """Return the parts of a condition that must each hold."""
    if isinstance(condition, Junction) and condition.operator == "and":
        return [clause for part in condition.parts for clause in clauses(part)]
    return [condition]


def substituted(condition: Condition, terms: Mapping[str, Term]) -> Condition:
    """Return the condition with a term in place of each name."""

    def within(term: Term) -> Term:
        if isinstance(term, Arithmetic):
            return Arithmetic(term.operator, within(term.left), within(term.right))
        return terms[term] if isinstance(term, str) else term

    if isinstance(condition, Comparison):
        return Comparison(condition.operator, within(condition.left), within(condition.right))
    return Junction(condition.operator, tuple(substituted(part, terms) for part in condition.parts))
