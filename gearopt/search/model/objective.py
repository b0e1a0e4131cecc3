"""The model's objective: the size of the stages, and the margin on next-choice modules."""

from math import floor, inf

import numpy as np
from ortools.sat.python.cp_model import IntVar

from gearopt.search.model.variables import ToothVariables, TrainModel


def module_preference(model: TrainModel) -> None:
    """A stage costs its size, and a margin more if its module is a next choice. Both are rounded down."""
    for stage, cost in zip(model.stages, model.costs, strict=True):
        options = stage.options
        steps = np.floor((options.cost + options.margin) * model.steps_per_cost)
        if isinstance(stage, ToothVariables):
            steps = stage.least_of_like_teeth(steps)
        model.add(cost == stage.variable("size_with_margin", steps))


def total_cost(model: TrainModel, ceiling: float) -> IntVar:
    """Return the cost of the train, which may not exceed the ceiling."""
    total = model.new_int_var(0, sum(cost.domain.max() for cost in model.costs), "cost")
    if model.problem.objective.combine is np.maximum:
        model.add_max_equality(total, model.costs)
    else:
        model.add(total == sum(model.costs))
    if ceiling < inf:
        model.add(total <= min(floor(ceiling * model.steps_per_cost), total.domain.max()))
    return total
