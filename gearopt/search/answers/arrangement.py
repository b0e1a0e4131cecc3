"""The order and pairing of an unloaded design's gears, which the ranking counts as one design."""

from collections import Counter
from itertools import permutations
from math import factorial, prod

import numpy as np

from gearopt.arrays import Array, Bools
from gearopt.search.candidates.base import Candidates
from gearopt.search.enumeration.pairing import pairings
from gearopt.search.ranking import COST_SLACK, Solution
from gearopt.search.sizing.rules import neighbours, shaft_clearance
from gearopt.search.sizing.sizer import TrainSizer, solution_of

# Beyond this, a stock's very gears are kept; then, as with six stages, the pairs too; and last their order.
_MOST_ARRANGEMENTS = 20_000


def best_arranged(solution: Solution) -> Solution:
    """Return the same gears arranged to clear the shafts if they can be; then evenly, the largest step first."""
    problem = solution.problem
    if problem.request.load.is_loaded or len(problem) == 1 or not problem.is_all_pairs:
        return solution
    selections = _arrangements(solution)
    selections = selections[_are_the_same_design(solution, selections)]
    no_floors = [np.zeros(len(table)) for table in problem.tables]
    trains = TrainSizer(problem).best_trains(selections, no_floors, solution.cost * (1 + COST_SLACK))
    is_dearer = trains.cost > solution.cost * (1 + COST_SLACK)
    clears = [shaft_clearance(pair, trains, [0.0] * (len(problem) + 1)) for pair in neighbours(problem)]
    collides = ~np.all(np.broadcast_arrays(np.ones(len(trains), dtype=bool), *clears), axis=0)
    tables = zip(problem.tables, trains.selections.T, strict=True)
    steps = np.abs([table.log_ratio[rows] for table, rows in tables]).round(12)
    bulk = (trains.volume_mm3 / solution.volume_mm3).round(9)
    order = np.lexsort((*-steps[::-1], steps.max(axis=0), bulk, collides, is_dearer))
    return solution_of(trains, order[0])


def _arrangements(solution: Solution) -> Array:
    """Return selections of the same teeth, the solution's own among them."""
    problem, (drivers, driven) = solution.problem, np.array(solution.quotients).T
    orders = _orders(drivers) * _orders(driven)
    for usable in (_rows_of_these_teeth(solution), _rows_of_these_gears(solution)):
        if orders * prod(map(_most_alike, problem.tables, usable)) <= _MOST_ARRANGEMENTS:
            row_costs = [np.where(each, 0.0, np.inf) for each in usable]
            return pairings(problem, drivers[None], driven[None], row_costs, one_order=False)
    places = np.array(list(permutations(range(len(problem)))))
    if len(places) * prod(map(_most_alike, problem.tables, _rows_of_these_teeth(solution))) <= _MOST_ARRANGEMENTS:
        return problem.selections_with(drivers[places], driven[places])
    return np.array([solution.rows])


def _rows_of_these_teeth(solution: Solution) -> list[Bools]:
    drivers, driven = zip(*solution.quotients, strict=True)
    return [np.isin(table.denominator, drivers) & np.isin(table.numerator, driven) for table in solution.problem.tables]


def _rows_of_these_gears(solution: Solution) -> list[Bools]:
    """A catalogue has the same teeth in many pitches and widths."""
    tables = solution.problem.tables
    drivers, driven = np.array([table.gear_keys[row] for table, row in zip(tables, solution.rows, strict=True)]).T
    return [np.isin(table.gear_keys[:, 0], drivers) & np.isin(table.gear_keys[:, 1], driven) for table in tables]


def _most_alike(table: Candidates, usable: Bools) -> int:
    """Return the most of these rows that have the same teeth."""
    return max(Counter(zip(table.denominator[usable].tolist(), table.numerator[usable].tolist(), strict=True)).values())


def _are_the_same_design(solution: Solution, selections: Array) -> Bools:
    """An idler that swapped places with a working gear would make another design.

    So would a change to a stage that a rule names, which matters where that other design may be listed too.
    """
    problem, every = solution.problem, np.vstack([solution.rows, selections])
    drivers = np.column_stack([table.denominator[rows] for table, rows in zip(problem.tables, every.T, strict=True)])
    fixed = [np.sort(drivers[:, [table.on_idler for table in problem.tables]])]
    if problem.request.top > 1:
        fixed.append(problem.ruled_teeth(every))
    teeth = np.hstack(fixed)
    return np.all(teeth[1:] == teeth[0], axis=1)


def _orders(teeth: Array) -> int:
    return factorial(len(teeth)) // prod(map(factorial, Counter(teeth.tolist()).values()))
