"""The ratio that is wanted, and the window of ratios that will do."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gearopt.errors import InputError
from gearopt.request.load import input_speed_rpm
from gearopt.units import Range

DEFAULT_TOLERANCE = Fraction(1, 100)
# Wider than any train: six stages of 1000:1 each way.
ANY_RATIO = Range(Fraction(1, 10**19), Fraction(10**19))


@dataclass(frozen=True)
class Target:
    """Ratios are input speed over output speed. `tolerance` says the window in words."""

    ratio: Fraction
    window: Range[Fraction]
    tolerance: str
    keeps_time: bool = False  # stated as periods, so that an error is a drift

    @property
    def is_exact(self) -> bool:
        return self.window.low == self.window.high

    @property
    def reduces(self) -> bool:
        return self.ratio >= 1

    def within(self, tolerance: Fraction) -> "Target":
        """Return the target with only that part of its window which is within a relative tolerance."""
        low, high = self.ratio * (1 - tolerance), self.ratio * (1 + tolerance)
        return replace(self, window=Range(max(low, self.window.low), min(high, self.window.high)))

    def error(self, ratio: Fraction) -> Fraction:
        return ratio / self.ratio - 1


def read_target(values: Mapping[str, Any]) -> Target:
    """Build the target from parsed options. Errors within a range are measured from its middle."""
    stated, is_inverse = _stated_ratio(values)
    middle = (stated.low + stated.high) / 2
    if stated.low == stated.high:
        window, tolerance = _window_round(middle, is_inverse, values)
    elif values.get("exact") or "tolerance" in values:
        raise InputError("a range is its own tolerance; drop --exact or --tolerance, or give one value.")
    else:
        window, tolerance = _inverted(stated) if is_inverse else stated, "as a range"
    return Target(1 / middle if is_inverse else middle, window, tolerance, "output_period" in values)


def _stated_ratio(values: Mapping[str, Any]) -> tuple[Range[Fraction], bool]:
    """Return the ratio as the user thinks of it, and whether that is output over input."""
    if "ratio" in values:
        ratio = values["ratio"]
        return ratio, values.get("increase", False) and ratio.low >= 1
    if "output_speed" not in values and "output_period" not in values:
        raise InputError("no ratio is given; write one, such as 30, or give --input-speed and --output-speed.")
    speed_rpm = input_speed_rpm(values)
    if speed_rpm is None:
        raise InputError("the output's speed or period needs the input's; add --input-speed or --input-period.")
    if "output_speed" in values:
        stated, is_inverse = _scaled(values["output_speed"], 1 / speed_rpm), True
    else:
        stated, is_inverse = _scaled(values["output_period"], speed_rpm / 60), False
    if not (stated.low * 10**12 >= 1 and stated.high <= 10**12):
        raise InputError("the two speeds differ by more than 1e12 times; check their units.")
    if values.get("increase") and (stated.high < 1 if is_inverse else stated.low > 1):
        raise InputError("--increase contradicts the speeds, which reduce; drop it, or swap them.")
    if stated.low == stated.high and is_inverse:
        return _inverted(stated), False
    return stated, is_inverse


def _window_round(stated: Fraction, is_inverse: bool, values: Mapping[str, Any]) -> tuple[Range[Fraction], str]:
    ratio = 1 / stated if is_inverse else stated
    if values.get("exact"):
        return Range(ratio, ratio), "exactly"
    if "tolerance" not in values and wants_least_error(values):
        return ANY_RATIO, "as closely as possible"
    tolerance, is_relative = values.get("tolerance", (DEFAULT_TOLERANCE, True))
    if tolerance >= (1 if is_relative else stated):
        raise InputError(
            "--tolerance: it reaches a ratio of zero. A bare number is absolute; for a relative one write 1%."
        )
    if not tolerance:
        return Range(ratio, ratio), "exactly"
    if is_relative:
        words = f"within {relative_text(tolerance)}" + ("" if "tolerance" in values else " (the default)")
        return Range(ratio * (1 - tolerance), ratio * (1 + tolerance)), words
    window = Range(stated - tolerance, stated + tolerance)
    return _inverted(window) if is_inverse else window, f"within ±{float(tolerance):g}"


def wants_least_error(values: Mapping[str, Any]) -> bool:
    return bool(values.get("closest") or values.get("pareto") or values.get("minimize") == "error")


def relative_text(error: Fraction | float, sign: str = "-") -> str:
    """Write a relative error in the unit that suits it. `sign` is that of a format specification.

    >>> relative_text(0.01), relative_text(-2.5e-6), relative_text(3e-10, "+")
    ('1 %', '-2.5 ppm', '+0.3 ppb')
    """
    size = abs(float(error))
    scale, unit = (1e2, "%") if size >= 1e-4 or not size else (1e6, "ppm") if size >= 1e-8 else (1e9, "ppb")
    return f"{float(error) * scale:{sign}.3g} {unit}"


def _inverted(span: Range[Fraction]) -> Range[Fraction]:
    return Range(1 / span.high, 1 / span.low)


def _scaled(span: Range[Fraction], factor: Fraction) -> Range[Fraction]:
    return Range(span.low * factor, span.high * factor)
