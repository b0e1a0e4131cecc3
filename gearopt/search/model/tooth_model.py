"""The CP-SAT model of a problem: whole tooth counts whose products lie in the ratio window."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from math import floor, inf, prod

import numpy as np
from ortools.sat.python import cp_model

from gearopt.arrays import Array, first_of_each
from gearopt.search.candidates.base import Candidates
from gearopt.search.model.window import inner_window, outer_window
from gearopt.search.problem import Problem
from gearopt.search.ranking import Cutoff
from gearopt.units import Range

_LARGEST_INTEGER = 2**61
_COST_STEPS = 10**9


@dataclass(frozen=True)
class StageVariables:
    """For a pair, `under` is the driver's teeth and `over` the driven gear's."""

    under: cp_model.IntVar
    over: cp_model.IntVar
    cost: cp_model.IntVar


class ToothModel:
    """Holds every selection of the rows with a finite cost that may meet the cut-off, and few others.

    Rules on sizes are left to the sizer, which also checks the ratio exactly.
    """

    def __init__(self, problem: Problem, row_costs: Sequence[Array], window: Range[Fraction], cutoff: Cutoff) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self._rows = [np.flatnonzero(np.isfinite(costs)) for costs in row_costs]
        alive = np.concatenate([costs[rows] for costs, rows in zip(row_costs, self._rows, strict=True)])
        self._cost_scale = 1.0 if np.all(alive == np.rint(alive)) else _COST_STEPS / alive.max()
        self.stages = [
            self._stage(table, rows, np.floor(costs[rows] * self._cost_scale).astype(np.int64))
            for table, rows, costs in zip(problem.tables, self._rows, row_costs, strict=True)
        ]
        self.cost = self._total_cost()
        self._ratio(window)
        self._inline()
        self._idlers()
        self._one_order_of_like_stages()
        self._ceiling(cutoff.ceiling)

    def _stage(self, table: Candidates, rows: Array, costs: Array) -> StageVariables:
        # Of the rows that share their teeth, the cheapest speaks for all.
        order = np.lexsort((costs, table.over[rows], table.under[rows]))
        listed = np.column_stack([table.under[rows], table.over[rows], costs])[order]
        listed = listed[first_of_each(listed[:, 0] << 32 | listed[:, 1])]
        stage = StageVariables(*(self._variable_of(column) for column in listed.T))
        if np.array_equal(listed[:, 2], listed[:, :2].sum(axis=1)):
            self.model.add(stage.cost == stage.under + stage.over)
        elif np.array_equal(listed[:, 2], listed[:, :2].max(axis=1)):
            self.model.add_max_equality(stage.cost, [stage.under, stage.over])
        else:
            self.model.add_allowed_assignments([stage.under, stage.over, stage.cost], listed.tolist())
            return stage
        self._mates(stage, listed[:, 0], listed[:, 1])
        return stage

    def _mates(self, stage: StageVariables, drivers: Array, driven: Array) -> None:
        """Give each driver the mates that the rules on one mesh leave it: interference, ratio and the rest."""
        starts = first_of_each(drivers)
        fewest, most = driven[starts], np.maximum.reduceat(driven, starts)
        for mates, sign in ((fewest, 1), (most, -1)):
            by_driver = np.zeros(drivers[-1] + 1, dtype=np.int64)
            by_driver[drivers[starts]] = mates
            limit = self._variable_of(mates)
            self.model.add_element(stage.under, by_driver.tolist(), limit)
            self.model.add(sign * (stage.over - limit) >= 0)
        for start, mates in zip(starts, np.split(driven, starts[1:]), strict=True):
            if mates[-1] - mates[0] >= len(mates):
                chosen = self.model.new_bool_var("")
                self.model.add(stage.under == int(drivers[start])).only_enforce_if(chosen)
                self.model.add(stage.under != int(drivers[start])).only_enforce_if(~chosen)
                self.model.add_linear_expression_in_domain(stage.over, _domain(mates)).only_enforce_if(chosen)

    def _total_cost(self) -> cp_model.IntVar:
        costs = [stage.cost for stage in self.stages]
        total = self.model.new_int_var(0, sum(cost.domain.max() for cost in costs), "")
        if self.problem.objective.combine is np.maximum:
            self.model.add_max_equality(total, costs)
        else:
            self.model.add(total == sum(costs))
        return total

    def _ratio(self, window: Range[Fraction]) -> None:
        unders, overs = [stage.under for stage in self.stages], [stage.over for stage in self.stages]
        most_under, most_over = (prod(factor.domain.max() for factor in side) for side in (unders, overs))
        if max(most_under, most_over) > _LARGEST_INTEGER:
            return
        under, over = self._product(unders), self._product(overs)
        reachable = Range(max(window.low, Fraction(1, most_under)), min(window.high, Fraction(most_over)))
        low, high = inner_window(reachable, most_under)
        if low > high:
            self.model.add_bool_or([])
        elif low == high:
            common = self.model.new_int_var(1, most_under // low.denominator, "")
            self.model.add(under == common * low.denominator)
            self.model.add(over == common * low.numerator)
        else:
            self._between(under, over, Range(low, high))

    def _between(self, under: cp_model.IntVar, over: cp_model.IntVar, window: Range[Fraction]) -> None:
        """Cross-multiply. Where that would overflow, the ends are rounded outwards, so no train is lost."""
        for side, sign in enumerate((1, -1)):
            size = max(over.domain.max(), under.domain.max() * (floor((window.low, window.high)[side]) + 1))
            if (most_denominator := _LARGEST_INTEGER // (2 * size)) >= 1:
                end = outer_window(window, most_denominator)[side]
                self.model.add(sign * (over * end.denominator - under * end.numerator) >= 0)

    def _inline(self) -> None:
        """With one module this says N2 + N3 = N4 + N5, and with two m1 (N2 + N3) = m2 (N4 + N5)."""
        if not self.problem.inline_pair:
            return
        by_center: list[dict[int, set[int]]] = []
        sums = []
        for position in self.problem.inline_pair:
            table, rows, stage = self.problem.tables[position], self._rows[position], self.stages[position]
            tooth_sums = table.under[rows] + table.over[rows]
            by_center.append({})
            for center, teeth in set(zip(table.center_keys[rows].tolist(), tooth_sums.tolist(), strict=True)):
                by_center[-1].setdefault(center, set()).add(teeth)
            sums.append(self._variable_of(tooth_sums))
            self.model.add(sums[-1] == stage.under + stage.over)
        first, second = by_center
        matching = {(a, b) for center in first.keys() & second.keys() for a in first[center] for b in second[center]}
        if len(proportions := {Fraction(a, b) for a, b in matching}) == 1:
            proportion = proportions.pop()
            self.model.add(sums[0] * proportion.denominator == sums[1] * proportion.numerator)
        else:
            self.model.add_allowed_assignments(sums, sorted(matching))

    def _idlers(self) -> None:
        for table, (before, after) in zip(self.problem.tables[1:], pairwise(self.stages), strict=True):
            if table.on_idler:
                self.model.add(after.under == before.over)

    def _one_order_of_like_stages(self) -> None:
        for alike, (before, after) in zip(self.problem.follows_its_like[1:], pairwise(self.stages), strict=True):
            if alike:
                stride = max(before.under.domain.max(), after.under.domain.max()) + 1
                self.model.add(before.over * stride + before.under <= after.over * stride + after.under)

    def _ceiling(self, ceiling: float) -> None:
        if ceiling < inf:
            self.model.add(self.cost <= min(floor(ceiling * self._cost_scale), self.cost.domain.max()))

    def _product(self, factors: Sequence[cp_model.IntVar]) -> cp_model.IntVar:
        result = factors[0]
        for factor in factors[1:]:
            low, high = result.domain.min() * factor.domain.min(), result.domain.max() * factor.domain.max()
            result, before = self.model.new_int_var(low, high, ""), result
            self.model.add_multiplication_equality(result, [before, factor])
        return result

    def _variable_of(self, values: Array) -> cp_model.IntVar:
        return self.model.new_int_var_from_domain(_domain(values), "")


def _domain(values: Array) -> cp_model.Domain:
    return cp_model.Domain.from_values(np.unique(values).tolist())
