"""Puts the model together and lists its solutions, afresh whenever the cut-off falls."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from math import inf
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import CHOOSE_FIRST, FIXED_SEARCH, SELECT_MAX_VALUE

from gearopt.arrays import Array, take
from gearopt.search.clock import Clock
from gearopt.search.errors import GaveUp
from gearopt.search.model.constraints import constraints
from gearopt.search.model.objective import total_cost
from gearopt.search.model.options import StageOptions, unsized_options
from gearopt.search.model.solver import SolverRun
from gearopt.search.model.variables import OptionVariables, ToothVariables, TrainModel
from gearopt.search.problem import Problem
from gearopt.search.ranking import COST_SLACK, Ranking

_SOLUTIONS_BEFORE_RESTART = 256
_MOST_OPTIONS = 60_000  # about 0.6 GB
# Measured: probing, symmetry and the linear relaxation cost these models more than they save.
_PLAIN: dict[str, Any] = {"cp_model_probing_level": 0, "symmetry_level": 0}
_FOR_OPTIONS = _PLAIN | {"linearization_level": 0, "use_sat_inprocessing": False, "search_branching": FIXED_SEARCH}

Batches = Generator[Array, None, None]


def every_choice(
    problem: Problem,
    options: Sequence[StageOptions],
    ranking: Ranking,
    clock: Clock,
    workers: int = 1,
    most_conflicts: int | None = None,
) -> Iterator[Array]:
    """Yield batches of every train of these options that may meet the cut-off: an option's index for each position.

    The caller offers each batch to the ranking before it asks for the next. A train may come more than once.
    It raises `GaveUp` if the ceiling leaves too many options, or a solve takes `most_conflicts`.
    """
    if not all(map(len, options)):
        return
    floors = _floors_with_each(problem, options)

    def solve(ceiling: float, minimizing: bool) -> Batches:
        affordable = [np.flatnonzero(floor <= ceiling) for floor in floors]
        if not all(map(len, affordable)):
            return
        if sum(map(len, affordable)) > _MOST_OPTIONS:
            raise GaveUp
        fewer = [take(each, kept) for each, kept in zip(options, affordable, strict=True)]
        model = _model(TrainModel(problem, fewer, ranking.window, OptionVariables), ceiling, minimizing, clock)
        stages = [stage for stage in model.stages if isinstance(stage, OptionVariables)]
        _dearest_stage_first(model, stages)
        limit = {} if most_conflicts is None else {"max_number_of_conflicts": most_conflicts}
        run = SolverRun(model, clock, workers, **_FOR_OPTIONS, **limit)
        with closing(run.solutions([stage.option for stage in stages])) as batches:
            for batch in batches:
                yield np.column_stack([kept[column] for kept, column in zip(affordable, batch.T, strict=True)])

    yield from _until_proven(solve, ranking)


def _floors_with_each(problem: Problem, options: Sequence[StageOptions]) -> list[Array]:
    """Return a floor under the trains that take each option."""
    combine, costs = problem.objective.combine, [each.cost + each.margin for each in options]
    least = np.array([each.min() for each in costs])
    others = (combine.reduce(np.delete(least, position), initial=0) for position in range(len(costs)))
    return [combine(each, spent) * (1 - COST_SLACK) for each, spent in zip(costs, others, strict=True)]


def every_tooth_set(
    problem: Problem, row_costs: Sequence[Array], ranking: Ranking, clock: Clock, workers: int = 1
) -> Iterator[Array]:
    """Yield batches of every selection that may meet the cut-off, of rows whose costs hold at any duty."""
    options = [unsized_options(costs, table.own_module) for costs, table in zip(row_costs, problem.tables, strict=True)]

    def solve(ceiling: float, minimizing: bool) -> Batches:
        model = _model(TrainModel(problem, options, ranking.window, ToothVariables), ceiling, minimizing, clock)
        teeth = [each for stage in model.stages for each in (stage.denominator, stage.numerator)]
        return SolverRun(model, clock, workers, **_PLAIN, linearization_level=int(minimizing)).solutions(teeth)

    if all(map(len, options)):
        with closing(_until_proven(solve, ranking)) as batches:
            for teeth in batches:
                yield problem.selections_with(teeth[:, ::2], teeth[:, 1::2])


def _model(model: TrainModel, ceiling: float, minimizing: bool, clock: Clock) -> TrainModel:
    for constraint in constraints():
        clock.check()
        constraint(model)
    cost = total_cost(model, ceiling)
    if minimizing:
        model.minimize(cost)
    return model


def _dearest_stage_first(model: TrainModel, stages: Sequence[OptionVariables]) -> None:
    """The output stage settles most of the cost, so the search starts there, with its cheapest option."""
    for stage in reversed(stages):
        by_cost = np.argsort(stage.options.cost + stage.options.margin, kind="stable")
        model.add_decision_strategy([stage.takes[index] for index in by_cost], CHOOSE_FIRST, SELECT_MAX_VALUE)


def _until_proven(solve: Callable[[float, bool], Batches], ranking: Ranking) -> Batches:
    """Minimise for a ceiling if there is none, then list everything under it."""
    if ranking.cutoff.ceiling == inf and not ranking.closest:
        yield from solve(inf, True)
    while not (yield from _until_the_cutoff_falls(solve(ranking.cutoff.ceiling, False), ranking)):
        pass


def _until_the_cutoff_falls(batches: Batches, ranking: Ranking) -> Generator[Array, None, bool]:
    """Tell whether the batches ran to their end."""
    first, count = ranking.cutoff, 0
    with closing(batches):
        for batch in batches:
            yield batch
            count += len(batch)
            has_fallen = ranking.cutoff.ceiling < first.ceiling or ranking.cutoff.high < first.high
            if has_fallen and count >= _SOLUTIONS_BEFORE_RESTART:
                return False
    return True
