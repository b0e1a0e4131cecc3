"""Whether a rule may yet hold, when some of its names are known only to lie between two values."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from gearopt.arrays import Bools, Pair
from gearopt.request.rules.evaluation import JOIN, RELATIVE_MARGIN, holds
from gearopt.request.rules.syntax import Arithmetic, Condition, Junction, Term, names_in

Intervals = Mapping[str, Pair]
"""The least and the greatest value of each name, as numbers or arrays."""

# Wider than the margin within which `holds` takes two values as equal.
_OUTWARDS = 4 * RELATIVE_MARGIN


def may_hold(condition: Condition, intervals: Intervals) -> Bools:
    """False only where no values in the intervals meet the condition. It is exact where each holds one value.

    >>> from gearopt.request.rules.parsing import parse_rule
    >>> rule = parse_rule("a + b >= 85", ["a", "b"])
    >>> may_hold(rule.condition, {"a": (np.array([20, 30]),) * 2, "b": (10, 60)}).tolist()
    [False, True]
    """
    if isinstance(condition, Junction):
        return reduce(JOIN[condition.operator], (may_hold(part, intervals) for part in condition.parts))
    named = {name: intervals[name] for name in names_in(condition)}
    is_known = reduce(np.logical_and, (low == high for low, high in named.values()), np.True_)
    lowest = {name: low for name, (low, _) in named.items()}
    if np.all(is_known):
        return holds(condition, lowest) & is_known
    low, high = _interval(condition.difference, named)
    may_be_less, may_be_more = low <= 0, high >= 0
    possible = {"<": may_be_less, ">": may_be_more, "=": may_be_less & may_be_more, "!": True}[condition.operator[0]]
    return np.where(is_known, holds(condition, lowest) if np.any(is_known) else False, possible)


def _interval(term: Term, intervals: Intervals) -> Pair:
    if not isinstance(term, Arithmetic):
        low, high = intervals[term] if isinstance(term, str) else (float(term), float(term))
        return low - np.abs(low) * _OUTWARDS, high + np.abs(high) * _OUTWARDS
    (left_low, left_high), (right_low, right_high) = _interval(term.left, intervals), _interval(term.right, intervals)
    if term.operator == "+":
        return left_low + right_low, left_high + right_high
    if term.operator == "-":
        return left_low - right_high, left_high - right_low
    if term.operator == "*":
        corners = [left * right for left in (left_low, left_high) for right in (right_low, right_high)]
        return reduce(np.minimum, corners), reduce(np.maximum, corners)
    largest = reduce(np.maximum, map(np.abs, (left_low, left_high, right_low, right_high)))
    return np.where(right_low > 0, -largest * _OUTWARDS, -largest), np.where(right_low > 0, right_high, largest)
