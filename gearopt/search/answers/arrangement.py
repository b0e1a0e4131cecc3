"""The order and pairing of an unloaded design's gears, which the ranking counts as one design."""

from collections import Counter
from itertools import permutations
from math import factorial, prod

import numpy as np

from gearopt.arrays import Array, Bools
from gearopt.search.enumeration.pairing import pairings
from gearopt.search.ranking import COST_SLACK, Solution
from gearopt.search.sizing.rules import neighbours, shaft_clearance
from gearopt.search.sizing.sizer import TrainSizer, solution_of

# Beyond this, which takes six stages, the pairs stay as they are and only their order is chosen.
_MOST_ARRANGEMENTS = 20_000


def best_arranged(solution: Solution) -> Solution:
    """Return the same gears arranged to clear the shafts if they can be; then evenly, the largest step first."""
    problem = solution.problem
    if problem.request.load.is_loaded or len(problem) == 1 or not problem.is_all_pairs:
        return solution
    drivers, driven = np.array(solution.quotients).T
    no_floors = [np.zeros(len(table)) for table in problem.tables]
    if _orders(drivers) * _orders(driven) <= _MOST_ARRANGEMENTS:
        selections = pairings(problem, drivers[None], driven[None], no_floors, one_order=False)
    else:
        orders = np.array(list(permutations(range(len(problem)))))
        selections = problem.selections_with(drivers[orders], driven[orders])
    selections = selections[_keep_their_idlers(solution, selections)]
    trains = TrainSizer(problem).best_trains(selections, no_floors, solution.cost * (1 + COST_SLACK))
    is_dearer = trains.cost > solution.cost * (1 + COST_SLACK)
    clears = [shaft_clearance(pair, trains, 0.0) for pair in neighbours(problem)]
    collides = ~np.all(np.broadcast_arrays(np.ones(len(trains), dtype=bool), *clears), axis=0)
    tables = zip(problem.tables, trains.selections.T, strict=True)
    steps = np.abs([table.log_ratio[rows] for table, rows in tables]).round(12)
    bulk = (trains.volume_mm3 / solution.volume_mm3).round(9)
    order = np.lexsort((*-steps[::-1], steps.max(axis=0), bulk, collides, is_dearer))
    return solution_of(trains, order[0])


def _keep_their_idlers(solution: Solution, selections: Array) -> Bools:
    """An idler that swapped places with a working gear would make another design."""
    tables, every = solution.problem.tables, np.vstack([solution.rows, selections])
    drivers = np.column_stack([table.under[rows] for table, rows in zip(tables, every.T, strict=True)])
    idlers = np.sort(drivers[:, [table.on_idler for table in tables]])
    return np.all(idlers[1:] == idlers[0], axis=1)


def _orders(teeth: Array) -> int:
    return factorial(len(teeth)) // prod(map(factorial, Counter(teeth.tolist()).values()))
