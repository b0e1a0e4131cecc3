"""An exact ratio needs each of its prime factors in some gear."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gearopt.search.candidates import Candidates


def missing_prime(ratio: Fraction, tables: Sequence[Candidates]) -> int | None:
    """Return a factor of the ratio that no row can supply, if there is one. It is prime unless it is huge."""
    for whole, side in ((ratio.numerator, "over"), (ratio.denominator, "under")):
        supplied = [getattr(table, side) for table in tables]
        for prime in prime_factors(whole):
            if not any(prime <= values.max() and np.any(values % prime == 0) for values in supplied):
                return prime
    return None


def prime_factors(whole: int, largest_tried: int = 50_000) -> list[int]:
    """Return the distinct prime factors. The last is whatever is left, which is prime if under 2.5e9.

    >>> prime_factors(360), prime_factors(2018)
    ([2, 3, 5], [2, 1009])
    """
    factors, trial = [], 2
    while trial * trial <= whole and trial <= largest_tried:
        if whole % trial == 0:
            factors.append(trial)
            while whole % trial == 0:
                whole //= trial
        trial += 1
    return factors + [whole] * (whole > 1)
