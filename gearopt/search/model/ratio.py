"""The ratio window: exactly, on products of teeth, or as a sum of logarithms."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, log, prod

from ortools.sat.python.cp_model import IntVar

from gearopt.search.model.variables import STEPS_PER_LOG, ToothVariables, TrainModel
from gearopt.search.model.window import inner_window, outer_window
from gearopt.units import Range

# The domains of all variables must add up within 63 bits, and so must the terms of each constraint.
_LARGEST_INTEGER = 2**60


def ratio_window(model: TrainModel) -> None:
    """The product of the stages' ratios lies in the window."""
    if all(isinstance(stage, ToothVariables) for stage in model.stages):
        denominators = [stage.denominator for stage in model.stages]
        numerators = [stage.numerator for stage in model.stages]
        if max(_most(denominators), _most(numerators)) <= _LARGEST_INTEGER:
            return _by_products(model, denominators, numerators)
    return _by_logarithms(model)


def _by_logarithms(model: TrainModel) -> None:
    total, slack = sum(stage.log_ratio for stage in model.stages), len(model.stages) + 1
    if model.window.low > 0:
        model.add(total >= floor(log(model.window.low) * STEPS_PER_LOG) - slack)
    model.add(total <= ceil(log(model.window.high) * STEPS_PER_LOG) + 1)


def _by_products(model: TrainModel, denominators: list[IntVar], numerators: list[IntVar]) -> None:
    most_denominator, most_numerator = _most(denominators), _most(numerators)
    least, most = Fraction(1, most_denominator), Fraction(most_numerator)
    low, high = inner_window(Range(max(model.window.low, least), min(model.window.high, most)), most_denominator)
    if low > high or (low == high and low.numerator > most_numerator):
        model.add_bool_or([])
        return
    denominator, numerator = _product(model, "drivers", denominators), _product(model, "driven", numerators)
    if low == high:
        most_common = min(most_denominator // low.denominator, most_numerator // low.numerator)
        common = model.new_int_var(1, most_common, "common_factor")
        model.add(denominator == common * low.denominator)
        model.add(numerator == common * low.numerator)
    else:
        _between(model, denominator, numerator, Range(low, high))


def _between(model: TrainModel, denominator: IntVar, numerator: IntVar, window: Range[Fraction]) -> None:
    """Cross-multiply. Where that would overflow, the ends are rounded outwards, so no train is lost."""
    for side, (exact_end, sign) in enumerate(((window.low, 1), (window.high, -1))):
        size = max(numerator.domain.max(), denominator.domain.max() * (floor(exact_end) + 1))
        if (most_denominator := _LARGEST_INTEGER // size) >= 1:
            end = outer_window(window, most_denominator)[side]
            model.add(sign * (numerator * end.denominator - denominator * end.numerator) >= 0)


def _product(model: TrainModel, name: str, factors: Sequence[IntVar]) -> IntVar:
    result = factors[0]
    for count, factor in enumerate(factors[1:], start=2):
        low, high = result.domain.min() * factor.domain.min(), result.domain.max() * factor.domain.max()
        result, before = model.new_int_var(low, high, f"product_of_{count}_{name}"), result
        model.add_multiplication_equality(result, [before, factor])
    return result


def _most(factors: Sequence[IntVar]) -> int:
    return prod(factor.domain.max() for factor in factors)
