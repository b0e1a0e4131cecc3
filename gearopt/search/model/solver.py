"""Lists selections with CP-SAT, starting it afresh whenever the cut-off falls."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from math import inf
from queue import Queue
from threading import Thread

import numpy as np
from ortools.sat.python import cp_model

from gearopt.arrays import Array
from gearopt.search.clock import Clock
from gearopt.search.enumeration.walk import Enumeration
from gearopt.search.model.tooth_model import ToothModel
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking

_SELECTIONS_BEFORE_RESTART = 256
_POLL_S = 0.05
_EFFORT_PER_POLL = 300_000


class _Collector(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: ToothModel, found: "Queue[list[int] | None]") -> None:
        super().__init__()
        self._variables = [variable for stage in model.stages for variable in (stage.under, stage.over)]
        self._found = found

    def on_solution_callback(self) -> None:
        self._found.put([self.value(variable) for variable in self._variables])


def every_selection(
    problem: Problem, row_costs: Sequence[Array], ranking: Ranking, clock: Clock, workers: int
) -> Enumeration:
    """List every selection that may meet the cut-off."""

    def solve(minimizing: bool) -> Generator[tuple[Array, Array], None, None]:
        model = ToothModel(problem, row_costs, ranking.window, ranking.cutoff)
        with closing(_solutions(model, clock, workers, minimizing)) as batches:
            for teeth in batches:
                selections = problem.selections_with(teeth[:, ::2], teeth[:, 1::2])
                yield selections, problem.selection_costs(selections, row_costs)

    def until_the_cutoff_falls() -> Generator[tuple[Array, Array], None, bool]:
        """Tell whether the enumeration ran to its end."""
        first, count = ranking.cutoff, 0
        with closing(solve(minimizing=False)) as enumeration:
            for selections, floors in enumeration:
                yield selections, floors
                count += len(selections)
                has_fallen = ranking.cutoff.ceiling < first.ceiling or ranking.cutoff.high < first.high
                if has_fallen and count >= _SELECTIONS_BEFORE_RESTART:
                    return False
        return True

    if not all(np.isfinite(costs).any() for costs in row_costs):
        return
    if ranking.cutoff.ceiling == inf and not ranking.closest:
        yield from solve(minimizing=True)
    while not (yield from until_the_cutoff_falls()):
        pass


def _solutions(model: ToothModel, clock: Clock, workers: int, minimizing: bool) -> Generator[Array, None, None]:
    """Yield batches of every solution, or of ever better ones. The solver has a thread, so that Ctrl-C is heard."""
    solver = cp_model.CpSolver()
    solver.parameters.catch_sigint_signal = False
    solver.parameters.num_workers = workers if minimizing else 1
    solver.parameters.enumerate_all_solutions = not minimizing
    # Measured: probing and the linear relaxation cost these models more than they save.
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    solver.parameters.linearization_level = int(minimizing)
    if minimizing:
        model.model.minimize(model.cost)
    found: Queue[list[int] | None] = Queue()
    statuses = []

    def run() -> None:
        try:
            statuses.append(solver.solve(model.model, _Collector(model, found)))
        finally:
            found.put(None)

    thread = Thread(target=run, daemon=True)
    thread.start()
    try:
        yield from _batches(found, thread, clock)
    finally:
        while thread.is_alive():
            solver.stop_search()
            thread.join(_POLL_S)
    if statuses not in ([cp_model.OPTIMAL], [cp_model.INFEASIBLE]):
        raise RuntimeError(f"CP-SAT stopped without an answer: {statuses} {model.model.validate()}")


def _batches(found: "Queue[list[int] | None]", thread: Thread, clock: Clock) -> Iterator[Array]:
    while True:
        thread.join(_POLL_S)
        batch = [found.get() for _ in range(found.qsize())]
        if solutions := [solution for solution in batch if solution is not None]:
            yield np.array(solutions)
        if batch and batch[-1] is None:
            return
        clock.check(_EFFORT_PER_POLL)
