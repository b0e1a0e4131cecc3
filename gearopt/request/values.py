"""Parsers for the values of options: a spelling from `units`, held to its stated limits."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from gearopt.errors import InputError
from gearopt.units import Range, parse_choice, parse_count, parse_number, parse_quantity, parse_range, split_list

Value = TypeVar("Value")
Parser = Callable[[object], Value]

_LONGEST_LIST = 64
HALVES = frozenset(Fraction(odd, 2) for odd in range(1, 200, 2))


def within(parse: Parser[Fraction], low: float, high: float, unit: str = "") -> Parser[Fraction]:
    """Return a parser that refuses what lies outside the inclusive limits."""

    def parse_within(value: object) -> Fraction:
        parsed = parse(value)
        if not Fraction(str(low)) <= parsed <= Fraction(str(high)):
            raise InputError(f"{value} is out of range; give {low:g} to {high:g} {unit}".rstrip() + ".")
        return parsed

    return parse_within


def number(low: float, high: float) -> Parser[Fraction]:
    return within(parse_number, low, high)


def quantity(kind: str, low: float, high: float, unit: str) -> Parser[Fraction]:
    return within(lambda value: parse_quantity(value, kind), low, high, unit)


def count(low: int, high: int) -> Parser[int]:
    return lambda value: parse_count(value, low, high)


@dataclass(frozen=True, eq=False)
class Choice:
    """A parser that can also list what it takes."""

    choices: tuple[str, ...]
    synonyms: Mapping[str, str]

    def __call__(self, value: object) -> str:
        word = value.strip().lower().replace("-", "") if isinstance(value, str) else ""
        return self.synonyms.get(word) or parse_choice(value, self.choices)


def choice(*choices: str, **synonyms: str) -> Parser[str]:
    return Choice(choices, synonyms)


def range_of(parse: Parser[Any]) -> Parser[Range[Any]]:
    return lambda value: parse_range(value, parse)


def list_of(parse: Parser[Value], decimals: Container[Fraction] = ()) -> Parser[tuple[Value, ...]]:
    """`decimals` are the values in which a comma is likely to be a decimal one."""

    def parse_list(value: object) -> tuple[Value, ...]:
        items = split_list(value, decimals)
        if not 1 <= len(items) <= _LONGEST_LIST:
            raise InputError(f"the list has {len(items)} values; give 1 to {_LONGEST_LIST}.")
        return tuple(parse(item) for item in items)

    return parse_list


def share(value: object) -> Fraction:
    """Parse a part of a whole, written as a fraction of one or as a percentage.

    >>> share("99%"), share(0.5)
    (Fraction(99, 100), Fraction(1, 2))
    """
    if isinstance(value, str) and value.strip().endswith("%"):
        return parse_number(value.strip()[:-1]) / 100
    return parse_number(value)


def settings(value: object) -> dict[str, object]:
    """Parse `key=value,key=value`, a list of such texts, or a table. A bare item continues the last value.

    >>> settings("J=0.3,0.4, Ks=1")
    {'J': '0.3,0.4', 'Ks': '1'}
    """
    if isinstance(value, Mapping):
        return {str(key): item for key, item in value.items()}
    if isinstance(value, list | tuple):
        return {key: item for part in value for key, item in settings(part).items()}
    found: dict[str, object] = {}
    key = ""
    for item in filter(str.strip, str(value).replace(";", ",").split(",")):
        if "=" in item:
            key, _, text = (part.strip() for part in item.partition("="))
            if key in found:
                raise InputError(f"'{key}' is given twice in '{value}'; keep one.")
            found[key] = text
        elif key:
            found[key] = f"{found[key]},{item.strip()}"
        else:
            raise InputError(f"'{value}' is not a list of settings; write it as name=value,name=value.")
    return found


def as_given(value: object) -> object:
    return value
