"""How speeds, a structural formula and the teeth of a whole box are written."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from operator import mul
from typing import TypeAlias

from gearopt.errors import InputError
from gearopt.request.options.option import FEWEST_TEETH, MOST_TEETH
from gearopt.request.values import Parser, list_of
from gearopt.units import Range, parse_count, parse_range, quoted
from gearopt.units.words import as_text, tidy

MOST_PAIRS = 6  # in a sliding group
_LONGEST_BOX = 2000

GivenGroups: TypeAlias = tuple[tuple[tuple[int, ...], ...], ...]
"""For each group its pairs as (driver, driven); a reverse is (driver, idler, driven)."""


@dataclass(frozen=True)
class Structure:
    """The pairs in each group, from the input; and, if stated, the speeds between a group's neighbouring pairs."""

    counts: tuple[int, ...]
    strides: tuple[int, ...] | None = None

    def __str__(self) -> str:
        if self.strides is None:
            return "x".join(map(str, self.counts))
        return "x".join(f"{count}({stride})" for count, stride in zip(self.counts, self.strides, strict=True))

    def speed_indices(self) -> dict[tuple[int, ...], int]:
        """Return which speed each choice of a pair from every group gives. Both count from the slowest."""
        assert self.strides is not None
        return {choice: sum(map(mul, choice, self.strides)) for choice in product(*map(range, self.counts))}


def series(parse: Parser[Fraction]) -> Callable[[object], tuple[Fraction, ...] | Range[Fraction]]:
    """Return a parser of a list, or of `A..B` written in either direction."""

    def parse_series(value: object) -> tuple[Fraction, ...] | Range[Fraction]:
        if not isinstance(value, str) or ".." not in tidy(value):
            return list_of(parse)(value)
        try:
            return parse_range(value, parse)
        except InputError:
            first, _, last = tidy(value).partition("..")
            if not (first.strip() and last.strip()):
                raise
            return parse_range(f"{last}..{first}", parse)

    return parse_series


def parse_structure(value: object) -> Structure:
    """Read `3x2x2`, or a whole formula.

    >>> parse_structure("3(1)·2(3)")
    Structure(counts=(3, 2), strides=(1, 3))
    """
    text = "x".join(map(str, value)) if isinstance(value, list | tuple) else as_text(value, "a structure")
    term = r"(\d{1,3})(?: ?[(\[](\d{1,3})[)\]])?"
    if not re.fullmatch(rf"{term}(?:(?: ?[xX×*·,] ?| |(?<=[)\]])){term}){{0,9}}", text):
        raise InputError(f"{quoted(text)} is not a structure. Write it like 3x2x2 or 3(1)x2(3)x2(6).")
    counts, strides = zip(*re.findall(term, text), strict=True)
    if any(not 2 <= int(count) <= MOST_PAIRS for count in counts):
        raise InputError(f"a group has 2 to {MOST_PAIRS} pairs; for a single pair, use --fixed-stages.")
    if any(strides) and not all(stride and int(stride) for stride in strides):
        raise InputError("give every group a number from 1 up in brackets, or none.")
    return Structure(tuple(map(int, counts)), tuple(map(int, strides)) if any(strides) else None)


def parse_groups(value: object) -> GivenGroups:
    """Read the teeth of a box, as text or as the lists of a saved result.

    >>> parse_groups("18:37 22:33 | 18:48, 34:32")
    (((18, 37), (22, 33)), ((18, 48), (34, 32)))
    """
    text = tidy(_written_out(value))
    if len(text) > _LONGEST_BOX:
        raise InputError(f"the box is too long: it may have {_LONGEST_BOX} characters.")
    groups = [re.sub(" ?: ?", ":", group).replace(",", " ").split() for group in re.split("[|;]", text)]
    for pair in (pair for group in groups for pair in group or [""]):
        if not re.fullmatch(r"\d+(:\d+){1,2}", pair):
            raise InputError(
                f"{quoted(pair)} is not a pair. Write driver:driven, with | between groups: "
                "'18:37 22:33 27:28 | 18:48 34:32'."
            )
    return tuple(
        tuple(tuple(parse_count(teeth, FEWEST_TEETH, MOST_TEETH) for teeth in pair.split(":")) for pair in group)
        for group in groups
    )


def _written_out(value: object, joints: str = "| :") -> str:
    if isinstance(value, list | tuple) and joints:
        return joints[0].join(_written_out(part, joints[1:]) for part in value)
    return str(value)
