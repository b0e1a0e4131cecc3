"""The involute function and its inverse."""

import numpy as np

from gearopt.arrays import Floats

# Decorates a formula: impossible geometry gives NaN, which then fails every rule, and no warning.
quiet = np.errstate(all="ignore")


def involute(angle_rad: Floats) -> Floats:
    """Return inv α = tan α − α."""
    return np.tan(angle_rad) - angle_rad


@quiet
def inverse_involute(value: Floats) -> Floats:
    """Return the angle whose involute is `value`, to rounding error; NaN unless `value` is positive.

    >>> round(float(np.degrees(inverse_involute(0.014904384))), 6)
    20.0
    """
    # Newton's method on t − atan t, which is convex, from the first terms of its series.
    root = np.cbrt(3 * np.where(value > 0, value, np.nan))
    tangent = root + 0.6 * value
    for _ in range(4):
        tangent = tangent - (tangent - np.arctan(tangent) - value) * (1 + 1 / tangent**2)
    return np.arctan(tangent)
