"""Drops a partial train as soon as its stages break a rule that ties them together."""

from dataclasses import replace
from functools import cached_property
from math import inf, perm

import numpy as np

from gearopt.arrays import Array, Bools
from gearopt.request.rules.intervals import may_hold
from gearopt.search.candidates.base import Candidates
from gearopt.search.problem import Problem, SharedKey
from gearopt.search.rules.clauses import all_of
from gearopt.search.rules.quantities import interval_of, intervals_in_any_module
from gearopt.search.sizing.rules import mounting_rules
from gearopt.search.sizing.trains import SizedTrains
from gearopt.train.geometry.layout import SAME_MM

# A walk goes through this many partial trains of a stock in about a second, or far fewer once they are screened.
_FEW_PARTIAL_TRAINS = 2_000_000


class Screen:
    """Only a shortcut: the sizer checks every rule again."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.is_needed = problem.request.stock is not None or any(len(each.positions) > 1 for each in problem.clauses)

    def passes(self, selections: Array) -> Bools:
        """Tell which partial selections may still be completed, now that each has one more stage."""
        passing = self._may_obey(selections)
        if self.problem.request.stock is not None and 1 < selections.shape[1] <= self._most_mounted:
            passing &= self._may_reach(selections)
            passing[passing] = self._can_be_mounted(selections[passing])
        return passing

    @cached_property
    def _most_mounted(self) -> int:
        """Whole trains of a large stock seldom fail, so they are left to the sizer, which sees only the best."""
        return len(self.problem) - (not has_few_trains_from_stock(self.problem))

    def _may_obey(self, selections: Array) -> Bools:
        passing, newest = np.ones(len(selections), dtype=bool), selections.shape[1] - 1
        linking = [clause for clause in self.problem.clauses if newest in clause.positions[1:]]
        rules = self.problem.tables[newest].rules
        if not linking or rules is None or not len(selections):
            return passing
        clause, intervals = all_of(linking), dict(rules.intervals)
        for position in (each for each in clause.positions if each <= newest):
            intervals |= intervals_in_any_module(self.problem.tables[position], clause.names, selections[:, position])
        return passing & may_hold(clause.condition, intervals)

    def _may_reach(self, selections: Array) -> Bools:
        if (span := self.problem.request.reach) is None:
            return np.True_
        so_far_mm = sum(centers_mm[rows] for centers_mm, rows in zip(self._centers_mm, selections.T, strict=False))
        rest = self._centers_mm[selections.shape[1] :]
        least_mm, most_mm = (so_far_mm + sum(map(end, rest)) for end in (np.min, np.max))
        return (least_mm <= float(span.high) + SAME_MM) & (most_mm >= float(span.low) - SAME_MM)

    @cached_property
    def _centers_mm(self) -> list[Array]:
        tables = self.problem.tables
        return [interval_of(table, "center", np.arange(len(table)), _own_modules(table))[0] for table in tables]

    def _can_be_mounted(self, selections: Array) -> Bools:
        """A gear in stock has its size already. The shafts are taken as thin as if they carried nothing."""
        count, problem = selections.shape[1], self.problem
        first_stages = Problem(problem.request, problem.types[:count], problem.tables[:count])
        columns = zip(first_stages.tables, selections.T, strict=True)
        modules = np.column_stack([_own_modules(table)[rows] for table, rows in columns])
        trains = SizedTrains.unsized(first_stages, selections)
        trains = replace(trains, modules=modules, widths_mm=np.ones(modules.shape))
        for rule in mounting_rules(problem, count):
            if count - 1 in rule.positions and len(trains):
                trains = rule.apply(trains)
        return np.isin(np.arange(len(selections)), trains.origin)


def _own_modules(table: Candidates) -> Array:
    assert table.own_module is not None
    return table.own_module


def has_few_trains_from_stock(problem: Problem) -> bool:
    """Tell whether a stock makes so few trains that it is quickest to go through them all."""
    request = problem.request
    if request.stock is None:
        return False
    leading = problem.tables[:-1]
    paths = np.ones(len(problem.tables[0]))
    links = {shared.first: shared for shared in problem.shared_keys if shared.second == shared.first + 1}
    for position, table in enumerate(leading[1:]):
        paths = _through(links[position], paths) if position in links else np.full(len(table), paths.sum())
    quantities = [part.quantity or inf for part in request.stock.parts]
    gears = sum(table.teeth.shape[1] for table in leading) - (request.spindle_gear is not None and bool(leading))
    orders = perm(int(sum(quantities)), gears) if sum(quantities) < inf else inf
    return min(paths.sum(), orders) <= _FEW_PARTIAL_TRAINS


def _through(shared: SharedKey, paths: Array) -> Array:
    """Return how many paths lead to each row of the second table, given those to each of the first."""
    keys, codes = np.unique(np.concatenate([shared.first_keys, shared.second_keys]), return_inverse=True)
    return np.bincount(codes[: len(paths)], paths, len(keys))[codes[len(paths) :]]
