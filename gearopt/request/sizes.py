"""The tooth sizes that a request allows, as modules, however they were named."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import pi

from gearopt.errors import InputError
from gearopt.gears.standards import (
    DIAMETRAL_PITCHES,
    FINE_MODULES_MM,
    NEXT_CHOICE_MODULES_MM,
    PREFERRED_MODULES_MM,
    STANDARD_MODULES_MM,
)
from gearopt.request.values import HALVES, list_of, number, quantity, range_of
from gearopt.units import MM_PER_INCH, Range
from gearopt.units.pitch import is_marked, parse_pitch

_plain_module = quantity("length", 0.01, 200, "mm")
_plain_pitch = number(0.127, 2540)  # the same sizes, as are the circular pitches below


def one_module(value: object) -> Fraction:
    """Parse a module in mm, bare or marked as in `2 MOD`."""
    try:
        return _plain_module(value)
    except InputError:
        if not is_marked(value):
            raise
    return parse_pitch(value, None)


def one_pitch(value: object) -> Fraction:
    """Parse a diametral pitch, bare or marked as in `6 teeth/in`."""
    return MM_PER_INCH / parse_pitch(value, None) if is_marked(value) else _plain_pitch(value)


_module_ranges = list_of(range_of(one_module), STANDARD_MODULES_MM)
_pitch_ranges = list_of(range_of(one_pitch), DIAMETRAL_PITCHES)
_circular_pitches = list_of(quantity("length", 0.0315, 628, "mm"), HALVES)


@dataclass(frozen=True)
class ToothSizes:
    """Modules in the order they were named. Those in `next_choice_mm` must earn their place."""

    modules_mm: tuple[Fraction, ...]
    next_choice_mm: frozenset[Fraction] = frozenset()

    def smallest(self) -> "ToothSizes":
        return ToothSizes((min(set(self.modules_mm) - self.next_choice_mm),))


PREFERRED = ToothSizes(PREFERRED_MODULES_MM)
STANDARD = ToothSizes(PREFERRED_MODULES_MM + NEXT_CHOICE_MODULES_MM, frozenset(NEXT_CHOICE_MODULES_MM))


def parse_modules(value: object) -> ToothSizes:
    """Parse a module, a list, a range of the preferred series, `preferred` or `standard`.

    >>> [float(module) for module in parse_modules("0.8..1.5").modules_mm]
    [0.8, 0.9, 1.0, 1.25, 1.5]
    """
    if series := _series_name(value):
        return PREFERRED if series == "preferred" else STANDARD
    return ToothSizes(_members(_module_ranges(value), FINE_MODULES_MM + PREFERRED_MODULES_MM, "module"))


def parse_pitches(value: object) -> ToothSizes:
    """Parse diametral pitches in the same way. They have one series, under either name."""
    named = DIAMETRAL_PITCHES
    if not _series_name(value):
        named = _members(_pitch_ranges(value), DIAMETRAL_PITCHES, "diametral pitch")
    return ToothSizes(tuple(MM_PER_INCH / pitch for pitch in named))


def parse_circular_pitches(value: object) -> ToothSizes:
    return ToothSizes(tuple(pitch / Fraction(pi) for pitch in _circular_pitches(value)))


def _series_name(value: object) -> str:
    word = value.strip().lower() if isinstance(value, str) else ""
    return word if word in ("preferred", "standard") else ""


def _members(ranges: Iterable[Range[Fraction]], series: tuple[Fraction, ...], noun: str) -> tuple[Fraction, ...]:
    members: list[Fraction] = []
    for span in ranges:
        inside = [span.low] if span.low == span.high else sorted(size for size in series if size in span)
        if not inside:
            raise InputError(
                f"no preferred {noun} lies in {float(span.low):g}..{float(span.high):g}; "
                "widen the range, or name the values."
            )
        members += inside
    return tuple(members)
