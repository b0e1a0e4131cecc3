"""Windows of ratios whose ends have small denominators, so that cross-multiplying them cannot overflow."""

from fractions import Fraction

from gearopt.units import Range


def neighbours(value: Fraction, most_denominator: int) -> tuple[Fraction, Fraction]:
    """Return the nearest fractions at or below and at or above a value, within a limit on the denominator.

    >>> neighbours(Fraction("3.14159"), 120)
    (Fraction(333, 106), Fraction(355, 113))
    """
    nearest = value.limit_denominator(most_denominator)
    if nearest == value:
        return value, value
    # Neighbours a/b < c/d in a Farey sequence have bc - ad = 1, and d is as large as that allows.
    side, (top, bottom) = 1 if nearest < value else -1, nearest.as_integer_ratio()
    least = -side * pow(top, -1, bottom) % bottom
    denominator = least + (most_denominator - least) // bottom * bottom
    other = Fraction((top * denominator + side) // bottom, denominator)
    return min(nearest, other), max(nearest, other)


def inner_window(window: Range[Fraction], most_denominator: int) -> tuple[Fraction, Fraction]:
    """Return the narrowest window that holds the same fractions of such denominators. It may be empty."""
    return neighbours(window.low, most_denominator)[1], neighbours(window.high, most_denominator)[0]


def outer_window(window: Range[Fraction], most_denominator: int) -> tuple[Fraction, Fraction]:
    """Return the narrowest window with such ends that holds all of this one."""
    return neighbours(window.low, most_denominator)[0], neighbours(window.high, most_denominator)[1]
