"""Whether a rule holds, for one train or for columns of them.

Whole numbers are exact at any size. Any other value carries a margin for its rounding, and two values that agree
within their margins are equal: 0.1 * 3 == 0.3, and a centre distance of 99.99999999999999 is 100.
"""

import operator
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

import numpy as np

from gearopt.arrays import Bools, Floats
from gearopt.request.rules.syntax import Arithmetic, Condition, Junction, Term

RELATIVE_MARGIN = 1e-11
COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
JOIN = {"and": np.logical_and, "or": np.logical_or}
_OPERATE = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_SAFE_IN_64_BITS = 2**31


@dataclass(frozen=True)
class _Value:
    amount: Floats
    margin: Floats | None = None  # None for whole numbers

    def rounded(self) -> tuple[Floats, Floats]:
        if self.margin is not None:
            return self.amount, self.margin
        amount = np.asarray(self.amount, dtype=float)
        return amount, np.abs(amount) * np.finfo(float).eps


def holds(condition: Condition, values: Mapping[str, Floats]) -> Bools:
    """Tell whether a condition holds. `values` has a number or an array for each of its names.

    >>> from gearopt.request.rules.parsing import parse_rule
    >>> rule = parse_rule("module * teeth % 0.3 == 0", ["module", "teeth"])
    >>> holds(rule.condition, {"module": 0.1, "teeth": np.array([9, 10])}).tolist()
    [True, False]
    """
    if isinstance(condition, Junction):
        return reduce(JOIN[condition.operator], (holds(part, values) for part in condition.parts))
    difference = _value(condition.difference, values)
    amount = difference.amount
    if difference.margin is not None:
        amount = np.where(np.abs(amount) <= difference.margin, 0.0, amount)
    return np.asarray(COMPARE[condition.operator](amount, 0), dtype=bool)[()]


def _value(term: Term, values: Mapping[str, Floats]) -> _Value:
    if not isinstance(term, Arithmetic):
        return _given(values[term] if isinstance(term, str) else term)
    left, right = _value(term.left, values), _value(term.right, values)
    if left.margin is None and right.margin is None:
        return _Value(_whole(term.operator, left.amount, right.amount))
    return _rounded(term.operator, *left.rounded(), *right.rounded())


def _given(number: Floats) -> _Value:
    if isinstance(number, Fraction):
        number = number.numerator if number.denominator == 1 else float(number)
    amount = np.asarray(number)
    if amount.dtype.kind in "iu":
        return _Value(amount.astype(np.int64))
    return _Value(amount, np.abs(amount) * RELATIVE_MARGIN)


def _whole(sign: str, left: Floats, right: Floats) -> Floats:
    """Python's integers take over where NumPy's might overflow. As in mathematics, `a % 0` is `a`."""
    left, right = np.asarray(left), np.asarray(right)
    largest = max(np.max(np.abs(side), initial=0) for side in (left, right))
    if largest >= _SAFE_IN_64_BITS:
        left, right = left.astype(object), right.astype(object)
    if sign != "%":
        return _OPERATE[sign](left, right)
    return left - right * (left // np.where(right == 0, 1, right))


def _rounded(sign: str, left: Floats, left_margin: Floats, right: Floats, right_margin: Floats) -> _Value:
    if sign == "*":
        return _Value(left * right, left_margin * np.abs(right) + right_margin * np.abs(left))
    if sign != "%":
        return _Value(_OPERATE[sign](left, right), left_margin + right_margin)
    quotient = left / np.where(np.abs(right) <= right_margin, np.inf, right)
    margin = left_margin + np.abs(quotient) * right_margin
    divides = np.abs(left - np.rint(quotient) * right) <= margin
    return _Value(left - np.where(divides, np.rint(quotient), np.floor(quotient)) * right, margin)
