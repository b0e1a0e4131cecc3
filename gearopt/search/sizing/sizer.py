"""Turns selections of teeth into sized trains, under the rules that tie stages together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from gearopt.arrays import Array, expand_ranges, first_of_each, take
from gearopt.search.problem import Problem
from gearopt.search.ranking import Ranking, Solution
from gearopt.search.sizing.folding import best_folds, layout_matters
from gearopt.search.sizing.rules import obeying, train_rules
from gearopt.search.sizing.stage import sizings
from gearopt.search.sizing.train_rule import TrainRule
from gearopt.search.sizing.trains import SizedTrains, joined
from gearopt.search.sizing.widening import widened

_MOST_AT_ONCE = 50_000  # trains, each of which the next stage may multiply by its modules


class TrainSizer:
    """Sizes the stages of a selection one by one, and applies each rule as soon as its stages are sized."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._rules = train_rules(problem)
        self._loses_power = any(table.loses_power for table in problem.tables)
        self._order = sizing_order(problem)
        self._every_size_matters = self._loses_power or layout_matters(problem)

    def offer(self, selections: Array, row_costs: Sequence[Array], ranking: Ranking) -> None:
        """Offer the ranking the best sizing of each selection. `row_costs` are floors for each table."""
        offer_trains(self.best_trains(selections, row_costs, ranking.cutoff.ceiling), ranking)

    def best_trains(self, selections: Array, row_costs: Sequence[Array], ceiling: float) -> SizedTrains:
        """Return the cheapest sizing of each selection that has one within the ceiling."""
        trains = take(SizedTrains.unsized(self.problem, selections), self.problem.shares_every_key(selections))
        return self._completed(trains, 0, row_costs, ceiling)

    def _completed(
        self, trains: SizedTrains, first_step: int, row_costs: Sequence[Array], ceiling: float
    ) -> SizedTrains:
        for step, position in enumerate(self._order[first_step:], first_step):
            if len(trains) > _MOST_AT_ONCE and trains.origin[0] < trains.origin[-1]:
                in_first_half = trains.origin <= (trains.origin[0] + trains.origin[-1]) // 2
                halves = take(trains, in_first_half), take(trains, ~in_first_half)
                return joined([self._completed(half, step, row_costs, ceiling) for half in halves])
            floors = [row_costs[later][trains.selections[:, later]] for later in self._order[step + 1 :]]
            spent = reduce(self.problem.objective.combine, floors, trains.cost)
            trains = self._with_stage(trains, position, self.problem.objective.allowance(ceiling, spent))
            for each in self._rules_completed_by(step):
                trains = each.apply(trains) if len(trains) else trains
            if not len(trains):
                return trains
            if step and len(awaited := self._awaited_after(step)) <= step and not self._every_size_matters:
                trains = _cheapest(trains, trains.origin, *trains.modules.T[awaited], *trains.widths_mm.T[awaited])
        if any(each.on_width for each in self._rules):
            trains = widened(trains, lambda wider: best_folds(obeying(wider), ceiling), ceiling)
        else:
            trains = best_folds(trains, ceiling)
        return _cheapest(trains, trains.origin)

    def _rules_completed_by(self, step: int) -> Iterator[TrainRule]:
        done = self._order[: step + 1]
        touched = (each for each in self._rules if done[-1] in each.positions and not each.on_width)
        return (each for each in touched if set(each.positions) <= set(done))

    def _awaited_after(self, step: int) -> list[int]:
        """Return the positions sized so far that a rule has yet to look at. Of the others, only the cost matters."""
        done = set(self._order[: step + 1])
        waiting = (each for each in self._rules if each.on_width or not set(each.positions) <= done)
        return sorted({position for each in waiting for position in each.positions} & done)

    def _with_stage(self, trains: SizedTrains, position: int, allowance: Array) -> SizedTrains:
        """Return each train with each way to size one more stage. Trains that give it one duty share the work."""
        problem = self.problem
        starts = np.arange(len(trains)) if self._loses_power else first_of_each(trains.origin)
        if not len(starts):
            return trains
        selections = trains.selections[starts]
        duty = problem.duty(
            problem.ratios(selections[:, :position]), problem.ratios(selections), trains.power_share[starts]
        )
        most = np.maximum.reduceat(allowance, starts)
        owners, sized, cost = sizings(problem.tables[position], selections[:, position], duty, problem.objective, most)
        group = np.searchsorted(starts, np.arange(len(trains)), "right") - 1
        which, option = expand_ranges(np.searchsorted(owners, group), np.searchsorted(owners, group, "right"))
        which, option = take((which, option), cost[option] <= allowance[which])
        longer, sized = take(trains, which), take(sized, option)
        if not len(longer):
            return longer
        return replace(longer.with_stage(position, sized), cost=problem.objective.combine(longer.cost, cost[option]))


def sizing_order(problem: Problem) -> list[int]:
    """The last stage costs most, so it prunes best. But power lost in a stage lightens those after it."""
    loses_power = any(table.loses_power for table in problem.tables)
    return sorted(range(len(problem)), reverse=not (loses_power and problem.request.load.input_torque_nm is not None))


def offer_trains(trains: SizedTrains, ranking: Ranking) -> None:
    """Offer the ranking those of some settled trains that it can use."""
    problem = trains.problem
    if problem.is_all_pairs and len(trains):
        # A catalogue offers the same teeth in many pitches, and only one can be ranked.
        tables = zip(problem.tables, trains.selections.T, strict=True)
        trains = _cheapest(
            trains, *(side[rows] for table, rows in tables for side in (table.denominator, table.numerator))
        )
    for some in ranking.best_first(trains.cost, problem.ratios(trains.selections), ranking.top, ranking.top):
        for index in some:
            ranking.offer(solution_of(trains, index))


def _cheapest(trains: SizedTrains, *alike: Array) -> SizedTrains:
    """Keep the cheapest, and then the least bulky, of the trains that are alike in these columns."""
    order = np.lexsort((*trains.selections.T[::-1], trains.volume_mm3, trains.cost, *alike[::-1]))
    starts = reduce(np.union1d, (first_of_each(column[order]) for column in alike))
    return take(trains, order[starts])


def solution_of(trains: SizedTrains, index: int) -> Solution:
    return Solution(
        trains.problem,
        tuple(trains.selections[index].tolist()),
        tuple(trains.modules[index].tolist()),
        tuple(trains.widths_mm[index].tolist()),
        tuple(trains.mesh_angles_deg[index].tolist()),
        float(trains.cost[index]),
        float(trains.volume_mm3[index]),
    )
