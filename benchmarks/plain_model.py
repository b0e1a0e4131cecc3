"""The model that one would first write in CP-SAT: whole teeth, their products, and the window cross-multiplied."""

from fractions import Fraction
from itertools import pairwise
from math import floor

from ortools.sat.python import cp_model

from gearopt.gears.limits import largest_mate
from gearopt.search.model.window import inner_window
from gearopt.units import Range

_MOST_STAGE_RATIO = 10


def fewest_teeth(
    window: Range[Fraction], stages: int, teeth: tuple[int, int], seconds: float
) -> tuple[int | None, bool]:
    """Return the fewest teeth found, and whether that, or that there is none, was proven."""
    model, (fewest, most) = cp_model.CpModel(), teeth
    drivers, driven = ([model.new_int_var(fewest, most, "") for _ in range(stages)] for _ in range(2))
    mates = [max(0, floor(min(largest_mate(z), _MOST_STAGE_RATIO * z, most))) for z in range(most + 1)]
    for pair in zip(drivers, driven, strict=True):
        for gear, mate in (pair, pair[::-1]):
            limit = model.new_int_var(0, most, "")
            model.add_element(gear, mates, limit)
            model.add(mate <= limit)
    for first, second in pairwise(drivers):
        model.add(first <= second)
    # Without this limit and the narrowed window, the cross-multiplication overflows.
    most_under = min(most**stages, floor(most**stages / window.low))
    under, over = _product(model, drivers, most_under), _product(model, driven, most**stages)
    low, high = inner_window(window, most_under)
    model.add(over * low.denominator >= under * low.numerator)
    model.add(over * high.denominator <= under * high.numerator)
    model.minimize(sum(drivers) + sum(driven))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(model.validate())
    found = round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return found, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _product(model: cp_model.CpModel, factors: list[cp_model.IntVar], most: int) -> cp_model.IntVar:
    result = factors[0]
    for factor in factors[1:]:
        result, before = (model.new_int_var(1, min(most, result.domain.max() * factor.domain.max()), ""), result)
        model.add_multiplication_equality(result, [before, factor])
    return result
