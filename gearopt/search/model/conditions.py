"""Turns the condition of a rule into constraints of any CP-SAT model.

On whole numbers they are exact. Where a value is rounded, or a product would overflow, they only let more through,
so solutions are to be checked with `holds`. Every variable made here follows from those given, and a listing of all
solutions has no more for them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import floor, gcd

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from gearopt.request.rules.evaluation import RELATIVE_MARGIN
from gearopt.request.rules.syntax import Arithmetic, Comparison, Condition, Junction, Term, clauses

_MOST_STEPS = 2**48


@dataclass(frozen=True)
class Quantity:
    """A value that is within `error` of `steps` times `step`. `low` and `high` bound the steps."""

    steps: LinearExpr | int
    low: int
    high: int
    step: Fraction = Fraction(1)
    error: Fraction = Fraction(0)

    @classmethod
    def between(cls, low: Fraction, high: Fraction) -> "Quantity":
        """Return a constant, or a value of which the model knows only its bounds."""
        middle = (low + high) / 2
        if low != high:
            middle = Fraction(round(middle))  # so that it needs no finer steps
        sign = (middle > 0) - (middle < 0)
        return cls(sign, sign, sign, abs(middle) or Fraction(1), max(high - middle, middle - low))

    @property
    def most_steps(self) -> int:
        return max(abs(self.low), abs(self.high))

    @property
    def size(self) -> Fraction:
        """No less than the magnitude of the value."""
        return self.most_steps * self.step + self.error


def add_condition(model: CpModel, condition: Condition, quantities: Mapping[str, Quantity]) -> None:
    """Make a condition hold. `quantities` has one for each of its names."""
    translation = _Translation(model, quantities)
    for clause in clauses(condition):
        if isinstance(clause, Comparison):
            model.add_linear_expression_in_domain(*translation.allowed(clause))
        else:
            model.add(translation.truth(clause) == 1)


class _Translation:
    def __init__(self, model: CpModel, quantities: Mapping[str, Quantity]) -> None:
        self._model, self._quantities = model, quantities

    def truth(self, condition: Condition) -> IntVar:
        """Return a Boolean that is true where the condition may hold."""
        truth = self._model.new_bool_var("rule_holds")
        if isinstance(condition, Junction):
            join = self._model.add_min_equality if condition.operator == "and" else self._model.add_max_equality
            join(truth, [self.truth(part) for part in condition.parts])
        else:
            difference, domain = self.allowed(condition)
            self._model.add_linear_expression_in_domain(difference, domain).only_enforce_if(truth)
            self._model.add_linear_expression_in_domain(difference, domain.complement()).only_enforce_if(~truth)
        return truth

    def allowed(self, comparison: Comparison) -> tuple[IntVar, Domain]:
        """Return the left side less the right, and the values of that for which the comparison may hold."""
        difference = self._quantity(comparison.difference)
        rounding = 0 if difference.step.denominator == 1 else difference.size * Fraction(RELATIVE_MARGIN)
        leeway = min(floor((difference.error + rounding) / difference.step), _MOST_STEPS)
        is_exact = not leeway and not difference.error
        below, above = (-1, 1) if is_exact else (leeway, -leeway)
        spans = {
            "<": [[-_MOST_STEPS, below]],
            "<=": [[-_MOST_STEPS, leeway]],
            ">": [[above, _MOST_STEPS]],
            ">=": [[-leeway, _MOST_STEPS]],
            "==": [[-leeway, leeway]],
            "!=": [[-_MOST_STEPS, below], [above, _MOST_STEPS]],
        }
        return self._variable(difference), Domain.from_intervals(spans[comparison.operator])

    def _quantity(self, term: Term) -> Quantity:
        if not isinstance(term, Arithmetic):
            return self._quantities[term] if isinstance(term, str) else Quantity.between(term, term)
        left, right = self._quantity(term.left), self._quantity(term.right)
        if term.operator == "*":
            return self._product(left, right)
        step = _common_step(left.step, right.step)
        if (max(left.most_steps, 1) * left.step + max(right.most_steps, 1) * right.step) / step > _MOST_STEPS:
            return _unknown(left.size + right.size)
        left, right = _in_steps_of(step, left), _in_steps_of(step, right)
        if term.operator == "%":
            return self._remainder(left, right)
        error = left.error + right.error
        if term.operator == "+":
            return Quantity(left.steps + right.steps, left.low + right.low, left.high + right.high, step, error)
        return Quantity(left.steps - right.steps, left.low - right.high, left.high - right.low, step, error)

    def _product(self, left: Quantity, right: Quantity) -> Quantity:
        if left.most_steps * right.most_steps > _MOST_STEPS:
            return _unknown(left.size * right.size)
        corners = [one * other for one in (left.low, left.high) for other in (right.low, right.high)]
        steps: LinearExpr | int
        if left.low == left.high:
            steps = left.low * right.steps
        elif right.low == right.high:
            steps = right.low * left.steps
        else:
            steps = self._model.new_int_var(min(corners), max(corners), "rule_product")
            self._model.add_multiplication_equality(steps, [self._variable(left), self._variable(right)])
        error = left.error * right.size + right.error * left.size
        return Quantity(steps, min(corners), max(corners), left.step * right.step, error)

    def _remainder(self, left: Quantity, right: Quantity) -> Quantity:
        """CP-SAT's own remainder takes the sign of the left side, and a rule's that of the right."""
        most_times = left.most_steps // max(right.low, 1) + 1
        if left.error or right.error or right.low <= 0 or most_times * right.high > _MOST_STEPS:
            return _unknown(max(left.size, right.size))
        times = Quantity(self._model.new_int_var(-most_times, most_times, "rule_quotient"), -most_times, most_times)
        remainder = self._model.new_int_var(0, right.high - 1, "rule_remainder")
        self._model.add(left.steps == self._product(times, right).steps + remainder)
        self._model.add(remainder < right.steps)
        return Quantity(remainder, 0, right.high - 1, right.step)

    def _variable(self, quantity: Quantity) -> IntVar:
        variable = self._model.new_int_var(quantity.low, quantity.high, "rule_term")
        self._model.add(variable == quantity.steps)
        return variable


def _unknown(size: Fraction) -> Quantity:
    return Quantity.between(-size, size)


def _common_step(first: Fraction, second: Fraction) -> Fraction:
    denominator = first.denominator * second.denominator
    return Fraction(gcd(int(first * denominator), int(second * denominator)), denominator)


def _in_steps_of(step: Fraction, quantity: Quantity) -> Quantity:
    times = int(quantity.step / step)
    return Quantity(quantity.steps * times, quantity.low * times, quantity.high * times, step, quantity.error)
