"""Puts the model together and lists its solutions, afresh whenever the cut-off falls."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from math import inf

from gearopt.arrays import Array
from gearopt.search.clock import Clock
from gearopt.search.model.constraints import add_constraints
from gearopt.search.model.driver import SolverRun
from gearopt.search.model.objective import total_cost
from gearopt.search.model.options import StageOptions, unsized_options
from gearopt.search.model.variables import OptionVariables, StageVariables, ToothVariables, TrainModel
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking

_SOLUTIONS_BEFORE_RESTART = 256

Batches = Generator[Array, None, None]


def every_choice(
    problem: Problem, options: Sequence[StageOptions], ranking: Ranking, clock: Clock, workers: int = 1
) -> Iterator[Array]:
    """Yield batches of every train of these options that may meet the cut-off: an option's index for each position.

    The caller offers each batch to the ranking before it asks for the next. A train may come more than once.
    """

    def solve(minimizing: bool) -> Batches:
        model = _model(problem, options, OptionVariables, ranking, minimizing)
        taken = [stage.option for stage in model.stages if isinstance(stage, OptionVariables)]
        return _run(model, clock, workers).solutions(taken)

    return _until_proven(solve, ranking) if all(map(len, options)) else iter(())


def every_tooth_set(
    problem: Problem, row_costs: Sequence[Array], ranking: Ranking, clock: Clock, workers: int = 1
) -> Iterator[Array]:
    """Yield batches of every selection that may meet the cut-off, of rows whose costs hold at any duty."""
    options = [unsized_options(costs, table.own_module) for costs, table in zip(row_costs, problem.tables, strict=True)]

    def solve(minimizing: bool) -> Batches:
        model = _model(problem, options, ToothVariables, ranking, minimizing)
        teeth = [each for stage in model.stages for each in (stage.denominator, stage.numerator)]
        return _run(model, clock, workers).solutions(teeth)

    if all(map(len, options)):
        with closing(_until_proven(solve, ranking)) as batches:
            for teeth in batches:
                yield problem.selections_with(teeth[:, ::2], teeth[:, 1::2])


def _model(
    problem: Problem,
    options: Sequence[StageOptions],
    encoding: type[StageVariables],
    ranking: Ranking,
    minimizing: bool,
) -> TrainModel:
    model = TrainModel(problem, options, ranking.window, encoding)
    add_constraints(model)
    cost = total_cost(model, ranking.cutoff.ceiling)
    if minimizing:
        model.minimize(cost)
    return model


def _run(model: TrainModel, clock: Clock, workers: int) -> SolverRun:
    # Measured: probing and the linear relaxation cost these models more than they save.
    linearization = int(model.has_objective())
    return SolverRun(
        model, clock, workers, cp_model_probing_level=0, symmetry_level=0, linearization_level=linearization
    )


def _until_proven(solve: Callable[[bool], Batches], ranking: Ranking) -> Batches:
    """Minimise for a ceiling if there is none, then list everything under it."""
    if ranking.cutoff.ceiling == inf and not ranking.closest:
        yield from solve(True)
    while not (yield from _until_the_cutoff_falls(solve(False), ranking)):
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
