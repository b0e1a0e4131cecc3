"""What an option is, and the parsers that several share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gearopt.request.values import (
    Parser,
    count,
    quantity,
)
from gearopt.units import Range, parse_flag, parse_range
from gearopt.units.words import flag

MOST_STAGES = 6
FEWEST_TEETH = 3  # a smaller gear has no root circle
MOST_TEETH = 1000
DEFAULT_TEETH = Range(5, 200)


@dataclass(frozen=True)
class Option:
    """One option. Without a `metavar` it is a flag."""

    name: str
    parse: Parser[Any]
    metavar: str
    help: str
    repeatable: bool = False

    @property
    def flag(self) -> str:
        return flag(self.name)

    @property
    def negation(self) -> str:
        """The flag that switches off what a file or a preset switches on."""
        return f"--no-{self.flag[2:]}".replace("--no-no-", "--")


def switch(name: str, help: str) -> Option:
    return Option(name, parse_flag, "", help)


length = quantity("length", 0.01, 100_000, "mm")
speed = quantity("speed", 1e-12, 1e6, "rpm")
period = quantity("duration", 1e-4, 1e13, "s")
torque = quantity("torque", 1e-9, 1e9, "Nm")


def teeth_range(value: object) -> Range[int]:
    """Parse a range of teeth. An end that is left out, as in `18..`, is the default's."""
    if isinstance(value, str):
        value = re.sub(r"^\s*(?=\.\.\s*\d)", str(DEFAULT_TEETH.low), value)
        value = re.sub(r"(?<=\d\.\.)\s*$", str(DEFAULT_TEETH.high), value)
    return parse_range(value, count(1, MOST_TEETH))


Groups = Mapping[str, tuple[Option, ...]]
