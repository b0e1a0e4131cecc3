"""The speeds or ratios that are wanted, and the window of ratios that will do for each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, pairwise
from math import log10
from operator import mul
from typing import Any

from gearopt.errors import InputError, concerning
from gearopt.request.target import DEFAULT_TOLERANCE, relative_text
from gearopt.units import Range, show_number

FEWEST_SPEEDS, MOST_SPEEDS = 2, 24
# The preferred numbers of ISO 3, forty to a decade.
_R40 = (
    100, 106, 112, 118, 125, 132, 140, 150, 160, 170, 180, 190, 200, 212, 224, 236, 250, 265, 280, 300,
    315, 335, 355, 375, 400, 425, 450, 475, 500, 530, 560, 600, 630, 670, 710, 750, 800, 850, 900, 950,
)  # fmt: skip
_SAME_STEP = 0.01  # a mean step this near a standard one is taken for it
_WIDEST_STEP = 2  # beyond it, the default tolerance grows no further


@dataclass(frozen=True)
class Wanted:
    """One speed of the box. `value` is in rpm if there is an `input_rpm`, and otherwise a ratio."""

    name: str  # its number, from the slowest; or R for reverse
    value: Fraction
    window: Range[Fraction]  # of input speed over output speed
    input_rpm: Fraction | None = None

    @property
    def ratio(self) -> Fraction:
        return self.value if self.input_rpm is None else self.input_rpm / self.value

    def actual(self, ratio: Fraction) -> Fraction:
        """Return what a ratio gives, in the terms of `value`."""
        return ratio if self.input_rpm is None else self.input_rpm / ratio

    def error(self, ratio: Fraction) -> Fraction:
        return self.actual(ratio) / self.value - 1


@dataclass(frozen=True)
class Tolerance:
    size: Fraction
    is_relative: bool
    is_default: bool = False

    def __str__(self) -> str:
        if not self.size:
            return "exactly"
        size = relative_text(self.size) if self.is_relative else f"±{float(self.size):g}"
        return f"within {size}" + (" (the default)" if self.is_default else "")

    def wanted(self, name: str, value: Fraction, input_rpm: Fraction | None) -> Wanted:
        margin = self.size * value if self.is_relative else self.size
        if margin >= value:
            raise InputError("--tolerance: it reaches zero. A bare number is absolute; for a relative one write 1%.")
        low, high = value - margin, value + margin
        window = Range(low, high) if input_rpm is None else Range(input_rpm / high, input_rpm / low)
        return Wanted(name, value, window, input_rpm)


def read_wanted(values: Mapping[str, Any]) -> tuple[tuple[Wanted, ...], Tolerance]:
    """Return the forward speeds from the slowest, then any reverse."""
    in_rpm = "speeds" in values
    if in_rpm == ("ratios" in values):
        raise InputError(
            "output speeds and --ratios are both given; keep one."
            if in_rpm
            else "no speeds are given; write 125,180,250,355 or 31.5..1400 --steps 12, or give --ratios."
        )
    if in_rpm and "input_speed" not in values:
        raise InputError("output speeds need the input's; add --input-speed, such as 710rpm.")
    with concerning("speeds" if in_rpm else "--ratios"):
        listed = sorted(_listed(values), reverse=not in_rpm)
        _refuse_a_bad_list(listed)
    tolerance = _tolerance(values, listed)
    input_rpm = values["input_speed"] if in_rpm else None
    wanted = [tolerance.wanted(str(number), value, input_rpm) for number, value in enumerate(listed, start=1)]
    if "reverse" in values:
        wanted.append(tolerance.wanted("R", values["reverse"], input_rpm))
    return tuple(wanted), tolerance


def _listed(values: Mapping[str, Any]) -> Sequence[Fraction]:
    stated = values.get("speeds") or values["ratios"]
    if "progression" in values and not isinstance(values.get("ratios"), Range):
        raise InputError("--progression spaces a range of ratios; write --ratios 4..1 --steps 5, or drop it.")
    if not isinstance(stated, Range):
        if values.get("steps", len(stated)) != len(stated):
            raise InputError(f"{len(stated)} are listed, but --steps is {values['steps']}; drop --steps.")
        return stated
    if "steps" not in values:
        raise InputError("a range needs the number of speeds in it; add --steps, such as --steps 6.")
    if "speeds" in values and (preferred := preferred_speeds(stated, values["steps"])):
        return preferred
    return stepped(stated, values["steps"], values.get("progression", Fraction(1)))


def _refuse_a_bad_list(listed: Sequence[Fraction]) -> None:
    if not FEWEST_SPEEDS <= len(listed) <= MOST_SPEEDS:
        raise InputError(f"the list has {len(listed)}; give {FEWEST_SPEEDS} to {MOST_SPEEDS}. For one, use solve.")
    for first, second in pairwise(listed):
        if first == second:
            raise InputError(f"{show_number(first)} comes twice; each must differ from the others.")


def preferred_speeds(span: Range[Fraction], count: int) -> list[Fraction]:
    """Return every k-th preferred number, if both ends are such numbers and some k fits; else nothing.

    >>> [float(speed) for speed in preferred_speeds(Range(Fraction("31.5"), Fraction(180)), 6)]
    [31.5, 45.0, 63.0, 90.0, 125.0, 180.0]
    """
    first, last = (round(len(_R40) * log10(end)) for end in (span.low, span.high))
    stride, left_over = divmod(last - first, count - 1)
    if left_over or not stride or (_preferred(first), _preferred(last)) != (span.low, span.high):
        return []
    return [_preferred(index) for index in range(first, last + 1, stride)]


def _preferred(index: int) -> Fraction:
    decade, place = divmod(index, len(_R40))
    return _R40[place] * Fraction(10) ** (decade - 2)


def stepped(span: Range[Fraction], count: int, progression: Fraction) -> list[Fraction]:
    """Return values from low to high, to four figures. Each step is `progression` times the one below it.

    >>> [float(ratio) for ratio in stepped(Range(Fraction(1), Fraction(4)), 4, Fraction("1.1"))]
    [1.0, 1.443, 2.291, 4.0]
    """
    growths = [float(progression) ** power for power in range(count - 1)]
    growth_in_all = float(progression) ** sum(range(count - 1))
    least_step = (float(span.high / span.low) / growth_in_all) ** (1 / (count - 1))
    if least_step <= 1 < progression:
        raise InputError("the steps grow so fast that the one into top would go backwards; lower --progression.")
    values = list(accumulate((least_step * growth for growth in growths), mul, initial=float(span.low)))
    return [span.low, *(Fraction(f"{value:.4g}") for value in values[1:-1]), span.high]


def _tolerance(values: Mapping[str, Any], listed: Sequence[Fraction]) -> Tolerance:
    if values.get("exact"):
        return Tolerance(Fraction(0), True)
    if "tolerance" in values:
        return Tolerance(*values["tolerance"])
    if "ratios" in values:
        return Tolerance(DEFAULT_TOLERANCE, True, is_default=True)
    return Tolerance((min(step_ratio(listed), Fraction(_WIDEST_STEP)) - 1) / 10, True, is_default=True)


def step_ratio(speeds: Sequence[Fraction]) -> Fraction:
    """Return φ, the mean step between rising speeds, as it is quoted: 1.26 or 1.41 for the standard ones.

    >>> float(step_ratio([125, 180, 250, 355, 500, 710]))
    1.41
    """
    mean = float(speeds[-1] / speeds[0]) ** (1 / (len(speeds) - 1))
    standard = 10 ** (max(1, round(len(_R40) * log10(mean))) / len(_R40))
    return Fraction(f"{standard:.2f}" if abs(mean / standard - 1) < _SAME_STEP else f"{mean:.4g}")
