"""Tests that rule a problem out without a search: its span of ratios, its direction, prime factors, the input."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import inf, prod

import numpy as np

from gearopt.arrays import growing_blocks
from gearopt.search.bounds.arcs import RATING_EFFORT
from gearopt.search.candidates.base import RATIO_SLACK, Candidates
from gearopt.search.clock import Clock
from gearopt.search.problem import Problem
from gearopt.search.sizing.stage import least_costs

LARGEST_TRIED = 50_000
_FIRST_RATED, _MOST_RATED = 256, 16_384


def may_meet_the_ratio(problem: Problem) -> bool:
    if not all(map(len, problem.tables)) or not _can_turn_the_right_way(problem):
        return False
    window, (least, most) = problem.request.target.window, problem.ratio_span
    near = least <= float(window.high) * (1 + RATIO_SLACK) and most >= float(window.low) * (1 - RATIO_SLACK)
    return near and not (problem.request.target.is_exact and missing_prime(window.low, problem.tables))


def can_take_the_input(problem: Problem, clock: Clock) -> bool:
    """Tell whether any first stage carries a load stated at the input. If none does, more stages cannot help."""
    if problem.request.load.input_torque_nm is None:
        return True
    table = problem.tables[0]
    shuffled = np.random.default_rng(0).permutation(len(table))
    for block in growing_blocks(len(table), _FIRST_RATED, _MOST_RATED):
        rows = shuffled[block]
        clock.check(RATING_EFFORT * len(rows))
        duty, no_limit = problem.duty(np.ones(len(rows)), 1.0), np.full(len(rows), inf)
        if np.isfinite(least_costs(table, rows, duty, problem.objective, no_limit, exact=True)).any():
            return True
    return False


def _can_turn_the_right_way(problem: Problem) -> bool:
    if problem.request.output_direction is None:
        return True
    possible = product(*(np.unique(table.direction).tolist() for table in problem.tables))
    return any(prod(directions) in (0, problem.request.output_direction) for directions in possible)


def missing_prime(ratio: Fraction, tables: Sequence[Candidates]) -> int | None:
    """Return a factor of the ratio that no row can supply, if there is one. It is prime unless it is huge."""
    for whole, side in ((ratio.numerator, "numerator"), (ratio.denominator, "denominator")):
        supplied = [getattr(table, side) for table in tables]
        for prime in prime_factors(whole):
            if not any(prime <= values.max() and np.any(values % prime == 0) for values in supplied):
                return prime
    return None


def prime_factors(whole: int) -> list[int]:
    """Return the distinct prime factors. The last is whatever is left, which is prime if under `LARGEST_TRIED` squared.

    >>> prime_factors(360), prime_factors(2018)
    ([2, 3, 5], [2, 1009])
    """
    factors, trial = [], 2
    while trial * trial <= whole and trial <= LARGEST_TRIED:
        if whole % trial == 0:
            factors.append(trial)
            while whole % trial == 0:
                whole //= trial
        trial += 1
    return factors + [whole] * (whole > 1)
