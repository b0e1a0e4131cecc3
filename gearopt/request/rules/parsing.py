"""Reads a rule by this grammar. Its text is never run.

rule        = conjunction { "or" conjunction }
conjunction = denial { "and" denial }
denial      = { "not" } comparison
comparison  = sum { ("<" | "<=" | ">" | ">=" | "==" | "!=") sum }
sum         = product { ("+" | "-") product }
product     = factor { ("*" | "%") factor }
factor      = { "-" } (number | name | "(" rule ")")
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction

from gearopt.errors import InputError
from gearopt.request.rules.syntax import Arithmetic, Comparison, Condition, Junction, Rule, Term, opposite
from gearopt.units import quoted

MOST_RULES, MOST_CHARACTERS, MOST_TOKENS = 50, 1000, 200
MOST_BRACKETS, MOST_FACTORS, MOST_DIGITS = 20, 16, 12

_TOKEN = re.compile(r"[0-9]*\.?[0-9]+|[A-Za-z_]\w*|[<>=!]=|=[<>]|<>|\*\*|&&|\|\||\S")
_SPELLINGS = {"=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "×": "*", "·": "*", "−": "-", "–": "-", "x": "*"}
_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_ADVICE = {
    **dict.fromkeys(("/", "÷", ":"), "there is no division; multiply the other side, as in a <= 3 * b."),
    **dict.fromkeys(("**", "^"), "there are no powers; write a * a."),
    **dict.fromkeys(("&", "&&"), "write 'and'."),
    **dict.fromkeys(("|", "||"), "write 'or'."),
    **dict.fromkeys(("mm", "in", "inch"), "a number has no unit here; lengths are in millimetres."),
    "!": "write 'not', or != for 'differs from'.",
    "=<": "write <=.",
    "=>": "write >=.",
    ",": "a decimal takes a point, and conditions are joined by 'and' or 'or'.",
}
_END = ""


def parse_rules(value: object, names: Collection[str]) -> tuple[Rule, ...]:
    """Parse one rule or a list of them."""
    texts = list(value) if isinstance(value, list | tuple) else [value]
    if len(texts) > MOST_RULES:
        raise InputError(f"{len(texts)} rules are given; the limit is {MOST_RULES}.")
    return tuple(dict.fromkeys(parse_rule(text, names) for text in texts))


def parse_rule(text: object, names: Collection[str]) -> Rule:
    """Parse a rule on these names, which are in lower case. An error points at its place.

    >>> sorted(parse_rule("driven1 + driver2 >= 85", ["driven1", "driver2"]).names)
    ['driven1', 'driver2']
    """
    if not isinstance(text, str):
        raise InputError(f"a rule is a text with a comparison in it, not {quoted(text)}.")
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the rule has {len(text):,} characters; the limit is {MOST_CHARACTERS:,}, so split it.")
    text = " ".join(text.split())
    return Rule(text, _Parser(text, names).whole_rule())


@dataclass(frozen=True)
class _Token:
    word: str
    column: int


class _Parser:
    """A method for each line of the grammar. A bracket may hold a term or a condition, so each checks what it got."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        self._text, self._names = text, names
        words = ((match[0].lower(), match.start()) for match in _TOKEN.finditer(text))
        self._tokens = [
            *(_Token(_SPELLINGS.get(word, word), column) for word, column in words),
            _Token(_END, len(text)),
        ]
        self._place = self._open_brackets = 0

    def whole_rule(self) -> Condition:
        if len(self._tokens) - 1 > MOST_TOKENS:
            raise InputError(f"the rule has over {MOST_TOKENS} numbers, names and signs; split it.")
        node = self._rule()
        if self._next.word != _END:
            raise self._unexpected(
                "this bracket closes nothing." if self._next.word == ")" else "expected an operator."
            )
        return self._as_condition(node)

    def _rule(self) -> Condition | Term:
        return self._junction("or", self._conjunction)

    def _conjunction(self) -> Condition | Term:
        return self._junction("and", self._denial)

    def _junction(self, operator: str, read_part: Callable[[], Condition | Term]) -> Condition | Term:
        first = read_part()
        if self._next.word != operator:
            return first
        parts = [self._as_condition(first)]
        while self._take(operator):
            parts.append(self._as_condition(read_part()))
        return Junction(operator, tuple(parts))

    def _denial(self) -> Condition | Term:
        return opposite(self._as_condition(self._denial())) if self._take("not") else self._comparison()

    def _comparison(self) -> Condition | Term:
        left, links = self._sum(), []
        while sign := self._take(*_COMPARISONS):
            right = self._sum()
            links.append(Comparison(sign.word, self._as_term(left, sign), self._as_term(right, sign)))
            left = right
        if len(links) > 1:
            return Junction("and", tuple(links))
        return links[0] if links else left

    def _sum(self) -> Condition | Term:
        return self._arithmetic(("+", "-"), self._product)

    def _product(self) -> Condition | Term:
        return self._arithmetic(("*", "%"), self._factor)

    def _arithmetic(self, operators: tuple[str, ...], read_part: Callable[[], Condition | Term]) -> Condition | Term:
        node = read_part()
        while sign := self._take(*operators):
            node = Arithmetic(sign.word, self._as_term(node, sign), self._as_term(read_part(), sign))
            if sign.word == "%" and node.right == 0:
                raise self._error(sign, "nothing can be divided by 0.")
            if _factors(node) > MOST_FACTORS:
                raise self._error(sign, f"a product may have at most {MOST_FACTORS} factors.")
        return node

    def _factor(self) -> Condition | Term:
        token = self._next
        if self._take("-"):
            return Arithmetic("-", Fraction(0), self._as_term(self._factor(), token))
        if self._take("("):
            return self._bracketed(token)
        if re.fullmatch(r"[0-9.]*[0-9]", token.word):
            if len(token.word.replace(".", "")) > MOST_DIGITS:
                raise self._error(token, f"a number may have at most {MOST_DIGITS} digits.")
            self._place += 1
            return Fraction(token.word)
        if self._take(*self._names):
            return token.word
        if token.word.isidentifier() and token.word not in ("and", "or", "not"):
            raise self._error(token, _unknown_name(token.word, self._names))
        raise self._unexpected("expected a name or a number.")

    def _bracketed(self, opening: _Token) -> Condition | Term:
        self._open_brackets += 1
        if self._open_brackets > MOST_BRACKETS:
            raise self._error(opening, f"brackets may be at most {MOST_BRACKETS} deep.")
        node = self._rule()
        if self._next.word == _END:
            raise self._error(opening, "this bracket is never closed.")
        if not self._take(")"):
            raise self._unexpected("expected an operator or a closing bracket.")
        self._open_brackets -= 1
        return node

    @property
    def _next(self) -> _Token:
        return self._tokens[self._place]

    def _take(self, *words: str) -> _Token | None:
        """Step past the next token, and return it, if it is one of these."""
        token = self._next
        if token.word not in words:
            return None
        self._place += 1
        return token

    def _as_condition(self, node: Condition | Term) -> Condition:
        if not isinstance(node, Condition):
            raise self._unexpected(f"expected a comparison: {' '.join(_COMPARISONS)}")
        return node

    def _as_term(self, node: Condition | Term, sign: _Token) -> Term:
        if isinstance(node, Condition):
            raise self._error(sign, f"'{sign.word}' takes numbers; join comparisons by 'and' or 'or'.")
        return node

    def _unexpected(self, otherwise: str) -> InputError:
        return self._error(self._next, _ADVICE.get(self._next.word, otherwise))

    def _error(self, token: _Token, problem: str) -> InputError:
        shown = "".join(character if character.isprintable() else "?" for character in self._text)
        return InputError(f"at character {token.column + 1}, {problem}\n  {shown}\n  {' ' * token.column}^")


def _factors(term: Term) -> int:
    """Return the most factors in any product, were the term multiplied out."""
    if not isinstance(term, Arithmetic):
        return 1
    left, right = _factors(term.left), _factors(term.right)
    return left + right if term.operator == "*" else max(left, right)


def _unknown_name(word: str, names: Collection[str]) -> str:
    stem = _stem(word)
    if numbered := [name for name in names if _stem(name) == stem != name]:
        return f"'{word}' is not a name; write {numbered[0]} to {numbered[-1]}."
    number = word.removeprefix(stem)
    nearest = get_close_matches(word, [name for name in names if name.endswith(number)], n=1)
    stems = dict.fromkeys(name if _stem(name) == name else f"{_stem(name)}N" for name in names)
    fix = f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(stems)}."
    return f"'{word}' is not a name. {fix}"


def _stem(name: str) -> str:
    return name.rstrip("0123456789")
